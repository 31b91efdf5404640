//! Reads the chosen cells of the chosen rows: one pass to settle the style, one for the values.

use subsum::Value;

use super::columns::{Amounts, Chooser, Columns};
use super::grid::{Grid, Row};
use super::names;
use super::sieve::Tally;
use crate::amount::{self, Amount, Style, Survey, not_a_number};
use crate::collector::{Collector, Sink};
use crate::error::{Error, Result, quoted};
use crate::limits::Pace;
use crate::{Options, Side, number};

pub(super) struct Reader<'a> {
    pub grid: &'a Grid,
    /// The indices of the rows that are items.
    pub rows: &'a [u32],
    pub columns: &'a Columns,
    pub chooser: &'a Chooser<'a>,
    pub options: &'a Options,
}

/// Which amounts change sign.
#[derive(Clone, Copy)]
enum Signs {
    AsWritten,
    /// Those of the rows where `column` names the side.
    ByMark {
        column: usize,
        negative: Side,
    },
    /// Those of the debit column, and those of the credit column.
    ByColumn([bool; 2]),
}

/// The signs that the cells of one column have of their own.
#[derive(Clone, Copy, Default)]
struct Seen {
    positive: bool,
    negative: bool,
}

impl<'a> Reader<'a> {
    pub fn read(&self, collector: &mut Collector, notes: &mut Vec<String>) -> Result<Style> {
        let (style, signs) = self.survey(notes)?;
        let (counts, mut rounded) = (self.survey_counts()?, Tally::default());
        for row in self.rows() {
            let value = self.value(&row, &style, signs, &mut rounded)?;
            let count =
                self.columns.counts.map_or(Ok(1), |column| self.count(&row, column, &counts))?;
            collector.take_checked(value, count, row.place())?;
        }
        rounded.note("rounded to the 15 digits that a spreadsheet keeps", notes);
        Ok(style)
    }

