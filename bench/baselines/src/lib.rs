//! Input for the baselines. Each takes `MODULI FILE`, and prints how many sums there are.

use std::io::Read;

/// The moduli, and the reduced coordinates of all items, one after another.
///
/// A baseline converts its whole input before it starts.
///
/// # Panics
/// On bad arguments or an unreadable file.
pub fn input() -> (Vec<u64>, Vec<u64>) {
    let arguments: Vec<String> = std::env::args().collect();
    let [_, moduli, path] = &arguments[..] else { panic!("usage: BASELINE MODULI FILE") };
    let moduli: Vec<u64> =
        moduli.split(',').map(|modulus| modulus.parse().expect("a modulus")).collect();
    let mut file = std::fs::File::open(path).expect("a readable file");
    let (mut block, mut numbers) = (vec![0; 1 << 16], Vec::new());
    let (mut number, mut in_number) = (0u64, false);
    while let Some(len) =
        Some(file.read(&mut block).expect("a readable file")).filter(|&len| len > 0)
    {
        for byte in &block[..len] {
            if byte.is_ascii_digit() {
                (number, in_number) = (number * 10 + u64::from(byte - b'0'), true);
            } else if std::mem::take(&mut in_number) {
                numbers.push(std::mem::take(&mut number));
            }
        }
    }
    numbers.extend(in_number.then_some(number));
    for (number, &modulus) in numbers
        .iter_mut()
        .zip(moduli.iter().cycle())
        .filter(|(number, modulus)| **number >= **modulus)
    {
        *number %= modulus;
    }
    (moduli, numbers)
}
