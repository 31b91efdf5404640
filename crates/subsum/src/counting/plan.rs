//! Simplifies a counting problem and picks the method.
//!
//! Every function here gives `None` where a rival that takes `rival` nanoseconds is the better way.

use num_bigint::BigUint;

use super::grid::Grid;
use super::problem::Problem;
use super::terms::Tallies;
use super::tuning::{SPARSE_DENSITY, SPARSE_SHARE, SPARSE_WORTH_TRYING};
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
    let Some(mut tallies) = by_window_or_tails(problem, rival)? else { return Ok(None) };
    let first = tallies.next().map(|(sum, ways)| Ok((sum, big::doubled(ways, zeros, &budget)?)));
    let first: Result<_> = first.transpose();
    let rest = tallies.map(move |(sum, ways)| (sum, ways << zeros));
    Ok(Some(Box::new(first?.into_iter().chain(rest))))
}

/// A window that leaves out only short tails of the sums is counted as all the subsets, less those.
fn by_window_or_tails(problem: Problem, rival: f64) -> Result<Option<Tallies>> {
    if !problem.is_line() || problem.each || problem.unbounded {
        return cheapest(problem, rival);
    }
    let (Problem { low, high, .. }, (least, greatest)) =
        (problem.clone(), problem.extremes(&problem.kinds));
    if low.abs_diff(least).max(greatest.abs_diff(high)) >= greatest.abs_diff(least) / 4 {
        return cheapest(problem, rival);
    }
    let all = big::doubled(1u8.into(), problem.rows(), problem.budget())?;
    let mut within: Tallies = Box::new(std::iter::once((0, all)));
    let tails =
        [(low > least).then(|| (least, low - 1)), (high < greatest).then(|| (high + 1, greatest))];
    for (low, high) in tails.into_iter().flatten() {
        let Some(tail) = cheapest(Problem { low, high, ..problem.clone() }, rival)? else {
            return Ok(None);
        };
        within = difference(within, tail);
    }
    Ok(Some(within))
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
        let longest = if best.is_some() { cells * SPARSE_DENSITY } else { f64::INFINITY };
        match sparse::tally(&problem, cells, longest, to_beat * SPARSE_SHARE) {
            Ok(None) => {}
            Err(error) if error.is_out_of_memory() && to_beat.is_finite() => {}
            outcome => return outcome,
        }
    }
    best.zip(grid.as_ref()).map(|((_, run), grid)| run(grid)).transpose()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Group, Items, Options, Query};

    /// The chooser would hide a method on the inputs where it is slow.
    #[test]
    fn every_method_that_serves_gives_the_same_counts() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::new(&Options::new(), 0));
        let mut served = [0; METHODS.len()];
        for _ in 0..1500 {
            let moduli = [&[][..], &[], &[12], &[2, 3, 4], &[2, 49]][rng.usize(0..5)];
            let group = Group::product(moduli.iter().copied()).unwrap_or(Group::ordinary());
            let (unbounded, sized) = (rng.u8(0..3) == 0, rng.bool());
            let least = if unbounded && !sized { 1 } else { -5 };
            let element = |rng: &mut fastrand::Rng, most| {
                crate::Value::vector((0..moduli.len().max(1)).map(|_| rng.i128(least..most)))
            };
            let mut items = Items::new(group);
            for _ in 0..rng.u8(1..6) {
                items.push_many(element(&mut rng, 12), rng.u64(1..=30)).unwrap();
            }
            let mut query =
                Query { target: Some(element(&mut rng, 90)), unbounded, ..Query::default() };
            match rng.u8(0..3) {
                0 if sized || !unbounded => query.target = None,
                1 if moduli.is_empty() => query = query.tolerance(4),
                _ => {}
            }
            if sized {
                query = query.size(rng.u64(0..6)..=rng.u64(6..9));
            }
            let mut problem = Problem::new(&items, &query, &budget).unwrap();
            if problem.possible_sizes().is_none() || (unbounded && !sized && !moduli.is_empty()) {
                continue;
            }
            if !sized {
                problem = Problem { sizes: None, ..problem }.without_zeros().unwrap().0;
            }
            let endless = f64::INFINITY;
            let listed = sparse::tally(&problem, endless, endless, endless).unwrap().unwrap();
            let (expected, grid) =
                (listed.collect::<Vec<_>>(), Grid::new(&problem).unwrap().unwrap());
            for (index, (cost, run)) in METHODS.iter().enumerate() {
                if cost(&grid).is_some() {
                    assert!(
                        run(&grid).unwrap().eq(expected.clone()),
                        "{index} {items:?} {query:?}"
                    );
                    served[index] += 1;
                }
            }
        }
        assert!(served.iter().all(|&times| times > 30), "{served:?}");
    }
}
