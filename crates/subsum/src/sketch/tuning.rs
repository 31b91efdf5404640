//! The sketch engine's constants.

/// Rows in the first batch. Random items fill any group within a hundred or so.
pub(super) const FIRST_BATCH: u64 = 1 << 10;
/// Each batch splits a repeated value anew, so batches grow fast to keep them few.
pub(super) const BATCH_GROWTH: u64 = 16;
/// Bounds a batch to 8 MiB.
pub(super) const LARGEST_BATCH: u64 = 1 << 18;

/// A window this short is a leaf of the range-sum structure, whose bits are read outright.
pub(super) const LEAF_KEYS: u64 = 64;
/// Windows between two fingerprint tests. A test costs about as much as 20 windows, and a failed
/// one repeats the stripe.
pub(super) const STRIPE_WINDOWS: usize = 256;
/// Windows shrink by this factor where entries have cancelled in them.
pub(super) const SHRINK: u64 = 4;

/// The paper's T. Few are enough, since halving repairs a size that is too large.
pub(super) const SAMPLES: u64 = 24;
/// Windows are too small if fewer eighths than this hold an entry, and too large if more do.
pub(super) const BUSY_EIGHTHS: std::ops::RangeInclusive<u64> = 3..=6;

/// The table of bits takes over once one key in this many is a sum. Up to there the sorted lists,
/// at about 1 µs a sum, cost no more than clearing the table does.
pub(super) const DENSE_SHARE: u64 = 1 << 12;

/// Boxes of many lines are used if there are this many times fewer of them than lines with sums.
pub(super) const LINES_PER_BOX: u64 = 4;
