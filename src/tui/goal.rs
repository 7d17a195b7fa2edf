//! The search for a deadlock or an action, and the walk there. It runs in slices between frames.

use std::time::{Duration, Instant};

use super::app::{App, Play};
use super::dialog::{Dialog, Question};
use super::session::Session;
use crate::engine::{Event, Operation, Pattern, Ready};
use crate::net::{Label, Move};
use crate::search::Bound;
use crate::space::Exploration;
use crate::term::History;
use crate::text::{counted, quoted};

const SLICE: Duration = Duration::from_millis(10);
const MOST_STATES: usize = 5_000_000;

pub enum Goal {
    Deadlock,
    /// A state that enables an action with this label.
    Action(String),
}

pub struct GoalSearch {
    goal: Goal,
    search: Exploration,
    /// The marking's ready prefixes, which the events of the way refer to.
    ready: Ready,
    /// Once it is found: the events still to fire, the next one last, and how many in all.
    way: Option<(Vec<Event>, usize)>,
}

impl GoalSearch {
    /// Searches until `deadline`. Says whether there is anything left to search.
    fn search(&mut self, deadline: Instant) -> Result<bool, Bound> {
        let pattern =
            if let Goal::Action(label) = &self.goal { Some(Pattern::new(label)) } else { None };
        while self.way.is_none() && Instant::now() < deadline {
            let Some(state) = self.search.advance()? else { return Ok(false) };
            let Exploration { space, edges, .. } = &mut self.search;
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
        match &self.goal {
            Goal::Deadlock => "deadlock".to_owned(),
            Goal::Action(label) => format!("state that enables {}", quoted(label)),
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

    pub fn search_for(&mut self, goal: Goal) {
        if matches!(&goal, Goal::Action(label) if label.starts_with("tau(") || label.starts_with("τ("))
        {
            return self.complain(
                "States do not tell one tau from another; name an action that is not restricted.",
            );
        }
        let Some(Session { run, .. }) = self.session_mut() else { return };
        if let Goal::Action(label) = &goal
            && let Some(absent) = run.lacks(label)
        {
            return self.complain(format!("Nothing was searched: {absent}"));
        }
        match Exploration::of(run, History::Forgotten) {
            Ok(search) => {
                let ready = Ready::of(run.game());
                self.play = Play::Searching(Box::new(GoalSearch { goal, search, ready, way: None }))
            }
            Err(bound) => self.complain(format!("Cannot search: {bound}.")),
        }
    }

    pub fn search_on(&mut self) {
        let Play::Searching(mut search_for) = std::mem::replace(&mut self.play, Play::Paused)
        else {
            return;
        };
        let deadline = Instant::now() + SLICE;
        match search_for.search(deadline) {
            Ok(true) => {}
            Ok(false) => {
                let states = counted(search_for.search.found(), "state");
                return self.tell(format!(
                    "There is no {} ahead: all {states} were searched.",
                    search_for.wanted()
                ));
            }
            Err(bound) => {
                return self.complain(format!(
                    "The search found no {} before it stopped: {bound}.",
                    search_for.wanted()
                ));
            }
        }
        if let Some((way, length)) = &mut search_for.way {
            let ready = &mut search_for.ready;
            let is_walked = self.perform_all(|run| {
                ready.advance(run.game());
                let event = way.pop_if(|_| Instant::now() < deadline)?;
                ready.transition(run.game(), event).map(|next| Operation::Fire(Move::forward(next)))
            });
            if !is_walked {
                return;
            }
            if way.is_empty() {
                let length = *length;
                return self.arrive(&search_for, length);
            }
        }
        self.play = Play::Searching(search_for);
    }

    fn arrive(&mut self, search_for: &GoalSearch, length: usize) {
        let then = match (&search_for.goal, self.session_mut()) {
            (Goal::Action(label), Some(session)) => {
                let pattern = Pattern::new(label);
                let fits = |step: &Move| pattern.fits(session.run.net().label(step.transition));
                session.select(session.enabled.iter().position(fits).unwrap_or(0));
                "Enter fires it."
            }
            _ => "Undo or roll back to see why.",
        };
        match length {
            0 => self.tell(format!("This is a {} already.", search_for.wanted())),
            _ => self.tell(format!(
                "Walked {} to a {}. {then}",
                counted(length, "step"),
                search_for.wanted()
            )),
        }
    }
}
