//! The panes of the run's level as text, one below the other.
//!
//! With exact names, all is in full and in ASCII, to be pasted into commands. By components it is for
//! the eye: each line is cut to a fixed width, so the text does not grow with the history.

use std::fmt::{self, Display, Formatter};

use unicode_width::UnicodeWidthStr;

use super::rows::{
    Lacking, MarkingRows, MemoryRows, PaneRows, ProcessRows, RowSign, fitting_naming,
};
use crate::base::limit::Limit;
use crate::base::text::{Grouped, head, when};
use crate::engine::{Components, Level, Marking, Naming, Run, TermMarking};
use crate::export::signs::place_sign;
use crate::export::state::check_size;
use crate::net::{Move, Node, Spelling};
use crate::rccs::{Keyed, readback};
use crate::syntax::term::{History, Notation};
use crate::work::transition_list::TransitionList;
use crate::work::view::Pane;

/// The columns that a component's state, memory or tokens may take.
const ROOM: usize = 64;

/// How many blocked actions are listed beside exact names: a long run has little else.
const MOST_BLOCKED: usize = 10;

/// How many of the events that a token stems from are listed.
const MOST_EVENTS: usize = 8;

pub struct Panes<'a> {
    run: &'a Run,
    components: Components,
    naming: Naming,
    /// The notation of arrows and tokens.
    signs: Notation,
}

impl<'a> Panes<'a> {
    /// With exact names.
    pub fn of(run: &'a Run, signs: Notation) -> Result<Self, Limit> {
        // Only the net has names that grow faster than the term.
        if run.level == Level::Net {
            check_size(run)?;
        }
        let components = run.level.pick(Components::of(run.term()), Components::default());
        Ok(Self { run, components, naming: Naming::Exact, signs })
    }

    /// `None` if the smallest screen would show exact names.
    pub fn by_components(run: &'a Run, signs: Notation) -> Option<Self> {
        let components = Components::of(run.term());
        let naming = fitting_naming(run, &components, 34, 8);
        (naming == Naming::Components).then_some(Self { run, components, naming, signs })
    }

