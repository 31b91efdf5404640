//! Big-integer arithmetic that keeps to the limits.

use num_bigint::BigUint;

use super::tuning::{BIG_OVERHEAD, BIG_WORD, BITS_MULTIPLIED_AT_ONCE, COPIES_OF_AN_ANSWER};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::error::Result;

/// Memory that `number` holds outside itself.
#[inline]
pub(super) fn heap_bytes(number: &BigUint) -> u64 {
    if number.bits() > 64 { number.bits() / 8 + 32 } else { 0 }
}

/// Memory for one number of `bits` in a table.
pub(super) fn cell_bytes(bits: f64) -> f64 {
    size_of::<BigUint>() as f64 + if bits > 64.0 { bits / 8.0 + 32.0 } else { 0.0 }
}

pub(super) fn answer_bytes(bits: f64) -> f64 {
    COPIES_OF_AN_ANSWER * bits / 8.0
}

pub(super) fn sum_cost(bits: f64) -> f64 {
    BIG_OVERHEAD + BIG_WORD * bits / 64.0
}

/// Schoolbook up to 32 words, and then about Karatsuba's exponent.
pub(super) fn product_cost(bits: f64) -> f64 {
    let words = bits / 64.0;
    2.0 * BIG_OVERHEAD + BIG_WORD * (words * words).min(5.0 * libm::pow(words, 1.55))
}

/// An upper bound on log2 of the number of ways to take at most `most` of `rows`.
pub(super) fn choice_bits(rows: f64, most: f64) -> f64 {
    let share = most.max(1.0) / rows;
    if share >= 0.5 {
        return rows;
    }
    -rows * (share * libm::log(share) + (1.0 - share) * libm::log1p(-share))
        / std::f64::consts::LN_2
}

/// `ways · 2^times`, unless that is too long to hold.
pub(super) fn doubled(ways: BigUint, times: u128, budget: &Budget) -> Result<BigUint> {
    budget.reserve(answer_bytes(times as f64) as u64)?;
    Ok(ways << times)
}

pub(super) fn product(a: &BigUint, b: &BigUint, budget: &Budget) -> Result<BigUint> {
    let longest = a.bits().max(b.bits());
    if longest <= BITS_MULTIPLIED_AT_ONCE || a.bits().min(b.bits()) <= 128 {
        return Ok(a * b);
    }
    let half = longest / 128 * 64;
    let split = |number: &BigUint| {
        let high = number >> half;
        (number - (&high << half), high)
    };
    let polled = |a: &BigUint, b: &BigUint| budget.poll().and_then(|()| product(a, b, budget));
    let ((a_low, a_high), (b_low, b_high)) = (split(a), split(b));
    let (low, high) = (polled(&a_low, &b_low)?, polled(&a_high, &b_high)?);
    let middle = polled(&(a_low + a_high), &(b_low + b_high))? - &low - &high;
    Ok((((high << half) + middle) << half) + low)
}

/// n choose k ≤ n. The primes of k! are cancelled from the numerator, so nothing long is divided.
pub(super) fn binomial(n: u128, k: u128, budget: &Budget) -> Result<BigUint> {
    let k = k.min(n - k);
    let _room = budget.reserve(answer_bytes(choice_bits(n as f64, k as f64)) as u64)?;
    let (mut meter, first) = (budget.meter(), n - k + 1);
    let mut factors = Buffer::collect(budget, first..=n)?;
    let mut composite = Buffer::filled(budget, k as u64 + 1, false)?;
    for prime in 2..=factors.len() {
        if composite[prime] {
            continue;
        }
        composite[prime..].iter_mut().step_by(prime).for_each(|multiple| *multiple = true);
        // Any k consecutive numbers hold at least as many multiples of a power as 1..=k do.
        let powers = std::iter::successors(Some(prime), |power| power.checked_mul(prime));
        for power in powers.take_while(|&power| power as u128 <= k) {
            let start = (power - (first % power as u128) as usize) % power;
            for factor in factors[start..].iter_mut().step_by(power).take(k as usize / power) {
                meter.spend(4)?;
                *factor /= prime as u128;
            }
        }
    }
    product_of(&factors, budget)
}

fn product_of(factors: &[u128], budget: &Budget) -> Result<BigUint> {
    if factors.len() <= 32 {
        return Ok(factors.iter().product());
    }
    budget.poll()?;
    let (left, right) = factors.split_at(factors.len() / 2);
    product(&product_of(left, budget)?, &product_of(right, budget)?, budget)
}
