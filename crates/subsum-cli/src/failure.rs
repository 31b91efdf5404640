//! Exit codes, and what ends a command early.

use std::io::{self, Write};
use std::time::Instant;

use subsum::{Limit, Subset};

pub type Result<T> = std::result::Result<T, Failure>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    Refuted = 1,
    Invalid = 2,
    Unknown = 3,
    Interrupted = 130,
}

#[derive(Debug)]
pub enum Failure {
    Invalid(String),
    /// The question is sound, but the engine or the format cannot serve it.
    Unsupported(String),
    /// A file failed. Whoever knows its name makes this `Invalid`.
    Io(io::Error),
    /// A limit or Ctrl-C ended the work, so the answer is unknown.
    Stopped {
        exit: Exit,
        reason: String,
        best: Option<Box<Subset>>,
    },
    /// Whoever read the output has seen enough.
    ClosedPipe,
}

const MORE_TIME: &str = "try a larger --time-limit";
const MORE_MEMORY: &str = "try a larger --memory-limit";

impl Failure {
    fn unknown(reason: String) -> Self {
        Self::Stopped { exit: Exit::Unknown, reason, best: None }
    }

    pub fn out_of_memory() -> Self {
        Self::unknown(format!("the memory limit was reached; {MORE_MEMORY}"))
    }

    /// A failure to read the input called `name`.
    pub fn reading(name: &str, error: subsum_read::Error) -> Self {
        match error {
            subsum_read::Error::Time => Self::unknown(format!("{error} {name}; {MORE_TIME}")),
            subsum_read::Error::Memory => Self::unknown(format!("{error} {name}; {MORE_MEMORY}")),
            _ => Self::Invalid(format!("{name}: {error}")),
        }
    }

    /// A failure to write to standard output.
    pub fn printing(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::ClosedPipe,
            _ => Self::Invalid(format!("cannot write the output: {error}")),
        }
    }

    /// Says on stderr what went wrong.
    pub fn report(self) -> Exit {
        let (exit, label, message) = match self {
            Self::Invalid(message) | Self::Unsupported(message) => {
                (Exit::Invalid, "error", message)
            }
            Self::Io(error) => (Exit::Invalid, "error", error.to_string()),
            Self::Stopped { exit, reason, .. } => (exit, "unknown", reason),
            Self::ClosedPipe => return Exit::Done,
        };
        say(format_args!("{label}: {message}"));
        exit
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        subsum::Error::from(limit).into()
    }
}

impl From<subsum::Error> for Failure {
    fn from(error: subsum::Error) -> Self {
        let (limit, best) = match error {
            subsum::Error::Limit { limit, best, .. } => (limit, best),
            subsum::Error::Unsupported(reason) => return Self::Unsupported(reason),
            subsum::Error::Io(error) => return Self::Io(error),
            _ => return Self::Invalid(error.to_string()),
        };
        let (exit, reason) = match limit {
            Limit::Cancelled => (Exit::Interrupted, "interrupted".to_owned()),
            Limit::Time => (Exit::Unknown, format!("{limit}; {MORE_TIME}")),
            Limit::Memory { .. } => (Exit::Unknown, format!("{limit}; {MORE_MEMORY}")),
            _ => (Exit::Unknown, limit.to_string()),
        };
        Self::Stopped { exit, reason, best }
    }
}

pub fn check_deadline(deadline: Option<Instant>) -> Result<()> {
    let is_late = deadline.is_some_and(|deadline| Instant::now() >= deadline);
    if is_late { Err(Limit::Time.into()) } else { Ok(()) }
}

/// Prints a line on stderr. Unlike `eprintln!` it is one write, and survives a closed stream.
pub fn say(line: impl std::fmt::Display) {
    _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
