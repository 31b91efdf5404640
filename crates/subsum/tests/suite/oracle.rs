//! Naive answers that share no code with the engines.

use std::collections::BTreeSet;

use subsum::Subset;

use crate::corpus::Case;

pub type Element = Vec<i128>;

/// `sum + copies · item`, reduced.
pub fn add(case: &Case, sum: &[i128], item: &[i128], copies: i128) -> Element {
    let coordinate = |axis: usize| match case.moduli.get(axis) {
        Some(&modulus) => (sum[axis] + item[axis] * (copies % modulus)).rem_euclid(modulus),
        None => sum[axis] + item[axis] * copies,
    };
    (0..sum.len()).map(coordinate).collect()
}

/// The sums before any row, and after each.
pub fn sums_by_step(case: &Case) -> Vec<BTreeSet<Element>> {
    let mut steps = vec![BTreeSet::from([case.zero()])];
    for (item, count) in &case.rows {
        let mut sums = steps.last().unwrap().clone();
        let mut newest: Vec<Element> = sums.iter().cloned().collect();
        for _ in 0..*count {
            newest = newest
                .iter()
                .map(|sum| add(case, sum, item, 1))
                .filter(|sum| sums.insert(sum.clone()))
                .collect();
            if newest.is_empty() {
                break;
            }
        }
        steps.push(sums);
    }
    steps
}

pub fn sums(case: &Case) -> BTreeSet<Element> {
    sums_by_step(case).pop().unwrap()
}

/// One way to say how many copies of each row are taken.
#[derive(Clone, Debug)]
pub struct Choice {
    pub copies: Vec<u64>,
    pub sum: Element,
    pub size: u64,
    /// How many subsets it stands for when the copies of a row are told apart.
    pub ways: u128,
}

/// Every choice, the empty one included.
pub fn choices(case: &Case) -> Vec<Choice> {
    let mut all = vec![Choice { copies: vec![], sum: case.zero(), size: 0, ways: 1 }];
    for (item, count) in &case.rows {
        let extend = |choice: &Choice, taken: u64| Choice {
            copies: [&choice.copies[..], &[taken]].concat(),
            sum: add(case, &choice.sum, item, taken.into()),
            size: choice.size + taken,
            ways: (0..taken)
                .fold(choice.ways, |ways, i| ways * u128::from(count - i) / u128::from(i + 1)),
        };
        all =
            all.iter().flat_map(|choice| (0..=*count).map(|taken| extend(choice, taken))).collect();
    }
    all
}

/// Adds `subset` up, and checks that it takes no row too often and reports its sum truly.
pub fn checked_sum(case: &Case, subset: &Subset, unbounded: bool) -> Element {
    assert!(subset.picks().is_sorted_by(|a, b| a.index < b.index), "{case:?} {subset:?}");
    let mut sum = case.zero();
    for pick in subset.picks() {
        let (item, count) = &case.rows[pick.index];
        assert!(
            pick.count > 0 && *count > 0 && (unbounded || pick.count <= u128::from(*count)),
            "{case:?} {subset:?}"
        );
        sum = add(case, &sum, item, pick.count as i128);
    }
    assert_eq!(subset.sum(), &case.value(&sum), "{case:?} {subset:?}");
    sum
}
