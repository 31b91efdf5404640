//! When the set of ordinary sums changes its form.

/// Merging a run takes about 10 ns, and shifting this many bits about as long.
pub(super) const BITS_PER_RUN: u128 = 1024;
/// Bits go back to runs only at a clear gain, so that a set near the threshold stays put.
pub(super) const BITS_PER_RUN_TO_RETURN: u128 = 4 * BITS_PER_RUN;
/// So few runs cost less than a look at another form, unless steps are free there.
pub(super) const FEW_RUNS: u128 = 16;
/// Counting runs along other strides costs a few steps on runs and dozens on bits, so it waits for
/// this many steps, or for this much growth.
pub(super) const RUNS_STEPS_PER_REVIEW: u32 = 32;
pub(super) const BITS_STEPS_PER_REVIEW: u32 = 256;
pub(super) const GROWTH_PER_REVIEW: u128 = 4;
/// The gcd of this many recent weights is tried as a stride. That of random ones is nearly always 1.
pub(super) const RECENT_WEIGHTS: usize = 8;
/// Runs that still double at this number are taken to go on so, and are refused if that cannot fit.
pub(super) const TREND_FROM_RUNS: u128 = 1 << 22;
