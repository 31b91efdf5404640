//! What every command shares: its input, limits, output, notes and timings.

use std::fmt::Display;
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use subsum::{Group, Limit, Limits, Options, Query, Stats, Sums, Value};
use subsum_read::{Entry, Format, Input, Side, Stream};

use crate::args::{Negative, Shared, Subsets};
use crate::failure::{Exit, Failure, Result, check_deadline, say};
use crate::filling::Filling;
use crate::interrupt;
use crate::output::Output;
use crate::progress::Bar;
use crate::source::Source;

/// Less than this is not worth asking the system how much memory there is.
const NEGLIGIBLE_BYTES: u64 = 1 << 20;

pub struct Session<'a> {
    pub args: &'a Shared,
    pub out: Output,
    pub group: Group,
    /// Set once printing starts on the answer, after which a limit no longer makes it unknown.
    pub has_answered: bool,
    options: Options,
    stats: Stats,
    bar: Arc<Bar>,
    deadline: Option<Instant>,
    /// Bytes that the command holds besides the items, such as the cells of a table.
    held: u64,
    read_time: Duration,
    solve_time: Duration,
}

impl<'a> Session<'a> {
    /// Runs `command`, sends its output on, and prints the statistics if they were asked for.
    pub fn run(args: &'a Shared, command: impl FnOnce(&mut Self) -> Result<Exit>) -> Result<Exit> {
        let mut session = Self::new(args);
        let outcome = command(&mut session);
        if let Err(Failure::Stopped { reason, .. }) = &outcome
            && args.json
            && !session.has_answered
        {
            session
                .out
                .text("{\"status\": \"unknown\", \"reason\": ")
                .json_string(reason)
                .text("}\n");
        }
        let flushed = session.out.flush();
        if args.solver.stats
            && !matches!(outcome, Err(Failure::Invalid(_) | Failure::Unsupported(_)))
        {
            session.print_stats();
        }
        match flushed {
            Ok(()) | Err(Failure::ClosedPipe) => outcome,
            Err(failure) => Err(failure),
        }
    }

    fn new(args: &'a Shared) -> Self {
        let (started, solver) = (Instant::now(), &args.solver);
        let deadline = solver.time_limit.and_then(|limit| started.checked_add(limit));
        let mut session = Self {
            args,
            out: Output::new(deadline),
            group: args.group.clone().unwrap_or(Group::ordinary()),
            has_answered: false,
            options: Options::new(),
            stats: Stats::new(),
            bar: Arc::new(Bar::new(started, args.quiet)),
            deadline,
            held: 0,
            read_time: Duration::ZERO,
            solve_time: Duration::ZERO,
        };
        let options = Options::new().engine(solver.engine).seed(solver.seed);
        let options = options.threads(solver.threads.unwrap_or(0)).limits(session.limits());
        session.options = if solver.stats { options.stats(&session.stats) } else { options };
        session
    }

