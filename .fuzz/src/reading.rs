//! Options for the readers, and what holds of any input that they accept.

use arbitrary::{Result, Unstructured};
use subsum::{Group, Value};
use subsum_read::{Decimal, Input, Options, Side};

pub fn options(input: &mut Unstructured) -> Result<Options> {
    let moduli: [&[u128]; 6] = [&[], &[], &[], &[97], &[1 << 127], &[4, 6]];
    let group = Group::product(input.choose(&moduli)?.to_vec()).unwrap_or(Group::ordinary());
    let mut options = Options::new(group);
    options.decimal = *input.choose(&[None, None, Some(Decimal::Point), Some(Decimal::Comma)])?;
    options.negative = *input.choose(&[None, Some(Side::Debit), Some(Side::Credit)])?;
    options.memory = Some(256 << 20);
    Ok(options)
}

/// As [`options`], and now and then with columns named.
pub fn table_options(input: &mut Unstructured) -> Result<Options> {
    let mut options = options(input)?;
    let mut column = || {
        let names = ["1", "2", "C", "Amount"];
        Ok(names.get(usize::from(input.arbitrary::<u8>()? % 16)).map(|name| name.to_string()))
    };
    (options.column, options.counts, options.id) = (column()?, column()?, column()?);
    options.debit_and_credit = column()?.zip(column()?);
    Ok(options)
}

/// Each item's value, multiplicity and row. It visits all that the command line would show.
pub fn entries(read: &Input) -> Vec<(Value, u64, u64)> {
    let entry = |index| {
        let (value, count) = read.items().get(index).unwrap();
        assert_eq!(read.cells(index).is_some(), read.header().is_some());
        _ = read.id(index);
        (value, count, read.row(index).unwrap())
    };
    let entries: Vec<_> = (0..read.items().len()).map(entry).collect();
    assert!(entries.is_sorted_by_key(|entry| entry.2));
    read.notes().iter().for_each(|note| assert_printable(note));
    entries
}

/// The user's text must not reach a terminal as control characters.
pub fn assert_printable(message: &str) {
    assert!(!message.contains(|c: char| c.is_control() && c != '\n'), "{message:?}");
}

/// The entries, unless the input is refused.
pub fn read(source: impl std::io::Read, options: &Options) -> Option<Vec<(Value, u64, u64)>> {
    let outcome = subsum_read::read(source, options);
    outcome.inspect_err(|error| assert_printable(&error.to_string())).ok().as_ref().map(entries)
}
