//! Changing to the frame along an item.
//!
//! Along w, each run that is not a whole coset starts at an element of S \ (S + w) and ends just
//! before one of (S + w) \ S. So a step that finds k new sums shows that S is k runs along w, and
//! sorting those boundaries in the new frame gives them.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::runs::{Run, RunScratch, RunSet, total_len};
use super::set::Set;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;
use crate::intervals;

/// The set as runs along `direction`, unless that means more than `most` runs or cosets to test.
pub(super) fn turn(
    set: &Set,
    direction: u64,
    most: u64,
    scratch: &mut RunScratch,
) -> Result<Option<RunSet>> {
    let (old, budget) = (set.frame(), set.budget());
    let (mut starts, mut ends) = (Buffer::new(budget), Buffer::new(budget));
    let listed = set.for_each_boundary(direction, scratch, |key, in_set| {
        let list = if in_set { &mut starts } else { &mut ends };
        list.push(key)?;
        Ok(if list.len() as u64 > most {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        })
    })?;
    if listed.is_break() {
        return Ok(None);
    }
    let (frame, mut meter) = (old.along(direction), budget.meter());
    for keys in [&mut starts, &mut ends] {
        for key in keys.iter_mut() {
            *key = frame.key(old.element(*key));
            meter.spend(4)?;
        }
        sort_by_key(keys, budget, |&key| key)?;
    }
    let row_len = frame.row_len();
    let mut runs = pair(&starts, &ends, row_len)?;
    if total_len(&runs) < set.size() {
        // The rest lies in whole cosets, which have no boundary.
        if frame.order / row_len > most {
            return Ok(None);
        }
        let mut whole = Buffer::new(budget);
        let mut broken_rows = starts.iter().map(|start| start / row_len).peekable();
        for row in 0..frame.order / row_len {
            while broken_rows.next_if(|&broken| broken < row).is_some() {}
            if broken_rows.peek() != Some(&row) && set.contains(frame.element(row * row_len)) {
                intervals::append(
                    &mut whole,
                    Run { start: row * row_len, end: (row + 1) * row_len },
                )?;
            }
            meter.spend(16)?;
        }
        let partial = std::mem::replace(&mut runs, Buffer::new(budget));
        intervals::union(&partial, &whole, &mut runs)?;
    }
    Ok(Some(RunSet::new(Arc::new(frame), runs)))
}

/// Starts and ends alternate around each row, and each row has as many of one as of the other.
fn pair(starts: &Buffer<u64>, ends: &[u64], row_len: u64) -> Result<Buffer<Run>> {
    let (mut runs, mut meter) =
        (Buffer::with_capacity(starts.budget(), starts.len() as u64 + 1)?, starts.budget().meter());
    let mut first = 0;
    while let Some(start) = starts.get(first) {
        let row_start = start - start % row_len;
        let row_end = row_start + row_len;
        let last = first + starts[first..].iter().take_while(|&&start| start < row_end).count();
        let wraps = ends[first] < starts[first];
        let row_starts = wraps.then_some(&row_start).into_iter().chain(&starts[first..last]);
        for (&start, &end) in row_starts.zip(ends[first..last].iter().chain([&row_end])) {
            intervals::append(&mut runs, Run { start, end })?;
            meter.spend(1)?;
        }
        first = last;
    }
    Ok(runs)
}
