//! The values of options.

use std::ops::Bound;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PathBufValueParser, PossibleValuesParser, TypedValueParser};
use subsum::certificate::Test;
use subsum::{Closest, Engine, Group};
use subsum_read::Decimal;

type Parsed<T> = Result<T, String>;

pub fn engine() -> impl TypedValueParser<Value = Engine> {
    PossibleValuesParser::new(Engine::ALL.iter().map(|engine| engine.name()))
        .try_map(|name| name.parse::<Engine>())
}

pub fn test() -> impl TypedValueParser<Value = Test> {
    PossibleValuesParser::new(Test::ALL.iter().map(|test| test.name()))
        .try_map(|name| name.parse::<Test>())
}

pub fn closest() -> impl TypedValueParser<Value = Closest> {
    PossibleValuesParser::new(["any", "below", "above"]).map(|side| match &*side {
        "below" => Closest::Below,
        "above" => Closest::Above,
        _ => Closest::Any,
    })
}

pub fn decimal(text: &str) -> Parsed<Decimal> {
    match text {
        "." => Ok(Decimal::Point),
        "," => Ok(Decimal::Comma),
        _ => Err("give . or ,".into()),
    }
}

pub fn csv_path() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| {
        let is = |known: &&str| path.extension().is_some_and(|end| end.eq_ignore_ascii_case(known));
        if ["xlsx", "xls", "ods"].iter().any(is) {
            Err("the rows are written as CSV, so end the name in .csv")
        } else {
            Ok(path)
        }
    })
}

pub fn group(text: &str) -> Parsed<Group> {
    let modulus = |part: &str| {
        let part = part.trim();
        let parsed = match part.strip_prefix("0x").or_else(|| part.strip_prefix("0X")) {
            Some(hex) => u128::from_str_radix(hex, 16),
            None if part.len() > 1 && part.starts_with('0') && text.contains(',') => {
                return Err("commas separate the moduli of a product: write 1000, not 1,000".into());
            }
            None => part.parse(),
        };
        parsed.map_err(|_| "a modulus is a whole number from 1 to 2^127".to_owned())
    };
    let moduli = text.split(',').map(modulus).collect::<Parsed<Vec<_>>>()?;
    Group::product(moduli).map_err(|error| error.to_string())
}

pub fn positive(text: &str) -> Parsed<usize> {
    text.parse().ok().filter(|&n| n > 0).ok_or_else(|| "give a whole number, 1 or more".into())
}

pub fn sizes(text: &str) -> Parsed<(Bound<u64>, Bound<u64>)> {
    let end = |part: &str| match part.trim().parse() {
        Ok(size) => Ok(Bound::Included(size)),
        Err(_) if part.is_empty() && !text.is_empty() => Ok(Bound::Unbounded),
        Err(_) => Err("give a number of items such as 3, or a range such as 2..5, ..5 or 2.."),
    };
    let (least, most) = text.split_once("..").unwrap_or((text, text));
    Ok((end(least)?, end(most)?))
}

pub fn shard(text: &str) -> Parsed<(u64, u64)> {
    let parts = text.split_once('/').and_then(|(i, n)| Some((i.parse().ok()?, n.parse().ok()?)));
    parts.filter(|(index, shards)| index < shards).ok_or_else(|| {
        "give I/N, where I counts from 0 to N-1: four shards are 0/4, 1/4, 2/4 and 3/4".into()
    })
}

pub fn seconds(text: &str) -> Parsed<Duration> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or_else(|| "give a number of seconds, such as 30 or 0.5".into())
}

/// Units are powers of 1024, however they are spelled: `2G`, `2GB` and `2GiB` are the same.
pub fn bytes(text: &str) -> Parsed<u64> {
    let lower = text.to_ascii_lowercase();
    let (number, unit) = lower.split_at(lower.find(char::is_alphabetic).unwrap_or(lower.len()));
    let prefix = unit.strip_suffix("ib").or_else(|| unit.strip_suffix('b')).unwrap_or(unit);
    let power = ["", "k", "m", "g", "t"].iter().position(|known| *known == prefix);
    let size = number.trim().parse::<f64>().ok().zip(power);
    size.map(|(number, power)| (number * 1024f64.powi(power as i32)) as u64)
        .filter(|&bytes| bytes > 0)
        .ok_or_else(|| "give a size above 0, such as 500M or 2G".into())
}
