//! Exact counts against naive ones and closed forms.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use fastrand::Rng;
use num_bigint::BigUint;
use num_integer::{Integer, binomial};
use subsum::{Count, Engine, Error, Group, Items, Limit, Limits, Options, Query, Value};

use crate::corpus::{self, Case};
use crate::find_modular::small_groups;
use crate::oracle::{self, Element};

type Naive = BTreeMap<(Element, u64), BigUint>;

fn big(count: Count) -> BigUint {
    BigUint::from_bytes_le(&count.to_le_bytes())
}

fn count(items: &Items, query: &Query) -> Result<BigUint, Error> {
    subsum::count(items, query, &Options::new().limits(Limits::new().memory(1 << 30))).map(big)
}

fn count_of(moduli: &[i128], list: &str, query: Query) -> Result<BigUint, Error> {
    count(&Case::parse(moduli, 0, list).items(), &query)
}

/// The subsets by sum and size, one row at a time. Unbounded rows go up to the given size.
fn naive(case: &Case, unbounded: Option<u64>) -> Naive {
    let mut table = Naive::from([((case.zero(), 0), 1u8.into())]);
    for (item, _) in case.rows.iter().flat_map(|row| std::iter::repeat_n(row, row.1 as usize)) {
        for ((sum, size), ways) in table.clone() {
            for copies in 1..=unbounded.map_or(1, |most| most - size) {
                let key = (oracle::add(case, &sum, item, copies.into()), size + copies);
                *table.entry(key).or_default() += &ways;
            }
        }
    }
    table
}

fn check(case: &Case, unbounded: bool, rng: &mut Rng) {
    let rows = if unbounded { 7 } else { case.rows.iter().map(|row| row.1).sum() };
    let (table, items) = (naive(case, unbounded.then_some(rows)), case.items());
    for _ in 0..4 {
        let least = rng.u64(0..=rows + u64::from(!unbounded));
        let sizes: RangeInclusive<u64> = match rng.u8(u8::from(unbounded) * 2..4) {
            0 => 0..=u64::MAX,
            1 => least..=u64::MAX,
            2 => least..=least,
            _ => rng.u64(0..=least)..=least,
        };
        let (allow_empty, mut expected) = (rng.bool(), BTreeMap::<&Element, BigUint>::new());
        let counted = |size: &u64| sizes.contains(size) && (*size > 0 || allow_empty);
        for ((sum, _), ways) in table.iter().filter(|((_, size), _)| counted(size)) {
            *expected.entry(sum).or_default() += ways;
        }
        let restrict = |query: Query| {
            let query = if allow_empty { query.allow_empty() } else { query };
            if unbounded { query.unbounded() } else { query }.size(sizes.clone())
        };
        let mut target =
            table.keys().nth(rng.u64(0..table.len() as u64) as usize).unwrap().0.clone();
        target = oracle::add(case, &target, &vec![1; target.len()], (rng.u8(0..4) == 0).into());
        let (mut query, mut wanted) = (Query::target(case.value(&target)), target.clone()..=target);
        if case.moduli.is_empty() && rng.bool() {
            let (middle, tolerance) = (wanted.start()[0], rng.i128(0..4000) >> rng.u8(0..12));
            query = query.tolerance(case.value(&[tolerance]));
            wanted = vec![middle - tolerance]..=vec![middle + tolerance];
        }
        let total: BigUint =
            expected.range::<&Element, _>(wanted.start()..=wanted.end()).map(|x| x.1).sum();
        let (query, each) = (restrict(query), restrict(Query::default()));
        let order: BigUint = case.moduli.iter().map(|&modulus| modulus as u128).product();
        if !unbounded && rows <= 20 {
            let by_halves = subsum::count(&items, &query, &Options::new().engine(Engine::Halves));
            assert_eq!(by_halves.map(big).unwrap(), total, "{case:?} {query:?}");
        }
        for engine in [Engine::Auto, Engine::Bitset] {
            let options = Options::new().engine(engine);
            let actual = subsum::count(&items, &query, &options).map(big).unwrap();
            assert_eq!(actual, total, "{engine} {case:?} {query:?}");
            if order > 100_000u32.into() {
                continue;
            }
            let listed: Vec<_> = subsum::count_each(&items, &each, &options).unwrap().collect();
            let len = if case.moduli.is_empty() { expected.len().into() } else { order.clone() };
            assert_eq!(BigUint::from(listed.len()), len, "{engine} {case:?} {each:?}");
            let listed = listed.into_iter().map(|(sum, ways)| (sum, big(ways)));
            let expected = expected.iter().map(|(sum, ways)| (case.value(sum), ways.clone()));
            assert!(listed.filter(|x| x.1.bits() > 0).eq(expected), "{engine} {case:?} {each:?}");
        }
    }
}

