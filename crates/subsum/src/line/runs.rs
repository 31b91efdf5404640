//! Offsets as runs y, y + u, y + 2u, … along a stride u.
//!
//! Along 1 the runs are intervals, and a dense middle is one of them. Along another stride each
//! residue class has its own stretch of keys, so any number of copies of u only lengthens the runs,
//! and a smaller gcd only renames the classes. A step is one merge.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::collections::binary_heap::PeekMut;
use std::sync::Arc;

use num_integer::Integer;

use super::set::Intervals;
use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;
use crate::intervals::{self, Interval};

/// Up to here each class has keys to spare for every offset up to 2^127.
pub(super) const LONGEST_STRIDE: u128 = 1 << 120;

type List = Buffer<Interval<u128>>;

#[derive(Clone, Copy)]
struct Frame {
    stride: u128,
    /// Keys for each class.
    lap: u128,
}

impl Frame {
    fn along(stride: u128) -> Self {
        Self { stride, lap: u128::MAX / stride }
    }

    fn key(self, offset: u128) -> u128 {
        let (place, class) = offset.div_rem(&self.stride);
        class * self.lap + place
    }

    fn offset(self, key: u128) -> u128 {
        let (class, place) = key.div_rem(&self.lap);
        place * self.stride + class
    }

    fn offsets(self, run: Interval<u128>) -> impl Iterator<Item = u128> {
        let first = self.offset(run.start);
        (0..run.end - run.start).map(move |place| first + place * self.stride)
    }
}

/// Clones share the list.
#[derive(Clone)]
pub(super) struct Runs {
    frame: Frame,
    list: Arc<List>,
}

impl Runs {
    /// The runs along `stride` that begin at `starts` and stop just before `ends`, in any order.
    pub fn between(
        stride: u128,
        starts: impl Iterator<Item = u128>,
        ends: impl Iterator<Item = u128>,
        budget: &Budget,
    ) -> Result<Self> {
        let frame = Frame::along(stride);
        let mut starts = Buffer::collect(budget, starts.map(|offset| frame.key(offset)))?;
        let mut ends = Buffer::collect(budget, ends.map(|offset| frame.key(offset)))?;
        sort_by_key(&mut starts, budget, |&key| key)?;
        sort_by_key(&mut ends, budget, |&key| key)?;
        let runs = starts.iter().zip(ends.iter()).map(|(&start, &end)| Interval { start, end });
        Ok(Self { frame, list: Arc::new(Buffer::collect(budget, runs)?) })
    }

    pub fn stride(&self) -> u128 {
        self.frame.stride
    }

    pub fn len(&self) -> u128 {
        self.list.len() as u128
    }

    pub fn count(&self) -> u128 {
        self.list.iter().map(|run| run.end - run.start).sum()
    }

    pub fn contains(&self, offset: u128) -> bool {
        intervals::contains(&self.list, self.frame.key(offset))
    }

    /// The first offset and the length of each run.
    pub fn iter(&self) -> impl Iterator<Item = (u128, u128)> {
        self.list.iter().map(|run| (self.frame.offset(run.start), run.end - run.start))
    }

    /// Where the interval that holds `offset` starts, if the runs are intervals and one does.
    pub fn interval_start(&self, offset: u128) -> Option<u128> {
        let run = self.list.get(self.list.partition_point(|run| run.end <= offset))?;
        (self.stride() == 1 && run.start <= offset).then_some(run.start)
    }

    pub fn add(&mut self, weight: u128) -> Result<()> {
        let mut union = Buffer::with_capacity(self.budget(), self.list.len() as u64)?;
        intervals::union(&self.list, &self.shifted(weight)?, &mut union)?;
        self.list = Arc::new(union);
        Ok(())
    }

    /// Adds `copies` of the stride.
    pub fn stretch(&mut self, copies: u128) -> Result<()> {
        let (mut longer, mut meter) = (Buffer::new(self.budget()), self.budget().meter());
        for run in self.list.iter() {
            meter.spend(1)?;
            intervals::append(&mut longer, Interval { end: run.end + copies, ..*run })?;
        }
        self.list = Arc::new(longer);
        Ok(())
    }

