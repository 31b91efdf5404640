//! All sums in finite groups, offline and online, and plain `find`, against the oracle.

use std::collections::BTreeSet;

use fastrand::Rng;
use subsum::{Engine, Group, Items, Limits, Online, Options, Query, Ranges, Stats, Value};

use crate::corpus::{self, Case};
use crate::oracle::{self, Element};

const ENGINES: [Engine; 3] = [Engine::Auto, Engine::Runs, Engine::Bitset];

fn values<'a>(case: &Case, elements: impl IntoIterator<Item = &'a Element>) -> Vec<Value> {
    elements.into_iter().map(|element| case.value(element)).collect()
}

fn listed(ranges: Ranges) -> Vec<Value> {
    ranges.values().collect()
}

/// Checks the whole set, each step's new sums, and subsets for some targets.
pub fn check(case: &Case, options: &Options, rng: &mut Rng) {
    let (items, steps) = (case.items(), oracle::sums_by_step(case));
    let expected = steps.last().unwrap();
    let sums = subsum::sums(&items, options).unwrap();
    assert!(sums.values().unwrap().eq(values(case, expected)), "{options:?} {case:?}");
    assert_eq!(sums.count().to_u128(), Some(expected.len() as u128), "{options:?} {case:?}");

    let mut online = Online::new(case.group(), options).unwrap();
    for ((item, count), pair) in case.rows.iter().zip(steps.windows(2)) {
        let new = values(case, pair[1].difference(&pair[0]));
        assert_eq!(
            online.push(case.value(item), *count).unwrap(),
            !new.is_empty(),
            "{options:?} {case:?}"
        );
        assert!(listed(online.new_sums().unwrap()) == new, "{item:?} {options:?} {case:?}");
    }
    assert!(online.values().unwrap().eq(values(case, expected)), "{options:?} {case:?}");

    let attainable =
        expected.iter().nth(rng.u64(0..expected.len() as u64) as usize).unwrap().clone();
    for target in [attainable, case.random_element(rng), case.zero()] {
        let value = case.value(&target);
        assert_eq!(sums.contains(&value), expected.contains(&target), "{options:?} {case:?}");
        let subset = online.subset(&value).unwrap();
        let sum = subset.map(|subset| oracle::checked_sum(case, &subset, false));
        assert_eq!(sum.as_ref(), expected.get(&target), "{options:?} {case:?}");

        let subset = subsum::find(&items, &Query::target(value), options).unwrap();
        let exists =
            if target == case.zero() { has_zero_sum(case) } else { expected.contains(&target) };
        assert!(subset.as_ref().is_none_or(|subset| subset.size() > 0));
        let sum = subset.map(|subset| oracle::checked_sum(case, &subset, false));
        assert_eq!(sum, exists.then_some(target), "{options:?} {case:?}");
    }
}

fn has_zero_sum(case: &Case) -> bool {
    let mut non_empty = BTreeSet::new();
    for (item, count) in &case.rows {
        let mut newest: Vec<Element> = non_empty.iter().cloned().chain([case.zero()]).collect();
        for _ in 0..*count {
            newest = newest
                .iter()
                .map(|sum| oracle::add(case, sum, item, 1))
                .filter(|sum| non_empty.insert(sum.clone()))
                .collect();
            if non_empty.contains(&case.zero()) {
                return true;
            }
        }
    }
    false
}

fn check_engines(case: &Case, rng: &mut Rng) {
    for engine in ENGINES {
        check(case, &Options::new().engine(engine).seed(rng.u64(..)), rng);
    }
}

#[test]
fn the_corpus() {
    let rng = &mut Rng::with_seed(1);
    corpus::modular().iter().for_each(|case| check_engines(case, rng));
}

#[test]
fn every_list_of_up_to_three_items_for_tiny_moduli() {
    let rng = &mut Rng::with_seed(2);
    for modulus in 1..=9i128 {
        for (len, code) in
            (0..=3).flat_map(|len| (0..modulus.pow(len)).map(move |code| (len, code)))
        {
            let rows = (0..len).map(|at| (vec![code / modulus.pow(at) % modulus], 1)).collect();
            check_engines(&Case { moduli: vec![modulus], scale: 0, rows }, rng);
        }
    }
}

#[test]
fn random_items_in_random_groups() {
    let rng = &mut Rng::with_seed(3);
    for _ in 0..500 {
        let (moduli, rows, copies) = (
            corpus::random_moduli(rng),
            [6, 12, 40][rng.usize(0..3)],
            [3, 40, u64::MAX][rng.usize(0..3)],
        );
        check_engines(&corpus::random_modular(rng, &moduli, rows, copies), rng);
    }
}

