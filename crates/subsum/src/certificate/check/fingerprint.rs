//! The fingerprint test: h(y) = ρ^y for a random ρ modulo 2^127 − 1.
//!
//! Shifting by w multiplies the terms below m − w by ρ^w, and the others, which wrap, by ρ^(w − m).

use std::ops::Range;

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
        absorb(Simd::best(), self, listing, start..end, meter)
    }
}

kernel! {
    /// Decoding is mostly shifts by varying amounts, which newer CPUs do in one instruction.
    fn absorb(
        test: &mut Fingerprint,
        listing: &mut Listing<'_>,
        line: Range<u64>,
        meter: &mut Meter,
    ) -> Result<Field> {
        let Range { start, end } = line;
        let (mut cursor, mut removed, lowest) = (*listing, Field::ZERO, test.powers.lowest());
        while cursor.rank < end {
            let stretch = test.prefixes.stretch(cursor.rank - start);
            let stretch_end = start + test.prefixes.end_of(stretch).min(end - start);
            let mut added = Field::ZERO;
            while cursor.rank < stretch_end {
                // Entries that differ in the lowest digit alone share two multiplications.
                let base = start + ((cursor.rank - start) & !Powers::DIGIT_MASK);
                let stop = base.saturating_add(Powers::DIGIT_MASK + 1).min(stretch_end);
                let mut by_sign = [Total::default(); 2];
                while cursor.rank < stop {
                    by_sign[usize::from(cursor.is_new)].add(lowest[(cursor.rank - base) as usize]);
                    cursor.advance();
                }
                let factor = test.powers.of_upper_digits(base - start);
                removed = removed + by_sign[0].reduced() * factor;
                added = added + by_sign[1].reduced() * factor;
                meter.spend(64)?;
            }
            test.prefixes.add(stretch, added);
            test.total = test.total + added;
        }
        *listing = cursor;
        Ok(test.total - removed)
    }
}
