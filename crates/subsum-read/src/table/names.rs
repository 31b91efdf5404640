//! What the words of headers and labels mean, in the languages that bank files most often use.

use crate::Side;
use crate::amount::is_cell_error;

/// What a header says that its column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Surely amounts.
    Amount,
    /// Amounts, if the cells are numbers.
    Value,
    OneSide(Side),
    /// Marks such as `D` and `C`.
    Direction,
    Balance,
    Currency,
    Id,
    /// Text that can name a row where there is no id.
    Label,
    /// Numbers that are not amounts: dates, quantities, rates.
    Detail,
    Unknown,
}

const AMOUNT: &str = "amount amounts amt betrag montant importe importo bedrag belopp beløb beløp kwota částka summa сумма tutar 金额 金額";
const VALUE: &str = "total value values price prices sum cost costs net gross payment paid charge outstanding due \
    weight weights size numbers subtotal umsatz summe wert preis prix valor valore monto precio";
const DEBIT: &str = "debit debits dr débit debet debito débito withdrawal withdrawals out outflow soll af debe dare";
const CREDIT: &str = "credit credits cr crédit kredit credito crédito deposit deposits in inflow haben bij haber avere";
const BALANCE: &str = "balance bal saldo solde kontostand running cumulative остаток";
const UNPAID: &str = "open due outstanding remaining unpaid";
const CURRENCY: &str = "currency ccy curr cur währung waehrung devise moneda waluta munt валюта";
const ID: &str = "id no nr num number nummer ref reference referenz référence key sku";
const DOCUMENT: &str = "invoice inv order check cheque document doc voucher receipt ticket transaction rechnung beleg facture factura";
const LABEL: &str = "name item items description label customer client vendor supplier payee memo details narrative text beschreibung libellé omschrijving";
const TIME: &str = "date datum fecha time year month day days buchungstag";
const DETAIL: &str = "account konto iban zip postcode phone code row line index qty quantity count units rate percent pct menge anzahl";
const DIRECTION: &str = "type direction sign indicator dc cd";

const TOTAL: &str = "total totals subtotal sum summe gesamt gesamtsumme gesamtbetrag zwischensumme totaal totale totalt summa suma razem итого 合计 合計";
const CARRIED: &str = "balance saldo solde kontostand anfangssaldo endsaldo anfangsbestand endbestand beginsaldo eindsaldo übertrag forward";
const QUALIFIERS: &str = "grand sub net gross opening closing beginning starting ending start end initial final previous new old \
    current available running brought carried b c f d fwd amount due open outstanding as of at on for the all page period \
    invoices items debits credits account statement alter neuer am général general inicial ancien nouveau";
const SOUGHT: &str = "payment target cheque check paid received difference";

/// The lower-case words of `text`. `DueDate` and `due_date` are two words each.
fn words(text: &str) -> Vec<String> {
    let (mut spaced, mut after_lower) = (String::new(), false);
    for c in text.chars() {
        if after_lower && c.is_uppercase() {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphabetic() { c } else { ' ' });
        after_lower = c.is_lowercase();
    }
    spaced.to_lowercase().split_whitespace().map(str::to_owned).collect()
}

