//! The ways to make change for a huge target from a few small coins, by halving the target.
//!
//! The count is the coefficient of x^t in P(x) / Π (1 − x^w). Multiplying above and below by 1 + x^w
//! for each odd w leaves a denominator in x², so only the terms of P with the parity of t matter,
//! and every exponent can be halved. P stays shorter than twice the coins' total.

use std::mem::take;

use num_bigint::BigUint;

use super::big;
use super::grid::Grid;
use super::plan::Cost;
use super::terms::{Tallies, Terms};
use crate::buffer::Buffer;
use crate::error::Result;

pub(super) fn cost(grid: &Grid) -> Option<Cost> {
    if !grid.problem.unbounded || grid.is_sized() || grid.problem.each {
        return None;
    }
    let (len, coins) = (longest_numerator(grid), grid.input_rows() as f64 + 1.0);
    let additions = (libm::log2(grid.width as f64) + 1.0) * coins * len;
    let bytes = len * big::cell_bytes(grid.bits) + 8.0 * coins;
    Some(Cost { nanoseconds: additions * big::sum_cost(grid.bits), bytes })
}

fn longest_numerator(grid: &Grid) -> f64 {
    2.0 * grid.weights.iter().map(|coin| coin.columns as f64 * coin.rows as f64).sum::<f64>() + 3.0
}

pub(super) fn tally(grid: &Grid) -> Result<Tallies> {
    let budget = grid.problem.budget();
    let _digits = budget.reserve((longest_numerator(grid) * grid.bits / 8.0) as u64)?;
    let (first, last) = grid.window(0);
    let ways = match first == last {
        true => coefficient(grid, last, false)?,
        false => coefficient(grid, last, true)? - coefficient(grid, first - 1, true)?,
    };
    let mut total = Terms::new(budget);
    total.add(0, ways)?;
    total.into_tallies()
}

/// The ways to make `target`, or with `or_less` any sum up to it: a coin of 1 makes up the rest.
fn coefficient(grid: &Grid, mut target: i128, or_less: bool) -> Result<BigUint> {
    let budget = grid.problem.budget();
    let coins = grid.weights.iter().flat_map(|coin| (0..coin.rows).map(|_| coin.columns as usize));
    let mut coins = Buffer::collect(budget, coins.chain(or_less.then_some(1)))?;
    let mut numerator = Buffer::filled(budget, 1, BigUint::from(u8::from(target >= 0)))?;
    let mut meter = budget.meter();
    while target > 0 {
        for coin in coins.iter_mut() {
            if coin.is_multiple_of(2) {
                *coin /= 2;
                continue;
            }
            numerator.resize(numerator.len() + *coin, BigUint::ZERO)?;
            for index in (*coin..numerator.len()).rev() {
                let (lower, upper) = numerator.split_at_mut(index);
                upper[0] += &lower[index - *coin];
                meter.spend(4 + upper[0].bits() / 256)?;
            }
        }
        let kept = numerator.iter_mut().skip((target % 2) as usize).step_by(2).map(take);
        (numerator, target) = (Buffer::collect(budget, kept)?, target / 2);
        budget.tally("halvings", 1);
    }
    Ok(numerator.first_mut().map(take).unwrap_or_default())
}
