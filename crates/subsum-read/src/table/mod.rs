//! Tables: from a grid of cells to items.

pub(crate) mod delimited;
pub(crate) mod workbook;

mod archive;
mod columns;
mod grid;
mod header;
mod names;
mod profile;
mod sieve;
mod spaced;
mod values;

use subsum::Value;

use crate::amount::{Style, currency};
use crate::collector::Collector;
use crate::error::{Error, Result, quoted};
use crate::limits::Pace;
use crate::{Input, Options};
use columns::{Amounts, Chooser, Columns};
use grid::Grid;
use header::Outline;
use names::Role;

/// One cell of an item's row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cell<'a> {
    /// Text, as it stands in the input.
    Text(&'a str),
    /// An amount, or a cell that a spreadsheet holds as a number.
    Number(Value),
}

/// The cells that items came from.
#[derive(Debug)]
pub(crate) struct Table {
    grid: Grid,
    header: Option<usize>,
    columns: Columns,
}

pub(crate) fn read(grid: Grid, options: &Options, mut notes: Vec<String>) -> Result<Input> {
    let mut collector = Collector::new(options);
    if grid.len() == 0 {
        return Ok(collector.finish(Style::default(), notes));
    }
    let outline = Outline::of(&grid, options);
    let chooser = Chooser::new(&grid, &outline);
    let columns = chooser.choose(options)?;
    check_header(&grid, &outline, &columns)?;
    if grid.width > 1 || outline.header.is_some() {
        notes.push(describe(&chooser, &columns));
    }
    let rows = sieve::item_rows(&grid, &outline, columns.amounts, Pace::new(options), &mut notes)?;
    let is_bare_header = grid.len() == 1 && grid.row(0).texts().any(names_amounts);
    if rows.is_empty() && !is_bare_header {
        let column = chooser.describe(columns.amounts.columns().next().unwrap_or(0));
        return Err(Error::Invalid(format!("no row has an amount in column {column}")));
    }
    collector.held = grid.memory() + size_of_val(&*rows) as u64;
    let reader =
        values::Reader { grid: &grid, rows: &rows, columns: &columns, chooser: &chooser, options };
    let style = reader.read(&mut collector, &mut notes)?;
    let table = Table { grid, header: outline.header, columns };
    Ok(Input { table: Some(table), ..collector.finish(style, notes) })
}

/// Whether `line` is a header for a column of amounts.
pub(crate) fn names_amounts(line: &str) -> bool {
    let is_number =
        ["number", "item", "items"].iter().any(|name| line.trim().eq_ignore_ascii_case(name));
    is_number
        || !line.contains(|c: char| c.is_ascii_digit())
            && matches!(names::role(line), Role::Amount | Role::Value)
}

fn is_currency_word(word: &str) -> bool {
    currency::named(&word.to_uppercase()).is_some()
}

/// Keeps a first row whose amount is mistyped from passing as the header.
fn check_header(grid: &Grid, outline: &Outline, columns: &Columns) -> Result<()> {
    let Some(header) = outline.header.map(|index| grid.row(index)) else {
        return Ok(());
    };
    let is_mistyped = |&column: &usize| {
        let name = header.text(column);
        names::is_mistyped_amount(name)
            && header.amount(column).is_none()
            && header.texts().all(|cell| names::role(cell) == Role::Unknown || cell == name)
    };
    columns.amounts.columns().find(is_mistyped).map_or(Ok(()), |column| {
        Err(header.place().error(format!(
            "{} is neither a number nor a column's name",
            quoted(header.text(column))
        )))
    })
}

fn describe(chooser: &Chooser, columns: &Columns) -> String {
    let mut note = match columns.amounts {
        Amounts::One(column) => format!("amounts from column {}", chooser.describe(column)),
        Amounts::Pair { debit, credit } => {
            format!(
                "debits from column {}, credits from column {}",
                chooser.describe(debit),
                chooser.describe(credit)
            )
        }
    };
    for (what, column) in [("counts", columns.counts), ("ids", columns.id)] {
        if let Some(column) = column {
            note += &format!(", {what} from column {}", chooser.describe(column));
        }
    }
    if let Some(unused) = chooser.passed_over(columns) {
        note += &format!("; not used: {unused}");
    }
    note
}

impl Table {
    pub fn id(&self, row: u64) -> Option<&str> {
        Some(self.grid.numbered(row)?.text(self.columns.id?))
    }

    pub fn header(&self) -> Vec<&str> {
        let header = self.header.map(|index| self.grid.row(index));
        (0..self.grid.width).map(|column| header.map_or("", |header| header.text(column))).collect()
    }

    pub fn cells(&self, row: u64, style: &Style) -> Option<Vec<Cell<'_>>> {
        let row = self.grid.numbered(row)?;
        let cell = |column| {
            let is_number = row.is_number(column)
                || self.columns.amounts.columns().any(|amounts| amounts == column);
            let value = row
                .amount(column)
                .filter(|_| is_number)
                .and_then(|amount| style.value(&amount, &[]).ok());
            value.map_or(Cell::Text(row.text(column)), Cell::Number)
        };
        Some((0..self.grid.width).map(cell).collect())
    }

    pub fn memory(&self) -> u64 {
        self.grid.memory()
    }
}
