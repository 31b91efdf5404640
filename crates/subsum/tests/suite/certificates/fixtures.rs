//! Version 1 files of every kind. They must check for ever, so never write them anew.

use subsum::Limits;
use subsum::certificate::{Certificate, Check, Test};

use super::verified;
use crate::corpus::Case;

/// The name of the file, the moduli, the decimal places, the items, and the claim.
const FIXTURES: &[(&str, &[i128], u16, &str, &str)] = &[
    ("sums-cyclic", &[11], 0, "3 5 9", "the items have exactly 7 subset sums modulo 11"),
    (
        "sums-huge",
        &[(1 << 64) - 1],
        0,
        "-1 6148914691236517205*18446744073709551615 77*5",
        "the items have exactly 36 subset sums modulo 18446744073709551615",
    ),
    (
        "sums-product",
        &[9, 1, 4],
        0,
        "1,0,1*5 3,0,2 0,0,0",
        "the items have exactly 12 subset sums modulo 9,1,4",
    ),
    ("sums-ordinary", &[], 2, "150 -25*2", "the items have exactly 6 subset sums"),
    (
        "sums-basis",
        &[2, 2, 2],
        0,
        "1,0,1 1,0,1 0,1,1",
        "the items have exactly 4 subset sums modulo 2,2,2",
    ),
    ("none-steps", &[11], 0, "3 5 9", "no subset sums to 4 modulo 11"),
    ("none-zero", &[3, 3], 0, "1,0*2 0,1*2", "no non-empty subset sums to 0,0 modulo 3,3"),
    ("none-divisor", &[7000], 0, "7 70 700 1", "no non-empty subset sums to 2 modulo 7000"),
    ("none-bound", &[], 2, "150 275 900", "no subset of size 2 sums to within 0.5 of 1.50"),
    (
        "none-unbounded",
        &[],
        0,
        "6 9 20",
        "no non-empty subset sums to 43, with items taken any number of times",
    ),
    ("none-basis", &[2, 2, 2], 0, "1,0,1 0,1,1", "no non-empty subset sums to 1,1,1 modulo 2,2,2"),
    ("subset-cyclic", &[11], 0, "3*4 5", "a subset of size 4 sums to 1 modulo 11"),
    ("subset-ordinary", &[], 2, "150 -275 900", "a subset of size 2 sums to -1.25"),
];

#[test]
fn version_one_still_checks() {
    for &(name, moduli, scale, list, claim) in FIXTURES {
        let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/suite/certificates/fixtures");
        let file = std::fs::read(format!("{folder}/{name}.v1")).unwrap();
        let items = Case::parse(moduli, scale, list).items();
        let certificate = Certificate::read(&file[..], &Limits::new()).unwrap();
        assert_eq!(certificate.group(), Some(items.group()));
        for &test in Test::ALL {
            assert_eq!(verified(&file, &items, &Check::new().test(test)).claim.to_string(), claim);
        }
    }
}
