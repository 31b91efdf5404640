//! Everything that can end a call without an answer.

use std::fmt;

use crate::Subset;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why a call gave no answer. No variant means "there is no such subset".
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input, or the combination of options, is malformed or out of range.
    Invalid(String),
    /// The question is sound, but the chosen engine or format cannot serve it.
    Unsupported(String),
    /// The work stopped early, so the answer is unknown.
    #[non_exhaustive]
    Limit {
        /// What stopped it.
        limit: Limit,
        /// The best subset seen by a closest or fewest search. It is not proved best.
        best: Option<Box<Subset>>,
    },
    /// Reading or writing a certificate failed.
    Io(std::io::Error),
}

/// What stopped the work early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The time limit or the deadline passed.
    Time,
    /// The work does not fit in memory.
    #[non_exhaustive]
    Memory {
        /// Bytes that the next step would have held. The whole solve may need more.
        needed: u64,
        /// Bytes allowed.
        allowed: u64,
    },
    /// The watcher of [`Limits`](crate::Limits) asked to stop.
    Cancelled,
    /// This shard holds no match. Another one may.
    Shard,
}

impl Error {
    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self::Invalid(message.into())
    }

    pub(crate) fn unsupported(message: impl Into<String>) -> Self {
        Self::Unsupported(message.into())
    }

    /// Whether another engine, with a smaller appetite, could still answer.
    pub(crate) fn is_out_of_memory(&self) -> bool {
        matches!(self, Self::Limit { limit: Limit::Memory { .. }, .. })
    }
}

impl From<Limit> for Error {
    fn from(limit: Limit) -> Self {
        Self::Limit { limit, best: None }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(message) | Self::Unsupported(message) => f.write_str(message),
            Self::Limit { limit, .. } => limit.fmt(f),
            Self::Io(error) => error.fmt(f),
        }
    }
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Time => f.write_str("the time limit was reached"),
            Self::Memory { needed, allowed } => {
                let (needed, allowed) = (Bytes(*needed), Bytes(*allowed));
                write!(
                    f,
                    "the memory limit was reached: the work needs at least {needed} and may use {allowed}"
                )
            }
            Self::Cancelled => f.write_str("the work was cancelled"),
            Self::Shard => f.write_str("this shard holds no match, but another one may"),
        }
    }
}

impl std::error::Error for Error {}

/// A size as people read it.
pub(crate) struct Bytes(pub u64);

impl fmt::Display for Bytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const UNITS: [&str; 7] = ["bytes", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"];
        match self.0.max(1).ilog(1024) {
            0 => write!(f, "{} bytes", self.0),
            power => write!(
                f,
                "{:.1} {}",
                self.0 as f64 / 1024f64.powi(power as i32),
                UNITS[power as usize]
            ),
        }
    }
}
