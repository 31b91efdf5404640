//! The ends of the number ranges, refusals and limits.

use std::time::Duration;

use fastrand::Rng;
use subsum::{Closest, Engine, Error, Items, Limit, Limits, Options, Query};

use super::{ENGINES, case_of};
use crate::oracle::choices;

fn find(rows: &[(i128, u64)], query: Query) -> Option<(i128, u128)> {
    let subset = subsum::find(&case_of(rows.to_vec()).items(), &query, &Options::new()).unwrap()?;
    Some((subset.sum().as_integer().unwrap(), subset.size()))
}

fn hard_items(rows: usize, bits: u32) -> Items {
    let mut rng = Rng::with_seed(10);
    case_of((0..rows).map(|_| (rng.i128(1..1 << bits), 1))).items()
}

#[test]
fn totals_reach_2_to_the_127() {
    let lists: [&[i128]; 6] = [
        &[i128::MIN],
        &[i128::MAX, -1],
        &[i128::MIN + 3, -1, -2],
        &[-1 << 126, 1 << 126, 0],
        &[(1 << 126) - 5, 3, 1 << 125, (1 << 125) + 1],
        &[-1 << 125, (-1 << 125) + 7, 5, 1 << 125, (1 << 125) - 9],
    ];
    for values in lists {
        let case = case_of(values.iter().map(|&value| (value, 1)));
        let sums: Vec<i128> = choices(&case)
            .iter()
            .filter(|choice| choice.size > 0)
            .map(|choice| choice.sum[0])
            .collect();
        let near = sums.iter().flat_map(|sum| [sum.saturating_sub(1), *sum, sum.saturating_add(1)]);
        for target in near.chain([i128::MIN, 0, i128::MAX]) {
            let query = Query::target(target);
            let expected = [
                (query.clone().fewest(), sums.iter().find(|&&sum| sum == target)),
                (
                    query.clone().closest(Closest::Below),
                    sums.iter().filter(|&&sum| sum <= target).max(),
                ),
                (
                    query.clone().closest(Closest::Above),
                    sums.iter().filter(|&&sum| sum >= target).min(),
                ),
                (
                    query.closest(Closest::Any),
                    sums.iter().min_by_key(|&&sum| (sum.abs_diff(target), sum)),
                ),
            ];
            for (query, sum) in expected {
                for engine in [Engine::Auto, Engine::Branch, Engine::Halves, Engine::Runs] {
                    let found = subsum::find(&case.items(), &query, &Options::new().engine(engine));
                    if engine != Engine::Runs || !matches!(found, Err(Error::Unsupported(_))) {
                        let found = found.unwrap().map(|subset| subset.sum().as_integer().unwrap());
                        assert_eq!(found.as_ref(), sum, "{engine} {values:?} {query:?}");
                    }
                }
            }
        }
    }
}

#[test]
fn larger_totals_are_refused() {
    for rows in [[(i128::MAX, 1), (1, 1)], [(1 << 64, u64::MAX), (1, 1)], [(i128::MIN, 1), (1, 1)]]
    {
        let items = case_of(rows).items();
        assert!(matches!(
            subsum::find(&items, &Query::target(1), &Options::new()),
            Err(Error::Invalid(_))
        ));
        assert!(matches!(
            subsum::find_all(&items, &Query::target(1), &Options::new()),
            Err(Error::Invalid(_))
        ));
    }
}

#[test]
fn multiplicities_cost_no_time() {
    const MANY: i128 = 1_000_000_000_000_000_000;
    let coins = [(1, u64::MAX), (5, u64::MAX), (10, u64::MAX), (25, u64::MAX)];
    assert_eq!(
        find(&coins, Query::target(25 * MANY + 41).fewest()),
        Some((25 * MANY + 41, MANY as u128 + 4))
    );
    assert_eq!(find(&coins, Query::target(25 * MANY - 1).size(..=MANY as u64)), None);
    assert_eq!(
        find(&[(7, u64::MAX), (1, 2)], Query::target(7 * MANY + 5).closest(Closest::Below))
            .unwrap()
            .0,
        7 * MANY + 2
    );
    assert_eq!(find(&[(3, u64::MAX), (-5, u64::MAX)], Query::target(0).fewest()), Some((0, 8)));
    assert_eq!(
        find(&[(3, u64::MAX), (3, u64::MAX)], Query::target(3i128 << 64)),
        Some((3 << 64, 1 << 64))
    );
    assert_eq!(
        find(&[(0, u64::MAX), (4, 1)], Query::target(4).size(u64::MAX..=u64::MAX)),
        Some((4, u64::MAX.into()))
    );
}

#[test]
fn unbounded_rows_may_be_large() {
    // The Frobenius number of two coprime values is their product less their sum.
    let (a, b) = (1_000_000_000_039, 999_999_999_989);
    assert_eq!(find(&[(a, 1), (b, 1)], Query::target(a * b - a - b).unbounded()), None);
    assert!(find(&[(a, 1), (b, 1)], Query::target(a * b - a - b + 1).unbounded()).is_some());
    assert_eq!(
        find(&[(6, 1), (9, 1), (20, 1)], Query::target(43).unbounded().closest(Closest::Above))
            .unwrap()
            .0,
        44
    );
    let (up, down) = ((1 << 100) + 1, (-1 << 99) - 7);
    assert_eq!(find(&[(up, 1), (down, 1)], Query::target(1).unbounded()).unwrap().0, 1);
    assert_eq!(find(&[(2 * up, 1), (2 * down, 1)], Query::target(1).unbounded()), None);
}

#[test]
fn every_engine_ends_at_a_limit() {
    let limits = Limits::new().time(Duration::from_millis(20)).memory(64 << 20);
    let (items, query) = (hard_items(90, 56), Query::target(22i128 << 56));
    for engine in ENGINES {
        let outcome =
            subsum::find(&items, &query, &Options::new().engine(engine).limits(limits.clone()));
        assert!(matches!(outcome, Err(Error::Limit { .. })), "{engine} {outcome:?}");
    }
}

#[test]
fn a_limit_leaves_the_best_so_far() {
    let (items, target) = (hard_items(90, 100), 22i128 << 100);
    let stopped = |query: Query, engine| {
        let options =
            Options::new().engine(engine).limits(Limits::new().time(Duration::from_millis(250)));
        match subsum::find(&items, &query, &options) {
            Err(Error::Limit { limit: Limit::Time, best: Some(best), .. }) => {
                best.sum().as_integer().unwrap()
            }
            outcome => panic!("{engine} {query:?} {outcome:?}"),
        }
    };
    for (side, engine) in [
        (Closest::Any, Engine::Auto),
        (Closest::Above, Engine::Core),
        (Closest::Below, Engine::Branch),
    ] {
        assert!(stopped(Query::target(target).closest(side), engine).abs_diff(target) < 1 << 100);
    }
}

#[test]
fn a_forced_engine_says_what_it_cannot_do() {
    let refusal = |items: &Items, query: Query, engine| match subsum::find(
        items,
        &query,
        &Options::new().engine(engine),
    ) {
        Err(Error::Unsupported(refusal)) => {
            assert!(refusal.contains(&format!("{engine} engine cannot")))
        }
        outcome => panic!("{engine} {outcome:?}"),
    };
    refusal(&hard_items(5, 10), Query::target(9), Engine::Elimination);
    refusal(&hard_items(5, 10), Query::target(9).shard(0, 2), Engine::Bitset);
    refusal(&hard_items(20, 80), Query::target(5i128 << 80), Engine::Sketch);
    refusal(&hard_items(400, 80), Query::target(100i128 << 80), Engine::Halves);
}
