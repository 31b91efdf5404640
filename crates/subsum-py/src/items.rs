//! The items of a call, and subsets of them as Python sees them.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyList, PyTuple, PyType};
use subsum::{Error, Subset, Value};

use crate::call::{BATCH, exception, limit_reached, placed};
use crate::column::Column;
use crate::domain::{Domain, int};

#[pyclass(frozen, module = "subsum._native")]
pub struct Items {
    pub list: subsum::Items,
    pub domain: Domain,
    column: Column,
    /// A list, or a pandas index.
    labels: Option<Py<PyAny>>,
    arguments: Py<PyTuple>,
}

#[pymethods]
impl Items {
    #[new]
    fn new<'py>(
        values: &Bound<'py, PyAny>,
        moduli: &Bound<'py, PyAny>,
        counts: Option<&Bound<'py, PyAny>>,
        labels: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Self> {
        let (py, domain) = (values.py(), Domain::new(moduli)?);
        let mut items = Self {
            list: subsum::Items::new(domain.group.clone()),
            domain,
            column: Column::new(values)?,
            labels: labels.map(|labels| labels.clone().unbind()),
            arguments: (values, moduli, counts, labels).into_pyobject(py)?.unbind(),
        };
        items.fill(py, counts.map(Column::new).transpose()?.as_ref())?;
        Ok(items)
    }

    fn __len__(&self) -> usize {
        self.list.len()
    }

    fn __getnewargs__(&self) -> &Py<PyTuple> {
        &self.arguments
    }
}

impl Items {
    fn fill(&mut self, py: Python<'_>, counts: Option<&Column>) -> PyResult<()> {
        let len = self.column.len(py);
        if let Some(given) = counts.map(|counts| counts.len(py)).filter(|&given| given != len) {
            return Err(PyValueError::new_err(format!("there are {len} items but {given} counts")));
        }
        self.list.reserve(len);
        // This loop stops at a fault, which the general one then meets and names.
        let integers = self.column.as_integers().filter(|_| counts.is_none()).unwrap_or_default();
        for batch in integers.chunks(BATCH) {
            if !batch.iter().all(|&cell| self.list.push(i64::from_ne_bytes(cell)).is_ok()) {
                break;
            } else if batch.len() == BATCH {
                breathe(py)?;
            }
        }
        for index in self.list.len()..len {
            if index % BATCH == BATCH - 1 {
                breathe(py)?;
            }
            let count = counts
                .map_or(Ok(1), |counts| copies(&counts.read(py, index, &Domain::ORDINARY)?));
            let count = count.map_err(|error| self.blame(py, "count", index, error))?;
            self.push(py, index, count).map_err(|error| self.blame(py, "item", index, error))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn push(&mut self, py: Python<'_>, index: usize, count: u64) -> PyResult<()> {
        let value = self.column.read(py, index, &self.domain)?;
        self.list.push_many(value, count).map_err(exception)?;
        self.column.admit(py, index, &mut self.domain)
    }

    #[cold]
    fn blame(&self, py: Python<'_>, what: &str, index: usize, error: PyErr) -> PyErr {
        let label = || self.labels(PyList::new(py, [index]).ok()?).ok()??.get_item(0).ok();
        let label = label().map(|label| format!(" (label {label:?})")).unwrap_or_default();
        placed(py, &format!("the {what} at position {index}{label}"), error)
    }

    fn labels<'py>(&self, indices: Bound<'py, PyList>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let py = indices.py();
        let take = |labels: &Bound<'py, PyAny>| match labels.is_instance_of::<PyList>() {
            true => Ok(list(py, indices.iter().map(|index| labels.get_item(index)))?.into_any()),
            false => labels.call_method1("take", (&indices,))?.call_method0("tolist"),
        };
        self.labels.as_ref().map(|labels| take(labels.bind(py))).transpose()
    }

    pub fn subset(&self, py: Python<'_>, subset: &Subset, optimal: bool) -> PyResult<Py<PyAny>> {
        let value = |index| self.column.exact(py, index, &self.domain);
        write_subset(py, subset, &self.domain, optimal, value, |indices| self.labels(indices))
    }

    /// The outcome of a search, in which a limit carries the best subset so far.
    pub fn outcome(
        &self,
        py: Python<'_>,
        outcome: Result<Option<Subset>, Error>,
    ) -> PyResult<Option<Py<PyAny>>> {
        match outcome {
            Ok(subset) => subset.map(|subset| self.subset(py, &subset, true)).transpose(),
            Err(Error::Limit { limit, best: Some(best), .. }) => {
                Err(limit_reached(limit, Some(self.subset(py, &best, false)?)))
            }
            Err(error) => Err(exception(error)),
        }
    }
}

/// A `subsum.Subset`.
pub fn write_subset<'py>(
    py: Python<'py>,
    subset: &Subset,
    domain: &Domain,
    optimal: bool,
    value: impl Fn(usize) -> PyResult<Bound<'py, PyAny>>,
    labels: impl FnOnce(Bound<'py, PyList>) -> PyResult<Option<Bound<'py, PyAny>>>,
) -> PyResult<Py<PyAny>> {
    static SUBSET: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let count = |pick: &subsum::Pick| match pick.count.try_into() {
        Ok(count) => Ok(int(py, count)),
        Err(_) => Ok(pick.count.into_pyobject(py)?.into_any()),
    };
    let indices = PyList::new(py, subset.indices())?;
    let fields = (
        &indices,
        list(py, subset.indices().map(value))?,
        list(py, subset.picks().iter().map(count))?,
        domain.kind.write(py, subset.sum())?,
        optimal,
        labels(indices.clone())?,
        subset.engine().name(),
    );
    Ok(SUBSET.import(py, "subsum._results", "Subset")?.call1(fields)?.unbind())
}

/// The multiplicity that `value` stands for.
#[inline]
pub fn copies(value: &Value) -> PyResult<u64> {
    value.as_integer().and_then(|count| count.try_into().ok()).ok_or_else(|| {
        PyValueError::new_err(format!("{value} is not a whole number from 0 to 2^64 - 1"))
    })
}

fn list<'py>(
    py: Python<'py>,
    elements: impl Iterator<Item = PyResult<Bound<'py, PyAny>>>,
) -> PyResult<Bound<'py, PyList>> {
    let list = PyList::empty(py);
    for (index, element) in elements.enumerate() {
        if index % BATCH == BATCH - 1 {
            breathe(py)?;
        }
        list.append(element?)?;
    }
    Ok(list)
}

/// Lets other threads and Ctrl-C have a turn, in a long loop that needs the GIL.
fn breathe(py: Python<'_>) -> PyResult<()> {
    py.detach(|| ());
    py.check_signals()
}
