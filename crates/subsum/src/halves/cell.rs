//! Cuts a search into disjoint cells, each a product of choices that two sides can share evenly.

use super::space::{Layout, Part, Space};
use super::tuning::{JOIN_NS, LARGEST_SIDE, LIST_NS, SHORT_LIST, SWEEP_NS};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;

/// A choice of `take` copies among the parts `start..end`, or of any number of one part.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub start: usize,
    pub end: usize,
    pub take: Option<u64>,
    /// At least the number of choices.
    pub ways: f64,
    /// The least and the greatest ordinary sum.
    pub min: i128,
    pub max: i128,
}

pub(super) type Cell = Vec<Block>;

/// The parts of a search, from which blocks are cut.
pub(super) struct Stock {
    pub parts: Buffer<Part>,
    pub layout: Layout,
    /// The copies before each part, and then of all.
    before: Buffer<u64>,
    is_ordinary: bool,
}

impl Stock {
    pub fn new(space: &Space, layout: Layout, budget: &Budget) -> Result<Self> {
        let parts = space.parts(layout, budget)?;
        let running = parts.iter().scan(0, |units, part| {
            *units += part.copies;
            Some(*units)
        });
        let before = Buffer::collect(budget, std::iter::once(0).chain(running))?;
        Ok(Self { parts, layout, before, is_ordinary: space.finite.is_none() })
    }

    pub fn units(&self, start: usize, end: usize) -> u64 {
        self.before[end] - self.before[start]
    }

    /// The cell of all subsets of one size, or of all subsets.
    pub fn root(&self, size: Option<u64>) -> Cell {
        match size {
            Some(_) => vec![self.block(0, self.parts.len(), size)],
            None => (0..self.parts.len()).map(|part| self.block(part, part + 1, None)).collect(),
        }
    }

    fn block(&self, start: usize, end: usize, take: Option<u64>) -> Block {
        let (parts, units) = (&self.parts[start..end], self.units(start, end));
        let (min, max) = match take {
            _ if !self.is_ordinary => (0, 0),
            Some(take) => {
                (first_copies(parts.iter(), take), first_copies(parts.iter().rev(), take))
            }
            None => {
                let all = first_copies(parts.iter(), units);
                (all.min(0), all.max(0))
            }
        };
        let ways = take.map_or((units + 1) as f64, |take| {
            ways(parts.len() as u64, units.into(), take.min(units - take))
        });
        Block { start, end, take, ways, min, max }
    }

    /// The cells that differ in how the block at `place` shares its copies between its two halves.
    pub fn split(&self, cell: &[Block], place: usize) -> impl Iterator<Item = Cell> {
        let Block { start, end, take, .. } = cell[place];
        let middle = start + (end - start).div_ceil(2);
        let (lower, upper) = (self.units(start, middle), self.units(middle, end));
        let shares = take.map_or(0..=lower, |take| take.saturating_sub(upper)..=take.min(lower));
        shares.map(move |share| {
            let halves =
                [(start, middle, share), (middle, end, take.map_or(0, |take| take - share))];
            let halves = halves.into_iter().filter(|half| half.2 > 0);
            let others = cell[..place].iter().chain(&cell[place + 1..]).copied();
            others.chain(halves.map(|(from, to, take)| self.block(from, to, Some(take)))).collect()
        })
    }

    /// The cells to search in place of `cell`, if it is too large or they cost less.
    pub fn refine(&self, cell: &[Block], space: &Space) -> Option<Vec<Cell>> {
        let (left, right) = side_sizes(cell);
        let (own, too_large) = (join_cost(left, right), right > LARGEST_SIDE);
        if own < 4.0 * JOIN_NS {
            return None;
        }
        let most_ways = largest_by(cell, |block| block.ways)?;
        let widest =
            largest_by(cell, spread).filter(|&place| place != most_ways && self.is_ordinary);
        let priced = |place| {
            let cells: Vec<Cell> =
                self.split(cell, place).filter(|cell| may_match(cell, space)).collect();
            (cells.iter().map(|cell| cell_cost(cell)).sum::<f64>(), cells)
        };
        let options = widest.into_iter().chain([most_ways]).map(priced);
        let (cost, cells) = options.min_by(|a, b| a.0.total_cmp(&b.0))?;
        (too_large || cost < own).then_some(cells)
    }
}

