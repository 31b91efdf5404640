//! The `subsum` command line, as a function that another program can call as its `main`.

#[cfg(target_os = "linux")]
mod allocator;
mod args;
mod check;
mod count;
mod destination;
mod export;
mod failure;
mod filling;
mod find;
mod interrupt;
mod output;
mod parse;
mod plot;
mod progress;
mod report;
mod rivals;
mod session;
mod source;
mod sums;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};

use args::Command;
use failure::{Exit, Failure};
#[doc(hidden)]
pub use parse::bytes as parse_size;
use session::Session;

/// Runs the command line `args`, the program's name first, and returns the exit code.
///
/// It takes over Ctrl-C for the rest of the process, and may end the process on it.
pub fn run(args: impl IntoIterator<Item = OsString>) -> u8 {
    let command = match Command::try_parse_from(args) {
        Ok(command) => command,
        Err(message) => {
            _ = message.print();
            return if message.use_stderr() { Exit::Invalid } else { Exit::Done } as u8;
        }
    };
    interrupt::install();
    let exit = match &command {
        Command::Sums(args) => Session::run(&args.shared, |session| sums::run(args, session)),
        Command::Find(args) => Session::run(&args.shared, |session| find::run(args, session)),
        Command::Count(args) => Session::run(&args.shared, |session| count::run(args, session)),
        Command::Check(args) => Session::run(&args.shared, |session| check::run(args, session)),
        Command::Completions { shell } => print_completions(*shell),
    };
    exit.unwrap_or_else(Failure::report) as u8
}

fn print_completions(shell: clap_complete::Shell) -> failure::Result<Exit> {
    let (mut script, mut out) = (Vec::new(), output::Output::new(None));
    clap_complete::generate(shell, &mut Command::command(), "subsum", &mut script);
    out.text(&String::from_utf8_lossy(&script)).flush().map(|()| Exit::Done)
}
