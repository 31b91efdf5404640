//! Passes over long bit strings, on threads and within the limits.

use std::sync::{Mutex, PoisonError};

use super::tuning::{COLUMN_WORDS, WORDS_PER_THREAD};
use super::{covering, or_range};
use crate::budget::Budget;
use crate::error::Result;

/// As [`or_range`], on threads and within the limits if the range is long.
#[inline]
pub(crate) fn or_long_range(
    target: &mut [u64],
    to: u64,
    source: &[u64],
    from: u64,
    len: u64,
    budget: &Budget,
) -> Result<u64> {
    if len < 64 * WORDS_PER_THREAD as u64 {
        return Ok(or_range(target, to, source, from, len));
    }
    let (skipped, target) = (to % 64, &mut target[covering(to, len)]);
    let words = target.len();
    let tasks = target.chunks_mut(COLUMN_WORDS).zip((0..).step_by(64 * COLUMN_WORDS));
    sum_in_parallel(tasks, words, budget, |(chunk, offset): (&mut [u64], u64)| {
        let (start, end) =
            (offset.max(skipped), (offset + 64 * chunk.len() as u64).min(skipped + len));
        Ok(or_range(chunk, start - offset, source, from + start - skipped, end - start))
    })
}

/// Adds up `work` over `tasks`, on as many threads as their `words` in all pay for.
pub(super) fn sum_in_parallel<T>(
    tasks: impl Iterator<Item = T> + Send,
    words: usize,
    budget: &Budget,
    work: impl Fn(T) -> Result<u64> + Sync,
) -> Result<u64> {
    if words < 2 * WORDS_PER_THREAD {
        return tasks.map(work).sum();
    }
    let queue = Mutex::new(tasks);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || {
        std::iter::from_fn(next)
            .map(|task| budget.poll().and_then(|()| work(task)))
            .sum::<Result<u64>>()
    };
    Ok(budget.in_parallel(budget.threads().min(words / WORDS_PER_THREAD), drain)?.into_iter().sum())
}
