//! Chooses the shortest proof at hand for an answer, and writes it.

mod encode;
mod steps;

use std::io::Write;
use std::time::Instant;

use num_integer::Integer;

use super::basis::Span;
use super::format::{claim, proof, read_coordinates};
use super::question::{Question, Stock};
use super::quotient::Quotient;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::subset::Found;
use crate::{Engine, Items, Options, Query, Subset, Value};
use encode::Encoder;
use steps::{Steps, too_large};

/// Every modulus up to this is tried as a short reason for "none".
const SMALL_MODULI: u128 = 64;
/// A reason counts as short if it lists at most this many sums.
const SHORT_SUMS: u64 = 1 << 12;
/// The largest prime below 2^64. It keeps a few ordinary sums of any size apart, barring bad luck.
const LARGE_PRIME: u128 = (1 << 64) - 59;

/// Writes a proof of the exact set of sums of `items`. It solves the problem anew, step by step,
/// with the engine of `options`.
///
/// # Errors
/// [`Error::Unsupported`] if there are more than 2^28 sums, or more than 2^24 where the group's
/// order or the ordinary total passes 2^32, or if either passes 2^64. Z_2^d has no such limit.
/// After any error, discard what was written.
///
/// # Complexity
/// Near-linear in the number of sums, on top of the engine's work.
pub fn write_sums(items: &Items, options: &Options, mut out: impl Write) -> Result<()> {
    let mut writer = Writer::start(items, options, claim::SUMS, &mut out)?;
    if writer.prefers_basis() {
        writer.basis()?;
    } else {
        let stock = Stock::whole(items);
        let quotient = faithful_quotient(stock)
            .ok_or_else(|| too_large("its modulus, or the total of the items, is below 2^64"))?;
        writer.steps(&Steps { stock, quotient: &quotient, forbidden: None })?;
    }
    writer.encoder.finish()
}

/// Writes a proof of `outcome`, which is what [`find`](crate::find) gave for `query`: the subset,
/// or that there is none. The target, tolerance, sizes and `unbounded` are part of the claim.
///
/// # Errors
/// [`Error::Unsupported`] where the format has no proof, although the answer stands: that a sum is
/// closest or a subset smallest, "none" that rests on the sizes alone, or "none" with no short
/// reason and more sums than [`write_sums`] lists. After any error, discard what was written.
///
/// # Complexity
/// Linear for a subset. For "none", as [`write_sums`] at worst.
pub fn write_find(
    items: &Items,
    query: &Query,
    outcome: Option<&Subset>,
    options: &Options,
    mut out: impl Write,
) -> Result<()> {
    let question = question(items, query, outcome)?;
    let kind = if outcome.is_some() { claim::SUBSET } else { claim::NONE };
    let mut writer = Writer::start(items, options, kind, &mut out)?;
    writer.encoder.question(items.group(), &question)?;
    match outcome {
        Some(subset) => writer.picks(subset)?,
        None if writer.none(&question)? => {}
        None if query.is_sized() => {
            return Err(Error::unsupported(
                "no certificate fits: it cannot prove that only subsets of other sizes match",
            ));
        }
        None => {
            return Err(Error::unsupported(
                "no certificate fits: no modulus below 2^64 was found that excludes the target",
            ));
        }
    }
    writer.encoder.finish()
}

/// The claim that settles `query`, unless that would take a proof of optimality.
fn question(items: &Items, query: &Query, outcome: Option<&Subset>) -> Result<Question> {
    query.validate(items)?;
    let (group, target) = (items.group(), query.required_target()?);
    let target = if group.is_ordinary() {
        query.aim(items).map(|_| target.clone())?
    } else {
        Value::vector(group.residues(target)?.into_iter().map(|x| x as i128))
    };
    let (least_size, most_size) = query.sizes().into_inner();
    if let Some(subset) = outcome {
        let picks = subset.picks().iter().map(|pick| (pick.index, pick.count)).collect();
        Subset::verified(Found { picks, engine: subset.engine() }, items, query)
            .map_err(|_| Error::invalid("the subset does not answer the query for these items"))?;
    }
    if query.closest.is_some() && outcome.is_none_or(|subset| *subset.sum() != target) {
        return Err(Error::unsupported("a certificate cannot prove that a sum is the closest"));
    }
    if query.fewest && outcome.is_some_and(|subset| subset.size() > least_size) {
        return Err(Error::unsupported("a certificate cannot prove that a subset is the smallest"));
    }
    let tolerance = query.tolerance.clone().unwrap_or(Value::from(0));
    let question =
        Question { target, tolerance, least_size, most_size, unbounded: query.unbounded };
    if group.is_ordinary() {
        question.wanted(items)?;
    }
    Ok(question)
}

/// The quotient that keeps all sums apart: the group itself, or the paper's m = total + 1.
fn faithful_quotient(stock: Stock<'_>) -> Option<Quotient> {
    let group = stock.items.group();
    let moduli = match group.moduli() {
        [] => vec![stock.spread().saturating_add(1)],
        moduli => moduli.to_vec(),
    };
    Quotient::new(group, moduli)
}

