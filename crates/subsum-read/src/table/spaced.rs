//! Lines that are a label, spaces and an amount: `Rent March 1,200.00`.

use super::names::{self, Role};
use crate::amount::Amount;
use crate::error::quoted;

/// The most words that an amount has, as in `1 234 567,00 € CR`.
const MOST_WORDS: usize = 5;

pub(super) fn is_labelled<'a>(lines: impl Iterator<Item = &'a str> + Clone) -> bool {
    let first_word = |line: &'a str| line.split(' ').next().unwrap_or_default();
    // Numbers can be labels only under a header that says so, such as `id amount`.
    let has_ids = lines.clone().next().is_some_and(|header| {
        header.split_whitespace().count() == 2
            && names::role(first_word(header)) == Role::Id
            && header.split(' ').any(super::names_amounts)
    });
    let is_labelled = |line: &&'a str| {
        let label = split(line).map(|(label, _)| label);
        !line.contains('\t')
            && (has_ids
                || Amount::parse(line).is_none() && Amount::parse(first_word(line)).is_none())
            && label.is_some_and(|label| {
                !label.contains([',', ';', '|', '*', '[']) && !label.starts_with('#')
            })
    };
    let labelled = lines.clone().filter(is_labelled).count();
    labelled >= 2 && 2 * labelled > lines.count()
}

/// The label and the amount of a line. A last word that has digits, or is a header's, stands as
/// the amount even if it is none, so that it is not passed over.
pub(super) fn cells(line: &str) -> Result<(&str, &str), String> {
    let line = line.trim();
    let Some((label, amount)) = split(line) else {
        let (label, last) = line.rsplit_once(' ').unwrap_or(("", line));
        let is_cell = last.contains(|c: char| c.is_ascii_digit()) || super::names_amounts(last);
        return Ok(if is_cell { (label, last) } else { (line, "") });
    };
    let last_words = &line[label.rfind(' ').map_or(0, |space| space + 1)..];
    if label.contains(' ') && Amount::parse(last_words).is_some_and(|joined| joined.has_spaces()) {
        return Err(format!(
            "{} could be one amount, or the end of a label and an amount; put a tab after each label",
            quoted(last_words)
        ));
    }
    Ok((label.trim_end().trim_end_matches(':'), amount))
}

/// Parts a line before the longest amount at its end that has no spaces among its digits.
fn split(line: &str) -> Option<(&str, &str)> {
    let spaces = line.rmatch_indices(' ').map(|(at, _)| at).take(MOST_WORDS);
    let is_amount = |&at: &usize| {
        let rest = &line[at + 1..];
        !rest.starts_with(' ')
            && !rest.starts_with("- ")
            && Amount::parse(rest).is_some_and(|amount| !amount.has_spaces())
    };
    let is_whole = Amount::parse(line).is_some_and(|amount| !amount.has_spaces());
    spaces.filter(is_amount).last().filter(|_| !is_whole).map(|at| line.split_at(at))
}
