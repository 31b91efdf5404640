//! xlsx, xls and ods.

use rust_xlsxwriter::{Format, Formula, Workbook, Worksheet};
use subsum_read::Cell;

use crate::{ordinary, reads, refuses, with, zipped};

/// A workbook whose sheets each have the header `Id, Amount` and whatever `fill` writes.
fn xlsx(sheets: &[&str], fill: impl Fn(&str, &mut Worksheet)) -> Vec<u8> {
    let mut workbook = Workbook::new();
    for name in sheets {
        let sheet = workbook.add_worksheet().set_name(*name).unwrap();
        sheet.write_row(0, 0, ["Id", "Amount"]).unwrap();
        fill(name, sheet);
    }
    workbook.save_to_buffer().unwrap()
}

/// `file` with `from` replaced in all of its parts.
fn edited(file: Vec<u8>, from: &str, to: &str) -> Vec<u8> {
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(file)).unwrap();
    let count = archive.len();
    let part = |index| {
        let part = archive.by_index(index).unwrap();
        (
            String::from_utf8_lossy(part.name_raw()).into_owned(),
            std::io::read_to_string(part).unwrap().replace(from, to),
        )
    };
    let parts: Vec<(String, String)> = (0..count).map(part).collect();
    zipped(&parts.iter().map(|(name, text)| (name.as_str(), text)).collect::<Vec<_>>())
}

#[test]
fn xls_and_ods_hold_numbers_text_and_dates() {
    for file in
        [&include_bytes!("../fixtures/items.xls")[..], include_bytes!("../fixtures/items.ods")]
    {
        let input = reads(
            file,
            &ordinary(),
            "0.3 1234.5 -12",
            &["column 3 \"Amount\"", "total or balance: row 7"],
        );
        assert_eq!((input.row(0), input.id(0)), (Some(4), Some("A")));
        assert_eq!(input.cells(0).unwrap()[1], Cell::Text("2026-01-06"));
        refuses(&file[..file.len() / 2], &ordinary(), &["workbook"]);
    }
}

#[test]
fn numbers_keep_fifteen_digits_and_text_has_its_own_decimal_mark() {
    let file = xlsx(&["S"], |_, sheet| {
        sheet.write_column(1, 1, [0.1 + 0.2, 1.234, 1234567.1 * 3.0, 1e20]).unwrap();
        sheet.write_column(5, 1, ["1.234", "5,50"]).unwrap();
    });
    reads(file, &ordinary(), "0.3 1.234 3703701.3 100000000000000000000 1234 5.5", &[]);
}

#[test]
fn the_sheet_is_chosen_and_named() {
    let file = xlsx(&["Cover", "March", "April"], |name, sheet| match name {
        "March" => _ = sheet.write_column(1, 1, [1, 2, 4]).unwrap(),
        "April" => _ = sheet.write_column(1, 1, [8]).unwrap(),
        _ => {}
    });
    let sheet = |name: &str| with(ordinary(), |options| options.sheet = Some(name.into()));
    reads(&file, &ordinary(), "1 2 4", &["sheet \"March\"", "--sheet"]);
    reads(&file, &sheet(" april"), "8", &[]);
    refuses(&file, &sheet("May"), &["no sheet \"May\"", "\"April\""]);
    refuses("1 2", &sheet("May"), &["--sheet"]);
}

#[test]
fn cells_that_are_no_amounts_name_their_sheet_and_row() {
    let with_cell = |write: &dyn Fn(&mut Worksheet)| {
        xlsx(&["S"], |_, sheet| {
            sheet
                .write_with_format(1, 1, 5, &Format::new().set_num_format("\"$\"#,##0.00"))
                .unwrap();
            write(sheet);
        })
    };
    let formatted = |format: &str| {
        with_cell(&|sheet| {
            _ = sheet
                .write_with_format(2, 1, 46_000, &Format::new().set_num_format(format))
                .unwrap()
        })
    };
    refuses(
        formatted("#,##0.00 [$€-407]"),
        &ordinary(),
        &["sheet \"S\"", "row 3", "mixed currencies"],
    );
    refuses(formatted("yyyy-mm-dd"), &ordinary(), &["row 3", "2025-12-09"]);
    let formula = |result: &str| {
        with_cell(&|sheet| _ = sheet.write(2, 1, Formula::new("B2*2").set_result(result)).unwrap())
    };
    reads(formula("10"), &ordinary(), "5 10", &[]);
    let uncalculated = edited(formula("10"), "<v>10</v>", "");
    refuses(uncalculated, &ordinary(), &["row 3", "no stored value"]);
    refuses(formula("#DIV/0!"), &ordinary(), &["row 3", "#DIV/0!"]);
}

#[test]
fn a_stray_cell_in_the_far_corner_costs_little() {
    let file = xlsx(&["S"], |_, sheet| {
        _ = sheet.write(1, 1, 5).unwrap().write(1_048_575, 16_383, "x").unwrap()
    });
    reads(file, &with(ordinary(), |options| options.memory = Some(4 << 20)), "5", &["row 1048576"]);
}
