//! Instances, queries and options for the engines, and what a query means.

use std::time::Duration;

use arbitrary::{Result, Unstructured};
use subsum::{Closest, Engine, Error, Limit, Limits, Options, Query};

use crate::corpus::Case;
use crate::oracle::{self, Choice, Element};

const WORD_EDGES: [i128; 7] = [1 << 16, 1 << 31, 1 << 32, 1 << 62, 1 << 63, 1 << 64, 1 << 100];

pub fn moduli(input: &mut Unstructured) -> Result<Vec<i128>> {
    let axis = |input: &mut Unstructured, most| input.int_in_range(1..=most).map(|m: u16| m.into());
    Ok(match input.int_in_range(0..=8)? {
        0..=3 => vec![],
        4 => vec![axis(input, 5040)?],
        5 => vec![input.choose(&WORD_EDGES)? + i128::from(input.arbitrary::<i8>()?)],
        6 => vec![2; input.int_in_range(1..=70)?],
        7 => vec![axis(input, 200)?, axis(input, 20)?],
        _ => (0..input.int_in_range(1..=4)?).map(|_| axis(input, 9)).collect::<Result<_>>()?,
    })
}

/// Small, or near a word's edge. Ordinary totals come close to 2^127.
fn element(input: &mut Unstructured, case: &Case) -> Result<Element> {
    let mut coordinate = |_| -> Result<i128> {
        let small = i128::from(input.arbitrary::<i8>()?);
        if case.moduli.len() > 1 {
            return Ok(small);
        }
        Ok(match input.int_in_range(0..=9)? {
            0..=3 => small.abs(),
            4 | 5 => small,
            6 => input.arbitrary::<i16>()?.into(),
            7 => input.arbitrary::<i64>()?.into(),
            8 if case.moduli.is_empty() => (small << 113) + small % 3,
            _ => input.choose(&WORD_EDGES)? * (small % 3) + small / 3,
        })
    };
    case.zero().into_iter().map(&mut coordinate).collect()
}

/// Takes rows while the input lasts and the choices of copies number at most `most_choices`.
pub fn case(input: &mut Unstructured, moduli: &[i128], most_choices: u128) -> Result<Case> {
    let mut case = Case::parse(moduli, input.int_in_range(0..=2)?, "");
    let mut choices = 1u128;
    for _ in 0..input.int_in_range(0..=40)? {
        let copies = *input.choose(&[1, 1, 1, 1, 1, 1, 0, 2, 2, 3, 7, 12])?;
        choices = choices.saturating_mul(u128::from(copies) + 1);
        if choices > most_choices || input.is_empty() {
            break;
        }
        case.rows.push((element(input, &case)?, copies));
    }
    Ok(case)
}

#[derive(Debug)]
pub struct Solver {
    pub engine: Engine,
    pub options: Options,
}

impl Solver {
    pub fn new(input: &mut Unstructured) -> Result<Self> {
        let engine = if input.arbitrary()? { *input.choose(Engine::ALL)? } else { Engine::Auto };
        let time = Duration::from_millis(if engine == Engine::Auto { 5000 } else { 30 });
        let options = Options::new()
            .engine(engine)
            .seed(input.arbitrary::<u8>()?.into())
            .threads(input.int_in_range(1..=2)?)
            .limits(Limits::new().time(time).memory(32 << 20));
        Ok(Self { engine, options })
    }

    /// The answer. Only a forced engine may refuse or run out on inputs as small as these.
    #[track_caller]
    pub fn answer<T>(&self, outcome: std::result::Result<T, Error>) -> Option<T> {
        let is_forced = self.engine != Engine::Auto;
        match outcome {
            Ok(answer) => Some(answer),
            Err(Error::Limit { limit: Limit::Time | Limit::Memory { .. }, .. }) if is_forced => {
                None
            }
            Err(Error::Unsupported(why)) if is_forced && !why.contains("bug") => None,
            Err(error) => panic!("{} failed: {error}", self.engine),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Question {
    pub target: Element,
    pub tolerance: i128,
    pub closest: Option<Closest>,
    pub least: u64,
    pub most: Option<u64>,
    pub fewest: bool,
    pub unbounded: bool,
    pub allow_empty: bool,
}

impl Question {
    /// The target is at or near the sum of some of the rows.
    pub fn new(input: &mut Unstructured, case: &Case) -> Result<Self> {
        let (taken, mut target) = (input.arbitrary::<u16>()?, case.zero());
        target[0] = *input.choose(&[0, 0, 0, 1, -1, 2, 7, -30, 100])?;
        for (index, (item, _)) in case.rows.iter().enumerate() {
            target = oracle::add(case, &target, item, (taken >> (index % 16) & 1).into());
        }
        let sides = [Closest::Any, Closest::Below, Closest::Above];
        let (tolerance, closest) = match input.int_in_range(0..=3)? {
            1 if case.moduli.is_empty() => (*input.choose(&[1, 2, 9, 1000, 1 << 64])?, None),
            2 if case.moduli.is_empty() => (0, Some(*input.choose(&sides)?)),
            _ => (0, None),
        };
        let least = *input.choose(&[0, 0, 0, 1, 2, 3, 5])?;
        let most = input.choose(&[None, None, Some(0), Some(1), Some(3)])?.map(|x| least + x);
        let flags = input.arbitrary::<u8>()?;
        let (fewest, allow_empty, unbounded) = (flags & 1 != 0, flags & 2 != 0, flags & 12 == 12);
        let target = oracle::add(case, &target, &case.zero(), 0);
        Ok(Self { target, tolerance, closest, least, most, fewest, unbounded, allow_empty })
    }

    pub fn query(&self, case: &Case) -> Query {
        let mut query = self.constrain(Query::target(case.value(&self.target)));
        if self.tolerance > 0 {
            query = query.tolerance(case.value(&[self.tolerance]));
        }
        query = self.closest.into_iter().fold(query, Query::closest);
        if self.fewest { query.fewest() } else { query }
    }

    /// Adds the rules that do not concern the sum.
    pub fn constrain(&self, query: Query) -> Query {
        let query = match self.most {
            Some(most) => query.size(self.least..=most),
            None => query.size(self.least..),
        };
        let query = if self.unbounded { query.unbounded() } else { query };
        if self.allow_empty { query.allow_empty() } else { query }
    }

    pub fn allows_size(&self, size: u64) -> bool {
        (self.least..=self.most.unwrap_or(u64::MAX)).contains(&size)
            && (size > 0 || self.allow_empty)
    }

    /// Lower is better, and `None` is no answer at all.
    pub fn rank(&self, sum: &[i128], size: u64) -> Option<(u128, bool, u64)> {
        let (distance, is_above) = (sum[0].abs_diff(self.target[0]), sum[0] > self.target[0]);
        let fits = match self.closest {
            None => distance <= self.tolerance as u128 && sum[1..] == self.target[1..],
            Some(Closest::Below) => !is_above,
            Some(Closest::Above) => is_above || distance == 0,
            Some(_) => true,
        };
        let (distance, is_above) =
            if self.closest.is_some() { (distance, is_above) } else { (0, false) };
        let rank = (distance, is_above, if self.fewest { size } else { 0 });
        (fits && self.allows_size(size)).then_some(rank)
    }

    /// The choices of the best rank.
    pub fn matches<'a>(&self, choices: &'a [Choice]) -> Vec<&'a Choice> {
        let rank = |choice: &Choice| self.rank(&choice.sum, choice.size);
        let best = choices.iter().filter_map(rank).min();
        choices.iter().filter(|choice| best.is_some() && rank(choice) == best).collect()
    }
}
