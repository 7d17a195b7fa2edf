//! The search for a deadlock or an action, and the walk there. It runs in slices between frames.

use std::time::{Duration, Instant};

use super::app::{App, Play};
use super::dialog::{Dialog, Question};
use super::session::Session;
use crate::engine::{Deed, Event, Pattern, Ready};
use crate::net::{Label, Move};
use crate::search::Bound;
use crate::space::{History, Search, space};
use crate::text::{counted, quoted};

const SLICE: Duration = Duration::from_millis(10);
const MOST_STATES: usize = 5_000_000;

pub enum Quarry {
    Deadlock,
    /// A state that enables an action with this label.
    Action(String),
}

pub struct Hunt {
    quarry: Quarry,
    search: Search,
    /// The marking's ready prefixes, which the events of the way refer to.
    ready: Ready,
    /// Once it is found: the events still to fire, the next one last, and how many in all.
    way: Option<(Vec<Event>, usize)>,
}

impl Hunt {
    /// Searches until `deadline`. Says whether there is anything left to search.
    fn search(&mut self, deadline: Instant) -> Result<bool, Bound> {
        let pattern =
            if let Quarry::Action(label) = &self.quarry { Some(Pattern::new(label)) } else { None };
        while self.way.is_none() && Instant::now() < deadline {
            let Some(state) = self.search.advance()? else { return Ok(false) };
            let Search { space, edges, .. } = &mut self.search;
            let is_found = match &pattern {
                None => edges.is_empty() && !space.is_terminated(state),
                Some(pattern) => {
                    edges.iter().any(|edge| pattern.fits(Label::read(&space.label(edge.letter))))
                }
            };
            if is_found {
                let way = Vec::from_iter(self.search.way(state)?.into_iter().rev());
                self.way = Some((way.clone(), way.len()));
            } else if self.search.found() > MOST_STATES {
                return Err(Bound::States(MOST_STATES));
            }
        }
        Ok(true)
    }

    fn wanted(&self) -> String {
        match &self.quarry {
            Quarry::Deadlock => "deadlock".to_owned(),
            Quarry::Action(label) => format!("state that enables {}", quoted(label)),
        }
    }

    pub fn progress(&self) -> String {
        format!(
            "Looking for a {}: {} so far. Esc cancels.",
            self.wanted(),
            counted(self.search.found(), "state")
        )
    }
}

impl App {
    pub fn ask_for_action(&mut self) {
        self.dialog = Some(Dialog::ask(Question::Action, ""));
    }

    pub fn hunt(&mut self, quarry: Quarry) {
        if matches!(&quarry, Quarry::Action(label) if label.starts_with("tau(") || label.starts_with("τ("))
        {
            return self.complain(
                "States do not tell one tau from another; name an action that is not restricted.",
            );
        }
        let Some(Session { run, .. }) = self.session_mut() else { return };
        if let Quarry::Action(label) = &quarry
            && let Some(absent) = run.lacks(label)
        {
            return self.complain(format!("Nothing was searched: {absent}"));
        }
        match space(run, History::Forgotten) {
            Ok(space) => {
                let (search, ready) = (Search::new(space), Ready::of(run.game()));
                self.play = Play::Hunting(Box::new(Hunt { quarry, search, ready, way: None }))
            }
            Err(bound) => self.complain(format!("Cannot search: {bound}.")),
        }
    }

    pub fn hunt_on(&mut self) {
        let Play::Hunting(mut hunt) = std::mem::replace(&mut self.play, Play::Paused) else {
            return;
        };
        let deadline = Instant::now() + SLICE;
        match hunt.search(deadline) {
            Ok(true) => {}
            Ok(false) => {
                let states = counted(hunt.search.found(), "state");
                return self.tell(format!(
                    "There is no {} ahead: all {states} were searched.",
                    hunt.wanted()
                ));
            }
            Err(bound) => {
                return self.complain(format!(
                    "The search found no {} before it stopped: {bound}.",
                    hunt.wanted()
                ));
            }
        }
        if let Some((way, length)) = &mut hunt.way {
            let ready = &mut hunt.ready;
            let is_walked = self.perform_all(|run| {
                ready.advance(run.game());
                let event = way.pop_if(|_| Instant::now() < deadline)?;
                ready.transition(run.game(), event).map(|next| Deed::Fire(Move::forward(next)))
            });
            if !is_walked {
                return;
            }
            if way.is_empty() {
                let length = *length;
                return self.arrive(&hunt, length);
            }
        }
        self.play = Play::Hunting(hunt);
    }

    fn arrive(&mut self, hunt: &Hunt, length: usize) {
        let then = match (&hunt.quarry, self.session_mut()) {
            (Quarry::Action(label), Some(session)) => {
                let pattern = Pattern::new(label);
                let fits = |step: &Move| pattern.fits(session.run.net().label(step.transition));
                session.select(session.enabled.iter().position(fits).unwrap_or(0));
                "Enter fires it."
            }
            _ => "Undo or roll back to see why.",
        };
        match length {
            0 => self.tell(format!("This is a {} already.", hunt.wanted())),
            _ => self.tell(format!(
                "Walked {} to a {}. {then}",
                counted(length, "step"),
                hunt.wanted()
            )),
        }
    }
}
