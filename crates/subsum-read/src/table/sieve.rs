//! Sorts the rows below the header into items and rows to skip, and says which were skipped.

use super::columns::Columns;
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

/// The indices of the rows that are items.
pub(super) fn item_rows(
    grid: &Grid,
    outline: &Outline,
    columns: &Columns,
    pace: &mut Pace,
    notes: &mut Vec<String>,
) -> Result<Vec<u32>> {
    let [mut above, mut empty, mut headers, mut totals, mut sought, mut doubtful] =
        std::array::from_fn(|_| Tally::default());
    let header = outline.header.map(|index| grid.row(index));
    grid.rows_from(0).take(outline.header.unwrap_or(0)).for_each(|row| above.add(row.number));
    let width = outline.width;
    let (mut items, mut section, mut after_total) = (Vec::new(), 0, false);
    for index in outline.first_row()..grid.len() {
        pace.step()?;
        let row = grid.row(index);
        let cells = columns.amounts.columns().map(|column| row.text(column));
        let is_sparse = row.filled() < outline.usual_filled;
        let adds_up =
            || [section, 0].iter().any(|&from| is_total(&row, &items[from..], grid, columns));
        let label = row.texts().filter_map(names::summary).max();
        if cells.clone().all(amount::is_nil) {
            empty.add(row.number);
        } else if header.is_some_and(|header| {
            cells.eq(columns.amounts.columns().map(|column| header.text(column)))
                && header.texts().eq(row.texts())
        }) {
            headers.add(row.number);
        } else if match label {
            Some(Summary::Surely) => true,
            Some(Summary::Likely) => is_sparse || row.filled() <= 2 || adds_up(),
            Some(Summary::Perhaps) => is_sparse && row.filled() <= 2 || adds_up(),
            None => {
                is_sparse
                    && index + 1 == grid.len()
                    && row.texts().all(|cell| !cell.contains(char::is_alphabetic))
                    && items.len() > 1
                    && adds_up()
            }
        } {
            totals.add(row.number);
            (section, after_total) = (items.len(), !items.is_empty());
        } else if after_total
            && row.filled() <= 2
            && index + 3 >= grid.len()
            && row.texts().any(names::is_sought)
        {
            sought.add(row.number);
        } else {
            check_split(&row, width, grid)?;
            if label.is_some() {
                doubtful.add(row.number);
            }
            items.push(index as u32);
            after_total = false;
        }
    }
    above.note("skipped above the header", notes);
    empty.note("skipped for having no amount", notes);
    headers.note("skipped as a repeated header", notes);
    totals.note("skipped as a total or balance", notes);
    sought.note("skipped as the payment below the total", notes);
    doubtful.note("kept as an item, though labelled like a total or balance", notes);
    Ok(items)
}

/// Whether `row` holds the sum of the `items`, in any column of amounts.
fn is_total(row: &Row, items: &[u32], grid: &Grid, columns: &Columns) -> bool {
    let value = |row: &Row, column| row.amount(column).and_then(|amount| amount.estimate());
    let adds_up = |column| {
        let sum = items.iter().filter_map(|&index| value(&grid.row(index as usize), column)).sum();
        sum != 0 && value(row, column) == Some(sum)
    };
    // Adding up for every doubtful row of a long table would take quadratic time.
    (items.len() <= LONGEST_SECTION || row.number == grid.row(grid.len() - 1).number)
        && columns.amounts.columns().any(adds_up)
}

/// Refuses a row of text that reaches past the table, as one does when a separator within a cell
/// has no quotes and moves the cells after it.
fn check_split(row: &Row, width: usize, grid: &Grid) -> Result<()> {
    match grid.separator {
        Some(separator) if row.width() > width => Err(row.place().error(format!(
            "it has {} cells, but the table has {width} columns; put quotes round any cell that holds {:?}",
            row.width(),
            char::from(separator)
        ))),
        _ => Ok(()),
    }
}
