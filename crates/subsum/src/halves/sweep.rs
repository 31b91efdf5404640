//! The inner loops: the sums of one side in one arc of the circle, and the filters they meet.

use super::side::Side;
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::Result;
use crate::simd::{Simd, kernel};

/// Sums of one run that are walked between two checks for room.
const STRETCH: usize = 256;
/// How many pairings ahead a run is fetched.
const LOOKAHEAD: usize = 2;

/// A sum that passed a filter: its key from the start of the arc, and the two entries it adds.
#[derive(Clone, Copy)]
pub(super) struct Survivor {
    pub key: u64,
    pub entries: [u32; 2],
}

/// A hash table of one bit for each slot.
pub(super) struct Filter {
    words: Buffer<u64>,
    slots: Slots,
}

/// Slots are 2^`shift` keys wide. A filter holds every key up to `reach` past a marked one.
#[derive(Clone, Copy)]
struct Slots {
    shift: u32,
    reach: u64,
}

impl Filter {
    /// Has 2^`bits` slots, each at least 2^`shift` keys wide.
    pub fn new(bits: u32, shift: u32, reach: u64, budget: &Budget) -> Result<Self> {
        // A slot wider than the reach lets two marks cover it, and mostly one.
        let slots = Slots { shift: shift.max(reach.ilog2() + 2).min(63), reach };
        Ok(Self { words: Buffer::filled(budget, 1 << (bits - 6), 0)?, slots })
    }

    pub fn clear(&mut self) {
        self.words.fill(0);
    }

    #[inline]
    pub fn mark(&mut self, key: u64) {
        self.slots.mark(&mut self.words, key);
    }

    #[inline]
    pub fn holds(&self, key: u64) -> bool {
        self.slots.holds(&self.words, key)
    }
}

impl Slots {
    #[inline(always)]
    fn mark(self, words: &mut [u64], key: u64) {
        let (first, last) = (key >> self.shift, key.wrapping_add(self.reach) >> self.shift);
        words[(first >> 6) as usize & (words.len() - 1)] |= 1 << (first & 63);
        if last != first {
            words[(last >> 6) as usize & (words.len() - 1)] |= 1 << (last & 63);
        }
    }

    #[inline(always)]
    fn holds(self, words: &[u64], key: u64) -> bool {
        let slot = key >> self.shift;
        words[(slot >> 6) as usize & (words.len() - 1)] >> (slot & 63) & 1 != 0
    }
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

    /// Passes `walk` the sums of one pairing from where the arc starts, in stretches: what to add to
    /// their keys, the keys, and the first one's entry. It returns how many were in the arc, or in
    /// its overlap with the next, and the sweep ends with the first stretch that goes beyond.
    #[inline(always)]
    fn sweep(
        &mut self,
        side: &Side,
        pairing: usize,
        mut walk: impl FnMut(u64, &[u64], u32) -> Result<usize>,
    ) -> Result<()> {
        // Long lists are out of the nearer caches. Asking early for a later run hides the wait.
        if let Some((_, longs)) = side.pairings.get(pairing + LOOKAHEAD) {
            let place = (longs.start + self.current[pairing + LOOKAHEAD]) as usize;
            std::hint::black_box(side.keys.get(place).copied());
        }
        let ((base, longs), first) = (self.run(side, pairing), side.pairings[pairing].1.start);
        let wrapped = |place: usize| if place >= longs.len() { place - longs.len() } else { place };
        let (cursor, mut swept) = (self.current[pairing] as usize, 0);
        loop {
            let from = wrapped(cursor + swept);
            let stretch = (longs.len() - from).min(longs.len() - swept).min(STRETCH);
            let walked = walk(base, &longs[from..from + stretch], first + from as u32)?;
            swept += walked;
            self.meter.spend(walked as u64 + 4)?;
            if walked < stretch || swept == longs.len() {
                break;
            }
        }
        while swept > 0 && longs[wrapped(cursor + swept - 1)].wrapping_add(base) > self.last {
            swept -= 1;
        }
        self.next[pairing] = wrapped(cursor + swept) as u32;
        Ok(())
    }

    /// Marks every sum of the arc.
    pub fn mark(&mut self, side: &Side, filter: &mut Filter) -> Result<()> {
        let (simd, last, slots) = (Simd::best(), self.last, filter.slots);
        (0..side.pairings.len()).try_for_each(|pairing| {
            self.sweep(side, pairing, |base, keys, _| {
                Ok(mark_run(simd, &mut filter.words, slots, keys, base, last))
            })
        })
    }

    /// Replaces `survivors` by the sums that `filter` holds, up to `overlap` past the arc, from the
    /// pairing `from` on. Once there are `enough`, it returns the pairing to resume with.
    pub fn sift(
        &mut self,
        side: &Side,
        from: usize,
        overlap: u64,
        filter: &Filter,
        survivors: &mut Buffer<Survivor>,
        enough: usize,
    ) -> Result<Option<usize>> {
        let (simd, last) = (Simd::best(), self.last.saturating_add(overlap));
        let (mut pairing, mut kept) = (from, 0);
        while pairing < side.pairings.len() && kept < enough {
            let short = side.pairings[pairing].0;
            self.sweep(side, pairing, |base, keys, long| {
                if survivors.len() < kept + keys.len() {
                    survivors
                        .resize(kept + 2 * keys.len(), Survivor { key: 0, entries: [0; 2] })?;
                }
                let (out, first) =
                    (&mut survivors[kept..], Survivor { key: base, entries: [short, long] });
                let (walked, passed) = sift_run(simd, filter, keys, first, last, out);
                kept += passed;
                Ok(walked)
            })?;
            pairing += 1;
        }
        survivors.within_capacity().truncate(kept);
        Ok((pairing < side.pairings.len()).then_some(pairing))
    }
}

kernel! {
    /// Marks `keys` plus `base` until one is past `last`, and returns how many it marked.
    fn mark_run(words: &mut [u64], slots: Slots, keys: &[u64], base: u64, last: u64) -> usize {
        assert!(!words.is_empty());
        for (walked, key) in keys.iter().map(|key| key.wrapping_add(base)).enumerate() {
            if key > last {
                return walked;
            }
            slots.mark(words, key);
        }
        keys.len()
    }
}

kernel! {
    /// As `mark_run`, but writes the sums that the filter holds to `out`, and counts them too.
    /// `first` has the base for its key.
    fn sift_run(filter: &Filter, keys: &[u64], first: Survivor, last: u64, out: &mut [Survivor]) -> (usize, usize) {
        let (words, slots, [short, long], mut passed) = (&*filter.words, filter.slots, first.entries, 0);
        assert!(!words.is_empty());
        for (walked, key) in keys.iter().map(|key| key.wrapping_add(first.key)).enumerate() {
            if key > last {
                return (walked, passed);
            }
            // Writing each sum and keeping only some is quicker than a branch that is hard to predict.
            out[passed] = Survivor { key, entries: [short, long + walked as u32] };
            passed += usize::from(slots.holds(words, key));
        }
        (keys.len(), passed)
    }
}
