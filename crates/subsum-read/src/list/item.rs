//! One item of a typed list: where it ends, and what it holds.

use crate::amount::{self, Amount, currency, not_a_number};
use crate::error::quoted;
use crate::number;

/// Where the item at the start of `text` ends. A currency or `DR` stays with its amount.
pub(super) fn end(text: &str, commas_part: bool, spaces_part: bool, markers_lead: bool) -> usize {
    let bytes = text.as_bytes();
    let ends = |&at: &usize| match bytes[at] {
        b';' | b'\t' | 0x0b | 0x0c => true,
        b',' => {
            commas_part
                || bytes[at - 1] == b' '
                || text[at + 1..]
                    .chars()
                    .next()
                    .is_none_or(|c| c.is_whitespace() || c == '"' || c == '\'')
        }
        b' ' if spaces_part && bytes[at - 1] != b' ' => {
            let (before, after) = (&text[..at], text[at..].trim_start_matches(' '));
            let next = after.split([' ', '\t', ',', ';']).next().unwrap_or_default();
            let joins = match has_digit(before) {
                true => amount::side_marker(next).is_some() || (!markers_lead && is_marker(next)),
                false => is_marker(before),
            };
            !(joins || before.ends_with('*') || next.starts_with('*'))
        }
        _ => false,
    };
    (1..bytes.len()).find(ends).unwrap_or(bytes.len())
}

pub(super) fn parse(item: &str) -> std::result::Result<(Amount<'_>, u64), String> {
    let (text, count) = split_count(item)?;
    // A dash and a space may be a bullet as well as a minus.
    let amount = Amount::parse(text).filter(|_| !text.starts_with("- "));
    Ok((amount.ok_or_else(|| not_a_number(item))?, count))
}

pub(super) fn split_count(item: &str) -> std::result::Result<(&str, u64), String> {
    let Some((value, count)) = item.split_once('*') else {
        return Ok((item, 1));
    };
    let count = number::multiplicity(count.trim().as_bytes()).ok_or_else(|| {
        format!("in {}, the count after * must be a whole number from 0 to 2^64 - 1", quoted(item))
    })?;
    Ok((value.trim_end(), count))
}

fn is_marker(word: &str) -> bool {
    let word = word.trim_matches(['-', '+', '(', ')', '.']);
    currency::named(word).is_some() || amount::side_marker(word).is_some()
}

/// `(1, 2, 3)`, as opposed to one negative amount or several.
pub(super) fn is_tuple(line: &str) -> bool {
    let inner = line.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inner.is_some_and(|inner| {
        !inner.contains('(') && inner.contains(',') && Amount::parse(line).is_none()
    })
}

pub(super) fn has_digit(text: &str) -> bool {
    text.bytes().any(|byte| byte.is_ascii_digit())
}

pub(super) fn has_inner_space(item: &str) -> bool {
    item.as_bytes().windows(3).any(|three| matches!(three, [b'0'..=b'9', b' ', b'0'..=b'9']))
}

/// Whether neighbours in `line` look like the halves of `1 234,56`.
pub(super) fn could_be_one(left: &str, right: &str, line: &str) -> bool {
    let head = left.trim_start_matches(|c: char| !c.is_ascii_digit());
    let start = right.as_ptr().addr() - line.as_ptr().addr();
    right.as_bytes().get(3) == Some(&b',')
        && (1..=3).contains(&head.len())
        && head.bytes().all(|byte| byte.is_ascii_digit())
        && line[..start].strip_suffix(' ').is_some_and(|before| before.ends_with(left))
        && Amount::parse(&format!("{left} {right}")).is_some()
}
