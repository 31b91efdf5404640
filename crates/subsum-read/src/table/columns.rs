//! Decides which columns hold the amounts, ids, counts, signs and currencies.

use super::grid::{Grid, Row};
use super::header::{Outline, same_name};
use super::names::{self, Role};
use super::profile::Profile;
use crate::error::{Error, Result, quoted};
use crate::{Options, Side};

/// Columns are judged by about this many cells, spread over the table.
const SAMPLE_CELLS: usize = 20_000;
/// Among more columns of numbers than this, none is tested for being a running balance.
const MOST_COMPARED: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Amounts {
    One(usize),
    Pair { debit: usize, credit: usize },
}

#[derive(Debug)]
pub(super) struct Columns {
    pub amounts: Amounts,
    pub counts: Option<usize>,
    pub id: Option<usize>,
    pub direction: Option<usize>,
    pub currency: Option<usize>,
}

impl Amounts {
    pub fn columns(self) -> impl Iterator<Item = usize> + Clone {
        let (first, second) = match self {
            Self::One(column) => (column, None),
            Self::Pair { debit, credit } => (debit, Some(credit)),
        };
        std::iter::once(first).chain(second)
    }
}

pub(super) struct Chooser<'a> {
    header: Option<Row<'a>>,
    sample: Vec<Row<'a>>,
    profiles: Vec<Profile>,
}

impl<'a> Chooser<'a> {
    pub fn new(grid: &'a Grid, outline: &Outline) -> Self {
        let header = outline.header.map(|index| grid.row(index));
        // The first rows in order, for serial numbers and balances, then a spread of the rest.
        let (first, wanted) = (outline.first_row(), (SAMPLE_CELLS / grid.width.max(1) / 2).max(10));
        let spread = grid.rows_from(first + wanted).step_by((grid.len() - first) / wanted + 1);
        let sample: Vec<Row> = grid.rows_from(first).take(wanted).chain(spread).collect();
        let name = |column| header.map_or("", |header| header.text(column));
        let profiles =
            (0..grid.width).map(|column| Profile::of(column, name(column), &sample)).collect();
        Self { header, sample, profiles }
    }

    pub fn choose(&self, options: &Options) -> Result<Columns> {
        let find = |name: &Option<String>| name.as_deref().map(|name| self.find(name)).transpose();
        let (counts, id) = (find(&options.counts)?, find(&options.id)?);
        let amounts = match (find(&options.column)?, &options.debit_and_credit) {
            (Some(column), _) => Amounts::One(column),
            (None, Some((debit, credit))) => {
                Amounts::Pair { debit: self.find(debit)?, credit: self.find(credit)? }
            }
            (None, None) => {
                self.detect_amounts(|column| Some(column) != counts && Some(column) != id)?
            }
        };
        let mut taken: Vec<usize> = amounts.columns().chain(counts).collect();
        if (1..taken.len()).any(|at| taken[..at].contains(&taken[at])) {
            return Err(Error::Invalid("the options give one column two uses".into()));
        }
        let direction =
            self.direction().filter(|_| matches!(amounts, Amounts::One(_)) && !options.unsigned);
        let currency = self.currency(taken[0]);
        taken.extend(direction.into_iter().chain(currency));
        Ok(Columns {
            amounts,
            counts,
            id: id.or_else(|| self.detect_id(&taken)),
            direction,
            currency,
        })
    }

    /// A column as messages name it: `3 "Amount"`.
    pub fn describe(&self, column: usize) -> String {
        match self.header.map_or("", |header| header.text(column)) {
            "" => format!("{}", column + 1),
            name => format!("{} {}", column + 1, quoted(name)),
        }
    }

    /// The columns of numbers that `columns` leaves unused.
    pub fn passed_over(&self, columns: &Columns) -> Option<String> {
        let is_used = |column| {
            columns
                .amounts
                .columns()
                .chain(columns.id)
                .chain(columns.counts)
                .any(|used| used == column)
        };
        let unused =
            self.profiles.iter().filter(|profile| profile.is_numeric() && !is_used(profile.column));
        Some(self.list(unused.map(|profile| profile.column))).filter(|list| !list.is_empty())
    }

