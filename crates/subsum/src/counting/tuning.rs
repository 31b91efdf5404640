//! Constants of the counting methods. Times are in nanoseconds, on one core with AVX2.

/// Bits kept in a 64-bit lane after carrying, and the additions that may follow. Lanes are signed,
/// and levelling takes one more bit. A carry costs under two additions, so other splits gain little.
pub(super) const DIGIT_BITS: u32 = 50;
pub(super) const STEPS_PER_CARRY: usize = 12;
/// Lanes handled between two looks at the meter.
pub(super) const LANES_AT_ONCE: usize = 1 << 16;
/// Starting threads costs about as much as adding this many lanes.
pub(super) const LANES_PER_THREAD: usize = 1 << 20;

/// Adding one lane to another, in the second-level cache and past the last.
pub(super) const LANE_IN_CACHE: f64 = 0.2;
pub(super) const LANE_IN_MEMORY: f64 = 0.5;
pub(super) const CACHED_LANES: f64 = (1 << 20) as f64;
/// Moving a lane in a group whose last axis is too short for vectors.
pub(super) const LANE_GATHERED: f64 = 0.8;
/// Setting up the addition of one row.
pub(super) const ROW_OVERHEAD: f64 = 15.0;
/// Getting a byte of fresh memory from the system.
pub(super) const FRESH_BYTE: f64 = 0.15;

/// One operation on a `BigUint`, and each of its words in a sum.
pub(super) const BIG_OVERHEAD: f64 = 15.0;
pub(super) const BIG_WORD: f64 = 0.8;
/// A product of this many bits takes about 30 ms, so longer ones are split to keep the limits.
pub(super) const BITS_MULTIPLIED_AT_ONCE: u64 = 1 << 21;
/// Copies of a count that are alive while it is finished and printed.
pub(super) const COPIES_OF_AN_ANSWER: f64 = 6.0;

/// Shifting and merging one sparse term.
pub(super) const SPARSE_TERM: f64 = 30.0;
/// The share of the best other method's time that the sparse one may waste.
pub(super) const SPARSE_SHARE: f64 = 0.1;
/// A table is about 100 times as fast for each cell, so a list gives up at this share of its cells.
pub(super) const SPARSE_DENSITY: f64 = 1.0 / 48.0;
/// Up to this many equal rows are merged in one by one, which needs no sorting.
pub(super) const SPARSE_SINGLE_ROWS: u128 = 12;
/// A quicker method is not worth a trial.
pub(super) const SPARSE_WORTH_TRYING: f64 = 5e3;
/// A list that still doubles at this length is taken to go on so, and is refused if that cannot fit.
pub(super) const SPARSE_TREND_FROM: usize = 1 << 22;

/// A last axis this long is moved as slices. Shorter ones are gathered, this many cells at a time.
pub(super) const SLICED_AXIS: usize = 48;
pub(super) const GATHERED_CELLS: usize = 1024;
