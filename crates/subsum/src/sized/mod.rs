//! Searches in a finite group that track sizes or list matches.

pub(crate) fn find(
    items: &crate::Items,
    query: &crate::Query,
    budget: &crate::budget::Budget,
) -> crate::error::Result<Option<crate::subset::Found>> {
    Err(crate::Error::unsupported("not built yet"))
}

pub(crate) fn find_all(
    items: &std::sync::Arc<crate::Items>,
    query: &crate::Query,
    budget: &crate::budget::Budget,
) -> crate::error::Result<crate::solve::FoundStream> {
    Err(crate::Error::unsupported("not built yet"))
}
