//! The order in which an offline solve takes its items.
//!
//! A step costs as much as the set has runs, so the aim is to keep them few for as long as
//! possible. Items are read in batches, which are regrouped and arranged. Then an item
//! that would double a slowly growing set waits until the end, unless so many wait that
//! they would fill the group.

use std::collections::VecDeque;

use super::batch::{Batch, Move, Ramp};
use super::order::arrange;
use super::saturation::Saturation;
use super::set::Set;
use super::stepper::Stepper;
use super::tuning::*;
use crate::budget::{Budget, Reservation};
use crate::error::Result;
use crate::{Engine, Items};

/// What the moves are for, which decides the shortcuts that they may take.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// The set alone: a move need not be made of items.
    Sums,
    Subset,
    /// A non-empty subset with sum 0, which an item that adds no sum can complete.
    ZeroSum,
}

pub(super) struct Plan<'a> {
    items: &'a Items,
    unbounded: bool,
    purpose: Purpose,
    /// Items before this one are planned.
    read: usize,
    /// The first `forced` moves do not wait.
    queue: VecDeque<Move>,
    forced: usize,
    waiting: Vec<Move>,
    /// The doublings that the waiting moves are good for.
    waiting_bits: u32,
    batch_len: usize,
    pub ramps: Vec<Ramp>,
    memory: Reservation,
}

impl<'a> Plan<'a> {
    pub fn new(items: &'a Items, unbounded: bool, purpose: Purpose, budget: &Budget) -> Self {
        let (queue, waiting, ramps, memory) =
            (VecDeque::new(), Vec::new(), Vec::new(), budget.empty_reservation());
        Self {
            items,
            unbounded,
            purpose,
            read: 0,
            queue,
            forced: 0,
            waiting,
            waiting_bits: 0,
            batch_len: 0,
            ramps,
            memory,
        }
    }

    /// The next move for `stepper`, which has made all the earlier ones.
    pub fn next(&mut self, stepper: &Stepper) -> Result<Option<Move>> {
        while !stepper.is_full() || self.purpose == Purpose::ZeroSum {
            let Some(step) = self.queue.pop_front() else {
                if !self.waiting.is_empty() {
                    self.release_waiting();
                } else if self.read < self.items.len() {
                    self.plan_batch(stepper)?;
                } else {
                    break;
                }
                continue;
            };
            let waits = self.forced == 0
                && self.batch_len >= FEWEST_TO_PLAN
                && would_double(stepper, step.item);
            if !waits {
                self.forced = self.forced.saturating_sub(1);
                let (read, left) =
                    (self.read as u64, (self.queue.len() + self.waiting.len()) as u64);
                let done = read - read.min(left * read / self.batch_len as u64);
                stepper.set.budget().progress(done, self.items.len() as u64);
                return Ok(Some(step));
            }
            self.waiting.push(step);
            self.waiting_bits += step.count.saturating_add(1).ilog2();
            if self.waiting_bits
                > (stepper.quotient.order / stepper.set.size()).ilog2() + STEPS_TO_FILL
            {
                self.release_waiting();
            }
        }
        Ok(None)
    }

    /// The planned moves that are still to come, and whether they are the last.
    pub fn upcoming(&self) -> (impl Iterator<Item = Move>, bool) {
        (self.queue.iter().chain(&self.waiting).copied(), self.read == self.items.len())
    }

    /// Refuses a set that has only ever doubled, if the moves to come would outgrow the memory.
    pub fn foresee(&self, stepper: &Stepper) -> Result<()> {
        let (set, budget) = (&stepper.set, stepper.set.budget());
        let Set::Runs(runs) = set else { return Ok(()) };
        let is_doubling =
            runs.size == stepper.last_gain.saturating_mul(2) && set.step_cost() > runs.size / 2;
        let may_turn_dense =
            || budget.engine() == Engine::Auto && budget.fits(runs.frame.order / 8);
        if runs.size < SUMS_TO_FORESEE || !is_doubling || may_turn_dense() {
            return Ok(());
        }
        // Sums start to coincide well before they are as many as the elements.
        let room = (runs.frame.order / runs.size).ilog2().saturating_sub(4) as usize;
        let needed = set
            .bytes()
            .saturating_mul(1 << self.upcoming().0.take(DOUBLINGS_FORESEEN.min(room)).count());
        budget.reserve(needed - set.bytes()).map(drop)
    }

