//! Fixes most rows greedily, solves a small core of them exactly, and grows it on failure.
//!
//! Where matches are plentiful, a core of about log2 M rows holds one, so the time hardly depends
//! on n. The core is made of rows whose sums lie closest together: the smallest ones, or, where the
//! size matters, the neighbours of a run of the right length. A failure proves nothing.

use super::chooser;
use super::greedy::{Slide, largest_first};
use super::instance::Instance;
use super::problem::{Excerpt, by_magnitude, times};
use super::solver::Solver;
use crate::Engine;
use crate::budget::Budget;
use crate::buffer::{Buffer, sort_by_key};
use crate::error::Result;
use crate::halves::Outcome;

/// How many times less effort goes to the kind of core that suits the goal less.
const HANDICAP: f64 = 16.0;
/// A core must cost this many times the last to be worth solving.
const LEAST_GROWTH: f64 = 2.0;
/// The width from which the smallest rows are tried, unless a wider core is sure to be dense.
const FIRST_WIDTH: usize = 16;
/// The widest core that is tried without a narrower one first; it takes about 20 ms.
const WIDEST_FIRST: usize = 44;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Smallest,
    Neighbours,
}

/// The progress of one kind of core.
struct Series {
    kind: Kind,
    width: usize,
    last_cost: f64,
    /// The effort that its next core needs.
    due: f64,
}

pub(super) struct Cores<'a> {
    series: [Series; 2],
    /// Rows without which some residues are out of reach.
    exceptions: &'a [usize],
}

impl<'a> Cores<'a> {
    pub fn new(instance: &Instance, exceptions: &'a [usize]) -> Self {
        let series = |kind, width| Series { kind, width, last_cost: 0.0, due: 0.0 };
        let mut cores =
            Self { series: [series(Kind::Smallest, 0), series(Kind::Neighbours, 2)], exceptions };
        cores.series[0].width = cores.first_dense_width(instance).unwrap_or(FIRST_WIDTH);
        if instance.sizes_bind && !instance.only_bars_empty() {
            cores.series.reverse();
        }
        cores
    }

    /// The fewest of the smallest rows that have more subsets than sums.
    fn first_dense_width(&self, Instance { rows, goal, .. }: &Instance) -> Option<usize> {
        let window = if goal.highest { 1.0 } else { goal.high.abs_diff(goal.low) as f64 + 1.0 };
        let (mut subsets, mut total) = (window, 0.0);
        let is_dense = |row: usize| {
            (subsets, total) = (2.0 * subsets, total + rows[row].value.unsigned_abs() as f64);
            subsets >= total
        };
        by_magnitude(rows)
            .take(WIDEST_FIRST)
            .position(is_dense)
            .map(|last| (last + 1).max(8) + self.exceptions.len().min(4))
    }

    /// Solves the cores that `effort` allows, up to the first that holds a match.
    pub fn advance(&mut self, instance: &Instance, effort: f64, solver: Solver) -> Result<Outcome> {
        let budget = solver.budget;
        for (series, handicap) in self.series.iter_mut().zip([1.0, HANDICAP]) {
            while series.due <= effort {
                budget.poll()?;
                let excerpt = match series.kind {
                    Kind::Smallest => smallest(instance, series.width, self.exceptions, budget)?,
                    Kind::Neighbours => {
                        neighbours(instance, series.width, self.exceptions, budget)?
                    }
                };
                let is_whole = *excerpt.rows == *instance.rows;
                let core = Instance::new(&excerpt.rows, excerpt.goal, budget)?;
                let plan = core
                    .as_ref()
                    .map(|(core, _)| chooser::complete_engines(core, budget))
                    .transpose()?;
                let cost = plan.as_ref().map_or(0.0, chooser::Plan::cost);
                if cost * handicap > effort {
                    series.due = cost * handicap;
                    break;
                }
                series.width += match series.kind {
                    Kind::Smallest if series.width < 64 => 3,
                    Kind::Smallest => series.width / 2,
                    Kind::Neighbours => series.width.div_ceil(4),
                };
                let mut picks = None;
                if let Some(((core, origins), plan)) = core.zip(plan)
                    && (is_whole || cost >= LEAST_GROWTH * series.last_cost)
                {
                    series.last_cost = cost;
                    budget.tally("cores", 1);
                    let lift = |picks| excerpt.lift(origins.lift(&excerpt.rows, picks));
                    picks = solver
                        .within(lift, |solver| plan.run(&core, solver))?
                        .map(|found| found.picks);
                }
                if picks.is_some() || is_whole {
                    budget.running(Engine::Core);
                    return Ok(Outcome { picks, is_settled: is_whole });
                }
            }
        }
        Ok(Outcome { picks: None, is_settled: false })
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
    let aim = if goal.highest { goal.high } else { goal.low.midpoint(goal.high) };
    let reserved =
        |row| open.binary_search_by_key(&row, |pick| pick.0).map_or(0, |place| open[place].1);
    let fixed = largest_first(rows, aim.saturating_sub(middle), reserved);
    Excerpt::new(rows, goal, fixed, open.iter().copied(), budget)
}

/// Leaves the rows open that lie within `radius` of an end of a slide or of its hole.
fn neighbours(
    instance: &Instance,
    radius: usize,
    exceptions: &[usize],
    budget: &Budget,
) -> Result<Excerpt> {
    let Instance { rows, ladder, goal, .. } = instance;
    let slide = Slide::new(instance, goal.least.midpoint(goal.most));
    let centres = [slide.rungs.start, slide.hole, slide.rungs.end].map(|rung| ladder.row_of(rung));
    let exceptions = &exceptions[..exceptions.len().min(radius)];
    let is_open = |row: usize| {
        centres.iter().any(|&centre| row + radius >= centre && row < centre + radius)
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
