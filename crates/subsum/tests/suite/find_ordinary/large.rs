//! Instances large enough for cores, trials and batches, against Bellman's recurrence.

use std::collections::{BTreeSet, HashSet};

use fastrand::Rng;
use num_bigint::BigUint;
use subsum::{Closest, Engine, Error, Limit, Limits, Options, Query};

use super::{Ask, ENGINES, Point, case_of, random_point};
use crate::corpus::Case;

/// Values with the kinds of structure that the reductions look for.
fn structured(rng: &mut Rng, rows: u64, largest: i128) -> Case {
    let least = [1, -largest, largest * 7 / 8, -largest / 8][rng.u8(..4) as usize];
    let (factor, residue) = [(1, 0), (1, 0), (2, 0), (7, 0), (6, 1), (10, 3)][rng.u8(..6) as usize];
    let odd_ones = rng.u64(0..3);
    let mut row = |row: u64| {
        let value = rng.i128(least / factor..=largest / factor) * factor + residue;
        (value + i128::from(row < odd_ones), [1, 1, 1, 1, 1, 1, 2, 0][rng.u8(..8) as usize])
    };
    case_of((0..rows).map(&mut row))
}

/// Every sum, with each of its sizes or, unless `is_sized`, with size 0.
fn points(case: &Case, is_sized: bool) -> BTreeSet<Point> {
    let units = || {
        case.rows.iter().flat_map(|(value, copies)| std::iter::repeat_n(value[0], *copies as usize))
    };
    let least: i128 = units().filter(|&value| value < 0).sum();
    let mut layers = vec![BigUint::from(1u8) << -least];
    for value in units() {
        layers.extend(is_sized.then_some(BigUint::ZERO));
        for size in (usize::from(is_sized)..layers.len()).rev() {
            let source = &layers[size - usize::from(is_sized)];
            let moved = if value < 0 { source >> -value } else { source << value };
            layers[size] |= moved;
        }
    }
    let sums = |(layer, size): (&BigUint, u64)| {
        (0..layer.bits())
            .filter(|&bit| layer.bit(bit))
            .map(|bit| (least + i128::from(bit), size))
            .collect::<Vec<_>>()
    };
    layers.iter().zip(0..).flat_map(sums).collect()
}

#[test]
fn dozens_of_items_equal_a_table() {
    let mut rng = Rng::with_seed(5);
    for round in 0..45 {
        let (rows, largest) = [(16, 2000), (24, 200), (36, 60)][round % 3];
        let case = structured(&mut rng, rows, largest);
        let points = points(&case, true);
        for _ in 0..6 {
            let aim = random_point(&mut rng, &points);
            let ask = Ask::near(&mut rng, aim);
            let answers = ask.answers(&points);
            let is_quick = |engine: &&Engine| {
                **engine != Engine::Sketch
                    && (rows < 20 || !matches!(engine, Engine::Branch | Engine::Balance))
            };
            ENGINES.iter().filter(is_quick).for_each(|&engine| ask.check(&case, &answers, engine));
        }
    }
}

#[test]
fn hundreds_of_items_equal_a_table() {
    let mut rng = Rng::with_seed(6);
    for _ in 0..16 {
        let case = structured(&mut rng, 450, 150);
        let points = points(&case, false);
        for _ in 0..8 {
            let aim = random_point(&mut rng, &points);
            let ask = Ask { least: 0, most: None, fewest: false, ..Ask::near(&mut rng, aim) };
            let answers = ask.answers(&points);
            for engine in [Engine::Auto, Engine::Bitset, Engine::Balance] {
                let found =
                    subsum::find(&case.items(), &ask.query(&case), &Options::new().engine(engine))
                        .unwrap();
                let sum = found.map(|subset| ask.point(&case, &subset).0);
                assert!(
                    sum.map_or(answers.is_empty(), |sum| answers.contains(&(sum, 0))),
                    "{engine} {ask:?} {case:?} {sum:?}"
                );
            }
        }
    }
}

