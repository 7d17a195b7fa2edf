//! A file as it is being read: its definitions, and where each name was written.
//!
//! Names may be used before they are defined. Nothing is checked here that needs the whole file.

use rustc_hash::{FxHashMap, FxHashSet};

use super::edition::Edition;
use super::state::{Form, Part, Past};
use super::syntax::Syntax;
use super::variables::Variables;
use crate::base::id::{IndexMap, IndexSet};
use crate::base::source::{Fault, Span};
use crate::base::text::quoted;
use crate::syntax::term::value::applied;
use crate::syntax::term::{
    Action, Channel, Constant, Definition, Notation, Scope, SetId, SetSpelling, Term, TermId,
    Terms, word,
};

/// Something that is defined by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Constant(Constant),
    Set(SetId),
}

/// Where something was written, and the names that it uses.
#[derive(Clone, Debug, Default)]
pub struct Statement {
    pub span: Span,
    pub uses: Vec<(Symbol, Span)>,
}

/// A statement that asks about the model, or serves one that does. Only its places are kept, and it
/// is read when its answer is wanted.
#[derive(Clone, Copy, Debug)]
pub enum WrittenQuestion {
    Check {
        process: Option<Span>,
        formula: Span,
    },
    Compare {
        sides: [Span; 2],
        by: Option<Span>,
    },
    /// It starts as one of those two does, or as a formula's definition.
    Slip(Span),
    /// A workbench's command, or a set, which its formulas may name.
    Command(Span),
}

#[derive(Clone, Debug, Default)]
pub struct Draft {
    pub syntax: Syntax,
    pub edition: Edition,
    /// Whether a later definition replaces an earlier one, or is an error.
    pub may_redefine: bool,
    /// Whether this is a file of properties, read only for its questions.
    pub lacks_model: bool,
    /// Whether any of the texts may make a string.
    pub has_strings: bool,
    /// What we call a channel that the file calls `tau`.
    pub tau_channel: String,
    /// Every action that has been read, without its values, and where it was first written.
    pub actions: IndexMap<Action, Span>,
    pub terms: Terms,
    pub past: Past,
    /// In the order of the file.
    pub definitions: IndexMap<Symbol, Statement>,
    /// How many of them come from a model that a term is read with. The term may say those again,
    /// as one that we have printed does.
    pub given: usize,
    pub bare: Option<(Part, Statement)>,
    pub questions: Vec<WrittenQuestion>,
    /// Where the file defines something anew, so that what it asked before was about another model.
    pub revisions: Vec<usize>,
    pub names: FxHashMap<String, Constant>,
    pub variables: Variables,
    /// Where a relabelling first turns an input into an output.
    pub turning: Option<Span>,
    pub notes: Vec<Fault>,
    /// The first `|` and `+` mixed without brackets: the tighter part, and the whole.
    pub mixing: Option<(Span, TermId)>,
    /// What the terms call each set that has taken the name of an earlier text's.
    set_names: FxHashMap<String, String>,
    /// The `rec` binders in scope, innermost last, and all that there have been.
    bound: FxHashMap<String, Vec<Constant>>,
    binders: Vec<Constant>,
    uses: Vec<(Symbol, Span)>,
}

impl Draft {
    pub fn channel(&mut self, name: &str) -> Channel {
        // Other tools spell τ otherwise, and leave this name free for a channel.
        let shown = if word::is_tau(name) { &self.tau_channel } else { name };
        self.terms.channels.find(shown).unwrap_or_else(|| {
            let note =
                || format!("in this syntax `tau` is an ordinary channel; it is shown as `{shown}`");
            self.notes.extend((shown != name).then(|| Fault::general(note())));
            self.terms.channels.intern(shown)
        })
    }

    pub fn plain(&mut self, term: Term, span: Span) -> Part {
        Part { term: self.terms.intern(term), past: None, span }
    }

