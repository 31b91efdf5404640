//! All sums in a finite group: the `runs` and `bitset` engines, and `auto` between them.
//!
//! A [`stepper`] holds the set in a [`frame`], as [`runs`] or as a [`dense`] bitset, and the
//! [`chooser`] changes that as it grows. Offline, a [`plan`] regroups and orders the items first.

mod ascending;
mod batch;
mod block;
mod chooser;
mod common_factor;
mod dense;
mod find;
mod frame;
mod fresh;
mod hash;
mod layout;
mod order;
mod plan;
mod progressions;
mod runs;
mod saturation;
mod set;
mod stepper;
mod trace;
mod tuning;
mod turn;

use std::ops::ControlFlow;

use num_bigint::BigUint;

use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::shape::Shape;
use crate::sum_set::{GrowingSet, Spans, SumSet, WitnessedSteps};
use crate::{Group, Items, Value};
use common_factor::{Divided, Multiplied};
pub(crate) use find::find;
use fresh::Fresh;
use plan::{Plan, Purpose};
use stepper::Stepper;

pub(crate) fn sums(items: &Items, budget: &Budget) -> Result<Box<dyn SumSet>> {
    if let Some(divided) = Divided::new(items, budget)? {
        let (set, group) = (sums(&divided.items, budget)?, items.group().clone());
        return Ok(Box::new(Multiplied { set, factor: divided.factor, group }));
    }
    let mut stepper = Stepper::new(items.group().listable_shape()?, budget)?;
    let mut plan = Plan::new(items, false, Purpose::Sums, budget);
    while let Some(step) = plan.next(&stepper)? {
        stepper.push(step.item, step.count)?;
        plan.foresee(&stepper)?;
    }
    let quotient = stepper.quotient.clone();
    Ok(Box::new(Residues {
        stepper: Stepper::resume(stepper.finish(), quotient),
        group: items.group().clone(),
    }))
}

pub(crate) fn online(group: &Group, budget: &Budget) -> Result<Box<dyn GrowingSet>> {
    let mut stepper = Stepper::new(group.listable_shape()?, budget)?;
    stepper.fresh = Some(Fresh::default());
    Ok(Box::new(Residues { stepper, group: group.clone() }))
}

pub(crate) fn witnessed_steps(shape: &Shape, budget: &Budget) -> Result<Box<dyn WitnessedSteps>> {
    Ok(Box::new(Stepper::new(shape, budget)?))
}

struct Residues {
    stepper: Stepper,
    group: Group,
}

impl Residues {
    fn ascending(&self, parts: &[&set::Set]) -> Result<Spans> {
        ascending::spans(parts, self.group.listable_shape()?, self.stepper.set.budget())
    }
}

impl SumSet for Residues {
    fn count(&self) -> BigUint {
        self.stepper.set.count().into()
    }

    fn contains(&self, value: &Value) -> bool {
        self.group.rank(value).is_ok_and(|element| self.stepper.set.contains(element))
    }

    fn spans(&self) -> Result<Spans> {
        self.ascending(&[&self.stepper.set])
    }
}

impl GrowingSet for Residues {
    fn push(&mut self, value: &Value, count: u64) -> Result<bool> {
        let item = self.group.rank(value)?;
        self.stepper.fresh.iter_mut().for_each(Fresh::clear);
        if self.stepper.absorbs(item) {
            return Ok(false);
        }
        let grew = self.stepper.push(item, count)?;
        self.stepper.report();
        Ok(grew)
    }

    fn new_spans(&self) -> Result<Spans> {
        match &self.stepper.fresh {
            Some(fresh) => fresh.with_parts(&self.stepper.set, |parts| self.ascending(parts)),
            None => Ok(Box::new(std::iter::empty())),
        }
    }
}

impl WitnessedSteps for Stepper {
    fn step(&mut self, item: u64, plus: &mut Buffer<u64>, minus: &mut Buffer<u64>) -> Result<()> {
        if self.absorbs(item) {
            return Ok(());
        }
        let (frame, mut meter) = (self.set.frame(), self.set.budget().meter());
        let mut offsets = None;
        _ = self.set.for_each_boundary(item, &mut self.run_scratch, |key, in_set| {
            let offsets = match &offsets {
                Some(offsets) => offsets,
                None => {
                    offsets.insert(ascending::offsets(frame, frame.shape.order(), plus.budget())?)
                }
            };
            let (element, list) =
                (frame.element(key), if in_set { &mut *minus } else { &mut *plus });
            for &offset in offsets.iter() {
                list.push(if offset == 0 { element } else { frame.shape.add(element, offset) })?;
                meter.spend(1)?;
            }
            Ok(ControlFlow::Continue(()))
        })?;
        self.push(item, 1)?;
        self.report();
        Ok(())
    }
}
