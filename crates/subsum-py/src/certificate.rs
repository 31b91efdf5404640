//! Certificates, written to and read from Python's binary files.

use std::io::{self, BufWriter, Read, Write};

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyTuple};
use subsum::certificate::{self, Check, Verdict};
use subsum::{Error, Limits};

use crate::call::{back, exception, released, solved};
use crate::domain::big_int;
use crate::items::Items;
use crate::request::{Question, Solver};
use crate::sets::Sums;

pyo3::import_exception!(subsum._results, Rejected);

const CHUNK_BYTES: usize = 1 << 18;

/// The outcome, and why no certificate fits it, if none does.
#[pyfunction]
pub fn find_certified(
    py: Python<'_>,
    items: &Items,
    question: Question<'_>,
    solver: Solver<'_>,
    file: Py<PyAny>,
) -> PyResult<(Option<Py<PyAny>>, Option<String>)> {
    let (query, options) = (question.query(&items.domain)?, solver.overall()?);
    let outcome = released(py, || subsum::find(&items.list, &query, &options))?;
    let refusal = match &outcome {
        Ok(subset) => solved(py, || {
            let write = |out: &mut dyn Write| {
                certificate::write_find(&items.list, &query, subset.as_ref(), &options, out)
            };
            match File(&file).fill(write) {
                Err(Error::Unsupported(reason)) => Ok(Some(reason)),
                written => written.map(|()| None),
            }
        })?,
        Err(_) => None,
    };
    Ok((items.outcome(py, outcome)?, refusal))
}

#[pyfunction]
pub fn sums_certified(
    py: Python<'_>,
    items: &Items,
    solver: Solver<'_>,
    file: Py<PyAny>,
) -> PyResult<Sums> {
    let options = solver.per_call()?;
    solved(py, || File(&file).fill(|out| certificate::write_sums(&items.list, &options, out)))?;
    Sums::solve(py, items, &options)
}

#[pyclass(frozen, module = "subsum._native")]
pub struct Certificate {
    certificate: certificate::Certificate,
    limits: Limits,
}

#[pymethods]
impl Certificate {
    #[new]
    fn new(py: Python<'_>, file: Py<PyAny>, solver: Solver<'_>) -> PyResult<Self> {
        let limits = solver.limits(solver.deadline()?)?;
        let certificate = solved(py, || certificate::Certificate::read(File(&file), &limits))?;
        if certificate.group().is_none() {
            // A damaged file is rejected whatever the items are, so they need not be read.
            let no_items = subsum::Items::new(subsum::Group::ordinary());
            proof(solved(py, || certificate.check(&no_items, &Check::new()))?)?;
        }
        Ok(Self { certificate, limits })
    }

    fn moduli(&self) -> &[u128] {
        self.certificate.group().map_or(&[], |group| group.moduli())
    }

    /// The fields of a `subsum.Proof`.
    fn check<'py>(
        &self,
        py: Python<'py>,
        items: &Items,
        target: Option<&Bound<'py, PyAny>>,
        test: &str,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let mut check =
            Check::new().test(test.parse().map_err(exception)?).limits(self.limits.clone());
        if let Some(target) = target {
            check = check.target(items.domain.argument("target", target)?);
        }
        let proof = proof(solved(py, || self.certificate.check(&items.list, &check))?)?;
        let claim = &proof.claim;
        let fields = (
            claim.to_string(),
            proof.error_bound,
            proof.rounds,
            claim.sums().map(|count| big_int(py, count)).transpose()?,
            claim.target().map(|target| items.domain.kind.write(py, target)).transpose()?,
            claim.picks().map(|picks| picks.iter().map(|pick| pick.index).collect::<Vec<_>>()),
        );
        fields.into_pyobject(py)
    }
}

fn proof(verdict: Verdict) -> PyResult<Box<certificate::Proof>> {
    match verdict {
        Verdict::Verified(proof) => Ok(proof),
        Verdict::Rejected(reason) => Err(Rejected::new_err(reason)),
        _ => Err(Rejected::new_err("the certificate was not verified")),
    }
}

/// A Python file, used without the GIL held. Its own exceptions reach the caller.
struct File<'a>(&'a Py<PyAny>);

impl File<'_> {
    fn fill(self, write: impl FnOnce(&mut dyn Write) -> Result<(), Error>) -> Result<(), Error> {
        let mut out = BufWriter::with_capacity(CHUNK_BYTES, self);
        let written = write(&mut out).and_then(|()| Ok(out.flush()?));
        // Dropping the writer would send on what a failure left in the buffer.
        _ = out.into_parts();
        written
    }
}

impl Write for File<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = back(|py| {
            let written = self.0.call_method1(py, "write", (PyBytes::new(py, bytes),))?;
            Ok(written.extract::<Option<usize>>(py)?.unwrap_or(bytes.len()).min(bytes.len()))
        });
        written.ok_or_else(|| io::ErrorKind::Other.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Read for File<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = back(|py| {
            let chunk = self.0.bind(py).call_method1("read", (buffer.len(),))?;
            Ok(chunk.cast::<PyBytes>()?.as_bytes().read(buffer)?)
        });
        read.ok_or_else(|| io::ErrorKind::Other.into())
    }
}