#[test]
fn ordinary_counts_equal_the_oracle() {
    let rng = &mut Rng::with_seed(1);
    for round in 0..400 {
        let mut case = corpus::random_ordinary(rng, 9, 6);
        if round % 4 == 0 {
            case.rows.iter_mut().for_each(|row| row.0[0] += rng.i128(-1..3) << 100);
        }
        check(&case, round % 3 == 0, rng);
    }
    corpus::ordinary().iter().for_each(|case| check(case, false, rng));
}

#[test]
fn counts_in_groups_equal_the_oracle() {
    let rng = &mut Rng::with_seed(2);
    let random: Vec<_> = (0..60).map(|_| corpus::random_moduli(rng)).collect();
    let awkward = [vec![3, 50], vec![300, 2], vec![2; 11], vec![(1 << 61) - 1], vec![1 << 100]];
    for moduli in small_groups().iter().chain(&random).chain(awkward.iter().cycle().take(25)) {
        check(&corpus::random_modular(rng, moduli, 9, 6), rng.u8(0..4) == 0, rng);
    }
    corpus::modular().iter().for_each(|case| check(case, false, rng));
}

#[test]
fn long_counts_equal_the_oracle() {
    let rng = &mut Rng::with_seed(3);
    let distinct = |top: i128| (1..=top).map(|x| format!("{} ", x % 23 - 3)).collect::<String>();
    for moduli in [&[][..], &[7], &[12], &[2, 3, 3], &[2, 2, 2]] {
        let mut case = Case::parse(&[], 0, &distinct(if moduli.is_empty() { 64 } else { 130 }));
        case.moduli = moduli.to_vec();
        if !moduli.is_empty() {
            case.rows = case.rows.iter().map(|_| (case.random_element(rng), 1)).collect();
        }
        check(&case, false, rng);
        case.rows.truncate(3);
        case.rows.iter_mut().for_each(|row| row.1 = rng.u64(20..50));
        check(&case, false, rng);
    }
}

#[test]
fn zero_sums_of_one_to_n_match_the_closed_form() {
    let totient = |d: u32| (1..=d).filter(|k| k.gcd(&d) == 1).count();
    for n in 1..=1000u32 {
        let odd_divisors = (1..=n).step_by(2).filter(|d| n % d == 0);
        let all: BigUint = odd_divisors.map(|d| BigUint::from(totient(d)) << (n / d)).sum();
        let items = Items::from_values(Group::cyclic(n.into()).unwrap(), 1..=n).unwrap();
        assert_eq!(count(&items, &Query::target(0)).unwrap(), all / n - 1u8, "{n}");
    }
}

#[test]
fn repeats_match_binomials() {
    let choose = |n: u64, k: u64| binomial(BigUint::from(n), k.into());
    let many = 1_000_000_000_000;
    let sevens = format!("7*{many}");
    assert_eq!(count_of(&[], &sevens, Query::target(21)).unwrap(), choose(many, 3));
    assert_eq!(count_of(&[], &sevens, Query::target(7 * many - 14)).unwrap(), choose(many, 2));
    assert_eq!(
        count_of(&[5], &sevens, Query::target(1).size(..=9)).unwrap(),
        choose(many, 3) + choose(many, 8)
    );
    assert_eq!(count_of(&[], "1*3000", Query::target(1400)).unwrap(), choose(3000, 1400));
    // (1 + x)(1 + x²)(1 + x⁴) is the sum of x^0 to x^7, and a low power sees no difference to 1 / (1 − x).
    let octal = count_of(&[], "1*100000 2*100000 4*100000", Query::target(7));
    assert_eq!(octal.unwrap(), choose(100_006, 7));
    let fifths =
        count_of(&[5], "0*40000 1*40000 2*40000 3*40000 4*40000", Query::target(0).allow_empty());
    assert_eq!(
        fifths.unwrap(),
        ((BigUint::from(1u8) << 200_000) + (BigUint::from(4u8) << 40_000)) / 5u8
    );
}

