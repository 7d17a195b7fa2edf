//! From tokens to terms, by operator precedence. Every syntax that we read feeds this builder.
//!
//! It is Dijkstra's shunting-yard algorithm: an operator waits on a stack until one that binds less
//! tightly follows. So a chain of any length is built in linear time, and without recursion.
//!
//! This is where most operators are translated away: see [`Builder::reduce`].

mod channels;

use super::draft::{Draft, without_past};
use super::state::{Form, Part};
use super::substring::Substring;

use crate::base::limit::Limit;
use crate::base::source::{Fault, Span};
use crate::syntax::term::{
    Action, Composition, Constant, Indexing, KeyName, Memory, Range, Scope, Term, TermId, Test,
    Usage, ValueVariable,
};

pub const NAME_IT: &str =
    "move the inner part into a definition, such as `Inner = ...;`, and use its name here";
pub const NO_SEQUENCE: &str = "start an action in lower case, as in `a.P`. CCS has no `P.Q`: for \
                               `(a + b).Q`, write `a.Q + b.Q`";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Infix {
    Dot,
    Bar,
    Plus,
}

/// How tightly each operator binds in one syntax: the higher, the tighter.
#[derive(Clone, Copy)]
pub struct Precedence {
    pub relabelling: u8,
    pub restriction: u8,
    pub dot: u8,
    pub bar: u8,
    pub plus: u8,
}

impl Precedence {
    pub const MILNER: Self = Self { relabelling: 4, restriction: 4, dot: 3, bar: 2, plus: 1 };

    fn of(self, infix: Infix) -> u8 {
        match infix {
            Infix::Dot => self.dot,
            Infix::Bar => self.bar,
            Infix::Plus => self.plus,
        }
    }
}

enum Operand {
    /// An action that a dot may still follow.
    Action(Action, Option<KeyName>, Span),
    Process(Part),
    /// A sum or parallel that no bracket has closed yet.
    Unbracketed(Infix, Part),
}

/// Whether a condition may have an `else`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Branching {
    When,
    If,
}

/// An operator that waits for its last operand.
#[derive(Clone, Copy)]
enum Unapplied {
    Infix(Infix),
    /// These bind like a prefix. The test is the last of `conditions`.
    Condition(Branching),
    /// With the branch before it.
    Else(TermId),
    /// So does a `par` or a `sum`, which is the last of `indexings`.
    Indexed,
    /// And a `new`, whose variables are the last of `privates`, and a `!`.
    New,
    Replicate,
    Bracket,
    /// `rec X.` and `m ▷` reach as far right as they can.
    Binder(Constant),
    /// So does pifra's `[x=y]`.
    WideMatch,
    Monitor(Memory),
}

/// A reader calls one method for each token, from left to right, and then `finish`.
pub struct Builder<'a> {
    pub draft: &'a mut Draft,
    precedence: Precedence,
    operands: Vec<Operand>,
    pending: Vec<(Unapplied, Span)>,
    conditions: Vec<Test>,
    indexings: Vec<Indexing>,
    privates: Vec<Box<[ValueVariable]>>,
    nesting: usize,
}

impl<'a> Builder<'a> {
    pub fn new(draft: &'a mut Draft, precedence: Precedence) -> Self {
        Self {
            draft,
            precedence,
            operands: Vec::new(),
            pending: Vec::new(),
            conditions: Vec::new(),
            indexings: Vec::new(),
            privates: Vec::new(),
            nesting: 0,
        }
    }

    pub fn nil(&mut self, span: Span) {
        let nil = self.draft.plain(Term::Nil, span);
        self.operands.push(Operand::Process(nil));
    }

    pub fn constant(&mut self, name: &str, span: Span) {
        let constant = self.draft.use_constant(name, span);
        let part = self.draft.plain(Term::Constant(constant), span);
        self.operands.push(Operand::Process(part));
    }

    /// `whole` is the call with its arguments, and `span` its name.
    pub fn call(
        &mut self,
        name: &str,
        span: Span,
        list: Vec<Substring>,
        whole: Span,
    ) -> Result<(), Fault> {
        let family = self.draft.use_constant(name, span);
        if self.draft.names.get(name) != Some(&family) {
            return Err(span
                .fault("the name after `rec` cannot have arguments")
                .help("write a definition with parameters, such as `A(n) = a.A(n + 1);`"));
        }
        let constant = self.draft.call(family, span, list)?;
        let part = self.draft.plain(Term::Constant(constant), whole);
        self.operands.push(Operand::Process(part));
        Ok(())
    }

