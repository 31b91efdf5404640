//! A vector whose memory is booked against the limit before it is allocated.

use std::ops::{Deref, DerefMut};

use crate::budget::{Budget, Reservation};
use crate::error::Result;
use crate::machine;

/// Bytes written between two polls: touching fresh pages is slow enough to miss a deadline.
const BYTES_BETWEEN_POLLS: usize = 4 << 20;

pub(crate) struct Buffer<T> {
    vector: Vec<T>,
    reservation: Reservation,
}

impl<T> Buffer<T> {
    pub fn new(budget: &Budget) -> Self {
        Self { vector: Vec::new(), reservation: budget.empty_reservation() }
    }

    pub fn with_capacity(budget: &Budget, capacity: u64) -> Result<Self> {
        let mut buffer = Self::new(budget);
        buffer.grow_to(capacity)?;
        Ok(buffer)
    }

    pub fn collect(budget: &Budget, elements: impl IntoIterator<Item = T>) -> Result<Self> {
        let elements = elements.into_iter();
        let mut buffer = Self::with_capacity(budget, elements.size_hint().0 as u64)?;
        let mut meter = budget.meter();
        for element in elements {
            meter.spend(1)?;
            buffer.push(element)?;
        }
        Ok(buffer)
    }

    pub fn budget(&self) -> &Budget {
        self.reservation.budget()
    }

    /// Makes room for `additional` more elements, with slack for later growth where that fits.
    #[inline]
    pub fn reserve(&mut self, additional: usize) -> Result<()> {
        if additional <= self.vector.capacity() - self.vector.len() {
            return Ok(());
        }
        let (len, needed) = (self.len() as u64, self.len().saturating_add(additional) as u64);
        self.grow_to(needed.max(2 * len).max(4))
            .or_else(|_| self.grow_to(needed.max(len + len / 8)))
    }

    #[cold]
    fn grow_to(&mut self, capacity: u64) -> Result<()> {
        let bytes = capacity.saturating_mul(size_of::<T>() as u64);
        self.reservation.resize(bytes)?;
        let additional = usize::try_from(capacity).unwrap_or(usize::MAX) - self.vector.len();
        if !machine::grow(&mut self.vector, additional) {
            self.reservation.resize((self.vector.capacity() * size_of::<T>()) as u64)?;
            return Err(self.budget().out_of_memory(bytes).into());
        }
        Ok(())
    }

    #[inline]
    pub fn push(&mut self, element: T) -> Result<()> {
        self.reserve(1)?;
        self.vector.push(element);
        Ok(())
    }

    pub fn clear(&mut self) {
        self.vector.clear();
    }

    /// The vector itself, for edits that stay within the room already reserved.
    #[inline]
    pub fn within_capacity(&mut self) -> &mut Vec<T> {
        &mut self.vector
    }
}

impl<T: Clone> Buffer<T> {
    pub fn filled(budget: &Budget, len: u64, element: T) -> Result<Self> {
        let mut buffer = Self::with_capacity(budget, len)?;
        buffer.resize(len as usize, element)?;
        Ok(buffer)
    }

    pub fn resize(&mut self, len: usize, element: T) -> Result<()> {
        self.reserve(len.saturating_sub(self.len()))?;
        while len.saturating_sub(self.len()) > Self::stride() {
            self.vector.resize(self.len() + Self::stride(), element.clone());
            self.budget().poll()?;
        }
        self.vector.resize(len, element);
        Ok(())
    }

    pub fn extend_from_slice(&mut self, elements: &[T]) -> Result<()> {
        self.reserve(elements.len())?;
        for chunk in elements.chunks(Self::stride()) {
            self.vector.extend_from_slice(chunk);
            if chunk.len() == Self::stride() {
                self.budget().poll()?;
            }
        }
        Ok(())
    }

    pub fn try_clone(&self) -> Result<Self> {
        let mut copy = Self::with_capacity(self.budget(), self.len() as u64)?;
        copy.extend_from_slice(self)?;
        Ok(copy)
    }

    fn stride() -> usize {
        BYTES_BETWEEN_POLLS / size_of::<T>().max(1)
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.vector
    }
}

impl<T> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.vector
    }
}

/// Sorts without ever going long between two polls.
pub(crate) fn sort_by_key<T, K: Ord>(
    elements: &mut [T],
    budget: &Budget,
    key: impl Fn(&T) -> K + Copy,
) -> Result<()> {
    /// Sorts in about 20 ms.
    const AT_ONCE: usize = 1 << 20;
    if elements.len() <= AT_ONCE {
        elements.sort_unstable_by_key(key);
        return if elements.len() > AT_ONCE / 64 { budget.poll() } else { Ok(()) };
    }
    let mut meter = budget.meter();
    let stride = elements.len() / 255;
    let mut sample: Vec<K> = elements.iter().step_by(stride).map(key).collect();
    sample.sort_unstable();
    let pivot = sample.swap_remove(sample.len() / 2);
    let mut gather = |elements: &mut [T], belongs: &dyn Fn(&K, &K) -> bool| -> Result<usize> {
        let mut gathered = 0;
        for index in 0..elements.len() {
            meter.spend(1)?;
            let moves = belongs(&key(&elements[index]), &pivot);
            elements.swap(gathered, index);
            gathered += usize::from(moves);
        }
        Ok(gathered)
    };
    let below = gather(elements, &K::lt)?;
    let (less, rest) = elements.split_at_mut(below);
    // Setting equal keys aside ensures progress when the pivot is among the least.
    let equal = if below < rest.len() / 4 { gather(rest, &K::eq)? } else { 0 };
    sort_by_key(less, budget, key)?;
    sort_by_key(&mut rest[equal..], budget, key)
}
