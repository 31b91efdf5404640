//! Z_2^d by Gaussian elimination.
//!
//! Every element is its own negative, so the sums of the items are the subspace that they span, and
//! a basis of it answers every question without a size. An item costs O(r·d/64) at rank r, whatever
//! the number of sums, so this wins on every input in such a group.

mod basis;
mod listing;
mod packing;
mod solutions;

use num_bigint::BigUint;

use self::basis::Basis;
use self::listing::Coset;
use self::packing::Packing;
pub(crate) use self::solutions::Solutions;
use crate::budget::Budget;
use crate::error::Result;
use crate::subset::Found;
use crate::sum_set::{GrowingSet, Spans, SumSet};
use crate::{Engine, Group, Items, Query, Value};

/// The subspace that some items span.
pub(crate) struct Subspace {
    packing: Packing,
    basis: Basis,
    budget: Budget,
}

impl Subspace {
    fn new(group: &Group, budget: &Budget) -> Result<Self> {
        budget.running(Engine::Elimination);
        let packing = Packing::new(group);
        Ok(Self { basis: Basis::new(packing.bits(), 0, budget)?, packing, budget: budget.clone() })
    }

    pub fn of(items: &Items, budget: &Budget) -> Result<Self> {
        let mut subspace = Self::new(items.group(), budget)?;
        let mut vector = subspace.basis.zero();
        for index in (0..items.len()).filter(|&index| items.count(index) > 0) {
            if subspace.rank() == subspace.packing.bits() {
                break;
            }
            subspace.packing.pack_item(items, index, &mut vector);
            subspace.basis.insert(&mut vector)?;
        }
        budget.tally("rank", subspace.rank() as u64);
        Ok(subspace)
    }

    pub fn rank(&self) -> usize {
        self.basis.rank()
    }

    fn packed(&self, value: &Value) -> Result<Vec<u64>> {
        let mut vector = self.basis.zero();
        self.packing.pack_value(value, &mut vector)?;
        Ok(vector)
    }

    /// `offset` plus the span of the first `rank` rows, in ascending order.
    fn list(&self, offset: Vec<u64>, rank: usize) -> Result<Spans> {
        Ok(Box::new(Coset::new(offset, &self.basis, rank, self.packing.clone(), &self.budget)?))
    }
}

impl SumSet for Subspace {
    fn count(&self) -> BigUint {
        BigUint::from(1u8) << self.rank()
    }

    fn contains(&self, value: &Value) -> bool {
        self.packed(value).is_ok_and(|mut vector| self.basis.reduce(&mut vector))
    }

    fn spans(&self) -> Result<Spans> {
        self.list(self.basis.zero(), self.rank())
    }
}

impl GrowingSet for Subspace {
    fn push(&mut self, value: &Value, _count: u64) -> Result<bool> {
        let grew = self.basis.insert(&mut self.packed(value)?)?;
        if grew {
            self.budget.tally("rank", 1);
        }
        Ok(grew)
    }

    fn new_spans(&self) -> Result<Spans> {
        let newest = self.rank() - 1;
        self.list(self.basis.row(newest).to_vec(), newest)
    }
}

pub(crate) fn sums(items: &Items, budget: &Budget) -> Result<Box<dyn SumSet>> {
    Ok(Box::new(Subspace::of(items, budget)?))
}

pub(crate) fn online(group: &Group, budget: &Budget) -> Result<Box<dyn GrowingSet>> {
    Ok(Box::new(Subspace::new(group, budget)?))
}

/// A subset of any size. It reads the items only until they span the target.
pub(crate) fn find(items: &Items, query: &Query, budget: &Budget) -> Result<Option<Found>> {
    budget.running(Engine::Elimination);
    let found = |picks| Ok(Some(Found { picks, engine: Engine::Elimination }));
    let packing = Packing::new(items.group());
    let mut basis = Basis::new(packing.bits(), packing.bits().min(items.len()), budget)?;
    let (mut target, mut vector) = (basis.zero(), basis.zero());
    packing.pack_value(query.required_target()?, &mut target)?;
    let wants_zero = basis.reduce(&mut target);
    if wants_zero && query.sizes().contains(&0) {
        return found(Vec::new());
    }
    let mut independent = Vec::new();
    for index in (0..items.len()).filter(|&index| items.count(index) > 0) {
        if wants_zero && (query.unbounded || items.count(index) > 1) {
            return found(vec![(index, 2)]);
        }
        packing.pack_item(items, index, &mut vector);
        let grew = basis.insert(&mut vector)?;
        if grew {
            independent.push(index);
            budget.tally("rank", 1);
        }
        let terms = |spanned| ones(basis.history(spanned)).map(|row| (independent[row], 1));
        if wants_zero && !grew {
            return found(terms(&vector).chain([(index, 1)]).collect());
        }
        if !wants_zero && grew && basis.reduce(&mut target) {
            return found(terms(&target).collect());
        }
    }
    Ok(None)
}

/// The positions of the set bits, ascending.
fn ones(words: &[u64]) -> impl Iterator<Item = usize> + '_ {
    words.iter().enumerate().flat_map(|(index, &word)| {
        std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
            .take_while(|&rest| rest != 0)
            .map(move |rest| index * 64 + rest.trailing_zeros() as usize)
    })
}

fn has_bit(words: &[u64], position: usize) -> bool {
    words[position / 64] >> (position % 64) & 1 == 1
}

#[inline(always)]
fn xor(vector: &mut [u64], other: &[u64]) {
    vector.iter_mut().zip(other).for_each(|(word, other)| *word ^= other);
}
