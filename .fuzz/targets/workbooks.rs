//! Sound workbooks with edits. A zipped one is edited unpacked, or no edit would pass its checksums.
#![no_main]

use std::io::{Cursor, Read, Write};
use std::panic;

use arbitrary::{Result, Unstructured};
use subsum_fuzz::{edit, reading};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

const WORKBOOKS: [&[u8]; 3] = [
    include_bytes!("../../examples/invoices.xlsx"),
    include_bytes!("../../crates/subsum-read/tests/fixtures/items.ods"),
    include_bytes!("../../crates/subsum-read/tests/fixtures/items.xls"),
];

libfuzzer_sys::fuzz_target!(init: let_the_reader_catch_foreign_panics(), |bytes: &[u8]| {
    _ = workbooks(&mut Unstructured::new(bytes));
});

/// The reader turns a panic of its parsers into an error. One that it lets through still aborts.
fn let_the_reader_catch_foreign_panics() {
    let abort = panic::take_hook();
    panic::set_hook(Box::new(move |info| {
        let is_ours = |file: &str| file.contains("subsum-read") || !file.starts_with('/');
        if info.location().is_some_and(|place| is_ours(place.file())) {
            abort(info);
        }
    }));
}

fn workbooks(input: &mut Unstructured) -> Result<()> {
    let (options, original) = (reading::table_options(input)?, *input.choose(&WORKBOOKS)?);
    let unpacked = input.ratio(7, 8)?.then(|| unpack(original)).flatten();
    let is_unpacked = unpacked.is_some();
    let mut parts = unpacked.unwrap_or_else(|| vec![(String::new(), original.to_vec())]);
    while !input.is_empty() {
        let part = input.choose_index(parts.len())?;
        edit(input, &mut parts[part].1)?;
    }
    let file = if is_unpacked { pack(&parts) } else { parts.remove(0).1 };
    reading::read(&file[..], &options);
    Ok(())
}

fn unpack(file: &[u8]) -> Option<Vec<(String, Vec<u8>)>> {
    let mut archive = ZipArchive::new(Cursor::new(file)).ok()?;
    let indices = 0..archive.len();
    let part = |index| {
        let (mut part, mut bytes) = (archive.by_index(index).unwrap(), Vec::new());
        part.read_to_end(&mut bytes).unwrap();
        (String::from_utf8_lossy(part.name_raw()).into_owned(), bytes)
    };
    Some(indices.map(part).collect())
}

fn pack(parts: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (name, bytes) in parts {
        archive.start_file(name, stored).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}
