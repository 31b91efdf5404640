//! Lies that are well formed, with their checksums repaired.

use fastrand::Rng;
use subsum::certificate::{Certificate, Check, Test, Verdict};
use subsum::{Engine, Limits, Query};

use super::forge::{self, Block, numbers};
use super::{of_none, of_sums, verdict, verified};
use crate::corpus::Case;
use crate::oracle;

const UNBALANCED: &str = "do not list exactly";
const ATTAINABLE: &str = "does not exclude the target";

#[track_caller]
fn assert_rejected(file: &[u8], case: &Case, reason: &str) {
    for &test in Test::ALL {
        match verdict(file, &case.items(), &Check::new().test(test)) {
            Verdict::Rejected(why) => assert!(why.contains(reason), "{why} for {case:?}"),
            passed => panic!("{passed:?} by {test} for {case:?}"),
        }
    }
}

fn sums_file(case: &Case, blocks: &[Block]) -> Vec<u8> {
    forge::file(case, &[&[0], &forge::steps_proof(&case.moduli, blocks)])
}

/// Every step of these finds something.
fn growing_cases() -> [Case; 6] {
    [
        Case::parse(&[1009], 0, "17*3 400 923 5"),
        Case::parse(&[1024], 0, "256*3 32 64 1"),
        Case::parse(&[5040], 0, "720*6 1260 2520 11"),
        Case::parse(&[(1 << 64) - 1], 0, "-5 77777777777777777*2 1"),
        Case::parse(&[30, 1, 4, 6], 0, "1,0,1,1*3 15,0,2,3 0,0,0,2 7,0,3,0"),
        Case::parse(&[2; 6], 0, "1,0,0,1,0,0 0,1,1,0,0,0 1,1,1,1,1,0 0,0,0,0,0,1"),
    ]
}

#[test]
fn a_writer_made_from_the_specification_passes() {
    for case in growing_cases() {
        let file = sums_file(&case, &forge::blocks(&case));
        let count = (oracle::sums(&case).len() as u128).into();
        for &test in Test::ALL {
            let proof = verified(&file, &case.items(), &Check::new().test(test));
            assert_eq!(proof.claim.sums(), Some(&count));
        }
    }
}

#[test]
fn altered_steps_are_rejected() {
    let mut rng = Rng::with_seed(51);
    for case in growing_cases() {
        let honest = forge::blocks(&case);
        for at in 0..honest.len() {
            let altered = |alter: &mut dyn FnMut(&mut forge::Listing)| {
                let mut blocks = honest.clone();
                alter(blocks[at].steps.last_mut().unwrap());
                blocks[at].steps.last_mut().unwrap().sort_unstable();
                sums_file(&case, &blocks)
            };
            let listing = honest[at].steps.last().unwrap();
            let unlisted: Vec<u64> =
                (0..).filter(|&rank| listing.iter().all(|entry| entry.0 != rank)).take(2).collect();
            let victim = rng.usize(..listing.len());
            let partner = listing.iter().position(|entry| entry.1 != listing[victim].1).unwrap();
            let pair = [listing[victim], listing[partner]];

            assert_rejected(&altered(&mut |it| _ = it.remove(victim)), &case, "");
            assert_rejected(&altered(&mut |it| it.push((unlisted[0], true))), &case, "");
            for lie in [
                altered(&mut |it| it.retain(|entry| !pair.contains(entry))),
                altered(&mut |it| it.extend([(unlisted[0], true), (unlisted[1], false)])),
                altered(&mut |it| it[victim].0 = unlisted[0]),
                altered(&mut |it| it[victim].1 ^= true),
                altered(&mut Vec::clear),
            ] {
                assert_rejected(&lie, &case, UNBALANCED);
            }
        }
        assert_rejected(&sums_file(&case, &honest[..honest.len() - 1]), &case, UNBALANCED);
        assert_rejected(&sums_file(&case, &[]), &case, UNBALANCED);
    }
}

#[test]
fn steps_must_take_just_the_copies_that_the_items_hold() {
    let blocks = forge::blocks(&Case::parse(&[101], 0, "7*3 20"));
    let claimed_for = |list| {
        let case = Case::parse(&[101], 0, list);
        (sums_file(&case, &blocks), case)
    };
    for (list, reason) in [
        ("7*2 20", "does not hold"),
        ("7*3 20*0", "does not hold"),
        ("7*3 21", "does not hold"),
        ("7*4 20", UNBALANCED),
        ("7*3 20 0 50", UNBALANCED),
    ] {
        let (file, case) = claimed_for(list);
        assert_rejected(&file, &case, reason);
    }
    let (file, case) = claimed_for("7 20 0 7*2");
    verified(&file, &case.items(), &Check::new());
}

#[test]
fn another_input_modulus_or_target_is_rejected() {
    let case = Case::parse(&[11], 0, "3 5 9");
    let file = of_none(&case.items(), &Query::target(4)).unwrap();
    assert_rejected(&file, &Case::parse(&[11], 0, "3 5 8"), "other items");
    assert_rejected(&file, &Case::parse(&[11], 0, "3 5 9*2"), "other items");
    assert_rejected(&file, &Case::parse(&[12], 0, "3 5 9"), "modulo 11, not sums modulo 12");
    assert_rejected(&file, &Case::parse(&[], 0, "3 5 9"), "not ordinary sums");
    verified(&file, &case.items(), &Check::new().target(-7));
    for file in [file, of_sums(&case.items(), Engine::Auto).unwrap()] {
        assert!(matches!(
            verdict(&file, &case.items(), &Check::new().target(2)),
            Verdict::Rejected(_)
        ));
    }
}

