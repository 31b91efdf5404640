//! One bit for each key, under a wide tree. A node's sketch covers its elder siblings, so a prefix
//! takes one load from each level. In all that is under 2 bits a key.

use std::ops::Range;

use super::{BLOCK_BITS, BLOCK_KEYS, RangeSums, Sketch, set_bits};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::simd::{Simd, kernel};
use crate::sketch::find_non_zero::{self, Entries, Segment};
use crate::sketch::fingerprint::{Fingerprint, Powers};

const BLOCK_WORDS: usize = BLOCK_KEYS as usize / 64;
const FAN_OUT: usize = 16;
/// Keys inserted between two polls.
const CHUNK: usize = 1 << 14;

pub(in crate::sketch) struct Dense {
    words: Buffer<u64>,
    /// For each word, the keys before it in its block: their offsets' sum above their count.
    in_block: Buffer<u32>,
    /// Where each level starts in the two lists below. The nodes of the first are the blocks.
    levels: Vec<usize>,
    elder_sketches: Buffer<Sketch>,
    /// Of each node's own keys: they are written far more often than read.
    fingerprints: Buffer<Fingerprint>,
    changes: Vec<Change>,
    simd: Simd,
}

/// What a node gains.
#[derive(Clone, Copy)]
struct Change {
    node: usize,
    sketch: Sketch,
    fingerprint: Fingerprint,
}

impl Dense {
    pub fn bytes(order: u64) -> u64 {
        (order / BLOCK_KEYS + 2) * (12 * BLOCK_WORDS as u64 + 35)
    }

    pub fn new(order: u64, simd: Simd, budget: &Budget) -> Result<Self> {
        drop(budget.reserve(Self::bytes(order))?);
        let blocks = order / BLOCK_KEYS + 1;
        let words = Buffer::filled(budget, blocks * BLOCK_WORDS as u64 + 1, 0)?;
        let (mut levels, mut nodes, mut width) = (Vec::new(), 0, blocks as usize);
        while width > 1 {
            levels.push(nodes);
            width = width.div_ceil(FAN_OUT);
            nodes += width * FAN_OUT;
        }
        Ok(Self {
            words,
            in_block: Buffer::filled(budget, blocks * BLOCK_WORDS as u64, 0)?,
            levels,
            elder_sketches: Buffer::filled(budget, nodes as u64, Sketch::default())?,
            fingerprints: Buffer::filled(budget, nodes as u64, Fingerprint::default())?,
            changes: Vec::new(),
            simd,
        })
    }

    /// Sets the bits of keys that share a block.
    #[inline(always)]
    fn insert_in_block(&mut self, keys: &[u64], powers: &Powers) -> Change {
        let block = keys[0] >> BLOCK_BITS;
        let words = &mut self.words[block as usize * BLOCK_WORDS..][..BLOCK_WORDS];
        let (mut gains, mut fingerprint) = ([0; BLOCK_WORDS], Fingerprint::default());
        for &key in keys {
            let offset = key % BLOCK_KEYS;
            words[offset as usize / 64] |= 1 << (offset % 64);
            gains[offset as usize / 64] += (offset as u32) << (BLOCK_BITS + 1) | 1;
            fingerprint = fingerprint + powers.in_block(key);
        }
        let mut gained = 0;
        let in_block = &mut self.in_block[block as usize * BLOCK_WORDS..][..BLOCK_WORDS];
        for (before, gain) in in_block.iter_mut().zip(gains) {
            *before += gained;
            gained += gain;
        }
        Change {
            node: block as usize,
            sketch: unpack(gained).shifted(block << BLOCK_BITS),
            fingerprint: fingerprint * powers.of_block(block),
        }
    }

    /// Carries the blocks' changes up the tree, with one pass over each family that they touch.
    #[inline(always)]
    fn propagate(&mut self) {
        for &level in &self.levels {
            let (mut read, mut written) = (0, 0);
            while let Some(first) = self.changes.get(read) {
                let node = first.node / FAN_OUT;
                let (mut gains, mut fingerprint) =
                    ([Sketch::default(); FAN_OUT], Fingerprint::default());
                while let Some(child) =
                    self.changes.get(read).filter(|it| it.node / FAN_OUT == node)
                {
                    let own = &mut self.fingerprints[level + child.node];
                    (*own, fingerprint) =
                        (*own + child.fingerprint, fingerprint + child.fingerprint);
                    gains[child.node % FAN_OUT] = child.sketch;
                    read += 1;
                }
                let mut sketch = Sketch::default();
                let family = &mut self.elder_sketches[level + node * FAN_OUT..][..FAN_OUT];
                for (elders, gain) in family.iter_mut().zip(gains) {
                    *elders = *elders + sketch;
                    sketch = sketch + gain;
                }
                self.changes[written] = Change { node, sketch, fingerprint };
                written += 1;
            }
            self.changes.truncate(written);
        }
        self.changes.clear();
    }

