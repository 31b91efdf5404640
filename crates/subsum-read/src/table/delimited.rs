//! CSV and its kin: finds the separator, and cuts the text into cells.

use super::grid::Grid;
use super::spaced;
use crate::amount::Amount;
use crate::error::{Error, Place, Result, quoted};
use crate::limits::{MAX_LINE_BYTES, MAX_ROWS, Pace};
use crate::{Options, text};

/// The comma is last: it also occurs in amounts and names, so any other mark wins a tie.
const SEPARATORS: [u8; 4] = [b'\t', b';', b'|', b','];
const SAMPLE_ROWS: usize = 200;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    Separated(u8),
    OneColumn,
    /// A label, spaces, and an amount.
    Labelled,
}

pub(crate) fn layout(sample: &str, options: &Options) -> Result<Layout> {
    if let Some(separator) = declared_separator(sample) {
        return Ok(Layout::Separated(separator));
    }
    let lines =
        text::lines(sample).map(str::trim).filter(|line| !line.is_empty()).take(SAMPLE_ROWS);
    if spaced::is_labelled(lines.clone()) {
        return Ok(Layout::Labelled);
    }
    let scored =
        SEPARATORS.into_iter().rev().map(|separator| (score(sample, separator), separator));
    match scored.max_by_key(|&(score, _)| score) {
        Some(((_, 1..), b',')) => comma_layout(lines, options),
        Some(((_, 1..), separator)) => Ok(Layout::Separated(separator)),
        _ => Ok(Layout::OneColumn),
    }
}

/// The mark on a first line such as `sep=;`.
fn declared_separator(text: &str) -> Option<u8> {
    let first = text::lines(text).next()?.trim_matches('"').as_bytes();
    let (start, marks) = first.split_at_checked(4)?;
    let separator =
        *marks.first().filter(|mark| mark.is_ascii() && start.eq_ignore_ascii_case(b"sep="))?;
    marks.iter().all(|&mark| mark == separator).then_some(separator)
}

/// The rows that `separator` cuts so that a cell is an amount, and those that it cuts at all.
fn score(sample: &str, separator: u8) -> (usize, usize) {
    let records =
        reader(sample, separator).into_records().take(SAMPLE_ROWS).map_while(|record| record.ok());
    let (with_amounts, cut) =
        records.filter(|record| record.len() > 1).fold((0, 0), |(with_amounts, cut), record| {
            (
                with_amounts + usize::from(record.iter().any(|cell| Amount::parse(cell).is_some())),
                cut + 1,
            )
        });
    (with_amounts * if separator == b',' { 1 } else { 2 }, cut)
}

/// Tells `1,234.56` on a line of its own from two cells.
fn comma_layout<'a>(
    lines: impl Iterator<Item = &'a str> + Clone,
    options: &Options,
) -> Result<Layout> {
    let is_amount = |line: &&str| Amount::parse(line).is_some();
    let header =
        lines.clone().take_while(|line| !line.split(',').any(|cell| is_amount(&cell))).last();
    let with_commas = lines.clone().filter(|line| line.contains(','));
    if header.is_some_and(|header| header.contains(','))
        || 2 * with_commas.clone().filter(is_amount).count() <= with_commas.clone().count()
    {
        return Ok(Layout::Separated(b','));
    }
    let first = with_commas.clone().next().unwrap_or_default();
    let is_regular = lines.clone().all(|line| {
        !line.starts_with('"') && line.matches(',').count() == first.matches(',').count()
    });
    match (is_regular, options.decimal, options.names_columns()) {
        (true, None, false) => Err(Error::Invalid(format!(
            "in {}, the comma may part two columns or belong to one amount; give --column or --decimal",
            quoted(first)
        ))),
        (true, None, true) => Ok(Layout::Separated(b',')),
        (true, Some(_), true) if options.columns().any(|column| column != "1") => {
            Ok(Layout::Separated(b','))
        }
        _ => Ok(Layout::OneColumn),
    }
}

