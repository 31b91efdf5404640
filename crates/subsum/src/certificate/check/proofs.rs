//! Verifies each kind of proof against the claim that it is attached to.

use num_bigint::{BigInt, BigUint};

use super::parse::{MALFORMED, Parser};
use super::steps::Steps;
use super::{Certainty, Checked, Test, reject, require};
use crate::budget::Budget;
use crate::certificate::basis::Span;
use crate::certificate::claim::Statement;
use crate::certificate::format::{claim, proof, read_coordinates};
use crate::certificate::question::{Question, Stock};
use crate::certificate::quotient::Quotient;
use crate::{Count, Items, Pick};

pub(super) const ATTAINABLE: &str = "the proof does not exclude the target";

pub(super) fn verify(
    kind: u128,
    question: Option<Question>,
    mut parser: Parser<'_>,
    items: &Items,
    test: Test,
    budget: &Budget,
) -> Checked<(Statement, Certainty)> {
    let (group, mut certainty) = (items.group(), Certainty::default());
    let statement = match (kind, parser.number()?, question) {
        (claim::SUBSET, proof::PICKS, Some(question)) => {
            let picks = read_picks(&mut parser, items, &question, budget)?;
            require(answers(&picks, items, &question, budget)?, "the subset misses the target")?;
            Statement::Subset(question, picks)
        }
        (claim::NONE, proof::BOUND, Some(question)) if group.is_ordinary() => {
            let open = Stock::for_question(items, &question)?.open_sums(&question, budget)?;
            require(open.is_none(), ATTAINABLE)?;
            Statement::None(question)
        }
        (claim::SUMS, proof::BASIS, _) if group.is_binary() => {
            let dimension = read_basis(&mut parser, items, budget)?.dimension();
            Statement::Sums(Count(BigUint::from(1u8) << dimension))
        }
        (claim::NONE, proof::BASIS, Some(question)) if group.is_binary() => {
            let span = read_basis(&mut parser, items, budget)?;
            let empty_allowed = question.least_size == 0;
            let reached = span.reaches(&question.coordinates(), empty_allowed, question.unbounded);
            require(!reached, ATTAINABLE)?;
            Statement::None(question)
        }
        (claim::SUMS | claim::NONE, proof::STEPS, question) => {
            let moduli = parser.numbers(group.moduli().len().max(1))?;
            let quotient = Quotient::new(group, moduli).map_or_else(|| reject(MALFORMED), Ok)?;
            let (steps, statement) = match question {
                None => all_sums(&mut parser, items, &quotient, budget),
                Some(question) => no_subset(&mut parser, items, &quotient, question, budget),
            }?;
            certainty = steps.confirm(test, budget)?;
            statement
        }
        _ => return reject(MALFORMED),
    };
    parser.finish()?;
    Ok((statement, certainty))
}

/// What the steps prove if they are true, for a claim about all sums.
fn all_sums<'a>(
    parser: &mut Parser<'a>,
    items: &Items,
    quotient: &Quotient,
    budget: &Budget,
) -> Checked<(Steps<'a>, Statement)> {
    let stock = Stock::whole(items);
    let keeps_sums_apart = match items.group().moduli() {
        [] => stock.spread() < quotient.order.into(),
        moduli => moduli == quotient.moduli(),
    };
    require(keeps_sums_apart, "the steps use a modulus that confuses different sums")?;
    let steps = Steps::read(parser, quotient, stock, budget)?;
    let count = steps.sums().into();
    Ok((steps, Statement::Sums(count)))
}

/// What the steps prove if they are true, for a claim that nothing answers `question`.
fn no_subset<'a>(
    parser: &mut Parser<'a>,
    items: &Items,
    quotient: &Quotient,
    question: Question,
    budget: &Budget,
) -> Checked<(Steps<'a>, Statement)> {
    let stock = Stock::for_question(items, &question)?;
    let forbidden = if items.group().is_ordinary() {
        stock.open_sums(&question, budget)?.map(|open| quotient.forbid_range(&open))
    } else {
        Some(quotient.forbid_element(&question.coordinates()))
    };
    let steps = Steps::read(parser, quotient, stock, budget)?;
    if let Some(forbidden) = forbidden {
        require(question.least_size > 0 || !forbidden.contains(0), ATTAINABLE)?;
        steps.avoid(forbidden, budget)?;
    }
    Ok((steps, Statement::None(question)))
}

fn read_picks(
    parser: &mut Parser<'_>,
    items: &Items,
    question: &Question,
    budget: &Budget,
) -> Checked<Vec<Pick>> {
    let len = parser.below(items.len().min(parser.0.len()) as u128 + 1)? as usize;
    let _room = budget.reserve((len * size_of::<Pick>()) as u64)?;
    let (mut picks, mut next, mut size) = (Vec::with_capacity(len), 0, 0u128);
    for _ in 0..len {
        let (index, count) = (parser.index(&mut next, items.len())?, parser.number()?);
        let copies = items.count(index);
        let available = count <= copies.into() || (question.unbounded && copies > 0);
        require(count > 0 && available, "the subset takes an item too often")?;
        size = size.saturating_add(count);
        picks.push(Pick { index, count });
    }
    let sizes = question.least_size..=question.most_size;
    require(sizes.contains(&size), "the subset has the wrong size")?;
    Ok(picks)
}

fn answers(picks: &[Pick], items: &Items, question: &Question, budget: &Budget) -> Checked<bool> {
    let (moduli, mut meter) = (items.group().moduli(), budget.meter());
    if moduli.is_empty() {
        let mut sum = BigInt::ZERO;
        for pick in picks {
            meter.spend(16)?;
            sum += BigInt::from(items.mantissas()[pick.index]) * pick.count;
        }
        let wanted = question.wanted(items)?;
        return Ok(sum.try_into().is_ok_and(|sum| wanted.contains(&sum)));
    }
    let (mut totals, mut coordinates) = (vec![BigUint::ZERO; moduli.len()], vec![0; moduli.len()]);
    for pick in picks {
        meter.spend(16 * moduli.len() as u64)?;
        read_coordinates(items, pick.index, &mut coordinates);
        for (total, &coordinate) in totals.iter_mut().zip(&coordinates) {
            *total += BigUint::from(coordinate) * pick.count;
        }
    }
    let sum = totals.into_iter().zip(moduli).map(|(total, modulus)| total % modulus);
    Ok(sum.eq(question.coordinates().into_iter().map(BigUint::from)))
}

/// Confirms that the listed items are independent and span all the others.
fn read_basis<'a>(parser: &mut Parser<'_>, items: &'a Items, budget: &Budget) -> Checked<Span<'a>> {
    let (mut span, mut next) = (Span::new(items, budget), 0);
    for _ in 0..parser.word()? {
        let index = parser.index(&mut next, items.len())?;
        require(items.count(index) > 0 && span.extend(index)?, "the basis is not independent")?;
    }
    for index in (0..items.len()).filter(|&index| items.count(index) > 0) {
        require(!span.extend(index)?, "an item lies outside the span of the basis")?;
    }
    Ok(span)
}
