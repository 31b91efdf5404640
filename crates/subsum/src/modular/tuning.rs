//! The constants behind the choices of the modular engines.
//!
//! Costs are in *merges*: the time that one run adds to a step of the runs engine, about 5 ns.

/// Words that a bitset step passes in one merge.
pub(super) const WORDS_PER_MERGE: u64 = 20;
/// Words past about this many come from memory, not the cache, and take twice as long.
pub(super) const CACHED_WORDS: u64 = 1 << 20;
/// The fixed cost of each block in a bitset step: finding its source, and the ragged ends.
pub(super) const MERGES_PER_BLOCK: u64 = 8;
/// The cost of one digit on the way to a row of runs.
pub(super) const MERGES_PER_DIGIT: u64 = 4;
/// The cost of carrying one element into another frame, for each axis.
pub(super) const MERGES_PER_ELEMENT: u64 = 3;
/// The cost of a turn for each run that it yields: two elements carried over and sorted.
pub(super) const MERGES_PER_TURNED_RUN: u64 = 16;
/// The cost of building a frame, times the square of the number of axes.
pub(super) const MERGES_PER_FRAME: u64 = 4;

/// Short axes are packed until a block has this many bits, which hides its fixed cost.
pub(super) const PACKED_BLOCK_BITS: u64 = 4096;
/// A bitset goes back to runs when those would make a step this many times cheaper. The gap to 1
/// keeps a set that hovers at the threshold from converting at every step.
pub(super) const RUNS_ADVANTAGE: u64 = 4;
/// Steps between two counts of a bitset's runs when nothing hints that they are few.
pub(super) const STEPS_BETWEEN_RUN_COUNTS: u64 = 16;

/// Distinct items planned at once, times the square root of the order. A group is full, or
/// periodic, after about that many, so planning more would be wasted.
pub(super) const BATCH_PER_ROOT: u64 = 12;
pub(super) const LARGEST_BATCH: u64 = 1 << 21;
/// With fewer items than this, any order is quicker than choosing one.
pub(super) const FEWEST_TO_PLAN: usize = 16;
/// Sums probed to see whether an item overlaps the set. One that does not doubles it.
pub(super) const OVERLAP_PROBES: usize = 6;
/// Random items fill a group in about this many steps more than it takes to match its order.
pub(super) const STEPS_TO_FILL: u32 = 3;
/// For comparing with engines that estimate their cost in time.
pub(super) const NANOSECONDS_PER_MERGE: f64 = 5.0;
/// `find` hands over to `halves` once it has spent this share of what that would cost in all.
pub(super) const RIVAL_SHARE: f64 = 0.125;
/// Estimating that cost takes a pass over the items, so a short search does not ask.
pub(super) const MERGES_BEFORE_RIVAL: u64 = 200_000;
/// `find` first glances at this many items more than the order has bits,
pub(super) const GLANCED_EXTRA_ITEMS: u32 = 8;
/// if a batch is this many times as long,
pub(super) const GLANCE_SHARE: usize = 32;
/// and spends this much for each item of the batch, a fraction of what planning it takes.
pub(super) const MERGES_PER_GLANCED_ITEM: u64 = 4;
/// An item is small if it is this many times shorter than its row.
pub(super) const SMALL_ITEM_SPAN: u64 = 128;
/// Small items go first if they are at least one in this many; by chance it is one in 64.
pub(super) const SMALL_ITEM_SHARE: usize = 8;
/// A set of this many sums without one coincidence is taken to go on doubling for the next few
/// moves, which lets a hopeless solve end before it fills the memory.
pub(super) const SUMS_TO_FORESEE: u64 = 1 << 22;
pub(super) const DOUBLINGS_FORESEEN: usize = 10;
