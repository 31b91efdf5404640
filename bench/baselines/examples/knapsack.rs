//! The greatest ordinary sum at most a target, on a plain vectorised bitset: `knapsack FILE TARGET`.
//!
//! It works only on the words that can hold a sum, and stops once the target is one.

use std::time::Instant;

fn main() {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, path, target] = &arguments[..] else { panic!("usage: knapsack FILE TARGET") };
    let text = std::fs::read_to_string(path).expect("a readable file");
    let number = |word: &str| word.parse::<usize>().expect("a number below 2^64");
    let (items, target) = (Vec::from_iter(text.split_whitespace().map(number)), number(target));

    let started = Instant::now();
    // Word 0 stays empty, so that every word has one before it.
    let (mut sums, mut next) = (vec![0u64; target / 64 + 2], vec![0u64; target / 64 + 2]);
    let has = |sums: &[u64], sum: usize| sums[sum / 64 + 1] >> (sum % 64) & 1 == 1;
    let mut greatest = 0;
    sums[1] = 1;
    for item in items.into_iter().filter(|&item| item <= target) {
        greatest = target.min(greatest + item);
        let (stride, shift, end) = (item / 64 + 1, item % 64, greatest / 64 + 2);
        next[..stride].copy_from_slice(&sums[..stride]);
        let (words, sources) =
            (next[stride..end].iter_mut().zip(&sums[stride..]), sums.iter().zip(&sums[1..]));
        for ((next, old), (low, high)) in words.zip(sources) {
            *next = old | high << shift | low >> 1 >> (63 - shift);
        }
        std::mem::swap(&mut sums, &mut next);
        if has(&sums, target) {
            break;
        }
    }
    println!("{}", (0..=greatest).rfind(|&sum| has(&sums, sum)).unwrap_or(0));
    eprintln!("solve: {:.6} s", started.elapsed().as_secs_f64());
}
