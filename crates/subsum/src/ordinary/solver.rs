//! Solves one goal on bounded rows: reduces it, runs an engine, and lifts the match back.

use super::core::around;
use super::greedy::{Slide, largest_first};
use super::instance::Instance;
use super::knapsack::Knapsack;
use super::problem::{Excerpt, Goal, size_of_picks, sum_of};
use super::{balance, bitset, branch, chooser, runs};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::halves::{Outcome, Picks, Row, Wish};
use crate::subset::Found;
use crate::{Engine, sketch};

#[derive(Clone, Copy)]
pub(super) struct Solver<'a> {
    pub budget: &'a Budget,
    pub engine: Engine,
    /// The effort at which `auto` gives up. Unless it is infinite, no match proves nothing.
    pub effort: f64,
    pub shard: Option<(u64, u64)>,
    /// Takes the best match so far of a search that is still going.
    pub on_offer: &'a (dyn Fn(Found) + Sync),
}

impl<'a> Solver<'a> {
    pub fn new(budget: &'a Budget) -> Self {
        Self {
            budget,
            engine: budget.engine(),
            effort: f64::INFINITY,
            shard: None,
            on_offer: &drop,
        }
    }

    pub fn offer(&self, picks: Picks, engine: Engine) {
        (self.on_offer)(Found { picks, engine });
    }

    /// Runs `solve` on a derived problem, whose matches and offers `lift` turns into this one's.
    pub fn within(
        &self,
        lift: impl Fn(Picks) -> Picks + Sync,
        solve: impl FnOnce(Solver) -> Result<Option<Found>>,
    ) -> Result<Option<Found>> {
        let lifted = |found: Found| Found { picks: lift(found.picks), ..found };
        let on_offer = |found| (self.on_offer)(lifted(found));
        Ok(solve(Solver { on_offer: &on_offer, ..*self })?.map(lifted))
    }

    /// The rows ascend, and all their sums fit in an `i128`.
    pub fn solve(&self, rows: &[Row], goal: Goal) -> Result<Option<Found>> {
        self.budget.poll()?;
        let Some((instance, origins)) = Instance::new(rows, goal, self.budget)? else {
            return Ok(None);
        };
        self.within(|picks| origins.lift(rows, picks), |solver| solver.solve_reduced(instance))
    }

    pub fn solve_excerpt(&self, excerpt: &Excerpt) -> Result<Option<Found>> {
        self.within(|picks| excerpt.lift(picks), |solver| solver.solve(&excerpt.rows, excerpt.goal))
    }

    fn solve_reduced(&self, instance: Instance) -> Result<Option<Found>> {
        let (Some(first), Some(last)) = (instance.rows.first(), instance.rows.last()) else {
            return Ok(Some(Found { picks: Vec::new(), engine: Engine::Auto }));
        };
        // Among 4M changes to a greedy subset some cancel out, so a best subset needs no more.
        let freedom =
            last.value.max(0).abs_diff(first.value.min(0)).saturating_add(1).saturating_mul(4);
        if instance.rows.iter().any(|row| row.copies / 2 > freedom) {
            return self.near_greedy(&instance, freedom);
        }
        match self.engine {
            Engine::Auto | Engine::Core => chooser::solve(instance, *self),
            engine => self.run(engine, &instance),
        }
    }

    fn near_greedy(&self, instance: &Instance, freedom: u128) -> Result<Option<Found>> {
        let (Instance { rows, ladder, goal, .. }, budget) = (instance, self.budget);
        if !instance.sizes_bind {
            let mut taken = Buffer::filled(budget, rows.len() as u64, 0)?;
            largest_first(rows, goal.high, |_| 0).for_each(|(row, copies)| taken[row] = copies);
            return self.solve_excerpt(&around(instance, |row| taken[row], |_| freedom, budget)?);
        }
        if goal.least == goal.most {
            let slide = Slide::new(instance, goal.most, goal.high);
            return self.solve_excerpt(&around(
                instance,
                |row| slide.taken(ladder.rungs_of(row)),
                |_| freedom,
                budget,
            )?);
        }
        // Zeros that may be left out of the answer turn a range of sizes into one size.
        let slack = rows.partition_point(|row| row.value <= 0);
        let zeros = Row { value: 0, copies: goal.most - goal.least };
        let padded = Buffer::collect(
            budget,
            rows[..slack].iter().chain([&zeros]).chain(&rows[slack..]).copied(),
        )?;
        let lift = |picks: Picks| {
            let real = picks.into_iter().filter(|pick| pick.0 != slack);
            real.map(|(row, copies)| (row - usize::from(row > slack), copies)).collect()
        };
        self.within(lift, |solver| solver.solve(&padded, goal.with_sizes(goal.most, goal.most)))
    }

