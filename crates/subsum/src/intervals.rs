//! Sets of integers as sorted lists of half-open intervals.

use std::hint::select_unpredictable;

use crate::buffer::Buffer;
use crate::error::Result;

/// Inputs merged between two copies to the output; the batch stays in the first-level cache.
const BATCH: usize = 256;

/// The integers from `start` up to, but not including, `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Interval<T> {
    pub start: T,
    pub end: T,
}

/// Appends `next`, which starts no earlier than the last interval, and joins them if they touch.
#[inline]
pub(crate) fn append<T: Copy + Ord>(
    list: &mut Buffer<Interval<T>>,
    next: Interval<T>,
) -> Result<()> {
    match list.last_mut() {
        Some(last) if next.start <= last.end => last.end = last.end.max(next.end),
        _ if next.start < next.end => list.push(next)?,
        _ => {}
    }
    Ok(())
}

pub(crate) fn contains<T: Copy + Ord>(list: &[Interval<T>], point: T) -> bool {
    list.get(list.partition_point(|interval| interval.end <= point))
        .is_some_and(|interval| interval.start <= point)
}

/// Replaces `out` by the union, as intervals that do not touch. The inputs are sorted by start.
pub(crate) fn union<'a, T: Copy + Ord>(
    mut a: &'a [Interval<T>],
    mut b: &'a [Interval<T>],
    out: &mut Buffer<Interval<T>>,
) -> Result<()> {
    out.clear();
    if a.len() + b.len() > BATCH / 8 && !a.is_empty() && !b.is_empty() {
        (a, b) = merge_in_batches(a, b, out)?;
    }
    while let (Some(&x), Some(&y)) = (a.first(), b.first()) {
        let (next, list) = if x.start <= y.start { (x, &mut a) } else { (y, &mut b) };
        *list = &list[1..];
        append(out, next)?;
    }
    for rest in a.chunks(1 << 20).chain(b.chunks(1 << 20)) {
        rest.iter().try_for_each(|&next| append(out, next))?;
        if rest.len() == 1 << 20 {
            out.budget().poll()?;
        }
    }
    Ok(())
}

type Rests<'a, T> = (&'a [Interval<T>], &'a [Interval<T>]);

/// Merges without branches, which would be mispredicted, until one list ends. Returns the rest.
fn merge_in_batches<'a, T: Copy + Ord>(
    mut a: &'a [Interval<T>],
    mut b: &'a [Interval<T>],
    out: &mut Buffer<Interval<T>>,
) -> Result<Rests<'a, T>> {
    let mut meter = out.budget().meter();
    let mut open = if a[0].start <= b[0].start { a[0] } else { b[0] };
    let mut batch = [open; BATCH];
    while !a.is_empty() && !b.is_empty() {
        let (mut i, mut j, mut closed) = (0, 0, 0);
        while i < a.len() && j < b.len() && i + j < BATCH {
            let from_a = a[i].start <= b[j].start;
            let next = *select_unpredictable(from_a, &a[i], &b[j]);
            (i, j) = (i + usize::from(from_a), j + usize::from(!from_a));
            let apart = next.start > open.end;
            batch[closed % BATCH] = open;
            closed += usize::from(apart);
            open = Interval {
                start: select_unpredictable(apart, next.start, open.start),
                end: open.end.max(next.end),
            };
        }
        out.extend_from_slice(&batch[..closed])?;
        meter.spend(BATCH as u64)?;
        (a, b) = (&a[i..], &b[j..]);
    }
    out.push(open)?;
    Ok((a, b))
}

/// The parts of `a` that are not in `b`. Both are sorted and disjoint.
pub(crate) fn difference<'a, T: Copy + Ord>(
    a: &'a [Interval<T>],
    mut b: &'a [Interval<T>],
) -> impl Iterator<Item = Interval<T>> {
    let mut whole = a.iter().copied();
    let mut rest = None;
    std::iter::from_fn(move || {
        loop {
            let part: Interval<T> = rest.take().or_else(|| whole.next())?;
            while b.first().is_some_and(|cut| cut.end <= part.start) {
                b = &b[1..];
            }
            let Some(cut) = b.first().filter(|cut| cut.start < part.end) else {
                return Some(part);
            };
            rest = (cut.end < part.end).then_some(Interval { start: cut.end, end: part.end });
            if part.start < cut.start {
                return Some(Interval { start: part.start, end: cut.start });
            }
        }
    })
}
