//! A transition system for other tools, as Aldebaran for mCRL2, CADP and LTSmin or as DOT; and as a
//! chart to draw.
//!
//! States keep their numbers, and the first is the initial one.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::captions::{self, StateLabels};
use super::dot::{Quoted, ROUNDED, legend_dot};
use crate::analysis::space::{Exploration, Space};
use crate::base::id::Id;
use crate::base::limit::Limit;
use crate::base::search::{Bound, LabelId, Lts, Minimisation, Quotient, State};
use crate::base::text::{display, when};
use crate::engine::Run;
use crate::export::draw::{
    Caption, ChartState, ChartStep, Convention, Figure, Legend, Prospect, Shown, StateChart,
};
use crate::net::{KeyPlaces, Label};
use crate::read::aut;
use crate::syntax::term::{History, Notation};

pub struct Aut<'a> {
    pub lts: &'a Lts,
    pub space: &'a dyn Space,
    /// `tau`, or CADP's `i`.
    pub silent: &'a str,
}

impl Aut<'_> {
    fn label(&self, label: LabelId, has_tau: bool) -> String {
        if label == LabelId::TAU {
            return self.silent.to_owned();
        }
        aut::escaped(&self.space.label(label), has_tau)
    }
}

impl Display for Aut<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut labels = FxHashMap::default();
        let has_tau =
            self.silent == "tau" && self.lts.triples().any(|(_, label, _)| label == LabelId::TAU);
        writeln!(f, "des (0,{},{})", self.lts.edge_count(), self.lts.len())?;
        self.lts.triples().try_for_each(|(from, label, to)| {
            // A range of values can give millions of labels.
            if labels.len() > 10_000 {
                labels.clear();
            }
            let label = labels.entry(label).or_insert_with(|| self.label(label, has_tau));
            writeln!(f, "({},\"{label}\",{})", from.index(), to.index())
        })
    }
}

/// What an exploration has found, perhaps minimised.
pub struct Explored<'a> {
    /// It stands where the exploration started.
    pub run: &'a Run,
    pub found: &'a mut Exploration,
    pub history: History,
    /// All states that were found.
    pub whole: &'a Lts,
    /// If there is one, it is drawn in their place.
    pub quotient: Option<&'a Quotient>,
    /// `None` leaves the choice to the figure.
    pub labels: Option<StateLabels>,
}

/// What a picture says of a graph, beyond its states and edges.
#[derive(Default)]
struct Annotations {
    /// For each state of the graph, the state of the space that it stands for.
    members: Vec<State>,
    /// Whether each edge has an undo edge. It is empty if none has.
    undoable: Vec<bool>,
    /// It is empty if the states go by their bare numbers.
    names: Vec<Caption>,
    /// For the τ from one state to another, the labels that it has with their channels.
    silent: SilentLabels,
    legend: Legend,
}

type SilentLabels = FxHashMap<(State, State), BTreeSet<String>>;

impl<'a> Explored<'a> {
    pub fn figure(&mut self) -> Result<Figure, Bound> {
        let lts = self.lts();
        Limit::StateFigure.check(lts.len() + lts.edge_count())?;
        let notes = self.annotations()?;
        // States are numbered nearest first.
        let states = notes.names.iter().zip(lts.states()).map(|(name, state)| ChartState {
            caption: name.clone(),
            prospect: self.prospect(state, &notes),
            time: state.index() as i32,
        });
        let steps = lts.triples().enumerate().map(|(edge, (from, label, to))| ChartStep {
            from: from.index(),
            to: to.index(),
            label: self.label((from, label, to), &notes),
            undo: if notes.undoable.get(edge) == Some(&true) { Shown::Yes } else { Shown::No },
            is_taken: false,
        });
        let chart = StateChart { states: states.collect(), steps: steps.collect(), here: 0 };
        Ok(Figure::of_chart(&chart, &notes.legend)?)
    }

    pub fn dot(&mut self) -> Result<impl Display, Bound> {
        let notes = self.annotations()?;
        let graph = &*self;
        Ok(display(move |f| graph.write_dot(&notes, f)))
    }

    /// A graph that is too large for anyone to read gets no terms and no channels.
    pub fn has_terms(&self) -> bool {
        self.lts().len() <= Limit::StateFigure.most()
    }

