//! All ordinary sums, offline and online.

use std::collections::BTreeSet;

use fastrand::Rng;
use subsum::{Engine, Error, Group, Items, Limit, Limits, Online, Options, Ranges, Value};

use crate::corpus::{self, Case};
use crate::oracle;

const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Runs, Engine::Bitset];

fn mantissas(ranges: Ranges, scale: u16) -> Vec<i128> {
    let mantissa = |value: Value| {
        let (mantissa, places) = value.as_decimal().unwrap();
        mantissa * 10i128.pow((scale - places).into())
    };
    ranges.values().map(mantissa).collect()
}

fn check(case: &Case, engines: &[Engine]) {
    let flat = |sums: BTreeSet<Vec<i128>>| sums.into_iter().map(|sum| sum[0]).collect();
    let steps: Vec<BTreeSet<i128>> = oracle::sums_by_step(case).into_iter().map(flat).collect();
    let all = steps.last().unwrap();
    for &engine in engines {
        let options = Options::new().engine(engine);
        let sums = subsum::sums(&case.items(), &options).unwrap();
        assert!(mantissas(sums.ranges().unwrap(), case.scale).iter().eq(all), "{engine} {case:?}");
        assert_eq!(sums.count().to_u128(), Some(all.len() as u128), "{engine} {case:?}");
        for sum in all.iter().flat_map(|&sum| [sum.saturating_sub(1), sum, sum.saturating_add(1)]) {
            assert_eq!(sums.contains(case.value(&[sum])), all.contains(&sum), "{engine} {case:?}");
        }
        let mut online = Online::new(Group::ordinary(), &options).unwrap();
        for ((item, count), pair) in case.rows.iter().zip(steps.windows(2)) {
            // The fewest places that spell it, so that the scale grows on the way.
            let places =
                (0..=case.scale).find(|&p| item[0] % 10i128.pow((case.scale - p).into()) == 0);
            let places = places.unwrap();
            let value = Value::decimal(item[0] / 10i128.pow((case.scale - places).into()), places);
            assert_eq!(online.push(value, *count).unwrap(), pair[0] != pair[1]);
            let new = mantissas(online.new_sums().unwrap(), case.scale);
            assert!(new.iter().eq(pair[1].difference(&pair[0])), "{engine} {case:?}");
            assert_eq!(online.count().unwrap().to_u128(), Some(pair[1].len() as u128));
        }
        assert!(
            mantissas(online.ranges().unwrap(), case.scale).iter().eq(all),
            "{engine} {case:?}"
        );
    }
}

fn count(list: &str, engine: Engine) -> Result<u128, Error> {
    let options = Options::new().engine(engine).limits(Limits::new().memory(64 << 20));
    Ok(subsum::sums(&Case::parse(&[], 0, list).items(), &options)?.count().to_u128().unwrap())
}

#[test]
fn every_engine_equals_the_oracle() {
    let rng = &mut Rng::with_seed(1);
    let random = (0..250).map(|_| corpus::random_ordinary(rng, 9, 12));
    corpus::ordinary().into_iter().chain(random).for_each(|case| check(&case, &ENGINES));
}

#[test]
fn sets_survive_changes_of_form() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..40 {
        let mut case = Case::parse(&[], 0, "");
        for _ in 0..3 {
            let factor = [1, 2, 7, 1000, 100_003, -3][rng.u8(0..6) as usize];
            let (rows, copies) = [(4, 1), (1, 20), (2, 3)][rng.u8(0..3) as usize];
            case.rows.extend((0..rows).map(|_| (vec![factor * rng.i128(1..9)], copies)));
        }
        check(&case, &ENGINES);
    }
}

#[test]
fn totals_reach_two_to_the_127() {
    let (half, eighth) = (1i128 << 126, 1i128 << 124);
    let lists = [
        format!("{}", i128::MIN),
        format!("{half} -{half}"),
        format!("{half} {}", half - 1),
        format!("{eighth}*3 3*20 -{eighth}*4 1*5 7"),
        format!("2*20 {half} 3 -1000*20"),
    ];
    lists.iter().for_each(|list| check(&Case::parse(&[], 0, list), &ENGINES[..2]));
    assert!(matches!(count(&format!("{half} -{half} 1"), Engine::Auto), Err(Error::Invalid(_))));
}

#[test]
fn multiplicities_cost_nothing() {
    let most = u128::from(u64::MAX);
    for engine in ENGINES {
        assert_eq!(count(&format!("3*{most}"), engine).unwrap(), most + 1);
        assert_eq!(count(&format!("2*{most} -3*{most}"), engine).unwrap(), 5 * most - 1);
        // Sylvester: coprime a and b leave (a − 1)(b − 1) / 2 gaps, here at both ends.
        let sums = count(&format!("1000*{most} 1001*{most}"), engine).unwrap();
        assert_eq!(sums, 2001 * most + 1 - 999 * 1000);
    }
    for engine in [Engine::Auto, Engine::Runs] {
        assert_eq!(count(&format!("1*5 1000000*{most}"), engine).unwrap(), 6 * (most + 1));
        assert_eq!(count(&format!("2*{most} 4*{most} 7"), engine).unwrap(), 2 * (3 * most + 1));
    }
}

#[test]
fn a_finer_item_fills_the_gaps_of_a_long_progression() {
    let mut online = Online::new(Group::ordinary(), &Options::new()).unwrap();
    online.push(1, 1_000_000_000_000).unwrap();
    online.push(Value::decimal(1, 2), 99).unwrap();
    let whole = (Value::from(0), Value::decimal(100_000_000_000_099, 2));
    assert_eq!(online.ranges().unwrap().collect::<Vec<_>>(), [whole]);
    let first_new = online.new_sums().unwrap().next();
    assert_eq!(first_new, Some((Value::decimal(1, 2), Value::decimal(99, 2))));
}

#[test]
fn a_refused_item_changes_nothing() {
    let mut online = Online::new(Group::ordinary(), &Options::new()).unwrap();
    online.push(1i128 << 126, 1).unwrap();
    assert!(matches!(online.push(Value::decimal(5, 1), 1), Err(Error::Invalid(_))));
    assert!(matches!(online.push(1i128 << 126, 2), Err(Error::Invalid(_))));
    assert_eq!(online.values().unwrap().collect::<Vec<_>>(), [0, 1i128 << 126].map(Value::from));
}

#[test]
fn too_many_sums_reach_the_memory_limit() {
    let rng = &mut Rng::with_seed(3);
    let items = Items::from_values(Group::ordinary(), (0..80).map(|_| rng.u64(..))).unwrap();
    for engine in ENGINES {
        let options = Options::new().engine(engine).limits(Limits::new().memory(4 << 20));
        let outcome = subsum::sums(&items, &options);
        assert!(matches!(outcome, Err(Error::Limit { limit: Limit::Memory { .. }, .. })));
    }
}
