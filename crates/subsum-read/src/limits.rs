//! The most that is read, and the guard that holds reading to the caller's time and memory.

use std::time::Instant;

use crate::error::{Error, Result};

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
