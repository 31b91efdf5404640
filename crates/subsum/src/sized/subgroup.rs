//! Unbounded items in a group of any size: their sums are the subgroup that they generate.
//!
//! Euclid's algorithm keeps generators in echelon form, one for each axis. O(n·d²) for d axes.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::subset::Found;
use crate::{Engine, Items, Query, Value};

/// An element, and how many copies of which items add up to it.
#[derive(Clone)]
struct Sum {
    coordinates: Vec<BigInt>,
    copies: BTreeMap<usize, BigInt>,
}

struct Subgroup<'a> {
    moduli: &'a [u128],
    /// Any element times this is zero.
    exponent: BigInt,
    /// Generator i is zero before axis i, and there divides the modulus.
    generators: Vec<Sum>,
}

pub(crate) fn generates(items: &Items, target: &Value, budget: &Budget) -> Result<bool> {
    Ok(copies_for(items, target, budget)?.is_some())
}

/// A match of any size.
pub(super) fn find(items: &Items, query: &Query, budget: &Budget) -> Result<Option<Found>> {
    budget.running(Engine::Elimination);
    let Some(copies) = copies_for(items, query.required_target()?, budget)? else {
        return Ok(None);
    };
    let reduced = |(index, copies): (usize, BigInt)| (index, copies % order(items, index));
    let mut picks: Vec<_> = copies.into_iter().map(reduced).collect();
    if !query.sizes().contains(&0) && picks.iter().all(|pick| pick.1 == BigInt::ZERO) {
        let usable = (0..items.len()).filter(|&index| items.count(index) > 0);
        let cycles = usable.take(64).map(|index| (index, order(items, index)));
        let Some(shortest) = cycles.min_by(|a, b| a.1.cmp(&b.1)) else { return Ok(None) };
        picks = vec![shortest];
    }
    let narrow = |(index, copies): (usize, BigInt)| Some((index, copies.try_into().ok()?));
    let picks = picks.into_iter().map(narrow).collect::<Option<_>>().ok_or_else(|| {
        Error::unsupported("there is a match, but the one found takes an item 2^128 times or more")
    })?;
    Ok(Some(Found { picks, engine: Engine::Elimination }))
}

fn order(items: &Items, index: usize) -> BigInt {
    let axes = items.residues(index).into_iter().zip(items.group().moduli());
    axes.fold(1.into(), |order: BigInt, (x, modulus)| order.lcm(&(modulus / x.gcd(modulus)).into()))
}

fn copies_for(
    items: &Items,
    target: &Value,
    budget: &Budget,
) -> Result<Option<BTreeMap<usize, BigInt>>> {
    let moduli = items.group().moduli();
    let cells = (moduli.len() * moduli.len()) as u64;
    let _generators = budget.reserve(128 * cells)?;
    let (mut subgroup, mut meter) = (Subgroup::trivial(moduli), budget.meter());
    let mut missing = Sum::new(items.group().residues(target)?, None);
    let mut usable = (0..items.len()).filter(|&index| items.count(index) > 0);
    while !subgroup.reduce(&mut missing) {
        let Some(index) = usable.next() else { return Ok(None) };
        meter.spend(256 * cells)?;
        subgroup.insert(Sum::new(items.residues(index), Some(index)));
    }
    let negated = |(index, copies)| (index, &subgroup.exponent - copies);
    Ok(Some(missing.copies.into_iter().map(negated).collect()))
}

impl Sum {
    fn new(residues: impl IntoIterator<Item = u128>, item: Option<usize>) -> Self {
        let copies = item.map(|index| (index, 1.into())).into_iter().collect();
        Self { coordinates: residues.into_iter().map(BigInt::from).collect(), copies }
    }
}

impl<'a> Subgroup<'a> {
    fn trivial(moduli: &'a [u128]) -> Self {
        let exponent = moduli.iter().fold(BigInt::from(1), |lcm, &m| lcm.lcm(&m.into()));
        let axes = 0..moduli.len();
        let lap = |axis| Sum::new(axes.clone().map(|at| moduli[at] * u128::from(at == axis)), None);
        Self { moduli, exponent, generators: axes.clone().map(lap).collect() }
    }

    /// Subtracts generators from `sum` while they clear an axis. Returns whether they clear all.
    fn reduce(&self, sum: &mut Sum) -> bool {
        for (axis, generator) in self.generators.iter().enumerate() {
            let (times, left) = sum.coordinates[axis].div_rem(&generator.coordinates[axis]);
            if left != BigInt::ZERO {
                return false;
            }
            if times != BigInt::ZERO {
                *sum = self.combined([(&1.into(), sum), (&-times, generator)]);
            }
        }
        true
    }

    fn insert(&mut self, mut sum: Sum) {
        while !self.reduce(&mut sum) {
            let axis = sum.coordinates.iter().take_while(|x| **x == BigInt::ZERO).count();
            let old = &self.generators[axis];
            let (a, b) = (&old.coordinates[axis], &sum.coordinates[axis]);
            let euclid = a.extended_gcd(b);
            let finer = self.combined([(&euclid.x, old), (&euclid.y, &sum)]);
            sum = self.combined([(&(b / &euclid.gcd), old), (&-(a / &euclid.gcd), &sum)]);
            self.generators[axis] = finer;
        }
    }

    fn combined(&self, [(p, a), (q, b)]: [(&BigInt, &Sum); 2]) -> Sum {
        let axes = a.coordinates.iter().zip(&b.coordinates).zip(self.moduli);
        let coordinates = axes.map(|((a, b), &m)| (p * a + q * b).mod_floor(&m.into())).collect();
        let mut copies = BTreeMap::<usize, BigInt>::new();
        for (factor, sum) in [(p, a), (q, b)] {
            for (&index, more) in &sum.copies {
                let total = copies.entry(index).or_default();
                *total = (&*total + factor * more).mod_floor(&self.exponent);
            }
        }
        Sum { coordinates, copies }
    }
}
