//! Finding and listing in finite groups, with sizes; and Z_2^d by elimination.

use std::collections::BTreeSet;

use fastrand::Rng;
use subsum::{Engine, Error, Group, Items, Limit, Limits, Online, Options, Query, Subset, Value};

use crate::corpus::{self, Case};
use crate::oracle;

const LISTING_ENGINES: [Engine; 4] = [Engine::Auto, Engine::Bitset, Engine::Runs, Engine::Halves];

/// Every group of order up to 64, once for each ascending list of axes, and with axes of length 1.
pub fn small_groups() -> Vec<Vec<i128>> {
    let mut groups: Vec<Vec<i128>> = (2..=64).map(|axis| vec![axis]).collect();
    let mut extended = 0;
    while let Some(axes) = groups.get(extended).cloned() {
        let longest = 64 / axes.iter().product::<i128>();
        groups.extend((axes[axes.len() - 1]..=longest).map(|axis| [&axes[..], &[axis]].concat()));
        extended += 1;
    }
    groups.extend([vec![1], vec![1, 1], vec![5, 1, 3], vec![1, 2, 1, 2], vec![8, 2, 1]]);
    groups
}

fn copies(case: &Case, subset: &Subset) -> Vec<u64> {
    let mut copies = vec![0; case.rows.len()];
    subset.picks().iter().for_each(|pick| copies[pick.index] = pick.count as u64);
    copies
}

/// Asks random questions of `find` and `find_all`. Unbounded rows go up to a size of 4.
fn check(case: &Case, unbounded: bool, engines: &[Engine], rng: &mut Rng) {
    let (items, mut bounded) = (case.items(), case.clone());
    if unbounded {
        bounded.rows.iter_mut().for_each(|row| row.1 = row.1.min(1) * 4);
    }
    let choices = oracle::choices(&bounded);
    let rows = if unbounded { 4 } else { case.rows.iter().map(|row| row.1).sum() };
    for _ in 0..3 {
        let target = match rng.u8(0..5) {
            0 => case.zero(),
            1 => case.random_element(rng),
            _ => choices[rng.u64(0..choices.len() as u64) as usize].sum.clone(),
        };
        let size = rng.u64(0..=rows);
        let sizes = match rng.u8(u8::from(unbounded) * 2..5) {
            0 => 0..=u64::MAX,
            1 => size..=u64::MAX,
            2 => 0..=size,
            3 => size..=size,
            _ => rng.u64(0..=size)..=size,
        };
        let (allow_empty, fewest) = (rng.bool(), rng.bool());
        let mut query = Query::target(case.value(&target)).size(sizes.clone());
        let flags: [fn(Query) -> Query; 3] = [Query::allow_empty, Query::fewest, Query::unbounded];
        for (flag, on) in flags.into_iter().zip([allow_empty, fewest, unbounded]) {
            query = if on { flag(query) } else { query };
        }
        let fits = |size: u64| sizes.contains(&size) && (size > 0 || allow_empty);
        let matches = || choices.iter().filter(|choice| choice.sum == target && fits(choice.size));
        let least = matches().map(|choice| choice.size).min();
        let wanted = matches().filter(|choice| !fewest || Some(choice.size) == least);
        let wanted: BTreeSet<Vec<u64>> = wanted.map(|choice| choice.copies.clone()).collect();
        for &engine in engines {
            let (options, context) = (Options::new().engine(engine), (engine, case, &query));
            let found = subsum::find(&items, &query, &options).unwrap();
            assert_eq!(found.is_some(), least.is_some(), "{context:?}");
            assert!(
                found.is_none_or(|found| wanted.contains(&copies(case, &found))),
                "{context:?}"
            );
            if wanted.len() > 40 && !matches!(engine, Engine::Auto | Engine::Bitset) {
                continue;
            }
            let listed = subsum::find_all(&items, &query, &options).unwrap();
            let listed: Vec<Subset> = listed.map(Result::unwrap).collect();
            assert!(listed.is_sorted_by_key(Subset::size), "{context:?}");
            let mut listed: Vec<_> = listed.iter().map(|subset| copies(case, subset)).collect();
            listed.sort();
            assert!(listed.iter().eq(&wanted), "{context:?}");
        }
    }
}

fn find(case: &Case, query: &Query) -> Option<Subset> {
    subsum::find(&case.items(), query, &Options::new()).unwrap()
}

