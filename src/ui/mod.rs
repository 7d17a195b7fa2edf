//! The application and its front ends.

#[cfg(not(target_family = "wasm"))]
pub mod cli;
pub mod tui;
#[cfg_attr(not(any(target_family = "wasm", test)), allow(dead_code, reason = "a page calls it"))]
pub mod web;
