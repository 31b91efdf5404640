//! Arithmetic modulo the prime 2^127 − 1, and randomness from the operating system.

use std::ops::{Add, Mul, Sub};

use crate::error::{Error, Result};

const PRIME: u128 = (1 << 127) - 1;

/// Held from 0 to the prime inclusive, so zero has two forms.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Field(u128);

impl Field {
    pub const ZERO: Self = Self(0);

    /// Uniform among the non-zero elements.
    pub fn random() -> Result<Self> {
        Ok(Self(random_below(PRIME - 1)? + 1))
    }

    #[inline(always)]
    pub fn is_zero(self) -> bool {
        self.0 == 0 || self.0 == PRIME
    }

    /// In base 2^32, lowest first.
    pub fn digits(self) -> [u32; 4] {
        [0, 32, 64, 96].map(|shift| (self.0 >> shift) as u32)
    }

    pub fn pow(self, exponent: u128) -> Self {
        (0..128 - exponent.leading_zeros()).rev().fold(Self(1), |power, bit| {
            if exponent >> bit & 1 == 1 { power * power * self } else { power * power }
        })
    }

    pub fn inverse(self) -> Self {
        self.pow(PRIME - 2)
    }

    /// Needs `number <= 2 * PRIME`.
    #[inline(always)]
    fn reduced(number: u128) -> Self {
        Self((number & PRIME) + (number >> 127))
    }
}

/// A sum of up to 2^32 elements, kept as four columns of 32-bit digits that one vector adds at once.
#[derive(Clone, Copy, Default)]
pub(super) struct Total([u64; 4]);

impl Total {
    /// Adds the [`digits`](Field::digits) of an element if `mask` is all ones, and nothing if it is 0.
    #[inline(always)]
    pub fn add(&mut self, digits: [u32; 4], mask: u64) {
        for (column, digit) in self.0.iter_mut().zip(digits) {
            *column += u64::from(digit) & mask;
        }
    }

    #[inline(always)]
    pub fn reduced(self) -> Field {
        let [a, b, c, d] = self.0.map(u128::from);
        let (low, high) = (a + (b << 32), c + (d << 32));
        Field::reduced((high << 64 & PRIME) + (high >> 63) + low)
    }
}

impl From<u64> for Field {
    fn from(number: u64) -> Self {
        Self(number.into())
    }
}

impl Add for Field {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self::reduced(self.0 + other.0)
    }
}

impl Sub for Field {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self::reduced(self.0 + (PRIME - other.0))
    }
}

impl Mul for Field {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let halves = |number: u128| (number >> 64, u128::from(number as u64));
        let ((a1, a0), (b1, b0)) = (halves(self.0), halves(other.0));
        let middle = a0 * b1 + a1 * b0;
        let (low, carry) = (a0 * b0).overflowing_add(middle << 64);
        let high = a1 * b1 + (middle >> 64) + u128::from(carry);
        Self::reduced((low & PRIME) + (high << 1 | low >> 127))
    }
}

/// Uniform from 0 to `bound - 1`.
pub(super) fn random_below(bound: u128) -> Result<u128> {
    loop {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes)
            .map_err(|error| Error::Io(std::io::Error::other(error.to_string())))?;
        let number = u128::from_le_bytes(bytes) >> bound.leading_zeros();
        if number < bound {
            return Ok(number);
        }
    }
}

/// The powers of a random point, by one table for each digit of the exponent.
pub(super) struct Powers {
    pub point: Field,
    tables: Vec<Vec<Field>>,
}

impl Powers {
    /// The lowest table stays in the first-level cache.
    pub const DIGIT_BITS: u32 = 10;
    pub const DIGIT_MASK: u64 = (1 << Self::DIGIT_BITS) - 1;

    /// For exponents below `bound`.
    pub fn random(bound: u64) -> Result<Self> {
        let point = Field::random()?;
        let (mut tables, mut base, mut most) = (Vec::new(), point, bound - 1);
        while tables.is_empty() || most > 0 {
            let powers = std::iter::successors(Some(Field(1)), |&power| Some(power * base));
            tables.push(powers.take(most.min(Self::DIGIT_MASK) as usize + 1).collect());
            (base, most) = (base.pow(1 << Self::DIGIT_BITS), most >> Self::DIGIT_BITS);
        }
        Ok(Self { point, tables })
    }

    /// The powers that the lowest digit stands for.
    pub fn lowest(&self) -> &[Field] {
        &self.tables[0]
    }

    #[inline(always)]
    pub fn of(&self, exponent: u64) -> Field {
        self.product_from(0, exponent)
    }

    /// The power for `exponent` with its lowest digit cleared.
    #[inline(always)]
    pub fn of_upper_digits(&self, exponent: u64) -> Field {
        self.product_from(1, exponent)
    }

    #[inline(always)]
    fn product_from(&self, first: usize, exponent: u64) -> Field {
        let digit = |place: usize| exponent >> (place as u32 * Self::DIGIT_BITS) & Self::DIGIT_MASK;
        let factors = (first..self.tables.len()).map(|at| self.tables[at][digit(at) as usize]);
        factors.reduce(Mul::mul).unwrap_or(Field(1))
    }
}

#[cfg(test)]
mod tests {
    use num_bigint::BigUint;

    use super::*;

    #[test]
    fn agrees_with_big_integers() {
        let mut rng = fastrand::Rng::with_seed(1);
        let edges = [0, 1, 2, (1 << 64) - 1, 1 << 64, 1 << 126, PRIME - 1, PRIME];
        let numbers: Vec<u128> = (0..40).map(|_| rng.u128(..PRIME)).chain(edges).collect();
        let same = |field: Field, exact: BigUint| {
            assert!(field.0 <= PRIME);
            assert_eq!(BigUint::from(field.0 % PRIME), exact % PRIME);
        };
        let mut total = Total::default();
        numbers.iter().for_each(|&number| total.add(Field(number).digits(), u64::MAX));
        same(total.reduced(), numbers.iter().map(|&number| BigUint::from(number)).sum());
        for &a in &numbers {
            for &b in &numbers {
                same(Field(a) + Field(b), BigUint::from(a) + b);
                same(Field(a) - Field(b), BigUint::from(a) + PRIME - b);
                same(Field(a) * Field(b), BigUint::from(a) * b);
            }
        }
    }
}
