//! The answer of `find`, as a table for people or as JSON.

use std::borrow::Cow;

use subsum::{Pick, Subset, Value};
use subsum_read::Input;
use unicode_width::UnicodeWidthStr;

use crate::failure::Result;
use crate::output::{Output, spell};

const GAP: usize = 2;

pub struct Report<'a> {
    pub input: &'a Input,
    pub target: &'a Value,
    pub json: bool,
}

/// The widths of the table's columns; 0 leaves a column out.
struct Widths {
    row: usize,
    id: usize,
    amount: usize,
    count: usize,
}

impl Report<'_> {
    pub fn none(&self, out: &mut Output) -> Result<()> {
        out.text(if self.json { "{\"status\": \"none\"}\n" } else { "no subset matches\n" }).pause()
    }

    /// `optimal` is false for the best subset of a search that a limit ended.
    pub fn subset(&self, subset: &Subset, optimal: bool, out: &mut Output) -> Result<()> {
        if self.json {
            return self.object(subset, optimal, out);
        }
        self.table(subset, out)?;
        out.text(if optimal { "" } else { "best so far, not proved best\n" });
        Ok(())
    }

    fn row(&self, pick: &Pick) -> u64 {
        self.input.row(pick.index).expect("a pick is an item")
    }

    fn value(&self, pick: &Pick) -> Value {
        self.input.items().get(pick.index).expect("a pick is an item").0
    }

    fn object(&self, subset: &Subset, optimal: bool, out: &mut Output) -> Result<()> {
        out.text("{\"status\": \"found\", \"sum\": \"").value(subset.sum());
        out.text("\", \"optimal\": ").text(if optimal { "true" } else { "false" });
        out.text(", \"engine\": \"").text(subset.engine().name()).text("\", \"items\": [");
        for (place, pick) in subset.picks().iter().enumerate() {
            out.text(if place == 0 { "{\"index\": " } else { ", {\"index\": " })
                .integer(pick.index);
            out.text(", \"row\": ").integer(self.row(pick));
            out.text(", \"value\": \"").value(&self.value(pick));
            out.text("\", \"count\": ").integer(pick.count);
            if let Some(id) = self.input.id(pick.index) {
                out.text(", \"id\": ").json_string(id);
            }
            out.text("}").pause()?;
        }
        out.text("]}\n");
        Ok(())
    }

    fn table(&self, subset: &Subset, out: &mut Output) -> Result<()> {
        let mut footer = vec![("total", subset.sum().clone())];
        if let Some(difference) = self.difference(subset.sum()) {
            footer.extend([("target", self.target.clone()), ("difference", difference)]);
        }
        let widths = self.widths(subset, &footer);
        let mut scratch = Vec::new();
        widths.line("row", "id", "amount", "count", out);
        for pick in subset.picks() {
            let (mut row, mut count) = (itoa::Buffer::new(), itoa::Buffer::new());
            let id = printable(self.input.id(pick.index).unwrap_or_default());
            let amount = spelled(&self.value(pick), &mut scratch);
            let count = if widths.count > 0 { count.format(pick.count) } else { "" };
            widths.line(row.format(self.row(pick)), &id, amount, count, out);
            out.pause()?;
        }
        for (label, value) in &footer {
            let amount = spelled(value, &mut scratch);
            let padding = widths.labels() + GAP + widths.amount - label.len() - amount.len();
            out.text(label).spaces(padding).text(amount).text("\n");
        }
        Ok(())
    }

    fn widths(&self, subset: &Subset, footer: &[(&str, Value)]) -> Widths {
        let (picks, mut scratch) = (subset.picks(), Vec::new());
        let digits = |number: u128| number.max(1).ilog10() as usize + 1;
        let values = picks.iter().map(|pick| self.value(pick));
        let values = values.chain(footer.iter().map(|(_, value)| value.clone()));
        let amount = values.map(|value| spelled(&value, &mut scratch).len());
        let ids = picks.iter().map_while(|pick| self.input.id(pick.index));
        let counts = picks.iter().map(|pick| pick.count).filter(|&count| count > 1);
        let mut widths = Widths {
            row: picks.last().map_or(0, |pick| digits(self.row(pick).into())).max("row".len()),
            id: ids.map(|id| printable(id).width().max("id".len())).max().unwrap_or(0),
            amount: amount.fold("amount".len(), usize::max),
            count: counts.max().map_or(0, |most| digits(most).max("count".len())),
        };
        let label = footer.iter().map(|(label, _)| label.len()).max().unwrap_or(0);
        let shortfall = label.saturating_sub(widths.labels());
        *if widths.id > 0 { &mut widths.id } else { &mut widths.row } += shortfall;
        widths
    }

    /// The sum less the target, where they are ordinary numbers that differ.
    fn difference(&self, sum: &Value) -> Option<Value> {
        if !self.input.items().group().moduli().is_empty() || sum == self.target {
            return None;
        }
        let (sum, target) = (sum.as_decimal()?, self.target.as_decimal()?);
        let places = sum.1.max(target.1);
        let scaled = |(mantissa, scale): (i128, u16)| {
            mantissa.checked_mul(10i128.checked_pow((places - scale).into())?)
        };
        Some(Value::decimal(scaled(sum)?.checked_sub(scaled(target)?)?, places))
    }
}

impl Widths {
    /// The room left of the amounts.
    fn labels(&self) -> usize {
        self.row + if self.id > 0 { GAP + self.id } else { 0 }
    }

    fn line(&self, row: &str, id: &str, amount: &str, count: &str, out: &mut Output) {
        out.spaces(self.row - row.len()).text(row);
        if self.id > 0 {
            out.spaces(GAP).text(id).spaces(self.id - id.width());
        }
        out.spaces(GAP + self.amount - amount.len()).text(amount);
        if self.count > 0 {
            out.spaces(GAP + self.count - count.len()).text(count);
        }
        out.text("\n");
    }
}

fn spelled<'a>(value: &Value, scratch: &'a mut Vec<u8>) -> &'a str {
    scratch.clear();
    spell(value, scratch);
    str::from_utf8(scratch).expect("digits are ASCII")
}

/// The user's text without the characters that would steer a terminal or reorder a line.
fn printable(text: &str) -> Cow<'_, str> {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if text.contains(steers) { text.replace(steers, " ").into() } else { text.into() }
}
