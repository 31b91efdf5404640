//! The sums that one push made new, kept in whatever forms the set went through.

use super::dense::DenseSet;
use super::runs::{Run, RunSet};
use super::set::Set;
use crate::buffer::Buffer;
use crate::error::Result;
use crate::intervals;

#[derive(Default)]
pub(super) struct Fresh {
    /// Disjoint parts that are complete.
    parts: Vec<Set>,
    /// The bitset as it was; what it has gained since is new too. Subtracting waits until needed.
    before: Option<DenseSet>,
    /// Allocations from the last push.
    spare_words: Option<Buffer<u64>>,
    spare_runs: Option<Buffer<Run>>,
}

impl Fresh {
    pub fn clear(&mut self) {
        if let Some(before) = self.before.take() {
            self.spare_words = Some(before.words);
        }
        if let Some(Set::Runs(part)) = self.parts.pop() {
            self.spare_runs = Some(part.runs);
        }
        self.parts.clear();
    }

    pub fn after_runs_step(&mut self, set: &RunSet, before: &[Run]) -> Result<()> {
        self.spare_words = None;
        let mut runs = self.spare_runs.take().unwrap_or_else(|| Buffer::new(set.runs.budget()));
        runs.clear();
        let mut meter = set.runs.budget().meter();
        for run in intervals::difference(&set.runs, before) {
            runs.push(run)?;
            meter.spend(2)?;
        }
        self.parts.push(Set::Runs(RunSet::new(set.frame.clone(), runs)));
        Ok(())
    }

    pub fn before_dense_step(&mut self, set: &DenseSet) -> Result<()> {
        if self.before.is_none() {
            let mut words =
                self.spare_words.take().unwrap_or_else(|| Buffer::new(set.words.budget()));
            words.clear();
            words.extend_from_slice(&set.words)?;
            self.before = Some(DenseSet::new(set.layout.clone(), words));
        }
        Ok(())
    }

    /// Must be called before `set` is replaced.
    pub fn settle(&mut self, set: &Set) -> Result<()> {
        if let Some(before) = self.before.take() {
            self.parts.push(gained(before, set)?);
        }
        Ok(())
    }

    /// Calls `list` with disjoint sets that together hold the new sums.
    pub fn with_parts<R>(&self, set: &Set, list: impl FnOnce(&[&Set]) -> Result<R>) -> Result<R> {
        let pending =
            self.before.as_ref().map(|before| gained(before.try_clone()?, set)).transpose()?;
        list(&self.parts.iter().chain(&pending).collect::<Vec<_>>())
    }
}

fn gained(mut before: DenseSet, set: &Set) -> Result<Set> {
    if let Set::Dense(now) = set {
        for (before, now) in before.words.chunks_mut(1 << 20).zip(now.words.chunks(1 << 20)) {
            before.iter_mut().zip(now).for_each(|(before, now)| *before ^= now);
            set.budget().poll()?;
        }
    }
    Ok(Set::Dense(before))
}
