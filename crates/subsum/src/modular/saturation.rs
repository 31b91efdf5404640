//! Seeing that items fill a subgroup without adding them up.
//!
//! More than 1 + 2√(n − 4) distinct units of Z_n have every residue as a subset sum (Hamidoune,
//! Lladó and Serra, *On complete subsets of the cyclic group*, 2008). Items whose gcd with m is g
//! are the units of the subgroup of order m / g, so enough of them make g a period of the sums.

use std::collections::HashMap;

use super::hash::WordHash;

/// Counts the distinct items of each gcd.
pub(super) struct Saturation {
    modulus: u64,
    /// Each prime of the modulus, with its exponent.
    factors: Vec<(u64, u32)>,
    /// For each gcd, how many more items would fill its subgroup.
    lacking: HashMap<u64, u64, WordHash>,
}

impl Saturation {
    /// `None` if there are too few items to repay factoring the modulus.
    pub fn new(modulus: u64, items: usize) -> Option<Self> {
        (items >= 64 && items as u64 >= modulus.isqrt() / 4).then(|| Self {
            modulus,
            factors: factor(modulus),
            lacking: HashMap::default(),
        })
    }

    /// Takes an item that was not seen before. Returns a period, once one is certain.
    #[inline]
    pub fn observe(&mut self, item: u64) -> Option<u64> {
        let mut gcd = 1;
        for &(prime, exponent) in &self.factors {
            if prime == 2 {
                gcd <<= item.trailing_zeros().min(exponent);
                continue;
            }
            for _ in 0..exponent {
                if !item.is_multiple_of(gcd * prime) {
                    break;
                }
                gcd *= prime;
            }
        }
        let lacking = self.lacking.entry(gcd).or_insert_with(|| enough_units(self.modulus / gcd));
        *lacking -= 1;
        (*lacking == 0).then_some(gcd)
    }
}

/// More than 1 + 2√n.
fn enough_units(order: u64) -> u64 {
    2 * order.isqrt() + 4
}

fn factor(mut rest: u64) -> Vec<(u64, u32)> {
    let mut factors = Vec::new();
    for prime in std::iter::once(2).chain((3..).step_by(2)) {
        if u128::from(prime).pow(2) > rest.into() {
            break;
        }
        let mut exponent = 0;
        while rest.is_multiple_of(prime) {
            (rest, exponent) = (rest / prime, exponent + 1);
        }
        factors.extend((exponent > 0).then_some((prime, exponent)));
    }
    factors.extend((rest > 1).then_some((rest, 1)));
    factors
}
