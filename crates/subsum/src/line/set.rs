//! The set of offsets in either form, and the choice between the forms.

use std::mem::take;

use num_integer::Integer;

use super::folded::{Folded, Layout};
use super::runs::{LONGEST_STRIDE, Runs};
use super::tuning::{
    BITS_PER_RUN, BITS_PER_RUN_TO_RETURN, BITS_STEPS_PER_REVIEW, FEW_RUNS, GROWTH_PER_REVIEW,
    RECENT_WEIGHTS, RUNS_STEPS_PER_REVIEW, TREND_FROM_RUNS,
};
use crate::Engine;
use crate::budget::{Budget, Meter};
use crate::error::Result;
use crate::intervals::Interval;

/// Ascending and disjoint.
pub(super) type Intervals = Box<dyn Iterator<Item = Interval<u128>> + Send + Sync>;

/// A clone is a cheap snapshot.
#[derive(Clone)]
pub(super) enum Set {
    Runs(Runs),
    Bits(Folded),
}

impl Set {
    pub fn count(&self) -> u128 {
        match self {
            Self::Runs(runs) => runs.count(),
            Self::Bits(bits) => bits.count(),
        }
    }

    pub fn contains(&self, offset: u128) -> bool {
        match self {
            Self::Runs(runs) => runs.contains(offset),
            Self::Bits(bits) => bits.contains(offset),
        }
    }

    pub fn intervals(&self) -> Result<Intervals> {
        match self {
            Self::Runs(runs) => runs.intervals(),
            Self::Bits(bits) => Ok(bits.intervals()),
        }
    }

    /// The offsets that are not in `subset` once that is `moved` up.
    pub fn without(&self, subset: &Self, moved: u128) -> Result<Intervals> {
        if let (Self::Runs(runs), Self::Runs(subset)) = (self, subset)
            && runs.stride() > 1
        {
            return runs.without(&subset.turned(runs.stride())?, moved)?.intervals();
        }
        let (mut wholes, mut cuts) = (self.intervals()?, subset.intervals()?.peekable());
        let mut rest = None;
        let parts = std::iter::from_fn(move || {
            let whole: Interval<u128> = rest.take().or_else(|| wholes.next())?;
            let Some(cut) = cuts.next_if(|cut| cut.start + moved < whole.end) else {
                return Some(whole);
            };
            rest = Some(Interval { start: cut.end + moved, ..whole });
            Some(Interval { end: cut.start + moved, ..whole })
        });
        Ok(Box::new(parts.filter(|part| part.start < part.end)))
    }
}

/// The sums of the weights so far, kept in the form that makes the next step cheapest.
pub(super) struct Offsets {
    set: Set,
    total: u128,
    recent: [u128; RECENT_WEIGHTS],
    /// The runs or bits at the last review, and the steps since.
    reviewed_size: u128,
    unreviewed_steps: u32,
    /// Whether the last step doubled the runs, or nearly.
    doubling: bool,
    runs_merged: u64,
    words_shifted: u64,
    budget: Budget,
    meter: Meter,
}

impl Offsets {
    pub fn new(budget: &Budget) -> Result<Self> {
        budget.running(if budget.engine() == Engine::Bitset {
            Engine::Bitset
        } else {
            Engine::Runs
        });
        Ok(Self {
            set: Set::Runs(Runs::between(1, 0..1, 1..2, budget)?),
            total: 0,
            recent: [0; RECENT_WEIGHTS],
            reviewed_size: 0,
            unreviewed_steps: 0,
            doubling: false,
            runs_merged: 0,
            words_shifted: 0,
            budget: budget.clone(),
            meter: budget.meter(),
        })
    }

    pub fn set(&self) -> &Set {
        &self.set
    }

    /// Adds bundles of 1, 2, 4, … copies, or all the rest at once where that leaves no new gap.
    pub fn add(&mut self, weight: u128, mut copies: u128) -> Result<()> {
        let mut taken = 0;
        while copies > 0 {
            let mut bundle = copies.min(taken + 1);
            self.review(weight, bundle, copies)?;
            let work = match &mut self.set {
                Set::Runs(runs) => {
                    let before = runs.len();
                    let is_solid = before == 1 && runs.stride() == 1 && weight <= self.total + 1;
                    if is_solid || runs.stride() == weight {
                        bundle = copies;
                        runs.stretch(weight / runs.stride() * copies)?;
                    } else {
                        runs.add(weight * bundle)?;
                    }
                    self.doubling = runs.len() > 2 * before - before / 16 - 1;
                    self.runs_merged += before as u64;
                    32 + 4 * before as u64
                }
                Set::Bits(bits) => {
                    let words = bits.add(weight * bundle)?;
                    self.words_shifted += words;
                    words / 4
                }
            };
            self.meter.spend(4 + work)?;
            self.unreviewed_steps += u32::from(work > 0);
            self.total += weight * bundle;
            (taken, copies) = (taken + bundle, copies - bundle);
        }
        self.recent.copy_within(1.., 0);
        self.recent[RECENT_WEIGHTS - 1] = weight;
        Ok(())
    }

