//! Depth-first search, largest values first, pruned by sums, sizes and common divisors.
//!
//! It needs almost no memory and no setting up. It wins on very few rows, on values that are
//! widely spread or nearly equal, and on targets near an end; elsewhere it is exponential.
//! Many copies of a row are decided by halving: at least half of them, or fewer.

use std::ops::Range;

use super::instance::{Instance, common_divisor};
use super::pair;
use super::problem::{Goal, by_magnitude, times};
use super::solver::Solver;
use super::tuning::NODE_NS;
use crate::Engine;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::halves::{Outcome, Picks, Row};

/// Copies from which the last two rows are solved by algebra, which takes about a microsecond.
const MANY_COPIES: u128 = 64;

#[derive(Clone)]
struct Node {
    /// The rungs still to decide, and the number of rows that they lie in.
    open: Range<u128>,
    open_rows: usize,
    sum: i128,
    /// How many more copies must and may be taken.
    least: u128,
    most: u128,
    /// The length of the trail before this node's own decision, and that decision.
    depth: usize,
    taken: (usize, u128),
}

pub(super) fn search(instance: &Instance, effort: f64, solver: Solver) -> Result<Outcome> {
    solver.budget.running(Engine::Branch);
    let (mut picks, mut nodes) = (None, 0);
    let ended = explore(instance, (effort / NODE_NS) as u64, &mut nodes, &mut picks, solver);
    solver.budget.tally("nodes", nodes);
    if let (Err(_), Some(picks)) = (&ended, picks.clone()) {
        solver.offer(picks, Engine::Branch);
    }
    Ok(Outcome { picks, is_settled: ended? })
}

/// Returns whether it came to an end within `most_nodes`.
fn explore(
    instance: &Instance,
    most_nodes: u64,
    nodes: &mut u64,
    best: &mut Option<Picks>,
    solver: Solver,
) -> Result<bool> {
    let (Instance { rows, ladder, .. }, budget) = (instance, solver.budget);
    let mut goal = instance.goal;
    // Each row, and the common divisor of it and all smaller ones.
    let mut order = Buffer::with_capacity(budget, rows.len() as u64)?;
    let (mut divisor, mut meter) = (0, budget.meter());
    for row in by_magnitude(rows) {
        meter.spend(2)?;
        divisor = common_divisor(divisor, rows[row].value.unsigned_abs());
        order.push((row, i128::try_from(divisor).unwrap_or(1)))?;
    }
    let (mut stack, mut trail) =
        (Buffer::with_capacity(budget, 16)?, Buffer::with_capacity(budget, 16)?);
    let Goal { least, most, .. } = goal;
    let mut next = Some(Node {
        open: 0..ladder.len(),
        open_rows: rows.len(),
        sum: 0,
        least,
        most,
        depth: 0,
        taken: (0, 0),
    });
    while let Some(node) = next.take().or_else(|| stack.within_capacity().pop()) {
        if *nodes >= most_nodes {
            return Ok(false);
        }
        *nodes += 1;
        meter.spend(8)?;
        let sizes = goal.with_sizes(node.least, node.most);
        let Some(prospect) = ladder.prospect(rows, node.open.clone(), node.sum, &sizes) else {
            continue;
        };
        trail.within_capacity().truncate(node.depth);
        if node.taken.1 > 0 {
            trail.push(node.taken)?;
        }
        let (least, most) = (prospect.least, prospect.most);
        let extreme = if prospect.top.0 <= goal.high {
            Some(prospect.top)
        } else {
            Some(prospect.bottom).filter(|bottom| bottom.0 >= goal.low && !goal.highest)
        };
        if let Some((sum, rungs)) = extreme {
            let picks: Picks = trail.iter().copied().chain(ladder.picks(rungs)).collect();
            *nodes += picks.len() as u64 / 8;
            meter.spend(picks.len() as u64)?;
            *best = Some(picks);
            let Some(better) = goal.beyond(sum) else { break };
            goal = better;
            continue;
        }
        let (row, divisor) = order[node.open_rows - 1];
        if divisor > 1 {
            let excess =
                (goal.high.rem_euclid(divisor) - node.sum.rem_euclid(divisor)).rem_euclid(divisor);
            if excess as u128 > goal.high.abs_diff(goal.low) {
                continue;
            }
        }
        let (value, own) = (rows[row].value, ladder.rungs_of(row));
        let copies = own.end.min(node.open.end) - own.start.max(node.open.start);
        if node.open_rows == 2 && copies >= MANY_COPIES && goal.low == goal.high {
            let other = order[0].0;
            let remaining = goal.with_sizes(least, most).after(node.sum, 0);
            *nodes += 64;
            meter.spend(512)?;
            let Some([first, second]) =
                pair::solve([Row { value, copies }, rows[other]], remaining)
            else {
                continue;
            };
            *best = Some(trail.iter().copied().chain([(row, first), (other, second)]).collect());
            break;
        }
        let child = |taken: u128, closed: u128| Node {
            open: if value < 0 {
                node.open.start + closed..node.open.end
            } else {
                node.open.start..node.open.end - closed
            },
            open_rows: node.open_rows - usize::from(closed == copies),
            sum: node.sum + times(value, taken),
            least: least.saturating_sub(taken),
            most: most - taken,
            depth: trail.len(),
            taken: (row, taken),
        };
        let half = copies.div_ceil(2);
        let fewer = child(0, copies - half + 1);
        if half > most {
            next = Some(fewer);
            continue;
        }
        let (more, approaches) = (child(half, half), (value > 0) == (node.sum < goal.high));
        let (first, second) = if approaches { (more, fewer) } else { (fewer, more) };
        stack.push(second)?;
        next = Some(first);
    }
    Ok(true)
}
