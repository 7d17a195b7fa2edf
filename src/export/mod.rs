//! What leaves the program, one file a format.
//!
//! A user's text stays text in each of them, and no output grows past the limit on its size.

mod answers;
mod captions;
mod derivations;
mod dot;
pub mod draw;
mod error;
mod events;
mod file_type;
mod format;
mod graph;
mod json;
mod latex;
mod listing;
pub mod panes;
pub mod picture;
mod pnml;
mod reasons;
mod referent;
mod report;
pub mod rich;
mod runs;
mod short;
mod signs;
pub mod span;
pub mod state;
mod svg;
mod tex;
mod text;
mod tikz;
mod verdicts;
mod xml;

pub use answers::{Answers, arrival, explanation, first_steps};
pub use derivations::{ProofFormat, derivations};
pub use error::ExportError;
pub use file_type::{FileType, has_ending};
pub use format::{
    CausesFormat, EventsFormat, FigureFormat, NetFormat, causes, events, figure, net, usual_subnet,
};
pub use graph::{Aut, Explored};
pub use json::json;
pub use latex::latex;
pub use panes::Panes;
pub use reasons::reason;
pub use referent::Referent;
pub use report::Findings;
pub use runs::RunsJson;
pub use signs::{arrow, place_sign};
pub use state::{Enabled, StateJson, Summary};
#[cfg(test)]
pub use state::{keyed_term, marking, rccs_term};
pub use tex::unspellable;
pub use verdicts::Verdicts;
#[cfg(test)]
pub use xml::Escaped;
