//! `auto`: cheap trials with growing effort, then the cheapest engine that is sure to finish.

use super::core::Cores;
use super::instance::Instance;
use super::knapsack::Knapsack;
use super::problem::{Excerpt, size_of_picks, sum_of};
use super::residues::Pattern;
use super::solver::Solver;
use super::tuning::{
    DEEPEST_DIVE, DESPERATE_EFFORT, EFFORT_GROWTH, EFFORT_PER_ROW, FIRST_EFFORT, LONG_SHOT_SHARE,
    NODE_NS, PLANNING_SHARE, TINY_SUBSETS, TRIALS_SHARE,
};
use super::{balance, bitset, branch};
use crate::Engine;
use crate::budget::Budget;
use crate::error::Result;
use crate::halves::Outcome;
use crate::subset::Found;

/// The engines that could settle an instance, each with its cost, cheapest first.
pub(super) struct Plan([(f64, Engine); 4]);

pub(super) fn complete_engines(instance: &Instance, budget: &Budget) -> Result<Plan> {
    let (knapsack, repeats) = if instance.only_bars_empty() {
        let negatives = instance.rows.partition_point(|row| row.value < 0);
        (
            Some(Knapsack::plain(instance, budget)?),
            1 + negatives.min(instance.rows.len() - negatives),
        )
    } else {
        (Knapsack::new(instance, budget)?, 1)
    };
    let table = |cost: fn(&Knapsack) -> (f64, f64)| match knapsack.as_ref().map(cost) {
        Some((time, bytes)) if bytes < 1e6 || budget.fits(bytes as u64) => time * repeats as f64,
        _ => f64::INFINITY,
    };
    let mut engines = [
        (instance.subsets() * NODE_NS / 4.0, Engine::Branch),
        (instance.space().cost(), Engine::Halves),
        (table(bitset::cost), Engine::Bitset),
        (table(balance::cost), Engine::Balance),
    ];
    engines.sort_by(|a, b| a.0.total_cmp(&b.0));
    Ok(Plan(engines))
}

impl Plan {
    pub fn cost(&self) -> f64 {
        self.0[0].0
    }

    /// Runs the cheapest engine, and the next if memory runs out, unless that one is far slower.
    pub fn run(&self, instance: &Instance, solver: Solver) -> Result<Option<Found>> {
        let mut outcome = solver.run(self.0[0].1, instance);
        for &(cost, engine) in &self.0[1..] {
            if cost < (1e3 * self.cost()).max(DESPERATE_EFFORT)
                && outcome.as_ref().is_err_and(|error| error.is_out_of_memory())
            {
                outcome = solver.run(engine, instance);
            }
        }
        outcome
    }
}

/// An instance whose goal rises with each match found.
struct Race<'a> {
    instance: Instance,
    patterns: &'a [Pattern],
    best: Option<Found>,
    solver: Solver<'a>,
}

