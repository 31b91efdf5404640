//! All ordinary sums.

pub(crate) fn sums(
    items: &crate::Items,
    budget: &crate::budget::Budget,
) -> crate::error::Result<Box<dyn crate::sum_set::SumSet>> {
    Err(crate::Error::unsupported("not built yet"))
}

pub(crate) fn online(
    budget: &crate::budget::Budget,
) -> crate::error::Result<Box<dyn crate::sum_set::GrowingSet>> {
    Err(crate::Error::unsupported("not built yet"))
}
