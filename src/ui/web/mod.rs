//! The front end for a browser, compiled to WebAssembly.
//!
//! It does for the page what `cli/terminal` does for a terminal: events in, frames out. The scripts
//! in `assets/web` only pass on what the browser reports, and do each task that comes back. All of
//! this also builds on the host, where it is tested.

#[cfg(any(target_family = "wasm", test))]
mod bindings;
mod keyboard;
mod messages;
mod page;
mod rows;
#[cfg(test)]
mod tests;
mod workers;
