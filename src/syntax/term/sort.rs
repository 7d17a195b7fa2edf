//! The sort of a process: the actions that it might ever show (Milner, *Communication and
//! Concurrency*, section 2.7). It is read off the text, so it may hold some that never happen.
//! Its actions have no values.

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
    /// The operands that hold this one's scope, with no other scope between.
    around: Vec<usize>,
}

impl Terms {
    /// The least sorts that satisfy the equations of the term, by passing each action outwards
    /// from scope to scope. That can be quadratic; `None` if it takes more than a few passes would.
    pub fn sort(&self, root: TermId) -> Option<Sort> {
        let mut allowance = 100_000 + 8 * self.len();
        let mut spend = || allowance.checked_sub(1).map(|left| allowance = left);
        let mut operands = IndexMap::<(Option<Scope>, TermId), ScopeBody>::default();
        operands.insert((None, root), ScopeBody::default());
        let (mut fresh, mut next) = (Vec::new(), 0);
        while let Some((&(_, term), _)) = operands.get_index(next) {
            let (mut seen, mut pending) = (FxHashSet::default(), vec![term]);
            while let Some(term) = pending.pop() {
                spend()?;
                match self[term] {
                    _ if !seen.insert(term) => {}
                    Term::Scope(scope, inner) => {
                        operands.entry((Some(scope), inner)).or_default().around.push(next)
                    }
                    Term::Prefix(action, then) => {
                        let action = self.bare(action);
                        // A parameter could stand for any channel.
                        action
                            .channel()
                            .is_none_or(|own| self.channels.message(own).is_none())
                            .then_some(())?;
                        fresh.push((next, action));
                        pending.push(then);
                    }
                    _ => pending.extend(self.parts(term).rev()),
                }
            }
            next += 1;
        }
        fresh.reverse();
        while let Some((index, action)) = fresh.pop() {
            spend()?;
            let (&(scope, _), operand) = operands.get_index_mut(index)?;
            let outside = scope.and_then(|scope| self.through(scope, action));
            if let (true, Some(outside)) = (operand.actions.insert(action), outside) {
                fresh.extend(operand.around.iter().map(|&outer| (outer, outside)));
            }
        }
        let mut sort = Sort::default();
        for ((scope, _), ScopeBody { actions, .. }) in operands {
            let Some(scope) = scope else {
                sort.visible = actions;
                continue;
            };
            for &action in actions.iter().filter(|&&action| self.through(scope, action).is_none()) {
                sort.hidden.insert(action);
                let is_alone =
                    action.complement().is_some_and(|partner| !actions.contains(&partner));
                sort.unpartnered.extend(is_alone.then_some(action));
            }
        }
        Some(sort)
    }
}
