//! `subsum sums`.

use subsum::{Group, Items, Online, Ranges, Value, Values, certificate};
use subsum_read::Stream;

use crate::args::Sums;
use crate::destination;
use crate::failure::{Exit, Failure, Result};
use crate::output::Output;
use crate::plot::Plot;
use crate::session::Session;

pub fn run(args: &Sums, session: &mut Session) -> Result<Exit> {
    destination::check(&[&args.plot, &args.certificate], session.path())?;
    let writes_files = args.plot.is_some() || args.certificate.is_some();
    if args.stream {
        let items = stream(writes_files, session)?;
        return write_files(args, &items, session).map(|()| Exit::Done);
    }
    let (input, sums) =
        if writes_files { (session.read()?, None) } else { session.read_for_sums()? };
    let solve = |options: &_| subsum::sums(input.items(), options);
    let sums = sums.map_or_else(|| session.solve(solve), Ok)?;
    match print(args, sums, session) {
        Ok(()) | Err(Failure::ClosedPipe) => {
            write_files(args, input.items(), session).map(|()| Exit::Done)
        }
        Err(failure) => Err(failure),
    }
}

/// Takes the set, so that its memory is free again before a plot or a certificate is made.
fn print(args: &Sums, sums: subsum::Sums, session: &mut Session) -> Result<()> {
    if args.count {
        let count = session.solve(|_| Ok(sums.count()))?;
        session.print_count(&count);
        return session.out.flush();
    }
    let ranges = session.solve(|_| if args.missing { sums.missing() } else { sums.ranges() })?;
    session.has_answered = true;
    let (out, json) = (&mut session.out, args.shared.json);
    if args.ranges {
        print_ranges(ranges, json, out)?;
    } else if json {
        print_json(if args.missing { "missing" } else { "sums" }, ranges.values(), out)?;
    } else {
        print_lines(ranges, &session.group, out)?;
    }
    out.flush()
}

/// Answers each item as it arrives. Returns the items if they are to be `kept`.
fn stream(kept: bool, session: &mut Session) -> Result<Items> {
    let (source, options) = session.open()?;
    let (mut entries, mut items) =
        (Stream::new(source, &options), Items::new(options.group.clone()));
    let mut online = session.solve(|solving| Online::new(options.group.clone(), solving))?;
    while let Some(entry) = session.read_next(&mut entries)? {
        let new_sums = session.solve(|_| {
            online.push(&entry.value, entry.count)?;
            if kept {
                items.push_many(&entry.value, entry.count)?;
            }
            online.new_sums()
        });
        let new_sums = new_sums.map_err(|failure| match failure {
            Failure::Invalid(cause) => session
                .input_failure(subsum_read::Error::Invalid(format!("line {}: {cause}", entry.row))),
            other => other,
        })?;
        session.has_answered = true;
        let out = &mut session.out;
        if session.args.json {
            print_json("new", new_sums.values(), out)?;
        } else {
            for (index, sum) in new_sums.values().enumerate() {
                out.spaces((index > 0).into()).value(&sum).pause()?;
            }
            out.text("\n");
        }
        out.flush()?;
        session.has_answered = false;
    }
    session.has_answered = true;
    Ok(items)
}

fn write_files(args: &Sums, items: &Items, session: &mut Session) -> Result<()> {
    if let Some(path) = &args.plot {
        let plot = session.solve(|options| Plot::of(items, options))?;
        destination::write(path, |file| Ok(write!(file, "{plot}")?))?;
    }
    if let Some(path) = &args.certificate {
        destination::write(path, |file| {
            session.solve(|options| certificate::write_sums(items, options, file))
        })?;
    }
    Ok(())
}

fn print_lines(ranges: Ranges, group: &Group, out: &mut Output) -> Result<()> {
    if group.moduli().len() > 1 {
        return ranges.values().try_for_each(|vector| out.value(&vector).text("\n").pause());
    }
    // Counting through each range here is much faster than asking for each value.
    for (first, last) in ranges {
        let ((first, places), (last, _)) =
            first.as_decimal().zip(last.as_decimal()).unwrap_or_default();
        match (u64::try_from(first), u64::try_from(last), places) {
            (Ok(first), Ok(last), 0) => {
                (first..=last).try_for_each(|sum| out.integer(sum).text("\n").pause())?
            }
            _ => (first..=last)
                .try_for_each(|sum| out.value(&Value::decimal(sum, places)).text("\n").pause())?,
        }
    }
    Ok(())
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
