//! Every attainable sum, in one call.

use std::fmt;

use crate::budget::Budget;
use crate::error::Result;
use crate::sum_set::SumSet;
use crate::{
    Count, Engine, Group, Items, Options, Ranges, Value, Values, elimination, line, modular, sketch,
};

/// A set of attainable sums. It always holds 0, the sum of the empty subset.
pub struct Sums {
    set: Box<dyn SumSet>,
    group: Group,
    budget: Budget,
}

/// Finds every attainable sum. It may reorder the items, so it can be much faster than
/// [`Online`](crate::Online).
///
/// # Constraints
/// A finite group has fewer than 2^64 elements, or is Z_2^d. Ordinary totals are at most 2^127.
///
/// # Complexity
/// Modulo a prime, O((n + s) log s) for n items and s sums, whatever the multiplicities. Memory
/// follows the number of runs that the sums form, up to 2 bits for each element of the group.
pub fn sums(items: &Items, options: &Options) -> Result<Sums> {
    let (group, budget) = (items.group(), Budget::new(options, items.memory()));
    let set = match Family::of(group, options.engine)? {
        Family::Line => line::sums(items, &budget),
        Family::Binary => elimination::sums(items, &budget),
        Family::Sketch => sketch::sums(items, &budget),
        Family::Modular => modular::sums(items, &budget),
    }?;
    Ok(Sums { set, group: group.clone(), budget })
}

/// Which module holds all the sums for a group and an engine.
pub(crate) enum Family {
    Line,
    Binary,
    Sketch,
    Modular,
}

impl Family {
    pub fn of(group: &Group, engine: Engine) -> Result<Self> {
        match engine {
            Engine::Auto | Engine::Elimination if group.is_binary() => Ok(Self::Binary),
            Engine::Elimination => Err(engine.cannot("serve any group but Z_2^d")),
            Engine::Core | Engine::Branch | Engine::Balance | Engine::Halves => {
                Err(engine.cannot(if group.is_ordinary() {
                    "list all sums"
                } else {
                    "list all sums modulo a number"
                }))
            }
            Engine::Sketch => Ok(Self::Sketch),
            _ if group.is_ordinary() => Ok(Self::Line),
            _ => Ok(Self::Modular),
        }
    }
}

impl Sums {
    /// How many sums there are. At most one pass over the stored set.
    pub fn count(&self) -> Count {
        Count(self.set.count())
    }

    /// Whether `value`, reduced if the group is finite, is a sum. O(log r) for r stored runs.
    pub fn contains(&self, value: impl Into<Value>) -> bool {
        self.set.contains(&value.into())
    }

    /// The sums in ascending order. Costs and fails as [`ranges`](Self::ranges) does.
    pub fn values(&self) -> Result<Values> {
        Ok(self.ranges()?.values())
    }

    /// The sums as maximal ranges.
    ///
    /// # Errors
    /// Engines keep sums in an order of their own, so this sorts a copy and can reach a limit.
    ///
    /// # Complexity
    /// O(s log s) for s sums at worst, and at most 1 more bit for each element of a cyclic group.
    pub fn ranges(&self) -> Result<Ranges> {
        self.budget.restart();
        Ok(Ranges::new(self.set.spans()?))
    }

    /// What is not a sum: in all of a finite group, or between the least and the greatest ordinary
    /// sum. Costs and fails as [`ranges`](Self::ranges) does.
    pub fn missing(&self) -> Result<Ranges> {
        self.budget.restart();
        Ok(Ranges::gaps(self.set.spans()?, &self.group))
    }
}

impl fmt::Debug for Sums {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sums").field("group", &self.group).finish_non_exhaustive()
    }
}
