//! Sets of integers as sorted lists of half-open intervals.

use std::hint::select_unpredictable;

use crate::buffer::Buffer;
use crate::error::Result;

/// Inputs merged between two copies to the output; the batch stays in the first-level cache.
const BATCH: usize = 512;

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
    if a.len() + b.len() > BATCH / 16 && !a.is_empty() && !b.is_empty() {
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

/// Merges until one list ends, and returns the rest of both.
fn merge_in_batches<'a, T: Copy + Ord>(
    mut a: &'a [Interval<T>],
    mut b: &'a [Interval<T>],
    out: &mut Buffer<Interval<T>>,
) -> Result<Rests<'a, T>> {
    let mut meter = out.budget().meter();
    let mut open = if a[0].start <= b[0].start { a[0] } else { b[0] };
    let (mut batch, mut paired) = ([open; BATCH], true);
    while !a.is_empty() && !b.is_empty() {
        let merge = if paired { merge_batch::<T, true> } else { merge_batch::<T, false> };
        let [from_a, from_b, closed] = merge(
            &a[..a.len().min(BATCH / 2)],
            &b[..b.len().min(BATCH / 2)],
            &mut open,
            &mut batch,
        );
        out.extend_from_slice(&batch[..closed])?;
        meter.spend(BATCH as u64)?;
        (a, b) = (&a[from_a..], &b[from_b..]);
        paired = 5 * closed <= 3 * (from_a + from_b);
    }
    out.push(open)?;
    Ok((a, b))
}

/// Returns how many intervals it took from each list, and how many it closed into `batch`.
///
/// In a slowly growing set nearly every interval overlaps one of the other list. Then a branch that
/// takes both at once is well predicted and several times as fast: that is `PAIRED`. Otherwise any
/// branch would be mispredicted, so there is none.
#[inline(never)]
fn merge_batch<T: Copy + Ord, const PAIRED: bool>(
    a: &[Interval<T>],
    b: &[Interval<T>],
    last: &mut Interval<T>,
    batch: &mut [Interval<T>; BATCH],
) -> [usize; 3] {
    let (mut i, mut j, mut closed, mut open) = (0, 0, 0, *last);
    while let (Some(x), Some(y)) = (a.get(i), b.get(j)) {
        let next = if PAIRED && x.start.max(y.start) <= x.end.min(y.end) {
            (i, j) = (i + 1, j + 1);
            Interval { start: x.start.min(y.start), end: x.end.max(y.end) }
        } else {
            let from_a = x.start <= y.start;
            (i, j) = (i + usize::from(from_a), j + usize::from(!from_a));
            Interval {
                start: x.start.min(y.start),
                end: select_unpredictable(from_a, x.end, y.end),
            }
        };
        let apart = next.start > open.end;
        batch[closed % BATCH] = open;
        closed += usize::from(apart);
        open = Interval {
            start: select_unpredictable(apart, next.start, open.start),
            end: open.end.max(next.end),
        };
    }
    *last = open;
    [i, j, closed]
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Options;
    use crate::budget::Budget;

    #[test]
    fn union_and_difference_match_membership() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::new(&Options::new(), 0));
        for _ in 0..200 {
            let (len, longest, widest_gap, shift) =
                (rng.u64(0..900), rng.u64(1..30), rng.u64(0..30), rng.u64(0..40));
            let mut end = 0;
            let mut next = |_| {
                let start = end + rng.u64(0..=widest_gap);
                end = start + rng.u64(1..=longest);
                Interval { start, end }
            };
            let a: Vec<_> = (0..len).map(&mut next).collect();
            let b: Vec<_> =
                a.iter().map(|x| Interval { start: x.start + shift, end: x.end + shift }).collect();
            let mut either = Buffer::new(&budget);
            union(&a, &b, &mut either).unwrap();
            let only_a: Vec<_> = difference(&a, &b).collect();
            assert!(either.is_sorted_by(|x, y| x.end < y.start));
            for point in 0..end + shift + 1 {
                let (in_a, in_b) = (contains(&a, point), contains(&b, point));
                assert_eq!(
                    (contains(&either, point), contains(&only_a, point)),
                    (in_a || in_b, in_a && !in_b)
                );
            }
        }
    }
}
