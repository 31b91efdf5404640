//! Rules out sums by their residue, where nearly all rows agree modulo some d.
//!
//! If all but a few rows are r modulo d, a subset of size k is k·r plus what the few add. That
//! excludes targets, and moves a closest search to the nearest sum that it could attain.

use fastrand::Rng;

use super::instance::{Instance, common_divisor};
use super::problem::{Goal, size_of_picks, sum_of};
use super::tuning::{MOST_CASES, MOST_EXCEPTION_CHOICES, MOST_EXCEPTIONS, MOST_RESIDUES};
use crate::budget::Budget;
use crate::error::Result;
use crate::halves::{Picks, Row, bundles};

/// Samples of rows that are searched for a modulus, and the rows in each.
const SAMPLES: (usize, usize) = (12, 6);

/// A superset of the residues that subsets attain.
pub(super) struct Residues {
    modulus: i128,
    /// Ascending, from 0. Empty once there are too many to rule anything out.
    attained: Vec<i128>,
}

impl Residues {
    pub fn new(modulus: i128) -> Self {
        Self { modulus, attained: vec![0] }
    }

    pub fn add(&mut self, Row { value, copies }: Row) {
        let modulus = self.modulus;
        let sum = |a: i128, b: i128| if a >= modulus - b { a - (modulus - b) } else { a + b };
        for bundle in bundles(copies.min(modulus as u128), u128::MAX) {
            let step =
                value.rem_euclid(modulus).checked_mul(bundle as i128).map(|step| step % modulus);
            let moved: Vec<i128> =
                self.attained.iter().filter_map(|&residue| Some(sum(residue, step?))).collect();
            self.attained.extend(moved);
            self.attained.sort();
            self.attained.dedup();
            if step.is_none() || self.attained.len() as i128 >= modulus.min(MOST_RESIDUES as i128) {
                self.attained.clear();
                return;
            }
        }
    }

    /// Moves both ends of the goal inwards, to sums that are `offset` plus an attained residue.
    pub fn narrow(&self, goal: Goal, offset: i128) -> Goal {
        let (Some(&last), modulus) = (self.attained.last(), self.modulus) else { return goal };
        let residue = |sum: i128| (sum.rem_euclid(modulus) - offset).rem_euclid(modulus);
        let (low, high) = (residue(goal.low), residue(goal.high));
        let up = if low > last {
            modulus - low
        } else {
            self.attained[self.attained.partition_point(|&r| r < low)] - low
        };
        let down = high - self.attained[self.attained.partition_point(|&r| r <= high) - 1];
        match (goal.low.checked_add(up), goal.high.checked_sub(down)) {
            (Some(low), Some(high)) => goal.with_sums(low, high),
            _ => Goal::IMPOSSIBLE,
        }
    }
}

/// Rows that are all `common` modulo `modulus`, but for the `exceptions`.
pub(super) struct Pattern {
    modulus: i128,
    common: i128,
    pub exceptions: Vec<usize>,
}

impl Pattern {
    /// The patterns that samples of the rows suggest and the other rows bear out.
    pub fn detect(rows: &[Row], budget: &Budget) -> Result<Vec<Self>> {
        // Shards must agree on the narrowed goal, whatever seeds they were given.
        let mut rng = Rng::with_seed(0);
        let (mut patterns, mut tried, mut meter) = (Vec::new(), Vec::new(), budget.meter());
        for _ in 0..if rows.len() < 2 { 0 } else { SAMPLES.0 } {
            let mut draw = || rows[rng.u64(..rows.len() as u64) as usize].value;
            let first = draw();
            let modulus = (1..SAMPLES.1)
                .fold(0, |divisor, _| common_divisor(divisor, draw().abs_diff(first)));
            let Ok(modulus @ 2..) = i128::try_from(modulus) else { continue };
            let common = first.rem_euclid(modulus);
            if tried.contains(&(modulus, common)) {
                continue;
            }
            tried.push((modulus, common));
            let most = MOST_EXCEPTIONS.min(rows.len() / 3);
            let breaks = |&row: &usize| rows[row].value.rem_euclid(modulus) != common;
            let exceptions: Vec<usize> = (0..rows.len()).filter(breaks).take(most + 1).collect();
            meter.spend(4 * rows.len() as u64)?;
            if exceptions.len() <= most {
                patterns.push(Self { modulus, common, exceptions });
            }
        }
        Ok(patterns)
    }

    /// The choices among the exceptions that leave a multiple of the modulus to the other rows, if
    /// those are multiples of it and the choices are few.
    pub fn cases(&self, Instance { rows, goal, .. }: &Instance) -> Option<Vec<Picks>> {
        let ways = |row: usize| rows[row].copies.saturating_add(1);
        let choices =
            self.exceptions.iter().fold(1, |choices: u128, &row| choices.saturating_mul(ways(row)));
        if self.common != 0 || !(2..=MOST_EXCEPTION_CHOICES).contains(&choices) {
            return None;
        }
        let choice = |mut number: u128| -> Picks {
            let digit = |&row: &usize| {
                let copies = number % ways(row);
                number /= ways(row);
                (row, copies)
            };
            self.exceptions.iter().map(digit).collect()
        };
        let multiples = Residues::new(self.modulus);
        let fits = |picks: &Picks| {
            let rest = multiples.narrow(goal.after(sum_of(rows, picks), size_of_picks(picks)), 0);
            rest.low <= rest.high
        };
        let mut cases: Vec<Picks> =
            (0..choices).map(choice).filter(fits).take(MOST_CASES + 1).collect();
        // The case that can come nearest to the top goes first, and often leaves no room for the rest.
        let residue = |sum: i128| sum.rem_euclid(self.modulus);
        cases.sort_by_key(|picks| residue(residue(goal.high) - residue(sum_of(rows, picks))));
        (cases.len() <= MOST_CASES).then_some(cases)
    }

    pub fn narrow(&self, instance: &Instance) -> Goal {
        let (modulus, common, goal) = (self.modulus, self.common, instance.goal);
        let Some(offset) = i128::try_from(goal.least % modulus as u128)
            .ok()
            .and_then(|least| least.checked_mul(common))
        else {
            return goal;
        };
        let mut residues = Residues::new(modulus);
        residues.add(Row { value: common, copies: goal.most - goal.least });
        for row in self.exceptions.iter().map(|&row| instance.rows[row]) {
            residues.add(Row { value: row.value.rem_euclid(modulus) - common, ..row });
        }
        residues.narrow(goal, offset % modulus)
    }
}
