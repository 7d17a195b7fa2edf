//! The engine's forward steps, held against the early rules of the π-calculus.
//!
//! The early rules know no past. So the steps of a marking, each with its label and with the state that it
//! leads to, must be those of its state without history. The choice of an opener does not show there.

use rustc_hash::FxHashSet;

use super::report::Flaw;
use crate::analysis::space::{LabelPart, Space, space_of};
use crate::base::id::IndexSet;
use crate::base::search::{Bound, Budget, State};
use crate::engine::{Cursor, Run, TermMarking};
use crate::net::{Move, Transition};
use crate::syntax::term::{Action, History, Value};

pub struct EarlyRules {
    space: Box<dyn Space>,
}

/// Whether it is an output, its label, and its target.
type SeenStep = (bool, Vec<LabelPart>, State);

impl EarlyRules {
    pub fn new(run: &Run, budget: &Budget) -> Result<Self, Bound> {
        Ok(Self { space: space_of(run, History::Forgotten, budget)? })
    }

    /// `forward` are all forward transitions of the cursor's marking.
    pub fn compare(
        &mut self,
        cursor: &mut Cursor,
        forward: &[Transition],
    ) -> Result<Option<Flaw>, Bound> {
        let Some(marking) = cursor.game.term() else { return Ok(None) };
        let public = marking.public_channels();
        let labels =
            Vec::from_iter(forward.iter().map(|&transition| label(marking, transition, &public)));
        let state = self.space.locate(&*cursor.game)?;
        let steps = self.space.named_steps(state)?.into_iter();
        let expected =
            FxHashSet::from_iter(steps.map(|step| (step.is_output, step.label, step.target)));
        let mut seen = FxHashSet::<SeenStep>::default();
        for (step, (is_output, label)) in forward.iter().copied().map(Move::forward).zip(labels) {
            let target = cursor.game.peek(&[step], |game| self.space.locate(game))??;
            let taken = (is_output, label, target);
            if !expected.contains(&taken) {
                return Ok(Some(Flaw::NotEarly(step)));
            }
            seen.insert(taken);
        }
        Ok((seen.len() < expected.len()).then_some(Flaw::OnlyEarly))
    }
}

/// A channel that is opened but no longer held is as good as a new one.
fn label(
    marking: &TermMarking,
    transition: Transition,
    public: &IndexSet<Value>,
) -> (bool, Vec<LabelPart>) {
    let (net, Transition::Solo(prefix)) = (&marking.net, transition) else {
        return (false, Vec::new());
    };
    let Some(seen @ (Action::In(channel) | Action::Out(channel))) = net.seen(prefix) else {
        return (false, Vec::new());
    };
    let subject = net.terms.channels.as_value(net.terms.channels.family(channel));
    let values = net.terms.values(seen).into_iter().flat_map(|values| values.iter().cloned());
    let mut new = IndexSet::default();
    let slot = |value: Value| match public.get_index_of(&value) {
        Some(known) => LabelPart::Known(known),
        None if value.is_fresh() => LabelPart::New(new.insert_full(value).0),
        None => LabelPart::Fixed(value.to_string()),
    };
    (matches!(seen, Action::Out(_)), subject.into_iter().chain(values).map(slot).collect())
}
