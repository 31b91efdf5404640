//! `subsum find`.

use subsum::Query;
use subsum_read::Input;

use crate::args::Find;
use crate::failure::{Exit, Failure, Result};
use crate::report::{self, Report};
use crate::session::Session;

pub fn run(args: &Find, session: &mut Session) -> Result<Exit> {
    session.out.lift_deadline();
    let outcome = search(args, session);
    if let (true, Err(Failure::Stopped { reason, best: None, .. })) = (args.shared.json, &outcome) {
        report::unknown(reason, &mut session.out);
    }
    outcome
}

fn search(args: &Find, session: &mut Session) -> Result<Exit> {
    let input = session.read(false)?;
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
        Some(most) => list(&input, &query, most, &report, session),
        None => find_one(&input, &query, &report, session),
    };
    match &outcome {
        Ok(Exit::Refuted) => report.none(&mut session.out),
        Err(Failure::Stopped { best: Some(best), .. }) => {
            report.subset(best, false, &mut session.out)?
        }
        _ => {}
    }
    outcome
}

fn find_one(input: &Input, query: &Query, report: &Report, session: &mut Session) -> Result<Exit> {
    let Some(subset) = session.solve(|options| subsum::find(input.items(), query, options))? else {
        return Ok(Exit::Refuted);
    };
    report.subset(&subset, true, &mut session.out)?;
    Ok(Exit::Done)
}

fn list(
    input: &Input,
    query: &Query,
    most: usize,
    report: &Report,
    session: &mut Session,
) -> Result<Exit> {
    let mut matches = session.solve(|options| subsum::find_all(input.items(), query, options))?;
    for listed in 0..most {
        let Some(subset) = session.solve(|_| matches.next().transpose())? else {
            if listed == 0 {
                return Ok(Exit::Refuted);
            }
            if !report.json {
                session.note(format_args!("matches in all: {listed}"));
            }
            break;
        };
        if listed > 0 && !report.json {
            session.out.text("\n");
        }
        report.subset(&subset, true, &mut session.out)?;
        // The next match may be hours away.
        session.out.flush()?;
    }
    Ok(Exit::Done)
}
