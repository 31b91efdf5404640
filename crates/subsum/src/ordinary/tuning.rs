//! The constants of ordinary `find`. Times are in nanoseconds, measured on a Zen 3 core.
//!
//! They are estimates of work, never read from a clock, so the choices they make are repeatable.

/// Items up to which trying every subset, at a nanosecond each, beats setting anything up.
pub const FEW_ITEMS: usize = 12;
/// Subsets up to which `branch` ends before any other engine has been set up.
pub const TINY_SUBSETS: f64 = 1024.0;
/// Rows up to which a dive of `branch` to the bottom costs less than the first core.
pub const DEEPEST_DIVE: usize = 128;
/// The effort of the first round of trials, about what the smallest useful core takes.
pub const FIRST_EFFORT: f64 = 50_000.0;
/// Added to it for each row, since an attempt has to pass over the rows anyway.
pub const EFFORT_PER_ROW: f64 = 30.0;
/// Each round of trials gets this many times the effort of the last.
pub const EFFORT_GROWTH: f64 = 4.0;
/// Trials end once a round would cost this share of a complete search.
pub const TRIALS_SHARE: f64 = 1.0 / 32.0;
/// What a long shot gets of a round's effort. Three of them then add a tenth to a core's time.
pub const LONG_SHOT_SHARE: f64 = 1.0 / 32.0;
/// What it may cost to learn whether the bounds prune `halves` down to an effort.
pub const PLANNING_SHARE: f64 = 1.0 / 16.0;
/// From this effort on, a core is no better bet than the long shots, which then get a fair share.
pub const DESPERATE_EFFORT: f64 = 2e9;

/// One node of `branch`. Pruning leaves about one node for every four subsets at worst.
pub const NODE_NS: f64 = 40.0;
/// One word of one `bitset` step, with the steps that recover the subset.
pub const WORD_NS: f64 = 0.5;
/// Clearing and scanning one word of a table.
pub const TABLE_WORD_NS: f64 = 3.0;
/// What a table engine spends on each weight, whatever the size of the table.
pub const WEIGHT_NS: f64 = 300.0;
/// Merging one run in `runs`.
pub const RUN_NS: f64 = 8.0;
/// One sum of one `balance` step.
pub const BALANCE_NS: f64 = 3.0;

/// The first width of a core, unless a wider one is sure to be dense. It takes about 20 µs.
pub const FIRST_WIDTH: usize = 16;
/// The widest core that is tried without a narrower one first; it takes about 20 ms.
pub const WIDEST_FIRST_CORE: usize = 44;
/// Past this width, differencing repays its own cost. Below it, plain cores give shorter answers.
pub const WIDEST_PLAIN_CORE: usize = 22;
/// A core must cost this many times the last to be worth solving.
pub const LEAST_CORE_GROWTH: f64 = 2.0;
/// How many times less effort goes to the kinds of core that suit the goal less.
pub const CORE_HANDICAP: f64 = 16.0;
/// Dense cores that are tried even if a complete search costs little more. Each fails one time in ten.
pub const GOOD_BETS: u32 = 2;

/// `runs` leaves off as a trial when this many runs still nearly double in a step, as random ones do.
pub const TELLING_RUNS: usize = 2048;

/// Items from which a first attempt that does not sort them is the faster way.
pub const UNSORTED_FROM: usize = 400;
/// Items sampled for that attempt. The smallest of them form a core that is dense at 30 bits.
pub const SAMPLE: usize = 4096;
/// The smallest sampled items that are left open, and as many again of any size.
pub const POOL: usize = 32;

/// Rows that may break a common residue. More of them attain every residue of a small modulus.
pub const MOST_EXCEPTIONS: usize = 48;
/// Residues that are tracked; at this many, finding them takes a few milliseconds.
pub const MOST_RESIDUES: usize = 4096;

/// Choices of those rows that are enumerated, and fitting ones that are each solved apart.
pub const MOST_EXCEPTION_CHOICES: u128 = 4096;
pub const MOST_CASES: usize = 16;

/// What a fewest search spends on the smallest sizes before it looks for any match at all.
pub const SMALL_SIZES_EFFORT: f64 = 2e6;
/// Sizes that it rules out one by one before it takes them in ever longer strides.
pub const SINGLE_SIZES: u32 = 8;

/// The work that listing does in one go: at first, so that a first match is prompt, and at most.
pub const FIRST_BATCH_EFFORT: f64 = 3e5;
pub const LARGEST_BATCH_EFFORT: f64 = 2e8;
/// The picks in one batch of matches: 32 MiB.
pub const BATCH_PICKS: usize = 1 << 20;
