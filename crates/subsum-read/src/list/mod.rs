//! Lists: numbers separated by white space, streamed while they are plain.

mod blocks;
mod digits;
mod item;
mod plain;
mod skim;
mod stream;
mod typed;

use std::io::Read;

use subsum::Items;

pub(crate) use blocks::Blocks;
pub use stream::{Entry, Stream};
pub(crate) use typed::Typed;

use crate::amount::Style;
use crate::collector::Collector;
use crate::error::{Error, Place, Result};
use crate::limits::MAX_LINE_BYTES;
use crate::{Decimal, Input, Options, document, text};
use plain::Scanner;

/// How much of a plain list is searched for amounts such as `1 234.56`.
const SPACING_SAMPLE: usize = 2048;

/// Reads a source whose first block is in `blocks`. Unless that block is plain, the source is
/// handed on whole, as it may be anything.
pub(crate) fn read(
    mut blocks: Blocks<impl Read>,
    options: &Options,
    suffice: &mut dyn FnMut(&Items) -> bool,
) -> Result<Input> {
    if may_group_by_spaces(blocks.unread()) {
        return document::read(blocks, options);
    }
    let (mut collector, mut scanner) =
        (Collector::new(options), Scanner::new(options.group.moduli()));
    let (mut is_first, mut has_enough) = (true, false);
    loop {
        let (block, before) = (blocks.whole_words(), collector.items().len());
        let stop = if has_enough && scanner.skim(&blocks.buffer, block.clone()) {
            block.end
        } else {
            scanner.scan(&blocks.buffer, block.clone(), &mut collector)?
        };
        if stop < block.end && is_first {
            return document::read(blocks, options);
        }
        blocks.consume_to(stop);
        if stop < block.end {
            return read_rest(blocks, scanner.line, collector, options);
        }
        if blocks.is_done() {
            collector.prepare(0)?;
            let has_places = collector
                .items()
                .get(0)
                .and_then(|(first, _)| first.as_decimal())
                .is_some_and(|(_, places)| places > 0);
            let decimal = options.decimal.or(has_places.then_some(Decimal::Point));
            return Ok(collector.finish(Style { decimal, ..Style::default() }, Vec::new()));
        }
        if blocks.is_overlong() {
            // A long list without spaces, such as `1,2,3,...`, is one word.
            let is_list = is_first && blocks.unread().contains(&b',');
            return if is_list {
                document::read(blocks, options)
            } else {
                Err(overlong(scanner.line))
            };
        }
        let blocks_left =
            options.size.filter(|_| is_first).map_or(1, |size| size as usize / block.len().max(1));
        collector
            .prepare((collector.items().len() - before).saturating_mul(blocks_left) / 8 * 9)?;
        is_first &= block.is_empty();
        has_enough = has_enough || suffice(collector.items());
        blocks.fill(true)?;
    }
}

fn may_group_by_spaces(start: &[u8]) -> bool {
    let sample = match start.get(..SPACING_SAMPLE) {
        Some(cut) => &cut[..memchr::memrchr(b'\n', cut).unwrap_or(0)],
        None => start,
    };
    sample.contains(&b' ')
        && str::from_utf8(sample).is_ok_and(|text| Typed::new(text).may_group_by_spaces())
}

/// The numbers already taken had decimal points, so the rest must too.
fn read_rest(
    blocks: Blocks<impl Read>,
    line: u64,
    mut collector: Collector,
    options: &Options,
) -> Result<Input> {
    text::refuse_controls(blocks.unread(), line)?;
    let options = Options { decimal: Some(Decimal::Point), size: None, ..options.clone() };
    let (bytes, mut notes) = (blocks.into_rest(&options)?, Vec::new());
    let text = text::decode(&bytes, options.guard(), &mut notes)?;
    collector.held = bytes.len() as u64;
    let style = Typed::continuing(&text, line).read(&options, &mut collector, &mut notes)?;
    Ok(collector.finish(style, notes))
}

fn overlong(line: u64) -> Error {
    Place::Line(line).error(format!("a word is longer than {MAX_LINE_BYTES} bytes, the limit"))
}
