//! Coordinates in which adding a chosen element moves every sum up by one.
//!
//! A frame numbers the quotient of the group by known periods. Each element is written as
//! c + p·u, where u is the frame's direction, c is a small representative of its coset of u, and
//! p is its position along u. Its *key* reads the coordinates of c, then p, as a mixed-radix
//! number. So each coset is a row of consecutive keys, and adding any element carries rows onto
//! rows with a rotation.
//!
//! The radices, and what each digit carries into later ones, are the Hermite normal form of the
//! relations. In Z_m that gives gcd(u, m) rows of m / gcd(u, m) keys.

use num_integer::Integer;

use crate::shape::{Shape, add_mod, mul_mod, sub_mod};

/// Axes of length 1 are dropped, so an order below 2^64 leaves at most 63, and then the position.
const MOST_DIGITS: usize = 64;

#[derive(Debug)]
pub(super) struct Frame {
    pub shape: Shape,
    /// Generators of the subgroup that is factored out.
    pub periods: Vec<u64>,
    pub direction: u64,
    /// One for each axis, then the position.
    pub digits: Vec<Digit>,
    /// The number of keys.
    pub order: u64,
}

#[derive(Debug)]
pub(super) struct Digit {
    /// This many of the digit are zero in the group itself.
    modulus: u64,
    pub radix: u64,
    pub stride: u64,
    /// What `radix` of this digit amount to: later digits, and how many of each.
    pub carry: Vec<(usize, u64)>,
}

impl Frame {
    /// A direction of 0 gives rows of one key, in the order of the group's own axes.
    pub fn new(shape: &Shape, periods: &[u64], direction: u64) -> Self {
        let moduli = [shape.axes(), &[shape.order_of(direction)]].concat();
        let unit_relation = |digit: usize| {
            (0..moduli.len()).map(|at| if at == digit { moduli[at] } else { 0 }).collect()
        };
        let mut relations: Vec<Vec<u64>> = (0..moduli.len()).map(unit_relation).collect();
        let minus_one = moduli[moduli.len() - 1] - 1;
        for (element, position) in
            periods.iter().map(|&period| (period, 0)).chain([(direction, minus_one)])
        {
            let mut relation = shape.coordinates(element);
            relation.push(position);
            insert_relation(&mut relations, relation, &moduli);
        }
        let mut order = 1;
        let mut digits = Vec::with_capacity(moduli.len());
        for (at, relation) in relations.iter().enumerate().rev() {
            let later = (at + 1..moduli.len()).filter(|&later| relation[later] != 0);
            let carry = later.map(|later| (later, moduli[later] - relation[later])).collect();
            digits.push(Digit { modulus: moduli[at], radix: relation[at], stride: order, carry });
            order *= relation[at];
        }
        digits.reverse();
        Self { shape: shape.clone(), periods: periods.to_vec(), direction, digits, order }
    }

    /// The same quotient along another direction.
    pub fn along(&self, direction: u64) -> Self {
        Self::new(&self.shape, &self.periods, direction)
    }

    /// The order of the direction in the quotient.
    pub fn row_len(&self) -> u64 {
        self.digits[self.digits.len() - 1].radix
    }

    #[inline]
    pub fn key(&self, element: u64) -> u64 {
        if let [coset, position] = &self.digits[..] {
            let (steps, rest) =
                if coset.radix == 1 { (element, 0) } else { element.div_rem(&coset.radix) };
            let along =
                coset.carry.first().map_or(0, |&(_, each)| mul_mod(steps, each, position.radix));
            return rest * coset.stride + along;
        }
        let digits = &mut [0; MOST_DIGITS][..self.digits.len()];
        self.write_digits(element, digits);
        self.key_of_digits(digits)
    }

    /// An element that has this key.
    #[inline]
    pub fn element(&self, key: u64) -> u64 {
        let (mut row, position) =
            if self.order == self.row_len() { (0, key) } else { key.div_rem(&self.row_len()) };
        let along = self.shape.times(self.direction, position);
        if self.shape.is_cyclic() {
            return self.shape.add(row, along);
        }
        let (mut corner, mut stride) = (0, 1);
        for digit in self.digits.iter().rev().skip(1) {
            corner += row % digit.radix * stride;
            (row, stride) = (row / digit.radix, stride * digit.modulus);
        }
        self.shape.add(corner, along)
    }

    pub fn write_digits(&self, mut element: u64, digits: &mut [u64]) {
        let (position, coordinates) =
            digits.split_last_mut().expect("a frame has a position digit");
        *position = 0;
        for (x, axis) in coordinates.iter_mut().zip(self.shape.axes()).rev() {
            (element, *x) = element.div_rem(axis);
        }
        self.settle_carries(digits, 0);
    }

    #[inline]
    pub fn key_of_digits(&self, digits: &[u64]) -> u64 {
        digits.iter().zip(&self.digits).map(|(x, digit)| x * digit.stride).sum()
    }

    #[inline]
    pub fn add_digits(&self, sum: &mut [u64], addend: &[u64]) {
        for ((x, &y), digit) in sum.iter_mut().zip(addend).zip(&self.digits) {
            *x = add_mod(*x, y, digit.modulus);
        }
        self.settle_carries(sum, 0);
    }

    /// Adds what one overflow of digit `at` carries into the later digits.
    pub fn carry_from(&self, at: usize, digits: &mut [u64]) {
        self.add_carries(at, 1, digits);
        self.settle_carries(digits, at + 1);
    }

    #[inline]
    fn settle_carries(&self, digits: &mut [u64], from: usize) {
        for (at, digit) in self.digits.iter().enumerate().skip(from) {
            if digits[at] >= digit.radix {
                let overflows = digits[at] / digit.radix;
                digits[at] %= digit.radix;
                self.add_carries(at, overflows, digits);
            }
        }
    }

    fn add_carries(&self, at: usize, overflows: u64, digits: &mut [u64]) {
        for &(later, each) in &self.digits[at].carry {
            let modulus = self.digits[later].modulus;
            digits[later] = add_mod(digits[later], mul_mod(overflows, each, modulus), modulus);
        }
    }
}

/// Adds `new` to the lattice that the upper-triangular `relations` span, and keeps them so.
fn insert_relation(relations: &mut [Vec<u64>], mut new: Vec<u64>, moduli: &[u64]) {
    for (at, relation) in relations.iter_mut().enumerate() {
        if new[at] == 0 {
            continue;
        }
        let bezout = i128::from(relation[at]).extended_gcd(&new[at].into());
        let gcd = bezout.gcd as u64;
        let (pivot, entry) = (relation[at] / gcd, new[at] / gcd);
        relation[at] = gcd;
        for (later, &modulus) in moduli.iter().enumerate().skip(at + 1) {
            let times = |factor: i128, x: u64| {
                mul_mod(factor.rem_euclid(modulus.into()) as u64, x, modulus)
            };
            let (old, other) = (relation[later], new[later]);
            relation[later] = add_mod(times(bezout.x, old), times(bezout.y, other), modulus);
            new[later] =
                sub_mod(mul_mod(pivot, other, modulus), mul_mod(entry, old, modulus), modulus);
        }
    }
}
