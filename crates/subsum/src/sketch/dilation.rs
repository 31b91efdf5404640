//! The paper's x ↦ a·x for a random unit a, and its like for a product group.
//!
//! Scaling each axis apart would leave Z_2^d as it is, so the axes are also mixed by random shears.
//! The image of an element is its *key*. Keys order the axes by length, with the longest last.

use fastrand::Rng;
use num_integer::Integer;

use crate::budget::Budget;
use crate::error::Result;
use crate::shape::{Shape, add_mod, inverse_mod, mul_mod, sub_mod};

/// A random automorphism.
pub(super) struct Dilation {
    elements: Shape,
    pub keys: Shape,
    /// The axis of the elements that each axis of the keys comes from.
    axis_order: Vec<usize>,
    /// A unit and its inverse for each axis of the keys.
    units: Vec<(u64, u64)>,
    shears: Vec<Shear>,
}

/// Adds `factor` times one coordinate to another.
struct Shear {
    from: usize,
    to: usize,
    factor: u64,
}

impl Dilation {
    pub fn random(elements: &Shape, rng: &mut Rng) -> Self {
        let mut axis_order: Vec<usize> = (0..elements.axes().len()).collect();
        axis_order.sort_by_key(|&axis| elements.axes()[axis]);
        let trivial = axis_order.partition_point(|&axis| elements.axes()[axis] == 1);
        axis_order.drain(..trivial.min(axis_order.len() - 1));
        let axes: Vec<u64> = axis_order.iter().map(|&axis| elements.axes()[axis]).collect();
        let moduli: Vec<u128> = axes.iter().map(|&axis| axis.into()).collect();
        let keys = Shape::new(&moduli).expect("the order is that of the elements");

        let mut random_unit = |modulus: u64| loop {
            let unit = rng.u64(..modulus);
            if unit.gcd(&modulus) == 1 {
                break (unit, inverse_mod(unit, modulus));
            }
        };
        let units = axes.iter().map(|&modulus| random_unit(modulus)).collect();
        // At doubling distances, every axis bears on every other after d log d shears.
        let distances = (0..6).map(|power| 1 << power).filter(|&distance| distance < axes.len());
        let mut shears = Vec::new();
        for distance in distances.clone().chain(distances) {
            for from in 0..axes.len() {
                let to = (from + distance) % axes.len();
                let common = axes[from].gcd(&axes[to]);
                shears.push(Shear { from, to, factor: rng.u64(..common) * (axes[to] / common) });
            }
        }
        shears.retain(|shear| shear.factor != 0);
        Self { elements: elements.clone(), keys, axis_order, units, shears }
    }

    #[inline]
    pub fn key(&self, element: u64) -> u64 {
        let axes = self.keys.axes();
        if self.keys.is_cyclic() {
            return mul_mod(element, self.units[0].0, axes[0]);
        }
        let given = self.elements.coordinates(element);
        let scaled = |at: usize| mul_mod(given[self.axis_order[at]], self.units[at].0, axes[at]);
        let mut x: Vec<u64> = (0..axes.len()).map(scaled).collect();
        for &Shear { from, to, factor } in &self.shears {
            x[to] = add_mod(x[to], mul_mod(x[from], factor, axes[to]), axes[to]);
        }
        self.keys.rank(x)
    }

    #[inline]
    pub fn element(&self, key: u64) -> u64 {
        let axes = self.keys.axes();
        if self.keys.is_cyclic() {
            return mul_mod(key, self.units[0].1, axes[0]);
        }
        let mut x = self.keys.coordinates(key);
        for &Shear { from, to, factor } in self.shears.iter().rev() {
            x[to] = sub_mod(x[to], mul_mod(x[from], factor, axes[to]), axes[to]);
        }
        let mut given = vec![0; self.elements.axes().len()];
        for (at, &axis) in self.axis_order.iter().enumerate() {
            given[axis] = mul_mod(x[at], self.units[at].1, axes[at]);
        }
        self.elements.rank(given)
    }

    /// The elements of `keys`, until a limit is reached.
    pub fn elements(
        &self,
        keys: impl Iterator<Item = u64>,
        budget: &Budget,
    ) -> impl Iterator<Item = Result<u64>> {
        let (cost, mut meter) = (self.cost(), budget.meter());
        keys.map(move |key| meter.spend(cost).map(|()| self.element(key)))
    }

    /// Units of [`Meter`](crate::budget::Meter) work in one mapping.
    pub fn cost(&self) -> u64 {
        4 * (self.elements.axes().len() + self.shears.len()) as u64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The mean share of `entries` that a random dilation leaves alone in their window.
    fn isolated_share(shape: &Shape, entries: &[u64], window_size: u64) -> f64 {
        const TRIALS: usize = 200;
        let mut rng = Rng::with_seed(3);
        let mut isolated = || {
            let dilation = Dilation::random(shape, &mut rng);
            let mut windows: Vec<u64> =
                entries.iter().map(|&entry| dilation.key(entry) / window_size).collect();
            windows.sort_unstable();
            windows.chunk_by(|a, b| a == b).filter(|same| same.len() == 1).count()
        };
        (0..TRIALS).map(|_| isolated()).sum::<usize>() as f64 / (TRIALS * entries.len()) as f64
    }

    /// The paper's lemma on valid sketches, at its window size m / (10 k log log m).
    #[test]
    fn one_dilation_isolates_half_the_entries_on_average() {
        let mut rng = Rng::with_seed(5);
        for modulus in [1_048_573, 1 << 20, 720_720, 510_510] {
            for k in [2, 30, 500] {
                let size = (modulus as f64
                    / (10.0 * k as f64 * libm::log(libm::log(modulus as f64))))
                    as u64;
                let mut scattered: Vec<u64> = (0..k).map(|_| rng.u64(..modulus)).collect();
                scattered.sort_unstable();
                scattered.dedup();
                let spaced = |gap: u64| (0..k).map(|i| i * gap).collect::<Vec<_>>();
                for entries in [scattered, spaced(1), spaced(210), spaced(modulus / k)] {
                    let share = isolated_share(&Shape::cyclic(modulus), &entries, size);
                    assert!(share >= 0.5, "m = {modulus}, k = {k}: {share}");
                }
            }
        }
        let crowded = isolated_share(&Shape::cyclic(1 << 20), &Vec::from_iter(0..500), 1 << 14);
        assert!(crowded < 0.05, "windows that are too large must fail: {crowded}");
    }

    #[test]
    fn shears_isolate_entries_that_share_their_leading_coordinates() {
        for (modulus, axes) in [(2, 20), (3, 12), (1021, 2)] {
            let shape = Shape::new(&vec![modulus; axes]).unwrap();
            let size = (modulus as u64).pow((shape.order() / 640).ilog(modulus as u64));
            let share = isolated_share(&shape, &Vec::from_iter(0..64), size);
            assert!(share >= 0.5, "Z_{modulus}^{axes}: {share}");
        }
    }

    #[test]
    fn is_an_automorphism() {
        let mut rng = Rng::with_seed(7);
        for moduli in [&[1][..], &[12], &[1, 9, 1], &[8, 2, 12], &[1 << 40, 6, 1 << 20]] {
            let shape = Shape::new(moduli).unwrap();
            for _ in 0..200 {
                let dilation = Dilation::random(&shape, &mut rng);
                let (a, b) = (rng.u64(..shape.order()), rng.u64(..shape.order()));
                assert_eq!(dilation.element(dilation.key(a)), a);
                let sum = dilation.keys.add(dilation.key(a), dilation.key(b));
                assert_eq!(dilation.key(shape.add(a, b)), sum);
            }
        }
    }
}
