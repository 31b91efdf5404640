//! xlsx, xls and ods: picks the sheet, and turns its cells into a grid.

use std::collections::HashMap;
use std::io::{self, Cursor, Read, Seek, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};

use calamine::{Data, DataRef, Ods, Reader, SheetType, SheetVisible, Sheets, Xls, Xlsx};

use super::archive::{self, Kind, damaged};
use super::grid::Grid;
use super::header::same_name;
use crate::amount::currency;
use crate::error::{Error, Result, quoted};
use crate::limits::Guard;
use crate::{Input, Options};

const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1";
/// Bytes of memory for each byte of an xls file, which is held whole.
const XLS_MEMORY_FOR_A_BYTE: u64 = 12;

type Position = (u32, u32);

pub(crate) fn is_workbook(start: &[u8]) -> bool {
    start.starts_with(ZIP) || start.starts_with(COMPOUND_FILE)
}

pub(crate) fn read(bytes: &[u8], options: &Options) -> Result<Input> {
    let mut notes = Vec::new();
    // The parsers are not ours, and a damaged file must end in a message.
    let grid = catch_unwind(AssertUnwindSafe(|| chosen_sheet(bytes, options, &mut notes)));
    options.guard().check(0)?;
    let (name, grid) = grid.unwrap_or_else(|_| Err(damaged("it is damaged")))?;
    super::read(grid, options, notes).map_err(|error| match error {
        Error::Invalid(message) => Error::Invalid(format!("sheet {}: {message}", quoted(&name))),
        other => other,
    })
}

/// The sheet that was asked for, or else the first visible one that holds numbers.
fn chosen_sheet(
    bytes: &[u8],
    options: &Options,
    notes: &mut Vec<String>,
) -> Result<(String, Grid)> {
    let mut workbook = open(bytes, options.guard())?;
    let mut sheets = workbook.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    let all = sheets.iter().map(|sheet| quoted(&sheet.name)).collect::<Vec<_>>().join(", ");
    if let Some(wanted) = &options.sheet {
        let numbered = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let sheet = sheets.iter().find(|sheet| same_name(&sheet.name, wanted)).or_else(numbered);
        let sheet = sheet.ok_or_else(|| {
            Error::Invalid(format!("there is no sheet {}; the sheets are {all}", quoted(wanted)))
        })?;
        return Ok((sheet.name.clone(), grid(&mut workbook, &sheet.name, options.guard())?));
    }
    let mut best: Option<(usize, String, Grid)> = None;
    for sheet in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let grid = grid(&mut workbook, &sheet.name, options.guard())?;
        let has_columns = options.columns().all(|name| {
            super::columns::position(name).is_some()
                || grid
                    .rows_from(0)
                    .take(100)
                    .any(|row| row.texts().any(|cell| same_name(cell, name)))
        });
        // A cover sheet may hold a number or two.
        let numbers = grid.rows_from(0).filter(|row| row.has_amount()).take(3).count();
        let fitness = usize::from(grid.len() > 0) + numbers + 4 * usize::from(has_columns);
        if best.as_ref().is_none_or(|best| fitness > best.0) {
            best = Some((fitness, sheet.name.clone(), grid));
        }
        if has_columns && numbers == 3 {
            break;
        }
    }
    let (_, name, grid) =
        best.ok_or_else(|| Error::Invalid("the workbook has no visible sheet".into()))?;
    if sheets.len() > 1 {
        notes.push(format!("reading sheet {} of {all}; --sheet picks another", quoted(&name)));
    }
    Ok((name, grid))
}

fn open(bytes: &[u8], guard: Guard) -> Result<Sheets<Timed<'_>>> {
    let source = Timed { bytes: Cursor::new(bytes), guard };
    if bytes.starts_with(COMPOUND_FILE) {
        guard.check(XLS_MEMORY_FOR_A_BYTE * bytes.len() as u64)?;
        let unreadable =
            |error| damaged(format!("{error}; if it has a password, save a copy without one"));
        return Xls::new(source).map(Sheets::Xls).map_err(unreadable);
    }
    match archive::inspect(bytes, guard)? {
        Kind::Xlsx => Xlsx::new(source).map(Sheets::Xlsx).map_err(damaged),
        Kind::Ods => Ods::new(source).map(Sheets::Ods).map_err(damaged),
    }
}

fn grid(workbook: &mut Sheets<Timed>, name: &str, guard: Guard) -> Result<Grid> {
    if let Sheets::Xlsx(xlsx) = workbook {
        let (grid, has_blanks) = streamed_grid(xlsx, name, &HashMap::new(), guard)?;
        let formulas =
            if has_blanks { formulas_without_values(xlsx, name)? } else { HashMap::new() };
        return if formulas.is_empty() {
            Ok(grid)
        } else {
            Ok(streamed_grid(xlsx, name, &formulas, guard)?.0)
        };
    }
    let (range, mut filler) =
        (workbook.worksheet_range(name).map_err(damaged)?, Filler::new(guard));
    let (top, left) = range.start().unwrap_or_default();
    for (row, column, cell) in range.used_cells() {
        filler.add((top + row as u32, left + column as u32), cell, None)?;
    }
    Ok(filler.grid)
}

