//! Reads the byte-aligned fields of a certificate. Nothing is allocated for bytes that are not there.

use super::{Checked, reject, require};
use crate::budget::Budget;
use crate::certificate::format::{HASH_BYTES, MAGIC, VERSION};
use crate::certificate::question::Question;
use crate::{Group, Value};

pub(super) const MALFORMED: &str = "the certificate is malformed";

/// Checks the frame of the file. Returns the group, and where the items' digest starts.
pub(super) fn header(file: &[u8], budget: &Budget) -> Checked<(Group, usize)> {
    require(file.starts_with(MAGIC), "the file is not a subsum certificate")?;
    let damaged = "the certificate is damaged or cut short: its checksum does not match";
    require(file.len() > MAGIC.len() + HASH_BYTES, damaged)?;
    let (body, checksum) = file.split_at(file.len() - HASH_BYTES);
    let mut hasher = blake3::Hasher::new();
    for chunk in body.chunks(1 << 22) {
        budget.poll()?;
        hasher.update(chunk);
    }
    require(hasher.finalize() == *checksum, damaged)?;

    let mut parser = Parser(&body[MAGIC.len()..]);
    let version = parser.number()?;
    if version != VERSION {
        return reject(format!(
            "the certificate has version {version}, which needs a newer subsum"
        ));
    }
    let group = match parser.below(parser.0.len() as u128)? {
        0 => Group::ordinary(),
        axes => {
            // A modulus takes a byte in the file, but is held in several wider copies.
            let _room = budget.reserve(64 * axes as u64)?;
            Group::product(parser.numbers(axes as usize)?).or_else(|_| reject(MALFORMED))?
        }
    };
    Ok((group, body.len() - parser.0.len()))
}

/// The bytes that are left.
pub(super) struct Parser<'a>(pub &'a [u8]);

impl<'a> Parser<'a> {
    pub fn bytes(&mut self, len: usize) -> Checked<&'a [u8]> {
        self.0.split_off(..len).map_or_else(|| reject(MALFORMED), Ok)
    }

    /// An unsigned LEB128 number below 2^128, in its shortest form.
    pub fn number(&mut self) -> Checked<u128> {
        let mut number = 0;
        for shift in (0..128).step_by(7) {
            let byte = u128::from(self.bytes(1)?[0]);
            require(byte.leading_zeros() >= shift && (byte > 0 || shift == 0), MALFORMED)?;
            number |= (byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        reject(MALFORMED)
    }

    pub fn below(&mut self, bound: u128) -> Checked<u128> {
        let number = self.number()?;
        require(number < bound, MALFORMED).map(|()| number)
    }

    pub fn word(&mut self) -> Checked<u64> {
        Ok(self.below(1 << 64)? as u64)
    }

    pub fn numbers(&mut self, len: usize) -> Checked<Vec<u128>> {
        (0..len).map(|_| self.number()).collect()
    }

    /// The next of some ascending indices below `len`. `next` is the least that it may be.
    pub fn index(&mut self, next: &mut usize, len: usize) -> Checked<usize> {
        *next += self.below((len - *next) as u128)? as usize + 1;
        Ok(*next - 1)
    }

    pub fn question(&mut self, group: &Group) -> Checked<Question> {
        let (target, tolerance) = if group.is_ordinary() {
            let zigzag = self.number()?;
            let mantissa = (zigzag >> 1) as i128 ^ -((zigzag & 1) as i128);
            let target = Value::decimal(mantissa, self.below(1 << 16)? as u16);
            (target, Value::decimal(self.below(1 << 127)? as i128, self.below(1 << 16)? as u16))
        } else {
            let residues = group.moduli().iter().map(|&modulus| Ok(self.below(modulus)? as i128));
            (Value::vector(residues.collect::<Checked<Vec<_>>>()?), Value::from(0))
        };
        let least_size = self.below((1 << 64) + 1)?;
        let most_size = self.below((1 << 64) + 1)?.wrapping_sub(1);
        Ok(Question { target, tolerance, least_size, most_size, unbounded: self.below(2)? == 1 })
    }

    pub fn finish(self) -> Checked<()> {
        require(self.0.is_empty(), MALFORMED)
    }
}
