//! Bytes to text, and text to numbered lines.

use std::borrow::Cow;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Place, Result};
use crate::limits::Guard;

/// How much of a file is looked at to guess its encoding or layout.
const SAMPLE_BYTES: usize = 64 << 10;
/// €, ’, –, a no-break space, £ and ¥: alone they are too little for the detector to go on.
const WESTERN_SIGNS: &[u8] = b"\x80\x92\x96\xa0\xa3\xa5";

/// Refuses what is not text, so that a large or endless file need not be read first.
pub(crate) fn refuse_binary(start: &[u8]) -> Result<()> {
    if wide_encoding(start).is_some() { Ok(()) } else { refuse_controls(start, 1) }
}

/// Refuses bytes that no text in UTF-8 or a code page has.
pub(crate) fn refuse_controls(start: &[u8], first_line: u64) -> Result<()> {
    let is_control = |byte: &u8| matches!(byte, 0..=8 | 0x0e..=0x19);
    start.iter().position(is_control).map_or(Ok(()), |at| {
        let line = first_line + line_breaks(&start[..at]);
        Err(Place::Line(line).error("this is binary data, not a list, a CSV file or a workbook"))
    })
}

pub(crate) fn decode<'a>(
    bytes: &'a [u8],
    guard: Guard,
    notes: &mut Vec<String>,
) -> Result<Cow<'a, str>> {
    let encoding = match wide_encoding(bytes) {
        Some(wide) => wide,
        None => {
            // Old Windows programs end a file with Ctrl-Z.
            let bytes = bytes.strip_suffix(b"\x1a").unwrap_or(bytes);
            match str::from_utf8(bytes) {
                Ok(text) => return Ok(text.trim_start_matches('\u{feff}').into()),
                Err(error) => {
                    let encoding = code_page(&bytes[error.valid_up_to().saturating_sub(64)..]);
                    notes.push(format!(
                        "the text is not UTF-8, and is taken as {}",
                        encoding.name()
                    ));
                    encoding
                }
            }
        }
    };
    guard.check(3 * bytes.len() as u64)?;
    Ok(encoding.decode(bytes).0)
}

/// UTF-16, by its byte-order mark or by the zero bytes beside ASCII characters.
fn wide_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, 2)) = Encoding::for_bom(bytes) {
        // The mark of UTF-32 starts the same.
        return (!bytes[2..].starts_with(&[0, 0])).then_some(encoding);
    }
    let pairs = bytes[..bytes.len().min(1024)].chunks_exact(2);
    let is_text = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let mostly = |high: usize| {
        3 * pairs.clone().filter(|pair| pair[high] == 0 && is_text(pair[1 - high])).count()
            > 2 * pairs.len().max(2)
    };
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find_map(|(encoding, high)| mostly(high).then_some(encoding))
}

fn code_page(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(SAMPLE_BYTES)];
    if sample.iter().all(|byte| byte.is_ascii() || WESTERN_SIGNS.contains(byte)) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, sample.len() == bytes.len());
    detector.guess(None, Utf8Detection::Deny)
}

/// The first lines of `text`, enough to tell its layout.
pub(crate) fn sample(text: &str) -> &str {
    let start = &text.as_bytes()[..text.len().min(SAMPLE_BYTES)];
    let last_break = memchr::memrchr2(b'\n', b'\r', start).filter(|_| start.len() < text.len());
    let boundary = || (0..=start.len()).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    &text[..last_break.unwrap_or_else(boundary)]
}

/// The lines of `text`, which may end in LF, CRLF or CR.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> + Clone {
    text.split('\n').flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

pub(crate) fn line_breaks(bytes: &[u8]) -> u64 {
    let ends_line = |&at: &usize| bytes[at] == b'\n' || !matches!(bytes.get(at + 1), Some(b'\n'));
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(ends_line).count() as u64
}
