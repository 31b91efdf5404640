//! The paper's test: counts of sums y whose key a·y + b falls in a window [0, c).
//!
//! The paper draws c among the powers of two. A round here tries them all, since they share the
//! dilation a, and adds their counts up with random weights.

use num_integer::Integer;

use super::Certainty;
use super::field::{Field, random_below};
use super::listing::Listing;
use super::prefix::Prefixes;
use super::steps::Steps;
use super::sweep::LineTest;
use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::error::Result;

/// Rounds are added until a lie passes at most once in 2 to this power.
const SECURITY_BITS: f64 = 40.0;

pub(super) struct Windows {
    modulus: u64,
    dilation: u64,
    offset: u64,
    /// One for each window size 2^j up to the modulus.
    weights: Vec<Field>,
    /// h for a key of each bit length: the weights of the windows that hold it.
    by_bit_length: [Field; 65],
    /// For each step: where its shifted windows start, and where each of them ends.
    edges: Buffer<Edge>,
    counts: Prefixes<u64>,
    count: u64,
    total: Field,
}

#[derive(Clone, Copy)]
struct Edge {
    stretches_below: usize,
    wraps: bool,
}

impl Windows {
    /// One round catches a lie with probability at least 2φ(m) / 9m; see `docs/certificates.md`.
    pub fn certainty(axes: &[u64]) -> Certainty {
        // What trial division leaves has at most 6 prime factors. The 7th covers the random weights.
        let (mut rest, mut unit_share) = (axes[axes.len() - 1], (1.0 - 1.0 / 1024f64).powi(7));
        for prime in 2..1024 {
            if rest % prime == 0 {
                unit_share *= 1.0 - 1.0 / prime as f64;
            }
            while rest % prime == 0 {
                rest /= prime;
            }
        }
        let miss = 1.0 - 2.0 / 9.0 * unit_share;
        let rounds = (SECURITY_BITS / -libm::log2(miss)).ceil();
        Certainty { error_bound: libm::pow(miss, rounds), rounds: rounds as u64 }
    }

    pub fn new(steps: &Steps<'_>, budget: &Budget) -> Result<Self> {
        let last = steps.axes.len() - 1;
        let (modulus, wide) = (steps.axes[last], u128::from(steps.axes[last]));
        let mut dilation = random_below(wide)?;
        while dilation.gcd(&wide) != 1 {
            dilation = random_below(wide)?;
        }
        let weights: Vec<Field> =
            (0..=modulus.ilog2()).map(|_| Field::random()).collect::<Result<_>>()?;
        let mut by_bit_length = [Field::ZERO; 65];
        for (j, &weight) in weights.iter().enumerate().rev() {
            by_bit_length[j] = by_bit_length[j + 1] + weight;
        }
        let sizes = weights.len();
        let edges = steps.shifts(last).flat_map(|shift| {
            let start = (wide - u128::from(shift)) * dilation % wide;
            [start].into_iter().chain((0..sizes).map(move |j| start + (1 << j)))
        });
        let position = |edge: u128| edge.checked_sub(wide).unwrap_or(edge) as u64;
        let counts = Prefixes::new(edges.clone().map(position), modulus, budget)?;
        let edges = edges.map(|edge| Edge {
            stretches_below: counts.stretch(position(edge)),
            wraps: edge >= wide,
        });
        Ok(Self {
            modulus,
            dilation: dilation as u64,
            offset: random_below(wide)? as u64,
            weights,
            by_bit_length,
            edges: Buffer::collect(budget, edges)?,
            counts,
            count: 0,
            total: Field::ZERO,
        })
    }
}

impl LineTest for Windows {
    fn clear(&mut self) {
        self.counts.clear();
        (self.count, self.total) = (0, Field::ZERO);
    }

    fn shifted(&self, step: usize) -> Field {
        let edges = &self.edges[step * (self.weights.len() + 1)..];
        let below = |edge: &Edge| {
            self.counts.sum(edge.stretches_below) + self.count * u64::from(edge.wraps)
        };
        let before = below(&edges[0]);
        let windows = self.weights.iter().zip(&edges[1..]);
        windows.fold(Field::ZERO, |sum, (&weight, end)| sum + weight * (below(end) - before).into())
    }

    fn absorb(
        &mut self,
        listing: &mut Listing<'_>,
        start: u64,
        end: u64,
        meter: &mut Meter,
    ) -> Result<Field> {
        let mut removed = Field::ZERO;
        while listing.rank < end {
            meter.spend(16)?;
            let dilated = u128::from(listing.rank - start) * u128::from(self.dilation);
            let key = ((dilated + u128::from(self.offset)) % u128::from(self.modulus)) as u64;
            let weight = self.by_bit_length[64 - key.leading_zeros() as usize];
            if listing.is_new() {
                self.counts.add(self.counts.stretch(key), 1);
                (self.count, self.total) = (self.count + 1, self.total + weight);
            } else {
                removed = removed + weight;
            }
            listing.advance();
        }
        Ok(self.total - removed)
    }
}
