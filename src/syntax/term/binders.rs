//! What a reader has found out about the variables of a model, for one that passes channels.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::expression::ValueVariable;
use crate::base::source::Span;

#[derive(Clone, Debug, Default)]
pub struct BoundVariables {
    /// The name that each was written with. It may get a prime later, so that it captures no channel.
    written: FxHashMap<Span, Arc<str>>,
    names: FxHashSet<Arc<str>>,
    /// The names that stand after some `new`.
    pub private: FxHashSet<Arc<str>>,
    /// The variables that are used as a number, a string or a boolean.
    pub computed: FxHashSet<Span>,
}

impl BoundVariables {
    pub fn add(&mut self, variable: &ValueVariable) {
        self.written.insert(variable.at, Arc::clone(&variable.name));
        self.names.insert(Arc::clone(&variable.name));
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    /// A variable that stands nowhere in the text.
    pub fn add_unwritten(&mut self, name: Arc<str>) -> ValueVariable {
        let at = Span { start: usize::MAX - self.written.len(), end: usize::MAX };
        let variable = ValueVariable { name, at };
        self.add(&variable);
        variable
    }

    pub fn has_name(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    pub fn written<'a>(&'a self, variable: &'a ValueVariable) -> &'a Arc<str> {
        self.written.get(&variable.at).unwrap_or(&variable.name)
    }
}
