//! A basis in echelon form: no two rows have the same highest bit, their *pivot*.

use super::xor;
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::simd::{Simd, kernel};

/// A row is an element and then its *history*: which of the independent items add up to it.
pub(super) struct Basis {
    element_words: usize,
    row_words: usize,
    rows: Buffer<u64>,
    /// A bit for each position that is a pivot.
    pivots: Buffer<u64>,
    row_of_pivot: Buffer<usize>,
    meter: Meter,
}

impl Basis {
    /// `history_bits` is 0, or at least the greatest rank that will be reached.
    pub fn new(bits: usize, history_bits: usize, budget: &Budget) -> Result<Self> {
        let element_words = bits.div_ceil(64).max(1);
        Ok(Self {
            element_words,
            row_words: element_words + history_bits.div_ceil(64),
            rows: Buffer::new(budget),
            pivots: Buffer::filled(budget, element_words as u64, 0)?,
            row_of_pivot: Buffer::filled(budget, bits as u64, 0)?,
            meter: budget.meter(),
        })
    }

    pub fn zero(&self) -> Vec<u64> {
        vec![0; self.row_words]
    }

    pub fn rank(&self) -> usize {
        self.rows.len() / self.row_words
    }

    /// Rows keep the order in which they were inserted.
    pub fn row(&self, index: usize) -> &[u64] {
        &self.rows[index * self.row_words..][..self.row_words]
    }

    pub fn pivot(&self, index: usize) -> usize {
        highest_bit(&self.row(index)[..self.element_words]).expect("no row is zero")
    }

    pub fn history<'a>(&self, vector: &'a [u64]) -> &'a [u64] {
        &vector[self.element_words..]
    }

    /// Adds rows to `vector` until it has no pivot bit. Returns whether its element is then zero.
    pub fn reduce(&self, vector: &mut [u64]) -> bool {
        clear_pivots(Simd::best(), vector, &self.rows, &self.pivots, &self.row_of_pivot);
        vector[..self.element_words].iter().all(|&word| word == 0)
    }

    /// Reduces `vector`, and keeps it as a row unless it was in the span.
    pub fn insert(&mut self, vector: &mut [u64]) -> Result<bool> {
        self.meter.spend((self.rows.len() / 8 + self.rank() + 64 * self.element_words) as u64)?;
        self.reduce(vector);
        let Some(pivot) = highest_bit(&vector[..self.element_words]) else {
            return Ok(false);
        };
        let rank = self.rank();
        if self.row_words > self.element_words {
            vector[self.element_words + rank / 64] |= 1 << (rank % 64);
        }
        self.rows.extend_from_slice(vector)?;
        self.pivots[pivot / 64] |= 1 << (pivot % 64);
        self.row_of_pivot[pivot] = rank;
        Ok(true)
    }
}

fn highest_bit(words: &[u64]) -> Option<usize> {
    let index = words.iter().rposition(|&word| word != 0)?;
    Some(index * 64 + words[index].ilog2() as usize)
}

kernel! {
    fn clear_pivots(vector: &mut [u64], rows: &[u64], pivots: &[u64], row_of_pivot: &[usize]) {
        let (row_words, element_words) = (vector.len(), pivots.len());
        for index in (0..element_words).rev() {
            while let Some(bit) = (vector[index] & pivots[index]).checked_ilog2() {
                let row = &rows[row_of_pivot[index * 64 + bit as usize] * row_words..];
                xor(&mut vector[..=index], row);
                xor(&mut vector[element_words..], &row[element_words..]);
            }
        }
    }
}
