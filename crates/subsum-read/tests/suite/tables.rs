//! CSV and its kin: encodings, layouts, columns and rows.

use subsum::Value;
use subsum_read::{Cell, Decimal, Options, Side};

use crate::{csv, modular, ordinary, reads, refuses, with};

const CLEAN: &str = "Invoice,Customer,Amount\nA-1,Müller,1200.50\nA-2,Café,-3\nA-3,Zoë,40.25\n";
const ITEMS: &str = "1200.5 -3 40.25";

fn column(name: &str) -> Options {
    with(csv(), |options| options.column = Some(name.into()))
}

#[test]
fn encodings_separators_and_line_ends_change_nothing() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{CLEAN}");
    let mut files = vec![
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|latin| latin as u8).collect(),
    ];
    let changes = [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", ",\n"),
        (",", ";"),
        (",", "\t"),
        (",", "|"),
        (",", " , "),
        ("Amount", " AMOUNT "),
    ];
    files.extend(changes.map(|(from, to)| CLEAN.replace(from, to).into_bytes()));
    files.extend(
        [marked, CLEAN.replace(',', ";").replace('.', ","), CLEAN.trim_end().into()]
            .map(String::into_bytes),
    );
    for (file, options) in
        files.iter().flat_map(|file| [(file, csv()), (file, ordinary()), (file, column("amount "))])
    {
        let input = reads(file, &options, ITEMS, &["amounts from column 3", "ids from column 1"]);
        assert_eq!((input.row(2), input.id(2)), (Some(4), Some("A-3")));
        assert_eq!(
            input.cells(0).unwrap()[1..3],
            [Cell::Text("Müller"), Cell::Number(Value::decimal(12005, 1))]
        );
    }
    reads(b"id;amount\na;-1.000,00 \x80\n", &csv(), "-1000", &["windows-1252"]);
}

#[test]
fn rows_keep_the_numbers_that_a_person_sees() {
    let text = "sep=;\nOpen items, March\n\nAccount;12345\nid;note;amount\n\na;\"two\nlines\";5\n;;\nb;x;6\n";
    let input = reads(text, &ordinary(), "5 6", &["above the header: rows 2, 4"]);
    assert_eq!((input.row(0), input.row(1), input.row(2)), (Some(7), Some(10), None));
}

#[test]
fn the_amount_column_is_found_unaided() {
    for (text, items) in [
        ("id,work\n1,7120\n2,8150\n3,8255\n", "7120 8150 8255"),
        ("1,7120,a\n2,8150,b\n3,8255,c\n", "7120 8150 8255"),
        ("1001,12.50\n1007,3.75\n", "12.5 3.75"),
        ("1;12,50\n2;3,75\n", "12.5 3.75"),
        ("Invoice No,Qty,Tax,Amount\n7,2,1.5,10\n9,1,2.5,20\n", "10 20"),
        ("Value date,Amount in EUR,Balance\n20260105,10,110\n20260106,20,130\n", "10 20"),
        (
            "1/5/26,\"Shop 12, no 4\",-10.50,89.50\r\n1/6/26,Pay,20.00,109.50\r\n1/7/26,Fee,-1.25,108.25\r\n",
            "-10.5 20 -1.25",
        ),
        (",amount\n0,3.5\n1,5.5\n", "3.5 5.5"),
        ("item,price\n101,3\n205,5\n", "3 5"),
        ("id amount\n1 100.00\n2 250.50\n", "100 250.5"),
        ("2026-01-05 100\n2026-01-06 250.50 €\n", "100 250.5"),
        ("id, amount\na, \"1,234.50\"\nb, 2\n", "1234.5 2"),
        ("1/2/2026,-12.50,,Shop\n1/3/2026,40.00,1042,Check\n", "-12.5 40"),
        ("Invoice,Balance\nA,5\nB,7\n", "5 7"),
        ("Customer,2025\nA,5\nB,7\n", "5 7"),
        ("$15.05\nmixed fruit,$2.15\nfrench fries,$2.75\n", "2.15 2.75"),
        ("Amount\n1,234.56\n12.00\n", "1234.56 12"),
        ("Payments, March\nBetrag\n12,50\n3,75\n", "12.5 3.75"),
        ("Rent March 1,200.00\nFood: $20\nTotal 1,220.00\nPayment 20.00\n", "1200 20"),
    ] {
        reads(text, &csv(), items, &["amounts from column"]);
        reads(text, &ordinary(), items, &["amounts from column"]);
    }
    reads("1,2,3\n", &csv(), "1 2 3", &[]);
    reads("3*2 # stamps\n5 7\n", &csv(), "3*2 5 7", &[]);
    reads("1,234.56\n12.00\n", &csv(), "1234.56 12", &[]);
    reads("id,amount\n", &csv(), "", &[]);
}

#[test]
fn doubt_about_the_column_is_an_error() {
    refuses("id,net,gross\na,1,2\nb,5,7\n", &csv(), &["2 \"net\"", "3 \"gross\"", "--column"]);
    refuses("a,10.5,3.25\nb,4.5,7.75\n", &csv(), &["2, 3", "--column"]);
    refuses("Invoice,Amount,Open balance\nA,10,4\nB,7,7\n", &csv(), &["--column"]);
    refuses("id,note\n17,x\n25,y\n", &csv(), &["--column"]);
    refuses("12,50\n3,75\n", &csv(), &["--column", "--decimal"]);
    refuses(CLEAN, &column("price"), &["no column \"price\"", "3 \"Amount\""]);
    refuses(CLEAN, &column("4"), &["no column \"4\""]);
    refuses("x,x\n1,2\n", &column("x"), &["same name"]);
    reads("12,50\n3,75\n", &column("2"), "50 75", &[]);
    reads(
        "12,50\n3,75\n",
        &with(csv(), |options| options.decimal = Some(Decimal::Comma)),
        "12.5 3.75",
        &[],
    );
    reads("id,net,gross\na,1,2\nb,5,7\n", &column("C"), "2 7", &["not used: 2 \"net\""]);
    reads("id,2024,2025\na,1,2\nb,5,7\n", &column("2025"), "2 7", &[]);
}

