//! A file as it is being read: its definitions, and where each name was written.
//!
//! Names may be used before they are defined. Nothing is checked here that needs the whole file.

use rustc_hash::{FxHashMap, FxHashSet};

use super::assignment::ConstAssignment;
use super::channel_uses::ChannelUses;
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

impl Symbol {
    pub fn as_constant(self) -> Option<Constant> {
        match self {
            Self::Constant(constant) => Some(constant),
            Self::Set(_) => None,
        }
    }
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
    pub assignments: Vec<ConstAssignment>,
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
    /// Whether those stay as they are, even in a syntax that may redefine. See `program/given.rs`.
    pub is_given_fixed: bool,
    /// The one of them that the last text has tried to change.
    pub changed: Option<String>,
    /// The statements of the last text that only say one of them again.
    pub repeated: Vec<Span>,
    pub bare: Option<(Part, Statement)>,
    /// Whether the word `backtracking` stands before that process.
    pub backtracks: bool,
    pub questions: Vec<WrittenQuestion>,
    /// Where the file defines something anew, so that what it asked before was about another model.
    pub revisions: Vec<usize>,
    pub names: FxHashMap<String, Constant>,
    pub variables: Variables,
    pub channel_uses: ChannelUses,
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
        if shown != name && self.terms.channels.find(shown).is_none() {
            let note =
                format!("in this syntax `tau` is an ordinary channel; it is shown as `{shown}`");
            self.notes.push(Fault::general(note));
        }
        self.terms.channels.intern(shown)
    }

    /// A part without keys or memories.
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
            Form::New(variables, inner) => {
                (Term::New(variables.clone(), inner.term), has_past(inner))
            }
            Form::Received(_, input) => (self.terms[*input].clone(), true),
            Form::Monitored(_, process) => (self.terms[process.term].clone(), true),
        };
        Part { past: has_past.then(|| self.past.forms.push(form)), ..self.plain(term, span) }
    }

    pub fn use_constant(&mut self, name: &str, span: Span) -> Constant {
        if let Some(&bound) = self.bound.get(name).and_then(|binders| binders.last()) {
            return bound;
        }
        let constant = self.declare(name, span);
        self.uses.push((Symbol::Constant(constant), span));
        constant
    }

    /// The constant called `name`. Its definition need not have been read.
    pub fn declare(&mut self, name: &str, span: Span) -> Constant {
        if let Some(&constant) = self.names.get(name) {
            return constant;
        }
        let constant = self.fresh(name, span);
        self.names.insert(name.to_owned(), constant);
        constant
    }

    /// A process without a name comes last.
    pub fn check_not_ended(&self) -> Result<(), Fault> {
        let Some((bare, _)) = &self.bare else { return Ok(()) };
        let fault = bare.span.fault("a process without a name must come last in the file");
        Err(fault.help("give it a name, as in `Main = ...;`, or move it to the end"))
    }

    /// The main process at `span` follows a definition that no `;` closed. If it is indented, a `+`
    /// was more likely forgotten.
    pub fn note_loose_line(&mut self, text: &str, span: Span) {
        if text[..span.start].ends_with([' ', '\t']) {
            let note =
                "this line is read as the main process, and not as part of the definition above";
            self.notes.push(span.fault(note).help(
                "to continue the definition, start this line with `+`. If the definition is \
                 complete, end it with `;`",
            ));
        }
    }

    fn set_called(&self, name: &str) -> SetSpelling {
        SetSpelling::Named(self.set_names.get(name).map_or(name, String::as_str).to_owned())
    }

    /// Frees each name that `next`, the text to be read next, defines again, and returns them. All
    /// that has been read keeps what it means by the name, and one of the two is shown with a prime.
    pub fn make_room_for(&mut self, next: &Self) -> Vec<String> {
        let mut hidden = Vec::new();
        for &symbol in next.definitions.keys() {
            hidden.extend(match symbol {
                Symbol::Constant(constant) => self.free_name_of_constant(constant, next),
                Symbol::Set(set) => self.free_name_of_set(set, next),
            });
        }
        for (call, &constant) in &self.terms.calls {
            self.terms.constants[constant].name =
                applied(&self.terms.constants[call.family].name, &call.arguments);
        }
        let (ours, theirs) = (&mut self.terms.declarations, &next.terms.declarations);
        let ranges = theirs.ranges.keys().filter(|&name| ours.ranges.shift_remove(name).is_some());
        hidden.extend(ranges.cloned());
        let constants = theirs.constants().filter(|&name| ours.values.shift_remove(name).is_some());
        hidden.extend(constants.map(str::to_owned));
        hidden
    }

    /// Primes our constant that has the name of `constant` in `next`, and returns that name.
    fn free_name_of_constant(&mut self, constant: Constant, next: &Self) -> Option<String> {
        let name = &next.terms.constants[constant].name;
        let old = self.defined_constant(name)?;
        let primed =
            primed(name, |other| self.names.contains_key(other) || next.names.contains_key(other));
        self.names.remove(name);
        self.names.insert(primed.clone(), old);
        self.terms.constants[old].name = primed;
        Some(name.clone())
    }

    /// The same for a set, where it is the later one that gets the prime.
    fn free_name_of_set(&mut self, set: SetId, next: &Self) -> Option<String> {
        let SetSpelling::Named(name) = &next.terms.sets[set] else { return None };
        if !self.definitions.contains_key(&Symbol::Set(self.find_set(name)?)) {
            return None;
        }
        let primed =
            primed(name, |other| self.find_set(other).is_some() || next.find_set(other).is_some());
        self.set_names.insert(name.clone(), primed);
        Some(name.clone())
    }

    /// The constant called `name`, if it has a definition.
    pub fn defined_constant(&self, name: &str) -> Option<Constant> {
        let constant = self.names.get(name).copied();
        constant.filter(|&constant| self.definitions.contains_key(&Symbol::Constant(constant)))
    }

    /// The set called `name`, if that has been used or defined.
    pub fn find_set(&self, name: &str) -> Option<SetId> {
        self.terms.sets.find(&self.set_called(name))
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
        passed.sort_by_key(|(_, at)| at.start);
        let passed = passed.into_iter().filter_map(|(name, _)| self.terms.channels.find(name));
        let acted_on = self.actions.keys().filter_map(|action| action.channel());
        let used = IndexSet::from_iter(
            acted_on.filter(|&channel| self.terms.channels.is_plain(channel)).chain(passed),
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

    /// `[new/old, ...]`.
    pub fn relabelling(&mut self, renamings: Vec<WrittenRenaming>) -> Result<Scope, Fault> {
        let mut images = IndexMap::default();
        for WrittenRenaming { new, old, span } in renamings {
            let is_parameter = |channel| !self.terms.channels.is_plain(channel);
            if is_parameter(old) || new.channel().is_some_and(is_parameter) {
                let name = &self.terms.channels[old];
                if self.variables.all.private.contains(name) {
                    let fault = span.fault("a private channel cannot be relabelled");
                    return Err(fault.help(
                        "a relabelling acts only on free names. Write the other name after `new`",
                    ));
                }
                let fault = span.fault("a parameter cannot be used in a relabelling");
                return Err(fault.help("pass the new channel as the argument, as in `P(new)`"));
            }
            if matches!(new, Action::Out(_)) {
                self.turning.get_or_insert(span);
            }
            if images.insert(old, new).is_some_and(|earlier| earlier != new) {
                let message = format!(
                    "this relabelling gives {} two different new names",
                    quoted(&self.terms.channels[old])
                );
                return Err(span.fault(message).help("the new name comes first: `[new/old]`"));
            }
        }
        Ok(Scope::Relabelling(self.terms.relabelling(images)))
    }

    /// Opens `rec name.`, which is a constant of its own.
    pub fn bind(&mut self, name: &str, span: Span) -> Constant {
        let constant = self.fresh(name, span);
        self.terms.constants[constant].is_bound_by_rec = true;
        self.bound.entry(name.to_owned()).or_default().push(constant);
        self.binders.push(constant);
        constant
    }

    pub fn unbind(&mut self, constant: Constant, body: Part) -> Result<(), Fault> {
        self.terms.constants[constant].body = Some(without_past(body)?);
        if let Some(binders) = self.bound.get_mut(&self.terms.constants[constant].name) {
            binders.pop();
        }
        Ok(())
    }

    pub fn define(&mut self, name: &str, span: Span, body: Part) -> Result<(), Fault> {
        let constant = self.declare(name, span);
        let parameters = self.variables.take_parameters();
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
        definition.body = Some(without_past(body)?);
        definition.at = span;
        definition.parameters = parameters;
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

    pub fn is_given(&self, symbol: Symbol) -> bool {
        self.definitions.get_index_of(&symbol).is_some_and(|index| index < self.given)
    }

    /// Takes `process` as the one without a name, which ends the file.
    pub fn end_in(&mut self, process: Part) {
        let uses = std::mem::take(&mut self.uses);
        self.bare = Some((process, Statement { span: process.span, uses }));
    }

    /// Each use of a constant that has a definition.
    pub fn uses_of_defined(&self) -> Vec<(Constant, Span)> {
        let last = self.bare.as_ref().map(|(_, statement)| statement);
        let uses = self.definitions.values().chain(last).flat_map(|statement| &statement.uses);
        let defined = uses.filter_map(|&(symbol, at)| match symbol {
            Symbol::Constant(constant) if self.definitions.contains_key(&symbol) => {
                Some((constant, at))
            }
            _ => None,
        });
        defined.collect()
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
        if self.is_given_fixed && self.is_given(symbol) {
            self.changed = Some(name.to_owned());
            return Err(span.fault(format!("{} is given, so it cannot be changed", quoted(name))));
        }
        let statement = Statement { span, uses: std::mem::take(&mut self.uses) };
        if let Some(first) = self.definitions.insert(symbol, statement)
            && !self.may_redefine
        {
            let fault = span.fault(format!("{} is defined twice", quoted(name)));
            return Err(fault.help("rename or remove one of the two").also_at(first.span));
        }
        Ok(())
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
        Some(_) => Err(part.span.fault("a key or a memory is not allowed here").help(
            "only the main process can have keys or memories. Write that process last in the \
             file, without a name",
        )),
    }
}

/// A channel covers both directions, so `'a` names the same one as `a`.
pub fn channel_of(action: Action, at: Span) -> Result<Channel, Fault> {
    action.channel().ok_or_else(|| {
        at.fault("tau is not a channel, so it cannot be restricted or renamed")
            .help("to hide an action, write `[tau/a]`")
    })
}

/// One pair of a relabelling: an input on `old` becomes `new`.
pub struct WrittenRenaming {
    new: Action,
    old: Channel,
    span: Span,
}

/// `new/old`. `[b/'a]` says that `a` becomes `'b`.
pub fn renaming(new: Action, old: Action, at: Span) -> Result<WrittenRenaming, Fault> {
    let image = match (new, old) {
        (Action::Plain(_), _) => {
            return Err(at.fault("the new name in a relabelling cannot start with `%`"));
        }
        (_, Action::Out(_)) => new.complement().unwrap_or(Action::Tau),
        _ => new,
    };
    Ok(WrittenRenaming { new: image, old: channel_of(old, at)?, span: at })
}
