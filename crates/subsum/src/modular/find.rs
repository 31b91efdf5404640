//! One subset for one target.
//!
//! The set grows until it holds the target. On the way, once it is large enough for a hit to be
//! likely, the combinations of the next few moves are tried against it, which ends most searches
//! at about the square root of the order.

use std::collections::HashMap;

use super::batch::{Move, Ramp, split_ramp};
use super::common_factor::Divided;
use super::hash::WordHash;
use super::plan::{Plan, Purpose, batch_capacity};
use super::set::Set;
use super::stepper::Stepper;
use super::trace::{Taken, Trail, affordable, choices, try_all};
use super::tuning::*;
use crate::budget::Budget;
use crate::error::Result;
use crate::shape::Shape;
use crate::subset::Found;
use crate::{Engine, Items, Query, halves};

/// Answers a query without sizes, in a group that has a shape.
pub(crate) fn find(items: &Items, query: &Query, budget: &Budget) -> Result<Option<Found>> {
    let target = items.group().rank(query.required_target()?)?;
    if target == 0 && query.sizes().contains(&0) {
        return Ok(Some(Found { picks: Vec::new(), engine: budget.engine() }));
    }
    if let Some(divided) = Divided::new(items, budget)? {
        let query = Query { target: Some((target / divided.factor).into()), ..query.clone() };
        return if target.is_multiple_of(divided.factor) {
            find(&divided.items, &query, budget)
        } else {
            Ok(None)
        };
    }
    if let Some(found) = glance(items, query, target, budget)? {
        return Ok(Some(found));
    }
    let rival = || halves_cost(items, query, budget) / NANOSECONDS_PER_MERGE * RIVAL_SHARE;
    let mut patience = None;
    let is_overtaken =
        |work| work > MERGES_BEFORE_RIVAL && work as f64 > *patience.get_or_insert_with(rival);
    match Search::new(items, query, target, budget).and_then(|search| search.run(is_overtaken)) {
        Ok(Outcome::Settled(found)) => Ok(found),
        Err(error)
            if !(error.is_out_of_memory() && halves_cost(items, query, budget).is_finite()) =>
        {
            Err(error)
        }
        _ => halves::find(items, query, budget),
    }
}

/// Searches the first few of many items, for less than planning all would cost. Unless those are
/// related to each other, they reach every target.
fn glance(items: &Items, query: &Query, target: u64, budget: &Budget) -> Result<Option<Found>> {
    let order = items.group().listable_shape()?.order();
    let (len, planned) =
        ((order.ilog2() + GLANCED_EXTRA_ITEMS) as usize, batch_capacity(items.len(), order));
    if planned < GLANCE_SHARE * len || budget.engine() != Engine::Auto {
        return Ok(None);
    }
    let mut first = Items::new(items.group().clone());
    items.iter().take(len).try_for_each(|(value, count)| first.push_many(value, count))?;
    let is_overtaken = |work| work > MERGES_PER_GLANCED_ITEM * planned as u64;
    match Search::new(&first, query, target, budget).and_then(|search| search.run(is_overtaken)) {
        Ok(Outcome::Settled(found)) => Ok(found),
        Err(error) if !error.is_out_of_memory() => Err(error),
        _ => Ok(None),
    }
}

fn halves_cost(items: &Items, query: &Query, budget: &Budget) -> f64 {
    if budget.engine() == Engine::Auto { halves::cost(items, query) } else { f64::INFINITY }
}

enum Outcome {
    Settled(Option<Found>),
    /// It has cost a good part of what another way costs in all.
    Overtaken,
}

struct Search<'a> {
    items: &'a Items,
    query: &'a Query,
    target: u64,
    stepper: Stepper,
    plan: Plan<'a>,
    trail: Trail,
    taken: Taken,
    /// Combinations in the last look ahead.
    last_look: u64,
}

impl<'a> Search<'a> {
    fn new(items: &'a Items, query: &'a Query, target: u64, budget: &Budget) -> Result<Self> {
        let stepper = Stepper::new(items.group().listable_shape()?, budget)?;
        let plan = Plan::new(
            items,
            query.unbounded,
            if target == 0 { Purpose::ZeroSum } else { Purpose::Subset },
            budget,
        );
        Ok(Self {
            items,
            query,
            target,
            trail: Trail::new(&stepper)?,
            stepper,
            plan,
            taken: Vec::new(),
            last_look: 0,
        })
    }

