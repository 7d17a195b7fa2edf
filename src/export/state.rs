//! The state of a run: the four panes as text, or as the JSON of `unravel run`.
//!
//! Terms and names are printed in full, and read back as they are.

use std::borrow::Cow;
use std::fmt::{self, Display};

use serde::Serialize;
use unicode_width::UnicodeWidthStr;

use super::signs::{arrow, place_sign};
use crate::base::id::IndexSet;
use crate::base::limit::{Limit, spelled};
use crate::base::text::{Grouped, counted, when};
use crate::engine::{Run, name_as_step};
use crate::net::{Batch, Direction, Move, Place, Spelling};
use crate::rccs::{Keyed, readback};
use crate::syntax::term::{History, Notation};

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
    /// Its full name, which a reversing transition shares with its forward one. It is spelled as a
    /// step takes it, so a net's id that looks like a script is in double quotes.
    pub name: String,
    /// `a`, `'a` or `tau`.
    pub label: String,
    /// Whether it does or undoes.
    #[serde(serialize_with = "super::json::direction")]
    pub direction: Direction,
}

/// An open input is listed once for each value.
pub fn enabled(run: &Run) -> Result<Vec<Enabled>, Limit> {
    let (mut run, mut moves) = (Cow::Borrowed(run), run.enabled());
    if moves.iter().any(|step| run.game().is_open(step.transition)) {
        moves = run.to_mut().every_move().map_err(|_| Limit::Enabled)?;
        Limit::Output.check(
            run.net().name_bytes(&mut moves.iter().map(|step| Place::Key(step.transition))),
        )?;
    }
    let named = moves.iter().zip(run.names_for(&moves));
    let described = named.map(|(&Move { transition, direction }, name)| Enabled {
        name,
        label: run.net().label(transition).observed().to_string(),
        direction,
    });
    Ok(described.collect())
}

#[derive(Serialize)]
pub struct StateJson {
    process: Option<String>,
    rccs: Option<String>,
    marking: Vec<String>,
    done: Vec<String>,
    enabled: Vec<Enabled>,
    /// Only where tokens have a history.
    #[serde(skip_serializing_if = "Option::is_none")]
    tokens: Option<Vec<BatchJson>>,
}

#[derive(Serialize)]
struct BatchJson {
    place: String,
    count: u32,
    /// The position of its maker in `done`.
    made_by: Option<usize>,
}

/// The tokens of a net, if they have a history.
fn batches(run: &Run) -> Option<impl Iterator<Item = Batch>> {
    let tokens = run.unfolded()?.individuals()?;
    Some(run.marking().flat_map(|place| tokens.batches(place)))
}

fn batches_json(run: &Run) -> Option<Vec<BatchJson>> {
    let (batches, done) = (batches(run)?, IndexSet::from_iter(run.actions()));
    let json = |Batch { place, maker, count }| BatchJson {
        place: run.net().place_name(place, Spelling::Exact),
        count,
        made_by: maker.and_then(|maker| done.get_index_of(&maker)),
    };
    Some(batches.map(json).collect())
}

impl StateJson {
    pub fn of(run: &Run) -> Result<Self, Limit> {
        check_size(run)?;
        let net = run.net();
        Ok(Self {
            process: keyed_term(run)?,
            rccs: rccs_term(run)?,
            marking: marking(run)?,
            done: run.actions().map(|done| name_as_step(net, done)).collect(),
            enabled: enabled(run)?,
            tokens: batches_json(run),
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
    let count = |place| run.game().tokens(place) as usize;
    // Each further token on a place costs at least the size of a string.
    let further = run.marking().map(|place| count(place).saturating_sub(1)).sum::<usize>();
    let tokens = run.marking().flat_map(|place| std::iter::repeat_n(place, count(place)));
    let mut bytes = further.saturating_mul(size_of::<String>());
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

    /// Each batch of tokens with the latest of the events that it stems from.
    fn histories(
        &self,
        batches: impl Iterator<Item = Batch>,
        f: &mut fmt::Formatter,
    ) -> fmt::Result {
        const LATEST: usize = 8;
        let (run, words) = (self.run, self.run.words(Notation::Ascii));
        let rows =
            Vec::from_iter(batches.map(|own| (words.counted(own.place, own.count), own.maker)));
        let column = rows.iter().map(|row| row.0.width()).max().unwrap_or(0);
        for (tokens, maker) in rows {
            write!(f, "  {tokens:column$} {}", when(maker.is_none(), " from the start"))?;
            let mut past = maker.into_iter().flat_map(|maker| run.past(maker));
            for (key, event) in past.by_ref().take(LATEST) {
                write!(f, " {}{}", words.label(event), run.shown(key))?;
            }
            writeln!(f, "{}", when(past.next().is_some(), " ..."))?;
        }
        Ok(())
    }

    fn memories(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(batches) = batches(self.run) {
            return self.histories(batches, f);
        }
        let Some((calculus, process)) = readback::process(self.run) else {
            return match self.run.process() {
                None if self.run.unfolded().is_some() => {
                    writeln!(f, "  none: without keys the tokens have no history")
                }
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
        words.crowding().iter().try_for_each(|note| writeln!(f, "  {note}"))?;
        for (&Move { transition, direction }, name) in enabled.iter().zip(run.names_for(&enabled)) {
            let (arrow, action) = (arrow(direction, self.signs), words.action(transition));
            write!(f, "  {arrow} {action:column$}  {name}")?;
            let tokens = || words.tokens(transition).filter(|_| direction == Direction::Forward);
            let detail = words.parties(transition).or_else(tokens);
            detail.iter().try_for_each(|detail| write!(f, "  ({detail})"))?;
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
                (None, tokens) => {
                    let remark = when(self.run.unfolded().is_none(), ": the net is not safe");
                    writeln!(f, "  {tokens} tokens{remark}")?
                }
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
