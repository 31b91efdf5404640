//! The group that a list of steps runs in, and how items and targets map into it.
//!
//! An element is written as its *rank*: its coordinates as a mixed-radix number, with the axes in
//! ascending order of length. The longest axis is thus the least significant.

use std::ops::RangeInclusive;

use super::format::read_coordinates;
use super::question::Stock;
use crate::Group;

#[derive(Clone, Debug)]
pub(super) struct Quotient {
    /// One for each axis of the items' group, in its order; a single one for ordinary sums.
    moduli: Vec<u128>,
    strides: Vec<u64>,
    /// The moduli in ascending order.
    pub axes: Vec<u64>,
    pub order: u64,
}

/// Ranks from `first` to `first + more`, wrapping at the order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Forbidden {
    first: u64,
    more: u64,
    order: u64,
}

impl Quotient {
    /// `None` unless reducing by `moduli` respects sums in `group` and leaves under 2^64 elements.
    pub fn new(group: &Group, moduli: Vec<u128>) -> Option<Self> {
        let divides = |(part, whole): (&u128, &u128)| whole % part == 0;
        if moduli.contains(&0) || !moduli.iter().zip(group.moduli()).all(divides) {
            return None;
        }
        let mut by_length: Vec<usize> = (0..moduli.len()).collect();
        by_length.sort_by_key(|&axis| moduli[axis]);
        let (mut strides, mut order) = (vec![0; moduli.len()], 1u64);
        for &axis in by_length.iter().rev() {
            strides[axis] = order;
            order = order.checked_mul(moduli[axis].try_into().ok()?)?;
        }
        let mut axes: Vec<u64> = by_length.iter().map(|&axis| moduli[axis] as u64).collect();
        axes.drain(..axes.partition_point(|&axis| axis == 1).min(axes.len() - 1));
        Some(Self { moduli, strides, axes, order })
    }

    pub fn moduli(&self) -> &[u128] {
        &self.moduli
    }

    /// The ranks of the items with their copies. Equal neighbours may be merged.
    pub fn rows<'a>(&'a self, stock: Stock<'a>) -> impl Iterator<Item = (u64, u128)> + 'a {
        let (items, mut coordinates, mut next) = (stock.items, vec![0; self.moduli.len()], 0);
        let as_stored = matches!(*items.group().moduli(), [only] if only == self.order.into());
        std::iter::from_fn(move || {
            let index = next;
            let mut copies = (index < items.len()).then(|| stock.copies(index))?;
            next += 1;
            let rank = if as_stored {
                let rank = items.ranks()[index];
                if items.all_single() {
                    let ahead = items.ranks()[next..].iter().take(256);
                    next += ahead.take_while(|&&other| other == rank).count();
                    copies = copies.saturating_mul((next - index) as u128);
                }
                rank
            } else if items.group().is_ordinary() {
                items.mantissas()[index].rem_euclid(self.order.into()) as u64
            } else {
                read_coordinates(items, index, &mut coordinates);
                self.rank(&coordinates)
            };
            Some((rank, copies))
        })
    }

    fn rank(&self, coordinates: &[u128]) -> u64 {
        let axes = coordinates.iter().zip(&self.moduli).zip(&self.strides);
        axes.map(|((x, modulus), stride)| (x % modulus) as u64 * stride).sum()
    }

    /// The image of a target in a finite group.
    pub fn forbid_element(&self, coordinates: &[u128]) -> Forbidden {
        Forbidden { first: self.rank(coordinates), more: 0, order: self.order }
    }

    /// The image of a non-empty range of ordinary sums.
    pub fn forbid_range(&self, sums: &RangeInclusive<i128>) -> Forbidden {
        Forbidden {
            first: sums.start().rem_euclid(self.order.into()) as u64,
            more: sums.end().abs_diff(*sums.start()).try_into().unwrap_or(u64::MAX),
            order: self.order,
        }
    }
}

impl Forbidden {
    #[inline]
    pub fn contains(&self, rank: u64) -> bool {
        let past_first = rank.checked_sub(self.first);
        past_first.unwrap_or_else(|| rank + (self.order - self.first)) <= self.more
    }
}
