//! Lists every match once, size by size.
//!
//! A part of the search that `halves` can list cheaply is listed in one batch. In any other part
//! one match is found, as by `find`, and what remains is cut as Lawler did: by the largest row at
//! which another match differs from that one. So no part without a match is ever walked through,
//! and the wait for the next match is that of a number of `find` calls linear in the rows.

use std::sync::Arc;

use super::instance::merged;
use super::problem::{Excerpt, Goal, size_of_picks};
use super::solver::Solver;
use super::sorted::Sorted;
use super::tuning::{BATCH_PICKS, FIRST_BATCH_EFFORT, LARGEST_BATCH_EFFORT};
use super::{Question, unbounded};
use crate::budget::{Budget, Reservation};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::halves::{Picks, Row};
use crate::subset::Found;
use crate::{Engine, Items, Query};

/// Sizes in a row that may turn out empty before a fewest search jumps to the next match.
const MOST_EMPTY_SIZES: u32 = 16;

/// Does nothing until the first match is asked for.
pub(super) struct Matches {
    pub items: Arc<Items>,
    pub query: Query,
    pub budget: Budget,
    pub listing: Option<Listing>,
}

impl Iterator for Matches {
    type Item = Result<Found>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().transpose()
    }
}

impl Matches {
    fn advance(&mut self) -> Result<Option<Found>> {
        let listing = match &mut self.listing {
            Some(listing) => listing,
            unstarted => unstarted.insert(Listing::new(&self.items, &self.query, &self.budget)?),
        };
        let found = listing.next(&self.budget)?;
        Ok(found.map(|found| Found { picks: listing.sorted.lift(found.picks), ..found }))
    }
}

/// The matches that agree with `witness` above row `top`, and take `copies` of that row.
struct Frame {
    witness: Picks,
    top: usize,
    copies: (u128, u128),
    /// The next part: twice the row at which it differs, plus one if it takes more of it.
    next: usize,
    _memory: Reservation,
}

pub(super) struct Listing {
    sorted: Sorted,
    /// Its sizes are those not yet begun.
    goal: Goal,
    /// The size being listed, and the rows with the copies that it could use.
    size: u128,
    rows: Buffer<Row>,
    frames: Vec<Frame>,
    batch: std::vec::IntoIter<Picks>,
    /// The part whose rows the batch names, unless it names all rows.
    batch_part: Option<Excerpt>,
    batch_memory: Reservation,
    /// The most that a batch may cost now, and the most that it ever may.
    allowance: f64,
    ceiling: f64,
    empty_sizes: u32,
}

impl Listing {
    fn new(items: &Items, query: &Query, budget: &Budget) -> Result<Self> {
        let mut question = Question::new(items, query, budget)?;
        let mut goal = question.goal_of_matches()?.unwrap_or(Goal::IMPOSSIBLE.with_sizes(1, 0));
        let sorted = question.take_sorted()?;
        let (least, most) = sorted.sizes(goal, budget)?.unwrap_or((1, 0));
        goal = goal.with_sizes(least, most);
        let uses_batches = matches!(budget.engine(), Engine::Auto | Engine::Halves);
        Ok(Self {
            rows: sorted.rows.try_clone()?,
            sorted,
            goal,
            size: 0,
            frames: Vec::new(),
            batch: Vec::new().into_iter(),
            batch_part: None,
            batch_memory: budget.empty_reservation(),
            allowance: FIRST_BATCH_EFFORT,
            ceiling: if uses_batches { LARGEST_BATCH_EFFORT } else { 0.0 },
            empty_sizes: 0,
        })
    }

    fn next(&mut self, budget: &Budget) -> Result<Option<Found>> {
        loop {
            if let Some(mut picks) = self.batch.next() {
                if let Some(part) = &self.batch_part {
                    picks = part.lift(picks);
                }
                return Ok(Some(Found { picks, engine: Engine::Halves }));
            }
            budget.poll()?;
            let found = match self.frames.is_empty() {
                true if self.goal.least > self.goal.most => return Ok(None),
                true => self.next_size(budget)?,
                false => self.next_part(budget)?,
            };
            if found.is_some() {
                return Ok(found);
            }
        }
    }

