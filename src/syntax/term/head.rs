//! What a term is once constants are unfolded and sums flattened.
//!
//! The paper's processes are infinite regular trees, in which a constant leaves no trace. The
//! *head* of a term is the root of that tree. It exists exactly when recursion is guarded. Without
//! values, all heads are found when a model is read. With them, each is found when it is reached.
//!
//! Every semantics looks at heads alone. So an operator that is translated away here is unknown to
//! all of them. [`Terms::prepare`] says how to add one.

use super::channels::Usage;
use super::terms::{Constant, Definition, Head, Term, TermId, Terms, Width};
use crate::base::halt::{Halt, Mistake};
use crate::base::id::IndexSet;
use crate::base::limit::Limit;
use crate::base::source::Span;
use crate::base::text::quoted;

/// Constants that lead back to the first of them without passing a prefix.
#[derive(Debug)]
pub struct Unguarded {
    pub cycle: Vec<Constant>,
}

/// Why a term has no head.
enum Headless {
    Unguarded(Unguarded),
    Mistaken((Mistake, Span)),
}

impl Terms {
    /// The term that `term` stands for: never a sum of fewer than two summands, nor a constant that
    /// is no placeholder.
    pub fn head(&self, term: TermId) -> TermId {
        self.known_head(term).map_or(term, |head| head.term)
    }

    pub fn has_head(&self, term: TermId) -> bool {
        self.known_head(term).is_some()
    }

    pub fn width(&self, term: TermId) -> Width {
        self.known_head(term).map(|head| head.width).unwrap_or_default()
    }

    /// The summands of `term`, flattened through brackets and constants, without those that are
    /// `0`. A term that is no sum is its own only summand.
    pub fn summands(&self, term: TermId) -> Vec<TermId> {
        let mut summands = Vec::new();
        let mut pending = vec![term];
        while let Some(next) = pending.pop() {
            match &self[self.head(next)] {
                Term::Nil => {}
                Term::Sum(members) => pending.extend(members.iter().rev()),
                _ => summands.push(next),
            }
        }
        summands
    }

    /// Adds a term whose parts are already checked.
    pub fn add(&mut self, term: Term) -> TermId {
        let id = self.intern(term);
        if self.has_values() {
            // A term that has no head stays without one, and whoever runs it is told why.
            let _ = self.reach(id);
        } else {
            self.store_head(id);
        }
        id
    }

    /// Adds the sum of any number of checked terms.
    pub fn add_sum(&mut self, summands: &[TermId]) -> TermId {
        match summands {
            [] => self.add(Term::Nil),
            [only] => *only,
            _ => self.add(Term::Sum(summands.into())),
        }
    }

    /// Finds the head of every term that `roots` lead to. A model with values has nothing settled
    /// beforehand.
    pub fn settle(&mut self, roots: impl IntoIterator<Item = TermId>) -> Result<(), Unguarded> {
        if self.has_values() {
            return Ok(());
        }
        match self.reachable(roots).into_iter().try_for_each(|term| self.find_head(term)) {
            Err(Headless::Unguarded(unguarded)) => Err(unguarded),
            _ => Ok(()),
        }
    }

    /// Makes sure that `term`, which a run has reached, has a head, and so all that stands in it
    /// under no prefix.
    pub fn reach(&mut self, term: TermId) -> Result<(), Halt> {
        self.find_head(term).map_err(|why| match why {
            Headless::Mistaken(mistake) => self.mistake(mistake),
            Headless::Unguarded(Unguarded { cycle }) => {
                let first = cycle.first().map(|&first| &self.constants[first]);
                let (name, at) =
                    first.map(|first| (quoted(&first.name), first.at)).unwrap_or_default();
                self.mistake((Mistake::Unguarded(name), at))
            }
        })
    }

    /// A depth-first search that stops at prefixes. A term that is met on its own path is
    /// unguarded. Each term is entered once, and gets its head after all its unguarded parts.
    fn find_head(&mut self, root: TermId) -> Result<(), Headless> {
        enum Descent {
            Enter(TermId),
            Leave(TermId),
        }
        if self.known_head(root).is_some() {
            return Ok(());
        }
        if matches!(self[root], Term::Prefix(..)) {
            // Most terms are, and they need no search.
            self.prepare(root).map_err(Headless::Mistaken)?;
            self.store_head(root);
            return Ok(());
        }
        let mut visits = vec![Descent::Enter(root)];
        let mut path = IndexSet::default();
        let mut calls = 0;
        while let Some(visit) = visits.pop() {
            match visit {
                Descent::Enter(term) if self.known_head(term).is_some() => {}
                Descent::Enter(term) => {
                    let (position, is_new) = path.insert_full(term);
                    if !is_new {
                        let cycle = path
                            .iter()
                            .skip(position)
                            .filter_map(|&on_cycle| self.as_constant(on_cycle));
                        return Err(Headless::Unguarded(Unguarded { cycle: cycle.collect() }));
                    }
                    // With values, unguarded calls can go on for ever and never repeat.
                    if let Term::Constant(constant) = self[term]
                        && let Definition { call: Some(_), name, at, .. } =
                            &self.constants[constant]
                    {
                        calls += 1;
                        let blame =
                            |limit| Headless::Mistaken((Mistake::Limit(quoted(name), limit), *at));
                        Limit::Calls.check(calls).map_err(blame)?;
                    }
                    self.prepare(term).map_err(Headless::Mistaken)?;
                    visits.push(Descent::Leave(term));
                    visits.extend(self.unguarded_parts(term).rev().map(Descent::Enter));
                }
                Descent::Leave(term) => {
                    let left = path.pop();
                    debug_assert_eq!(left, Some(term));
                    self.store_head(term);
                }
            }
        }
        Ok(())
    }

