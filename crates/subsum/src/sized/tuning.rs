//! Constants of the sized searches. Times are in nanoseconds, on one core with AVX2.

/// One step on one cell of a table of 32-bit lanes, and getting that cell from the system.
pub(super) const LANE_STEP: f64 = 0.15;
pub(super) const FRESH_LANE: f64 = 0.8;
/// The same step in a group whose last axis is too short for vectors.
pub(super) const GATHERED_LANE_STEP: f64 = 0.7;
/// One step on one bit, with the walk back to a subset.
pub(super) const BIT_STEP: f64 = 0.015;
/// Starting any search, and reading one item into it.
pub(super) const SEARCH_SETUP: f64 = 3e3;
pub(super) const ITEM_SETUP: f64 = 30.0;

/// A search this short is not worth restating as another problem.
pub(super) const QUICK: f64 = 1e6;
/// A search this slow is split into up to so many ordinary ones, one for each lap of the modulus.
/// Past the longest lap those would have no table, and each would cost as much as the whole.
pub(super) const SLOW: f64 = 1e9;
pub(super) const MOST_LAPS: u128 = 16;
pub(super) const LONGEST_LAP: u64 = 1 << 28;
/// Past this order a listing is left to the ordinary engines, if its sums do not wrap around.
pub(super) const LARGE_ORDER: u64 = 1 << 16;
/// The share of a complete search that trying the small sizes one by one may waste.
pub(super) const SMALL_SIZES_SHARE: f64 = 0.125;
/// How long small sizes may put off looking for a first match to offer.
pub(super) const LONGEST_WITHOUT_OFFER: f64 = 1e10;
/// Swaps beyond log2 of the order: each halves the chance that random ones miss the target.
pub(super) const SPARE_SWAPS: u128 = 6;
/// Each further attempt has this many times the distinct swaps.
pub(super) const SWAP_GROWTH: u128 = 32;
/// Tables kept on each level of the walk back, memory allowing. More would save few steps.
pub(super) const CHECKPOINTS: u64 = 16;
/// A listing builds a table this cheap without asking how many matches there are.
pub(super) const CHEAP_TABLE: f64 = 1e8;
