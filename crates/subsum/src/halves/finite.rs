//! A finite group as the search sees it: elements packed in one integer, and a character.

use fastrand::Rng;
use num_bigint::BigUint;
use num_integer::Integer;

use crate::Items;

/// One axis within a packed element.
struct Lane {
    shift: u32,
    mask: u128,
    modulus: u128,
}

pub(super) struct Finite<'a> {
    items: &'a Items,
    target: Vec<u128>,
    /// The leading axes, as many as fit in 127 bits.
    lanes: Vec<Lane>,
    /// One unit for each axis. Together they choose the character.
    units: Vec<u128>,
}

impl<'a> Finite<'a> {
    pub fn new(items: &'a Items, target: Vec<u128>) -> Self {
        let moduli = items.group().moduli();
        let lanes = moduli.iter().scan(0, |used, &modulus| {
            let (shift, bits) = (*used, modulus.next_power_of_two().ilog2());
            *used += bits;
            (*used <= 127).then(|| Lane { shift, mask: (1 << bits) - 1, modulus })
        });
        // Shards must agree on the classes, whatever seeds they were given.
        let mut rng = Rng::with_seed(0);
        let mut unit = |modulus: &u128| loop {
            let candidate = rng.u128(1..=*modulus);
            if candidate.gcd(modulus) == 1 {
                break candidate;
            }
        };
        let units = moduli.iter().map(&mut unit).collect();
        Self { items, target, lanes: lanes.collect(), units }
    }

    /// Whether equal packed elements are equal. If not, each match needs [`Self::confirms`].
    pub fn packs_every_axis(&self) -> bool {
        self.lanes.len() == self.target.len()
    }

    pub fn confirms(&self, picks: &[(usize, u128)]) -> bool {
        let mut sum = vec![0; self.target.len()];
        for &(row, copies) in picks {
            let terms = self.multiple(row, copies).into_iter().zip(self.items.group().moduli());
            for (total, (term, modulus)) in sum.iter_mut().zip(terms) {
                *total = (*total + term) % modulus;
            }
        }
        sum == self.target
    }

    pub fn target(&self) -> &[u128] {
        &self.target
    }

    /// The coordinates of `copies` times an item.
    pub fn multiple(&self, row: usize, copies: u128) -> Vec<u128> {
        let axes = self.items.residues(row).into_iter().zip(self.items.group().moduli());
        axes.map(|(x, &modulus)| multiply(x, copies, modulus)).collect()
    }

    pub fn pack(&self, coordinates: &[u128]) -> i128 {
        self.lanes.iter().zip(coordinates).map(|(lane, x)| x << lane.shift).sum::<u128>() as i128
    }

    /// The character's value, in units of 2^-128 of a turn, less under one unit for each axis.
    pub fn phase(&self, coordinates: &[u128]) -> u128 {
        let axes = coordinates.iter().zip(&self.units).zip(self.items.group().moduli());
        axes.fold(0, |phase: u128, ((&x, &unit), &modulus)| {
            let turn = (BigUint::from(multiply(x, unit, modulus)) << 128u32) / modulus;
            phase.wrapping_add(turn.try_into().unwrap_or_default())
        })
    }

    /// `a + copies · b`.
    #[inline]
    pub fn add(&self, a: i128, b: i128, copies: i64) -> i128 {
        let lane_sum = |&Lane { shift, mask, modulus }: &Lane| {
            let (a, b) = ((a as u128 >> shift) & mask, (b as u128 >> shift) & mask);
            let step = multiply(b, copies.unsigned_abs().into(), modulus);
            let sum = a + if copies < 0 { modulus - step } else { step };
            (if sum >= modulus { sum - modulus } else { sum }) << shift
        };
        self.lanes.iter().map(lane_sum).sum::<u128>() as i128
    }
}

#[inline]
fn multiply(residue: u128, factor: u128, modulus: u128) -> u128 {
    if factor == 1 {
        return residue;
    }
    residue.checked_mul(factor).map_or_else(
        || (BigUint::from(residue) * factor % modulus).try_into().unwrap_or_default(),
        |product| product % modulus,
    )
}
