//! `subsum check`.

use std::fs::File;

use subsum::certificate::{self, Certificate, Proof, Verdict};
use subsum::{Error, Items};

use crate::args::Check;
use crate::failure::{Exit, Failure, Result};
use crate::session::Session;

pub fn run(args: &Check, session: &mut Session) -> Result<Exit> {
    let verdict = verdict(args, session)?;
    if let Verdict::Verified(proof) = &verdict {
        print_proof(proof, args, session);
        return Ok(Exit::Done);
    }
    let reason =
        if let Verdict::Rejected(reason) = &verdict { reason } else { "it was not verified" };
    match args.shared.json {
        true => session
            .out
            .text("{\"status\": \"rejected\", \"reason\": ")
            .json_string(reason)
            .text("}\n"),
        false => session.out.text("rejected: ").text(reason).text("\n"),
    };
    Ok(Exit::Refuted)
}

fn verdict(args: &Check, session: &mut Session) -> Result<Verdict> {
    let read = File::open(&args.certificate).map_err(Error::from);
    let certificate =
        read.and_then(|file| Certificate::read(file, &session.limits())).map_err(|error| {
            match error {
                Error::Io(error) => {
                    Failure::Invalid(format!("{}: {error}", args.certificate.display()))
                }
                other => other.into(),
            }
        })?;
    let mut check = certificate::Check::new().test(args.test);
    // A file that is damaged or about another modulus is rejected whatever the items are.
    let Some(group) = certificate
        .group()
        .filter(|&group| args.shared.group.as_ref().is_none_or(|asked| asked == group))
    else {
        return Ok(certificate.check(&Items::new(session.group.clone()), &check)?);
    };
    session.group = group.clone();
    let input = session.read()?;
    if let Some(target) = &args.target {
        check = check.target(session.value(&input, "--target", target)?);
    }
    check = check.limits(session.limits());
    session.solve(|_| certificate.check(input.items(), &check))
}

fn print_proof(proof: &Proof, args: &Check, session: &mut Session) {
    let (claim, bound, rounds) = (proof.claim.to_string(), proof.error_bound, proof.rounds);
    let out = &mut session.out;
    if args.shared.json {
        out.text("{\"status\": \"verified\", \"claim\": ").json_string(&claim);
        out.text(&format!(", \"error_bound\": {bound:e}, \"rounds\": {rounds}}}\n"));
        return;
    }
    out.text("verified: ").text(&claim).text("\nerror bound: ");
    // Rounding the exponent up keeps it a bound.
    let exponent = (libm::log2(bound) * 10.0).ceil() / 10.0;
    match rounds {
        0 => out.text("0, the check is exact\n"),
        1 => out.text(&format!("2^{exponent}, by 1 round of the {} test\n", args.test)),
        _ => out.text(&format!("2^{exponent}, by {rounds} rounds of the {} test\n", args.test)),
    };
}
