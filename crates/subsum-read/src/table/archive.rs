//! Measures a zipped workbook before it is opened, since a small file can unpack to a huge one.

use std::io::{BufRead, BufReader, Cursor, Read};

use zip::ZipArchive;

use crate::error::{Error, Result};
use crate::limits::{Guard, MAX_FILE_BYTES, MAX_LINE_BYTES};

/// Bytes of memory for each byte of a part that is held whole, such as the shared strings.
const MEMORY_FOR_A_BYTE: u64 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Xlsx,
    Ods,
}

pub(super) fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::Invalid(format!("the workbook cannot be read: {}", cause.to_string().escape_debug()))
}

pub(super) fn inspect(bytes: &[u8], guard: Guard) -> Result<Kind> {
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let has = |name: &str| archive.index_for_name(name).is_some();
    let kind = match () {
        () if has("content.xml") => Kind::Ods,
        () if has("xl/workbook.bin") => return Err(damaged("it is xlsb; save it as xlsx")),
        () if has("[Content_Types].xml") => Kind::Xlsx,
        () => return Err(Error::Invalid("this is a zip archive, but not a workbook".into())),
    };
    let (mut unpacked, mut held) = (0u64, bytes.len() as u64);
    for index in 0..archive.len() {
        unpacked = unpacked.saturating_add(archive.by_index_raw(index).map_err(damaged)?.size());
    }
    if unpacked > MAX_FILE_BYTES {
        return Err(Error::Invalid(format!(
            "the workbook unpacks to more than {} MiB, the limit",
            MAX_FILE_BYTES >> 20
        )));
    }
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        let (name, size) = (String::from_utf8_lossy(part.name_raw()).into_owned(), part.size());
        if !name.ends_with(".xml") && !name.ends_with(".rels") {
            continue;
        }
        if !name.contains("worksheets/") {
            held += MEMORY_FOR_A_BYTE * size;
            guard.check(held)?;
        }
        let mut extent = Extent::default();
        each_tag(part, size, guard, |tag| {
            if name == "content.xml" {
                extent.see(tag)
            }
        })?;
        guard.check(held + extent.memory())?;
    }
    Ok(kind)
}

/// Passes on each tag with the text after it, and holds the part to its declared `size`.
fn each_tag(part: impl Read, size: u64, guard: Guard, mut visit: impl FnMut(&[u8])) -> Result<()> {
    let (mut part, mut tag) = (BufReader::with_capacity(64 << 10, part.take(size + 1)), Vec::new());
    for count in 0u64.. {
        tag.clear();
        let read =
            (&mut part).take(MAX_LINE_BYTES as u64).read_until(b'<', &mut tag).map_err(damaged)?;
        match read {
            0 => break,
            MAX_LINE_BYTES => {
                return Err(damaged(format!(
                    "a cell is longer than {MAX_LINE_BYTES} bytes, the limit"
                )));
            }
            _ => visit(&tag),
        }
        if count.is_multiple_of(4096) || read > 4096 {
            guard.check(0)?;
        }
    }
    if part.get_ref().limit() == 0 { Err(damaged("a part is larger than it says")) } else { Ok(()) }
}

/// The rectangles that the sheets of an ods file fill. They are held whole, and one tag can repeat
/// a row or a cell a million times.
#[derive(Default)]
struct Extent {
    earlier_sheets: u64,
    text: u64,
    rows_passed: u64,
    row_repeats: u64,
    columns_passed: u64,
    cell_repeats: u64,
    rows: u64,
    columns: u64,
}

impl Extent {
    fn see(&mut self, tag: &[u8]) {
        let attribute =
            |name: &[u8]| memchr::memmem::find(tag, name).map(|at| &tag[at + name.len()..]);
        let repeats = |name: &[u8]| {
            let digits = attribute(name)
                .and_then(|rest| rest.get(1..)?.split(|byte| !byte.is_ascii_digit()).next());
            digits
                .and_then(|digits| str::from_utf8(digits).ok()?.parse().ok())
                .unwrap_or(1u64)
                .min(1 << 20)
        };
        match tag.split(|byte| b" \n\t/>".contains(byte)).next().unwrap_or_default() {
            b"table:table" => *self = Self { earlier_sheets: self.memory(), ..Self::default() },
            b"table:table-row" => {
                self.row_repeats = repeats(b"number-rows-repeated=");
                (self.rows_passed, self.columns_passed) = (self.rows_passed + self.row_repeats, 0);
            }
            b"table:table-cell" | b"table:covered-table-cell" => {
                self.cell_repeats = repeats(b"number-columns-repeated=");
                self.columns_passed += self.cell_repeats;
                if attribute(b"value-type=").or(attribute(b"formula=")).is_some() {
                    (self.rows, self.columns) =
                        (self.rows_passed, self.columns.max(self.columns_passed));
                }
            }
            b"text:p" => {
                self.text = self
                    .text
                    .saturating_add(tag.len() as u64 * self.row_repeats * self.cell_repeats)
            }
            _ => {}
        }
    }

    fn memory(&self) -> u64 {
        const CELL_BYTES: u64 = 64;
        let cells = self.rows.saturating_mul(self.columns).saturating_mul(CELL_BYTES);
        cells.saturating_add(self.text).saturating_add(self.earlier_sheets).min(u64::MAX / 2)
    }
}
