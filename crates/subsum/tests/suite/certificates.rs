//! Honest certificates pass and prove what was asked; forged and damaged ones do not.

mod fixtures;
mod forge;
mod forgeries;

use std::time::Duration;

use fastrand::Rng;
use subsum::certificate::{self, Certificate, Check, Proof, Test, Verdict};
use subsum::{Closest, Engine, Error, Items, Limit, Limits, Options, Query, Value};

use crate::corpus::{self, Case};
use crate::oracle;

fn verdict(file: &[u8], items: &Items, check: &Check) -> Verdict {
    Certificate::read(file, &Limits::new()).unwrap().check(items, check).unwrap()
}

#[track_caller]
fn verified(file: &[u8], items: &Items, check: &Check) -> Proof {
    match verdict(file, items, check) {
        Verdict::Verified(proof) => *proof,
        other => panic!("{other:?} for {items:?}"),
    }
}

fn of_sums(items: &Items, engine: Engine) -> Result<Vec<u8>, Error> {
    let mut file = Vec::new();
    certificate::write_sums(items, &Options::new().engine(engine), &mut file).map(|()| file)
}

/// Asks for a proof of "none", whether or not that is the answer.
fn of_none(items: &Items, query: &Query) -> Result<Vec<u8>, Error> {
    let mut file = Vec::new();
    certificate::write_find(items, query, None, &Options::new(), &mut file).map(|()| file)
}

fn of_find(items: &Items, query: &Query) -> Result<Vec<u8>, Error> {
    let (mut file, subset) = (Vec::new(), subsum::find(items, query, &Options::new())?);
    certificate::write_find(items, query, subset.as_ref(), &Options::new(), &mut file)?;
    Ok(file)
}

fn cases(seed: u64, random: usize) -> Vec<Case> {
    let (mut rng, mut cases) = (Rng::with_seed(seed), corpus::modular());
    cases.extend(corpus::ordinary());
    for _ in 0..random {
        let moduli = corpus::random_moduli(&mut rng);
        cases.push(corpus::random_modular(&mut rng, &moduli, 6, 4));
        cases.push(corpus::random_ordinary(&mut rng, 6, 4));
    }
    cases
}

#[test]
fn every_engine_proves_the_set_of_sums() {
    for (at, case) in cases(41, 60).iter().enumerate() {
        let (items, count) = (case.items(), oracle::sums(case).len() as u128);
        for engine in [Engine::Auto, Engine::Bitset, Engine::Runs, Engine::Sketch] {
            let file = of_sums(&items, engine).unwrap();
            let proof = verified(&file, &items, &Check::new());
            assert_eq!(proof.claim.sums(), Some(&count.into()), "{case:?} {engine}");
            assert!(proof.error_bound <= 2f64.powi(-63));
            if engine == Engine::Sketch && at % 8 == 0 {
                let proof = verified(&file, &items, &Check::new().test(Test::Windows));
                assert!(proof.rounds > 100 && proof.error_bound <= 2f64.powi(-40));
            }
        }
    }
}

#[test]
fn few_sums_in_a_huge_group_take_little_memory() {
    let mut rng = Rng::with_seed(42);
    let groups: &[&[i128]] =
        &[&[(1 << 32) + 1], &[(1 << 61) - 1], &[1 << 63], &[(1 << 64) - 1], &[1 << 40, 1, 1 << 20]];
    for moduli in groups {
        for _ in 0..5 {
            let case = corpus::random_modular(&mut rng, moduli, 7, 3);
            let (items, count) = (case.items(), oracle::sums(&case).len() as u128);
            let file = of_sums(&items, Engine::Sketch).unwrap();
            let proof =
                verified(&file, &items, &Check::new().limits(Limits::new().memory(1 << 20)));
            assert_eq!(proof.claim.sums(), Some(&count.into()));
        }
    }
    let items = Case::parse(&[(1 << 64) - 1], 0, "-1 -2 9223372036854775808*3").items();
    verified(&of_sums(&items, Engine::Auto).unwrap(), &items, &Check::new().test(Test::Windows));
}

