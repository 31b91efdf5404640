//! The input of every solve: values with multiplicities, stored compactly.

use crate::error::{Error, Result};
use crate::{Group, Value, machine};

/// A list of items in a [`Group`], each with a multiplicity. Equal values are different items.
///
/// # Examples
/// ```
/// use subsum::{Group, Items, Value};
///
/// let mut items = Items::new(Group::ordinary());
/// items.push("12.40".parse::<Value>()?)?;
/// items.push_many(7, 1000)?;
/// assert_eq!(items.get(1), Some((Value::decimal(700, 2), 1000)));
/// # Ok::<(), subsum::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Items {
    group: Group,
    len: usize,
    /// One for each item, in a group that has a shape.
    ranks: Vec<u64>,
    /// Mantissas at `scale` for ordinary sums; each item's coordinates in a larger finite group.
    wide: Vec<i128>,
    scale: u16,
    /// Ends after the last multiplicity that is not 1.
    counts: Vec<u64>,
}

impl Items {
    /// An empty list.
    pub const fn new(group: Group) -> Self {
        Self { group, len: 0, ranks: Vec::new(), wide: Vec::new(), scale: 0, counts: Vec::new() }
    }

    /// A list with each of `values` once. Fails as [`push`](Self::push) does.
    pub fn from_values<V: Into<Value>>(
        group: Group,
        values: impl IntoIterator<Item = V>,
    ) -> Result<Self> {
        let (mut items, values) = (Self::new(group), values.into_iter());
        items.reserve(values.size_hint().0);
        for value in values {
            items.push(value)?;
        }
        Ok(items)
    }

    /// Makes room for about `additional` more items, if the memory is there.
    pub fn reserve(&mut self, additional: usize) {
        if self.group.shape().is_some() {
            machine::grow(&mut self.ranks, additional);
        } else {
            let width = self.width();
            machine::grow(&mut self.wide, additional.saturating_mul(width));
        }
    }

    /// Appends `value`, reduced if the group is finite.
    ///
    /// # Errors
    /// [`Error::Invalid`] if it is no element of the group, or if some item would reach 2^127 when
    /// all are scaled to the same decimal places. The list is unchanged then.
    ///
    /// # Complexity
    /// Amortised O(d) for d coordinates, and O(n) each time the number of decimal places grows.
    #[inline(always)]
    pub fn push(&mut self, value: impl Into<Value>) -> Result<()> {
        let value = value.into();
        // Readers push millions of values that need no conversion, so those cases stay inline.
        match (value.as_decimal(), self.group.moduli()) {
            (Some((mantissa, scale)), []) if scale == self.scale => self.wide.push(mantissa),
            (Some((residue, 0)), &[modulus])
                if (residue as u128) < modulus && modulus < 1 << 64 =>
            {
                self.ranks.push(residue as u64)
            }
            _ => self.push_converted(value)?,
        }
        self.len += 1;
        Ok(())
    }

    /// Appends one item that can be taken up to `count` times. Fails as [`push`](Self::push) does.
    #[inline(always)]
    pub fn push_many(&mut self, value: impl Into<Value>, count: u64) -> Result<()> {
        self.push(value)?;
        if count != 1 {
            self.counts.resize(self.len - 1, 1);
            self.counts.push(count);
        }
        Ok(())
    }

    #[inline(never)]
    fn push_converted(&mut self, value: Value) -> Result<()> {
        let value = &value;
        if self.group.shape().is_some() {
            self.ranks.push(self.group.rank(value)?);
            return Ok(());
        }
        if !self.group.is_ordinary() {
            self.wide.extend(self.group.residues(value)?.into_iter().map(|x| x as i128));
            return Ok(());
        }
        let (_, places) = ordinary_number(value)?;
        let scale = self.scale.max(places);
        let too_large = || {
            Error::invalid(format!(
                "with {value}, an item passes 2^127 when scaled to {scale} decimal places"
            ))
        };
        let mantissa = value.at_scale(scale).ok_or_else(too_large)?;
        if scale > self.scale {
            let rescale = |&old: &i128| Value::decimal(old, self.scale).at_scale(scale);
            self.wide =
                self.wide.iter().map(rescale).collect::<Option<_>>().ok_or_else(too_large)?;
            self.scale = scale;
        }
        self.wide.push(mantissa);
        Ok(())
    }

