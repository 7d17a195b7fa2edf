//! Processes without history, in a normal form that keeps recursion finite where it can be.
//!
//! A constant is its body, finished components are dropped, and restrictions and relabellings
//! that stand on one another are merged. Each of these laws preserves strong bisimilarity, and
//! none reorders the prefixes that are ready, on which [`Event`](crate::engine::Event) relies.

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use super::state_space::Observation;
use crate::base::id::{IndexSet, Interner, Table, id};
use crate::base::search::{Bound, Budget, boxed, hashed, indexed};
use crate::engine::Naming;
use crate::syntax::term::{
    Action, Binding, Channel, Instances, Notation, Print, Scope, Sink, Syntactic, Term, TermId,
    Terms, Typeface, print_tokens, printed, tokens,
};

id!(
    /// A prefix or a sum: where one sequential component stands.
    LocalState
);
id!(
    /// Any stack of restrictions and relabellings, as one partial relabelling.
    MergedScope
);

/// A form is a list of these in prefix order. The empty list has finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FormItem {
    Par,
    Scope(MergedScope),
    Local(LocalState),
    /// What follows an open input, until its value is known. Never in a state.
    Pending,
    /// Only before normalising.
    Finished,
}

pub fn locals(form: &[FormItem]) -> impl Iterator<Item = LocalState> {
    form.iter()
        .filter_map(|item| if let FormItem::Local(local) = item { Some(*local) } else { None })
}

/// What an input on each channel looks like from outside, sorted; `None` if it is hidden.
/// Channels that stay themselves are left out, so equal functions are equal lists.
type Images = Vec<(Channel, Option<Action>)>;

#[derive(Default)]
pub struct NormalForms {
    pub terms: Terms,
    pub locals: Interner<LocalState, TermId>,
    /// How many prefixes are ready in each local state.
    pub widths: Table<LocalState, u32>,
    /// The constant that each body is known by.
    names: FxHashMap<TermId, TermId>,
    /// If they are recorded: the terms that threads have come to, and that are not their own heads.
    calls: Option<(Vec<TermId>, FxHashSet<TermId>)>,
    scopes: Interner<MergedScope, Images>,
    of_scope: FxHashMap<Scope, MergedScope>,
    merged: FxHashMap<(MergedScope, MergedScope), MergedScope>,
    /// The size of the scopes that have been stored, and not yet charged for.
    pub stored: usize,
    instances: Instances,
    /// The bytes of all scopes.
    scope_bytes: usize,
}

impl NormalForms {
    pub fn new(terms: Terms, reachable: &IndexSet<TermId>, observation: Observation) -> Self {
        let mut names = FxHashMap::default();
        // Those of a model with values are learned as they are reached.
        if !terms.has_values() {
            let constants =
                reachable.iter().rev().filter(|&&term| terms.as_constant(term).is_some());
            names.extend(constants.map(|&constant| (terms.head(constant), constant)));
        }
        let calls = (observation == Observation::Inside).then(Default::default);
        Self { instances: Instances::since(&terms), terms, names, calls, ..Self::default() }
    }

    pub fn calls(&mut self) -> (&mut Terms, &[TermId]) {
        (&mut self.terms, self.calls.as_ref().map_or(&[], |(in_order, _)| in_order))
    }

    /// The nominal size of all that has been made since the start.
    pub fn bytes(&mut self) -> usize {
        let locals = (indexed(4) + 4) * self.locals.len() + hashed(8) * self.names.len();
        let calls = self.calls.as_ref().map_or(0, |(in_order, _)| indexed(4) * in_order.len());
        self.instances.bytes(&self.terms)
            + calls
            + locals
            + self.scope_bytes
            + hashed(12) * self.merged.len()
    }

    /// How `action` looks from outside `scope`; `None` if it is restricted there.
    pub fn through(&self, scope: MergedScope, action: Action) -> Option<Action> {
        let images = &self.scopes[scope];
        let Some(family) = self.terms.bare(action).channel() else { return Some(action) };
        let Ok(found) = images.binary_search_by_key(&family, |&(old, _)| old) else {
            return Some(action);
        };
        let (_, new) = images[found];
        Some(self.terms.renamed(action, new?))
    }

    pub fn scope(&mut self, scope: Scope) -> MergedScope {
        if let Some(&known) = self.of_scope.get(&scope) {
            return known;
        }
        let images = match scope {
            Scope::Restriction(set) => {
                self.terms.members(set).iter().map(|&old| (old, None)).collect()
            }
            Scope::Relabelling(id) => {
                self.terms.renamings(id).iter().map(|&(old, new)| (old, Some(new))).collect()
            }
        };
        let new = self.intern(images);
        *self.of_scope.entry(scope).or_insert(new)
    }

    /// The normal form of `term`.
    pub fn of(&mut self, term: TermId, budget: &mut Budget) -> Result<Vec<FormItem>, Bound> {
        let mut form = Vec::new();
        self.expand(term, &mut form, budget)?;
        Ok(self.normalise(&form))
    }

    /// Adds the items of `term` to `form`, down to its local states.
    pub fn expand(
        &mut self,
        term: TermId,
        form: &mut Vec<FormItem>,
        budget: &mut Budget,
    ) -> Result<(), Bound> {
        self.terms.reach(term)?;
        self.terms.width(term).check()?;
        let (mut next, mut pending) = (Some(term), Vec::new());
        while let Some(term) = next.take().or_else(|| pending.pop()) {
            budget.spend(1)?;
            let (head, prefixes) = (self.terms.head(term), self.terms.width(term).prefixes);
            if self.terms.has_values() && self.terms.as_constant(term).is_some() {
                self.names.entry(head).or_insert(term);
            }
            if let Some((in_order, known)) = &mut self.calls
                && term != head
                && known.insert(term)
            {
                in_order.push(term);
            }
            form.push(match self.terms[head] {
                Term::Nil => FormItem::Finished,
                _ if prefixes == 0 && self.terms.placeholders.is_empty() => FormItem::Finished,
                Term::Par(left, right) => {
                    pending.extend([right, left]);
                    FormItem::Par
                }
                Term::Scope(scope, inner) => {
                    next = Some(inner);
                    FormItem::Scope(self.scope(scope))
                }
                _ => {
                    let local = self.locals.intern(head);
                    self.widths.grow(self.locals.len());
                    self.widths[local] = prefixes;
                    FormItem::Local(local)
                }
            });
        }
        Ok(())
    }

