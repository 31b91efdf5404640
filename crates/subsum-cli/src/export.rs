//! `find --output`: the chosen rows as a CSV file that is safe to open in a spreadsheet.

use std::io::{self, Write};

use subsum::{Pick, Subset, Value};
use subsum_read::{Cell, Decimal, Input};

use crate::failure::Result;

/// Several matches get a first column that numbers them, and items taken more than once a last
/// column that says how often.
pub fn write(
    input: &Input,
    subsets: &[Subset],
    numbered: bool,
    file: &mut dyn Write,
) -> Result<()> {
    let picks = || {
        (1u64..)
            .zip(subsets)
            .flat_map(|(number, subset)| subset.picks().iter().map(move |pick| (number, pick)))
    };
    let counted = picks().any(|(_, pick)| pick.count > 1);
    let header: Vec<Cell> =
        input.header().unwrap_or(vec!["row", "amount"]).into_iter().map(Cell::Text).collect();
    let has_header = header.iter().any(|name| *name != Cell::Text(""));
    let is_ascii = |cells: &[Cell]| {
        cells.iter().all(|cell| !matches!(cell, Cell::Text(text) if !text.is_ascii()))
    };
    // Excel takes a file without this mark to be in a Windows code page.
    if !is_ascii(&header) || !picks().all(|(_, pick)| is_ascii(&cells(input, pick))) {
        file.write_all("\u{feff}".as_bytes())?;
    }
    // Whoever reads decimal commas has a spreadsheet that expects them, between semicolons.
    let has_commas = input.decimal() == Some(Decimal::Comma);
    let mut csv =
        csv::WriterBuilder::new().delimiter(if has_commas { b';' } else { b',' }).from_writer(file);
    let mut write_row = |first: String, cells: &[Cell], last: String| {
        let fields = cells.iter().map(|cell| field(cell, has_commas));
        let fields =
            numbered.then_some(first).into_iter().chain(fields).chain(counted.then_some(last));
        csv.write_record(fields).map_err(io::Error::from)
    };
    if has_header {
        write_row("match".into(), &header, "taken".into())?;
    }
    for (number, pick) in picks() {
        write_row(number.to_string(), &cells(input, pick), pick.count.to_string())?;
    }
    Ok(csv.flush()?)
}

fn cells<'a>(input: &'a Input, pick: &Pick) -> Vec<Cell<'a>> {
    input.cells(pick.index).unwrap_or_else(|| {
        let (row, item) = (input.row(pick.index).map(Value::from), input.items().get(pick.index));
        row.into_iter().chain(item.map(|(value, _)| value)).map(Cell::Number).collect()
    })
}

fn field(cell: &Cell, has_commas: bool) -> String {
    match cell {
        Cell::Number(value) if has_commas => value.to_string().replace('.', ","),
        Cell::Number(value) => value.to_string(),
        Cell::Text(text) if could_be_formula(text) => format!("'{text}"),
        Cell::Text(text) => (*text).to_owned(),
    }
}

/// A negative number, such as a balance, is no formula.
fn could_be_formula(text: &str) -> bool {
    let is_negative_number = text.strip_prefix('-').is_some_and(|rest| {
        rest.starts_with(|c: char| c.is_ascii_digit())
            && rest.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte))
    });
    text.starts_with(['=', '+', '-', '@']) && !is_negative_number
}
