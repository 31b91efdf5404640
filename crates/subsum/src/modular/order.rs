//! The order of the moves within a batch.

use std::cmp::Reverse;

use super::batch::Move;
use super::frame::Frame;
use super::tuning::{FEWEST_TO_PLAN, SMALL_ITEM_SHARE, SMALL_ITEM_SPAN};
use crate::budget::Budget;
use crate::buffer::sort_by_key;
use crate::error::Result;

/// Arranges `moves` for a set in `frame`. Returns how many at the front must keep their place.
///
/// If many moves are small in the frame, they add up as ordinary numbers do, and ascending order
/// keeps those in the fewest runs. The others go heaviest first, because on a small set a heavy
/// move is nearly free and fixes a good frame. Ties are shuffled, so that unrelated items at the
/// top of the input do not come before its structure shows.
pub(super) fn arrange(moves: &mut [Move], frame: &Frame, budget: &Budget) -> Result<usize> {
    let (row_len, mut meter) = (frame.row_len(), budget.meter());
    let magnitude = |step: &Move| match frame.key(step.item) {
        key if key < row_len => key.min(row_len - key),
        _ => u64::MAX,
    };
    let mut small = 0;
    for at in 0..moves.len() {
        meter.spend(4)?;
        if magnitude(&moves[at]) < row_len / SMALL_ITEM_SPAN {
            moves.swap(small, at);
            small += 1;
        }
    }
    if small < moves.len() / SMALL_ITEM_SHARE {
        small = 0;
    }
    let (ascending, rest) = moves.split_at_mut(small);
    sort_by_key(ascending, budget, |step| (magnitude(step), step.item))?;
    if rest.len() >= FEWEST_TO_PLAN {
        let mut rng = budget.rng();
        (1..rest.len()).for_each(|last| rest.swap(last, rng.u64(0..=last as u64) as usize));
    }
    rest.sort_by_key(|step| Reverse(step.count));
    Ok(small)
}
