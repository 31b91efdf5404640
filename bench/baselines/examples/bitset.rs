//! Bellman's recurrence on a vectorised bitset. It stops once every residue is a sum.

fn main() {
    let (moduli, items) = subsum_baselines::input();
    let modulus = moduli[0];
    let words = modulus.div_ceil(64) as usize;
    // A spare word lets every window read two.
    let (mut sums, mut next) = (vec![0u64; words + 1], vec![0u64; words + 1]);
    sums[0] = 1;
    for item in items.into_iter().filter(|&item| item > 0) {
        let is_full = step(&mut next, &sums, modulus, item);
        std::mem::swap(&mut sums, &mut next);
        if is_full {
            break;
        }
    }
    println!("{}", sums.iter().map(|word| u64::from(word.count_ones())).sum::<u64>());
}

/// Writes `sums | (sums + item)` to `next`, and returns whether that is every residue.
fn step(next: &mut [u64], sums: &[u64], modulus: u64, item: u64) -> bool {
    let (seam, last) = ((item / 64) as usize, ((modulus - 1) / 64) as usize);
    let mut common = or_words(&mut next[..seam], &sums[..seam], sums, modulus - item);
    if seam < last {
        common &= or_words(&mut next[seam + 1..last], &sums[seam + 1..last], sums, 64 - item % 64);
    }
    // The word where the source wraps, and the last one, go bit by bit.
    for word in [seam, last] {
        let (first, mut incoming) = (64 * word as u64, 0);
        let bits = (modulus - first).min(64);
        for bit in 0..bits {
            let source =
                if first + bit >= item { first + bit - item } else { first + bit + modulus - item };
            incoming |= (sums[(source / 64) as usize] >> (source % 64) & 1) << bit;
        }
        next[word] = sums[word] | incoming;
        common &= next[word] | !(!0 >> (64 - bits));
    }
    common == !0
}

/// Writes `old | (source from bit on)` to `next`, and returns the AND of the words written.
fn or_words(next: &mut [u64], old: &[u64], source: &[u64], bit: u64) -> u64 {
    let (source, shift) = (&source[(bit / 64) as usize..], bit % 64);
    // The black box keeps the compiler from replacing one of the two loads by slower shuffles.
    let windows = source.iter().zip(&std::hint::black_box(source)[1..]);
    let mut common = !0;
    for ((next, old), (low, high)) in next.iter_mut().zip(old).zip(windows) {
        *next = old | low >> shift | (high << 1) << (63 - shift);
        common &= *next;
    }
    common
}
