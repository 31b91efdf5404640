//! Arithmetic in a finite abelian group of order below 2^64.
//!
//! An element is one word, its *rank*: its coordinates read as a mixed-radix number with the last
//! axis least significant. Ranks ascend as vectors do, and in a cyclic group a rank is a residue.

use num_integer::Integer;

use crate::Value;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    axes: Vec<u64>,
    order: u64,
}

impl Shape {
    /// `None` if the order is 2^64 or more.
    pub fn new(moduli: &[u128]) -> Option<Self> {
        let axes: Vec<u64> =
            moduli.iter().map(|&modulus| modulus.try_into().ok()).collect::<Option<_>>()?;
        let order = axes.iter().try_fold(1u64, |order, &axis| order.checked_mul(axis))?;
        Some(Self { axes, order })
    }

    pub fn cyclic(modulus: u64) -> Self {
        Self { axes: vec![modulus], order: modulus }
    }

    pub fn axes(&self) -> &[u64] {
        &self.axes
    }

    pub fn order(&self) -> u64 {
        self.order
    }

    #[inline]
    pub fn is_cyclic(&self) -> bool {
        self.axes.len() == 1
    }

    pub fn rank(&self, coordinates: impl IntoIterator<Item = u64>) -> u64 {
        self.axes.iter().zip(coordinates).fold(0, |rank, (axis, x)| rank * axis + x)
    }

    /// The element with 1 on `axis`, which must be longer than 1, and 0 elsewhere.
    pub fn unit(&self, axis: usize) -> u64 {
        self.axes[axis + 1..].iter().product()
    }

    pub fn coordinates(&self, mut rank: u64) -> Vec<u64> {
        let mut coordinates = vec![0; self.axes.len()];
        for (x, axis) in coordinates.iter_mut().zip(&self.axes).rev() {
            (rank, *x) = (rank / axis, rank % axis);
        }
        coordinates
    }

    #[inline]
    pub fn value(&self, rank: u64) -> Value {
        if self.is_cyclic() {
            rank.into()
        } else {
            Value::vector(self.coordinates(rank).into_iter().map(i128::from))
        }
    }

    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        self.by_axis(a, b, add_mod)
    }

    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        self.by_axis(a, b, sub_mod)
    }

    #[inline]
    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    #[inline]
    pub fn times(&self, a: u64, factor: u64) -> u64 {
        self.by_axis(a, 0, |x, _, axis| mul_mod(x, factor, axis))
    }

    /// The least positive multiple of `a` that is zero.
    pub fn order_of(&self, a: u64) -> u64 {
        self.coordinates(a)
            .iter()
            .zip(&self.axes)
            .fold(1, |order, (x, axis)| order.lcm(&(axis / x.gcd(axis))))
    }

    #[inline]
    fn by_axis(&self, mut a: u64, mut b: u64, combine: impl Fn(u64, u64, u64) -> u64) -> u64 {
        if self.is_cyclic() {
            return combine(a, b, self.order);
        }
        let (mut rank, mut stride) = (0, 1);
        for &axis in self.axes.iter().rev() {
            rank += stride * combine(a % axis, b % axis, axis);
            (a, b, stride) = (a / axis, b / axis, stride * axis);
        }
        rank
    }
}

/// Needs `a, b < modulus`.
#[inline]
pub(crate) fn add_mod(a: u64, b: u64, modulus: u64) -> u64 {
    if a >= modulus - b { a - (modulus - b) } else { a + b }
}

/// Needs `a, b < modulus`.
#[inline]
pub(crate) fn sub_mod(a: u64, b: u64, modulus: u64) -> u64 {
    if a >= b { a - b } else { a + (modulus - b) }
}

#[inline]
pub(crate) fn mul_mod(a: u64, b: u64, modulus: u64) -> u64 {
    match a.checked_mul(b) {
        Some(product) => product % modulus,
        None => (u128::from(a) * u128::from(b) % u128::from(modulus)) as u64,
    }
}

/// The inverse of `unit`, which must be coprime to `modulus`.
pub(crate) fn inverse_mod(unit: u64, modulus: u64) -> u64 {
    i128::from(unit).extended_gcd(&modulus.into()).x.rem_euclid(modulus.into()) as u64
}
