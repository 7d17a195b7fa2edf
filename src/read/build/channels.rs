//! The operators of the π-calculus: `(new x) P`, `[x=y] P` and `!a(x).P`.

use super::{Branching, Builder, Unapplied};
use crate::base::source::{Fault, Span};
use crate::base::text::quoted;
use crate::read::draft::without_past;
use crate::read::state::{Form, Part};
use crate::read::syntax::Syntax;
use crate::syntax::term::{Expression, Instruction, Term, Test, ValueVariable};

impl Builder<'_> {
    pub fn private(&mut self, variables: Vec<ValueVariable>, span: Span) -> Result<(), Fault> {
        for (position, variable) in variables.iter().enumerate() {
            if variables[..position].iter().any(|earlier| earlier.name == variable.name) {
                return Err(variable
                    .at
                    .fault(format!("this `new` binds {} twice", quoted(&variable.name))));
            }
            self.draft.variables.bind(variable);
            self.draft.variables.all.private.insert(variable.name.clone());
        }
        self.draft.variables.is_used = true;
        self.draft.channel_uses.is_certain = true;
        self.privates.push(variables.into());
        self.pending.push((Unapplied::New, span));
        Ok(())
    }

    pub(super) fn end_private(&mut self, span: Span) -> Result<Part, Fault> {
        let body = self.process(span)?;
        let variables =
            self.privates.pop().ok_or_else(|| span.fault("a name is missing after `new`"))?;
        variables.iter().for_each(|variable| self.draft.variables.unbind(variable));
        let new = self.draft.compose(Form::New(variables, body), span.to(body.span));
        if new.past.is_none() {
            self.draft.channel_uses.news.push(new.term);
        }
        Ok(new)
    }

    /// `[x=y]` is `when (x == y)`. `code` is that comparison, whose free names start at `first_free`.
    pub fn matching(
        &mut self,
        code: Vec<Instruction>,
        first_free: usize,
        span: Span,
    ) -> Result<(), Fault> {
        self.draft.variables.is_used = true;
        self.draft.note_uses(&code, first_free)?;
        self.conditions.push(Test { test: Expression::of(code), at: span });
        let is_wide = self.draft.syntax == Syntax::Pifra;
        self.pending.push((
            if is_wide { Unapplied::WideMatch } else { Unapplied::Condition(Branching::When) },
            span,
        ));
        Ok(())
    }

    pub fn replicate(&mut self, span: Span) {
        // Its head is made when it is reached, as those of a model with values are.
        self.draft.variables.is_used = true;
        self.pending.push((Unapplied::Replicate, span));
    }

    pub(super) fn end_replication(&mut self, span: Span) -> Result<Part, Fault> {
        let body = self.process(span)?;
        let prefix = without_past(body)?;
        if !matches!(self.draft.terms[prefix], Term::Prefix(..)) {
            let help = "start the process with an action, as in `!a(x).P` or `!tau.(P | Q)`";
            return Err(span.fault("`!` must be followed by a prefix").help(help));
        }
        Ok(self.draft.plain(Term::Replicated(prefix), span.to(body.span)))
    }
}
