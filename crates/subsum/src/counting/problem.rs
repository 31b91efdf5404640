//! A counting question in plain integers, with equal items grouped.

use std::rc::Rc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;

use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::{Error, Result};
use crate::query::Aim;
use crate::shape::Shape;
use crate::{Group, Items, Query};

/// All the rows of one value.
#[derive(Clone, Copy)]
pub(super) struct Kind {
    pub value: i128,
    pub rows: u128,
}

/// What a value is: a mantissa, a rank, or a residue modulo 2^64 or more.
#[derive(Clone)]
pub(super) enum Space {
    Line,
    Ring(Shape),
    Wide(u128),
}

impl Space {
    /// `sum + copies · value`, which on the line must fit.
    #[inline]
    pub fn add(&self, sum: i128, value: i128, copies: u128) -> i128 {
        match self {
            Self::Line => sum.wrapping_add(value.wrapping_mul(copies as i128)),
            Self::Ring(shape) if copies == 1 => shape.add(sum as u64, value as u64).into(),
            Self::Ring(shape) => {
                let term = shape.times(value as u64, (copies % u128::from(shape.order())) as u64);
                shape.add(sum as u64, term).into()
            }
            Self::Wide(modulus) => {
                let wide = || (BigUint::from(value as u128) * copies % modulus).try_into().ok();
                let term = (value as u128).checked_mul(copies).or_else(wide).unwrap_or_default();
                ((sum as u128 + term % modulus) % modulus) as i128
            }
        }
    }
}

#[derive(Clone)]
pub(super) struct Problem {
    pub space: Space,
    /// By ascending value. Unbounded kinds without `sizes` are all positive.
    pub kinds: Rc<Buffer<Kind>>,
    pub unbounded: bool,
    /// The wanted sums are `low..=high`.
    pub low: i128,
    pub high: i128,
    /// Whether each sum gets its own count.
    pub each: bool,
    /// The least and the most items, or `None` where the size is not tracked.
    pub sizes: Option<(u128, u128)>,
}

impl Problem {
    /// Whether an element is one integer.
    pub fn fits_in_words(group: &Group) -> bool {
        group.shape().is_some() || group.moduli().len() <= 1
    }

    pub fn new(items: &Items, query: &Query, budget: &Budget) -> Result<Self> {
        let group = items.group();
        let space = match (group.shape(), group.moduli()) {
            (Some(shape), _) => Space::Ring(shape.clone()),
            (None, []) => Space::Line,
            (None, &[modulus]) => Space::Wide(modulus),
            (None, _) => {
                return Err(Error::unsupported(format!(
                    "these subsets cannot be counted modulo {group}: there are too many for halves, and a table needs fewer than 2^64 elements"
                )));
            }
        };
        let (low, high) = match (&space, &query.target) {
            (Space::Line, Some(_)) => window(items, query)?,
            (Space::Ring(_), Some(target)) => [group.rank(target)?.into(); 2].into(),
            (Space::Wide(_), Some(target)) => [group.residues(target)?[0] as i128; 2].into(),
            (_, None) => (i128::MIN, i128::MAX),
        };
        let problem = Self {
            kinds: Rc::new(kinds(items, &space, budget)?),
            space,
            unbounded: query.unbounded,
            low,
            high,
            each: query.target.is_none(),
            sizes: Some(query.sizes().into_inner()),
        };
        if problem.is_line() { problem.within_extremes(items) } else { Ok(problem) }
    }

    /// Trims the wanted sums to those that the items can span, and checks that they fit.
    fn within_extremes(mut self, items: &Items) -> Result<Self> {
        let all_negative = self.kinds.last().is_some_and(|kind| kind.value <= 0);
        let too_large = || Error::invalid("the sums pass 2^127 when scaled to whole numbers");
        if self.unbounded && all_negative && !self.each {
            let negated = |kind: &Kind| Kind { value: kind.value.saturating_neg(), ..*kind };
            self.kinds[0].value.checked_neg().ok_or_else(too_large)?;
            let kinds = Buffer::collect(self.budget(), self.kinds.iter().rev().map(negated))?;
            self.kinds = Rc::new(kinds);
            (self.low, self.high) =
                (self.high.checked_neg().ok_or_else(too_large)?, self.low.saturating_neg());
        }
        let (least, greatest) = if self.unbounded {
            let (least, greatest) = self.extremes(&self.kinds);
            let capped_by_target = least == 0 && !self.each;
            if greatest.abs_diff(least) >= 1 << 126 && !capped_by_target {
                return Err(too_large());
            }
            (least, greatest)
        } else {
            items.extremes()?
        };
        (self.low, self.high) = (self.low.max(least), self.high.min(greatest));
        Ok(self)
    }

    pub fn budget(&self) -> &Budget {
        self.kinds.budget()
    }

    pub fn is_line(&self) -> bool {
        matches!(self.space, Space::Line)
    }

    pub fn rows(&self) -> u128 {
        self.kinds.iter().map(|kind| kind.rows).sum()
    }

    /// How many items of `kind` a subset can take.
    pub fn copies(&self, kind: &Kind) -> u128 {
        if self.unbounded { u128::MAX } else { kind.rows }
    }

    pub fn wants(&self, sum: i128) -> bool {
        (self.low..=self.high).contains(&sum)
    }

