//! Items one at a time, each given as soon as it has arrived.

use std::collections::VecDeque;
use std::io::Read;

use subsum::Value;

use super::plain::Scanner;
use super::{Blocks, Typed, overlong};
use crate::collector::Sink;
use crate::error::{Error, Place, Result};
use crate::{Decimal, Input, Options, text};

/// One item of a [`Stream`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// Its value.
    pub value: Value,
    /// Its multiplicity.
    pub count: u64,
    /// Its line or sheet row.
    pub row: u64,
}

/// The items of a source. A list in a pipe is never read further than the next item needs. Any other
/// input but a plain list is read whole first, since its conventions depend on all of it. The
/// stream ends after an error.
pub struct Stream<'a, R> {
    /// `None` once everything has been read.
    blocks: Option<Blocks<R>>,
    options: &'a Options,
    scanner: Scanner<'a>,
    is_at_start: bool,
    /// Whether an item has been taken, so that the source is known to be a list.
    is_list: bool,
    ready: VecDeque<Entry>,
    /// An input that was read whole, and the index of its next item.
    whole: Option<(Input, usize)>,
    /// Comes after the items that were read before it.
    failure: Option<Error>,
    notes: Vec<String>,
}

impl Sink for VecDeque<Entry> {
    fn take(
        &mut self,
        value: Value,
        count: u64,
        row: u64,
    ) -> std::result::Result<(), subsum::Error> {
        self.push_back(Entry { value, count, row });
        Ok(())
    }
}

impl<'a, R: Read> Stream<'a, R> {
    /// Reads nothing yet.
    pub fn new(source: R, options: &'a Options) -> Self {
        Self {
            blocks: Some(Blocks::new(source)),
            options,
            scanner: Scanner::new(options.group.moduli()),
            is_at_start: true,
            is_list: false,
            ready: VecDeque::new(),
            whole: None,
            failure: None,
            notes: Vec::new(),
        }
    }

    /// What was assumed or skipped since the last call, for the user to see.
    pub fn take_notes(&mut self) -> Vec<String> {
        std::mem::take(&mut self.notes)
    }

    fn advance(&mut self, mut blocks: Blocks<R>) -> Result<()> {
        self.options.guard().check(0)?;
        if !self.options.allows_plain() {
            return self.read_whole(blocks);
        }
        // A regular file never keeps us waiting, so it is judged by its first block, as a whole is.
        let is_file = self.options.size.is_some();
        blocks.fill(is_file)?;
        if is_file && std::mem::take(&mut self.is_at_start) && !self.starts_plainly(&mut blocks) {
            return self.read_whole(blocks);
        }
        while self.scan(&mut blocks)? {
            let len = blocks.fill_line()?;
            if let Err(error) = self.read_line(&blocks.unread()[..len]) {
                let is_untouched = !self.is_list && self.scanner.line == 1;
                return if is_untouched { self.read_whole(blocks) } else { Err(error) };
            }
            blocks.skip(len);
        }
        if blocks.is_overlong() {
            return Err(overlong(self.scanner.line));
        }
        self.blocks = Some(blocks).filter(|blocks| !blocks.is_done());
        Ok(())
    }

    fn starts_plainly(&self, blocks: &mut Blocks<R>) -> bool {
        let (block, mut scanner) =
            (blocks.whole_words(), Scanner::new(self.options.group.moduli()));
        scanner
            .scan(&blocks.buffer, block.clone(), &mut VecDeque::new())
            .is_ok_and(|stop| stop == block.end)
    }

    /// Takes the plain words that have arrived. Returns whether it stopped for one that is not
    /// plain; what has arrived of that line is then left unread, as in `5.00 DR`.
    fn scan(&mut self, blocks: &mut Blocks<R>) -> Result<bool> {
        let block = blocks.whole_words();
        let mut stop = self.scanner.scan(&blocks.buffer, block.clone(), &mut self.ready)?;
        let is_stuck = stop < block.end;
        if is_stuck {
            let line_break = memchr::memrchr2(b'\n', b'\r', &blocks.buffer[block.start..stop]);
            stop = block.start + line_break.map_or(0, |at| at + 1);
            self.ready.truncate(self.ready.partition_point(|entry| entry.row < self.scanner.line));
        }
        self.is_list |= !self.ready.is_empty();
        blocks.consume_to(stop);
        Ok(is_stuck)
    }

    fn read_line(&mut self, line: &[u8]) -> Result<()> {
        let (number, mut entries, mut notes) = (self.scanner.line, VecDeque::new(), Vec::new());
        text::refuse_controls(line, number)?;
        let line = String::from_utf8_lossy(line);
        let style = Typed::at_line(&line, number).read(self.options, &mut entries, &mut notes)?;
        // Plain numbers, before and after this line, are taken to have a decimal point.
        if style.decimal == Some(Decimal::Comma) {
            return Err(Place::Line(number).error("a stream with decimal commas needs --decimal ,"));
        }
        self.ready.append(&mut entries);
        self.notes.append(&mut notes);
        self.is_list = true;
        Ok(())
    }

    fn read_whole(&mut self, blocks: Blocks<R>) -> Result<()> {
        let mut input = crate::read_blocks(blocks, self.options, &mut |_| false)?;
        self.notes.append(&mut input.notes);
        self.whole = Some((input, 0));
        Ok(())
    }
}

impl<R: Read> Iterator for Stream<'_, R> {
    type Item = Result<Entry>;

    fn next(&mut self) -> Option<Result<Entry>> {
        while self.ready.is_empty()
            && let Some(blocks) = self.blocks.take()
        {
            self.failure = self.advance(blocks).err();
        }
        if let Some((input, index)) = &mut self.whole {
            let ((value, count), row) = input.items.get(*index).zip(input.row(*index))?;
            *index += 1;
            return Some(Ok(Entry { value, count, row }));
        }
        self.ready.pop_front().map(Ok).or_else(|| self.failure.take().map(Err))
    }
}
