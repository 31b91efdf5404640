//! The sketch engine against the oracle, under many seeds.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::Duration;

use fastrand::Rng;
use subsum::{Engine, Error, Group, Items, Limit, Limits, Online, Options, Query, Stats, Value};

use crate::corpus::{self, Case};
use crate::oracle::{self, Element};

fn options(seed: u64) -> Options {
    Options::new().engine(Engine::Sketch).seed(seed)
}

fn values<'a>(case: &Case, elements: impl IntoIterator<Item = &'a Element>) -> Vec<Value> {
    elements.into_iter().map(|element| case.value(element)).collect()
}

/// Compares each push's new sums, and the whole set both online and offline.
fn assert_sums(case: &Case, seed: u64) {
    let steps = oracle::sums_by_step(case);
    let mut online = Online::new(case.group(), &options(seed)).unwrap();
    for ((item, count), pair) in case.rows.iter().zip(steps.windows(2)) {
        online.push(case.value(item), *count).unwrap();
        let new: Vec<Value> = online.new_sums().unwrap().values().collect();
        assert_eq!(new, values(case, pair[1].difference(&pair[0])), "{case:?}, seed {seed}");
    }
    let expected = values(case, steps.last().unwrap());
    let sums = subsum::sums(&case.items(), &options(seed)).unwrap();
    assert_eq!(sums.values().unwrap().collect::<Vec<_>>(), expected, "{case:?}, seed {seed}");
    assert_eq!(online.values().unwrap().collect::<Vec<_>>(), expected, "{case:?}, seed {seed}");
    assert_eq!(sums.count().to_u128(), Some(expected.len() as u128));
    for sum in steps.last().unwrap().iter().take(50) {
        let neighbour = oracle::add(case, sum, &vec![1; sum.len()], 1);
        let is_sum = steps.last().unwrap().contains(&neighbour);
        assert_eq!(sums.contains(case.value(&neighbour)), is_sum, "{case:?}");
        assert!(online.contains(case.value(sum)).unwrap(), "{case:?}");
    }
}

#[test]
fn passes_the_corpus_under_many_seeds() {
    for case in corpus::modular().iter().chain(&corpus::ordinary()) {
        (0..12).for_each(|seed| assert_sums(case, seed));
    }
}

#[test]
fn passes_every_three_items_modulo_up_to_nine() {
    for m in 1..=9 {
        for code in 0..m * m * m {
            let list = format!("{} {} {}", code % m, code / m % m, code / m / m);
            assert_sums(&Case::parse(&[m], 0, &list), code as u64);
        }
    }
}

#[test]
fn passes_random_cases() {
    let mut rng = Rng::with_seed(31);
    for seed in 0..250 {
        let moduli = corpus::random_moduli(&mut rng);
        assert_sums(&corpus::random_modular(&mut rng, &moduli, 12, 40), seed);
        assert_sums(&corpus::random_ordinary(&mut rng, 7, 5), seed);
    }
}

#[test]
fn passes_every_product_of_order_up_to_64() {
    let mut rng = Rng::with_seed(32);
    let mut shapes: Vec<Vec<i128>> = (1..=32).map(|axis| vec![axis]).collect();
    while let Some(shape) = shapes.pop() {
        assert_sums(&corpus::random_modular(&mut rng, &shape, 6, 3), rng.u64(..));
        let room = 64 / shape.iter().product::<i128>();
        shapes.extend((2..=room).map(|axis| [&shape[..], &[axis]].concat()));
    }
}

/// Few sums in a large group, so that windows and boxes are decoded from their sketches.
#[test]
fn passes_sparse_sets_in_large_groups() {
    let groups: &[&[i128]] = &[
        &[65_537],
        &[720_720],
        &[1 << 22],
        &[(1 << 32) - 1],
        &[(1 << 32) + 1],
        &[(1 << 61) - 1],
        &[1 << 63],
        &[(1 << 64) - 1],
        &[300, 301],
        &[1024, 1024],
        &[1 << 20, 2],
        &[64, 1, 48, 80],
        &[3; 12],
        &[2; 50],
        &[1 << 31, 1 << 32],
    ];
    let mut rng = Rng::with_seed(33);
    for moduli in groups {
        for seed in 0..6 {
            assert_sums(&corpus::random_modular(&mut rng, moduli, 9, 6), seed);
        }
    }
}

/// Cosets of a subgroup give windows whose entries cancel under every dilation.
#[test]
fn finds_entries_that_cancel_in_their_windows() {
    let cyclic = |m: i128| format!("{}*63 {} {} {} 1", m >> 6, m >> 8, m >> 7, 3 * (m >> 9));
    for seed in 0..8 {
        assert_sums(&Case::parse(&[1 << 20], 0, &cyclic(1 << 20)), seed);
        assert_sums(&Case::parse(&[1 << 62], 0, &cyclic(1 << 62)), seed);
        let list = "64,0*7 0,64*7 32,0 0,32 16,16 0,256 8,0*3 1,1";
        assert_sums(&Case::parse(&[512, 512], 0, list), seed);
    }
}

