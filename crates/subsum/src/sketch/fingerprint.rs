//! The fingerprint of a set of keys: Σ ρ^key, for a random ρ in the field of (2^61 − 1)² elements.
//!
//! It is linear, and a shift multiplies it by a power of ρ. Two different sets of keys below m
//! share it for fewer than m of the 2^122 choices of ρ.

use std::iter::Sum;
use std::ops::{Add, Mul, Sub};

use fastrand::Rng;

use super::range_sums::{BLOCK_BITS, BLOCK_KEYS};

const P: u64 = (1 << 61) - 1;

/// a + b·√−1 modulo P. Both parts may exceed P by a few units.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fingerprint(u64, u64);

#[inline(always)]
fn fold(number: u64) -> u64 {
    (number & P) + (number >> 61)
}

impl Fingerprint {
    const ONE: Self = Self(1, 0);

    pub fn is_zero(self) -> bool {
        [self.0, self.1].iter().all(|&part| part == 0 || part == P)
    }
}

impl Add for Fingerprint {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self(fold(self.0 + other.0), fold(self.1 + other.1))
    }
}

impl Sub for Fingerprint {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + Self(2 * P - other.0, 2 * P - other.1)
    }
}

impl Mul for Fingerprint {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let dot = |x: u64, y: u64| {
            let wide = u128::from(self.0) * u128::from(x) + u128::from(self.1) * u128::from(y);
            fold((wide as u64 & P) + (wide >> 61) as u64)
        };
        Self(dot(other.0, 2 * P - other.1), dot(other.1, other.0))
    }
}

impl Sum for Fingerprint {
    #[inline(always)]
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), Add::add)
    }
}

/// The powers of ρ.
pub(super) struct Powers {
    /// One table for each digit of an exponent, in the base [`BLOCK_KEYS`].
    digits: Vec<Vec<Fingerprint>>,
    /// For each byte of a word, the fingerprint of each set of keys that it can stand for.
    bytes: Vec<[Fingerprint; 256]>,
}

impl Powers {
    /// For exponents up to `most`.
    pub fn random(most: u64, rng: &mut Rng) -> Self {
        let (most, mut digits) = (most.max(63), Vec::new());
        let mut base = Fingerprint(rng.u64(..P), rng.u64(1..P));
        for shift in (0..=most.ilog2()).step_by(BLOCK_BITS as usize) {
            let mut power = Fingerprint::ONE;
            let mut next = |_| {
                let following = power * base;
                std::mem::replace(&mut power, following)
            };
            digits
                .push((0..=(most >> shift).min(BLOCK_KEYS - 1)).map(&mut next).collect::<Vec<_>>());
            base = power;
        }
        let mut bytes = vec![[Fingerprint::default(); 256]; 8];
        for (table, powers) in bytes.iter_mut().zip(digits[0].chunks(8)) {
            for byte in 1..256usize {
                table[byte] = table[byte & (byte - 1)] + powers[byte.trailing_zeros() as usize];
            }
        }
        Self { digits, bytes }
    }

    #[inline(always)]
    pub fn of(&self, key: u64) -> Fingerprint {
        self.in_block(key) * self.of_block(key >> BLOCK_BITS)
    }

    /// The power for the offset of `key` in its block.
    #[inline(always)]
    pub fn in_block(&self, key: u64) -> Fingerprint {
        self.digits[0][(key % BLOCK_KEYS) as usize]
    }

    /// The power for the first key of a block.
    #[inline(always)]
    pub fn of_block(&self, mut block: u64) -> Fingerprint {
        let Some((first, rest)) = self.digits[1..].split_first() else {
            return Fingerprint::ONE;
        };
        rest.iter().fold(first[(block % BLOCK_KEYS) as usize], |power, table| {
            block >>= BLOCK_BITS;
            power * table[(block % BLOCK_KEYS) as usize]
        })
    }

    /// The fingerprint of the set bits of `word`, as keys from 0.
    #[inline]
    pub fn of_bits(&self, word: u64) -> Fingerprint {
        self.bytes
            .iter()
            .zip(word.to_le_bytes())
            .map(|(table, byte)| table[usize::from(byte)])
            .sum()
    }

    /// The keys must ascend.
    pub fn of_keys(&self, mut keys: &[u64]) -> Fingerprint {
        const TWO_DIGITS: u64 = BLOCK_KEYS * BLOCK_KEYS - 1;
        let (mut sum, second) = (Fingerprint::default(), self.digits.get(1));
        while let Some(&first) = keys.first() {
            let alike;
            (alike, keys) = keys.split_at(keys.partition_point(|&key| key <= first | TWO_DIGITS));
            let mut low = Fingerprint::default();
            for &key in alike {
                let digit = ((key >> BLOCK_BITS) % BLOCK_KEYS) as usize;
                low = low + self.in_block(key) * second.map_or(Fingerprint::ONE, |it| it[digit]);
            }
            sum = sum + low * self.of_block((first & !TWO_DIGITS) >> BLOCK_BITS);
        }
        sum
    }
}
