//! The commands and their options. The doc comments here are the text of `--help`.

use std::ops::Bound;
use std::path::PathBuf;
use std::time::Duration;

use clap::{ArgGroup, Args, Parser, ValueEnum};
use subsum::certificate::Test;
use subsum::{Closest, Engine, Group};
use subsum_read::Decimal;

use crate::parse;

const OVERVIEW: &str = "\
Examples:
  subsum find invoices.xlsx --target 1,234.56   # which invoices does this payment cover?
  echo 3 5 9 | subsum sums --mod 10             # every attainable sum modulo 10
  seq 100 | subsum count --target 2525          # how many subsets reach 2525?

Exit codes:
  0  found, listed, counted, or the certificate holds
  1  proved that there is none, or the certificate does not hold
  2  bad arguments or input
  3  unknown: a time or memory limit was reached";

const SUMS_EXAMPLES: &str = "\
Examples:
  echo 3 5 9 | subsum sums
  echo '6*9 9*9 20*9' | subsum sums --missing
  echo '3*1000000000000' | subsum sums --mod 2305843009213693951 --count
  printf '1,0\\n1,3*2\\n' | subsum sums --mod 4,6 --ranges
  seq 12 | subsum sums --mod 97 --count --plot sums.svg";

const FIND_EXAMPLES: &str = "\
Examples:
  subsum find invoices.xlsx --target 1,234.56
  subsum find invoices.csv --target 500 --closest below --output chosen.csv
  echo 2.15 2.75 3.35 3.55 4.20 5.80 | subsum find --target 15.05 --unbounded --all
  seq 20 | subsum find --mod 97 --target 0 --fewest --json";

const COUNT_EXAMPLES: &str = "\
Examples:
  seq 100 | subsum count --target 2525
  seq 49 | subsum count --target 150 --size 6
  seq 8 | subsum count --mod 9 --allow-empty";

const CHECK_EXAMPLES: &str = "\
Examples:
  echo 3 5 9 | subsum find --mod 11 --target 4 --certificate none.cert
  echo 3 5 9 | subsum check none.cert --mod 11 --target 4

Where --mod or --target is given, the claim must be about those. Exit 0 means verified.";

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  subsum completions bash > ~/.local/share/bash-completion/completions/subsum
  subsum completions fish > ~/.config/fish/completions/subsum.fish";

/// Fast, exact subset sum: on decimals, modulo m, and on vectors
#[derive(Parser)]
#[command(name = "subsum", bin_name = "subsum", version, after_help = OVERVIEW, defer = true)]
pub enum Command {
    /// Find items that add up to a target
    #[command(after_help = FIND_EXAMPLES)]
    Find(Find),
    /// List every attainable sum, ascending
    #[command(after_help = SUMS_EXAMPLES)]
    Sums(Sums),
    /// Count the subsets that reach a target, or each sum
    #[command(after_help = COUNT_EXAMPLES)]
    Count(Count),
    /// Verify a certificate against the items, and print what it proves
    #[command(after_help = CHECK_EXAMPLES)]
    Check(Check),
    /// Print a script that completes commands and options in a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions { shell: clap_complete::Shell },
}

#[derive(Args)]
#[command(group = ArgGroup::new("form").args(["count", "missing", "ranges", "stream"]))]
pub struct Sums {
    /// Print only how many sums there are
    #[arg(long)]
    pub count: bool,
    /// Print the values that are not sums
    #[arg(long)]
    pub missing: bool,
    /// Print consecutive sums as FIRST..LAST
    #[arg(long)]
    pub ranges: bool,
    /// Answer each item, before reading on, with a line of the sums that it made attainable
    #[arg(long)]
    pub stream: bool,
    /// Draw the sums after each item, and their number
    #[arg(long, value_name = "OUT.svg")]
    pub plot: Option<PathBuf>,
    /// Write a proof of the set of sums, for `subsum check`
    #[arg(long, value_name = "OUT")]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Args)]
pub struct Find {
    /// The sum to reach, written like the items
    #[arg(short, long, value_name = "T", allow_hyphen_values = true)]
    pub target: String,
    /// Take the attainable sum nearest to the target, on this side
    #[arg(long, value_name = "SIDE", value_parser = parse::closest(), conflicts_with = "tolerance")]
    pub closest: Option<Closest>,
    /// Use as few items as possible
    #[arg(long)]
    pub fewest: bool,
    #[command(flatten)]
    pub subsets: Subsets,
    /// List every match, fewest items first
    #[arg(long)]
    pub all: bool,
    /// List at most K matches, fewest items first
    #[arg(long, value_name = "K", value_parser = parse::positive)]
    pub limit: Option<usize>,
    /// Search only part I of N, counted from 0 to N-1; exit 3 if that part has no match
    #[arg(long, value_name = "I/N", value_parser = parse::shard, conflicts_with_all = ["all", "limit"])]
    pub shard: Option<(u64, u64)>,
    /// Write the chosen rows, with all their columns
    #[arg(short, long, value_name = "FILE.csv", value_parser = parse::csv_path())]
    pub output: Option<PathBuf>,
    /// Write a proof of the subset, or that there is none, for `subsum check`
    #[arg(long, value_name = "OUT", conflicts_with_all = ["all", "limit"])]
    pub certificate: Option<PathBuf>,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Args)]
