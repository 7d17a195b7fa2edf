//! The state of a run as the JSON of `unravel run`, and as the library gives it.
//!
//! Terms and names are printed in full, and read back as they are.

use std::borrow::Cow;
use std::fmt::{self, Display};

use serde::Serialize;

use crate::base::id::IndexSet;
use crate::base::limit::{Limit, spelled};
use crate::base::text::{Grouped, counted};
use crate::engine::{Run, name_as_step};
use crate::net::{Batch, Direction, Label, Move, Place, Spelling};
use crate::rccs::{Keyed, readback};
use crate::syntax::term::Notation;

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
    /// `a`, `'a` or `tau`. A private channel has the name that the model writes, so two may look alike.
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
        label: match run.net().label(transition).observed() {
            Label::Tau => Label::Tau.to_string(),
            _ => run.net().written_label(transition),
        },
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
fn batches_json(run: &Run) -> Option<Vec<BatchJson>> {
    let tokens = run.game().token_histories()?;
    let done = IndexSet::from_iter(run.actions());
    let json = |Batch { place, maker, count }| BatchJson {
        place: run.net().place_name(place, Spelling::Exact),
        count,
        made_by: maker.and_then(|maker| done.get_index_of(&maker)),
    };
    Some(run.marking().flat_map(|place| tokens.batches(place)).map(json).collect())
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
