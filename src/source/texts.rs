//! A model's text, and the term that is read with its definitions.
//!
//! The two share one run of positions, so a span alone says which it is in.

use super::diagnostic::{Diagnostic, Fault, Source};

#[derive(Clone, Debug)]
pub struct Texts {
    pub model: Source,
    /// Its spans start past the end of the model.
    pub appendix: Option<Source>,
}

impl Texts {
    pub fn locate(&self, fault: Fault) -> Diagnostic {
        match (&self.appendix, fault.past(self.model.text.len() + 1)) {
            (Some(appendix), Some(fault)) => appendix.locate(fault),
            _ => self.model.locate(fault),
        }
    }
}
