//! Finds the header among title rows, account lines and data.

use std::collections::BTreeMap;

use super::grid::{Grid, Row};
use super::names::{self, Role};
use crate::Options;

/// The header is looked for in this many rows, and the table's shape is judged by twice as many.
const SEARCHED_ROWS: usize = 100;

pub(super) struct Outline {
    /// The index of the header row.
    pub header: Option<usize>,
    /// How many cells a row of data usually fills.
    pub usual_filled: usize,
    /// How many cells the header has, or a row of data usually has, empty ones included.
    pub width: usize,
    /// The same, or more where every row of data ends in a spare separator.
    pub padded_width: usize,
}

impl Outline {
    pub fn of(grid: &Grid, options: &Options) -> Self {
        let data: Vec<Row> =
            grid.rows_from(0).take(2 * SEARCHED_ROWS).filter(Row::has_amount).collect();
        let usual_filled = most_common(data.iter().map(Row::filled));
        let rows: Vec<Row> = grid.rows_from(0).take(SEARCHED_ROWS).collect();
        let header = asked_for(&rows, grid.width, options).or_else(|| detect(&rows, usual_filled));
        let width = header.map_or_else(
            || most_common(data.iter().map(Row::written)),
            |header| rows[header].written(),
        );
        let below =
            data.iter().filter(|row| header.is_none_or(|header| row.number > rows[header].number));
        let padded_width = below.map(Row::written).min().unwrap_or(0).max(width);
        Self { header, usual_filled, width, padded_width }
    }

    /// The index of the first row below the header.
    pub fn first_row(&self) -> usize {
        self.header.map_or(0, |header| header + 1)
    }
}

pub(super) fn same_name(cell: &str, name: &str) -> bool {
    let (cell, name) = (cell.to_lowercase(), name.to_lowercase());
    !cell.is_empty() && cell.split_whitespace().eq(name.split_whitespace())
}

/// The greatest of the values that occur most often.
fn most_common(values: impl Iterator<Item = usize>) -> usize {
    let mut tally = BTreeMap::new();
    values.for_each(|value| *tally.entry(value).or_insert(0) += 1);
    tally.into_iter().max_by_key(|&(_, times)| times).map_or(0, |(value, _)| value)
}

/// The row that holds the names which the options give. A number or a letter may be a position.
fn asked_for(rows: &[Row], width: usize, options: &Options) -> Option<usize> {
    let name = options
        .columns()
        .find(|name| super::columns::position(name).is_none_or(|column| column >= width))?;
    let holders =
        (0..rows.len()).filter(|&index| rows[index].texts().any(|cell| same_name(cell, name)));
    holders.rev().max_by_key(|&index| (!rows[index].has_amount(), rows[index].filled()))
}

fn detect(rows: &[Row], usual_filled: usize) -> Option<usize> {
    // A header may leave its first cell empty, above a column of row numbers.
    let is_wide = |row: &Row| {
        2 * row.filled() > usual_filled
            || (row.filled() + 1 == usual_filled && row.width() == usual_filled)
    };
    let is_wordy = |index: &usize| {
        is_wide(&rows[*index]) && (!rows[*index].has_amount() || is_years(&rows[*index]))
    };
    let first_data = (0..rows.len())
        .find(|index| is_wide(&rows[*index]) && !is_wordy(index))
        .unwrap_or(rows.len());
    // Account lines above a header look like data, so below them only telling names count.
    let names_amounts = |index: &usize| {
        rows[*index].texts().enumerate().any(|(column, cell)| {
            let is_telling = match names::role(cell) {
                Role::Amount | Role::OneSide(_) => *index < first_data || rows[*index].filled() > 1,
                Role::Value | Role::Balance => {
                    *index < first_data || rows[*index].filled() > rows[first_data].filled()
                }
                _ => false,
            };
            is_telling && rows[index + 1..].iter().take(10).any(|row| row.amount(column).is_some())
        })
    };
    let widest = |index: &usize| {
        (
            rows[*index].filled(),
            *index < first_data,
            if *index < first_data { *index } else { rows.len() - index },
        )
    };
    let named = (0..rows.len()).filter(is_wordy).filter(names_amounts).max_by_key(widest);
    let plain = (0..first_data).filter(is_wordy).max_by_key(widest);
    named.into_iter().chain(plain).rev().max_by_key(|&index| rows[index].filled())
}

/// A header such as `Customer, 2023, 2024`.
fn is_years(row: &Row) -> bool {
    let is_year = |cell: &str| {
        cell.len() == 4 && cell.parse().is_ok_and(|year: u16| (1990..2100).contains(&year))
    };
    let is_heading = |cell: &str| {
        !cell.contains(|c: char| c == ' ' || c.is_ascii_digit())
            && matches!(names::role(cell), Role::Id | Role::Label | Role::Amount)
    };
    (0..row.width()).all(|column| row.amount(column).is_none() || is_year(row.text(column)))
        && row.texts().any(is_heading)
}
