//! The views beside the four panes. Each is live, and shares their selection.
//!
//! A view keeps its picture until the run, the selection or the room changes.

mod all;
mod camera;
mod causes;
mod channels;
mod net;
mod net_drawing;
mod rule;
mod stage;
mod state_drawing;
mod states;

pub use all::Views;
pub use stage::Depiction;
