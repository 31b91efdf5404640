//! Rows that may be taken any number of times.
//!
//! Where the values have one sign, or the size has a limit, only so many copies can matter, and the
//! rows are solved as bounded ones. Otherwise every multiple of the common divisor is a sum.

use num_bigint::BigInt;
use num_integer::Integer;

use super::instance::common_divisor;
use super::pair::least_multiplier;
use super::problem::{Goal, by_magnitude};
use super::residues::Residues;
use super::solver::Solver;
use super::tuning::SMALL_SIZES_EFFORT;
use crate::Engine;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::halves::{Picks, Row, sums_fit};
use crate::subset::Found;

fn too_large() -> Error {
    Error::invalid(
        "the items are too large: as often as they may be needed, their total passes 2^127",
    )
}

/// The least and the greatest value, with 0 among them.
fn ends(rows: &[Row]) -> (i128, i128) {
    (rows.first().map_or(0, |row| row.value.min(0)), rows.last().map_or(0, |row| row.value.max(0)))
}

/// A size below which the sum cannot reach the goal.
pub(super) fn least_size(rows: &[Row], goal: Goal) -> u128 {
    let steps =
        |distance: i128, value: i128| distance.unsigned_abs().div_ceil(value.unsigned_abs().max(1));
    let (bottom, top) = ends(rows);
    goal.least.max(steps(goal.low.max(0), top)).max(steps(goal.high.min(0), bottom))
}

/// The rows with enough copies for a best match; for every match if the goal has one size.
pub(super) fn bounded(rows: &[Row], goal: Goal, budget: &Budget) -> Result<Buffer<Row>> {
    let (bottom, top) = ends(rows);
    let (towards, beyond) = match bottom {
        0 => (if goal.highest { goal.high } else { goal.low }.max(0), goal.high.max(0)),
        _ => (goal.high.min(0), goal.low.min(0)),
    };
    let copies = |size: u128| match size {
        0 => goal.least,
        _ if bottom < 0 && top > 0 => goal.most,
        _ => towards
            .unsigned_abs()
            .div_ceil(size)
            .max(goal.least)
            .min(goal.most)
            .min(beyond.unsigned_abs() / size),
    };
    let rows = Buffer::collect(
        budget,
        rows.iter().map(|row| Row { copies: copies(row.value.unsigned_abs()), ..*row }),
    )?;
    if sums_fit(&rows) { Ok(rows) } else { Err(too_large()) }
}

pub(super) fn solve(rows: &[Row], goal: Goal, solver: Solver) -> Result<Option<Found>> {
    let ((bottom, top), budget) = (ends(rows), solver.budget);
    if bottom == 0 || top == 0 || goal.most < u128::MAX {
        return solver.solve(&bounded(rows, goal, budget)?, goal);
    }
    let divisor =
        rows.iter().fold(0, |divisor, row| common_divisor(divisor, row.value.unsigned_abs()));
    let Goal { low, high, .. } = Residues::new(divisor as i128).narrow(goal, 0);
    if low > high {
        return Ok(None);
    }
    let target = if goal.highest { high } else { 0.clamp(low, high) };
    // Algebra always has an answer, but one of many copies. A short search may find a plainer one.
    let exact = Goal { highest: false, ..goal.with_sums(target, target) };
    let modest = exact.with_sizes(goal.least, least_size(rows, exact).saturating_add(32));
    let brief = Solver { engine: Engine::Auto, effort: SMALL_SIZES_EFFORT, shard: None, ..solver };
    if let Ok(rows) = bounded(rows, modest, budget)
        && let Some(found) = brief.solve(&rows, modest)?
    {
        return Ok(Some(found));
    }
    let picks = combination(rows, target, goal.least).ok_or_else(too_large)?;
    Ok(Some(Found { picks, engine: Engine::Auto }))
}

/// At least `least` copies of rows of both signs that add up to a multiple of their divisor.
fn combination(rows: &[Row], target: i128, least: u128) -> Option<Picks> {
    let (down, up) =
        (rows.partition_point(|row| row.value < 0) - 1, rows.partition_point(|row| row.value <= 0));
    let (fall, rise) = (rows[down].value.unsigned_abs(), rows[up].value.unsigned_abs());
    // Each row of the chain makes the common divisor finer, and settles the sum modulo the last.
    let (mut chain, mut divisor) = (Vec::new(), fall);
    for row in by_magnitude(rows) {
        let finer = common_divisor(divisor, rows[row].value.unsigned_abs());
        if finer < divisor {
            chain.push((row, std::mem::replace(&mut divisor, finer)));
        }
    }
    let (mut missing, mut picks) = (BigInt::from(target), Vec::new());
    for &(row, modulus) in chain.iter().rev() {
        let (copies, _) = least_multiplier(&rows[row].value.into(), &missing, &modulus.into())?;
        missing -= &copies * rows[row].value;
        picks.push((row, copies));
    }
    // A round of these many rises and falls adds up to nothing.
    let (rises, falls) =
        (BigInt::from(fall / fall.gcd(&rise)), BigInt::from(rise / fall.gcd(&rise)));
    let first_falls = -missing / fall;
    let size = picks.iter().map(|pick| &pick.1).sum::<BigInt>() + &first_falls;
    let rounds = (-&first_falls)
        .div_ceil(&falls)
        .max((least - size).div_ceil(&(&rises + &falls)))
        .max(BigInt::ZERO);
    picks.extend([(up, &rounds * rises), (down, first_falls + rounds * falls)]);
    picks
        .into_iter()
        .map(|(row, copies)| {
            Some((row, u128::try_from(copies).ok().filter(|&copies| copies < 1 << 127)?))
        })
        .collect()
}
