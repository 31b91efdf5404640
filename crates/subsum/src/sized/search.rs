//! Chooses how to find one match of a wanted size.

use std::ops::ControlFlow::{self, Break, Continue};

use super::stock::Stock;
use super::tuning::{ITEM_SETUP, LONGEST_WITHOUT_OFFER, SEARCH_SETUP, SMALL_SIZES_SHARE};
use super::{distances, find_plain, layers, lifted, size_of_match, swaps};
use crate::budget::Budget;
use crate::elimination::Solutions;
use crate::error::Result;
use crate::subset::Found;
use crate::{Engine, Items, Query, halves};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    Halves,
    Walk,
    Distances,
    Layers,
    Lifted,
}

/// Whether the search is over.
type Settled = Result<ControlFlow<()>>;

pub(super) struct Search<'a> {
    items: &'a Items,
    query: &'a Query,
    /// In Z_2^d.
    solutions: Option<&'a Solutions<'a>>,
    /// In a group that has a shape.
    stock: Option<Stock<'a>>,
    /// The sizes that are still in question.
    least: u128,
    most: u128,
    best: Option<Found>,
    budget: &'a Budget,
}

impl<'a> Search<'a> {
    pub fn new(
        items: &'a Items,
        query: &'a Query,
        solutions: Option<&'a Solutions<'a>>,
        budget: &'a Budget,
    ) -> Result<Self> {
        let stock = items.group().shape().map(|_| Stock::new(items, query, budget)).transpose()?;
        let (least, most) = query.sizes().into_inner();
        Ok(Self { items, query, solutions, stock, least, most, best: None, budget })
    }

    /// Nanoseconds, at worst.
    pub fn cost(&self) -> f64 {
        self.cheapest().0
    }

    pub fn run(mut self) -> Result<Option<Found>> {
        if self.stock.as_ref().is_some_and(|stock| stock.least > stock.most) {
            return Ok(None);
        }
        let stages: [fn(&mut Self) -> Settled; 5] = [
            |search| search.try_small_sizes(search.guess_cost().min(LONGEST_WITHOUT_OFFER)),
            Self::try_any_size,
            Self::try_swaps,
            |search| search.try_small_sizes(f64::INFINITY),
            |search| search.finish_by(search.cheapest().1),
        ];
        for stage in stages {
            if stage(&mut self)?.is_break() || self.least > self.most {
                break;
            }
        }
        Ok(self.best)
    }

    /// Keeps `found` if its size is in question. Then only smaller ones are.
    fn accept(&mut self, found: Option<Found>) -> Settled {
        let sized = found.map(|found| (size_of_match(&found), found));
        let Some((size, found)) = sized.filter(|(size, _)| (self.least..=self.most).contains(size))
        else {
            return Ok(Continue(()));
        };
        if !self.query.fewest || size == self.least {
            self.best = Some(found);
            return Ok(Break(()));
        }
        self.budget.offer(found.clone());
        (self.best, self.most) = (Some(found), size - 1);
        let narrowed = |stock: &Stock<'a>| stock.narrowed(self.most - stock.forced());
        self.stock = self.stock.as_ref().map(narrowed).transpose()?;
        Ok(Continue(()))
    }

    fn between(&self, least: u128, most: u128) -> Query {
        Query { size: Some(least..=most), ..self.query.clone() }
    }

    /// The cheaper of the methods that enumerate, for the sizes up to `most`.
    fn cheapest_enumeration(&self, most: u128) -> (f64, Method) {
        let by_halves = match self.budget.engine() {
            Engine::Auto => halves::cost(self.items, &self.between(self.least, most)),
            _ => f64::INFINITY,
        };
        let by_walk = self.solutions.map(|all| all.cost(most)).filter(|&cost| cost < by_halves);
        by_walk.map_or((by_halves, Method::Halves), |cost| (cost, Method::Walk))
    }

    fn cheapest(&self) -> (f64, Method) {
        let Some(stock) = &self.stock else { return self.cheapest_enumeration(self.most) };
        let rounds = if self.query.fewest { libm::log2(stock.most as f64 + 2.0) } else { 1.0 };
        let lifted = (rounds * lifted::cost(stock), Method::Lifted);
        let tables =
            [(distances::cost(stock), Method::Distances), (layers::cost(stock), Method::Layers)];
        let cheaper = |a: (f64, Method), b: (f64, Method)| if b.0 < a.0 { b } else { a };
        match self.budget.engine() {
            Engine::Auto => tables
                .into_iter()
                .fold(cheaper(self.cheapest_enumeration(self.most), lifted), cheaper),
            Engine::Bitset => tables.into_iter().fold(lifted, cheaper),
            _ => lifted,
        }
    }

    fn enumerate(&self, method: Method, most: u128) -> Result<Option<Found>> {
        let query = self.between(self.least, most);
        match (method, self.solutions) {
            (Method::Walk, Some(solutions)) => solutions.find(&query),
            _ => halves::find(self.items, &query, self.budget),
        }
    }

