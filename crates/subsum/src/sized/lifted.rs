//! The size as one more axis of the group, so that an engine for plain sums does the work.
//!
//! Each item gains a coordinate 1, on an axis too long to wrap around to the wanted size, and items
//! that are only that 1 pad a smaller match. This takes a bit for each size and sum, or less where
//! the sums form runs, and wins for large sizes.

use num_integer::Integer;

use super::find_plain;
use super::stock::Stock;
use super::tuning::{BIT_STEP, SEARCH_SETUP};
use crate::error::Result;
use crate::subset::Found;
use crate::{Group, Items, Query, Value};

/// Coprime to the order, which keeps a cyclic group cyclic.
fn size_axis(stock: &Stock) -> u128 {
    let shortest = stock.most.max(stock.total().saturating_sub(stock.least)) + 1;
    (shortest..).find(|axis| axis.gcd(&stock.shape.order().into()) == 1).unwrap_or(shortest)
}

pub(super) fn cost(stock: &Stock) -> f64 {
    match size_axis(stock).checked_mul(stock.shape.order().into()) {
        Some(order) if order <= u64::MAX.into() => {
            SEARCH_SETUP + (stock.bundle_count() + 8) as f64 * order as f64 * BIT_STEP
        }
        _ => f64::INFINITY,
    }
}

pub(super) fn find(stock: &Stock) -> Result<Option<Found>> {
    if stock.least > stock.most {
        return Ok(None);
    }
    let axes = stock.shape.axes().iter().map(|&axis| axis.into());
    let group = Group::product(axes.chain([size_axis(stock)]))?;
    group.listable_shape()?;
    let lift = |rank: u64, size: u128| {
        let coordinates = stock.shape.coordinates(rank).into_iter().map(i128::from);
        Value::vector(coordinates.chain([size as i128]))
    };
    let _booked = stock.budget().reserve(32 * stock.rows.len() as u64)?;
    let (mut items, mut meter) = (Items::new(group), stock.budget().meter());
    for row in stock.rows.iter() {
        meter.spend(32)?;
        items.push_many(lift(row.rank, 1), row.copies.min(stock.most) as u64)?;
    }
    items.push_many(lift(0, 1), (stock.most - stock.least) as u64)?;
    let query = Query::target(lift(stock.target, stock.most)).allow_empty();
    let unpadded = |Found { mut picks, engine }| {
        picks.retain(|&(row, _)| row < stock.rows.len());
        stock.found(picks, engine)
    };
    find_plain(&items, &query, stock.budget())?.map(unpadded).transpose()
}
