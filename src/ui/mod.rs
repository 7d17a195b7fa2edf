//! The application and its front ends.
//!
//! `app` decides all that the user sees and can do, and gives it as plain data: the view model.
//! Start there. `terminal` draws that in a grid of cells. `cli` shows the cells in a real terminal,
//! and has the commands; `web` hands the view model to a page in a browser.

pub mod app;
#[cfg(not(target_family = "wasm"))]
pub mod cli;
pub mod terminal;
#[cfg_attr(not(any(target_family = "wasm", test)), allow(dead_code, reason = "a page calls it"))]
pub mod web;
