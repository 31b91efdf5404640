//! Decodes one step's list: the ascending ranks of N+ and N−, each with its sign.
//!
//! The two sets share one strictly ascending list, so they cannot overlap or repeat an element.

/// Follows the last entry. No rank is this large.
pub(super) const END: u64 = u64::MAX;

#[derive(Clone, Copy)]
pub(super) struct Listing<'a> {
    /// The current entry, or [`END`].
    pub rank: u64,
    /// Whether the current entry is in N+.
    pub is_new: bool,
    bytes: &'a [u8],
    /// Bits consumed, of which a malformed list may have more than `bytes` holds.
    position: u64,
    /// The `buffered` bits from `position` on.
    buffer: u64,
    buffered: u32,
    code_order: u32,
    /// Entries after the current one.
    left: u64,
}

impl<'a> Listing<'a> {
    /// Needs `code_order < 64`, and `len <= 4 * bytes.len()` to bound the work by the file.
    pub fn new(bytes: &'a [u8], len: u64, code_order: u32) -> Self {
        let (position, buffer, buffered) = (0, 0, 0);
        let mut listing = Self {
            rank: END,
            is_new: false,
            bytes,
            position,
            buffer,
            buffered,
            code_order,
            left: len,
        };
        listing.advance();
        listing
    }

    #[inline(always)]
    pub fn advance(&mut self) {
        if self.left == 0 {
            self.rank = END;
            return;
        }
        self.left -= 1;
        let mut zeros = self.buffer.trailing_zeros();
        if 2 * zeros + self.code_order + 2 > self.buffered {
            (self.buffer, self.buffered) = (window(self.bytes, self.position), 56);
            zeros = self.buffer.trailing_zeros();
            if 2 * zeros + self.code_order + 2 > self.buffered {
                *self = self.after_long_code();
                return;
            }
        }
        let (width, len) = (zeros + self.code_order, 2 * zeros + self.code_order + 2);
        let payload = self.buffer >> (zeros + 1);
        let gap = (payload & ((1 << width) - 1)) + (1 << width) - (1 << self.code_order);
        self.is_new = payload >> width & 1 == 1;
        self.rank = self.rank.wrapping_add(1).saturating_add(gap);
        self.position += u64::from(len);
        (self.buffer, self.buffered) = (self.buffer >> len, self.buffered - len);
        if self.rank == END {
            self.position = u64::MAX / 2;
        }
    }

    #[inline(never)]
    fn after_long_code(mut self) -> Self {
        let bits = |position: u64| {
            let low = window(self.bytes, position) & ((1 << 56) - 1);
            u128::from(low) | u128::from(window(self.bytes, position + 56)) << 56
        };
        let zeros = bits(self.position).trailing_zeros();
        let width = zeros.min(65) + self.code_order;
        let payload = bits(self.position + u64::from(zeros) + 1);
        let gap = (width <= 64)
            .then(|| (payload & ((1 << width) - 1)) + (1 << width) - (1 << self.code_order));
        let gap = gap.and_then(|gap| u64::try_from(gap).ok()).unwrap_or(END);
        self.is_new = payload >> width.min(64) & 1 == 1;
        self.rank = self.rank.wrapping_add(1).saturating_add(gap);
        self.position = if self.rank == END {
            u64::MAX / 2
        } else {
            self.position + u64::from(zeros + width + 2)
        };
        self.buffered = 0;
        self
    }

    /// Whether every entry has been passed, and they filled the bytes exactly.
    pub fn is_used_up(&self) -> bool {
        self.rank == END
            && self.left == 0
            && self.position.div_ceil(8) == self.bytes.len() as u64
            && window(self.bytes, self.position) == 0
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
