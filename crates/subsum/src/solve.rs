//! Questions about a target: validates them, routes them to a module and verifies the answers.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::subset::Found;
use crate::sums::Family;
use crate::{
    Count, Engine, Items, Options, Query, Subset, Value, counting, elimination, modular, ordinary,
    sized, sketch,
};

/// Matches in order of size, each once. It is not advanced after an error.
pub(crate) type FoundStream = Box<dyn Iterator<Item = Result<Found>> + Send + Sync>;
/// Ascending sums, each with its number of subsets.
pub(crate) type CountStream = Box<dyn Iterator<Item = (Value, BigUint)> + Send + Sync>;

/// Finds a subset that answers `query`. `None` is a proof that there is none.
///
/// # Constraints
/// Ordinary totals are at most 2^127 once scaled to whole numbers.
///
/// # Errors
/// [`Error::Limit`] leaves the answer unknown, and carries the best subset so far.
///
/// # Complexity
/// The least of O(2^(n/2)) and the engines' pseudo-polynomial bounds; near O(n) for many small items.
pub fn find(items: &Items, query: &Query, options: &Options) -> Result<Option<Subset>> {
    find_within(items, query, &Budget::new(options, items.memory()))
}

pub(crate) fn find_within(items: &Items, query: &Query, budget: &Budget) -> Result<Option<Subset>> {
    query.validate(items)?;
    let verify = |found| Subset::verified(found, items, query);
    match search(items, query, budget) {
        Err(Error::Limit { limit, .. }) => Err(Error::Limit {
            limit,
            best: budget.take_best().map(verify).transpose()?.map(Box::new),
        }),
        outcome => outcome?.map(verify).transpose(),
    }
}

fn search(items: &Items, query: &Query, budget: &Budget) -> Result<Option<Found>> {
    let (group, engine) = (items.group(), budget.engine());
    if group.is_ordinary() {
        return ordinary::find(items, query, budget);
    }
    group.residues(query.required_target()?)?;
    let too_large_to_list = group.shape().is_none() && !group.is_binary();
    if query.is_sized()
        || query.shard.is_some()
        || engine == Engine::Halves
        || (too_large_to_list && engine == Engine::Auto)
    {
        return sized::find(items, query, budget);
    }
    match Family::of(group, engine)? {
        Family::Binary => elimination::find(items, query, budget),
        Family::Sketch => sketch::find(items, query, budget),
        Family::Modular | Family::Line => modular::find(items, query, budget),
    }
}

/// Lists every match lazily, each once, fewest items first.
///
/// Copies of one item are interchangeable: a match says how many are taken. With
/// [`closest`](Query::closest) the matches are those of the best sum, and with
/// [`fewest`](Query::fewest) those of the least size.
///
/// # Constraints
/// As [`find`], without a shard. With [`unbounded`](Query::unbounded) the list may never end.
///
/// # Complexity
/// Exponential at worst, as the number of matches is.
pub fn find_all(items: &Items, query: &Query, options: &Options) -> Result<Matches> {
    query.validate(items)?;
    query.required_target()?;
    if query.shard.is_some() {
        return Err(Error::invalid("shards split the search for one match; they cannot list all"));
    }
    let (items, budget) = (Arc::new(items.clone()), Budget::new(options, 2 * items.memory()));
    let list = if items.group().is_ordinary() { ordinary::find_all } else { sized::find_all };
    Ok(Matches { stream: Some(list(&items, query, &budget)?), items, query: query.clone(), budget })
}

/// The matches of [`find_all`]. It borrows nothing, and ends after its first error.
pub struct Matches {
    stream: Option<FoundStream>,
    items: Arc<Items>,
    query: Query,
    budget: Budget,
}

impl Iterator for Matches {
    type Item = Result<Subset>;

    fn next(&mut self) -> Option<Self::Item> {
        self.budget.restart();
        let found = self.stream.as_mut()?.next();
        let subset = found.map(|found| Subset::verified(found?, &self.items, &self.query));
        if !matches!(subset, Some(Ok(_))) {
            self.stream = None;
        }
        subset
    }
}

/// Counts the subsets that answer `query`. An item of multiplicity c counts as c different items.
///
/// # Constraints
/// As [`find`], without closest, fewest or a shard. An infinite count is [`Error::Invalid`].
///
/// # Complexity
/// The lesser of O(2^(n/2)) and n additions for each sum and size that has to be tracked.
pub fn count(items: &Items, query: &Query, options: &Options) -> Result<Count> {
    validate_counting(items, query)?;
    query.required_target()?;
    counting::count(items, query, &Budget::new(options, items.memory())).map(Count)
}

/// Counts the subsets of each sum, for a `query` without a target. It gives every element of a
/// finite group, or every ordinary sum that some subset has, in ascending order.
///
/// # Constraints
/// As [`count`]; a finite group has fewer than 2^64 elements.
///
/// # Complexity
/// n additions for each sum and size.
pub fn count_each(items: &Items, query: &Query, options: &Options) -> Result<Counts> {
    validate_counting(items, query)?;
    if query.target.is_some() {
        return Err(Error::invalid("counting the subsets of each sum takes no target"));
    }
    counting::count_each(items, query, &Budget::new(options, items.memory())).map(Counts)
}

fn validate_counting(items: &Items, query: &Query) -> Result<()> {
    if query.closest.is_some() || query.fewest || query.shard.is_some() {
        return Err(Error::invalid("closest, fewest and shard apply to finding, not to counting"));
    }
    query.validate(items)
}

/// The sums of [`count_each`], each with its number of subsets.
pub struct Counts(CountStream);

impl Iterator for Counts {
    type Item = (Value, Count);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(sum, count)| (sum, Count(count)))
    }
}

impl fmt::Debug for Matches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matches").field("query", &self.query).finish_non_exhaustive()
    }
}

impl fmt::Debug for Counts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Counts").finish_non_exhaustive()
    }
}