/// True steps under every claim of "none": the checker must pass exactly the true ones.
#[test]
fn true_steps_prove_no_false_claim() {
    for list in ["3 5 9", "1*3", "4 8", "6*2", "5 0", "2*5 1"] {
        let case = Case::parse(&[12], 0, list);
        let (choices, mut blocks) = (oracle::choices(&case), forge::blocks(&case));
        blocks.retain(|block| block.value != 0);
        let proof = forge::steps_proof(&case.moduli, &blocks);
        for (target, least_size) in (0..12).flat_map(|target| [(target, 0), (target, 1)]) {
            let file = forge::file(&case, &[&[1, target, least_size, 0, 0], &proof]);
            let matches =
                |it: &oracle::Choice| it.sum == [target.into()] && it.size >= least_size.into();
            if choices.iter().any(matches) {
                assert_rejected(&file, &case, ATTAINABLE);
            } else {
                verified(&file, &case.items(), &Check::new());
            }
        }
    }
}

#[test]
fn false_short_proofs_are_rejected() {
    let modular = Case::parse(&[12], 0, "3 6*2");
    let ordinary = Case::parse(&[], 0, "3 6*2");
    let binary = Case::parse(&[2, 2, 2], 0, "1,0,0 0,1,0 1,1,0 0,0,1*0");
    let steps_modulo = |m| forge::steps_proof(&[m], &forge::blocks(&Case::parse(&[m], 0, "3 6*2")));
    // An ordinary question is: twice the target, 0, the tolerance, 0, the sizes, and "unbounded".
    let lies: [(&Case, &[u128], Vec<u8>, &str); 16] = [
        (&modular, &[2, 8, 1, 0, 0], numbers([0, 2, 0, 1, 0, 1]), "misses the target"),
        (&modular, &[2, 6, 1, 0, 0], numbers([0, 1, 0, 2]), "too often"),
        (&modular, &[2, 9, 3, 0, 0], numbers([0, 2, 0, 1, 0, 1]), "wrong size"),
        (&modular, &[2, 0, 1, 0, 0], numbers([0, 0]), "wrong size"),
        (&modular, &[2, 6, 1, 0, 0], numbers([0, 1, 2, 1]), "malformed"),
        (&modular, &[1, 1, 1, 0, 0], numbers([1]), "malformed"),
        (&modular, &[1, 1, 1, 0, 0], steps_modulo(25), "malformed"),
        (&modular, &[0], steps_modulo(6), "confuses"),
        (&ordinary, &[0], steps_modulo(15), "confuses"),
        (&ordinary, &[1, 30, 0, 0, 0, 1, 0, 0], numbers([1]), ATTAINABLE),
        (&ordinary, &[1, 36, 0, 0, 0, 1, 0, 1], numbers([1]), ATTAINABLE),
        (&ordinary, &[1, 26, 0, 1, 0, 1, 0, 0], steps_modulo(3), ATTAINABLE),
        (&binary, &[0], numbers([3, 1, 0]), "outside the span"),
        (&binary, &[0], numbers([3, 3, 0, 0, 1]), "not independent"),
        (&binary, &[1, 1, 1, 0, 1, 0, 0], numbers([3, 2, 0, 0]), ATTAINABLE),
        (&binary, &[1, 0, 0, 0, 1, 0, 0], numbers([3, 2, 0, 0]), ATTAINABLE),
    ];
    for (case, claim, proof, reason) in lies {
        assert_rejected(
            &forge::file(case, &[&numbers(claim.iter().copied()), &proof]),
            case,
            reason,
        );
    }
}

#[test]
fn a_damaged_file_never_passes() {
    let case = &growing_cases()[0];
    let (items, file) = (case.items(), sums_file(case, &forge::blocks(case)));
    for at in 0..file.len() {
        let mut flipped = file.clone();
        flipped[at] ^= 1 << (at % 8);
        for damaged in [&file[..at], &flipped, &[&file[..], &file[..=at]].concat()] {
            assert_eq!(Certificate::read(damaged, &Limits::new()).unwrap().group(), None);
            assert!(matches!(verdict(damaged, &items, &Check::new()), Verdict::Rejected(_)));
        }
    }
}

#[test]
fn resealed_noise_proves_nothing_false_and_allocates_little() {
    let (mut rng, check) = (Rng::with_seed(52), Check::new().limits(Limits::new().memory(1 << 20)));
    for case in growing_cases() {
        let (items, file) = (case.items(), sums_file(&case, &forge::blocks(&case)));
        let count = (oracle::sums(&case).len() as u128).into();
        for _ in 0..600 {
            let mut body = file[..file.len() - 32].to_vec();
            let at = rng.usize(8..body.len());
            match rng.u8(..4) {
                0 => body.truncate(at),
                1 => body[at] = rng.u8(..),
                2 => body[at..].fill(rng.u8(..2).wrapping_neg()),
                _ => _ = body.splice(at..=at, numbers([u128::MAX >> rng.u32(..128)])),
            }
            if let Verdict::Verified(proof) = verdict(&forge::sealed(&body), &items, &check) {
                assert_eq!(proof.claim.sums(), Some(&count));
            }
        }
    }
}