    /// Runs one complete engine to its end.
    pub fn run(&self, engine: Engine, instance: &Instance) -> Result<Option<Found>> {
        let outcome = match engine {
            Engine::Branch => branch::search(instance, f64::INFINITY, *self)?,
            Engine::Halves => self.halves(instance, f64::INFINITY)?,
            _ if instance.only_bars_empty() => return self.non_empty(engine, instance),
            _ => self.tabled(engine, instance, f64::INFINITY)?,
        };
        match outcome.is_settled {
            true => Ok(outcome.picks.map(|picks| Found { picks, engine })),
            false => Err(engine.cannot("hold these sums and sizes in 127 bits")),
        }
    }

    pub fn halves(&self, instance: &Instance, effort: f64) -> Result<Outcome> {
        let offer = |picks: &Picks| self.offer(picks.clone(), Engine::Halves);
        let wish =
            Wish { highest: instance.goal.highest, effort, shard: self.shard, offer: &offer };
        instance.space().find(wish, self.budget)
    }

    /// Runs an engine that works on a [`Knapsack`]. Only `runs` heeds `effort`.
    pub fn tabled(&self, engine: Engine, instance: &Instance, effort: f64) -> Result<Outcome> {
        let budget = self.budget;
        let Some(knapsack) = Knapsack::new(instance, budget)? else {
            return Ok(Outcome::UNSETTLED);
        };
        budget.running(engine);
        let picks = match engine {
            _ if knapsack.low > knapsack.high => None,
            Engine::Bitset => bitset::search(&knapsack, budget)?,
            Engine::Runs => runs::search(&knapsack, effort, budget)?,
            Engine::Balance => balance::search(&knapsack, budget)?,
            _ => by_sketch(&knapsack, budget)?,
        };
        Ok(Outcome { picks: picks.map(|picks| knapsack.lift(instance, picks)), is_settled: true })
    }

    /// A table cannot tell the empty subset from another of sum 0. If it offers that one, each row
    /// of the rarer sign is tried as the first of its sign, and then the least of the other rows.
    fn non_empty(&self, engine: Engine, instance: &Instance) -> Result<Option<Found>> {
        let (rows, solver) = (&instance.rows, Self { engine, ..*self });
        let mut goal = instance.relaxed_goal();
        let relaxed = solver.solve(rows, goal)?;
        if relaxed.as_ref().is_none_or(|found| size_of_picks(&found.picks) > 0) {
            return Ok(relaxed);
        }
        let (negatives, others) =
            (rows.partition_point(|row| row.value < 0), rows.partition_point(|row| row.value <= 0));
        let is_upwards = negatives <= rows.len() - others;
        let tried = 1 + if is_upwards { negatives } else { rows.len() - negatives };
        let mut best = None;
        goal.high = if goal.highest { 0 } else { goal.high };
        for step in 0..tried.min(rows.len()) {
            let (first, open) = match is_upwards {
                true => (step, step..rows.len()),
                false => (rows.len() - 1 - step, 0..rows.len() - step),
            };
            let open = open.map(|row| (row, rows[row].copies - u128::from(row == first)));
            if let Some(found) =
                solver.solve_excerpt(&Excerpt::new(rows, goal, [(first, 1)], open, self.budget)?)?
            {
                let Some(better) = goal.beyond(sum_of(rows, &found.picks)) else {
                    return Ok(Some(found));
                };
                (self.on_offer)(found.clone());
                (goal, best) = (better, Some(found));
            }
        }
        Ok(best)
    }
}

/// The paper's reduction: all sums modulo one more than the total.
fn by_sketch(knapsack: &Knapsack, budget: &Budget) -> Result<Option<Picks>> {
    if knapsack.total >= u64::MAX.into() {
        return Err(Engine::Sketch.cannot("serve weights whose total passes 2^64"));
    }
    let weights = Buffer::collect(
        budget,
        knapsack.terms.iter().map(|term| (term.weight as u64, term.copies as u64)),
    )?;
    let (reach, mut meter) = (sketch::reach(&weights, budget)?, budget.meter());
    for sum in (knapsack.low as u64..=knapsack.high as u64).rev() {
        meter.spend(4)?;
        if reach.contains(sum) {
            let by_row = |picks: Picks| {
                picks.into_iter().map(|(term, copies)| (knapsack.terms[term].row, copies)).collect()
            };
            return Ok(reach.picks(sum)?.map(by_row));
        }
    }
    Ok(None)
}