    /// Takes the form in which [`add`](Self::add) would start.
    pub fn prepare(&mut self, weight: u128, copies: u128) -> Result<()> {
        self.review(weight, 1, copies)
    }

    /// Multiplies every offset by `factor`.
    pub fn dilate(&mut self, factor: u128) -> Result<()> {
        let runs = match &self.set {
            Set::Runs(runs) => runs.dilated(factor)?,
            Set::Bits(bits) => bits.to_runs(1)?.dilated(factor)?,
        };
        self.total *= factor;
        self.recent.iter_mut().for_each(|weight| *weight *= factor);
        self.change_to(Set::Runs(runs), 0);
        Ok(())
    }

    /// Fails early, rather than after filling the memory, where neither form is going to fit.
    pub fn refuse_if_hopeless(&self, weight: u128, weights_left: usize) -> Result<()> {
        if let Set::Runs(runs) = &self.set
            && self.doubling
            && runs.len() >= TREND_FROM_RUNS
        {
            let peak = runs.len() as f64 * libm::exp2(weights_left as f64 / 2.0);
            let as_bits = Layout::of(runs, self.total).bits_for(weight) as f64 / 8.0;
            self.budget.reserve(as_bits.min(peak * size_of::<Interval<u128>>() as f64) as u64)?;
        }
        Ok(())
    }

    pub fn report(&mut self) {
        let work =
            [("runs merged", &mut self.runs_merged), ("words shifted", &mut self.words_shifted)];
        for (name, amount) in work.into_iter().filter(|(_, amount)| **amount > 0) {
            self.budget.tally(name, take(amount));
        }
    }

    /// Changes form if that pays for a step by `bundle` of the `copies` of `weight` still to come.
    fn review(&mut self, weight: u128, bundle: u128, copies: u128) -> Result<()> {
        let engine = self.budget.engine();
        match &self.set {
            Set::Runs(runs) if runs.len() > 1 || engine == Engine::Bitset => {
                let bits = Layout::of(runs, self.total).bits_for(weight * bundle);
                let are_many = runs.len() >= FEW_RUNS;
                let bits_pay = bits / BITS_PER_RUN < runs.len()
                    && (are_many || bits <= weight)
                    && self.fits(bits);
                if engine == Engine::Bitset || (engine == Engine::Auto && bits_pay) {
                    self.change_to(Set::Bits(Folded::new(runs, self.total, &self.budget)?), bits);
                } else if are_many && self.is_due(runs.len(), RUNS_STEPS_PER_REVIEW) {
                    let mut best = (runs.len() / 2, runs.stride());
                    for stride in self.strides(weight, copies) {
                        best = best.min((runs.len_along(stride)?, stride));
                    }
                    let turned = runs.turned(best.1)?;
                    let len = turned.len();
                    self.change_to(Set::Runs(turned), len);
                }
            }
            Set::Bits(folded) if engine == Engine::Auto => {
                let (layout, held) = (folded.layout(), folded.layout().edge);
                let bits = layout.bits_for(weight * bundle);
                let outgrows = bits > held && !self.fits(bits - held);
                if !outgrows && !self.is_due(bits, BITS_STEPS_PER_REVIEW) {
                    return Ok(());
                }
                let (mut most, mut best) = (bits / BITS_PER_RUN_TO_RETURN, None);
                if outgrows {
                    most = u128::MAX;
                }
                for stride in self.strides(weight, copies) {
                    // A long stride has a run for each offset of the middle, up to its length.
                    if stride.min(layout.middle()) <= most
                        && let Some(len) = folded.len_along(stride, most)?
                    {
                        (most, best) = (len - 1, Some((stride, len)));
                    }
                }
                match best {
                    Some((stride, len)) => self.change_to(Set::Runs(folded.to_runs(stride)?), len),
                    None => (self.reviewed_size, self.unreviewed_steps) = (bits, 0),
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The strides along which the runs may be fewer.
    fn strides(&self, weight: u128, copies: u128) -> Vec<u128> {
        let common = self.recent.iter().fold(weight, |common, recent| common.gcd(recent));
        let mut strides = vec![1, common, if copies > 1 { weight } else { common }];
        strides.dedup();
        strides.retain(|&stride| stride <= LONGEST_STRIDE);
        strides
    }

    fn is_due(&self, size: u128, steps: u32) -> bool {
        size / GROWTH_PER_REVIEW > self.reviewed_size || self.unreviewed_steps >= steps
    }

    fn fits(&self, bits: u128) -> bool {
        self.budget.fits((bits / 8).try_into().unwrap_or(u64::MAX))
    }

    fn change_to(&mut self, set: Set, size: u128) {
        self.budget.running(if matches!(set, Set::Runs(_)) {
            Engine::Runs
        } else {
            Engine::Bitset
        });
        (self.set, self.reviewed_size, self.unreviewed_steps) = (set, size, 0);
    }
}
