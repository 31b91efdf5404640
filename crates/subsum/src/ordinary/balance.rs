//! Pisinger's balancing: O(n·M) for weights up to M, whatever the target.
//!
//! Start from the longest prefix of the weights that fits. Every best subset can be reached from
//! there by adding a later weight while the sum is at most the target and dropping an earlier one
//! while it is above, so only sums within M of the target occur. For each of them it is enough to
//! know the longest prefix that a subset with that sum still has whole.

use super::knapsack::Knapsack;
use super::tuning::{BALANCE_NS, WEIGHT_NS};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::halves::Picks;

const NO_MOVE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct State {
    /// One more than the length of the whole prefix; 0 while the sum has not occurred.
    whole: u32,
    last_move: u32,
}

/// A piece that was added or dropped after the move `earlier`.
#[derive(Clone, Copy)]
struct Move {
    earlier: u32,
    piece: u32,
}

/// Nanoseconds at worst, and bytes.
pub(super) fn cost(knapsack: &Knapsack) -> (f64, f64) {
    let heaviest = knapsack.terms.last().map_or(1.0, |term| term.weight as f64);
    let pieces: f64 = knapsack.terms.iter().map(|term| f64::from(term.copies.ilog2() + 1)).sum();
    let pieces = pieces + knapsack.total as f64 / heaviest;
    (pieces * (WEIGHT_NS + BALANCE_NS * heaviest), 64.0 * (heaviest + pieces))
}

pub(super) fn search(knapsack: &Knapsack, budget: &Budget) -> Result<Option<Picks>> {
    let too_large = || budget.out_of_memory(u64::MAX);
    let heaviest = knapsack.terms.last().map_or(1, |term| term.weight);
    let reach = u32::try_from(heaviest).map_err(|_| too_large())? as usize;
    let pieces = knapsack.pieces(heaviest, budget)?;
    u32::try_from(pieces.len() + 1).map_err(|_| too_large())?;
    let (mut prefix, mut room) = (0, knapsack.high);
    while let Some(piece) = pieces.get(prefix).filter(|piece| piece.total() <= room) {
        (prefix, room) = (prefix + 1, room - piece.total());
    }
    // Place `reach - 1` is the target, and the places after it are the sums above.
    let mut states =
        Buffer::filled(budget, 2 * reach as u64, State { whole: 0, last_move: NO_MOVE })?;
    let mut dropped = Buffer::filled(budget, reach as u64, 0u32)?;
    let mut moves: Buffer<Move> = Buffer::new(budget);
    let mut best = reach - 1 - room.min(heaviest - 1) as usize;
    states[best].whole = prefix as u32 + 1;
    let lowest = (knapsack.low + heaviest - 1).saturating_sub(knapsack.high) as usize;
    let enough = if knapsack.highest { reach - 1 } else { lowest };
    let (mut meter, mut steps) = (budget.meter(), 0);
    for added in prefix..pieces.len() {
        if best >= enough {
            break;
        }
        let mut improve = |states: &mut [State],
                           from: usize,
                           to: usize,
                           whole: u32,
                           piece: usize|
         -> Result<()> {
            let last_move = u32::try_from(moves.len() + 1).map_err(|_| too_large())? - 1;
            moves.push(Move { earlier: states[from].last_move, piece: piece as u32 })?;
            states[to] = State { whole, last_move };
            best = if to < reach { best.max(to) } else { best };
            Ok(())
        };
        let weight = pieces[added].total() as usize;
        for from in (0..reach).rev() {
            meter.spend(1)?;
            let whole = states[from].whole;
            if whole > states[from + weight].whole {
                improve(&mut states, from, from + weight, whole, added)?;
            }
        }
        for from in (reach..reach + weight).rev() {
            let droppable = states[from].whole.saturating_sub(1);
            let done = std::mem::replace(&mut dropped[from - reach], droppable);
            meter.spend(1 + u64::from(droppable - done))?;
            for piece in (done..droppable).rev() {
                let to = from - pieces[piece as usize].total() as usize;
                if piece + 1 > states[to].whole {
                    improve(&mut states, from, to, piece + 1, piece as usize)?;
                }
            }
        }
        steps += 1;
        budget.progress((added - prefix) as u64, (pieces.len() - prefix) as u64);
    }
    budget.tally("balancing steps", steps);
    if best < lowest || knapsack.low > knapsack.total {
        return Ok(None);
    }
    let mut taken = Buffer::collect(budget, (0..pieces.len()).map(|piece| piece < prefix))?;
    let mut last_move = states[best].last_move;
    while let Some(&Move { earlier, piece }) = moves.get(last_move as usize) {
        taken[piece as usize] ^= true;
        last_move = earlier;
    }
    let chosen = pieces.iter().zip(taken.iter()).filter(|(_, taken)| **taken);
    Ok(Some(chosen.map(|(piece, _)| (piece.row, piece.copies)).collect()))
}
