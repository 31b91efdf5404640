//! `subsum find`.

use std::io::Write;

use subsum::{Query, Subset, certificate};

use crate::args::Find;
use crate::failure::{Exit, Failure, Result, say};
use crate::report::Report;
use crate::session::Session;
use crate::{destination, export, rivals};

pub fn run(args: &Find, session: &mut Session) -> Result<Exit> {
    destination::check(&[&args.output, &args.certificate], session.path())?;
    session.out.lift_deadline();
    let input = session.read()?;
    let target = session.value(&input, "--target", &args.target)?;
    let mut query = session.query(&input, Some(&target), &args.subsets)?;
    if let Some(side) = args.closest {
        query = query.closest(side);
    }
    if args.fewest {
        query = query.fewest();
    }
    if let Some((index, shards)) = args.shard {
        query = query.shard(index, shards);
    }
    let report = Report { input: &input, target: &target, json: args.shared.json };
    let outcome = match args.limit.or(args.all.then_some(usize::MAX)) {
        Some(most) => list(args, &query, most, &report, session),
        None => find_one(args, &query, &report, session),
    };
    if let Err(Failure::Stopped { best: Some(best), .. }) = &outcome {
        session.has_answered = true;
        // The exit code must say "unknown" even if nobody reads this.
        _ = report.subset(best, false, &mut session.out);
    }
    if let (Some(path), Ok(Exit::Refuted) | Err(Failure::Stopped { .. })) = (&args.output, &outcome)
    {
        session.note(format_args!("{} was not written", path.display()));
    }
    outcome
}

fn find_one(args: &Find, query: &Query, report: &Report, session: &mut Session) -> Result<Exit> {
    let items = report.input.items();
    let found = session.solve(|options| subsum::find(items, query, options))?;
    session.has_answered = true;
    let printed = match &found {
        Some(subset) => report.subset(subset, true, &mut session.out),
        None => report.none(&mut session.out),
    };
    match printed.and_then(|()| session.out.flush()) {
        Ok(()) | Err(Failure::ClosedPipe) => {}
        Err(failure) => return Err(failure),
    }
    if let Some(subset) = &found {
        export(args, std::slice::from_ref(subset), report)?;
    }
    if let Some(path) = &args.certificate {
        let write = |file: &mut dyn Write| {
            session.solve(|options| {
                certificate::write_find(items, query, found.as_ref(), options, file)
            })
        };
        match destination::write(path, write) {
            Err(Failure::Unsupported(reason)) => {
                say(format_args!(
                    "warning: the answer stands, but {} was not written: {reason}",
                    path.display()
                ));
            }
            written => written?,
        }
    }
    let Some(subset) = found else { return Ok(Exit::Refuted) };
    if !args.shared.quiet && !report.json && args.shard.is_none() && rivals::is_worth_a_look(items)
    {
        // A rival has the same sum, or one within the tolerance, and may have more items.
        let sum = if args.closest.is_some() { subset.sum() } else { report.target };
        let query = session.query(report.input, Some(sum), &args.subsets)?;
        session.note(rivals::verdict(items, &query, &subset, session.limits()));
    }
    Ok(Exit::Done)
}

fn list(
    args: &Find,
    query: &Query,
    most: usize,
    report: &Report,
    session: &mut Session,
) -> Result<Exit> {
    let mut matches =
        session.solve(|options| subsum::find_all(report.input.items(), query, options))?;
    let (mut kept, mut listed) = (Vec::new(), 0);
    while listed < most
        && let Some(subset) = session.solve(|_| matches.next().transpose())?
    {
        if listed > 0 && !report.json {
            session.out.text("\n");
        }
        report.subset(&subset, true, &mut session.out)?;
        // The next match may be hours away.
        session.out.flush()?;
        session.check_deadline()?;
        listed += 1;
        if args.output.is_some() {
            session.hold((size_of_val(subset.picks()) + 2 * size_of::<Subset>()) as u64)?;
            kept.push(subset);
        }
    }
    match listed {
        0 => return report.none(&mut session.out).map(|()| Exit::Refuted),
        _ if listed == most || report.json => {}
        1 => session.note("this is the only match"),
        _ => session.note(format_args!("these are all {listed} matches")),
    }
    export(args, &kept, report).map(|()| Exit::Done)
}

fn export(args: &Find, subsets: &[Subset], report: &Report) -> Result<()> {
    let numbered = args.all || args.limit.is_some();
    let write = |path| {
        destination::write(path, |file| export::write(report.input, subsets, numbered, file))
    };
    args.output.as_deref().map_or(Ok(()), write)
}
