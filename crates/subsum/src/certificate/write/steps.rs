//! Runs Bellman's recurrence with an engine, and lists what each step finds.

use num_bigint::BigUint;

use super::encode::Encoder;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::certificate::format::proof;
use crate::certificate::question::Stock;
use crate::certificate::quotient::{Forbidden, Quotient};
use crate::error::{Error, Result};
use crate::shape::Shape;
use crate::sketch::{Batches, Periods, ascending, pieces};
use crate::{Engine, Group, modular, sketch};

/// The most sums that a certificate lists in a group of this order. Both keep it under 1 GiB or so:
/// a listed element takes the longer the larger the group is.
fn most_sums(order: u64) -> u64 {
    if order <= 1 << 32 { 1 << 28 } else { 1 << 24 }
}

pub(super) fn too_large(detail: &str) -> Error {
    Error::unsupported(format!(
        "the certificate would be too large: it lists at most 2^28 sums, or 2^24 with a modulus \
         above 2^32, and {detail}"
    ))
}

/// The steps of some items in one quotient.
pub(super) struct Steps<'a> {
    pub stock: Stock<'a>,
    pub quotient: &'a Quotient,
    /// What no non-empty subset may reach.
    pub forbidden: Option<Forbidden>,
}

impl Steps<'_> {
    /// Refuses a set of sums that is too large to list, by counting it with the quickest engine.
    pub fn ensure_listable(&self, budget: &Budget) -> Result<()> {
        let most = most_sums(self.quotient.order);
        if self.quotient.order <= most {
            return Ok(());
        }
        let group = Group::product(self.quotient.axes.iter().map(|&axis| axis.into()))?;
        let (shape, mut sums) = (group.listable_shape()?, modular::online(&group, budget)?);
        let (mut batches, mut bound) = (self.batches(budget), 1u128);
        while let Some((value, copies)) = batches.next()? {
            // Counting can cost a pass over the set, so wait until it may have passed the limit.
            for piece in pieces(copies.min(shape.order().into()) as u64) {
                if !sums.push(&shape.value(shape.times(value, piece)), 1)? {
                    break;
                }
                bound *= 2;
                if bound > most.into() {
                    bound = sums.count().min(BigUint::from(u64::MAX)).try_into().unwrap_or(0);
                }
                if bound > most.into() {
                    return Err(too_large("these items have more"));
                }
            }
        }
        Ok(())
    }

    /// Writes the proof. Gives up, and returns false, at a forbidden sum or past `most` sums.
    pub fn write(&self, encoder: &mut Encoder<'_>, most: u64, budget: &Budget) -> Result<bool> {
        let group = Group::product(self.quotient.axes.iter().map(|&axis| axis.into()))?;
        let shape: &Shape = group.listable_shape()?;
        let mut engine = match budget.engine() {
            Engine::Sketch => sketch::witnessed_steps(shape, budget),
            _ => modular::witnessed_steps(shape, budget),
        }?;
        encoder.numbers([proof::STEPS].iter().chain(self.quotient.moduli()).copied())?;
        let is_forbidden = |rank| self.forbidden.is_some_and(|forbidden| forbidden.contains(rank));
        let (mut plus, mut minus) = (Buffer::new(budget), Buffer::new(budget));
        let (mut batches, mut periods, mut sums) = (self.batches(budget), Periods::new(shape), 1);
        while let Some((value, copies)) = batches.next()? {
            if sums == shape.order() || periods.contains(value) {
                if is_forbidden(0) {
                    return Ok(false);
                } else if sums == shape.order() {
                    break;
                }
                continue;
            }
            let copies = copies.min(shape.order_of(value).into()) as u64;
            encoder.numbers([copies.into(), value.into()])?;
            for piece in pieces(copies) {
                plus.clear();
                minus.clear();
                if !periods.contains(value) {
                    engine.step(shape.times(value, piece), &mut plus, &mut minus)?;
                }
                if plus.is_empty() {
                    periods.extend(value);
                }
                sums += plus.len() as u64;
                let reaches_zero = is_forbidden(0) && !minus.contains(&0);
                if sums > most || reaches_zero || plus.iter().any(|&sum| is_forbidden(sum)) {
                    return Ok(false);
                }
                sort(&mut plus, shape.order())?;
                sort(&mut minus, shape.order())?;
                encoder.listing(&plus, &minus, budget)?;
            }
        }
        encoder.numbers([0])?;
        Ok(true)
    }

    fn batches(&self, budget: &Budget) -> Batches<impl Iterator<Item = (u64, u128)>> {
        Batches::new(self.quotient.rows(self.stock), budget)
    }
}

/// Sorts different ranks below `order`.
fn sort(ranks: &mut Buffer<u64>, order: u64) -> Result<()> {
    let budget = ranks.budget().clone();
    if ranks.is_sorted() {
        return budget.poll();
    }
    let sorted = ascending(ranks.iter().map(|&rank| Ok(rank)), ranks.len() as u64, order, &budget)?;
    let mut meter = budget.meter();
    ranks
        .iter_mut()
        .zip(sorted)
        .try_for_each(|(place, rank)| meter.spend(1).map(|()| *place = rank))
}
