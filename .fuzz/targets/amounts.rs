//! Single amounts: any text, and well-formed ones in every convention.
#![no_main]

use arbitrary::{Result, Unstructured};
use subsum::{Group, Value};
use subsum_fuzz::reading;
use subsum_read::{Decimal, Options};

subsum_fuzz::target!(amounts);

fn amounts(input: &mut Unstructured) -> Result<()> {
    if input.ratio(1, 8)? { well_formed(input) } else { any_text(input) }
}

fn any_text(input: &mut Unstructured) -> Result<()> {
    let options = reading::options(input)?;
    let text = String::from_utf8_lossy(input.bytes(input.len())?);
    if let Ok(value) = text.parse::<Value>() {
        assert_eq!(value.to_string().parse::<Value>().ok(), Some(value));
    }
    let significant = |text: &str| {
        text.chars().filter(char::is_ascii_digit).collect::<String>().trim_matches('0').to_owned()
    };
    let is_positional = options.group.moduli().is_empty() && !text.contains(['e', 'E', 'x', 'X']);
    match subsum_read::value(&text, &options) {
        Ok(value) if is_positional => {
            assert_eq!(significant(&value.to_string()), significant(&text), "{text:?}")
        }
        Ok(_) => {}
        Err(error) => reading::assert_printable(&error.to_string()),
    }
    Ok(())
}

fn well_formed(input: &mut Unstructured) -> Result<()> {
    let (mantissa, places) = (input.arbitrary::<u64>()?, input.int_in_range(0..=4)?);
    let mantissa = i128::from(mantissa >> input.int_in_range(0..=63)?);
    let marks = [(Decimal::Point, '.', ","), (Decimal::Comma, ',', ".")];
    let (decimal, mark, usual) = *input.choose(&marks)?;
    let separator = *input.choose(&[usual, "", " ", "'", "\u{a0}"])?;
    let forms = [("#", 1), ("$#", 1), ("# €", 1), ("-#", -1), ("(#)", -1), ("#-", -1), ("−#", -1)];
    let (form, sign) = *input.choose(&forms)?;

    let mut digits = Value::decimal(mantissa, places).to_string().replace('.', &mark.to_string());
    let whole = digits.find(mark).unwrap_or(digits.len());
    (1..whole).rev().skip(2).step_by(3).for_each(|at| digits.insert_str(at, separator));
    let (text, expected) = (form.replace('#', &digits), Value::decimal(sign * mantissa, places));

    let mut options = Options::new(Group::ordinary());
    // Unaided, a lone point is the decimal point, as in a plain list.
    let has_lone_point = separator == "." && places == 0 && (4..=6).contains(&whole);
    if let (Ok(value), false) = (subsum_read::value(&text, &options), has_lone_point) {
        assert_eq!(value, expected, "{text:?}");
    }
    options.decimal = Some(decimal);
    assert_eq!(subsum_read::value(&text, &options).ok(), Some(expected), "{text:?}");
    Ok(())
}
