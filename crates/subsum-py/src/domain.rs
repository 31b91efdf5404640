//! Python objects as elements of a group, and back.

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::{PyBytes, PyFloat, PyInt, PySequence, PyString, PyTuple, PyType};
use subsum::{Count, Group, Value};

use crate::call::{exception, placed};
use crate::decimal;

/// The Python type that sums come back in.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Int,
    Decimal,
    Tuple,
}

impl Kind {
    #[inline]
    pub fn write<'py>(self, py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
        match (self, value.as_integer()) {
            (Self::Int, Some(whole)) => Ok(int(py, whole)),
            (Self::Tuple, only) => {
                let coordinates = value.as_vector().unwrap_or(only.as_slice());
                Ok(PyTuple::new(py, coordinates.iter().map(|&x| int(py, x)))?.into_any())
            }
            _ => decimal_type(py)?.call1((value.to_string(),)),
        }
    }
}

/// A group, and how its elements look in Python.
#[derive(Clone)]
pub struct Domain {
    pub group: Group,
    pub kind: Kind,
}

impl Domain {
    pub const ORDINARY: Self = Self { group: Group::ordinary(), kind: Kind::Int };

    /// From the argument `mod`: `None`, an int or a sequence of ints.
    pub fn new(moduli: &Bound<'_, PyAny>) -> PyResult<Self> {
        if moduli.is_none() {
            return Ok(Self::ORDINARY);
        }
        let modulus = |object: &Bound<'_, PyAny>| {
            let whole = index(object)?.ok_or_else(|| wrong_type(object, "an int"))?;
            whole.extract().map_err(|_| PyValueError::new_err("a modulus must be from 1 to 2^127"))
        };
        let read = || {
            let (group, kind) = match sequence(moduli)? {
                None => (Group::cyclic(modulus(moduli)?), Kind::Int),
                Some(each) => {
                    let each = each.iter().map(modulus).collect::<PyResult<Vec<_>>>()?;
                    (Group::product(each), Kind::Tuple)
                }
            };
            Ok(Self { group: group.map_err(exception)?, kind })
        };
        read().map_err(|error| placed(moduli.py(), "mod", error))
    }

    pub fn is_ordinary(&self) -> bool {
        self.group.moduli().is_empty()
    }

    /// Makes ordinary sums come back as decimals, unless `object` is an integer.
    #[inline]
    pub fn admit(&mut self, object: &Bound<'_, PyAny>) -> PyResult<()> {
        if self.kind == Kind::Int && self.is_ordinary() && index(object)?.is_none() {
            self.kind = Kind::Decimal;
        }
        Ok(())
    }

    #[inline]
    pub fn read(&self, object: &Bound<'_, PyAny>) -> PyResult<Value> {
        match self.group.moduli() {
            [] => number(object),
            &[modulus] if self.kind == Kind::Int => residue(object, modulus).map(Value::from),
            moduli => {
                let coordinates = self.coordinates(object)?;
                let residues = coordinates.iter().zip(moduli).map(|(x, &m)| residue(x, m));
                Ok(Value::vector(residues.collect::<PyResult<Vec<_>>>()?))
            }
        }
    }

    /// As [`read`](Self::read), with errors that name the argument.
    pub fn argument(&self, name: &str, object: &Bound<'_, PyAny>) -> PyResult<Value> {
        self.read(object).map_err(|error| placed(object.py(), name, error))
    }

    /// The int, `Decimal` or tuple of ints that `object` stands for, not reduced.
    pub fn exact<'py>(&self, object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        let py = object.py();
        if self.kind == Kind::Tuple {
            let coordinates = self.coordinates(object)?;
            let coordinates = coordinates.iter().map(integer).collect::<PyResult<Vec<_>>>()?;
            Ok(PyTuple::new(py, coordinates)?.into_any())
        } else if !self.is_ordinary() || self.kind == Kind::Int {
            integer(object)
        } else if object.is_instance(decimal_type(py)?)? {
            Ok(object.clone())
        } else {
            index(object)?.map_or_else(|| Kind::Decimal.write(py, &number(object)?), Ok)
        }
    }

    fn coordinates<'py>(&self, object: &Bound<'py, PyAny>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let coordinates = match object.cast::<PyString>() {
            Ok(text) => text.call_method1("split", (",",))?.extract()?,
            Err(_) => sequence(object)?.ok_or_else(|| wrong_type(object, "a tuple of ints"))?,
        };
        match (coordinates.len(), self.group.moduli().len()) {
            (has, needs) if has == needs => Ok(coordinates),
            (has, needs) => Err(PyValueError::new_err(format!(
                "it has {has} coordinates, but the modulus {} has {needs}",
                self.group
            ))),
        }
    }
}

/// An exact count as a Python int.
pub fn big_int<'py>(py: Python<'py>, count: &Count) -> PyResult<Bound<'py, PyAny>> {
    if let Some(small) = count.to_u128().and_then(|count| count.try_into().ok()) {
        return Ok(int(py, small));
    }
    let bytes = PyBytes::new(py, &count.to_le_bytes());
    py.get_type::<PyInt>().call_method1(intern!(py, "from_bytes"), (bytes, intern!(py, "little")))
}

