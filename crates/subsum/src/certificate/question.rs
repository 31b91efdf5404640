//! The question that a certificate about a target answers, and the ordinary sums that it leaves open.

use std::ops::RangeInclusive;

use num_bigint::BigInt;
use num_integer::Integer;

use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::{Error, Result};
use crate::{Items, Value};

/// The multiplicity of an item that can be taken any number of times.
pub(super) const ENDLESS: u128 = u128::MAX;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Question {
    /// Reduced, in a finite group.
    pub target: Value,
    /// Zero in a finite group.
    pub tolerance: Value,
    pub least_size: u128,
    /// [`ENDLESS`] for no bound.
    pub most_size: u128,
    pub unbounded: bool,
}

impl Question {
    /// The coordinates of the target in a finite group.
    pub fn coordinates(&self) -> Vec<u128> {
        let integer = self.target.as_integer();
        self.target.as_vector().unwrap_or(integer.as_slice()).iter().map(|&x| x as u128).collect()
    }

    /// The ordinary sums that answer it, as mantissas at the scale of the items.
    pub fn wanted(&self, items: &Items) -> Result<RangeInclusive<i128>> {
        let [target, tolerance] =
            [&self.target, &self.tolerance].map(|value| value.as_decimal().unwrap_or_default());
        let finest = items.scale().max(target.1).max(tolerance.1);
        let [target, tolerance, unit] = [target, tolerance, (1, items.scale())]
            .map(|(mantissa, places)| mantissa * BigInt::from(10).pow((finest - places).into()));
        let low = (&target - &tolerance).div_ceil(&unit).try_into();
        let high = (&target + &tolerance).div_floor(&unit).try_into();
        match (low, high) {
            (Ok(low), Ok(high)) => Ok(low..=high),
            _ => Err(Error::unsupported("a certificate cannot hold a target that passes 2^127")),
        }
    }
}

/// The items, with as many copies of each as can matter to a claim.
#[derive(Clone, Copy)]
pub(super) struct Stock<'a> {
    pub items: &'a Items,
    unbounded: bool,
    /// The greatest wanted sum, where no item is negative: copies that pass it are of no use.
    ceiling: Option<u128>,
}

impl<'a> Stock<'a> {
    pub fn whole(items: &'a Items) -> Self {
        Self { items, unbounded: false, ceiling: None }
    }

    pub fn for_question(items: &'a Items, question: &Question) -> Result<Self> {
        let mut stock = Self { items, unbounded: question.unbounded, ceiling: None };
        let never_lowers = |index| items.mantissas()[index] >= 0 || items.count(index) == 0;
        if items.group().is_ordinary() && (0..items.len()).all(never_lowers) {
            stock.ceiling = Some(u128::try_from(*question.wanted(items)?.end()).unwrap_or(0));
        }
        Ok(stock)
    }

    #[inline]
    pub fn copies(&self, index: usize) -> u128 {
        let count = self.items.count(index);
        let copies = if self.unbounded && count > 0 { ENDLESS } else { count.into() };
        match self.ceiling.map(|ceiling| (ceiling, self.items.mantissas()[index])) {
            Some((ceiling, value @ 1..)) => copies.min(ceiling / value as u128),
            _ => copies,
        }
    }

    /// The greatest ordinary sum less the least, or `u128::MAX` if that is more.
    pub fn spread(&self) -> u128 {
        let extent =
            |(index, x): (usize, &i128)| x.unsigned_abs().saturating_mul(self.copies(index));
        self.items.mantissas().iter().enumerate().map(extent).fold(0, u128::saturating_add)
    }

    /// The wanted ordinary sums that lie between the least and the greatest sum of an allowed size.
    pub fn open_sums(
        &self,
        question: &Question,
        budget: &Budget,
    ) -> Result<Option<RangeInclusive<i128>>> {
        let mut ascending = Buffer::collect(budget, 0..self.items.len())?;
        sort_by_key(&mut ascending, budget, |&index| self.items.mantissas()[index])?;
        let least = self.extreme(ascending.iter(), -1, question, budget)?;
        let greatest = self.extreme(ascending.iter().rev(), 1, question, budget)?;
        let (low, high) = question.wanted(self.items)?.into_inner();
        Ok(least.zip(greatest).and_then(|(least, greatest)| {
            let low = least.max(low.into()).try_into().ok()?;
            Some(low..=greatest.min(high.into()).try_into().ok()?).filter(|open| !open.is_empty())
        }))
    }

    /// Takes items in `order`: those of the given sign while the size allows, others while it demands.
    fn extreme<'i>(
        &self,
        order: impl Iterator<Item = &'i usize>,
        sign: i128,
        question: &Question,
        budget: &Budget,
    ) -> Result<Option<BigInt>> {
        let (mut sum, mut size, mut meter) = (BigInt::ZERO, 0, budget.meter());
        for &index in order {
            meter.spend(16)?;
            let value = self.items.mantissas()[index];
            let goal =
                if value.signum() == sign { question.most_size } else { question.least_size };
            let taken = self.copies(index).min(goal.saturating_sub(size));
            sum += BigInt::from(value) * taken;
            size += taken;
        }
        Ok((size >= question.least_size).then_some(sum))
    }
}
