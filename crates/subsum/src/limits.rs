//! The caller's bounds on a solve: time, memory, cancellation and progress.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::machine;

type Watcher = dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync;

/// Bounds on a solve. Reaching one gives [`Error::Limit`](crate::Error::Limit), never "none".
#[derive(Clone, Default)]
#[must_use]
pub struct Limits {
    pub(crate) time: Option<Duration>,
    pub(crate) deadline: Option<Instant>,
    pub(crate) memory: Option<u64>,
    pub(crate) watcher: Option<Arc<Watcher>>,
}

/// How far a solve has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the current phase that is done, from 0 to 1, where it is known.
    pub fraction: Option<f64>,
}

impl Limits {
    /// No time limit, and three quarters of the memory that the machine or container has.
    pub fn new() -> Self {
        Self::default()
    }

    /// Allows each call this long. Each push and each step of an iterator is a call.
    pub fn time(mut self, time: Duration) -> Self {
        self.time = Some(time);
        self
    }

    /// Stops every call at `deadline`.
    pub fn deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(deadline);
        self
    }

    /// Allows this many bytes, the items included. Work is refused before it allocates more.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.memory = Some(bytes);
        self
    }

    /// Calls `watcher` about every 20 ms of work, on the caller's thread. `Break` cancels the work.
    pub fn watch(
        mut self,
        watcher: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.watcher = Some(Arc::new(watcher));
        self
    }

    /// The memory limit in force, in bytes.
    pub fn allowed_memory(&self) -> u64 {
        self.memory.unwrap_or_else(machine::default_memory_limit)
    }
}

impl fmt::Debug for Limits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Limits")
            .field("time", &self.time)
            .field("deadline", &self.deadline)
            .field("memory", &self.memory)
            .finish_non_exhaustive()
    }
}
