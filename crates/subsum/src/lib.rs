//! Exact subset sum over decimals, residues and finite abelian groups.
//!
//! Put the numbers in [`Items`], say what is wanted in a [`Query`], and call [`find`],
//! [`find_all`], [`count`] or [`sums`]. [`Online`] takes items one at a time, and
//! [`certificate`] writes and checks proofs.
//!
//! Every call has three outcomes: an answer, a proof that there is none (`Ok(None)`), or
//! [`Error::Limit`], which means "unknown".
//!
//! ```
//! use subsum::{Group, Items, Options, Query};
//!
//! let items = Items::from_values(Group::cyclic(10)?, [3, 5, 9])?;
//! let sums = subsum::sums(&items, &Options::new())?;
//! assert_eq!(sums.count().to_u128(), Some(8));
//!
//! let subset = subsum::find(&items, &Query::target(4), &Options::new())?.expect("5 + 9");
//! assert_eq!(subset.indices().collect::<Vec<_>>(), [1, 2]);
//! # Ok::<(), subsum::Error>(())
//! ```

pub mod certificate;

mod bits;
mod budget;
mod buffer;
mod count;
mod counting;
mod elimination;
mod error;
mod group;
mod halves;
mod intervals;
mod items;
mod limits;
mod line;
mod listing;
mod machine;
mod modular;
mod online;
mod options;
mod ordinary;
mod query;
mod shape;
mod simd;
mod sized;
mod sketch;
mod solve;
mod stats;
mod subset;
mod sum_set;
mod sums;
mod value;

pub use count::Count;
pub use error::{Error, Limit};
pub use group::Group;
pub use items::Items;
pub use limits::{Limits, Progress};
pub use listing::{Ranges, Values};
pub use online::Online;
pub use options::{Engine, Options};
pub use query::{Closest, Query};
pub use solve::{Counts, Matches, count, count_each, find, find_all};
pub use stats::Stats;
pub use subset::{Pick, Subset};
pub use sums::{Sums, sums};
pub use value::Value;

// Runs the examples of the readme, which packaging moves into the crate.
#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;