    /// For keys within one block.
    fn fingerprint_of_bits(&self, keys: Range<u64>, powers: &Powers) -> Fingerprint {
        let of_leaf = |start: u64| {
            let bits = self.leaf(start) & u64::MAX >> (start + 64).saturating_sub(keys.end);
            (bits != 0).then(|| powers.of_bits(bits) * powers.in_block(start))
        };
        let offsets: Fingerprint = keys.clone().step_by(64).filter_map(of_leaf).sum();
        offsets * powers.of_block(keys.start >> BLOCK_BITS)
    }
}

#[inline(always)]
fn unpack(packed: u32) -> Sketch {
    let packed = u64::from(packed);
    Sketch { count: packed % (2 * BLOCK_KEYS), key_sum: packed / (2 * BLOCK_KEYS) }
}

/// The sketch of the set bits of `word`, as keys from 0.
#[inline(always)]
fn sketch_of_bits(word: u64) -> Sketch {
    /// The bits whose place has a one in each binary digit.
    const DIGITS: [u64; 6] = [
        0xaaaa_aaaa_aaaa_aaaa,
        0xcccc_cccc_cccc_cccc,
        0xf0f0_f0f0_f0f0_f0f0,
        0xff00_ff00_ff00_ff00,
        0xffff_0000_ffff_0000,
        0xffff_ffff_0000_0000,
    ];
    let places = DIGITS.iter().rfold(0, |sum, digit| 2 * sum + (word & digit).count_ones());
    Sketch { count: word.count_ones().into(), key_sum: places.into() }
}

impl RangeSums for Dense {
    #[inline(always)]
    fn below(&self, end: u64) -> Sketch {
        let (word, mut node) = ((end / 64) as usize, (end >> BLOCK_BITS) as usize);
        let mut sketch = unpack(self.in_block[word]).shifted(end & !(BLOCK_KEYS - 1));
        if !end.is_multiple_of(64) {
            let bits = self.words[word] & ((1 << (end % 64)) - 1);
            sketch = sketch + sketch_of_bits(bits).shifted(end & !63);
        }
        for &level in &self.levels {
            sketch = sketch + self.elder_sketches[level + node];
            node /= FAN_OUT;
        }
        sketch
    }

    #[inline(always)]
    fn contains(&self, key: u64) -> bool {
        self.words[(key / 64) as usize] >> (key % 64) & 1 == 1
    }

    #[inline(always)]
    fn leaf(&self, start: u64) -> u64 {
        let pair = &self.words[(start / 64) as usize..][..2];
        ((u128::from(pair[1]) << 64 | u128::from(pair[0])) >> (start % 64)) as u64
    }

    fn fingerprint(&self, keys: Range<u64>, powers: &Powers) -> Fingerprint {
        let head_end = keys.start.next_multiple_of(BLOCK_KEYS).min(keys.end);
        let tail_start = (keys.end & !(BLOCK_KEYS - 1)).max(head_end);
        let ends = [keys.start..head_end, tail_start..keys.end].into_iter();
        let ends = ends.filter(|end| !end.is_empty());
        let mut sum: Fingerprint = ends.map(|end| self.fingerprint_of_bits(end, powers)).sum();
        let mut nodes = (head_end >> BLOCK_BITS) as usize..(tail_start >> BLOCK_BITS) as usize;
        for &level in &self.levels {
            if nodes.is_empty() {
                break;
            }
            let head_end = nodes.start.next_multiple_of(FAN_OUT).min(nodes.end);
            let tail_start = (nodes.end / FAN_OUT * FAN_OUT).max(head_end);
            for end in [nodes.start..head_end, tail_start..nodes.end] {
                sum = sum + self.fingerprints[level..][end].iter().copied().sum();
            }
            nodes = head_end / FAN_OUT..tail_start / FAN_OUT;
        }
        sum
    }

    fn insert(&mut self, keys: &[u64], powers: &Powers) -> Result<()> {
        for chunk in keys.chunks(CHUNK) {
            insert(self.simd, self, chunk, powers);
            if chunk.len() == CHUNK {
                self.words.budget().poll()?;
            }
        }
        Ok(())
    }

    fn keys(&self) -> Box<dyn Iterator<Item = u64> + '_> {
        Box::new(self.words.iter().zip(0..).flat_map(|(&word, at)| set_bits(64 * at, word)))
    }

    fn decode(&self, stripe: Segment, window_size: u64, entries: &mut Entries) -> Result<()> {
        decode(self.simd, self, stripe, window_size, entries)
    }
}

kernel! {
    fn insert(set: &mut Dense, keys: &[u64], powers: &Powers) {
        for block in keys.chunk_by(|a, b| a >> BLOCK_BITS == b >> BLOCK_BITS) {
            let change = set.insert_in_block(block, powers);
            set.changes.push(change);
        }
        set.propagate();
    }
}

kernel! {
    fn decode(set: &Dense, stripe: Segment, size: u64, entries: &mut Entries) -> Result<()> {
        find_non_zero::decode(set, stripe, size, entries)
    }
}
