//! Bellman's recurrence in a product group, on an array of one byte for each element. Rows along
//! the last axis are vectorised, and it stops once every element is a sum.

fn main() {
    let (moduli, items) = subsum_baselines::input();
    let axes: Vec<usize> = moduli.iter().map(|&modulus| modulus as usize).collect();
    let order = axes.iter().product();
    let (mut sums, mut next) = (vec![0u8; order], vec![0u8; order]);
    sums[0] = 1;
    for item in items.chunks(axes.len()).filter(|item| item.iter().any(|&x| x > 0)) {
        let is_full = step(&mut next, &sums, &sums, &axes, item) == 1;
        std::mem::swap(&mut sums, &mut next);
        if is_full {
            break;
        }
    }
    println!("{}", sums.iter().map(|&byte| u64::from(byte)).sum::<u64>());
}

/// Writes `old | (source + item)` to `next`, and returns the AND of the bytes written.
fn step(next: &mut [u8], old: &[u8], source: &[u8], axes: &[usize], item: &[u64]) -> u8 {
    let stride = next.len() / axes[0];
    let moved = item[0] as usize * stride;
    let (stays, wraps) = source.split_at(next.len() - moved);
    let (next_low, next_high) = next.split_at_mut(moved);
    let mut common = 1;
    for (next, old, source) in [(next_low, &old[..moved], wraps), (next_high, &old[moved..], stays)]
    {
        if item[1..].iter().all(|&x| x == 0) {
            for ((next, old), source) in next.iter_mut().zip(old).zip(source) {
                *next = old | source;
                common &= *next;
            }
        } else {
            for ((next, old), source) in
                next.chunks_mut(stride).zip(old.chunks(stride)).zip(source.chunks(stride))
            {
                common &= step(next, old, source, &axes[1..], &item[1..]);
            }
        }
    }
    common
}
