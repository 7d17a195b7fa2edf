//! The moves of one component. They are worked out when a state first has its local state.

use super::{Processes, event, outcomes};
use crate::analysis::space::local::{CompoundMove, LocalMove, ThreadOrigin};
use crate::analysis::space::normal::{LocalState, locals};
use crate::analysis::space::skeleton::{Skeleton, Surroundings, Taken};
use crate::base::search::Bound;
use crate::engine::Event;
use crate::syntax::term::Term;

impl Processes {
    /// Works out the moves of a local state: rule (act) for each summand that is a prefix, and for
    /// any other summand the moves of its own normal form. Those need the moves of the local
    /// states inside it, so `local` waits on the stack for them. Guardedness makes that end.
    pub(in crate::analysis::space) fn learn(&mut self, local: LocalState) -> Result<(), Bound> {
        let mut pending = vec![local];
        while let Some(local) = pending.pop() {
            if self.moves.is_known(local) {
                continue;
            }
            let mut moves = Vec::new();
            // The summands that are no prefix, each with the number of prefixes to its left.
            let mut compound = Vec::new();
            let mut before = 0;
            for summand in self.moves.forms.terms.summands(self.moves.forms.locals[local]) {
                let head = self.moves.forms.terms.head(summand);
                match self.moves.forms.terms[head] {
                    Term::Prefix(action, _) => {
                        let then = self.moves.after_prefix(head, &mut self.budget)?;
                        moves.push(LocalMove {
                            action,
                            event: Event::Solo(before),
                            then,
                            compound: None,
                        });
                    }
                    Term::Constant(_) => {}
                    _ => compound.push((before, self.moves.forms.of(summand, &mut self.budget)?)),
                }
                before += self.moves.forms.terms.width(summand).prefixes;
            }
            let inner = compound.iter().flat_map(|(_, form)| locals(form));
            let unknown = Vec::from_iter(inner.filter(|&inner| !self.moves.is_known(inner)));
            if !unknown.is_empty() {
                pending.push(local);
                pending.extend(unknown);
                continue;
            }
            for (before, form) in compound {
                let mut skeleton = Skeleton::of(&form, Surroundings::Unknown, &self.budget);
                let inner = Vec::from_iter(locals(&form));
                let ranks = Vec::from_iter(self.first_ranks(&inner));
                let mut found = Vec::new();
                skeleton.combine(&inner, &mut self.moves, &mut self.budget, &mut found)?;
                self.may_be_concurrent |= !skeleton.share_a_component(&found);
                for combination in found {
                    self.budget.spend_on_table(form.len())?;
                    self.moves.charge()?;
                    let taken = skeleton.parts_of(combination);
                    let event = event(taken, &ranks).shifted(before);
                    let then = self.moves.after_summand(&form, &outcomes(taken));
                    let compound = CompoundMove {
                        channel: skeleton.channel(taken, &self.moves),
                        is_irreversible: self.is_irreversible(taken),
                        origins: self.origins(inner.len(), taken),
                    };
                    let compound = Some(self.moves.compound(compound));
                    moves.push(LocalMove { action: combination.action, event, then, compound });
                }
            }
            self.moves.set(local, moves)?;
        }
        Ok(())
    }

    pub(in crate::analysis::space) fn is_irreversible(&self, (first, partner): Taken) -> bool {
        [first, partner.unwrap_or(first)]
            .iter()
            .any(|moved| self.moves.is_irreversible(moved.local))
    }

    /// The origin of each thread, once some of so many components have moved. The others stand beside.
    fn origins(&self, components: usize, (first, partner): Taken) -> Vec<ThreadOrigin> {
        let mut origins = Vec::new();
        for component in 0..components {
            match partner.into_iter().chain([first]).find(|moved| moved.component == component) {
                Some(moved) => self.moves.origins(moved.local, &mut origins),
                None => origins.push(ThreadOrigin::Beside),
            }
        }
        origins
    }
}
