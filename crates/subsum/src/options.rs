//! How to solve: the engine, the seed, threads and limits.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, Result};
use crate::{Limits, Stats};

/// An algorithm. One that cannot serve a question gives [`Error::Unsupported`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// Chooses among the others, and moves between them within one solve.
    #[default]
    Auto,
    /// Bellman's recurrence on a table: one bit for each sum, or one number when counting.
    Bitset,
    /// Sums held as runs of consecutive multiples, at a cost that follows the new sums.
    Runs,
    /// The linear sketching algorithm of Axiotis, Backurs and Tzamos.
    Sketch,
    /// Gaussian elimination, for Z_2^d.
    Elimination,
    /// Fixes most items greedily and solves a small core exactly.
    Core,
    /// Depth-first search, pruned by bounds on the sum and the size.
    Branch,
    /// Pisinger's balancing, for small items and any target.
    Balance,
    /// Meet in the middle, for few items of any size.
    Halves,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Bitset,
        Self::Runs,
        Self::Sketch,
        Self::Elimination,
        Self::Core,
        Self::Branch,
        Self::Balance,
        Self::Halves,
    ];

    /// The lower-case name, which `parse` reads back.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Bitset => "bitset",
            Self::Runs => "runs",
            Self::Sketch => "sketch",
            Self::Elimination => "elimination",
            Self::Core => "core",
            Self::Branch => "branch",
            Self::Balance => "balance",
            Self::Halves => "halves",
        }
    }

    /// The refusal of a forced engine; `task` completes "cannot …".
    pub(crate) fn cannot(self, task: &str) -> Error {
        Error::unsupported(format!(
            "the {self} engine cannot {task}; auto picks an engine that suits"
        ))
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Engine {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::ALL.iter().copied().find(|engine| engine.name() == name).ok_or_else(|| {
            let names: Vec<&str> = Self::ALL.iter().map(|engine| engine.name()).collect();
            Error::invalid(format!(
                "there is no engine {name:?}; the engines are {}",
                names.join(", ")
            ))
        })
    }
}

/// How to solve. The same input, options and seed give the same answer on every CPU and thread
/// count, unless a limit cuts in.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    pub(crate) engine: Engine,
    pub(crate) seed: u64,
    pub(crate) threads: usize,
    pub(crate) limits: Limits,
    pub(crate) stats: Option<Stats>,
}

impl Options {
    /// The `auto` engine, seed 0, every core, and the default [`Limits`].
    pub fn new() -> Self {
        Self::default()
    }

    /// Forces an engine.
    pub fn engine(mut self, engine: Engine) -> Self {
        self.engine = engine;
        self
    }

    /// Seeds the engines that draw random numbers.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// Uses at most `threads` threads; 0 means one for each core.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Bounds time and memory, and allows cancellation.
    pub fn limits(mut self, limits: Limits) -> Self {
        self.limits = limits;
        self
    }

    /// Records in `stats` which engine ran and how much it did.
    pub fn stats(mut self, stats: &Stats) -> Self {
        self.stats = Some(stats.clone());
        self
    }
}
