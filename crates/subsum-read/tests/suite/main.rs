//! Every reader, on input as people and programs write it.

mod amounts;
mod limits;
mod lists;
mod tables;
mod workbooks;

use std::io::{Cursor, Write};

use subsum::Group;
use subsum_read::{Format, Input, Options};
use zip::write::{SimpleFileOptions, ZipWriter};

fn ordinary() -> Options {
    Options::new(Group::ordinary())
}

fn modular(moduli: &[u128]) -> Options {
    Options::new(Group::product(moduli.iter().copied()).unwrap())
}

/// As for a file whose name ends in `.csv`.
fn csv() -> Options {
    with(ordinary(), |options| options.format = Format::Table)
}

fn with(mut options: Options, change: impl FnOnce(&mut Options)) -> Options {
    change(&mut options);
    options
}

#[track_caller]
fn read(source: impl AsRef<[u8]>, options: &Options) -> Input {
    let source = source.as_ref();
    subsum_read::read(source, options).unwrap_or_else(|error| panic!("{}: {error}", start(source)))
}

fn zipped(parts: &[(&str, impl AsRef<str>)]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        archive.start_file(*name, SimpleFileOptions::default()).unwrap();
        archive.write_all(text.as_ref().as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn start(source: &[u8]) -> String {
    source[..source.len().min(300)].escape_ascii().to_string()
}

/// The items as a plain list, without trailing zeros.
fn spelled(input: &Input) -> String {
    let items = (0..).map_while(|index| input.items().get(index)).map(|(value, count)| {
        let text = value.to_string();
        let text = if text.contains('.') {
            text.trim_end_matches('0').trim_end_matches('.')
        } else {
            &text
        };
        if count == 1 { text.to_owned() } else { format!("{text}*{count}") }
    });
    items.collect::<Vec<_>>().join(" ")
}

/// Asserts the items, and that some note holds each of `notes`.
#[track_caller]
fn reads(source: impl AsRef<[u8]>, options: &Options, items: &str, notes: &[&str]) -> Input {
    let (input, shown) = (read(&source, options), start(source.as_ref()));
    assert_eq!(spelled(&input), items, "{shown}: {:?}", input.notes());
    for note in notes {
        assert!(
            input.notes().iter().any(|given| given.contains(note)),
            "{shown}: no {note:?} in {:?}",
            input.notes()
        );
    }
    input
}

/// Asserts an error whose message holds each of `parts`.
#[track_caller]
fn refuses(source: impl AsRef<[u8]>, options: &Options, parts: &[&str]) {
    let shown = start(source.as_ref());
    let message = match subsum_read::read(source.as_ref(), options) {
        Ok(input) => panic!("{shown} was read as {}", start(spelled(&input).as_bytes())),
        Err(error) => error.to_string(),
    };
    assert!(parts.iter().all(|part| message.contains(part)), "{shown}: {message}");
}
