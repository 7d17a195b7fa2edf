//! Which calls of a definition may have a given body. With `A(n) = 'a(n).A(n + 1)`, only `A(1)` can
//! have the body `'a(1).A(2)`.
//!
//! The values are read from the places where the definition has `n`, `n + 1` or the like. A guess may
//! be wrong, so the caller compares the bodies. Each pair of subterms is looked at once.

use super::channels::{Argument, Channel, Family, Message};
use super::expression::{Expression, ValueVariable};
use super::terms::{Constant, Term, TermId, Terms};
use super::value::Value;
use crate::base::id::{IndexMap, IndexSet};

/// The values that each variable may have.
pub type Guesses = IndexMap<ValueVariable, IndexSet<Value>>;

impl Terms {
    pub fn guess_arguments(&self, family: Constant, body: TermId) -> Guesses {
        let mut guesses = Guesses::default();
        let mut pairs = IndexSet::from_iter(self.constants[family].body.map(|open| (open, body)));
        let mut done = 0;
        while let Some(&(open, closed)) = pairs.get_index(done) {
            done += 1;
            let side_by_side = self[open].operands().zip(self[closed].operands());
            match (&self[open], &self[closed]) {
                (&Term::Prefix(action, _), &Term::Prefix(other, _)) => {
                    let channels = action.channel().zip(other.channel());
                    if channels.is_none_or(|(a, b)| self.guess_channel(a, b, &mut guesses)) {
                        pairs.extend(side_by_side);
                    }
                }
                (&Term::Constant(call), &Term::Constant(other))
                    if self.family(call) == self.family(other) =>
                {
                    let [open, closed] = [call, other].map(|c| self.first_arguments(c, usize::MAX));
                    for (open, closed) in open.iter().zip(closed) {
                        guess(open, closed, &mut guesses);
                    }
                }
                (Term::Sum(_), Term::Sum(_))
                | (Term::Par(..), Term::Par(..))
                | (Term::Scope(..), Term::Scope(..))
                | (Term::If(..), Term::If(..))
                | (Term::New(..), Term::New(..))
                | (Term::Replicated(_), Term::Replicated(_))
                | (Term::Indexed(..), Term::Indexed(..)) => pairs.extend(side_by_side),
                // Each copy of a `par` or a `sum` is an instance of its body.
                (Term::Indexed(..), Term::Sum(_) | Term::Par(..)) => {
                    pairs.extend(self[closed].operands().map(|copy| (open, copy)));
                }
                _ => {}
            }
            // These may have left only one of their operands behind.
            if matches!(self[open], Term::If(..) | Term::Sum(_) | Term::Indexed(..)) {
                pairs.extend(self[open].operands().map(|operand| (operand, closed)));
            }
        }
        guesses
    }

    /// It says whether `closed` can be an instance of `open` at all.
    fn guess_channel(&self, open: Channel, closed: Channel, guesses: &mut Guesses) -> bool {
        let Some(template) = self.channels.template(open) else { return open == closed };
        let family = self.channels.family(closed);
        match &template.family {
            &Family::Channel(own) if own != family => return false,
            Family::Channel(_) => {}
            Family::Parameter(variable) => {
                guesses.entry(variable.clone()).or_default().extend(self.channels.as_value(family));
            }
        }
        let given: Vec<Argument> = match self.channels.message(closed) {
            Some(Message::Template(other)) => other.arguments.clone(),
            Some(Message::Values(_, values)) => {
                values.iter().cloned().map(Expression::Value).map(Argument::Exactly).collect()
            }
            None | Some(Message::Fresh(_)) => Vec::new(),
        };
        for pair in template.arguments.iter().zip(&given) {
            match pair {
                (Argument::Exactly(open), Argument::Exactly(closed)) => {
                    guess(open, closed, guesses)
                }
                (Argument::Binder(_, Some(open)), Argument::Binder(_, Some(closed))) => {
                    for (open, closed) in open.expressions().iter().zip(closed.expressions()) {
                        guess(open, closed, guesses);
                    }
                }
                _ => {}
            }
        }
        true
    }
}

/// Solves `open == closed`, if `open` is one variable, or a linear function of it.
fn guess(open: &Expression, closed: &Expression, guesses: &mut Guesses) {
    let (Some(variable), Expression::Value(value)) = (open.variables().next(), closed) else {
        return;
    };
    let at = |x| match open.with(&[(variable, &Value::Integer(x))]) {
        Expression::Value(Value::Integer(y)) => Some(y),
        _ => None,
    };
    let solved = || match *value {
        _ if open.as_variable().is_some() => Some(value.clone()),
        Value::Integer(y) => {
            let slope = at(1)?.checked_sub(at(0)?)?;
            y.checked_sub(at(0)?)?.checked_div(slope).map(Value::Integer)
        }
        _ => None,
    };
    if let Some(value) = solved() {
        guesses.entry(variable.clone()).or_default().insert(value);
    }
}
