//! Exact counts of subsets.

pub(crate) fn count(
    items: &crate::Items,
    query: &crate::Query,
    budget: &crate::budget::Budget,
) -> crate::error::Result<num_bigint::BigUint> {
    Err(crate::Error::unsupported("not built yet"))
}

pub(crate) fn count_each(
    items: &crate::Items,
    query: &crate::Query,
    budget: &crate::budget::Budget,
) -> crate::error::Result<crate::solve::CountStream> {
    Err(crate::Error::unsupported("not built yet"))
}
