//! One amount at a time, and the conventions of a whole column.

use subsum::Value;
use subsum_read::{Decimal, Side, value};

use crate::{csv, modular, ordinary, read, reads, refuses, with};

const FORMS: &[(&str, &str)] = &[
    ("1,234.56", "1234.56"),
    ("1.234,56", "1234.56"),
    ("1 234,56", "1234.56"),
    ("1\u{a0}234,56", "1234.56"),
    ("1\u{202f}234\u{202f}567", "1234567"),
    ("1'234.56", "1234.56"),
    ("1'000'000,25", "1000000.25"),
    ("1,23,456.00", "123456"),
    ("$12", "12"),
    ("12 €", "12"),
    ("€1,44", "1.44"),
    ("-1.000,25 €", "-1000.25"),
    ("USD 12.5", "12.5"),
    ("Rs.100", "100"),
    ("$.75", "0.75"),
    ("$+1500", "1500"),
    ("-$5", "-5"),
    ("(12.50)", "-12.5"),
    ("($182.77)", "-182.77"),
    ("€(63.12)", "-63.12"),
    ("12.50-", "-12.5"),
    ("1,234.56-", "-1234.56"),
    ("\u{2212}12.5", "-12.5"),
    ("12.50 CR", "12.5"),
    ("5.25dr", "-5.25"),
    ("1.2E+3", "1200"),
    ("1,5e-2", "0.015"),
    ("12,-", "12"),
    ("Fr. 12.\u{2013}", "12"),
    ("'12.5", "12.5"),
    ("0x1f", "31"),
];

#[test]
fn each_form_reads_the_same_alone_in_a_list_and_in_a_table() {
    for &(text, expected) in FORMS {
        assert_eq!(value(text, &ordinary()).unwrap(), expected.parse::<Value>().unwrap(), "{text}");
        reads(format!("{text}\n0\n"), &ordinary(), &format!("{expected} 0"), &[]);
        reads(format!("id,amount\na,\"{text}\"\n"), &csv(), expected, &[]);
        reads(format!("amount\n{text}\n"), &csv(), expected, &[]);
    }
}

#[test]
fn near_misses_are_no_amounts() {
    let misses = "12.5O|1,23.4|1.2.3|12,34,5|--5|-5-|(5|5)|(-5)|-5 CR|12%|5 apples|1e|e5|1e99999|2026-01-05|1/2|NaN|inf|.|$|1 23|€5$|0,123,456|";
    for text in misses.split('|') {
        assert!(value(text, &ordinary()).is_err(), "{text}");
    }
}

#[test]
fn the_whole_column_settles_the_decimal_mark() {
    reads("1,234\n5.5\n", &ordinary(), "1234 5.5", &[]);
    reads("1,234\n5,5\n", &ordinary(), "1.234 5.5", &["comma"]);
    reads("1.234\n5,5\n", &ordinary(), "1234 5.5", &["comma"]);
    reads("1,234\n1,000,000\n", &ordinary(), "1234 1000000", &[]);
    reads("1.234\n5\n", &ordinary(), "1.234 5", &[]);
    refuses("5\n1,234\n", &ordinary(), &["line 2", "--decimal"]);
    refuses("1,234", &ordinary(), &["line 1", "--decimal"]);
    refuses("id;amount\na;1.234\n", &csv(), &["row 2", "--decimal"]);
    refuses("1.234 €\n5 €\n", &ordinary(), &["line 1", "--decimal"]);
    refuses("id;amount\na;1.5\nb;2,5\n", &csv(), &["row 3", "row 2", "decimal marks"]);

    let given = |decimal| with(ordinary(), |options| options.decimal = Some(decimal));
    reads("1,234\n5\n", &given(Decimal::Point), "1234 5", &[]);
    reads("1,234\n1.000\n", &given(Decimal::Comma), "1.234 1000", &[]);
    refuses("1.5\n", &given(Decimal::Comma), &["line 1", "decimal comma"]);
}

#[test]
fn a_target_is_read_as_the_items_were() {
    let target =
        |items: &str, text| read(items, &ordinary()).value(text).map(|value| value.to_string());
    assert_eq!(target("1.50 2", "1,234").unwrap(), "1234");
    assert_eq!(target("1,50\n2", "1,234").unwrap(), "1.234");
    assert_eq!(target("1,50\n2", "1.234").unwrap(), "1234");
    assert_eq!(target("1,50\n2", "$1,234.56").unwrap(), "1234.56");
    assert!(target("1 2", "1,234").unwrap_err().to_string().contains("--decimal"));
    assert!(target("$1 $2", "3 €").unwrap_err().to_string().contains("currencies"));
    assert_eq!(
        read("1", &modular(&[97])).value(&format!("1{}", "0".repeat(96))).unwrap(),
        Value::from(1)
    );
}

#[test]
fn debit_and_credit_marks_say_which_way_they_were_taken() {
    reads("5.00 DR\n100CR\n", &ordinary(), "-5 100", &["DR amounts are taken as negative"]);
    reads("5.00\n12.50 CR\n", &ordinary(), "5 -12.5", &["CR amounts are taken as negative"]);
    let flipped = with(ordinary(), |options| options.negative = Some(Side::Credit));
    reads("5.00 DR\n100CR\n", &flipped, "5 -100", &["CR amounts are taken as negative"]);
}

#[test]
fn currencies_do_not_mix() {
    reads("$5\n6 USD\n7\n", &ordinary(), "5 6 7", &[]);
    refuses("$5\n6 €\n", &ordinary(), &["line 2", "mixed currencies"]);
    refuses("$5\n6 USD\n7 CAD\n", &ordinary(), &["line 3", "mixed currencies"]);
    refuses("amount,currency\n5,EUR\n6,PLN\n", &csv(), &["row 3", "mixed currencies"]);
}
