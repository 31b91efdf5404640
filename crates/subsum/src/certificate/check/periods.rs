//! The subgroup that some elements generate, as a lattice in triangular form.

pub(super) struct Periods<'a> {
    axes: &'a [u64],
    /// Row j is zero before place j and positive there.
    rows: Vec<Vec<u64>>,
    vector: Vec<u64>,
}

impl<'a> Periods<'a> {
    pub fn new(axes: &'a [u64]) -> Self {
        let row = |j| (0..axes.len()).map(|i| if i == j { axes[j] } else { 0 }).collect();
        Self { axes, rows: (0..axes.len()).map(row).collect(), vector: vec![0; axes.len()] }
    }

    pub fn is_whole(&self) -> bool {
        self.rows.iter().enumerate().all(|(j, row)| row[j] == 1)
    }

    /// Adds the element of this rank, by Euclid's algorithm on each axis. Returns whether it is new.
    pub fn extend(&mut self, mut rank: u64) -> bool {
        for (x, axis) in self.vector.iter_mut().zip(self.axes).rev() {
            (*x, rank) = (rank % axis, rank / axis);
        }
        let mut grew = false;
        for (j, row) in self.rows.iter_mut().enumerate() {
            while self.vector[j] != 0 {
                if self.vector[j] < row[j] {
                    std::mem::swap(row, &mut self.vector);
                    grew = true;
                }
                let times = self.vector[j] / row[j];
                self.vector[j] %= row[j];
                for (i, &axis) in self.axes.iter().enumerate().skip(j + 1) {
                    let added = u128::from(times) * u128::from(axis - row[i]);
                    self.vector[i] =
                        ((added + u128::from(self.vector[i])) % u128::from(axis)) as u64;
                }
            }
        }
        grew
    }
}
