//! A cyclic group so large that the sums never wrap around it is as good as the ordinary numbers.

use crate::budget::{Budget, Reservation};
use crate::error::Result;
use crate::items::Extremes;
use crate::{Group, Items, Query};

/// The same question about ordinary sums, with the items in the same order.
pub(crate) struct Unwrapped {
    pub items: Items,
    pub query: Query,
    _booked: Reservation,
}

/// Takes each residue as the nearest integer to 0. `None` if their sums span the modulus.
pub(crate) fn unwrapped(
    items: &Items,
    query: &Query,
    budget: &Budget,
) -> Result<Option<Unwrapped>> {
    let (&[modulus], false) = (items.group().moduli(), query.unbounded) else { return Ok(None) };
    let nearest = |index: usize| {
        let residue =
            items.ranks().get(index).map_or_else(|| items.residues(index)[0], |&x| x.into());
        (if residue > modulus / 2 { residue.wrapping_sub(modulus) } else { residue }) as i128
    };
    let extremes = (0..items.len()).try_fold(Extremes::default(), |extremes, index| {
        let wider = extremes.with(nearest(index), items.count(index)).ok();
        wider.filter(|wider| wider.greatest.abs_diff(wider.least) < modulus)
    });
    let Some(Extremes { greatest, .. }) = extremes else { return Ok(None) };
    let target = items.group().residues(query.required_target()?)?[0];
    let target = if target > greatest as u128 { target.wrapping_sub(modulus) } else { target };
    let _booked = budget.reserve(2 * items.memory())?;
    let mut line = Items::new(Group::ordinary());
    line.reserve(items.len());
    for index in 0..items.len() {
        line.push_many(nearest(index), items.count(index))?;
    }
    let query = Query { target: Some((target as i128).into()), ..query.clone() };
    Ok(Some(Unwrapped { items: line, query, _booked }))
}