    /// Applies an operator. Its form is kept only if it holds a key or a memory.
    pub fn compose(&mut self, form: Form, span: Span) -> Part {
        let has_past = |part: &Part| part.past.is_some();
        let (term, has_past) = match &form {
            Form::Prefix(action, key, then) => {
                (Term::Prefix(*action, then.term), key.is_some() || has_past(then))
            }
            Form::Sum(parts) => (
                Term::Sum(parts.iter().map(|part| part.term).collect()),
                parts.iter().any(has_past),
            ),
            Form::Par(left, right) => {
                (Term::Par(left.term, right.term), has_past(left) || has_past(right))
            }
            Form::Scope(scope, inner) => (Term::Scope(*scope, inner.term), has_past(inner)),
            Form::Received(_, input) => (self.terms[*input].clone(), true),
            Form::Monitored(_, process) => (self.terms[process.term].clone(), true),
        };
        Part { past: has_past.then(|| self.past.forms.push(form)), ..self.plain(term, span) }
    }

    pub fn use_constant(&mut self, name: &str, span: Span) -> Constant {
        if let Some(&bound) = self.bound.get(name).and_then(|binders| binders.last()) {
            return bound;
        }
        let constant = self.named(name, span);
        self.uses.push((Symbol::Constant(constant), span));
        constant
    }

    /// Makes `name` a constant before its definition has been read.
    pub fn declare(&mut self, name: &str, span: Span) -> Constant {
        self.named(name, span)
    }

    /// A process without a name comes last.
    pub fn check_not_ended(&self) -> Result<(), Fault> {
        self.bare.as_ref().map_or(Ok(()), |(bare, _)| {
            Err(bare
                .span
                .fault("a process without a name must come last in the file")
                .help("give it a name, as in `Main = ...;`, or move it to the end"))
        })
    }

    /// The main process at `span` follows a definition that no `;` closed. If it is indented, a `+`
    /// was more likely forgotten.
    pub fn note_loose_line(&mut self, text: &str, span: Span) {
        if text[..span.start].ends_with([' ', '\t']) {
            let note =
                "this line is read as the main process, and not as part of the definition above";
            self.notes
                .push(span.fault(note).help("join it with `+`, or end the definition with `;`"));
        }
    }

    pub fn set_called(&self, name: &str) -> SetSpelling {
        SetSpelling::Named(self.set_names.get(name).map_or(name, String::as_str).to_owned())
    }

    /// Frees each name that `next`, the text to be read next, defines again, and returns them. All
    /// that has been read keeps what it means by the name, and one of the two is shown with a prime.
    pub fn make_room_for(&mut self, next: &Self) -> Vec<String> {
        let mut hidden = Vec::new();
        for symbol in next.definitions.keys() {
            match *symbol {
                Symbol::Constant(constant) => {
                    let name = &next.terms.constants[constant].name;
                    let is_defined =
                        |&old: &Constant| self.definitions.contains_key(&Symbol::Constant(old));
                    let Some(old) = self.names.get(name).copied().filter(is_defined) else {
                        continue;
                    };
                    let is_taken = |other: &str| {
                        [&*self, next].iter().any(|draft| draft.names.contains_key(other))
                    };
                    let primed = primed(name, is_taken);
                    self.names.remove(name);
                    self.names.insert(primed.clone(), old);
                    self.terms.constants[old].name = primed;
                    hidden.push(name.clone());
                }
                Symbol::Set(set) => {
                    let SetSpelling::Named(name) = &next.terms.sets[set] else { continue };
                    let find =
                        |draft: &Self, name: &str| draft.terms.sets.find(&draft.set_called(name));
                    if find(self, name)
                        .is_some_and(|old| self.definitions.contains_key(&Symbol::Set(old)))
                    {
                        let primed =
                            primed(name, |other| find(self, other).or(find(next, other)).is_some());
                        self.set_names.insert(name.clone(), primed);
                        hidden.push(name.clone());
                    }
                }
            }
        }
        for (call, &constant) in &self.terms.calls {
            self.terms.constants[constant].name =
                applied(&self.terms.constants[call.family].name, &call.arguments);
        }
        let mut ranges = Vec::from_iter(next.variables.ranges.keys().cloned());
        ranges.sort_unstable();
        ranges.retain(|name| self.variables.ranges.remove(name).is_some());
        [hidden, ranges].concat()
    }

