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
    odd_powers: Vec<PrimePower>,
    /// For each gcd, how many more items would fill its subgroup.
    lacking: HashMap<u64, u64, WordHash>,
}

/// A power of an odd prime. Its inverse modulo 2^64 takes just its multiples to `0..=cofactors`,
/// which tests for them without a division.
struct PrimePower {
    prime: u64,
    inverse: u64,
    cofactors: u64,
}

impl Saturation {
    /// `None` if there are too few items to repay factoring the modulus.
    pub fn new(modulus: u64, items: usize) -> Option<Self> {
        (items >= 64 && items as u64 >= modulus.isqrt() / 4).then(|| Self {
            modulus,
            odd_powers: odd_prime_powers(modulus),
            lacking: HashMap::default(),
        })
    }

    /// Takes an item that was not seen before. Returns a period, once one is certain.
    #[inline]
    pub fn observe(&mut self, item: u64) -> Option<u64> {
        let mut gcd = 1 << (item | self.modulus).trailing_zeros();
        for power in &self.odd_powers {
            gcd *=
                if item.wrapping_mul(power.inverse) <= power.cofactors { power.prime } else { 1 };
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

/// Every one that divides `modulus`.
fn odd_prime_powers(modulus: u64) -> Vec<PrimePower> {
    let (mut powers, mut rest, mut prime) = (Vec::new(), modulus >> modulus.trailing_zeros(), 3u64);
    while rest > 1 {
        if prime.saturating_mul(prime) > rest {
            prime = rest;
        }
        let mut power = 1;
        while rest.is_multiple_of(prime) {
            (rest, power) = (rest / prime, power * prime);
            // Newton's method doubles the correct bits, from the three that any odd number has.
            let refine = |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(power.wrapping_mul(x)));
            let inverse = (0..5).fold(power, refine);
            powers.push(PrimePower { prime, inverse, cofactors: u64::MAX / power });
        }
        prime = prime.saturating_add(2);
    }
    powers
}