    fn lts(&self) -> &'a Lts {
        self.quotient.map_or(self.whole, |quotient| &quotient.lts)
    }

    /// Whether the states are markings that hold keys.
    fn has_keys(&self) -> bool {
        self.history == History::Kept && self.run.net().key_places() == KeyPlaces::Kept
    }

    fn is_deadlock(&self, member: State) -> bool {
        self.found.census.deadlocks.binary_search(&member).is_ok()
    }

    fn prospect(&self, state: State, notes: &Annotations) -> Prospect {
        let member = notes.members[state.index()];
        if !self.found.is_expanded(member) {
            Prospect::GoesOn
        } else if !self.lts().edges(state).is_empty() {
            Prospect::Drawn
        } else if self.is_deadlock(member) {
            Prospect::Deadlock
        } else {
            Prospect::Finished
        }
    }

    /// Synchronisations on several channels can be one edge, which then lists them.
    fn label(&self, (from, label, to): (State, LabelId, State), notes: &Annotations) -> Caption {
        const MOST: usize = 3;
        let caption = |label: &str| Caption::of_label(self.run, label, Notation::Unicode);
        let labels = match notes.silent.get(&(from, to)) {
            Some(labels) if label == LabelId::TAU => labels,
            _ => return caption(&self.found.space.label(label)),
        };
        let mut parts = Vec::new();
        for (position, label) in labels.iter().take(MOST).enumerate() {
            parts.extend([Caption::signs(when(position > 0, ", ")), caption(label)]);
        }
        parts.push(Caption::signs(when(labels.len() > MOST, ", …")));
        Caption::joined(parts)
    }

    fn annotations(&mut self) -> Result<Annotations, Bound> {
        let mut notes = Annotations { members: self.members(), ..Annotations::default() };
        if self.history == History::Kept && self.quotient.is_none() {
            notes.undoable = self.found.undoable(self.whole)?;
        }
        if let Some(quotient) = self.quotient {
            notes.legend.remarks.push(Caption::words(match quotient.by {
                Minimisation::Strong => "Each state is a group of strongly bisimilar states.",
                Minimisation::Weak => "Each state is a group of weakly bisimilar states.",
                Minimisation::Branching => "Each state is a group of branching bisimilar states.",
            }));
        }
        if self.run.backtracks() {
            notes
                .legend
                .remarks
                .push(Caption::words("Each arrow is a transaction: a commit with its causes."));
        }
        if self.has_terms() {
            notes.silent = self.silent_labels(&notes.members)?;
            self.name_states(&mut notes)?;
        }
        let has = |wanted| self.lts().states().any(|state| self.prospect(state, &notes) == wanted);
        let is_synchronisation = |label: &String| matches!(Label::read(label), Label::Sync(_));
        notes.legend.conventions = Convention::used([
            (Convention::Initial, true),
            (Convention::Deadlock, has(Prospect::Deadlock)),
            (Convention::Unexplored, has(Prospect::GoesOn)),
            (Convention::Undo, notes.undoable.contains(&true)),
            (Convention::Synchronisation, notes.silent.values().flatten().any(is_synchronisation)),
            (Convention::Keys, self.has_keys() && notes.names.len() > 1),
        ]);
        Ok(notes)
    }

    /// A class is shown as its member with the shortest term, among the nearest hundred. Of
    /// markings, the nearest has the fewest keys. A deadlock comes before all others, so that none
    /// is hidden behind a `0`.
    fn members(&self) -> Vec<State> {
        const MOST_TRIED: u8 = 100;
        let Some(quotient) = self.quotient else { return self.whole.states().collect() };
        let most_tried = if self.has_terms() && !self.has_keys() { MOST_TRIED } else { 1 };
        let rank = |state| {
            (!self.is_deadlock(state), self.found.space.describe(state, captions::LONGEST).width())
        };
        let mut members = vec![State::new(0); quotient.lts.len()];
        let mut tried = vec![0; members.len()];
        for state in self.found.census.deadlocks.iter().copied().chain(self.whole.states()) {
            let class = quotient.class[state.index()].index();
            if tried[class] == most_tried {
                continue;
            }
            if tried[class] == 0 || rank(state) < rank(members[class]) {
                members[class] = state;
            }
            tried[class] += 1;
        }
        members
    }

    /// The silent steps of the states that are shown. A class may also have a τ that only its other
    /// members have. That gets no channel, since the term which is shown has no such step.
    fn silent_labels(&mut self, members: &[State]) -> Result<SilentLabels, Bound> {
        let (lts, quotient) = (self.lts(), self.quotient);
        let drawn_in =
            |state: State| quotient.map_or(state, |quotient| quotient.class[state.index()]);
        let mut labels = SilentLabels::default();
        let mut sources = BTreeSet::new();
        for (from, _, to) in lts.triples().filter(|&(_, label, _)| label == LabelId::TAU) {
            labels.insert((from, to), BTreeSet::new());
            sources.insert(members[from.index()]);
        }
        self.found.tour(self.run, &sources, |mut stop| {
            for (to, label) in stop.silent_steps()? {
                if let Some(labels) = labels.get_mut(&(drawn_in(stop.state), drawn_in(to))) {
                    labels.insert(label);
                }
            }
            Ok(())
        })?;
        labels.retain(|_, labels| !labels.is_empty());
        Ok(labels)
    }

    fn name_states(&mut self, notes: &mut Annotations) -> Result<(), Bound> {
        let letter = if self.history == History::Kept { "M" } else { "s" };
        let (terms, restriction) = if self.has_keys() {
            (captions::of_markings(self.run, self.found, &notes.members)?, None)
        } else {
            captions::of_states(&mut *self.found.space, &notes.members)
        };
        if let Some(restriction) = restriction {
            let words = Caption::words("is the restriction around each term.");
            notes.legend.remarks.push(Caption::joined([restriction, Caption::signs(" "), words]));
        }
        match self.labels.unwrap_or_else(|| StateLabels::suiting(&terms)) {
            // What is done does not say where the tokens are, so it is no name by itself.
            StateLabels::Terms if self.has_keys() && self.run.term().is_none() => {
                let named = |(number, done)| captions::after_number(letter, number, done);
                notes.names = terms.into_iter().enumerate().map(named).collect();
            }
            StateLabels::Terms => notes.names = captions::told_apart(letter, terms),
            StateLabels::Numbers => {
                let nothing = if self.has_keys() { "nothing is done" } else { "no tokens" };
                for (number, term) in terms.into_iter().enumerate() {
                    let name = Caption::numbered(letter, number, Notation::Ascii);
                    let term = if term.text.is_empty() { Caption::words(nothing) } else { term };
                    notes.legend.terms.push([name.clone(), term]);
                    notes.names.push(name);
                }
            }
        }
        Ok(())
    }

    fn write_dot(&self, notes: &Annotations, f: &mut fmt::Formatter) -> fmt::Result {
        const INITIAL: &str = r##", penwidth=2, fillcolor="#ccccff""##;
        // Graphviz draws an undo beside its step only if both are written in the same direction.
        const UNDO: &str = "color=red, style=dashed, dir=back";
        writeln!(f, "digraph states {{\n  {ROUNDED} edge [fontsize=11];")?;
        legend_dot(&notes.legend, f)?;
        for state in self.lts().states() {
            let index = state.index();
            let name = match notes.names.get(index) {
                Some(name) if name.text.width() > 50 => name.text.replace(" | ", "\n| "),
                Some(name) => name.text.clone(),
                None => index.to_string(),
            };
            let prospect = self.prospect(state, notes);
            let (ring, initial) = (
                when(prospect == Prospect::Deadlock, ", peripheries=2"),
                when(index == 0, INITIAL),
            );
            let style = match (index == 0, prospect == Prospect::GoesOn) {
                (true, true) => r#", style="rounded,filled,dotted""#,
                (true, false) => r#", style="rounded,filled""#,
                (false, true) => r#", style="rounded,dotted""#,
                (false, false) => "",
            };
            writeln!(f, "  s{index} [label={}{ring}{initial}{style}];", Quoted(&name))?;
        }
        for (edge, (from, label, to)) in self.lts().triples().enumerate() {
            let label = match label {
                LabelId::TAU => self.label((from, label, to), notes).text,
                visible => self.found.space.label(visible),
            };
            writeln!(f, "  s{} -> s{} [label={}];", from.index(), to.index(), Quoted(&label))?;
            if notes.undoable.get(edge) == Some(&true) {
                writeln!(f, "  s{} -> s{} [{UNDO}];", from.index(), to.index())?;
            }
        }
        writeln!(f, "}}")
    }
}
