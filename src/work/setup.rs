//! From a model's text and the user's options to a run.
//!
//! The same setup always opens to the same run, which is what lets a saved run store only steps.

use crate::analysis::verify::unravel;
use crate::base::halt::Halt;
use crate::base::id::IndexSet;
use crate::base::source::{Diagnostic, Fault, Source, Span};
use crate::base::text::{listed, nearest, quoted};
use crate::engine::{Run, TermMarking};
use crate::net::{DrawnTransition, NetError, PetriNet, Reversal};
use crate::rccs::{self, StartError};
use crate::read::examples::EXAMPLES;
use crate::read::{
    CcsText, Edition, Model, ModelError, Program, Project, Syntax, format_by_name, pnml,
    read_properties, read_stored,
};
use crate::syntax::logic::{Definitions, Labels, Query, Question, Relation};
use crate::syntax::term::{Family, Template, Term, TermId, Terms};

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
    pub process: Option<String>,
    pub reversal: Reversal,
    /// The questions that a saved run or a link holds beside the model, each as it was typed.
    pub typed_questions: Vec<String>,
}

pub struct Opened {
    pub run: Run,
    /// The process's name, if it has one.
    pub name: Option<String>,
    pub notes: Vec<Diagnostic>,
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
        Program::parse(self.source.clone(), self.syntax, self.edition, &self.beside)
    }

    /// For a model that came in a link: its reading in the first release that made links.
    fn as_linked(&self) -> Option<Self> {
        let may_be_older = self.source.is_linked && self.edition == Edition::Current;
        may_be_older.then(|| Self { edition: Edition::Second, ..self.clone() })
    }

    /// The syntax that the text is read in; `None` for a net or a CAAL project.
    pub fn syntax(&self) -> Option<Syntax> {
        let is_term = !self.source.is_pnml() && matches!(self.source.project(), Ok(None));
        if self.syntax.is_none() && is_term {
            return Some(Syntax::of(&self.source.text));
        }
        self.syntax
    }

    /// The same options for a changed text. A chosen process that is gone is forgotten.
    pub fn with_source(mut self, source: Source) -> Self {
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
        if self.source.is_pnml() {
            return self.open_net();
        }
        let program = self.parse()?;
        let model = program.model(self.process.as_deref())?;
        let constant = model.terms.as_constant(model.start.term);
        let name = constant.map(|constant| model.terms.constants[constant].name.clone());
        let mut notes = program.notes();
        notes.extend(
            self.slips(&model).into_iter().map(|slip| program.locate(Fault::general(slip))),
        );
        let undefined = model.undefined.clone();
        // Some files of the pi-calculus read as CCS, and fail only now.
        let run = rccs::resume(model, &self.reversal).map_err(|error| {
            match format_by_name(&self.source.name) {
                Some(format) => self.source.locate(format).into(),
                None => explain(error, NO_RUN, |fault| program.locate(fault)),
            }
        })?;
        notes.extend(process_slips(&program, &run));
        Ok(Opened { run, name, notes, undefined })
    }

    /// What is valid as it stands, but likely not what was meant.
    fn slips(&self, Model { terms, start, .. }: &Model) -> Vec<String> {
        let mut slips = Vec::new();
        if start.past.is_none() {
            for name in self.never_written(terms, start.term) {
                slips.push(format!(
                    "no prefix is written {}, so --irreversible has nothing there to commit",
                    quoted(name)
                ));
            }
        }
        if !terms.placeholders.is_empty() {
            let names =
                terms.placeholders.iter().map(|&constant| quoted(&terms.constants[constant].name));
            let why = match terms.placeholders.len() {
                1 => "is not defined, so it is a placeholder that does not move",
                _ => "are not defined, so they are placeholders that do not move",
            };
            slips.push(format!("{} {why}", listed(names, 4)));
        }
        slips.extend(example_meant(&self.source.text));
        slips
    }

    /// The irreversible channels that no prefix of `process` is written on.
    fn never_written(&self, terms: &Terms, process: TermId) -> Vec<&String> {
        let irreversible = &self.reversal.irreversible;
        // A parameter may stand for any channel.
        let is_fixed = |template: &Template| matches!(template.family, Family::Channel(_));
        if irreversible.is_empty() || !terms.channels.templates().all(is_fixed) {
            return Vec::new();
        }
        let written = terms.reachable([process]).into_iter().filter_map(|part| match terms[part] {
            Term::Prefix(action, _) => {
                Some(terms.bare(action).channel().map_or("tau", |channel| &terms.channels[channel]))
            }
            _ => None,
        });
        let written = IndexSet::from_iter(written);
        irreversible.iter().filter(|name| !written.contains(name.as_str())).collect()
    }

    /// Whether the process of `run` may have a prefix on an irreversible channel.
    pub fn commits_in(&self, run: &Run) -> bool {
        let Some(TermMarking { net, .. }) = run.term() else { return false };
        self.never_written(&net.terms, net.process()).len() < self.reversal.irreversible.len()
    }

    /// A `compare` without `by` leaves out `fr` where a channel is irreversible. Says whether one did.
    pub fn leave_out_default_fr(&self, questions: &mut Vec<Question>) -> bool {
        let count = questions.len();
        if !self.reversal.irreversible.is_empty() {
            questions.retain(|question| {
                !(question.is_by_default
                    && matches!(question.query, Query::Compare(_, Relation::Fr, _)))
            });
        }
        questions.len() < count
    }

    /// A term that uses the definitions of this model. `name` is what messages call it.
    pub fn open_term(&self, name: &str, term: &str) -> Result<Opened, OpenError> {
        if self.source.is_pnml() {
            let fault = Fault::general(NO_DEFINITIONS);
            return Err(self.source.locate(fault).into());
        }
        let definitions = if self.source.text.is_empty() {
            Program::parse(self.source.clone(), None, self.edition, &self.beside)?
        } else {
            self.program()?
        };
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
        let model = program.model(None)?;
        if let Some(undefined) = model.undefined {
            return Err(undefined.into());
        }

        let run = rccs::resume(model, reversal)
            .map_err(|error| explain(error, NO_RUN, |fault| program.locate(fault)))?;
        let mut notes =
            [definitions.notes(), program.notes(), process_slips(&program, &run)].concat();
        notes.extend(slip.map(|slip| program.locate(Fault::general(slip))));
        Ok(Opened { run, name: None, notes, undefined: None })
    }

    /// The questions that the model's file holds, and then the typed ones.
    pub fn questions(&self) -> Result<Vec<Question>, Diagnostic> {
        let mut all =
            if self.source.is_pnml() { Vec::new() } else { self.program()?.questions()? };
        let typed = read_stored(&self.typed_questions);
        all.extend(typed.map_err(|limit| self.source.locate(Fault::general(limit)))?.concat());
        Ok(all)
    }

    /// The same for a list: if they cannot be read, one question stands for them and says why.
    pub fn listed_questions(&self) -> Vec<Question> {
        let unreadable = |error| vec![Question::new("its questions", Query::Unreadable(error))];
        let mut questions = self.questions().unwrap_or_else(unreadable);
        self.leave_out_default_fr(&mut questions);
        questions
    }

    /// What is wrong with the first faulty question in the model's text, as far as reading shows.
    pub fn question_flaw(&self, program: &Program) -> Option<Diagnostic> {
        let questions = match program.questions() {
            Ok(questions) => questions,
            Err(error) => return Some(error),
        };
        // A name that is defined needs no reading, and nor does a term that has been read before.
        let mut sound = IndexSet::from_iter(program.names_without_parameters());
        questions.iter().find_map(|question| {
            if let Query::Unreadable(error) = &question.query {
                return Some(error.clone());
            }
            let mut new = question.query.processes().iter().filter(|term| sound.insert(&term.text));
            new.find_map(|term| match self.open_with(program, term.clone(), &Reversal::default()) {
                Err(OpenError::Model(ModelError::Invalid(error))) => Some(error),
                _ => None,
            })
        })
    }

    /// `error`, which a formula has, with advice that fits this model if it is a net.
    pub fn advised(&self, error: Diagnostic) -> Diagnostic {
        if self.source.is_pnml()
            && let Some(word) = error.unknown_word()
            && let Ok(net) = pnml::read(&self.source.text, self.edition)
            && let Some(help) = advice_on(word, &net)
        {
            return error.with_help(help);
        }
        error
    }

    /// The model as a `.ccs` file. The properties of a CAAL project follow it as our questions.
    pub fn as_ccs_text(&self) -> Result<CcsText, Diagnostic> {
        if !self.source.is_project() {
            return Ok(CcsText { text: self.source.file_text(), left_as_comments: Vec::new() });
        }
        let asks = |text: &str| read_properties(&Source::new("", text)).unwrap_or_default();
        Project::of(&self.source).as_ccs(asks)
    }

    /// The definitions that the processes of `question` may use, and the names among them that its
    /// own file takes from the model.
    pub fn definitions_for(
        &self,
        question: &Question,
    ) -> Result<(Program, Vec<String>), Diagnostic> {
        let cut = |source: &Source| {
            let mut text = source.model_text();
            text.truncate(question.model_end.unwrap_or(usize::MAX));
            Source { text, ..source.clone() }
        };
        match (&question.definitions, self.source.is_pnml()) {
            (Some(Definitions(file)), true) => {
                Self::default().program()?.with_definitions(cut(file))
            }
            (Some(Definitions(file)), false) => self.program()?.with_definitions(cut(file)),
            (None, true) => Err(self.source.locate(Fault::general(NO_DEFINITIONS))),
            (None, false) if question.model_end.is_none() => Ok((self.program()?, Vec::new())),
            (None, false) => {
                let earlier =
                    Self { source: cut(&self.source), syntax: self.syntax(), ..self.clone() };
                Ok((earlier.program()?, Vec::new()))
            }
        }
    }

    /// The two sides of the game of `question`, a comparison of `sides`.
    pub fn open_sides(
        &self,
        question: &Question,
        sides: &[Source; 2],
    ) -> Result<[Run; 2], OpenError> {
        let (definitions, _) = self.definitions_for(question)?;
        let open = |name, side: &Source| {
            self.open_with(&definitions, Source::new(name, &side.text), &Reversal::default())
        };
        Ok([open("P", &sides[0])?.run, open("Q", &sides[1])?.run])
    }

    /// The two sides of a game.
    pub fn open_pair(&self, [left, right]: [&str; 2]) -> Result<[Run; 2], OpenError> {
        let model = Self { beside: format!("{left}\n{right}"), ..self.clone() };
        Ok([model.open_term("P", left)?.run, model.open_term("Q", right)?.run])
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
            explain(error, "this is no unravel net", |fault| source.locate(fault))
        })?;
        let notes = net.notes.into_iter().map(|note| source.locate(note)).collect();
        Ok(Opened { run, name: None, notes, undefined: None })
    }
}

