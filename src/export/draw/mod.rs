//! Pictures of nets and of causes. Each has one layout, painted as cells or as a figure.
//!
//! A net is set in rows, places and transitions in turn, with time running down. `layers` and
//! `order` decide the rows, `layout` the columns. For the screen, `route` then lays the arcs
//! through the grid; for SVG and TikZ, `net_figure` draws them as curves. A net that is shown as its
//! author drew it has `placed` and `maze` for the screen instead, and `placed_figure`.
//!
//! `figure` says what a figure is, and each `*_figure` makes one kind. `legend` explains its signs.

mod causes;
mod causes_figure;
mod channels_figure;
mod chart;
mod chart_figure;
mod events_figure;
mod figure;
mod flow_graph;
mod graph;
mod layers;
mod layout;
mod legend;
mod maze;
mod net;
mod net_figure;
mod order;
mod parts;
mod placed;
mod placed_figure;
mod route;
mod scale;
#[cfg(test)]
mod tests;
mod tracks;
pub mod typeset;

pub use causes::{Diagram, DrawnEvent, Lane, RowOrder};
pub use chart::{ChartState, ChartStep, Prospect, StateChart, Undrawn};
pub use figure::{Align, CELL, FONT, Figure, Ink, Mark, Primitive, Spot, spot, tipped};
pub use flow_graph::{FlowGraph, Party};
pub use graph::Shape;
pub use legend::{Convention, Legend};
pub use net::{Detail, Element, Shown, Sketch};
pub use route::{Plan, Point, Wire};
pub use typeset::{Accents, Atom, Caption, formula, verbatim};
