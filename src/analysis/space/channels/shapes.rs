//! Threads up to the names of their fresh channels.
//!
//! The *shape* of a thread is its term, with its fresh channels numbered from 0 as they first occur. What
//! a shape can do is worked out once, whichever channels a thread holds.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::analysis::space::normal::{FormItem, LocalState, NormalForms};
use crate::analysis::space::state_space::Observation;
use crate::base::id::{IndexSet, Table};
use crate::base::search::{Bound, Budget, boxed, hashed};
use crate::syntax::term::{Serial, Term, TermId, Terms, Value};

/// A fresh channel, by its number in a state, a shape or a [`Fragment`].
pub type Number = u32;

/// A process in normal form. Its first channels are given to it, and its `new`s have made the others.
#[derive(Clone, Debug, Default)]
pub struct Fragment {
    pub items: Vec<FormItem>,
    /// The channels of each thread in turn.
    pub held: Vec<Number>,
    /// The written name of each channel that it has made.
    pub made: Vec<Arc<str>>,
}

pub struct Shapes {
    pub forms: NormalForms,
    /// How many fresh channels each shape has.
    pub arities: Table<LocalState, usize>,
    /// The call or the replication that each shape is known by.
    folded: FxHashMap<LocalState, TermId>,
    /// If they are recorded: the terms that threads have come to, and that are not their own heads.
    calls: Option<(Vec<TermId>, IndexSet<TermId>)>,
    summands: FxHashMap<LocalState, Arc<[Fragment]>>,
    /// What follows each prefix. That of an open input depends on the values that it takes.
    continuations: FxHashMap<(LocalState, Vec<Value>), Arc<Fragment>>,
    bytes: usize,
}

/// The value that stands for the channel with this number.
pub fn numbered(number: Number) -> Value {
    Value::fresh(&Arc::default(), Serial::StandIn(number))
}

impl Shapes {
    pub fn new(terms: Terms, observation: Observation) -> Self {
        Self {
            forms: NormalForms::new(terms, &IndexSet::default(), Observation::Outside),
            arities: Table::default(),
            folded: FxHashMap::default(),
            calls: (observation == Observation::Inside).then(Default::default),
            summands: FxHashMap::default(),
            continuations: FxHashMap::default(),
            bytes: 0,
        }
    }

    pub fn bytes(&mut self) -> usize {
        self.bytes + self.forms.bytes()
    }

    pub fn calls(&mut self) -> (&mut Terms, &[TermId]) {
        (&mut self.forms.terms, self.calls.as_ref().map_or(&[], |(in_order, _)| in_order))
    }

    pub fn term(&self, shape: LocalState) -> &Term {
        &self.forms.terms[self.forms.locals[shape]]
    }

    /// The shortest way to write a shape.
    pub fn written(&self, shape: LocalState) -> TermId {
        self.folded.get(&shape).copied().unwrap_or(self.forms.locals[shape])
    }

    /// Adds `term` to `fragment`. So many channels are `given`.
    pub fn expand(
        &mut self,
        term: TermId,
        given: usize,
        fragment: &mut Fragment,
        budget: &mut Budget,
    ) -> Result<(), Bound> {
        let mut pending = vec![term];
        while let Some(term) = pending.pop() {
            budget.spend(20)?;
            let terms = &mut self.forms.terms;
            terms.reach(term)?;
            terms.width(term).check()?;
            let head = terms.head(term);
            let is_finished = terms.width(term).prefixes == 0 && terms.placeholders.is_empty();
            let item = match terms[head].clone() {
                Term::Nil => Some(FormItem::Finished),
                _ if is_finished => Some(FormItem::Finished),
                Term::Par(left, right) => {
                    pending.extend([right, left]);
                    Some(FormItem::Par)
                }
                Term::Scope(scope, inner) => {
                    pending.push(inner);
                    Some(FormItem::Scope(self.forms.scope(scope)))
                }
                Term::New(variables, _) => {
                    let first = given + fragment.made.len();
                    let channels = Vec::from_iter(
                        (first..first + variables.len()).map(|number| numbered(number as Number)),
                    );
                    fragment.made.extend(
                        variables.iter().map(|variable| Arc::clone(terms.names.written(variable))),
                    );
                    pending.push(terms.enter(head, &channels));
                    None
                }
                _ => {
                    let shape = self.shape(term, &mut fragment.held, budget)?;
                    fragment.items.push(FormItem::Local(shape));
                    continue;
                }
            };
            self.note_call(term);
            fragment.items.extend(item);
        }
        Ok(())
    }

