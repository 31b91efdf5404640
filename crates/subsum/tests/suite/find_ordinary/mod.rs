//! `find` and `find_all` without a modulus.

mod edges;
mod large;
mod small;

use std::collections::BTreeSet;

use fastrand::Rng;
use subsum::{Closest, Engine, Error, Options, Query, Subset, Value};

use crate::corpus::Case;
use crate::oracle::checked_sum;

const ENGINES: [Engine; 8] = [
    Engine::Auto,
    Engine::Core,
    Engine::Branch,
    Engine::Runs,
    Engine::Bitset,
    Engine::Balance,
    Engine::Halves,
    Engine::Sketch,
];

/// A sum and a size.
type Point = (i128, u64);

/// A query that the tests can read. The target and the tolerance have one more decimal place than
/// the items.
#[derive(Clone, Debug)]
struct Ask {
    target: i128,
    tolerance: i128,
    closest: Option<Closest>,
    least: u64,
    most: Option<u64>,
    fewest: bool,
    unbounded: bool,
}

impl Ask {
    fn exactly(sum: i128) -> Self {
        Self {
            target: 10 * sum,
            tolerance: 0,
            closest: None,
            least: 1,
            most: None,
            fewest: false,
            unbounded: false,
        }
    }

    /// Any mix of options, aimed at or near `point`.
    fn near(rng: &mut Rng, (sum, size): Point) -> Self {
        let mut ask = Self::exactly(sum);
        ask.target +=
            [0, 0, 0, 10, -10, 5, rng.i128(-40..40), rng.i128(-900..900)][rng.u8(..8) as usize];
        match rng.u8(..8) {
            0 => ask.closest = Some(Closest::Any),
            1 => ask.closest = Some(Closest::Below),
            2 => ask.closest = Some(Closest::Above),
            3 => ask.tolerance = rng.i128(0..30),
            4 => ask.tolerance = rng.i128(0..600),
            _ => {}
        }
        let (fewer, more) = (size.saturating_sub(rng.u64(..3)), size + rng.u64(..3));
        (ask.least, ask.most) = match rng.u8(..8) {
            0 => (fewer, Some(fewer)),
            1 => (fewer, Some(more)),
            2 => (0, Some(fewer)),
            3 => (more, None),
            4 => (0, None),
            _ => (1, None),
        };
        Self { fewest: rng.u8(..4) == 0, ..ask }
    }

    fn query(&self, case: &Case) -> Query {
        let mut query = Query::target(Value::decimal(self.target, case.scale + 1));
        query = match self.closest {
            Some(side) => query.closest(side),
            None => query.tolerance(Value::decimal(self.tolerance, case.scale + 1)),
        };
        query = match self.most {
            Some(most) => query.size(self.least..=most),
            None => query.size(self.least..),
        };
        let flags = [
            (self.least == 0, Query::allow_empty as fn(Query) -> Query),
            (self.fewest, Query::fewest),
            (self.unbounded, Query::unbounded),
        ];
        flags
            .into_iter()
            .fold(query, |query, (is_set, set)| if is_set { set(query) } else { query })
    }

    /// Those of the attainable `points` that are right answers.
    fn answers(&self, points: &BTreeSet<Point>) -> BTreeSet<Point> {
        let rank = |&(sum, size): &Point| {
            let miss = 10 * sum - self.target;
            let nearness = match self.closest {
                None => (miss.abs() <= self.tolerance).then_some((0, 0)),
                Some(Closest::Below) if miss > 0 => None,
                Some(Closest::Above) if miss < 0 => None,
                Some(_) => Some((miss.abs(), miss)),
            };
            let fits = size >= self.least && self.most.is_none_or(|most| size <= most);
            Some((nearness.filter(|_| fits)?, if self.fewest { size } else { 0 }))
        };
        let best = points.iter().filter_map(rank).min();
        points.iter().copied().filter(|point| best.is_some() && rank(point) == best).collect()
    }

    fn point(&self, case: &Case, subset: &Subset) -> Point {
        (checked_sum(case, subset, self.unbounded)[0], subset.size() as u64)
    }

    /// Checks that `engine` gives one of the `answers`, or rightly none.
    fn check(&self, case: &Case, answers: &BTreeSet<Point>, engine: Engine) {
        let found = subsum::find(&case.items(), &self.query(case), &Options::new().engine(engine));
        let is_right = match &found {
            Ok(Some(subset)) => answers.contains(&self.point(case, subset)),
            Ok(None) => answers.is_empty() && engine != Engine::Core,
            Err(Error::Unsupported(refusal)) => {
                answers.is_empty() && refusal.starts_with("the core engine cannot")
            }
            Err(_) => false,
        };
        assert!(is_right, "{engine} {self:?} {case:?}: {found:?}, not one of {answers:?}");
    }
}

fn case_of(rows: impl IntoIterator<Item = (i128, u64)>) -> Case {
    Case {
        moduli: vec![],
        scale: 0,
        rows: rows.into_iter().map(|(value, copies)| (vec![value], copies)).collect(),
    }
}

fn random_point(rng: &mut Rng, points: &BTreeSet<Point>) -> Point {
    let sums: Vec<i128> = points.iter().map(|point| point.0).collect();
    let place = match rng.u8(..8) {
        0 => sums.partition_point(|&sum| sum < 0) as u64,
        1 => rng.u64(..sums.len() as u64 / 50 + 1),
        _ => rng.u64(..sums.len() as u64),
    };
    *points.iter().nth(place as usize).unwrap_or(&(0, 0))
}