    pub fn limits(&self) -> Limits {
        let bar = self.bar.clone();
        let mut limits = Limits::new().watch(move |progress| {
            bar.draw(progress.fraction);
            if interrupt::requested() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        if let Some(deadline) = self.deadline {
            limits = limits.deadline(deadline);
        }
        if let Some(bytes) = self.args.solver.memory_limit {
            limits = limits.memory(bytes);
        }
        if self.held > NEGLIGIBLE_BYTES {
            let left = limits.allowed_memory().saturating_sub(self.held);
            limits = limits.memory(left);
        }
        limits
    }

    /// Books `bytes` against the memory limit of later solves.
    pub fn hold(&mut self, bytes: u64) -> Result<()> {
        self.held += bytes;
        if self.held <= NEGLIGIBLE_BYTES {
            return Ok(());
        }
        let limits = self.limits();
        if limits.allowed_memory() == 0 {
            return Err(Failure::out_of_memory());
        }
        self.options = std::mem::take(&mut self.options).limits(limits);
        Ok(())
    }

    pub fn check_deadline(&self) -> Result<()> {
        check_deadline(self.deadline)
    }

    /// The input file, unless the input is standard input.
    pub fn path(&self) -> Option<&'a Path> {
        self.args.file.as_deref().filter(|path| *path != Path::new("-"))
    }

    pub fn input_failure(&self, error: subsum_read::Error) -> Failure {
        let name = self.path().map_or("standard input".into(), Path::to_string_lossy);
        Failure::reading(&name, error)
    }

    pub fn open(&self) -> Result<(Source, subsum_read::Options)> {
        let source = Source::open(self.path(), self.deadline)
            .map_err(|error| self.input_failure(error.into()))?;
        let mut options = subsum_read::Options::new(self.group.clone());
        let table = &self.args.table;
        options.format = self.path().map_or(Format::Detect, Format::of);
        options.size = source.size;
        options.column = table.column.clone();
        options.debit_and_credit = table.debit.clone().zip(table.credit.clone());
        options.counts = table.counts.clone();
        options.id = table.id.clone();
        options.sheet = table.sheet.clone();
        options.decimal = table.decimal;
        match table.negative {
            Some(Negative::Debit) => options.negative = Some(Side::Debit),
            Some(Negative::Credit) => options.negative = Some(Side::Credit),
            Some(Negative::None) => options.unsigned = true,
            None => {}
        }
        options.deadline = self.deadline;
        options.memory = self.args.solver.memory_limit;
        Ok((source, options))
    }

    /// Reads the whole input, each row as an item.
    pub fn read(&mut self) -> Result<Input> {
        self.read_with(None)
    }

    /// Reads items that have the same sums as the input, and gives those if they show on the way.
    pub fn read_for_sums(&mut self) -> Result<(Input, Option<Sums>)> {
        let mut filling = Filling::new(&self.group, self.args.solver.engine);
        Ok((self.read_with(Some(&mut filling))?, filling.sums))
    }

    fn read_with(&mut self, mut filling: Option<&mut Filling>) -> Result<Input> {
        let (started, mut trial_time) = (Instant::now(), Duration::ZERO);
        let (source, mut options) = self.open()?;
        options.merge_repeats = filling.is_some();
        let input = subsum_read::read_until(source, &options, |items| {
            filling.as_mut().filter(|filling| filling.is_due(items)).is_some_and(|filling| {
                let started = Instant::now();
                let is_full = filling.try_with(items, &self.options);
                trial_time = started.elapsed();
                self.bar.clear();
                is_full
            })
        });
        let input = input.map_err(|error| self.input_failure(error))?;
        self.read_time += started.elapsed() - trial_time;
        self.solve_time += trial_time;
        input.notes().iter().for_each(|note| self.note(note));
        self.hold(input.memory())?;
        Ok(input)
    }

    /// Waits for the next item of `stream`.
    pub fn read_next(&mut self, stream: &mut Stream<Source>) -> Result<Option<Entry>> {
        let started = Instant::now();
        let entry = stream.next().transpose().map_err(|error| self.input_failure(error));
        self.read_time += started.elapsed();
        stream.take_notes().iter().for_each(|note| self.note(note));
        self.check_deadline().and(entry)
    }

    /// Reads the value of `option` as the items were read.
    pub fn value(&self, input: &Input, option: &str, text: &str) -> Result<Value> {
        input.value(text).map_err(|error| Failure::reading(option, error))
    }

    pub fn query(&self, input: &Input, target: Option<&Value>, subsets: &Subsets) -> Result<Query> {
        let mut query = target.map_or_else(Query::default, Query::target);
        if let Some(tolerance) = &subsets.tolerance {
            query = query.tolerance(self.value(input, "--tolerance", tolerance)?);
        }
        if let Some(sizes) = subsets.size {
            query = query.size(sizes);
        }
        if subsets.unbounded {
            query = query.unbounded();
        }
        Ok(if subsets.allow_empty { query.allow_empty() } else { query })
    }

    /// Runs a call of the library, which watches for Ctrl-C itself, and counts its time.
    pub fn solve<T>(
        &mut self,
        call: impl FnOnce(&Options) -> std::result::Result<T, subsum::Error>,
    ) -> Result<T> {
        let started = Instant::now();
        let outcome = interrupt::deferred(|| call(&self.options));
        self.solve_time += started.elapsed();
        self.bar.clear();
        let outcome = outcome.and_then(|answer| {
            if interrupt::requested() { Err(Limit::Cancelled.into()) } else { Ok(answer) }
        });
        outcome.map_err(Failure::from)
    }

    pub fn note(&self, note: impl Display) {
        if !self.args.quiet {
            say(format_args!("note: {note}"));
        }
    }

    /// Prints the one number that answers a command.
    pub fn print_count(&mut self, count: &subsum::Count) {
        let (open, close) = if self.args.json { ("{\"count\": \"", "\"}\n") } else { ("", "\n") };
        self.has_answered = true;
        self.out.text(open).text(&count.to_string()).text(close);
    }

    fn print_stats(&self) {
        let engine = self.stats.engine().unwrap_or(self.args.solver.engine);
        let counters = self.stats.counters().into_iter();
        let work: String = counters.map(|(name, amount)| format!("{name}: {amount}\n")).collect();
        let (read, solve) = (self.read_time.as_secs_f64(), self.solve_time.as_secs_f64());
        say(format_args!("engine: {engine}\n{work}read: {read:.6} s\nsolve: {solve:.6} s"));
    }
}
