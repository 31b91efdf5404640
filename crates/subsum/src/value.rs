//! Items, targets and sums as users see them: exact decimals, or vectors of integers.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use crate::error::{Error, Result};

/// An exact decimal, or a vector of integers for a product group.
///
/// A decimal keeps its places for display, but `1.50` equals `1.5`.
///
/// # Examples
/// ```
/// use subsum::Value;
///
/// assert_eq!("12.50".parse::<Value>()?, Value::decimal(125, 1));
/// assert_eq!(Value::from([1, 0, 7]).to_string(), "1,0,7");
/// # Ok::<(), subsum::Error>(())
/// ```
#[derive(Clone)]
pub struct Value(Repr);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Number { mantissa: i128, scale: u16 },
    Vector(Box<[i128]>),
}

impl Value {
    /// The number `mantissa / 10^scale`.
    #[inline]
    pub const fn decimal(mantissa: i128, scale: u16) -> Self {
        Self(Repr::Number { mantissa, scale })
    }

    /// An element of a product group. A vector of one coordinate is that integer.
    pub fn vector(coordinates: impl IntoIterator<Item = i128>) -> Self {
        let coordinates: Box<[i128]> = coordinates.into_iter().collect();
        match *coordinates {
            [only] => Self::decimal(only, 0),
            _ => Self(Repr::Vector(coordinates)),
        }
    }

    /// The mantissa and the number of decimal places, unless this is a vector.
    #[inline]
    pub fn as_decimal(&self) -> Option<(i128, u16)> {
        match self.0 {
            Repr::Number { mantissa, scale } => Some((mantissa, scale)),
            Repr::Vector(_) => None,
        }
    }

    /// The integer that this is, unless it is a vector or has a fractional part.
    #[inline]
    pub fn as_integer(&self) -> Option<i128> {
        self.at_scale(0)
    }

    /// The coordinates, if this is a vector.
    pub fn as_vector(&self) -> Option<&[i128]> {
        match &self.0 {
            Repr::Number { .. } => None,
            Repr::Vector(coordinates) => Some(coordinates),
        }
    }

    /// The mantissa at `places` decimal places, if that is exact and fits.
    #[inline]
    pub(crate) fn at_scale(&self, places: u16) -> Option<i128> {
        let (mantissa, scale) = self.as_decimal()?;
        if scale == places || mantissa == 0 {
            return Some(mantissa);
        }
        let factor = 10i128.checked_pow(scale.abs_diff(places).into())?;
        if scale < places {
            mantissa.checked_mul(factor)
        } else {
            (mantissa % factor == 0).then_some(mantissa / factor)
        }
    }

    /// The value `steps` units of the last decimal place, or of the last coordinate, further on.
    #[inline]
    pub(crate) fn advanced(&self, steps: u128) -> Self {
        let mut moved = self.clone();
        let last = match &mut moved.0 {
            Repr::Number { mantissa, .. } => Some(mantissa),
            Repr::Vector(coordinates) => coordinates.last_mut(),
        };
        if let Some(last) = last {
            *last = last.wrapping_add_unsigned(steps);
        }
        moved
    }

    fn without_trailing_zeros(&self) -> Repr {
        let Some((mut mantissa, mut scale)) = self.as_decimal() else {
            return self.0.clone();
        };
        while scale > 0 && mantissa % 10 == 0 {
            (mantissa, scale) = (mantissa / 10, scale - 1);
        }
        Repr::Number { mantissa, scale }
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.without_trailing_zeros() == other.without_trailing_zeros()
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.without_trailing_zeros().hash(state);
    }
}

macro_rules! from_integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Value {
            #[inline]
            fn from(integer: $integer) -> Self {
                Self::decimal(integer as i128, 0)
            }
        }
    )*};
}
from_integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, usize);

impl<T: Into<i128>, const N: usize> From<[T; N]> for Value {
    fn from(coordinates: [T; N]) -> Self {
        Self::vector(coordinates.map(Into::into))
    }
}

impl From<&Value> for Value {
    fn from(value: &Value) -> Self {
        value.clone()
    }
}

impl FromStr for Value {
    type Err = Error;

    /// Reads what `Display` writes: `-12.50`, or `1,0,7` for a vector.
    fn from_str(text: &str) -> Result<Self> {
        if !text.contains(',') {
            return parse_decimal(text);
        }
        let coordinate = |part: &str| {
            let integer = parse_decimal(part)?.as_integer();
            integer
                .ok_or_else(|| Error::invalid(format!("the coordinate {part:?} is not an integer")))
        };
        Ok(Self::vector(text.split(',').map(coordinate).collect::<Result<Vec<_>>>()?))
    }
}

fn parse_decimal(text: &str) -> Result<Value> {
    let text = text.trim();
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let unsigned = whole.strip_prefix(['-', '+']).unwrap_or(whole);
    let mut digits = unsigned.bytes().chain(fraction.bytes()).peekable();
    if digits.peek().is_none() || !digits.all(|byte| byte.is_ascii_digit()) {
        return Err(Error::invalid(format!("{text:?} is not a decimal number")));
    }
    let exact = |fraction: &str| {
        Some(Value::decimal(
            format!("{whole}{fraction}").parse().ok()?,
            fraction.len().try_into().ok()?,
        ))
    };
    exact(fraction)
        .or_else(|| exact(fraction.trim_end_matches('0')))
        .ok_or_else(|| Error::invalid(format!("{text:?} has too many digits: the limit is 2^127")))
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Number { mantissa, scale: 0 } => mantissa.fmt(f),
            Repr::Number { mantissa, scale } => {
                let places = usize::from(*scale);
                let mut digits = mantissa.unsigned_abs().to_string();
                digits.insert_str(0, &"0".repeat((places + 1).saturating_sub(digits.len())));
                digits.insert(digits.len() - places, '.');
                f.pad_integral(*mantissa >= 0, "", &digits)
            }
            Repr::Vector(coordinates) => {
                f.pad(&coordinates.iter().map(i128::to_string).collect::<Vec<_>>().join(","))
            }
        }
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