#[test]
fn counts_ids_and_vectors() {
    let options = with(csv(), |options| {
        (options.counts, options.id) = (Some("qty".into()), Some("3".into()))
    });
    let input = reads(
        "qty,price,colour\n3,1.5,red\n0,2,blue\n",
        &options,
        "1.5*3 2*0",
        &["counts from column 1"],
    );
    assert_eq!(input.id(1), Some("blue"));
    for count in ["", "-1", "1.5", "many"] {
        refuses(
            format!("qty,price,colour\n{count},1.5,red\n"),
            &options,
            &["row 2", "not a count"],
        );
    }
    let vectors = with(modular(&[4, 6]), |options| options.column = Some("v".into()));
    reads("id,v\na,\"5,7\"\nb,\"0,1\"\n", &vectors, "1,1 0,1", &[]);
}

#[test]
fn signs_from_other_columns_are_announced() {
    let pair = "Date,DR,CR,BAL\n1/5,10.00,,90.00\n1/6,,25.50,115.50\n1/7,0.00,4.00,119.50\n";
    reads(pair, &csv(), "-10 25.5 4", &["debits are taken as negative"]);
    reads(pair.replace("10.00", "-10.00"), &csv(), "-10 25.5 4", &[]);
    reads(
        pair,
        &with(csv(), |options| options.negative = Some(Side::Credit)),
        "10 -25.5 -4",
        &["credits are taken as negative"],
    );
    let named = with(csv(), |options| options.debit_and_credit = Some(("x".into(), "y".into())));
    reads("x,y\n1,\n,2\n", &named, "-1 2", &[]);
    reads("Paid out,Paid in\n1,\n,2\n", &csv(), "-1 2", &[]);

    reads(
        "Naam;Af Bij;Bedrag\na;Af;1,50\nb;Bij;2,00\n",
        &csv(),
        "-1.5 2",
        &["signs from column 2", "\"Af\""],
    );
    reads("a,5.00,EUR,D\nb,6.00,EUR,K\n", &csv(), "-5 6", &["signs from column 4"]);
    reads("type,amount\nDebit,-5\nCredit,6\n", &csv(), "-5 6", &["signs of their own"]);
    reads("grade,amount\nA,5\nC,6\nD,7\n", &csv(), "5 6 7", &[]);
    reads("type,amount\nInvoice,5\nCredit note,6\n", &csv(), "5 6", &["taken as positive"]);
    let partly = "type,amount\nDebit,5\nCredit,6\nFee,7\n";
    refuses(partly, &csv(), &["row 4", "--negative none"]);
    reads(partly, &with(csv(), |options| options.unsigned = true), "5 6 7", &[]);
}

#[test]
fn skipped_rows_are_noted() {
    let text = "date,name,amount\n1/1,Opening balance,100\n1/2,Total Energies,5\n1/3,pending,\n\
                date,name,amount\n1/4,Total,9\n,Total for January,14\n1/5,Balance transfer,2\n,Grand total,16\n";
    let notes = [
        "no amount: row 4",
        "repeated header: row 5",
        "total or balance: rows 2, 7, 9",
        "kept as an item, though labelled like a total or balance: rows 3, 6, 8",
    ];
    reads(text, &csv(), "5 9 2", &notes);
    reads("id,amount\na,1\nb,2\n,3\n", &csv(), "1 2", &["total or balance: row 4"]);
    reads("amount\n1\n2\n3\n", &csv(), "1 2 3", &[]);
    reads(
        "id,amount\na,0.30000000000000004\nb,0.1234567890123456\n",
        &csv(),
        "0.3 0.1234567890123456",
        &["15 digits"],
    );
}

#[test]
fn no_row_is_lost_or_shifted_in_silence() {
    refuses("id,amount\na,5\nb,12.5O\n", &csv(), &["row 3", "column 2 \"amount\"", "12.5O"]);
    refuses("id,amount\n17,five\n25,six\n", &csv(), &["row 2", "five"]);
    refuses("a,12.5O\nb,5\nc,6\n", &csv(), &["row 1", "12.5O"]);
    for first in ["NaN", "n/a", "about 12.50", "１２", "#REF!"] {
        refuses(format!("{first}\n5\n6\n"), &csv(), &["row 1", first]);
    }
    reads("# Source: ledger\n5\n6\n", &csv(), "5 6", &[]);
    refuses("id,amount\na,5\nb,1,234.56\n", &csv(), &["row 3", "quotes"]);
    refuses("id,amount,note\na,5,\nb,1,234.56,\n", &csv(), &["row 3", "quotes"]);
    refuses("amount,note\n5,\"open\n6,x\n7,y\n", &csv(), &["row 2", "quote"]);
    refuses("amount,note\n5,\"open\n6,x\n7,\"y\"\n", &csv(), &["row 2", "quote"]);
    refuses("id,amount\na,\nb,\n", &csv(), &["amount"]);
    refuses("Rent 5\nFood 6\nFuel 7x\n", &ordinary(), &["row 3", "7x"]);
    refuses("Rent 1 200.00\nFood 6\n", &ordinary(), &["row 1", "one amount"]);
    refuses("1 2 x 3\n4 5 y 6\n", &ordinary(), &["line 1", "\"x\""]);
    refuses("<html><table>", &csv(), &["HTML"]);
}
