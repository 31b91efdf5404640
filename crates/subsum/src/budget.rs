//! The running account of one solve: engines poll it, draw memory from it and report to it.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use crate::error::{Limit, Result};
use crate::subset::Found;
use crate::{Engine, Options, Progress, machine};

const WATCH_INTERVAL: Duration = Duration::from_millis(20);
/// Under the default limit this much is granted without asking the system, which takes time.
const ALWAYS_AVAILABLE: u64 = 16 << 20;
/// Units of a few nanoseconds each between two looks at the clock.
const WORK_BETWEEN_POLLS: u64 = 1 << 17;

thread_local! {
    static IS_WORKER: Cell<bool> = const { Cell::new(false) };
}

/// Clones share one account.
#[derive(Clone)]
pub(crate) struct Budget(Arc<Account>);

struct Account {
    options: Options,
    opened: Instant,
    /// Both in nanoseconds since `opened`.
    call_started: AtomicU64,
    last_watched: AtomicU64,
    cancelled: AtomicBool,
    held_bytes: AtomicU64,
    /// The bits of an `f64`; NaN while unknown.
    fraction: AtomicU64,
    best: Mutex<Option<Found>>,
}

impl Budget {
    /// `held_bytes` is what the input already takes.
    pub fn new(options: &Options, held_bytes: u64) -> Self {
        Self(Arc::new(Account {
            options: options.clone(),
            opened: Instant::now(),
            call_started: 0.into(),
            last_watched: 0.into(),
            cancelled: false.into(),
            held_bytes: held_bytes.into(),
            fraction: f64::NAN.to_bits().into(),
            best: None.into(),
        }))
    }

    /// Starts the time limit afresh, for the next call on a long-lived value.
    pub fn restart(&self) {
        if self.0.options.limits.time.is_some() {
            self.0.call_started.store(self.0.opened.elapsed().as_nanos() as u64, Relaxed);
        }
        self.0.cancelled.store(false, Relaxed);
    }

    /// The engine that the caller asked for.
    pub fn engine(&self) -> Engine {
        self.0.options.engine
    }

    /// A generator that starts from the caller's seed. Draw `u64`s: `usize` differs between CPUs.
    pub fn rng(&self) -> fastrand::Rng {
        fastrand::Rng::with_seed(self.0.options.seed)
    }

    /// Fails once a limit is reached. It reads the clock, so hot loops go through a [`Meter`].
    pub fn poll(&self) -> Result<()> {
        let Account { options: Options { limits, .. }, opened, .. } = &*self.0;
        if limits.time.is_none() && limits.deadline.is_none() && limits.watcher.is_none() {
            return Ok(());
        }
        let now = Instant::now();
        let since = |mark: &AtomicU64| {
            (now - *opened).saturating_sub(Duration::from_nanos(mark.load(Relaxed)))
        };
        if let Some(watcher) = &limits.watcher
            && !IS_WORKER.get()
            && since(&self.0.last_watched) >= WATCH_INTERVAL
        {
            self.0.last_watched.store((now - *opened).as_nanos() as u64, Relaxed);
            let fraction =
                Some(f64::from_bits(self.0.fraction.load(Relaxed))).filter(|share| !share.is_nan());
            if watcher(&Progress { fraction }).is_break() {
                self.0.cancelled.store(true, Relaxed);
            }
        }
        if self.0.cancelled.load(Relaxed) {
            return Err(Limit::Cancelled.into());
        }
        let late = limits.deadline.is_some_and(|deadline| now >= deadline)
            || limits.time.is_some_and(|time| since(&self.0.call_started) >= time);
        if late { Err(Limit::Time.into()) } else { Ok(()) }
    }

    pub fn meter(&self) -> Meter {
        Meter { budget: self.clone(), work: 0 }
    }

    pub fn progress(&self, done: u64, total: u64) {
        self.0.fraction.store((done as f64 / total as f64).min(1.0).to_bits(), Relaxed);
    }

    pub fn has_stats(&self) -> bool {
        self.0.options.stats.is_some()
    }

    /// Names the engine at work in the caller's stats.
    pub fn running(&self, engine: Engine) {
        if let Some(stats) = &self.0.options.stats {
            stats.set_engine(engine);
        }
    }

    /// Adds to a counter in the caller's stats. It takes a lock, so add in bulk.
    pub fn tally(&self, name: &'static str, amount: u64) {
        if let Some(stats) = &self.0.options.stats {
            stats.add(name, amount);
        }
    }

