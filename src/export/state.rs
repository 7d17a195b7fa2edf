//! The state of a run: the four panes as text, or as the JSON of `unravel run`.
//!
//! Terms and names are printed in full, and read back as they are.

use std::fmt::{self, Display};

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::signs::{arrow, place_sign};
use crate::engine::Run;
use crate::limit::{Limit, spelled};
use crate::net::{Direction, Move, Place, Spelling};
use crate::rccs::{Keyed, readback};
use crate::term::{History, Notation};
use crate::text::{Grouped, counted, when};

/// Refuses, before any work, a state whose names alone would pass the limit on output.
pub fn check_size(run: &Run) -> Result<(), Limit> {
    let enabled = Direction::BOTH.map(|direction| run.game().enabled(direction));
    let transitions = run.actions().chain(enabled.into_iter().flatten().copied());
    Limit::Output.check(run.net().name_bytes(&mut transitions.map(Place::Key).chain(run.marking())))
}

#[derive(Serialize)]
pub struct Summary {
    steps: usize,
    done: usize,
}

impl Summary {
    pub fn of(run: &Run) -> Self {
        Self { steps: run.log().len(), done: run.done().len() }
    }
}

impl Display for Summary {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{} taken, {} done", counted(self.steps, "step"), Grouped(self.done))
    }
}

/// A transition that is enabled.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Enabled {
    /// Its full name, which a reversing transition shares with its forward one.
    pub name: String,
    /// `a`, `'a` or `tau`.
    pub label: String,
    /// Whether it does or undoes.
    #[serde(serialize_with = "super::json::direction")]
    pub direction: Direction,
}

pub fn enabled(run: &Run) -> Vec<Enabled> {
    let described = run.enabled().into_iter().map(|Move { transition, direction }| Enabled {
        name: run.net().full_name(transition),
        label: run.net().label(transition).observed().to_string(),
        direction,
    });
    described.collect()
}

#[derive(Serialize)]
pub struct StateJson {
    process: Option<String>,
    rccs: Option<String>,
    marking: Vec<String>,
    done: Vec<String>,
    enabled: Vec<Enabled>,
}

impl StateJson {
    pub fn of(run: &Run) -> Result<Self, Limit> {
        check_size(run)?;
        let net = run.net();
        Ok(Self {
            process: keyed_term(run)?,
            rccs: rccs_term(run)?,
            marking: marking(run)?,
            done: run.actions().map(|done| net.full_name(done)).collect(),
            enabled: enabled(run),
        })
    }
}

pub fn keyed_term(run: &Run) -> Result<Option<String>, Limit> {
    Keyed::of(run).map(spelled).transpose()
}

pub fn rccs_term(run: &Run) -> Result<Option<String>, Limit> {
    readback::process(run)
        .map(|(calculus, process)| spelled(calculus.written(&process, Notation::Ascii)))
        .transpose()
}

/// The name of each token's place.
pub fn marking(run: &Run) -> Result<Vec<String>, Limit> {
    let tokens = run
        .marking()
        .flat_map(|place| std::iter::repeat_n(place, run.game().tokens(place) as usize));
    let mut bytes = 0;
    let names = tokens.map(|place| {
        let name = run.net().place_name(place, Spelling::Exact);
        bytes += name.len();
        Limit::Output.check(bytes).map(|()| name)
    });
    names.collect()
}

/// The four panes, one below the other. Terms and names are in ASCII, to be pasted into commands.
pub struct Panes<'a> {
    run: &'a Run,
    signs: Notation,
}

impl<'a> Panes<'a> {
    /// How many blocked actions are listed: a long run has little else.
    const BLOCKED: usize = 10;

    pub fn of(run: &'a Run, signs: Notation) -> Result<Self, Limit> {
        check_size(run).map(|()| Self { run, signs })
    }

    fn process(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Some(keyed) = Keyed::of(self.run) else {
            return writeln!(f, "  none: this net comes from no term");
        };
        keyed.definitions().iter().try_for_each(|definition| writeln!(f, "  {definition}"))?;
        writeln!(f, "  {}", keyed.term(History::Kept))?;
        if self.run.done().len() > 0 {
            writeln!(f, "  * now  {}", keyed.term(History::Forgotten))?;
        }
        Ok(())
    }

    fn memories(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Some((calculus, process)) = readback::process(self.run) else {
            return match self.run.process() {
                None => writeln!(f, "  none: this net comes from no term"),
                Some(_) => writeln!(f, "  none: without key places the marking holds no history"),
            };
        };
        let written = calculus.written(&process, Notation::Ascii);
        write!(f, "  {}", written.threads("\n  | "))?;
        for (position, binding) in written.bindings().enumerate() {
            write!(f, "{}{binding}", if position == 0 { "\n  where " } else { ",\n        " })?;
        }
        writeln!(f)
    }

    fn transitions(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (run, words) = (self.run, self.run.words(Notation::Ascii));
        run.standstill().iter().try_for_each(|why| writeln!(f, "  {}", words.standstill(why)))?;
        let (enabled, undos) = (run.enabled(), run.actions().rev().map(Move::reverse));
        let mut blocked = undos.filter(|&undo| !run.is_enabled(undo));
        let shown: Vec<Move> = blocked.by_ref().take(Self::BLOCKED).collect();
        let widths = enabled.iter().chain(&shown).map(|step| words.action(step.transition).width());
        let column = widths.max().unwrap_or(0);
        for &Move { transition, direction } in &enabled {
            let (arrow, action) = (arrow(direction, self.signs), words.action(transition));
            write!(f, "  {arrow} {action:column$}  {}", run.net().full_name(transition))?;
            words.parties(transition).iter().try_for_each(|parties| write!(f, "  ({parties})"))?;
            let never = direction == Direction::Reverse && run.key(transition).is_none();
            writeln!(f, "{}", when(never, "  never happened: no key place forbids this undo"))?;
        }
        for undo in shown {
            let (sign, why) = (self.signs.pick(" x", "✗"), words.obstacle(&run.obstacle(undo)));
            writeln!(f, "  {sign} {:column$}  {why}", words.action(undo.transition))?;
        }
        match blocked.count() {
            0 => Ok(()),
            more => writeln!(f, "    and {} more that cannot be undone now", Grouped(more)),
        }
    }

    fn marking(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for place in self.run.marking() {
            let key =
                if let Place::Key(transition) = place { self.run.key(transition) } else { None };
            let name = self.run.net().place_name(place, Spelling::Exact);
            write!(f, "  {} {name}", place_sign(key.is_some(), true, self.signs))?;
            match (key, self.run.game().tokens(place)) {
                (Some(key), _) => writeln!(f, "  key {}", self.run.shown(key))?,
                (None, 1) => writeln!(f)?,
                (None, tokens) => writeln!(f, "  {tokens} tokens: the net is not safe")?,
            }
        }
        Ok(())
    }
}

impl Display for Panes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "Process")?;
        self.process(f)?;
        writeln!(f, "\nMemories")?;
        self.memories(f)?;
        writeln!(f, "\nTransitions")?;
        self.transitions(f)?;
        writeln!(f, "\nMarking")?;
        self.marking(f)
    }
}
