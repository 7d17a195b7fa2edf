//! The open model as a text: where it came from, and whether it is saved.
//!
//! Its setup opens to the start of the run that is on the screen.

use std::path::PathBuf;

use crate::base::source::Source;
use crate::work::setup::Setup;
use crate::work::store::Edits;

#[derive(Clone, Debug)]
pub struct Document {
    pub setup: Setup,
    /// The file of the model itself, which is watched for changes.
    pub path: Option<PathBuf>,
    pub edits: Edits,
}

impl Document {
    pub fn new(setup: Setup) -> Self {
        Self { setup, path: None, edits: Edits::Saved }
    }

    /// What the editor starts from when no model is open.
    pub fn blank() -> Self {
        Self::new(Setup::new(Source::new("model", "")))
    }

    pub fn is_unsaved(&self) -> bool {
        self.edits == Edits::Unsaved
    }

    /// What the names that we suggest for files start with.
    pub fn stem(&self) -> String {
        let name = self.setup.source.short_name();
        name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem).replace(' ', "-")
    }

    /// Where to suggest saving: over the model's own file if it was edited, and else in a run.
    pub fn suggested_file(&self) -> String {
        match &self.path {
            Some(path) if self.is_unsaved() => path.display().to_string(),
            _ => format!("{}.run", self.stem()),
        }
    }
}
