//! Reads a list of Bellman steps, and ties it to the items.
//!
//! A block names a value and a number of its copies, which the checker splits into steps of 1, 2,
//! 4, … copies and a rest. Copies that no block takes must leave the final set as it is, so each of
//! their values becomes one more step, with nothing listed.

use super::fingerprint::Fingerprint;
use super::listing::{END, Listing};
use super::parse::{MALFORMED, Parser};
use super::periods::Periods;
use super::proofs::ATTAINABLE;
use super::sweep::sweep;
use super::windows::Windows;
use super::{Certainty, Checked, Test, require};
use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::certificate::question::Stock;
use crate::certificate::quotient::{Forbidden, Quotient};

pub(super) struct Steps<'a> {
    pub axes: Vec<u64>,
    /// The coordinates of each step's shift, one step after another.
    shifts: Buffer<u64>,
    /// The first entry is no step: it lists the sum 0, with which the set starts.
    pub listings: Buffer<Listing<'a>>,
    listed: u128,
}

impl<'a> Steps<'a> {
    pub fn read(
        parser: &mut Parser<'a>,
        quotient: &Quotient,
        stock: Stock<'_>,
        budget: &Budget,
    ) -> Checked<Self> {
        let (shifts, listings) = (Buffer::new(budget), Buffer::new(budget));
        let mut steps = Self { axes: quotient.axes.clone(), shifts, listings, listed: 0 };
        steps.push(0, 0, Listing::new(&[0b1100_0000], 1, 0))?;
        let (mut taken, mut meter) = (Buffer::new(budget), budget.meter());
        while let mut copies @ 1.. = parser.word()? {
            let value = parser.below(quotient.order.into())? as u64;
            taken.push((value, u128::from(copies)))?;
            let mut piece = 1;
            while copies > 0 {
                meter.spend(16 * quotient.axes.len() as u64)?;
                let listing = steps.read_listing(parser)?;
                steps.push(value, piece, listing)?;
                copies -= piece;
                piece = piece.saturating_mul(2).min(copies);
            }
        }
        for value in unlisted_generators(taken, quotient, stock, budget)? {
            steps.push(value, 1, Listing::new(&[], 0, 0))?;
        }
        Ok(steps)
    }

    fn read_listing(&mut self, parser: &mut Parser<'a>) -> Checked<Listing<'a>> {
        let new_sums = parser.word()?;
        if new_sums == 0 {
            return Ok(Listing::new(&[], 0, 0));
        }
        let code_order = parser.below(64)? as u32;
        let len = parser.below(parser.0.len() as u128)? as usize;
        require(new_sums <= 2 * len as u64, MALFORMED)?;
        self.listed += u128::from(new_sums);
        Ok(Listing::new(parser.bytes(len)?, 2 * new_sums, code_order))
    }

    fn push(&mut self, mut value: u64, copies: u64, listing: Listing<'a>) -> Checked<()> {
        self.shifts.extend_from_slice(&self.axes)?;
        for shift in self.shifts.iter_mut().rev().take(self.axes.len()) {
            let axis = *shift;
            *shift = (u128::from(value % axis) * u128::from(copies) % u128::from(axis)) as u64;
            value /= axis;
        }
        Ok(self.listings.push(listing)?)
    }

    /// Each step's shift along one axis.
    pub fn shifts(&self, axis: usize) -> impl Iterator<Item = u64> + Clone {
        self.shifts.iter().copied().skip(axis).step_by(self.axes.len())
    }

    /// The size of the final set, if the steps are true.
    pub fn sums(&self) -> u128 {
        self.listed + 1
    }

    /// Confirms that, if the steps are true, no non-empty subset has a forbidden sum.
    pub fn avoid(&self, forbidden: Forbidden, budget: &Budget) -> Checked<()> {
        let mut meter = budget.meter();
        for &(mut listing) in &self.listings[1..] {
            // A step reaches 0 anew unless 0 lies outside S + w, which puts it first in N−.
            require(
                !forbidden.contains(0) || (listing.rank == 0 && !listing.is_new()),
                ATTAINABLE,
            )?;
            while listing.rank != END {
                meter.spend(1)?;
                require(!(listing.is_new() & forbidden.contains(listing.rank)), ATTAINABLE)?;
                listing.advance();
            }
        }
        Ok(())
    }

    /// Confirms that the steps are true.
    pub fn confirm(&self, test: Test, budget: &Budget) -> Checked<Certainty> {
        let certainty = match test {
            Test::Fingerprint => Fingerprint::certainty(&self.axes),
            Test::Windows => Windows::certainty(&self.axes),
        };
        for round in 0..certainty.rounds {
            if certainty.rounds > 1 {
                budget.progress(round, certainty.rounds);
            }
            match test {
                Test::Fingerprint => sweep(self, Fingerprint::new(self, budget)?, budget),
                Test::Windows => sweep(self, Windows::new(self, budget)?, budget),
            }?;
        }
        Ok(certainty)
    }
}

/// Confirms that the items hold the copies that the blocks have `taken`. Returns at most 65 of the
/// values with copies to spare, which generate them all.
fn unlisted_generators(
    mut taken: Buffer<(u64, u128)>,
    quotient: &Quotient,
    stock: Stock<'_>,
    budget: &Budget,
) -> Checked<Vec<u64>> {
    sort_by_key(&mut taken, budget, |&(value, _)| value)?;
    taken.within_capacity().dedup_by(|later, earlier| {
        earlier.1 += if later.0 == earlier.0 { later.1 } else { 0 };
        later.0 == earlier.0
    });
    let mut owed: u128 = taken.iter().map(|&(_, copies)| copies).sum();
    let (mut periods, mut generators) = (Periods::new(&quotient.axes), Vec::new());
    let mut meter = budget.meter();
    for (value, mut spare) in quotient.rows(stock) {
        meter.spend(16 * quotient.moduli().len() as u64)?;
        if owed > 0
            && let Ok(at) = taken.binary_search_by_key(&value, |&(value, _)| value)
        {
            let paid = spare.min(taken[at].1);
            (taken[at].1, spare, owed) = (taken[at].1 - paid, spare - paid, owed - paid);
        }
        if spare > 0 && (periods.extend(value) || generators.is_empty()) {
            generators.push(value);
        }
        if owed == 0 && periods.is_whole() && !generators.is_empty() {
            break;
        }
    }
    require(owed == 0, "a step takes an item that the input does not hold")?;
    Ok(generators)
}
