//! Proofs of answers, and a checker for them that shares no code with the engines.
//!
//! [`write_sums`] and [`write_find`] write a certificate. [`Certificate::read`] takes one in, and
//! [`Certificate::check`] verifies it against the items. `docs/certificates.md` specifies the format.
//!
//! ```
//! use subsum::certificate::{self, Certificate, Check, Verdict};
//! use subsum::{Group, Items, Limits, Options, Query};
//!
//! let items = Items::from_values(Group::cyclic(11)?, [3, 5, 9])?;
//! let (query, options) = (Query::target(4), Options::new());
//! let subset = subsum::find(&items, &query, &options)?;
//! let mut file = Vec::new();
//! certificate::write_find(&items, &query, subset.as_ref(), &options, &mut file)?;
//!
//! let certificate = Certificate::read(&file[..], &Limits::new())?;
//! let Verdict::Verified(proof) = certificate.check(&items, &Check::new().target(4))? else {
//!     panic!("an honest certificate always passes");
//! };
//! assert_eq!(proof.claim.to_string(), "no non-empty subset sums to 4 modulo 11");
//! # Ok::<(), subsum::Error>(())
//! ```

mod basis;
mod check;
mod claim;
mod format;
mod question;
mod quotient;
mod write;

pub use check::{Certificate, Check, Proof, Test, Verdict};
pub use claim::Claim;
pub use write::{write_find, write_sums};