    /// Keeps `found` as what to show if a limit ends the search. It replaces the last offer.
    pub fn offer(&self, found: Found) {
        *self.0.best.lock().unwrap_or_else(PoisonError::into_inner) = Some(found);
    }

    pub fn take_best(&self) -> Option<Found> {
        self.0.best.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    /// Whether `bytes` more would be granted.
    pub fn fits(&self, bytes: u64) -> bool {
        self.allows(self.0.held_bytes.load(Relaxed).saturating_add(bytes))
    }

    pub fn spare_bytes(&self) -> u64 {
        self.0.options.limits.allowed_memory().saturating_sub(self.0.held_bytes.load(Relaxed))
    }

    /// Books `bytes` until the reservation is dropped. A [`Buffer`](crate::buffer::Buffer) books its own.
    pub fn reserve(&self, bytes: u64) -> Result<Reservation> {
        let mut reservation = self.empty_reservation();
        reservation.resize(bytes)?;
        Ok(reservation)
    }

    pub fn empty_reservation(&self) -> Reservation {
        Reservation { budget: self.clone(), bytes: 0 }
    }

    /// The limit to report when `bytes` more are out of reach.
    pub fn out_of_memory(&self, bytes: u64) -> Limit {
        let needed = self.0.held_bytes.load(Relaxed).saturating_add(bytes);
        Limit::Memory { needed, allowed: self.0.options.limits.allowed_memory() }
    }

    fn allows(&self, total: u64) -> bool {
        let limits = &self.0.options.limits;
        (limits.memory.is_none() && total <= ALWAYS_AVAILABLE) || total <= limits.allowed_memory()
    }

    pub fn threads(&self) -> usize {
        match self.0.options.threads {
            0 => machine::cores(),
            threads => threads,
        }
    }

    /// Runs `work` on up to `threads` threads, this one among them, and returns each one's result.
    ///
    /// The system may refuse threads, so `work` must draw its tasks from a shared queue.
    pub fn in_parallel<R: Send>(
        &self,
        threads: usize,
        work: impl Fn() -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        let (caller, unfinished) = (thread::current(), AtomicU64::new(0));
        thread::scope(|scope| {
            let spawn = |_| {
                let worker = thread::Builder::new().spawn_scoped(scope, || {
                    IS_WORKER.set(true);
                    let result = work();
                    unfinished.fetch_sub(1, Relaxed);
                    caller.unpark();
                    result
                });
                worker.ok().inspect(|_| _ = unfinished.fetch_add(1, Relaxed))
            };
            let workers: Vec<_> = (1..threads).filter_map(spawn).collect();
            let own = work();
            // Only this thread may call the watcher, so it keeps polling on the workers' behalf.
            while unfinished.load(Relaxed) != 0
                && !workers.iter().all(|worker| worker.is_finished())
            {
                _ = self.poll();
                thread::park_timeout(WATCH_INTERVAL);
            }
            let joined = workers.into_iter().map(|worker| {
                worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            });
            std::iter::once(own).chain(joined).collect()
        })
    }
}

/// Polls the budget once enough work has been done to hide the cost.
#[derive(Clone)]
pub(crate) struct Meter {
    budget: Budget,
    work: u64,
}

impl Meter {
    /// Counts `work` units of a few nanoseconds each.
    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<()> {
        self.work = self.work.saturating_add(work);
        if self.work < WORK_BETWEEN_POLLS {
            return Ok(());
        }
        self.work = 0;
        self.budget.poll()
    }
}

/// Memory booked against the limit.
pub(crate) struct Reservation {
    budget: Budget,
    bytes: u64,
}

impl Reservation {
    pub fn resize(&mut self, bytes: u64) -> Result<()> {
        let booked = self.budget.0.held_bytes.fetch_update(Relaxed, Relaxed, |held| {
            (held - self.bytes)
                .checked_add(bytes)
                .filter(|&total| bytes <= self.bytes || self.budget.allows(total))
        });
        booked.map_err(|_| self.budget.out_of_memory(bytes - self.bytes))?;
        self.bytes = bytes;
        Ok(())
    }

    pub fn budget(&self) -> &Budget {
        &self.budget
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        self.budget.0.held_bytes.fetch_sub(self.bytes, Relaxed);
    }
}
