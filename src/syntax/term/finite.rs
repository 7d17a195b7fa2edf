//! Whether a process with values comes to an end, though its text is recursive.
//!
//! That cannot be decided. But a countdown, or a loop over a small range, shows it within a few
//! instances, and then all that needs a finite net works for it.

use rustc_hash::FxHashSet;

use super::terms::{Term, TermId, Terms};

impl Terms {
    /// Whether `root` is known to unfold to a finite tree.
    pub fn is_finite(&self, root: TermId) -> bool {
        !self.is_recursive(root) || (self.has_values() && self.clone().instances_end(root))
    }

    /// A depth-first search for a cycle among the instances, which gives up after some thousands.
    fn instances_end(&mut self, root: TermId) -> bool {
        const MOST: usize = 5_000;
        enum Next {
            Enter(TermId),
            Leave(TermId),
        }
        // A term that has been entered and not left is on the path, so meeting it closes a cycle.
        let (mut entered, mut left) = (FxHashSet::default(), FxHashSet::default());
        let mut pending = vec![Next::Enter(root)];
        while let Some(next) = pending.pop() {
            let term = match next {
                Next::Enter(term) if !left.contains(&term) => term,
                Next::Enter(term) | Next::Leave(term) => {
                    left.insert(term);
                    continue;
                }
            };
            // An error may have made many instances, so the search ends at the first.
            if !entered.insert(term) || entered.len() > MOST || self.reach(term).is_err() {
                return false;
            }
            pending.push(Next::Leave(term));
            match self[self.head(term)] {
                Term::Prefix(action, then) if self.open_input(action).is_some() => {
                    if self.is_recursive(then) {
                        return false;
                    }
                }
                Term::New(..) => {
                    pending.extend(self.unguarded_parts(self.head(term)).map(Next::Enter))
                }
                ref head => pending.extend(head.operands().map(Next::Enter)),
            }
        }
        true
    }
}