/// How a formula can speak of `word`, if that is a place or a transition of `net`.
fn advice_on(word: &str, net: &PetriNet) -> Option<String> {
    let mut places = net.places.iter().zip(&net.place_ids);
    let Some(place) = places.position(|(place, id)| place.name == word || id == word) else {
        let is_meant = |other: &&DrawnTransition| other.name == word || other.label == word;
        let label = Labels::one(&net.transitions.iter().find(is_meant)?.label);
        return Some(format!(
            "{} is a transition; `<{label}>tt` says that it can fire",
            quoted(word)
        ));
    };
    let touches = |side: &[(usize, u32)]| side.iter().any(|&(other, _)| other == place);
    let giver = net.transitions.iter().find(|transition| touches(&transition.post));
    let taker = net.transitions.iter().find(|transition| touches(&transition.pre));
    let help = format!("{} is a place, and a formula speaks only of transitions", quoted(word));
    let (example, verb) = match (giver, taker) {
        (Some(giver), _) => (giver, "puts a token there"),
        (None, Some(taker)) => (taker, "takes a token from there"),
        (None, None) => return Some(help),
    };
    let label = Labels::one(&example.label);
    Some(format!("{help}; `<{label}>tt` says that a transition which {verb} can fire"))
}

/// A state is judged by its ancestor, since a memory holds the partners that are gone.
fn process_slips(program: &Program, run: &Run) -> Vec<Diagnostic> {
    let Some(TermMarking { net, .. }) = run.term() else { return Vec::new() };
    program.slips(&net.terms, net.process())
}

/// One long word is a term, but more likely an example's name.
fn example_meant(term: &str) -> Option<String> {
    let is_word =
        term.len() >= 4 && term.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'-');
    if !is_word {
        return None;
    }
    let name = nearest(term, EXAMPLES.iter().map(|example| example.name))?;
    Some(format!("`{term}` is read as one action, and not as the example `{name}`"))
}

const NO_DEFINITIONS: &str = "a net has no definitions for terms to use";
const NO_RUN: &str = "no run reaches this state";

/// An error in a value that the first prefixes meet points at the text, as any error in it does.
fn explain(error: StartError, meaning: &str, locate: impl Fn(Fault) -> Diagnostic) -> OpenError {
    match error {
        StartError::Unreachable(fault) => locate(fault.meaning(meaning)).into(),
        StartError::Net(NetError::Halt(Halt::Value(error))) => {
            let at = Span { start: error.bytes.start, end: error.bytes.end };
            locate(at.fault(&error.mistake)).into()
        }
        StartError::Net(error) => error.into(),
    }
}
