//! What is asked of a subset.

use std::ops::{Bound, RangeBounds, RangeInclusive};

use num_bigint::BigInt;
use num_integer::Integer;

use crate::error::{Error, Result};
use crate::items::ordinary_number;
use crate::{Items, Value};

/// On which side of the target a closest sum may lie. The target itself always counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Closest {
    /// Either side; of two sums equally near, the lower.
    Any,
    /// At most the target.
    Below,
    /// At least the target.
    Above,
}

/// What is asked of a subset. `Query::default()` has no target, for [`count_each`](crate::count_each).
///
/// # Examples
/// ```
/// use subsum::{Query, Value};
///
/// let query = Query::target(Value::decimal(123_456, 2)).tolerance(1).size(2..=6).fewest();
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Query {
    pub(crate) target: Option<Value>,
    pub(crate) tolerance: Option<Value>,
    pub(crate) closest: Option<Closest>,
    pub(crate) size: Option<RangeInclusive<u128>>,
    pub(crate) fewest: bool,
    pub(crate) unbounded: bool,
    pub(crate) allow_empty: bool,
    /// The index, and the number of shards.
    pub(crate) shard: Option<(u64, u64)>,
}

/// Which ordinary sums are wanted, as mantissas at the scale of the items.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Any sum from `low` to `high`; none if `low > high`.
    Within { low: i128, high: i128 },
    /// The greatest sum at most this.
    Below(i128),
    /// The least sum at least this.
    Above(i128),
    /// The sum least far below `floor` or above `ceiling`, which differ by 0 or 1.
    Nearest { floor: i128, ceiling: i128, ties_go_below: bool },
}

impl Query {
    /// Asks for a non-empty subset whose sum is `target`.
    pub fn target(target: impl Into<Value>) -> Self {
        Self { target: Some(target.into()), ..Self::default() }
    }

    /// Accepts any sum at most `tolerance` from the target. For ordinary sums only.
    pub fn tolerance(mut self, tolerance: impl Into<Value>) -> Self {
        self.tolerance = Some(tolerance.into());
        self
    }

    /// Asks for the attainable sum nearest to the target. For ordinary sums only.
    pub fn closest(mut self, side: Closest) -> Self {
        self.closest = Some(side);
        self
    }

    /// Bounds how many items are taken, each copy counted.
    pub fn size(mut self, sizes: impl RangeBounds<u64>) -> Self {
        let least = match sizes.start_bound() {
            Bound::Included(&least) => least.into(),
            Bound::Excluded(&below) => u128::from(below) + 1,
            Bound::Unbounded => 0,
        };
        self.size = Some(match sizes.end_bound() {
            Bound::Included(&most) => least..=most.into(),
            Bound::Excluded(0) => RangeInclusive::new(1, 0),
            Bound::Excluded(&above) => least..=u128::from(above - 1),
            Bound::Unbounded => least..=u128::MAX,
        });
        self
    }

    /// Asks for as few items as possible. With [`closest`](Self::closest), the sum comes first.
    pub fn fewest(mut self) -> Self {
        self.fewest = true;
        self
    }

    /// Lets every item be taken any number of times, unless its multiplicity is 0.
    pub fn unbounded(mut self) -> Self {
        self.unbounded = true;
        self
    }

    /// Lets the empty subset be an answer.
    pub fn allow_empty(mut self) -> Self {
        self.allow_empty = true;
        self
    }

    /// Makes [`find`](crate::find) search only part `index` of `shards`, counted from 0, with the
    /// `halves` engine. The parts are independent, and together cover the search. One without a
    /// match gives [`Limit::Shard`](crate::Limit::Shard).
    pub fn shard(mut self, index: u64, shards: u64) -> Self {
        self.shard = Some((index, shards));
        self
    }

    /// The allowed sizes, the rule on the empty subset included. `u128::MAX` means no upper bound.
    pub(crate) fn sizes(&self) -> RangeInclusive<u128> {
        let (least, most) = self.size.clone().unwrap_or(0..=u128::MAX).into_inner();
        least.max((!self.allow_empty).into())..=most
    }

    /// Whether sizes matter beyond the rule on the empty subset.
    pub(crate) fn is_sized(&self) -> bool {
        self.fewest || *self.sizes().start() > 1 || *self.sizes().end() < u128::MAX
    }

    pub(crate) fn required_target(&self) -> Result<&Value> {
        self.target.as_ref().ok_or_else(|| Error::invalid("the query has no target"))
    }

    /// Rejects combinations that have no meaning for any task.
    pub(crate) fn validate(&self, items: &Items) -> Result<()> {
        let inexact = self.tolerance.is_some() || self.closest.is_some();
        let problem = if self.tolerance.is_some() && self.closest.is_some() {
            "tolerance and closest exclude each other"
        } else if inexact && !items.group().is_ordinary() {
            "tolerance and closest need ordinary sums: residues have no distance"
        } else if inexact && self.target.is_none() {
            "tolerance and closest need a target"
        } else if self
            .tolerance
            .as_ref()
            .map(ordinary_number)
            .transpose()?
            .is_some_and(|(mantissa, _)| mantissa < 0)
        {
            "the tolerance must not be negative"
        } else if self.size.as_ref().is_some_and(RangeInclusive::is_empty) {
            "the size range is empty: its start is past its end"
        } else if self.shard.is_some_and(|(index, shards)| index >= shards) {
            "the shard index must be less than the number of shards"
        } else {
            return Ok(());
        };
        Err(Error::invalid(problem))
    }

    /// The wanted ordinary sums. The target may have more decimal places than the items.
    pub(crate) fn aim(&self, items: &Items) -> Result<Aim> {
        let target = ordinary_number(self.required_target()?)?;
        let tolerance = self.tolerance.as_ref().map_or(Ok((0, 0)), ordinary_number)?;
        let finest = items.scale().max(target.1).max(tolerance.1);
        let scaled = |(mantissa, scale): (i128, u16)| {
            BigInt::from(10).pow((finest - scale).into()) * mantissa
        };
        let (target, tolerance, unit) =
            (scaled(target), scaled(tolerance), scaled((1, items.scale())));
        let fit = |mantissa: BigInt| {
            i128::try_from(mantissa).map_err(|_| {
                Error::invalid("the target passes 2^127 when scaled to the items' decimal places")
            })
        };
        let (floor, ceiling) = (fit(target.div_floor(&unit))?, fit(target.div_ceil(&unit))?);
        Ok(match self.closest {
            Some(Closest::Below) => Aim::Below(floor),
            Some(Closest::Above) => Aim::Above(ceiling),
            Some(Closest::Any) => {
                Aim::Nearest { floor, ceiling, ties_go_below: target.mod_floor(&unit) * 2 <= unit }
            }
            None => Aim::Within {
                low: fit((&target - &tolerance).div_ceil(&unit)).unwrap_or(i128::MIN),
                high: fit((&target + &tolerance).div_floor(&unit)).unwrap_or(i128::MAX),
            },
        })
    }
}
