//! A progress bar on the terminal, for work that lasts more than a second.

use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

const FIRST_TICK: u64 = 10;
const MILLISECONDS_A_TICK: u64 = 100;
const WIDTH: usize = 30;

pub struct Bar {
    started: Instant,
    next_tick: AtomicU64,
    visible: AtomicBool,
}

impl Bar {
    pub fn new(started: Instant, quiet: bool) -> Self {
        let first_tick = if quiet { u64::MAX } else { FIRST_TICK };
        Self { started, next_tick: first_tick.into(), visible: false.into() }
    }

    pub fn draw(&self, fraction: Option<f64>) {
        let elapsed = self.started.elapsed();
        let tick = elapsed.as_millis() as u64 / MILLISECONDS_A_TICK;
        if tick < self.next_tick.load(Relaxed) {
            return;
        }
        if !io::stderr().is_terminal() {
            return self.next_tick.store(u64::MAX, Relaxed);
        }
        self.next_tick.store(tick + 1, Relaxed);
        self.visible.store(true, Relaxed);
        let (bar, share) = match fraction {
            Some(done) => {
                ("=".repeat((done * WIDTH as f64) as usize), format!("{:.0}%", done * 100.0))
            }
            None => (" ".repeat(tick as usize % (WIDTH - 2)) + "===", String::new()),
        };
        let line = format!("\rsolving [{bar:WIDTH$}] {share:>4} {:>5} s", elapsed.as_secs());
        _ = io::stderr().write_all(line.as_bytes());
    }

    pub fn clear(&self) {
        if self.visible.swap(false, Relaxed) {
            _ = io::stderr().write_all(format!("\r{:1$}\r", "", WIDTH + 26).as_bytes());
        }
    }
}
