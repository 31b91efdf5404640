//! Ctrl-C. It ends the process at once, also in a blocked read or write, unless it is deferred so
//! that a search can show its best subset or a temporary file can be removed.

use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use signal_hook::{consts::SIGINT, flag};

use crate::failure::Exit;

static IMMEDIATE: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));
static REQUESTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn install() {
    // Where a handler is refused, the system's default still ends the process.
    _ = flag::register_conditional_shutdown(SIGINT, Exit::Interrupted as i32, IMMEDIATE.clone());
    _ = flag::register(SIGINT, REQUESTED.clone());
}

/// Runs `work`, which must look at [`requested`] often, without being cut off by Ctrl-C.
pub fn deferred<T>(work: impl FnOnce() -> T) -> T {
    let was_immediate = IMMEDIATE.swap(false, SeqCst);
    let outcome = work();
    IMMEDIATE.store(was_immediate, SeqCst);
    outcome
}

pub fn requested() -> bool {
    REQUESTED.load(SeqCst)
}

/// Makes a write past `ulimit -f` fail as one to a full disk does, instead of ending the process.
pub fn survive_file_size_limit() {
    #[cfg(unix)]
    let _ = flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}
