//! A file that has been read, and the checked model that one of its processes makes.
//!
//! Only what the chosen process uses must be sound, so a fault elsewhere does not keep it from
//! running.

mod choice;
mod given;
mod uses;

use std::sync::Arc;

use super::assignment::ConstAssignment;
use super::build::NAME_IT;
use super::caal::Project;
use super::ccs::read_ccs;
use super::cwbnc;
use super::diagnosis::{other_format, real_cause};
use super::draft::Draft;
use super::edition::Edition;
use super::numerals::may_have_strings;
use super::pifra;
use super::pseuco;
use super::questions;
use super::revccs;
use super::slips::slips;
use super::state::{Part, Past};
use super::syntax::Syntax;
use crate::base::limit::Limit;
use crate::base::source::{Diagnostic, Fault, Source, Span, Texts};
use crate::base::text::{head, listed, quoted};
use crate::syntax::logic::{Question, backtracked};
use crate::syntax::term::value::outside_strings;
use crate::syntax::term::{Constant, Declarations, Notation, Term, TermId, Terms, word};

pub use choice::ModelError;
pub use given::{Given, GivenError};

/// A process in which every name is defined or a placeholder, and all recursion is guarded.
#[derive(Clone, Debug)]
pub struct Model {
    pub terms: Terms,
    /// The process, or the state, as it was written.
    pub start: Part,
    pub past: Past,
    /// Whether the word `backtracking` stands before it.
    pub backtracks: bool,
    /// If it has placeholders, what a command that gives verdicts says of the first.
    pub undefined: Option<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Program {
    /// The text that was parsed: of a CAAL project, the model inside it.
    pub texts: Arc<Texts>,
    project: Option<Source>,
    draft: Draft,
}

impl Program {
    /// Without a syntax, the text says which it is in. `beside` is any text that will be read with
    /// it, so that what we call a channel `tau` is a word of neither.
    pub fn parse(
        source: Source,
        syntax: Option<Syntax>,
        edition: Edition,
        beside: &str,
        assignments: &[ConstAssignment],
    ) -> Result<Self, Diagnostic> {
        let mut draft = Draft::default();
        draft.assignments = assignments.to_vec();
        draft.edition = edition;
        let texts = [source.text.as_str(), beside];
        draft.tau_channel = word::free_tau(if edition == Edition::First { &[] } else { &texts });
        Self::from_draft(draft, source, syntax)
    }

    /// `draft` holds only the options.
    fn from_draft(
        mut draft: Draft,
        source: Source,
        syntax: Option<Syntax>,
    ) -> Result<Self, Diagnostic> {
        // LoLA's comments start as JSON does.
        let inner = source.project().map_err(|damaged| {
            let is_json = source
                .text
                .trim_start_matches(|c: char| c == '{' || c.is_whitespace())
                .starts_with('"');
            match other_format(&source.text) {
                Some(format) if !is_json => source.locate(format),
                _ => damaged,
            }
        })?;
        draft.has_strings |= may_have_strings(&source.text);
        if inner.is_some() {
            draft.notes.push(Fault::general("read as a CAAL project"));
            draft.notes.extend(Project::of(&source).ignored());
        }
        let syntax =
            syntax.unwrap_or(if inner.is_some() { Syntax::Ccs } else { Syntax::of_file(&source) });
        let (source, project) = match inner {
            Some(inner) => (inner, Some(source)),
            None => (source, None),
        };
        let mut program = Self { texts: Texts::of(source).into(), project, draft };
        program.read(syntax)?;
        Ok(program)
    }

    /// The definitions of this program, with `term` as the process. It is read in the program's
    /// syntax; if the program is empty, in its own.
    pub fn with_term(&self, mut term: Source, syntax: Option<Syntax>) -> Result<Self, Diagnostic> {
        // Only our own grammar has this word, and a question may use it in any syntax.
        let word_length = backtracked(&term.text).map(|process| term.text.len() - process.len());
        if let Some(length) = word_length.filter(|_| self.draft.syntax != Syntax::Ccs) {
            term.text.replace_range(..length, &" ".repeat(length));
        }
        let (_, last) = self.texts.last();
        let syntax = if last.text.is_empty() {
            syntax.unwrap_or_else(|| Syntax::of(&term.text))
        } else {
            self.draft.syntax
        };
        let mut program = self.followed_by(term)?;
        program.read(syntax)?;
        program.draft.backtracks |= word_length.is_some();
        if program.draft.bare.is_none() {
            program.end_in_new_definition(self)?;
        }
        Ok(program)
    }

