//! Dividing out a factor that the modulus shares with every item, so that a bitset covers only the
//! subgroup that the sums lie in.

use num_bigint::BigUint;
use num_integer::Integer;

use crate::budget::{Budget, Reservation};
use crate::error::Result;
use crate::sum_set::{Span, Spans, SumSet};
use crate::{Group, Items, Value};

pub(super) struct Divided {
    pub items: Items,
    pub factor: u64,
    _memory: Reservation,
}

impl Divided {
    /// `None` if the group is not cyclic, there is no such factor, or a copy does not fit.
    pub fn new(items: &Items, budget: &Budget) -> Result<Option<Self>> {
        let shape = items.group().listable_shape()?;
        let shrink = |factor: u64, item: &u64| {
            Some(if (*item).is_multiple_of(factor) { factor } else { factor.gcd(item) })
                .filter(|&factor| factor > 1)
        };
        let factor = items
            .ranks()
            .iter()
            .try_fold(shape.order(), shrink)
            .filter(|&factor| shape.is_cyclic() && factor < shape.order());
        let (Some(factor), Ok(_memory)) = (factor, budget.reserve(items.memory())) else {
            return Ok(None);
        };
        let (mut divided, mut meter) =
            (Items::new(Group::cyclic((shape.order() / factor).into())?), budget.meter());
        divided.reserve(items.len());
        for (index, item) in items.ranks().iter().enumerate() {
            divided.push_many(item / factor, items.count(index))?;
            meter.spend(1)?;
        }
        Ok(Some(Self { items: divided, factor, _memory }))
    }
}

/// The sums of [`Divided`] items, in the group that they came from.
pub(super) struct Multiplied {
    pub set: Box<dyn SumSet>,
    pub factor: u64,
    pub group: Group,
}

impl SumSet for Multiplied {
    fn count(&self) -> BigUint {
        self.set.count()
    }

    fn contains(&self, value: &Value) -> bool {
        self.group.rank(value).is_ok_and(|sum| {
            sum.is_multiple_of(self.factor) && self.set.contains(&(sum / self.factor).into())
        })
    }

    fn spans(&self) -> Result<Spans> {
        let factor = i128::from(self.factor);
        let sums =
            crate::Ranges::new(self.set.spans()?).values().filter_map(|sum| sum.as_integer());
        Ok(Box::new(sums.map(move |sum| Span { first: (sum * factor).into(), len: 1 })))
    }
}
