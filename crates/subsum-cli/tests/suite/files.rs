//! Files that the commands write: certificates, chosen rows and plots.

use std::fs;

use crate::run_in;

#[test]
fn certificates_hold_for_their_own_claim_only() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &str, input: &str| run_in(folder.path(), args, input);
    run("find --mod 11 --target 4 --certificate none", "3 5 9").exits(1);
    run("find --target 8 --certificate found", "3 5 9").exits(0);
    run("sums --mod 1009 --count --certificate sums", &"7\n".repeat(500)).prints("501\n");
    run("sums --mod 11 --stream --certificate streamed", "3 5 9").exits(0);

    let proof = run("check none --mod 11 --target 15", "3 5 9").exits(0).out;
    assert!(
        proof.starts_with("verified: no non-empty subset sums to 4 modulo 11\nerror bound: "),
        "{proof}"
    );
    run("check found", "3 5 9").exits(0);
    run("check sums", &"7\n".repeat(500)).exits(0);
    assert_eq!(
        run("check streamed --test windows --json", "3 5 9").exits(0).objects()[0]["status"],
        "verified"
    );

    let bytes = fs::read(folder.path().join("none")).unwrap();
    fs::write(folder.path().join("cut"), &bytes[..bytes.len() - 1]).unwrap();
    for (args, input) in [
        ("none", "3 5 4"),
        ("none --target 5", "3 5 9"),
        ("none --mod 12", "3 5 9"),
        ("found --mod 11", "3 5 9"),
        ("cut", "3 5 9"),
    ] {
        assert!(run(&format!("check {args}"), input).exits(1).out.starts_with("rejected: "));
    }
    run("check absent", "").exits(2).says("absent");
}

#[test]
fn an_answer_stands_without_a_certificate() {
    let folder = tempfile::tempdir().unwrap();
    run_in(folder.path(), "find --target 7 --closest below --certificate c", "3 5 9")
        .exits(0)
        .says("the answer stands");
    run_in(
        folder.path(),
        "sums --count --mod 2305843009213693951 --certificate c",
        "3*1000000000000",
    )
    .exits(2);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn chosen_rows_keep_text_as_text_and_amounts_as_numbers() {
    let folder = tempfile::tempdir().unwrap();
    let written = |args: &str, input: &str| {
        run_in(folder.path(), &format!("find --output out.csv {args}"), input).exits(0);
        fs::read_to_string(folder.path().join("out.csv")).unwrap()
    };
    let table = "@id,amount,note\n=1+1,\"$1,200.50\",\"a, b\"\n+x,7,\n-y,(0.50),-3.5\n";
    assert_eq!(
        written("--target 1200", table),
        "'@id,amount,note\n'=1+1,1200.50,\"a, b\"\n'-y,-0.50,-3.5\n"
    );
    assert_eq!(
        written("--target 2,5", "Name;Betrag\nZoë;2,50 €\nb;1\n"),
        "\u{feff}Name;Betrag\nZoë;2,50\n"
    );
    assert_eq!(written("--target 4 --all", "4\n2*2"), "match,row,amount,taken\n1,1,4,1\n2,2,2,2\n");
}

#[test]
fn no_output_replaces_the_input_or_an_old_answer() {
    let folder = tempfile::tempdir().unwrap();
    let (input, old) = (folder.path().join("in.csv"), folder.path().join("old.csv"));
    fs::write(&input, "1\n2\n").unwrap();
    fs::write(&old, "old").unwrap();
    fs::hard_link(&input, folder.path().join("link")).unwrap();
    let run = |args: &str| run_in(folder.path(), args, "");
    run("find in.csv --target 3 --output ./in.csv").exits(2).says("never overwritten");
    run("sums in.csv --plot in.csv").exits(2).says("never overwritten");
    #[cfg(unix)]
    run("sums in.csv --certificate link").exits(2).says("never overwritten");
    run("sums in.csv --plot x --certificate x").exits(2).says("two options");
    run("sums in.csv --plot absent/x.svg").exits(2).prints("").says("absent/x.svg");
    run("find in.csv --target 9 --output old.csv").exits(1).says("not written");
    assert_eq!([input, old].map(|path| fs::read_to_string(path).unwrap()), ["1\n2\n", "old"]);
}

#[test]
fn plots_stay_small_in_any_group() {
    let folder = tempfile::tempdir().unwrap();
    let plot = |args: &str, input: &str| {
        run_in(folder.path(), &format!("sums --count --plot p.svg {args}"), input).exits(0);
        let svg = fs::read_to_string(folder.path().join("p.svg")).unwrap();
        assert!(svg.ends_with("</svg>\n") && svg.len() < 2 << 20 && !svg.contains("NaN"), "{args}");
        svg
    };
    // Each of the 7 sums besides 0 is new once, and the legend shows the colour too.
    assert_eq!(plot("--mod 10", "3 5 9").matches("#e8750a").count(), 8);
    assert!(plot("--mod 1", "").contains("Sums: 1."));
    assert!(plot("", "-1.5 2.25 1000000").contains("Sums: 8."));
    assert!(plot("--mod 4,6", "1,0*3 0,1*5 1,1").contains("No item after number 2"));
    assert!(
        plot("--mod 2305843009213693951", "123456789123456789*1000000000000").contains("samples")
    );
    let axes = |digit: &str| [digit; 200].join(",");
    assert!(plot(&format!("--mod {}", axes("2")), &axes("1")).contains("Sums: 2."));
}
