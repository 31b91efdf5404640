//! Finding and listing ordinary subsets.
//!
//! A query becomes one or two [goals](problem::Goal): a window of sums and a range of sizes. Many
//! items get a first attempt as they are ([`unsorted`]). Otherwise they are [`sorted`], each goal
//! is reduced to an [`instance`], and the [`solver`] hands that to the forced engine or to the
//! [`chooser`]. The engines are [`core`], [`branch`], [`bitset`], [`runs`], [`balance`],
//! [`halves`] and [`sketch`](crate::sketch).

mod balance;
mod bitset;
mod branch;
mod chooser;
mod core;
mod differences;
mod few;
mod greedy;
mod instance;
mod knapsack;
mod ladder;
mod listing;
mod pair;
mod problem;
mod residues;
mod runs;
mod solver;
mod sorted;
mod table;
mod tuning;
mod unbounded;
mod unsorted;

use std::sync::Arc;

use self::problem::{Goal, size_of_picks, times};
use self::solver::Solver;
use self::sorted::Sorted;
use self::tuning::{FEW_ITEMS, UNSORTED_FROM};
use self::unsorted::Unsorted;
use crate::budget::Budget;
use crate::error::{Limit, Result};
use crate::query::Aim;
use crate::solve::FoundStream;
use crate::subset::Found;
use crate::{Engine, Items, Query, halves};

pub(crate) fn find(items: &Items, query: &Query, budget: &Budget) -> Result<Option<Found>> {
    match Question::new(items, query, budget)?.answer()? {
        None if query.shard.is_some() => Err(Limit::Shard.into()),
        None if budget.engine() == Engine::Core => {
            Err(Engine::Core.cannot("say that there is no match, and it found none"))
        }
        found => Ok(found),
    }
}

pub(crate) fn find_all(items: &Arc<Items>, query: &Query, budget: &Budget) -> Result<FoundStream> {
    if budget.engine() == Engine::Core {
        return Err(Engine::Core.cannot("list every match"));
    }
    Question::new(items, query, budget)?;
    Ok(Box::new(listing::Matches {
        items: items.clone(),
        query: query.clone(),
        budget: budget.clone(),
        listing: None,
    }))
}

/// A query about ordinary items, with the views of them that have been needed so far.
struct Question<'a> {
    items: &'a Items,
    query: &'a Query,
    budget: &'a Budget,
    aim: Aim,
    extremes: (i128, i128),
    unsorted: Option<Unsorted<'a>>,
    sorted: Option<Sorted>,
}

impl<'a> Question<'a> {
    fn new(items: &'a Items, query: &'a Query, budget: &'a Budget) -> Result<Self> {
        let (aim, extremes) = (query.aim(items)?, items.extremes()?);
        halves::check_shard(query)?;
        match budget.engine() {
            Engine::Elimination => Err(Engine::Elimination.cannot("serve ordinary sums")),
            Engine::Auto | Engine::Halves => Ok(()),
            engine => query.shard.map_or(Ok(()), |_| Err(engine.cannot("search a shard"))),
        }?;
        Ok(Self { items, query, budget, aim, extremes, unsorted: None, sorted: None })
    }

    fn goal(&self, low: i128, high: i128) -> Goal {
        let (least, most) = self.query.sizes().into_inner();
        Goal { low, high, least, most, highest: false }
    }

    fn answer(&mut self) -> Result<Option<Found>> {
        let goal = match self.aim {
            Aim::Within { low, high } if !self.query.fewest => {
                return self.best(self.goal(low, high), false);
            }
            Aim::Within { low, high } => self.goal(low, high),
            _ => match self.closest()? {
                Some(found) if self.query.fewest => {
                    let sum = self.sum(&found);
                    self.budget.offer(found);
                    self.goal(sum, sum)
                }
                found => return Ok(found),
            },
        };
        self.on_sorted(|sorted, solver| sorted.fewest(goal, None, solver))
    }