#[test]
fn every_group_up_to_order_64() {
    fn shapes(order_left: i128, prefix: Vec<i128>) -> Vec<Vec<i128>> {
        let longer = (2..=order_left)
            .flat_map(|axis| shapes(order_left / axis, [&prefix[..], &[axis]].concat()));
        longer.chain((!prefix.is_empty()).then(|| prefix.clone())).collect()
    }
    let rng = &mut Rng::with_seed(4);
    for mut moduli in shapes(64, vec![]) {
        if rng.bool() {
            moduli.insert(rng.usize(0..=moduli.len()), 1);
        }
        check_engines(&corpus::random_modular(rng, &moduli, 7, 4), rng);
    }
}

/// Small combinations of a few elements, some noise, and some items from a subgroup.
fn slowly_growing(rng: &mut Rng, moduli: &[i128]) -> Case {
    let mut case = Case::parse(moduli, 0, "");
    let factor = [1, 1, 2, 6][rng.usize(0..4)];
    let basis: Vec<Element> = (0..rng.u8(1..4)).map(|_| case.random_element(rng)).collect();
    for _ in 0..rng.u8(10..45) {
        let combination = basis.iter().fold(case.zero(), |sum, base| {
            oracle::add(&case, &sum, base, rng.i128(-1..5) * factor)
        });
        let item = match rng.u8(0..24) {
            0 => case.random_element(rng),
            1 => moduli.iter().map(|modulus| modulus / [1, 2, 3, 4][rng.usize(0..4)]).collect(),
            _ => combination,
        };
        case.rows.push((item, [1, 1, 1, 1, 2, 9][rng.usize(0..6)]));
    }
    case
}

#[test]
fn larger_groups_where_the_set_changes_form() {
    let shapes: [&[i128]; 10] = [
        &[20011],
        &[16384],
        &[27720],
        &[3; 9],
        &[2, 9000],
        &[9000, 2],
        &[24, 25, 26],
        &[128, 128],
        &[4; 7],
        &[5, 1, 67, 40],
    ];
    let (rng, stats) = (&mut Rng::with_seed(5), Stats::new());
    for moduli in shapes.iter().cycle().take(30) {
        let case = slowly_growing(rng, moduli);
        let engine = [Engine::Auto, Engine::Auto, Engine::Runs, Engine::Bitset][rng.usize(0..4)];
        check(&case, &Options::new().engine(engine).stats(&stats), rng);
    }
    assert!(stats.counters().iter().all(|&(_, amount)| amount > 0), "{stats:?}");
}

/// Too large for the oracle, so the engines, which it checks above, check each other.
#[test]
fn the_engines_agree_on_millions_of_elements() {
    let shapes: [&[i128]; 8] = [
        &[1048573],
        &[1 << 20],
        &[720720],
        &[3; 12],
        &[2, 300_000],
        &[96, 100, 104],
        &[1024, 1024],
        &[4; 10],
    ];
    let rng = &mut Rng::with_seed(6);
    for moduli in shapes.iter().cycle().take(64) {
        let case = slowly_growing(rng, moduli);
        let reference =
            subsum::sums(&case.items(), &Options::new().engine(Engine::Bitset)).unwrap();
        let (sums, mut online) = (
            subsum::sums(&case.items(), &Options::new()).unwrap(),
            Online::new(case.group(), &Options::new()).unwrap(),
        );
        case.rows
            .iter()
            .for_each(|(item, count)| _ = online.push(case.value(item), *count).unwrap());
        assert_eq!(
            (sums.count(), online.count().unwrap()),
            (reference.count(), reference.count()),
            "{case:?}"
        );
        for round in 0..200 {
            let target = case.value(&case.random_element(rng));
            let expected = reference.contains(&target);
            assert_eq!(
                (sums.contains(&target), online.contains(&target).unwrap()),
                (expected, expected),
                "{case:?}"
            );
            if round == 0 {
                assert_eq!(
                    subsum::find(&case.items(), &Query::target(target), &Options::new())
                        .unwrap()
                        .is_some(),
                    expected
                );
            }
        }
    }
}

#[test]
fn many_distinct_items_fill_just_their_subgroup() {
    let rng = &mut Rng::with_seed(7);
    for (modulus, factor) in [(1009, 1), (1024, 1), (1024, 4), (2310, 1), (2310, 7), (2187, 3)] {
        for len in [60, 70, 100, 400] {
            let mut case = Case::parse(&[modulus], 0, "");
            case.rows.extend((0..len).map(|_| (vec![factor * rng.i128(0..modulus)], 1)));
            case.rows.insert(rng.usize(0..len), (vec![1], 1));
            check(&case, &Options::new(), rng);
        }
    }
    // The slowest way for distinct units to fill a group.
    for reach in 28..36 {
        let rows = (-reach..=reach).map(|item| (vec![item], 1)).collect();
        check(&Case { moduli: vec![1009], scale: 0, rows }, &Options::new(), rng);
    }
}

