//! The checker. It trusts nothing in the file, and uses no engine and none of their arithmetic.

mod field;
mod fingerprint;
mod listing;
mod parse;
mod periods;
mod prefix;
mod proofs;
mod steps;
mod sweep;
mod windows;

use std::fmt;
use std::io::Read;
use std::str::FromStr;

use super::Claim;
use super::claim::Statement;
use super::format::{self, HASH_BYTES, MAGIC};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::{Group, Items, Limits, Options, Value};
use parse::Parser;

/// How the checker makes sure that no step of a certificate leaves out a sum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Test {
    /// Evaluates a polynomial at a random point: one round, wrong at most once in 2^63.
    #[default]
    Fingerprint,
    /// The paper's counts in random windows: hundreds of rounds, wrong at most once in 2^40.
    Windows,
}

/// How to check, and what the claim must be about.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Check {
    test: Test,
    target: Option<Value>,
    limits: Limits,
}

/// Whether a certificate holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[must_use]
pub enum Verdict {
    /// It proves its claim about these items.
    Verified(Box<Proof>),
    /// It is damaged, false, or about something else, for the reason given.
    Rejected(String),
}

/// A claim that was verified, and how surely.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Proof {
    /// What is proved.
    pub claim: Claim,
    /// A false claim passes with at most this probability; 0 where the check is exact.
    pub error_bound: f64,
    /// How many rounds of the random test were run; 0 where the check is exact.
    pub rounds: u64,
}

/// A certificate that has been read but not yet checked.
pub struct Certificate {
    bytes: Buffer<u8>,
    /// The group and where the rest starts, or why the file cannot be a certificate.
    header: std::result::Result<(Group, usize), String>,
}

/// Why a check ends without a proof.
enum Stop {
    Rejected(String),
    Failed(Error),
}

type Checked<T> = std::result::Result<T, Stop>;

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        match error {
            Error::Unsupported(reason) => Self::Rejected(reason),
            other => Self::Failed(other),
        }
    }
}

fn reject<T>(reason: impl Into<String>) -> Checked<T> {
    Err(Stop::Rejected(reason.into()))
}

fn require(holds: bool, reason: &str) -> Checked<()> {
    if holds { Ok(()) } else { reject(reason) }
}

impl Certificate {
    /// Reads `input` to its end, into memory. Damage is no error here: [`check`](Self::check)
    /// rejects it.
    ///
    /// # Errors
    /// [`Error::Io`], or [`Error::Limit`] if the file does not fit `limits`.
    pub fn read(mut input: impl Read, limits: &Limits) -> Result<Self> {
        let budget = Budget::new(&Options::new().limits(limits.clone()), 0);
        let (mut bytes, mut chunk) = (Buffer::new(&budget), Vec::new());
        while input.by_ref().take(1 << 18).read_to_end(&mut chunk)? > 0 {
            bytes.extend_from_slice(&chunk)?;
            chunk.clear();
            budget.poll()?;
            if !bytes.starts_with(MAGIC) {
                break;
            }
        }
        let header = match parse::header(&bytes, &budget) {
            Ok(header) => Ok(header),
            Err(Stop::Rejected(reason)) => Err(reason),
            Err(Stop::Failed(error)) => return Err(error),
        };
        Ok(Self { bytes, header })
    }

    /// The group that it is about, in which to read the items. `None` if the file is damaged or no
    /// certificate; [`check`](Self::check) then says why, whatever the items.
    pub fn group(&self) -> Option<&Group> {
        self.header.as_ref().ok().map(|(group, _)| group)
    }

    /// Verifies the claim against `items`, with randomness from the operating system.
    ///
    /// # Errors
    /// [`Error::Limit`] leaves the verdict unknown. [`Error::Io`] if the system gives no randomness.
    ///
    /// # Complexity
    /// Near-linear in the items plus the file, for each round. A product group adds the number of
    /// steps times the number of lines, along its longest axis, that hold a sum.
    pub fn check(&self, items: &Items, check: &Check) -> Result<Verdict> {
        let options = Options::new().limits(check.limits.clone());
        let budget = Budget::new(&options, items.memory() + self.bytes.len() as u64);
        match self.prove(items, check, &budget) {
            Ok(proof) => Ok(Verdict::Verified(proof.into())),
            Err(Stop::Rejected(reason)) => Ok(Verdict::Rejected(reason)),
            Err(Stop::Failed(error)) => Err(error),
        }
    }

    fn prove(&self, items: &Items, check: &Check, budget: &Budget) -> Checked<Proof> {
        let (group, start) = self.header.clone().map_err(Stop::Rejected)?;
        if &group != items.group() {
            let (has, wanted) = (describe(&group), describe(items.group()));
            return reject(format!("the certificate is about {has}, not {wanted}"));
        }
        let mut parser = Parser(&self.bytes[start..self.bytes.len() - HASH_BYTES]);
        let digest = format::digest(items, &mut budget.meter())?;
        require(parser.bytes(HASH_BYTES)? == digest, "the certificate is about other items")?;
        let kind = parser.number()?;
        let question =
            (kind != format::claim::SUMS).then(|| parser.question(&group)).transpose()?;
        if let Some(wanted) = &check.target {
            match &question {
                None => return reject(format!("the certificate is about all sums, not {wanted}")),
                Some(question) if !is_same_element(&group, &question.target, wanted) => {
                    let has = &question.target;
                    return reject(format!(
                        "the certificate is about the target {has}, not {wanted}"
                    ));
                }
                Some(_) => {}
            }
        }
        let (statement, Certainty { error_bound, rounds }): (Statement, _) =
            proofs::verify(kind, question, parser, items, check.test, budget)?;
        Ok(Proof { claim: Claim { group, statement }, error_bound, rounds })
    }
}

/// The default is that of an exact check.
#[derive(Clone, Copy, Default)]
struct Certainty {
    error_bound: f64,
    rounds: u64,
}

fn describe(group: &Group) -> String {
    if group.is_ordinary() { "ordinary sums".into() } else { format!("sums modulo {group}") }
}

fn is_same_element(group: &Group, a: &Value, b: &Value) -> bool {
    a == b || (!group.is_ordinary() && group.residues(a).ok() == group.residues(b).ok())
}

impl Check {
    /// The fingerprint test, any claim, and the default [`Limits`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the test for a certificate that lists steps. The others are checked exactly.
    pub fn test(mut self, test: Test) -> Self {
        self.test = test;
        self
    }

    /// Rejects any claim that is not about `target`.
    pub fn target(mut self, target: impl Into<Value>) -> Self {
        self.target = Some(target.into());
        self
    }

    /// Bounds time and memory, and allows cancellation.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }
}

impl Test {
    /// Every test.
    pub const ALL: &[Self] = &[Self::Fingerprint, Self::Windows];

    /// The lower-case name, which `parse` reads back.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Fingerprint => "fingerprint",
            Self::Windows => "windows",
        }
    }
}

impl fmt::Display for Test {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Test {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|test| test.name() == name).ok_or_else(|| {
            Error::invalid(format!("there is no test {name:?}; the tests are fingerprint, windows"))
        })
    }
}

impl fmt::Debug for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Certificate").field("group", &self.group()).finish_non_exhaustive()
    }
}