fn reader(text: &str, separator: u8) -> csv::Reader<&[u8]> {
    csv::ReaderBuilder::new()
        .delimiter(separator)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes())
}

pub(crate) fn read(text: &str, layout: Layout, options: &Options) -> Result<Grid> {
    let (mut grid, bytes) = (Grid::default(), text.as_bytes());
    let lines = memchr::memchr_iter(b'\n', bytes).count() + 1;
    let separators = match layout {
        Layout::Separated(separator) => memchr::memchr_iter(separator, bytes).count(),
        Layout::OneColumn => 0,
        Layout::Labelled => lines,
    };
    grid.reserve(text.len(), lines + separators, lines.min(MAX_ROWS), options.guard())?;
    let mut pace = Pace::new(options);
    if let Layout::Separated(separator) = layout {
        grid.separator = Some(separator);
        // The `csv` crate sees a quote only right after the separator.
        let (loose, tight) =
            (format!("{} \"", char::from(separator)), format!("{}\"", char::from(separator)));
        if text::sample(text).contains(&loose) && !text::sample(text).contains(&tight) {
            options.guard().check(3 * text.len() as u64)?;
            return read_records(&text.replace(&loose, &tight), separator, grid, pace);
        }
        return read_records(text, separator, grid, pace);
    }
    for (row, line) in (1..).zip(text::lines(text)) {
        pace.step()?;
        check_length(line, row)?;
        match layout {
            Layout::Labelled => {
                let (label, amount) =
                    spaced::cells(line).map_err(|cause| Place::Row(row).error(cause))?;
                grid.push(row, 0, label, false)?;
                grid.push(row, 1, amount, false)?;
            }
            _ => grid.push(
                row,
                0,
                line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(line),
                false,
            )?,
        }
    }
    Ok(grid)
}

fn read_records(text: &str, separator: u8, mut grid: Grid, mut pace: Pace) -> Result<Grid> {
    let (mut records, mut record) = (reader(text, separator), csv::StringRecord::new());
    let (mut row, mut counted_to, mut end) = (1, 0, 0);
    let mut is_declaration = declared_separator(text).is_some();
    while records.read_record(&mut record).map_err(|error| Place::Row(row).error(error))? {
        pace.step()?;
        let raw = text[end..records.position().byte() as usize].trim_start_matches(['\r', '\n']);
        end = records.position().byte() as usize;
        row += text::line_breaks(&text.as_bytes()[counted_to..end - raw.len()]);
        counted_to = end - raw.len();
        let raw = raw.trim_end_matches(['\r', '\n']);
        if raw.contains('"') && raw.contains(['\r', '\n']) && !is_well_quoted(raw, separator) {
            return Err(
                Place::Row(row).error("a quote is not closed, so the rows after it would be lost")
            );
        }
        check_length(raw, row)?;
        if !std::mem::take(&mut is_declaration) {
            record
                .iter()
                .enumerate()
                .try_for_each(|(column, cell)| grid.push(row, column, cell, false))?;
            grid.pad(row, record.len());
        }
    }
    Ok(grid)
}

/// Whether every cell that opens with a quote also ends with one. The `csv` crate forgives a stray
/// quote by running on into the next rows.
fn is_well_quoted(record: &str, separator: u8) -> bool {
    let (mut bytes, mut at_cell_start) = (record.bytes().peekable(), true);
    while let Some(byte) = bytes.next() {
        if byte == b'"' && at_cell_start {
            loop {
                if !bytes.any(|byte| byte == b'"') {
                    return false;
                }
                if bytes.next_if_eq(&b'"').is_none() {
                    break;
                }
            }
            if bytes.peek().is_some_and(|&next| next != separator) {
                return false;
            }
        }
        at_cell_start = byte == separator;
    }
    true
}

fn check_length(line: &str, row: u64) -> Result<()> {
    match line.len() {
        ..=MAX_LINE_BYTES => Ok(()),
        _ => {
            Err(Place::Row(row)
                .error(format!("it is longer than {MAX_LINE_BYTES} bytes, the limit")))
        }
    }
}
