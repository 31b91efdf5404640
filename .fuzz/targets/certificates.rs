//! An honest certificate passes, and a forged one passes only if its claim is true.
#![no_main]

use std::time::Duration;

use arbitrary::{Result, Unstructured};
use subsum::certificate::{self, Certificate, Check, Claim, Test, Verdict};
use subsum::{Error, Items, Limits};
use subsum_fuzz::corpus::Case;
use subsum_fuzz::oracle;
use subsum_fuzz::solving::{self, Question, Solver};

subsum_fuzz::target!(certificates);

const CHECKSUM_BYTES: usize = 32;

fn certificates(input: &mut Unstructured) -> Result<()> {
    let (kind, solver) = (input.arbitrary::<u8>()?, Solver::new(input)?);
    let (moduli, mut header) = (solving::moduli(input)?, Unstructured::new(input.bytes(8)?));
    let case = solving::case(input, &moduli, 256)?;
    let question = Question { unbounded: false, ..Question::new(&mut header, &case)? };
    let test = if kind >= 250 { Test::Windows } else { Test::Fingerprint };
    subsum_fuzz::show(format_args!("kind {kind}\n{case:?}\n{question:?}\n{solver:?}"));
    let items = case.items();
    let Some(mut file) = write(&case, &items, (kind % 2 == 1).then_some(&question), &solver) else {
        return Ok(());
    };
    let honest = verify(&file, &items, test).expect("no limit is near").expect("it is honest");
    assert_true(&honest, &honest, &case);

    file.truncate(file.len() - CHECKSUM_BYTES);
    for _ in 0..input.int_in_range(1..=3)? {
        subsum_fuzz::edit(input, &mut file)?;
    }
    file.extend(*blake3::hash(&file).as_bytes());
    if let Ok(Ok(claim)) = verify(&file, &items, test) {
        assert_true(&claim, &honest, &case);
    }
    Ok(())
}

fn write(case: &Case, items: &Items, asked: Option<&Question>, solver: &Solver) -> Option<Vec<u8>> {
    let (options, mut file) = (&solver.options, Vec::new());
    let written = match asked.map(|question| question.query(case)) {
        None => certificate::write_sums(items, options, &mut file),
        Some(query) => {
            let subset = solver.answer(subsum::find(items, &query, options))?;
            certificate::write_find(items, &query, subset.as_ref(), options, &mut file)
        }
    };
    match written {
        Err(Error::Unsupported(_)) => None,
        written => solver.answer(written).map(|()| file),
    }
}

/// The claim, or why it is rejected.
fn verify(file: &[u8], items: &Items, test: Test) -> Result<Result<Claim, String>, Error> {
    let limits = Limits::new().memory(256 << 20).time(Duration::from_secs(10));
    let check = Check::new().test(test).limits(limits.clone());
    Ok(match Certificate::read(file, &limits)?.check(items, &check)? {
        Verdict::Verified(proof) => Ok(proof.claim),
        other => Err(format!("{other:?}")),
    })
}

/// Sizes and tolerances show only in a claim's words, so those are read from there.
fn assert_true(claim: &Claim, honest: &Claim, case: &Case) {
    let (words, choices) = (claim.to_string(), oracle::choices(case));
    let reaches = |choice: &oracle::Choice| claim.target() == Some(&case.value(&choice.sum));
    let is_true = match (claim.sums(), claim.picks()) {
        (Some(count), _) => *count == (oracle::sums(case).len() as u128).into(),
        _ if words.contains("within") || words.contains("any number") => return,
        (_, Some(picks)) => choices.iter().any(|choice| {
            let taken = choice.copies.iter().enumerate().filter(|(_, copies)| **copies > 0);
            let taken = taken.map(|(index, &copies)| (index, u128::from(copies)));
            reaches(choice) && taken.eq(picks.iter().map(|pick| (pick.index, pick.count)))
        }),
        _ if words.contains("of size") => return,
        _ => {
            let least = words.contains("non-empty").into();
            !choices.iter().any(|choice| choice.size >= least && reaches(choice))
        }
    };
    assert!(is_true, "a false claim passed: {claim} (the honest one: {honest})");
}
