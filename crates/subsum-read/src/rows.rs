//! The line or sheet row of each item, stored as evenly spaced stretches.

#[derive(Debug, Default)]
pub(crate) struct Rows {
    stretches: Vec<Stretch>,
    /// The row that would continue the last stretch, and that stretch's step.
    expected: u64,
    step: u64,
}

#[derive(Debug)]
struct Stretch {
    first_index: usize,
    first_row: u64,
    step: u64,
}

impl Rows {
    /// Records the row of the next item. Rows start at 1 and never descend.
    #[inline]
    pub fn push(&mut self, index: usize, row: u64) {
        if row != self.expected {
            self.change_step(index, row);
        }
        self.expected = row + self.step;
    }

    /// Records the next `count` items, one on each row from `first_row`.
    pub fn push_lines(&mut self, index: usize, first_row: u64, count: usize) {
        if self.step == 1 && self.expected == first_row {
            self.expected += count as u64;
        } else {
            (0..count).for_each(|offset| self.push(index + offset, first_row + offset as u64));
        }
    }

    #[cold]
    fn change_step(&mut self, index: usize, row: u64) {
        match self.stretches.last_mut() {
            Some(last) if last.first_index + 1 == index => {
                last.step = row - last.first_row;
                self.step = last.step;
            }
            _ => {
                self.stretches.push(Stretch { first_index: index, first_row: row, step: self.step })
            }
        }
    }

    pub fn get(&self, index: usize) -> Option<u64> {
        let after = self.stretches.partition_point(|stretch| stretch.first_index <= index);
        let stretch = self.stretches.get(after.checked_sub(1)?)?;
        Some(stretch.first_row + (index - stretch.first_index) as u64 * stretch.step)
    }

    pub fn memory(&self) -> u64 {
        (self.stretches.capacity() * size_of::<Stretch>()) as u64
    }
}
