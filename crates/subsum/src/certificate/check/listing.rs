//! Decodes one step's list: the ascending ranks of N+ and N−, each with its sign.
//!
//! The two sets share one strictly ascending list, so they cannot overlap or repeat an element.

/// Follows the last entry. No rank is this large.
pub(super) const END: u64 = u64::MAX;
/// Bits buffered at a time. The codes in them skip fewer than 2 to this power ranks in all.
const BUFFER_BITS: u32 = 56;

#[derive(Clone, Copy)]
pub(super) struct Listing<'a> {
    /// The current entry, or [`END`].
    pub rank: u64,
    /// Whether the current entry is in N+.
    pub is_new: bool,
    bytes: &'a [u8],
    /// Bits consumed or buffered, of which a malformed list may have more than `bytes` holds.
    fetched: u64,
    buffer: u64,
    buffered: u32,
    code_order: u32,
    /// Entries that are still to be decoded.
    left: u64,
}

impl<'a> Listing<'a> {
    /// Needs `code_order < 64`.
    pub fn new(bytes: &'a [u8], len: u64, code_order: u32) -> Self {
        let (rank, is_new, fetched, buffer, buffered) = (END, false, 0, 0, 0);
        let listing =
            Self { rank, is_new, bytes, fetched, buffer, buffered, code_order, left: len };
        if len == 0 { listing } else { listing.after_any_code() }
    }

    /// Needs a current entry.
    #[inline(always)]
    pub fn advance(&mut self) {
        if self.left == 0 {
            self.rank = END;
            return;
        }
        let mut zeros = self.buffer.trailing_zeros();
        if 2 * zeros + self.code_order + 2 > self.buffered {
            let position = self.position();
            self.buffer = window(self.bytes, position);
            zeros = self.buffer.trailing_zeros();
            if 2 * zeros + self.code_order + 2 > BUFFER_BITS || self.rank > END - (2 << BUFFER_BITS)
            {
                *self = self.after_any_code();
                return;
            }
            (self.fetched, self.buffered) = (position + u64::from(BUFFER_BITS), BUFFER_BITS);
        }
        let (width, len) = (zeros + self.code_order, 2 * zeros + self.code_order + 2);
        let payload = self.buffer >> (zeros + 1);
        self.rank += (payload & ((1 << width) - 1)) + (1 << width) - ((1 << self.code_order) - 1);
        self.is_new = payload >> width & 1 == 1;
        (self.buffer, self.buffered) = (self.buffer >> len, self.buffered - len);
        self.left -= 1;
    }

    /// The slow way, for long codes and for ranks that may overflow. It ends a list that does.
    #[inline(never)]
    fn after_any_code(mut self) -> Self {
        let bits = |position: u64| {
            let low = window(self.bytes, position) & ((1 << 56) - 1);
            u128::from(low) | u128::from(window(self.bytes, position + 56)) << 56
        };
        let zeros = bits(self.position()).trailing_zeros();
        let width = (zeros + self.code_order).min(65);
        let payload = bits(self.position() + u64::from(zeros) + 1);
        let gap = (payload & ((1 << width) - 1)) + (1 << width) - (1 << self.code_order);
        self.rank = (u128::from(self.rank.wrapping_add(1)) + gap).min(END.into()) as u64;
        self.is_new = payload >> width & 1 == 1;
        (self.fetched, self.buffered) = (self.position() + u64::from(zeros + width + 2), 0);
        self.left -= u64::from(self.rank != END);
        self
    }

    #[inline(always)]
    fn position(&self) -> u64 {
        self.fetched - u64::from(self.buffered)
    }

    /// Whether every entry has been passed, and they filled the bytes exactly.
    pub fn is_used_up(&self) -> bool {
        self.rank == END
            && self.left == 0
            && self.position().div_ceil(8) == self.bytes.len() as u64
            && window(self.bytes, self.position()) == 0
    }
}

/// At least 57 bits from `position` on, with zeros past the end.
#[inline(always)]
fn window(bytes: &[u8], position: u64) -> u64 {
    let rest = usize::try_from(position / 8).ok().and_then(|at| bytes.get(at..)).unwrap_or(&[]);
    let word = match rest.first_chunk() {
        Some(word) => u64::from_le_bytes(*word),
        None => rest.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    };
    word >> (position % 8)
}
