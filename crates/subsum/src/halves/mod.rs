//! Meet in the middle, for few items of any size and for few items among many.
//!
//! The subsets are cut into [cells](cell), each the product of two sides of about equal size. A
//! [join] finds the pairs of sums, one from each side, that match. As in Schroeppel and Shamir's
//! method a side is never stored: it is itself a product of two lists, and is produced one residue
//! class at a time. Classes are independent, so threads and shards share them out.
//!
//! For n items that takes O(2^(n/2)) time, and for k items among n about C(n, k/2).

mod cell;
mod finite;
mod join;
mod meeting;
mod search;
mod side;
mod space;
mod sweep;
#[cfg(test)]
mod tests;
mod tuning;

use num_bigint::BigUint;
use num_integer::Integer;

use self::finite::Finite;
pub(crate) use self::search::{Outcome, Wish};
pub(crate) use self::space::{Picks, Row, Space, bundles, size_of_picks};
use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::{Error, Limit, Result};
use crate::query::Aim;
use crate::subset::Found;
use crate::{Engine, Items, Query};

/// Finds a subset in a finite group.
pub(crate) fn find(items: &Items, query: &Query, budget: &Budget) -> Result<Option<Found>> {
    check_shard(query)?;
    let finite = Finite::new(items, items.group().residues(query.required_target()?)?);
    let rows = Buffer::collect(budget, rows_to_find(items, query))?;
    let space = Space { finite: Some(&finite), ..Space::new(&rows, 0..=0, query.sizes()) };
    let picks = match query.shard {
        Some(_) => {
            let outcome = space.find(Wish { shard: query.shard, ..Wish::ANY }, budget)?;
            Some(outcome.picks.ok_or(Limit::Shard)?)
        }
        None if query.fewest => fewest(space, budget)?,
        None => any(space, budget)?,
    };
    Ok(picks.map(found))
}

/// Rejects a shard of a search whose answer no one shard could vouch for.
pub(crate) fn check_shard(query: &Query) -> Result<()> {
    if query.shard.is_some() && (query.fewest || query.closest.is_some()) {
        return Err(Error::invalid(
            "a shard cannot prove a match closest or fewest: it sees only a part",
        ));
    }
    Ok(())
}

fn found(picks: Picks) -> Found {
    Found { picks, engine: Engine::Halves }
}

/// Among many items a few usually hold a match, so ever longer prefixes and sizes come first.
fn any(space: Space, budget: &Budget) -> Result<Option<Picks>> {
    let whole = space.cost();
    let (mut length, mut effort) = (0, 1e5);
    while effort < whole / 16.0 {
        let prefix = |length: usize| Space { rows: &space.rows[..length], ..space };
        let mut stride = space.rows.len();
        while stride > 0 {
            match length + stride <= space.rows.len() && prefix(length + stride).cost() <= effort {
                true => length += stride,
                false => stride /= 2,
            }
        }
        let small_sizes = (effort > 1e3 * space.rows.len() as f64).then_some((space, effort / 4.0));
        for (space, effort) in [(prefix(length), f64::INFINITY)].into_iter().chain(small_sizes) {
            if space.least <= space.units()
                && let Some(picks) = space.find(Wish { effort, ..Wish::ANY }, budget)?.picks
            {
                return Ok(Some(picks));
            }
        }
        effort *= 4.0;
        if effort > 1e15 {
            break;
        }
    }
    Ok(space.find(Wish::ANY, budget)?.picks)
}

/// Tries each size while that is cheap, and then asks for ever smaller matches.
fn fewest(mut space: Space, budget: &Budget) -> Result<Option<Picks>> {
    let (mut best, mut spent) = (None, 0.0);
    while space.least <= space.most.min(space.units()) {
        let one_size = Space { most: space.least, ..space };
        spent += one_size.cost();
        let probe = if spent < space.cost() / 2.0 { one_size } else { space };
        match any(probe, budget)? {
            Some(picks) => {
                let size = size_of_picks(&picks);
                if size == space.least {
                    return Ok(Some(picks));
                }
                budget.offer(found(picks.clone()));
                (best, space.most) = (Some(picks), size - 1);
            }
            None if probe.most == space.most => break,
            None => space.least += 1,
        }
    }
    Ok(best)
}

/// The rows of a finite group. Copies past an item's order only help to reach the least size.
fn rows_to_find<'a>(items: &'a Items, query: &'a Query) -> impl Iterator<Item = Row> + 'a {
    (0..items.len()).map(move |index| {
        let copies = copies(items, query, index);
        if copies <= 1 {
            return Row { value: 0, copies };
        }
        let axes = items.residues(index).into_iter().zip(items.group().moduli());
        let order = axes.fold(1u128, |order, (x, modulus)| {
            let axis_order = modulus / x.gcd(modulus);
            (order / order.gcd(&axis_order)).saturating_mul(axis_order)
        });
        Row { value: 0, copies: copies.min((order - 1).saturating_add(*query.sizes().start())) }
    })
}

fn copies(items: &Items, query: &Query, index: usize) -> u128 {
    match items.count(index) {
        1.. if query.unbounded => *query.sizes().end(),
        copies => copies.into(),
    }
}

fn rows_to_count<'a>(items: &'a Items, query: &'a Query) -> impl Iterator<Item = Row> + 'a {
    let value =
        |index: usize| if items.group().is_ordinary() { items.mantissas()[index] } else { 0 };
    (0..items.len())
        .map(move |index| Row { value: value(index), copies: copies(items, query, index) })
}

/// Counts subsets, in a finite group or with ordinary sums. Unbounded items need a largest size,
/// and their copies are not told apart.
pub(crate) fn count(items: &Items, query: &Query, budget: &Budget) -> Result<BigUint> {
    let mut rows = Buffer::collect(budget, rows_to_count(items, query))?;
    if !items.group().is_ordinary() {
        let finite = Finite::new(items, items.group().residues(query.required_target()?)?);
        let space = Space { finite: Some(&finite), ..Space::new(&rows, 0..=0, query.sizes()) };
        return space.count(!query.unbounded, budget);
    }
    items.extremes()?;
    let Aim::Within { low, high } = query.aim(items)? else {
        return Err(Engine::Halves.cannot("count the closest subsets"));
    };
    if query.unbounded && !sums_fit(&rows) {
        return Err(
            Engine::Halves.cannot("count unbounded items without a small limit on the size")
        );
    }
    sort_by_key(&mut rows, budget, |row| row.value)?;
    Space::new(&rows, low..=high, query.sizes()).count(!query.unbounded, budget)
}

/// Whether all sums of `rows` lie less than 2^127 apart.
pub(crate) fn sums_fit(rows: &[Row]) -> bool {
    let span = |row: &Row| row.value.unsigned_abs().saturating_mul(row.copies);
    rows.iter().map(span).fold(0, u128::saturating_add) < 1 << 127
}

/// About how many nanoseconds [`count`] takes, or [`find`] at worst; infinite if they cannot serve.
pub(crate) fn cost(items: &Items, query: &Query) -> f64 {
    let rows: Vec<Row> = rows_to_count(items, query).collect();
    if query.unbounded && !sums_fit(&rows) {
        return f64::INFINITY;
    }
    // Where the group is a product, the filters may see little, and every sum is then sorted.
    let slowdown = if items.group().moduli().len() > 1 { 30.0 } else { 1.0 };
    slowdown * Space::new(&rows, 0..=0, query.sizes()).listing_cost()
}
