//! Every engine and option against trying every subset.

use std::collections::BTreeSet;

use fastrand::Rng;
use subsum::{Engine, Options, Query, Value};

use super::{Ask, ENGINES, Point, case_of, random_point};
use crate::corpus::{self, Case};
use crate::oracle::{Choice, choices};

fn point(choice: &Choice) -> Point {
    (choice.sum[0], choice.size)
}

fn check_finding_and_listing(case: &Case, ask: &Ask, choices: &[Choice], rng: &mut Rng) {
    let answers = ask.answers(&choices.iter().map(point).collect());
    ENGINES.iter().for_each(|&engine| ask.check(case, &answers, engine));
    let matches = choices.iter().filter(|choice| answers.contains(&point(choice)));
    let mut expected: Vec<Vec<u64>> = matches.map(|choice| choice.copies.clone()).collect();
    expected.sort();
    let forced = Some(ENGINES[2 + rng.u8(..6) as usize]).filter(|_| expected.len() < 100);
    for engine in forced.into_iter().chain([Engine::Auto]) {
        let (mut listed, mut last_size) = (Vec::new(), 0);
        for subset in
            subsum::find_all(&case.items(), &ask.query(case), &Options::new().engine(engine))
                .unwrap()
        {
            let (subset, mut copies) = (subset.unwrap(), vec![0; case.rows.len()]);
            subset.picks().iter().for_each(|pick| copies[pick.index] = pick.count as u64);
            assert!(
                std::mem::replace(&mut last_size, subset.size()) <= subset.size(),
                "{engine} {ask:?} {case:?}"
            );
            listed.push(copies);
        }
        listed.sort();
        assert_eq!(listed, expected, "{engine} {ask:?} {case:?}");
    }
}

#[test]
fn bounded_items_equal_brute_force() {
    let mut rng = Rng::with_seed(1);
    let random: Vec<Case> = (0..250).map(|_| corpus::random_ordinary(&mut rng, 9, 4)).collect();
    for case in corpus::ordinary().iter().chain(&random) {
        let choices = choices(case);
        let points = choices.iter().map(point).collect();
        for _ in 0..6 {
            let aim = random_point(&mut rng, &points);
            check_finding_and_listing(case, &Ask::near(&mut rng, aim), &choices, &mut rng);
        }
    }
}

#[test]
fn many_copies_equal_brute_force() {
    let mut rng = Rng::with_seed(2);
    for round in 0..120 {
        let (rows, copies, largest) = [(2, 150, 4), (3, 25, 2), (2, 150, 90)][round % 3];
        let case = case_of(
            (0..rows)
                .map(|_| (rng.i128(-largest / 2..=largest), rng.u64(copies / 2..copies)))
                .collect::<Vec<_>>(),
        );
        let row = |points: BTreeSet<Point>, (value, copies): &(Vec<i128>, u64)| {
            let more = |(sum, size): Point| {
                (0..=*copies).map(move |taken| (sum + value[0] * i128::from(taken), size + taken))
            };
            points.into_iter().flat_map(more).collect()
        };
        let points = case.rows.iter().fold(BTreeSet::from([(0, 0)]), row);
        for _ in 0..6 {
            let aim = random_point(&mut rng, &points);
            let ask = Ask::near(&mut rng, aim);
            let answers = ask.answers(&points);
            ENGINES[..7].iter().for_each(|&engine| ask.check(&case, &answers, engine));
        }
    }
}

#[test]
fn unbounded_items_equal_brute_force() {
    let mut rng = Rng::with_seed(3);
    for round in 0..300 {
        // Twelve copies of each reach every sum that is asked about, and every size that is allowed.
        let (values, has_limit) =
            [(4..15, false), (-14..-3, false), (-9..12, true)][round % 3].clone();
        let case = case_of(
            (0..rng.u8(1..4))
                .map(|_| (rng.i128(values.clone()), rng.u64(0..6).min(1)))
                .collect::<Vec<_>>(),
        );
        let choices =
            choices(&case_of(case.rows.iter().map(|(value, copies)| (value[0], copies * 12))));
        let aim = (rng.i128(-3..30) * if round % 3 == 1 { -1 } else { 1 }, rng.u64(0..6));
        let mut ask = Ask { unbounded: true, ..Ask::near(&mut rng, aim) };
        (ask.target, ask.tolerance) = (ask.target.clamp(-330, 330), ask.tolerance.min(100));
        ask.most = ask.most.or(has_limit.then_some(9));
        check_finding_and_listing(&case, &ask, &choices, &mut rng);
    }
}

#[test]
fn unbounded_items_of_both_signs_reach_every_multiple_of_their_divisor() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..60 {
        let factor = rng.i128(1..4);
        let values =
            [rng.i128(1..12), rng.i128(-11..0), rng.i128(-11..12)].map(|value| value * factor);
        let case = case_of(values.map(|value| (value, 1)));
        let mut layers = vec![BTreeSet::from([0])];
        for size in 0..130 {
            let sums = layers[size].iter().flat_map(|sum| values.map(|value| sum + value));
            layers.push(sums.filter(|sum| sum.abs() < 250).collect());
        }
        let points = layers
            .iter()
            .zip(0..)
            .flat_map(|(sums, size)| sums.iter().map(move |&sum| (sum, size)))
            .collect();
        let aim = (rng.i128(-20..20), rng.u64(0..20));
        let ask = Ask { unbounded: true, most: None, ..Ask::near(&mut rng, aim) };
        let answers = ask.answers(&points);
        ask.check(&case, &answers, Engine::Auto);
        let listed = subsum::find_all(&case.items(), &ask.query(&case), &Options::new()).unwrap();
        let listed: Vec<Point> =
            listed.take(5).map(|subset| ask.point(&case, &subset.unwrap())).collect();
        assert!(listed.iter().all(|point| answers.contains(point)), "{ask:?} {case:?} {listed:?}");
        assert_eq!(listed.first().map(|point| point.1), answers.iter().map(|point| point.1).min());
    }
}

#[test]
fn tenths_add_up_exactly() {
    let items = Case::parse(&[], 1, "1 2").items();
    let subset =
        subsum::find(&items, &Query::target("0.3".parse::<Value>().unwrap()), &Options::new());
    assert_eq!(subset.unwrap().unwrap().size(), 2);
}
