//! The fast scanner for lists as programs write them.
//!
//! It marks the white space of 64 bytes in one word, so that finding the next number does not wait
//! for the last one, and converts eight digits with three multiplications. It stops at the first
//! word that is not a plain number.

use std::ops::Range;

use crate::amount::is_cell_error;
use crate::collector::Sink;
use crate::error::{Place, Result};
use crate::number;

const ONES: u64 = u64::MAX / 255;
/// Shorter runs stay separate items: one multiplicity makes `Items` store one for every item.
const MERGED_RUN_BYTES: usize = 256;

pub(super) struct Scanner<'a> {
    moduli: &'a [u128],
    pub line: u64,
    in_comment: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(moduli: &'a [u128]) -> Self {
        Self { moduli, line: 1, in_comment: false }
    }

    /// Scans `block`, which ends in white space and has a margin on both sides within `buffer`.
    /// Returns where it stopped: at the end of the block, or at a word that is not plain.
    pub fn scan(
        &mut self,
        buffer: &[u8],
        block: Range<usize>,
        sink: &mut impl Sink,
    ) -> Result<usize> {
        let mut start = block.start;
        while start < block.end {
            if self.in_comment {
                let line_end =
                    buffer[start..block.end].iter().position(|byte| b"\n\r".contains(byte));
                self.in_comment = line_end.is_none();
                start = line_end.map_or(block.end, |at| start + at);
                continue;
            }
            if sink.merges_repeats() {
                start = self.merge_run(buffer, start..block.end, sink)?;
            }
            let stretch = if sink.merges_repeats() { 16 * MERGED_RUN_BYTES } else { block.len() };
            let last_start = block.end.min(start + stretch);
            start = self.scan_words(buffer, start..block.end, last_start, sink)?;
            if start < last_start {
                if buffer[start] != b'#' || is_cell_error(&buffer[start..block.end]) {
                    break;
                }
                self.in_comment = true;
            }
        }
        Ok(start)
    }

    /// Takes words until one starts at `last_start` or later, is a comment, or is not plain.
    fn scan_words(
        &mut self,
        buffer: &[u8],
        block: Range<usize>,
        last_start: usize,
        sink: &mut impl Sink,
    ) -> Result<usize> {
        let (mut start, mut base, mut line) = (block.start, block.start, self.line);
        let takes_integers = self.moduli.len() <= 1;
        'block: while start < last_start {
            let mut spaces = white_space(&buffer[base..base + 64]);
            if block.end - base < 64 {
                spaces &= (1 << (block.end - base)) - 1;
            }
            while spaces != 0 {
                let end = base + spaces.trailing_zeros() as usize;
                spaces &= spaces - 1;
                let breaks = match buffer[end] {
                    b'\n' => buffer[end - 1] != b'\r',
                    b'\r' => true,
                    b' ' | b'\t' | 0x0b | 0x0c => false,
                    _ => break 'block,
                };
                if let Some(integer) = short_integer(buffer, start..end).filter(|_| takes_integers)
                {
                    sink.take(integer.into(), 1, line)
                        .map_err(|cause| Place::Line(line).error(cause))?;
                } else if start < end {
                    let word = &buffer[start..end];
                    let comment = word.iter().position(|&byte| byte == b'#');
                    let item = &word[..comment.unwrap_or(word.len())];
                    if item.is_empty() || !self.take_word(item, 1, line, sink)? {
                        break 'block;
                    }
                    if comment.is_some() {
                        start += item.len();
                        break 'block;
                    }
                }
                line += u64::from(breaks);
                start = end + 1;
            }
            base += 64;
        }
        self.line = line;
        Ok(start)
    }

    /// Takes `word` `times` over. False if it is not plain.
    #[inline(never)]
    fn take_word(&self, word: &[u8], times: u64, line: u64, sink: &mut impl Sink) -> Result<bool> {
        let (value, count) = match word.iter().position(|&byte| byte == b'*') {
            Some(star) => (&word[..star], number::multiplicity(&word[star + 1..])),
            None => (word, Some(1)),
        };
        let count = count.and_then(|count| count.checked_mul(times));
        let Some((value, count)) = number::element(value, self.moduli).zip(count) else {
            return Ok(false);
        };
        sink.take(value, count, line).map_err(|cause| Place::Line(line).error(cause))?;
        Ok(true)
    }

    /// Takes a long run of equal lines at the start of `block` as one item, and returns its end.
    fn merge_run(
        &mut self,
        buffer: &[u8],
        block: Range<usize>,
        sink: &mut impl Sink,
    ) -> Result<usize> {
        let text = &buffer[block.clone()];
        let Some(period) = text.iter().take(64).position(|&byte| byte == b'\n').map(|at| at + 1)
        else {
            return Ok(block.start);
        };
        let chunks = text.chunks(MERGED_RUN_BYTES).zip(text[period..].chunks(MERGED_RUN_BYTES));
        let repeated: usize =
            chunks.take_while(|(a, b)| a.starts_with(b)).map(|(_, b)| b.len()).sum();
        let (lines, word) = (repeated / period + 1, &text[..period - 1]);
        let word = word.strip_suffix(b"\r").unwrap_or(word);
        if repeated < MERGED_RUN_BYTES
            || word.contains(&b'\r')
            || !self.take_word(word, lines as u64, self.line, sink)?
        {
            return Ok(block.start);
        }
        self.line += lines as u64;
        Ok(block.start + lines * period)
    }
}

#[inline(always)]
fn load(bytes: &[u8]) -> u64 {
    u64::from_le_bytes(*bytes.first_chunk().expect("the buffer has margins"))
}

/// One bit for each of 64 bytes, set where the byte is a space or a control character.
#[inline(always)]
fn white_space(bytes: &[u8]) -> u64 {
    bytes.chunks_exact(8).enumerate().fold(0, |mask, (index, eight)| {
        let word = load(eight);
        let high_bits = !(((word & (0x7f * ONES)) + 0x5f * ONES) | word) & (0x80 * ONES);
        mask | (high_bits.wrapping_mul(0x0002_0408_1020_4081) >> 56) << (8 * index)
    })
}

/// The value of a word of 1 to 16 digits.
#[inline(always)]
fn short_integer(buffer: &[u8], word: Range<usize>) -> Option<u64> {
    let (len, tail) = (word.end - word.start, &buffer[word.end - 16..word.end]);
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
