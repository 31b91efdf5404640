//! A dozen items or fewer: every sum of one half is tried with every sum of the other.
//!
//! That takes about a microsecond for ten items, less than it takes to sort and reduce them.

use super::problem::Goal;
use super::tuning::FEW_ITEMS;
use crate::halves::Picks;

/// The sum of each subset, indexed by a mask of its values.
fn sums(values: &[i128]) -> [i128; 1 << FEW_ITEMS.div_ceil(2)] {
    let mut sums = [0; _];
    for mask in 1..1usize << values.len() {
        sums[mask] = sums[mask & (mask - 1)] + values[mask.trailing_zeros() as usize];
    }
    sums
}

/// A match among at most [`FEW_ITEMS`] single items, and that of the least sum if `lowest`.
pub(super) fn search(values: &[i128], goal: Goal, lowest: bool) -> Option<Picks> {
    let (first, second) = values.split_at(values.len() / 2);
    let (inner, outer) = (sums(first), sums(second));
    let (Goal { mut low, mut high, .. }, mut best) = (goal, None);
    'all: for (upper, &base) in outer[..1 << second.len()].iter().enumerate() {
        for (lower, &added) in inner[..1 << first.len()].iter().enumerate() {
            let (sum, mask) = (base + added, upper << first.len() | lower);
            let is_within = sum.wrapping_sub(low) as u128 <= high.wrapping_sub(low) as u128;
            if is_within
                && low <= high
                && (goal.least..=goal.most).contains(&mask.count_ones().into())
            {
                best = Some(mask);
                match sum {
                    _ if lowest && sum > low => high = sum - 1,
                    _ if goal.highest && sum < high => low = sum + 1,
                    _ => break 'all,
                }
            }
        }
    }
    best.map(|mask| {
        (0..values.len()).filter(|index| mask >> index & 1 == 1).map(|index| (index, 1)).collect()
    })
}
