//! Processes without history, in a normal form that keeps recursion finite where it can be.
//!
//! A constant is its body, finished components are dropped, and restrictions and relabellings
//! that stand on one another are merged into one *lens*.

use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use crate::id::{Interner, id};
use crate::search::{Bound, Fuel};
use crate::term::{Action, Binding, Channel, Notation, Scope, Term, TermId, Terms};
use crate::text::display;

id!(
    /// A prefix or a sum: what one component of a state is.
    LocalState
);
id!(MergedScope);

/// A state is a list of these in prefix order. The empty list has finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FormItem {
    Par,
    MergedScope(MergedScope),
    LocalState(LocalState),
    /// Only before normalising.
    Finished,
}

/// What an input on each channel looks like from outside, sorted; `None` if it is hidden.
/// Channels that stay themselves are left out.
type Images = Vec<(Channel, Option<Action>)>;

pub struct NormalForms {
    pub terms: Terms,
    pub locals: Interner<LocalState, TermId>,
    scopes: Interner<MergedScope, Images>,
    of_scope: FxHashMap<Scope, MergedScope>,
    merged: FxHashMap<(MergedScope, MergedScope), MergedScope>,
    /// The size of the lenses that have been stored, and not yet charged for.
    pub stored: usize,
}

impl NormalForms {
    pub fn new(terms: Terms) -> Self {
        Self {
            terms,
            locals: Interner::default(),
            scopes: Interner::default(),
            of_scope: FxHashMap::default(),
            merged: FxHashMap::default(),
            stored: 0,
        }
    }

    pub fn through(&self, merged: MergedScope, action: Action) -> Option<Action> {
        let images = &self.scopes[merged];
        let Some(Ok(found)) =
            action.channel().map(|old| images.binary_search_by_key(&old, |image| image.0))
        else {
            return Some(action);
        };
        Some(action.renamed(images[found].1?))
    }

    pub fn merged(&mut self, scope: Scope) -> MergedScope {
        if let Some(&merged) = self.of_scope.get(&scope) {
            return merged;
        }
        let channels: Vec<Channel> = match scope {
            Scope::Restriction(set) => self.terms.members(set).iter().copied().collect(),
            Scope::Relabelling(id) => {
                self.terms.renamings(id).iter().map(|&(old, _)| old).collect()
            }
        };
        let images =
            channels.into_iter().map(|old| (old, self.terms.through(scope, Action::In(old))));
        let merged = self.intern(images.collect());
        self.of_scope.insert(scope, merged);
        merged
    }

    /// Adds the parts of `term`, which are not yet in normal form.
    pub fn expand(
        &mut self,
        term: TermId,
        parts: &mut Vec<FormItem>,
        fuel: &mut Fuel,
    ) -> Result<(), Bound> {
        self.terms.width(term).check()?;
        let (mut next, mut pending) = (Some(term), Vec::new());
        while let Some(term) = next.take().or_else(|| pending.pop()) {
            fuel.burn(1)?;
            let head = self.terms.head(term);
            parts.push(match self.terms[head] {
                _ if self.terms.width(head).prefixes == 0 => FormItem::Finished,
                Term::Par(left, right) => {
                    pending.extend([right, left]);
                    FormItem::Par
                }
                Term::Scope(scope, inner) => {
                    next = Some(inner);
                    FormItem::MergedScope(self.merged(scope))
                }
                _ => FormItem::LocalState(self.locals.intern(head)),
            });
        }
        Ok(())
    }

    pub fn normal(&mut self, parts: &[FormItem]) -> Vec<FormItem> {
        // From the end, so that each operator finds the root of its operand on top.
        let (mut kept, mut is_running) = (Vec::with_capacity(parts.len()), Vec::new());
        for &part in parts.iter().rev() {
            match part {
                FormItem::Finished => is_running.push(false),
                FormItem::LocalState(_) => {
                    is_running.push(true);
                    kept.push(part);
                }
                FormItem::Par => {
                    let (left, right) =
                        (is_running.pop() == Some(true), is_running.pop() == Some(true));
                    is_running.push(left || right);
                    kept.extend((left && right).then_some(part));
                }
                FormItem::MergedScope(mut merged) if is_running.last() == Some(&true) => {
                    if let Some(&FormItem::MergedScope(inner)) = kept.last() {
                        kept.pop();
                        merged = self.merge(inner, merged);
                    }
                    kept.extend(
                        (!self.scopes[merged].is_empty()).then_some(FormItem::MergedScope(merged)),
                    );
                }
                FormItem::MergedScope(_) => {}
            }
        }
        kept.reverse();
        kept
    }

