//! Lists matches lazily, one size after another.
//!
//! Where [`Layers`] fit and pay, a depth-first walk over them never meets a dead end. Elsewhere a
//! [`Partition`] finds the matches by repeated searches.

use std::sync::Arc;

use super::layers::Layers;
use super::partition::Partition;
use super::tuning::{CHEAP_TABLE, ITEM_SETUP, LARGE_ORDER, SEARCH_SETUP};
use super::{size_of_match, unwrapped};
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::{Error, Result};
use crate::solve::FoundStream;
use crate::subset::Found;
use crate::sums::Family;
use crate::{Engine, Items, Query, halves, ordinary};

pub(crate) fn find_all(items: &Arc<Items>, query: &Query, budget: &Budget) -> Result<FoundStream> {
    items.group().residues(query.required_target()?)?;
    if budget.engine() != Engine::Halves {
        Family::of(items.group(), budget.engine())?;
    }
    if budget.engine() == Engine::Auto
        && items.group().shape().is_none_or(|shape| shape.order() > LARGE_ORDER)
        && let Some(line) = unwrapped(items, query, 1, budget)?
    {
        return match line.queries.first() {
            Some(query) => ordinary::find_all(&Arc::new(line.items), query, budget),
            None => Ok(Box::new(std::iter::empty())),
        };
    }
    let (next_size, most) = query.sizes().into_inner();
    let mut listing = Listing {
        items: Arc::clone(items),
        query: query.clone(),
        next_size,
        most,
        had_match: false,
        current: None,
        layers: None,
        searched: 0.0,
        budget: budget.clone(),
    };
    Ok(Box::new(std::iter::from_fn(move || listing.next().transpose())))
}

struct Listing {
    items: Arc<Items>,
    query: Query,
    next_size: u128,
    most: u128,
    /// Whether the current size has had a match.
    had_match: bool,
    current: Option<Lister>,
    layers: Option<Layers>,
    /// Nanoseconds that partitions have taken, by estimate.
    searched: f64,
    budget: Budget,
}

enum Lister {
    Walk(Walk),
    /// With the cost of one search.
    Partition(Partition, f64),
}

impl Listing {
    fn next(&mut self) -> Result<Option<Found>> {
        loop {
            let found = match (&mut self.current, &self.layers) {
                (Some(Lister::Walk(walk)), Some(layers)) => walk.next(layers)?,
                (Some(Lister::Partition(partition, _)), _) => partition.next()?,
                _ => None,
            };
            if found.is_some() {
                self.had_match = true;
                return Ok(found);
            }
            if let Some(Lister::Partition(partition, cost)) = self.current.take() {
                self.searched += partition.searches as f64 * cost;
            }
            let Some(size) = self.advance_size()? else { return Ok(None) };
            self.current = Some(self.lister(size)?);
        }
    }

    /// After a size without a match, one search skips all the others like it.
    fn advance_size(&mut self) -> Result<Option<u64>> {
        let mut size = self.next_size;
        if size > self.most {
            return Ok(None);
        }
        if !std::mem::take(&mut self.had_match) && size < self.most {
            let query = Query { size: Some(size..=self.most), fewest: true, ..self.query.clone() };
            let Some(found) = super::find(&self.items, &query, &self.budget)? else {
                return Ok(None);
            };
            size = size_of_match(&found);
        }
        if self.query.fewest {
            self.most = size;
        }
        self.next_size = size.saturating_add(1);
        let too_long = |_| Error::unsupported("matches of 2^64 items or more cannot be listed");
        size.try_into().map(Some).map_err(too_long)
    }

    fn lister(&mut self, size: u64) -> Result<Lister> {
        let (items, query, budget) = (&self.items, &self.query, &self.budget);
        let mut search = SEARCH_SETUP + items.len() as f64 * ITEM_SETUP;
        if let Some(shape) = items.group().shape()
            && matches!(budget.engine(), Engine::Auto | Engine::Bitset)
        {
            let built = self.layers.as_ref().map_or(0, Layers::built);
            let table = Layers::cost(shape, items.len(), built, size.into(), budget);
            search += table.min(halves::cost(items, &query.clone().size(size..=size)));
            let searches = (1.0 + expected_matches(items.len(), size, shape.order())) * size as f64;
            if table.is_finite() && table <= CHEAP_TABLE + self.searched + searches * search / 2.0 {
                let copies = |index: usize| match items.count(index) {
                    1.. if query.unbounded => u128::MAX,
                    copies => copies.into(),
                };
                let rows = (0..items.len()).map(|index| (items.ranks()[index], copies(index)));
                let layers =
                    self.layers.take().map_or_else(|| Layers::new(shape, rows, budget), Ok)?;
                let layers = self.layers.insert(layers);
                layers.extend_to(size as usize)?;
                let target = items.group().rank(query.required_target()?)?;
                return Walk::new(layers, size as usize, target, budget).map(Lister::Walk);
            }
        }
        Ok(Lister::Partition(Partition::new(items, query, size, budget)?, search))
    }
}

/// If the items were random and each came once.
fn expected_matches(rows: usize, size: u64, order: u64) -> f64 {
    let size = size.min((rows as u64).saturating_sub(size));
    (0..size).fold(1.0 / order as f64, |ways, taken| {
        ways * (rows as u64 - taken) as f64 / (taken + 1) as f64
    })
}

/// The choice of the last row that a match takes among those before `end`, and of its copies.
struct Choice {
    sum: u64,
    size: usize,
    end: usize,
    row: usize,
    copies: usize,
    /// `sum` less those copies.
    rest: u64,
}

/// A depth-first walk over the matches of one size.
struct Walk {
    choices: Buffer<Choice>,
    empty_is_due: bool,
    meter: Meter,
}

impl Walk {
    fn new(layers: &Layers, size: usize, target: u64, budget: &Budget) -> Result<Self> {
        let empty_is_due = size == 0 && target == 0;
        let mut walk = Self { choices: Buffer::new(budget), empty_is_due, meter: budget.meter() };
        if size > 0 {
            walk.descend(layers, size, target, layers.stretches.len())?;
        }
        Ok(walk)
    }

    fn descend(&mut self, layers: &Layers, size: usize, sum: u64, end: usize) -> Result<()> {
        let row = layers.last_row(size, sum).unwrap_or(end);
        self.choices.push(Choice { sum, size, end, row, copies: 0, rest: sum })
    }

    fn next(&mut self, layers: &Layers) -> Result<Option<Found>> {
        let found = |picks| Ok(Some(Found { picks, engine: Engine::Bitset }));
        if std::mem::take(&mut self.empty_is_due) {
            return found(Vec::new());
        }
        while let Some(choice) = self.choices.last_mut() {
            self.meter.spend(4)?;
            let Some(stretch) = layers.stretches[..choice.end].get(choice.row) else {
                self.choices.within_capacity().pop();
                continue;
            };
            if choice.copies == choice.size.min((stretch.end - stretch.start) as usize) {
                (choice.row, choice.copies, choice.rest) = (choice.row + 1, 0, choice.sum);
                continue;
            }
            choice.copies += 1;
            choice.rest = layers.shape.sub(choice.rest, stretch.rank);
            let (size, sum, end) = (choice.size - choice.copies, choice.rest, choice.row);
            if layers.prefix(size, sum) > stretch.start {
                continue;
            }
            if size == 0 {
                return found(
                    self.choices.iter().map(|made| (made.row, made.copies as u128)).collect(),
                );
            }
            self.descend(layers, size, sum, end)?;
        }
        Ok(None)
    }
}
