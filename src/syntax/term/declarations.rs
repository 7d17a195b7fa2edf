//! What a model declares with `const`, `enum`, `range`, `chan` and `irreversible`.
//!
//! A reader puts in what a name stands for, so no term holds it. The names are kept for the
//! formulas, which are read later, and for the states that are printed.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::range::Range;
use super::value::Value;
use crate::base::id::IndexMap;
use crate::base::source::Span;

#[derive(Clone, Debug, Default)]
pub struct Declarations {
    /// Each `const`, and each member of an `enum`, with where it is declared.
    pub values: IndexMap<String, (Value, Span)>,
    /// Each `range` and each `enum`. Their bounds are known.
    pub ranges: IndexMap<String, (Range, Span)>,
    /// Channels, and perhaps `tau`.
    pub irreversible: IndexMap<String, Span>,
    /// If the model passes channels: the free channels that it declares with `chan`, and those of the
    /// process that it is compared with. The outside may send these, beside the model's own.
    pub channels: Option<BTreeSet<Arc<str>>>,
    /// All that the outside may send to the process that is run. A later state may no longer mention them.
    pub outside: BTreeSet<Arc<str>>,
    /// Where each channel is first restricted or renamed, in a model with values.
    pub scoped: IndexMap<Arc<str>, Span>,
}

impl Declarations {
    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.ranges.is_empty() && self.irreversible.is_empty()
    }

    pub fn value(&self, name: &str) -> Option<&Value> {
        self.values.get(name).map(|(value, _)| value)
    }

    /// The names that `const` declares. A member of an `enum` stands for itself.
    pub fn constants(&self) -> impl Iterator<Item = &str> + Clone {
        let names = self.values.keys().map(String::as_str);
        names.filter(|&name| !matches!(self.value(name), Some(Value::Name(own)) if **own == *name))
    }

    /// `enum Vote = yes, no;`, for each. Without these, a printed term would not read back.
    pub fn enum_statements(&self) -> impl Iterator<Item = String> {
        self.ranges.values().filter_map(|(range, _)| {
            let Range::Names(enumeration) = range else { return None };
            let members = Vec::from_iter(enumeration.members.iter().map(|member| &**member));
            Some(format!("enum {} = {};", enumeration.name, members.join(", ")))
        })
    }
}
