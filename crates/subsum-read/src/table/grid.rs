//! The cells of a table, packed into one string. Blank rows are left out.

use crate::amount::{self, Amount};
use crate::error::{Error, Place, Result};
use crate::limits::{Guard, MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROWS};

/// Marks the end of a cell that a spreadsheet holds as a number.
const NUMBER: u32 = 1 << 31;

#[derive(Debug, Default)]
pub(crate) struct Grid {
    text: String,
    /// Where each cell ends in `text`.
    ends: Vec<u32>,
    /// Each row's number as a person sees it, and its first cell.
    rows: Vec<(u32, u32)>,
    pub width: usize,
    /// The separator of the text that it came from.
    pub separator: Option<u8>,
}

#[derive(Clone, Copy)]
pub(super) struct Row<'a> {
    text: &'a str,
    start: usize,
    ends: &'a [u32],
    pub number: u64,
}

impl Grid {
    pub fn reserve(&mut self, bytes: usize, cells: usize, rows: usize, guard: Guard) -> Result<()> {
        guard.check((2 * bytes + 4 * cells + 8 * rows) as u64)?;
        let reserved = self.text.try_reserve_exact(bytes).and(self.ends.try_reserve_exact(cells));
        reserved.and(self.rows.try_reserve_exact(rows)).map_err(|_| Error::Memory)
    }

    /// Adds a cell after all earlier ones. `row` counts from 1, and `column` from 0.
    pub fn push(&mut self, row: u64, column: usize, text: &str, is_number: bool) -> Result<()> {
        let text = amount::trim(text);
        if text.is_empty() {
            return Ok(());
        }
        let refuse = |cause: String| Err(Place::Row(row).error(cause));
        let last = self.rows.last().map_or(0, |&(number, _)| number.into());
        if row > last {
            if self.rows.len() == MAX_ROWS || row > u32::MAX.into() {
                return refuse(format!("there are more than {MAX_ROWS} rows, the limit"));
            }
            self.rows.push((row as u32, self.ends.len() as u32));
        }
        let cell = self.rows.last().map_or(0, |&(_, first)| first as usize) + column;
        if row < last || cell < self.ends.len() {
            return refuse("the cells are out of order, so the file is damaged".into());
        }
        if column >= MAX_COLUMNS {
            return refuse(format!("there are more than {MAX_COLUMNS} columns, the limit"));
        }
        if (self.text.len() + text.len()).max(4 * cell) as u64 > MAX_FILE_BYTES {
            return refuse(format!(
                "the cells take more than {} MiB, the limit",
                MAX_FILE_BYTES >> 20
            ));
        }
        self.ends.resize(cell, self.text.len() as u32);
        self.text.push_str(text);
        self.ends.push(self.text.len() as u32 | if is_number { NUMBER } else { 0 });
        self.width = self.width.max(column + 1);
        Ok(())
    }

    /// Makes `row`, if it is not blank, at least `cells` long.
    pub fn pad(&mut self, row: u64, cells: usize) {
        if let Some(&(_, first)) = self.rows.last().filter(|&&(last, _)| row == u64::from(last)) {
            self.ends.resize(self.ends.len().max(first as usize + cells), self.text.len() as u32);
        }
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn memory(&self) -> u64 {
        (self.text.len() + size_of_val(&*self.ends) + size_of_val(&*self.rows)) as u64
    }

    pub(super) fn row(&self, index: usize) -> Row<'_> {
        let (number, first) = (self.rows[index].0.into(), self.rows[index].1 as usize);
        let after = self.rows.get(index + 1).map_or(self.ends.len(), |&(_, next)| next as usize);
        let start = first.checked_sub(1).map_or(0, |before| self.ends[before] & !NUMBER) as usize;
        Row { text: &self.text, start, ends: &self.ends[first..after], number }
    }

    pub(super) fn rows_from(&self, first: usize) -> impl Iterator<Item = Row<'_>> + Clone {
        (first..self.len()).map(|index| self.row(index))
    }

    pub(super) fn numbered(&self, number: u64) -> Option<Row<'_>> {
        let index = self.rows.binary_search_by_key(&number, |&(number, _)| number.into());
        index.ok().map(|index| self.row(index))
    }
}

impl<'a> Row<'a> {
    /// The number of cells, empty ones at the end included.
    pub fn written(&self) -> usize {
        self.ends.len()
    }

    /// The number of cells up to the last one that is filled.
    pub fn width(&self) -> usize {
        (0..self.written())
            .rfind(|&column| !self.text(column).is_empty())
            .map_or(0, |last| last + 1)
    }

    /// The trimmed text of a cell, which is empty past the end of the row.
    pub fn text(&self, column: usize) -> &'a str {
        let end = |column: usize| self.ends.get(column).map(|end| (end & !NUMBER) as usize);
        let start = column.checked_sub(1).and_then(end).unwrap_or(self.start);
        end(column).map_or("", |end| &self.text[start..end])
    }

    pub fn texts(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.written()).map(move |column| self.text(column))
    }

    pub fn is_number(&self, column: usize) -> bool {
        self.ends.get(column).is_some_and(|end| end & NUMBER != 0)
    }

    pub fn amount(&self, column: usize) -> Option<Amount<'a>> {
        if self.is_number(column) {
            Amount::native(self.text(column))
        } else {
            Amount::parse(self.text(column))
        }
    }

    pub fn has_amount(&self) -> bool {
        (0..self.width()).any(|column| self.amount(column).is_some())
    }

    pub fn filled(&self) -> usize {
        self.texts().filter(|text| !text.is_empty()).count()
    }

    pub fn place(&self) -> Place {
        Place::Row(self.number)
    }
}
