//! Input past each stated limit, or past the caller's time and memory.

use std::io::{Cursor, Read, repeat};
use std::time::Instant;

use subsum_read::Error;

use crate::{csv, modular, ordinary, refuses, with, zipped};

#[test]
fn endless_junk_is_refused_at_once() {
    for (byte, cause) in [(0, "binary"), (b'7', "longer than")] {
        let error = subsum_read::read(repeat(byte), &modular(&[7])).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn sizes_past_the_limits_are_named() {
    refuses("id,amount\n", &with(csv(), |options| options.size = Some(2 << 30)), &["1024 MiB"]);
    refuses(
        format!("id,amount\na,1\n{},2\n", "x".repeat(1 << 20)),
        &csv(),
        &["row 3", "longer than"],
    );
    refuses(
        format!("id,amount\na,1\n{}\n", "x,".repeat(20_000)),
        &csv(),
        &["row 3", "16384 columns"],
    );
    refuses(zipped(&[("notes.txt", "5")]), &ordinary(), &["not a workbook"]);
    refuses(zipped(&[("content.xml", &"x".repeat(2 << 20))]), &ordinary(), &["longer than"]);

    let mut huge = zipped(&[("content.xml", "<a/>")]);
    let directory = huge.windows(4).position(|mark| mark == b"PK\x01\x02").unwrap();
    huge[directory + 24..][..4].copy_from_slice(&(3u32 << 30).to_le_bytes());
    refuses(huge, &ordinary(), &["unpacks to more than"]);
}

#[test]
fn reading_keeps_to_the_memory_limit() {
    let tight = with(ordinary(), |options| options.memory = Some(1 << 20));
    let repeated_cells = zipped(&[(
        "content.xml",
        r#"<table:table><table:table-row table:number-rows-repeated="9000"><table:table-cell
           table:number-columns-repeated="9000" office:value-type="float" office:value="1"/>"#,
    )]);
    let sources: [Box<dyn Read>; 4] = [
        Box::new(Cursor::new("1 2 ".repeat(100_000))),
        Box::new(Cursor::new("1, 2, ".repeat(50_000))),
        Box::new(b"id,amount\n".chain(repeat(b'\n'))),
        Box::new(Cursor::new(repeated_cells)),
    ];
    for source in sources {
        assert!(matches!(subsum_read::read(source, &tight), Err(Error::Memory)));
    }
}

#[test]
fn reading_keeps_to_the_deadline() {
    let late = with(ordinary(), |options| options.deadline = Some(Instant::now()));
    assert!(matches!(subsum_read::read(repeat(b'\n'), &late), Err(Error::Time)));
    assert!(matches!(
        subsum_read::read(b"id,amount\n".chain(repeat(b'\n')), &late),
        Err(Error::Time)
    ));
}