    pub fn condition(
        &mut self,
        branching: Branching,
        test: Substring,
        span: Span,
    ) -> Result<(), Fault> {
        self.conditions.push(Test { test: self.draft.expression(test)?, at: test.span() });
        self.pending.push((Unapplied::Condition(branching), span));
        Ok(())
    }

    /// `par (i:0..2, j:R)` is `par (i:0..2) par (j:R)`. `list` holds the indices, in their brackets.
    pub fn indexed(
        &mut self,
        composition: Composition,
        list: Substring,
        span: Span,
    ) -> Result<(), Fault> {
        for written in list.indices() {
            let Some((variable, Some(range))) = self.draft.variable(written)? else {
                let fault = written.span().fault("an index needs a name and a range");
                return Err(fault.help("write `par (i:0..2) P` or `sum (v:Vote) P`"));
            };
            let range = self.draft.range(range)?;
            if range == Range::Channels {
                return Err(written.span().fault(
                    "there are infinitely many channels, so `chan` cannot be the range of an index",
                ));
            }
            self.draft.variables.is_used = true;
            self.draft.variables.bind(&variable);
            self.draft.variables.indices.insert(variable.name.clone());
            self.indexings.push(Indexing { composition, variable, range });
            self.pending.push((Unapplied::Indexed, span));
            Limit::Indices
                .check(self.indexings.len())
                .map_err(|limit| span.beyond(limit).help(NAME_IT))?;
        }
        Ok(())
    }

    /// An `else` belongs to the nearest `if` that has none.
    pub fn otherwise(&mut self, span: Span) -> Result<(), Fault> {
        loop {
            match self.pending.last() {
                Some(&(Unapplied::Condition(Branching::If), start)) => {
                    let first = without_past(self.process(span)?)?;
                    self.pending.pop();
                    self.pending.push((Unapplied::Else(first), start));
                    return Ok(());
                }
                Some(&(pending, _)) if self.binding(pending) == Some(self.precedence.dot) => {
                    self.reduce()?
                }
                _ => {
                    let help = "if the `then` branch contains `+` or `|`, put it in brackets: `if \
                                n > 0 then (a + b) else c`";
                    return Err(span.fault("this `else` has no `if`").help(help));
                }
            }
        }
    }

    pub fn action(&mut self, action: Action, key: Option<KeyName>, span: Span) {
        self.draft.actions.entry(self.draft.terms.bare(action)).or_insert(span);
        self.operands.push(Operand::Action(action, key, span));
    }

    pub fn binder(&mut self, name: &str, span: Span) -> Result<(), Fault> {
        if self.draft.variables.has_any_bound() {
            let help = "write a definition with the variables as parameters, such as `A(x) = \
                        'out(x).A(x);`";
            return Err(span
                .fault(
                    "`rec` cannot be used in a definition with parameters, or after an input \
                     with a variable, a `new`, a `par` or a `sum`",
                )
                .help(help));
        }
        let constant = self.draft.bind(name, span);
        self.pending.push((Unapplied::Binder(constant), span));
        Ok(())
    }

    /// The variables that `action` binds in what follows it.
    fn bound_by(&self, action: Action) -> Vec<ValueVariable> {
        let Some(input) = self.draft.terms.open_input(action) else { return Vec::new() };
        input.binders().map(|(variable, _)| variable.clone()).collect()
    }

    /// How tightly a waiting operator binds. `None` if only a bracket or the end closes it.
    fn binding(&self, pending: Unapplied) -> Option<u8> {
        match pending {
            Unapplied::Infix(infix) => Some(self.precedence.of(infix)),
            Unapplied::Condition(_)
            | Unapplied::Else(_)
            | Unapplied::Indexed
            | Unapplied::New
            | Unapplied::Replicate => Some(self.precedence.dot),
            Unapplied::Bracket
            | Unapplied::Binder(_)
            | Unapplied::WideMatch
            | Unapplied::Monitor(_) => None,
        }
    }

    /// `m ▷`. A monitored process that is still open ended at the `|` before this one.
    pub fn monitor(&mut self, memory: Memory, span: Span) -> Result<(), Fault> {
        let brackets = self
            .pending
            .iter()
            .rev()
            .take_while(|(pending, _)| matches!(pending, Unapplied::Bracket));
        let outside = self.pending.len() - brackets.count();
        if let Some(&bar @ (Unapplied::Infix(Infix::Bar), _)) = self.pending[..outside].last() {
            let brackets = self.pending.split_off(outside);
            self.pending.pop();
            let enclosing = self.pending.iter().rposition(|(pending, _)| {
                matches!(pending, Unapplied::Bracket | Unapplied::Monitor(_))
            });
            if let Some(position) = enclosing
                && let (Unapplied::Monitor(_), _) = self.pending[position]
            {
                while self.pending.len() > position {
                    self.reduce()?;
                }
            }
            self.pending.push(bar);
            self.pending.extend(brackets);
        }
        self.pending.push((Unapplied::Monitor(memory), span));
        Ok(())
    }