/// Small moduli, and the common factors of all the items and of eight parts of them.
fn short_quotients(stock: Stock<'_>, budget: &Budget) -> Result<Vec<Quotient>> {
    let (items, group) = (stock.items, stock.items.group());
    let (mut factors, mut meter) = ([0u128; 8], budget.meter());
    let mut coordinates = vec![0; group.moduli().len()];
    for index in (0..items.len()).filter(|&index| stock.copies(index) > 0) {
        let factor = &mut factors[index * 8 / items.len()];
        if *factor == 1 {
            continue;
        }
        meter.spend(64 * coordinates.len().max(1) as u64)?;
        if group.is_ordinary() {
            *factor = factor.gcd(&items.mantissas()[index].unsigned_abs());
        } else {
            read_coordinates(items, index, &mut coordinates);
            *factor = coordinates.iter().fold(*factor, |factor, x| factor.gcd(x));
        }
    }
    let common = factors.iter().fold(0, |common: u128, factor| common.gcd(factor));
    let mut choices: Vec<Vec<u128>> = Vec::new();
    for modulus in [common].into_iter().chain(2..=SMALL_MODULI).chain(factors) {
        let moduli = match group.moduli() {
            [] => vec![modulus],
            whole => whole.iter().map(|axis| axis.gcd(&modulus)).collect(),
        };
        if moduli != group.moduli() && moduli.iter().any(|&x| x > 1) && !choices.contains(&moduli) {
            choices.push(moduli);
        }
    }
    Ok(choices.into_iter().filter_map(|moduli| Quotient::new(group, moduli)).collect())
}

struct Writer<'a> {
    items: &'a Items,
    encoder: Encoder<'a>,
    /// With the caller's engine where that can list steps.
    listing: Budget,
    /// With `auto`, for the work before the listing.
    scouting: Budget,
}

impl<'a> Writer<'a> {
    fn start(
        items: &'a Items,
        options: &Options,
        kind: u128,
        out: &'a mut dyn Write,
    ) -> Result<Self> {
        // The stats describe the solve, and both budgets run on one clock.
        let mut options = Options { stats: None, ..options.clone() };
        let end = options.limits.time.take().and_then(|time| Instant::now().checked_add(time));
        options.limits.deadline = options.limits.deadline.into_iter().chain(end).min();
        let engine = match options.engine {
            Engine::Bitset | Engine::Runs if !items.group().is_ordinary() => options.engine,
            Engine::Sketch => Engine::Sketch,
            _ => Engine::Auto,
        };
        let [listing, scouting] = [engine, Engine::Auto]
            .map(|engine| Budget::new(&options.clone().engine(engine), items.memory()));
        let mut encoder = Encoder::new(out, &listing);
        encoder.header(items)?;
        encoder.numbers([kind])?;
        Ok(Self { items, encoder, listing, scouting })
    }

    fn picks(&mut self, subset: &Subset) -> Result<()> {
        self.encoder.numbers([proof::PICKS, subset.picks().len() as u128])?;
        let mut next = 0;
        subset.picks().iter().try_for_each(|pick| {
            self.encoder.index(pick.index, &mut next)?;
            self.encoder.numbers([pick.count])
        })
    }

    fn prefers_basis(&self) -> bool {
        let group = self.items.group();
        group.is_binary() && (self.listing.engine() == Engine::Auto || group.shape().is_none())
    }

    fn basis(&mut self) -> Result<Span<'a>> {
        let (mut span, mut basis) = (Span::new(self.items, &self.listing), Vec::new());
        for index in 0..self.items.len() {
            if self.items.count(index) > 0 && span.extend(index)? {
                basis.push(index);
            }
        }
        self.encoder.numbers([proof::BASIS, basis.len() as u128])?;
        let mut next = 0;
        basis.into_iter().try_for_each(|index| self.encoder.index(index, &mut next))?;
        Ok(span)
    }

    fn steps(&mut self, steps: &Steps<'_>) -> Result<bool> {
        steps.ensure_listable(&self.scouting)?;
        steps.write(&mut self.encoder, u64::MAX, &self.listing)
    }

    /// Returns whether a proof was found.
    fn none(&mut self, question: &Question) -> Result<bool> {
        let (group, empty_allowed) = (self.items.group(), question.least_size == 0);
        if self.prefers_basis() {
            let span = self.basis()?;
            return Ok(!span.reaches(&question.coordinates(), empty_allowed, question.unbounded));
        }
        let stock = Stock::for_question(self.items, question)?;
        let open = match group.is_ordinary().then(|| stock.open_sums(question, &self.scouting)) {
            Some(Ok(None)) => return self.encoder.numbers([proof::BOUND]).map(|()| true),
            open => open.transpose()?.flatten(),
        };
        let steps_in = |quotient| {
            let forbidden = match &open {
                Some(open) => Quotient::forbid_range(quotient, open),
                None => quotient.forbid_element(&question.coordinates()),
            };
            let hopeless = empty_allowed && forbidden.contains(0);
            (!hopeless).then_some(Steps { stock, quotient, forbidden: Some(forbidden) })
        };
        let short = short_quotients(stock, &self.scouting)?;
        for steps in short.iter().filter_map(steps_in) {
            let mut proof = Vec::new();
            let mut trial = Encoder::new(&mut proof, &self.scouting);
            if steps.write(&mut trial, SHORT_SUMS, &self.scouting)? {
                trial.flush()?;
                return self.encoder.bytes(&proof).map(|()| true);
            }
        }
        let last_resort = faithful_quotient(stock)
            .or_else(|| group.is_ordinary().then(|| Quotient::new(group, vec![LARGE_PRIME]))?);
        last_resort.as_ref().and_then(steps_in).map_or(Ok(false), |steps| self.steps(&steps))
    }
}