impl Race<'_> {
    /// Records the result of a trial, and returns whether the search is over. Running out of
    /// memory ends only the trial.
    fn record(&mut self, engine: Engine, outcome: Result<Outcome>) -> Result<bool> {
        let Outcome { picks, is_settled } = match outcome {
            Err(error) if error.is_out_of_memory() => return Ok(false),
            outcome => outcome?,
        };
        let Some(picks) = picks else { return Ok(is_settled) };
        let better = self.instance.goal.beyond(sum_of(&self.instance.rows, &picks));
        let goes_on =
            !is_settled && better.is_some_and(|goal| self.instance.narrow(goal)) && self.narrow();
        if goes_on {
            self.solver.offer(picks.clone(), engine);
        }
        self.best = Some(Found { picks, engine });
        Ok(!goes_on)
    }

    /// Returns whether a match is still conceivable.
    fn narrow(&mut self) -> bool {
        self.patterns.iter().all(|pattern| self.instance.narrow(pattern.narrow(&self.instance)))
    }

    /// Settles each fitting choice of a pattern's exceptions, after which its modulus divides out.
    /// Returns whether there was such a pattern.
    fn by_cases(&mut self) -> Result<bool> {
        let with_cases =
            |pattern: &Pattern| Some((pattern.exceptions.clone(), pattern.cases(&self.instance)?));
        let Some((exceptions, cases)) = self.patterns.iter().find_map(with_cases) else {
            return Ok(false);
        };
        for case in cases {
            let (rows, goal) = (&self.instance.rows, self.instance.plain_goal());
            let others = rows
                .iter()
                .map(|row| row.copies)
                .enumerate()
                .filter(|(row, _)| !exceptions.contains(row));
            let excerpt = Excerpt::new(rows, goal, case, others, self.solver.budget)?;
            if let Some(Found { picks, engine }) = self.solver.solve_excerpt(&excerpt)?
                && self.record(engine, Ok(Outcome { picks: Some(picks), is_settled: false }))?
            {
                break;
            }
        }
        Ok(true)
    }

    /// Tries what is quick on some kinds of instance and hopeless on most.
    fn long_shots(&mut self, effort: f64) -> Result<bool> {
        let solver = self.solver;
        Ok(self.record(Engine::Branch, branch::search(&self.instance, effort, solver))?
            || self.record(Engine::Halves, solver.halves(&self.instance, effort))?
            || self.without_sizes(effort / LONG_SHOT_SHARE.sqrt())?)
    }

    /// Tries the engines that soon show whether `effort` is enough, and can so be offered all of it.
    fn probes(&mut self, effort: f64) -> Result<bool> {
        let solver = self.solver;
        let pruned =
            self.instance.space().prunes_to(effort, effort * PLANNING_SHARE, solver.budget);
        let by_halves = pruned.and_then(|is_enough| {
            if is_enough { solver.halves(&self.instance, effort) } else { Ok(Outcome::UNSETTLED) }
        });
        Ok(self.record(Engine::Halves, by_halves)?
            || self.record(Engine::Runs, solver.tabled(Engine::Runs, &self.instance, effort))?)
    }

    /// A table that ignores sizes is far smaller, and often rules out the sum or has a match.
    fn without_sizes(&mut self, effort: f64) -> Result<bool> {
        let (Instance { rows, goal, .. }, budget) = (&self.instance, self.solver.budget);
        if !self.instance.sizes_bind {
            return Ok(false);
        }
        let knapsack = Knapsack::plain(&self.instance, budget)?;
        let (time, bytes) = bitset::cost(&knapsack);
        if time > effort || time < effort / EFFORT_GROWTH || !budget.fits(2 * bytes as u64) {
            return Ok(false);
        }
        budget.running(Engine::Bitset);
        let Some(picks) = bitset::search(&knapsack, budget)? else { return Ok(true) };
        let picks = knapsack.lift(&self.instance, picks);
        if (goal.least..=goal.most).contains(&size_of_picks(&picks)) {
            return self
                .record(Engine::Bitset, Ok(Outcome { picks: Some(picks), is_settled: true }));
        }
        let goal =
            goal.with_sums(goal.low, if goal.highest { sum_of(rows, &picks) } else { goal.high });
        Ok(!self.instance.narrow(goal))
    }
}

/// Solves with `auto`, or with `core` alone, which grows until it is the whole instance.
pub(super) fn solve(instance: Instance, solver: Solver) -> Result<Option<Found>> {
    let (budget, is_auto) = (solver.budget, solver.engine == Engine::Auto);
    if is_auto && instance.subsets() <= TINY_SUBSETS {
        return solver.run(Engine::Branch, &instance);
    }
    let mut race = Race { instance, patterns: &[], best: None, solver };
    // One dive finds a first match for a closest search, and settles the easiest instances.
    let rows = race.instance.rows.len();
    let depth = if rows <= DEEPEST_DIVE { rows } else { 0 };
    let dive = NODE_NS * (depth + 32) as f64;
    if is_auto && race.record(Engine::Branch, branch::search(&race.instance, dive, solver))? {
        return Ok(race.best);
    }
    let patterns = Pattern::detect(&race.instance.rows, budget)?;
    race.patterns = &patterns;
    if !race.narrow() {
        return Ok(race.best);
    }
    let exceptions =
        patterns.iter().map(|pattern| &*pattern.exceptions).max_by_key(|rows| rows.len());
    let mut cores = Cores::new(&race.instance, exceptions.unwrap_or_default());
    let first_effort = FIRST_EFFORT + EFFORT_PER_ROW * race.instance.rows.len() as f64;
    let mut effort = first_effort;
    while effort <= solver.effort {
        if race.by_cases()? {
            break;
        }
        let plan = complete_engines(&race.instance, budget)?;
        let trials_share = if cores.is_promising() { 1.0 } else { TRIALS_SHARE };
        if (is_auto && effort >= trials_share * plan.cost()) || effort.is_infinite() {
            if plan.cost() * LONG_SHOT_SHARE >= first_effort
                && race.probes(plan.cost().min(1e18) / 4.0)?
            {
                break;
            }
            return Ok(plan.run(&race.instance, solver)?.or(race.best));
        }
        loop {
            let outcome = cores.advance(&race.instance, effort, solver);
            let has_match = outcome.as_ref().is_ok_and(|outcome| outcome.picks.is_some());
            if race.record(Engine::Core, outcome)? {
                return Ok(race.best);
            } else if !has_match {
                break;
            }
        }
        let share = if effort < DESPERATE_EFFORT { LONG_SHOT_SHARE } else { 8.0 * LONG_SHOT_SHARE };
        if is_auto
            && effort * share >= first_effort
            && (race.long_shots(effort * share)? || race.probes(effort)?)
        {
            break;
        }
        effort *= EFFORT_GROWTH;
    }
    Ok(race.best)
}
