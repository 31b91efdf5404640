//! Fills a table of sums in a finite group.

use std::sync::{Mutex, PoisonError};

use num_bigint::BigInt;

use super::{LiveRows, Step, in_batches, steps};
use crate::buffer::Buffer;
use crate::counting::grid::Grid;
use crate::counting::planes::{Planes, add_to, write_sum};
use crate::counting::translation::Translation;
use crate::error::Result;
use crate::shape::Shape;
use crate::simd::Simd;

pub(super) fn fill_by_size(grid: &Grid, shape: &Shape, planes: &mut Planes) -> Result<()> {
    let (width, simd, mut live) = (grid.width as usize, Simd::best(), LiveRows::new(grid));
    in_batches(grid, steps(grid), |batch| {
        let plan = |step: &Step| {
            let rows: Vec<usize> = live.after(step.copies).collect();
            (
                Translation::new(shape, shape.times(step.columns, step.copies as u64)),
                step.copies,
                rows,
            )
        };
        let moves: Vec<_> = batch.iter().map(plan).collect();
        let written = || moves.iter().flat_map(|(_, _, rows)| rows.iter().copied());
        planes.for_each(written().count() * width, |plane, meter| {
            for (translation, rise, rows) in &moves {
                for row in rows {
                    let (lower, upper) = plane.split_at_mut(row * width);
                    translation.for_each(
                        &lower[(row - rise) * width..][..width],
                        |start, piece| {
                            add_to(simd, &mut upper[start..], piece);
                            meter.spend(4 + piece.len() as u64 / 4)
                        },
                    )?;
                }
            }
            Ok(())
        })?;
        let rows = written().min().zip(written().max());
        rows.map_or(Ok(()), |(lowest, highest)| planes.carry(lowest * width..(highest + 1) * width))
    })
}

/// Leaves in `planes` how far each count is from a common level, and returns that level.
///
/// Counts in a group even out fast, so their differences are far shorter than they are. A constant
/// table stays constant under a step, so it can be dropped at any time, and all the counts together
/// are 2^n, which restores it.
pub(super) fn fill_levelled(grid: &Grid, shape: &Shape, planes: &mut Planes) -> Result<BigInt> {
    let (width, budget, simd) = (grid.width as usize, grid.problem.budget(), Simd::best());
    let spares = Mutex::new(Vec::new());
    let spares = || spares.lock().unwrap_or_else(PoisonError::into_inner);
    in_batches(grid, mixed_steps(grid)?, |batch| {
        let moves: Vec<_> = batch
            .iter()
            .map(|step| (Translation::new(shape, step.columns), shape.neg(step.columns)))
            .collect();
        planes.for_each(batch.len() * width, |plane, meter| {
            let spare = spares().pop();
            let mut spare = spare.map_or_else(|| Buffer::filled(budget, width as u64, 0), Ok)?;
            for (index, (translation, source_of_zero)) in moves.iter().enumerate() {
                let is_last = index + 1 == moves.len();
                let level = if is_last { plane[0] + plane[*source_of_zero as usize] } else { 0 };
                translation.for_each(plane, |start, piece| {
                    write_sum(simd, &mut spare[start..], &plane[start..], piece, level);
                    meter.spend(4 + piece.len() as u64 / 4)
                })?;
                std::mem::swap(plane, &mut spare);
            }
            spares().push(spare);
            Ok(())
        })?;
        planes.carry(0..width)?;
        planes.trim();
        Ok(())
    })?;
    Ok(((BigInt::from(1) << grid.input_rows()) - planes.total(0..width)) / width)
}

/// The steps in rounds of one for each value, shuffled: similar items in a row would not even out.
fn mixed_steps(grid: &Grid) -> Result<impl Iterator<Item = Step>> {
    let (mut weights, mut rng) = (grid.weights.try_clone()?, grid.problem.budget().rng());
    let mut left_in_round = 0;
    Ok(std::iter::from_fn(move || {
        if left_in_round == 0 {
            left_in_round = weights.len();
        }
        left_in_round = left_in_round.checked_sub(1)?;
        weights.swap(rng.u64(0..=left_in_round as u64) as usize, left_in_round);
        let weight = &mut weights[left_in_round];
        let step = Step { columns: weight.columns as u64, copies: 1 };
        weight.rows -= 1;
        if weight.rows == 0 {
            weights.within_capacity().swap_remove(left_in_round);
        }
        Some(step)
    }))
}
