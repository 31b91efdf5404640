//! Ordinary sums by the paper's reduction: modulo one more than the total, no two sums collide.
//!
//! With negative items the total is the greatest sum less the least. Online it is not known, so the
//! set moves to a larger modulus each time that the total outgrows the last one.

use num_bigint::BigUint;
use num_integer::Integer;

use super::ascending::ascending;
use super::history::assign_rows;
use super::main_loop::Solver;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::items::{Extremes, ordinary_number};
use crate::shape::{Shape, sub_mod};
use crate::sum_set::{GrowingSet, Span, Spans, SumSet};
use crate::{Engine, Items, Value};

/// The modulus for sums that are at most `total` apart.
fn modulus_for(total: u128) -> Result<u64> {
    u64::try_from(total.saturating_add(1)).map_err(|_| {
        Engine::Sketch.cannot("serve items whose total, as a whole number, passes 2^64")
    })
}

fn residue(number: i128, modulus: u64) -> u64 {
    number.rem_euclid(modulus.into()) as u64
}

pub(super) struct Ordinary {
    solver: Solver,
    /// The solver counts in this many units of the last of `scale` decimal places.
    unit: i128,
    scale: u16,
    /// In the solver's units.
    extremes: Extremes,
}

impl Ordinary {
    pub fn new(budget: &Budget) -> Result<Self> {
        let solver = Solver::new(&Shape::cyclic(1), budget)?;
        Ok(Self { solver, unit: 1, scale: 0, extremes: Extremes::default() })
    }

    pub fn of(items: &Items, budget: &Budget) -> Result<Self> {
        let (least, greatest) = items.extremes()?;
        let rows = items.mantissas().iter().enumerate().map(|(at, &x)| (x, items.count(at)));
        let rows = rows.filter(|&(_, count)| count > 0);
        let (mut factor, mut meter) = (0u128, budget.meter());
        for (mantissa, _) in rows.clone() {
            meter.spend(64)?;
            factor = factor.gcd(&mantissa.unsigned_abs());
            if factor == 1 {
                break;
            }
        }
        let unit = i128::try_from(factor.max(1)).unwrap_or(1 << 126);
        let extremes = Extremes { least: least / unit, greatest: greatest / unit };
        let modulus = modulus_for(extremes.greatest.abs_diff(extremes.least))?;
        let mut solver = Solver::new(&Shape::cyclic(modulus), budget)?;
        solver.add_all(rows.map(|(x, count)| (residue(x / unit, modulus), count.into())))?;
        Ok(Self { solver, unit, scale: items.scale(), extremes })
    }

    /// Maps a residue to its distance from the least sum.
    fn offsets(&self) -> impl Fn(u64) -> u64 + use<> {
        let modulus = self.solver.shape.order();
        let least = residue(self.extremes.least, modulus);
        move |sum| sub_mod(sum, least, modulus)
    }

    fn list(&self, sums: impl Iterator<Item = Result<u64>>, len: u64) -> Result<Spans> {
        let Self { unit, scale, extremes, .. } = *self;
        let offset = self.offsets();
        let offsets = sums.map(|sum| sum.map(&offset));
        let offsets = ascending(offsets, len, self.solver.shape.order(), self.solver.budget())?;
        Ok(Box::new(offsets.map(move |offset| {
            let first = Value::decimal((extremes.least + i128::from(offset)) * unit, scale);
            Span { first, len: 1 }
        })))
    }

    /// Moves the sums, multiplied by `factor`, to another modulus.
    fn rebuild(&mut self, modulus: u64, factor: i128) -> Result<()> {
        let (rng, offset, least) = (self.solver.fork_rng(), self.offsets(), self.extremes.least);
        let moved = |sum| residue((least + i128::from(offset(sum))) * factor, modulus);
        let (old, shape) = (&self.solver, Shape::cyclic(modulus));
        let sums = old.sums().map(|sum| sum.map(moved));
        self.solver = Solver::holding(&shape, sums, old.len, rng, old.budget())?;
        Ok(())
    }
}

impl SumSet for Ordinary {
    fn count(&self) -> BigUint {
        self.solver.len.into()
    }

    fn contains(&self, value: &Value) -> bool {
        let Extremes { least, greatest } = self.extremes;
        value.at_scale(self.scale).is_some_and(|mantissa| {
            let (sum, rest) = mantissa.div_rem(&self.unit);
            rest == 0
                && (least..=greatest).contains(&sum)
                && self.solver.contains(residue(sum, self.solver.shape.order()))
        })
    }

    fn spans(&self) -> Result<Spans> {
        self.list(self.solver.sums(), self.solver.len)
    }
}

impl GrowingSet for Ordinary {
    fn push(&mut self, value: &Value, count: u64) -> Result<bool> {
        let scale = self.scale.max(ordinary_number(value)?.1);
        let rescaled = |number: &Value| {
            number.at_scale(scale).ok_or_else(|| {
                Error::invalid(format!("with {value}, the total passes 2^127 as a whole number"))
            })
        };
        let old = |mantissa| rescaled(&Value::decimal(mantissa, self.scale));
        let (mantissa, factor) = (rescaled(value)?, old((self.solver.len > 1).into())?);
        let (least, greatest) = (old(self.extremes.least)?, old(self.extremes.greatest)?);
        let extremes = Extremes { least, greatest }.with(mantissa, count)?;
        let needed = modulus_for(extremes.greatest.abs_diff(extremes.least))?;
        if needed > self.solver.shape.order() || factor > 1 {
            self.rebuild(needed.saturating_mul(2), factor)?;
        }
        (self.scale, self.extremes) = (scale, extremes);
        self.solver.restart_history();
        self.solver.add(residue(mantissa, self.solver.shape.order()), count.into())
    }

    fn new_spans(&self) -> Result<Spans> {
        self.list(self.solver.history.sums(), self.solver.history.len())
    }
}

/// The sums of some positive weights, with a subset for each.
pub(crate) struct Reach {
    solver: Solver,
    weights: Buffer<(u64, u64)>,
}

/// `weights` are positive values, each with its copies.
pub(crate) fn reach(weights: &[(u64, u64)], budget: &Budget) -> Result<Reach> {
    let extents = weights.iter().map(|&(value, copies)| u128::from(value) * u128::from(copies));
    let modulus = modulus_for(extents.fold(0, u128::saturating_add))?;
    let mut solver = Solver::new(&Shape::cyclic(modulus), budget)?;
    solver.restart_history();
    solver.add_all(rows(weights))?;
    Ok(Reach { solver, weights: Buffer::collect(budget, weights.iter().copied())? })
}

fn rows(weights: &[(u64, u64)]) -> impl Iterator<Item = (u64, u128)> {
    weights.iter().map(|&(value, copies)| (value, copies.into()))
}

impl Reach {
    pub fn contains(&self, sum: u64) -> bool {
        sum < self.solver.shape.order() && self.solver.contains(sum)
    }

    /// Indices into the weights, each with the copies taken.
    pub fn picks(&self, sum: u64) -> Result<Option<Vec<(usize, u128)>>> {
        if !self.contains(sum) {
            return Ok(None);
        }
        let taken = self.solver.history.subset(sum, &self.solver.shape)?;
        assign_rows(taken, rows(&self.weights), self.solver.budget()).map(Some)
    }
}
