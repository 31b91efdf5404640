//! The exact comparison of the sums that came through the filters.

use std::ops::Range;

use super::side::Side;
use super::space::Picks;
use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;

/// A sum of one side: an entry of a short list plus one of a long list.
#[derive(Clone, Copy)]
pub(super) struct Half {
    /// On the right side of a finite group: minus what the left side must add up to.
    pub sum: i128,
    pub size: u128,
    pub entries: [u32; 2],
}

/// Which pairs of halves match.
#[derive(Clone, Copy)]
pub(super) struct Rule {
    pub low: i128,
    pub high: i128,
    pub least: u128,
    pub most: u128,
}

impl Rule {
    /// In a window of sums, the matches of a half are contiguous only within one size.
    fn group(&self, half: &Half) -> u128 {
        if self.low < self.high { half.size } else { 0 }
    }

    pub fn sort(&self, halves: &mut Buffer<Half>, budget: &Budget) -> Result<()> {
        sort_by_key(halves, budget, |half| (self.group(half), half.sum, half.size, half.entries))
    }
}

/// Halves of both sides, each sorted by [`Rule::sort`].
pub(super) struct Meeting<'a> {
    pub rule: Rule,
    pub sides: &'a [Side<'a>; 2],
    pub lefts: &'a [Half],
    pub rights: &'a [Half],
}

impl Meeting<'_> {
    /// Passes `visit` each left half with ranges of the rights that match it, by ascending sum,
    /// until it returns true. Returns whether it did.
    pub fn matches(
        &self,
        budget: &Budget,
        mut visit: impl FnMut(&Half, Range<usize>) -> Result<bool>,
    ) -> Result<bool> {
        let (rule, mut meter) = (&self.rule, budget.meter());
        let same_group = |a: &Half, b: &Half| rule.group(a) == rule.group(b);
        let mut offset = 0;
        for rights in self.rights.chunk_by(same_group) {
            for lefts in self.lefts.chunk_by(same_group) {
                meter.spend((lefts.len() + rights.len()) as u64)?;
                let size = lefts[0].size.saturating_add(rights[0].size);
                if rule.low < rule.high && !(rule.least..=rule.most).contains(&size) {
                    continue;
                }
                let (mut start, mut end) = (rights.len(), rights.len());
                for left in lefts {
                    let with =
                        |right: &Half| (left.sum + right.sum, left.size.saturating_add(right.size));
                    while end > 0 && with(&rights[end - 1]) > (rule.high, rule.most) {
                        end -= 1;
                    }
                    while start > 0 && with(&rights[start - 1]) >= (rule.low, rule.least) {
                        start -= 1;
                    }
                    if start < end && visit(left, offset + start..offset + end)? {
                        return Ok(true);
                    }
                }
            }
            offset += rights.len();
        }
        Ok(false)
    }

    /// Appends what a half of side 0 (left) or 1 (right) takes.
    pub fn spell(&self, side: usize, half: &Half, picks: &mut Picks) {
        half.entries.iter().for_each(|&entry| self.sides[side].spell(entry, picks));
    }

    pub fn picks(&self, left: &Half, right: usize) -> Picks {
        let mut picks = Vec::with_capacity(16);
        self.spell(0, left, &mut picks);
        self.spell(1, &self.rights[right], &mut picks);
        picks
    }
}
