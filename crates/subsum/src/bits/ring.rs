//! Bellman's step in place on a ring of bits.
//!
//! A rotation carries a short stretch at the start of the ring, the *base*, all round it and back:
//! the images stack up to two towers that tile the ring (the three-distance theorem). Each level
//! takes its bits from the one below, so going down a tower changes what was just read. Each word
//! then travels from memory once, and only the tops need a copy, for the base to take from.

use std::ops::Range;

use super::parallel::{or_long_range, sum_in_parallel};
use super::tuning::{COLUMN_WORDS, COLUMNS_FROM_WORDS, NARROWEST_COLUMN_WORDS, RING_PER_TOWER};
use super::{covering, kernels, shift_or, window, words_for};
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;
use crate::shape::{add_mod, mul_mod};
use crate::simd::Simd;

const NARROWEST_BITS: u64 = 64 * NARROWEST_COLUMN_WORDS as u64;

/// ORs a ring of `len` bits with itself turned up by `turn < len`. Bits past `len` must be clear,
/// and stay so. `scratch` holds about half the ring at worst. Returns the words changed.
pub(crate) fn rotate_or(
    words: &mut [u64],
    len: u64,
    turn: u64,
    scratch: &mut Buffer<u64>,
) -> Result<u64> {
    scratch.clear();
    if words.len() < COLUMNS_FROM_WORDS || turn.min(len - turn) < NARROWEST_BITS {
        return by_shifting(words, len, turn, scratch);
    }
    let widest = (len / RING_PER_TOWER).max(64 * COLUMN_WORDS as u64);
    by_towers(words, Ring { len, turn }, NARROWEST_BITS..widest, scratch)
}

fn by_shifting(words: &mut [u64], len: u64, turn: u64, wrapped: &mut Buffer<u64>) -> Result<u64> {
    let (distance, upwards) = (turn.min(len - turn), turn <= len - turn);
    let (from, to) = if upwards { (len - distance, 0) } else { (0, len - distance) };
    wrapped.extend_from_slice(&words[covering(from, distance)])?;

    let (budget, last) = (wrapped.budget(), words.len() - 1);
    let last_before = words[last];
    let mut changed =
        shift_or(words, if upwards { distance as i64 } else { -(distance as i64) }, budget)?;
    let spilled = words[last] != last_before;
    words[last] &= !0 >> (len.wrapping_neg() % 64);
    changed -= u64::from(spilled && words[last] == last_before);

    Ok(changed + or_long_range(words, to, wrapped, from % 64, distance, budget)?)
}

/// A rotation by `0 < turn < len` of at least 64 bits.
#[derive(Clone, Copy)]
pub(super) struct Ring {
    pub len: u64,
    pub turn: u64,
}

/// The bits `start..start + width` and their next `height − 1` images.
#[derive(Clone, Copy)]
struct Tower {
    start: u64,
    width: u64,
    height: u64,
}

impl Ring {
    /// Euclid's algorithm, until both widths are in `widths` or one is below.
    fn towers(self, widths: Range<u64>) -> [Tower; 2] {
        let mut towers =
            [self.len - self.turn, self.turn].map(|width| Tower { start: 0, width, height: 1 });
        loop {
            let [left, right] = &mut towers;
            right.start = left.width;
            let (wide, narrow) =
                if left.width > right.width { (left, right) } else { (right, left) };
            if wide.width <= widths.end || narrow.width < widths.start {
                return towers;
            }
            let cuts =
                (wide.width / narrow.width).min((wide.width - widths.end).div_ceil(narrow.width));
            wide.width -= cuts * narrow.width;
            narrow.height += cuts * wide.height;
        }
    }

    fn top(self, tower: Tower) -> u64 {
        add_mod(tower.start, mul_mod(tower.height - 1, self.turn, self.len), self.len)
    }

    /// The bits that the rotation brings to the word at `index`.
    fn incoming(self, words: &[u64], index: usize) -> u64 {
        let to = 64 * index as u64;
        let from = add_mod(to, self.len - self.turn, self.len);
        let wrapped = if self.len - from < 64 { words[0] << (self.len - from) } else { 0 };
        (window(words, from) | wrapped) & !0 >> (to + 64).saturating_sub(self.len)
    }
}

