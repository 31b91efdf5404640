//! Pipes, signals and full disks.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command};

use crate::{BINARY, HARD_TARGET, finish, hard_items, piped, root, start};

/// Has more sums than can ever be printed.
const ENDLESS: &[u8] = b"1*1000000000000000\n";

fn fed(args: &str, input: &[u8]) -> Child {
    let mut child = start(root(), args);
    child.stdin.take().unwrap().write_all(input).unwrap();
    child
}

fn interrupt(child: &Child) {
    let command = format!("kill -INT {}", child.id());
    assert!(Command::new("sh").args(["-c", &command]).status().unwrap().success());
}

fn first_line(from: impl Read) -> String {
    BufReader::new(from).lines().next().unwrap().unwrap()
}

#[test]
fn a_stream_answers_before_it_reads_on_and_ends_on_ctrl_c() {
    let mut child = start(root(), "sums --stream");
    let (mut input, mut output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    for (item, answer) in [("3\n", "3"), ("5 ", "5 8"), ("0\r\n", "")] {
        input.write_all(item.as_bytes()).unwrap();
        assert_eq!(first_line(&mut output), answer);
    }
    interrupt(&child);
    finish(child).exits(130);
}

#[test]
fn ctrl_c_ends_a_search() {
    let table = format!("amount\n{}", hard_items());
    let mut child = fed(&format!("find --target {HARD_TARGET} --engine branch"), table.as_bytes());
    assert!(first_line(child.stderr.as_mut().unwrap()).starts_with("note: "));
    interrupt(&child);
    finish(child).exits(130).prints("");
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let mut child = fed("sums", ENDLESS);
    assert_eq!(first_line(child.stdout.take().unwrap()), "0");
    assert_eq!(finish(child).exits(0).err, "");
}

#[test]
fn the_time_limit_ends_a_wait_for_input_and_a_long_listing() {
    let mut child = start(root(), "sums --time-limit 0.05");
    let _silent = child.stdin.take();
    finish(child).exits(3).says("--time-limit");
    finish(fed("sums --time-limit 0.05", ENDLESS)).exits(3).says("--time-limit");
}

#[test]
fn a_failed_write_leaves_the_old_file_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("old"), "old").unwrap();
    for args in
        ["sums --count --plot", "sums --count --mod 97 --certificate", "find --target 3 --output"]
    {
        let script = format!("ulimit -f 0; echo 1 2 | \"$0\" {args} old");
        let child = piped(Command::new("sh").args(["-c", &script, BINARY]).current_dir(&folder));
        finish(child).exits(2).says("cannot write old");
        assert_eq!(fs::read_to_string(folder.path().join("old")).unwrap(), "old");
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
    }
}
