//! What every engine that holds all the sums offers to [`Sums`](crate::Sums) and
//! [`Online`](crate::Online).

use num_bigint::BigUint;

use crate::Value;
use crate::buffer::Buffer;
use crate::error::Result;

/// `len` consecutive sums from `first`, a unit of the last decimal place or coordinate apart.
/// `len` is at least 1, and a span does not wrap around the last axis.
#[derive(Clone, Debug)]
pub(crate) struct Span {
    pub first: Value,
    pub len: u128,
}

/// Ascending, disjoint spans, all at one scale. Neighbours may touch.
pub(crate) type Spans = Box<dyn Iterator<Item = Span> + Send + Sync>;

pub(crate) trait SumSet: Send + Sync {
    fn count(&self) -> BigUint;

    /// False also for a value that is no element of the group.
    fn contains(&self, value: &Value) -> bool;

    /// A snapshot, booked against the memory limit.
    fn spans(&self) -> Result<Spans>;
}

/// A set that takes items one at a time. After a limit has ended a push, it is not used again.
pub(crate) trait GrowingSet: SumSet {
    /// Returns whether there are new sums. `count > 0`. A `value` that is no element of the group
    /// is [`Error::Invalid`](crate::Error::Invalid), which must leave the set as it was.
    fn push(&mut self, value: &Value, count: u64) -> Result<bool>;

    /// The sums that the last push made new. Called only if there were some.
    fn new_spans(&self) -> Result<Spans>;
}

/// Bellman's recurrence in a group that has a shape, with each step spelled out for a certificate.
pub(crate) trait WitnessedSteps {
    /// Replaces S by S ∪ (S + `item`). Appends the ranks of N+ = (S + item) \ S to `plus` and those
    /// of N− = S \ (S + item) to `minus`, in any order.
    fn step(&mut self, item: u64, plus: &mut Buffer<u64>, minus: &mut Buffer<u64>) -> Result<()>;
}
