//! The moves of one sequential component by itself, each worked out once.
//!
//! An open input is one move, whose instances are made as their values come.

use rustc_hash::FxHashMap;

use super::normal::{FormItem, LocalState, NormalForms, locals};
use crate::base::halt::Halt;
use crate::base::id::{Id, Interner, Table, id};
use crate::base::limit::Limit;
use crate::base::search::{Bound, Budget, Lease, boxed, hashed, indexed};
use crate::engine::Event;
use crate::net::Commits;
use crate::syntax::term::{Action, Channel, Term, TermId, Values};

id!(
    /// A normal form that a local state becomes.
    Outcome
);

id!(
    /// An open input, with the normal form around what follows it.
    OpenMove
);
id!(CompoundId);
id!(
    /// An error in a value.
    Failing
);

#[derive(Clone, PartialEq, Eq, Hash)]
struct OpenInput {
    prefix: TermId,
    /// It has [`FormItem::Pending`] where the continuation will be.
    around: Vec<FormItem>,
}

/// What takes the place of a local state after its move.
#[derive(Clone, Copy, Debug)]
pub enum Then {
    /// The skeleton stays as it is.
    Local(LocalState),
    Other(Outcome),
    /// The move is an open input, and stands for one move for each value.
    Open(OpenMove),
    /// Whoever makes the move reaches this error.
    Fails(Failing),
}

/// A move of a local state by itself. Its event counts only the prefixes of that local state.
#[derive(Clone, Copy, Debug)]
pub struct LocalMove {
    pub action: Action,
    pub event: Event,
    pub then: Then,
    pub compound: Option<CompoundId>,
}

/// What else there is to know of the move of a summand that is no prefix, as in `(a | 'a) + b`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct CompoundMove {
    /// If it is a synchronisation inside that summand.
    pub channel: Option<Channel>,
    /// Whether it performs a prefix on an irreversible channel.
    pub is_irreversible: bool,
    /// One for each thread that takes the place of the local state.
    pub origins: Vec<ThreadOrigin>,
}

/// How a thread comes to stand where a local state has moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ThreadOrigin {
    /// It follows a prefix that was performed, so the move is its cause.
    Produced,
    /// It stood beside that prefix in its summand, as `b` does when `(a | b) + c` does `a`.
    Beside,
    /// All the threads that follow an open input. How many they are depends on its value.
    Pending,
}

/// The words that are written for a new term, with its head and its share of names and tables.
const TERM_SIZE: usize = 40;

const MOVE_BYTES: usize = 32;

#[derive(Default)]
pub struct LocalMoves {
    pub forms: NormalForms,
    pub has_open_inputs: bool,
    commits: Commits,
    known: Table<LocalState, Option<Box<[LocalMove]>>>,
    outcomes: Interner<Outcome, Vec<FormItem>>,
    opens: Interner<OpenMove, OpenInput>,
    instances: FxHashMap<(OpenMove, Values), Then>,
    pub compounds: Interner<CompoundId, CompoundMove>,
    failures: Table<Failing, Halt>,
    /// The bytes of all these but `forms` and `instances`.
    stored: usize,
    lease: Lease,
}

impl LocalMoves {
    pub fn new(forms: NormalForms, commits: Commits, budget: &Budget) -> Self {
        let has_open_inputs = forms.terms.channels.has_open_inputs();
        Self { forms, has_open_inputs, commits, lease: budget.lease(), ..Self::default() }
    }

    /// Charges for all that has been stored.
    pub fn charge(&mut self) -> Result<(), Bound> {
        self.lease.cover(self.forms.bytes() + self.stored + hashed(32) * self.instances.len())
    }

    fn failing(&mut self, halt: Halt) -> Then {
        self.stored += 400;
        Then::Fails(self.failures.push(halt))
    }

    fn waiting(&mut self, prefix: TermId, around: Vec<FormItem>) -> Then {
        let known = self.opens.len();
        let bytes = indexed(32) + boxed(8 * around.capacity());
        let open = self.opens.intern(OpenInput { prefix, around });
        if self.opens.len() > known {
            self.stored += bytes;
        }
        Then::Open(open)
    }

