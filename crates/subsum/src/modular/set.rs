//! A set of sums in either form, and the conversions between the forms.

use std::ops::ControlFlow;
use std::sync::Arc;

use super::dense::DenseSet;
use super::frame::Frame;
use super::layout::Layout;
use super::runs::{Run, RunScratch, RunSet};
use crate::bits;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::intervals;

pub(super) enum Set {
    Runs(RunSet),
    Dense(DenseSet),
}

impl Set {
    pub fn frame(&self) -> &Arc<Frame> {
        match self {
            Self::Runs(set) => &set.frame,
            Self::Dense(set) => &set.layout.frame,
        }
    }

    pub fn budget(&self) -> &Budget {
        match self {
            Self::Runs(set) => set.runs.budget(),
            Self::Dense(set) => set.words.budget(),
        }
    }

    pub fn try_clone(&self) -> Result<Self> {
        match self {
            Self::Runs(set) => set.try_clone().map(Self::Runs),
            Self::Dense(set) => set.try_clone().map(Self::Dense),
        }
    }

    /// The number of keys.
    pub fn size(&self) -> u64 {
        match self {
            Self::Runs(set) => set.size,
            Self::Dense(set) => set.size(),
        }
    }

    /// The number of elements of the whole group.
    pub fn count(&self) -> u64 {
        self.size() * (self.frame().shape.order() / self.frame().order)
    }

    pub fn bytes(&self) -> u64 {
        match self {
            Self::Runs(set) => size_of_val(&*set.runs) as u64,
            Self::Dense(set) => size_of_val(&*set.words) as u64,
        }
    }

    pub fn step_cost(&self) -> u64 {
        match self {
            Self::Runs(set) => set.runs.len() as u64,
            Self::Dense(set) => set.layout.step_cost(),
        }
    }

    #[inline]
    pub fn contains(&self, element: u64) -> bool {
        let key = self.frame().key(element);
        match self {
            Self::Runs(set) => intervals::contains(&set.runs, key),
            Self::Dense(set) => bits::get(&set.words, set.layout.bit(key)),
        }
    }

    /// Calls `visit` with the first element and the length of each progression, of difference
    /// [`Self::row_step`], that the keys fall into.
    pub fn for_each_progression(
        &self,
        mut visit: impl FnMut(u64, u64) -> Result<()>,
    ) -> Result<()> {
        let (frame, mut meter) = (self.frame(), self.budget().meter());
        let row_len = frame.digits[self.row_digit()].radix;
        let mut split = |Run { mut start, end }: Run| {
            while start < end {
                let len = (end - start)
                    .min(row_len - if start < row_len { start } else { start % row_len });
                visit(frame.element(start), len)?;
                meter.spend(4)?;
                start += len;
            }
            Ok(())
        };
        match self {
            Self::Runs(set) => set.runs.iter().try_for_each(|&run| split(run)),
            Self::Dense(set) => set.runs().try_for_each(split),
        }
    }

    /// The element by which consecutive keys differ.
    pub fn row_step(&self) -> u64 {
        if self.frame().order > 1 { self.frame().element(1) } else { 0 }
    }

    fn row_digit(&self) -> usize {
        self.frame().digits.iter().rposition(|digit| digit.radix > 1).unwrap_or(0)
    }

    /// Calls `visit` with one element for each key.
    pub fn for_each_element(&self, mut visit: impl FnMut(u64) -> Result<()>) -> Result<()> {
        let (shape, step, mut meter) =
            (&self.frame().shape, self.row_step(), self.budget().meter());
        self.for_each_progression(|mut element, len| {
            for _ in 0..len {
                visit(element)?;
                meter.spend(1)?;
                element = shape.add(element, step);
            }
            Ok(())
        })
    }

    /// Calls `visit` with each key that is in just one of S and S + `item`, and whether that is S.
    /// These are the paper's N− and N+.
    pub fn for_each_boundary(
        &self,
        item: u64,
        scratch: &mut RunScratch,
        mut visit: impl FnMut(u64, bool) -> Result<ControlFlow<()>>,
    ) -> Result<ControlFlow<()>> {
        let set = match self {
            Self::Runs(set) => set,
            Self::Dense(set) => return set.for_each_boundary(item, visit),
        };
        set.translate(item, scratch)?;
        let mut meter = self.budget().meter();
        for (a, b, in_set) in
            [(&set.runs, &scratch.translated, true), (&scratch.translated, &set.runs, false)]
        {
            for key in intervals::difference(a, b).flat_map(|run| run.start..run.end) {
                meter.spend(4)?;
                if visit(key, in_set)?.is_break() {
                    return Ok(ControlFlow::Break(()));
                }
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    /// The same set as a bitset. The layout's frame may factor out fewer periods.
    pub fn to_dense(&self, layout: Layout) -> Result<DenseSet> {
        let (frame, budget) = (self.frame(), self.budget());
        let mut dense = DenseSet::empty(layout.clone(), budget)?;
        if let Self::Runs(set) = self
            && Arc::ptr_eq(frame, &layout.frame)
        {
            let mut meter = budget.meter();
            for &run in set.runs.iter() {
                dense.insert(run);
                meter.spend(1 + (run.end - run.start) / 256)?;
            }
            return Ok(dense);
        }
        self.for_each_element(|element| {
            bits::set(&mut dense.words, layout.bit(layout.frame.key(element)));
            Ok(())
        })?;
        let scratch = &mut Buffer::new(budget);
        for &period in frame.periods.iter().filter(|_| layout.frame.order > frame.order) {
            let mut multiple = period;
            while dense.step(multiple, scratch)? > 0 {
                multiple = frame.shape.add(multiple, multiple);
            }
        }
        Ok(dense)
    }
}

/// The bitset as runs in its own frame, unless there are more than `most`.
pub(super) fn runs_of(dense: &DenseSet, most: u64) -> Result<Option<RunSet>> {
    let (mut runs, mut meter) = (Buffer::new(dense.words.budget()), dense.words.budget().meter());
    for (run, seen) in dense.runs().zip(0..) {
        if seen > most.saturating_add(dense.layout.blocks()) || runs.len() as u64 > most {
            return Ok(None);
        }
        intervals::append(&mut runs, run)?;
        meter.spend(64)?;
    }
    Ok(Some(RunSet::new(dense.layout.frame.clone(), runs)))
}
