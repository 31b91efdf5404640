//! Currency symbols and codes.

const CODES: &str = "AED ARS AUD BDT BGN BHD BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP GHS HKD HRK \
    HUF IDR ILS INR ISK JOD JPY KES KRW KWD KZT LKR MAD MXN MYR NGN NOK NZD OMR PEN PHP PKR PLN QAR \
    RON RSD RUB SAR SEK SGD THB TRY TWD TZS UAH UGX USD UYU VND XAF XOF ZAR BTC ETH";

/// Symbols and local names, each with the codes it may stand for.
const SIGNS: [(&str, &str); 29] = [
    ("$", "USD CAD AUD NZD SGD HKD MXN ARS CLP COP TWD BRL UYU"),
    ("€", "EUR"),
    ("£", "GBP EGP"),
    ("¥", "JPY CNY"),
    ("￥", "JPY CNY"),
    ("円", "JPY"),
    ("元", "CNY TWD"),
    ("₹", "INR"),
    ("₽", "RUB"),
    ("₩", "KRW"),
    ("US$", "USD"),
    ("R$", "BRL"),
    ("eur", "EUR"),
    ("euro", "EUR"),
    ("usd", "USD"),
    ("gbp", "GBP"),
    ("chf", "CHF"),
    ("kr", "SEK NOK DKK ISK"),
    ("zł", "PLN"),
    ("Kč", "CZK"),
    ("Ft", "HUF"),
    ("lei", "RON"),
    ("Rs", "INR PKR LKR"),
    ("Rp", "IDR"),
    ("RM", "MYR"),
    ("TL", "TRY"),
    ("Fr", "CHF"),
    ("руб", "RUB"),
    ("грн", "UAH"),
];

pub(crate) fn is_symbol(c: char) -> bool {
    matches!(c, '$' | '£' | '¥' | '฿' | '￥' | '\u{20a0}'..='\u{20c0}')
}

fn is_code(word: &str) -> bool {
    word.len() == 3 && CODES.as_bytes().chunks(4).any(|code| code[..3] == *word.as_bytes())
}

/// The codes that a sign may stand for; any other word stands for itself.
fn codes(word: &str) -> &str {
    SIGNS.iter().find(|(sign, _)| sign.eq_ignore_ascii_case(word)).map_or(word, |(_, codes)| codes)
}

/// `word`, if it names a currency.
pub(crate) fn named(word: &str) -> Option<&str> {
    let symbolic = word.strip_suffix(is_symbol).is_some_and(|country| {
        country.len() <= 3 && country.bytes().all(|byte| byte.is_ascii_uppercase())
    });
    (symbolic || is_code(word) || codes(word) != word).then_some(word)
}

/// Whether a point after `text` closes a word such as `Rs`, and so is no decimal mark.
pub(crate) fn ends_abbreviated(text: &str) -> bool {
    text.ends_with(char::is_alphabetic)
}

/// Whether two names may mean the same currency.
pub(crate) fn agree(a: &str, b: &str) -> bool {
    a == b || codes(a).split(' ').any(|code| codes(b).split(' ').any(|other| code == other))
}
