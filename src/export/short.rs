//! The four panes and the names of a net as text, by components, as the screen has them.
//!
//! They are for the eye: each is cut to a fixed width, so the text does not grow with the history.

use std::fmt::{self, Display};

use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::signs::{arrow, place_sign};
use crate::base::text::{Grouped, head, when};
use crate::engine::{Components, Naming, Run, TermMarking};
use crate::net::{Direction, KeyPlaces, Move, Net, Node, Place, Transition, Unfolding};
use crate::rccs::{Keyed, KeyedAtom};
use crate::syntax::term::{Notation, Token};

/// The columns that a component's state, memory or tokens may take.
const ROOM: usize = 64;

pub struct ShortPanes<'a> {
    run: &'a Run,
    marking: &'a TermMarking,
    components: Components,
    notation: Notation,
}

impl<'a> ShortPanes<'a> {
    /// `None` if the smallest screen would show exact names.
    pub fn of(run: &'a Run, notation: Notation) -> Option<Self> {
        let (marking, components) = (run.process()?, Components::of(run.process()));
        let naming = components.naming(marking, 34, 8);
        (naming == Naming::Components).then_some(Self { run, marking, components, notation })
    }

    /// A line for each component: its name, and what `rest` says of where it stands.
    fn each(&self, f: &mut fmt::Formatter, rest: impl Fn(Node) -> String) -> fmt::Result {
        let name = |&thread| self.components.name(&self.marking.net, thread).unwrap_or_default();
        let names = Vec::from_iter(self.components.threads.iter().map(name));
        let column = names.iter().map(|name| name.width()).max().unwrap_or(0);
        names.iter().zip(&self.components.threads).try_for_each(|(name, &thread)| {
            writeln!(f, "  {name}{}  {}", " ".repeat(column - name.width()), rest(thread))
        })
    }

    /// As many whole items as fit in a line.
    fn line(&self, items: impl Iterator<Item = String>) -> String {
        let mut line = String::new();
        for item in items {
            if !line.is_empty() && line.width() + item.width() > ROOM {
                return line + self.notation.pick("~", "…");
            }
            line = line + &item + " ";
        }
        if line.is_empty() { "nothing yet".to_owned() } else { line.trim_end().to_owned() }
    }

    fn transitions(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (run, words, enabled) = (self.run, self.run.words(self.notation), self.run.enabled());
        run.standstill().iter().try_for_each(|why| writeln!(f, "  {}", words.standstill(why)))?;
        let column =
            enabled.iter().map(|step| words.action(step.transition).width()).max().unwrap_or(0);
        for &Move { transition, direction } in &enabled {
            let (arrow, action) = (arrow(direction, self.notation), words.action(transition));
            let parties = self.components.parties(&self.marking.net, transition);
            let never = direction == Direction::Reverse && run.key(transition).is_none();
            writeln!(
                f,
                "  {arrow} {action:column$}  {parties}{}",
                when(never, "  never happened")
            )?;
        }
        match run.actions().filter(|&done| !run.is_enabled(Move::reverse(done))).count() {
            0 => Ok(()),
            more => writeln!(
                f,
                "  {} {} more, done and blocked",
                self.notation.pick(" x", "✗"),
                Grouped(more)
            ),
        }
    }
}

impl Display for ShortPanes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { run, marking, notation, .. } = *self;
        let (net, keyed) = (&marking.net, Keyed { run, marking });
        let cut = |text: &dyn Display| head(text, ROOM).replace('…', notation.pick("~", "…"));
        let has_keys = net.key_places() == KeyPlaces::Kept;
        writeln!(f, "Process")?;
        self.each(f, |thread| cut(&net.terms.print(notation).term(net[thread].written)))?;

        writeln!(f, "\nMemories, latest first")?;
        let entry = |prefix| cut(&keyed.text(Token::Atom(KeyedAtom::Action(prefix)), notation));
        match has_keys {
            true => self.each(f, |thread| self.line(net.past(thread).map(entry)))?,
            false => writeln!(f, "  none: without key places the marking holds no history")?,
        }

        writeln!(f, "\nTransitions")?;
        self.transitions(f)?;

        writeln!(f, "\nMarking")?;
        let [token, key] = [false, true].map(|is_key| place_sign(is_key, true, notation));
        let place = |place| format!("{token} {}", cut(&net.short_place(place, notation)));
        self.each(f, |thread| self.line(net.initial_marking(thread).map(place)))?;
        if has_keys && run.done().len() > 0 {
            writeln!(
                f,
                "  keys  {}",
                self.line(run.done().rev().map(|(own, _)| format!("{key}{}", run.name_of(own))))
            )?;
        }
        Ok(())
    }
}

/// Names for the places and transitions of a subnet, by their components.
pub struct ShortNames<'a> {
    run: &'a Run,
    net: &'a Unfolding,
    components: Components,
    /// How often each name has been given to a place.
    given: FxHashMap<String, usize>,
}

impl<'a> ShortNames<'a> {
    /// A net that comes from no term has short names already.
    pub fn of(run: &'a Run) -> Option<Self> {
        let (net, components) = (&run.process()?.net, Components::of(run.process()));
        Some(Self { run, net, components, given: FxHashMap::default() })
    }

    /// Arcs are listed by the names of their places, so a name that comes again gets a number.
    pub fn place(&mut self, place: Place) -> String {
        let own = head(self.net.short_place(place, Notation::Ascii), ROOM);
        let name = match (place, self.components.name(self.net, place.node())) {
            (Place::Key(own), _) => {
                format!("key of {}", self.run.words(Notation::Ascii).action(own))
            }
            (_, Some(component)) => format!("{component}: {own}"),
            (_, None) => own,
        };
        let count = self.given.entry(name.clone()).or_default();
        *count += 1;
        if *count == 1 { name } else { format!("{name} ({count})") }
    }

    pub fn transition(&self, transition: Transition) -> String {
        let action = self.run.words(Notation::Ascii).action(transition);
        format!("{action}, {}", self.components.parties(self.net, transition))
    }
}
