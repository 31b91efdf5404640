//! Sorts the rows below the header into items and rows to skip, and says which were skipped.

use super::columns::Amounts;
use super::grid::{Grid, Row};
use super::header::Outline;
use super::names::{self, Summary};
use crate::amount;
use crate::error::Result;
use crate::limits::Pace;

/// The most rows that are added up to test a subtotal.
const LONGEST_SECTION: usize = 200;

/// Rows of one kind, for a note.
#[derive(Default)]
pub(super) struct Tally {
    first: Vec<u64>,
    count: usize,
}

impl Tally {
    pub fn add(&mut self, row: u64) {
        if self.count < 8 {
            self.first.push(row);
        }
        self.count += 1;
    }

    /// Adds "`what`: rows 3, 7" to the notes, unless there are no such rows.
    pub fn note(&self, what: &str, notes: &mut Vec<String>) {
        let rows = self.first.iter().map(u64::to_string).collect::<Vec<_>>().join(", ");
        match (self.count, self.count - self.first.len()) {
            (0, _) => {}
            (1, _) => notes.push(format!("{what}: row {rows}")),
            (_, 0) => notes.push(format!("{what}: rows {rows}")),
            (_, more) => notes.push(format!("{what}: rows {rows} and {more} more")),
        }
    }
}

/// What a row below the header is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Empty,
    Header,
    Total,
    Sought,
    /// An item, though one of its cells could label a total.
    Doubtful,
    Item,
}

const NOTES: [(Kind, &str); 5] = [
    (Kind::Empty, "skipped for having no amount"),
    (Kind::Header, "skipped as a repeated header"),
    (Kind::Total, "skipped as a total or balance"),
    (Kind::Sought, "skipped as the payment below the total"),
    (Kind::Doubtful, "kept as an item, though labelled like a total or balance"),
];

struct Sieve<'a> {
    grid: &'a Grid,
    outline: &'a Outline,
    amounts: Amounts,
    /// The indices of the items so far, and how many of them came before the last total.
    items: Vec<u32>,
    totalled: usize,
}

/// The indices of the rows that are items.
pub(super) fn item_rows(
    grid: &Grid,
    outline: &Outline,
    amounts: Amounts,
    mut pace: Pace,
    notes: &mut Vec<String>,
) -> Result<Vec<u32>> {
    let mut above = Tally::default();
    grid.rows_from(0).take(outline.header.unwrap_or(0)).for_each(|row| above.add(row.number));
    above.note("skipped above the header", notes);
    let mut sieve = Sieve { grid, outline, amounts, items: Vec::new(), totalled: 0 };
    let mut tallies = NOTES.map(|_| Tally::default());
    for index in outline.first_row()..grid.len() {
        pace.step()?;
        let row = grid.row(index);
        let kind = sieve.kind(&row, grid.len() - index - 1);
        if let Some(noted) = NOTES.iter().position(|&(noted, _)| noted == kind) {
            tallies[noted].add(row.number);
        }
        match kind {
            Kind::Item | Kind::Doubtful => {
                sieve.refuse_shifted(&row)?;
                sieve.items.push(index as u32);
            }
            Kind::Total => sieve.totalled = sieve.items.len(),
            _ => {}
        }
    }
    tallies.iter().zip(NOTES).for_each(|(tally, (_, what))| tally.note(what, notes));
    Ok(sieve.items)
}

impl Sieve<'_> {
    fn kind(&self, row: &Row, rows_below: usize) -> Kind {
        if self.amounts.columns().all(|column| amount::is_nil(row.text(column))) {
            return Kind::Empty;
        }
        if self.outline.header.is_some_and(|header| self.grid.row(header).texts().eq(row.texts())) {
            return Kind::Header;
        }
        let label = row.texts().filter_map(names::summary).max();
        let is_sparse = || row.filled() < self.outline.usual_filled;
        let is_short = || row.filled() <= 2;
        let adds_up = || self.adds_up(row, rows_below == 0);
        let is_total = match label {
            Some(Summary::Surely) => true,
            Some(Summary::Likely) => is_sparse() || is_short() || adds_up(),
            Some(Summary::Perhaps) => (is_sparse() && is_short()) || adds_up(),
            None => {
                rows_below == 0
                    && row.filled() <= self.amounts.columns().count()
                    && is_sparse()
                    && self.items.len() > 1
                    && adds_up()
            }
        };
        let follows_total = self.totalled > 0 && self.totalled == self.items.len();
        if is_total {
            Kind::Total
        } else if follows_total && rows_below < 3 && is_short() && row.texts().any(names::is_sought)
        {
            Kind::Sought
        } else if label.is_some() {
            Kind::Doubtful
        } else {
            Kind::Item
        }
    }

    /// Whether `row` holds the sum of the items since the last total, or of all.
    fn adds_up(&self, row: &Row, is_last: bool) -> bool {
        let value = |row: &Row, column| row.amount(column).and_then(|amount| amount.estimate());
        let is_sum_of = |items: &[u32], column| {
            let sum = items
                .iter()
                .filter_map(|&index| value(&self.grid.row(index as usize), column))
                .sum();
            sum != 0 && value(row, column) == Some(sum)
        };
        // Adding up for every doubtful row of a long table would take quadratic time.
        let mut sections = [&self.items[self.totalled..], &self.items]
            .into_iter()
            .filter(|items| is_last || items.len() <= LONGEST_SECTION);
        sections.any(|items| self.amounts.columns().any(|column| is_sum_of(items, column)))
    }

    /// Refuses a row of text that reaches past the table, as one does when a separator within a
    /// cell has no quotes and moves the cells after it.
    fn refuse_shifted(&self, row: &Row) -> Result<()> {
        let (Some(separator), Outline { width, padded_width, .. }) =
            (self.grid.separator, self.outline)
        else {
            return Ok(());
        };
        let runs_on =
            |column: usize| row.text(column + 1).starts_with(|c: char| c.is_ascii_digit());
        if row.width() <= *width
            && (row.written() <= *padded_width || !self.amounts.columns().any(runs_on))
        {
            return Ok(());
        }
        let (cells, separator) = (row.written(), char::from(separator));
        Err(row.place().error(format!(
            "it has {cells} cells, but the table has {width} columns; put quotes round any cell that holds {separator:?}"
        )))
    }
}
