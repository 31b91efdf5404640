//! All ordinary sums.
//!
//! A sum is `least + step · y`, where `step` is the gcd of the items and y runs from 0 to a total. A
//! negative item acts on y as its magnitude does, so the engines see only positive whole weights.
//! Leaving items out instead of taking them mirrors the set, which is therefore symmetric.

mod folded;
mod runs;
mod set;
mod tuning;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_bigint::BigUint;
use num_integer::Integer;

use self::set::{Intervals, Offsets, Set};
use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::{Error, Result};
use crate::items::{Extremes, ordinary_number};
use crate::sum_set::{GrowingSet, Span, Spans, SumSet};
use crate::{Engine, Items, Value};

struct Line {
    scale: u16,
    extremes: Extremes,
    /// 0 while the only sum is 0.
    step: u128,
    offsets: Offsets,
    /// The set before the last push, and how far that push moved its offsets up.
    before: Option<(Set, u128)>,
}

/// Small weights go first: they soon fill the middle, which makes the large ones cheap.
pub(crate) fn sums(items: &Items, budget: &Budget) -> Result<Box<dyn SumSet>> {
    let (least, greatest) = items.extremes()?;
    let mut weights = weights(items, budget)?;
    let gcd =
        |step: u128, &(weight, _): &(u128, u128)| if step == 1 { 1 } else { step.gcd(&weight) };
    let step = weights.iter().fold(0, gcd);
    if step > 1 {
        weights.iter_mut().for_each(|(weight, _)| *weight /= step);
    }
    let mut offsets = Offsets::new(budget)?;
    if budget.engine() == Engine::Bitset {
        add_by_bundle(&mut offsets, &weights, budget)?;
    } else {
        add_by_weight(&mut offsets, &mut weights, budget)?;
    }
    offsets.report();
    let extremes = Extremes { least, greatest };
    Ok(Box::new(Line { scale: items.scale(), extremes, step, offsets, before: None }))
}

pub(crate) fn online(budget: &Budget) -> Result<Box<dyn GrowingSet>> {
    let offsets = Offsets::new(budget)?;
    Ok(Box::new(Line { scale: 0, extremes: Extremes::default(), step: 0, offsets, before: None }))
}

/// The distinct magnitudes but 0, ascending, with their copies.
fn weights(items: &Items, budget: &Budget) -> Result<Buffer<(u128, u128)>> {
    let weight = |(index, value): (usize, &i128)| (value.unsigned_abs(), items.count(index).into());
    let mut weights = Buffer::collect(budget, items.mantissas().iter().enumerate().map(weight))?;
    weights.within_capacity().retain(|&(weight, copies): &(u128, u128)| weight > 0 && copies > 0);
    sort_by_key(&mut weights, budget, |&(weight, _)| weight)?;
    weights.within_capacity().dedup_by(|later, earlier| {
        let same = later.0 == earlier.0;
        earlier.1 += if same { later.1 } else { 0 };
        same
    });
    Ok(weights)
}

/// Runs stay few when near weights follow each other. A bitset's middle fills sooner when they do
/// not, so it draws them at random among those of about the same size.
fn add_by_weight(
    offsets: &mut Offsets,
    weights: &mut [(u128, u128)],
    budget: &Budget,
) -> Result<()> {
    let (mut rng, mut octave_end) = (budget.rng(), 0);
    for index in 0..weights.len() {
        if index == octave_end {
            let least = weights[index].0;
            octave_end += weights[index..].partition_point(|&(weight, _)| weight / 2 <= least);
        }
        if matches!(offsets.set(), Set::Bits(_)) {
            weights.swap(index, rng.u64(index as u64..octave_end as u64) as usize);
        }
        let (weight, copies) = weights[index];
        budget.progress(index as u64, weights.len() as u64);
        offsets.refuse_if_hopeless(weight, weights.len() - index)?;
        offsets.add(weight, copies)?;
    }
    Ok(())
}

/// Adds bundles of 1, 2, 4, … copies, lightest first across all weights. A bitset cannot hold all
/// the copies of one weight until others have filled the gaps between them.
fn add_by_bundle(offsets: &mut Offsets, weights: &[(u128, u128)], budget: &Budget) -> Result<()> {
    let _booked = budget.reserve(2 * size_of_val(weights) as u64)?;
    let first = |&(weight, copies): &(u128, u128)| Reverse((weight, weight, copies - 1, 1));
    let mut bundles: BinaryHeap<_> = weights.iter().map(first).collect();
    while let Some(Reverse((bundle, weight, left, taken))) = bundles.pop() {
        offsets.add(bundle, 1)?;
        let next = left.min(taken + 1);
        if next > 0 {
            bundles.push(Reverse((weight * next, weight, left - next, taken + next)));
        }
    }
    Ok(())
}

impl Line {
    fn spans_of(&self, intervals: Intervals) -> Spans {
        let (least, step, scale) = (self.extremes.least, self.step, self.scale);
        let sum = move |y: u128| Value::decimal(least.wrapping_add_unsigned(step * y), scale);
        if step == 1 {
            return Box::new(
                intervals.map(move |y| Span { first: sum(y.start), len: y.end - y.start }),
            );
        }
        Box::new(
            intervals.flat_map(|y| y.start..y.end).map(move |y| Span { first: sum(y), len: 1 }),
        )
    }
}

impl SumSet for Line {
    fn count(&self) -> BigUint {
        self.offsets.set().count().into()
    }

    fn contains(&self, value: &Value) -> bool {
        let Extremes { least, greatest } = self.extremes;
        value.at_scale(self.scale).filter(|sum| (least..=greatest).contains(sum)).is_some_and(
            |sum| {
                let (y, between) = sum.abs_diff(least).div_rem(&self.step.max(1));
                between == 0 && self.offsets.set().contains(y)
            },
        )
    }

    fn spans(&self) -> Result<Spans> {
        Ok(self.spans_of(self.offsets.set().intervals()?))
    }
}

impl GrowingSet for Line {
    fn push(&mut self, value: &Value, count: u64) -> Result<bool> {
        let scale = self.scale.max(ordinary_number(value)?.1);
        let rescaled = |number: &Value| {
            number.at_scale(scale).ok_or_else(|| {
                Error::invalid(format!(
                    "with {value}, the sums pass 2^127 when scaled to {scale} decimal places"
                ))
            })
        };
        let old = |mantissa| rescaled(&Value::decimal(mantissa, self.scale));
        let (least, greatest) = (old(self.extremes.least)?, old(self.extremes.greatest)?);
        let item = rescaled(value)?;
        self.extremes = Extremes { least, greatest }.with(item, count)?;
        if self.step > 0 {
            self.step *= 10u128.pow((scale - self.scale).into());
        }
        self.scale = scale;
        if item == 0 {
            return Ok(false);
        }
        self.before = None;
        let step = if self.step == 1 { 1 } else { self.step.gcd(&item.unsigned_abs()) };
        if self.step > step {
            self.offsets.dilate(self.step / step)?;
        }
        let (weight, copies) = (item.unsigned_abs() / step, u128::from(count));
        self.step = step;
        self.offsets.prepare(weight, copies)?;
        self.before =
            Some((self.offsets.set().clone(), if item < 0 { weight * copies } else { 0 }));
        self.offsets.add(weight, copies)?;
        self.offsets.report();
        Ok(true)
    }

    fn new_spans(&self) -> Result<Spans> {
        let (before, moved) = self.before.as_ref().expect("a push made new sums");
        Ok(self.spans_of(self.offsets.set().without(before, *moved)?))
    }
}
