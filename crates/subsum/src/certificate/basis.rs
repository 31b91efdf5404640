//! Sums in Z_2^d form a vector space, so a basis describes them however many there are.

use super::format::read_coordinates;
use crate::Items;
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::Result;

/// The span of some items. Each stored vector is zero at the lowest set bit of every earlier one.
pub(super) struct Span<'a> {
    items: &'a Items,
    vectors: Buffer<u64>,
    pivots: Vec<usize>,
    coordinates: Vec<u128>,
    meter: Meter,
}

impl<'a> Span<'a> {
    pub fn new(items: &'a Items, budget: &Budget) -> Self {
        let coordinates = vec![0; items.group().moduli().len()];
        let (vectors, meter) = (Buffer::new(budget), budget.meter());
        Self { items, vectors, pivots: Vec::new(), coordinates, meter }
    }

    pub fn dimension(&self) -> usize {
        self.pivots.len()
    }

    /// Adds the item at `index`. Returns whether it lay outside the span.
    pub fn extend(&mut self, index: usize) -> Result<bool> {
        if self.dimension() == self.coordinates.len() {
            return Ok(false);
        }
        read_coordinates(self.items, index, &mut self.coordinates);
        self.meter.spend((self.coordinates.len() + self.vectors.len()) as u64)?;
        let rest = self.remainder(&self.coordinates);
        let Some(word) = rest.iter().position(|&word| word != 0) else {
            return Ok(false);
        };
        self.pivots.push(64 * word + rest[word].trailing_zeros() as usize);
        self.vectors.extend_from_slice(&rest)?;
        Ok(true)
    }

    /// Whether some subset reaches `target`, given that the span is that of all the items.
    pub fn reaches(&self, target: &[u128], empty_allowed: bool, unbounded: bool) -> bool {
        if target.contains(&1) {
            return self.remainder(target).iter().all(|&word| word == 0);
        }
        let copies: u128 = (0..self.items.len()).map(|at| u128::from(self.items.count(at))).sum();
        empty_allowed || copies > self.dimension() as u128 || (unbounded && copies > 0)
    }

    fn remainder(&self, coordinates: &[u128]) -> Vec<u64> {
        let pack = |bits: &[u128]| bits.iter().rfold(0, |word, &bit| word << 1 | bit as u64);
        let mut rest: Vec<u64> = coordinates.chunks(64).map(pack).collect();
        for (vector, pivot) in self.vectors.chunks(rest.len()).zip(&self.pivots) {
            if rest[pivot / 64] >> (pivot % 64) & 1 == 1 {
                rest.iter_mut().zip(vector).for_each(|(word, other)| *word ^= other);
            }
        }
        rest
    }
}