    pub fn is_known(&self, local: LocalState) -> bool {
        self.known.get(local).is_some_and(Option::is_some)
    }

    pub fn of(&self, local: LocalState) -> &[LocalMove] {
        self.known[local].as_deref().unwrap_or_default()
    }

    pub fn set(&mut self, local: LocalState, moves: Vec<LocalMove>) -> Result<(), Bound> {
        self.stored += 24 + boxed(MOVE_BYTES * moves.len());
        self.known.grow(local.index() + 1);
        self.known[local] = Some(moves.as_slice().into());
        self.charge()
    }

    pub fn is_irreversible(&self, local: LocalMove) -> bool {
        match local.compound {
            Some(compound) => self.compounds[compound].is_irreversible,
            None => self.commits.is_irreversible(&self.forms.terms, local.action),
        }
    }

    /// Whether a move leaves no thread behind.
    pub fn is_final(&self, then: Then) -> bool {
        match then {
            Then::Other(outcome) => self.outcomes[outcome].is_empty(),
            Then::Fails(_) => true,
            Then::Local(_) | Then::Open(_) => false,
        }
    }

    /// Adds the origin of each thread that a move leaves, from the left.
    pub fn origins(&self, local: LocalMove, all: &mut Vec<ThreadOrigin>) {
        let written = match local.compound {
            Some(compound) => &self.compounds[compound].origins[..],
            None => &[ThreadOrigin::Pending],
        };
        let threads = match local.then {
            Then::Open(_) => return all.extend(written),
            Then::Fails(_) => return,
            Then::Local(_) => 1,
            Then::Other(outcome) => locals(&self.outcomes[outcome]).count(),
        };
        for &origin in written {
            match origin {
                ThreadOrigin::Pending => {
                    all.resize(all.len() + threads + 1 - written.len(), ThreadOrigin::Produced)
                }
                _ => all.push(origin),
            }
        }
    }

    pub fn compound(&mut self, compound: CompoundMove) -> CompoundId {
        let (known, bytes) = (self.compounds.len(), indexed(32) + boxed(compound.origins.len()));
        let id = self.compounds.intern(compound);
        if self.compounds.len() > known {
            self.stored += bytes;
        }
        id
    }

    /// What follows `prefix`.
    pub fn after_prefix(&mut self, prefix: TermId, budget: &mut Budget) -> Result<Then, Bound> {
        match self.forms.terms[prefix] {
            Term::Prefix(action, _) if self.forms.terms.open_input(action).is_some() => {
                Ok(self.waiting(prefix, vec![FormItem::Pending]))
            }
            _ => self.within(&[FormItem::Pending], prefix, budget),
        }
    }

    /// What follows `prefix`, put where `around` waits for it.
    fn within(
        &mut self,
        around: &[FormItem],
        prefix: TermId,
        budget: &mut Budget,
    ) -> Result<Then, Bound> {
        let mut form = Vec::new();
        let known = self.forms.terms.len();
        for &item in around {
            let (FormItem::Pending, &Term::Prefix(_, then)) = (item, &self.forms.terms[prefix])
            else {
                form.push(item);
                continue;
            };
            let expanded = self.forms.expand(then, &mut form, budget);
            budget.spend_on_table(TERM_SIZE * (self.forms.terms.len() - known))?;
            self.charge()?;
            match expanded {
                Err(Bound::Halt(halt @ Halt::Value(_))) => {
                    return Ok(self.failing(halt));
                }
                other => other?,
            }
        }
        let form = self.forms.normalise(&form);
        Ok(self.becoming(form))
    }

    fn becoming(&mut self, form: Vec<FormItem>) -> Then {
        if let [FormItem::Local(next)] = form[..] {
            return Then::Local(next);
        }
        let known = self.outcomes.len();
        let bytes = indexed(24) + boxed(8 * form.capacity());
        let outcome = self.outcomes.intern(form);
        if self.outcomes.len() > known {
            self.stored += bytes;
        }
        Then::Other(outcome)
    }