pub struct Count {
    /// The sum to reach; without it, print SUM COUNT for each sum
    #[arg(short, long, value_name = "T", allow_hyphen_values = true)]
    pub target: Option<String>,
    #[command(flatten)]
    pub subsets: Subsets,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Args)]
pub struct Check {
    /// A file that --certificate wrote
    pub certificate: PathBuf,
    /// Reject a claim about any other target
    #[arg(short, long, value_name = "T", allow_hyphen_values = true)]
    pub target: Option<String>,
    /// The random test that no sum was left out
    #[arg(long, value_name = "NAME", default_value = "fingerprint", value_parser = parse::test())]
    pub test: Test,
    #[command(flatten)]
    pub shared: Shared,
}

// Which subsets qualify.
#[derive(Args)]
pub struct Subsets {
    /// Accept any sum at most D from the target
    #[arg(long, value_name = "D", allow_negative_numbers = true, requires = "target")]
    pub tolerance: Option<String>,
    /// Take exactly N items, or from A to B; either end may be left out
    #[arg(long, value_name = "N|A..B", value_parser = parse::sizes, allow_negative_numbers = true)]
    pub size: Option<(Bound<u64>, Bound<u64>)>,
    /// Let each item be taken any number of times
    #[arg(long)]
    pub unbounded: bool,
    /// Let the empty subset count
    #[arg(long)]
    pub allow_empty: bool,
}

#[derive(Args)]
pub struct Shared {
    /// A list of numbers, or a CSV, TSV, xlsx, xls or ods file [default: standard input]
    pub file: Option<PathBuf>,
    /// Take sums modulo M; with 4,6,9, items are vectors such as 1,0,7
    #[arg(short = 'm', long = "mod", value_name = "M", value_parser = parse::group, allow_negative_numbers = true)]
    pub group: Option<Group>,
    /// Print JSON, with sums and counts as strings
    #[arg(long)]
    pub json: bool,
    /// Print no notes and no progress bar on stderr
    #[arg(short, long)]
    pub quiet: bool,
    #[command(flatten)]
    pub table: Table,
    #[command(flatten)]
    pub solver: Solver,
}

#[derive(Args)]
#[command(next_help_heading = "Table options")]
pub struct Table {
    /// The column of amounts, by name or by number from 1 [default: detected]
    #[arg(long, value_name = "NAME|NUMBER", conflicts_with_all = ["debit", "credit"])]
    pub column: Option<String>,
    /// The column of debits, where credits have their own
    #[arg(long, value_name = "COLUMN", requires = "credit")]
    pub debit: Option<String>,
    /// The column of credits
    #[arg(long, value_name = "COLUMN", requires = "debit")]
    pub credit: Option<String>,
    /// The column that says how many copies of each row there are
    #[arg(long, value_name = "COLUMN")]
    pub counts: Option<String>,
    /// The column that names each row [default: detected]
    #[arg(long, value_name = "COLUMN")]
    pub id: Option<String>,
    /// The sheet of a workbook [default: the first with numbers]
    #[arg(long, value_name = "NAME")]
    pub sheet: Option<String>,
    /// The decimal mark [default: detected]
    #[arg(long, value_name = ".|,", value_parser = parse::decimal)]
    pub decimal: Option<Decimal>,
    /// Which side counts as negative; none takes no signs from a column of marks
    #[arg(long, value_name = "SIDE")]
    pub negative: Option<Negative>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Negative {
    Debit,
    Credit,
    None,
}

#[derive(Args)]
#[command(next_help_heading = "Solver options")]
pub struct Solver {
    /// Force an algorithm
    #[arg(long, value_name = "NAME", default_value = "auto", value_parser = parse::engine())]
    pub engine: Engine,
    /// Give up after this long, with exit 3
    #[arg(long, value_name = "SECONDS", value_parser = parse::seconds, allow_negative_numbers = true)]
    pub time_limit: Option<Duration>,
    /// Use at most this much, such as 500M or 2G [default: 3/4 of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = parse::bytes, allow_negative_numbers = true)]
    pub memory_limit: Option<u64>,
    /// Use at most N threads [default: one for each core]
    #[arg(long, value_name = "N", value_parser = parse::positive)]
    pub threads: Option<usize>,
    /// Seed the engines that draw random numbers
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// Print the engine, the work done and the time on stderr
    #[arg(long)]
    pub stats: bool,
}
