//! The application and its front ends.

pub mod app;
#[cfg(not(target_family = "wasm"))]
pub mod cli;
#[cfg_attr(not(any(target_family = "wasm", test)), allow(dead_code, reason = "a page calls it"))]
pub mod web;
