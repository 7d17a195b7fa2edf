//! What a text does with names, as far as that shows whether it passes channels. `passing` judges it.

use rustc_hash::FxHashSet;

use crate::base::id::IndexSet;
use crate::base::source::{Fault, Span};
use crate::syntax::term::{Scope, TermId, ValueVariable};

#[derive(Clone, Debug, Default)]
pub struct ChannelUses {
    /// Whether some form leaves no doubt: `new`, `chan`, angle brackets, or a channel that is sent.
    pub is_certain: bool,
    /// The variables that an input binds.
    pub received: IndexSet<ValueVariable>,
    /// The variables that an action carries as they are.
    pub sent: FxHashSet<ValueVariable>,
    /// The variables that are used as a number, a string or a boolean.
    pub computed: FxHashSet<ValueVariable>,
    /// The variables on the two sides of each `==` and `!=`.
    pub compared: Vec<[ValueVariable; 2]>,
    /// The names that nothing binds, where they are sent or compared.
    pub free: Vec<FreeName>,
    /// Each `new` without a past, where it is written.
    pub news: Vec<TermId>,
    pub scopes: Vec<(Scope, Span)>,
    /// The inputs with a key and a name in their brackets, until their `other` is found.
    pub unanswered: Vec<Span>,
}

#[derive(Clone, Debug)]
pub struct FreeName {
    pub name: String,
    pub at: Span,
    /// The error that it is, unless it is a channel.
    pub fault: Fault,
    /// A variable that is bound there, and has nearly this name.
    pub near: Option<String>,
}
