//! Searches in a finite group that track sizes or list matches.
//!
//! No one method suits all sizes, so [`search`] prices them all. Cheap ways to a "yes" come first,
//! and only a complete method says "none".

mod distances;
mod layers;
mod lifted;
mod list;
mod partition;
mod search;
mod stock;
mod subgroup;
mod swaps;
mod tuning;
mod unwrap;

pub(crate) use self::list::find_all;
use self::search::Search;
pub(crate) use self::subgroup::generates;
use self::tuning::{LONGEST_LAP, MOST_LAPS, QUICK, SLOW};
pub(crate) use self::unwrap::unwrapped;
use crate::budget::Budget;
use crate::elimination::Solutions;
use crate::error::Result;
use crate::subset::Found;
use crate::sums::Family;
use crate::{Engine, Items, Query, halves, modular, sketch};

pub(crate) fn find(items: &Items, query: &Query, budget: &Budget) -> Result<Option<Found>> {
    let (group, engine) = (items.group(), budget.engine());
    if query.shard.is_some() && !matches!(engine, Engine::Auto | Engine::Halves) {
        return Err(engine.cannot("search one shard"));
    }
    if query.shard.is_some() || engine == Engine::Halves {
        return halves::find(items, query, budget);
    }
    if let Family::Binary = Family::of(group, engine)? {
        let Some(solutions) = Solutions::new(items, query.required_target()?, budget)? else {
            return Ok(None);
        };
        if engine == Engine::Elimination {
            return solutions.find(query);
        }
        let smaller = solutions.in_own_span(query)?;
        let (items, query) =
            smaller.as_ref().map_or((items, query), |(items, query)| (items, query));
        return Search::new(items, query, Some(&solutions), budget)?.run();
    }
    if engine != Engine::Auto {
        group.listable_shape()?;
    } else if query.unbounded && !query.is_sized() {
        return subgroup::find(items, query, budget);
    }
    let search = Search::new(items, query, None, budget)?;
    if engine == Engine::Auto && search.cost() > QUICK {
        let has_table = group.shape().is_some_and(|shape| shape.order() <= LONGEST_LAP);
        let laps = if has_table && search.cost() > SLOW { MOST_LAPS } else { 1 };
        if let Some(line) = unwrapped(items, query, laps, budget)? {
            return line.find(budget);
        }
    }
    search.run()
}

/// A match of any size, by the engine that lists sums.
fn find_plain(items: &Items, query: &Query, budget: &Budget) -> Result<Option<Found>> {
    match budget.engine() {
        Engine::Sketch => sketch::find(items, query, budget),
        _ => modular::find(items, query, budget),
    }
}

fn size_of_match(found: &Found) -> u128 {
    found.picks.iter().fold(0, |size, pick| size.saturating_add(pick.1))
}
