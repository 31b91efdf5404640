//! Numbers as programs write them: `-12.50`, `0x1f`, `1,0,7`, and integers of any length.

use num_bigint::BigUint;
use subsum::Value;

use crate::error::quoted;

/// Digits that always fit in a `u64`.
const WORD_DIGITS: usize = 19;

/// An element of the group with these moduli, or `None` if `word` is not plainly one.
pub(crate) fn element(word: &[u8], moduli: &[u128]) -> Option<Value> {
    match moduli {
        [] => decimal(word),
        [modulus] => residue(word, *modulus).map(Value::from),
        _ => {
            let mut parts = word.split(|&byte| byte == b',');
            let mut coordinates = Vec::with_capacity(moduli.len());
            for &modulus in moduli {
                coordinates.push(residue(parts.next()?.trim_ascii(), modulus)?);
            }
            parts.next().is_none().then(|| Value::vector(coordinates))
        }
    }
}

/// A vector, which may have brackets and spaces, or the reason why `text` is none.
pub(crate) fn vector(text: &str, moduli: &[u128]) -> Result<Value, String> {
    let inner = text.trim().trim_start_matches(['(', '[']).trim_end_matches([')', ']']);
    element(inner.as_bytes(), moduli).ok_or_else(|| {
        let (text, needed) = (quoted(text), moduli.len());
        format!("{text} is not {needed} integers separated by commas, one for each modulus")
    })
}

/// How many copies the text after `*` stands for.
pub(crate) fn multiplicity(word: &[u8]) -> Option<u64> {
    magnitude(word)?.try_into().ok()
}

fn decimal(word: &[u8]) -> Option<Value> {
    let (negative, digits) = split_sign(word);
    let (magnitude, places) = match digits.iter().position(|&byte| byte == b'.') {
        None => (magnitude(digits)?, 0),
        Some(point) => {
            let (whole, fraction) = (decimal_digits(&digits[..point])?, &digits[point + 1..]);
            let shifted = whole.checked_mul(10u128.checked_pow(fraction.len() as u32)?)?;
            (shifted.checked_add(decimal_digits(fraction)?)?, fraction.len() as u16)
        }
    };
    let mantissa = i128::try_from(magnitude).ok()?;
    Some(Value::decimal(if negative { -mantissa } else { mantissa }, places))
}

fn residue(word: &[u8], modulus: u128) -> Option<i128> {
    let (negative, digits) = split_sign(word);
    let rest = match magnitude(digits) {
        Some(small) if small < modulus => small,
        Some(large) => large % modulus,
        None => long_residue(digits, modulus)?,
    };
    Some(if negative && rest != 0 { modulus - rest } else { rest } as i128)
}

/// Horner's rule, a word of digits at a time, so that time is linear in the length.
fn long_residue(word: &[u8], modulus: u128) -> Option<u128> {
    let (radix, digits) = split_radix(word);
    let mut rest = BigUint::ZERO;
    for chunk in digits.chunks(15) {
        rest *= u64::from(radix).pow(chunk.len() as u32);
        rest = (rest + in_radix(chunk, radix)?) % modulus;
    }
    rest.try_into().ok().filter(|_| !digits.is_empty())
}

fn split_sign(word: &[u8]) -> (bool, &[u8]) {
    match word {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, word),
    }
}

fn split_radix(word: &[u8]) -> (u32, &[u8]) {
    match word {
        [b'0', b'x' | b'X', digits @ ..] => (16, digits),
        _ => (10, word),
    }
}

fn magnitude(word: &[u8]) -> Option<u128> {
    match split_radix(word) {
        (10, digits) => decimal_digits(digits),
        (radix, digits) => in_radix(digits, radix),
    }
}

fn decimal_digits(digits: &[u8]) -> Option<u128> {
    if !(1..=WORD_DIGITS).contains(&digits.len()) {
        return in_radix(digits, 10);
    }
    let append =
        |value: u64, byte: &u8| byte.is_ascii_digit().then(|| value * 10 + u64::from(byte - b'0'));
    digits.iter().try_fold(0, append).map(u128::from)
}

fn in_radix(digits: &[u8], radix: u32) -> Option<u128> {
    let append = |value: u128, &byte: &u8| {
        value.checked_mul(radix.into())?.checked_add(char::from(byte).to_digit(radix)?.into())
    };
    digits.iter().try_fold(0, append).filter(|_| !digits.is_empty())
}