    /// A column that calls some rows credits or refunds, in words that give no signs.
    pub fn mentions_credits(&self) -> Option<usize> {
        let mentions = |column| {
            self.sample.iter().any(|row| {
                ["credit", "refund"]
                    .iter()
                    .any(|word| row.text(column).to_lowercase().starts_with(word))
            })
        };
        self.profiles
            .iter()
            .filter(|profile| profile.role == Role::Direction)
            .map(|profile| profile.column)
            .find(|&column| mentions(column))
    }

    fn list(&self, columns: impl Iterator<Item = usize>) -> String {
        const SHOWN: usize = 20;
        let described = columns
            .take(SHOWN + 1)
            .enumerate()
            .map(|(at, column)| if at < SHOWN { self.describe(column) } else { "...".into() });
        described.collect::<Vec<_>>().join(", ")
    }

    fn find(&self, name: &str) -> Result<usize> {
        let all = 0..self.profiles.len();
        let named: Vec<usize> = all
            .clone()
            .filter(|&column| {
                self.header.is_some_and(|header| same_name(header.text(column), name))
            })
            .collect();
        let problem = match (&*named, position(name)) {
            (&[column], _) => return Ok(column),
            ([], Some(column)) if all.contains(&column) => return Ok(column),
            ([], _) => {
                format!("there is no column {}; the columns are {}", quoted(name), self.list(all))
            }
            _ => format!(
                "columns {} have the same name; give the number",
                self.list(named.into_iter())
            ),
        };
        Err(Error::Invalid(problem))
    }

    fn detect_amounts(&self, is_free: impl Fn(usize) -> bool) -> Result<Amounts> {
        let free = || self.profiles.iter().filter(|profile| is_free(profile.column));
        let numeric: Vec<&Profile> = free().filter(|profile| profile.is_numeric()).collect();
        let side = |side| {
            free().filter(move |profile| {
                profile.role == Role::OneSide(side) && (profile.is_numeric() || profile.filled == 0)
            })
        };
        let (debits, credits): (Vec<_>, Vec<_>) =
            (side(Side::Debit).collect(), side(Side::Credit).collect());
        let mut candidates: Vec<&Profile> = free()
            .filter(|profile| match profile.role {
                Role::Amount | Role::Value => {
                    profile.is_numeric()
                        && !(profile.role == Role::Value && profile.is_serial && numeric.len() > 1)
                }
                _ => false,
            })
            .collect();
        candidates.retain(|profile| {
            profile.role == Role::Amount || !self.is_running_balance(profile, &numeric)
        });
        if let ([debit], [credit], []) = (&*debits, &*credits, &*candidates) {
            return Ok(Amounts::Pair { debit: debit.column, credit: credit.column });
        }
        // A column that is called the amount is not passed over for being unreadable.
        let unreadable = free().filter(|profile| {
            !profile.is_numeric()
                && profile.filled > 0
                && profile.currencies + profile.sides + profile.dates == 0
        });
        let is_called_amount = |profile: &&Profile| {
            profile.role == Role::Amount
                || matches!(profile.role, Role::OneSide(_)) && profile.amounts > 0
        };
        if !candidates.iter().any(|profile| profile.role == Role::Amount) {
            candidates.extend(unreadable.filter(is_called_amount));
        }
        candidates.extend(debits.into_iter().chain(credits).filter(|profile| profile.filled > 0));
        if candidates.is_empty() {
            candidates = self.unnamed_candidates(&numeric);
        }
        if candidates.is_empty() {
            candidates.extend(
                free().filter(|profile| matches!(profile.role, Role::Amount | Role::Value)),
            );
        }
        candidates.sort_by_key(|profile| profile.column);
        let problem = match &*candidates {
            [only] => return Ok(Amounts::One(only.column)),
            [] if self.profiles.len() == 1 => return Ok(Amounts::One(0)),
            [] => format!(
                "no column looks like amounts; give --column, one of {}",
                self.list(0..self.profiles.len())
            ),
            _ => format!(
                "more than one column could be the amount: {}; give --column",
                self.list(candidates.iter().map(|profile| profile.column))
            ),
        };
        Err(Error::Invalid(problem))
    }

