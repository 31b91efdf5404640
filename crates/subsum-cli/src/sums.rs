//! `subsum sums`.

use subsum::{Ranges, Values};

use crate::args::Sums;
use crate::failure::{Exit, Result};
use crate::output::Output;
use crate::session::Session;

pub fn run(args: &Sums, session: &mut Session) -> Result<Exit> {
    let input = session.read(true)?;
    let sums = session.solve(|options| subsum::sums(input.items(), options))?;
    if args.count {
        let count = session.solve(|_| Ok(sums.count()))?;
        session.print_count(&count);
        return Ok(Exit::Done);
    }
    let ranges = session.solve(|_| if args.missing { sums.missing() } else { sums.ranges() })?;
    let (out, json) = (&mut session.out, args.shared.json);
    if args.ranges {
        print_ranges(ranges, json, out)?;
    } else if json {
        print_json(if args.missing { "missing" } else { "sums" }, ranges.values(), out)?;
    } else {
        for value in ranges.values() {
            out.value(&value).text("\n").pause()?;
        }
    }
    Ok(Exit::Done)
}

fn print_json(key: &str, values: Values, out: &mut Output) -> Result<()> {
    out.text("{\"").text(key).text("\": [");
    for (index, value) in values.enumerate() {
        out.text(if index == 0 { "\"" } else { ", \"" }).value(&value).text("\"").pause()?;
    }
    out.text("]}\n");
    Ok(())
}

fn print_ranges(ranges: Ranges, json: bool, out: &mut Output) -> Result<()> {
    if !json {
        return ranges.into_iter().try_for_each(|(first, last)| {
            out.value(&first).text("..").value(&last).text("\n").pause()
        });
    }
    out.text("{\"ranges\": [");
    for (index, (first, last)) in ranges.enumerate() {
        out.text(if index == 0 { "[\"" } else { ", [\"" });
        out.value(&first).text("\", \"").value(&last).text("\"]").pause()?;
    }
    out.text("]}\n");
    Ok(())
}
