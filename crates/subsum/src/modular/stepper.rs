//! Bellman's recurrence in a finite group, on a set that changes form as it grows.

use std::sync::Arc;

use super::chooser::{Chooser, Evidence};
use super::frame::Frame;
use super::fresh::Fresh;
use super::layout::Layout;
use super::runs::{RunScratch, RunSet};
use super::set::Set;
use crate::Engine;
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::shape::Shape;

pub(super) struct Stepper {
    pub set: Set,
    /// The group modulo every period found so far. A packed bitset covers more than this.
    pub quotient: Arc<Frame>,
    /// Present if the new sums of each push are wanted.
    pub fresh: Option<Fresh>,
    pub last_gain: u64,
    /// The cost of all steps so far, in merges.
    pub work: u64,
    pub run_scratch: RunScratch,
    word_scratch: Buffer<u64>,
    chooser: Chooser,
    meter: Meter,
    unreported: Work,
}

#[derive(Default)]
struct Work {
    runs_merged: u64,
    bitset_steps: u64,
    collapses: u64,
}

impl Stepper {
    /// Starts from the one sum 0.
    pub fn new(shape: &Shape, budget: &Budget) -> Result<Self> {
        // Axes of length 1 change no rank.
        let axes: Vec<u128> =
            shape.axes().iter().filter(|&&axis| axis > 1).map(|&axis| axis.into()).collect();
        let shape =
            Shape::new(&axes).filter(|_| !axes.is_empty()).unwrap_or_else(|| Shape::cyclic(1));
        let frame = Arc::new(Frame::new(&shape, &[], 1 % shape.order()));
        let mut set = Set::Runs(RunSet::zero(frame.clone(), budget)?);
        if budget.engine() == Engine::Bitset {
            set = Set::Dense(set.to_dense(Layout::best(&frame))?);
        }
        Ok(Self::resume(set, Arc::new(frame.along(0))))
    }

    /// Goes on from a set whose periods `quotient` factors out.
    pub fn resume(set: Set, quotient: Arc<Frame>) -> Self {
        let budget = set.budget().clone();
        Self {
            set,
            quotient,
            fresh: None,
            last_gain: 0,
            work: 0,
            run_scratch: RunScratch::new(&budget),
            word_scratch: Buffer::new(&budget),
            chooser: Chooser::default(),
            meter: budget.meter(),
            unreported: Work::default(),
        }
    }

    pub fn shape(&self) -> &Shape {
        &self.quotient.shape
    }

    pub fn is_full(&self) -> bool {
        self.quotient.order == 1
    }

    /// Whether `item` is a known period, and so can never make a new sum.
    #[inline]
    pub fn absorbs(&self, item: u64) -> bool {
        item == 0
            || (!self.quotient.periods.is_empty()
                && (self.is_full() || self.quotient.key(item) == 0))
    }

    /// Adds up to `count` copies of `item`, as 1, 2, 4, … copies. Returns whether there are new sums.
    pub fn push(&mut self, item: u64, count: u64) -> Result<bool> {
        if self.absorbs(item) {
            return Ok(false);
        }
        let (mut taken, mut first_gain) = (0, None);
        while taken < count && !self.is_full() {
            let copies = (taken + 1).min(count - taken);
            self.last_gain =
                self.step(if copies == 1 { item } else { self.shape().times(item, copies) })?;
            if self.last_gain == 0 {
                // The set already holds every smaller multiple, so the item itself is a period.
                self.collapse(item)?;
                break;
            }
            taken += copies;
            let first_gain = *first_gain.get_or_insert(self.last_gain);
            self.review(Evidence { item, first_gain, last_gain: self.last_gain })?;
        }
        Ok(taken > 0)
    }

    fn step(&mut self, item: u64) -> Result<u64> {
        let cost = self.set.step_cost();
        self.work = self.work.saturating_add(cost);
        self.meter.spend(cost + 16)?;
        match &mut self.set {
            Set::Runs(set) => {
                self.unreported.runs_merged += cost;
                let gain = set.step(item, &mut self.run_scratch)?;
                if let Some(fresh) = self.fresh.as_mut().filter(|_| gain > 0) {
                    fresh.after_runs_step(set, self.run_scratch.before_step())?;
                }
                Ok(gain)
            }
            Set::Dense(set) => {
                self.unreported.bitset_steps += 1;
                if let Some(fresh) = &mut self.fresh {
                    fresh.before_dense_step(set)?;
                }
                set.step(item, &mut self.word_scratch)
            }
        }
    }

    fn review(&mut self, evidence: Evidence) -> Result<()> {
        let is_full = match &mut self.set {
            Set::Runs(set) => set.size == set.frame.order,
            Set::Dense(set) => set.is_full(),
        };
        if is_full {
            let (shape, axes) = (self.shape(), self.shape().axes().len());
            let units: Vec<u64> = (0..axes).map(|axis| shape.unit(axis)).collect();
            self.quotient = Arc::new(Frame::new(shape, &units, 0));
            return self
                .replace(Set::Runs(RunSet::zero(self.quotient.clone(), self.set.budget())?));
        }
        match self.chooser.review(&self.set, &self.quotient, evidence, &mut self.run_scratch)? {
            Some(set) => self.replace(set),
            None => Ok(()),
        }
    }

    /// Goes on modulo `period`, by which the set is now invariant for good.
    fn collapse(&mut self, period: u64) -> Result<()> {
        let periods = [&self.quotient.periods[..], &[period]].concat();
        self.quotient = Arc::new(Frame::new(self.shape(), &periods, 0));
        self.unreported.collapses += 1;
        self.word_scratch = Buffer::new(self.set.budget());
        match &self.set {
            Set::Runs(set) => self.replace(Set::Runs(set.collapsed(&periods)?)),
            Set::Dense(set) if set.layout.is_by_rows() => {
                self.replace(Set::Dense(set.collapsed(&periods)?))
            }
            Set::Dense(_) => Ok(()),
        }
    }

    fn replace(&mut self, set: Set) -> Result<()> {
        if let Some(fresh) = &mut self.fresh {
            fresh.settle(&self.set)?;
        }
        if matches!((&self.set, &set), (Set::Dense(_), Set::Runs(_))) {
            self.word_scratch = Buffer::new(set.budget());
        }
        self.set = set;
        Ok(())
    }

    /// The engine that did the heavy part of the work so far.
    pub fn engine(&self) -> Engine {
        match self.set.budget().engine() {
            Engine::Auto if self.used_bitset() => Engine::Bitset,
            Engine::Auto => Engine::Runs,
            forced => forced,
        }
    }

    fn used_bitset(&self) -> bool {
        self.unreported.bitset_steps > 0 || matches!(self.set, Set::Dense(_))
    }

    /// Adds the work since the last report to the caller's stats.
    pub fn report(&mut self) {
        let budget = self.set.budget();
        if budget.has_stats() {
            budget.running(self.engine());
            let Work { runs_merged, bitset_steps, collapses } =
                std::mem::take(&mut self.unreported);
            budget.tally("runs merged", runs_merged);
            budget.tally("bitset steps", bitset_steps);
            budget.tally("turns", std::mem::take(&mut self.chooser.turns));
            budget.tally("collapses", collapses);
        }
    }

    /// The set alone, without the scratch space.
    pub fn finish(mut self) -> Set {
        self.report();
        self.set
    }
}
