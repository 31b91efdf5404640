//! Simplifies a counting problem and picks the method.
//!
//! Every function here gives `None` where a rival that takes `rival` nanoseconds is the better way.

use num_bigint::BigUint;

use super::grid::Grid;
use super::problem::Problem;
use super::terms::Tallies;
use super::tuning::{SPARSE_SHARE, SPARSE_WORTH_TRYING};
use super::{big, halving, recurrence, sparse, squaring, table};
use crate::Engine;
use crate::budget::Budget;
use crate::error::Result;

/// What a method is expected to take.
#[derive(Clone, Copy)]
pub(super) struct Cost {
    pub nanoseconds: f64,
    pub bytes: f64,
}

type Method = (fn(&Grid) -> Option<Cost>, fn(&Grid) -> Result<Tallies>);

const METHODS: [Method; 4] = [
    (table::cost, table::tally),
    (recurrence::cost, recurrence::tally),
    (squaring::cost, squaring::tally),
    (halving::cost, halving::tally),
];

/// Tracks no more sizes than it must.
pub(super) fn tally(problem: Problem, rival: f64, budget: &Budget) -> Result<Option<Tallies>> {
    budget.running(Engine::Bitset);
    let (least, most) = problem.sizes.unwrap_or((0, u128::MAX));
    let possible = problem.possible_sizes();
    let Some((first, last)) = possible.filter(|&(first, last)| least.max(first) <= most.min(last))
    else {
        return Ok(Some(Box::new(std::iter::empty())));
    };
    let sized = |least, most| Problem { sizes: Some((least, most)), ..problem.clone() };
    let rows_if_tracked = match problem.each || problem.unbounded {
        true => last,
        false => last.min(problem.rows() - least),
    };
    if most < last || (least > first && least > rows_if_tracked) {
        return cheapest(sized(least.max(first), most.min(last)), rival);
    }
    let Some(all) = of_any_size(Problem { sizes: None, ..problem.clone() }, rival)? else {
        return Ok(None);
    };
    if least <= first {
        return Ok(Some(all));
    }
    let too_small: Option<Tallies> = match least {
        1 => Some(Box::new(problem.wants(0).then(|| (0, BigUint::from(1u8))).into_iter())),
        _ => cheapest(sized(first, least - 1), rival)?,
    };
    Ok(too_small.map(|too_small| difference(all, too_small)))
}

/// Each row of 0 doubles every count.
fn of_any_size(problem: Problem, rival: f64) -> Result<Option<Tallies>> {
    let (problem, zeros) = problem.without_zeros()?;
    let budget = problem.budget().clone();
    let Some(mut tallies) = cheapest(problem, rival)? else { return Ok(None) };
    let first = tallies.next().map(|(sum, ways)| Ok((sum, big::doubled(ways, zeros, &budget)?)));
    let first: Result<_> = first.transpose();
    let rest = tallies.map(move |(sum, ways)| (sum, ways << zeros));
    Ok(Some(Box::new(first?.into_iter().chain(rest))))
}

fn difference(whole: Tallies, part: Tallies) -> Tallies {
    let mut part = part.peekable();
    Box::new(whole.filter_map(move |(sum, ways)| {
        let ways = ways - part.next_if(|tally| tally.0 == sum).unwrap_or_default().1;
        (ways != BigUint::ZERO).then_some((sum, ways))
    }))
}

/// How few sums there are shows only on the way, so the sparse method gets a share of the time first.
fn cheapest(problem: Problem, rival: f64) -> Result<Option<Tallies>> {
    let problem = problem.or_complement();
    let grid = Grid::new(&problem)?;
    let priced = |&(cost, run): &Method| {
        let cost = cost(grid.as_ref()?).filter(|cost| problem.budget().fits(cost.bytes as u64))?;
        (cost.nanoseconds < rival).then_some((cost.nanoseconds, run))
    };
    let best = METHODS.iter().filter_map(priced).min_by(|a, b| a.0.total_cmp(&b.0));
    let to_beat = best.map_or(rival, |best| best.0);
    if to_beat > SPARSE_WORTH_TRYING {
        let cells = grid.as_ref().map_or(f64::INFINITY, Grid::cells);
        match sparse::tally(&problem, cells, to_beat * SPARSE_SHARE) {
            Ok(None) => {}
            Err(error) if error.is_out_of_memory() && to_beat.is_finite() => {}
            outcome => return outcome,
        }
    }
    best.zip(grid.as_ref()).map(|((_, run), grid)| run(grid)).transpose()
}
