//! The paper's definition of the ancestor ρ (section 4.2): the CCS process that a state came from.
//!
//! The rules of its figure "Ancestor inference rules" are named where they are applied. A state may
//! have an ancestor and still not be coherent; `resume` finds that out.

use rustc_hash::FxHashMap;

use super::process::{Calculus, Monitored};
use crate::base::id::Table;
use crate::base::source::{Fault, Span};
use crate::read::{Form, Part, PartId};
use crate::syntax::term::{Entry, Memory, Scope, Term, TermId};

#[derive(Clone, Copy)]
struct Rewound {
    monitored: Monitored,
    /// Whether an action has been taken off its memory.
    has_acted: bool,
    span: Span,
}

/// The threads directly inside one scope that can go back no further by themselves.
type Waiting = FxHashMap<Memory, Rewound>;

impl Calculus {
    /// ρ(R). Parallels may be bracketed in any way: the splits say what belongs together.
    ///
    /// Each thread is rewound until it needs the other side of a split, and waits there under its
    /// memory. The second side to arrive takes the first along. So each entry is popped once, and
    /// by the paper's lemma that the ancestor is unique, the order of the threads does not matter.
    pub fn ancestor(&mut self, state: Part, forms: &Table<PartId, Form>) -> Result<TermId, Fault> {
        enum Visit {
            Enter(Part),
            Leave(Scope, Span, Waiting),
        }
        let (mut visits, mut waiting) = (vec![Visit::Enter(state)], Waiting::default());
        while let Some(visit) = visits.pop() {
            let thread = match visit {
                Visit::Enter(part) => match part.past.map(|form| &forms[form]) {
                    // (Par)
                    Some(&Form::Par(left, right)) => {
                        visits.extend([Visit::Enter(right), Visit::Enter(left)]);
                        continue;
                    }
                    Some(&Form::Scope(scope, inner)) => {
                        let outside = std::mem::take(&mut waiting);
                        visits
                            .extend([Visit::Leave(scope, part.span, outside), Visit::Enter(inner)]);
                        continue;
                    }
                    Some(&Form::Monitored(memory, Part { term, past: None, .. })) => Rewound {
                        monitored: Monitored { memory, term },
                        has_acted: false,
                        span: part.span,
                    },
                    _ => return Err(not_monitored(part.span)),
                },
                // (Res)
                Visit::Leave(scope, span, outside) => {
                    let inner = self.only(waiting, span)?;
                    waiting = outside;
                    let monitored = self.close_scope(scope, inner.monitored).ok_or_else(|| {
                        self.stranded(inner, "the memory of this thread does not record the restriction or relabelling around it")
                    })?;
                    Rewound { monitored, span, ..inner }
                }
            };
            self.rewind(thread, &mut waiting)?;
        }
        // (Init)
        let whole = self.only(waiting, state.span)?;
        match self.memories.pop(whole.monitored.memory) {
            None => Ok(whole.monitored.term),
            Some(_) => Err(self.stranded(whole, "the memory of this thread records a restriction or relabelling, but the thread is not inside one that matches")),
        }
    }

    /// (Act) takes an action off the memory, and (Pre) joins the two sides of a split.
    fn rewind(&mut self, mut thread: Rewound, waiting: &mut Waiting) -> Result<(), Fault> {
        loop {
            let Rewound { monitored: Monitored { memory, term }, has_acted, span } = thread;
            let (choice, summand, below) = match self.memories.pop(memory) {
                Some((Entry::Action { action, choice, .. }, below)) => {
                    (choice, self.terms.add(Term::Prefix(action, term)), below)
                }
                Some((Entry::Summand(choice), below)) if has_acted => (choice, term, below),
                Some((Entry::Summand(_), _)) => {
                    return Err(span.fault("this memory records the choice of a summand, but no action of that summand"));
                }
                Some((Entry::Split(side), below)) => {
                    let sibling = self.memories.push(Entry::Split(side.other()), below);
                    let Some(other) = waiting.remove(&sibling) else { break };
                    let (left, right) = side.order(term, other.monitored.term);
                    thread.monitored =
                        Monitored { memory: below, term: self.terms.add(Term::Par(left, right)) };
                    thread.has_acted |= other.has_acted;
                    continue;
                }
                Some((Entry::New(channels), below)) => {
                    let names = self.terms.made_channels(channels);
                    thread.monitored =
                        Monitored { memory: below, term: self.terms.privatise(&names, term) };
                    continue;
                }
                Some((Entry::After(_), below)) => {
                    thread.monitored.memory = below;
                    continue;
                }
                Some((Entry::Scope(_), _)) | None => break,
            };
            self.terms.reach(choice.rest).map_err(|halt| span.fault(halt))?;
            self.terms.width(choice.rest).check().map_err(|limit| span.fault(limit))?;
            let sum = self.restore(choice, summand).ok_or_else(|| {
                if self.terms.summands(choice.rest).len() >= choice.index as usize {
                    return span.fault(OTHER_INPUT);
                }
                let message =
                    format!("this memory records the choice of summand {}, but the sum does not have that many", choice.index);
                span.fault(message).help("the first summand has the number 0")
            })?;
            thread = Rewound {
                monitored: Monitored { memory: below, term: sum },
                has_acted: true,
                span,
            };
        }
        if waiting.insert(thread.monitored.memory, thread).is_some() {
            let help =
                "the left side of a `|` needs `<0>` in its memory, and the right side needs `<1>`";
            return Err(thread
                .span
                .fault("two threads would have the same memory after undoing their actions")
                .help(help));
        }
        Ok(())
    }

    /// The one thread that all inside a scope must come back to.
    fn only(&self, waiting: Waiting, span: Span) -> Result<Rewound, Fault> {
        let mut threads = Vec::from_iter(waiting.into_values());
        threads.sort_by_key(|thread| thread.span.start);
        match threads[..] {
            [only] => Ok(only),
            [.., last] => Err(self
                .stranded(last, "the memories do not show how this thread split from the others")),
            [] => Err(not_monitored(span)),
        }
    }

    fn stranded(&self, thread: Rewound, otherwise: &str) -> Fault {
        match self.memories.pop(thread.monitored.memory) {
            Some((Entry::Split(side), _)) => {
                let (present, missing) = (side as u8, side.other() as u8);
                let message = format!(
                    "this memory has the split <{present}>, but no other thread has the matching <{missing}>"
                );
                let help =
                    "the two sides of a `|` have the memories `<0>.m` and `<1>.m`, with the same m";
                thread.span.fault(message).help(help)
            }
            _ => thread.span.fault(otherwise),
        }
    }
}

pub const OTHER_INPUT: &str =
    "this received value does not match the input that is written beside it";

fn not_monitored(span: Span) -> Fault {
    span.fault("this is not a valid state: every thread needs a memory, and keys cannot be mixed with memories").help(
        "write a state with keys, as in `a[1].b`, or with memories, as in `<*,a,0>.<> |> b`",
    )
}