    /// The sums and sizes of the matches to list; `None` if a search for them showed there are none.
    fn goal_of_matches(&mut self) -> Result<Option<Goal>> {
        if let (Aim::Within { low, high }, false) = (self.aim, self.query.fewest) {
            return Ok(Some(self.goal(low, high)));
        }
        Ok(self.answer()?.map(|found| {
            let (sum, size) = (self.sum(&found), size_of_picks(&found.picks));
            let goal = if let Aim::Within { low, high } = self.aim {
                self.goal(low, high)
            } else {
                self.goal(sum, sum)
            };
            if self.query.fewest { goal.with_sizes(size, size) } else { goal }
        }))
    }

    fn closest(&mut self) -> Result<Option<Found>> {
        let (floor, ceiling, ties_go_below) = match self.aim {
            Aim::Above(least) => return self.best(self.goal(least, i128::MAX), true),
            Aim::Below(most) | Aim::Within { high: most, .. } => return self.below(most),
            Aim::Nearest { floor, ceiling, ties_go_below } => (floor, ceiling, ties_go_below),
        };
        let Some(below) = self.below(floor)? else {
            return self.best(self.goal(ceiling, i128::MAX), true);
        };
        let Some(reach) = floor.abs_diff(self.sum(&below)).checked_sub(ties_go_below.into()) else {
            return Ok(Some(below));
        };
        self.budget.offer(below);
        let above = self.best(self.goal(ceiling, ceiling.saturating_add_unsigned(reach)), true)?;
        Ok(above.or_else(|| self.budget.take_best()))
    }

    fn below(&mut self, most: i128) -> Result<Option<Found>> {
        self.best(Goal { highest: true, ..self.goal(i128::MIN, most) }, false)
    }

    /// A match of `goal`, and that of the least sum if `lowest`.
    fn best(&mut self, goal: Goal, lowest: bool) -> Result<Option<Found>> {
        let Self { items, query, budget, .. } = *self;
        let is_whole = !query.unbounded && query.shard.is_none();
        if is_whole
            && items.len() <= FEW_ITEMS
            && items.all_single()
            && budget.engine() == Engine::Auto
        {
            budget.poll()?;
            budget.running(Engine::Halves);
            return Ok(few::search(items.mantissas(), goal, lowest)
                .map(|picks| Found { picks, engine: Engine::Halves }));
        }
        let is_plain = is_whole && goal.least <= 1 && goal.most == u128::MAX;
        if is_plain
            && items.len() >= UNSORTED_FROM
            && matches!(budget.engine(), Engine::Auto | Engine::Core)
        {
            let unsorted = match &mut self.unsorted {
                Some(unsorted) => unsorted,
                none => none.insert(Unsorted::new(items, self.extremes, budget)?),
            };
            let outcome = unsorted.attempt(goal, lowest, budget)?;
            if outcome.is_settled {
                return Ok(outcome.picks.map(|picks| Found { picks, engine: Engine::Core }));
            }
        }
        self.on_sorted(|sorted, solver| {
            if lowest { sorted.lowest(goal, solver) } else { sorted.solve(goal, solver) }
        })
    }

    fn on_sorted(
        &mut self,
        solve: impl FnOnce(&Sorted, Solver) -> Result<Option<Found>>,
    ) -> Result<Option<Found>> {
        let (sorted, budget, shard) = (self.take_sorted()?, self.budget, self.query.shard);
        let engine = if shard.is_some() { Engine::Halves } else { budget.engine() };
        let solver =
            Solver { engine, shard, on_offer: &|found| budget.offer(found), ..Solver::new(budget) };
        let sorted = &*self.sorted.insert(sorted);
        solver.within(|picks| sorted.lift(picks), |solver| solve(sorted, solver))
    }

    fn take_sorted(&mut self) -> Result<Sorted> {
        let sort =
            || Sorted::new(self.items, 0..self.items.len(), self.query.unbounded, self.budget);
        self.sorted.take().map_or_else(sort, Ok)
    }

    fn sum(&self, found: &Found) -> i128 {
        let terms =
            found.picks.iter().map(|&(index, copies)| times(self.items.mantissas()[index], copies));
        terms.fold(0, i128::wrapping_add)
    }
}
