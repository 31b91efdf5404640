//! The conventions that hold for a whole list or column: decimal mark, currency and signs.

use subsum::Value;

use super::{Amount, currency, digits};
use crate::error::{Error, Place, Result, quoted};
use crate::{Decimal, Options, Side, number};

/// What the amounts seen so far show.
#[derive(Default)]
pub(crate) struct Survey<'a> {
    /// The first amounts that fit only a decimal point, and only a decimal comma.
    point: Option<(Place, &'a str)>,
    comma: Option<(Place, &'a str)>,
    /// The first that fit both, such as `1.234` and `1,234`.
    open_point: Option<(Place, &'a str)>,
    open_comma: Option<(Place, &'a str)>,
    spaced: Option<(Place, &'a str)>,
    currencies: Vec<(Place, &'a str)>,
    debits: bool,
    credits: bool,
    pub unmarked: bool,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Style {
    /// `None` where nothing showed it.
    pub decimal: Option<Decimal>,
    pub currency: Option<String>,
    /// The side that counts as negative.
    pub negative: Option<Side>,
}

impl<'a> Survey<'a> {
    pub fn see(&mut self, amount: &Amount<'a>, place: Place) -> Result<()> {
        let evidence = match (amount.fits_point, amount.fits_comma) {
            _ if amount.native => None,
            (true, false) => Some(&mut self.point),
            (false, true) => Some(&mut self.comma),
            _ if amount.body.contains(',') => Some(&mut self.open_comma),
            _ => amount.body.contains('.').then_some(&mut self.open_point),
        };
        evidence.map(|first| first.get_or_insert((place, amount.text)));
        if self.spaced.is_none() && amount.body.contains(' ') {
            self.spaced = Some((place, amount.text));
        }
        match amount.side {
            Some(Side::Debit) => self.debits = true,
            Some(Side::Credit) => self.credits = true,
            None => self.unmarked |= !amount.is_zero(),
        }
        amount.currency.map_or(Ok(()), |name| self.see_currency(name, place))
    }

    pub fn see_currency(&mut self, name: &'a str, place: Place) -> Result<()> {
        if self.currencies.iter().any(|(_, seen)| *seen == name) {
            return Ok(());
        }
        if let Some((earlier, seen)) =
            self.currencies.iter().find(|(_, seen)| !currency::agree(seen, name))
        {
            let (name, seen) = (quoted(name), quoted(seen));
            return Err(place.error(format!(
                "mixed currencies: this is in {name}, but {earlier} is in {seen}; keep the rows of one currency"
            )));
        }
        self.currencies.push((place, name));
        Ok(())
    }

    /// Settles the style, or says why it stays open. With `point_is_usual`, `1.234` alone is a
    /// decimal, as it is in a plain list.
    pub fn settle(
        self,
        options: &Options,
        point_is_usual: bool,
        notes: &mut Vec<String>,
    ) -> Result<Style> {
        let decimal = match options.decimal {
            Some(given) => self.confirm(given)?,
            None => self.detect(point_is_usual, notes)?,
        };
        if let Some((place, text)) = self.spaced {
            notes.push(format!(
                "spaces are taken to group thousands, as in {} ({place})",
                quoted(text)
            ));
        }
        // Beside unmarked amounts, a lone marker flags the exceptions.
        let usual =
            if self.credits && !self.debits && self.unmarked { Side::Credit } else { Side::Debit };
        let negative = options.negative.unwrap_or(usual);
        if self.debits || self.credits {
            let (minus, plus) = if negative == Side::Debit { ("DR", "CR") } else { ("CR", "DR") };
            let unmarked = if self.unmarked { " and unmarked" } else { "" };
            notes.push(format!(
                "{minus} amounts are taken as negative, {plus}{unmarked} amounts as positive; --negative changes that"
            ));
        }
        let currency = self.currencies.first().map(|(_, name)| (*name).to_owned());
        Ok(Style { decimal, currency, negative: Some(negative) })
    }

    fn confirm(&self, given: Decimal) -> Result<Option<Decimal>> {
        let (misfit, mark) =
            if given == Decimal::Point { (self.comma, "point") } else { (self.point, "comma") };
        misfit.map_or(Ok(Some(given)), |(place, text)| {
            Err(place.error(format!("{} is not a number with a decimal {mark}", quoted(text))))
        })
    }

    fn detect(&self, point_is_usual: bool, notes: &mut Vec<String>) -> Result<Option<Decimal>> {
        match (self.point, self.comma) {
            (Some(point), Some(comma)) => {
                let [(earlier, first), (place, second)] =
                    if point.0 <= comma.0 { [point, comma] } else { [comma, point] };
                Err(place.error(format!(
                    "{} and {} ({earlier}) use different decimal marks; write all amounts the same way",
                    quoted(second),
                    quoted(first)
                )))
            }
            (Some(_), None) => Ok(Some(Decimal::Point)),
            (None, Some((place, text))) => {
                notes.push(format!(
                    "the comma is taken as the decimal mark, as in {} ({place})",
                    quoted(text)
                ));
                Ok(Some(Decimal::Comma))
            }
            (None, None) => {
                let european = self.currencies.iter().any(|(_, name)| currency::agree(name, "EUR"));
                match self.open_comma.or(self.open_point.filter(|_| european || !point_is_usual)) {
                    Some((place, text)) => Err(place.error(ambiguous(text))),
                    None => Ok(self.open_point.map(|_| Decimal::Point)),
                }
            }
        }
    }
}

fn ambiguous(text: &str) -> String {
    let (mark, other) = if text.contains(',') { (',', '.') } else { ('.', ',') };
    format!(
        "{} is ambiguous: give --decimal {other} if '{mark}' groups thousands, or --decimal {mark} if it is the decimal mark",
        quoted(text)
    )
}

impl Style {
    /// The value of `amount`, or the reason why it has none.
    pub fn value(&self, amount: &Amount, moduli: &[u128]) -> std::result::Result<Value, String> {
        let decimal = match (amount.fits_point, amount.fits_comma, self.decimal) {
            (true, true, Some(settled)) => settled,
            (true, true, None) if amount.body.contains(',') => return Err(ambiguous(amount.text)),
            (true, _, _) => Decimal::Point,
            (false, _, _) => Decimal::Comma,
        };
        let negative = amount.negative || amount.side == Some(self.negative.unwrap_or(Side::Debit));
        let value =
            digits::split(amount.body, decimal).and_then(|digits| digits.value(negative, moduli));
        let text = || quoted(amount.text);
        match value {
            Some(value) if moduli.is_empty() || value.as_integer().is_some() => Ok(value),
            Some(_) => Err(format!("{} is a fraction, but a modulus needs integers", text())),
            None => {
                Err(format!("{} has too many digits: the limit is 2^127, about 38 digits", text()))
            }
        }
    }

    /// Reads one more value, such as a target, the way the items were read.
    pub fn read(&self, text: &str, moduli: &[u128]) -> Result<Value> {
        if moduli.len() > 1 {
            return number::vector(text, moduli).map_err(Error::Invalid);
        }
        let amount = Amount::parse(text).ok_or_else(|| Error::Invalid(not_a_number(text)))?;
        if let Some((own, items)) = amount.currency.zip(self.currency.as_deref())
            && !currency::agree(own, items)
        {
            let (text, items) = (quoted(text), quoted(items));
            return Err(Error::Invalid(format!(
                "mixed currencies: {text} is not in {items}, as the items are"
            )));
        }
        self.value(&amount, moduli).map_err(Error::Invalid)
    }
}

pub(crate) fn not_a_number(text: &str) -> String {
    format!("{} is not a number", quoted(text))
}
