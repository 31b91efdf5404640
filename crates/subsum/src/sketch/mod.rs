//! The linear sketching engine.

pub(crate) fn sums(
    items: &crate::Items,
    budget: &crate::budget::Budget,
) -> crate::error::Result<Box<dyn crate::sum_set::SumSet>> {
    Err(crate::Error::unsupported("not built yet"))
}

pub(crate) fn online(
    group: &crate::Group,
    budget: &crate::budget::Budget,
) -> crate::error::Result<Box<dyn crate::sum_set::GrowingSet>> {
    Err(crate::Error::unsupported("not built yet"))
}

pub(crate) fn find(
    items: &crate::Items,
    query: &crate::Query,
    budget: &crate::budget::Budget,
) -> crate::error::Result<Option<crate::subset::Found>> {
    Err(crate::Error::unsupported("not built yet"))
}

mod schedule;
mod tuning;

pub(crate) use crate::modular::witnessed_steps;
pub(crate) use schedule::{Batches, Periods, pieces};