/// Hundreds of steps with few new sums each, where entries now and then cancel by chance.
#[test]
fn counts_a_long_ramp_with_work_that_follows_the_new_sums() {
    let (modulus, unit, len) = (1_048_573u64, 611_953, 1000);
    for seed in 0..3 {
        let stats = Stats::new();
        let ramp = (1..=len).map(|k| k * unit % modulus);
        let items = Items::from_values(Group::cyclic(modulus.into()).unwrap(), ramp).unwrap();
        let sums = subsum::sums(&items, &options(seed).stats(&stats)).unwrap();
        let count = len * (len + 1) / 2 + 1;
        assert_eq!(sums.count().to_u128(), Some(count.into()));
        assert!(sums.contains((count - 1) * unit) && !sums.contains(count * unit));
        assert_eq!(stats.engine(), Some(Engine::Sketch));
        let counter = |name| stats.counters().into_iter().find(|it| it.0 == name).unwrap().1;
        assert!((count..12 * count).contains(&counter("windows decoded")), "{stats:?}");
        assert!((1..6).contains(&counter("dilations used")), "{stats:?}");
    }
}

#[test]
fn finds_subsets() {
    let mut rng = Rng::with_seed(34);
    let random: Vec<Case> = (0..150)
        .map(|_| {
            let moduli = corpus::random_moduli(&mut rng);
            corpus::random_modular(&mut rng, &moduli, 6, 3)
        })
        .collect();
    for case in corpus::modular().iter().chain(&random) {
        let choices = oracle::choices(case);
        let mut endless = case.clone();
        endless.rows.iter_mut().for_each(|row| row.1 = row.1.min(1) * u64::MAX);
        let generated = oracle::sums(&endless);
        let reachable: BTreeSet<&Element> =
            choices.iter().filter(|choice| choice.size > 0).map(|choice| &choice.sum).collect();
        let last = choices.last().unwrap().sum.clone();
        for target in [case.zero(), last, case.random_element(&mut rng)] {
            let (query, bounded) =
                (Query::target(case.value(&target)), reachable.contains(&target));
            for (query, unbounded, expected) in [
                (query.clone(), false, bounded),
                (query.clone().allow_empty(), false, bounded || target == case.zero()),
                (query.unbounded(), true, generated.contains(&target) && !reachable.is_empty()),
            ] {
                let found = subsum::find(&case.items(), &query, &options(rng.u64(..))).unwrap();
                let sum = found.map(|subset| oracle::checked_sum(case, &subset, unbounded));
                assert_eq!(sum, expected.then(|| target.clone()), "{case:?} {query:?}");
            }
        }
    }
}

#[test]
fn huge_multiplicities_cost_nothing() {
    assert_sums(&Case::parse(&[1 << 63], 0, &format!("{}*{}", 1u64 << 55, u64::MAX)), 0);
    assert_sums(&Case::parse(&[1000], 0, &format!("10*{0} 10*{0} 3", u64::MAX)), 0);
}

#[test]
fn ordinary_sums_follow_new_decimal_places_and_refuse_a_huge_total() {
    let mut online = Online::new(Group::ordinary(), &options(0)).unwrap();
    for word in ["2", "-0.5", "0.25"] {
        online.push(word.parse::<Value>().unwrap(), 1).unwrap();
    }
    assert!(matches!(online.push(1u64 << 63, 1), Err(Error::Unsupported(_))));
    assert!(matches!(online.push(i128::MAX, 1), Err(Error::Invalid(_))));
    let sums: Vec<String> = online.values().unwrap().map(|sum| sum.to_string()).collect();
    assert_eq!(sums, ["-0.50", "-0.25", "0.00", "0.25", "1.50", "1.75", "2.00", "2.25"]);

    let near_the_edge = Items::from_values(Group::ordinary(), [1i128 << 125, -3 << 124]).unwrap();
    let sums = subsum::sums(&near_the_edge, &options(0)).unwrap();
    let expected = [-3i128 << 124, -1 << 124, 0, 1 << 125].map(Value::from);
    assert_eq!(sums.values().unwrap().collect::<Vec<_>>(), expected);
}

#[test]
fn obeys_the_limits() {
    let mut rng = Rng::with_seed(35);
    let limit_of = |items: &Items, limits| match subsum::sums(items, &options(0).limits(limits)) {
        Err(Error::Limit { limit, .. }) => limit,
        other => panic!("{other:?}"),
    };
    for moduli in [&[(1 << 61) - 1][..], &[1 << 30, 1 << 30]] {
        let mut case = Case::parse(moduli, 0, "");
        case.rows = (0..50).map(|_| (case.random_element(&mut rng), 1)).collect();
        let items = case.items();
        assert!(matches!(limit_of(&items, Limits::new().memory(1 << 20)), Limit::Memory { .. }));
        assert_eq!(limit_of(&items, Limits::new().time(Duration::from_millis(20))), Limit::Time);
        let cancel = Limits::new().watch(|_| ControlFlow::Break(()));
        assert_eq!(limit_of(&items, cancel), Limit::Cancelled);
    }
    let endless = Case::parse(&[(1 << 61) - 1], 0, "3*1000000000000000").items();
    assert!(matches!(limit_of(&endless, Limits::new()), Limit::Memory { .. }));
}
