//! The fingerprint test: h(y) = ρ^y for a random ρ modulo 2^127 − 1.
//!
//! Shifting by w multiplies the terms below m − w by ρ^w, and the others, which wrap, by ρ^(w − m).

use super::Certainty;
use super::field::{Field, Powers};
use super::listing::Listing;
use super::prefix::Prefixes;
use super::steps::Steps;
use super::sweep::LineTest;
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::Result;

pub(super) struct Fingerprint {
    powers: Powers,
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
        Ok(Self { powers, prefixes, total: Field::ZERO, shifts })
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
        let (mut cursor, mut removed, lowest) = (*listing, Field::ZERO, self.powers.lowest());
        while cursor.rank < end {
            let stretch = self.prefixes.stretch(cursor.rank - start);
            let stretch_end = start + self.prefixes.end_of(stretch).min(end - start);
            let mut added = Field::ZERO;
            while cursor.rank < stretch_end {
                // Entries that differ in the lowest digit alone share two multiplications.
                let base = start + ((cursor.rank - start) & !Powers::DIGIT_MASK);
                let stop = base.saturating_add(Powers::DIGIT_MASK + 1).min(stretch_end);
                let (mut all, mut new) = (Field::ZERO, Field::ZERO);
                while cursor.rank < stop {
                    let term = lowest[(cursor.rank - base) as usize];
                    (all, new) = (all + term, new + term.only_if(cursor.is_new));
                    cursor.advance();
                }
                let factor = self.powers.of_upper_digits(base - start);
                (added, removed) = (added + new * factor, removed + (all - new) * factor);
                meter.spend(64)?;
            }
            self.prefixes.add(stretch, added);
            self.total = self.total + added;
        }
        *listing = cursor;
        Ok(self.total - removed)
    }
}
