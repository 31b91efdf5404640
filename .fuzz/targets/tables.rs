//! Delimited text: any bytes, and sound tables with any descriptions.
#![no_main]

use arbitrary::{Result, Unstructured};
use subsum::{Group, Value};
use subsum_fuzz::reading;
use subsum_read::{Format, Options};

subsum_fuzz::target!(tables);

fn tables(input: &mut Unstructured) -> Result<()> {
    if input.ratio(1, 4)? {
        return described(input);
    }
    let mut options = reading::table_options(input)?;
    options.format = Format::Table;
    reading::read(input.bytes(input.len())?, &options);
    Ok(())
}

fn described(input: &mut Unstructured) -> Result<()> {
    let (separator, end) = (input.choose(&[',', ';', '\t'])?, input.choose(&["\n", "\r\n", "\r"])?);
    let (mut text, mut amounts) = (format!("Description{separator}Amount{end}"), Vec::new());
    for row in input.bytes(input.len())?.split(|&byte| byte == 0) {
        let Some((&cents, description)) = row.split_first() else { continue };
        let amount = Value::decimal(i128::from(cents as i8) * 1237, 2);
        let description = String::from_utf8_lossy(description).replace('"', "\"\"");
        text += &format!("\"{description}\"{separator}{amount}{end}");
        amounts.push(amount);
    }
    if let Ok(read) = subsum_read::read(text.as_bytes(), &Options::new(Group::ordinary())) {
        let values = Vec::from_iter(reading::entries(&read).into_iter().map(|entry| entry.0));
        let notes = read.notes().join("\n");
        let explained = notes.contains("skipped") || notes.contains("negative");
        assert!(values == amounts || explained, "{text:?} gave {values:?}\n{notes}");
    }
    Ok(())
}
