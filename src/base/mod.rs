//! The tools that everything else is built with. Nothing here is from the paper.
//!
//! Start with [`id`]. Terms, nets and states all live in flat tables, and are named by small
//! numbers.
//!
//! - [`source`] holds the user's text and points into it, and [`text`] makes text for people.
//! - [`limit`] lists the sizes up to which everything works.
//! - [`halt`] says why a step cannot be taken, and has the error for a fault in Unravel itself.
//! - [`search`] has what every search needs: its budget of time and memory, a queue, a store of
//!   states, and transition systems.

pub mod halt;
pub mod id;
pub mod limit;
pub mod search;
pub mod source;
pub mod text;