#[test]
fn long_lists_have_each_match_once() {
    let mut rng = Rng::with_seed(7);
    for (rows, largest, target, memory) in
        [(22, 40, 200, 1 << 30), (60, 900, 1100, 1 << 30), (150, 300, 70, 1 << 18)]
    {
        let case = case_of((0..rows).map(|_| (rng.i128(1..largest), 1)).collect::<Vec<_>>());
        let mut ways = vec![0; target + 1];
        ways[0] = 1;
        for value in case.rows.iter().map(|row| row.0[0] as usize) {
            (value..=target).rev().for_each(|sum| ways[sum] += ways[sum - value]);
        }
        let options = Options::new().limits(Limits::new().memory(memory));
        let matches: Vec<_> = subsum::find_all(&case.items(), &Query::target(target), &options)
            .unwrap()
            .map(Result::unwrap)
            .collect();
        assert!(matches.is_sorted_by_key(|subset| subset.size()));
        assert_eq!(
            matches.iter().map(|subset| subset.picks()).collect::<HashSet<_>>().len(),
            matches.len()
        );
        assert_eq!(matches.len(), ways[target]);
    }
}

#[test]
fn the_first_of_astronomically_many_matches_come_at_once() {
    let items = case_of((1..=300).map(|value| (value, 1))).items();
    let matches = subsum::find_all(&items, &Query::target(20_000), &Options::new()).unwrap();
    let matches: Vec<_> = matches.take(200).map(Result::unwrap).collect();
    // The 76 largest add up to 19950.
    assert!(matches.iter().all(|subset| subset.size() == 77));
    assert_eq!(matches.iter().map(|subset| subset.picks()).collect::<HashSet<_>>().len(), 200);
}

#[test]
fn threads_do_not_change_the_answer() {
    let mut rng = Rng::with_seed(8);
    for (bits, side) in [(36, Closest::Below), (44, Closest::Any)] {
        let items =
            case_of((0..38).map(|_| (rng.i128(1..1 << bits), 1)).collect::<Vec<_>>()).items();
        let query = Query::target(9i128 << bits).closest(side);
        let find = |threads| {
            subsum::find(&items, &query, &Options::new().engine(Engine::Halves).threads(threads))
                .unwrap()
                .unwrap()
        };
        assert_eq!(find(1), find(4));
        assert_eq!(
            find(2).sum(),
            subsum::find(&items, &query, &Options::new()).unwrap().unwrap().sum()
        );
    }
}

#[test]
fn shards_cover_the_search_and_never_say_none() {
    let mut rng = Rng::with_seed(9);
    let values: Vec<i128> = (0..36).map(|_| 2 * rng.i128(-1 << 70..1 << 72)).collect();
    let (items, planted) = (
        case_of(values.iter().map(|&value| (value, 1))).items(),
        values.iter().step_by(3).sum::<i128>(),
    );
    for (query, matches) in [
        (Query::target(planted), 1),
        (Query::target(planted + 5).tolerance(9).size(12..=12), 1),
        (Query::target(planted + 1), 0),
    ] {
        let shard = |index| {
            subsum::find(&items, &query.clone().shard(index, 4), &Options::new().seed(index))
        };
        let shards: Vec<_> = (0..4).map(shard).collect();
        assert_eq!(shards.iter().filter(|shard| matches!(shard, Ok(Some(_)))).count(), matches);
        assert_eq!(
            shards
                .iter()
                .filter(|shard| matches!(shard, Err(Error::Limit { limit: Limit::Shard, .. })))
                .count(),
            4 - matches
        );
    }
    let closest = Query::target(planted).closest(Closest::Any).shard(0, 2);
    assert!(matches!(subsum::find(&items, &closest, &Options::new()), Err(Error::Invalid(_))));
}

#[test]
fn many_large_items_are_matched_exactly() {
    let mut rng = Rng::with_seed(11);
    for (rows, least, bits) in [(120, 1, 36), (300, -1 << 44, 44), (2000, 1, 60)] {
        let values: Vec<i128> = (0..rows).map(|_| rng.i128(least..1 << bits)).collect();
        let target: i128 = values.iter().step_by(3).sum();
        let items = case_of(values.into_iter().map(|value| (value, 1))).items();
        for query in [Query::target(target), Query::target(target).closest(Closest::Above)] {
            let subset = subsum::find(&items, &query, &Options::new()).unwrap().unwrap();
            assert_eq!(subset.sum().as_integer(), Some(target));
        }
    }
}