#[test]
fn none_is_proved_exactly_when_it_is_true() {
    let mut rng = Rng::with_seed(43);
    for case in cases(44, 120) {
        let (items, choices) = (case.items(), oracle::choices(&case));
        let near = |rng: &mut Rng| {
            let sum = &choices[rng.usize(..choices.len())].sum;
            oracle::add(&case, sum, &vec![1; sum.len()], rng.i128(-2..=2))
        };
        for target in [case.zero(), near(&mut rng), near(&mut rng)] {
            let tolerance = if case.moduli.is_empty() { rng.i128(0..3) } else { 0 };
            let is_near =
                |sum: &[i128]| sum.iter().zip(&target).all(|(a, b)| (a - b).abs() <= tolerance);
            let exists = |sizes: &std::ops::Range<u64>| {
                choices.iter().any(|choice| is_near(&choice.sum) && sizes.contains(&choice.size))
            };
            for sizes in [0..u64::MAX, 1..u64::MAX, 2..4] {
                let mut query =
                    Query::target(case.value(&target)).allow_empty().size(sizes.clone());
                if tolerance > 0 {
                    query = query.tolerance(Value::decimal(tolerance, case.scale));
                }
                match of_none(&items, &query) {
                    Ok(file) => {
                        assert!(!exists(&sizes), "{case:?} {query:?}");
                        let proof =
                            verified(&file, &items, &Check::new().target(case.value(&target)));
                        assert!(proof.claim.picks().is_none() && proof.claim.sums().is_none());
                    }
                    Err(Error::Unsupported(_)) if exists(&(sizes.start.min(1)..u64::MAX)) => {}
                    Err(error) => panic!("{case:?} {query:?}: {error}"),
                }
            }
        }
    }
}

#[test]
fn unbounded_items_are_part_of_the_claim() {
    for (moduli, list, target, is_none) in [
        (&[][..], "6 9 20 1*0", 43, true),
        (&[], "6 9 20", 44, false),
        (&[], "6 -9", 100, true),
        (&[], "6 9", 0, true),
        (&[], "6 9 0", 0, false),
        (&[12], "4 6 1*0", 5, true),
        (&[12], "4 6", 2, false),
        (&[12], "5", 0, false),
        (&[2], "1", 0, false),
    ] {
        let items = Case::parse(moduli, 0, list).items();
        let file = of_none(&items, &Query::target(target).unbounded());
        assert_eq!(file.is_ok(), is_none, "{list} {target}");
        if let Ok(file) = file {
            let claim = verified(&file, &items, &Check::new()).claim.to_string();
            assert!(claim.ends_with("any number of times"), "{claim}");
        }
    }
}

#[test]
fn subsets_are_proved() {
    for case in cases(45, 30) {
        let (items, everything) = (case.items(), oracle::choices(&case).pop().unwrap());
        let query = Query::target(case.value(&everything.sum)).allow_empty();
        let proof = verified(&of_find(&items, &query).unwrap(), &items, &Check::new());
        let subset = subsum::find(&items, &query, &Options::new()).unwrap().unwrap();
        assert_eq!(proof.claim.picks(), Some(subset.picks()));
        assert_eq!((proof.error_bound, proof.rounds), (0.0, 0));
    }
}

#[test]
fn optimality_is_refused_unless_it_is_plain() {
    let items = Case::parse(&[], 0, "3 5 9").items();
    for (query, is_plain) in [
        (Query::target(8).closest(Closest::Any), true),
        (Query::target(7).closest(Closest::Any), false),
        (Query::target(2).closest(Closest::Below), false),
        (Query::target(9).fewest(), true),
        (Query::target(8).fewest(), false),
    ] {
        match of_find(&items, &query) {
            Ok(_) => assert!(is_plain, "{query:?}"),
            Err(error) => assert!(!is_plain && matches!(error, Error::Unsupported(_)), "{query:?}"),
        }
    }
}