    /// Under which sum the subsets of `sum` are reported.
    pub fn key(&self, sum: i128) -> i128 {
        if self.each { sum } else { 0 }
    }

    /// Bounds on the sums of ascending `kinds` on the line. O(1) if they are unbounded.
    pub fn extremes(&self, kinds: &[Kind]) -> (i128, i128) {
        if !self.unbounded {
            let totals = || kinds.iter().map(|kind| self.space.add(0, kind.value, kind.rows));
            return (totals().map(|total| total.min(0)).sum(), totals().map(|x| x.max(0)).sum());
        }
        let most = self.sizes.and_then(|sizes| sizes.1.try_into().ok()).unwrap_or(i128::MAX);
        let reach = |kind: Option<&Kind>| kind.map_or(0, |kind| kind.value.saturating_mul(most));
        (reach(kinds.first()).min(0), reach(kinds.last()).max(0))
    }

    /// Bounds on the size of a subset with a wanted sum. `None` if there is no such subset.
    pub fn possible_sizes(&self) -> Option<(u128, u128)> {
        if !self.is_line() || self.each {
            let endless = self.unbounded && !self.kinds.is_empty();
            return Some((0, if endless { u128::MAX } else { self.rows() }));
        }
        let term = |kind: &Kind| (BigInt::from(kind.value), self.copies(kind));
        let under = sizes_up_to(self.high.into(), self.kinds.iter().map(term))?;
        let negated = self.kinds.iter().rev().map(term).map(|(value, copies)| (-value, copies));
        let over = sizes_up_to(-BigInt::from(self.low), negated)?;
        (self.low <= self.high).then_some((under.0.max(over.0), under.1.min(over.1)))
    }

    /// The question about the rows that are left out, where that makes the table smaller.
    pub fn or_complement(self) -> Self {
        if self.each || self.unbounded {
            return self;
        }
        let (rows, space) = (self.rows(), &self.space);
        let total = self.kinds.iter().fold(0, |sum, kind| space.add(sum, kind.value, kind.rows));
        let mirrored = |sum: i128| match space {
            Space::Line => total.wrapping_sub(sum),
            Space::Ring(shape) => shape.sub(total as u64, sum as u64).into(),
            Space::Wide(modulus) => ((total as u128 + (modulus - sum as u128)) % modulus) as i128,
        };
        let (low, high) = (mirrored(self.high), mirrored(self.low));
        match self.sizes {
            Some((least, most)) if rows - least < most => {
                Self { low, high, sizes: Some((rows - most, rows - least)), ..self }
            }
            None if self.is_line() && high < self.high => Self { low, high, ..self },
            _ => self,
        }
    }

    /// The problem without its rows of 0, and how many they are.
    pub fn without_zeros(self) -> Result<(Self, u128)> {
        let Ok(at) = self.kinds.binary_search_by_key(&0, |kind| kind.value) else {
            return Ok((self, 0));
        };
        let others = self.kinds[..at].iter().chain(&self.kinds[at + 1..]).copied();
        let (kinds, zeros) = (Buffer::collect(self.budget(), others)?, self.kinds[at].rows);
        Ok((Self { kinds: Rc::new(kinds), ..self }, zeros))
    }
}

/// The least and the greatest ordinary sum that `query` wants.
pub(super) fn window(items: &Items, query: &Query) -> Result<(i128, i128)> {
    match query.aim(items)? {
        Aim::Within { low, high } => Ok((low, high)),
        _ => Err(Error::invalid("closest applies to finding, not to counting")),
    }
}

fn kinds(items: &Items, space: &Space, budget: &Budget) -> Result<Buffer<Kind>> {
    let kind = |index: usize| Kind {
        value: match space {
            Space::Line => items.mantissas()[index],
            Space::Ring(_) => items.ranks()[index].into(),
            Space::Wide(_) => items.residues(index)[0] as i128,
        },
        rows: items.count(index).into(),
    };
    let mut kinds = Buffer::collect(budget, (0..items.len()).map(kind))?;
    kinds.within_capacity().retain(|kind| kind.rows > 0);
    sort_by_key(&mut kinds, budget, |kind| kind.value)?;
    kinds.within_capacity().dedup_by(|later, earlier| {
        let same = later.value == earlier.value;
        earlier.rows += if same { later.rows } else { 0 };
        same
    });
    Ok(kinds)
}

/// The first and the last k for which the k least of the ascending `terms` sum to at most `slack`.
fn sizes_up_to(
    mut slack: BigInt,
    terms: impl Iterator<Item = (BigInt, u128)>,
) -> Option<(u128, u128)> {
    let (mut first, mut size) = ((slack >= BigInt::ZERO).then_some(0), 0u128);
    for (value, copies) in terms {
        let after: BigInt = &slack - &value * copies;
        if first.is_none() && after >= BigInt::ZERO {
            first = Some(size + u128::try_from(slack.div_ceil(&value)).ok()?);
        } else if value > BigInt::ZERO && after < BigInt::ZERO {
            return Some((first?, size.saturating_add(u128::try_from(&slack / &value).ok()?)));
        }
        (slack, size) = (after, size.saturating_add(copies));
    }
    Some((first?, size))
}
