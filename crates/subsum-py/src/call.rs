//! Calls into the library: without the GIL, open to Ctrl-C, and with its errors as exceptions.

use std::cell::RefCell;
use std::ops::ControlFlow;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::import_exception;
use pyo3::prelude::*;
use subsum::{Error, Limit};

import_exception!(subsum._results, LimitReached);
import_exception!(subsum._results, Unsupported);

/// Elements converted between two looks for Ctrl-C: a few milliseconds' worth.
pub const BATCH: usize = 1 << 16;

thread_local! {
    /// What Python raised during the call that this thread is making.
    static RAISED: RefCell<Option<PyErr>> = const { RefCell::new(None) };
}

/// Runs Python code from within the library. Its exception is kept for [`released`] to raise.
pub fn back<T>(code: impl FnOnce(Python<'_>) -> PyResult<T>) -> Option<T> {
    Python::try_attach(|py| code(py).map_err(|error| RAISED.set(Some(error))).ok()).flatten()
}

/// Runs Python's signal handlers, and asks `stop` whether to go on.
pub fn watch(stop: Option<&Py<PyAny>>) -> ControlFlow<()> {
    let stopped = back(|py| {
        py.check_signals()?;
        stop.map_or(Ok(false), |stop| stop.call0(py)?.is_truthy(py))
    });
    if stopped == Some(false) { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
}

/// Runs `work` without the GIL. Fails with whatever Python raised meanwhile.
pub fn released<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    let outcome = py.detach(work);
    RAISED.take().map_or(Ok(outcome), Err)
}

/// As [`released`], for work whose errors carry no subset.
pub fn solved<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    released(py, work)?.map_err(exception)
}

pub fn exception(error: Error) -> PyErr {
    match error {
        Error::Limit { limit, .. } => limit_reached(limit, None),
        Error::Unsupported(message) => Unsupported::new_err(message),
        Error::Io(error) => error.into(),
        _ => PyValueError::new_err(error.to_string()),
    }
}

pub fn limit_reached(limit: Limit, best: Option<Py<PyAny>>) -> PyErr {
    let (name, advice) = match limit {
        Limit::Time => ("time", "; try a larger time_limit"),
        Limit::Memory { .. } => ("memory", "; try a larger memory_limit"),
        Limit::Shard => ("shard", ""),
        _ => ("cancelled", ""),
    };
    LimitReached::new_err((format!("{limit}{advice}"), name, best))
}

/// Puts `place` before the message of an error about bad input.
pub fn placed(py: Python<'_>, place: &str, error: PyErr) -> PyErr {
    let message = format!("{place}: {}", error.value(py));
    if error.is_instance_of::<PyTypeError>(py) {
        PyTypeError::new_err(message)
    } else if error.is_instance_of::<PyValueError>(py) {
        PyValueError::new_err(message)
    } else {
        error
    }
}
