//! All the sums, in one call and online, against the naive oracle.
#![no_main]

use std::collections::BTreeSet;

use arbitrary::{Result, Unstructured};
use subsum::{Online, Value, Values};
use subsum_fuzz::corpus::Case;
use subsum_fuzz::oracle::{self, Element};
use subsum_fuzz::solving::{self, Solver};

subsum_fuzz::target!(sums);

fn sums(input: &mut Unstructured) -> Result<()> {
    let (is_online, solver) = (input.arbitrary()?, Solver::new(input)?);
    let moduli = solving::moduli(input)?;
    let order = moduli.iter().fold(1, |order: i128, &modulus| order.saturating_mul(modulus));
    if order >= 1 << 64 && moduli.len() == 1 {
        return Ok(());
    }
    let is_small = !moduli.is_empty() && order < 1 << 13;
    let mut case = solving::case(input, &moduli, if is_small { u128::MAX } else { 2048 })?;
    if let (true, Some(row)) = (is_small, case.rows.get_mut(input.int_in_range(0..=40)?)) {
        row.1 = *input.choose(&[row.1, 100, 1 << 32, u64::MAX])?;
    }
    subsum_fuzz::show(format_args!("online {is_online}\n{case:?}\n{solver:?}"));
    _ = if is_online { online(&case, &solver) } else { offline(&case, &solver, is_small) };
    Ok(())
}

fn offline(case: &Case, solver: &Solver, is_small: bool) -> Option<()> {
    let sums = solver.answer(subsum::sums(&case.items(), &solver.options))?;
    let expected = oracle::sums(case);
    assert_eq!(sums.count(), (expected.len() as u128).into());
    assert_same(case, solver.answer(sums.values())?, &expected);
    assert!(expected.iter().all(|sum| sums.contains(case.value(sum))));
    let missing = Vec::from_iter(solver.answer(sums.missing())?.values().take(1 << 13));
    assert!(!missing.iter().any(|value| sums.contains(value)));
    if is_small {
        assert_eq!((missing.len() + expected.len()) as i128, case.moduli.iter().product());
    }
    Some(())
}

fn online(case: &Case, solver: &Solver) -> Option<()> {
    let mut online = solver.answer(Online::new(case.group(), &solver.options))?;
    let steps = oracle::sums_by_step(case);
    for ((item, copies), sets) in case.rows.iter().zip(steps.windows(2)) {
        let new = &sets[1] - &sets[0];
        assert_eq!(solver.answer(online.push(case.value(item), *copies))?, !new.is_empty());
        assert_same(case, solver.answer(online.new_sums())?.values(), &new);
    }
    let all = steps.last()?;
    assert_same(case, solver.answer(online.values())?, all);
    let target = all.iter().nth(all.len() / 3)?;
    let subset = solver.answer(online.subset(case.value(target)))?.expect("it is a sum");
    assert_eq!(&oracle::checked_sum(case, &subset, false), target);
    Some(())
}

#[track_caller]
fn assert_same(case: &Case, values: Values, expected: &BTreeSet<Element>) {
    let expected: Vec<Value> = expected.iter().map(|sum| case.value(sum)).collect();
    assert_eq!(Vec::from_iter(values.take(expected.len() + 1)), expected);
}
