//! What the writer and the checker must agree on: the tags of the format, and the items' digest.

use crate::Items;
use crate::budget::Meter;
use crate::error::Result;

pub(super) const MAGIC: &[u8] = b"\x89SUBSUM\n";
pub(super) const VERSION: u128 = 1;
pub(super) const HASH_BYTES: usize = 32;

pub(super) mod claim {
    pub const SUMS: u128 = 0;
    pub const NONE: u128 = 1;
    pub const SUBSET: u128 = 2;
}

pub(super) mod proof {
    pub const PICKS: u128 = 0;
    pub const BOUND: u128 = 1;
    pub const STEPS: u128 = 2;
    pub const BASIS: u128 = 3;
}

/// Replaces `coordinates` by those of an item in a finite group.
pub(super) fn read_coordinates(items: &Items, index: usize, coordinates: &mut [u128]) {
    let Some(&(mut rank)) = items.ranks().get(index) else {
        return coordinates.copy_from_slice(&items.residues(index));
    };
    for (coordinate, &modulus) in coordinates.iter_mut().zip(items.group().moduli()).rev() {
        (*coordinate, rank) = ((rank % modulus as u64).into(), rank / modulus as u64);
    }
}

/// Binds a certificate to the items: their order, values and multiplicities.
pub(super) fn digest(items: &Items, meter: &mut Meter) -> Result<[u8; HASH_BYTES]> {
    let mut stream = Digest { hasher: blake3::Hasher::new(), pending: [0; 16_400], len: 0 };
    stream.put(items.len() as u128, 8, meter)?;
    stream.put(items.scale().into(), 2, meter)?;
    let width = |modulus: &u128| (128 - (modulus - 1).leading_zeros()).div_ceil(8) as usize;
    let widths: Vec<usize> = items.group().moduli().iter().map(width).collect();
    match *widths {
        [] => items.mantissas().iter().try_for_each(|&x| stream.put(x as u128, 16, meter))?,
        [width] if !items.ranks().is_empty() => {
            items.ranks().iter().try_for_each(|&x| stream.put(x.into(), width, meter))?
        }
        _ => {
            let mut coordinates = vec![0; widths.len()];
            for index in 0..items.len() {
                meter.spend(widths.len() as u64)?;
                read_coordinates(items, index, &mut coordinates);
                for (&coordinate, &width) in coordinates.iter().zip(&widths) {
                    stream.put(coordinate, width, meter)?;
                }
            }
        }
    }
    if !items.all_single() {
        for index in (0..items.len()).filter(|&index| items.count(index) != 1) {
            stream.put(index as u128 | u128::from(items.count(index)) << 64, 16, meter)?;
        }
    }
    Ok(stream.hasher.update(&stream.pending[..stream.len]).finalize().into())
}

/// Feeds the hash in blocks large enough for its vector code.
struct Digest {
    hasher: blake3::Hasher,
    pending: [u8; 16_400],
    len: usize,
}

impl Digest {
    #[inline]
    fn put(&mut self, number: u128, width: usize, meter: &mut Meter) -> Result<()> {
        const BLOCK: usize = 16_384;
        self.pending[self.len..][..16].copy_from_slice(&number.to_le_bytes());
        self.len += width;
        if self.len >= BLOCK {
            self.hasher.update(&self.pending[..BLOCK]);
            self.pending.copy_within(BLOCK.., 0);
            self.len -= BLOCK;
            meter.spend(BLOCK as u64)?;
        }
        Ok(())
    }
}
