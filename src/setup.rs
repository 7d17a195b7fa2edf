//! From a model's text and the user's options to a run.

use crate::engine::{Marking, Run};
use crate::net::{NetError, Reversal, Unfolding};
use crate::syntax::{Diagnostic, ModelError, Program, Source};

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
        let program = self.program()?;
        let model = program.model(self.process.as_deref())?;
        let constant = model.terms.as_constant(model.start.term);
        let name = constant.map(|constant| model.terms.constants[constant].name.clone());
        let net = Unfolding::new(model.terms, model.start.term, &self.reversal)?;
        let run = Run::new(Marking::initial(net).map_err(NetError::from)?);
        Ok(Opened { run, name, notes: program.notes() })
    }
}
