//! One round of testing that 1[S + w] − 1[S] = 1[N+] − 1[N−] at every step.
//!
//! Both sides are weighed with a random function f(x) = ρ_1^x_1 ⋯ ρ_(d−1)^x_(d−1) · h(x_d), where
//! the test chooses h on the last axis. The sweep replays all the steps on one line along that axis
//! at a time, and skips lines in which nothing is listed. A cyclic group is a single line.

use super::field::{Field, Powers};
use super::listing::{END, Listing};
use super::parse::MALFORMED;
use super::steps::Steps;
use super::{Checked, require};
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::Result;

/// A random function h on a line, and the sums found in that line so far.
pub(super) trait LineTest {
    /// Starts a line without sums.
    fn clear(&mut self);

    /// Σ h(y + w) over the sums y, for the shift w of this step.
    fn shifted(&self, step: usize) -> Field;

    /// Passes the entries of `listing` in the line of ranks `start..end`, and adds the new sums.
    /// Returns Σ h over the old sums and N+, less Σ h over N−.
    fn absorb(
        &mut self,
        listing: &mut Listing<'_>,
        start: u64,
        end: u64,
        meter: &mut Meter,
    ) -> Result<Field>;
}

/// What a part of the group adds to the two sides of one step's identity.
#[derive(Clone, Copy, Default)]
struct Sides {
    shifted: Field,
    listed: Field,
}

struct Sweep<'a, 's, T> {
    steps: &'a Steps<'s>,
    listings: Buffer<Listing<'s>>,
    /// The least rank that no listing has passed.
    next: u64,
    test: T,
    /// For each axis but the last.
    powers: Vec<Powers>,
    meter: Meter,
}

pub(super) fn sweep(steps: &Steps<'_>, test: impl LineTest, budget: &Budget) -> Checked<()> {
    let (axes, len) = (&steps.axes, steps.listings.len());
    let powers = axes[..axes.len() - 1].iter().map(|&axis| Powers::random(axis));
    let (powers, listings) = (powers.collect::<Result<_>>()?, steps.listings.try_clone()?);
    let mut sweep = Sweep { steps, listings, next: 0, test, powers, meter: budget.meter() };
    let mut sides = Buffer::filled(budget, (axes.len() * len) as u64, Sides::default())?;
    sweep.weigh(0, 0, axes.iter().product(), &mut sides)?;
    require(sweep.listings.iter().all(Listing::is_used_up), MALFORMED)?;
    let balanced = sides[1..len].iter().all(|sides| (sides.shifted - sides.listed).is_zero());
    require(balanced, "the steps do not list exactly the sums that the items make")
}

impl<T: LineTest> Sweep<'_, '_, T> {
    /// Weighs the ranks `start..end`, which share their coordinates before `axis`. The result is
    /// the first entry of `sides` for each step, and the rest of it is room for later axes.
    fn weigh(&mut self, axis: usize, start: u64, end: u64, sides: &mut [Sides]) -> Result<()> {
        let (sides, inner) = sides.split_at_mut(self.listings.len());
        sides.fill(Sides::default());
        if inner.is_empty() {
            return self.weigh_line(start, end, sides);
        }
        let modulus = self.steps.axes[axis];
        let stride = (end - start) / modulus;
        while self.next < end {
            let x = (self.next - start) / stride;
            self.weigh(axis + 1, start + x * stride, start + (x + 1) * stride, inner)?;
            self.meter.spend(4 * sides.len() as u64)?;
            let (powers, weight) = (&self.powers[axis], self.powers[axis].of(x));
            for ((sum, part), shift) in sides.iter_mut().zip(&*inner).zip(self.steps.shifts(axis)) {
                if !(part.shifted.is_zero() && part.listed.is_zero()) {
                    sum.shifted = sum.shifted + part.shifted * powers.of((x + shift) % modulus);
                    sum.listed = sum.listed + part.listed * weight;
                }
            }
        }
        Ok(())
    }

    fn weigh_line(&mut self, start: u64, end: u64, sides: &mut [Sides]) -> Result<()> {
        self.test.clear();
        self.next = END;
        let mut touched = false;
        for (step, (listing, sides)) in self.listings.iter_mut().zip(sides).enumerate() {
            touched |= listing.rank < end;
            if touched {
                self.meter.spend(32)?;
                sides.shifted = self.test.shifted(step);
                sides.listed = self.test.absorb(listing, start, end, &mut self.meter)?;
            }
            self.next = self.next.min(listing.rank);
        }
        Ok(())
    }
}
