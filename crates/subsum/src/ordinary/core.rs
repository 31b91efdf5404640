//! Fixes most rows greedily, solves a small core of them exactly, and grows it on failure.
//!
//! Where matches are plentiful, a core of about log2 M rows holds one, so the time hardly depends
//! on n. The core is made of rows whose sums lie closest together: the smallest ones, their
//! [`differences`](super::differences), or, where the size matters, the neighbours of a run of the
//! right length. A failure proves nothing.

use std::ops::Range;

use super::chooser;
use super::differences::Differences;
use super::greedy::{Slide, largest_first};
use super::instance::Instance;
use super::problem::{Excerpt, by_magnitude, times};
use super::solver::Solver;
use super::tuning::{
    CORE_HANDICAP, FIRST_EFFORT, FIRST_WIDTH, GOOD_BETS, LEAST_CORE_GROWTH, WIDEST_FIRST_CORE,
    WIDEST_PLAIN_CORE,
};
use crate::Engine;
use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;
use crate::halves::Outcome;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Smallest,
    /// Of many of the smallest rows, where those are too large to be dense themselves.
    Differences,
    Neighbours,
}

/// The progress of one kind of core.
struct Series {
    kind: Kind,
    width: usize,
    /// How many times less effort it gets, because it suits the goal less.
    handicap: f64,
    last_cost: f64,
    /// The effort that its next core needs.
    due: f64,
}

pub(super) struct Cores<'a> {
    series: Vec<Series>,
    /// Rows without which some residues are out of reach.
    exceptions: &'a [usize],
    /// How many more cores are expected to hold a match, if they have not failed for a reason.
    good_bets: u32,
}

impl<'a> Cores<'a> {
    pub fn new(instance: &Instance, exceptions: &'a [usize]) -> Self {
        let (rows, extra) = (instance.rows.len(), exceptions.len().min(4));
        let dense = dense_width(instance).map(|width| width + extra);
        let is_sized = instance.sizes_bind && !instance.only_bars_empty();
        let differences = !instance.sizes_bind
            && rows > 2 * FIRST_WIDTH
            && dense.is_none_or(|width| width > WIDEST_PLAIN_CORE);
        let handicap = |is_favourite| if is_favourite { 1.0 } else { CORE_HANDICAP };
        let kinds = [
            (Kind::Differences, FIRST_WIDTH, if differences { 1.0 } else { f64::INFINITY }),
            (Kind::Smallest, dense.unwrap_or(FIRST_WIDTH), handicap(!is_sized && !differences)),
            (Kind::Neighbours, 2, handicap(is_sized)),
        ];
        let series = |(kind, width, handicap)| Series {
            kind,
            width,
            handicap,
            last_cost: 0.0,
            due: (handicap - 1.0) * FIRST_EFFORT / 4.0,
        };
        let mut series = Vec::from(kinds.map(series));
        series.sort_by(|a, b| a.handicap.total_cmp(&b.handicap));
        let is_dense = !is_sized && dense.is_some_and(|width| width + 4 < rows);
        Self { series, exceptions, good_bets: if is_dense { GOOD_BETS } else { 0 } }
    }

    pub fn is_promising(&self) -> bool {
        self.good_bets > 0
    }

    /// Solves the cores that `effort` allows, up to the first that holds a match.
    pub fn advance(&mut self, instance: &Instance, effort: f64, solver: Solver) -> Result<Outcome> {
        for series in &mut self.series {
            while series.due <= effort {
                solver.budget.poll()?;
                let last_cost = series.last_cost;
                let outcome = series.next(instance, self.exceptions, effort, solver)?;
                if series.kind != Kind::Differences && series.last_cost > last_cost {
                    self.good_bets = self.good_bets.saturating_sub(1);
                }
                if outcome.picks.is_some() || outcome.is_settled {
                    solver.budget.running(Engine::Core);
                    return Ok(outcome);
                }
            }
        }
        Ok(Outcome::UNSETTLED)
    }
}

