//! The fingerprint test: h(y) = ρ^y for a random ρ modulo 2^127 − 1.
//!
//! Shifting by w multiplies the terms below m − w by ρ^w, and the others, which wrap, by ρ^(w − m).

use super::Certainty;
use super::field::{Field, Powers, Total};
use super::listing::Listing;
use super::prefix::Prefixes;
use super::steps::Steps;
use super::sweep::LineTest;
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::simd::{Simd, kernel};

/// The digits of each power that the lowest digit of an exponent stands for.
type Lowest = [[u32; 4]; Powers::DIGIT_MASK as usize + 1];

pub(super) struct Fingerprint {
    powers: Powers,
    lowest: Box<Lowest>,
    prefixes: Prefixes<Field>,
    total: Field,
    shifts: Buffer<Shift>,
}

struct Shift {
    /// How many stretches do not wrap; `None` for all of them.
    unwrapped: Option<usize>,
    factor: Field,
    wrapped_factor: Field,
}

impl Fingerprint {
    /// A false step leaves a non-zero polynomial, of degree below the sum of the axes.
    pub fn certainty(axes: &[u64]) -> Certainty {
        let degree: f64 = axes.iter().map(|&axis| axis as f64).sum();
        Certainty { error_bound: degree / 2f64.powi(127), rounds: 1 }
    }

    pub fn new(steps: &Steps<'_>, budget: &Budget) -> Result<Self> {
        let last = steps.axes.len() - 1;
        let modulus = steps.axes[last];
        let powers = Powers::random(modulus)?;
        let cuts = steps.shifts(last).map(|shift| modulus - shift);
        let prefixes = Prefixes::new(cuts, modulus, budget)?;
        let wrap = powers.point.pow(modulus.into()).inverse();
        let shifts = steps.shifts(last).map(|shift| Shift {
            unwrapped: (shift > 0).then(|| prefixes.stretch(modulus - shift)),
            factor: powers.of(shift),
            wrapped_factor: powers.of(shift) * wrap,
        });
        let shifts = Buffer::collect(budget, shifts)?;
        let digits = |at| powers.lowest().get(at).map_or([0; 4], |power: &Field| power.digits());
        let lowest = Box::new(std::array::from_fn(digits));
        Ok(Self { powers, lowest, prefixes, total: Field::ZERO, shifts })
    }
}

impl LineTest for Fingerprint {
    fn clear(&mut self) {
        self.prefixes.clear();
        self.total = Field::ZERO;
    }

    fn shifted(&self, step: usize) -> Field {
        let Shift { unwrapped, factor, wrapped_factor } = self.shifts[step];
        unwrapped.map_or(self.total, |stretches| {
            let below = self.prefixes.sum(stretches);
            below * factor + (self.total - below) * wrapped_factor
        })
    }

    fn absorb(
        &mut self,
        listing: &mut Listing<'_>,
        start: u64,
        end: u64,
        meter: &mut Meter,
    ) -> Result<Field> {
        let (mut removed, simd) = (Field::ZERO, Simd::best());
        while listing.rank < end {
            let stretch = self.prefixes.stretch(listing.rank - start);
            let stretch_end = start + self.prefixes.end_of(stretch).min(end - start);
            let mut added = Field::ZERO;
            while listing.rank < stretch_end {
                // Entries that differ in the lowest digit alone share two multiplications.
                let base = start + ((listing.rank - start) & !Powers::DIGIT_MASK);
                let stop = base.saturating_add(Powers::DIGIT_MASK + 1).min(stretch_end);
                let [all, new] = add_up(simd, listing, base, stop, &self.lowest);
                let (new, factor) = (new.reduced(), self.powers.of_upper_digits(base - start));
                (added, removed) = (added + new * factor, removed + (all.reduced() - new) * factor);
                meter.spend(64)?;
            }
            self.prefixes.add(stretch, added);
            self.total = self.total + added;
        }
        Ok(self.total - removed)
    }
}

kernel! {
    /// Passes the entries from `base` to `stop`. Adds up the powers of all of them, and of N+.
    fn add_up(listing: &mut Listing<'_>, base: u64, stop: u64, powers: &Lowest) -> [Total; 2] {
        let (mut cursor, mut all, mut new) = (*listing, Total::default(), Total::default());
        while cursor.rank < stop {
            let term = powers[((cursor.rank - base) & Powers::DIGIT_MASK) as usize];
            all.add(term, u64::MAX);
            new.add(term, cursor.sign.wrapping_neg());
            cursor.advance();
        }
        *listing = cursor;
        [all, new]
    }
}
