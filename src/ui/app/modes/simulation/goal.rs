//! The search for a deadlock or an action, and the walk there.
//!
//! Both go on in slices between frames, so a key is never held up and can cancel them. The search
//! is breadth first, so the way is a shortest one.

use anyhow::{Result, anyhow, bail};

use crate::analysis::space::{Edge, Exploration, MOST_STATES, growth};
use crate::base::search::Bound;
use crate::base::text::{counted, quoted};
use crate::engine::{Event, Operation, Ready, Run};
use crate::net::{Label, Move};
use crate::syntax::term::History;
use crate::ui::app::questions::job::BUDGET;
use crate::work::session::Session;

pub enum Goal {
    Deadlock,
    /// A state that enables an action with this label.
    Action(String),
}

pub struct GoalSearch {
    goal: Goal,
    search: Exploration,
    /// What a process that backtracks undoes before the way, the next one last.
    undos: Vec<Move>,
    /// After those: the marking's ready prefixes, which the events of the way refer to.
    ready: Option<Ready>,
    /// Once it is found: the events still to fire, the next one last, and how many in all.
    way: Option<(Vec<Event>, usize)>,
    has_met_an_end: bool,
}

impl GoalSearch {
    /// Refuses a goal that no search could settle.
    pub fn new(goal: Goal, run: &mut Run) -> Result<Self> {
        if let Err(why) = run.closed() {
            bail!("Nothing was searched: {why}.");
        }
        if let Goal::Action(label) = &goal {
            if label.starts_with("tau(") || label.starts_with("τ(") {
                bail!(
                    "The search cannot tell one tau from another. Name an action that is not restricted."
                );
            } else if let Some(absent) = run.lacks(label) {
                bail!("Nothing was searched: {absent}");
            }
        }
        let search = Exploration::within(run, History::Forgotten, &BUDGET)
            .map_err(|bound| anyhow!("Cannot search: {bound}."))?;
        let undos = run.retreat().into_iter().rev().collect();
        Ok(Self { goal, search, undos, ready: None, way: None, has_met_an_end: false })
    }

    /// Searches while there is time. If it has seen all states and none is the goal, it says so.
    pub fn search(&mut self, run: &Run, has_time: &dyn Fn() -> bool) -> Result<Option<String>> {
        let is_any_left = self.advance(run, has_time).map_err(|bound| {
            let bound = match bound {
                Bound::Halt(halt) => Bound::Halt(self.search.traced(run, halt)),
                other => other,
            };
            let why = growth(run).map(|why| format!(", and {why}")).unwrap_or_default();
            anyhow!("The search found no {} before it stopped: {bound}{why}.", self.wanted())
        })?;
        if is_any_left {
            return Ok(None);
        }
        let ends_on_sinks = matches!(self.goal, Goal::Deadlock)
            && self.has_met_an_end
            && run.sinks_note().is_some();
        Ok(Some(if ends_on_sinks {
            "No deadlock. The net stops only when all tokens are in places with no outgoing arc. That counts as terminated.".to_owned()
        } else {
            let states = counted(self.search.found(), "state");
            format!("No {} can be reached from here ({states} searched).", self.wanted())
        }))
    }

    fn advance(&mut self, run: &Run, has_time: &dyn Fn() -> bool) -> Result<bool, Bound> {
        let pattern =
            if let Goal::Action(label) = &self.goal { Some(run.pattern(label)) } else { None };
        while self.way.is_none() && has_time() {
            let Some(state) = self.search.advance()? else { return Ok(false) };
            let Exploration { space, edges, .. } = &mut self.search;
            self.has_met_an_end |= edges.is_empty();
            let is_meant = |edge: &&Edge| {
                pattern
                    .as_ref()
                    .is_some_and(|pattern| pattern.fits(Label::read(&space.label(edge.label))))
            };
            let wanted = edges.iter().find(is_meant).copied();
            if wanted.is_some()
                || (pattern.is_none() && edges.is_empty() && !space.is_terminated(state))
            {
                // A commit is enabled only after the other steps of its transaction.
                let last = wanted.map(|edge| space.events(state, Some(edge.label), edge.target));
                let mut last = last.transpose()?.unwrap_or_default();
                last.pop();
                let way = Vec::from_iter(self.search.way(state)?.into_iter().chain(last).rev());
                self.way = Some((way.clone(), self.undos.len() + way.len()));
            } else if self.search.found() > MOST_STATES {
                return Err(Bound::States(MOST_STATES));
            }
        }
        Ok(true)
    }

    /// The next step of the way, if that is found and there is time. `run` has taken the others.
    pub fn next_step(&mut self, run: &mut Run, has_time: &dyn Fn() -> bool) -> Option<Operation> {
        let (way, _) = self.way.as_mut()?;
        if let Some(undo) = self.undos.pop() {
            return Some(Operation::Fire(undo));
        }
        let ready = self.ready.get_or_insert_with(|| Ready::of(run.game()));
        ready.advance(run.game());
        if way.is_empty() || !has_time() {
            return None;
        }
        let next = ready.transition(run.game_mut(), way.pop()?)?;
        Some(Operation::Fire(Move::forward(next)))
    }

    /// If the whole way has been walked: selects the action that was wanted, and says where we are.
    pub fn arrive(&self, session: &mut Session) -> Option<String> {
        let &(_, length) = self.way.as_ref().filter(|(rest, _)| rest.is_empty())?;
        let then = match &self.goal {
            Goal::Deadlock if session.run.backtracks() => "No commit can follow.",
            Goal::Deadlock => {
                session.run.level.pick("Press u to go back.", "Undo or roll back to see why.")
            }
            Goal::Action(label) => {
                let pattern = session.run.pattern(label);
                let fits = |step: &Move| session.run.is_labelled(step.transition, &pattern);
                session.select(session.list.enabled.iter().position(fits).unwrap_or(0));
                "Press Enter to fire it."
            }
        };
        Some(match length {
            0 if session.run.backtracks() => format!("This is a {} already. {then}", self.wanted()),
            0 => format!("This is a {} already.", self.wanted()),
            _ => format!("Took {} to a {}. {then}", counted(length, "step"), self.wanted()),
        })
    }

    fn wanted(&self) -> String {
        match &self.goal {
            Goal::Deadlock => "deadlock".to_owned(),
            Goal::Action(label) => format!("state that enables {}", quoted(label)),
        }
    }

    pub fn progress(&self) -> String {
        let states = counted(self.search.found(), "state");
        format!("Looking for a {}: {states} so far. Press Esc to cancel.", self.wanted())
    }
}
