//! From a model's text and the user's options to a run.

use crate::analysis::unravel;
use crate::engine::Run;
use crate::net::{NetError, Reversal};
use crate::rccs::{self, StartError};
use crate::syntax::{Diagnostic, ModelError, PetriNet, Program, Source};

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

/// All that determines the state that a run starts in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setup {
    pub source: Source,
    pub process: Option<String>,
    pub reversal: Reversal,
}

pub struct Opened {
    pub run: Run,
    /// The process's name, if it has one.
    pub name: Option<String>,
    pub notes: Vec<Diagnostic>,
}

impl Setup {
    pub fn new(source: Source) -> Self {
        Self { source, process: None, reversal: Reversal::default() }
    }

    pub fn program(&self) -> Result<Program, Diagnostic> {
        Program::parse(self.source.clone())
    }

    pub fn open(&self) -> Result<Opened, OpenError> {
        if self.source.text.trim_start().starts_with("<?xml")
            || self.source.text.trim_start().starts_with("<pnml")
        {
            return self.open_net();
        }
        let program = self.program()?;
        let model = program.model(self.process.as_deref())?;
        let constant = model.terms.as_constant(model.start.term);
        let name = constant.map(|constant| model.terms.constants[constant].name.clone());
        let run = rccs::resume(model, &self.reversal)
            .map_err(|error| explain(error, "no run reaches this state", &program.source))?;
        Ok(Opened { run, name, notes: program.notes() })
    }

    fn open_net(&self) -> Result<Opened, OpenError> {
        let source = &self.source;
        let mut net = PetriNet::read(&source.text).map_err(|fault| source.locate(fault))?;
        let run = unravel::open(&mut net, &self.reversal)
            .map_err(|error| explain(error, "this is no unravel net", source))?;
        Ok(Opened {
            run,
            name: None,
            notes: net.notes.into_iter().map(|note| source.locate(note)).collect(),
        })
    }
}

fn explain(error: StartError, meaning: &str, source: &Source) -> OpenError {
    match error {
        StartError::Unreachable(fault) => source.locate(fault.meaning(meaning)).into(),
        StartError::Net(error) => error.into(),
    }
}
