//! `sums --plot`: which sums are attainable after each item, and how many there are.
//!
//! The values are cut into a few hundred bins and the items into at most a hundred rows, so the
//! picture has the same size for any input.

mod axis;
mod svg;

use subsum::{Count, Error, Items, Online, Options};

use axis::Axis;

const MOST_ROWS: usize = 96;
/// Up to this many sums are listed for a row. Past that, each bin is sampled.
const MOST_LISTED: u128 = 1 << 17;
const SAMPLES: u32 = 32;
/// The copies of an item that are added first, so that a thin spread of sums is seen while it can
/// still be listed.
const FIRST_COPIES: u64 = 4096;

pub struct Plot {
    axis: Axis,
    rows: Vec<Row>,
    items: usize,
    is_sampled: bool,
}

struct Row {
    /// How many items have been added.
    items: usize,
    sums: Count,
    /// For each bin, the share of its values that are sums.
    shares: Vec<f64>,
}

impl Plot {
    pub fn of(items: &Items, options: &Options) -> Result<Self, Error> {
        let (mut online, mut useful) = (Online::new(items.group().clone(), options)?, 0);
        for (index, (value, count)) in items.iter().enumerate() {
            if online.push(value, count)? {
                useful = index + 1;
            }
        }
        let mut plot =
            Self { axis: Axis::of(items), rows: Vec::new(), items: items.len(), is_sampled: false };
        let mut shares = vec![0.0; plot.axis.bins()];
        online = Online::new(items.group().clone(), options)?;
        let (mut pending, mut added) = (items.iter(), 0);
        for row in 0..=useful.min(MOST_ROWS) {
            let until = (row * useful).div_ceil(useful.clamp(1, MOST_ROWS));
            for (value, count) in pending.by_ref().take(until - added) {
                online.push(&value, count.min(FIRST_COPIES))?;
                if count > FIRST_COPIES {
                    if is_listable(&online)? {
                        plot.list(&online, &mut shares)?;
                    }
                    online.push(value, count - FIRST_COPIES)?;
                }
            }
            added = until;
            if is_listable(&online)? {
                plot.list(&online, &mut shares)?
            } else {
                plot.sample(&online, &mut shares)?
            }
            plot.rows.push(Row { items: added, sums: online.count()?, shares: shares.clone() });
        }
        Ok(plot)
    }

    fn list(&self, online: &Online, shares: &mut [f64]) -> Result<(), Error> {
        let mut counts = vec![0u32; shares.len()];
        online.values()?.for_each(|sum| counts[self.axis.bin(&sum)] += 1);
        for (bin, (share, count)) in shares.iter_mut().zip(counts).enumerate() {
            *share = f64::from(count) / self.axis.values_in(bin);
        }
        Ok(())
    }

    /// Sums are never lost, so a share only grows. The same samples serve every row.
    fn sample(&mut self, online: &Online, shares: &mut [f64]) -> Result<(), Error> {
        let mut rng = fastrand::Rng::with_seed(0);
        for (bin, share) in shares.iter_mut().enumerate() {
            let mut hits = 0;
            for _ in 0..SAMPLES {
                hits += u32::from(online.contains(self.axis.random_value(bin, &mut rng))?);
            }
            *share = share.max(f64::from(hits) / f64::from(SAMPLES));
        }
        self.is_sampled = true;
        Ok(())
    }
}

fn is_listable(online: &Online) -> Result<bool, Error> {
    Ok(online.count()? <= MOST_LISTED.into())
}
