//! Lists: the items must not depend on how the bytes arrive.
#![no_main]

use std::io::{self, Read};

use arbitrary::{Result, Unstructured};
use subsum::Value;
use subsum_fuzz::reading;
use subsum_read::Stream;

subsum_fuzz::target!(lists);

/// Gives at most this many bytes at a time.
struct Pipe<'a>(&'a [u8], usize);

impl Read for Pipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let most = buffer.len().min(self.1);
        self.0.read(&mut buffer[..most])
    }
}

fn lists(input: &mut Unstructured) -> Result<()> {
    let (mut options, step) = (reading::options(input)?, input.int_in_range(1..=40)?);
    let bytes = input.bytes(input.len())?;
    let piped = reading::read(Pipe(bytes, step), &options);
    _ = Stream::new(Pipe(bytes, step), &options).count();

    options.size = Some(bytes.len() as u64);
    let entries = reading::read(bytes, &options);
    assert_eq!(piped, entries);
    let streamed: Option<Vec<_>> = Stream::new(bytes, &options)
        .map(|entry| entry.ok().map(|entry| (entry.count, entry.row)))
        .collect();
    if let Some((streamed, entries)) = streamed.zip(entries.as_ref()) {
        assert_eq!(streamed, Vec::from_iter(entries.iter().map(|entry| (entry.1, entry.2))));
    }

    let words = bytes.split(|byte| b" \n".contains(byte)).filter(|word| !word.is_empty());
    let integer = |word| Some(Value::from(str::from_utf8(word).ok()?.parse::<i64>().ok()?));
    let is_plain = options.group.moduli().is_empty() && options.decimal.is_none();
    if let (Some(integers), true) = (words.map(integer).collect::<Option<Vec<_>>>(), is_plain) {
        assert_eq!(Vec::from_iter(entries.unwrap().into_iter().map(|entry| entry.0)), integers);
    }
    Ok(())
}
