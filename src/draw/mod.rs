//! Pictures of nets and of causes. Each has one layout, painted as cells or as a figure.
//!
//! A net is set in rows, places and transitions in turn, with time running down. `layers` and
//! `order` decide the rows, `layout` the columns. For the screen, `route` then lays the arcs
//! through the grid; for SVG and TikZ, `figure` draws them as curves.

pub mod causes;
pub mod figure;
mod layers;
mod layout;
pub mod net;
mod order;
mod route;
pub mod typeset;

pub use layout::{Class, Graph, Head, Link, Shape};
pub use route::{Plan, Point, Wire};