    /// The group that the items are in.
    pub fn group(&self) -> &Group {
        &self.group
    }

    /// The number of items, each counted once whatever its multiplicity.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The value, reduced or scaled, and the multiplicity of the item at `index`.
    pub fn get(&self, index: usize) -> Option<(Value, u64)> {
        (index < self.len).then(|| (self.value(index), self.count(index)))
    }

    /// What [`get`](Self::get) gives for each index, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (Value, u64)> + Clone + '_ {
        (0..self.len).map(|index| (self.value(index), self.count(index)))
    }

    /// Bytes held by the items. They count towards the memory limit of a solve.
    pub fn memory(&self) -> u64 {
        (size_of_val(&*self.ranks) + size_of_val(&*self.wide) + size_of_val(&*self.counts)) as u64
    }

    pub(crate) fn value(&self, index: usize) -> Value {
        match self.group.shape() {
            Some(shape) => shape.value(self.ranks[index]),
            None if self.group.is_ordinary() => Value::decimal(self.wide[index], self.scale),
            None => Value::vector(self.residues(index).into_iter().map(|x| x as i128)),
        }
    }

    #[inline]
    pub(crate) fn count(&self, index: usize) -> u64 {
        self.counts.get(index).copied().unwrap_or(1)
    }

    /// Whether every multiplicity is 1.
    pub(crate) fn all_single(&self) -> bool {
        self.counts.is_empty()
    }

    /// The items of a group that has a shape.
    pub(crate) fn ranks(&self) -> &[u64] {
        &self.ranks
    }

    /// The items of an ordinary list, times 10^[`scale`](Self::scale).
    pub(crate) fn mantissas(&self) -> &[i128] {
        &self.wide
    }

    pub(crate) fn scale(&self) -> u16 {
        self.scale
    }

    /// The coordinates of an item in any finite group.
    pub(crate) fn residues(&self, index: usize) -> Vec<u128> {
        match self.group.shape() {
            Some(shape) => {
                shape.coordinates(self.ranks[index]).into_iter().map(u128::from).collect()
            }
            None => self.wide[index * self.width()..][..self.width()]
                .iter()
                .map(|&x| x as u128)
                .collect(),
        }
    }

    /// The least and the greatest ordinary sum, as mantissas.
    pub(crate) fn extremes(&self) -> Result<(i128, i128)> {
        let mut extremes = Extremes::default();
        for (index, &mantissa) in self.wide.iter().enumerate() {
            extremes = extremes.with(mantissa, self.count(index))?;
        }
        Ok((extremes.least, extremes.greatest))
    }

    fn width(&self) -> usize {
        self.group.moduli().len().max(1)
    }
}

/// The mantissa and places of a value that must not be a vector.
pub(crate) fn ordinary_number(value: &Value) -> Result<(i128, u16)> {
    value.as_decimal().ok_or_else(|| {
        Error::invalid(format!("{value} is a vector, which needs a modulus for each coordinate"))
    })
}

/// The least and the greatest sum so far. They stay at most 2^127 apart.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extremes {
    pub least: i128,
    pub greatest: i128,
}

impl Extremes {
    #[inline]
    pub fn with(mut self, mantissa: i128, count: u64) -> Result<Self> {
        let too_large = || {
            Error::invalid(
                "the items are too large: scaled to whole numbers, their total passes 2^127",
            )
        };
        let total = if count == 1 {
            mantissa
        } else {
            mantissa.checked_mul(count.into()).ok_or_else(too_large)?
        };
        let end = if total < 0 { &mut self.least } else { &mut self.greatest };
        *end = end.checked_add(total).ok_or_else(too_large)?;
        if self.greatest.abs_diff(self.least) > 1 << 127 { Err(too_large()) } else { Ok(self) }
    }
}
