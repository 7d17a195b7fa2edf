//! Whether all that a process uses is defined, and all its recursion is guarded.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Model, Program};
use crate::base::source::{Diagnostic, Fault, Span};
use crate::base::text::{head, nearest, quoted};
use crate::read::diagnosis::NIL_IS_ZERO;
use crate::read::draft::{Draft, Symbol};
use crate::read::state::Part;
use crate::read::syntax::Syntax;
use crate::syntax::term::{Constant, SetSpelling, Term, TermId, Unguarded};

impl Program {
    /// The first thing that is wrong with any definition, used or not.
    pub fn flaw(&self) -> Option<Diagnostic> {
        self.flaw_below(self.draft.definitions.keys().copied())
    }

    /// The same among the definitions that `symbols` lead to.
    pub(super) fn flaw_below(&self, symbols: impl Iterator<Item = Symbol>) -> Option<Diagnostic> {
        let all = Vec::from_iter(symbols.map(|symbol| (symbol, Span::default())));
        if let Some((symbol, span)) = self.follow_uses(&all, &mut FxHashSet::default()) {
            return Some(self.locate(self.undefined(symbol, span)));
        }
        let mut terms = self.draft.terms.clone();
        let constants = all.iter().filter_map(|(symbol, _)| symbol.as_constant());
        let roots =
            Vec::from_iter(constants.map(|constant| terms.intern(Term::Constant(constant))));
        terms.settle(roots).err().map(|Unguarded { cycle }| self.locate(self.unguarded(&cycle)))
    }

    /// A term that defines nothing may use constants as an exercise does, for any process. A name
    /// alone is more likely that of a file or an example, misspelt.
    fn allows_placeholders(&self, start: Part) -> bool {
        let Draft { terms, definitions, syntax, .. } = &self.draft;
        *syntax == Syntax::Ccs
            && definitions.is_empty()
            && self.draft.variables.calls.is_empty()
            && terms.constants.ids().all(|constant| terms.constants[constant].body.is_none())
            && (start.past.is_some() || terms.as_constant(start.term).is_none())
    }

    /// `model`, if all that `uses` lead to is defined and guarded.
    pub(super) fn check(
        &self,
        mut model: Model,
        uses: &[(Symbol, Span)],
    ) -> Result<Model, Diagnostic> {
        // The processes of one program share nothing of what their runs meet.
        model.terms.stops.anywhere = Arc::default();
        let is_open = self.allows_placeholders(model.start);
        let (open, closed): (Vec<_>, Vec<_>) =
            uses.iter().partition(|(symbol, _)| is_open && matches!(symbol, Symbol::Constant(_)));
        for (symbol, span) in open {
            let Symbol::Constant(constant) = symbol else { continue };
            model.terms.placeholders.insert(constant);
            model.undefined.get_or_insert_with(|| self.locate(self.undefined(symbol, span)));
        }
        if let Some((symbol, span)) = self.follow_uses(&closed, &mut FxHashSet::default()) {
            return Err(self.locate(self.undefined(symbol, span)));
        }
        let roots: Vec<TermId> = model.past.memories.rests().chain([model.start.term]).collect();
        match model.terms.settle(roots) {
            Ok(()) => Ok(model),
            Err(Unguarded { cycle }) => Err(self.locate(self.unguarded(&cycle))),
        }
    }

    /// Adds all that `uses` lead to to `reached`. Returns the first use of something undefined.
    pub(super) fn follow_uses(
        &self,
        uses: &[(Symbol, Span)],
        reached: &mut FxHashSet<Symbol>,
    ) -> Option<(Symbol, Span)> {
        let mut pending: Vec<_> = uses.iter().rev().collect();
        let mut undefined = None;
        while let Some(&(symbol, span)) = pending.pop() {
            if reached.insert(symbol) {
                match self.draft.definitions.get(&symbol) {
                    Some(statement) => pending.extend(statement.uses.iter().rev()),
                    None => undefined = undefined.or(Some((symbol, span))),
                }
            }
        }
        undefined
    }

    fn undefined(&self, symbol: Symbol, span: Span) -> Fault {
        let spelling = |symbol| match symbol {
            Symbol::Constant(constant) => self.name(constant),
            Symbol::Set(set) => match &self.draft.terms.sets[set] {
                SetSpelling::Named(name) => name,
                SetSpelling::Listed(_) | SetSpelling::AllBut(_) => "",
            },
        };
        let is_set = |symbol| matches!(symbol, Symbol::Set(_));
        let name = spelling(symbol);
        let alike = self.draft.definitions.keys().filter(|&&other| is_set(other) == is_set(symbol));
        let short = head(name, 40);
        let is_cwb_nc = self.draft.syntax == Syntax::CwbNc;
        let help = match nearest(name, alike.map(|&other| spelling(other))) {
            Some(near) => format!("did you mean {}?", quoted(near)),
            None if is_set(symbol) && is_cwb_nc => {
                format!(
                    "define it with `set {short} = {{a, b}}`; to restrict one channel, write \
                     `\\{{{short}}}`"
                )
            }
            None if is_set(symbol) => format!("define it: `set {short} = {{a, b}};`"),
            None if is_cwb_nc => {
                format!("define it with `proc`, or write `{short}.nil` if it is an action")
            }
            None if matches!(name, "Nil" | "NIL" | "Stop" | "STOP" | "O") => NIL_IS_ZERO.to_owned(),
            None if self.draft.terms.channels.find(name).is_some() => {
                format!("if you mean the action, put a dot after it: `{short}.0`")
            }
            None if self.draft.syntax == Syntax::Pseuco => {
                format!("define it with `{short} := ...`")
            }
            None => format!("define it with `{short} = ...;`, or start an action in lower case"),
        };
        let kind = match symbol {
            Symbol::Set(_) => "set",
            Symbol::Constant(_) if is_cwb_nc => "process",
            Symbol::Constant(_) => "constant",
        };
        span.fault(format!("the {kind} {} is not defined", quoted(name))).help(help)
    }

    fn unguarded(&self, cycle: &[Constant]) -> Fault {
        const SHOWN: usize = 8;
        let mut names: Vec<&str> =
            cycle.iter().take(SHOWN).map(|&constant| self.name(constant)).collect();
        if cycle.len() > SHOWN {
            names.push("…");
        }
        names.extend(names.first().copied());
        let span =
            cycle.first().map(|&first| self.draft.terms.constants[first].at).unwrap_or_default();
        span.fault(format!("unguarded recursion: {}", names.join(" → ")))
            .help("a constant must do an action before it calls itself again, as in `A = a.A`")
    }
}