#[test]
fn a_long_list_is_searched_whether_or_not_its_start_has_the_target() {
    let rng = &mut Rng::with_seed(12);
    // Only the last item, which is odd, leads out of the even residues.
    for (moduli, step) in [(&[4096][..], 1), (&[4096], 2), (&[4096], 1024), (&[2, 2048], 2)] {
        let mut case = Case::parse(moduli, 0, "");
        for _ in 0..700 {
            let item = oracle::add(&case, &case.zero(), &case.random_element(rng), step);
            case.rows.push((item, 1));
        }
        case.rows.push((vec![1; moduli.len()], 1));
        let (items, expected) = (case.items(), oracle::sums_by_step(&case).pop().unwrap());
        for target in (0..20).map(|_| case.random_element(rng)).chain([case.zero()]) {
            let query = Query::target(case.value(&target));
            let subset = subsum::find(&items, &query, &Options::new()).unwrap();
            let sum = subset.map(|subset| oracle::checked_sum(&case, &subset, false));
            assert_eq!(sum.as_ref(), expected.get(&target), "{moduli:?} {step}");
        }
    }
}

#[test]
fn a_push_of_no_element_is_refused_and_changes_nothing() {
    let groups =
        [Group::cyclic(7), Group::cyclic(2), Group::product([2; 70]), Group::product([4, 6])];
    for group in groups.map(Result::unwrap).into_iter().chain([Group::ordinary()]) {
        let one = match group.moduli().len() {
            0 | 1 => Value::from(1),
            axes => Value::vector(vec![1; axes]),
        };
        for engine in [Engine::Auto, Engine::Sketch] {
            let Ok(mut online) = Online::new(group.clone(), &Options::new().engine(engine)) else {
                assert_eq!((engine, group.moduli().len()), (Engine::Sketch, 70));
                continue;
            };
            online.push(&one, 1).unwrap();
            for count in [0, 1] {
                assert!(matches!(online.push([1, 2, 3], count), Err(subsum::Error::Invalid(_))));
            }
            assert_eq!(listed(online.new_sums().unwrap()), std::slice::from_ref(&one), "{group}");
        }
    }
}

#[test]
fn moduli_at_the_edges_of_words() {
    let rng = &mut Rng::with_seed(8);
    for modulus in [
        (1 << 32) - 1,
        1 << 32,
        (1 << 32) + 15,
        (1 << 61) - 1,
        (1 << 63) - 1,
        1 << 63,
        (1 << 63) + 1,
        (1 << 64) - 59,
        (1 << 64) - 1,
    ] {
        for _ in 0..12 {
            let mut case = Case::parse(&[modulus], 0, "");
            let base = rng.i128(0..modulus);
            for _ in 0..7 {
                let item = [
                    modulus - 1,
                    modulus / 2,
                    modulus / 3,
                    modulus / 4,
                    base,
                    base * 2,
                    rng.i128(0..modulus),
                ][rng.usize(0..7)];
                case.rows.push((vec![item], [1, 1, 2, 6][rng.usize(0..4)]));
            }
            check(&case, &Options::new().engine(ENGINES[rng.usize(0..2)]), rng);
        }
    }
}

#[test]
fn huge_multiplicities_under_huge_moduli() {
    let (prime, options) =
        ((1u64 << 61) - 1, Options::new().limits(Limits::new().memory(256 << 20)));
    let list = |modulus: u64, rows: &[(u64, u64)]| {
        let mut items = Items::new(Group::cyclic(modulus.into()).unwrap());
        rows.iter().for_each(|&(item, count)| items.push_many(item, count).unwrap());
        items
    };
    let count = |items: &Items| subsum::sums(items, &options).unwrap().count().to_u128().unwrap();
    let threes = list(prime, &[(3, 1_000_000_000_000)]);
    assert_eq!(count(&threes), 1_000_000_000_001);
    assert_eq!(subsum::sums(&threes, &options).unwrap().values().unwrap().nth(5), Some(15.into()));
    assert_eq!(count(&list(u64::MAX, &[(7, u64::MAX)])), u64::MAX.into());
    assert_eq!(count(&list(u64::MAX, &[(15, u64::MAX), (1, 2)])), (u64::MAX / 5).into());
    assert_eq!(count(&list(1 << 63, &[(12345, 1), (3 << 40, 1 << 30)])), 1 << 24);
    assert_eq!(
        count(&list(prime, &[(987_654_321_987, 9), (123_456_789_123_456_789, 1 << 30)])),
        10 * ((1 << 30) + 1)
    );

    let size = |items: &Items, query: Query| {
        subsum::find(items, &query, &options).unwrap().map(|subset| subset.size())
    };
    assert_eq!(size(&threes, Query::target(2_999_999_999_997u64)), Some(999_999_999_999));
    assert_eq!(size(&threes, Query::target(1)), None);
    assert_eq!(size(&threes, Query::target(0)), None);
    assert_eq!(size(&threes, Query::target(0).unbounded()), Some(prime.into()));
    assert_eq!(
        size(&list(u64::MAX, &[(1, 1)]), Query::target(0).unbounded()),
        Some(u64::MAX.into())
    );
}

