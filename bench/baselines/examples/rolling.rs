//! The rolling-hash method of Axiotis, Backurs, Bringmann, Jin, Nakos, Tzamos and Wu (2021).
//!
//! The set is a string of bits, written twice, whose prefix hashes sit in a Fenwick tree. A step
//! bisects for the places where the string and its rotation differ. O(m log² m) time, and 32 bytes
//! a residue. It stops once every residue is a sum.

const PRIME: u64 = (1 << 61) - 1;
const BASE: u64 = 0x0b5a_d4ec_eda1_ce2a;
/// A range this short is compared bit by bit, which is quicker than hashing its halves.
const SCANNED: usize = 16;

fn add(a: u64, b: u64) -> u64 {
    (a + b).min((a + b).wrapping_sub(PRIME))
}

fn multiply(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    add(product as u64 & PRIME, (product >> 61) as u64)
}

struct Hashed {
    modulus: usize,
    powers: Vec<u64>,
    fenwick: Vec<u64>,
    members: Vec<u64>,
}

impl Hashed {
    fn new(modulus: usize) -> Self {
        let powers = std::iter::successors(Some(1), |&power| Some(multiply(power, BASE)))
            .take(2 * modulus)
            .collect();
        Self {
            modulus,
            powers,
            fenwick: vec![0; 2 * modulus],
            members: vec![0; modulus.div_ceil(64)],
        }
    }

    fn contains(&self, residue: usize) -> bool {
        self.members[residue / 64] >> (residue % 64) & 1 == 1
    }

    fn insert(&mut self, residue: usize) {
        self.members[residue / 64] |= 1 << (residue % 64);
        for mut node in [residue, residue + self.modulus] {
            let term = self.powers[node];
            while let Some(hash) = self.fenwick.get_mut(node) {
                *hash = add(*hash, term);
                node |= node + 1;
            }
        }
    }

    fn prefix(&self, mut len: usize) -> u64 {
        let mut hash = 0;
        while len > 0 {
            hash = add(hash, self.fenwick[len - 1]);
            len &= len - 1;
        }
        hash
    }

    /// Equal at both ends of a range just when the string and its rotation agree within it.
    fn mismatch(&self, place: usize, offset: usize) -> u64 {
        add(multiply(self.prefix(place), self.powers[offset]), PRIME - self.prefix(place + offset))
    }

    fn collect_new(&self, [low, high]: [(usize, u64); 2], offset: usize, new: &mut Vec<usize>) {
        if low.1 == high.1 {
            return;
        }
        if high.0 - low.0 <= SCANNED {
            let source =
                |place: usize| (place + offset).min((place + offset).wrapping_sub(self.modulus));
            new.extend(
                (low.0..high.0)
                    .filter(|&place| !self.contains(place) && self.contains(source(place))),
            );
            return;
        }
        let place = low.0.midpoint(high.0);
        let middle = (place, self.mismatch(place, offset));
        self.collect_new([low, middle], offset, new);
        self.collect_new([middle, high], offset, new);
    }
}

fn main() {
    let (moduli, items) = subsum_baselines::input();
    let modulus = moduli[0] as usize;
    let (mut sums, mut count, mut new) = (Hashed::new(modulus), 1, Vec::new());
    sums.insert(0);
    for offset in items.into_iter().filter(|&item| item > 0).map(|item| modulus - item as usize) {
        sums.collect_new(
            [0, modulus].map(|place| (place, sums.mismatch(place, offset))),
            offset,
            &mut new,
        );
        count += new.len();
        if count == modulus {
            break;
        }
        new.drain(..).for_each(|residue| sums.insert(residue));
    }
    println!("{count}");
}
