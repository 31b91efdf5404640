//! The sample files, and the examples in the help and the docs.

use crate::run;

#[test]
fn the_sample_invoices_have_one_match() {
    for file in ["csv", "xlsx"] {
        let found =
            run(&format!("find examples/invoices.{file} --target 1,234.56 --all --json"), "")
                .exits(0)
                .objects();
        let ids = |found: &serde_json::Value| {
            found["items"].as_array().unwrap().iter().map(|item| item["id"].clone()).collect()
        };
        assert_eq!(
            found.iter().map(ids).collect::<Vec<Vec<_>>>(),
            [["INV-1041", "INV-1045", "CN-1047", "INV-1050"]]
        );
    }
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(run(&format!("completions {shell}"), "").exits(0).out.contains("memory-limit"));
    }
}

#[cfg(unix)]
mod in_a_shell {
    use std::fs;
    use std::path::Path;
    use std::process::Command;

    use tempfile::TempDir;

    use crate::{BINARY, Run, finish, piped, root, run};

    /// A folder with the sample files under `examples/`, and with the invoices beside them.
    fn scratch() -> TempDir {
        let folder = tempfile::tempdir().unwrap();
        for name in ["examples", "examples/invoices.csv", "examples/invoices.xlsx"].map(Path::new) {
            std::os::unix::fs::symlink(
                root().join(name),
                folder.path().join(name.file_name().unwrap()),
            )
            .unwrap();
        }
        folder
    }

    fn shell(line: &str, folder: &TempDir) -> Run {
        let script = format!("exec 2>&1; subsum() {{ \"$BINARY\" \"$@\"; }}; {line}");
        finish(piped(
            Command::new("sh").args(["-c", &script]).env("BINARY", BINARY).current_dir(folder),
        ))
    }

    #[test]
    fn the_examples_in_the_help_work() {
        let folder = scratch();
        for command in ["", "find", "sums", "count", "check"] {
            let help = run(&format!("{command} --help"), "").exits(0).out;
            let examples = help
                .split_once("Examples:\n")
                .unwrap()
                .1
                .lines()
                .take_while(|line| !line.is_empty());
            for example in examples {
                shell(example, &folder).exits(example.contains("--certificate none").into());
            }
        }
    }

    #[test]
    fn the_sessions_in_the_docs_are_true() {
        let folder = scratch();
        for page in ["README.md", "docs/command-line.md", "docs/counting.md", "docs/input.md"] {
            let text = fs::read_to_string(root().join(page)).unwrap();
            let blocks =
                text.split("```console").skip(1).map(|rest| rest.split_once("\n```").unwrap().0);
            let steps: Vec<&str> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
            assert!(!steps.is_empty(), "{page}");
            for step in steps {
                let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
                let line = &line.replace("cargo run --release -q --", "subsum");
                assert_eq!(shell(line, &folder).out.trim_end(), shown.trim_end(), "{page}: {line}");
            }
        }
    }
}
