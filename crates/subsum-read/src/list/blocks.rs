//! A source cut into blocks that end between two words.

use std::io::{ErrorKind, Read};
use std::ops::Range;

use crate::Options;
use crate::error::{Error, Result};
use crate::limits::{MAX_FILE_BYTES, MAX_LINE_BYTES};

/// Small enough to stay in the cache between the read and the parse.
const BLOCK_BYTES: usize = 64 << 10;
/// The scanner loads whole words that reach this far before and after a block.
const MARGIN: usize = 64;

pub(crate) struct Blocks<R> {
    source: R,
    pub(super) buffer: Vec<u8>,
    /// The bytes read and not yet consumed.
    unread: Range<usize>,
    ended: bool,
}

impl<R: Read> Blocks<R> {
    pub fn new(source: R) -> Self {
        let buffer = vec![0; BLOCK_BYTES + 2 * MARGIN];
        Self { source, buffer, unread: MARGIN..MARGIN, ended: false }
    }

    /// Reads until the buffer is full, or only once unless `patient`.
    pub fn fill(&mut self, patient: bool) -> Result<()> {
        // The byte before the unread ones tells whether a line feed ends a CRLF.
        self.buffer.copy_within(self.unread.start - 1..self.unread.end, MARGIN - 1);
        self.unread = MARGIN..MARGIN + self.unread.len();
        if self.unread.end + MARGIN == self.buffer.len() {
            self.buffer.resize(2 * self.buffer.len(), 0);
        }
        let end = self.buffer.len() - MARGIN;
        while !self.ended && self.unread.end < end {
            match self.source.read(&mut self.buffer[self.unread.end..end]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(error.into()),
                Ok(0) => self.ended = true,
                Ok(bytes) => self.unread.end += bytes,
            }
            if !patient {
                break;
            }
        }
        Ok(())
    }

    /// The part of the buffer that holds whole words, with the white space after the last.
    pub(super) fn whole_words(&mut self) -> Range<usize> {
        if self.ended {
            self.buffer[self.unread.end] = b' ';
            return self.unread.start..self.unread.end + 1;
        }
        let last_space = self.unread().iter().rposition(|&byte| byte <= b' ');
        self.unread.start..self.unread.start + last_space.map_or(0, |at| at + 1)
    }

    pub(super) fn consume_to(&mut self, position: usize) {
        self.unread.start = position.min(self.unread.end);
    }

    pub fn unread(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    /// Gives the unread bytes and all that follows them, up to the limit on what is held whole.
    pub fn into_rest(mut self, options: &Options) -> Result<Vec<u8>> {
        let too_large = || {
            Error::Invalid(format!(
                "it is larger than {} MiB, the limit for all but plain lists",
                MAX_FILE_BYTES >> 20
            ))
        };
        let mut bytes = self.unread().to_vec();
        let mut room = options.size.map_or(0, |size| size.saturating_add(1));
        if room > MAX_FILE_BYTES + 1 {
            return Err(too_large());
        }
        while !self.ended {
            if bytes.len() == bytes.capacity() {
                room = room.max(bytes.len() as u64 * 3 / 2 + BLOCK_BYTES as u64);
                options.guard().check(room)?;
                bytes.try_reserve_exact(room as usize - bytes.len()).map_err(|_| Error::Memory)?;
            }
            let step = (bytes.capacity() - bytes.len()).min(256 * BLOCK_BYTES);
            self.ended = (&mut self.source).take(step as u64).read_to_end(&mut bytes)? < step;
            options.guard().check(0)?;
            if bytes.len() as u64 > MAX_FILE_BYTES {
                return Err(too_large());
            }
        }
        Ok(bytes)
    }

    /// Waits for the rest of the current line, and returns its length without the line end.
    pub(super) fn fill_line(&mut self) -> Result<usize> {
        loop {
            match memchr::memchr2(b'\n', b'\r', self.unread()) {
                Some(len) => return Ok(len),
                None if self.ended || self.is_overlong() => return Ok(self.unread.len()),
                None => self.fill(false)?,
            }
        }
    }

    pub(super) fn skip(&mut self, bytes: usize) {
        self.consume_to(self.unread.start + bytes);
    }

    pub(super) fn is_done(&self) -> bool {
        self.ended && self.unread.is_empty()
    }

    pub(super) fn is_overlong(&self) -> bool {
        self.unread.len() > MAX_LINE_BYTES
    }
}
