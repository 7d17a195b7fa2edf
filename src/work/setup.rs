//! From a model's text and the user's options to a run.
//!
//! The same setup always opens to the same run, which is what lets a saved run store only steps.

mod aut;
mod questions;
mod slips;

use slips::{example_meant, process_slips};

use crate::analysis::verify::unravel;
use crate::base::halt::Halt;
use crate::base::source::{Diagnostic, Fault, Source, Span};
use crate::engine::{Level, Run};
use crate::net::{NetError, Reversal};
use crate::rccs::{self, StartError};
use crate::read::{
    CcsText, ConstAssignment, Edition, Model, ModelError, Program, Project, Syntax, pnml,
    read_properties,
};
use crate::syntax::term::{Declarations, Side};

#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    #[error(transparent)]
    Model(#[from] ModelError),
    #[error(transparent)]
    Net(#[from] NetError),
}

impl From<Diagnostic> for OpenError {
    fn from(diagnostic: Diagnostic) -> Self {
        Self::Model(diagnostic.into())
    }
}

impl OpenError {
    /// What is wrong, in one line.
    pub fn cause(&self) -> String {
        match self {
            Self::Model(ModelError::Invalid(diagnostic)) => diagnostic.message().to_owned(),
            other => other.to_string().lines().take(1).collect(),
        }
    }

    /// The line and column, if it points at the text.
    pub fn position(&self) -> Option<(usize, usize)> {
        let Self::Model(ModelError::Invalid(diagnostic)) = self else { return None };
        diagnostic.position()
    }
}

/// All that determines the state that a run starts in.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Setup {
    pub source: Source,
    /// `None` leaves it to the text.
    pub syntax: Option<Syntax>,
    pub edition: Edition,
    /// The texts that this one is compared with. A name that we make up must be free there too.
    pub beside: String,
    /// Whether it is compared with a process that passes channels, and so passes them too.
    pub is_beside_channels: bool,
    pub process: Option<String>,
    pub reversal: Reversal,
    /// Other values for some of the model's `const`s.
    pub assignments: Vec<ConstAssignment>,
    /// The questions that a saved run or a link holds beside the model, each as it was typed.
    pub typed_questions: Vec<String>,
}

pub struct Opened {
    pub run: Run,
    /// The process's name, if it has one.
    pub name: Option<String>,
    pub notes: Vec<Diagnostic>,
    /// The level that a saved run names. Only what shows the run has a use for it.
    pub level: Option<Level>,
    undefined: Option<Diagnostic>,
}

impl Opened {
    /// For a command that gives verdicts. With a placeholder there are none: they would depend on
    /// what it stands for.
    pub fn closed(self) -> Result<Self, OpenError> {
        match self.undefined {
            Some(undefined) => Err(undefined.into()),
            None => Ok(self),
        }
    }
}

impl Setup {
    pub fn new(source: Source) -> Self {
        Self { source, ..Self::default() }
    }

    /// The definitions in the text. A link's model that is refused today is read as it was then.
    pub fn program(&self) -> Result<Program, Diagnostic> {
        self.parse().or_else(|error| self.as_linked().and_then(|old| old.parse().ok()).ok_or(error))
    }

    fn parse(&self) -> Result<Program, Diagnostic> {
        let program = self.parse_in(self.syntax)?;
        self.check_assignments(program.declarations())?;
        Ok(program)
    }

    fn parse_in(&self, syntax: Option<Syntax>) -> Result<Program, Diagnostic> {
        Program::parse(self.source.clone(), syntax, self.edition, &self.beside, &self.assignments)
    }

    /// In a comparison an assignment may be meant for the other side, so whoever compares checks it.
    fn check_assignments(&self, declared: &Declarations) -> Result<(), Diagnostic> {
        if !self.beside.is_empty() {
            return Ok(());
        }
        let checked =
            self.assignments.iter().try_for_each(|given| given.check(declared.constants()));
        checked.map_err(|fault| self.source.locate(fault))
    }

    /// For a model that came in a link: its reading in the first release that made links.
    fn as_linked(&self) -> Option<Self> {
        let may_be_older = self.source.is_linked && self.edition == Edition::Current;
        may_be_older.then(|| Self { edition: Edition::Second, ..self.clone() })
    }

