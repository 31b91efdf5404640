//! The `subsum` binary, run as a user or a script runs it.

mod commands;
mod files;
mod manual;
#[cfg(unix)]
mod process;

use std::io::Write;
use std::path::Path;
use std::process::{Child, Command, Stdio};

const BINARY: &str = env!("CARGO_BIN_EXE_subsum");

fn root() -> &'static Path {
    Path::new(concat!(env!("CARGO_MANIFEST_DIR"), "/../.."))
}

#[derive(Debug)]
struct Run {
    code: Option<i32>,
    out: String,
    err: String,
}

fn piped(command: &mut Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Starts the binary in `folder`, with `args` split at spaces.
fn start(folder: &Path, args: &str) -> Child {
    piped(Command::new(BINARY).current_dir(folder).args(args.split_whitespace()))
}

fn finish(child: Child) -> Run {
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

fn run_in(folder: &Path, args: &str, input: &str) -> Run {
    let mut child = start(folder, args);
    // A refusal may come before the input is read.
    _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    finish(child)
}

fn run(args: &str, input: &str) -> Run {
    run_in(root(), args, input)
}

impl Run {
    #[track_caller]
    fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "{self:#?}");
        self
    }

    #[track_caller]
    fn prints(self, out: &str) -> Self {
        assert_eq!(self.out, out, "{self:#?}");
        self
    }

    /// Asserts that stderr holds `part`.
    #[track_caller]
    fn says(self, part: &str) -> Self {
        assert!(self.err.contains(part), "no {part:?} in {self:#?}");
        self
    }

    fn objects(&self) -> Vec<serde_json::Value> {
        self.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

/// Large, unrelated numbers, whose search outlasts any test.
fn hard_items() -> String {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..90).map(|_| format!("{}\n", rng.u128(1 << 99..1 << 100))).collect()
}

const HARD_TARGET: u128 = 67 << 99;
