//! Why input was not read.

use std::fmt;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why input was not read.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The input is malformed, ambiguous or too large. The message names the place and the cause.
    Invalid(String),
    /// The source failed.
    Io(std::io::Error),
    /// The deadline passed.
    Time,
    /// The input does not fit in the memory limit.
    Memory,
}

/// A place in the input, as a person counts it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Place {
    Line(u64),
    Row(u64),
}

impl Place {
    #[cold]
    pub fn error(self, cause: impl fmt::Display) -> Error {
        Error::Invalid(format!("{self}: {cause}"))
    }

    pub fn number(self) -> u64 {
        let (Self::Line(number) | Self::Row(number)) = self;
        number
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Row(row) => write!(f, "row {row}"),
        }
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        if error.kind() == std::io::ErrorKind::TimedOut { Self::Time } else { Self::Io(error) }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(message) => f.write_str(message),
            Self::Io(error) => error.fmt(f),
            Self::Time => f.write_str("the time limit was reached while reading"),
            Self::Memory => f.write_str("the memory limit was reached while reading"),
        }
    }
}

impl std::error::Error for Error {}

/// The user's text for a message: in quotes, cut short, and with control characters escaped.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 48;
    match text.char_indices().nth(SHOWN) {
        Some((end, _)) => format!("{:?}...", &text[..end]),
        None => format!("{text:?}"),
    }
}
