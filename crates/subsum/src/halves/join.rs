//! Finds the matches within one cell, one residue class at a time.
//!
//! Every sum has a place on a circle, and adding sums adds their places. A class is an arc. The
//! sums of a side that fall in it are a run of the long list for each entry of the short one. Both
//! sides pass through bit filters that fit in the cache, and only what survives is compared.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::cell::{self, Block, Stock};
use super::meeting::{Half, Meeting, Rule};
use super::side::{Recipe, Side};
use super::space::{Layout, Space};
use super::sweep::{Cursors, Filter, Survivor};
use super::tuning::{
    CLASS_SUMS, CLASSES_PER_TASK, CROWDED, FEWEST_TASKS, FILTER_BITS_PER_SUM, MOST_FILTER_BITS,
    PARALLEL_SUMS, SHORTEST_RUN, SMALL_SIDE, SPARSENESS, WAITING_SUMS,
};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;

/// The odd number nearest to 2^128 over the golden ratio, whose multiples spread evenly.
const SCATTER: u128 = 0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835;
/// Covers the rounding of four keys and the target to 64 bits.
const ROUNDING: u64 = 8;
/// Bytes for each sum that waits on both sides, with room for the buffers to double.
const WAITING_BYTES: u64 = 4 * (size_of::<Survivor>() + size_of::<Half>()) as u64;

/// Is given a task's number and some of its sums, and returns true to end the later tasks.
pub(super) type Visit<'a> = dyn Fn(u64, &Meeting) -> Result<bool> + Sync + 'a;

pub(super) struct Join<'a> {
    space: &'a Space<'a>,
    budget: &'a Budget,
    sides: [Side<'a>; 2],
    rule: Rule,
    /// Added to the keys of the right side, which then lie at most `reach` past their matches.
    right_offset: u64,
    reach: u64,
    /// Whether the window is too wide for the circle to tell any sums apart.
    is_on_one_point: bool,
    /// Both as base-2 logarithms.
    class_bits: u32,
    filter_bits: u32,
    /// The tasks that leave this remainder, of this divisor, are searched.
    shard: (u64, u64),
}

impl<'a> Join<'a> {
    pub fn new(
        space: &'a Space<'a>,
        stock: &'a Stock,
        cell: &[Block],
        merges_equals: bool,
        shard: Option<(u64, u64)>,
        budget: &'a Budget,
    ) -> Result<Self> {
        let bounds = cell::bounds(cell);
        let (low, high) = (space.low.max(bounds.0), space.high.min(bounds.1));
        let (least, most, size_cap) = match stock.layout {
            Layout::BySize => (0, 0, 0),
            _ if space.most >= space.units() => (space.least, u128::MAX, space.least),
            _ => (space.least, space.most, u128::MAX),
        };
        let [left, right] = cell::sides(cell);
        let (multiplier, top) = match space.finite {
            Some(finite) => (1, finite.phase(finite.target())),
            None => {
                let multiplier = multiplier(high.abs_diff(low), cell, cell::size(&right));
                (multiplier, multiplier.wrapping_mul(high as u128))
            }
        };
        let reach = ((high.abs_diff(low) * multiplier) >> 64) as u64 + 2 * ROUNDING;
        let merges_equals = merges_equals && space.is_faithful();
        let recipe = Recipe {
            space,
            stock,
            multiplier,
            size_cap,
            merges_equals,
            may_shrink: shard.is_none(),
            bounds,
        };
        let negated = Recipe { multiplier: multiplier.wrapping_neg(), ..recipe };
        let sides = [Side::new(recipe, &left, budget)?, Side::new(negated, &right, budget)?];
        let sums = sides[0].sums().max(sides[1].sums());
        let pairings = sides[0].pairings.len().max(sides[1].pairings.len());
        let class_sums = CLASS_SUMS.max(SHORTEST_RUN * pairings as f64);
        let class_bits = ceil_log2(sums / class_sums).min(reach.leading_zeros().saturating_sub(2));
        let class_bits = if multiplier == 0 { 0 } else { class_bits };
        let marked = sides[0].sums().max(sides[1].sums() / 16.0) / (1u64 << class_bits) as f64;
        Ok(Self {
            space,
            budget,
            sides,
            rule: Rule { low, high, least, most },
            right_offset: ((top >> 64) as u64).wrapping_add(ROUNDING),
            reach,
            is_on_one_point: multiplier == 0,
            class_bits,
            filter_bits: ceil_log2((marked * FILTER_BITS_PER_SUM).clamp(64.0, MOST_FILTER_BITS)),
            shard: shard.unwrap_or((0, 1)),
        })
    }

