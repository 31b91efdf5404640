//! Whether another subset matches too. Among a few dozen invoices a match is often chance.

use std::time::Duration;

use subsum::{Error, Items, Options, Query, Subset};

/// For each of the two searches: too short to be felt after the answer has been printed.
const PATIENCE: Duration = Duration::from_millis(120);
/// Longer lists nearly always have other matches, and looking would cost more than the solve.
const MOST_AMOUNTS: usize = 5000;
const MOST_RESIDUES: usize = 24;

pub fn is_worth_a_look(items: &Items) -> bool {
    items.len() <= if items.group().moduli().is_empty() { MOST_AMOUNTS } else { MOST_RESIDUES }
}

/// Says what a short search shows about other subsets than `found` that answer `query`.
pub fn verdict(
    items: &Items,
    query: &Query,
    found: &Subset,
    limits: subsum::Limits,
) -> &'static str {
    let options = Options::new().limits(limits.time(PATIENCE));
    match listed_rival(items, query, found, &options) {
        Ok(false) => "this is the only match",
        Err(_) if !matches_without_a_pick(items, query, found, &options).unwrap_or(false) => {
            "other subsets may match too: a short search did not settle it; --all lists them"
        }
        _ => "another subset also matches, so this one may be chance; --all lists them",
    }
}

fn listed_rival(
    items: &Items,
    query: &Query,
    found: &Subset,
    options: &Options,
) -> Result<bool, Error> {
    for subset in subsum::find_all(items, query, options)? {
        if subset?.picks() != found.picks() {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Listing goes by size, which is slow where matches are long and plentiful. Any match will do.
fn matches_without_a_pick(
    items: &Items,
    query: &Query,
    found: &Subset,
    options: &Options,
) -> Result<bool, Error> {
    let (mut others, left_out) = (Items::new(items.group().clone()), found.indices().next());
    for (index, (value, count)) in items.iter().enumerate() {
        others.push_many(value, if Some(index) == left_out { 0 } else { count })?;
    }
    Ok(left_out.is_some() && subsum::find(&others, query, options)?.is_some())
}
