//! Counts in a small group by repeated squaring, for values that repeat very often.
//!
//! Let P_k be the table for ⌊c / 2^k⌋ rows of each value that has c. Then P_k is P_(k+1) squared,
//! times 1 + x^w for each value w with bit k set in c. A table is kept as its excess over its least
//! count, which is far shorter: a constant table times any other is constant, and the counts
//! together are 2^n, which restores it.

use num_bigint::BigUint;

use super::big;
use super::grid::Grid;
use super::plan::Cost;
use super::terms::Tallies;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::shape::Shape;

pub(super) fn cost(grid: &Grid) -> Option<Cost> {
    grid.ring.as_ref().filter(|_| !grid.is_sized())?;
    let width = grid.width as f64;
    let level = |bit: u32| {
        let bits = grid.weights.iter().map(|weight| (weight.rows >> bit) as f64).sum::<f64>();
        let products = width * width * big::product_cost(bits / 2.0);
        products + width * grid.weights.len() as f64 * big::sum_cost(bits)
    };
    let bytes = 3.0 * width * big::cell_bytes(0.0) + big::answer_bytes(grid.bits);
    Some(Cost { nanoseconds: (0..levels(grid)).map(level).sum(), bytes })
}

fn levels(grid: &Grid) -> u32 {
    grid.weights.iter().map(|weight| weight.rows.ilog2() + 1).max().unwrap_or(0)
}

pub(super) fn tally(grid: &Grid) -> Result<Tallies> {
    let (shape, budget) = (grid.ring.as_ref().expect("priced for rings"), grid.problem.budget());
    let mut digits = budget.empty_reservation();
    let mut table = Buffer::filled(budget, shape.order(), BigUint::ZERO)?;
    table[0] = 1u8.into();
    let mut meter = budget.meter();
    for bit in (0..levels(grid)).rev() {
        let longest = table.iter().map(BigUint::bits).max().unwrap_or(0) as f64;
        let bits = 2.0 * longest + grid.weights.len() as f64;
        digits.resize((2.0 * table.len() as f64 * big::cell_bytes(bits)) as u64)?;
        table = squared(&table, shape, budget)?;
        for weight in grid.weights.iter().filter(|weight| weight.rows >> bit & 1 == 1) {
            let mut next = Buffer::with_capacity(budget, shape.order())?;
            for (rank, ways) in (0..).zip(table.iter()) {
                meter.spend(8 + ways.bits() / 256)?;
                next.push(ways + &table[shape.sub(rank, weight.columns as u64) as usize])?;
            }
            table = next;
        }
        let least = table.iter().min().cloned().unwrap_or_default();
        table.iter_mut().for_each(|ways| *ways -= &least);
        budget.progress(1, 1 << bit.min(63));
        budget.tally("squarings", 1);
    }
    let all = big::doubled(1u8.into(), grid.input_rows(), budget)?;
    let level = (all - table.iter().sum::<BigUint>()) / shape.order();
    let step = grid.key(0, 1);
    let tallies = grid.wanted_columns(0).map(move |column| {
        let _still_booked = &digits;
        (column as i128 * step, &level + &table[column])
    });
    Ok(Box::new(tallies.filter(|tally| tally.1 != BigUint::ZERO)))
}

fn squared(table: &[BigUint], shape: &Shape, budget: &Budget) -> Result<Buffer<BigUint>> {
    let mut square = Buffer::filled(budget, shape.order(), BigUint::ZERO)?;
    let mut meter = budget.meter();
    for (x, a) in (0..).zip(table).filter(|(_, a)| **a != BigUint::ZERO) {
        let (twice, work) = (a << 1u8, big::product_cost(a.bits() as f64) as u64);
        for (y, b) in (0..=x).zip(table) {
            meter.spend(work)?;
            square[shape.add(x, y) as usize] +=
                big::product(if x == y { a } else { &twice }, b, budget)?;
        }
    }
    Ok(square)
}
