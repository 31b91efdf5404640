//! Two rows and one sum: a linear Diophantine equation, solved whatever the number of copies.

use num_bigint::BigInt;
use num_integer::Integer;

use super::problem::Goal;
use crate::halves::Row;

/// The least `x >= 0` for which `x · value` is `target` modulo `modulus`, and the step to the next.
pub(super) fn least_multiplier(
    value: &BigInt,
    target: &BigInt,
    modulus: &BigInt,
) -> Option<(BigInt, BigInt)> {
    let bezout = value.extended_gcd(modulus);
    let step = BigInt::from((modulus / &bezout.gcd).magnitude().clone());
    target
        .is_multiple_of(&bezout.gcd)
        .then(|| ((bezout.x * (target / &bezout.gcd)).mod_floor(&step), step))
}

/// The copies of two rows that add up to `goal.high`. The first value is not zero.
pub(super) fn solve(rows: [Row; 2], goal: Goal) -> Option<[u128; 2]> {
    let ([a, b], target) = (rows.map(|row| BigInt::from(row.value)), BigInt::from(goal.high));
    let (y, y_step) = least_multiplier(&b, &target, &a).filter(|_| goal.low == goal.high)?;
    let (x, x_step) = ((target - &b * &y) / &a, -(&b * &y_step) / &a);
    // The solutions are (x, y) plus t steps. Each of three quantities confines t to a range.
    let (mut first, mut last) = (BigInt::ZERO, BigInt::from(u128::MAX));
    let size = (&x + &y, &x_step + &y_step);
    let ranges = [
        (&x, &x_step, 0, rows[0].copies),
        (&y, &y_step, 0, rows[1].copies),
        (&size.0, &size.1, goal.least, goal.most),
    ];
    for (start, step, least, most) in ranges {
        let (below, above) = (BigInt::from(least) - start, BigInt::from(most) - start);
        let (from, to) = match step.cmp(&BigInt::ZERO) {
            std::cmp::Ordering::Greater => (below, above),
            std::cmp::Ordering::Less => (above, below),
            std::cmp::Ordering::Equal if below <= BigInt::ZERO && above >= BigInt::ZERO => continue,
            std::cmp::Ordering::Equal => return None,
        };
        (first, last) = (first.max(from.div_ceil(step)), last.min(to.div_floor(step)));
    }
    let copies = |start: BigInt, step: BigInt| u128::try_from(start + step * &first).ok();
    Some([copies(x, x_step)?, copies(y, y_step)?]).filter(|_| first <= last)
}
