//! Ascending iterators over a set of sums, or over its gaps.

use std::fmt;
use std::iter::Peekable;

use crate::sum_set::{Span, Spans};
use crate::{Group, Value};

/// Maximal ranges of consecutive values, ascending, as `(first, last)` with both ends included.
///
/// Decimals are consecutive when they differ by one in the items' last decimal place, and vectors
/// when they differ by one in the last coordinate alone. It is a snapshot that borrows nothing.
pub struct Ranges(Peekable<Spans>);

/// Values in ascending order. It is a snapshot that borrows nothing.
pub struct Values {
    spans: Peekable<Spans>,
    taken: u128,
}

impl Ranges {
    pub(crate) fn new(spans: Spans) -> Self {
        Self(spans.peekable())
    }

    /// The gaps of `spans`: in all of a finite group, or between the least and greatest ordinary sum.
    pub(crate) fn gaps(spans: Spans, group: &Group) -> Self {
        let start = (!group.is_ordinary()).then(|| Value::vector(group.moduli().iter().map(|_| 0)));
        Self::new(Box::new(Gaps {
            spans: spans.peekable(),
            moduli: group.moduli().to_vec(),
            cursor: start,
            started: false,
        }))
    }

    /// Each value of each remaining range.
    pub fn values(self) -> Values {
        Values { spans: self.0, taken: 0 }
    }
}

impl Iterator for Ranges {
    type Item = (Value, Value);

    fn next(&mut self) -> Option<Self::Item> {
        let Span { first, mut len } = self.0.next()?;
        while let Some(touching) = self.0.next_if(|next| distance(&first, &next.first) == Some(len))
        {
            len += touching.len;
        }
        let last = first.advanced(len - 1);
        Some((first, last))
    }
}

impl Iterator for Values {
    type Item = Value;

    #[inline]
    fn next(&mut self) -> Option<Value> {
        let span = self.spans.peek()?;
        let value = span.first.advanced(self.taken);
        self.taken += 1;
        if self.taken == span.len {
            self.taken = 0;
            self.spans.next();
        }
        Some(value)
    }
}

impl fmt::Debug for Ranges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Ranges").finish_non_exhaustive()
    }
}

impl fmt::Debug for Values {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Values").finish_non_exhaustive()
    }
}

/// The steps from `low` up to `high`, if they differ in the last coordinate alone.
fn distance(low: &Value, high: &Value) -> Option<u128> {
    if let (Some(low), Some(high)) = (low.as_decimal(), high.as_decimal()) {
        return Some(high.0.abs_diff(low.0));
    }
    let (low, high) = (low.as_vector()?.split_last()?, high.as_vector()?.split_last()?);
    (low.1 == high.1).then(|| high.0.abs_diff(*low.0))
}

struct Gaps {
    spans: Peekable<Spans>,
    moduli: Vec<u128>,
    /// The least value not yet passed; `None` past the end of the group.
    cursor: Option<Value>,
    started: bool,
}

impl Gaps {
    /// How many values are left in the row of `value`, itself included.
    fn rest_of_row(&self, value: &Value) -> Option<u128> {
        let last =
            value.as_vector().map_or(value.as_integer(), |coordinates| coordinates.last().copied());
        Some(self.moduli.last()? - last? as u128)
    }

    fn after(&self, span: &Span) -> Option<Value> {
        if self.rest_of_row(&span.first) != Some(span.len) {
            return Some(span.first.advanced(span.len));
        }
        let mut next = span.first.as_vector()?.to_vec();
        let axis =
            (0..next.len() - 1).rfind(|&axis| (next[axis] as u128) < self.moduli[axis] - 1)?;
        next[axis] += 1;
        next[axis + 1..].fill(0);
        Some(Value::vector(next))
    }
}

impl Iterator for Gaps {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        if !std::mem::replace(&mut self.started, true) && self.moduli.is_empty() {
            self.cursor = self.spans.peek().map(|least| least.first.clone());
        }
        loop {
            let first = self.cursor.take()?;
            let to_next_sum = self.spans.peek().and_then(|next| distance(&first, &next.first));
            if to_next_sum == Some(0) {
                let sums = self.spans.next()?;
                self.cursor = self.after(&sums);
            } else {
                let gap = Span { len: to_next_sum.or_else(|| self.rest_of_row(&first))?, first };
                self.cursor = self.after(&gap);
                return Some(gap);
            }
        }
    }
}
