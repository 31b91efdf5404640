//! Tells when unbounded rows make a count infinite.
//!
//! If some rows cancel out and no size bounds how often, one match makes endless others.

use num_integer::Integer;

use super::problem::{Problem, window};
use super::{plan, rows};
use crate::budget::Budget;
use crate::elimination::Subspace;
use crate::error::{Error, Result};
use crate::sum_set::SumSet;
use crate::{Items, Query, sized};

fn is_endless(items: &Items, query: &Query) -> bool {
    query.unbounded && *query.sizes().end() == u128::MAX && rows(items) > 0
}

fn infinite() -> Error {
    Error::invalid(
        "the count is infinite, as unbounded items make endless matches; give an upper bound on the size",
    )
}

pub(super) fn refuse_unless_bounded(items: &Items, query: &Query) -> Result<()> {
    if is_endless(items, query) { Err(infinite()) } else { Ok(()) }
}

/// Where a count can only be infinite or zero, fails or returns true.
pub(super) fn is_zero_for_want_of_a_bound(
    items: &Items,
    query: &Query,
    budget: &Budget,
) -> Result<bool> {
    if !is_endless(items, query) {
        return Ok(false);
    }
    let target = query.required_target()?;
    let values = || {
        let usable = |&(index, _): &(usize, &i128)| items.count(index) > 0;
        items.mantissas().iter().enumerate().filter(usable).map(|(_, &value)| value)
    };
    let has_match = if items.group().is_binary() {
        Subspace::of(items, budget)?.contains(target)
    } else if !items.group().is_ordinary() {
        sized::generates(items, target, budget)?
    } else if values().any(i128::is_negative) && values().any(i128::is_positive) {
        let step = values().fold(0, |step, value| value.unsigned_abs().gcd(&step)) as i128;
        let (low, high) = window(items, query)?;
        low <= high && high.rem_euclid(step) as u128 <= high.abs_diff(low)
    } else if values().any(|value| value == 0) {
        let any_size = Query { size: None, allow_empty: true, ..query.clone() };
        let problem = Problem::new(items, &any_size, budget)?.without_zeros()?.0;
        plan::tally(problem, f64::INFINITY, budget)?.is_some_and(|mut sum| sum.next().is_some())
    } else {
        return Ok(false);
    };
    if has_match { Err(infinite()) } else { Ok(true) }
}
