//! Bellman's recurrence on sorted runs of consecutive sums.
//!
//! A step costs as much as there are runs, whatever the size of the numbers. It wins on structured
//! weights, whose sums are few or fall into few runs; a full middle is a single run.

use super::knapsack::{Knapsack, Term};
use super::table::{self, Table};
use super::tuning::{LONG_SHOT_SHARE, RUN_NS, TELLING_RUNS};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::halves::Picks;
use crate::intervals::{Interval, union};

struct Runs(Buffer<Interval<u128>>);

/// With a finite `effort` this is a trial. It fails as if out of memory once the weights show no
/// structure, or the runs are more than the effort could carry to the end.
pub(super) fn search(knapsack: &Knapsack, effort: f64, budget: &Budget) -> Result<Option<Picks>> {
    table::search(knapsack, &mut |pieces, cap| Runs::new(pieces, cap, effort / 2.0, budget), budget)
}

impl Runs {
    fn new(pieces: &[Term], cap: u128, effort: f64, budget: &Budget) -> Result<Self> {
        let mut runs = Buffer::filled(budget, 1, Interval { start: 0, end: 1 })?;
        let (mut moved, mut next) = (Buffer::new(budget), Buffer::new(budget));
        let (mut merged, mut meter) = (0, budget.meter());
        for (done, weight) in
            pieces.iter().map(Term::total).take_while(|&weight| weight <= cap).enumerate()
        {
            moved.clear();
            for run in runs.iter().take_while(|run| run.start + weight <= cap) {
                meter.spend(2)?;
                moved.push(Interval {
                    start: run.start + weight,
                    end: (run.end + weight).min(cap + 1),
                })?;
            }
            union(&runs, &moved, &mut next)?;
            std::mem::swap(&mut runs, &mut next);
            meter.spend(runs.len() as u64)?;
            merged += runs.len() as u64;
            let is_doubling = next.len() >= TELLING_RUNS && runs.len() >= next.len() * 7 / 4;
            let least_work = merged as f64 + (runs.len() * (pieces.len() - done)) as f64;
            let looks_random = is_doubling && merged as f64 * RUN_NS > effort * LONG_SHOT_SHARE;
            if looks_random || least_work * RUN_NS > effort {
                return Err(budget.out_of_memory(size_of_val(&*runs) as u64).into());
            }
        }
        budget.tally("runs merged", merged);
        Ok(Self(runs))
    }
}

impl Table for Runs {
    fn at_least(&self, sum: u128) -> Option<u128> {
        self.0.get(self.0.partition_point(|run| run.end <= sum)).map(|run| run.start.max(sum))
    }

    fn at_most(&self, sum: u128) -> Option<u128> {
        self.0[..self.0.partition_point(|run| run.start <= sum)]
            .last()
            .map(|run| sum.min(run.end - 1))
    }
}
