//! The values that a sum can take, in ascending order and cut into bins.

use fastrand::Rng;
use subsum::{Group, Items, Value};

const MOST_BINS: u128 = 300;

pub(super) struct Axis {
    pub group: Group,
    /// The mantissa and places of the least ordinary sum.
    least: (i128, u16),
    /// How many leading coordinates decide a vector's place. The others are too fine to see.
    leading: usize,
    /// The number of places along the axis, and in one bin.
    pub len: u128,
    pub bin_len: u128,
}

impl Axis {
    /// The totals of `items` are within 2^127 of each other.
    pub fn of(items: &Items) -> Self {
        let (mut least, mut leading, mut len) = ((0i128, 0), 0, 1u128);
        let moduli = items.group().moduli();
        for &modulus in moduli {
            let Some(longer) = len.checked_mul(modulus).filter(|&longer| longer <= 1 << 127) else {
                break;
            };
            (len, leading) = (longer, leading + 1);
        }
        let ordinary = items.iter().filter(|_| moduli.is_empty());
        for (value, count) in ordinary {
            let (mantissa, places) = value.as_decimal().unwrap_or_default();
            let total = mantissa.saturating_mul(count.into());
            least = (least.0.saturating_add(total.min(0)), places);
            len = len.saturating_add(total.unsigned_abs());
        }
        Self { group: items.group().clone(), least, leading, len, bin_len: len.div_ceil(MOST_BINS) }
    }

    pub fn bins(&self) -> usize {
        self.len.div_ceil(self.bin_len) as usize
    }

    pub fn bin(&self, value: &Value) -> usize {
        let place = match (value.as_decimal(), value.as_vector()) {
            (Some((mantissa, places)), _) => {
                let scaled = 10i128
                    .saturating_pow((self.least.1.saturating_sub(places)).into())
                    .saturating_mul(mantissa);
                scaled.abs_diff(self.least.0)
            }
            (_, coordinates) => {
                let leading = coordinates
                    .unwrap_or_default()
                    .iter()
                    .zip(&self.group.moduli()[..self.leading]);
                leading
                    .fold(0, |place, (&coordinate, modulus)| place * modulus + coordinate as u128)
            }
        };
        (place / self.bin_len) as usize
    }

    fn places_in(&self, bin: usize) -> u128 {
        self.bin_len.min(self.len - bin as u128 * self.bin_len)
    }

    pub fn values_in(&self, bin: usize) -> f64 {
        let finer = self.group.moduli()[self.leading..].iter().map(|&modulus| modulus as f64);
        (self.places_in(bin) as f64 * finer.product::<f64>()).min(f64::MAX)
    }

    pub fn random_value(&self, bin: usize, rng: &mut Rng) -> Value {
        let place = bin as u128 * self.bin_len + rng.u128(..self.places_in(bin));
        self.value(place, |modulus| rng.u128(..modulus))
    }

    /// The value at `place`. `finer` gives each coordinate that the place leaves open.
    pub fn value(&self, mut place: u128, finer: impl FnMut(u128) -> u128) -> Value {
        let (leading, rest) = self.group.moduli().split_at(self.leading);
        if leading.is_empty() {
            return Value::decimal(self.least.0.wrapping_add_unsigned(place), self.least.1);
        }
        let mut coordinates = vec![0; leading.len()];
        for (coordinate, modulus) in coordinates.iter_mut().zip(leading).rev() {
            (*coordinate, place) = (place % modulus, place / modulus);
        }
        coordinates.extend(rest.iter().copied().map(finer));
        Value::vector(coordinates.into_iter().map(|coordinate| coordinate as i128))
    }

    /// Places for labels, at round values where the values are numbers.
    pub fn ticks(&self) -> Vec<u128> {
        if self.group.moduli().len() > 1 {
            let mut quarters: Vec<u128> =
                (0..4).map(|quarter| self.len / 4 * quarter).chain([self.len - 1]).collect();
            quarters.dedup();
            return quarters;
        }
        let step = round_step(self.len, 7);
        let first = self.least.0.unsigned_abs() % step;
        (0..)
            .map_while(|tick| step.checked_mul(tick)?.checked_add(first))
            .take_while(|&place| place < self.len)
            .collect()
    }
}

/// The least of 1, 2, 5, 10, 20, … that covers `len` in at most `steps` steps.
pub(super) fn round_step(len: u128, steps: u128) -> u128 {
    let least = len.div_ceil(steps).max(1);
    let power = 10u128.pow(least.ilog10());
    [1, 2, 5]
        .into_iter()
        .map(|digit| digit * power)
        .find(|&step| step >= least)
        .unwrap_or(power.saturating_mul(10))
}
