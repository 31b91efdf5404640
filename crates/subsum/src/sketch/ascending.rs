//! Puts scattered ranks in order.

use super::range_sums::set_bits;
use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;

pub(crate) type Ranks = Box<dyn Iterator<Item = u64> + Send + Sync>;

/// Sorts `len` different ranks below `order`, by a table of bits where that is smaller than a list.
pub(crate) fn ascending(
    ranks: impl Iterator<Item = Result<u64>>,
    len: u64,
    order: u64,
    budget: &Budget,
) -> Result<Ranks> {
    if len < order / 64 {
        let mut list = Buffer::with_capacity(budget, len)?;
        for rank in ranks {
            list.push(rank?)?;
        }
        sort_by_key(&mut list, budget, |&rank| rank)?;
        return Ok(Box::new((0..list.len()).map(move |at| list[at])));
    }
    let mut words = Buffer::filled(budget, order.div_ceil(64), 0u64)?;
    let mut meter = budget.meter();
    for rank in ranks {
        meter.spend(2)?;
        let rank = rank?;
        words[(rank / 64) as usize] |= 1 << (rank % 64);
    }
    Ok(Box::new((0..words.len()).flat_map(move |at| set_bits(64 * at as u64, words[at]))))
}
