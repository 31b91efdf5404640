//! The fast scanner for lists as programs write them. It stops at the first word that is not a
//! plain number.

use std::ops::Range;

use super::digits::{BATCH, integer_lines, short_integer, white_space};
use super::skim::lines_of_integers;
use crate::amount::is_cell_error;
use crate::collector::Sink;
use crate::error::{Place, Result};
use crate::number;

/// Bytes that are scanned word by word before the faster ways are tried again.
const STRETCH_BYTES: usize = 2048;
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
        let (mut start, mut integers) = (block.start, [0; BATCH]);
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
            if self.moduli.len() <= 1 {
                let (lines, next) = integer_lines(buffer, start..block.end, &mut integers);
                sink.take_lines(&integers[..lines], self.line)?;
                (self.line, start) = (self.line + lines as u64, next);
                if lines > BATCH / 2 {
                    continue;
                }
            }
            let last_start = block.end.min(start + STRETCH_BYTES);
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

    /// Passes over `block` if it holds just integers that [`scan`](Self::scan) would take.
    pub fn skim(&mut self, buffer: &[u8], block: Range<usize>) -> bool {
        let takes_any_integer = self.moduli.len() == 1 && !self.in_comment;
        let lines = takes_any_integer.then(|| lines_of_integers(buffer, block)).flatten();
        self.line += lines.unwrap_or(0);
        lines.is_some()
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
                if let Some(integer) =
                    short_integer(&buffer[end - 16..end], end - start).filter(|_| takes_integers)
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