    fn merge(&mut self, inner: MergedScope, outer: MergedScope) -> MergedScope {
        if let Some(&merged) = self.merged.get(&(inner, outer)) {
            return merged;
        }
        let channels = self.scopes[inner].iter().chain(&self.scopes[outer]).map(|image| image.0);
        let images = channels.map(|old| {
            (old, self.through(inner, Action::In(old)).and_then(|seen| self.through(outer, seen)))
        });
        let merged = self.intern(images.collect());
        self.merged.insert((inner, outer), merged);
        merged
    }

    fn intern(&mut self, mut images: Images) -> MergedScope {
        images.retain(|&(old, new)| new != Some(Action::In(old)));
        images.sort_unstable();
        images.dedup();
        self.stored += images.len();
        self.scopes.intern(images)
    }

    /// A state as a term. The scope around the whole is left out: it seldom changes.
    pub fn text<'a>(
        &'a self,
        parts: &'a [FormItem],
        names: &'a FxHashMap<TermId, TermId>,
    ) -> impl Display {
        enum Next {
            Operand(Binding),
            Text(&'static str),
            MergedScope(MergedScope),
        }
        display(move |f| {
            let only_hides = |part: &&FormItem| matches!(part, FormItem::MergedScope(merged) if self.scopes[*merged].iter().all(|image| image.1.is_none()));
            let mut parts = parts.iter().skip_while(only_hides);
            let mut pending = vec![Next::Operand(Binding::Sum)];
            while let Some(next) = pending.pop() {
                let (place, part) = match next {
                    Next::Operand(place) => (place, parts.next()),
                    Next::Text(text) => {
                        f.write_str(text)?;
                        continue;
                    }
                    Next::MergedScope(merged) => {
                        self.write_scope(f, merged)?;
                        continue;
                    }
                };
                match part {
                    Some(FormItem::Par) => {
                        if place == Binding::Scope {
                            f.write_str("(")?;
                            pending.push(Next::Text(")"));
                        }
                        pending.extend([
                            Next::Operand(Binding::Prefix),
                            Next::Text(" | "),
                            Next::Operand(Binding::Prefix),
                        ]);
                    }
                    Some(&FormItem::MergedScope(merged)) => {
                        pending.extend([Next::MergedScope(merged), Next::Operand(Binding::Scope)])
                    }
                    Some(&FormItem::LocalState(local)) => {
                        let term = names.get(&self.locals[local]).unwrap_or(&self.locals[local]);
                        self.terms.print(Notation::Ascii).operand(*term, place).fmt(f)?;
                    }
                    Some(FormItem::Finished) | None => f.write_str("0")?,
                }
            }
            Ok(())
        })
    }

    fn write_scope(&self, f: &mut fmt::Formatter, merged: MergedScope) -> fmt::Result {
        let (print, images) = (self.terms.print(Notation::Ascii), &self.scopes[merged]);
        let hidden = images.iter().filter(|image| image.1.is_none());
        let hidden = Vec::from_iter(hidden.map(|image| self.terms.channels[image.0].as_str()));
        let renamed = images.iter().filter_map(|&(old, new)| {
            Some(format!("{}/{}", print.action(new?), self.terms.channels[old]))
        });
        let renamed = Vec::from_iter(renamed);
        if !hidden.is_empty() {
            write!(f, "\\{{{}}}", hidden.join(","))?;
        }
        if !renamed.is_empty() {
            write!(f, "[{}]", renamed.join(","))?;
        }
        Ok(())
    }
}
