//! The form that the table engines work on: positive weights, and no bound on the size.
//!
//! A negative row starts out taken, and its weight is that of putting it back. A bound on the size
//! is folded into the weights: each gets a surcharge so large that the sum tells the size.

use super::instance::{Instance, common_divisor};
use super::problem::{by_magnitude, times};
use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;
use crate::halves::{Picks, bundles};

/// Some copies of one weight. `row` is past the last row for the slack in a range of sizes.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub weight: u128,
    pub copies: u128,
    pub row: usize,
}

impl Term {
    pub fn total(&self) -> u128 {
        self.weight * self.copies
    }
}

pub(super) struct Knapsack {
    /// By ascending weight.
    pub terms: Buffer<Term>,
    pub total: u128,
    pub low: u128,
    pub high: u128,
    pub highest: bool,
    flips_negatives: bool,
}

impl Knapsack {
    /// The form with the smaller target, or `None` if the weights would not fit in 127 bits.
    pub fn new(instance: &Instance, budget: &Budget) -> Result<Option<Self>> {
        if !instance.sizes_bind && instance.goal.least < instance.goal.most {
            return Self::plain(instance, budget).map(Some);
        }
        let plain = if instance.sizes_bind { None } else { Some(Self::plain(instance, budget)?) };
        let forms = plain.into_iter().chain(Self::sized(instance, budget)?);
        Ok(forms.min_by_key(Self::depth))
    }

    /// The form that ignores sizes.
    pub fn plain(instance: &Instance, budget: &Budget) -> Result<Self> {
        let Instance { rows, goal, .. } = instance;
        let term = |row: usize| Term {
            weight: rows[row].value.unsigned_abs(),
            copies: rows[row].copies,
            row,
        };
        let terms =
            Buffer::collect(budget, by_magnitude(rows).map(term).filter(|term| term.weight > 0))?;
        let least: i128 = rows.iter().map(|row| times(row.value.min(0), row.copies)).sum();
        let total = terms.iter().map(Term::total).sum();
        let (low, high) = (goal.low.abs_diff(least), goal.high.abs_diff(least));
        Ok(Self { terms, total, low, high, highest: goal.highest, flips_negatives: true })
    }

    fn sized(instance: &Instance, budget: &Budget) -> Result<Option<Self>> {
        let Instance { rows, goal, .. } = instance;
        let (size, slack) = (goal.most, goal.most - goal.least);
        let values =
            rows.iter().map(|row| (row.value, row.copies)).chain((slack > 0).then_some((0, slack)));
        let floor = values.clone().map(|(value, _)| value).min().unwrap_or(0);
        let term = |(row, (value, copies)): (usize, (i128, u128))| Term {
            weight: value.abs_diff(floor),
            copies,
            row,
        };
        let mut terms = Buffer::collect(budget, values.enumerate().map(term))?;
        sort_by_key(&mut terms, budget, |term| (term.weight, term.row))?;
        let divisor =
            terms.iter().fold(0, |divisor, term| common_divisor(divisor, term.weight)).max(1);
        let mut surcharged = || {
            let base = floor.checked_mul(size.try_into().ok()?)?;
            let (low, high) =
                (goal.low.abs_diff(base).div_ceil(divisor), goal.high.abs_diff(base) / divisor);
            let (mut top, mut wanted) = (0u128, size);
            for term in terms.iter_mut().rev() {
                term.weight /= divisor;
                top = top.checked_add(term.weight.checked_mul(term.copies.min(wanted))?)?;
                wanted -= term.copies.min(wanted);
            }
            // One copy more overshoots the goal, and one fewer cannot make up for its surcharge.
            let surcharge = high.max(top.saturating_sub(low)).checked_add(1)?;
            let mut total = 0u128;
            for term in terms.iter_mut() {
                term.weight = term.weight.checked_add(surcharge)?;
                total = total.checked_add(term.weight.checked_mul(term.copies)?)?;
            }
            (total <= 1 << 127).then(|| (total, low + size * surcharge, high + size * surcharge))
        };
        let form = surcharged();
        Ok(form.map(|(total, low, high)| Self {
            terms,
            total,
            low,
            high,
            highest: goal.highest,
            flips_negatives: false,
        }))
    }

    /// How far the goal lies from the nearer end of the sums.
    pub fn depth(&self) -> u128 {
        self.high.min(self.total.saturating_sub(self.low))
    }

    /// The terms in bundles to take whole or not at all, none heavier than `heaviest`, ascending.
    pub fn pieces(&self, heaviest: u128, budget: &Budget) -> Result<Buffer<Term>> {
        let fewest = self
            .terms
            .iter()
            .fold(0, |pieces: u128, term| pieces + term.copies / (heaviest / term.weight));
        let mut pieces = Buffer::with_capacity(budget, fewest.try_into().unwrap_or(u64::MAX))?;
        let mut meter = budget.meter();
        for &term in self.terms.iter() {
            for copies in bundles(term.copies, heaviest / term.weight) {
                meter.spend(8)?;
                pieces.push(Term { copies, ..term })?;
            }
        }
        sort_by_key(&mut pieces, budget, |piece| (piece.total(), piece.row))?;
        Ok(pieces)
    }

    /// Turns copies of terms, named by their rows, into a match of the instance.
    pub fn lift(&self, instance: &Instance, mut picks: Picks) -> Picks {
        let rows = &instance.rows;
        picks.retain(|pick| pick.0 < rows.len());
        let negatives = rows.iter().take_while(|row| self.flips_negatives && row.value < 0);
        let mut kept: Picks = negatives.map(|row| row.copies).enumerate().collect();
        picks.retain(|&(row, copies)| kept.get_mut(row).map(|kept| kept.1 -= copies).is_none());
        picks.append(&mut kept);
        picks
    }
}