#[test]
fn change_is_made_in_the_known_number_of_ways() {
    let change =
        |list: &str, query: Query| count_of(&[], list, query.unbounded()).unwrap().to_string();
    assert_eq!(change("1 5 10 25 50 100", Query::target(100)), "293");
    assert_eq!(change("-1 -5 -10 -25 -50 -100", Query::target(-100).size(2..)), "292");
    let parts: String = (1..=1000).map(|part| format!("{part} ")).collect();
    assert_eq!(change(&parts, Query::target(1000)), "24061467864032622473692149727991");
    // Parts of at most 3: the nearest integer to (t + 3)² / 12.
    let ways = |target: u128| ((target + 3).pow(2) + 6) / 12;
    let target = 10u128.pow(18) + 7;
    assert_eq!(change("1 2 3", Query::target(target as i128)), ways(target).to_string());
    let near: u128 = (target - 2..=target + 2).map(ways).sum();
    assert_eq!(change("1 2 3", Query::target(target as i128).tolerance(2)), near.to_string());
    assert_eq!(change("1*3", Query::target(1000)), (1002 * 1001 / 2).to_string());
}

#[test]
fn unbounded_counts_are_infinite_only_with_a_match() {
    let cases: [(&[i128], &str, Value, Value); 6] = [
        (&[], "4 -6", 2.into(), 3.into()),
        (&[], "0 3 5", 8.into(), 7.into()),
        (&[], "0", 0.into(), 1.into()),
        (&[12], "8 6", 2.into(), 3.into()),
        (&[2, 2], "1,1", [0, 0].into(), [0, 1].into()),
        (&[1 << 100, 6], "2,1 0,2", [4, 0].into(), [2, 0].into()),
    ];
    for (moduli, list, reached, missed) in cases {
        let outcome = count_of(moduli, list, Query::target(reached).unbounded());
        assert!(matches!(outcome, Err(Error::Invalid(why)) if why.contains("infinite")), "{list}");
        assert_eq!(count_of(moduli, list, Query::target(missed).unbounded()).unwrap().bits(), 0);
    }
}

#[test]
fn binary_groups_of_any_dimension_are_counted() {
    let rng = &mut Rng::with_seed(4);
    for dimension in [40, 64, 65, 200] {
        let mut case = corpus::random_modular(rng, &vec![2; dimension], 6, 1);
        let sums: Vec<_> = oracle::sums(&case).into_iter().collect();
        case.rows.extend((0..5).map(|_| (sums[rng.u64(0..sums.len() as u64) as usize].clone(), 1)));
        let target = &sums[sums.len() / 2];
        for (sizes, engine) in [1..=99, 3..=5]
            .into_iter()
            .flat_map(|sizes| [(sizes.clone(), Engine::Auto), (sizes, Engine::Elimination)])
        {
            let choices = oracle::choices(&case);
            let expected =
                choices.iter().filter(|c| &c.sum == target && sizes.contains(&c.size)).count();
            let query = Query::target(case.value(target)).size(sizes);
            let actual = subsum::count(&case.items(), &query, &Options::new().engine(engine));
            assert_eq!(actual.unwrap().to_u128(), Some(expected as u128));
        }
    }
}

#[test]
fn hopeless_counts_and_unfit_engines_are_refused() {
    let many = u64::MAX;
    let hopeless: [(&[i128], String, u64); 4] = [
        (&[5], format!("1*{many}"), 0),
        (&[2], format!("1*{many}"), 0),
        (&[], format!("0*{many} 3"), 3),
        (&[], format!("1*{many} 2*{many}"), many),
    ];
    for (moduli, list, target) in hopeless {
        let outcome = count_of(moduli, &list, Query::target(target));
        assert!(matches!(outcome, Err(Error::Limit { limit: Limit::Memory { .. }, .. })), "{list}");
    }
    assert_eq!(count_of(&[], &format!("0*{many} 3"), Query::target(2)).unwrap().bits(), 0);
    let items = Case::parse(&[6], 0, "1 2 3").items();
    for engine in [Engine::Runs, Engine::Sketch, Engine::Elimination, Engine::Core] {
        let outcome = subsum::count(&items, &Query::target(3), &Options::new().engine(engine));
        assert!(matches!(outcome, Err(Error::Unsupported(_))), "{engine}");
    }
}