    pub fn infix(&mut self, infix: Infix, span: Span) -> Result<(), Fault> {
        self.reduce_above(self.precedence.of(infix))?;
        if infix == Infix::Dot {
            let Some(&Operand::Action(action, ..)) = self.operands.last() else {
                return Err(span
                    .fault("only an action can come before a dot, and this is a process")
                    .help(NO_SEQUENCE));
            };
            for variable in self.bound_by(action) {
                self.draft.variables.bind(&variable);
            }
        }
        self.pending.push((Unapplied::Infix(infix), span));
        Ok(())
    }

    pub fn scope(&mut self, scope: Scope, span: Span) -> Result<(), Fault> {
        self.reduce_above(match scope {
            Scope::Restriction(_) => self.precedence.restriction,
            Scope::Relabelling(_) => self.precedence.relabelling,
        })?;
        self.draft.channel_uses.scopes.push((scope, span));
        let inner = self.process(span)?;
        let scoped = self.draft.compose(Form::Scope(scope, inner), inner.span.to(span));
        self.operands.push(Operand::Process(scoped));
        Ok(())
    }

    pub fn open(&mut self, span: Span) -> Result<(), Fault> {
        self.nesting += 1;
        Limit::Nesting.check(self.nesting).map_err(|limit| span.beyond(limit).help(NAME_IT))?;
        self.pending.push((Unapplied::Bracket, span));
        Ok(())
    }

    pub fn close(&mut self, span: Span) -> Result<(), Fault> {
        let Some(opened) = self.reduce_to_bracket()? else {
            return Err(span.fault("this `)` has no matching `(`").help("remove it, or add a `(`"));
        };
        self.nesting -= 1;
        let inner = self.process(span)?;
        self.operands.push(Operand::Process(Part { span: opened.to(span), ..inner }));
        Ok(())
    }

    pub fn finish(mut self, span: Span) -> Result<Part, Fault> {
        match self.reduce_to_bracket()? {
            Some(opened) => Err(opened.fault("this bracket is never closed").help("add a `)`")),
            None => self.process(span),
        }
    }

    /// Completes everything back to the last open bracket, and says where that was.
    fn reduce_to_bracket(&mut self) -> Result<Option<Span>, Fault> {
        while let Some(&(pending, span)) = self.pending.last() {
            self.reduce()?;
            if matches!(pending, Unapplied::Bracket) {
                return Ok(Some(span));
            }
        }
        Ok(None)
    }

    /// Applies the waiting operators that bind more tightly than `precedence`.
    fn reduce_above(&mut self, precedence: u8) -> Result<(), Fault> {
        while let Some(&(pending, _)) = self.pending.last()
            && self.binding(pending).is_some_and(|binding| binding > precedence)
        {
            self.reduce()?;
        }
        Ok(())
    }

    /// Applies the latest pending operator.
    ///
    /// **To add an operator**, translate it here into the terms that exist, as `rec` and `when` are.
    /// Then the encoding, the rules and the explorer need no change.
    ///
    /// 1. Give it a token in `grammar/ccs.pest`.
    /// 2. Give it a variant of [`Unapplied`], a precedence in [`Self::binding`], and a method that
    ///    makes it wait, like [`Self::condition`].
    /// 3. Call that method for its token, in `ccs/process.rs`.
    /// 4. Add an arm below that takes its operands and builds its translation.
    ///
    /// If the translation is infinite, see `Terms::prepare` in `syntax/term/head.rs` instead.
    fn reduce(&mut self) -> Result<(), Fault> {
        let Some((pending, span)) = self.pending.pop() else { return Ok(()) };
        let built = match pending {
            Unapplied::Bracket => return Ok(()),
            Unapplied::Infix(Infix::Dot) => {
                let then = self.process(span)?;
                let Some(Operand::Action(action, key, start)) = self.operands.pop() else {
                    return Err(span.fault("an action is missing before this dot"));
                };
                for variable in self.bound_by(action) {
                    self.draft.variables.unbind(&variable);
                }
                let prefix = Form::Prefix(action, key, then);
                Operand::Process(self.draft.compose(prefix, start.to(then.span)))
            }
            Unapplied::Infix(infix) => Operand::Unbracketed(infix, self.chain(infix, span)?),
            Unapplied::Condition(_) | Unapplied::WideMatch | Unapplied::Else(_) => {
                let last = self.process(span)?;
                let branches = match pending {
                    Unapplied::Else(first) => [first, without_past(last)?],
                    _ => [without_past(last)?, self.draft.terms.nil()],
                };
                let condition = self
                    .conditions
                    .pop()
                    .ok_or_else(|| span.fault("this condition has no test"))?;
                let term = self.draft.terms.conditional(condition, branches);
                Operand::Process(Part { term, past: None, span: span.to(last.span) })
            }
            Unapplied::Indexed => Operand::Process(self.copies(span)?),
            Unapplied::New => Operand::Process(self.end_private(span)?),
            Unapplied::Replicate => Operand::Process(self.end_replication(span)?),
            Unapplied::Binder(constant) => {
                let body = self.process(span)?;
                self.draft.unbind(constant, body)?;
                Operand::Process(self.draft.plain(Term::Constant(constant), span.to(body.span)))
            }
            Unapplied::Monitor(memory) => {
                let process = self.process(span)?;
                let monitored = Form::Monitored(memory, process);
                Operand::Process(self.draft.compose(monitored, span.to(process.span)))
            }
        };
        self.operands.push(built);
        Ok(())
    }