    /// Whether the window is so wide that the filters hold little back.
    pub fn is_crowded(&self) -> bool {
        let (left, right) = (self.sides[0].sums(), self.sides[1].sums());
        right > SMALL_SIDE
            && (self.is_on_one_point || left * self.reach as f64 > u64::MAX as f64 / CROWDED)
    }

    /// Runs the tasks in ascending order, on threads where that pays.
    pub fn run(&self, visit: &Visit) -> Result<()> {
        let (budget, sums) = (self.budget, self.sides[0].sums() + self.sides[1].sums());
        if self.sides.iter().any(|side| side.pairings.is_empty()) {
            return Ok(());
        }
        let classes = 1u64 << self.class_bits;
        let per_task = (classes / FEWEST_TASKS).clamp(1, CLASSES_PER_TASK);
        let tasks = classes / per_task;
        let mut waiting = WAITING_SUMS.min(sums as u64);
        while waiting > 256 && !budget.fits(waiting * WAITING_BYTES * 2) {
            waiting /= 2;
        }
        let (drawn, end) = (AtomicU64::new(0), AtomicU64::new(tasks));
        let work = || {
            let mut worker = Worker::new(self, waiting as usize)?;
            loop {
                let task = drawn
                    .fetch_add(1, Relaxed)
                    .saturating_mul(self.shard.1)
                    .saturating_add(self.shard.0);
                for class in
                    (0..per_task).map(|class| task.wrapping_mul(per_task).wrapping_add(class))
                {
                    if task >= end.load(Relaxed) {
                        budget.tally(
                            "sums swept",
                            (worker.classes as f64 * sums / classes as f64) as u64,
                        );
                        return Ok(());
                    }
                    match worker
                        .search(class, class % per_task == 0, &|meeting| visit(task, meeting))
                    {
                        Ok(false) => {}
                        Ok(true) => _ = end.fetch_min(task, Relaxed),
                        Err(error) => {
                            end.store(0, Relaxed);
                            return Err(error);
                        }
                    }
                }
                if tasks >= FEWEST_TASKS {
                    budget.progress(task, tasks);
                }
            }
        };
        if sums < PARALLEL_SUMS {
            return work();
        }
        let pairings = (self.sides[0].pairings.len() + self.sides[1].pairings.len()) as u64;
        let each = waiting * WAITING_BYTES + (1 << self.filter_bits) / 4 + 8 * pairings;
        let threads = (budget.threads() as u64).min(tasks).min(budget.spare_bytes() / each);
        budget.in_parallel(threads.max(1) as usize, work).map(drop)
    }
}

fn ceil_log2(amount: f64) -> u32 {
    (amount.ceil() as u64).clamp(1, 1 << 62).next_power_of_two().ilog2()
}

/// Maps ordinary sums to the circle so that they spread evenly, yet a window stays a short arc.
fn multiplier(window: u128, cell: &[Block], side: f64) -> u128 {
    if window == 0 {
        return SCATTER;
    }

    // A shorter period mixes clustered sums better, and is long enough if few sums share a place.
    let period = cell::deviation(cell).min(SPARSENESS * side * window as f64);
    if period < 8.0 * window as f64 { 0 } else { SCATTER / period as u128 }
}

/// One thread's working memory.
struct Worker<'a> {
    join: &'a Join<'a>,
    classes: u64,
    waiting: usize,
    right_cursors: Cursors,
    coarse: Filter,
    rights: Buffer<Survivor>,
    finish: Finish,
}

/// What takes the right side's survivors on to the exact comparison.
struct Finish {
    left_cursors: Cursors,
    fine: Filter,
    finest: Filter,
    lefts: Buffer<Survivor>,
    halves: [Buffer<Half>; 2],
}

type VisitTask<'a> = dyn Fn(&Meeting) -> Result<bool> + 'a;

