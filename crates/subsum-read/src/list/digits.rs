//! Finds and converts short integers a word at a time.
//!
//! The white space of 64 bytes is marked in one word, so that finding the next number does not wait
//! for the last one, and eight digits are converted with three multiplications. Every function
//! needs the margins of [`Blocks`](super::Blocks) around what it reads.

use std::ops::Range;

/// Integers that are converted before any is stored, so that both loops stay tight.
pub(super) const BATCH: usize = 512;
const ONES: u64 = u64::MAX / 255;

/// Converts the lines at the start of `block` that are one short integer each, until `integers` is
/// nearly full. Returns how many there were, and where the next word starts.
#[inline(never)]
pub(super) fn integer_lines(
    buffer: &[u8],
    block: Range<usize>,
    integers: &mut [u64; BATCH],
) -> (usize, usize) {
    let (mut count, mut start) = (0, block.start);
    for base in (block.start..block.end.saturating_sub(64)).step_by(64) {
        if count + 32 > BATCH {
            break;
        }
        // Indices into a window of fixed size need no checks.
        let window: &[u8; 80] = buffer[base - 16..].first_chunk().expect("the buffer has margins");
        let mut spaces = white_space(&window[16..]);
        while spaces != 0 {
            let at = spaces.trailing_zeros() as usize;
            spaces &= spaces - 1;
            match short_integer(&window[at..at + 16], base + at - start) {
                Some(integer) if window[at + 16] == b'\n' => integers[count % BATCH] = integer,
                _ => return (count, start),
            }
            (count, start) = (count + 1, base + at + 1);
        }
    }
    (count, start)
}

#[inline(always)]
fn load(bytes: &[u8]) -> u64 {
    u64::from_le_bytes(*bytes.first_chunk().expect("the buffer has margins"))
}

/// One bit for each of 64 bytes, set where the byte is a space or a control character.
#[inline(always)]
pub(super) fn white_space(bytes: &[u8]) -> u64 {
    bytes.chunks_exact(8).enumerate().fold(0, |mask, (index, eight)| {
        let word = load(eight);
        let high_bits = !(((word & (0x7f * ONES)) + 0x5f * ONES) | word) & (0x80 * ONES);
        mask | (high_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56) << (8 * index)
    })
}

/// The value of the last `len` of the 16 bytes in `tail`, if those are all digits.
#[inline(always)]
pub(super) fn short_integer(tail: &[u8], len: usize) -> Option<u64> {
    match len {
        1..=8 => last_digits(load(&tail[8..]), len),
        9..=16 => Some(
            last_digits(load(tail), len - 8)? * 100_000_000 + last_digits(load(&tail[8..]), 8)?,
        ),
        _ => None,
    }
}

/// The value of the last `len` of eight bytes, if those are all digits.
#[inline(always)]
fn last_digits(bytes: u64, len: usize) -> Option<u64> {
    let digits = (bytes ^ (0x30 * ONES)) & (u64::MAX << (64 - 8 * len));
    if (digits.wrapping_add(0x76 * ONES) | digits) & (0x80 * ONES) != 0 {
        return None;
    }
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
    Some(fours.wrapping_mul(10_000 << 32 | 1) >> 32)
}