    /// Writes out the latest `par` or `sum`, if its bounds are known.
    fn copies(&mut self, span: Span) -> Result<Part, Fault> {
        let body = self.process(span)?;
        let indexing =
            self.indexings.pop().ok_or_else(|| span.fault("an index is missing here"))?;
        let Draft { terms, variables, .. } = self.draft;
        variables.unbind(&indexing.variable);
        let term = terms.indexed(indexing, without_past(body)?, &mut variables.copied);
        Limit::Copies.check(variables.copied).map_err(|limit| span.beyond(limit))?;
        Ok(Part { term, past: None, span: span.to(body.span) })
    }

    /// Builds a whole run of `+`, or of `|`, which associates to the right.
    fn chain(&mut self, infix: Infix, span: Span) -> Result<Part, Fault> {
        let mut count = 2;
        let continues =
            |(pending, _): &mut _| matches!(*pending, Unapplied::Infix(other) if other == infix);
        while self.pending.pop_if(continues).is_some() {
            count += 1;
        }
        let mut inner = self.operands.iter().rev().take(count);
        let mixed = inner.find_map(|operand| match operand {
            Operand::Unbracketed(other, part) if *other != infix => Some(*part),
            _ => None,
        });
        let last = self.process(span)?;
        let mut others = (1..count).map(|_| self.process(span)).collect::<Result<Vec<_>, _>>()?;
        let whole = if infix == Infix::Plus {
            others.reverse();
            let span = others.first().map_or(last.span, |first| first.span.to(last.span));
            others.push(last);
            match &self.received(others)[..] {
                &[only] => only,
                summands => self.draft.compose(Form::Sum(summands.to_vec()), span),
            }
        } else {
            others.into_iter().fold(last, |right, left| {
                self.draft.compose(Form::Par(left, right), left.span.to(right.span))
            })
        };
        if let Some(tighter) = mixed {
            self.draft.note_mixing(tighter.span, whole.term);
        }
        Ok(whole)
    }

    /// In a keyed term, `get(2)[1].P + get(other x).Q` is the one input `get(x).Q`, after it has
    /// taken 2.
    fn received(&mut self, summands: Vec<Part>) -> Vec<Part> {
        let mut joined = Vec::<Part>::new();
        for part in summands {
            let is_others = self.draft.terms.is_others(part.term);
            if is_others && let Some(taken) = joined.pop_if(|before| before.past.is_some()) {
                self.draft.channel_uses.unanswered.retain(|input| input.start != taken.span.start);
                let input = self.draft.terms.input_as(part.term, Usage::Input);
                joined.push(
                    self.draft.compose(Form::Received(taken, input), taken.span.to(part.span)),
                );
            } else {
                joined.push(part);
            }
        }
        joined
    }

    /// Takes the latest operand as a process: an action alone has a `.0` left out.
    fn process(&mut self, near: Span) -> Result<Part, Fault> {
        match self.operands.pop() {
            Some(Operand::Process(part) | Operand::Unbracketed(_, part)) => Ok(part),
            Some(Operand::Action(action, key, span)) => {
                let nil = self.draft.plain(Term::Nil, span);
                Ok(self.draft.compose(Form::Prefix(action, key, nil), span))
            }
            None => Err(near.fault("a process is missing here")),
        }
    }
}
