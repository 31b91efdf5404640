//! Bellman's recurrence on one bit for each sum. It wins on targets near either end of the sums.
//!
//! Weights come in ascending order, so the table starts short. Once the middle of the sums is full
//! it stays full, and only the fringe below it is worked on.

use super::knapsack::{Knapsack, Term};
use super::table::{self, Table};
use super::tuning::{TABLE_WORD_NS, WEIGHT_NS, WORD_NS};
use crate::bits;
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::halves::Picks;

struct Bits {
    words: Buffer<u64>,
    /// The sums below this are in `words`. All from there to `cap` are attained.
    fringe: u64,
    cap: u64,
}

pub(super) fn search(knapsack: &Knapsack, budget: &Budget) -> Result<Option<Picks>> {
    table::search(knapsack, &mut |pieces, cap| Bits::new(pieces, cap, budget), budget)
}

/// Nanoseconds at worst, and bytes.
pub(super) fn cost(knapsack: &Knapsack) -> (f64, f64) {
    let words = knapsack.depth().min(knapsack.total / 4) as f64 / 64.0;
    let (mut filled, mut time) = (0.0, 2.0 * TABLE_WORD_NS * words);
    for term in knapsack.terms.iter() {
        filled = words.min(filled + term.total() as f64 / 128.0);
        time += f64::from(term.copies.ilog2() + 1) * (WEIGHT_NS + WORD_NS * filled);
    }
    (time, 16.0 * words)
}

impl Bits {
    fn new(pieces: &[Term], cap: u128, budget: &Budget) -> Result<Self> {
        let cap = u64::try_from(cap)
            .ok()
            .filter(|&cap| cap < 1 << 62)
            .ok_or_else(|| budget.out_of_memory(u64::MAX))?;
        let mut words = Buffer::with_capacity(budget, bits::words_for(cap + 1))?;
        words.push(1)?;
        let heaviest = pieces.last().map_or(0, Term::total);
        let (mut fringe, mut total, mut swept, mut meter) = (cap + 1, 0u128, 0, budget.meter());
        for weight in pieces.iter().map(Term::total) {
            if weight >= fringe.into() {
                break;
            }
            total += weight;
            let len = bits::words_for(u128::from(fringe).min(total + 1) as u64);
            words.resize(len as usize, 0)?;
            bits::shift_or(&mut words, weight as i64, budget)?;
            meter.spend(len / 4 + 8)?;
            swept += len;
            let edge = u128::from(fringe).min(total / 2 + 1) as u64;
            let full_from = last(&words, false, edge).map_or(0, |hole| hole + 1);
            // By symmetry the full run reaches as far past the middle; no later weight can tear it.
            if edge == fringe || total + 1 >= heaviest + 2 * u128::from(full_from) {
                fringe = full_from;
            }
        }
        budget.tally("words swept", swept);
        words.resize(bits::words_for(fringe) as usize, 0)?;
        Ok(Self { words, fringe, cap })
    }
}

/// The last bit before `end` that equals `wanted`.
fn last(words: &[u64], wanted: bool, end: u64) -> Option<u64> {
    let (top, unwanted) = (end.checked_sub(1)?, if wanted { 0 } else { !0 });
    let head = (words[(top / 64) as usize] ^ unwanted) << (63 - top % 64);
    if head != 0 {
        return Some(top - u64::from(head.leading_zeros()));
    }
    let place = words[..(top / 64) as usize].iter().rposition(|&word| word != unwanted)?;
    Some(place as u64 * 64 + u64::from((words[place] ^ unwanted).ilog2()))
}

impl Table for Bits {
    fn at_least(&self, sum: u128) -> Option<u128> {
        let sum = u64::try_from(sum).ok()?;
        let next = sum.max(bits::find(&self.words, true, sum, self.fringe));
        (next <= self.cap).then_some(next.into())
    }

    fn at_most(&self, sum: u128) -> Option<u128> {
        let sum = sum.min(self.cap.into()) as u64;
        if sum >= self.fringe {
            Some(sum.into())
        } else {
            last(&self.words, true, sum + 1).map(u128::from)
        }
    }
}
