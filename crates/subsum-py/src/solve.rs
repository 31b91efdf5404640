//! Questions about a target: finding, listing and counting.

use std::iter::Take;
use std::time::Instant;

use pyo3::prelude::*;
use pyo3::types::PyDict;
use subsum::{Error, Limit};

use crate::call::{limit_reached, released, solved};
use crate::domain::big_int;
use crate::items::Items;
use crate::request::{Question, Solver, at_least, keyword};

#[pyfunction]
pub fn find(
    py: Python<'_>,
    items: &Items,
    question: Question<'_>,
    solver: Solver<'_>,
) -> PyResult<Option<Py<PyAny>>> {
    let (query, options) = (question.query(&items.domain)?, solver.per_call()?);
    items.outcome(py, released(py, || subsum::find(&items.list, &query, &options))?)
}

/// Raises for a bad argument here, before it is sent to other machines.
#[pyfunction]
pub fn validate(items: &Items, question: Question<'_>, solver: Solver<'_>) -> PyResult<()> {
    question.query(&items.domain).and(solver.per_call()).map(drop)
}

#[pyfunction]
pub fn count<'py>(
    py: Python<'py>,
    items: &Items,
    question: Question<'_>,
    solver: Solver<'_>,
) -> PyResult<Bound<'py, PyAny>> {
    let (query, options) = (question.query(&items.domain)?, solver.per_call()?);
    big_int(py, &solved(py, || subsum::count(&items.list, &query, &options))?)
}

#[pyfunction]
pub fn count_each<'py>(
    py: Python<'py>,
    items: &Items,
    question: Question<'_>,
    solver: Solver<'_>,
) -> PyResult<Bound<'py, PyDict>> {
    let (query, options) = (question.query(&items.domain)?, solver.overall()?);
    let (counts, deadline) = (PyDict::new(py), solver.deadline()?);
    for (sum, count) in solved(py, || subsum::count_each(&items.list, &query, &options))? {
        py.check_signals()?;
        if is_past(deadline) {
            return Err(limit_reached(Limit::Time, None));
        }
        counts.set_item(items.domain.kind.write(py, &sum)?, big_int(py, &count)?)?;
    }
    Ok(counts)
}

#[pyclass(module = "subsum._native")]
pub struct Matches {
    matches: Take<subsum::Matches>,
    items: Py<Items>,
    deadline: Option<Instant>,
    /// A listing that was cut short must not look finished to whoever asks again.
    stopped: Option<Limit>,
}

#[pymethods]
impl Matches {
    #[new]
    fn new(
        py: Python<'_>,
        items: Py<Items>,
        question: Question<'_>,
        solver: Solver<'_>,
        limit: Option<Bound<'_, PyAny>>,
    ) -> PyResult<Self> {
        let most = keyword("limit", &limit, |limit| at_least(0, limit))?;
        let most = most.and_then(|most| most.try_into().ok()).unwrap_or(usize::MAX);
        let (query, options) = (question.query(&items.get().domain)?, solver.overall()?);
        let (list, deadline) = (&items.get().list, solver.deadline()?);
        let matches = solved(py, || subsum::find_all(list, &query, &options))?.take(most);
        Ok(Self { matches, items, deadline, stopped: None })
    }

    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__(&mut self, py: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        py.check_signals()?;
        if let Some(limit) = self.stopped.or(is_past(self.deadline).then_some(Limit::Time)) {
            return Err(limit_reached(limit, None));
        }
        self.stopped = Some(Limit::Cancelled);
        let outcome = released(py, || self.matches.next().transpose())?;
        match outcome {
            Ok(None) => (self.stopped, self.deadline) = (None, None),
            Ok(Some(_)) => self.stopped = None,
            Err(Error::Limit { limit, .. }) => self.stopped = Some(limit),
            Err(_) => {}
        }
        self.items.get().outcome(py, outcome)
    }
}

fn is_past(deadline: Option<Instant>) -> bool {
    deadline.is_some_and(|deadline| Instant::now() >= deadline)
}
