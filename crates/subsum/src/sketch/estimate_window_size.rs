//! Algorithm 3, EstimateWindowSize.

use fastrand::Rng;

use super::tuning::{BUSY_EIGHTHS, LEAF_KEYS, SAMPLES};
use crate::error::Result;

/// A power of two at which about half the windows hold an entry, so that there are about as many
/// windows as entries. `is_busy(key, size)` samples the window of that size at `key`.
///
/// The paper doubles from 1. Successive steps are much alike, so this walks from the last size.
pub(super) fn estimate_window_size(
    last_size: u64,
    order: u64,
    rng: &mut Rng,
    mut is_busy: impl FnMut(u64, u64) -> Result<bool>,
) -> Result<u64> {
    let (mut size, mut has_grown, mut has_shrunk) = (last_size, false, false);
    loop {
        let samples = SAMPLES.min(order.div_ceil(size));
        let mut busy = 0;
        for _ in 0..samples {
            busy += u64::from(is_busy(rng.u64(..order), size)?);
        }
        if 8 * busy > BUSY_EIGHTHS.end() * samples && size > LEAF_KEYS && !has_grown {
            (size, has_shrunk) = (size / 2, true);
        } else if 8 * busy < BUSY_EIGHTHS.start() * samples && size <= order / 2 && !has_shrunk {
            (size, has_grown) = (size * 2, true);
        } else {
            return Ok(size);
        }
    }
}
