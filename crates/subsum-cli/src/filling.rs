//! Seeing that the start of a long list already makes every residue a sum. The rest is then only
//! checked for errors, which is much quicker than reading it and takes no memory.

use subsum::{Engine, Group, Items, Options, Sums};

/// Times the square root of the modulus. So many items nearly always fill the group, and where
/// they do not, their sums are so regular that the wasted trial is quick.
const ITEMS_PER_ROOT: u128 = 12;
const FEWEST_ITEMS: u128 = 4096;

/// One trial of the items read so far.
pub struct Filling {
    /// The modulus, while the trial is still to come.
    modulus: Option<u128>,
    /// Present if the trial filled the group.
    pub sums: Option<Sums>,
}

impl Filling {
    pub fn new(group: &Group, engine: Engine) -> Self {
        let modulus = match group.moduli() {
            &[modulus] if engine == Engine::Auto => Some(modulus),
            _ => None,
        };
        Self { modulus, sums: None }
    }

    pub fn is_due(&self, items: &Items) -> bool {
        let enough = |modulus: u128| FEWEST_ITEMS.max(ITEMS_PER_ROOT * modulus.isqrt());
        self.modulus.is_some_and(|modulus| items.len() as u128 >= enough(modulus))
    }

    /// Returns whether `items` fill the group. A failure is left for the whole list to meet.
    pub fn try_with(&mut self, items: &Items, options: &Options) -> bool {
        let modulus = self.modulus.take();
        let sums = subsum::sums(items, options).ok();
        self.sums = sums.filter(|sums| sums.count().to_u128() == modulus);
        self.sums.is_some()
    }
}