    pub fn use_set(&mut self, name: &str, span: Span) -> Scope {
        let set = self.terms.set(self.set_called(name));
        self.uses.push((Symbol::Set(set), span));
        Scope::Restriction(set)
    }

    pub fn restriction(&mut self, channels: IndexSet<Channel>) -> Scope {
        Scope::Restriction(self.terms.set(SetSpelling::Listed(channels.into_iter().collect())))
    }

    /// pseuCo's `\{*, a, b}`. Its members are known only after [`Self::complete_complements`].
    pub fn restriction_of_all_but(&mut self, visible: IndexSet<Channel>) -> Scope {
        Scope::Restriction(self.terms.set(SetSpelling::AllBut(visible.into_iter().collect())))
    }

    /// Fills each `{*, ...}` with the channels of all actions that have been read by now.
    pub fn complete_complements(&mut self) {
        let mut passed = Vec::from_iter(self.variables.passed_channels());
        passed.sort_by_key(|own| own.1.start);
        let passed = passed.into_iter().filter_map(|(name, _)| self.terms.channels.find(name));
        let acted_on = self.actions.keys().filter_map(|action| action.channel());
        let used = IndexSet::from_iter(
            acted_on.filter(|&own| self.terms.channels.message(own).is_none()).chain(passed),
        );
        let complements = self.terms.sets.iter().filter_map(|(set, spelling)| match spelling {
            SetSpelling::AllBut(visible) => {
                Some((set, &used - &IndexSet::from_iter(visible.clone())))
            }
            _ => None,
        });
        for (set, members) in Vec::from_iter(complements) {
            self.terms.define_set(set, members);
        }
    }

    /// `[new/old, ...]`, from each `(new, old, where)`.
    pub fn relabelling(&mut self, pairs: Vec<(Action, Channel, Span)>) -> Result<Scope, Fault> {
        let mut images = IndexMap::default();
        for (new, old, span) in pairs {
            if new
                .channel()
                .into_iter()
                .chain([old])
                .any(|own| self.terms.channels.message(own).is_some())
            {
                return Err(span
                    .fault("a relabelling cannot name a parameter")
                    .help("pass the other channel instead"));
            }
            self.turning = self.turning.or(matches!(new, Action::Out(_)).then_some(span));
            if images.insert(old, new).is_some_and(|earlier| earlier != new) {
                let message = format!("{} is renamed twice", quoted(&self.terms.channels[old]));
                return Err(span.fault(message).help("the new name comes first: `[new/old]`"));
            }
        }
        Ok(Scope::Relabelling(self.terms.relabelling(images)))
    }

    pub fn bind(&mut self, name: &str, span: Span) -> Constant {
        let constant = self.fresh(name, span);
        self.bound.entry(name.to_owned()).or_default().push(constant);
        self.binders.push(constant);
        constant
    }

    pub fn unbind(&mut self, constant: Constant, body: Part) -> Result<(), Fault> {
        self.terms.constants[constant].body = Some(without_past(body)?);
        self.bound.get_mut(&self.terms.constants[constant].name).and_then(Vec::pop);
        Ok(())
    }

    pub fn define(&mut self, name: &str, span: Span, body: Part) -> Result<(), Fault> {
        let (constant, parameters) = (self.named(name, span), self.variables.take_parameters());
        let print = self.terms.print(Notation::Ascii);
        let is_same =
            |old: TermId| print.term(old).to_string() == print.term(body.term).to_string();
        if self.is_given(Symbol::Constant(constant))
            && self.terms.constants[constant].body.is_some_and(is_same)
        {
            self.uses.clear();
            return Ok(());
        }
        self.record(Symbol::Constant(constant), name, span)?;
        let definition = &mut self.terms.constants[constant];
        (definition.body, definition.at, definition.parameters) =
            (Some(without_past(body)?), span, parameters);
        Ok(())
    }