/// The fewest of the smallest rows that have more subsets than sums, if that is a workable number.
fn dense_width(Instance { rows, goal, .. }: &Instance) -> Option<usize> {
    let window = if goal.highest { 1.0 } else { goal.high.abs_diff(goal.low) as f64 + 1.0 };
    let (mut subsets, mut total) = (window, 0.0);
    let is_dense = |(step, row): (usize, usize)| {
        (subsets, total) = (2.0 * subsets, total + rows[row].value.unsigned_abs() as f64);
        subsets >= total && step >= FIRST_WIDTH / 2
    };
    by_magnitude(rows).take(WIDEST_FIRST_CORE).enumerate().position(is_dense).map(|last| last + 1)
}

impl Series {
    /// Solves the next core, or notes the effort that it needs.
    fn next(
        &mut self,
        instance: &Instance,
        exceptions: &[usize],
        effort: f64,
        solver: Solver,
    ) -> Result<Outcome> {
        let (budget, width, rows) = (solver.budget, self.width, instance.rows.len());
        let excerpt = match self.kind {
            Kind::Smallest => smallest(instance, width, exceptions, budget)?,
            Kind::Neighbours => neighbours(instance, width, exceptions, budget)?,
            Kind::Differences if width + 4 >= rows || width > 2 * WIDEST_FIRST_CORE => {
                self.due = f64::INFINITY;
                return Ok(Outcome::UNSETTLED);
            }
            // Differencing this many rows costs about as much as solving the core.
            Kind::Differences => {
                smallest(instance, rows.min(1 << (width / 2).min(20)), exceptions, budget)?
            }
        };
        let is_kept = |row: usize| {
            exceptions[..exceptions.len().min(width / 4)].contains(&excerpt.origin(row))
        };
        let differences = (self.kind == Kind::Differences)
            .then(|| Differences::new(&excerpt, width, is_kept, budget))
            .transpose()?;
        let (open, goal) = differences
            .as_ref()
            .map_or((&excerpt.rows, excerpt.goal), |core| (&core.rows, core.goal));
        let is_whole = differences.is_none() && **open == *instance.rows;
        let core = Instance::new(open, goal, budget)?;
        let plan =
            core.as_ref().map(|(core, _)| chooser::complete_engines(core, budget)).transpose()?;
        let cost = plan.as_ref().map_or(0.0, chooser::Plan::cost);
        if cost * self.handicap > effort {
            self.due = cost * self.handicap;
            return Ok(Outcome::UNSETTLED);
        }
        self.width += match self.kind {
            Kind::Neighbours => width.div_ceil(6),
            _ if width < 64 => 3,
            _ => width / 2,
        };
        let is_worthwhile =
            is_whole || differences.is_some() || cost >= LEAST_CORE_GROWTH * self.last_cost;
        let Some(((core, origins), plan)) = core.zip(plan).filter(|_| is_worthwhile) else {
            return Ok(Outcome { picks: None, is_settled: is_whole });
        };
        self.last_cost = cost;
        budget.tally("cores", 1);
        let lift = |picks| {
            let picks = origins.lift(open, picks);
            excerpt.lift(match &differences {
                Some(differences) => differences.lift(&excerpt, picks),
                None => picks,
            })
        };
        let found = solver.within(lift, |solver| plan.run(&core, solver))?;
        Ok(Outcome { picks: found.map(|found| found.picks), is_settled: is_whole })
    }
}

/// The copies that each of `rows` rows may vary by, so that together they have `bits` of freedom.
fn freedom(bits: usize, rows: usize) -> u128 {
    u128::MAX >> 128usize.saturating_sub((bits / rows.max(1)).max(1))
}