impl<'a> Worker<'a> {
    fn new(join: &'a Join<'a>, waiting: usize) -> Result<Self> {
        let Join { budget, reach, class_bits, filter_bits, .. } = *join;
        let coarse_shift = 64u32.saturating_sub(class_bits + filter_bits);
        let finish = Finish {
            left_cursors: Cursors::new(&join.sides[0], 0, budget)?,
            fine: Filter::new(filter_bits, coarse_shift.saturating_sub(8), reach, budget)?,
            finest: Filter::new(
                filter_bits.saturating_sub(4).max(6),
                coarse_shift.saturating_sub(20),
                reach,
                budget,
            )?,
            lefts: Buffer::new(budget),
            halves: [Buffer::new(budget), Buffer::new(budget)],
        };
        Ok(Self {
            join,
            classes: 0,
            waiting,
            right_cursors: Cursors::new(&join.sides[1], join.right_offset, budget)?,
            coarse: Filter::new(filter_bits, coarse_shift, reach, budget)?,
            rights: Buffer::new(budget),
            finish,
        })
    }

    /// Returns whether `visit` asked to stop. Unless `is_first`, the last class came just before.
    fn search(&mut self, class: u64, is_first: bool, visit: &VisitTask) -> Result<bool> {
        let Self { join, waiting, right_cursors, coarse, rights, finish, .. } = self;
        let [left, right] = &join.sides;
        let last = u64::MAX >> join.class_bits;
        let start = class.wrapping_mul(last.wrapping_add(1));
        finish.left_cursors.enter(left, start, last, is_first)?;
        right_cursors.enter(right, start, last, is_first)?;
        self.classes += 1;
        coarse.clear();
        finish.left_cursors.mark(left, coarse)?;
        let mut resume = Some(0);
        while let Some(from) = resume {
            resume = right_cursors.sift(right, from, join.reach, coarse, rights, *waiting)?;
            if finish.meet(join, rights, *waiting, visit)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

impl Finish {
    fn meet(
        &mut self,
        join: &Join,
        rights: &mut Buffer<Survivor>,
        waiting: usize,
        visit: &VisitTask,
    ) -> Result<bool> {
        if rights.is_empty() {
            return Ok(false);
        }
        self.fine.clear();
        rights.iter().for_each(|right| self.fine.mark(right.key.wrapping_sub(join.reach)));
        let mut resume = Some(0);
        let mut has_rights = false;
        while let Some(from) = resume {
            resume = self.left_cursors.sift(
                &join.sides[0],
                from,
                0,
                &self.fine,
                &mut self.lefts,
                waiting,
            )?;
            if self.lefts.is_empty() {
                continue;
            }
            if !has_rights && resume.is_none() {
                self.finest.clear();
                self.lefts.iter().for_each(|left| self.finest.mark(left.key));
                rights.within_capacity().retain(|right| self.finest.holds(right.key));
                if rights.is_empty() {
                    break;
                }
            }
            if !std::mem::replace(&mut has_rights, true) {
                add_up(join, 1, rights, &mut self.halves[1])?;
            }
            add_up(join, 0, &self.lefts, &mut self.halves[0])?;
            let [lefts, rights] = &self.halves;
            if visit(&Meeting { rule: join.rule, sides: &join.sides, lefts, rights })? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Fills `halves` with the exact sums of one side's survivors, sorted.
fn add_up(
    join: &Join,
    side: usize,
    survivors: &[Survivor],
    halves: &mut Buffer<Half>,
) -> Result<()> {
    let (space, mut meter) = (join.space, join.budget.meter());
    let target = space.finite.filter(|_| side == 1).map(|finite| finite.pack(finite.target()));
    halves.clear();
    halves.reserve(survivors.len())?;
    for &Survivor { entries, .. } in survivors {
        meter.spend(16)?;
        let [short, long] = entries.map(|entry| &join.sides[side].entries[entry as usize]);
        let sum = space.add(short.sum, long.sum, 1);
        let mut size = short.size.saturating_add(long.size);
        if join.rule.most == u128::MAX {
            size = size.min(join.rule.least);
        }
        halves.push(Half {
            sum: target.map_or(sum, |target| -space.add(target, sum, -1)),
            size,
            entries,
        })?;
    }
    join.rule.sort(halves, join.budget)
}