fn is_in(list: &str, word: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

pub(super) fn role(header: &str) -> Role {
    let words = words(header);
    let has = |list: &str| words.iter().any(|word| is_in(list, word));
    // "in" and "out" name a side only at the end: "Paid in", but not "Amount in EUR".
    let has_side = |list: &str| {
        words.iter().enumerate().any(|(at, word)| {
            is_in(list, word)
                && (!is_in("in out", word) || at + 1 == words.len() || words.len() == 2)
        })
    };
    let numbered = header.contains(['#', '№']) || (has(ID) && words != ["number"]);
    match (has_side(DEBIT), has_side(CREDIT)) {
        _ if has(TIME) && !has(AMOUNT) => Role::Detail,
        _ if numbered && !has(AMOUNT) => {
            if has(DETAIL) {
                Role::Detail
            } else {
                Role::Id
            }
        }
        (true, true) => Role::Direction,
        _ if has(BALANCE) => {
            if has(UNPAID) {
                Role::Value
            } else {
                Role::Balance
            }
        }
        (true, false) => Role::OneSide(Side::Debit),
        (false, true) => Role::OneSide(Side::Credit),
        _ if has(AMOUNT) => Role::Amount,
        _ if has(CURRENCY) => Role::Currency,
        _ if has(DIRECTION)
            || words == ["d", "c"]
            || words == ["c", "d"]
            || words == ["s", "h"] =>
        {
            Role::Direction
        }
        _ if has(LABEL) => Role::Label,
        _ if has(DETAIL) && !has("total") || header.contains('%') => Role::Detail,
        _ if has(VALUE) => Role::Value,
        _ if has(DOCUMENT) => Role::Id,
        _ => Role::Unknown,
    }
}

/// Whether a cell is more likely a broken or missing amount than the name of a column.
pub(super) fn is_mistyped_amount(cell: &str) -> bool {
    let count = |is_kind: fn(char) -> bool| cell.chars().filter(|&c| is_kind(c)).count();
    let has_decimals = cell
        .as_bytes()
        .windows(3)
        .any(|three| matches!(three, [b'0'..=b'9', b'.' | b',', b'0'..=b'9']));
    count(char::is_numeric) > count(char::is_alphabetic)
        || has_decimals
        || is_cell_error(cell.as_bytes())
        || is_in("nan inf -inf infinity n/a na null none nil tbd ?", &cell.to_lowercase())
}

/// The side that a cell of a direction column names.
pub(super) fn side(cell: &str) -> Option<Side> {
    let is = |marks: &str| {
        marks.split(' ').any(|mark| mark.eq_ignore_ascii_case(cell.trim_end_matches('.')))
    };
    if is("d dr db debit debet dbit débit af s soll out withdrawal -") {
        return Some(Side::Debit);
    }
    is("c cr credit kredit crdt crédit k bij h haben in deposit +").then_some(Side::Credit)
}

/// How clearly a cell labels its row as a total or a balance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Summary {
    /// "Total for March", but also "Total Energies".
    Perhaps,
    /// "Total" or "Balance" alone, which a company may be called too.
    Likely,
    /// "Grand total", "Opening balance".
    Surely,
}

pub(super) fn summary(cell: &str) -> Option<Summary> {
    if !may_be_summary(cell) {
        return None;
    }
    let words = words(cell);
    let is_key = |word: &String| is_in(TOTAL, word) || is_in(CARRIED, word);
    if words.iter().any(is_key)
        && words
            .iter()
            .all(|word| is_key(word) || is_in(QUALIFIERS, word) || super::is_currency_word(word))
    {
        let is_bare =
            words == ["total"] || words == ["balance"] || words == ["forward"] || words == ["sum"];
        return Some(if is_bare { Summary::Likely } else { Summary::Surely });
    }
    (words.first().is_some_and(is_key) || words.last().is_some_and(is_key))
        .then_some(Summary::Perhaps)
}

/// A quick test that spares nearly every cell the cutting into words.
fn may_be_summary(cell: &str) -> bool {
    let is_stem = |three: &[u8]| {
        matches!(
            &[three[0] | 0x20, three[1] | 0x20, three[2] | 0x20],
            b"tot" | b"sum" | b"sam" | b"bal" | b"ldo" | b"lde" | b"tan" | b"raz" | b"rwa"
        )
    };
    cell.len() <= 80 && (!cell.is_ascii() || cell.as_bytes().windows(3).any(is_stem))
}

/// Whether a cell labels the payment that the rows above it are to explain.
pub(super) fn is_sought(cell: &str) -> bool {
    let words = words(cell);
    words.iter().any(|word| is_in(SOUGHT, word))
        && words.iter().all(|word| is_in(SOUGHT, word) || is_in(QUALIFIERS, word))
}
