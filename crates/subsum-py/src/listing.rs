//! Iterators over sums. `list` and `sum` never look for Ctrl-C, so each step here does.

use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::domain::Kind;

#[pyclass(module = "subsum._native")]
pub struct Ranges {
    ranges: subsum::Ranges,
    kind: Kind,
}

impl Ranges {
    pub fn new(ranges: subsum::Ranges, kind: Kind) -> Self {
        Self { ranges, kind }
    }
}

#[pymethods]
impl Ranges {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        py.check_signals()?;
        let Some((first, last)) = self.ranges.next() else {
            return Ok(None);
        };
        let ends = (self.kind.write(py, &first)?, self.kind.write(py, &last)?);
        Ok(Some(ends.into_pyobject(py)?.into_any()))
    }
}

#[pyclass(module = "subsum._native")]
pub struct Values {
    values: subsum::Values,
    kind: Kind,
}

impl Values {
    pub fn new(ranges: subsum::Ranges, kind: Kind) -> Self {
        Self { values: ranges.values(), kind }
    }
}

#[pymethods]
impl Values {
    fn __iter__(this: PyRef<'_, Self>) -> PyRef<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        py.check_signals()?;
        self.values.next().map(|value| self.kind.write(py, &value)).transpose()
    }

    /// The next values, at most `most`, as the bytes of an `int64` array. `None` if they do not
    /// fit one.
    fn pack<'py>(&mut self, py: Python<'py>, most: usize) -> Option<Bound<'py, PyBytes>> {
        if self.kind == Kind::Decimal {
            return None;
        }
        let mut bytes = Vec::with_capacity(8 * most);
        for value in self.values.by_ref().take(most) {
            let only = value.as_integer();
            for &coordinate in value.as_vector().unwrap_or(only.as_slice()) {
                bytes.extend(i64::try_from(coordinate).ok()?.to_ne_bytes());
            }
        }
        Some(PyBytes::new(py, &bytes))
    }
}
