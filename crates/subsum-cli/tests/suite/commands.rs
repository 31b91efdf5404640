//! What each command prints, and its exit code.

use serde_json::json;

use crate::{HARD_TARGET, hard_items, run};

#[test]
fn sums_in_every_form() {
    for (args, input, out) in [
        ("", "", "0\n"),
        ("-", "0.5 -0.05", "-0.05\n0.00\n0.45\n0.50\n"),
        ("--mod 10", "3 5 9", "0\n2\n3\n4\n5\n7\n8\n9\n"),
        ("--mod 10 --count", "3 5 9", "8\n"),
        ("--mod 10 --missing", "3 5 9", "1\n6\n"),
        ("--mod 10 --ranges", "3 5 9", "0..0\n2..5\n7..9\n"),
        ("--mod 10 --stream", "3 10\n9", "3\n\n2 9\n"),
        ("--stream", "2*2 -1", "2 4\n-1 1 3\n"),
        ("--mod 2,3", "1,2*2", "0,0\n0,1\n1,2\n"),
        ("--mod 2305843009213693951 --count", "3*1000000000000", "1000000000001\n"),
        ("--count --json", "1 2", "{\"count\": \"4\"}\n"),
        ("--json", "1", "{\"sums\": [\"0\", \"1\"]}\n"),
        ("--missing --json", "2", "{\"missing\": [\"1\"]}\n"),
        ("--ranges --json", "1 3", "{\"ranges\": [[\"0\", \"1\"], [\"3\", \"4\"]]}\n"),
        ("--stream --json", "1 0", "{\"new\": [\"1\"]}\n{\"new\": []}\n"),
    ] {
        assert_eq!(run(&format!("sums {args}"), input).exits(0).prints(out).err, "");
    }
    run("sums --mod 100003 --count", &"7\n".repeat(50_000)).prints("50001\n");
    run("sums --mod 2", &format!("{}x\n", "1\n".repeat(50_000))).exits(2).says("line 50001");
}

#[test]
fn a_list_that_fills_the_group_early_is_still_checked_to_its_end() {
    for end in ["\n", "\r\n", "\r", " \n"] {
        let lines = |step: u64| (1..=60_000).map(|at| format!("{}{end}", at * step)).collect();
        let (filling, even): (String, String) = (lines(7), lines(2));
        run("sums --mod 1000 --count", &filling).exits(0).prints("1000\n");
        run("sums --mod 1000 --count", &format!("{even}1")).exits(0).prints("1000\n");
        run("sums --mod 1000 --count", &even).exits(0).prints("500\n");
        let broken = format!("{filling}# -1 x{end}-5{end}{filling}1.5");
        run("sums --mod 1000 --count", &broken).exits(2).prints("").says("line 120003");
    }
    let flood: String = (1..3_000_000).map(|item| format!("{item}\n")).collect();
    run("sums --mod 10007 --count --memory-limit 8M", &flood).exits(0).prints("10007\n");
}

#[test]
fn counts() {
    for (args, input, out) in [
        ("--target 14", "7*3", "3\n"),
        ("--target 5", "7", "0\n"),
        ("--target 0 --allow-empty --json", "1 -1", "{\"count\": \"2\"}\n"),
        ("--target 4 --tolerance 1 --size 2..", "1 2 3", "3\n"),
        ("--target 4 --unbounded", "1 2", "3\n"),
        ("--mod 3", "1 1", "0 0\n1 2\n2 1\n"),
        ("--allow-empty", "2 2", "0 1\n2 2\n4 1\n"),
        ("--json", "2", "{\"sum\": \"2\", \"count\": \"1\"}\n"),
    ] {
        run(&format!("count {args}"), input).exits(0).prints(out);
    }
    run("count --target 1 --unbounded", "1 0").exits(2).says("infinite");
}

#[test]
fn find_gives_json_with_strings_for_values() {
    let table = "id,amount\n\"A \"\"1\"\"\",100.00\nB,5\n\nC,12.4\n";
    let mut found = run("find --target 112.40 --json", table).exits(0).objects().remove(0);
    assert!(found["engine"].take().as_str().unwrap().parse::<subsum::Engine>().is_ok());
    let items = json!([
        {"index": 0, "row": 2, "value": "100.00", "count": 1, "id": "A \"1\""},
        {"index": 2, "row": 5, "value": "12.40", "count": 1, "id": "C"},
    ]);
    assert_eq!(
        found,
        json!({"status": "found", "sum": "112.40", "optimal": true, "engine": null, "items": items})
    );

    let vectors = run("find --mod 4,6,9 --target -2,0,5 --json", "1,0,7*5").exits(0).objects();
    assert_eq!(vectors[0]["items"], json!([{"index": 0, "row": 1, "value": "1,0,7", "count": 2}]));
    run("find --target -12.50 --json", "12.50").exits(1).prints("{\"status\": \"none\"}\n");
    run("find --target 0", "5").exits(1).prints("no subset matches\n");
    run("find --target 0 --allow-empty", "5").exits(0);
}