/// Reads an xlsx sheet cell by cell, so that a stray cell far away costs nothing. Also returns
/// whether any cell is stored without a value.
fn streamed_grid(
    xlsx: &mut Xlsx<Timed>,
    name: &str,
    formulas: &HashMap<Position, String>,
    guard: Guard,
) -> Result<(Grid, bool)> {
    let mut cells = xlsx.worksheet_cells_reader(name).map_err(damaged)?;
    let currency_of =
        |style: &calamine::Style| shown_currency(&style.number_format.as_ref()?.format_code);
    let currencies: Vec<Option<String>> = cells.styles().iter().map(currency_of).collect();
    let (mut filler, mut has_blanks) = (Filler::new(guard), false);
    while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
        let position = cell.get_position();
        has_blanks |= *cell.get_value() == DataRef::Empty;
        let data = formulas.get(&position).map_or_else(
            || cell.get_value().clone().into(),
            |formula| Data::String(format!("={formula}")),
        );
        filler.add(position, &data, currencies.get(style).and_then(Option::as_deref))?;
    }
    Ok((filler.grid, has_blanks))
}

/// Programs that write workbooks leave formulas uncalculated. Such a cell is not an empty one.
fn formulas_without_values(
    xlsx: &mut Xlsx<Timed>,
    name: &str,
) -> Result<HashMap<Position, String>> {
    let (mut cells, mut formulas) =
        (xlsx.worksheet_cells_reader(name).map_err(damaged)?, HashMap::new());
    while let Some(cell) = cells.next_cell_with_formula().map_err(damaged)? {
        if let (DataRef::Empty, Some(formula)) = (cell.value, cell.formula) {
            formulas.insert(cell.pos, formula);
        }
    }
    Ok(formulas)
}

/// The currency in a number format such as `"$"#,##0.00` or `#,##0.00 [$€-407]`.
fn shown_currency(format: &str) -> Option<String> {
    let words = format.replace("[$", " ");
    let mut words = words.split(|c: char| !c.is_alphabetic() && !currency::is_symbol(c));
    words.find_map(currency::named).map(str::to_owned)
}

struct Filler {
    grid: Grid,
    guard: Guard,
    checked_at: u64,
}

impl Filler {
    fn new(guard: Guard) -> Self {
        Self { grid: Grid::default(), guard, checked_at: 0 }
    }

    fn add(&mut self, (row, column): Position, data: &Data, currency: Option<&str>) -> Result<()> {
        if self.grid.memory() > self.checked_at + (64 << 10) {
            self.checked_at = self.grid.memory();
            // The grid's vectors grow by doubling.
            self.guard.check(2 * self.checked_at)?;
        }
        let (mut text, is_number) = match data {
            Data::Float(number) => (fifteen_digits(*number), true),
            Data::Int(integer) => (integer.to_string(), true),
            Data::DateTime(date) => (calendar_date(date), false),
            Data::Bool(truth) => (truth.to_string().to_uppercase(), false),
            other => (other.to_string(), false),
        };
        if let Some(currency) = currency.filter(|_| is_number) {
            text = format!("{text} {currency}");
        }
        self.grid.push(u64::from(row) + 1, column as usize, &text, is_number)
    }
}

/// What a spreadsheet shows of a binary number: 0.30000000000000004 is 0.3.
fn fifteen_digits(number: f64) -> String {
    format!("{number:.14e}").parse().unwrap_or(number).to_string()
}

fn calendar_date(date: &calamine::ExcelDateTime) -> String {
    let (year, month, day, hour, minute, second, _) = date.to_ymd_hms_milli();
    let (day, time) =
        (format!("{year:04}-{month:02}-{day:02}"), format!("{hour:02}:{minute:02}:{second:02}"));
    match date.as_f64() {
        ..1.0 => time,
        _ if (hour, minute, second) == (0, 0, 0) => day,
        _ => format!("{day} {time}"),
    }
}

/// The bytes of a workbook. Reads fail after the deadline, which is how its parser is stopped.
struct Timed<'a> {
    bytes: Cursor<&'a [u8]>,
    guard: Guard,
}

impl Read for Timed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.guard.check(0).map_err(|_| io::ErrorKind::TimedOut)?;
        self.bytes.read(buffer)
    }
}

impl Seek for Timed<'_> {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.bytes.seek(position)
    }
}
