//! The front end for a browser, compiled to WebAssembly.
//!
//! It runs in a worker: events in, and the view model out. The scripts in `page/src` only draw that
//! as HTML and SVG, pass on what the user does, and do each task that comes back. Start at `page`.
//! All of this also builds on the host, where it is tested.

#[cfg(any(target_family = "wasm", test))]
mod bindings;
mod controls;
mod editing;
mod frame;
mod keyboard;
mod layout;
mod messages;
mod page;
mod phrases;
#[cfg(test)]
mod tests;
mod workers;