/// Under the stable ABI, 128 bits take several Python operations, and 64 take one call.
#[inline]
pub fn int(py: Python<'_>, whole: i128) -> Bound<'_, PyAny> {
    i64::try_from(whole).map_or_else(|_| PyInt::new(py, whole), |x| PyInt::new(py, x)).into_any()
}

/// `object` as a plain int, if it is of an integer type.
#[inline]
pub fn index<'py>(object: &Bound<'py, PyAny>) -> PyResult<Option<Bound<'py, PyAny>>> {
    let (py, method) = (object.py(), intern!(object.py(), "__index__"));
    if object.is_exact_instance_of::<PyInt>() {
        Ok(Some(object.clone()))
    } else if object.is_instance_of::<PyFloat>() || !object.hasattr(method)? {
        Ok(None)
    } else {
        py.get_type::<PyInt>().call1((object.call_method0(method)?,)).map(Some)
    }
}

/// The elements of a list, a tuple or an array, and `None` for anything else.
pub fn sequence<'py>(object: &Bound<'py, PyAny>) -> PyResult<Option<Vec<Bound<'py, PyAny>>>> {
    if object.is_instance_of::<PyInt>() || object.is_instance_of::<PyString>() {
        return Ok(None);
    }
    let to_list = intern!(object.py(), "tolist");
    let listed = match object.cast::<PySequence>().is_err() && object.hasattr(to_list)? {
        true => &object.call_method0(to_list)?,
        false => object,
    };
    listed.cast::<PySequence>().ok().map(|listed| listed.try_iter()?.collect()).transpose()
}

pub fn wrong_type(object: &Bound<'_, PyAny>, expected: &str) -> PyErr {
    match object.get_type().name() {
        Ok(name) => PyTypeError::new_err(format!("expected {expected}, not {name}")),
        Err(error) => error,
    }
}

/// The integer that `value` is, as an item under a modulus must be.
#[inline]
pub fn whole(value: &Value) -> PyResult<i128> {
    value.as_integer().ok_or_else(|| {
        PyValueError::new_err(format!("{value} is a fraction, but a modulus needs integers"))
    })
}

/// The exact value of a whole float. Rounding would change a residue altogether, so one of more
/// than 15 digits is refused.
#[inline]
pub fn whole_float(float: f64) -> PyResult<i128> {
    if float.is_finite() && float.abs() >= decimal::FLOAT_DIGITS_END {
        return Err(PyValueError::new_err(format!(
            "the float {float:e} has more than 15 digits, so its residue is not known; use ints"
        )));
    }
    whole(&decimal::from_double(float)?)
}

#[inline]
fn small_int(object: &Bound<'_, PyAny>) -> Option<i64> {
    object.cast_exact::<PyInt>().ok()?.extract().ok()
}

#[inline]
fn number(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    small_int(object).map_or_else(|| any_number(object), |small| Ok(small.into()))
}

fn any_number(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    if let Ok(float) = object.cast::<PyFloat>() {
        decimal::from_double(float.value())
    } else if object.is_instance_of::<PyString>()
        || object.is_instance(decimal_type(object.py())?)?
    {
        decimal::from_text(&object.str()?.to_string_lossy())
    } else if let Some(whole) = index(object)? {
        whole.extract::<i128>().map(Value::from).map_err(|_| {
            PyValueError::new_err("the int is too large: without a modulus the limit is 2^127")
        })
    } else if object.is_none() || object.get_type().name()? == "NAType" {
        Err(PyValueError::new_err(format!("the value is missing ({object})")))
    } else {
        let float = other_float(object)?;
        decimal::from_double(float.ok_or_else(|| wrong_type(object, "int, Decimal, str or float"))?)
    }
}

/// NumPy's `float32` and the like, by the digits that they show.
fn other_float(object: &Bound<'_, PyAny>) -> PyResult<Option<f64>> {
    static REAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    let is_real = object.is_instance(REAL.import(object.py(), "numbers", "Real")?)?;
    Ok(if is_real { object.str()?.to_str()?.parse().ok() } else { None })
}

/// An integer of any size, from any type that an item may have.
fn integer<'py>(object: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let py = object.py();
    if let Some(whole) = index(object)? {
        return Ok(whole);
    }
    if object.is_instance_of::<PyFloat>() || other_float(object)?.is_some() {
        return Ok(int(py, whole_float(object.extract()?)?));
    }
    match any_number(object) {
        Ok(value) => Ok(int(py, whole(&value)?)),
        // Hexadecimal, or too long for 127 bits.
        Err(error) => py.get_type::<PyInt>().call1((object.str()?, 0)).map_err(|_| error),
    }
}

#[inline]
fn residue(object: &Bound<'_, PyAny>, modulus: u128) -> PyResult<i128> {
    match small_int(object) {
        Some(small) => Ok(small.into()),
        None => integer(object)?.rem(modulus)?.extract(),
    }
}

fn decimal_type(py: Python<'_>) -> PyResult<&Bound<'_, PyType>> {
    static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    DECIMAL.import(py, "decimal", "Decimal")
}