    /// `is_overtaken` is given the work so far, in merges.
    fn run(mut self, mut is_overtaken: impl FnMut(u64) -> bool) -> Result<Outcome> {
        let budget = self.stepper.set.budget().clone();
        let landing = loop {
            let Some(step) = self.plan.next(&self.stepper)? else { break None };
            if let Some(landing) = self.make(step)? {
                break Some(landing);
            }
            if let Some(settled) = self.look_ahead()? {
                break settled;
            }
            if is_overtaken(self.stepper.work) {
                return Ok(Outcome::Overtaken);
            }
        };
        let (engine, shape) = (self.stepper.engine(), self.stepper.shape().clone());
        drop(self.stepper.finish());
        let Some(landing) = landing else { return Ok(Outcome::Settled(None)) };
        self.trail.trace(landing, &mut self.taken)?;
        budget.running(engine);
        let picks =
            picks(self.items, self.query.unbounded, wanted(&self.taken, &self.plan.ramps, &shape));
        Ok(Outcome::Settled(Some(Found { picks, engine })))
    }

    /// Makes the move. Returns the sum that is left to trace, if the search is over.
    fn make(&mut self, mut step: Move) -> Result<Option<u64>> {
        let stepper = &mut self.stepper;
        if step.count > 1 {
            // More copies than its order only make the subset longer.
            step.count = step.count.min(stepper.shape().order_of(step.item));
        }
        if self.target != 0 {
            self.trail.push(stepper, step)?;
            return Ok(stepper.set.contains(self.target).then_some(self.target));
        }
        // A zero sum has a last copy of some item, and the rest of it sums to minus that item.
        let (last, rest) = (Move { count: 1, ..step }, stepper.shape().neg(step.item));
        if !stepper.set.contains(rest) {
            self.trail.push(stepper, Move { count: step.count - 1, ..step })?;
        }
        if stepper.set.contains(rest) {
            self.taken.push(last);
            return Ok(Some(rest));
        }
        self.trail.push(stepper, last)?;
        Ok(None)
    }

    /// If trying the next moves settles the search, the sum that is left to trace, if any.
    fn look_ahead(&mut self) -> Result<Option<Option<u64>>> {
        let set = &self.stepper.set;
        let most = affordable(set);
        if most < 4 * self.last_look {
            return Ok(None);
        }
        let (mut upcoming, is_last_batch) = self.plan.upcoming();
        let (mut moves, mut combinations) = (Vec::new(), 1u64);
        let too_many = upcoming.any(|step| {
            let fits = combinations.saturating_mul(choices(&step)) <= most;
            if fits {
                combinations *= choices(&step);
                moves.push(step);
            }
            !fits
        });
        let is_complete = is_last_batch && !too_many;
        let is_likely = match set {
            Set::Runs(runs) => runs.size.saturating_mul(combinations) / 2 >= runs.frame.order,
            Set::Dense(_) => true,
        };
        if !is_complete && !is_likely {
            return Ok(None);
        }
        self.last_look = combinations;
        let landing = try_all(set, &moves, self.target, &mut self.taken)?;
        Ok((landing.is_some() || is_complete).then_some(landing))
    }
}

/// How many copies of each input value the moves stand for.
fn wanted(taken: &Taken, ramps: &[Ramp], shape: &Shape) -> HashMap<u64, u128, WordHash> {
    let (mut wanted, mut by_ramp) = (HashMap::default(), HashMap::<_, u64>::new());
    let mut want = |item: u64, copies: u64| {
        if copies > 0 {
            *wanted.entry(item).or_default() += u128::from(copies);
        }
    };
    for step in taken {
        match step.ramp {
            Some(ramp) => *by_ramp.entry((ramp, step.item)).or_default() += step.count,
            None => want(step.item, step.count),
        }
    }
    for ((ramp, item), copies) in by_ramp {
        split_ramp(&ramps[ramp as usize], copies)
            .for_each(|(times, copies)| want(shape.times(item, times), copies));
    }
    wanted
}

/// Takes the wanted copies from the earliest items that have them.
fn picks(
    items: &Items,
    unbounded: bool,
    mut wanted: HashMap<u64, u128, WordHash>,
) -> Vec<(usize, u128)> {
    let (ranks, mut picks, mut index) = (items.ranks(), Vec::new(), 0);
    while index < ranks.len() && !wanted.is_empty() {
        let item = ranks[index];
        let Some(left) = wanted.get_mut(&item) else {
            index += 1;
            continue;
        };
        while *left > 0 && ranks.get(index) == Some(&item) {
            let count = u128::from(items.count(index));
            let copies = if unbounded && count > 0 { *left } else { count.min(*left) };
            picks.push((index, copies));
            (*left, index) = (*left - copies, index + 1);
        }
        if *left == 0 {
            wanted.remove(&item);
        }
    }
    picks
}
