//! The view model in a grid of cells.
//!
//! `layout` says where each panel goes, and `draw` is a pure function from a view model to cells.
//! [`CellScreen`] joins them for a front end, and turns a position of the mouse into an id.

mod bars;
mod draw;
mod figure;
mod layout;
mod panel;
mod picture;
mod screen;
mod targets;
#[cfg(test)]
mod tests;
mod theme;

pub use screen::CellScreen;