fn first_copies<'a>(parts: impl Iterator<Item = &'a Part>, mut wanted: u64) -> i128 {
    let terms = parts.map_while(|part| {
        let taken = part.copies.min(wanted);
        wanted -= taken;
        (taken > 0).then(|| part.value * i128::from(taken))
    });
    terms.sum()
}

/// The place of the block that leaves a choice and has the largest `measure`.
pub(super) fn largest_by(cell: &[Block], measure: impl Fn(&Block) -> f64) -> Option<usize> {
    let open = (0..cell.len()).filter(|&place| cell[place].ways > 1.0);
    open.max_by(|&a, &b| measure(&cell[a]).total_cmp(&measure(&cell[b])))
}

/// About twice the standard deviation of the sums.
pub(super) fn deviation(cell: &[Block]) -> f64 {
    cell.iter().map(|block| spread(block) * spread(block)).sum::<f64>().sqrt()
}

fn spread(block: &Block) -> f64 {
    block.max.abs_diff(block.min) as f64
}

/// The least and the greatest ordinary sum.
pub(super) fn bounds(cell: &[Block]) -> (i128, i128) {
    cell.iter().fold((0, 0), |(min, max), block| (min + block.min, max + block.max))
}

pub(super) fn may_match(cell: &[Block], space: &Space) -> bool {
    let (min, max) = bounds(cell);
    min.max(space.low) <= max.min(space.high)
}

pub(super) fn size(cell: &[Block]) -> f64 {
    cell.iter().map(|block| block.ways).product()
}

/// Deals the blocks, most ways first, to the first heap if `goes_first` says so given both sizes.
pub(super) fn deal(cell: &[Block], goes_first: impl Fn(&Block, [f64; 2]) -> bool) -> [Cell; 2] {
    let mut blocks = cell.to_vec();
    blocks.sort_by(|a, b| b.ways.total_cmp(&a.ways));
    let (mut heaps, mut sizes) = ([Vec::new(), Vec::new()], [1.0; 2]);
    for block in blocks {
        let heap = usize::from(!goes_first(&block, sizes));
        sizes[heap] *= block.ways;
        heaps[heap].push(block);
    }
    heaps
}

/// The two sides of a join, the smaller first.
pub(super) fn sides(cell: &[Block]) -> [Cell; 2] {
    let [a, b] = deal(cell, |_, [first, second]| first <= second);
    if size(&a) <= size(&b) { [a, b] } else { [b, a] }
}

fn side_sizes(cell: &[Block]) -> (f64, f64) {
    let [left, right] = sides(cell);
    (size(&left), size(&right))
}

pub(super) fn cell_cost(cell: &[Block]) -> f64 {
    let (left, right) = side_sizes(cell);
    join_cost(left, right)
}

pub(super) fn join_cost(left: f64, right: f64) -> f64 {
    let side =
        |sums: f64| SWEEP_NS * sums + LIST_NS * sums.min(4.0 * sums.sqrt() + sums / SHORT_LIST);
    JOIN_NS + side(left) + side(right)
}

/// At least the number of ways to take `take` of `units` copies that lie in `rows` rows.
pub(super) fn ways(rows: u64, units: u128, take: u64) -> f64 {
    let binomial = |n: f64, k: u64| (0..k).fold(1.0, |c, i| c * (n - i as f64) / (i + 1) as f64);
    let spare_rows = rows.saturating_sub(1);
    let with_repeats = binomial((spare_rows + take) as f64, take.min(spare_rows));
    // Staying finite keeps products and comparisons meaningful.
    binomial(units as f64, take).min(with_repeats).clamp(1.0, f64::MAX)
}
