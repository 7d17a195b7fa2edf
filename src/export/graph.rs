//! A transition system for other tools: Aldebaran for mCRL2, CADP and LTSmin, and DOT.
//!
//! States keep their numbers, and the first is the initial one.

use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use super::dot::{Quoted, ROUNDED};
use crate::id::Id;
use crate::search::{LabelId, Lts, State};
use crate::space::Space;
use crate::text::when;

pub struct Aut<'a> {
    pub lts: &'a Lts,
    pub space: &'a dyn Space,
    /// `tau`, or CADP's `i`.
    pub silent: &'a str,
}

impl Aut<'_> {
    /// The format is ASCII and has no escapes, so other characters are spelled as their numbers.
    fn label(&self, label: LabelId) -> String {
        let spelled = |c: char| match c {
            ' '..='~' if !"\"\\%".contains(c) => c.to_string(),
            _ => format!("%{:X};", u32::from(c)),
        };
        match self.space.label(label) {
            _ if label == LabelId::TAU => self.silent.to_owned(),
            visible if visible == self.silent => {
                visible.chars().map(|c| format!("%{:X};", u32::from(c))).collect()
            }
            visible => visible.chars().map(spelled).collect(),
        }
    }
}

impl Display for Aut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut labels = FxHashMap::default();
        writeln!(f, "des (0,{},{})", self.lts.edge_count(), self.lts.len())?;
        self.lts.triples().try_for_each(|(from, label, to)| {
            let label = labels.entry(label).or_insert_with(|| self.label(label));
            writeln!(f, "({},\"{label}\",{})", from.index(), to.index())
        })
    }
}

pub struct GraphDot<'a> {
    pub lts: &'a Lts,
    pub space: &'a dyn Space,
    /// The state of the space that each state of the graph stands for.
    pub members: &'a [State],
    /// Ascending.
    pub deadlocks: &'a [State],
}

impl Display for GraphDot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const MOST_NAMED: usize = 60;
        writeln!(f, "digraph states {{\n  {ROUNDED} edge [fontsize=11];")?;
        let Self { lts, space, members, deadlocks } = *self;
        for (index, member) in members.iter().enumerate() {
            let has_names = members.len() <= MOST_NAMED;
            let name = if has_names { space.describe(*member, 60) } else { index.to_string() };
            let start = when(index == 0, ", penwidth=2");
            let stuck = when(deadlocks.binary_search(member).is_ok(), ", color=red, peripheries=2");
            writeln!(f, "  s{index} [label={}{start}{stuck}];", Quoted(&name))?;
        }
        for (from, label, to) in lts.triples() {
            let label = space.label(label);
            writeln!(f, "  s{} -> s{} [label={}];", from.index(), to.index(), Quoted(&label))?;
        }
        writeln!(f, "}}")
    }
}
