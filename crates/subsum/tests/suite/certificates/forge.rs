//! A second writer, made from `docs/certificates.md` alone, that will write any lie it is told.

use std::collections::BTreeSet;

use crate::corpus::Case;
use crate::oracle::{self, Element};

/// Ranks, each with whether it is in N+.
pub type Listing = Vec<(u64, bool)>;

#[derive(Clone, Debug)]
pub struct Block {
    pub copies: u64,
    pub value: u64,
    pub steps: Vec<Listing>,
}

pub fn numbers(numbers: impl IntoIterator<Item = u128>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for number in numbers {
        let len = (128 - number.leading_zeros()).div_ceil(7).max(1);
        bytes.extend(
            (0..len).map(|at| (number >> (7 * at)) as u8 & 127 | u8::from(at + 1 < len) << 7),
        );
    }
    bytes
}

/// Appends the checksum.
pub fn sealed(body: &[u8]) -> Vec<u8> {
    [body, blake3::hash(body).as_bytes()].concat()
}

/// A whole file about the items of `case`; `rest` is the claim and the proof.
pub fn file(case: &Case, rest: &[&[u8]]) -> Vec<u8> {
    let mut items =
        [&(case.rows.len() as u64).to_le_bytes()[..], &case.scale.to_le_bytes()].concat();
    for (item, _) in &case.rows {
        for (axis, x) in oracle::add(case, &case.zero(), item, 1).into_iter().enumerate() {
            let width = |modulus: &i128| (0..16).find(|bytes| (modulus - 1) >> (8 * bytes) == 0);
            items.extend(&x.to_le_bytes()[..case.moduli.get(axis).and_then(width).unwrap_or(16)]);
        }
    }
    for (index, (_, count)) in (0u64..).zip(&case.rows).filter(|(_, row)| row.1 != 1) {
        items.extend([index, *count].map(u64::to_le_bytes).concat());
    }
    let group = [1, case.moduli.len() as i128].into_iter().chain(case.moduli.iter().copied());
    let group = numbers(group.map(|number| number as u128));
    sealed(&[b"\x89SUBSUM\n", &group[..], blake3::hash(&items).as_bytes(), &rest.concat()].concat())
}

fn rank(case: &Case, element: &[i128]) -> u64 {
    let mut axes: Vec<_> = case.moduli.iter().zip(element).collect();
    axes.sort_by_key(|&(modulus, _)| modulus);
    axes.into_iter().fold(0, |rank, (modulus, x)| rank * modulus + x) as u64
}

/// The true steps of a case in a finite group, with a block for each row.
pub fn blocks(case: &Case) -> Vec<Block> {
    let mut sums = BTreeSet::from([case.zero()]);
    let mut block = |(item, copies): &(Element, u64)| {
        let (mut steps, mut taken) = (Vec::new(), 0);
        while taken < *copies {
            let piece = (taken + 1).min(copies - taken);
            let moved: BTreeSet<Element> =
                sums.iter().map(|sum| oracle::add(case, sum, item, piece.into())).collect();
            let entries = moved.symmetric_difference(&sums);
            let mut listing: Listing =
                entries.map(|x| (rank(case, x), moved.contains(x))).collect();
            listing.sort_unstable();
            steps.push(listing);
            sums.extend(moved);
            taken += piece;
        }
        Block {
            copies: *copies,
            value: rank(case, &oracle::add(case, &case.zero(), item, 1)),
            steps,
        }
    };
    case.rows.iter().filter(|row| row.1 > 0).map(&mut block).collect()
}

pub fn steps_proof(moduli: &[i128], blocks: &[Block]) -> Vec<u8> {
    let mut proof = numbers([2].into_iter().chain(moduli.iter().map(|&modulus| modulus as u128)));
    for block in blocks {
        proof.extend(numbers([block.copies.into(), block.value.into()]));
        proof.extend(block.steps.iter().flat_map(encoded));
    }
    [proof, vec![0]].concat()
}

fn encoded(listing: &Listing) -> Vec<u8> {
    if listing.is_empty() {
        return vec![0];
    }
    let (order, mut bits, mut next) = (listing.len() as u32 % 5, Vec::new(), 0);
    for &(rank, is_new) in listing {
        let gap = u128::from(rank - std::mem::replace(&mut next, rank + 1));
        let biased = gap + (1 << order);
        bits.extend((order..biased.ilog2()).map(|_| false));
        bits.push(true);
        bits.extend((0..biased.ilog2()).rev().map(|bit| biased >> bit & 1 == 1));
        bits.push(is_new);
    }
    bits.resize(bits.len().next_multiple_of(8), false);
    let bytes =
        bits.chunks(8).map(|byte| byte.iter().fold(0, |byte, &bit| 2 * byte + u8::from(bit)));
    let header = [listing.len() as u128 / 2, order.into(), bytes.len() as u128];
    numbers(header).into_iter().chain(bytes).collect()
}