#[test]
fn short_reasons_serve_where_the_sums_are_too_many() {
    let mut rng = Rng::with_seed(46);
    let mut multiples = |factor: i128| {
        (0..200).map(|_| (factor * rng.i128(1..1 << 60)).to_string() + " ").collect::<String>()
    };
    for (moduli, list, target) in [
        (&[][..], multiples(1), -1),
        (&[], multiples(2), (1i128 << 66) + 1),
        (&[], multiples(1_000_003) + "1 1", (1_000_003 << 66) + 3),
        (&[7 << 100], multiples(7) + "1", 2),
    ] {
        let items = Case::parse(moduli, 0, &list).items();
        let file = of_none(&items, &Query::target(target)).unwrap();
        assert!(file.len() < 160, "{}", file.len());
        verified(&file, &items, &Check::new().target(target));
    }
    let few_and_huge = Case::parse(&[], 0, &multiples(1 << 40)[..400]).items();
    verified(
        &of_none(&few_and_huge, &Query::target(1i128 << 101)).unwrap(),
        &few_and_huge,
        &Check::new(),
    );
}

#[test]
fn a_basis_serves_binary_groups_of_any_size() {
    let (mut rng, mut case) = (Rng::with_seed(47), Case::parse(&[2; 300], 0, ""));
    case.rows = (0..100).map(|_| (case.random_element(&mut rng), 1)).collect();
    let items = case.items();
    let file = of_sums(&items, Engine::Auto).unwrap();
    assert!(file.len() < 500);
    assert_eq!(verified(&file, &items, &Check::new()).claim.sums(), Some(&(1 << 100).into()));
    for target in [case.zero(), case.random_element(&mut rng)] {
        verified(
            &of_none(&items, &Query::target(case.value(&target))).unwrap(),
            &items,
            &Check::new(),
        );
    }
    assert!(of_none(&items, &Query::target(case.value(&case.rows[7].0))).is_err());
}

#[test]
fn multiplicities_stay_cheap_and_an_oversized_certificate_is_refused() {
    let items = Case::parse(&[1 << 63], 0, &format!("{}*{}", 1u64 << 60, u64::MAX)).items();
    let file = of_sums(&items, Engine::Auto).unwrap();
    assert!(file.len() < 250);
    assert_eq!(verified(&file, &items, &Check::new()).claim.sums(), Some(&8.into()));

    let items = Case::parse(&[(1 << 61) - 1], 0, "3*1000000000000").items();
    for engine in [Engine::Auto, Engine::Sketch] {
        let error = of_sums(&items, engine).unwrap_err();
        assert!(matches!(&error, Error::Unsupported(why) if why.contains("2^28")), "{error}");
    }
}

#[test]
fn dense_sums_take_under_two_bytes_an_element() {
    let ramp: String = (1..=300).map(|k| format!("{} ", k * 40_503)).collect();
    let items = Case::parse(&[65_521], 0, &ramp).items();
    assert!(of_sums(&items, Engine::Auto).unwrap().len() < 2 * 2 * 45_150);
}

#[test]
fn limits_leave_the_verdict_unknown() {
    let items = Case::parse(&[1_000_003], 0, "1*1000 5000*100 77777").items();
    let file = of_sums(&items, Engine::Auto).unwrap();
    let out_of_memory = Certificate::read(&file[..], &Limits::new().memory(1000));
    assert!(matches!(out_of_memory, Err(Error::Limit { limit: Limit::Memory { .. }, .. })));
    let hurried = Check::new().limits(Limits::new().time(Duration::ZERO));
    let late = Certificate::read(&file[..], &Limits::new())
        .unwrap()
        .check(&items, &hurried.test(Test::Windows));
    assert!(matches!(late, Err(Error::Limit { limit: Limit::Time, .. })));
}
