//! What a run and its net look like: as rows of text, as pictures like the paper's figures, and in
//! the formats of other tools.
//!
//! Start with `panes/rows.rs`, which says what the four panes list. Rows are made of `span`s.
//! `draw` lays nets and graphs out, as a `picture` on a grid or as a figure with curves. The screen
//! shows these same data, so a file holds just what was shown.
//!
//! The other files each spell one format, and `format` chooses among them. A user's text stays
//! text in each of them, and no output grows past the limit on its size.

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
pub mod sheets;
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
pub use captions::StateLabels;
pub use derivations::{ProofFormat, derivations};
pub use error::ExportError;
pub use file_type::{FileType, has_ending};
pub use format::{
    DiagramFormat, EventsFormat, FigureFormat, NetFormat, causes, channels, events, figure, net,
    usual_subnet,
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
pub use svg::tagged_svg;
pub use tex::unspellable;
pub use verdicts::Verdicts;
#[cfg(test)]
pub use xml::Escaped;
