//! A record of the work done.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::Engine;

/// What the solves that were given it did. Clones share one record.
#[derive(Clone, Debug, Default)]
pub struct Stats(Arc<Mutex<Record>>);

#[derive(Debug, Default)]
struct Record {
    engine: Option<Engine>,
    counters: Vec<(&'static str, u64)>,
}

impl Stats {
    /// An empty record, for [`Options::stats`](crate::Options::stats).
    pub fn new() -> Self {
        Self::default()
    }

    /// The engine that ran last. `None` if the question was settled without one.
    pub fn engine(&self) -> Option<Engine> {
        self.record().engine
    }

    /// Named amounts of work. The names are for people, and follow the engines as they change.
    pub fn counters(&self) -> Vec<(&'static str, u64)> {
        self.record().counters.clone()
    }

    pub(crate) fn set_engine(&self, engine: Engine) {
        self.record().engine = Some(engine);
    }

    pub(crate) fn add(&self, name: &'static str, amount: u64) {
        let counters = &mut self.record().counters;
        match counters.iter_mut().find(|counter| counter.0 == name) {
            Some(counter) => counter.1 = counter.1.saturating_add(amount),
            None => counters.push((name, amount)),
        }
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