/// Leaves about `width` bits of the smallest rows open, and aims the others at their middle.
fn smallest(
    instance: &Instance,
    width: usize,
    exceptions: &[usize],
    budget: &Budget,
) -> Result<Excerpt> {
    let rows = &instance.rows;
    let exceptions = &exceptions[..exceptions.len().min(width / 3)];
    let others = by_magnitude(rows).filter(|row| !exceptions.contains(row));
    let mut open = Buffer::collect(
        budget,
        exceptions.iter().copied().chain(others).take(width).map(|row| (row, 1)),
    )?;
    // Where rows are few, the rest of the width goes to their copies, a bit at a time.
    let mut spare = width - open.len();
    while spare > 0 && open.iter().any(|&(row, copies)| copies < rows[row].copies) {
        for (row, copies) in
            open.iter_mut().filter(|(row, copies)| *copies < rows[*row].copies).take(spare)
        {
            (*copies, spare) =
                (copies.saturating_mul(2).saturating_add(1).min(rows[*row].copies), spare - 1);
        }
    }
    sort_by_key(&mut open, budget, |pick| pick.0)?;
    let middle = open.iter().map(|&(row, copies)| times(rows[row].value, copies)).sum::<i128>() / 2;
    let goal = instance.plain_goal();

    let reserved =
        |row| open.binary_search_by_key(&row, |pick| pick.0).map_or(0, |place| open[place].1);
    let fixed = largest_first(rows, goal.aim().saturating_sub(middle), reserved);
    Excerpt::new(rows, goal, fixed, open.iter().copied(), budget)
}

/// Leaves the rows open that lie within `radius` of an end of a slide, and a few at its hole.
fn neighbours(
    instance: &Instance,
    radius: usize,
    exceptions: &[usize],
    budget: &Budget,
) -> Result<Excerpt> {
    let Instance { rows, ladder, goal, .. } = instance;
    let size = goal.least.midpoint(goal.most);
    let Slide { rungs, .. } = Slide::new(instance, size, goal.high);
    // Swaps across the lower end only lower the sum, and those across the upper end only raise it.
    // Where one end has more to give, the slide leans against it to keep the goal in the thick of it.
    let swing = |rung: u128| {
        let row = ladder.row_of(rung);
        let steps = 0..radius.min(row).min(rows.len() - row);
        steps
            .map(|step| rows[row + step].value.abs_diff(rows[row - 1 - step].value) as f64)
            .sum::<f64>()
    };
    let lean = (swing(rungs.start) - swing(rungs.end)) / 3.0;
    let slide = Slide::new(instance, size, goal.high.saturating_add(lean as i128));
    // Nothing can be swapped across an end of the ladder, so those get little room, like the hole.
    let Range { start, end } = slide.rungs;
    let is_everything = start == 0 && end == ladder.len();
    let zones = [(start, start > 0), (slide.hole, is_everything), (end, end < ladder.len())].map(
        |(rung, is_wide)| (ladder.row_of(rung), if is_wide { radius } else { 1 + radius / 16 }),
    );
    let exceptions = &exceptions[..exceptions.len().min(radius)];
    let is_open = |row: usize| {
        zones.iter().any(|&(centre, radius)| row + radius >= centre && row < centre + radius)
            || exceptions.contains(&row)
    };
    let freedom = freedom(2 * radius, rows.len()).max(radius as u128 / 4);
    around(
        instance,
        |row| slide.taken(ladder.rungs_of(row)),
        |row| if is_open(row) { freedom } else { 0 },
        budget,
    )
}

/// The excerpt in which each row is within its `freedom` of the copies `taken`.
pub(super) fn around(
    instance: &Instance,
    taken: impl Fn(usize) -> u128,
    freedom: impl Fn(usize) -> u128,
    budget: &Budget,
) -> Result<Excerpt> {
    let rows = &instance.rows;
    let fewest = |row: usize| taken(row).saturating_sub(freedom(row));
    let most = |row: usize| taken(row).saturating_add(freedom(row)).min(rows[row].copies);
    let fixed = (0..rows.len()).map(|row| (row, fewest(row))).filter(|pick| pick.1 > 0);
    let open =
        (0..rows.len()).filter(|&row| freedom(row) > 0).map(|row| (row, most(row) - fewest(row)));
    Excerpt::new(rows, instance.plain_goal(), fixed, open, budget)
}
