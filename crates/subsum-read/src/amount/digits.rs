//! The digits of an amount under one decimal mark: groups, decimals and an exponent.

use subsum::Value;

use crate::{Decimal, number};

/// Besides the one of `.` and `,` that is not the decimal mark.
const GROUP_MARKS: [char; 8] =
    [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\u{2007}', '\'', '\u{2019}', '_'];

pub(super) struct Digits<'a> {
    /// With its group marks.
    whole: &'a str,
    fraction: &'a str,
    exponent: i16,
}

pub(super) fn is_hex(text: &str) -> bool {
    let digits = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
    digits.is_some_and(|digits| {
        !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_hexdigit())
    })
}

/// `None` if `body` is not a number under `decimal`.
pub(super) fn split(body: &str, decimal: Decimal) -> Option<Digits<'_>> {
    if is_digits(body) || is_hex(body) {
        return Some(Digits { whole: body, fraction: "", exponent: 0 });
    }
    let at = |text: &str, mark: u8| text.bytes().position(|byte| byte.to_ascii_lowercase() == mark);
    let (body, exponent) = match at(body, b'e') {
        Some(e) if e > 0 => (&body[..e], body[e + 1..].parse().ok()?),
        _ => (body, 0),
    };
    let (mark, other) = if decimal == Decimal::Point { (b'.', ',') } else { (b',', '.') };
    let (whole, fraction) =
        at(body, mark).map_or((body, ""), |mark| (&body[..mark], &body[mark + 1..]));
    let sound =
        is_digits(fraction) && (is_digits(whole) || exponent == 0 && is_grouped(whole, other));
    (sound && whole.len() + fraction.len() > 0).then_some(Digits { whole, fraction, exponent })
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Threes throughout, or the Indian twos before a last three.
fn is_grouped(whole: &str, other: char) -> bool {
    let (head, last) = whole.split_at_checked(whole.len().saturating_sub(3)).unwrap_or_default();
    let mark = head.chars().next_back().filter(|&c| c == other || GROUP_MARKS.contains(&c));
    let Some(mark) = mark.filter(|_| is_digits(last)) else {
        return false;
    };
    let mut groups = head[..head.len() - mark.len_utf8()].split([mark]);
    let first = groups.next().unwrap_or_default();
    let sized = |size| {
        first.len() <= size && groups.clone().all(|group| group.len() == size && is_digits(group))
    };
    is_digits(first) && first.starts_with(|c| c != '0') && (sized(3) || (mark == ',' && sized(2)))
}

impl Digits<'_> {
    /// The mantissa and the places, if they are in range.
    pub fn decimal(&self) -> Option<(i128, u16)> {
        if is_hex(self.whole) {
            return number::element(self.whole.as_bytes(), &[])?.as_decimal();
        }
        let exact = |fraction: &str| {
            let mut digits = self.whole.bytes().chain(fraction.bytes()).filter(u8::is_ascii_digit);
            let append =
                |value: i128, digit: u8| value.checked_mul(10)?.checked_add((digit - b'0').into());
            let (mantissa, places) =
                (digits.try_fold(0, append)?, fraction.len() as i64 - i64::from(self.exponent));
            match u32::try_from(-places) {
                Ok(zeros) => Some((mantissa.checked_mul(10i128.checked_pow(zeros)?)?, 0)),
                Err(_) => Some((mantissa, places.try_into().ok()?)),
            }
        };
        exact(self.fraction).or_else(|| exact(self.fraction.trim_end_matches('0')))
    }

    /// The value, which under one modulus may be an integer of any length.
    pub fn value(&self, negative: bool, moduli: &[u128]) -> Option<Value> {
        if let Some((mantissa, places)) = self.decimal() {
            return Some(Value::decimal(if negative { -mantissa } else { mantissa }, places));
        }
        let sign = negative.then_some(b'-').into_iter();
        let plain: Vec<u8> =
            sign.chain(self.whole.bytes().filter(u8::is_ascii_alphanumeric)).collect();
        number::element(&plain, moduli).filter(|_| self.fraction.is_empty() && self.exponent == 0)
    }
}
