//! Lists: numbers separated by white space.

mod blocks;
mod plain;

use std::io::Read;

use crate::collector::Collector;
use crate::error::{Error, Result, quoted};
use crate::{Input, Options};
use blocks::Blocks;
use plain::Scanner;

pub(crate) fn read(source: impl Read, options: &Options) -> Result<Input> {
    let (mut blocks, mut collector) = (Blocks::new(source), Collector::new(options));
    let mut scanner = Scanner::new(options.group.moduli());
    let mut first = true;
    while !blocks.is_done() {
        blocks.fill(true)?;
        let (block, before) = (blocks.whole_words(), collector.len());
        let stop = scanner.scan(&blocks.buffer, block.clone(), &mut collector)?;
        blocks.consume_to(stop);
        if stop < block.end || blocks.is_overlong() {
            let word = blocks.unread().split(u8::is_ascii_whitespace).next().unwrap_or_default();
            let word = quoted(&String::from_utf8_lossy(word));
            return Err(Error::on_line(scanner.line, format!("{word} is not a number")));
        }
        let blocks_left = match options.size.filter(|_| std::mem::take(&mut first)) {
            _ if blocks.is_done() => 0,
            Some(size) => size as usize / block.len().max(1),
            None => 1,
        };
        collector.prepare((collector.len() - before) * blocks_left / 8 * 9, 0)?;
    }
    Ok(collector.finish())
}
