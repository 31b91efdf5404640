//! Amounts as people type them: `1,234.56`, `1.234,56 €`, `(12.50)`, `12.50 CR`.
//!
//! One amount alone may have two readings. [`Survey`] looks at all of them and settles a [`Style`].

pub(crate) mod currency;
mod digits;
mod style;

pub(crate) use style::{Style, Survey, not_a_number};

use crate::{Decimal, Side};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Amount<'a> {
    /// As typed, for messages.
    pub text: &'a str,
    /// From the first digit or decimal mark to the last digit.
    body: &'a str,
    pub negative: bool,
    signed: bool,
    pub side: Option<Side>,
    pub currency: Option<&'a str>,
    fits_point: bool,
    fits_comma: bool,
    /// A spreadsheet's number, which says nothing of how its text cells are written.
    native: bool,
}

const MINUSES: [char; 7] =
    ['-', '\u{2212}', '\u{2013}', '\u{2010}', '\u{2011}', '\u{2012}', '\u{ff0d}'];

impl<'a> Amount<'a> {
    /// `None` unless `text` is an amount under at least one decimal mark.
    pub fn parse(text: &'a str) -> Option<Self> {
        let inner = unquoted(trim(text));
        let is_digit = |byte: u8| byte.is_ascii_digit();
        let (mut start, mut end) =
            (inner.bytes().position(is_digit)?, inner.bytes().rposition(is_digit)? + 1);
        if digits::is_hex(&inner[start..]) {
            end = inner.len();
        }
        if inner[..start]
            .strip_suffix(['.', ','])
            .is_some_and(|rest| !currency::ends_abbreviated(rest))
        {
            start -= 1;
        }
        let body = &inner[start..end];
        let fits = |decimal| digits::split(body, decimal).is_some();
        let (fits_point, fits_comma) = (fits(Decimal::Point), fits(Decimal::Comma));
        let mut amount = Self { text, body, fits_point, fits_comma, ..Self::default() };
        if !fits_point && !fits_comma {
            return None;
        }
        let suffix = amount.after_bare_mark(&inner[end..])?;
        let opened = amount.decorate(&inner[..start], '(')?;
        if opened != amount.decorate(suffix, ')')? {
            return None;
        }
        if opened {
            amount.sign(true)?;
        }
        (!amount.signed || amount.side.is_none()).then_some(amount)
    }

    /// A number from a spreadsheet's cell, which is spelled with a point.
    pub fn native(text: &'a str) -> Option<Self> {
        Some(Self { native: true, fits_comma: false, ..Self::parse(text)? })
    }

    /// Passes over a decimal mark without decimals: `12.`, or `12,-` for a round sum.
    fn after_bare_mark(&mut self, suffix: &'a str) -> Option<&'a str> {
        let Some(rest) = suffix.strip_prefix(['.', ',']) else {
            return Some(suffix);
        };
        let point = suffix.starts_with('.');
        (self.fits_point, self.fits_comma) = (self.fits_point && point, self.fits_comma && !point);
        let dashed = rest.starts_with(MINUSES);
        let whole = !self.body.contains(if point { '.' } else { ',' });
        (whole && (self.fits_point || self.fits_comma && dashed))
            .then(|| rest.trim_start_matches(MINUSES))
    }

    /// Takes the signs and words on one side of the digits. Returns whether `bracket` was there.
    fn decorate(&mut self, mut rest: &'a str, bracket: char) -> Option<bool> {
        let mut bracketed = false;
        while let Some(first) = rest.chars().next() {
            let mut taken = first.len_utf8();
            if first == '+' || MINUSES.contains(&first) {
                self.sign(first != '+')?;
            } else if first == bracket && !bracketed {
                bracketed = true;
            } else if !is_blank(first) {
                taken = rest
                    .find(|c: char| !c.is_alphabetic() && !currency::is_symbol(c))
                    .unwrap_or(rest.len());
                self.word(&rest[..taken])?;
                taken += usize::from(rest[taken..].starts_with('.'));
            }
            rest = &rest[taken..];
        }
        Some(bracketed)
    }

    fn sign(&mut self, negative: bool) -> Option<()> {
        self.negative = negative;
        (!std::mem::replace(&mut self.signed, true)).then_some(())
    }

    fn word(&mut self, word: &'a str) -> Option<()> {
        if let Some(side) = side_marker(word) {
            return self.side.replace(side).is_none().then_some(());
        }
        let earlier = self.currency.replace(currency::named(word)?);
        earlier
            .is_none_or(|earlier| currency::agree(earlier, self.currency.unwrap_or_default()))
            .then_some(())
    }

    pub fn fits(&self, decimal: Decimal) -> bool {
        match decimal {
            Decimal::Point => self.fits_point,
            Decimal::Comma => self.fits_comma,
        }
    }

    /// Whether plain spaces group its digits.
    pub fn has_spaces(&self) -> bool {
        self.body.contains(' ')
    }

    /// Whether it is digits and nothing else, as an id may be.
    pub fn is_bare(&self) -> bool {
        self.text.bytes().all(|byte| byte.is_ascii_digit())
    }

    pub fn is_zero(&self) -> bool {
        !self.body.bytes().any(|byte| byte.is_ascii_alphanumeric() && byte != b'0')
    }

    /// A likely value in ten-thousandths, good only for recognising totals and balances.
    pub fn estimate(&self) -> Option<i128> {
        let decimal = if self.fits_point { Decimal::Point } else { Decimal::Comma };
        let (mantissa, places) = digits::split(self.body, decimal)?.decimal()?;
        let scaled = mantissa.checked_mul(10_000)? / 10i128.checked_pow(places.into())?;
        Some(if self.negative { -scaled } else { scaled }).filter(|scaled| scaled.abs() < 1 << 96)
    }
}

const CELL_ERRORS: [&str; 8] =
    ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!"];

/// Whether `text` starts with what a spreadsheet shows in place of a value. It is no comment.
pub(crate) fn is_cell_error(text: &[u8]) -> bool {
    CELL_ERRORS.iter().any(|error| text.starts_with(error.as_bytes()))
}

/// `DR` or `CR`, in either case.
pub(crate) fn side_marker(word: &str) -> Option<Side> {
    [("dr", Side::Debit), ("cr", Side::Credit)]
        .into_iter()
        .find_map(|(marker, side)| word.eq_ignore_ascii_case(marker).then_some(side))
}

/// Whether `text` stands for no amount: it is empty, or the dash that accountants write for nil.
pub(crate) fn is_nil(text: &str) -> bool {
    text.chars()
        .all(|c| is_blank(c) || MINUSES.contains(&c) || c == '\u{2014}' || currency::is_symbol(c))
}

/// Removes white space and the invisible marks that come along with copied text.
pub(crate) fn trim(text: &str) -> &str {
    let is_ink = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    let bytes = text.as_bytes();
    if is_ink(bytes.first()) && is_ink(bytes.last()) { text } else { text.trim_matches(is_blank) }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(c, '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}')
}

/// Removes quotes, and what marks a number as text for a spreadsheet: `'12` or `="12"`.
fn unquoted(text: &str) -> &str {
    if let Some(rest) = text.strip_prefix('\'') {
        return rest.strip_suffix('\'').unwrap_or(rest);
    }
    let opened = text.strip_prefix("=\"").or_else(|| text.strip_prefix('"'));
    opened.and_then(|rest| rest.strip_suffix('"')).unwrap_or(text)
}
