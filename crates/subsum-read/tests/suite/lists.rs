//! Plain and typed lists, whole and streamed.

use std::io::Read;

use fastrand::Rng;
use subsum::Value;
use subsum_read::{Input, Stream};

use crate::{modular, ordinary, read, reads, refuses, with};

type Entries = Vec<(Value, u64, u64)>;

fn entries(input: &Input) -> Entries {
    let entry = |index| input.items().get(index).zip(input.row(index));
    (0..).map_while(entry).map(|((value, count), row)| (value, count, row)).collect()
}

/// A pipe that delivers a few bytes at a time.
struct Trickle<'a>(&'a [u8], Rng);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let most = self.1.usize(1..20).min(buffer.len());
        self.0.read(&mut buffer[..most])
    }
}

#[test]
fn plain_lists() {
    reads("", &ordinary(), "", &[]);
    reads("# nothing\n\n", &ordinary(), "", &[]);
    reads("1 -2.50\t+3\r\n7*1000 # 8\n0x10#x\r9*0", &ordinary(), "1 -2.5 3 7*1000 16 9*0", &[]);
    reads("\u{feff}1\n2\n", &ordinary(), "1 2", &[]);
    reads("5*18446744073709551615", &ordinary(), "5*18446744073709551615", &[]);
    reads("-1 97 0xFF -0x01 12.0", &modular(&[97]), "96 0 61 96 12", &[]);
    reads("1,0,7\n5,-1,9*5\n", &modular(&[4, 6, 9]), "1,0,7 1,5,0*5", &[]);
    reads("(1, 0, 7) * 2\n[2, 2, 2],\n", &modular(&[4, 6, 9]), "1,0,7*2 2,2,2", &[]);
}

#[test]
fn integers_of_any_length_are_reduced() {
    // By Fermat's little theorem, 10^96 and 16^96 are 1 modulo 97.
    let zeros = "0".repeat(96 * 1000);
    reads(format!("1{zeros} -3{zeros} 0x5{zeros}"), &modular(&[97]), "1 94 5", &[]);
    reads(format!("[2{zeros}, 1]"), &modular(&[97]), "2 1", &[]);
    reads(
        format!("0x8{} -1", "0".repeat(40)),
        &modular(&[1 << 127]),
        &format!("0 {}", i128::MAX),
        &[],
    );
    refuses(format!("1\n1{zeros}"), &ordinary(), &["line 2", "too many digits"]);
}

#[test]
fn typed_lists() {
    for text in [
        "1, 2, 3",
        "1,2,3",
        "[1, 2, 3]",
        "[1,2,3]",
        "{1;2;3}",
        "(1, 2, 3)",
        "[\n 1,\n 2,\n 3,\n]\n",
        "[\"1\",\"2\",\"3\"]",
        "1 ,2 ,3",
        "$1 $2 $3",
        "1 € 2 € 3 €",
        "€ 1, € 2, € 3",
    ] {
        reads(text, &ordinary(), "1 2 3", &[]);
    }
    reads("1.5,-2.25,3", &ordinary(), "1.5 -2.25 3", &[]);
    reads("[1,234]", &ordinary(), "1 234", &[]);
    reads("100,200,300", &ordinary(), "100 200 300", &["--decimal"]);
    reads("1,000,000", &ordinary(), "1000000", &[]);
    reads("1,2,3\n4,5\n", &ordinary(), "1 2 3 4 5", &["commas"]);
    reads("$1,329.70, 72,409.53", &ordinary(), "1329.7 72409.53", &[]);
    reads("1 234,56; 12,00", &ordinary(), "1234.56 12", &["spaces"]);
    reads("0x1f, 0x20,\n0x21,\n", &modular(&[97]), "31 32 33", &[]);
    reads("3,5", &modular(&[97]), "3 5", &[]);
    reads("7 * 3, 2", &ordinary(), "7*3 2", &[]);
}

#[test]
fn spaces_part_numbers_unless_they_clearly_group_digits() {
    assert!(reads("10 200 300", &ordinary(), "10 200 300", &[]).notes().is_empty());
    reads("1 234.56\n12.00\n", &ordinary(), "1 234.56 12", &["--column 1"]);
    reads("1 234.56\n2 050.00\n", &ordinary(), "1234.56 2050", &["spaces"]);
    let one_a_line = with(ordinary(), |options| options.column = Some("1".into()));
    reads("1 234.56\n12.00\n", &one_a_line, "1234.56 12", &[]);
    refuses("1 234,56 2 345,00", &ordinary(), &["line 1", "one amount or two"]);
}

#[test]
fn faults_name_the_line_and_the_cause() {
    refuses("1 2\n3 apple 4\n", &ordinary(), &["line 2", "\"apple\" is not a number"]);
    refuses("apple\n1\n2\n", &ordinary(), &["line 1", "apple"]);
    refuses("1,234.56\n2,345.00\nabc\n", &ordinary(), &["line 3", "abc"]);
    refuses("1,234.56\n1,23.4\n5\n", &ordinary(), &["line 2", "1,23.4"]);
    refuses("1\r2\r1.5\r", &modular(&[7]), &["line 3", "fraction"]);
    refuses("1\n#N/A\n", &ordinary(), &["line 2", "#N/A"]);
    refuses("- 5\n- 6\n", &ordinary(), &["line 1"]);
    refuses("3,5", &ordinary(), &["line 1", "--decimal"]);
    refuses("7*-1", &ordinary(), &["line 1", "count"]);
    refuses("7*18446744073709551616", &ordinary(), &["line 1", "count"]);
    refuses("1,2,3\n1,2\n", &modular(&[4, 6, 9]), &["line 2", "3 integers"]);
    refuses(b"1\n\x00\x01\x02\xff", &ordinary(), &["line 2", "binary"]);
    refuses("1\n\x1b[2J\n", &ordinary(), &["line 2", "\\u{1b}"]);
    refuses(format!("{}\n0.001\n", i128::MAX / 2), &ordinary(), &["line 2", "2^127"]);
}

