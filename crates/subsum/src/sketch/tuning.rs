//! The sketch engine's constants.

/// Rows in the first batch. Random items fill any group within a hundred or so.
pub(super) const FIRST_BATCH: u64 = 1 << 10;
/// Each batch splits a repeated value anew, so batches grow fast to keep them few.
pub(super) const BATCH_GROWTH: u64 = 16;
/// Bounds a batch to 8 MiB.
pub(super) const LARGEST_BATCH: u64 = 1 << 18;