    fn release_waiting(&mut self) {
        (self.forced, self.waiting_bits) = (self.waiting.len(), 0);
        self.waiting.drain(..).rev().for_each(|step| self.queue.push_front(step));
    }

    fn plan_batch(&mut self, stepper: &Stepper) -> Result<()> {
        let (shape, budget, order) =
            (stepper.shape(), stepper.set.budget(), stepper.quotient.order);
        let left = self.items.len() - self.read;
        let mut capacity = batch_capacity(left, order);
        let mut batch = loop {
            match Batch::new(capacity, budget) {
                Err(_) if capacity > 64 => capacity /= 4,
                batch => break batch?,
            }
        };
        let may_saturate =
            self.purpose == Purpose::Sums && shape.is_cyclic() && budget.engine() == Engine::Auto;
        let mut saturation = Saturation::new(order, left).filter(|_| may_saturate);
        let mut meter = budget.meter();
        while self.read < self.items.len() && batch.moves.len() < capacity {
            meter.spend(2)?;
            let (mut item, count) = (self.items.ranks()[self.read], self.items.count(self.read));
            self.read += 1;
            if count == 0 || (self.purpose != Purpose::ZeroSum && stepper.absorbs(item)) {
                continue;
            }
            if may_saturate && item >= order {
                item %= order;
            }
            if !batch.add(item, if self.unbounded { u64::MAX } else { count }) {
                continue;
            }
            if batch.moves.len() == 256 {
                batch.expect(capacity.min(3 * order.isqrt() as usize).saturating_sub(256));
            }
            if let Some(period) =
                saturation.as_mut().and_then(|saturation| saturation.observe(item))
            {
                // The period comes first, so that the rest of the batch is taken modulo it.
                self.queue.push_back(Move { item: period, count: u64::MAX, ramp: None });
                self.queue.extend(
                    batch
                        .moves
                        .iter()
                        .filter(|step| period > 1 && !step.item.is_multiple_of(period)),
                );
                (self.batch_len, self.forced) = (self.queue.len(), self.queue.len());
                return self.book();
            }
        }
        if batch.moves.len() >= FEWEST_TO_PLAN {
            batch.merge_ramps(shape, &mut self.ramps, budget)?;
        }
        self.forced = arrange(&mut batch.moves, stepper.set.frame(), budget)?;
        self.batch_len = batch.moves.len();
        self.queue = std::mem::take(&mut batch.moves).into();
        drop(batch);
        self.book()
    }

    fn book(&mut self) -> Result<()> {
        self.memory.resize((self.queue.capacity() * size_of::<Move>()) as u64)
    }
}

/// The distinct items to plan at once, if `left` items remain for a group of this `order`.
pub(super) fn batch_capacity(left: usize, order: u64) -> usize {
    left.min((BATCH_PER_ROOT * order.isqrt()).clamp(64, LARGEST_BATCH) as usize)
}

/// Whether the set has structure that `item` shares no part of.
fn would_double(stepper: &Stepper, item: u64) -> bool {
    let Set::Runs(set) = &stepper.set else {
        return false;
    };
    let has_structure =
        stepper.last_gain.saturating_mul(3) < set.size || set.size / 8 > set.runs.len() as u64;
    let overlaps = |probe: usize| {
        let run = set.runs[(2 * probe + 1) * set.runs.len() / (2 * OVERLAP_PROBES)];
        let sum = set.frame.element(if probe.is_multiple_of(2) { run.start } else { run.end - 1 });
        let shape = stepper.shape();
        stepper.set.contains(shape.add(sum, item)) || stepper.set.contains(shape.sub(sum, item))
    };
    has_structure && !(0..OVERLAP_PROBES).any(overlaps)
}