    /// The normal form that `form` has after these moves of its components.
    pub fn after(
        &mut self,
        form: &[FormItem],
        moves: &[(usize, Then)],
    ) -> Result<Vec<FormItem>, Halt> {
        let mut next = Vec::with_capacity(form.len() + 4);
        let mut component = 0;
        for &item in form {
            if !matches!(item, FormItem::Local(_)) {
                next.push(item);
                continue;
            }
            let moved = moves.iter().find(|&&(mover, _)| mover == component);
            component += 1;
            match moved.map(|&(_, then)| then) {
                None => next.push(item),
                Some(Then::Local(local)) => next.push(FormItem::Local(local)),
                Some(Then::Other(outcome)) if self.outcomes[outcome].is_empty() => {
                    next.push(FormItem::Finished)
                }
                Some(Then::Other(outcome)) => next.extend(&self.outcomes[outcome]),
                Some(Then::Open(open)) => next.extend(&self.opens[open].around),
                Some(Then::Fails(failing)) => return Err(self.failures[failing].clone()),
            }
        }
        Ok(self.forms.normalise(&next))
    }

    /// The same, as the outcome of the sum that `form` is a summand of.
    pub fn after_summand(&mut self, form: &[FormItem], moves: &[(usize, Then)]) -> Then {
        let (_, first) = moves[0];
        match (self.after(form, moves), first) {
            (Err(halt), _) => self.failing(halt),
            (Ok(form), Then::Open(open)) => self.waiting(self.opens[open].prefix, form),
            (Ok(form), _) => self.becoming(form),
        }
    }

    /// The moves that an open input stands for when it fires alone.
    pub fn with_each_value(
        &mut self,
        open: LocalMove,
        budget: &mut Budget,
    ) -> Result<Vec<LocalMove>, Bound> {
        let (Then::Open(input), Event::Solo(rank)) = (open.then, open.event) else {
            return Ok(Vec::new());
        };
        // The error names the input as it is written, whatever a summand has renamed it to.
        let Term::Prefix(written, _) = self.forms.terms[self.opens[input].prefix] else {
            return Ok(Vec::new());
        };
        let choices = self.forms.terms.choices(written)?;
        let mut moves = Vec::new();
        let mut free = budget.part(0);
        for choice in 0..choices.len() {
            // The time would not pay for one range of the size that the limit allows.
            free.grant(Budget::EXPLORATION);
            let budget =
                if self.instances.len() < Limit::Range.most() { &mut free } else { &mut *budget };
            let event = Event::Input { rank, choice: choice as u32 };
            moves.extend(self.instance(
                LocalMove { event, ..open },
                &choices.get(choice),
                budget,
            )?);
        }
        Ok(moves)
    }

    /// The move by which `open` takes the values of `sent`, if it is an open input that does.
    pub fn receiving(
        &mut self,
        open: LocalMove,
        sent: Action,
        budget: &mut Budget,
    ) -> Result<Option<LocalMove>, Bound> {
        let Some(values) = self.forms.terms.values(sent).cloned() else { return Ok(None) };
        self.instance(open, &values, budget)
    }

    fn instance(
        &mut self,
        open: LocalMove,
        values: &Values,
        budget: &mut Budget,
    ) -> Result<Option<LocalMove>, Bound> {
        let Then::Open(input) = open.then else { return Ok(None) };
        let key = (input, values.clone());
        let then = match self.instances.get(&key) {
            Some(&then) => then,
            None => {
                let OpenInput { prefix, around } = self.opens[input].clone();
                let known = self.forms.terms.len();
                let Some(summand) = self.forms.terms.accept(prefix, values) else {
                    return Ok(None);
                };
                budget.spend_on_table(TERM_SIZE * (self.forms.terms.len() - known) / 2)?;
                let then = self.within(&around, summand, budget)?;
                *self.instances.entry(key).or_insert(then)
            }
        };
        Ok(Some(LocalMove { action: self.forms.terms.carrying(open.action, values), then, ..open }))
    }
}
