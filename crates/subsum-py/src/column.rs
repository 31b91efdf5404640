//! A snapshot of the caller's items or counts: Python objects, or the bytes of an array.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyList;
use subsum::Value;

use crate::decimal;
use crate::domain::{Domain, Kind, whole, whole_float};

pub enum Column {
    Objects(Py<PyList>),
    /// Rows of `width` numbers each.
    Array {
        bytes: PyBackedBytes,
        dtype: Dtype,
        width: usize,
    },
}

/// Python widens every other dtype to one of these.
#[derive(Clone, Copy)]
pub enum Dtype {
    Int64,
    Uint64,
    Float32,
    Float64,
}

impl Column {
    /// From a list that nothing else holds, or from `(bytes, dtype name, width)`.
    pub fn new(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(list) = object.cast::<PyList>() {
            return Ok(Self::Objects(list.clone().unbind()));
        }
        let (bytes, name, width): (PyBackedBytes, String, usize) = object.extract()?;
        let dtype = match &*name {
            "int64" => Dtype::Int64,
            "uint64" => Dtype::Uint64,
            "float32" => Dtype::Float32,
            _ => Dtype::Float64,
        };
        Ok(Self::Array { bytes, dtype, width })
    }

    pub fn len(&self, py: Python<'_>) -> usize {
        match self {
            Self::Objects(list) => list.bind(py).len(),
            Self::Array { bytes, dtype: Dtype::Float32, width } => bytes.len() / (4 * width),
            Self::Array { bytes, width, .. } => bytes.len() / (8 * width),
        }
    }

    /// The cells of a flat array of int64, the commonest input.
    pub fn as_integers(&self) -> Option<&[[u8; 8]]> {
        match self {
            Self::Array { bytes, dtype: Dtype::Int64, width: 1 } => Some(bytes.as_chunks().0),
            _ => None,
        }
    }

    /// Makes ordinary sums come back as decimals, unless all these items are integers.
    pub fn admit(&self, py: Python<'_>, index: usize, domain: &mut Domain) -> PyResult<()> {
        match self {
            Self::Objects(list) => domain.admit(&list.bind(py).get_item(index)?)?,
            Self::Array { dtype: Dtype::Float32 | Dtype::Float64, .. } if domain.is_ordinary() => {
                domain.kind = Kind::Decimal
            }
            Self::Array { .. } => {}
        }
        Ok(())
    }

    #[inline(always)]
    pub fn read(&self, py: Python<'_>, index: usize, domain: &Domain) -> PyResult<Value> {
        match *self {
            Self::Objects(ref list) => domain.read(&list.bind(py).get_item(index)?),
            Self::Array { ref bytes, dtype, width: 1 } => {
                dtype.read(bytes, index, domain.is_ordinary())
            }
            Self::Array { ref bytes, dtype, width } => {
                let cells = index * width..(index + 1) * width;
                let coordinates = cells.map(|cell| whole(&dtype.read(bytes, cell, false)?));
                Ok(Value::vector(coordinates.collect::<PyResult<Vec<_>>>()?))
            }
        }
    }

    /// As [`Domain::exact`].
    #[inline]
    pub fn exact<'py>(
        &self,
        py: Python<'py>,
        index: usize,
        domain: &Domain,
    ) -> PyResult<Bound<'py, PyAny>> {
        match self {
            Self::Objects(list) => domain.exact(&list.bind(py).get_item(index)?),
            Self::Array { .. } => domain.kind.write(py, &self.read(py, index, domain)?),
        }
    }
}

impl Dtype {
    #[inline(always)]
    fn read(self, bytes: &[u8], cell: usize, is_ordinary: bool) -> PyResult<Value> {
        let word = || bytes.as_chunks::<8>().0[cell];
        let single = || f32::from_ne_bytes(bytes.as_chunks().0[cell]);
        match self {
            Self::Int64 => Ok(i64::from_ne_bytes(word()).into()),
            Self::Uint64 => Ok(u64::from_ne_bytes(word()).into()),
            Self::Float32 if is_ordinary => decimal::from_single(single()),
            Self::Float32 => whole_float(single().into()).map(Value::from),
            Self::Float64 if is_ordinary => decimal::from_double(f64::from_ne_bytes(word())),
            Self::Float64 => whole_float(f64::from_ne_bytes(word())).map(Value::from),
        }
    }
}