    fn rows(&self) -> impl Iterator<Item = Row<'a>> {
        self.rows.iter().map(|&index| self.grid.row(index as usize))
    }

    fn fault(&self, row: &Row, column: usize, cause: String) -> Error {
        Error::Invalid(format!(
            "{}, column {}: {cause}",
            row.place(),
            self.chooser.describe(column)
        ))
    }

    /// The amount in a cell, or `None` for the empty one of a debit and a credit.
    fn amount(&self, row: &Row<'a>, column: usize) -> Result<Option<Amount<'a>>> {
        let text = row.text(column);
        match row.amount(column) {
            None if text.starts_with('=') => Err(self.fault(row, column, format!(
                "the formula {} has no stored value; open the file in a spreadsheet and save it", quoted(text)
            ))),
            None if !amount::is_nil(text) => Err(self.fault(row, column, not_a_number(text))),
            amount => Ok(amount),
        }
    }

    /// Where semicolons part the cells, a comma is as likely a decimal mark as a point.
    fn point_is_usual(&self) -> bool {
        self.grid.separator != Some(b';')
    }

    fn survey(&self, notes: &mut Vec<String>) -> Result<(Style, Signs)> {
        if self.options.group.moduli().len() > 1 {
            return Ok((Style::default(), Signs::AsWritten));
        }
        let (mut survey, mut seen, mut pace) =
            (Survey::default(), [Seen::default(); 2], Pace::new(self.options));
        for row in self.rows() {
            pace.step()?;
            for (column, seen) in self.columns.amounts.columns().zip(&mut seen) {
                if let Some(amount) = self.amount(&row, column)? {
                    survey.see(&amount, row.place())?;
                    let sign = if amount.negative || amount.side.is_some() {
                        &mut seen.negative
                    } else {
                        &mut seen.positive
                    };
                    *sign |= !amount.is_zero();
                }
            }
            if let Some(name) =
                self.columns.currency.map(|column| row.text(column)).filter(|name| !name.is_empty())
            {
                survey.see_currency(name, row.place())?;
            }
        }
        let style = survey.settle(self.options, self.point_is_usual(), notes)?;
        Ok((style, self.signs(seen, notes)))
    }

    fn signs(&self, seen: [Seen; 2], notes: &mut Vec<String>) -> Signs {
        let negative = self.options.negative.unwrap_or(Side::Debit);
        let (minus, plus) =
            if negative == Side::Debit { ("debits", "credits") } else { ("credits", "debits") };
        let way = format!(
            "{minus} are taken as negative and {plus} as positive; --negative changes that"
        );
        match (self.columns.amounts, self.columns.direction) {
            (Amounts::Pair { .. }, _) => {
                notes.push(way);
                // Some banks write a minus before every debit.
                let [debits, credits] = seen.map(|seen| seen.negative && !seen.positive);
                let credits = credits && !debits && seen[0].positive;
                Signs::ByColumn([
                    (negative == Side::Debit) != debits,
                    (negative == Side::Credit) != credits,
                ])
            }
            (_, Some(column)) if !seen[0].negative => {
                let example = self
                    .rows()
                    .map(|row| row.text(column))
                    .find(|mark| names::side(mark) == Some(negative));
                let example = example
                    .map(|mark| format!(", where {} marks {minus}", quoted(mark)))
                    .unwrap_or_default();
                notes.push(format!(
                    "signs from column {}{example}: {way}",
                    self.chooser.describe(column)
                ));
                Signs::ByMark { column, negative }
            }
            (_, Some(column)) => {
                notes.push(format!(
                    "the amounts have signs of their own, so column {} is not used",
                    self.chooser.describe(column)
                ));
                Signs::AsWritten
            }
            _ => {
                if let Some(column) = self
                    .chooser
                    .mentions_credits()
                    .filter(|_| !seen[0].negative && !self.options.unsigned)
                {
                    notes.push(format!("every amount is taken as positive, also where column {} says credit or refund", self.chooser.describe(column)));
                }
                Signs::AsWritten
            }
        }
    }

    fn value(
        &self,
        row: &Row<'a>,
        style: &Style,
        signs: Signs,
        rounded: &mut Tally,
    ) -> Result<Value> {
        let (moduli, mut total) = (self.options.group.moduli(), None);
        for (which, column) in self.columns.amounts.columns().enumerate() {
            if moduli.len() > 1 {
                return number::vector(row.text(column), moduli)
                    .map_err(|cause| self.fault(row, column, cause));
            }
            let Some(mut amount) = self.amount(row, column)? else { continue };
            amount.negative ^= match signs {
                Signs::AsWritten => false,
                Signs::ByColumn(flips) => flips[which],
                Signs::ByMark { column, negative } => self.side(row, column)? == negative,
            };
            if matches!(signs, Signs::ByColumn(_)) {
                amount.negative ^= amount.side.take().is_some();
            }
            let mut value =
                style.value(&amount, moduli).map_err(|cause| self.fault(row, column, cause))?;
            if let Some(short) = without_float_noise(&value).filter(|_| !row.is_number(column)) {
                rounded.add(row.number);
                value = short;
            }
            total = match total {
                Some(debit) => Some(add(&debit, &value).ok_or_else(|| {
                    row.place().error("the debit and the credit together pass 2^127")
                })?),
                None => Some(value),
            };
        }
        Ok(total.unwrap_or(0.into()))
    }

    fn side(&self, row: &Row, column: usize) -> Result<Side> {
        names::side(row.text(column)).ok_or_else(|| {
            let mark = quoted(row.text(column));
            self.fault(
                row,
                column,
                format!(
                    "{mark} says neither debit nor credit; --negative none leaves this column out"
                ),
            )
        })
    }

    fn survey_counts(&self) -> Result<Style> {
        let Some(column) = self.columns.counts else {
            return Ok(Style::default());
        };
        let (mut survey, mut pace) = (Survey::default(), Pace::new(self.options));
        for row in self.rows() {
            pace.step()?;
            row.amount(column).map_or(Ok(()), |count| survey.see(&count, row.place()))?;
        }
        survey.settle(self.options, self.point_is_usual(), &mut Vec::new())
    }

    fn count(&self, row: &Row, column: usize, style: &Style) -> Result<u64> {
        let count = row
            .amount(column)
            .and_then(|count| style.value(&count, &[]).ok()?.as_integer()?.try_into().ok());
        count.ok_or_else(|| {
            self.fault(
                row,
                column,
                format!(
                    "{} is not a count: a whole number from 0 to 2^64 - 1",
                    quoted(row.text(column))
                ),
            )
        })
    }
}

fn add(a: &Value, b: &Value) -> Option<Value> {
    let (a, b) = (a.as_decimal()?, b.as_decimal()?);
    let places = a.1.max(b.1);
    let scaled = |(mantissa, scale): (i128, u16)| {
        mantissa.checked_mul(10i128.checked_pow((places - scale).into())?)
    };
    Some(Value::decimal(scaled(a)?.checked_add(scaled(b)?)?, places))
}

/// The short decimal that a program meant when it exported `0.30000000000000004`: the value has 16
/// or 17 digits, and at most 12 are left when it is rounded to 15.
fn without_float_noise(value: &Value) -> Option<Value> {
    let (mantissa, places) = value.as_decimal().filter(|&(_, places)| places >= 6)?;
    let excess = mantissa
        .unsigned_abs()
        .checked_ilog10()?
        .checked_sub(14)
        .filter(|excess| (1..=2).contains(excess))?;
    let unit = 10i128.pow(excess);
    let (mut short, mut places) =
        ((mantissa + mantissa.signum() * unit / 2) / unit, places - excess as u16);
    if mantissa % unit == 0 || short % 1000 != 0 {
        return None;
    }
    while places > 0 && short % 10 == 0 {
        (short, places) = (short / 10, places - 1);
    }
    Some(Value::decimal(short, places))
}