#[test]
fn sized_searches_and_listings_equal_the_oracle() {
    let rng = &mut Rng::with_seed(1);
    let random: Vec<_> = (0..80).map(|_| corpus::random_moduli(rng)).collect();
    for moduli in small_groups().iter().chain(&random) {
        check(&corpus::random_modular(rng, moduli, 10, 5), false, &LISTING_ENGINES, rng);
        check(&corpus::random_modular(rng, moduli, 4, 2), true, &LISTING_ENGINES, rng);
    }
    corpus::modular().iter().for_each(|case| check(case, false, &LISTING_ENGINES, rng));
}

#[test]
fn many_copies_in_tiny_groups_equal_the_oracle() {
    let rng = &mut Rng::with_seed(2);
    for moduli in small_groups().iter().filter(|axes| axes.iter().product::<i128>() <= 16) {
        let mut case = corpus::random_modular(rng, moduli, 3, 1);
        case.rows.iter_mut().for_each(|row| row.1 = rng.u64(0..30));
        check(&case, false, &LISTING_ENGINES[..3], rng);
    }
}

#[test]
fn groups_too_large_to_list_are_searched() {
    let rng = &mut Rng::with_seed(3);
    let groups =
        [vec![(1 << 61) - 1], vec![1 << 64], vec![(1 << 120) + 1], vec![1 << 40, 6, 1 << 50]];
    for moduli in groups.iter().cycle().take(60) {
        check(&corpus::random_modular(rng, moduli, 10, 3), false, &[Engine::Auto], rng);
    }
    let small = Items::from_values(Group::cyclic(1 << 127).unwrap(), -100..200).unwrap();
    let find_small =
        |target| subsum::find(&small, &Query::target(target), &Options::new()).unwrap();
    assert!(find_small(-5050).is_some() && find_small(-5051).is_none());

    let coins = Case::parse(&[1 << 100, 9], 0, "6,3 10,0");
    assert!(find(&coins, &Query::target([2, 6]).unbounded()).is_some());
    assert!(find(&coins, &Query::target([0, 0]).unbounded()).is_some());
    assert!(find(&coins, &Query::target([2, 1]).unbounded()).is_none());
}

#[test]
fn elimination_equals_the_oracle_in_any_dimension() {
    let rng = &mut Rng::with_seed(4);
    for dimension in [1, 2, 3, 5, 8, 63, 64, 65, 80, 128, 129, 300].into_iter().cycle().take(72) {
        let spare_axes = rng.bool();
        let moduli: Vec<i128> =
            (0..dimension).map(|_| 2 - i128::from(spare_axes && rng.u8(0..5) == 0)).collect();
        let mut case = corpus::random_modular(rng, &moduli, 6, 3);
        let spanned: Vec<_> = oracle::sums(&case).into_iter().collect();
        case.rows.extend(
            (0..3).map(|_| (spanned[rng.u64(0..spanned.len() as u64) as usize].clone(), 1)),
        );
        check(&case, false, &[Engine::Auto, Engine::Elimination], rng);

        let (steps, options) = (oracle::sums_by_step(&case), Options::new());
        let mut online = Online::new(case.group(), &options).unwrap();
        for ((item, count), pair) in case.rows.iter().zip(steps.windows(2)) {
            online.push(case.value(item), *count).unwrap();
            let new = pair[1].difference(&pair[0]).map(|sum| case.value(sum));
            assert!(online.new_sums().unwrap().values().eq(new), "{case:?}");
        }
        let sums = subsum::sums(&case.items(), &options).unwrap();
        assert!(sums.values().unwrap().eq(spanned.iter().map(|sum| case.value(sum))), "{case:?}");
        assert_eq!(sums.count().to_u128(), Some(spanned.len() as u128));
        let choices = oracle::choices(&case);
        for target in [case.zero(), case.random_element(rng), spanned[spanned.len() / 2].clone()] {
            assert_eq!(sums.contains(case.value(&target)), spanned.contains(&target));
            let exists = choices.iter().any(|choice| choice.sum == target && choice.size > 0);
            assert_eq!(
                find(&case, &Query::target(case.value(&target))).is_some(),
                exists,
                "{case:?}"
            );
        }
    }
}

#[test]
fn a_large_binary_group_answers_at_once() {
    let (rng, mut case) = (&mut Rng::with_seed(5), Case::parse(&[2; 200], 0, ""));
    case.rows = (0..600).map(|_| (case.random_element(rng), 1)).collect();
    let sums = subsum::sums(&case.items(), &Options::new()).unwrap();
    assert_eq!(sums.count().to_le_bytes(), [&[0; 25][..], &[1]].concat());
    assert_eq!(
        sums.values().unwrap().nth(5),
        Some(Value::vector([&[0; 197][..], &[1, 0, 1]].concat()))
    );
    let target = Query::target(case.value(&case.random_element(rng)));
    assert!(find(&case, &target).is_some() && find(&case, &target.size(300..=300)).is_some());
    let pair = oracle::add(&case, &case.rows[17].0, &case.rows[400].0, 1);
    let fewest = find(&case, &Query::target(case.value(&pair)).fewest()).unwrap();
    assert_eq!(fewest.indices().collect::<Vec<_>>(), [17, 400]);
}