    fn rows(&self) -> PaneRows<'_> {
        let notation = if self.naming == Naming::Exact { Notation::Ascii } else { self.signs };
        PaneRows { run: self.run, components: &self.components, notation, naming: self.naming }
    }

    fn process(&self, f: &mut Formatter) -> fmt::Result {
        match self.rows().process() {
            ProcessRows::Term(marking) => self.keyed_term(marking, f),
            ProcessRows::Components(TermMarking { net, .. }) => {
                let print = net.terms.print(self.signs);
                self.each_component(f, |thread| self.cut(print.term(net[thread].written)))
            }
            ProcessRows::Arcs(_) | ProcessRows::NoTerm => {
                writeln!(f, "  none: this net was read from a file, and has no CCS term")
            }
        }
    }

    fn keyed_term(&self, marking: &TermMarking, f: &mut Formatter) -> fmt::Result {
        let keyed = Keyed { run: self.run, marking };
        let history = self.run.level.pick(History::Forgotten, History::Kept);
        for definition in keyed.definitions(history, Notation::Ascii) {
            writeln!(f, "  {definition}")?;
        }
        writeln!(f, "  {}", keyed.term(history))?;
        if history == History::Kept && self.run.done().len() > 0 {
            writeln!(f, "  * now  {}", keyed.term(History::Forgotten))?;
        }
        Ok(())
    }

    fn memories(&self, f: &mut Formatter) -> fmt::Result {
        let why = match self.rows().memories() {
            MemoryRows::Threads(_) => return self.monitored_threads(f),
            MemoryRows::Components(marking) => {
                return self.each_component(f, |thread| {
                    self.line(self.rows().past(marking, thread).map(|(_, entry)| self.cut(entry)))
                });
            }
            MemoryRows::Tokens(_) => return self.token_histories(f),
            MemoryRows::Missing(Lacking::Term) => {
                "this net was read from a file, and has no CCS term"
            }
            MemoryRows::Missing(Lacking::KeyPlaces) => {
                "without key places, the marking does not record what has happened"
            }
            MemoryRows::Missing(Lacking::TokenHistories) => {
                "with --no-keys, the tokens have no history"
            }
        };
        writeln!(f, "  none: {why}")
    }

    fn monitored_threads(&self, f: &mut Formatter) -> fmt::Result {
        let Some((calculus, process)) = readback::process(self.run) else { return Ok(()) };
        let written = calculus.written(&process, Notation::Ascii);
        write!(f, "  {}", written.threads("\n  | "))?;
        for (position, binding) in written.bindings().enumerate() {
            write!(f, "{}{binding}", if position == 0 { "\n  where " } else { ",\n        " })?;
        }
        writeln!(f)
    }

    fn token_histories(&self, f: &mut Formatter) -> fmt::Result {
        let rows = self.rows();
        let named =
            rows.batches().map(|batch| (batch, rows.words().counted(batch.place, batch.count)));
        let batches = Vec::from_iter(named);
        let column = batches.iter().map(|(_, tokens)| tokens.width()).max().unwrap_or(0);
        for (batch, tokens) in batches {
            write!(f, "  {tokens:column$} {}", when(batch.maker.is_none(), " from the start"))?;
            let mut history = rows.history(batch);
            for (_, event) in history.by_ref().take(MOST_EVENTS) {
                write!(f, " {event}")?;
            }
            writeln!(f, "{}", when(history.next().is_some(), " ..."))?;
        }
        Ok(())
    }

    fn transitions(&self, f: &mut Formatter) -> fmt::Result {
        if !self.run.game().passes_channels() {
            return self.listed_transitions(&TransitionList::of(self.run), f);
        }
        // Listing the ways of a prefix adds them to the net.
        let mut run = self.run.clone();
        let list = TransitionList::of(&run).with_few_ways(&mut run);
        Panes { run: &run, components: Components::of(run.term()), ..*self }
            .listed_transitions(&list, f)
    }

    fn listed_transitions(&self, list: &TransitionList, f: &mut Formatter) -> fmt::Result {
        let (run, rows, words) = (self.run, self.rows(), self.rows().words());
        if let Some(standstill) = run.standstill() {
            writeln!(f, "  {}", words.standstill(&standstill))?;
        }
        if let Some(note) = words.crowding() {
            writeln!(f, "  {note}")?;
        }
        let is_exact = self.naming == Naming::Exact;
        let blocked = list.blocked().len().min(if is_exact { MOST_BLOCKED } else { 0 });
        let listed = list.rows_from(run, 0).take(list.enabled.len() + blocked);
        let listed = Vec::from_iter(listed.map(|row| rows.transition(row)));
        let widths = listed.iter().map(|row| words.action(row.step.transition).width());
        let column = widths.max().unwrap_or(0);
        let has_names = is_exact && run.level == Level::Net;
        let mut names =
            if has_names { run.names_for(&list.enabled) } else { Vec::new() }.into_iter();
        let mut ahead = None;
        for row in listed {
            let transition = row.step.transition;
            let sign = if row.sign == RowSign::Pinned { RowSign::Blocked } else { row.sign };
            let detail = if sign == RowSign::Blocked {
                words.obstacle(&run.obstacle(row.step))
            } else if !run.level.is_reversible() {
                self.target(&mut **ahead.get_or_insert_with(|| run.copy_of_game()), row.step)
            } else if let Some(name) = names.next() {
                let who = words.parties(transition).or_else(|| rows.tokens_taken(row.step));
                let who = who.map(|who| format!("  ({who})")).unwrap_or_default();
                let never = "  never happened: there is no key place to prevent this undo";
                format!("{name}{who}{}", when(row.never_happened, never))
            } else {
                let parties =
                    if is_exact { words.parties(transition) } else { rows.parties(transition) };
                parties.unwrap_or_default() + when(row.never_happened, "  never happened")
            };
            let opening = words.opening(transition).filter(|_| sign != RowSign::Blocked);
            let detail = opening.map_or(detail.clone(), |opening| {
                format!("{detail}  {opening}").trim_start().to_owned()
            });
            let (sign, action) = (sign.spelled(self.signs), words.action(transition));
            writeln!(f, "{}", format!("  {sign} {action:column$}  {detail}").trim_end())?;
        }
        match list.blocked().len() - blocked {
            0 => Ok(()),
            more if is_exact => {
                writeln!(f, "    and {} more that cannot be undone now", Grouped(more))
            }
            more => {
                let sign = RowSign::Blocked.spelled(self.signs);
                writeln!(f, "  {sign} {} more cannot be undone now", Grouped(more))
            }
        }
    }

    /// What a step of plain CCS leads to. It is tried in `copy`, a copy of the run's marking.
    fn target(&self, copy: &mut (dyn Marking + 'static), step: Move) -> String {
        let Some(marking) = self.run.term() else { return String::new() };
        if self.naming == Naming::Components || copy.is_open(step.transition) {
            return self.rows().changes(marking, step, ROOM).replace('…', self.ellipsis());
        }
        let term = copy.peek(&[step], |there| {
            let keyed = Keyed { run: self.run, marking: there.term()? };
            Some(format!("leads to  {}", keyed.term(History::Forgotten)))
        });
        term.map_or_else(|error| format!("fails: {error}"), Option::unwrap_or_default)
    }

    /// The steps that led here. By components, only the latest.
    fn trace(&self, f: &mut Formatter) -> fmt::Result {
        const LATEST: usize = 12;
        let (done, words) = (self.run.done().len(), self.rows().words());
        let skipped = if self.naming == Naming::Exact { 0 } else { done.saturating_sub(LATEST) };
        write!(f, "  {}", when(skipped > 0, "...; "))?;
        for (position, action) in self.run.actions().skip(skipped).enumerate() {
            write!(f, "{}{}", when(position > 0, "; "), words.label(action))?;
        }
        writeln!(f, "{}", when(done == 0, "nothing yet"))
    }

    fn marking(&self, f: &mut Formatter) -> fmt::Result {
        match self.rows().marking() {
            MarkingRows::Places | MarkingRows::Counts(_) => self.places(f),
            MarkingRows::Components(marking) => self.places_by_component(marking, f),
        }
    }

    fn places(&self, f: &mut Formatter) -> fmt::Result {
        for place in self.run.marking() {
            let (row, name) =
                (self.rows().place(place), self.run.net().place_name(place, Spelling::Exact));
            write!(f, "  {} {name}", place_sign(row.key.is_some(), true, self.signs))?;
            match (row.key, row.tokens) {
                (Some(key), _) => writeln!(f, "  key {}", self.run.shown(key))?,
                (None, 1) => writeln!(f)?,
                (None, tokens) => writeln!(
                    f,
                    "  {tokens} tokens{}",
                    when(row.is_unsafe, ": the net is not safe")
                )?,
            }
        }
        Ok(())
    }

    fn places_by_component(&self, marking: &TermMarking, f: &mut Formatter) -> fmt::Result {
        let token = place_sign(false, true, self.signs);
        self.each_component(f, |thread| {
            let places = self.rows().places_at(marking, thread);
            self.line(places.map(|(_, name)| format!("{token} {}", self.cut(name))))
        })?;
        if let Some(keys) = self.rows().keys() {
            let sign = place_sign(true, true, self.signs);
            let keys = keys.map(|key| format!("{sign}{}", self.run.name_of(key)));
            writeln!(f, "  keys  {}", self.line(keys))?;
        }
        Ok(())
    }

    /// A line for each component: its name, and what `rest` says of where it stands.
    fn each_component(&self, f: &mut Formatter, rest: impl Fn(Node) -> String) -> fmt::Result {
        let threads = &self.components.threads;
        let name = |&thread| self.rows().component(thread).unwrap_or_default();
        let names = Vec::from_iter(threads.iter().map(name));
        let column = names.iter().map(|name| name.width()).max().unwrap_or(0);
        for (name, &thread) in names.iter().zip(threads) {
            writeln!(f, "  {name}{}  {}", " ".repeat(column - name.width()), rest(thread))?;
        }
        Ok(())
    }

    fn ellipsis(&self) -> &'static str {
        self.signs.pick("~", "…")
    }

    fn cut(&self, text: impl Display) -> String {
        head(text, ROOM).replace('…', self.ellipsis())
    }

    /// As many whole items as fit in a line.
    fn line(&self, items: impl Iterator<Item = String>) -> String {
        let mut line = String::new();
        for item in items {
            if !line.is_empty() && line.width() + item.width() > ROOM {
                return line + self.ellipsis();
            }
            line = line + &item + " ";
        }
        if line.is_empty() { "nothing yet".to_owned() } else { line.trim_end().to_owned() }
    }
}

impl Display for Panes<'_> {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "Process")?;
        self.process(f)?;
        let level = self.run.level;
        if Pane::Memories.level() <= level {
            writeln!(f, "\nMemories{}", when(self.naming == Naming::Components, ", latest first"))?;
            self.memories(f)?;
        }
        writeln!(f, "\nTransitions")?;
        self.transitions(f)?;
        if Pane::Marking.level() <= level {
            writeln!(f, "\nMarking")?;
            self.marking(f)?;
        }
        // At the other levels, the keys in the term say what was done.
        if !level.is_reversible() {
            writeln!(f, "\nTrace")?;
            self.trace(f)?;
        }
        Ok(())
    }
}
