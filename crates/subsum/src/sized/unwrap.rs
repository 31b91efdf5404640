//! Where sums wrap around a cyclic group only a few times, each lap is an ordinary problem.

use super::size_of_match;
use crate::budget::{Budget, Reservation};
use crate::error::Result;
use crate::items::Extremes;
use crate::subset::Found;
use crate::{Group, Items, Query, ordinary};

/// The same question about ordinary sums, with the items in the same order.
pub(crate) struct Unwrapped {
    pub items: Items,
    /// One for each lap. Every match answers exactly one.
    pub queries: Vec<Query>,
    _booked: Reservation,
}

/// Takes each residue as the nearest integer to 0. `None` if their sums span over `laps` laps.
pub(crate) fn unwrapped(
    items: &Items,
    query: &Query,
    laps: u128,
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
        wider.filter(|wider| wider.greatest.abs_diff(wider.least) < modulus.saturating_mul(laps))
    });
    let Some(Extremes { least, greatest }) = extremes else { return Ok(None) };
    let target = items.group().residues(query.required_target()?)?[0];
    let first = (target + least.unsigned_abs()) % modulus;
    let above_least = std::iter::successors(Some(first), |offset| offset.checked_add(modulus));
    let lap = |offset| Query {
        target: Some(least.wrapping_add_unsigned(offset).into()),
        ..query.clone()
    };
    let queries =
        above_least.take_while(|&offset| offset <= greatest.abs_diff(least)).map(lap).collect();
    let _booked = budget.reserve(2 * items.memory())?;
    let mut line = Items::new(Group::ordinary());
    line.reserve(items.len());
    for index in 0..items.len() {
        line.push_many(nearest(index), items.count(index))?;
    }
    Ok(Some(Unwrapped { items: line, queries, _booked }))
}

impl Unwrapped {
    pub(super) fn find(self, budget: &Budget) -> Result<Option<Found>> {
        let mut best: Option<Found> = None;
        for mut query in self.queries {
            if let Some(best) = &best {
                let (least, to_beat) = (*query.sizes().start(), size_of_match(best));
                if !query.fewest || to_beat == least {
                    break;
                }
                budget.offer(best.clone());
                query.size = Some(least..=to_beat - 1);
            }
            best = ordinary::find(&self.items, &query, budget)?.or(best);
        }
        Ok(best)
    }
}
