//! Every engine stops at each kind of limit, and says "unknown".

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use fastrand::Rng;
use subsum::{Engine, Error, Group, Items, Limit, Limits, Online, Options, Query};

type Task = fn(&Items, &Query, &Options) -> Result<(), Error>;

const SUMS: Task = |items, _, options| subsum::sums(items, options).map(drop);
const FIND: Task = |items, query, options| subsum::find(items, query, options).map(drop);
const LIST: Task = |items, query, options| {
    subsum::find_all(items, query, options)?.try_for_each(|subset| subset.map(drop))
};
const COUNT: Task = |items, query, options| subsum::count(items, query, options).map(drop);

/// Ninety random items of up to 62 bits, which no engine can finish.
fn hopeless(group: Group) -> (Items, Query) {
    let mut rng = Rng::with_seed(1);
    let items = Items::from_values(
        group,
        (0..90).map(|_| i128::from(rng.u64(..) >> 2) << 28 | rng.i128(0..1 << 28)),
    )
    .unwrap();
    (items, Query::target(45i128 << 89 | 12345))
}

fn limit_of(outcome: Result<(), Error>) -> Option<Limit> {
    match outcome {
        Err(Error::Limit { limit, .. }) => Some(limit),
        Err(Error::Unsupported(_)) => None,
        other => panic!("a hopeless task ended with {other:?}"),
    }
}

#[test]
fn hopeless_work_ends_as_unknown() {
    let small = || Limits::new().memory(24 << 20);
    let cancelled = || small().watch(|_| ControlFlow::Break(()));
    let mut seen = Vec::new();
    for (group, tasks) in [
        (Group::ordinary(), &[SUMS, FIND, LIST, COUNT][..]),
        (Group::cyclic((1 << 64) - 59).unwrap(), &[SUMS, FIND, LIST, COUNT]),
    ] {
        let (items, query) = hopeless(group);
        for (task, &engine) in
            tasks.iter().flat_map(|task| Engine::ALL.iter().map(move |engine| (task, engine)))
        {
            for limits in [
                small().time(Duration::from_millis(5)),
                small().deadline(Instant::now()),
                cancelled(),
            ] {
                seen.extend(limit_of(task(
                    &items,
                    &query,
                    &Options::new().engine(engine).limits(limits),
                )));
            }
        }
    }
    assert!(seen.contains(&Limit::Time) && seen.contains(&Limit::Cancelled));
    assert!(seen.iter().any(|limit| matches!(limit, Limit::Memory { .. })));
}

#[test]
fn a_bitset_that_cannot_fit_is_refused_with_its_size() {
    let items = Items::from_values(Group::cyclic(1 << 50).unwrap(), [1]).unwrap();
    let options = Options::new().engine(Engine::Bitset).limits(Limits::new().memory(1 << 30));
    let Some(Limit::Memory { needed, allowed, .. }) =
        limit_of(SUMS(&items, &Query::default(), &options))
    else {
        panic!("not refused for memory");
    };
    assert!(needed >= 1 << 47 && allowed == 1 << 30);
}

#[test]
fn an_online_set_that_met_a_limit_answers_nothing_more() {
    let (items, _) = hopeless(Group::cyclic((1 << 61) - 1).unwrap());
    let options = Options::new().limits(Limits::new().memory(1 << 20));
    let mut online = Online::new(items.group().clone(), &options).unwrap();
    let pushed = (0..items.len())
        .try_for_each(|index| online.push(items.get(index).unwrap().0, 1).map(drop));
    let limit = limit_of(pushed);
    assert!(matches!(limit, Some(Limit::Memory { .. })));
    assert_eq!(limit_of(online.contains(1).map(drop)), limit);
    assert_eq!(limit_of(online.push(1, 1).map(drop)), limit);
}

#[test]
fn a_bad_push_changes_nothing() {
    let mut online = Online::new(Group::cyclic(10).unwrap(), &Options::new()).unwrap();
    online.push(3, 1).unwrap();
    assert!(matches!(online.push(subsum::Value::decimal(15, 1), 1), Err(Error::Invalid(_))));
    assert!(matches!(online.push([1, 2], 1), Err(Error::Invalid(_))));
    assert_eq!(online.new_sums().unwrap().values().collect::<Vec<_>>(), [3.into()]);
    online.push(4, 1).unwrap();
    assert_eq!(online.subset(7).unwrap().unwrap().indices().collect::<Vec<_>>(), [0, 1]);
}
