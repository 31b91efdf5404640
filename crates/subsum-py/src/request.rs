//! Keyword arguments as a [`Query`] and [`Options`]. A bad value's error names its keyword.

use std::ops::Bound::{self as End, Excluded, Included, Unbounded};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyRange, PyString};
use subsum::{Closest, Limits, Options, Query};

use crate::call::{exception, placed, watch};
use crate::domain::{Domain, index, sequence, wrong_type};

type Given<'py> = Option<Bound<'py, PyAny>>;

/// The fields of `subsum._arguments.Question`.
#[derive(FromPyObject)]
pub struct Question<'py> {
    target: Given<'py>,
    tolerance: Given<'py>,
    closest: Given<'py>,
    size: Given<'py>,
    fewest: Bound<'py, PyAny>,
    unbounded: Bound<'py, PyAny>,
    allow_empty: Bound<'py, PyAny>,
    shard: Given<'py>,
}

impl Question<'_> {
    pub fn query(&self, domain: &Domain) -> PyResult<Query> {
        let target = keyword("target", &self.target, |target| domain.read(target))?;
        let mut query = target.map_or_else(Query::default, Query::target);
        if let Some(tolerance) = &self.tolerance {
            query = query.tolerance(Domain::ORDINARY.argument("tolerance", tolerance)?);
        }
        if let Some(side) = keyword("closest", &self.closest, side)? {
            query = query.closest(side);
        }
        if let Some(sizes) = keyword("size", &self.size, sizes)? {
            query = query.size(sizes);
        }
        if let Some((index, shards)) = keyword("shard", &self.shard, shard)? {
            query = query.shard(index, shards);
        }
        if self.fewest.is_truthy()? {
            query = query.fewest();
        }
        if self.unbounded.is_truthy()? {
            query = query.unbounded();
        }
        if self.allow_empty.is_truthy()? {
            query = query.allow_empty();
        }
        Ok(query)
    }
}

/// The fields of `subsum._arguments.Solver`.
#[derive(FromPyObject)]
pub struct Solver<'py> {
    engine: Given<'py>,
    seed: Given<'py>,
    threads: Given<'py>,
    time_limit: Given<'py>,
    memory_limit: Given<'py>,
    stop: Given<'py>,
}

impl Solver<'_> {
    /// Options whose time limit starts afresh with each call.
    pub fn per_call(&self) -> PyResult<Options> {
        let limits = self.limits(None)?;
        self.options(match self.time()? {
            Some(time) => limits.time(time),
            None => limits,
        })
    }

    /// Options whose time limit runs from now, over all calls.
    pub fn overall(&self) -> PyResult<Options> {
        self.options(self.limits(self.deadline()?)?)
    }

    pub fn deadline(&self) -> PyResult<Option<Instant>> {
        Ok(self.time()?.and_then(|time| Instant::now().checked_add(time)))
    }

    pub fn limits(&self, deadline: Option<Instant>) -> PyResult<Limits> {
        let stop = self.stop.clone().map(Bound::unbind);
        let mut limits = Limits::new().watch(move |_| watch(stop.as_ref()));
        if let Some(bytes) = keyword("memory_limit", &self.memory_limit, bytes)? {
            limits = limits.memory(bytes);
        }
        Ok(deadline.into_iter().fold(limits, Limits::deadline))
    }

    fn time(&self) -> PyResult<Option<Duration>> {
        keyword("time_limit", &self.time_limit, |seconds| match seconds.extract::<f64>()? {
            seconds @ 0.0.. => Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)),
            _ => Err(PyValueError::new_err("give a number of seconds, 0 or more")),
        })
    }

    fn options(&self, limits: Limits) -> PyResult<Options> {
        let engine =
            keyword("engine", &self.engine, |name| text(name)?.parse().map_err(exception))?;
        let threads = keyword("threads", &self.threads, |threads| at_least(1, threads))?;
        Ok(Options::new()
            .engine(engine.unwrap_or_default())
            .seed(keyword("seed", &self.seed, |seed| at_least(0, seed))?.unwrap_or(0))
            .threads(threads.map_or(0, |threads| threads.try_into().unwrap_or(usize::MAX)))
            .limits(limits))
    }
}

pub fn keyword<'py, T>(
    name: &str,
    given: &Given<'py>,
    read: impl FnOnce(&Bound<'py, PyAny>) -> PyResult<T>,
) -> PyResult<Option<T>> {
    given.as_ref().map(|given| read(given).map_err(|e| placed(given.py(), name, e))).transpose()
}

fn text<'a>(object: &'a Bound<'_, PyAny>) -> PyResult<&'a str> {
    object.cast::<PyString>().map_err(|_| wrong_type(object, "a str"))?.to_str()
}

pub fn at_least(least: u64, object: &Bound<'_, PyAny>) -> PyResult<u64> {
    let whole = index(object)?.ok_or_else(|| wrong_type(object, "an int"))?;
    whole.extract().ok().filter(|&whole| whole >= least).ok_or_else(|| {
        PyValueError::new_err(format!("give a whole number from {least} to 2^64 - 1"))
    })
}

fn side(name: &Bound<'_, PyAny>) -> PyResult<Closest> {
    match text(name) {
        Ok("any") => Ok(Closest::Any),
        Ok("below") => Ok(Closest::Below),
        Ok("above") => Ok(Closest::Above),
        _ => Err(PyValueError::new_err("give 'any', 'below' or 'above'")),
    }
}

fn sizes(object: &Bound<'_, PyAny>) -> PyResult<(End<u64>, End<u64>)> {
    let end = |size: &Bound<'_, PyAny>| match size.is_none() {
        true => Ok(Unbounded),
        false => at_least(0, size).map(Included),
    };
    if object.is_instance_of::<PyRange>() {
        if !object.getattr("step")?.eq(1)? {
            return Err(PyValueError::new_err("a range of sizes must have step 1"));
        }
        let stop = at_least(0, &object.getattr("stop")?)?;
        return Ok((end(&object.getattr("start")?)?, Excluded(stop)));
    }
    match sequence(object)?.as_deref() {
        None => Ok((end(object)?, end(object)?)),
        Some([least, most]) => Ok((end(least)?, end(most)?)),
        Some(_) => Err(PyValueError::new_err("give an int, a pair (least, most) or a range")),
    }
}

fn shard(object: &Bound<'_, PyAny>) -> PyResult<(u64, u64)> {
    match sequence(object)?.as_deref() {
        Some([index, shards]) => Ok((at_least(0, index)?, at_least(1, shards)?)),
        _ => Err(PyValueError::new_err("give a pair (i, n), where i counts from 0 to n - 1")),
    }
}

fn bytes(object: &Bound<'_, PyAny>) -> PyResult<u64> {
    subsum_cli::parse_size(object.str()?.to_str()?).map_err(PyValueError::new_err)
}
