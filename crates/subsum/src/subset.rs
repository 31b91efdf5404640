//! An answer, verified by adding it up.

use num_bigint::{BigInt, BigUint};

use crate::error::{Error, Result};
use crate::query::Aim;
use crate::{Engine, Items, Query, Value};

/// One item of a [`Subset`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Pick {
    /// Its place in the [`Items`], from 0.
    pub index: usize,
    /// How many copies are taken: at least 1.
    pub count: u128,
}

/// Items that answer a [`Query`]. Every subset is added up again before it is returned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subset {
    picks: Vec<Pick>,
    sum: Value,
    engine: Engine,
}

/// An engine's answer before verification.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    /// Item indices and copies, in any order. An index may repeat, and copies may be 0.
    pub picks: Vec<(usize, u128)>,
    pub engine: Engine,
}

impl Subset {
    /// The items taken, by ascending index.
    pub fn picks(&self) -> &[Pick] {
        &self.picks
    }

    /// The indices of the items taken, ascending, each once.
    pub fn indices(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        self.picks.iter().map(|pick| pick.index)
    }

    /// How many items are taken, each copy counted.
    pub fn size(&self) -> u128 {
        self.picks.iter().fold(0, |size, pick| size.saturating_add(pick.count))
    }

    /// The sum, reduced if the group is finite.
    pub fn sum(&self) -> &Value {
        &self.sum
    }

    /// The engine that found it; `auto` if it took none.
    pub fn engine(&self) -> Engine {
        self.engine
    }

    /// Adds `found` up, and refuses it unless it answers `query`.
    pub(crate) fn verified(found: Found, items: &Items, query: &Query) -> Result<Self> {
        let Found { mut picks, engine } = found;
        picks.retain(|&(_, count)| count > 0);
        picks.sort_unstable_by_key(|&(index, _)| index);
        picks.dedup_by(|later, earlier| {
            later.0 == earlier.0 && {
                earlier.1 += later.1;
                true
            }
        });
        let picks: Vec<Pick> =
            picks.into_iter().map(|(index, count)| Pick { index, count }).collect();
        let available = |pick: &Pick| {
            let copies = if pick.index < items.len() { items.count(pick.index) } else { 0 };
            pick.count <= copies.into() || (query.unbounded && copies > 0)
        };
        let fault = || {
            Error::unsupported(format!(
                "the {engine} engine gave a wrong subset: this is a bug in subsum"
            ))
        };
        if !picks.iter().all(available) {
            return Err(fault());
        }
        let sum = if items.group().is_ordinary() {
            ordinary_sum(&picks, items)?
        } else {
            modular_sum(&picks, items)
        };
        let subset = Self { picks, sum, engine };
        if subset.answers(items, query)? { Ok(subset) } else { Err(fault()) }
    }

    /// Moves the picks to other indices, in the same order.
    pub(crate) fn reindexed(mut self, new_index: impl Fn(usize) -> usize) -> Self {
        self.picks.iter_mut().for_each(|pick| pick.index = new_index(pick.index));
        self
    }

    fn answers(&self, items: &Items, query: &Query) -> Result<bool> {
        let group = items.group();
        let on_target = match self.sum.as_decimal() {
            Some((sum, _)) if group.is_ordinary() => match query.aim(items)? {
                Aim::Within { low, high } => (low..=high).contains(&sum),
                Aim::Below(most) => sum <= most,
                Aim::Above(least) => sum >= least,
                Aim::Nearest { .. } => true,
            },
            _ => group.residues(&self.sum)? == group.residues(query.required_target()?)?,
        };
        Ok(on_target && query.sizes().contains(&self.size()))
    }
}

fn ordinary_sum(picks: &[Pick], items: &Items) -> Result<Value> {
    let term = |pick: &Pick| match pick.count {
        1 => Some(items.mantissas()[pick.index]),
        count => items.mantissas()[pick.index].checked_mul(count.try_into().ok()?),
    };
    // With unbounded items, partial sums can overflow although the total fits.
    let exact = || {
        picks
            .iter()
            .map(|pick| BigInt::from(items.mantissas()[pick.index]) * pick.count)
            .sum::<BigInt>()
    };
    let sum = picks
        .iter()
        .try_fold(0i128, |sum, pick| sum.checked_add(term(pick)?))
        .or_else(|| exact().try_into().ok());
    let sum =
        sum.ok_or_else(|| Error::invalid("the sum passes 2^127 when scaled to a whole number"))?;
    Ok(Value::decimal(sum, items.scale()))
}

pub(crate) fn modular_sum(picks: &[Pick], items: &Items) -> Value {
    if let Some(shape) = items.group().shape() {
        let term = |pick: &Pick| match (items.ranks()[pick.index], pick.count) {
            (item, 1) => item,
            (item, count) => shape.times(item, (count % u128::from(shape.order())) as u64),
        };
        return shape.value(picks.iter().fold(0, |sum, pick| shape.add(sum, term(pick))));
    }
    let moduli = items.group().moduli();
    let mut totals = vec![BigUint::ZERO; moduli.len()];
    for pick in picks {
        for (total, residue) in totals.iter_mut().zip(items.residues(pick.index)) {
            *total += BigUint::from(residue) * pick.count;
        }
    }
    Value::vector(
        totals
            .into_iter()
            .zip(moduli)
            .map(|(total, &modulus)| i128::try_from(total % modulus).unwrap_or_default()),
    )
}
