//! Searches large enough for classes, threads and split cells, against Bellman's recurrence.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::*;
use crate::{Group, Limits, Options, Subset, Value};

fn budget() -> Budget {
    Budget::new(&Options::new(), 0)
}

/// The number of subsets of each sum and size. Without moduli a sum is its one coordinate.
fn census(
    rows: &[(Vec<i128>, u64)],
    moduli: &[u128],
    most: u64,
) -> BTreeMap<(Vec<i128>, u64), u128> {
    let mut counts = BTreeMap::from([((vec![0; moduli.len().max(1)], 0), 1)]);
    for value in
        rows.iter().flat_map(|(value, copies)| std::iter::repeat_n(value, *copies as usize))
    {
        for ((mut sum, size), count) in counts.clone().into_iter().filter(|entry| entry.0.1 < most)
        {
            for (axis, x) in sum.iter_mut().enumerate() {
                *x = match moduli.get(axis) {
                    Some(modulus) => ((*x as u128 + value[axis] as u128) % modulus) as i128,
                    None => *x + value[axis],
                };
            }
            *counts.entry((sum, size + 1)).or_default() += count;
        }
    }
    counts
}

fn items(rows: &[(Vec<i128>, u64)], group: Group) -> Items {
    let mut items = Items::new(group);
    rows.iter().for_each(|(value, copies)| {
        items.push_many(Value::vector(value.clone()), *copies).unwrap()
    });
    items
}

#[test]
fn ordinary_counts_equal_a_table() {
    let mut rng = Rng::with_seed(1);
    for round in 0..150 {
        let (rows, most, largest) = match round % 30 {
            0 => (30, 99, 60),
            1..4 => (90, 5, 200),
            _ => (rng.u64(0..12), rng.u64(1..30), [4, 50, 5000][round % 3]),
        };
        let rows: Vec<_> = (0..rows)
            .map(|_| {
                (vec![rng.i128(-largest / 2..largest)], [1, 1, 1, 1, 0, 3][rng.u8(..6) as usize])
            })
            .collect();
        let (counts, items) = (census(&rows, &[], most), items(&rows, Group::ordinary()));
        for tolerance in [0, rng.i128(0..largest)] {
            let target = counts.keys().nth(rng.u64(..counts.len() as u64) as usize).unwrap().0[0];
            let least = rng.u64(0..=most.min(6));
            let matches = counts
                .iter()
                .filter(|((sum, size), _)| (sum[0] - target).abs() <= tolerance && *size >= least);
            let query = Query::target(target).tolerance(tolerance).size(least..=most).allow_empty();
            let expected = BigUint::from(matches.map(|entry| entry.1).sum::<u128>());
            assert_eq!(count(&items, &query, &budget()).unwrap(), expected, "{rows:?} {query:?}");
        }
    }
}

#[test]
fn finite_groups_equal_a_table() {
    let groups: [&[u128]; 8] = [
        &[1],
        &[12],
        &[1 << 64],
        &[(1 << 127) - 1],
        &[1 << 127],
        &[4, 1, 6],
        &[3; 70],
        &[1 << 100, 5, 1 << 90],
    ];
    let mut rng = Rng::with_seed(2);
    for moduli in groups.into_iter().cycle().take(160) {
        let mut rows: Vec<(Vec<i128>, u64)> = vec![];
        for _ in 0..rng.u8(0..8) {
            let mut value: Vec<i128> =
                moduli.iter().map(|&modulus| rng.u128(0..modulus) as i128).collect();
            if let Some(last) = rows.last().filter(|_| rng.bool()) {
                let shared = (moduli.len() - 1).max(1);
                value[..shared].copy_from_slice(&last.0[..shared]);
            }
            rows.push((
                value,
                [1, 1, 1, 0, 2, if rows.is_empty() { 19 } else { 1 }][rng.u8(..6) as usize],
            ));
        }
        let most = rng.u64(1..30);
        let least = rng.u64(0..=most.min(3));
        let (counts, items) =
            (census(&rows, moduli, most), items(&rows, Group::product(moduli.to_vec()).unwrap()));
        let target = counts.keys().nth(rng.u64(..counts.len() as u64) as usize).unwrap().0.clone();
        let matches: Vec<_> =
            counts.iter().filter(|((sum, size), _)| *sum == target && *size >= least).collect();
        let query = Query::target(Value::vector(target.clone())).size(least..=most).allow_empty();
        let expected = BigUint::from(matches.iter().map(|entry| entry.1).sum::<u128>());
        assert_eq!(count(&items, &query, &budget()).unwrap(), expected, "{rows:?} {query:?}");
        let size = |query: &Query| {
            find(&items, query, &budget())
                .unwrap()
                .map(|found| Subset::verified(found, &items, query).unwrap().size())
        };
        assert_eq!(size(&query).is_some(), !matches.is_empty(), "{rows:?} {query:?}");
        assert_eq!(
            size(&query.fewest()),
            matches.first().map(|entry| entry.0.1.into()),
            "{rows:?}"
        );
    }
}

#[test]
fn one_shard_holds_a_planted_match_whatever_the_threads_and_memory() {
    let mut rng = Rng::with_seed(3);
    let values: Vec<i128> = (0..38).map(|_| rng.i128(0..1 << 100)).collect();
    let items =
        Items::from_values(Group::cyclic((1 << 100) + 277).unwrap(), values.clone()).unwrap();
    let query = Query::target(values.iter().step_by(2).sum::<i128>());
    let planted: Vec<usize> = (0..38).step_by(2).collect();
    let indices = |query: &Query, options: Options| {
        let found = find(&items, query, &Budget::new(&options, 0))?.unwrap();
        Ok(Subset::verified(found, &items, query)?.indices().collect::<Vec<_>>())
    };
    assert_eq!(indices(&query, Options::new().threads(3)).unwrap(), planted);
    assert_eq!(
        indices(&query, Options::new().limits(Limits::new().memory(2 << 20))).unwrap(),
        planted
    );
    let shards: Vec<Result<_>> = (0..5)
        .map(|index| indices(&query.clone().shard(index, 5), Options::new().seed(index)))
        .collect();
    assert_eq!(shards.iter().flatten().collect::<Vec<_>>(), [&planted]);
    assert!(
        shards
            .iter()
            .all(|shard| matches!(shard, Ok(_) | Err(Error::Limit { limit: Limit::Shard, .. })))
    );
}