#[test]
fn what_follows_a_long_plain_start_is_still_read_with_care() {
    let start = "12.25\n".repeat(50_000);
    let input = read(format!("{start}(1,234.50)\n"), &ordinary());
    assert_eq!(entries(&input).pop(), Some((Value::decimal(-12345, 1), 1, 50_001)));
    for end in ["x", "1 234,56", "5,5", "\0"] {
        refuses(format!("{start}{end}\n"), &ordinary(), &["line 50001"]);
    }
}

fn random_list(rng: &mut Rng) -> (String, Entries) {
    let (mut text, mut expected, mut line) = (String::new(), Vec::new(), 1);
    // Some lists are nearly all short integers, one a line, which take a path of their own.
    let oddity = rng.choice([1, 300]).unwrap();
    for _ in 0..rng.choice([3, 100, 12_000]).unwrap() {
        if rng.u32(..oddity) > 0 {
            let digits = rng.u32(1..17);
            let integer = rng.u64(..10u64.pow(digits));
            text += &format!("{integer}\n");
            expected.push((integer.into(), 1, line));
            line += 1;
            continue;
        }
        let digits = rng.u32(1..22);
        let mantissa = rng.i128(0..10i128.pow(digits)) * if rng.u8(..8) == 0 { -1 } else { 1 };
        let (value, count) = (
            Value::decimal(mantissa, rng.choice([0, 0, 0, 2]).unwrap()),
            rng.choice([1, 1, 1, 40]).unwrap(),
        );
        let word = if count == 1 { value.to_string() } else { format!("{value}*{count}") };
        let gaps = [
            ("\n", 1),
            ("\n", 1),
            ("\r\n", 1),
            ("\r", 1),
            (" ", 0),
            ("\t ", 0),
            ("\n\n", 2),
            ("# a 5\n", 1),
            (" #\r\n", 1),
        ];
        let (gap, breaks) = rng.choice(gaps).unwrap();
        for _ in 0..if rng.u8(..) == 0 { rng.usize(..400) } else { 1 } {
            text.extend([&word, gap]);
            expected.push((value.clone(), count, line));
            line += breaks;
        }
    }
    (text, expected)
}

#[test]
fn random_lists_read_alike_whole_merged_and_streamed() {
    let runs = |entries: Entries| {
        let runs = entries.chunk_by(|a, b| a.0 == b.0);
        runs.map(|run| (run[0].0.clone(), run.iter().map(|entry| entry.1).sum(), run[0].2))
            .collect::<Entries>()
    };
    let mut saved = 0;
    for seed in 0..30 {
        let (text, expected) = random_list(&mut Rng::with_seed(seed));
        assert!(entries(&read(&text, &ordinary())) == expected, "seed {seed}");

        let options = ordinary();
        let stream = Stream::new(Trickle(text.as_bytes(), Rng::with_seed(seed)), &options);
        let streamed =
            stream.map(|entry| entry.map(|entry| (entry.value, entry.count, entry.row)).unwrap());
        assert!(streamed.collect::<Entries>() == expected, "seed {seed}");

        let merged =
            entries(&read(&text, &with(ordinary(), |options| options.merge_repeats = true)));
        saved += expected.len() - merged.len();
        assert!(runs(merged) == runs(expected), "seed {seed}");
    }
    assert!(saved > 0);
}

#[test]
fn a_stream_gives_what_precedes_a_fault_and_reads_tables_too() {
    let streamed = |text: &str| {
        let options = ordinary();
        let spell = |entry: Result<subsum_read::Entry, _>| {
            entry.map_or_else(
                |error: subsum_read::Error| error.to_string(),
                |entry| entry.value.to_string(),
            )
        };
        Stream::new(text.as_bytes(), &options).map(spell).collect::<Vec<_>>()
    };
    assert_eq!(streamed("1\n$2, $3\nx\n4\n"), ["1", "2", "3", "line 3: \"x\" is not a number"]);
    assert_eq!(streamed("id,amount\na,5\nb,6\n"), ["5", "6"]);
    assert_eq!(streamed("1\n2 €\n3.5 DR\n"), ["1", "2", "-3.5"]);
    assert_eq!(streamed("1,2,3"), ["1", "2", "3"]);
    assert!(streamed("5,50\n1.234\n")[1].starts_with("1234"));
    assert!(streamed("7\n1 234,56\n").last().unwrap().contains("line 2"));
}

#[test]
fn a_streamed_file_keeps_its_rows_and_comments_whatever_it_ends_with() {
    let long_comment = format!("#{} 1,5\n$7", " x".repeat(50_000));
    for (text, expected) in [
        ("\n\n2+", vec![(2, 3)]),
        ("# due\n\n$5", vec![(5, 3)]),
        ("# not 1,500", vec![]),
        (&long_comment, vec![(7, 2)]),
    ] {
        let options = with(ordinary(), |options| options.size = Some(text.len() as u64));
        let expected: Entries =
            expected.into_iter().map(|(value, row)| (value.into(), 1, row)).collect();
        let stream = Stream::new(text.as_bytes(), &options)
            .map(|entry| entry.map(|entry| (entry.value, entry.count, entry.row)).unwrap());
        assert_eq!(stream.collect::<Entries>(), expected, "{text:.20}");
        assert_eq!(entries(&read(text, &options)), expected, "{text:.20}");
    }
}
