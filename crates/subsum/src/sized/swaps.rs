//! A quick way to a match of a given size, which proves nothing when it fails.
//!
//! Take any items of that size, and pair some of them with items left out. Swapping a pair keeps
//! the size and moves the sum by the pair's difference, so which pairs to swap is a plain subset sum.
//! This is how the Erdős–Ginzburg–Ziv theorem is proved.

use fastrand::Rng;

use super::find_plain;
use super::stock::{Picks, Stock};
use super::tuning::{BIT_STEP, SEARCH_SETUP, SPARE_SWAPS, SWAP_GROWTH};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::subset::Found;
use crate::{Engine, Group, Items, Query, halves};

/// `copies` of the row `out` are taken, and may each give way to one of the row `into`.
struct Swap {
    out: usize,
    into: usize,
    copies: u64,
}

/// About what a plain search over `steps` random items takes: they soon fill the group.
pub(super) fn plain_cost(order: u64, steps: u64) -> f64 {
    SEARCH_SETUP + steps.min(2 * u64::from(order.ilog2()) + 8) as f64 * order as f64 * BIT_STEP
}

/// Looks for `size` copies, with ever more distinct swaps, within `allowance` nanoseconds.
pub(super) fn find(stock: &Stock, size: u128, mut allowance: f64) -> Result<Option<Found>> {
    let (shape, budget) = (stock.shape, stock.budget());
    let group = Group::product(shape.axes().iter().map(|&axis| axis.into()))?;
    let (pairs, mut rng) = (size.min(stock.total() - size), budget.rng());
    let most_distinct = pairs.min(SWAP_GROWTH * (stock.rows.len() as u128 + SWAP_GROWTH));
    let mut distinct = u128::from(shape.order().ilog2()) + SPARE_SWAPS;
    let mut lot = 1;
    loop {
        let (swaps, mut picks) = draw(stock, size, distinct.min(pairs), lot, &mut rng)?;
        let _booked = budget.reserve(32 * swaps.len() as u64)?;
        let mut items = Items::new(group.clone());
        for swap in swaps.iter() {
            let difference = shape.sub(stock.rows[swap.into].rank, stock.rows[swap.out].rank);
            items.push_many(shape.value(difference), swap.copies)?;
        }
        let taken = picks.iter().copied().chain(swaps.iter().map(|s| (s.out, s.copies.into())));
        let query =
            Query::target(shape.value(shape.sub(stock.target, stock.sum(taken)))).allow_empty();
        let plain = plain_cost(shape.order(), swaps.len() as u64);
        let by_halves =
            if budget.engine() == Engine::Auto { halves::cost(&items, &query) } else { plain };
        allowance -= plain.min(by_halves);
        if allowance < 0.0 {
            return Ok(None);
        }
        let search = if by_halves < plain { halves::find } else { find_plain };
        if let Some(swapped) = search(&items, &query, budget)? {
            let mut kept =
                Buffer::collect(budget, swaps.iter().map(|swap| u128::from(swap.copies)))?;
            for (index, copies) in swapped.picks {
                kept[index] -= copies;
                picks.push((swaps[index].into, copies));
            }
            picks.extend(swaps.iter().zip(kept.iter()).map(|(swap, &kept)| (swap.out, kept)));
            return stock.found(picks, swapped.engine).map(Some);
        }
        if distinct >= pairs || lot > 1 {
            return Ok(None);
        }
        distinct *= SWAP_GROWTH;
        if distinct >= most_distinct {
            (distinct, lot) = (most_distinct, (pairs / most_distinct).min(u64::MAX.into()) as u64);
            if lot == 1 {
                distinct = pairs;
            }
        }
    }
}

/// Up to `distinct` random swaps of up to `lot` copies each, and other picks that make up `size`.
fn draw(
    stock: &Stock,
    mut size: u128,
    distinct: u128,
    lot: u64,
    rng: &mut Rng,
) -> Result<(Buffer<Swap>, Picks)> {
    let budget = stock.budget();
    let rows = stock.rows.iter().map(|row| row.copies).enumerate();
    let mut spare = Buffer::collect(budget, rows.filter(|&(_, copies)| copies > 0))?;
    let (mut swaps, mut meter) = (Buffer::new(budget), budget.meter());
    while (swaps.len() as u128) < distinct && spare.len() > 1 {
        meter.spend(64)?;
        let len = spare.len() as u64;
        let first = rng.u64(0..len);
        let [a, b] = [first, (first + rng.u64(1..len)) % len].map(|at| at as usize);
        let copies = spare[a].1.min(spare[b].1).min(lot.into());
        swaps.push(Swap { out: spare[a].0, into: spare[b].0, copies: copies as u64 })?;
        size -= copies;
        for at in [a.max(b), a.min(b)] {
            spare[at].1 -= copies;
            if spare[at].1 == 0 {
                spare.within_capacity().swap_remove(at);
            }
        }
    }
    let fill = spare.iter().map_while(|&(row, copies)| {
        let taken = copies.min(size);
        size -= taken;
        (taken > 0).then_some((row, taken))
    });
    let fill = fill.collect();
    Ok((swaps, fill))
}
