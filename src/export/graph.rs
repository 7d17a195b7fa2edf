//! A transition system for other tools, as Aldebaran for mCRL2, CADP and LTSmin or as DOT; and as a
//! chart to draw.
//!
//! States keep their numbers, and the first is the initial one.

use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use super::captions;
use super::dot::{Quoted, ROUNDED};
use crate::analysis::space::{Exploration, Space};
use crate::base::id::Id;
use crate::base::limit::Limit;
use crate::base::search::{Bound, LabelId, Lts, State};
use crate::base::text::{display, when};
use crate::engine::Run;
use crate::export::draw::{Caption, ChartState, ChartStep, Prospect, Shown, StateChart};
use crate::net::KeyPlaces;
use crate::syntax::term::{History, Notation};

pub struct Aut<'a> {
    pub lts: &'a Lts,
    pub space: &'a dyn Space,
    /// `tau`, or CADP's `i`.
    pub silent: &'a str,
}

impl Aut<'_> {
    /// The format is ASCII and has no escapes, so other characters are spelled as their numbers.
    fn label(&self, label: LabelId) -> String {
        if label == LabelId::TAU {
            return self.silent.to_owned();
        }
        let text = self.space.label(label);
        // A visible label must not be taken for the silent one.
        let is_plain =
            |c: char| text != self.silent && matches!(c, ' '..='~') && !"\"\\%".contains(c);
        let spelled =
            |c: char| if is_plain(c) { c.to_string() } else { format!("%{:X};", u32::from(c)) };
        text.chars().map(spelled).collect()
    }
}

impl Display for Aut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut labels = FxHashMap::default();
        writeln!(f, "des (0,{},{})", self.lts.edge_count(), self.lts.len())?;
        self.lts.triples().try_for_each(|(from, label, to)| {
            // A range of values can give millions of labels.
            if labels.len() > 10_000 {
                labels.clear();
            }
            let label = labels.entry(label).or_insert_with(|| self.label(label));
            writeln!(f, "({},\"{label}\",{})", from.index(), to.index())
        })
    }
}

/// What an exploration has found, perhaps minimised.
pub struct Explored<'a> {
    pub lts: &'a Lts,
    pub found: &'a mut Exploration,
    pub history: History,
    /// The state of the space that each state of the graph stands for.
    pub members: Vec<State>,
    /// Whether each edge has an undo edge. It is empty if none has.
    pub undoable: Vec<bool>,
}

impl Explored<'_> {
    /// `run` stands where the exploration started. A state without keys shows as its
    /// term if all of those are short.
    pub fn chart(&mut self, run: &Run) -> Result<StateChart, Bound> {
        Limit::StateFigure.check(self.lts.len() + self.lts.edge_count())?;
        let names = if self.has_keys(run) {
            captions::of_markings(run, self.found, &self.members)?
        } else {
            let term = |&member| Caption::of_state(&*self.found.space, member);
            match self.members.iter().map(term).collect() {
                Some(terms) => captions::told_apart(self.letter(), terms),
                None => captions::numbered(self.letter(), self.members.len()),
            }
        };
        let found = &*self.found;
        let states =
            self.lts.states().zip(&self.members).zip(names).map(|((state, &member), caption)| {
                let prospect = if !found.is_expanded(member) {
                    Prospect::GoesOn
                } else if !self.lts.edges(state).is_empty() {
                    Prospect::Drawn
                } else if found.census.deadlocks.binary_search(&member).is_ok() {
                    Prospect::Deadlock
                } else {
                    Prospect::Finished
                };
                ChartState { caption, prospect, time: found.distance(member) as i32 }
            });
        let steps = self.lts.triples().enumerate().map(|(edge, (from, label, to))| ChartStep {
            from: from.index(),
            to: to.index(),
            label: Caption::of_label(run, &found.space.label(label), Notation::Ascii),
            undo: if self.undoable.get(edge) == Some(&true) { Shown::Yes } else { Shown::No },
            is_taken: false,
        });
        Ok(StateChart { states: states.collect(), steps: steps.collect(), here: 0 })
    }

    fn letter(&self) -> &'static str {
        if self.history == History::Kept { "M" } else { "s" }
    }

    /// Whether the states are markings that hold keys.
    fn has_keys(&self, run: &Run) -> bool {
        self.history == History::Kept && run.net().key_places() == KeyPlaces::Kept
    }

    /// As DOT. A large graph has numbers for names.
    pub fn dot(&mut self, run: &Run) -> Result<impl Display, Bound> {
        const MOST_NAMED: usize = 60;
        let names = if self.has_keys(run) && self.members.len() <= Limit::StateFigure.most() {
            captions::of_markings(run, self.found, &self.members)?
        } else if self.members.len() <= MOST_NAMED {
            let described = |&member| Caption::verbatim(self.found.space.describe(member, 60));
            captions::told_apart(self.letter(), self.members.iter().map(described).collect())
        } else {
            Vec::new()
        };
        let graph = &*self;
        Ok(display(move |f| graph.write_dot(&names, f)))
    }

    fn write_dot(&self, names: &[Caption], f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "digraph states {{\n  {ROUNDED} edge [fontsize=11];")?;
        let Self { lts, found, members, undoable, .. } = self;
        let (space, deadlocks) = (&found.space, &found.census.deadlocks);
        for (index, member) in members.iter().enumerate() {
            let name = names.get(index).map_or_else(|| index.to_string(), |name| name.text.clone());
            let start = when(index == 0, ", penwidth=2");
            let stuck = when(deadlocks.binary_search(member).is_ok(), ", color=red, peripheries=2");
            writeln!(f, "  s{index} [label={}{start}{stuck}];", Quoted(&name))?;
        }
        for (edge, (from, label, to)) in lts.triples().enumerate() {
            let label = space.label(label);
            writeln!(f, "  s{} -> s{} [label={}];", from.index(), to.index(), Quoted(&label))?;
            if undoable.get(edge) == Some(&true) {
                const UNDO: &str = "color=red, style=dashed, constraint=false";
                writeln!(f, "  s{} -> s{} [{UNDO}];", to.index(), from.index())?;
            }
        }
        writeln!(f, "}}")
    }
}
