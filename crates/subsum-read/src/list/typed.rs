//! Lists as people type them: `[1, 2, 3]`, `1,2,3`, `$1,234.56`, `1 234,56 €`.
//!
//! A comma or a space may part two items or stand inside one, so the whole list is looked at first.

use super::item::{self, could_be_one, has_digit, has_inner_space, is_tuple, parse, split_count};
use crate::amount::{self, Amount, Style, Survey};
use crate::collector::Sink;
use crate::error::{Place, Result, quoted};
use crate::limits::Pace;
use crate::{Decimal, Options, number, text};

#[derive(Clone, Copy)]
pub(crate) struct Typed<'a> {
    text: &'a str,
    first_line: u64,
    /// Whether plain numbers came before `text`.
    continues: bool,
    /// Whether a comma between two digits parts items.
    commas_part: bool,
    /// Whether a space between two digits parts items.
    spaces_part: bool,
}

impl<'a> Typed<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, first_line: 1, continues: false, commas_part: false, spaces_part: true }
    }

    /// One line of a list, which is judged alone.
    pub fn at_line(text: &'a str, first_line: u64) -> Self {
        Self { first_line, ..Self::new(text) }
    }

    /// The rest of a list that was plain up to here.
    pub fn continuing(text: &'a str, first_line: u64) -> Self {
        Self { first_line, continues: true, ..Self::new(text) }
    }

    pub fn read(
        mut self,
        options: &Options,
        sink: &mut impl Sink,
        notes: &mut Vec<String>,
    ) -> Result<Style> {
        let (moduli, mut pace) = (options.group.moduli(), Pace::new(options));
        if moduli.len() > 1 {
            return self.read_vectors(moduli, sink, pace).map(|()| Style::default());
        }
        if !self.continues {
            self.settle_spaces(options, notes);
            self.settle_commas(options, notes)?;
        }
        let mut survey = Survey::default();
        survey.unmarked = self.continues;
        self.each_item(|place, item| {
            pace.step()?;
            survey.see(&parse(item).map_err(|cause| place.error(cause))?.0, place)
        })?;
        let style = survey.settle(options, true, notes)?;
        self.each_item(|place, item| {
            pace.step()?;
            let (amount, count) = parse(item).map_err(|cause| place.error(cause))?;
            let value = style.value(&amount, moduli).map_err(|cause| place.error(cause))?;
            sink.take_checked(value, count, place)
        })?;
        Ok(style)
    }

    fn read_vectors(&self, moduli: &[u128], sink: &mut impl Sink, mut pace: Pace) -> Result<()> {
        for (line, content) in self.lines() {
            let (place, is_loose) =
                (Place::Line(line), content.contains(", ") || content.contains(" *"));
            for item in content
                .split(|c: char| c == ';' || (c.is_whitespace() && !is_loose))
                .filter(|item| !item.is_empty())
            {
                pace.step()?;
                let (vector, count) = split_count(item).map_err(|cause| place.error(cause))?;
                let value = number::vector(vector.trim_end_matches(','), moduli)
                    .map_err(|cause| place.error(cause))?;
                sink.take_checked(value, count, place)?;
            }
        }
        Ok(())
    }

    /// For each line, whether it holds more than numbers.
    fn wordy_lines(self) -> impl Iterator<Item = bool> + Clone {
        self.lines().map(|(_, line)| {
            let is_numbers = |commas_part| {
                Typed { commas_part, ..Typed::new(line) }.items().all(|item| parse(item).is_ok())
            };
            !is_numbers(false) && !is_numbers(true)
        })
    }

    /// Whether the first line, or most lines, hold more than numbers, as in a table.
    pub fn has_words(self) -> bool {
        let lines = self.wordy_lines();
        lines.clone().next() == Some(true)
            || 2 * lines.clone().filter(|&wordy| wordy).count() > lines.count()
    }

    /// Whether it is a list, and could not be taken for a column of amounts.
    pub fn is_only_a_list(self) -> bool {
        !self.wordy_lines().any(|wordy| wordy)
            && text::lines(self.text)
                .any(|line| !line.trim().is_empty() && Amount::parse(line).is_none())
    }

    /// Whether bare commas or semicolons cut every line alike, as in a table without a header.
    pub fn is_rectangular(self) -> bool {
        let is_cut_alike = |mark: char| {
            let mut cuts =
                self.lines().map(|(_, line)| line.trim_end_matches(mark).matches(mark).count());
            cuts.next().is_some_and(|first| first > 0 && cuts.all(|cuts| cuts == first))
        };
        let commas_cut = self.text.contains('.')
            && !self.text.contains(", ")
            && self.items().any(|item| parse(item).is_err());
        self.lines().nth(1).is_some()
            && !self.is_bracketed()
            && (is_cut_alike(';') || is_cut_alike(',') && commas_cut)
    }

    /// Whether every line could be one amount, and some have spaces between groups of digits.
    pub fn may_group_by_spaces(self) -> bool {
        let joined = Self { spaces_part: false, ..self };
        joined.items().all(|item| parse(item).is_ok()) && joined.items().any(has_inner_space)
    }

    fn settle_spaces(&mut self, options: &Options, notes: &mut Vec<String>) {
        if !self.may_group_by_spaces() {
            return;
        }
        let joined = Self { spaces_part: false, ..*self };
        let is_surely_one = |item: &str| {
            let decorated = !item.split(' ').all(|word| {
                number::element(word.split('*').next().unwrap_or(word).as_bytes(), &[]).is_some()
            });
            let padded = item.split(' ').skip(1).any(|group| group.starts_with('0'));
            decorated
                || (padded && self.items().nth(2).is_some() && joined.items().nth(1).is_some())
                || (options.decimal.is_some() && item.contains('.'))
        };
        let mut spaced = joined.items().filter(|item| has_inner_space(item));
        if spaced.clone().any(is_surely_one) {
            *self = joined;
        } else if let Some(example) = spaced.next().filter(|_| !joined.items().all(has_inner_space))
        {
            notes.push(format!(
                "{} is taken as separate numbers; if each line is one amount, give --column 1",
                quoted(example)
            ));
        }
    }

    fn settle_commas(&mut self, options: &Options, notes: &mut Vec<String>) -> Result<()> {
        let with_commas = self.items().filter(|item| item.contains(','));
        let Some(example) = with_commas.clone().next() else {
            return Ok(());
        };
        let is_amount = |item: &str| {
            parse(item)
                .is_ok_and(|(amount, _)| options.decimal.is_none_or(|decimal| amount.fits(decimal)))
        };
        // Programs write no leading zeros, so `1,000` is no list.
        let is_list = |item: &str| {
            item.split(',').all(|part| {
                part.is_empty()
                    || parse(part).is_ok() && !matches!(part.as_bytes(), [b'0', b'0'..=b'9', ..])
            })
        };
        let alone = self.items().nth(1).is_none();
        let commas_part = if self.is_bracketed()
            && !self.text.contains(", ")
            && !self.text.contains([';', '"', '\''])
        {
            true
        } else if !with_commas.clone().all(is_list) {
            false
        } else if alone && options.decimal.is_none() && is_amount(example) {
            self.lone_item_is_list(example, options, notes)?
        } else {
            let (listed, valid) = with_commas.clone().fold((0, 0), |(listed, valid), item| {
                (listed + 1, valid + usize::from(is_amount(item)))
            });
            let parts = 2 * valid <= listed
                && valid < listed
                && 2 * listed > self.items().count()
                && !with_commas.clone().any(|item| is_amount(item) && item.contains('.'));
            if parts && !alone {
                notes.push(format!("commas are taken to separate items, as in {}; if they separate columns, give --column", quoted(example)));
            }
            parts
        };
        self.commas_part = commas_part;
        Ok(())
    }

    /// Decides on an input such as `100,200,300` or `3,5`, which could also be one number.
    fn lone_item_is_list(
        &self,
        item: &str,
        options: &Options,
        notes: &mut Vec<String>,
    ) -> Result<bool> {
        let is_grouped = parse(item).is_ok_and(|(amount, _)| amount.fits(Decimal::Point));
        if !item.bytes().all(|byte| byte.is_ascii_digit() || b",-".contains(&byte)) {
            return Ok(false);
        }
        if item.matches(',').count() > 1 {
            notes.push(format!(
                "{} is taken as a list; if it is one number, give --decimal .",
                quoted(item)
            ));
            return Ok(true);
        }
        if is_grouped || !options.group.moduli().is_empty() {
            return Ok(!is_grouped);
        }
        let line = self.lines().next().map_or(self.first_line, |(line, _)| line);
        Err(Place::Line(line).error(format!(
            "{} is ambiguous: give --decimal , if it is one number, or put a space after the comma",
            quoted(item)
        )))
    }

    fn is_bracketed(&self) -> bool {
        self.lines()
            .next()
            .is_some_and(|(_, first)| first.starts_with(['[', '{']) || is_tuple(first))
    }

    /// The lines that hold more than a comment.
    fn lines(&self) -> impl Iterator<Item = (u64, &'a str)> + Clone + use<'a> {
        let content = |line: &'a str| match line.find('#') {
            Some(hash) if !amount::is_cell_error(&line.as_bytes()[hash..]) => {
                amount::trim(&line[..hash])
            }
            _ => amount::trim(line),
        };
        (self.first_line..)
            .zip(text::lines(self.text).map(content))
            .filter(|(_, line)| !line.is_empty())
    }

    fn items(self) -> impl Iterator<Item = &'a str> + Clone {
        self.lines().flat_map(move |(_, line)| self.items_of(line))
    }

    fn each_item(self, mut visit: impl FnMut(Place, &'a str) -> Result<()>) -> Result<()> {
        for (line, content) in self.lines() {
            let (place, mut previous) = (Place::Line(line), "");
            for item in self.items_of(content) {
                if self.spaces_part && could_be_one(previous, item, content) {
                    return Err(place.error(format!(
                        "\"{previous} {}\" could be one amount or two; put a semicolon or a line break between amounts",
                        item.escape_debug()
                    )));
                }
                visit(place, item)?;
                previous = item;
            }
        }
        Ok(())
    }

    fn items_of(self, line: &'a str) -> impl Iterator<Item = &'a str> + Clone {
        let mut rest = match is_tuple(line) {
            true => &line[1..line.len() - 1],
            false => line.trim_start_matches(['[', '{']).trim_end_matches([']', '}']),
        };
        let markers_lead = !rest.split(' ').next().is_some_and(has_digit);
        std::iter::from_fn(move || {
            rest = rest.trim_start_matches(|c: char| c.is_whitespace() || c == ';' || c == ',');
            let (item, after) =
                rest.split_at(item::end(rest, self.commas_part, self.spaces_part, markers_lead));
            rest = after;
            Some(amount::trim(item)).filter(|item| !item.is_empty())
        })
    }
}