    /// The syntax that the text is read in; `None` for a net or a CAAL project.
    pub fn syntax(&self) -> Option<Syntax> {
        let is_term = !self.source.is_net() && matches!(self.source.project(), Ok(None));
        if self.syntax.is_none() && is_term {
            return Some(Syntax::of_file(&self.source));
        }
        self.syntax
    }

    /// The same options for a changed text. A chosen process that is gone is forgotten, and so is
    /// an assignment to a `const` that the user has changed.
    pub fn with_source(mut self, source: Source) -> Self {
        let written = |source: &Source| Self::new(source.clone()).program();
        if !self.assignments.is_empty()
            && let (Ok(before), Ok(after)) = (written(&self.source), written(&source))
        {
            self.assignments.retain(|ConstAssignment { name, .. }| {
                before.declarations().value(name) == after.declarations().value(name)
            });
        }
        self.source = Source { is_linked: false, ..source };
        self.edition = Edition::Current;
        if self.process.is_some()
            && let Ok(program) = self.program()
        {
            self.process.take_if(|name| !program.processes().any(|(other, _)| other == name));
        }
        self
    }

    /// A link's model that is refused today opens as it did when the link was made, with a note.
    pub fn open(&self) -> Result<Opened, OpenError> {
        self.open_in_edition().or_else(|error| {
            match self.as_linked().map(|old| old.open_in_edition()) {
                Some(Ok(mut opened)) => {
                    let note = Edition::Second.note(&error.cause());
                    opened.notes.insert(0, self.source.locate(note));
                    Ok(opened)
                }
                Some(Err(choice @ OpenError::Model(ModelError::Several { .. }))) => Err(choice),
                _ => Err(error),
            }
        })
    }

    fn open_in_edition(&self) -> Result<Opened, OpenError> {
        if self.source.is_net() {
            self.check_assignments(&Declarations::default())?;
        }
        if self.source.is_pnml() {
            return self.open_net();
        }
        if self.source.is_aut() {
            return self.open_aut();
        }
        let program = self.parse()?;
        let model = self.in_company(program.model(self.process.as_deref())?);
        // With `backtracking` before it, it is not the process of that name.
        let constant = model.terms.as_constant(model.start.term).filter(|_| !model.backtracks);
        let name = constant.map(|constant| model.terms.constants[constant].name.clone());
        let mut notes = program.notes();
        notes.extend(
            self.slips(&model).into_iter().map(|slip| program.locate(Fault::general(slip))),
        );
        let undefined = model.undefined.clone();
        let run = rccs::resume(model, &self.reversal)
            .map_err(|error| explain(error, NO_RUN, |fault| program.locate_with_notes(fault)))?;
        notes.extend(process_slips(&program, &run));
        Ok(Opened { run, name, notes, level: None, undefined })
    }

    /// A term that uses the definitions of this model. `name` is what messages call it.
    pub fn open_term(&self, name: &str, term: &str) -> Result<Opened, OpenError> {
        if self.source.is_net() {
            let fault = Fault::general(NO_DEFINITIONS);
            return Err(self.source.locate(fault).into());
        }
        let definitions =
            if self.source.text.is_empty() { self.parse_in(None)? } else { self.program()? };
        self.open_with(&definitions, Source::new(name, term), &Reversal::default())
    }

    /// The same, for one of many terms: `definitions` is this model, read once.
    pub fn open_with(
        &self,
        definitions: &Program,
        term: Source,
        reversal: &Reversal,
    ) -> Result<Opened, OpenError> {
        let slip = example_meant(&term.text);
        let syntax = if self.source.text.is_empty() { self.syntax } else { None };
        let program = definitions.with_term(term, syntax)?;
        let model = self.in_company(program.model(None)?);
        if let Some(undefined) = model.undefined {
            return Err(undefined.into());
        }

        let run = rccs::resume(model, reversal)
            .map_err(|error| explain(error, NO_RUN, |fault| program.locate_with_notes(fault)))?;
        let mut notes =
            [definitions.notes(), program.notes(), process_slips(&program, &run)].concat();
        notes.extend(slip.map(|slip| program.locate(Fault::general(slip))));
        Ok(Opened { run, name: None, notes, level: None, undefined: None })
    }