#[test]
fn find_prints_a_table_and_keeps_text_from_steering_the_terminal() {
    let table = "id,amount\n\x1b[2Jx,1.50\n日本,20\nc,300\n";
    run("find --target 22 --closest below", table).exits(0).prints(concat!(
        "row  id     amount\n",
        "  2   [2Jx    1.50\n",
        "  3  日本    20.00\n",
        "total        21.50\n",
        "target          22\n",
        "difference   -0.50\n",
    ));
    run("find --target 14", "7*3")
        .prints("  row  amount  count\n    1       7      2\ntotal      14\n");
}

#[test]
fn find_says_whether_another_subset_matches() {
    run("find --target 3", "1 2 3").says("another subset also matches");
    run("find --target 3 --fewest", "1 2 3").says("another subset also matches");
    run("find --target 4", "1 2 3").says("only match");
    assert_eq!(run("find --target 3 --quiet", "id,amount\na,1\nb,2\nc,3").exits(0).err, "");
}

#[test]
fn matches_are_listed_fewest_first() {
    let sizes = |args: &str| -> Vec<usize> {
        let objects =
            run(&format!("find --target 6 --json {args}"), "1 2 3 4 6").exits(0).objects();
        objects.iter().map(|found| found["items"].as_array().unwrap().len()).collect()
    };
    assert_eq!(sizes("--all"), [1, 2, 3]);
    assert_eq!(sizes("--limit 2"), [1, 2]);
    assert_eq!(sizes("--all --size 2.."), [2, 3]);
    assert_eq!(sizes("--size 3"), [3]);
    assert_eq!(sizes("--fewest"), [1]);
    run("find --target 99 --all --json", "1 2").exits(1).prints("{\"status\": \"none\"}\n");
}

#[test]
fn a_shard_without_a_match_is_unknown() {
    let powers: String = (0..24).map(|power| format!("{}\n", 3u64.pow(power))).collect();
    let shard = |target: u64, index| {
        run(&format!("find --target {target} --shard {index}/3 --json"), &powers)
    };
    let codes: Vec<_> =
        (0..3).map(|index| shard(3u64.pow(20) + 3u64.pow(11) + 4, index).code).collect();
    assert!(
        codes.contains(&Some(0)) && codes.iter().all(|code| matches!(code, Some(0 | 3))),
        "{codes:?}"
    );
    assert_eq!(shard(2 * 3u64.pow(20), 1).exits(3).objects()[0]["status"], "unknown");
    shard(1, 3).exits(2).says("0 to N-1");
}

#[test]
fn limits_give_unknown_and_never_none() {
    let find = |args: &str| {
        run(&format!("find --target {HARD_TARGET} --time-limit 0.3 {args}"), &hard_items()).exits(3)
    };
    assert_eq!(
        find("--json --engine branch").says("--time-limit").objects()[0]["status"],
        "unknown"
    );
    assert_eq!(find("--json --closest below").objects()[0]["optimal"], false);
    assert!(find("--closest below").out.contains("not proved best"));
    run("sums --mod 99999999977 --engine bitset --memory-limit 1M", "5 7")
        .exits(3)
        .says("--memory-limit");
    run("sums --memory-limit 1M", &"1\n2\n".repeat(100_000)).exits(3).says("while reading");
}

#[test]
fn bad_arguments_and_input_name_the_place_and_the_cause() {
    let half = i128::MAX / 2 + 1;
    for (args, input, message) in [
        ("sums --mod 0", "1", "modulus"),
        ("sums --mod -5", "1", "modulus"),
        ("sums --mod 1,000", "1", "write 1000"),
        ("sums --mod 18446744073709551616", "1", "2^64"),
        ("sums --mod 7", "1\n2.5", "standard input: line 2"),
        ("sums", "1 two", "line 1: \"two\""),
        ("sums", &format!("{half} {half} {half}"), "2^127"),
        ("sums --stream", &format!("{half}\n{half}\n{half}"), "2^127"),
        ("sums absent.txt", "", "absent.txt"),
        ("sums examples", "", "examples"),
        ("sums --count --ranges", "", "--ranges"),
        ("sums --threads 0", "", "--threads"),
        ("sums --time-limit -1", "", "seconds"),
        ("sums --memory-limit lots", "", "500M"),
        ("sums --engine halves", "1", "halves"),
        ("find", "1", "--target"),
        ("find --target x", "1", "--target: \"x\""),
        ("find --target 1.5 --mod 7", "1", "fraction"),
        ("find --target 1 --tolerance -1", "1", "negative"),
        ("find --target 1 --tolerance 1 --closest any", "1", "--closest"),
        ("find --target 1 --closest any --mod 7", "1", "ordinary"),
        ("find --target 1 --size 3..2", "1", "size"),
        ("find --target 1 --output rows.xlsx", "1", "CSV"),
    ] {
        run(args, input).exits(2).says(message);
    }
}

#[test]
fn stats_go_to_stderr() {
    let stats = run("sums --mod 97 --count --engine bitset --stats", "3 5")
        .prints("4\n")
        .says("engine: bitset\n")
        .err;
    for key in ["read: ", "solve: "] {
        let seconds = stats.lines().find_map(|line| line.strip_prefix(key)?.strip_suffix(" s"));
        assert!(seconds.unwrap().parse::<f64>().unwrap() > 0.0, "{stats}");
    }
}
