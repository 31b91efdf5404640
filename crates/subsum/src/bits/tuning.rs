//! Constants of the bit kernels.

/// Words in one piece of a column: two pieces stay in the second-level cache.
pub(crate) const COLUMN_WORDS: usize = 8192;
/// Narrower columns defeat the hardware prefetcher.
pub(crate) const NARROWEST_COLUMN_WORDS: usize = 512;
/// A shorter string fits the second-level cache, where a sweep is as good.
pub(crate) const COLUMNS_FROM_WORDS: usize = 1 << 16;
/// A ring is at least this many times as wide as its towers: a small copy, yet several columns.
pub(crate) const RING_PER_TOWER: u64 = 128;
/// With less for each, threads lose more to starting and to each other's caches than they gain.
pub(crate) const WORDS_PER_THREAD: usize = 1 << 20;
