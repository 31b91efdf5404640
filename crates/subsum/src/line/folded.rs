//! Offsets as a bitset of the lower fringe alone.
//!
//! The set is symmetric and its middle is full, so the bits below the middle describe it. A weight
//! no longer than the middle leaves that full and shifts only the fringe; one past the fringe costs
//! nothing. This wins when the fringe has many short runs.

use std::sync::Arc;

use super::runs::Runs;
use super::set::Intervals;
use crate::bits;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::intervals::Interval;

/// Clones share the bits until one changes them.
#[derive(Clone)]
pub(super) struct Folded {
    /// Bits from `layout.edge` on mean nothing.
    fringe: Arc<Buffer<u64>>,
    layout: Layout,
}

/// The offsets `edge..=total - edge` are all in the set. With no middle, `edge` is past half.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub edge: u128,
    pub total: u128,
}

impl Layout {
    pub fn of(runs: &Runs, total: u128) -> Self {
        Self { edge: runs.interval_start(total / 2).unwrap_or(total / 2 + 1), total }
    }

    pub fn middle(self) -> u128 {
        (self.total + 1).saturating_sub(2 * self.edge)
    }

    /// The bits that a step by `weight` works on.
    pub fn bits_for(self, weight: u128) -> u128 {
        if weight <= self.middle() { self.edge } else { (self.total + weight) / 2 + 1 }
    }

    /// The 64 offsets from `first` on.
    #[inline]
    fn word(self, fringe: &[u64], first: u128) -> u64 {
        let Some(mirror) = self.total.checked_sub(first) else { return 0 };
        let below = |end: u128, from: u128| match end.saturating_sub(from) {
            len @ ..64 => !(!0 << len),
            _ => !0u64,
        };
        let stored = |from: u128| match below(self.edge, from) {
            0 => 0,
            mask => bits::window(fringe, from as u64) & mask,
        };
        let upper = stored(mirror.saturating_sub(63)) << 63u128.saturating_sub(mirror);
        let middle = below(self.edge + self.middle(), first) & !below(self.edge, first);
        stored(first) | middle | upper.reverse_bits()
    }
}

fn words_for(bits: u128) -> u64 {
    bits.div_ceil(64).try_into().unwrap_or(u64::MAX)
}

impl Folded {
    pub fn new(runs: &Runs, total: u128, budget: &Budget) -> Result<Self> {
        let (layout, stride) = (Layout::of(runs, total), runs.stride());
        let mut fringe = Buffer::filled(budget, words_for(layout.edge), 0)?;
        let mut meter = budget.meter();
        for (first, len) in runs.iter().filter(|&(first, _)| first < layout.edge) {
            let end = layout.edge.min(first + len * stride) as u64;
            if stride == 1 {
                meter.spend(2 + (end - first as u64) / 512)?;
                bits::fill(&mut fringe, first as u64, end);
                continue;
            }
            for offset in (first as u64..end).step_by(stride.min(layout.edge) as usize) {
                meter.spend(2)?;
                bits::set(&mut fringe, offset);
            }
        }
        let mut folded = Self { fringe: Arc::new(fringe), layout };
        folded.lower_edge();
        Ok(folded)
    }

    pub fn layout(&self) -> Layout {
        self.layout
    }

    pub fn count(&self) -> u128 {
        let whole = (self.layout.edge / 64) as usize;
        let part = bits::window(&self.fringe, 64 * whole as u64) & !(!0 << (self.layout.edge % 64));
        let fringe = bits::count_ones(&self.fringe[..whole]) + u64::from(part.count_ones());
        2 * u128::from(fringe) + self.layout.middle()
    }

    pub fn contains(&self, offset: u128) -> bool {
        self.word(offset) & 1 == 1
    }

