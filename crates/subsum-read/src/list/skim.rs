//! Passes over integers that nobody needs, which must still be well formed.

use std::ops::Range;

/// Few enough for the counts of a chunk to fit the bytes of a vector.
const CHUNK: usize = 128;

/// The line ends in `block`, if it is only digits and white space. It has a byte before it.
pub(super) fn lines_of_integers(buffer: &[u8], block: Range<usize>) -> Option<u64> {
    let (text, before) = (&buffer[block.clone()], &buffer[block.start - 1..block.end]);
    let mut lines = 0;
    for (text, before) in text.chunks(CHUNK).zip(before.chunks(CHUNK)) {
        let (mut ends, mut is_plain) = (0u8, true);
        for (&byte, &before) in text.iter().zip(before) {
            let (is_return, is_feed) = (byte == b'\r', byte == b'\n');
            is_plain &= byte.is_ascii_digit() | is_return | is_feed | (byte == b' ');
            ends = ends.wrapping_add(u8::from(is_return | (is_feed & (before != b'\r'))));
        }
        lines += u64::from(is_plain.then_some(ends)?);
    }
    Some(lines)
}
