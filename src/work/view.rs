//! The ways to look at a run: its views and panes. Lessons name them, and the screen draws them.
//!
//! They are listed in the order of the screen. Each comes in at some [`Level`].

use serde::{Deserialize, Serialize};

use crate::base::text::Named;
use crate::engine::{Level, Run};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum View {
    #[default]
    Step,
    Channels,
    Net,
    Causes,
    Rule,
    States,
    Questions,
}

impl Named for View {
    #[rustfmt::skip]
    const NAMES: &[(Self, &str)] = &[
        (Self::Step, "step"), (Self::Channels, "channels"),
        (Self::Net, "net"), (Self::Causes, "causes"), (Self::Rule, "rule"),
        (Self::States, "states"), (Self::Questions, "questions"),
    ];
}

impl View {
    /// The views that have a tab while `shown` is shown. Channels has none where no link can move.
    pub fn offered(run: &Run, shown: Self) -> Vec<Self> {
        let is_of_use =
            |view| view != Self::Channels || view == shown || run.game().passes_channels();
        let all = Self::NAMES.iter().map(|&(view, _)| view);
        all.filter(|&view| view.level() <= run.level && is_of_use(view)).collect()
    }

    /// The lowest level that has it.
    pub fn level(self) -> Level {
        match self {
            Self::Step | Self::Channels | Self::Rule | Self::States | Self::Questions => Level::Ccs,
            Self::Causes => Level::Ccsk,
            Self::Net => Level::Net,
        }
    }

    pub fn title(self) -> String {
        let (initial, rest) = self.name().split_at(1);
        initial.to_uppercase() + rest
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Pane {
    Process,
    Memories,
    Transitions,
    Marking,
}

impl Named for Pane {
    #[rustfmt::skip]
    const NAMES: &[(Self, &str)] = &[
        (Self::Process, "process"), (Self::Memories, "memories"),
        (Self::Transitions, "transitions"), (Self::Marking, "marking"),
    ];
}

impl Pane {
    pub const ALL: [Self; 4] = [Self::Process, Self::Memories, Self::Transitions, Self::Marking];

    /// The lowest level that has it.
    pub fn level(self) -> Level {
        match self {
            Self::Process | Self::Transitions => Level::Ccs,
            Self::Memories => Level::Rccs,
            Self::Marking => Level::Net,
        }
    }

    pub fn all_at(level: Level) -> Vec<Self> {
        Self::ALL.into_iter().filter(|pane| pane.level() <= level).collect()
    }
}

/// The view or pane so many positions after `shown`, in a circle.
pub fn after<T: Copy + PartialEq>(shown: T, count: isize, among: &[T]) -> T {
    let Some(position) = among.iter().position(|&other| other == shown) else { return shown };
    among[(position as isize + count).rem_euclid(among.len() as isize) as usize]
}