    /// Makes what a term without variables needs in order to have a head, or says what is wrong
    /// with it. It is called before the term's parts are looked at.
    ///
    /// **To add an operator** whose translation is infinite (any other goes in `read/build.rs`):
    ///
    /// 1. Give it a `Term`, list its operands in `terms.rs`, and print it in `print.rs`.
    /// 2. Here, make one level of its translation and keep it, as a call keeps its body.
    /// 3. Return that from [`Self::unguarded_parts`]. Its head is then the operator's head.
    /// 4. Have its reader set `Variables::is_used`, so that heads are found as they are reached.
    fn prepare(&mut self, term: TermId) -> Result<(), (Mistake, Span)> {
        match &self[term] {
            // A test that is true or false has left no condition behind.
            Term::If(condition, ..) => {
                let text = quoted(&format!("when ({})", condition.test.value()?));
                let wanted = "a condition must be `true` or `false`";
                Err((Mistake::WrongType { text, wanted }, condition.at))
            }
            Term::Indexed(indexing, _) => Err(indexing.mistake()),
            Term::New(..) => {
                let sample = self.sample(term);
                self.expansions.insert(term, sample);
                Ok(())
            }
            &Term::Replicated(prefix) => {
                let unfolded =
                    self[prefix].clone().with_operands(|then| self.intern(Term::Par(then, term)));
                let unfolded = self.intern(unfolded);
                let unfolded =
                    if self.passes_channels() { self.with_primes(unfolded) } else { unfolded };
                self.expansions.insert(term, unfolded);
                Ok(())
            }
            &Term::Constant(constant) if self.constants[constant].body.is_none() => {
                self.instantiate(constant)
            }
            &Term::Prefix(action, _) => {
                if let Some(channel) = action.channel() {
                    self.prepare_channel(channel)?;
                }
                if self.open_input(action).is_some_and(|input| input.usage == Usage::Input) {
                    let others = self.input_as(term, Usage::Others);
                    let others = self.add(self[others].clone());
                    self.rests.insert(term, others);
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// The terms that the head of `term` is made from.
    pub(super) fn unguarded_parts(&self, term: TermId) -> impl DoubleEndedIterator<Item = TermId> {
        let (operands, body) = match &self[term] {
            Term::Prefix(..) => (Term::Nil.operands(), None),
            Term::Constant(constant) => (Term::Nil.operands(), self.constants[*constant].body),
            Term::New(..) | Term::Replicated(_) => {
                (Term::Nil.operands(), self.expansions.get(&term).copied())
            }
            operator => (operator.operands(), None),
        };
        operands.chain(body)
    }

    fn store_head(&mut self, term: TermId) {
        self.heads.grow(self.len());
        self.heads[term] = Some(self.head_from_parts(term));
    }

    fn known_head(&self, term: TermId) -> Option<Head> {
        self.heads.get(term).copied().flatten()
    }

    /// A prefix, a parallel, a scope and a `new` are their own heads. Anything else is the sum of those of
    /// its parts that are not `0`, and a sum of one part is that part.
    fn head_from_parts(&self, term: TermId) -> Head {
        let nil = Head { term: self.nil(), width: Width { prefixes: 0, places: 1 } };
        let mut parts: Vec<Head> = match self[term] {
            Term::Prefix(action, _) if self.is_empty_input(action) => return nil,
            Term::Prefix(..) => return Head { term, width: Width { prefixes: 1, places: 1 } },
            Term::Constant(constant) if self.placeholders.contains(&constant) => {
                return Head { term, ..nil };
            }
            _ => self
                .unguarded_parts(term)
                .map(|part| self.known_head(part).unwrap_or(nil))
                .collect(),
        };
        if !matches!(self[term], Term::Par(..) | Term::Scope(..) | Term::New(..)) {
            parts.retain(|part| part.term != nil.term);
            if parts.len() < 2 {
                return parts.pop().unwrap_or(nil);
            }
        }
        let width = parts.iter().fold(Width::default(), |sum, part| Width {
            prefixes: sum.prefixes.saturating_add(part.width.prefixes),
            places: sum.places.saturating_add(part.width.places),
        });
        Head { term, width }
    }
}
