//! The ways to look at a run. Lessons name them, and the screen draws them.
//!
//! They are listed in the order of the tabs.

use crate::text::Named;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    #[default]
    Step,
    Net,
    Causes,
    Rule,
    States,
}

impl Named for View {
    #[rustfmt::skip]
    const NAMES: &[(Self, &str)] = &[
        (Self::Step, "step"), (Self::Net, "net"), (Self::Causes, "causes"), (Self::Rule, "rule"),
        (Self::States, "states"),
    ];
}

impl View {
    pub const ALL: [Self; 5] = [Self::Step, Self::Net, Self::Causes, Self::Rule, Self::States];

    pub fn after(self, count: usize) -> Self {
        Self::ALL[(self as usize + count) % Self::ALL.len()]
    }

    pub fn title(self) -> String {
        let (initial, rest) = self.name().split_at(1);
        initial.to_uppercase() + rest
    }
}