    /// A term that is a list of definitions means the first that no other uses. `before` is this
    /// program without that term.
    fn end_in_new_definition(&mut self, before: &Self) -> Result<(), Diagnostic> {
        let mut unused = self.candidates();
        unused.retain(|&name| !before.draft.names.contains_key(name));
        let mut new = self.draft.definitions.keys().skip(self.draft.given);
        let first_new =
            new.find_map(|symbol| symbol.as_constant()).map(|constant| self.name(constant));
        let Some(name) = unused.first().copied().or(first_new).map(str::to_owned) else {
            let (start, _) = self.texts.last();
            return Err(self.locate(Span::at(start).fault("a process is missing here")));
        };
        if unused.len() > 1 {
            let others = listed(unused[1..].iter().map(|other| quoted(other)), 4);
            let note = format!(
                "the process is taken to be {}, which does not use {others}. To run another \
                 process, write its name at the end",
                quoted(&name)
            );
            self.draft.notes.push(Fault::general(note));
        }
        let constant = self.draft.use_constant(&name, Span::default());
        let start = self.draft.plain(Term::Constant(constant), Span::default());
        self.draft.end_in(start);
        Ok(())
    }

    /// A file of properties, which may use names that only the model defines.
    pub fn parse_properties(source: Source) -> Result<Self, Diagnostic> {
        let mut draft = Draft::default();
        draft.lacks_model = true;
        draft.tau_channel = word::free_tau(&[&source.text]);
        Self::from_draft(draft, source, None)
    }

    /// The definitions of this program and those of `file`, and the names that both define. What is
    /// read from now on sees the file's under such a name. This program's definitions keep their
    /// meaning.
    pub fn with_definitions(&self, file: Source) -> Result<(Self, Vec<String>), Diagnostic> {
        let alone = Self::parse_properties(file.clone())?.draft;
        let mut program = self.followed_by(file)?;
        let hidden = program.draft.make_room_for(&alone);
        program.read(alone.syntax)?;
        program.draft.complete_complements();
        Ok((program, hidden))
    }

    /// Whether the text defines or declares anything that a process can use.
    pub fn has_definitions(&self) -> bool {
        let Draft { definitions, terms, .. } = &self.draft;
        !definitions.is_empty()
            || !terms.declarations.is_empty()
            || terms.channels.names().count() > 0
    }

    pub fn declarations(&self) -> &Declarations {
        &self.draft.terms.declarations
    }

    pub fn defines(&self, name: &str) -> bool {
        self.draft.defined_constant(name).is_some()
    }

    /// Where the process without a name stands, if the text ends in one.
    pub fn main_process(&self) -> Option<Span> {
        self.draft.bare.as_ref().map(|(process, _)| process.span)
    }

    /// The definitions of this program, with `more` still to be read.
    fn followed_by(&self, more: Source) -> Result<Self, Diagnostic> {
        let brings_strings = !self.draft.has_strings && may_have_strings(&more.text);
        let mut program = if brings_strings && self.draft.syntax == Syntax::Pseuco {
            // These definitions were translated as if no string could reach them.
            let mut draft = Draft::default();
            draft.edition = self.draft.edition;
            draft.has_strings = true;
            draft.tau_channel.clone_from(&self.draft.tau_channel);
            Self::from_draft(draft, self.texts.model.clone(), Some(Syntax::Pseuco))?
        } else {
            self.clone()
        };
        Arc::make_mut(&mut program.texts).appendices.push(more);
        let draft = &mut program.draft;
        (draft.bare, draft.backtracks) = (None, false);
        draft.notes.clear();
        draft.repeated.clear();
        draft.mixing = None;
        draft.given = draft.definitions.len();
        draft.has_strings |= brings_strings;
        Ok(program)
    }

    /// Reads the last of the texts. Blanks stand for those before it, so a position tells its text.
    fn read(&mut self, syntax: Syntax) -> Result<(), Diagnostic> {
        let (start, source) = self.texts.last();
        let padded = (start > 0).then(|| " ".repeat(start) + &source.text);
        let text = padded.as_ref().unwrap_or(&source.text);
        let reading = syntax.reading().map(|(name, rules)| (format!("read as {name}"), rules));
        if let Err(fault) = read_in(syntax, text, &mut self.draft) {
            return Err(self.locate(match (real_cause(text, syntax, &fault), &reading) {
                (Some(cause), _) => cause,
                (None, Some((read_as, _))) => fault.meaning(read_as),
                (None, None) => fault,
            }));
        }
        if let Some((read_as, rules)) = reading {
            self.draft.notes.insert(0, Fault::general(rules).meaning(&read_as));
        }
        let terms = &self.draft.terms;
        let names = terms.channels.names().chain(self.draft.names.keys().map(String::as_str));
        let doubt = self.texts.model.doubt(names);
        self.draft.notes.extend(doubt);
        self.draft.name_binders();
        self.draft.terms.texts = self.draft.variables.is_used.then(|| Arc::clone(&self.texts));
        Ok(())
    }

