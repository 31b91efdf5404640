//! What the caller knows about the input. Everything else is detected.

use std::path::Path;
use std::time::Instant;

use subsum::Group;

use crate::limits::Guard;

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Decimal {
    /// `1,234.56`
    Point,
    /// `1.234,56`
    Comma,
}

/// A side of an account.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// `DR`, money out.
    Debit,
    /// `CR`, money in.
    Credit,
}

/// What text is taken to be. Workbooks are always recognised by their content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A list if it can be one, and otherwise a table.
    Detect,
    /// A table, unless it is a single line of numbers.
    Table,
}

impl Format {
    /// What the name of a file says.
    pub fn of(path: &Path) -> Self {
        let is = |known: &&str| path.extension().is_some_and(|end| end.eq_ignore_ascii_case(known));
        if ["csv", "tsv", "tab", "xls"].iter().any(is) { Self::Table } else { Self::Detect }
    }
}

/// How to read. A column is given by its name, its number from 1, or its letter.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The group that the items are in.
    pub group: Group,
    /// What text is taken to be. Naming a column makes it a table.
    pub format: Format,
    /// The size of the source in bytes, if it is a regular file.
    pub size: Option<u64>,
    /// The column of amounts.
    pub column: Option<String>,
    /// The columns of debits and of credits, in place of one column of amounts.
    pub debit_and_credit: Option<(String, String)>,
    /// The column of multiplicities.
    pub counts: Option<String>,
    /// The column that names each row.
    pub id: Option<String>,
    /// The sheet of a workbook.
    pub sheet: Option<String>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// The side whose amounts count as negative.
    pub negative: Option<Side>,
    /// Takes no signs from a column of debit and credit marks.
    pub unsigned: bool,
    /// Lets a run of equal lines become one item, so that items no longer correspond to rows.
    pub merge_repeats: bool,
    /// When to give up.
    pub deadline: Option<Instant>,
    /// The memory limit in bytes; by default that of [`subsum::Limits`].
    pub memory: Option<u64>,
}

impl Options {
    /// Detects everything, and has no deadline.
    pub fn new(group: Group) -> Self {
        Self {
            group,
            format: Format::Detect,
            size: None,
            column: None,
            debit_and_credit: None,
            counts: None,
            id: None,
            sheet: None,
            decimal: None,
            negative: None,
            unsigned: false,
            merge_repeats: false,
            deadline: None,
            memory: None,
        }
    }

    pub(crate) fn guard(&self) -> Guard {
        Guard { deadline: self.deadline, memory: self.memory }
    }

    /// Every column that is asked for.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &str> {
        let pair = self.debit_and_credit.iter().flat_map(|(debit, credit)| [debit, credit]);
        self.column.iter().chain(pair).chain(&self.counts).chain(&self.id).map(String::as_str)
    }

    pub(crate) fn names_columns(&self) -> bool {
        self.columns().next().is_some()
    }

    /// Whether the source may be a plain list.
    pub(crate) fn allows_plain(&self) -> bool {
        self.format == Format::Detect
            && !self.names_columns()
            && self.sheet.is_none()
            && self.decimal != Some(Decimal::Comma)
    }
}