    /// Among many items a few often suffice, and enumerating those is far cheaper than any table.
    fn try_small_sizes(&mut self, allowance: f64) -> Settled {
        let mut allowance = allowance.min(self.cost() * SMALL_SIZES_SHARE);
        if self.stock.is_none() && self.solutions.is_none() {
            return Ok(Continue(()));
        }
        while self.least < self.most {
            let (cost, method) = self.cheapest_enumeration(self.least);
            allowance -= cost + SEARCH_SETUP + self.items.len() as f64 * ITEM_SETUP;
            if allowance < 0.0 || cost.is_infinite() {
                break;
            }
            self.budget.poll()?;
            match self.enumerate(method, self.least)? {
                None => self.least += 1,
                found => return self.accept(found),
            }
        }
        Ok(Continue(()))
    }

    fn guess_cost(&self) -> f64 {
        match (&self.stock, self.solutions) {
            (Some(stock), None) => swaps::plain_cost(stock.shape.order(), stock.bundle_count()),
            _ => 0.0,
        }
    }

    /// A match of any size may happen to fit, and where there is none, there is none that fits.
    fn try_any_size(&mut self) -> Settled {
        if let Some(solutions) = self.solutions {
            return self.accept(solutions.guess(&self.between(self.least, self.most))?);
        }
        if self.stock.is_none() || 2.0 * self.guess_cost() > self.cost() {
            return Ok(Continue(()));
        }
        let any_size = Query { size: None, fewest: false, ..self.query.clone() };
        match find_plain(self.items, &any_size, self.budget) {
            Ok(None) => Ok(Break(())),
            Err(error) if error.is_out_of_memory() => Ok(Continue(())),
            found => self.accept(found?),
        }
    }

    fn try_swaps(&mut self) -> Settled {
        let Some(stock) = self.stock.as_ref().filter(|stock| stock.least <= stock.most) else {
            return Ok(Continue(()));
        };
        let middle = if self.query.fewest { stock.least } else { stock.total() / 2 };
        match swaps::find(stock, middle.clamp(stock.least, stock.most), self.cost() / 2.0) {
            Err(error) if error.is_out_of_memory() => Ok(Continue(())),
            found => self.accept(found?),
        }
    }

    fn finish_by(&mut self, method: Method) -> Settled {
        let found = match (method, &self.stock) {
            (Method::Lifted, Some(_)) if self.query.fewest => return self.bisect(),
            (Method::Lifted, Some(stock)) => lifted::find(stock)?,
            (method @ (Method::Distances | Method::Layers), Some(stock)) => {
                let enough =
                    if self.query.fewest { self.least - stock.forced() } else { stock.most };
                let picks = match method {
                    Method::Distances => distances::find(stock, enough)?,
                    _ => layers::find(stock)?,
                };
                picks.map(|picks| stock.found(picks, Engine::Bitset)).transpose()?
            }
            (method, _) => self.enumerate(method, self.most)?,
        };
        self.accept(found)
    }

    /// The fewest items, from a method that finds any match up to a size.
    fn bisect(&mut self) -> Settled {
        while let Some(stock) = &self.stock
            && let (least, most) = (self.least - stock.forced(), stock.most)
            && least <= most
        {
            let middle = if self.best.is_some() { least.midpoint(most) } else { most };
            match lifted::find(&stock.narrowed(middle)?)? {
                None => self.least = stock.forced() + middle + 1,
                found => {
                    if self.accept(found)?.is_break() {
                        break;
                    }
                }
            }
        }
        Ok(Break(()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Group, Options, Subset, Value};

    /// The cheap tries and the chooser would hide a table on small inputs.
    #[test]
    fn every_complete_method_agrees_with_halves() {
        let (mut rng, budget) = (fastrand::Rng::with_seed(1), Budget::new(&Options::new(), 0));
        for _ in 0..1500 {
            let moduli = [&[4][..], &[97], &[360], &[2, 3, 4], &[2, 49]][rng.usize(0..5)];
            let element =
                |rng: &mut fastrand::Rng| Value::vector(moduli.iter().map(|_| rng.i128(0..12)));
            let mut items = Items::new(Group::product(moduli.iter().copied()).unwrap());
            for _ in 0..rng.u8(1..12) {
                items.push_many(element(&mut rng), rng.u64(0..20) >> rng.u8(0..4)).unwrap();
            }
            let least = rng.u64(0..30) >> rng.u8(0..5);
            let query = Query::target(element(&mut rng)).size(least..=least + rng.u64(0..40));
            let query = Query { fewest: rng.bool(), allow_empty: true, ..query };
            let outcome = |found: Option<Found>| {
                let subset = found.map(|found| Subset::verified(found, &items, &query).unwrap());
                subset.map(|subset| query.fewest.then(|| subset.size()))
            };
            let expected = outcome(halves::find(&items, &query, &budget).unwrap());
            for method in [Method::Distances, Method::Layers, Method::Lifted] {
                let mut search = Search::new(&items, &query, None, &budget).unwrap();
                let stock = search.stock.as_ref().unwrap();
                if stock.least <= stock.most && (method != Method::Distances || stock.least <= 1) {
                    _ = search.finish_by(method).unwrap();
                    assert_eq!(outcome(search.best), expected, "{method:?} {items:?} {query:?}");
                }
            }
        }
    }
}