#[test]
fn structure_is_found_in_any_order() {
    let (rng, prime) = (&mut Rng::with_seed(10), (1i128 << 61) - 1);
    let options = Options::new().limits(Limits::new().memory(4 << 20));
    let doublings: Vec<i128> = (0..58).map(|power| 1 << power).collect();
    let fibonacci = std::iter::successors(Some((1, 2)), |&(a, b)| Some((b, a + b)))
        .map(|pair| pair.0)
        .take(80)
        .collect();
    for (unit, mut multiples) in
        [(1, doublings.clone()), (rng.i128(1..prime), doublings), (-1, fibonacci)]
    {
        rng.shuffle(&mut multiples);
        let total: i128 = multiples.iter().sum();
        let case = Case {
            moduli: vec![prime],
            scale: 0,
            rows: multiples.iter().map(|times| (vec![times * unit], 1)).collect(),
        };
        assert_eq!(
            subsum::sums(&case.items(), &options).unwrap().count().to_u128(),
            Some(total as u128 + 1)
        );
        assert!(
            subsum::find(&case.items(), &Query::target(total / 3 * unit), &options)
                .unwrap()
                .is_some()
        );
    }
}

#[test]
fn unbounded_items_reach_their_whole_subgroup() {
    let rng = &mut Rng::with_seed(9);
    for _ in 0..200 {
        let moduli = corpus::random_moduli(rng);
        let case = corpus::random_modular(rng, &moduli, 20, 2);
        let mut endless = case.clone();
        endless.rows.iter_mut().for_each(|row| row.1 = row.1.saturating_mul(u64::MAX));
        let target = case.random_element(rng);
        let expected = oracle::sums(&endless).contains(&target).then(|| target.clone());
        for engine in ENGINES {
            let query = Query::target(case.value(&target)).unbounded().allow_empty();
            let subset =
                subsum::find(&case.items(), &query, &Options::new().engine(engine)).unwrap();
            assert_eq!(
                subset.map(|subset| oracle::checked_sum(&case, &subset, true)),
                expected,
                "{case:?}"
            );
        }
    }
}

#[test]
fn ranges_and_gaps_partition_the_group() {
    let spell = |ranges: Ranges| {
        ranges.map(|(first, last)| format!("{first}..{last}")).collect::<Vec<_>>().join(" ")
    };
    let expectations: [(&[i128], &str, &str, &str); 4] = [
        (&[10], "3 5 9", "0..0 2..5 7..9", "1..1 6..6"),
        (&[12], "4*3 1", "0..1 4..5 8..9", "2..3 6..7 10..11"),
        (&[5], "2*9", "0..4", ""),
        (&[3, 4], "0,1*3 2,2", "0,0..0,3 2,0..2,3", "1,0..1,3"),
    ];
    for (moduli, list, ranges, gaps) in expectations {
        let sums = subsum::sums(&Case::parse(moduli, 0, list).items(), &Options::new()).unwrap();
        assert_eq!(
            (spell(sums.ranges().unwrap()), spell(sums.missing().unwrap())),
            (ranges.into(), gaps.into())
        );
    }
}

#[test]
fn a_subset_is_traced_with_little_memory_for_checkpoints() {
    let mut items = Items::new(Group::cyclic(1 << 20).unwrap());
    (0..1200).for_each(|index| items.push(700 + index % 97 * 2).unwrap());
    let options = Options::new().engine(Engine::Bitset).limits(Limits::new().memory(2 << 20));
    let target = (0..1200).map(|index| 700 + index % 97 * 2).sum::<u64>() - 702;
    assert_eq!(
        subsum::find(&items, &Query::target(target), &options).unwrap().unwrap().size(),
        1199
    );
}
