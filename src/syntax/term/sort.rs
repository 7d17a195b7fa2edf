//! The sort of a process: the actions that it might ever show (Milner, *Communication and
//! Concurrency*, section 2.7). It is read off the text, so it may hold some that never happen.
//! Its actions have no values.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::terms::{Action, Scope, Term, TermId, Terms};
use crate::base::id::{IndexMap, IndexSet};

#[derive(Default)]
pub struct Sort {
    /// What reaches the outside.
    pub visible: IndexSet<Action>,
    /// What some restriction hides.
    pub hidden: IndexSet<Action>,
    /// Those of them whose complement that restriction never sees.
    pub unpartnered: IndexSet<Action>,
}

/// The operand of a scope, or the whole process.
#[derive(Default)]
struct ScopeBody {
    actions: IndexSet<Action>,
    /// The bodies that hold this one's scope, with no other scope between.
    around: Vec<usize>,
}

/// Each body with the scope that it is the operand of. The first is the whole process.
type Bodies = IndexMap<(Option<Scope>, TermId), ScopeBody>;

impl Terms {
    /// The least sorts that satisfy the equations of the term, by passing each action outwards
    /// from scope to scope. That can be quadratic; `None` if it takes more than a few passes would.
    pub fn sort(&self, root: TermId) -> Option<Sort> {
        self.sort_by(root, |term| {
            let Term::Prefix(action, _) = self[term] else { return Some(Vec::new()) };
            let action = self.bare(action);
            // A variable could stand for any channel.
            action
                .channel()
                .is_none_or(|family| self.channels.is_plain(family))
                .then(|| vec![action])
        })
    }

    /// The free channels of `root`, with those that the model declares. The outside may send these.
    pub fn free_channels(&self, root: TermId) -> BTreeSet<Arc<str>> {
        let mut free = self.free_in(root);
        free.extend(self.declarations.channels.iter().flatten().cloned());
        free
    }

    /// Every name that is a channel of the model `root`: restricted, free or declared.
    pub fn own_channels(&self, root: TermId) -> BTreeSet<Arc<str>> {
        &self.mentioned_channels(root) | &self.free_channels(root)
    }

    /// The free channels in `root` and in the definitions that it uses.
    pub fn free_in(&self, root: TermId) -> BTreeSet<Arc<str>> {
        let as_inputs = |term| {
            let mentioned = self.channels_at(term).into_iter().filter(|value| !value.is_fresh());
            Some(
                mentioned
                    .filter_map(|value| self.channels.of_value(&value).map(Action::In))
                    .collect(),
            )
        };
        match self.sort_by(root, as_inputs) {
            Some(sort) => sort
                .visible
                .iter()
                .filter_map(|action| Some(self.channels[action.channel()?].into()))
                .collect(),
            None => self.mentioned_channels(root),
        }
    }

    /// `actions` gives those that the top of a term has, if they are known.
    fn sort_by(
        &self,
        root: TermId,
        actions: impl Fn(TermId) -> Option<Vec<Action>>,
    ) -> Option<Sort> {
        let mut steps_left = 100_000 + 8 * self.len();
        let (mut bodies, mut arriving) = self.scope_bodies(root, actions, &mut steps_left)?;
        arriving.reverse();
        while let Some((index, action)) = arriving.pop() {
            steps_left = steps_left.checked_sub(1)?;
            let (&(scope, _), body) = bodies.get_index_mut(index)?;
            if body.actions.insert(action)
                && let Some(scope) = scope
                && let Some(outside) = self.through(scope, action)
            {
                arriving.extend(body.around.iter().map(|&outer| (outer, outside)));
            }
        }
        let mut sort = Sort::default();
        for ((scope, _), ScopeBody { actions, .. }) in bodies {
            let Some(scope) = scope else {
                sort.visible = actions;
                continue;
            };
            for &action in actions.iter().filter(|&&action| self.through(scope, action).is_none()) {
                sort.hidden.insert(action);
                if action.complement().is_some_and(|partner| !actions.contains(&partner)) {
                    sort.unpartnered.insert(action);
                }
            }
        }
        Some(sort)
    }

    /// The bodies in `root`, still without actions, and each written action with the index of the
    /// body that it stands in.
    fn scope_bodies(
        &self,
        root: TermId,
        actions: impl Fn(TermId) -> Option<Vec<Action>>,
        steps_left: &mut usize,
    ) -> Option<(Bodies, Vec<(usize, Action)>)> {
        let mut bodies = Bodies::default();
        bodies.insert((None, root), ScopeBody::default());
        let mut written = Vec::new();
        let mut index = 0;
        while let Some((&(_, body), _)) = bodies.get_index(index) {
            let mut seen = FxHashSet::default();
            let mut pending = vec![body];
            while let Some(term) = pending.pop() {
                *steps_left = steps_left.checked_sub(1)?;
                if !seen.insert(term) {
                    continue;
                }
                match self[term] {
                    Term::Scope(scope, inner) => {
                        bodies.entry((Some(scope), inner)).or_default().around.push(index)
                    }
                    _ => {
                        written.extend(actions(term)?.into_iter().map(|action| (index, action)));
                        pending.extend(self.parts(term).rev());
                    }
                }
            }
            index += 1;
        }
        Some((bodies, written))
    }
}
