//! Input that is not a plain list: tells workbooks, tables and typed lists apart.

use std::io::Read;

use crate::collector::Collector;
use crate::error::{Error, Result};
use crate::list::{Blocks, Typed};
use crate::table::{self, delimited, workbook};
use crate::{Format, Input, Options, text};

pub(crate) fn read(blocks: Blocks<impl Read>, options: &Options) -> Result<Input> {
    if workbook::is_workbook(blocks.unread()) {
        return workbook::read(&blocks.into_rest(options)?, options);
    }
    text::refuse_binary(blocks.unread())?;
    if options.sheet.is_some() {
        return Err(Error::Invalid("--sheet needs a workbook, and this is text".into()));
    }
    let (bytes, mut notes) = (blocks.into_rest(options)?, Vec::new());
    let text = text::decode(&bytes, options.guard(), &mut notes)?;
    if text.trim_start().starts_with('<') {
        return Err(Error::Invalid(
            "this is HTML or XML; open it in a spreadsheet and save it as xlsx or CSV".into(),
        ));
    }
    if let Some(layout) = table_layout(text::sample(&text), options)? {
        let grid = delimited::read(&text, layout, options)?;
        drop(text);
        drop(bytes);
        return table::read(grid, options, notes);
    }
    let mut collector = Collector::new(options);
    collector.held = bytes.len() as u64;
    let style = Typed::new(&text).read(options, &mut collector, &mut notes)?;
    Ok(collector.finish(style, notes))
}

/// How the text that starts with `sample` is cut into cells, unless it is a list.
fn table_layout(sample: &str, options: &Options) -> Result<Option<delimited::Layout>> {
    let list = Typed::new(sample);
    if options.names_columns() {
        return delimited::layout(sample, options).map(Some);
    }
    let is_one_line = text::lines(sample).filter(|line| !line.trim().is_empty()).nth(1).is_none();
    if options.group.moduli().len() > 1 || (is_one_line && !list.has_words()) {
        return Ok(None);
    }
    let is_table = options.format == Format::Table || list.is_rectangular();
    if !is_table && (is_one_line || !list.has_words()) {
        return Ok(None);
    }
    let layout = delimited::layout(sample, options)?;
    // A word above one column of numbers may be a header or a mistake.
    let is_title = |line: &&str| line.trim().is_empty() || Typed::new(line).has_words();
    let is_headed = || text::lines(sample).take_while(is_title).any(table::names_amounts);
    let is_list = layout == delimited::Layout::OneColumn
        && if is_table { list.is_only_a_list() } else { !is_headed() };
    Ok((!is_list).then_some(layout))
}
