//! Elements of Z_2^d as bits.
//!
//! Axes of length 1 take no bit. The first axis is the most significant bit, so packed vectors
//! ascend as values do, and the one word of a small group is its rank.

use super::has_bit;
use crate::error::Result;
use crate::{Group, Items, Value};

#[derive(Clone)]
pub(super) struct Packing {
    group: Group,
    /// The axis of each bit, least significant first.
    axes: Vec<usize>,
}

impl Packing {
    pub fn new(group: &Group) -> Self {
        let moduli = group.moduli();
        let axes = (0..moduli.len()).rev().filter(|&axis| moduli[axis] == 2).collect();
        Self { group: group.clone(), axes }
    }

    pub fn bits(&self) -> usize {
        self.axes.len()
    }

    /// Overwrites all of `vector`, which has at least one word.
    pub fn pack_item(&self, items: &Items, index: usize, vector: &mut [u64]) {
        if self.group.shape().is_some() {
            vector.fill(0);
            vector[0] = items.ranks()[index];
        } else {
            self.pack(&items.residues(index), vector);
        }
    }

    pub fn pack_value(&self, value: &Value, vector: &mut [u64]) -> Result<()> {
        self.pack(&self.group.residues(value)?, vector);
        Ok(())
    }

    fn pack(&self, residues: &[u128], vector: &mut [u64]) {
        vector.fill(0);
        for (word, axes) in vector.iter_mut().zip(self.axes.chunks(64)) {
            *word = axes.iter().rfold(0, |word, &axis| word << 1 | residues[axis] as u64);
        }
    }

    pub fn unpack(&self, vector: &[u64]) -> Value {
        let mut coordinates = vec![0; self.group.moduli().len()];
        for (position, &axis) in self.axes.iter().enumerate() {
            coordinates[axis] = has_bit(vector, position).into();
        }
        Value::vector(coordinates)
    }
}
