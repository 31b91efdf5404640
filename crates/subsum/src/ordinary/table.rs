//! What `bitset` and `runs` share: finding a subset from tables that hold only sums.
//!
//! The weights are dealt into two heaps, and each heap's sums are tabled. Walking the tables
//! towards each other gives the best pair of sums, and each heap is then searched for its own sum
//! in the same way. That takes about twice the time of the first step, and no more memory.

use super::knapsack::{Knapsack, Term};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::halves::Picks;

/// The subset sums of some weights, up to a cap.
pub(super) trait Table {
    fn at_least(&self, sum: u128) -> Option<u128>;
    fn at_most(&self, sum: u128) -> Option<u128>;
}

/// Makes the table of ascending pieces, up to a cap that is at most half their total.
pub(super) type Build<'a, T> = dyn FnMut(&[Term], u128) -> Result<T> + 'a;

/// Sums are symmetric about half the total, so one table serves both ends.
struct Mirrored<T> {
    table: T,
    total: u128,
}

impl<T: Table> Table for Mirrored<T> {
    fn at_least(&self, sum: u128) -> Option<u128> {
        let mirrored = || Some(self.total - self.table.at_most(self.total.checked_sub(sum)?)?);
        self.table.at_least(sum).or_else(mirrored)
    }

    fn at_most(&self, sum: u128) -> Option<u128> {
        let mirrored = self.table.at_least(self.total.saturating_sub(sum));
        mirrored.map(|left_out| self.total - left_out).or_else(|| self.table.at_most(sum))
    }
}

pub(super) fn search<T: Table>(
    knapsack: &Knapsack,
    build: &mut Build<T>,
    budget: &Budget,
) -> Result<Option<Picks>> {
    let mut picks = Vec::new();
    let pieces = knapsack.pieces(u128::MAX, budget)?;
    let is_found = choose(
        &pieces,
        (knapsack.low, knapsack.high),
        knapsack.highest,
        build,
        &mut picks,
        budget,
    )?;
    Ok(is_found.then_some(picks))
}

/// Appends pieces whose sum is from `low` to `high`, and returns whether there are any.
fn choose<T: Table>(
    pieces: &[Term],
    (mut low, high): (u128, u128),
    highest: bool,
    build: &mut Build<T>,
    picks: &mut Picks,
    budget: &Budget,
) -> Result<bool> {
    let total_of = |pieces: &[Term]| pieces.iter().map(Term::total).sum::<u128>();
    let pieces = &pieces[..pieces.partition_point(|piece| piece.total() <= high)];
    let total = total_of(pieces);
    if total <= high {
        picks.extend(pieces.iter().map(|piece| (piece.row, piece.copies)));
        return Ok(total >= low);
    }
    if low > high {
        return Ok(false);
    }
    let heap = |first: usize| Buffer::collect(budget, pieces[first..].iter().step_by(2).copied());
    let heaps = [heap(0)?, heap(1)?];
    let mut table = |heap: &[Term]| -> Result<Mirrored<T>> {
        let own = total_of(heap);
        Ok(Mirrored { table: build(heap, high.min(total - low).min(own / 2))?, total: own })
    };
    let (left, right) = (table(&heaps[0])?, table(&heaps[1])?);
    let (mut best, mut meter) = (None, budget.meter());
    let mut from = low.saturating_sub(right.total);
    while low <= high
        && let Some(a) = left.at_least(from).filter(|&a| a <= high)
        && let Some(b) = right.at_most(high - a)
        && let Some(a) = left.at_most(high - b)
    {
        meter.spend(16)?;
        if a + b >= low {
            (best, low) = (Some([a, b]), if highest { a + b + 1 } else { high + 1 });
        }
        from = low - b;
    }
    drop((left, right));
    let Some(sums) = best else { return Ok(false) };
    for (heap, sum) in heaps.iter().zip(sums) {
        choose(heap, (sum, sum), false, build, picks, budget)?;
    }
    Ok(true)
}