    /// Returns the words shifted.
    pub fn add(&mut self, weight: u128) -> Result<u64> {
        let (old, edge) = (self.layout, self.layout.bits_for(weight));
        self.layout = Layout { edge, total: old.total + weight };
        if weight <= old.middle() && weight >= edge {
            return Ok(0);
        }
        let (budget, words) = (self.fringe.budget().clone(), words_for(edge));
        if Arc::strong_count(&self.fringe) > 1 {
            let mut copy = Buffer::with_capacity(&budget, words)?;
            copy.extend_from_slice(&self.fringe[..words_for(old.edge) as usize])?;
            self.fringe = Arc::new(copy);
        }
        let fringe = Arc::get_mut(&mut self.fringe).expect("no longer shared");
        if weight > old.middle() {
            fringe.within_capacity().truncate(words_for(old.edge) as usize);
            fringe.resize(words.try_into().unwrap_or(usize::MAX), 0)?;
            let mut meter = budget.meter();
            for index in (old.edge / 64) as u64..words.min(words_for(old.total + 1)) {
                meter.spend(2)?;
                fringe[index as usize] = old.word(fringe, 64 * u128::from(index));
            }
        }
        if weight < edge {
            bits::shift_or(&mut fringe[..words as usize], weight as i64, &budget)?;
        }
        self.lower_edge();
        Ok(words)
    }

    fn lower_edge(&mut self) {
        let mut edge = self.layout.edge as u64;
        while let Some(last) = edge.checked_sub(1) {
            let ones =
                u64::from((self.fringe[(last / 64) as usize] << (63 - last % 64)).leading_ones());
            edge -= ones;
            if ones <= last % 64 {
                break;
            }
        }
        self.layout.edge = edge.into();
    }

    /// The number of runs along `stride`, unless it passes `most`.
    pub fn len_along(&self, stride: u128, most: u128) -> Result<Option<u128>> {
        let (mut meter, mut len) = (self.fringe.budget().meter(), 0);
        for (_, starts) in self.start_words(stride) {
            meter.spend(4)?;
            len += u128::from(starts.count_ones());
            if len > most {
                return Ok(None);
            }
        }
        Ok(Some(len))
    }

    /// By symmetry each start gives an end.
    pub fn to_runs(&self, stride: u128) -> Result<Runs> {
        let budget = self.fringe.budget();
        let (mut starts, mut meter) = (Buffer::new(budget), budget.meter());
        for (first, mut word) in self.start_words(stride) {
            meter.spend(4 + u64::from(word.count_ones()))?;
            while word != 0 {
                starts.push(first + u128::from(word.trailing_zeros()))?;
                word &= word - 1;
            }
        }
        let ends = starts.iter().rev().map(|start| self.layout.total - start + stride);
        Runs::between(stride, starts.iter().copied(), ends, budget)
    }

    /// Words of the offsets that have none a stride below them. Deep in the middle there are none.
    fn start_words(&self, stride: u128) -> impl Iterator<Item = (u128, u64)> {
        let Layout { edge, total } = self.layout;
        let skipped_from = (edge + stride).min(total + 1).div_ceil(64);
        let upper = skipped_from.max((total + 1 - edge) / 64)..=total / 64;
        (0..skipped_from).chain(upper).map(move |index| {
            let first = 64 * index;
            let below = match stride.checked_sub(first) {
                Some(gap @ ..64) => self.word(0) << gap,
                Some(_) => 0,
                None => self.word(first - stride),
            };
            (first, self.word(first) & !below)
        })
    }

    pub fn intervals(&self) -> Intervals {
        let (set, mut from) = (self.clone(), 0);
        Box::new(std::iter::from_fn(move || {
            let start = set.next(true, from)?;
            from = set.next(false, start).unwrap_or(set.layout.total + 1);
            Some(Interval { start, end: from })
        }))
    }

    /// The first offset from `from` on that is in the set, or with `wanted` false that is not.
    fn next(&self, wanted: bool, mut from: u128) -> Option<u128> {
        let middle = self.layout.edge..self.layout.edge + self.layout.middle();
        while from <= self.layout.total {
            if !wanted && middle.contains(&from) {
                from = middle.end;
            }
            match if wanted { self.word(from) } else { !self.word(from) } {
                0 => from += 64,
                hits => return Some(from + u128::from(hits.trailing_zeros())),
            }
        }
        None
    }

    #[inline]
    fn word(&self, first: u128) -> u64 {
        self.layout.word(&self.fringe, first)
    }
}
