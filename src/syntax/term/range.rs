//! The values that a variable may take: the integers between two bounds, the names of an `enum`, or
//! all channels.
//!
//! Integers and names are in order, and each has a position, counted from 0.

use std::fmt::{self, Display};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::expression::{Expression, Replacement};
use super::value::Value;
use crate::base::halt::Mistake;
use crate::base::id::IndexSet;
use crate::base::source::Span;
use crate::base::text::quoted;

/// `enum Vote = yes, no;`
#[derive(Debug, Eq)]
pub struct Enumeration {
    pub name: String,
    pub members: IndexSet<Arc<str>>,
}

/// The order of the members counts.
impl PartialEq for Enumeration {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.members.as_slice() == other.members.as_slice()
    }
}

impl Hash for Enumeration {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.name.hash(hasher);
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Range {
    /// The least and the greatest. They may still have variables.
    Integers([Expression; 2]),
    Names(Arc<Enumeration>),
    /// `chan`. It has no end and no order, so it has no size, and its values have no position.
    Channels,
}

impl Range {
    /// The expressions that are written in it.
    pub fn expressions(&self) -> &[Expression] {
        match self {
            Self::Integers(bounds) => bounds,
            Self::Names(_) | Self::Channels => &[],
        }
    }

    /// The least and the greatest value, if both are known integers.
    pub fn bounds(&self) -> Option<[i64; 2]> {
        match self.expressions() {
            [Expression::Value(Value::Integer(first)), Expression::Value(Value::Integer(last))] => {
                Some([*first, *last])
            }
            _ => None,
        }
    }

    /// How many values it has, if that is known. It saturates.
    pub fn size(&self) -> Option<usize> {
        if let Self::Names(enumeration) = self {
            return Some(enumeration.members.len());
        }
        let [first, last] = self.bounds()?;
        let size = (i128::from(last) - i128::from(first) + 1).max(0);
        Some(usize::try_from(size).unwrap_or(usize::MAX))
    }

    /// The size of a range without variables, which is written at `at`, or else what is wrong with it.
    pub fn checked_size(&self, at: Span) -> Result<usize, (Mistake, Span)> {
        for bound in self.expressions() {
            bound.value()?;
        }
        let wanted = "the bounds of a range must be integers";
        self.size()
            .ok_or_else(|| (Mistake::WrongType { text: quoted(&self.to_string()), wanted }, at))
    }

    pub fn get(&self, position: usize) -> Option<Value> {
        if let Self::Names(enumeration) = self {
            return enumeration.members.get_index(position).cloned().map(Value::Name);
        }
        let [first, last] = self.bounds()?;
        let number = first.checked_add_unsigned(position as u64)?;
        (number <= last).then_some(Value::Integer(number))
    }

    pub fn values(&self) -> impl Iterator<Item = Value> {
        (0..).map_while(|position| self.get(position))
    }

    /// The inverse of [`Self::get`].
    pub fn position(&self, value: &Value) -> Option<usize> {
        match (self, value) {
            (Self::Names(enumeration), Value::Name(name)) => enumeration.members.get_index_of(name),
            (_, Value::Integer(number)) => {
                let [first, last] = self.bounds()?;
                (first..=last).contains(number).then(|| number.abs_diff(first) as usize)
            }
            _ => None,
        }
    }

    pub fn contains(&self, value: &Value) -> bool {
        self.position(value).is_some() || (*self == Self::Channels && value.is_channel())
    }

    /// The same with values for some of its variables.
    pub fn replaced(&self, replacement: Replacement) -> Self {
        match self {
            Self::Integers(bounds) => {
                Self::Integers(bounds.each_ref().map(|bound| bound.replaced(replacement)))
            }
            Self::Names(_) | Self::Channels => self.clone(),
        }
    }
}

impl Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Integers([first, last]) => write!(f, "{first}..{last}"),
            Self::Names(enumeration) => f.write_str(&enumeration.name),
            Self::Channels => f.write_str("chan"),
        }
    }
}
