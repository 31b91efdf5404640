//! Bellman's step in place: a bit string ORed with a shifted copy of itself.
//!
//! Word i takes bits from two neighbouring words a fixed stride away, so it must change before
//! they do. A plain sweep ensures that. Past the cache the string is cut into strips one stride
//! long and walked by columns instead: what was just read is changed next, so each word travels
//! from memory once, and the columns are independent tasks for threads.

use super::kernels;
use super::parallel::sum_in_parallel;
use super::tuning::{COLUMN_WORDS, COLUMNS_FROM_WORDS, NARROWEST_COLUMN_WORDS, WORDS_PER_THREAD};
use crate::budget::Budget;
use crate::error::Result;
use crate::simd::Simd;

/// A source that overlaps its target is copied first, this many words at a time.
const COPIED_WORDS: usize = 256;

/// ORs `words` with itself moved up by `shift` bits, or down if that is negative. Bits that leave
/// the slice are lost. Returns the words changed.
pub(crate) fn shift_or(words: &mut [u64], shift: i64, budget: &Budget) -> Result<u64> {
    let (stride, bit) = ((-shift).div_euclid(64) as isize, (-shift).rem_euclid(64) as u64);
    let has_columns = (2 * NARROWEST_COLUMN_WORDS..words.len()).contains(&stride.unsigned_abs());
    if words.len() >= COLUMNS_FROM_WORDS && has_columns {
        by_columns(words, stride, bit, budget)
    } else {
        sweep(words, stride, bit, budget)
    }
}

/// Word i takes its bits from words `i + stride` and `i + stride + 1`, starting at `bit`.
pub(super) fn sweep(words: &mut [u64], stride: isize, bit: u64, budget: &Budget) -> Result<u64> {
    let (simd, len) = (Simd::best(), words.len() as isize);
    let gap = if stride < 0 { -stride - 1 } else { stride };
    let step = gap.clamp(COPIED_WORDS as isize, COLUMN_WORDS as isize);
    let (mut low, mut high) = ((-stride - 1).max(0), len.min(len - stride));
    let (mut changed, mut swept) = (0, 0);
    while low < high {
        // The one word whose source hangs over an end of the slice goes by itself.
        let (start, end) = if stride < 0 {
            let end = high;
            high = if end == low + 1 { low } else { (end - step).max(low + 1) };
            (high, end)
        } else {
            let start = low;
            low = if start == high - 1 { high } else { (start + step).min(high - 1) };
            (start, low)
        };
        let (source, target) = (start + stride..end + stride + 1, start as usize..end as usize);
        changed += match words
            .get_disjoint_mut([source.start as usize..source.end as usize, target.clone()])
        {
            Ok([source, target]) => kernels::or_shifted(simd, target, source, bit),
            Err(_) if target.len() == 1 => {
                let word = |index: isize| words.get(index as usize).copied().unwrap_or(0);
                let source = [word(source.start), word(source.start + 1)];
                kernels::or_shifted(simd, &mut words[target], &source, bit)
            }
            Err(_) => {
                let mut copy = [0; COPIED_WORDS + 1];
                copy[..=target.len()]
                    .copy_from_slice(&words[source.start as usize..source.end as usize]);
                kernels::or_shifted(simd, &mut words[target], &copy, bit)
            }
        };
        swept += end - start;
        if swept > WORDS_PER_THREAD as isize {
            swept = 0;
            budget.poll()?;
        }
    }
    Ok(changed)
}

/// One strip's share of a column, and the word after it as it was before the step.
type Piece<'a> = (&'a mut [u64], u64);

/// As [`sweep`], for `0 < |stride| < words.len()`.
pub(super) fn by_columns(
    words: &mut [u64],
    stride: isize,
    bit: u64,
    budget: &Budget,
) -> Result<u64> {
    let (len, strip) = (words.len(), stride.unsigned_abs());
    let width = strip.div_ceil(strip.div_ceil(COLUMN_WORDS).next_multiple_of(2));
    let first_word = words[0];
    let _pieces = budget
        .reserve((len.div_ceil(strip) * strip.div_ceil(width) * size_of::<Piece>()) as u64)?;
    let mut columns: Vec<Vec<Piece>> =
        (0..strip.div_ceil(width)).map(|_| Vec::with_capacity(len.div_ceil(strip))).collect();
    let (mut rest, mut offset) = (&mut *words, 0);
    while !rest.is_empty() {
        let (piece, after) = rest.split_at_mut(width.min(strip - offset).min(rest.len()));
        let (column, next_word) = (offset / width, after.first().copied().unwrap_or(0));
        offset = (offset + piece.len()) % strip;
        columns[column].push((piece, next_word));
        rest = after;
    }
    let changed = sum_in_parallel(columns.into_iter(), len, budget, |mut column| {
        if stride > 0 {
            column.reverse();
        }
        or_column(column, bit, budget)
    })?;
    // Moving up, the last word of the first strip still takes the low bits of word 0.
    let edge = if stride < 0 { &mut words[strip - 1..strip] } else { &mut [] };
    Ok(changed + kernels::or_shifted(Simd::best(), edge, &[0, first_word], bit))
}

/// Each piece takes from the one before it, last piece first.
fn or_column(mut column: Vec<Piece>, bit: u64, budget: &Budget) -> Result<u64> {
    let (simd, mut changed) = (Simd::best(), 0);
    while let (Some((target, _)), Some((source, next_word))) = (column.pop(), column.last()) {
        let last = target.len().min(source.len()) - 1;
        changed += kernels::or_shifted(simd, &mut target[..last], source, bit);
        let edge = [source[last], source.get(last + 1).copied().unwrap_or(*next_word)];
        changed += kernels::or_shifted(simd, &mut target[last..=last], &edge, bit);
        if column.len().is_multiple_of(256) {
            budget.poll()?;
        }
    }
    Ok(changed)
}
