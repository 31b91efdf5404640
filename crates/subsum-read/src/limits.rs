//! The most that is read, and the guard that holds reading to the caller's time and memory.

use std::time::Instant;

use crate::Options;
use crate::error::{Error, Result};

/// Bytes in a file that is held whole: anything but a plain list. Also a workbook's unpacked size.
pub(crate) const MAX_FILE_BYTES: u64 = 1 << 30;
/// Rows of a table that are not blank.
pub(crate) const MAX_ROWS: usize = 20_000_000;
/// As many as a spreadsheet has.
pub(crate) const MAX_COLUMNS: usize = 16_384;
/// Bytes in one line of a table, or in one number of a list.
pub(crate) const MAX_LINE_BYTES: usize = 1 << 20;
/// This much is granted without asking the system for its memory, which takes time.
const ALWAYS_AVAILABLE: u64 = 16 << 20;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Guard {
    pub deadline: Option<Instant>,
    pub memory: Option<u64>,
}

impl Guard {
    /// Fails if the deadline has passed or `bytes` in all may not be held.
    pub fn check(&self, bytes: u64) -> Result<()> {
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::Time);
        }
        if self.allows(bytes) { Ok(()) } else { Err(Error::Memory) }
    }

    pub fn allows(&self, bytes: u64) -> bool {
        match self.memory {
            Some(allowed) => bytes <= allowed,
            None => bytes <= ALWAYS_AVAILABLE || bytes <= subsum::Limits::new().allowed_memory(),
        }
    }
}

/// Looks at the deadline often enough for a loop whose steps take up to a few microseconds.
pub(crate) struct Pace {
    guard: Guard,
    steps: u32,
}

impl Pace {
    pub fn new(options: &Options) -> Self {
        Self { guard: options.guard(), steps: 0 }
    }

    pub fn step(&mut self) -> Result<()> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(4096) { self.guard.check(0) } else { Ok(()) }
    }
}