/// A level of a column. It owns the words whose first bit is in it.
#[derive(Default)]
struct Level<'a> {
    start: u64,
    words: &'a mut [u64],
    /// What comes to its [`edges`], read before the step.
    incoming: [u64; 3],
}

/// Among a level's `len > 0` words, those that may take bits from outside the level below.
fn edges(len: usize) -> [usize; 3] {
    [0, len.saturating_sub(2), len - 1]
}

pub(super) fn by_towers(
    words: &mut [u64],
    ring: Ring,
    widths: Range<u64>,
    tops: &mut Buffer<u64>,
) -> Result<u64> {
    let (budget, towers) = (tops.budget().clone(), ring.towers(widths));
    let copied = towers.map(|tower| covering(ring.top(tower), tower.width));
    tops.reserve(copied[0].len() + copied[1].len())?;
    copied.iter().try_for_each(|top| tops.extend_from_slice(&words[top.clone()]))?;

    let columns: Vec<Tower> = towers.into_iter().flat_map(columns).collect();
    let count = columns.iter().map(|column| column.height).sum();
    let (mut levels, mut owned) =
        (Buffer::with_capacity(&budget, count)?, Buffer::with_capacity(&budget, count)?);
    let mut meter = budget.meter();
    for &Tower { mut start, width, height } in &columns {
        for _ in 0..height {
            let (first, end) = (words_for(start) as usize, words_for(start + width) as usize);
            let mut level = Level { start, ..Level::default() };
            if first < end {
                level.incoming = edges(end - first).map(|at| ring.incoming(words, first + at));
                owned.push((first, end - first, levels.len()))?;
            }
            levels.push(level)?;
            start = add_mod(start, ring.turn, ring.len);
            meter.spend(64)?;
        }
    }
    sort_by_key(&mut owned, &budget, |&(first, ..)| first)?;
    let (len, mut rest) = (words.len(), &mut *words);
    for &(_, len, level) in owned.iter() {
        (levels[level].words, rest) = rest.split_at_mut(len);
    }

    let mut rest = &mut levels[..];
    let tasks = columns.iter().filter_map(|column| rest.split_off_mut(..column.height as usize));
    let mut changed = sum_in_parallel(tasks, len, &budget, |column| {
        let mut changed = 0;
        for at in (0..column.len()).rev() {
            let (below, level) = column.split_at_mut(at);
            changed += or_level(&mut level[0], below.last());
            if at % 256 == 255 {
                budget.poll()?;
            }
        }
        Ok(changed)
    })?;
    drop(levels);

    // The towers come back to the base in the other order.
    for (tower, to, offset) in [(towers[0], towers[1].width, 0), (towers[1], 0, copied[0].len())] {
        let from = ring.top(tower) % 64;
        changed += or_long_range(words, to, &tops[offset..], from, tower.width, &budget)?;
    }
    Ok(changed)
}

/// Cuts a tower into ones whose levels fit the cache. They are independent tasks for threads.
fn columns(Tower { start, width, height }: Tower) -> impl Iterator<Item = Tower> {
    let step = width.div_ceil(width.div_ceil(64 * COLUMN_WORDS as u64).max(1)).max(1);
    let column = move |at: u64| Tower { start: start + at, width: step.min(width - at), height };
    (0..width).step_by(step as usize).map(column)
}

fn or_level(level: &mut Level, below: Option<&Level>) -> u64 {
    let (len, mut changed) = (level.words.len(), 0);
    if let Some(below) = below.filter(|_| len > 3) {
        let from = 64 + level.start.wrapping_neg() % 64 - below.start.wrapping_neg() % 64;
        let (target, source) = (&mut level.words[1..len - 2], &below.words[(from / 64) as usize..]);
        changed = kernels::or_shifted(Simd::best(), target, source, from % 64);
    }
    for (at, incoming) in (len > 0).then(|| edges(len)).into_iter().flatten().zip(level.incoming) {
        changed += u64::from(incoming & !level.words[at] != 0);
        level.words[at] |= incoming;
    }
    changed
}
