//! Attainable sums, kept up to date as items arrive.

use std::fmt;

use crate::budget::{Budget, Reservation};
use crate::error::{Error, Limit, Result};
use crate::items::ordinary_number;
use crate::sum_set::GrowingSet;
use crate::sums::Family;
use crate::{
    Count, Group, Items, Options, Query, Ranges, Subset, Value, Values, elimination, line, modular,
    sketch, solve,
};

/// The attainable sums of the items pushed so far. It starts with the one sum 0.
///
/// Once a limit has ended a push, the set is incomplete and every later call gives that limit.
///
/// # Examples
/// ```
/// use subsum::{Group, Online, Options, Value};
///
/// let mut online = Online::new(Group::cyclic(10)?, &Options::new())?;
/// online.push(3, 1)?;
/// online.push(9, 1)?;
/// assert_eq!(online.new_sums()?.values().collect::<Vec<_>>(), [2, 9].map(Value::from));
/// assert_eq!(online.subset(2)?.expect("3 + 9").size(), 2);
/// # Ok::<(), subsum::Error>(())
/// ```
pub struct Online {
    set: std::result::Result<Box<dyn GrowingSet>, Limit>,
    /// The items that made new sums, and when each was pushed. No subset needs another.
    useful: Items,
    push_indices: Vec<usize>,
    useful_memory: Reservation,
    pushes: usize,
    grew: bool,
    budget: Budget,
}

impl Online {
    /// An empty sequence of items in `group`.
    ///
    /// # Constraints
    /// A finite group has fewer than 2^64 elements, or is Z_2^d.
    pub fn new(group: Group, options: &Options) -> Result<Self> {
        let budget = Budget::new(options, 0);
        let set = match Family::of(&group, options.engine)? {
            Family::Line => line::online(&budget),
            Family::Binary => elimination::online(&group, &budget),
            Family::Sketch => sketch::online(&group, &budget),
            Family::Modular => modular::online(&group, &budget),
        }?;
        let (useful, useful_memory) = (Items::new(group), budget.empty_reservation());
        Ok(Self {
            set: Ok(set),
            useful,
            push_indices: Vec::new(),
            useful_memory,
            pushes: 0,
            grew: false,
            budget,
        })
    }

    /// Adds an item that can be taken up to `count` times. Returns whether it made new sums.
    ///
    /// # Errors
    /// [`Error::Invalid`] if `value` is no element of the group or the total passes 2^127; nothing
    /// changes then. [`Error::Limit`] if the work does not fit the limits.
    ///
    /// # Complexity
    /// Modulo a prime, amortised O(log s) for the item and for each sum it makes new.
    pub fn push(&mut self, value: impl Into<Value>, count: u64) -> Result<bool> {
        let value = value.into();
        self.budget.restart();
        let pushed = self.apply(&value, count);
        if let Err(Error::Limit { limit, .. }) = pushed {
            self.set = Err(limit);
        }
        self.grew = pushed?;
        self.pushes += 1;
        Ok(self.grew)
    }

    fn apply(&mut self, value: &Value, count: u64) -> Result<bool> {
        let set = self.set.as_mut().map_err(|limit| *limit)?;
        if count == 0 {
            return match self.useful.group() {
                group if group.is_ordinary() => ordinary_number(value).map(|_| false),
                group => group.residues(value).map(|_| false),
            };
        }
        if !set.push(value, count)? {
            return Ok(false);
        }
        self.useful.push_many(value, count)?;
        self.push_indices.push(self.pushes);
        self.useful_memory
            .resize(self.useful.memory() + size_of_val(&*self.push_indices) as u64)?;
        Ok(true)
    }

    /// The sums that the last push made attainable. O(k log k) for k of them, or one pass over a
    /// set that is held as a bitset.
    pub fn new_sums(&self) -> Result<Ranges> {
        let set = self.set()?;
        Ok(Ranges::new(if self.grew { set.new_spans()? } else { Box::new(std::iter::empty()) }))
    }

    /// As [`Sums::count`](crate::Sums::count).
    pub fn count(&self) -> Result<Count> {
        Ok(Count(self.set()?.count()))
    }

    /// As [`Sums::contains`](crate::Sums::contains).
    pub fn contains(&self, value: impl Into<Value>) -> Result<bool> {
        Ok(self.set()?.contains(&value.into()))
    }

    /// As [`Sums::values`](crate::Sums::values).
    pub fn values(&self) -> Result<Values> {
        Ok(self.ranges()?.values())
    }

    /// As [`Sums::ranges`](crate::Sums::ranges).
    pub fn ranges(&self) -> Result<Ranges> {
        Ok(Ranges::new(self.set()?.spans()?))
    }

    /// As [`Sums::missing`](crate::Sums::missing).
    pub fn missing(&self) -> Result<Ranges> {
        Ok(Ranges::gaps(self.set()?.spans()?, self.useful.group()))
    }

    /// A subset whose sum is `target`, the empty one included. Its indices count the pushes.
    ///
    /// # Complexity
    /// A membership test if there is none. Otherwise one [`find`](crate::find) over the items that
    /// made new sums: pushes keep no history, so they pay nothing for subsets.
    pub fn subset(&self, target: impl Into<Value>) -> Result<Option<Subset>> {
        let target = target.into();
        if !self.contains(&target)? {
            return Ok(None);
        }
        let subset =
            solve::find_within(&self.useful, &Query::target(target).allow_empty(), &self.budget)?;
        Ok(subset.map(|subset| subset.reindexed(|index| self.push_indices[index])))
    }

    fn set(&self) -> Result<&dyn GrowingSet> {
        self.budget.restart();
        self.set.as_deref().map_err(|limit| (*limit).into())
    }
}

impl fmt::Debug for Online {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Online")
            .field("group", self.useful.group())
            .field("pushes", &self.pushes)
            .finish_non_exhaustive()
    }
}
