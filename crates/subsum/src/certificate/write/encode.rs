//! Encodes the fields of a certificate, and streams them out under a running checksum.

use std::io::Write;

use crate::budget::{Budget, Meter};
use crate::buffer::Buffer;
use crate::certificate::format::{self, MAGIC, VERSION};
use crate::certificate::question::Question;
use crate::error::Result;
use crate::{Group, Items};

/// Bytes gathered before they are hashed and written.
const CHUNK: usize = 1 << 16;

pub(super) struct Encoder<'a> {
    out: &'a mut dyn Write,
    hasher: blake3::Hasher,
    pending: Vec<u8>,
    meter: Meter,
}

impl<'a> Encoder<'a> {
    pub fn new(out: &'a mut dyn Write, budget: &Budget) -> Self {
        Self { out, hasher: blake3::Hasher::new(), pending: Vec::new(), meter: budget.meter() }
    }

    pub fn header(&mut self, items: &Items) -> Result<()> {
        let moduli = items.group().moduli();
        self.bytes(MAGIC)?;
        self.numbers([VERSION, moduli.len() as u128])?;
        self.numbers(moduli.iter().copied())?;
        let digest = format::digest(items, &mut self.meter)?;
        self.bytes(&digest)
    }

    pub fn question(&mut self, group: &Group, question: &Question) -> Result<()> {
        if group.is_ordinary() {
            let (mantissa, places) = question.target.as_decimal().unwrap_or_default();
            self.numbers([((mantissa << 1) ^ (mantissa >> 127)) as u128, places.into()])?;
            let (mantissa, places) = question.tolerance.as_decimal().unwrap_or_default();
            self.numbers([mantissa as u128, places.into()])?;
        } else {
            self.numbers(question.coordinates())?;
        }
        let size_limit = question.most_size.wrapping_add(1);
        self.numbers([question.least_size, size_limit, question.unbounded.into()])
    }

    pub fn numbers(&mut self, numbers: impl IntoIterator<Item = u128>) -> Result<()> {
        for mut number in numbers {
            while number >= 0x80 {
                self.pending.push(number as u8 | 0x80);
                number >>= 7;
            }
            self.bytes(&[number as u8])?;
        }
        Ok(())
    }

    /// The next of some ascending indices. `next` is the least that it could have been.
    pub fn index(&mut self, index: usize, next: &mut usize) -> Result<()> {
        self.numbers([(index - std::mem::replace(next, index + 1)) as u128])
    }

    /// One step's N+ and N−, each ascending.
    pub fn listing(&mut self, plus: &[u64], minus: &[u64], budget: &Budget) -> Result<()> {
        self.numbers([plus.len() as u128])?;
        if plus.is_empty() {
            return Ok(());
        }
        let code_order = best_code_order(gaps(plus, minus).take(1 << 12).map(|(gap, _)| gap));
        let mut bits = Bits { bytes: Buffer::new(budget), word: 0, len: 0 };
        for (gap, is_new) in gaps(plus, minus) {
            self.meter.spend(2)?;
            let code = (u128::from(gap) + (1 << code_order)) << 1 | u128::from(is_new);
            let len = 2 * code.ilog2() - code_order;
            if len > 64 {
                bits.put(0, (len - 64) / 2)?;
                bits.put((code >> 64) as u64, (len - 64).div_ceil(2))?;
            }
            bits.put(code as u64, len.min(64))?;
        }
        let rest = ((bits.word << (64 - bits.len)) as u64).to_be_bytes();
        bits.bytes.extend_from_slice(&rest[..bits.len.div_ceil(8) as usize])?;
        self.numbers([code_order.into(), bits.bytes.len() as u128])?;
        self.bytes(&bits.bytes)
    }

    pub fn bytes(&mut self, bytes: &[u8]) -> Result<()> {
        for chunk in bytes.chunks(CHUNK) {
            self.pending.extend_from_slice(chunk);
            if self.pending.len() >= CHUNK {
                self.flush()?;
            }
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result<()> {
        self.hasher.update(&self.pending);
        self.out.write_all(&self.pending)?;
        self.pending.clear();
        self.meter.spend(CHUNK as u64)
    }

    /// Ends the file with its checksum.
    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        self.out.write_all(self.hasher.finalize().as_bytes())?;
        Ok(self.out.flush()?)
    }
}

/// Merges two ascending lists. Gives the ranks skipped before each entry, and whether it is in `plus`.
fn gaps(plus: &[u64], minus: &[u64]) -> impl Iterator<Item = (u64, bool)> {
    let (mut in_plus, mut next) = (0, 0);
    (0..plus.len() + minus.len()).map(move |taken| {
        let head = |list: &[u64], at: usize| list.get(at).copied().unwrap_or(u64::MAX);
        let (new, old) = (head(plus, in_plus), head(minus, taken - in_plus));
        in_plus += usize::from(new < old);
        (new.min(old) - std::mem::replace(&mut next, new.min(old) + 1), new < old)
    })
}

/// The order of the exponential Golomb code that is about the shortest for gaps like these.
fn best_code_order(gaps: impl Iterator<Item = u64>) -> u32 {
    let mut lengths: Vec<u32> = gaps.map(|gap| 64 - gap.leading_zeros()).collect();
    let middle = (lengths.len() - 1) / 2;
    lengths.select_nth_unstable(middle).1.saturating_sub(1).min(62)
}

/// Packs bits into bytes, most significant first.
struct Bits {
    bytes: Buffer<u8>,
    word: u128,
    len: u32,
}

impl Bits {
    #[inline]
    fn put(&mut self, bits: u64, len: u32) -> Result<()> {
        (self.word, self.len) = (self.word << len | u128::from(bits), self.len + len);
        if self.len >= 64 {
            self.len -= 64;
            self.bytes.reserve(8)?;
            self.bytes.within_capacity().extend(((self.word >> self.len) as u64).to_be_bytes());
        }
        Ok(())
    }
}
