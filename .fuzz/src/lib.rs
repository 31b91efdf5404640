//! What the fuzz targets share. The cases and the oracle are those of the test suite.

#[path = "../../crates/subsum/tests/suite/corpus.rs"]
pub mod corpus;
#[path = "../../crates/subsum/tests/suite/oracle.rs"]
pub mod oracle;
pub mod reading;
pub mod solving;

use arbitrary::{Result, Unstructured};

/// Defines a fuzz target whose body draws from the input, and gives up where that runs dry.
#[macro_export]
macro_rules! target {
    ($body:path) => {
        libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
            _ = $body(&mut arbitrary::Unstructured::new(bytes));
        });
    };
}

/// Replaces a short stretch of `bytes` by another.
pub fn edit(input: &mut Unstructured, bytes: &mut Vec<u8>) -> Result<()> {
    let start = input.int_in_range(0..=bytes.len())?;
    let end = bytes.len().min(start + input.int_in_range(0..=15)?);
    let length = input.int_in_range(0..=15)?;
    bytes.splice(start..end, input.bytes(length)?.iter().copied());
    Ok(())
}

/// Prints what an input stands for, if the variable SHOW is set.
pub fn show(description: std::fmt::Arguments) {
    if std::env::var_os("SHOW").is_some() {
        eprintln!("{description}");
    }
}
