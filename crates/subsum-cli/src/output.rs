//! Standard output: buffered, fast on numbers, and held to the time limit.

use std::io::{self, Write};
use std::time::Instant;

use subsum::Value;

use crate::failure::{Failure, Result, check_deadline};

const BUFFER_BYTES: usize = 64 << 10;

pub struct Output {
    buffer: Vec<u8>,
    deadline: Option<Instant>,
}

impl Output {
    pub fn new(deadline: Option<Instant>) -> Self {
        Self { buffer: Vec::new(), deadline }
    }

    #[inline]
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.buffer.extend_from_slice(text.as_bytes());
        self
    }

    pub fn spaces(&mut self, count: usize) -> &mut Self {
        self.buffer.resize(self.buffer.len() + count, b' ');
        self
    }

    #[inline]
    pub fn integer(&mut self, integer: impl itoa::Integer) -> &mut Self {
        self.text(itoa::Buffer::new().format(integer))
    }

    #[inline]
    pub fn value(&mut self, value: &Value) -> &mut Self {
        spell(value, &mut self.buffer);
        self
    }

    pub fn json_string(&mut self, text: &str) -> &mut Self {
        serde_json::to_writer(&mut self.buffer, text).expect("memory accepts every write");
        self
    }

    /// Marks a place where a long listing may be sent on, or cut off by the time limit.
    #[inline]
    pub fn pause(&mut self) -> Result<()> {
        if self.buffer.len() < BUFFER_BYTES {
            return Ok(());
        }
        self.flush()?;
        check_deadline(self.deadline)
    }

    /// Lets an answer that is already known be printed in full, however late.
    pub fn lift_deadline(&mut self) {
        self.deadline = None;
    }

    pub fn flush(&mut self) -> Result<()> {
        let mut stdout = io::stdout().lock();
        let written = stdout.write_all(&self.buffer).and_then(|()| stdout.flush());
        self.buffer.clear();
        written.map_err(Failure::printing)
    }
}

/// Appends what `Display` would print, several times as fast.
#[inline]
pub fn spell(value: &Value, text: &mut Vec<u8>) {
    let Some((mantissa, places)) = value.as_decimal() else {
        for (axis, &coordinate) in value.as_vector().unwrap_or_default().iter().enumerate() {
            text.extend_from_slice(if axis == 0 { b"" } else { b"," });
            spell_decimal(coordinate, 0, text);
        }
        return;
    };
    spell_decimal(mantissa, places.into(), text);
}

#[inline]
fn spell_decimal(mantissa: i128, places: usize, text: &mut Vec<u8>) {
    let mut digits = itoa::Buffer::new();
    let digits = match u64::try_from(mantissa.unsigned_abs()) {
        Ok(small) => digits.format(small),
        Err(_) => digits.format(mantissa.unsigned_abs()),
    };
    if mantissa < 0 {
        text.push(b'-');
    }
    if digits.len() <= places {
        text.resize(text.len() + places + 1 - digits.len(), b'0');
    }
    text.extend_from_slice(digits.as_bytes());
    if places > 0 {
        text.insert(text.len() - places, b'.');
    }
}
