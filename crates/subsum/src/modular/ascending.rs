//! Listing a set in the group's own order, whatever frame holds it.
//!
//! A set that is a fair share of the group is redrawn on a bitset. Any other is cut into rising
//! progressions, which are merged lazily, so a few long runs need little memory.

use super::frame::Frame;
use super::progressions::{Merge, Splitter};
use super::set::Set;
use crate::bits;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::intervals::Interval;
use crate::shape::Shape;
use crate::sum_set::{Span, Spans};

/// The union of disjoint `parts`, which must not be empty, as elements of `shape`.
pub(super) fn spans(parts: &[&Set], shape: &Shape, budget: &Budget) -> Result<Spans> {
    let is_cyclic = parts[0].frame().shape.is_cyclic();
    let is_full = parts[0].frame().order == 1;
    // A cyclic set repeats, so one period of it is enough.
    let period = parts
        .iter()
        .map(|part| part.frame().order)
        .max()
        .filter(|_| is_cyclic && !is_full)
        .unwrap_or(shape.order());
    let source = if is_full {
        Source::Whole { given: false }
    } else {
        let elements =
            parts.iter().map(|part| part.size() * (period / part.frame().order)).sum::<u64>();
        let pieces = parts.iter().map(|part| {
            Splitter::new(part, period).pieces().saturating_mul(period / part.frame().order)
        });
        if pieces.fold(0, u64::saturating_add).min(elements) > period / 192 {
            Source::Bits { words: redraw(parts, period, budget)?, next: 0 }
        } else {
            let mut rising = Buffer::new(budget);
            for part in parts {
                Splitter::new(part, period)
                    .split(&offsets(part.frame(), period, budget)?, &mut rising)?;
            }
            Source::Progressions(Merge::new(rising)?)
        }
    };
    Ok(Box::new(Ascending { source, period, base: 0, rest: None, shape: shape.clone() }))
}

/// The periods of `frame`, as elements below `modulus`.
pub(super) fn offsets(frame: &Frame, modulus: u64, budget: &Budget) -> Result<Buffer<u64>> {
    let count = modulus / frame.order;
    if frame.shape.is_cyclic() {
        return Buffer::collect(budget, (0..count).map(|index| index * frame.order));
    }
    let (mut offsets, mut meter) = (Buffer::with_capacity(budget, count)?, budget.meter());
    offsets.push(0)?;
    for (index, &period) in frame.periods.iter().enumerate() {
        let spanned = modulus / Frame::new(&frame.shape, &frame.periods[..=index], 0).order;
        let known = offsets.len();
        for at in known..spanned as usize {
            offsets.push(frame.shape.add(offsets[at - known], period))?;
            meter.spend(8)?;
        }
    }
    Ok(offsets)
}

fn redraw(parts: &[&Set], modulus: u64, budget: &Budget) -> Result<Buffer<u64>> {
    if let [Set::Dense(set)] = parts
        && (set.layout.blocks(), set.layout.frame.order) == (1, modulus)
        && (set.layout.frame.direction == 0
            || (set.layout.frame.direction == 1 && set.layout.frame.shape.is_cyclic()))
    {
        return set.words.try_clone();
    }
    let (mut words, mut meter) =
        (Buffer::filled(budget, bits::words_for(modulus), 0)?, budget.meter());
    for part in parts {
        let (shape, offsets) = (&part.frame().shape, offsets(part.frame(), modulus, budget)?);
        part.for_each_element(|element| {
            for &offset in offsets.iter() {
                let element = if offset == 0 { element } else { shape.add(element, offset) };
                bits::set(&mut words, if element < modulus { element } else { element % modulus });
                meter.spend(1)?;
            }
            Ok(())
        })?;
    }
    Ok(words)
}

/// The ranks in one period, as ascending intervals.
enum Source {
    Whole { given: bool },
    Bits { words: Buffer<u64>, next: u64 },
    Progressions(Merge),
}

impl Source {
    /// Starts over after its end.
    fn next(&mut self, period: u64) -> Option<Interval<u64>> {
        match self {
            Self::Whole { given } => {
                (!std::mem::replace(given, true)).then_some(Interval { start: 0, end: period })
            }
            Self::Bits { words, next } => {
                let run = bits::next_run(words, *next, period);
                *next = run.map_or(0, |run| run.end);
                run
            }
            Self::Progressions(merge) => merge.next(),
        }
    }
}

struct Ascending {
    source: Source,
    period: u64,
    /// Where the current period starts.
    base: u64,
    /// What went past the end of the last axis.
    rest: Option<Interval<u64>>,
    shape: Shape,
}

impl Iterator for Ascending {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        while self.rest.is_none() && self.base < self.shape.order() {
            match self.source.next(self.period) {
                Some(run) => {
                    self.rest =
                        Some(Interval { start: self.base + run.start, end: self.base + run.end })
                }
                None => self.base += self.period,
            }
        }
        let Interval { start, end } = self.rest.take()?;
        let axis = self.shape.axes()[self.shape.axes().len() - 1];
        let len = if end <= axis { end - start } else { (end - start).min(axis - start % axis) };
        self.rest = (start + len < end).then_some(Interval { start: start + len, end });
        Some(Span { first: self.shape.value(start), len: len.into() })
    }
}
