//! Counts kept only for the sums that exist and can still reach the target.
//!
//! Kinds go from the largest to the smallest, so that bounds on the rest prune early, and all the
//! rows of a kind are one multiplication by binomials. It wins when sums are few or far apart.

use std::mem::swap;
use std::ops::RangeInclusive;

use num_bigint::BigUint;

use super::big;
use super::problem::{Kind, Problem, Space};
use super::terms::{Tallies, Term, Terms, in_order};
use super::tuning::{SPARSE_SINGLE_ROWS, SPARSE_TERM, SPARSE_TREND_FROM};
use crate::budget::{Meter, Reservation};
use crate::buffer::Buffer;
use crate::error::Result;

/// There are at most `cells` terms. `None` if there would be more than `longest`, or if the work
/// would pass `allowance` nanoseconds.
pub(super) fn tally(
    problem: &Problem,
    cells: f64,
    longest: f64,
    allowance: f64,
) -> Result<Option<Tallies>> {
    let budget = problem.budget();
    let (mut terms, mut next) = (Terms::new(budget), Terms::new(budget));
    terms.add(0, 1u8.into())?;
    let (mut rest, mut work) =
        (Rest::new(problem), Work { left: allowance, meter: budget.meter() });
    while let Some(kind) = rest.take_largest() {
        let current = terms.settled()?;
        let done = match problem.copies(&kind) {
            1 => add_row(current, kind.value, &rest, &mut next, &mut work)?,
            _ => add_kind(current, &kind, &rest, &mut next, &mut work)?,
        };
        if !done {
            return Ok(None);
        }
        let (before, after) = (current.len(), next.settled()?.len());
        if after as f64 > longest {
            return Ok(None);
        }
        budget.tally("sparse terms", after as u64);
        budget
            .progress((problem.kinds.len() - rest.kinds.len()) as u64, problem.kinds.len() as u64);
        terms.clear()?;
        swap(&mut terms, &mut next);
        if after >= SPARSE_TREND_FROM && after > 2 * before - before / 16 {
            let peak = cells.min(after as f64 * libm::exp2(rest.kinds.len() as f64 / 2.0));
            budget.reserve((peak * size_of::<Term>() as f64) as u64)?;
        }
    }
    for term in terms.settled()?.iter_mut().filter(|term| rest.can_finish(term.sum, term.size)) {
        next.add(problem.key(term.sum), std::mem::take(&mut term.ways))?;
    }
    next.into_tallies().map(Some)
}

struct Work {
    left: f64,
    meter: Meter,
}

impl Work {
    /// Whether the allowance covers `nanoseconds` more.
    fn allows(&mut self, nanoseconds: f64) -> Result<bool> {
        self.left -= nanoseconds;
        self.meter.spend(nanoseconds as u64 / 4)?;
        Ok(self.left >= 0.0)
    }
}

fn add_row(
    terms: &[Term],
    value: i128,
    rest: &Rest,
    out: &mut Terms,
    work: &mut Work,
) -> Result<bool> {
    let bits = terms.get(terms.len() / 2).map_or(0, |term| term.ways.bits());
    let each = SPARSE_TERM + if bits > 64 { 2.0 * big::sum_cost(bits as f64) } else { 0.0 };
    if !work.allows(terms.len() as f64 * each)? {
        return Ok(false);
    }
    let moved = |term: &Term, copies| {
        let (sum, size) = rest.after(term, value, copies)?;
        Some(Term { sum, size, ways: term.ways.clone() })
    };
    // In a cyclic group, the sums that wrap around come first.
    let space = &rest.problem.space;
    let unwrapped = match space {
        Space::Line => terms.len(),
        _ => terms.partition_point(|term| space.add(term.sum, value, 1) >= term.sum),
    };
    let (low, high) = terms.split_at(unwrapped);
    let taken = high.iter().chain(low).filter_map(|term| moved(term, 1));
    let left_out = terms.iter().filter_map(|term| moved(term, 0));
    in_order(left_out, taken).try_for_each(|term| out.push(term))?;
    Ok(true)
}

fn add_kind(
    terms: &[Term],
    kind: &Kind,
    rest: &Rest,
    out: &mut Terms,
    work: &mut Work,
) -> Result<bool> {
    let (mut fewest, mut most) = (u128::MAX, 0);
    for term in terms {
        let mut copies = rest.copies_to_try(term, kind);
        for from_below in [true, false] {
            while let Some(taken) = if from_below { copies.next() } else { copies.next_back() } {
                if !work.allows(SPARSE_TERM)? {
                    return Ok(false);
                }
                if rest.after(term, kind.value, taken).is_some() {
                    (fewest, most) = (fewest.min(taken), most.max(taken));
                    break;
                }
            }
        }
    }
    if fewest > most {
        return Ok(true);
    }
    let Some((ways, _booked)) = ways_to_take(rest.problem, kind, fewest..=most, work)? else {
        return Ok(false);
    };
    for term in terms {
        let copies = rest.copies_to_try(term, kind);
        for taken in fewest.max(*copies.start())..=most.min(*copies.end()) {
            let factor = &ways[(taken - fewest) as usize];
            let bits = (term.ways.bits() as f64 * factor.bits() as f64).sqrt();
            if !work.allows(3.0 * SPARSE_TERM + big::product_cost(bits))? {
                return Ok(false);
            }
            if let Some((sum, size)) = rest.after(term, kind.value, taken) {
                let ways = big::product(&term.ways, factor, rest.problem.budget())?;
                out.push(Term { sum, size, ways })?;
            }
        }
    }
    Ok(true)
}

