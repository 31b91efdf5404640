//! Exact counts of subsets.
//!
//! A count is a coefficient of Π (1 + z·x^w) over the rows w, or of Π 1 / (1 − z·x^w) when rows are
//! unbounded; z marks the size. [`plan`] simplifies the question and picks the cheapest way to the
//! wanted coefficients. Z_2^d and infinite counts are settled here, before any table.

mod big;
mod grid;
mod halving;
mod infinite;
mod plan;
mod planes;
mod problem;
mod recurrence;
mod sparse;
mod squaring;
mod table;
mod terms;
mod translation;
mod tuning;

use num_bigint::BigUint;

use self::problem::Problem;
use self::terms::Tallies;
pub(crate) use self::translation::Translation;
use crate::budget::Budget;
use crate::elimination::{Solutions, Subspace};
use crate::error::Result;
use crate::solve::CountStream;
use crate::sum_set::SumSet;
use crate::{Engine, Items, Query, Value, halves, sized};

pub(crate) fn count(items: &Items, query: &Query, budget: &Budget) -> Result<BigUint> {
    if budget.engine() != Engine::Halves {
        check_engine(items, budget)?;
    }
    if infinite::is_zero_for_want_of_a_bound(items, query, budget)? {
        return Ok(BigUint::ZERO);
    }
    if budget.engine() == Engine::Halves {
        return match halves_serves(items, query) {
            true => halves::count(items, query, budget),
            false => Err(Engine::Halves.cannot("count unbounded items that have multiplicities")),
        };
    }
    if items.group().is_binary() && budget.engine() != Engine::Bitset {
        return count_binary(items, query, budget);
    }
    match sized::unwrapped(items, query, 1, budget)? {
        Some(line) => {
            line.queries.iter().map(|lap| count_cheapest(&line.items, lap, None, budget)).sum()
        }
        None => count_cheapest(items, query, None, budget),
    }
}

pub(crate) fn count_each(items: &Items, query: &Query, budget: &Budget) -> Result<CountStream> {
    check_engine(items, budget)?;
    let (group, scale) = (items.group(), items.scale());
    let shape = (!group.is_ordinary()).then(|| group.listable_shape().cloned()).transpose()?;
    infinite::refuse_unless_bounded(items, query)?;
    let by_rank = group.is_binary() && budget.engine() != Engine::Bitset;
    let tallies = if by_rank && !tracks_sizes(items, query) {
        each_by_rank(items, query, budget)?
    } else if budget.engine() == Engine::Elimination {
        return Err(Engine::Elimination.cannot("count the subsets of each sum by size"));
    } else {
        let problem = Problem::new(items, query, budget)?;
        plan::tally(problem, f64::INFINITY, budget)?.expect("no rival is cheaper")
    };
    let Some(shape) = shape else {
        return Ok(Box::new(tallies.map(move |(sum, ways)| (Value::decimal(sum, scale), ways))));
    };
    let mut tallies = tallies.peekable();
    Ok(Box::new((0..shape.order()).map(move |rank| {
        let ways = tallies.next_if(|tally| tally.0 == rank.into()).unwrap_or_default().1;
        (shape.value(rank), ways)
    })))
}

fn check_engine(items: &Items, budget: &Budget) -> Result<()> {
    match budget.engine() {
        Engine::Auto | Engine::Bitset => Ok(()),
        Engine::Elimination if items.group().is_binary() => Ok(()),
        engine @ Engine::Elimination => Err(engine.cannot("serve any group but Z_2^d")),
        engine @ Engine::Halves => Err(engine.cannot("count the subsets of each sum")),
        engine => Err(engine.cannot("count subsets")),
    }
}

/// Counts by tables, by `halves`, or by walking `solutions`.
fn count_cheapest(
    items: &Items,
    query: &Query,
    solutions: Option<&Solutions>,
    budget: &Budget,
) -> Result<BigUint> {
    let may_halve = budget.engine() == Engine::Auto && halves_serves(items, query);
    let by_halves = if may_halve { halves::cost(items, query) } else { f64::INFINITY };
    let by_walk = solutions.map_or(f64::INFINITY, |all| all.cost(*query.sizes().end()));
    let rival = by_halves.min(by_walk);
    if (Problem::fits_in_words(items.group()) || rival.is_infinite())
        && let Some(mut total) = plan::tally(Problem::new(items, query, budget)?, rival, budget)?
    {
        return Ok(total.next().unwrap_or_default().1);
    }
    match solutions {
        Some(solutions) if by_walk <= by_halves => Ok(solutions.count(&query.sizes())?.into()),
        _ => halves::count(items, query, budget),
    }
}

fn count_binary(items: &Items, query: &Query, budget: &Budget) -> Result<BigUint> {
    let target = query.required_target()?;
    let is_zero = items.group().residues(target)?.iter().all(|&x| x == 0);
    if !tracks_sizes(items, query) {
        let span = Subspace::of(items, budget)?;
        if !span.contains(target) {
            return Ok(BigUint::ZERO);
        }
        let ways = big::doubled(1u8.into(), rows(items) - span.rank() as u128, budget)?;
        return Ok(ways - u8::from(is_zero && !query.sizes().contains(&0)));
    }
    let Some(solutions) = Solutions::new(items, target, budget)? else {
        return Ok(BigUint::ZERO);
    };
    let walkable = !query.unbounded && !has_repeats(items);
    if budget.engine() == Engine::Elimination {
        return match walkable {
            true => Ok(solutions.count(&query.sizes())?.into()),
            false => Err(Engine::Elimination.cannot("count repeated items by size")),
        };
    }
    let walk = walkable.then_some(&solutions);
    match solutions.in_own_span(query)? {
        Some((items, query)) => count_cheapest(&items, &query, walk, budget),
        None => count_cheapest(items, query, walk, budget),
    }
}

/// Every element of the span has the same number of subsets.
fn each_by_rank(items: &Items, query: &Query, budget: &Budget) -> Result<Tallies> {
    let span = Subspace::of(items, budget)?;
    let ways = big::doubled(1u8.into(), rows(items) - span.rank() as u128, budget)?;
    let (group, allow_empty) = (items.group().clone(), query.sizes().contains(&0));
    Ok(Box::new(span.spans()?.filter_map(move |span| {
        let rank = group.rank(&span.first).ok()?;
        Some((rank.into(), &ways - u8::from(rank == 0 && !allow_empty)))
    })))
}

/// Whether sizes rule out more than the empty subset.
fn tracks_sizes(items: &Items, query: &Query) -> bool {
    query.unbounded || *query.sizes().start() > 1 || *query.sizes().end() < rows(items).max(1)
}

/// It does not tell the rows of an unbounded item apart.
fn halves_serves(items: &Items, query: &Query) -> bool {
    !query.unbounded || !has_repeats(items)
}

fn has_repeats(items: &Items) -> bool {
    (0..items.len()).any(|index| items.count(index) > 1)
}

fn rows(items: &Items) -> u128 {
    (0..items.len()).map(|index| u128::from(items.count(index))).sum()
}
