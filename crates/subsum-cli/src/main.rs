//! The `subsum` command.

use std::process::ExitCode;

fn main() -> ExitCode {
    subsum_cli::run(std::env::args_os()).into()
}
