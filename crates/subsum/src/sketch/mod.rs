//! The algorithm of Axiotis, Backurs and Tzamos: Bellman's recurrence by linear sketching.
//!
//! A step by w needs the non-zero entries of v = 1[S + w] − 1[S]: +1 on the new sums N+, and −1 on
//! N−. A random dilation scatters them, so that most windows of a suitable size hold at most one,
//! and the window's count and key sum then give it away. A step thus costs near-linear time in its
//! new sums, whatever their structure. `docs/how-it-works.md` has an example.
//!
//! | In the paper | Here |
//! | --- | --- |
//! | Algorithm 1, the main loop | [`main_loop`] |
//! | Algorithm 2, FindNonZero | [`find_non_zero`] |
//! | Algorithm 3, EstimateWindowSize | [`estimate_window_size`] |
//! | The parameter a | [`dilation`] |
//! | The appendix's data structure | [`range_sums`] |
//! | Higher dimensions | [`boxes`] |
//! | Ordinary sums | [`ordinary`] |

mod ascending;
mod boxes;
mod dilation;
mod estimate_window_size;
mod find_non_zero;
mod fingerprint;
mod finite;
mod history;
mod main_loop;
mod ordinary;
mod range_sums;
mod recovery;
mod schedule;
mod tuning;

use crate::budget::Budget;
use crate::error::Result;
use crate::shape::Shape;
use crate::sum_set::{GrowingSet, SumSet, WitnessedSteps};
use crate::{Group, Items};
use finite::Finite;
use main_loop::Solver;
use ordinary::Ordinary;

pub(crate) use ascending::ascending;
pub(crate) use finite::find;
pub(crate) use ordinary::reach;
pub(crate) use schedule::{Batches, Periods, pieces};

pub(crate) fn sums(items: &Items, budget: &Budget) -> Result<Box<dyn SumSet>> {
    Ok(match items.group().is_ordinary() {
        true => Box::new(Ordinary::of(items, budget)?),
        false => Box::new(Finite::of(items, budget)?),
    })
}

pub(crate) fn online(group: &Group, budget: &Budget) -> Result<Box<dyn GrowingSet>> {
    Ok(match group.is_ordinary() {
        true => Box::new(Ordinary::new(budget)?),
        false => Box::new(Finite::new(group, budget)?),
    })
}

pub(crate) fn witnessed_steps(shape: &Shape, budget: &Budget) -> Result<Box<dyn WitnessedSteps>> {
    Ok(Box::new(Solver::new(shape, budget)?))
}
