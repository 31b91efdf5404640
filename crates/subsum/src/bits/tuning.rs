//! Constants of the bit kernels.

/// Words in one piece of a column: two pieces stay in the second-level cache.
pub(crate) const COLUMN_WORDS: usize = 4096;
/// Narrower columns defeat the hardware prefetcher.
pub(crate) const NARROWEST_COLUMN_WORDS: usize = 512;
/// A shorter string fits the second-level cache, where a sweep is as good.
pub(crate) const COLUMNS_FROM_WORDS: usize = 1 << 16;
/// Starting a thread takes about as long as a step over this many words.
pub(crate) const WORDS_PER_THREAD: usize = 1 << 18;
