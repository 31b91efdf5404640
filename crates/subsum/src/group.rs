//! Where sums are taken.

use std::fmt;

use crate::Value;
use crate::error::{Error, Result};
use crate::shape::Shape;

/// Where sums are taken: in the ordinary numbers, modulo m, or in a product of cyclic groups.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Group {
    moduli: Vec<u128>,
    shape: Option<Shape>,
}

impl Group {
    /// Ordinary sums of exact decimals of either sign.
    pub const fn ordinary() -> Self {
        Self { moduli: Vec::new(), shape: None }
    }

    /// Sums modulo `modulus`.
    ///
    /// # Constraints
    /// `1 <= modulus <= 2^127`. Listing all sums needs `modulus < 2^64`.
    pub fn cyclic(modulus: u128) -> Result<Self> {
        Self::product([modulus])
    }

    /// Sums of vectors, each coordinate modulo its own modulus.
    ///
    /// # Constraints
    /// At least one modulus, each from 1 to 2^127. Listing all sums needs their product to be
    /// below 2^64, or every modulus to be at most 2.
    pub fn product(moduli: impl IntoIterator<Item = u128>) -> Result<Self> {
        let moduli: Vec<u128> = moduli.into_iter().collect();
        if moduli.is_empty() {
            return Err(Error::invalid("a product group needs at least one modulus"));
        }
        if let Some(bad) = moduli.iter().find(|modulus| !(1..=1 << 127).contains(*modulus)) {
            return Err(Error::invalid(format!("a modulus must be from 1 to 2^127, not {bad}")));
        }
        Ok(Self { shape: Shape::new(&moduli), moduli })
    }

    /// One modulus for each coordinate, and none for ordinary sums.
    #[inline]
    pub fn moduli(&self) -> &[u128] {
        &self.moduli
    }

    pub(crate) fn is_ordinary(&self) -> bool {
        self.moduli.is_empty()
    }

    /// Whether this is Z_2^d, give or take axes of length 1.
    pub(crate) fn is_binary(&self) -> bool {
        !self.is_ordinary() && self.moduli.iter().all(|&modulus| modulus <= 2)
    }

    /// Arithmetic on one-word elements, if the order is below 2^64.
    pub(crate) fn shape(&self) -> Option<&Shape> {
        self.shape.as_ref()
    }

    /// The shape, or the reason why a group without one cannot be listed.
    pub(crate) fn listable_shape(&self) -> Result<&Shape> {
        self.shape().ok_or_else(|| {
            Error::unsupported(format!(
                "all sums modulo {self} cannot be listed: the limit is 2^64 - 1 elements"
            ))
        })
    }

    /// The reduced coordinates of `value` in a finite group.
    pub(crate) fn residues(&self, value: &Value) -> Result<Vec<u128>> {
        let integer = value.as_integer();
        let coordinates = match (&integer, value.as_vector()) {
            (Some(integer), _) => std::slice::from_ref(integer),
            (None, Some(coordinates)) => coordinates,
            (None, None) => {
                return Err(Error::invalid(format!(
                    "{value} is a fraction, but a modulus needs integers"
                )));
            }
        };
        if coordinates.len() != self.moduli.len() {
            let (has, needs) = (coordinates.len(), self.moduli.len());
            return Err(Error::invalid(format!(
                "{value} has {has} coordinates, but the modulus {self} has {needs}"
            )));
        }
        Ok(coordinates.iter().zip(&self.moduli).map(|(&x, &modulus)| reduce(x, modulus)).collect())
    }

    /// The one-word form of `value`.
    #[inline]
    pub(crate) fn rank(&self, value: &Value) -> Result<u64> {
        match (&*self.moduli, value.as_decimal(), &self.shape) {
            (&[modulus], Some((integer, 0)), Some(_)) => Ok(reduce(integer, modulus) as u64),
            _ => {
                Ok(self.listable_shape()?.rank(self.residues(value)?.into_iter().map(|x| x as u64)))
            }
        }
    }
}

#[inline]
fn reduce(integer: i128, modulus: u128) -> u128 {
    if (integer as u128) < modulus {
        return integer as u128;
    }
    let remainder = integer.unsigned_abs() % modulus;
    if integer < 0 && remainder != 0 { modulus - remainder } else { remainder }
}

impl fmt::Display for Group {
    /// The moduli, separated by commas, or `none` for ordinary sums.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_ordinary() {
            return f.pad("none");
        }
        f.pad(&self.moduli.iter().map(u128::to_string).collect::<Vec<_>>().join(","))
    }
}