    /// Makes a batch of the next sizes, or finds the next size that has a match.
    fn next_size(&mut self, budget: &Budget) -> Result<Option<Found>> {
        let (goal, is_unbounded) = (self.goal, self.sorted.is_unbounded);
        for most in [goal.most, goal.least] {
            let sizes = goal.with_sizes(goal.least, most);
            if self.empty_sizes < MOST_EMPTY_SIZES
                && !is_unbounded
                && self.list(None, sizes, budget)?
            {
                self.empty_sizes = if self.batch.len() == 0 { self.empty_sizes + 1 } else { 0 };
                self.finish_size(most);
                return Ok(None);
            }
        }
        let Some(found) = self.sorted.fewest(goal, None, Solver::new(budget))? else {
            self.finish_size(goal.most);
            return Ok(None);
        };
        (self.size, self.empty_sizes) = (size_of_picks(&found.picks), 0);
        self.finish_size(self.size);
        if is_unbounded {
            self.rows = unbounded::bounded(
                &self.sorted.rows,
                goal.with_sizes(self.size, self.size),
                budget,
            )?;
        }
        if let Some(last) = self.rows.last() {
            self.push(found.picks.clone(), self.rows.len() - 1, (0, last.copies), budget)?;
        }
        Ok(Some(found))
    }

    fn finish_size(&mut self, size: u128) {
        self.goal = if size < self.goal.most {
            self.goal.with_sizes(size + 1, self.goal.most)
        } else {
            self.goal.with_sizes(1, 0)
        };
    }

    fn push(
        &mut self,
        witness: Picks,
        top: usize,
        copies: (u128, u128),
        budget: &Budget,
    ) -> Result<()> {
        let witness = merged(witness);
        // Below its first row a match has nothing to take otherwise.
        if let Some(&(first, _)) = witness.first().filter(|first| first.0 <= top) {
            let _memory =
                budget.reserve((2 * size_of::<Frame>() + size_of_val(&*witness)) as u64)?;
            self.frames.push(Frame { witness, top, copies, next: 2 * first, _memory });
        }
        Ok(())
    }

    /// Makes a batch of the next part of the last frame, or finds a match in it.
    fn next_part(&mut self, budget: &Budget) -> Result<Option<Found>> {
        let Some(frame) = self.frames.last_mut() else { return Ok(None) };
        let (row, takes_more) = (frame.next / 2, frame.next % 2 == 1);
        frame.next += 1;
        let (lower, above) =
            frame.witness.split_at(frame.witness.partition_point(|pick| pick.0 <= row));
        let taken = lower.last().filter(|pick| pick.0 == row).map_or(0, |pick| pick.1);
        let (fewest, most) =
            if row == frame.top { frame.copies } else { (0, self.rows[row].copies) };
        let copies = match takes_more {
            true => (taken < most).then(|| (taken + 1, most)),
            false => (taken > fewest).then(|| (fewest, taken - 1)),
        };
        let goal = self.goal.with_sizes(self.size, self.size);
        let excerpt = copies.map(|(fewest, most)| {
            let open = self.rows[..row]
                .iter()
                .map(|row| row.copies)
                .enumerate()
                .chain([(row, most - fewest)]);
            Excerpt::new(
                &self.rows,
                goal,
                above.iter().copied().chain([(row, fewest)]),
                open,
                budget,
            )
        });
        if row == frame.top && takes_more {
            self.frames.pop();
        }
        let Some((excerpt, copies)) = excerpt.transpose()?.zip(copies) else { return Ok(None) };
        if self.list(Some(&excerpt), excerpt.goal, budget)? {
            self.batch_part = Some(excerpt);
            return Ok(None);
        }
        let found = Solver::new(budget).solve_excerpt(&excerpt)?;
        self.allowance += FIRST_BATCH_EFFORT / 8.0;
        if let Some(found) = &found {
            self.push(found.picks.clone(), row, copies, budget)?;
        }
        Ok(found)
    }

    /// Makes a batch of all matches in `part`, or in all rows, unless that costs or holds too much.
    fn list(&mut self, part: Option<&Excerpt>, goal: Goal, budget: &Budget) -> Result<bool> {
        let space = goal.space(part.map_or(&self.rows, |part| &part.rows));
        let cost = space.listing_cost();
        if cost > self.allowance.min(self.ceiling) {
            return Ok(false);
        }
        (self.batch, self.batch_part) = (Vec::new().into_iter(), None);
        let mut most_picks = BATCH_PICKS.min((self.allowance / 16.0) as usize);
        while self.batch_memory.resize(256 * most_picks as u64).is_err() {
            most_picks /= 2;
        }
        self.batch_memory.resize(64 * most_picks as u64)?;
        let listed = match space.list(most_picks, budget) {
            Err(error) if error.is_out_of_memory() => None,
            listed => listed?,
        };
        let Some(mut matches) = listed else {
            if self.allowance >= 16.0 * BATCH_PICKS as f64 {
                self.ceiling = cost / 2.0;
            }
            self.allowance *= 1.25;
            return Ok(false);
        };
        self.allowance += 4.0 * cost + 1000.0 * matches.len() as f64;
        if goal.least < goal.most {
            matches.sort_by_cached_key(|picks| size_of_picks(picks));
        }
        self.batch = matches.into_iter();

        Ok(true)
    }
}
