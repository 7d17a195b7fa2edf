//! What the user has chosen about the screen. It outlives the model that is open.
//!
//! Nothing here is saved, and nothing here changes what a run can do.

use std::time::Duration;

use super::keys::Command;
use crate::engine::{Level, Random};
use crate::export::draw::{Detail, Shown};
use crate::rccs::ProofSystem;
use crate::syntax::term::{History, Notation};
use crate::work::view::{Pane, View};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Zoom {
    Out,
    In,
}

/// What the screen is shown in. A browser has a file picker of its own, and nothing to quit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Host {
    Terminal,
    Browser,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    On,
    Off,
}

#[derive(Clone, Copy, Debug)]
pub struct Look {
    pub notation: Notation,
    pub colour: Colour,
}

pub struct Settings {
    pub host: Host,
    pub look: Look,
    /// The level that was asked for. A model that is a Petri net is shown as one all the same.
    pub level: Level,
    pub view: View,
    pub focus: Pane,
    pub zoom: Zoom,
    /// What the Net view and its exports show.
    pub detail: Detail,
    /// Whether the States view shows markings, which keep the history.
    pub history: History,
    /// The calculus of the Rule view.
    pub system: ProofSystem,
    /// The time between two steps of autoplay.
    pub pace: Duration,
    pub random: Random,
}

impl Host {
    pub fn offers(self, command: Command) -> bool {
        (self, command) != (Self::Browser, Command::Quit)
    }

    /// The key to name in place of `shown`. In a browser, Tab moves between the buttons.
    pub fn key(self, shown: &'static str) -> &'static str {
        if self == Self::Browser && shown == "Tab" { "]" } else { shown }
    }
}

impl Settings {
    pub fn new(look: Look, random: Random) -> Self {
        let detail = Detail { reverses: Shown::No, ..Detail::ALL };
        let (focus, pace) = (Pane::Transitions, Duration::from_millis(800));
        Self {
            host: Host::Terminal,
            look,
            level: Level::default(),
            view: View::Step,
            focus,
            zoom: Zoom::Out,
            detail,
            history: History::Forgotten,
            system: ProofSystem::default(),
            pace,
            random,
        }
    }
}
