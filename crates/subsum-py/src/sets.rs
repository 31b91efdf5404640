//! A set of attainable sums, found in one call or grown an item at a time.

use std::collections::BTreeMap;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use subsum::{Count, Error, Online, Options, Value};

use crate::call::{exception, placed, solved};
use crate::domain::{Domain, Kind, big_int};
use crate::items::{Items, copies, write_subset};
use crate::listing::{Ranges, Values};
use crate::request::Solver;

#[pyclass(module = "subsum._native")]
pub struct Sums {
    set: Set,
    domain: Domain,
}

enum Set {
    Fixed(Box<subsum::Sums>),
    Growing(Box<Growing>),
}

struct Growing {
    online: Online,
    pushes: usize,
    /// By index, the items that made new sums and their counts. No subset needs another.
    useful: BTreeMap<usize, (Py<PyAny>, u64)>,
}

impl Sums {
    pub fn solve(py: Python<'_>, items: &Items, options: &Options) -> PyResult<Self> {
        let sums = solved(py, || subsum::sums(&items.list, options))?;
        Ok(Self { set: Set::Fixed(sums.into()), domain: items.domain.clone() })
    }

    fn listing(&self, py: Python<'_>, missing: bool) -> PyResult<subsum::Ranges> {
        solved(py, || match (&self.set, missing) {
            (Set::Fixed(sums), false) => sums.ranges(),
            (Set::Fixed(sums), true) => sums.missing(),
            (Set::Growing(set), false) => set.online.ranges(),
            (Set::Growing(set), true) => set.online.missing(),
        })
    }

    fn growing(&self) -> PyResult<&Growing> {
        match &self.set {
            Set::Fixed(_) => Err(not_online()),
            Set::Growing(set) => Ok(set),
        }
    }
}

#[pymethods]
impl Sums {
    #[staticmethod]
    fn of(py: Python<'_>, items: &Items, solver: Solver<'_>) -> PyResult<Self> {
        Self::solve(py, items, &solver.per_call()?)
    }

    #[staticmethod]
    fn online(moduli: &Bound<'_, PyAny>, solver: Solver<'_>) -> PyResult<Self> {
        let (domain, options) = (Domain::new(moduli)?, solver.per_call()?);
        let online = solved(moduli.py(), || Online::new(domain.group.clone(), &options))?;
        let set = Growing { online, pushes: 0, useful: BTreeMap::new() };
        Ok(Self { set: Set::Growing(set.into()), domain })
    }

    fn count<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let count = || -> Result<Count, Error> {
            match &self.set {
                Set::Fixed(sums) => Ok(sums.count()),
                Set::Growing(set) => set.online.count(),
            }
        };
        big_int(py, &solved(py, count)?)
    }

    /// False also for what is no element of the group, as with any other set.
    fn contains(&self, object: &Bound<'_, PyAny>) -> PyResult<bool> {
        let py = object.py();
        match (self.domain.read(object), &self.set) {
            (Ok(value), Set::Fixed(sums)) => Ok(sums.contains(value)),
            (Ok(value), Set::Growing(set)) => set.online.contains(value).map_err(exception),
            (Err(error), _) if error.is_instance_of::<PyValueError>(py) => Ok(false),
            (Err(error), _) if error.is_instance_of::<PyTypeError>(py) => Ok(false),
            (Err(error), _) => Err(error),
        }
    }

    fn values(&self, py: Python<'_>, missing: bool) -> PyResult<Values> {
        Ok(Values::new(self.listing(py, missing)?, self.domain.kind))
    }

    fn ranges(&self, py: Python<'_>, missing: bool) -> PyResult<Ranges> {
        Ok(Ranges::new(self.listing(py, missing)?, self.domain.kind))
    }

    /// How many coordinates a sum has, if it is a tuple.
    fn width(&self) -> Option<usize> {
        (self.domain.kind == Kind::Tuple).then(|| self.domain.group.moduli().len())
    }

    fn push(&mut self, item: &Bound<'_, PyAny>, count: &Bound<'_, PyAny>) -> PyResult<bool> {
        let (py, Set::Growing(set)) = (item.py(), &mut self.set) else {
            return Err(not_online());
        };
        let blame =
            |what, error| placed(py, &format!("the {what} at position {}", set.pushes), error);
        let value = self.domain.read(item).map_err(|error| blame("item", error))?;
        let count = Domain::ORDINARY.read(count).and_then(|count| copies(&count));
        let count = count.map_err(|error| blame("count", error))?;
        // An interrupt may come with a push that went through, which must still be recorded.
        let mut pushed = None;
        let outcome = solved(py, || set.online.push(value, count).inspect(|&x| pushed = Some(x)));
        if let Some(grew) = pushed {
            self.domain.admit(item)?;
            if grew {
                set.useful.insert(set.pushes, (self.domain.exact(item)?.unbind(), count));
            }
            set.pushes += 1;
        }
        outcome
    }

    fn new_sums(&self, py: Python<'_>) -> PyResult<Values> {
        let online = &self.growing()?.online;
        Ok(Values::new(solved(py, || online.new_sums())?, self.domain.kind))
    }

    fn subset(&self, target: &Bound<'_, PyAny>) -> PyResult<Option<Py<PyAny>>> {
        let (py, set) = (target.py(), self.growing()?);
        let target = self.domain.argument("target", target)?;
        let value = |index| Ok(set.useful[&index].0.bind(py).clone());
        let write = |subset| write_subset(py, &subset, &self.domain, true, value, |_| Ok(None));
        solved(py, || set.online.subset(target))?.map(write).transpose()
    }

    /// Enough to push the items again: how many there were, the useful ones, and a zero of the
    /// sums' type to stand for the others.
    fn history<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        let set = self.growing()?;
        set.online.contains(0).map_err(exception)?;
        let zero = Value::vector(vec![0; self.width().unwrap_or(1)]);
        let history = (set.pushes, &set.useful, self.domain.kind.write(py, &zero)?);
        Ok(history.into_pyobject(py)?.into_any())
    }
}

fn not_online() -> PyErr {
    PyTypeError::new_err("these sums were not made by subsum.Online")
}