    /// Applies `P | 0 = P`, `0\a = 0` and the merging of scopes, in one pass. It goes from the end,
    /// so that each operator finds its operands done: whether each still runs is on top of
    /// `is_running`, and the root of the first is on top of `kept`.
    pub fn normalise(&mut self, form: &[FormItem]) -> Vec<FormItem> {
        let (mut kept, mut is_running) = (Vec::with_capacity(form.len()), Vec::new());
        for &item in form.iter().rev() {
            match item {
                FormItem::Finished => is_running.push(false),
                FormItem::Local(_) | FormItem::Pending => {
                    is_running.push(true);
                    kept.push(item);
                }
                FormItem::Par => {
                    let left = is_running.pop() == Some(true);
                    let right = is_running.pop() == Some(true);
                    is_running.push(left || right);
                    if left && right {
                        kept.push(item);
                    }
                }
                FormItem::Scope(mut scope) if is_running.last() == Some(&true) => {
                    if let Some(&FormItem::Scope(inner)) = kept.last() {
                        kept.pop();
                        scope = self.merge(inner, scope);
                    }
                    if !self.scopes[scope].is_empty() {
                        kept.push(FormItem::Scope(scope));
                    }
                }
                FormItem::Scope(_) => {}
            }
        }
        kept.reverse();
        kept
    }

    /// The composition of the two as functions.
    fn merge(&mut self, inner: MergedScope, outer: MergedScope) -> MergedScope {
        if let Some(&known) = self.merged.get(&(inner, outer)) {
            return known;
        }
        let channels = self.scopes[inner].iter().chain(&self.scopes[outer]).map(|&(old, _)| old);
        let image = |old| self.through(outer, self.through(inner, Action::In(old))?);
        let new = self.intern(channels.map(|old| (old, image(old))).collect());
        *self.merged.entry((inner, outer)).or_insert(new)
    }

    fn intern(&mut self, mut images: Images) -> MergedScope {
        images.retain(|&(old, new)| new != Some(Action::In(old)));
        images.sort_unstable();
        images.dedup();
        self.stored += images.len();
        images.shrink_to_fit();
        let known = self.scopes.len();
        let bytes = indexed(24) + boxed(12 * images.len());
        let scope = self.scopes.intern(images);
        if self.scopes.len() > known {
            self.scope_bytes += bytes;
        }
        scope
    }

    /// A local state by the constant that it is the body of, if there is one.
    pub fn written(&self, local: LocalState) -> TermId {
        *self.names.get(&self.locals[local]).unwrap_or(&self.locals[local])
    }

    /// A state as a term. By components, the grouping of its parallels is left out, and so is the
    /// restriction around the whole, which seldom changes.
    pub fn text(&self, form: &[FormItem], naming: Naming) -> impl Print {
        let print = self.terms.print(Notation::Ascii);
        printed(move |f| {
            let mut items = form
                .iter()
                .skip_while(|item| naming == Naming::Components && self.is_restriction(**item));
            let tokens = tokens((), Binding::Sum, |(), place| match items.next() {
                Some(FormItem::Par) if naming == Naming::Exact => Syntactic::Par((), ()),
                Some(FormItem::Par) => Syntactic::FlatPar((), ()),
                Some(&item @ FormItem::Scope(_)) => Syntactic::scoped((), (item, place)),
                item => {
                    Syntactic::Atom((*item.unwrap_or(&FormItem::Finished), place), Binding::Scope)
                }
            });
            print_tokens(tokens, f, |f, (item, place)| match item {
                FormItem::Scope(scope) => self.write_scope(f, scope),
                FormItem::Local(local) => print.operand(self.written(local), place).print(f),
                _ => f.put(Typeface::Name, "0"),
            })
        })
    }

    /// The restriction around the whole of `form`, if there is one.
    pub fn write_restriction(&self, form: &[FormItem], f: &mut dyn Sink) -> fmt::Result {
        match form.first() {
            Some(&item @ FormItem::Scope(scope)) if self.is_restriction(item) => {
                self.write_scope(f, scope)
            }
            _ => Ok(()),
        }
    }

    fn is_restriction(&self, item: FormItem) -> bool {
        let FormItem::Scope(scope) = item else { return false };
        self.scopes[scope].iter().all(|(_, new)| new.is_none())
    }

    fn write_scope(&self, f: &mut dyn Sink, scope: MergedScope) -> fmt::Result {
        // By name, the order does not depend on where a text first had each channel.
        let mut images = self.scopes[scope].clone();
        images.sort_by_key(|&(old, _)| &self.terms.channels[old]);
        let (mut hidden, mut renamed) = (Vec::new(), Vec::new());
        for (old, new) in images {
            match new {
                None => hidden.push(old),
                Some(new) => renamed.push((old, new)),
            }
        }
        let print = self.terms.print(Notation::Ascii);
        if !hidden.is_empty() {
            f.signs("\\")?;
            print.set(hidden.iter()).print(f)?;
        }
        if !renamed.is_empty() {
            print.renamings(&renamed).print(f)?;
        }
        Ok(())
    }
}