/// In how many ways each number of `copies` can be taken from the rows of `kind`.
fn ways_to_take(
    problem: &Problem,
    kind: &Kind,
    copies: RangeInclusive<u128>,
    work: &mut Work,
) -> Result<Option<(Buffer<BigUint>, Reservation)>> {
    let (budget, (fewest, most)) = (problem.budget(), copies.into_inner());
    let pool = |taken: u128| if problem.unbounded { kind.rows - 1 + taken } else { kind.rows };
    let middle = fewest.midpoint(most);
    let bits = big::choice_bits(pool(middle) as f64, middle.min(pool(middle) - middle) as f64);
    let len = (most - fewest) as f64 + 1.0;
    let booked = budget.reserve((len * big::cell_bytes(bits)) as u64)?;
    if len * 8.0 * big::sum_cost(bits) > work.left {
        return Ok(None);
    }
    let mut ways = Buffer::with_capacity(budget, len as u64)?;
    ways.push(big::binomial(pool(fewest), fewest, budget)?)?;
    for taken in fewest..most {
        work.allows(8.0 * big::sum_cost(bits))?;
        let factor = if problem.unbounded { kind.rows + taken } else { kind.rows - taken };
        ways.push(&ways[ways.len() - 1] * factor / (taken + 1))?;
    }
    Ok(Some((ways, booked)))
}

/// The kinds still to come, and bounds on what they can add.
struct Rest<'a> {
    problem: &'a Problem,
    kinds: &'a [Kind],
    /// Rows already taken from the largest kind.
    taken: u128,
    rows: u128,
    least: i128,
    greatest: i128,
}

impl<'a> Rest<'a> {
    fn new(problem: &'a Problem) -> Self {
        let kinds = &**problem.kinds;
        let (least, greatest) = if problem.is_line() { problem.extremes(kinds) } else { (0, 0) };
        Self { problem, kinds, taken: 0, rows: problem.rows(), least, greatest }
    }

    fn take_largest(&mut self) -> Option<Kind> {
        let size = |kind: Option<&Kind>| kind.map(|kind| kind.value.unsigned_abs());
        let (whole, others) = match size(self.kinds.first()) > size(self.kinds.last()) {
            true => self.kinds.split_first()?,
            false => self.kinds.split_last()?,
        };
        let one_by_one = self.problem.copies(whole) <= SPARSE_SINGLE_ROWS;
        let kind = Kind { rows: if one_by_one { 1 } else { whole.rows }, ..*whole };
        self.taken += kind.rows;
        if self.taken == whole.rows {
            (self.kinds, self.taken) = (others, 0);
        }
        self.rows -= kind.rows;
        if self.problem.is_line() && self.problem.unbounded {
            (self.least, self.greatest) = self.problem.extremes(self.kinds);
        } else if self.problem.is_line() {
            let (least, greatest) = self.problem.extremes(&[kind]);
            (self.least, self.greatest) = (self.least - least, self.greatest - greatest);
        }
        Some(kind)
    }

    fn most_items(&self) -> u128 {
        if self.problem.unbounded && self.rows > 0 { u128::MAX } else { self.rows }
    }

    /// The sum and size of `term` with `copies` of `value`, if that can still be finished.
    #[inline]
    fn after(&self, term: &Term, value: i128, copies: u128) -> Option<(i128, u64)> {
        let tracked = if self.problem.sizes.is_some() { copies as u64 } else { 0 };
        let size = term.size.checked_add(tracked)?;
        let sum =
            if copies == 0 { term.sum } else { self.problem.space.add(term.sum, value, copies) };
        self.can_finish(sum, size).then_some((sum, size))
    }

    #[inline]
    fn can_finish(&self, sum: i128, size: u64) -> bool {
        let Problem { low, high, sizes, .. } = *self.problem;
        let (mut least, mut greatest) = (self.least, self.greatest);
        if let Some((fewest, most)) = sizes {
            let Some(room) = most.checked_sub(size.into()) else { return false };
            let (needed, room) = (fewest.saturating_sub(size.into()), room.min(self.most_items()));
            if needed > room {
                return false;
            }
            if let (Some(first), Some(last)) = (self.kinds.first(), self.kinds.last()) {
                let times = |value: i128, many| {
                    value.saturating_mul(if many { room } else { needed } as i128)
                };
                least = least.max(times(first.value, first.value < 0));
                greatest = greatest.min(times(last.value, last.value > 0));
            }
        }
        match self.problem.space {
            Space::Line => sum.saturating_add(least) <= high && sum.saturating_add(greatest) >= low,
            _ => !self.kinds.is_empty() || self.problem.wants(sum),
        }
    }

    /// Bounds on the copies of `kind`, just taken out of the rest, that `term` can go on with.
    fn copies_to_try(&self, term: &Term, kind: &Kind) -> RangeInclusive<u128> {
        let Problem { low, high, sizes, .. } = *self.problem;
        let (mut fewest, mut most) = (0, self.problem.copies(kind));
        if let Some(sizes) = sizes {
            fewest = sizes.0.saturating_sub(self.most_items().saturating_add(term.size.into()));
            most = most.min(sizes.1 - u128::from(term.size));
        }
        if self.problem.is_line() && kind.value != 0 {
            let excess = |a: i128, b: i128| a.max(b).abs_diff(b);
            let [least, greatest] = [self.least, self.greatest].map(|x| term.sum.saturating_add(x));
            let (needed, room) = match kind.value > 0 {
                true => (excess(low, greatest), excess(high, least)),
                false => (excess(least, high), excess(greatest, low)),
            };
            fewest = fewest.max(needed.div_ceil(kind.value.unsigned_abs()));
            most = most.min(room / kind.value.unsigned_abs());
        }
        fewest..=most
    }
}
