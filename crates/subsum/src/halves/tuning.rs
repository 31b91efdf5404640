//! The constants of the `halves` engine. Times were measured on a Zen 3 core with 512 KiB of L2.

/// Sums of one side in one class. With [`FILTER_BITS_PER_SUM`] the filter takes 128 KiB, within L2.
pub const CLASS_SUMS: f64 = 65_536.0;
/// Lets one sum in 16 through the first filter. Fewer bits cost more in mispredicted branches.
pub const FILTER_BITS_PER_SUM: f64 = 16.0;
/// Past this a filter is so far out of the cache that more bits gain nothing.
pub const MOST_FILTER_BITS: f64 = (1u64 << 26) as f64;
/// Classes in one task. Finding a task's place in the lists costs about as much as one class.
pub const CLASSES_PER_TASK: u64 = 16;
/// Fewer tasks than this would share out badly among threads and shards.
pub const FEWEST_TASKS: u64 = 64;
/// Sums on both sides from which a second thread repays the 50 µs of starting it.
pub const PARALLEL_SUMS: f64 = 400_000.0;

/// Windows on the circle for each sum of a side. False matches are then too few to take any time.
pub const SPARSENESS: f64 = (1u64 << 30) as f64;

/// Once one sum in this many has a partner, the exact comparison takes longer than the filters.
pub const CROWDED: f64 = 32.0;
/// Sums on a side that can all be compared in 0.1 ms, so that crowding does not matter.
pub const SMALL_SIDE: f64 = 1024.0;

/// Entries of a short list. Each then meets 32 of the long list in a class, which hides the one
/// mispredicted branch that ends its run.
pub const SHORT_LIST: f64 = 2048.0;
/// Where short lists must be longer, classes grow to keep the mean run at least this long.
pub const SHORTEST_RUN: f64 = 16.0;
/// Entries of a long list: about 200 MB for each side, reached at 64 items.
pub const LONG_LIST: f64 = (1u64 << 21) as f64;
/// Sums on one side of a join. A larger search is split into several joins.
pub const LARGEST_SIDE: f64 = (1u64 << 39) as f64;
/// Sums that wait for the exact comparison at one time, on each side and thread.
pub const WAITING_SUMS: u64 = 1 << 20;

/// The base-2 logarithm of the largest search without a size limit. It would take millennia.
pub const MOST_BITS: f64 = 128.0;
/// The largest size that is searched on its own. A split makes one cell for each smaller size.
pub const LARGEST_SIZE: u128 = 4096;
/// Copies of a row that are tried one by one. For one match, more are split into powers of two.
pub const WHOLE_COPIES: u128 = 15;

/// Nanoseconds to set up a join, to pass a sum through the filters, and to list and sort a sum.
pub const JOIN_NS: f64 = 3000.0;
pub const SWEEP_NS: f64 = 3.0;
pub const LIST_NS: f64 = 40.0;