    /// The columns of numbers that are left when ids, row numbers and balances are ruled out.
    fn unnamed_candidates<'p>(&self, numeric: &[&'p Profile]) -> Vec<&'p Profile> {
        let mut left = numeric.to_vec();
        left.retain(|profile| {
            !matches!(profile.role, Role::Id | Role::Detail)
                && !self.is_running_balance(profile, numeric)
        });
        let mut rule_out = |is_unlikely: &dyn Fn(&Profile) -> bool| {
            if !left.iter().all(|profile| is_unlikely(profile)) {
                left.retain(|profile| !is_unlikely(profile));
            }
        };
        rule_out(&|profile| profile.is_serial);
        rule_out(&|profile| profile.role == Role::Balance);
        rule_out(&|profile| {
            (profile.column == 0 || 2 * profile.filled <= self.sample.len())
                && profile.could_be_ids()
                && numeric.iter().any(|other| other.bare < other.amounts)
        });
        left
    }

    /// Whether the column moves, from row to row in either order, by the amounts of other columns.
    fn is_running_balance(&self, profile: &Profile, numeric: &[&Profile]) -> bool {
        let value = |row: &Row, column| row.amount(column).and_then(|amount| amount.estimate());
        let others =
            || numeric.iter().map(|other| other.column).filter(|&column| column != profile.column);
        let rows = &self.sample[..self.sample.len().min(20)];
        let steps: Vec<_> = rows
            .windows(2)
            .filter_map(|pair| {
                Some((
                    pair,
                    (value(&pair[1], profile.column)? - value(&pair[0], profile.column)?).abs(),
                ))
            })
            .filter(|&(_, step)| step != 0)
            .collect();
        let explained = |end: usize| {
            let is_explained = |(pair, step): &&(&[Row], i128)| {
                others().any(|column| value(&pair[end], column).map(i128::abs) == Some(*step))
            };
            steps.iter().filter(is_explained).count()
        };
        numeric.len() <= MOST_COMPARED
            && steps.len() >= 2
            && 5 * explained(0).max(explained(1)) >= 4 * steps.len()
    }

    /// A column where most cells say debit or credit. Without a telling header it must say both,
    /// since single letters are also grades and sizes.
    fn direction(&self) -> Option<usize> {
        let says = |column, side| {
            self.sample.iter().any(|row| names::side(row.text(column)) == Some(side))
        };
        let is_direction = |profile: &&Profile| {
            let says_both = says(profile.column, Side::Debit) && says(profile.column, Side::Credit);
            match profile.role {
                Role::Direction => 2 * profile.sides > self.sample.len() || says_both,
                _ => {
                    says_both
                        && profile.sides >= profile.filled
                        && 2 * profile.sides > self.sample.len()
                }
            }
        };
        self.profiles
            .iter()
            .filter(|profile| profile.sides > 0)
            .find(is_direction)
            .map(|profile| profile.column)
    }

    /// The column of currencies nearest to the amounts, the one after them first.
    fn currency(&self, amounts: usize) -> Option<usize> {
        let is_currency = |profile: &&Profile| {
            !profile.is_numeric()
                && (profile.role == Role::Currency
                    || profile.currencies > 0 && profile.currencies >= profile.filled)
        };
        let columns = self.profiles.iter().filter(is_currency).map(|profile| profile.column);
        columns
            .filter(|&column| column != amounts)
            .min_by_key(|&column| (column.abs_diff(amounts), column < amounts))
    }

    fn detect_id(&self, taken: &[usize]) -> Option<usize> {
        let rank = |profile: &Profile| match profile.role {
            Role::Id => Some(0),
            _ if profile.is_numeric() => {
                (profile.could_be_ids() && (profile.column == 0 || profile.is_serial)).then_some(3)
            }
            _ if 2 * profile.dates > profile.filled => Some(5),
            _ if profile.is_distinct => Some(1),
            Role::Label => Some(2),
            _ => Some(4),
        };
        let free = self.profiles.iter().filter(|profile| {
            2 * profile.filled >= self.sample.len().max(1) && !taken.contains(&profile.column)
        });
        free.filter_map(|profile| Some((rank(profile)?, !profile.is_distinct, profile.column)))
            .min()
            .map(|(_, _, column)| column)
    }
}

/// The column, from 0, that a number from 1 or a spreadsheet's letter stands for.
pub(super) fn position(name: &str) -> Option<usize> {
    match name.trim().as_bytes() {
        &[letter @ b'A'..=b'Z'] => Some((letter - b'A').into()),
        _ => name.trim().parse::<usize>().ok()?.checked_sub(1),
    }
}
