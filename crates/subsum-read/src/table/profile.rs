//! What a sample of one column looks like.

use std::collections::HashSet;

use super::grid::Row;
use super::names::{self, Role};
use crate::amount::{self, currency};

pub(super) struct Profile {
    pub column: usize,
    pub role: Role,
    pub filled: usize,
    pub amounts: usize,
    /// Amounts that are digits and nothing else.
    pub bare: usize,
    pub sides: usize,
    pub currencies: usize,
    pub dates: usize,
    pub is_distinct: bool,
    /// Whether it counts up by one, as row numbers do.
    pub is_serial: bool,
}

impl Profile {
    pub fn of(column: usize, header: &str, sample: &[Row]) -> Self {
        let cells =
            || sample.iter().map(|row| row.text(column)).filter(|cell| !amount::is_nil(cell));
        let amounts: Vec<_> = sample.iter().filter_map(|row| row.amount(column)).collect();
        let integers: Vec<u64> = cells().filter_map(|cell| cell.parse().ok()).take(20).collect();
        let is_date = |cell: &&str| {
            cell.starts_with(|c: char| c.is_ascii_digit())
                && cell.matches(['-', '/', '.']).count() >= 2
        };
        Self {
            column,
            role: names::role(header),
            filled: cells().count(),
            amounts: amounts.len(),
            bare: amounts.iter().filter(|amount| amount.is_bare()).count(),
            sides: sample.iter().filter(|row| names::side(row.text(column)).is_some()).count(),
            currencies: cells().filter_map(currency::named).count(),
            dates: cells().filter(is_date).count(),
            is_distinct: cells().collect::<HashSet<_>>().len() == cells().count(),
            is_serial: integers.len() > 1
                && integers.len() == amounts.len().min(20)
                && integers.windows(2).all(|pair| pair[0].checked_add(1) == Some(pair[1])),
        }
    }

    pub fn is_numeric(&self) -> bool {
        self.amounts > 0 && 2 * self.amounts >= self.filled
    }

    pub fn could_be_ids(&self) -> bool {
        self.bare == self.amounts && self.is_distinct
    }
}
