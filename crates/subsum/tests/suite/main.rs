//! Every engine against one corpus and one naive oracle, through the public interface.

mod corpus;
mod oracle;

mod certificates;
mod counts;
mod find_modular;
mod find_ordinary;
mod limits;
mod sketch;
mod sums_modular;
mod sums_ordinary;
