//! The channels that a run makes: a private one for each `new` that it reaches, and one for each new
//! channel that an input takes from outside. We call both kinds *fresh*.
//!
//! A fresh channel is a value like any other. The net gives each its number, and so its spelling.

use std::fmt::{self, Display};
use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct FreshChannel {
    /// The name after its `new`, or of the variable that took it.
    pub written: Arc<str>,
    pub serial: Serial,
}

/// What tells two fresh channels with one written name apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Serial {
    /// The first `x` is shown as `x`, and the second as `x_2`.
    Made(u32),
    /// It stands for a channel that is not made yet, or whose identity does not matter.
    StandIn(u32),
}

impl Display for FreshChannel {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.serial {
            Serial::Made(1) | Serial::StandIn(_) => f.write_str(&self.written),
            Serial::Made(number) => write!(f, "{}_{number}", self.written),
        }
    }
}
