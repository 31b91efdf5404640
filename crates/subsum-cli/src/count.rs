//! `subsum count`.

use crate::args::Count;
use crate::failure::{Exit, Result};
use crate::session::Session;

pub fn run(args: &Count, session: &mut Session) -> Result<Exit> {
    let input = session.read()?;
    let target = args.target.as_ref().map(|text| session.value(&input, "--target", text));
    let target = target.transpose()?;
    let query = session.query(&input, target.as_ref(), &args.subsets)?;
    if target.is_some() {
        let count = session.solve(|options| subsum::count(input.items(), &query, options))?;
        session.print_count(&count);
        return Ok(Exit::Done);
    }
    let [open, between, close] = match args.shared.json {
        true => ["{\"sum\": \"", "\", \"count\": \"", "\"}\n"],
        false => ["", " ", "\n"],
    };
    for (sum, count) in
        session.solve(|options| subsum::count_each(input.items(), &query, options))?
    {
        let out = session.out.text(open).value(&sum).text(between);
        match count.to_u128() {
            Some(small) => out.integer(small),
            None => out.text(&count.to_string()),
        };
        out.text(close).pause()?;
    }
    Ok(Exit::Done)
}
