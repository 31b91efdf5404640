//! The instances that every engine faces: named rows, and seeded random ones.

use fastrand::Rng;
use subsum::{Group, Items, Value};

/// Items as coordinates and multiplicities. Without moduli, the one coordinate is a mantissa.
#[derive(Clone, Debug)]
pub struct Case {
    pub moduli: Vec<i128>,
    pub scale: u16,
    pub rows: Vec<(Vec<i128>, u64)>,
}

impl Case {
    /// Items are spelled as in a plain list: `7`, `7*3` or `1,0,7*5`.
    pub fn parse(moduli: &[i128], scale: u16, list: &str) -> Self {
        let row = |word: &str| {
            let (value, count) = word.split_once('*').unwrap_or((word, "1"));
            (value.split(',').map(|x| x.parse().unwrap()).collect(), count.parse().unwrap())
        };
        Self { moduli: moduli.to_vec(), scale, rows: list.split_whitespace().map(row).collect() }
    }

    pub fn group(&self) -> Group {
        match self.moduli.len() {
            0 => Group::ordinary(),
            _ => Group::product(self.moduli.iter().map(|&modulus| modulus as u128)).unwrap(),
        }
    }

    pub fn value(&self, coordinates: &[i128]) -> Value {
        match self.moduli.len() {
            0 => Value::decimal(coordinates[0], self.scale),
            _ => Value::vector(coordinates.iter().copied()),
        }
    }

    pub fn items(&self) -> Items {
        let mut items = Items::new(self.group());
        for (coordinates, count) in &self.rows {
            items.push_many(self.value(coordinates), *count).unwrap();
        }
        items
    }

    pub fn zero(&self) -> Vec<i128> {
        vec![0; self.moduli.len().max(1)]
    }

    pub fn random_element(&self, rng: &mut Rng) -> Vec<i128> {
        self.moduli.iter().map(|&modulus| rng.i128(0..modulus)).collect()
    }
}

/// Named cases in finite groups, small enough to try every subset. A fixed fault adds a row.
pub fn modular() -> Vec<Case> {
    let rows: &[(&[i128], &str)] = &[
        (&[1], ""),
        (&[1], "0 5*3"),
        (&[2], "1 1"),
        (&[6], "5"),
        (&[6], "5*6"),
        (&[7], "0 0 7 -7"),
        (&[10], "3 5*0 9"),
        (&[12], "4 4 6 3 -1"),
        (&[63], "1 62 31 32 21*2"),
        (&[64], "32 16 8 63 1"),
        (&[65], "64 1 13*4 5"),
        (&[127], "64 63 65 1*3"),
        (&[128], "64 64 127 2*9"),
        (&[243], "81*2 27 9*4 242"),
        (&[257], "256 128 129 64 3*7"),
        (&[360], "120 180 90*3 72 45 7"),
        (&[513], "512 511 256 1 171*2"),
        (&[5040], "2520 1680*2 1260 1008*4 720 11 5039"),
        (&[1, 1], "0,0 3,4"),
        (&[2, 2, 2], "1,0,1 0,1,1 1,1,0 1,1,1*2"),
        (&[4, 9], "1,1*5 2,3 0,8"),
        (&[4, 1, 6], "2,0,3 1,0,1*3 3,0,4 0,0,2*2"),
        (&[3, 3, 3], "1,0,0*2 0,1,0*2 0,0,1*2"),
        (&[2, 130], "1,65 1,1*4 0,129 1,64"),
        (&[70, 3], "69,1 35,2 7,0*9 1,1"),
    ];
    rows.iter().map(|(moduli, list)| Case::parse(moduli, 0, list)).collect()
}

/// Named ordinary cases, small enough to try every subset. A fixed fault adds a row.
pub fn ordinary() -> Vec<Case> {
    let rows: &[(u16, &str)] = &[
        (0, ""),
        (0, "0 0"),
        (0, "5"),
        (0, "-5"),
        (1, "1 2"),
        (0, "3 5*0 9"),
        (0, "7*6 -7*2"),
        (0, "2 4 6 8 10"),
        (0, "7 14 21 8 35 15"),
        (0, "10 5 2 1 -1 -2 -5 -10"),
        (0, "63 64 65 127 128 1"),
        (0, "101 102 103 104 105 106 107"),
        (0, "1 2 4 8 16 32 64 128 256"),
        (2, "1003 950 710*3 520 411"),
        (2, "-4869 4139 0 2416 -2415 210 -210"),
    ];
    rows.iter().map(|(scale, list)| Case::parse(&[], *scale, list)).collect()
}

/// Prime, prime-power and highly composite orders, word and vector edges, and products.
pub fn random_moduli(rng: &mut Rng) -> Vec<i128> {
    const CYCLIC: [i128; 22] = [
        2, 3, 31, 60, 63, 64, 65, 97, 125, 127, 128, 129, 255, 256, 257, 360, 511, 512, 729, 840,
        1021, 2520,
    ];
    match rng.u8(0..4) {
        0 => vec![rng.i128(1..40)],
        1 => (0..rng.u8(2..5)).map(|_| rng.i128(1..9)).collect(),
        _ => vec![CYCLIC[rng.u64(0..CYCLIC.len() as u64) as usize]],
    }
}

/// Up to `most_rows` items in the group: random, zero, repeated, or small multiples of one element.
pub fn random_modular(rng: &mut Rng, moduli: &[i128], most_rows: u64, most_copies: u64) -> Case {
    let mut case = Case::parse(moduli, 0, "");
    let (base, random_share) = (case.random_element(rng), rng.u8(0..=8));
    for _ in 0..rng.u64(0..=most_rows) {
        let (element, factor) = match rng.u8(0..8) < random_share {
            true => (case.random_element(rng), [1, 1, 1, 2, 6, 0][rng.u8(0..6) as usize]),
            false => (base.clone(), rng.i128(-2..7)),
        };
        case.rows
            .push((element.iter().map(|x| x * factor).collect(), random_copies(rng, most_copies)));
    }
    case
}

/// Up to `most_rows` ordinary items, with negatives, zeros, repeats and common factors.
pub fn random_ordinary(rng: &mut Rng, most_rows: u64, most_copies: u64) -> Case {
    let mut case = Case::parse(&[], rng.u16(0..3), "");
    let largest = [3, 12, 70, 600][rng.u8(0..4) as usize];
    let least = [0, 1, -largest, largest - 3][rng.u8(0..4) as usize];
    let factor = [1, 1, 2, 10][rng.u8(0..4) as usize];
    for _ in 0..rng.u64(0..=most_rows) {
        let value = rng.i128(least..=largest) * factor + i128::from(rng.u8(0..8) == 0);
        case.rows.push((vec![value], random_copies(rng, most_copies)));
    }
    case
}

fn random_copies(rng: &mut Rng, most_copies: u64) -> u64 {
    if rng.u8(0..4) == 0 { rng.u64(0..=most_copies) } else { 1 }
}