    /// The shape of a thread. Its channels are added to `held`.
    fn shape(
        &mut self,
        thread: TermId,
        held: &mut Vec<Number>,
        budget: &mut Budget,
    ) -> Result<LocalState, Bound> {
        let terms = &mut self.forms.terms;
        let fresh_in =
            |term| IndexSet::from_iter(terms.channels_in(term).iter().filter_map(Value::stand_in));
        let own = fresh_in(terms.head(thread));
        // A call may have arguments that its body does not use.
        let all = &own | &fresh_in(thread);
        let known = terms.len();
        let renamed = terms.with_channels(thread, &|value| {
            Some(numbered(all.get_index_of(&value.stand_in()?)? as Number))
        });
        terms.reach(renamed)?;
        budget.spend(100 + 50 * (terms.len() - known))?;
        let (is_folded, shape) =
            (terms.is_folded(renamed), self.forms.locals.intern(terms.head(renamed)));
        self.arities.grow(self.forms.locals.len());
        self.arities[shape] = own.len();
        if is_folded && all.len() == own.len() {
            self.folded.entry(shape).or_insert(renamed);
        }
        self.note_call(renamed);
        held.extend(own);
        Ok(shape)
    }

    fn note_call(&mut self, term: TermId) {
        if let Some((in_order, known)) = &mut self.calls
            && self.forms.terms.head(term) != term
            && known.insert(term)
        {
            in_order.push(term);
        }
    }

    fn fragment(
        &mut self,
        term: TermId,
        given: usize,
        budget: &mut Budget,
    ) -> Result<Fragment, Bound> {
        let mut fragment = Fragment::default();
        self.expand(term, given, &mut fragment, budget)?;
        self.bytes +=
            hashed(200) + boxed(8 * fragment.items.len()) + boxed(4 * fragment.held.len());
        Ok(fragment)
    }

    /// The summands of a shape that is a sum. They are given its channels.
    pub fn summands(
        &mut self,
        sum: LocalState,
        budget: &mut Budget,
    ) -> Result<Arc<[Fragment]>, Bound> {
        if let Some(known) = self.summands.get(&sum) {
            return Ok(Arc::clone(known));
        }
        let summands = self.forms.terms.summands(self.forms.locals[sum]).into_iter();
        let fragments = summands.map(|summand| self.fragment(summand, self.arities[sum], budget));
        let fragments = fragments.collect::<Result<Arc<[_]>, _>>()?;
        Ok(Arc::clone(self.summands.entry(sum).or_insert(fragments)))
    }

    /// What follows a prefix. It is given so many channels: those of the prefix, and then the further ones
    /// among the `values` that an open input takes.
    pub fn after(
        &mut self,
        prefix: LocalState,
        values: Vec<Value>,
        given: usize,
        budget: &mut Budget,
    ) -> Result<Arc<Fragment>, Bound> {
        let key = (prefix, values);
        if let Some(known) = self.continuations.get(&key) {
            return Ok(Arc::clone(known));
        }
        let (terms, written) = (&mut self.forms.terms, self.forms.locals[prefix]);
        let summand = terms.accept(written, &key.1.as_slice().into()).unwrap_or(written);
        let then = terms[summand].operands().next().unwrap_or(terms.nil());
        let fragment = Arc::new(self.fragment(then, given, budget)?);
        Ok(Arc::clone(self.continuations.entry(key).or_insert(fragment)))
    }
}
