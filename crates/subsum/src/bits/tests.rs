//! Every kernel, and every way to shift, against one bit at a time.

use fastrand::Rng;

use super::*;
use crate::Options;
use crate::budget::Budget;
use crate::buffer::Buffer;

fn sparse_words(rng: &mut Rng, len: usize) -> Vec<u64> {
    (0..len).map(|_| [0, !0, 1 << rng.u32(0..64), rng.u64(..)][rng.usize(0..4)]).collect()
}

/// `words` ORed with the bits that `source_of` names, and how many words that changes.
fn naive_or(
    words: &[u64],
    source: &[u64],
    source_of: impl Fn(u64) -> Option<u64>,
) -> (Vec<u64>, u64) {
    let mut out = words.to_vec();
    for bit in 0..64 * words.len() as u64 {
        if source_of(bit).is_some_and(|from| from < 64 * source.len() as u64 && get(source, from)) {
            set(&mut out, bit);
        }
    }
    let changed = out.iter().zip(words).filter(|(new, old)| new != old).count();
    (out, changed as u64)
}

#[test]
fn every_kernel_matches_single_bits() {
    let rng = &mut Rng::with_seed(1);
    for simd in Simd::available() {
        for (len, shift) in (0..70).flat_map(|len| [0, 1, 7, 32, 63].map(|shift| (len, shift))) {
            let (mut target, source, mask) =
                (sparse_words(rng, len), sparse_words(rng, len + 4), sparse_words(rng, len));
            let expected = naive_or(&target, &source, |bit| Some(bit + shift));
            let changed = kernels::or_shifted(simd, &mut target, &source, shift);
            assert_eq!((target.clone(), changed), expected, "{simd:?}");

            let other = rng.u64(0..192);
            select_shifted(simd, &mut target, &mask, &source, shift, other);
            let chosen = |bit| Some(bit + if get(&mask, bit) { shift } else { other });
            assert_eq!(target, naive_or(&vec![0; len], &source, chosen).0, "{simd:?}");

            let ones = (0..64 * len as u64).filter(|&bit| get(&mask, bit)).count();
            assert_eq!(kernels::count_ones(simd, &mask), ones as u64, "{simd:?}");
            assert_eq!(
                kernels::leading_equal(simd, &[vec![5; len], vec![4, 5]].concat(), 5),
                len,
                "{simd:?}"
            );
        }
    }
}

#[test]
fn ranges_are_filled_copied_and_found() {
    let rng = &mut Rng::with_seed(2);
    for _ in 0..2000 {
        let (mut target, source) = (sparse_words(rng, 24), sparse_words(rng, 24));
        let len = rng.u64(0..=1536) >> rng.u32(0..8);
        let (to, from) = (rng.u64(0..=1536 - len), rng.u64(0..=1536 - len));
        let expected = naive_or(&target, &source, |bit| {
            (to..to + len).contains(&bit).then(|| bit - to + from)
        });
        let changed = or_range(&mut target, to, &source, from, len);
        assert_eq!((target, changed), expected);

        let mut rebuilt = vec![0; 24];
        runs(&source, from, from + len).for_each(|run| fill(&mut rebuilt, run.start, run.end));
        assert_eq!(
            rebuilt,
            naive_or(&[0; 24], &source, |bit| (from..from + len).contains(&bit).then_some(bit)).0
        );
    }
}

#[test]
fn sweeps_and_columns_agree_with_single_bits() {
    let (rng, budget) = (&mut Rng::with_seed(3), Budget::new(&Options::new(), 0));
    for _ in 0..600 {
        let len = rng.usize(1..1200) >> rng.u32(0..8) | 1;
        let words = sparse_words(rng, len);
        let (stride, bit) = (
            rng.isize(-(len as isize) - 2..len as isize + 2) >> rng.u32(0..4),
            rng.u64(0..80) % 64,
        );
        let expected =
            naive_or(&words, &words, |to| (to + bit).checked_add_signed(64 * stride as i64));
        for method in [shift::sweep, shift::by_columns]
            .into_iter()
            .take(1 + usize::from((1..len).contains(&stride.unsigned_abs())))
        {
            let mut actual = words.clone();
            let changed = method(&mut actual, stride, bit, &budget).unwrap();
            assert_eq!(
                (actual, changed > 0),
                (expected.0.clone(), expected.1 > 0),
                "{len} {stride} {bit}"
            );
        }
    }
}

#[test]
fn towers_of_every_width_agree_with_single_bits() {
    let (rng, budget) = (&mut Rng::with_seed(5), Budget::new(&Options::new(), 0));
    for _ in 0..3000 {
        let len = rng.u64(64..12_000) << rng.u32(0..2);
        let near_fraction = len * rng.u64(1..7) / 7 + rng.u64(0..3);
        let turn = [rng.u64(1..len), len / 2, near_fraction][rng.usize(0..3)];
        let mut words = sparse_words(rng, words_for(len) as usize);
        *words.last_mut().unwrap() &= !0 >> (len.wrapping_neg() % 64);
        if rng.u8(0..8) == 0 {
            fill(&mut words, 0, len);
        }
        let expected = naive_or(&words, &words, |to| (to < len).then(|| (to + len - turn) % len));
        let (ring, widths) = (ring::Ring { len, turn }, rng.u64(1..200)..rng.u64(1..1500));
        let changed = ring::by_towers(&mut words, ring, widths, &mut Buffer::new(&budget)).unwrap();
        assert_eq!((words, changed > 0), (expected.0, expected.1 > 0), "{len} {turn}");
    }
}

#[test]
fn rings_rotate_at_every_size_and_on_threads() {
    let (rng, budget) = (&mut Rng::with_seed(4), Budget::new(&Options::new().threads(3), 0));
    let huge = 64 * 5 * tuning::WORDS_PER_THREAD as u64 + 37;
    let small = (1..200).flat_map(|len| (0..len).map(move |turn| (len, turn)));
    for (len, turn) in small.chain([
        (huge, 5),
        (huge, huge / 2),
        (huge, huge / 2 + 99),
        (huge, huge - 70_001),
        (huge, 76_543_211),
    ]) {
        let points: Vec<u64> = (0..len.min(500_000) / 8 + 1).map(|_| rng.u64(0..len)).collect();
        let mut words = vec![0; words_for(len) as usize];
        points.iter().for_each(|&point| set(&mut words, point));
        let (before, mut expected) = (words.clone(), words.clone());
        points.iter().for_each(|&point| set(&mut expected, (point + turn) % len));
        let changed = rotate_or(&mut words, len, turn, &mut Buffer::new(&budget)).unwrap();
        assert!(words == expected && (changed > 0) == (expected != before), "{len} {turn}");
    }
}