    /// Multiplies every offset by `factor`.
    pub fn dilated(&self, factor: u128) -> Result<Self> {
        let budget = self.budget();
        let Some(stride) = self.stride().checked_mul(factor).filter(|&u| u <= LONGEST_STRIDE)
        else {
            let points = || self.list.iter().flat_map(|&run| self.frame.offsets(run));
            let (starts, ends) = (points().map(|y| y * factor), points().map(|y| y * factor + 1));
            return Self::between(1, starts, ends, budget);
        };
        let frame = Frame::along(stride);
        let runs = self.iter().map(|(first, len)| {
            let start = frame.key(first * factor);
            Interval { start, end: start + len }
        });
        Ok(Self { frame, list: Arc::new(Buffer::collect(budget, runs)?) })
    }

    /// A run along `stride` starts at each offset that has none a stride below it.
    pub fn len_along(&self, stride: u128) -> Result<u128> {
        if stride == self.stride() {
            return Ok(self.len());
        }
        Ok(self.without(self, stride)?.count())
    }

    pub fn turned(&self, stride: u128) -> Result<Self> {
        if stride == self.stride() {
            return Ok(self.clone());
        }
        let moved = self.shifted(stride)?;
        let offsets = |a, b| intervals::difference(a, b).flat_map(|run| self.frame.offsets(run));
        Self::between(
            stride,
            offsets(&self.list, &moved),
            offsets(&moved, &self.list),
            self.budget(),
        )
    }

    /// The offsets that are not in `other`, which has the same stride, once that is `moved` up.
    pub fn without(&self, other: &Self, moved: u128) -> Result<Self> {
        let other = other.shifted(moved)?;
        let rest = Buffer::collect(self.budget(), intervals::difference(&self.list, &other))?;
        Ok(Self { frame: self.frame, list: Arc::new(rest) })
    }

    /// Along a longer stride, the intervals' starts and ends are merged lazily from all the classes.
    pub fn intervals(&self) -> Result<Intervals> {
        if self.stride() == 1 {
            let list = Arc::clone(&self.list);
            return Ok(Box::new((0..list.len()).map(move |index| list[index])));
        }
        let moved = self.shifted(1)?;
        let (starts, ends) =
            (self.ascending(&self.list, &moved)?, self.ascending(&moved, &self.list)?);
        Ok(Box::new(starts.zip(ends).map(|(start, end)| Interval { start, end })))
    }

    /// The offsets in `a` but not in `b`.
    fn ascending(&self, a: &List, b: &List) -> Result<impl Iterator<Item = u128> + use<>> {
        let (frame, mut meter) = (self.frame, self.budget().meter());
        let booked = self.budget().reserve((size_of_val(&**a) + size_of_val(&**b)) as u64)?;
        let mut heads = BinaryHeap::with_capacity(a.len() + b.len());
        for run in intervals::difference(a, b) {
            meter.spend(8)?;
            heads.push(Reverse((frame.offset(run.start), run.end - run.start)));
        }
        Ok(std::iter::from_fn(move || {
            let _still_booked = &booked;
            let mut head = heads.peek_mut()?;
            let Reverse((offset, left)) = *head;
            match left {
                1 => _ = PeekMut::pop(head),
                _ => *head = Reverse((offset + frame.stride, left - 1)),
            }
            Some(offset)
        }))
    }

    /// The classes rotate, and those that wrap around move one place further.
    fn shifted(&self, weight: u128) -> Result<List> {
        let Frame { stride, lap } = self.frame;
        let (places, classes) = weight.div_rem(&stride);
        let wrap = (stride - classes) * lap;
        let (low, high) = self.list.split_at(self.list.partition_point(|run| run.start < wrap));
        let mut moved = Buffer::with_capacity(self.budget(), self.list.len() as u64)?;
        let mut meter = self.budget().meter();
        for (part, by) in [(high, (places + 1).wrapping_sub(wrap)), (low, classes * lap + places)] {
            for piece in part.chunks(1 << 16) {
                meter.spend(piece.len() as u64)?;
                moved.within_capacity().extend(piece.iter().map(|run| Interval {
                    start: run.start.wrapping_add(by),
                    end: run.end.wrapping_add(by),
                }));
            }
        }
        Ok(moved)
    }

    fn budget(&self) -> &Budget {
        self.list.budget()
    }
}
