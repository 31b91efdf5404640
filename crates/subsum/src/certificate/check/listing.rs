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
    /// 1 if the current entry is in N+, and 0 if it is in N−.
    pub sign: u64,
    bytes: &'a [u8],
    /// Bits consumed or buffered, of which there may be more than `bytes` holds.
    fetched: u64,
    /// The next bit is the highest.
    buffer: u64,
    buffered: u32,
    code_order: u32,
    /// The entries promised less those decoded.
    left: u64,
}

impl<'a> Listing<'a> {
    /// Needs `code_order < 64`.
    pub fn new(bytes: &'a [u8], len: u64, code_order: u32) -> Self {
        let (rank, sign, fetched, buffer, buffered) = (END, 0, 0, 0, 0);
        Self { rank, sign, bytes, fetched, buffer, buffered, code_order, left: len }
            .after_any_code()
    }

    #[inline(always)]
    pub fn is_new(&self) -> bool {
        self.sign == 1
    }

    /// Needs a current entry.
    #[inline(always)]
    pub fn advance(&mut self) {
        let mut len = 2 * self.buffer.leading_zeros() + (self.code_order + 2);
        if len > self.buffered {
            let position = self.position();
            self.buffer = window(self.bytes, position);
            len = 2 * self.buffer.leading_zeros() + (self.code_order + 2);
            if len > BUFFER_BITS || self.rank > END - (2 << BUFFER_BITS) {
                *self = self.after_any_code();
                return;
            }
            (self.fetched, self.buffered) = (position + u64::from(BUFFER_BITS), BUFFER_BITS);
        }
        let code = self.buffer >> (64 - len);
        self.rank += (code >> 1) - ((1 << self.code_order) - 1);
        self.sign = code & 1;
        (self.buffer, self.buffered) = (self.buffer << len, self.buffered - len);
        self.left = self.left.wrapping_sub(1);
    }

    /// The slow way, for long codes and large ranks. What is no code, or no rank, ends the list.
    #[cold]
    #[inline(never)]
    fn after_any_code(mut self) -> Self {
        let bits = |position: u64| {
            let high = u128::from(window(self.bytes, position) >> 8) << 72;
            high | u128::from(window(self.bytes, position + 56)) << 8
        };
        let zeros = bits(self.position()).leading_zeros();
        let width = zeros + self.code_order + 2;
        let next = u128::from(self.rank.wrapping_add(1));
        (self.rank, self.fetched, self.buffered) = (END, self.position(), 0);
        if width <= 66 {
            let code = bits(self.fetched + u64::from(zeros)) >> (128 - width);
            let rank = next + (code >> 1) - (1 << self.code_order);
            if rank < END.into() {
                (self.rank, self.sign) = (rank as u64, code as u64 & 1);
                self.fetched += u64::from(zeros + width);
                self.left = self.left.wrapping_sub(1);
            }
        }
        self
    }

    #[inline(always)]
    fn position(&self) -> u64 {
        self.fetched - u64::from(self.buffered)
    }

    /// Whether the promised entries have been passed, and they filled the bytes exactly.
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
        Some(word) => u64::from_be_bytes(*word),
        None => rest.iter().rfold(0, |word, &byte| word >> 8 | u64::from(byte) << 56),
    };
    word << (position % 8)
}
