//! The ways to look at a run. Lessons name them, and the screen draws them.

#[derive(clap::ValueEnum, Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum View {
    /// The four panes
    #[default]
    Step,
    /// The Petri net
    Net,
    /// The actions done, as a partial order
    Causes,
    /// The derivation of the selection
    Rule,
    /// The states around this one
    States,
}

impl View {
    pub const ALL: [Self; 5] = [Self::Step, Self::Net, Self::Causes, Self::Rule, Self::States];

    pub fn after(self, count: usize) -> Self {
        Self::ALL[(self as usize + count) % Self::ALL.len()]
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Step => "Step",
            Self::Net => "Net",
            Self::Causes => "Causes",
            Self::Rule => "Rule",
            Self::States => "States",
        }
    }
}