    pub fn locate(&self, fault: Fault) -> Diagnostic {
        self.texts.locate(fault)
    }

    /// The same, for a fault that keeps a process from starting. Its notes are then not shown.
    pub fn locate_with_notes(&self, fault: Fault) -> Diagnostic {
        self.locate(fault.helped_by(&self.draft.notes))
    }

    /// What the user should know about how the file was read.
    pub fn notes(&self) -> Vec<Diagnostic> {
        let mixing = self.draft.mixing.map(|(span, whole)| {
            let reading = head(self.draft.terms.print(Notation::Ascii).term(whole), 60);
            span.fault(format!("`|` and `+` are mixed without brackets; read as {reading}"))
                .help("add brackets to show which grouping you mean")
        });
        let notes = self.draft.notes.iter().cloned().chain(mixing);
        notes.map(|note| self.locate(note)).collect()
    }

    /// Notes on what is valid in `root`, a process of this program, but likely a slip.
    pub fn slips(&self, terms: &Terms, root: TermId) -> Vec<Diagnostic> {
        let slips = slips(terms, root, |action| self.draft.actions.get(&action).copied());
        slips.into_iter().map(|slip| self.locate(slip)).collect()
    }

    /// The questions that the file holds, in its order.
    pub fn questions(&self) -> Result<Vec<Question>, Diagnostic> {
        let mut questions = questions::in_model(&self.texts, &self.draft)?;
        if let Some(project) = &self.project {
            questions.extend(Project::of(project).questions()?);
        }
        Ok(questions)
    }

    /// Every defined process with the start of its body, in the order of the file.
    pub fn processes(&self) -> impl Iterator<Item = (&str, String)> {
        let print = self.draft.terms.print(Notation::Ascii);
        self.constants().filter_map(move |constant| {
            let definition = &self.draft.terms.constants[constant];
            Some((definition.name.as_str(), head(print.term(definition.body?), 160)))
        })
    }

    /// The names that are a process by themselves, since they take no values.
    pub fn names_without_parameters(&self) -> impl Iterator<Item = &str> {
        let definitions = self.constants().map(|constant| &self.draft.terms.constants[constant]);
        definitions
            .filter(|definition| definition.body.is_some() && definition.parameters.is_empty())
            .map(|definition| definition.name.as_str())
    }

    fn constants(&self) -> impl Iterator<Item = Constant> {
        self.draft.definitions.keys().filter_map(|symbol| symbol.as_constant())
    }

    fn name(&self, constant: Constant) -> &str {
        &self.draft.terms.constants[constant].name
    }
}

fn read_in(syntax: Syntax, text: &str, draft: &mut Draft) -> Result<(), Fault> {
    check_nesting(text)?;
    draft.syntax = syntax;
    draft.terms.channels.are_never_values = !draft.may_pass_channels();
    match syntax {
        Syntax::CwbNc if draft.edition > Edition::First => cwbnc::read(text, draft),
        Syntax::Ccs | Syntax::CwbNc => read_ccs(text, draft),
        Syntax::Pseuco => pseuco::read(text, draft),
        Syntax::Pifra => pifra::read(text, draft),
        Syntax::Revccs => revccs::read(text, draft),
    }?;
    draft.terms.names.private.clone_from(&draft.variables.all.private);
    draft.check_irreversible()?;
    if draft.variables.is_used { draft.check_values(draft.uses_of_defined()) } else { Ok(()) }
}

/// Refuses deep brackets before the parser has spent time on a large file. The builder, which knows
/// each syntax's comments, has the last word.
fn check_nesting(text: &str) -> Result<(), Fault> {
    let mut depth = 0_usize;
    let mut in_comment = false;
    for (at, c) in outside_strings(text) {
        in_comment = c != '\n'
            && (in_comment || matches!(c, '*' | '#') || (c == '/' && text[at..].starts_with("//")));
        match c {
            '(' if !in_comment => depth += 1,
            ')' => depth = depth.saturating_sub(1),
            _ => {}
        }
        Limit::Nesting.check(depth).map_err(|limit| Span::at(at).beyond(limit).help(NAME_IT))?;
    }
    Ok(())
}