    pub fn define_set(
        &mut self,
        name: &str,
        span: Span,
        members: IndexSet<Channel>,
    ) -> Result<(), Fault> {
        let set = self.terms.set(self.set_called(name));
        if self.is_given(Symbol::Set(set)) && *self.terms.members(set) == members {
            return Ok(());
        }
        self.terms.define_set(set, members);
        self.record(Symbol::Set(set), name, span)
    }

    fn is_given(&self, symbol: Symbol) -> bool {
        self.definitions.get_index_of(&symbol).is_some_and(|index| index < self.given)
    }

    pub fn end_in(&mut self, process: Part) {
        let uses = std::mem::take(&mut self.uses);
        self.bare = Some((process, Statement { span: process.span, uses }));
    }

    /// Each use of a constant that has a definition.
    pub fn uses_of_defined(&self) -> Vec<(Constant, Span)> {
        let statements = self.definitions.values().chain(self.bare.iter().map(|own| &own.1));
        let uses = statements
            .flat_map(|own| &own.uses)
            .filter(|own| self.definitions.contains_key(&own.0));
        uses.filter_map(
            |&(symbol, at)| if let Symbol::Constant(own) = symbol { Some((own, at)) } else { None },
        )
        .collect()
    }

    pub fn note_mixing(&mut self, tighter: Span, whole: TermId) {
        self.mixing.get_or_insert((tighter, whole));
    }

    /// Gives each `rec` a name that no other constant has, so that it prints as a definition.
    pub fn name_binders(&mut self) {
        let mut taken: FxHashSet<String> = self.names.keys().cloned().collect();
        let mut tried: FxHashMap<String, usize> = FxHashMap::default();
        for constant in std::mem::take(&mut self.binders) {
            let name = &mut self.terms.constants[constant].name;
            let written = name.clone();
            while !taken.insert(name.clone()) {
                let number = tried.entry(written.clone()).or_insert(1);
                *number += 1;
                *name = format!("{written}_{number}");
            }
        }
    }

    fn record(&mut self, symbol: Symbol, name: &str, span: Span) -> Result<(), Fault> {
        let statement = Statement { span, uses: std::mem::take(&mut self.uses) };
        match self.definitions.insert(symbol, statement).filter(|_| !self.may_redefine) {
            None => Ok(()),
            Some(first) => Err(span
                .fault(format!("{} is defined twice", quoted(name)))
                .help("rename or remove one of the two")
                .also_at(first.span)),
        }
    }

    fn named(&mut self, name: &str, span: Span) -> Constant {
        if let Some(&constant) = self.names.get(name) {
            return constant;
        }
        let constant = self.fresh(name, span);
        self.names.insert(name.to_owned(), constant);
        constant
    }

    fn fresh(&mut self, name: &str, span: Span) -> Constant {
        self.terms.constants.push(Definition {
            name: name.to_owned(),
            at: span,
            ..Definition::default()
        })
    }
}

fn primed(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut primed = format!("{name}'");
    while is_taken(&primed) {
        primed.push('\'');
    }
    primed
}

pub fn without_past(part: Part) -> Result<TermId, Fault> {
    match part.past {
        None => Ok(part.term),
        Some(_) => Err(part
            .span
            .fault("this is a state, with a key or a memory, where a plain process must stand")
            .help("write the state as a bare term, after the definitions")),
    }
}

/// A channel covers both directions, so `'a` names the same one as `a`.
pub fn channel_of(action: Action, at: Span) -> Result<Channel, Fault> {
    action.channel().ok_or_else(|| {
        at.fault("tau is no channel, so it cannot be restricted or renamed")
            .help("to hide an action, write `[tau/a]`")
    })
}

/// `new/old`, as [`Draft::relabelling`] takes it. `[b/'a]` says that `a` becomes `'b`.
pub fn renaming(new: Action, old: Action, at: Span) -> Result<(Action, Channel, Span), Fault> {
    let image = match (new, old) {
        (Action::Plain(_), _) => return Err(at.fault("a relabelling cannot make an action plain")),
        (_, Action::Out(_)) => new.complement().unwrap_or(Action::Tau),
        _ => new,
    };
    Ok((image, channel_of(old, at)?, at))
}
