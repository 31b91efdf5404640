//! Sums and subsets in a finite group.

use num_bigint::BigUint;

use super::ascending::ascending;
use super::history::assign_rows;
use super::main_loop::Solver;
use super::schedule::{Batches, pieces};
use crate::budget::Budget;
use crate::error::Result;
use crate::subset::Found;
use crate::sum_set::{GrowingSet, Span, Spans, SumSet};
use crate::{Engine, Group, Items, Query, Value};

pub(super) struct Finite {
    group: Group,
    solver: Solver,
}

impl Finite {
    pub fn new(group: &Group, budget: &Budget) -> Result<Self> {
        Ok(Self { group: group.clone(), solver: Solver::new(group.listable_shape()?, budget)? })
    }

    pub fn of(items: &Items, budget: &Budget) -> Result<Self> {
        let mut set = Self::new(items.group(), budget)?;
        set.solver.add_all(rows(items, false))?;
        Ok(set)
    }

    fn list(&self, sums: impl Iterator<Item = Result<u64>>, len: u64) -> Result<Spans> {
        let shape = self.solver.shape.clone();
        let ranks = ascending(sums, len, shape.order(), self.solver.budget())?;
        Ok(Box::new(ranks.map(move |rank| Span { first: shape.value(rank), len: 1 })))
    }
}

impl SumSet for Finite {
    fn count(&self) -> BigUint {
        self.solver.len.into()
    }

    fn contains(&self, value: &Value) -> bool {
        self.group.rank(value).is_ok_and(|rank| self.solver.contains(rank))
    }

    fn spans(&self) -> Result<Spans> {
        self.list(self.solver.sums(), self.solver.len)
    }
}

impl GrowingSet for Finite {
    fn push(&mut self, value: &Value, count: u64) -> Result<bool> {
        let rank = self.group.rank(value)?;
        self.solver.restart_history();
        self.solver.add(rank, count.into())
    }

    fn new_spans(&self) -> Result<Spans> {
        self.list(self.solver.history.sums(), self.solver.history.len())
    }
}

fn rows(items: &Items, unbounded: bool) -> impl Iterator<Item = (u64, u128)> {
    items.ranks().iter().enumerate().map(move |(index, &rank)| match items.count(index) {
        1.. if unbounded => (rank, u128::MAX),
        count => (rank, count.into()),
    })
}

/// Stops at the first step that reaches the target. The query has no sizes.
pub(crate) fn find(items: &Items, query: &Query, budget: &Budget) -> Result<Option<Found>> {
    let shape = items.group().listable_shape()?;
    let target = items.group().rank(query.required_target()?)?;
    let mut solver = Solver::new(shape, budget)?;
    if target == 0 && query.sizes().contains(&0) {
        return Ok(Some(Found { picks: Vec::new(), engine: Engine::Sketch }));
    }
    solver.restart_history();
    let mut batches = Batches::new(rows(items, query.unbounded), budget);
    while let Some((value, copies)) = batches.next()? {
        for piece in pieces(solver.useful_copies(value, copies)) {
            // Looking one step ahead also finds the non-empty subsets that sum to zero.
            let rest = shape.sub(target, shape.times(value, piece));
            if solver.contains(rest) {
                let mut taken = solver.history.subset(rest, shape)?;
                taken.push((value, piece));
                let picks = assign_rows(taken, rows(items, query.unbounded), budget)?;
                return Ok(Some(Found { picks, engine: Engine::Sketch }));
            }
            solver.add_piece(value, piece)?;
        }
    }
    Ok(None)
}
