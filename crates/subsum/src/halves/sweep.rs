//! The inner loops: the sums of one side in one arc of the circle, and the filters they meet.

use super::side::Side;
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::Result;

/// A sum that passed a filter: its key from the start of the arc, and the two entries it adds.
#[derive(Clone, Copy)]
pub(super) struct Survivor {
    pub key: u64,
    pub entries: [u32; 2],
}

/// A hash table of one bit for each slot. It holds every key up to `reach` past a marked one.
pub(super) struct Filter {
    words: Buffer<u64>,
    shift: u32,
    reach: u64,
}

impl Filter {
    /// Has 2^`bits` slots, each at least 2^`shift` keys wide.
    pub fn new(bits: u32, shift: u32, reach: u64, budget: &Budget) -> Result<Self> {
        // A slot wider than the reach lets two marks cover it, and mostly one.
        let shift = shift.max(reach.ilog2() + 2).min(63);
        Ok(Self { words: Buffer::filled(budget, 1 << (bits - 6), 0)?, shift, reach })
    }

    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    #[inline]
    pub fn mark(&mut self, key: u64) {
        mark(&mut self.words, self.shift, self.reach, key);
    }

    #[inline]
    pub fn holds(&self, key: u64) -> bool {
        holds(&self.words, self.shift, key)
    }
}

#[inline(always)]
fn mark(words: &mut [u64], shift: u32, reach: u64, key: u64) {
    let (first, last) = (key >> shift, key.wrapping_add(reach) >> shift);
    words[(first >> 6) as usize & (words.len() - 1)] |= 1 << (first & 63);
    if last != first {
        words[(last >> 6) as usize & (words.len() - 1)] |= 1 << (last & 63);
    }
}

#[inline(always)]
fn holds(words: &[u64], shift: u32, key: u64) -> bool {
    let slot = key >> shift;
    words[(slot >> 6) as usize & (words.len() - 1)] >> (slot & 63) & 1 != 0
}

/// Where each pairing of a side enters the current arc, and the next one.
pub(super) struct Cursors {
    current: Buffer<u32>,
    next: Buffer<u32>,
    offset: u64,
    start: u64,
    /// The last key of the arc, counted from `start`.
    last: u64,
    meter: Meter,
}

impl Cursors {
    /// `offset` is added to every key of the side.
    pub fn new(side: &Side, offset: u64, budget: &Budget) -> Result<Self> {
        let places = || Buffer::filled(budget, side.pairings.len() as u64, 0);
        Ok(Self {
            current: places()?,
            next: places()?,
            offset,
            start: 0,
            last: 0,
            meter: budget.meter(),
        })
    }

    /// Moves to an arc. Unless `is_first`, it follows one that was swept to its end.
    pub fn enter(&mut self, side: &Side, start: u64, last: u64, is_first: bool) -> Result<()> {
        (self.start, self.last) = (start, last);
        std::mem::swap(&mut self.current, &mut self.next);
        if is_first {
            for pairing in 0..side.pairings.len() {
                self.meter.spend(32)?;
                let (base, longs) = self.run(side, pairing);
                self.current[pairing] =
                    longs.partition_point(|&key| key < base.wrapping_neg()) as u32;
            }
        }
        Ok(())
    }

    /// What a pairing adds to its long list to count keys from the start of the arc, and that list.
    #[inline(always)]
    fn run<'a>(&self, side: &'a Side, pairing: usize) -> (u64, &'a [u64]) {
        let (short, longs) = &side.pairings[pairing];
        let base = side.keys[*short as usize].wrapping_add(self.offset).wrapping_sub(self.start);
        (base, &side.keys[longs.start as usize..longs.end as usize])
    }

    /// Passes `visit` the key and the place in its long list of each sum of one pairing that lies
    /// in the arc or at most `overlap` past it.
    #[inline(always)]
    fn sweep(
        &mut self,
        side: &Side,
        pairing: usize,
        overlap: u64,
        mut visit: impl FnMut(u64, usize),
    ) -> Result<()> {
        let (base, longs) = self.run(side, pairing);
        let (cursor, last) = (self.current[pairing] as usize, self.last.saturating_add(overlap));
        let mut walk = |from: usize, to: usize| {
            let mut place = from;
            for &key in &longs[from..to] {
                let key = key.wrapping_add(base);
                if key > last {
                    break;
                }
                visit(key, place);
                place += 1;
            }
            place
        };
        let mut end = walk(cursor, longs.len());
        if end == longs.len() {
            end += walk(0, cursor);
        }
        let wrapped = |place: usize| if place >= longs.len() { place - longs.len() } else { place };
        let swept = end - cursor;
        while end > cursor && longs[wrapped(end - 1)].wrapping_add(base) > self.last {
            end -= 1;
        }
        self.next[pairing] = wrapped(end) as u32;
        self.meter.spend(swept as u64 + 4)
    }

    /// Marks every sum of the arc.
    pub fn mark(&mut self, side: &Side, filter: &mut Filter) -> Result<()> {
        let (words, shift, reach) = (&mut *filter.words, filter.shift, filter.reach);
        (0..side.pairings.len()).try_for_each(|pairing| {
            self.sweep(side, pairing, 0, |key, _| mark(words, shift, reach, key))
        })
    }

    /// Replaces `survivors` by the sums that `filter` holds, from the pairing `from` on. Once there
    /// are `enough`, it returns the pairing to resume with.
    pub fn sift(
        &mut self,
        side: &Side,
        from: usize,
        overlap: u64,
        filter: &Filter,
        survivors: &mut Buffer<Survivor>,
        enough: usize,
    ) -> Result<Option<usize>> {
        let (words, shift) = (&*filter.words, filter.shift);
        survivors.clear();
        for pairing in from..side.pairings.len() {
            if survivors.len() >= enough {
                return Ok(Some(pairing));
            }
            let (short, first_long) = (side.pairings[pairing].0, side.pairings[pairing].1.start);
            let mut stored = Ok(());
            self.sweep(side, pairing, overlap, |key, place| {
                if holds(words, shift, key)
                    && let Err(error) = survivors
                        .push(Survivor { key, entries: [short, first_long + place as u32] })
                {
                    stored = Err(error);
                }
            })?;
            stored?;
        }
        Ok(None)
    }
}
