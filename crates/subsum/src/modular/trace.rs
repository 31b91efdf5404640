//! Recovering a subset from checkpoints of the set.
//!
//! A few moves after a checkpoint have few combinations, so trying them all against it costs less
//! than those moves did. Where memory forced the checkpoints further apart, the stretch is halved
//! by replaying it.

use std::sync::Arc;

use super::batch::Move;
use super::frame::Frame;
use super::set::Set;
use super::stepper::Stepper;
use crate::buffer::Buffer;
use crate::error::Result;

/// Moves, each with the copies taken as its count.
pub(super) type Taken = Vec<Move>;

struct Checkpoint {
    set: Set,
    quotient: Arc<Frame>,
    /// The moves before it.
    moves: usize,
}

impl Checkpoint {
    fn new(stepper: &Stepper, moves: usize) -> Result<Self> {
        Ok(Self { set: stepper.set.try_clone()?, quotient: stepper.quotient.clone(), moves })
    }

    fn after(&self, moves: &[Move]) -> Result<Self> {
        let mut stepper = Stepper::resume(self.set.try_clone()?, self.quotient.clone());
        for step in moves {
            stepper.push(step.item, step.count)?;
        }
        let quotient = stepper.quotient.clone();
        Ok(Self { set: stepper.finish(), quotient, moves: self.moves + moves.len() })
    }
}

/// The moves made so far, and the set at some of them.
pub(super) struct Trail {
    moves: Buffer<Move>,
    checkpoints: Vec<Checkpoint>,
    /// Combinations of the moves since the last checkpoint.
    combinations: u64,
    /// Only every `spacing`-th chance of a checkpoint is taken.
    spacing: u64,
    chances: u64,
    bytes: u64,
}

impl Trail {
    pub fn new(stepper: &Stepper) -> Result<Self> {
        let checkpoints = vec![Checkpoint::new(stepper, 0)?];
        Ok(Self {
            moves: Buffer::new(stepper.set.budget()),
            checkpoints,
            combinations: 1,
            spacing: 1,
            chances: 0,
            bytes: 0,
        })
    }

    /// Makes `step` on `stepper`, and remembers it.
    pub fn push(&mut self, stepper: &mut Stepper, step: Move) -> Result<()> {
        if step.count == 0 || stepper.absorbs(step.item) {
            return Ok(());
        }
        if self.combinations > 1
            && self.combinations.saturating_mul(choices(&step)) > affordable(&stepper.set)
        {
            self.checkpoint(stepper)?;
        }
        if stepper.push(step.item, step.count)? {
            self.combinations = self.combinations.saturating_mul(choices(&step));
            self.moves.push(step)?;
        }
        Ok(())
    }

    fn checkpoint(&mut self, stepper: &Stepper) -> Result<()> {
        (self.combinations, self.chances) = (1, self.chances + 1);
        if !self.chances.is_multiple_of(self.spacing) {
            return Ok(());
        }
        let footprint = |set: &Set| set.bytes() + 512;
        // Most of the memory must stay free for the set to grow, and for replays.
        let is_cramped = |bytes: u64| {
            !stepper.set.budget().fits((bytes + footprint(&stepper.set)).saturating_mul(3))
        };
        if is_cramped(self.bytes) {
            self.checkpoints =
                std::mem::take(&mut self.checkpoints).into_iter().step_by(2).collect();
            self.bytes = self.checkpoints.iter().map(|checkpoint| footprint(&checkpoint.set)).sum();
            self.spacing = self.spacing.saturating_mul(2);
            return Ok(());
        }
        self.bytes += footprint(&stepper.set);
        self.checkpoints.push(Checkpoint::new(stepper, self.moves.len())?);
        Ok(())
    }

    /// Adds to `taken` moves that sum to `sum`, which must be attainable.
    pub fn trace(mut self, mut sum: u64, taken: &mut Taken) -> Result<()> {
        let mut end = self.moves.len();
        while let Some(checkpoint) = self.checkpoints.pop() {
            sum = retrace(&checkpoint, &self.moves[checkpoint.moves..end], sum, taken)?;
            end = checkpoint.moves;
        }
        Ok(())
    }
}

/// Takes from `moves` what leads from `sum` back into the checkpoint, and returns where it lands.
fn retrace(start: &Checkpoint, moves: &[Move], sum: u64, taken: &mut Taken) -> Result<u64> {
    if start.set.contains(sum) {
        return Ok(sum);
    }
    if combinations(moves) <= affordable(&start.set) {
        return Ok(try_all(&start.set, moves, sum, taken)?.unwrap_or(sum));
    }
    if let [only] = *moves {
        // Bisects for the fewest copies: either the first half suffices, or all of it is taken.
        let half = Move { count: only.count / 2, ..only };
        if start.after(&[half])?.set.contains(sum) {
            return retrace(start, &[half], sum, taken);
        }
        let (shape, copies) = (&start.quotient.shape, half.count + 1);
        taken.push(Move { count: copies, ..only });
        let rest = Move { count: only.count - copies, ..only };
        return retrace(start, &[rest], shape.sub(sum, shape.times(only.item, copies)), taken);
    }
    let (early, late) = moves.split_at(moves.len() / 2);
    let sum = retrace(&start.after(early)?, late, sum, taken)?;
    retrace(start, early, sum, taken)
}

/// Tries every non-empty combination of `moves` for one that leads from `sum` back into `set`.
/// Adds it to `taken`, and returns where it lands.
pub(super) fn try_all(
    set: &Set,
    moves: &[Move],
    sum: u64,
    taken: &mut Taken,
) -> Result<Option<u64>> {
    let (shape, mut meter) = (&set.frame().shape, set.budget().meter());
    // An odometer: `rests[i]` is `sum` less the copies taken of the moves from i on.
    let (mut copies, mut rests) = (vec![0; moves.len()], vec![sum; moves.len()]);
    while let Some(at) = (0..moves.len()).find(|&at| copies[at] < moves[at].count) {
        meter.spend(16)?;
        let rest = shape.sub(rests[at], moves[at].item);
        copies[..at].fill(0);
        copies[at] += 1;
        rests[..=at].fill(rest);
        if set.contains(rest) {
            taken.extend(
                moves
                    .iter()
                    .zip(copies)
                    .filter(|(_, count)| *count > 0)
                    .map(|(&step, count)| Move { count, ..step }),
            );
            return Ok(Some(rest));
        }
    }
    Ok(None)
}

/// How many combinations may be tried against `set`.
pub(super) fn affordable(set: &Set) -> u64 {
    set.step_cost().max(64)
}

pub(super) fn choices(step: &Move) -> u64 {
    step.count.saturating_add(1)
}

fn combinations(moves: &[Move]) -> u64 {
    moves.iter().map(choices).fold(1, u64::saturating_mul)
}