    /// The model as a `.ccs` file. The properties of a CAAL project follow it as our questions.
    pub fn as_ccs_text(&self) -> Result<CcsText, Diagnostic> {
        if !self.source.is_project() {
            return Ok(CcsText { text: self.source.file_text(), left_as_comments: Vec::new() });
        }
        let asks = |text: &str| read_properties(&Source::new("", text)).unwrap_or_default();
        Project::of(&self.source).as_ccs(asks)
    }

    /// The two sides of a game.
    pub fn open_pair(&self, [left, right]: [&str; 2]) -> Result<[Run; 2], OpenError> {
        let model = Self { beside: format!("{left}\n{right}"), ..self.clone() };
        let terms = [("P", left), ("Q", right)];
        let open = |model: &Self, side: Side| {
            Ok(model.open_term(terms[side as usize].0, terms[side as usize].1)?.run)
        };
        model.open_both(open, |run| run)
    }

    /// The two sides of a comparison, each as `open` makes it. An input without a range is no error in
    /// one of them, if the other passes channels.
    pub fn open_both<T, E>(
        &self,
        open: impl Fn(&Self, Side) -> Result<T, E>,
        run: fn(&T) -> &Run,
    ) -> Result<[T; 2], E> {
        let mut both = Side::BOTH.map(|side| open(self, side));
        if both.iter().flatten().any(|opened| run(opened).game().passes_channels()) {
            let beside = Self { is_beside_channels: true, ..self.clone() };
            for (opened, side) in
                both.iter_mut().zip(Side::BOTH).filter(|(opened, _)| opened.is_err())
            {
                *opened = open(&beside, side);
            }
        }
        let [left, right] = both;
        Ok([left?, right?])
    }

    fn in_company(&self, mut model: Model) -> Model {
        if self.is_beside_channels && model.terms.has_values() {
            model.terms.declarations.channels.get_or_insert_default();
        }
        model
    }

    /// One side of a comparison. It gets those of the irreversible channels that it has, and always
    /// has its key places.
    pub fn open_side(&self, definitions: &Program, term: Source) -> Result<Run, OpenError> {
        let run = self.open_with(definitions, term, &Reversal::default())?.run;
        Ok(run.with_commits(&self.reversal)?)
    }

    fn open_net(&self) -> Result<Opened, OpenError> {
        let source = &self.source;
        let mut net =
            pnml::read(&source.text, self.edition).map_err(|fault| source.locate(fault))?;
        let titles = net.transitions.iter().map(|transition| &transition.title);
        let doubt = source
            .doubt(net.places.iter().map(|place| &place.name).chain(titles).map(String::as_str));
        net.notes.extend(doubt);
        if self.process.is_some() || self.syntax.is_some() {
            net.notes.push(Fault::general("this is a net, so -p and --syntax do not apply"));
        }
        let run = unravel::open(&mut net, &self.reversal, self.edition).map_err(|error| {
            explain(error, "this is not an unravel net", |fault| source.locate(fault))
        })?;
        let notes = net.notes.into_iter().map(|note| source.locate(note)).collect();
        Ok(Opened { run, name: None, notes, level: None, undefined: None })
    }
}

const NO_DEFINITIONS: &str =
    "a CCS term cannot use names from this model: a net or an .aut file has no definitions";
pub(super) const NO_RUN: &str = "no run reaches this state";

/// An error in a value that the first prefixes meet points at the text, as any error in it does.
fn explain(error: StartError, meaning: &str, locate: impl Fn(Fault) -> Diagnostic) -> OpenError {
    match error {
        StartError::Unreachable(fault) => locate(fault.meaning(meaning)).into(),
        StartError::Net(NetError::Halt(Halt::Value(error))) => {
            let at = Span { start: error.bytes.start, end: error.bytes.end };
            let fault = at.fault(&error.mistake);
            locate(if error.mistake.is_limit() { fault.of_limit() } else { fault }).into()
        }
        StartError::Net(error) => error.into(),
    }
}
