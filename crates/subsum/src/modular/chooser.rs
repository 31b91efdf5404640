//! When to change the form of the set.
//!
//! Every change is paid for first. Steps that a better form would have made cheaper add the
//! difference to a rent, and the change is made once the rent covers its cost. So a bad choice
//! costs at most a constant factor, and no choice depends on a clock.

use std::sync::Arc;

use super::dense::DenseSet;
use super::frame::Frame;
use super::layout::Layout;
use super::runs::{RunScratch, RunSet};
use super::set::{Set, runs_of};
use super::tuning::*;
use super::turn::turn;
use crate::Engine;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::intervals::{self, Interval};

/// What the steps of one item have shown.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    pub item: u64,
    /// New keys from its first copy, which bounds the runs along it. A bitset reports words
    /// changed instead, which can be too low.
    pub first_gain: u64,
    pub last_gain: u64,
}

#[derive(Clone, Default)]
pub(super) struct Chooser {
    turn_rent: u64,
    dense_rent: u64,
    layout_rent: u64,
    /// The best bitset for the frame that it was last worked out for.
    layout: Option<(Arc<Frame>, Layout)>,
    dense_steps: u64,
    /// Bitset steps before the next attempt to go back to runs, and the attempts so far.
    patience: u64,
    attempts: u32,
    pub turns: u64,
}

impl Chooser {
    /// A better form for `set` after a step, if it is time for one.
    pub fn review(
        &mut self,
        set: &Set,
        quotient: &Frame,
        evidence: Evidence,
        scratch: &mut RunScratch,
    ) -> Result<Option<Set>> {
        match (set, set.budget().engine()) {
            (Set::Runs(runs), engine) => match self.turned(set, evidence, scratch)? {
                None if engine == Engine::Auto => {
                    Ok(self.densified(set, runs, evidence, scratch)?.map(Set::Dense))
                }
                turned => Ok(turned.map(Set::Runs)),
            },
            (Set::Dense(dense), Engine::Auto) => {
                Ok(self.thinned(set, dense, quotient, evidence, scratch)?.map(Set::Runs))
            }
            (Set::Dense(_), _) => Ok(None),
        }
    }

    fn turned(
        &mut self,
        set: &Set,
        evidence: Evidence,
        scratch: &mut RunScratch,
    ) -> Result<Option<RunSet>> {
        let (runs, after) = (set.step_cost(), evidence.first_gain);
        if after.saturating_mul(2) >= runs {
            return Ok(None);
        }
        self.turn_rent += runs - after;
        let frame_cost = MERGES_PER_FRAME * (set.frame().digits.len() as u64).pow(2);
        if self.turn_rent < MERGES_PER_TURNED_RUN * after + frame_cost {
            return Ok(None);
        }
        (self.turn_rent, self.turns) = (0, self.turns + 1);
        turn(set, evidence.item, runs / 2, scratch)
    }

    fn densified(
        &mut self,
        set: &Set,
        runs: &RunSet,
        evidence: Evidence,
        scratch: &mut RunScratch,
    ) -> Result<Option<DenseSet>> {
        // Scattered sums that double make a step write twice as much, and to fresh memory.
        let doubles = evidence.last_gain.min(set.step_cost()) > runs.size / 16 * 7;
        let cost = walking_cost(&runs.frame, set.step_cost()) << u32::from(doubles);
        if cost <= MERGES_PER_BLOCK + runs.frame.order / 64 / WORDS_PER_MERGE {
            return Ok(None);
        }
        // Comparing layouts builds a frame for each axis.
        self.layout_rent = self.layout_rent.saturating_add(cost);
        if self.layout_rent < MERGES_PER_FRAME * (runs.frame.shape.axes().len() as u64).pow(3) {
            return Ok(None);
        }
        let known = self.layout.take().filter(|(frame, _)| Arc::ptr_eq(frame, &runs.frame));
        let (_, layout) = self
            .layout
            .insert(known.unwrap_or_else(|| (runs.frame.clone(), Layout::best(&runs.frame))));
        if cost <= layout.step_cost() {
            return Ok(None);
        }
        self.dense_rent += cost - layout.step_cost();
        let conversion = if Arc::ptr_eq(&layout.frame, &runs.frame) {
            0
        } else {
            (MERGES_PER_ELEMENT * runs.frame.shape.axes().len() as u64).saturating_mul(runs.size)
        };
        let outgrown = set.bytes() > layout.bytes() / 4;
        if (self.dense_rent < conversion && !outgrown)
            || !set.budget().fits(layout.bytes().saturating_sub(2 * set.bytes()))
        {
            return Ok(None);
        }
        *scratch = RunScratch::new(set.budget());
        (self.dense_rent, self.dense_steps) = (0, 0);
        set.to_dense(layout.clone()).map(Some)
    }

    fn thinned(
        &mut self,
        set: &Set,
        dense: &DenseSet,
        quotient: &Frame,
        evidence: Evidence,
        scratch: &mut RunScratch,
    ) -> Result<Option<RunSet>> {
        self.dense_steps += 1;
        let (cost, rent) = (set.step_cost(), set.step_cost().saturating_mul(self.dense_steps));
        if quotient.order.saturating_mul(MERGES_PER_ELEMENT * RUNS_ADVANTAGE) < rent
            && quotient.order < set.frame().order
        {
            return probed(set, quotient).map(Some);
        }
        let most = cost / RUNS_ADVANTAGE;
        let most = most / (walking_cost(set.frame(), most) / most.max(1)).max(1);
        self.patience = self.patience.saturating_sub(1);
        let hinted = evidence.last_gain <= most;
        if self.patience > 0
            || most < MERGES_PER_BLOCK
            || !(hinted || self.dense_steps.is_multiple_of(STEPS_BETWEEN_RUN_COUNTS))
        {
            return Ok(None);
        }
        let mut runs = runs_of(dense, most)?;
        let turns = runs.is_none() && evidence.first_gain <= most.min(rent / MERGES_PER_TURNED_RUN);
        if turns {
            self.turns += 1;
            runs = turn(set, evidence.item, most, scratch)?;
        }
        // An attempt costs a pass or two, and a success can be undone, so they grow ever rarer.
        // The routine count is rare already, and must not make the next good item wait.
        if hinted || turns || runs.is_some() {
            self.attempts += 1;
            self.patience = u64::from(self.attempts).pow(2);
        }
        match runs {
            Some(runs) if runs.frame.order > quotient.order => {
                runs.collapsed(&quotient.periods).map(Some)
            }
            runs => Ok(runs),
        }
    }
}

/// The cost of a step on `runs`. Each row that holds some is found digit by digit.
fn walking_cost(frame: &Frame, runs: u64) -> u64 {
    let depth = frame.digits.iter().rev().skip(1).filter(|digit| digit.radix > 1).count() as u64;
    runs + runs.min(frame.order / frame.row_len()) * depth * MERGES_PER_DIGIT
}

/// The set in a far smaller quotient, by testing each of its elements.
fn probed(set: &Set, quotient: &Frame) -> Result<RunSet> {
    let frame = Arc::new(quotient.along(quotient.shape.rank(std::iter::repeat(1))));
    let (mut runs, mut meter) = (Buffer::new(set.budget()), set.budget().meter());
    for key in 0..frame.order {
        meter.spend(16)?;
        if set.contains(frame.element(key)) {
            intervals::append(&mut runs, Interval { start: key, end: key + 1 })?;
        }
    }
    Ok(RunSet::new(frame, runs))
}