#[test]
fn the_davenport_constant_of_z3_cubed_is_seven() {
    let (rng, zero) = (&mut Rng::with_seed(6), Query::target([0, 0, 0]));
    let mut case = Case::parse(&[3, 3, 3], 0, "1,0,0*2 0,1,0*2 0,0,1*2");
    assert!(find(&case, &zero).is_none() && find(&case, &zero.clone().fewest()).is_none());
    for _ in 0..500 {
        case.rows = (0..7).map(|_| (case.random_element(rng), 1)).collect();
        assert!(
            find(&case, &zero).is_some() && find(&case, &zero.clone().fewest()).is_some(),
            "{case:?}"
        );
    }
}

#[test]
fn any_2n_minus_1_integers_hold_n_that_sum_to_zero() {
    let rng = &mut Rng::with_seed(7);
    for n in (1..40).chain([997, 1000, 1024]) {
        let (query, copies) = (Query::target(0).size(n..=n), n - 1);
        let mut case = Case::parse(&[n.into()], 0, &format!("0*{copies} 1*{copies}"));
        assert!(find(&case, &query).is_none(), "2n - 2 are too few for n = {n}");
        case.rows.push((case.random_element(rng), 1));
        assert!(find(&case, &query).is_some(), "{case:?}");
        for (values, factor) in [(2, 1), (5, 10), (n, 4), (n, 1)] {
            case.rows =
                (1..2 * n).map(|_| (vec![(rng.u64(0..values) * factor + 3).into()], 1)).collect();
            assert!(find(&case, &query).is_some(), "{case:?}");
        }
    }
}

#[test]
fn sizes_and_copies_may_be_huge() {
    let (many, size) = (u64::MAX, 1 << 60);
    let case = Case::parse(&[1000], 0, &format!("1*{many} 11*{many}"));
    assert!(find(&case, &Query::target(size + 50).size(size..=size)).is_some());
    assert!(find(&case, &Query::target(size + 55).size(size..=size)).is_none());
    let fewest = find(&case, &Query::target(size + 55).size(size..).fewest());
    assert_eq!(fewest.unwrap().size(), u128::from(size) + 5);
    let coins = Case::parse(&[100_003], 0, "1 7 30");
    let change = find(&coins, &Query::target(90_008).unbounded().fewest());
    assert_eq!(change.unwrap().size(), 3002);
}

#[test]
fn small_items_are_found_on_any_lap_of_a_large_modulus() {
    let list: String = (1..=300).map(|value| format!("{value}*30 ")).collect();
    let case = Case::parse(&[500_009], 0, &list);
    // 4500 items make at least 339,750 and at most 1,014,750, which is on the third lap.
    assert!(find(&case, &Query::target(1_014_750).size(4500..=4500)).is_some());
    // 1500 items make from 38,250 to 413,250.
    assert!(find(&case, &Query::target(413_251).size(1500..=1500)).is_none());
    let fewest = find(&case, &Query::target(413_251).size(1500..).fewest());
    assert_eq!(fewest.unwrap().size(), 1501);
}

#[test]
fn an_endless_listing_is_lazy_and_a_hopeless_one_ends() {
    let items = Case::parse(&[6], 0, "2 4").items();
    let sizes = |target| {
        let matches = subsum::find_all(&items, &Query::target(target).unbounded(), &Options::new());
        matches.unwrap().take(4).map(|subset| subset.unwrap().size()).collect::<Vec<_>>()
    };
    assert_eq!((sizes(0), sizes(1)), (vec![2, 3, 3, 4], vec![]));
}

#[test]
fn a_limit_leaves_the_best_so_far() {
    let (rng, mut case) = (&mut Rng::with_seed(8), Case::parse(&[2; 150], 0, ""));
    case.rows = (0..400).map(|_| (case.random_element(rng), 1)).collect();
    let query = Query::target(case.value(&case.random_element(rng))).fewest();
    let limits = Limits::new().time(std::time::Duration::from_millis(500));
    let outcome = subsum::find(&case.items(), &query, &Options::new().limits(limits));
    assert!(
        matches!(outcome, Err(Error::Limit { limit: Limit::Time, best: Some(_), .. })),
        "{outcome:?}"
    );
}
