//! Exact decimals from text and from floats.

use pyo3::PyResult;
use pyo3::exceptions::PyValueError;
use subsum::Value;

use crate::call::exception;

/// Every decimal of up to 15 digits survives the trip through a double.
pub const FLOAT_DIGITS_END: f64 = 1e15;
const POWERS_OF_TEN: [f64; 9] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8];

/// Reads `-12.50` or `1.2E+3`.
pub fn from_text(text: &str) -> PyResult<Value> {
    let refusal = |cause: &str| {
        let shown: String = text.chars().take(60).collect();
        PyValueError::new_err(format!("{shown:?} {cause}"))
    };
    let (digits, exponent) = text.trim().split_once(['e', 'E']).unwrap_or((text, "0"));
    let is_plain = digits.trim().bytes().all(|byte| b"+-.0123456789".contains(&byte));
    let (true, Ok(exponent)) = (is_plain, exponent.parse::<i32>()) else {
        return Err(refusal("is not a plain decimal number such as -1234.50"));
    };
    let shifted = |(mantissa, places): (i128, u16)| match i64::from(places) - i64::from(exponent) {
        places @ 0.. => Some(Value::decimal(mantissa, places.try_into().ok()?)),
        _ if mantissa == 0 => Some(0.into()),
        places => {
            mantissa.checked_mul(10i128.checked_pow((-places).try_into().ok()?)?).map(Value::from)
        }
    };
    let value: Value = digits.parse().map_err(exception)?;
    value
        .as_decimal()
        .and_then(shifted)
        .ok_or_else(|| refusal("has too many digits: the limit is 2^127"))
}

/// What `repr` shows, rounded to 15 significant digits.
#[inline]
pub fn from_double(float: f64) -> PyResult<Value> {
    match with_few_places(float, FLOAT_DIGITS_END, |candidate| candidate == float) {
        Some(value) => Ok(value),
        None => from_scientific(float, &format!("{float:.14e}")),
    }
}

/// What NumPy shows for a `float32`: the fewest digits that tell it from its neighbours.
#[inline]
pub fn from_single(float: f32) -> PyResult<Value> {
    // From 2^24 on, the shortest form may end in zeros before the point.
    let quick = (float.abs() < 16_777_216.0)
        .then(|| with_few_places(float.into(), 1e9, |candidate| candidate as f32 == float));
    match quick.flatten() {
        Some(value) => Ok(value),
        None => from_scientific(float.into(), &format!("{float:e}")),
    }
}

/// Amounts have few places, and trying each number of them is far quicker than formatting.
#[inline]
fn with_few_places(float: f64, end: f64, reads_back: impl Fn(f64) -> bool) -> Option<Value> {
    // Adding this and taking it off rounds to a whole number, without a call to the C library.
    const ROUNDER: f64 = (3u64 << 51) as f64;
    POWERS_OF_TEN.iter().zip(0..).find_map(|(power, places)| {
        let mantissa = (float * power + ROUNDER) - ROUNDER;
        (mantissa.abs() < end && reads_back(mantissa / power))
            .then(|| Value::decimal((mantissa as i64).into(), places))
    })
}

fn from_scientific(float: f64, text: &str) -> PyResult<Value> {
    match text.split_once('e') {
        Some((digits, exponent)) if digits.contains('.') => {
            from_text(&format!("{}e{exponent}", digits.trim_end_matches('0')))
        }
        Some(_) => from_text(text),
        None => Err(PyValueError::new_err(format!("{float} is not a finite number"))),
    }
}
