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
    Leaf
);
id!(Lens);

/// A state is a list of these in prefix order. The empty list has finished.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Par,
    Lens(Lens),
    Leaf(Leaf),
    /// Only before normalising.
    Finished,
}

/// What an input on each channel looks like from outside, sorted; `None` if it is hidden.
/// Channels that stay themselves are left out.
type Images = Vec<(Channel, Option<Action>)>;

pub struct Forms {
    pub terms: Terms,
    pub leaves: Interner<Leaf, TermId>,
    lenses: Interner<Lens, Images>,
    of_scope: FxHashMap<Scope, Lens>,
    merged: FxHashMap<(Lens, Lens), Lens>,
    /// The size of the lenses that have been stored, and not yet charged for.
    pub stored: usize,
}

impl Forms {
    pub fn new(terms: Terms) -> Self {
        Self {
            terms,
            leaves: Interner::default(),
            lenses: Interner::default(),
            of_scope: FxHashMap::default(),
            merged: FxHashMap::default(),
            stored: 0,
        }
    }

    pub fn through(&self, lens: Lens, action: Action) -> Option<Action> {
        let images = &self.lenses[lens];
        let Some(Ok(found)) =
            action.channel().map(|old| images.binary_search_by_key(&old, |image| image.0))
        else {
            return Some(action);
        };
        Some(action.renamed(images[found].1?))
    }

    pub fn lens(&mut self, scope: Scope) -> Lens {
        if let Some(&lens) = self.of_scope.get(&scope) {
            return lens;
        }
        let channels: Vec<Channel> = match scope {
            Scope::Restriction(set) => self.terms.members(set).iter().copied().collect(),
            Scope::Relabelling(id) => {
                self.terms.renamings(id).iter().map(|&(old, _)| old).collect()
            }
        };
        let images =
            channels.into_iter().map(|old| (old, self.terms.through(scope, Action::In(old))));
        let lens = self.intern(images.collect());
        self.of_scope.insert(scope, lens);
        lens
    }

    /// Adds the parts of `term`, which are not yet in normal form.
    pub fn expand(
        &mut self,
        term: TermId,
        parts: &mut Vec<Part>,
        fuel: &mut Fuel,
    ) -> Result<(), Bound> {
        self.terms.width(term).check()?;
        let (mut next, mut pending) = (Some(term), Vec::new());
        while let Some(term) = next.take().or_else(|| pending.pop()) {
            fuel.burn(1)?;
            let head = self.terms.head(term);
            parts.push(match self.terms[head] {
                _ if self.terms.width(head).prefixes == 0 => Part::Finished,
                Term::Par(left, right) => {
                    pending.extend([right, left]);
                    Part::Par
                }
                Term::Scope(scope, inner) => {
                    next = Some(inner);
                    Part::Lens(self.lens(scope))
                }
                _ => Part::Leaf(self.leaves.intern(head)),
            });
        }
        Ok(())
    }

    pub fn normal(&mut self, parts: &[Part]) -> Vec<Part> {
        // From the end, so that each operator finds the root of its operand on top.
        let (mut kept, mut is_running) = (Vec::with_capacity(parts.len()), Vec::new());
        for &part in parts.iter().rev() {
            match part {
                Part::Finished => is_running.push(false),
                Part::Leaf(_) => {
                    is_running.push(true);
                    kept.push(part);
                }
                Part::Par => {
                    let (left, right) =
                        (is_running.pop() == Some(true), is_running.pop() == Some(true));
                    is_running.push(left || right);
                    kept.extend((left && right).then_some(part));
                }
                Part::Lens(mut lens) if is_running.last() == Some(&true) => {
                    if let Some(&Part::Lens(inner)) = kept.last() {
                        kept.pop();
                        lens = self.merge(inner, lens);
                    }
                    kept.extend((!self.lenses[lens].is_empty()).then_some(Part::Lens(lens)));
                }
                Part::Lens(_) => {}
            }
        }
        kept.reverse();
        kept
    }

    fn merge(&mut self, inner: Lens, outer: Lens) -> Lens {
        if let Some(&lens) = self.merged.get(&(inner, outer)) {
            return lens;
        }
        let channels = self.lenses[inner].iter().chain(&self.lenses[outer]).map(|image| image.0);
        let images = channels.map(|old| {
            (old, self.through(inner, Action::In(old)).and_then(|seen| self.through(outer, seen)))
        });
        let lens = self.intern(images.collect());
        self.merged.insert((inner, outer), lens);
        lens
    }

    fn intern(&mut self, mut images: Images) -> Lens {
        images.retain(|&(old, new)| new != Some(Action::In(old)));
        images.sort_unstable();
        images.dedup();
        self.stored += images.len();
        self.lenses.intern(images)
    }

    /// A state as a term. The scope around the whole is left out: it seldom changes.
    pub fn text<'a>(
        &'a self,
        parts: &'a [Part],
        names: &'a FxHashMap<TermId, TermId>,
    ) -> impl Display {
        enum Next {
            Operand(Binding),
            Text(&'static str),
            Lens(Lens),
        }
        display(move |f| {
            let only_hides = |part: &&Part| matches!(part, Part::Lens(lens) if self.lenses[*lens].iter().all(|image| image.1.is_none()));
            let mut parts = parts.iter().skip_while(only_hides);
            let mut pending = vec![Next::Operand(Binding::Sum)];
            while let Some(next) = pending.pop() {
                let (place, part) = match next {
                    Next::Operand(place) => (place, parts.next()),
                    Next::Text(text) => {
                        f.write_str(text)?;
                        continue;
                    }
                    Next::Lens(lens) => {
                        self.write_lens(f, lens)?;
                        continue;
                    }
                };
                match part {
                    Some(Part::Par) => {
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
                    Some(&Part::Lens(lens)) => {
                        pending.extend([Next::Lens(lens), Next::Operand(Binding::Scope)])
                    }
                    Some(&Part::Leaf(leaf)) => {
                        let term = names.get(&self.leaves[leaf]).unwrap_or(&self.leaves[leaf]);
                        self.terms.print(Notation::Ascii).operand(*term, place).fmt(f)?;
                    }
                    Some(Part::Finished) | None => f.write_str("0")?,
                }
            }
            Ok(())
        })
    }

    fn write_lens(&self, f: &mut fmt::Formatter, lens: Lens) -> fmt::Result {
        let (print, images) = (self.terms.print(Notation::Ascii), &self.lenses[lens]);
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
