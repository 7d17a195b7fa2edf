//! What the keys do to a run: fire, undo, play, and move the selection.

use std::time::Duration;

use super::app::{App, Play, Subject, Viewport, Zoom};
use super::dialog::Dialog;
use super::files::Intent;
use super::goal::Goal;
use super::keys::Command;
use super::panes::{Pane, Scroll};
use super::session::Row;
use crate::engine::{Operation, Run};
use crate::net::Move;
use crate::text::counted;
use crate::view::View;

const PACES: (Duration, Duration) = (Duration::from_millis(25), Duration::from_millis(3200));

impl App {
    pub fn simulate(&mut self, command: Command) {
        if matches!(self.play, Play::Searching(_))
            && !matches!(command, Command::NextView | Command::PreviousView)
        {
            self.play = Play::Paused;
            return self.tell("The search is cancelled.");
        }
        let Some(session) = self.session() else { return };
        match command {
            Command::Fire => match session.selection() {
                Some(row) => self.by_hand(Operation::Fire(row.step())),
                None => self.complain("Nothing can fire."),
            },
            Command::FireNumber(index) => match session.enabled.get(index) {
                Some(&step) => self.by_hand(Operation::Fire(step)),
                None => self.complain(format!("No transition has the number {}.", index + 1)),
            },
            Command::Undo => {
                let last = session.run.done().next_back().map(|(_, transition)| transition);
                match session.run.latest().or(last) {
                    Some(transition) => self.by_hand(Operation::Fire(Move::reverse(transition))),
                    None => self.complain("Nothing to undo: this is the start."),
                }
            }
            Command::Rollback => match session.selection().map(Row::transition) {
                Some(done) if session.run.key(done).is_some() => {
                    self.by_hand(Operation::Rollback(done))
                }
                _ => self.complain("Select an action that is done; b then rolls it back."),
            },
            Command::Redo => self.by_hand(Operation::Redo),
            Command::Reset if self.course.is_some() => self.restart_lesson(),
            Command::Reset => self.by_hand(Operation::Reset),
            Command::Next => self.next_step(),
            Command::Autoplay if matches!(self.play, Play::Paused) => {
                self.play = Play::Stepping;
                self.next_step();
            }
            Command::Autoplay => self.play = Play::Paused,
            Command::Faster => self.set_pace(self.pace / 2),
            Command::Slower => self.set_pace(self.pace * 2),
            Command::Replay if session.has_strayed() => {
                let question = "Start the recording again, and drop the steps that you took since you left it?";
                self.dialog = Some(Dialog::Confirm(question.to_owned(), Intent::Replay));
            }
            Command::Replay => self.replay(),
            Command::Deadlock => self.search_for(Goal::Deadlock),
            Command::Find => self.ask_for_action(),
            Command::Process => self.offer_processes(),
            Command::Save => self.ask_where_to_save(),
            Command::Export => self.offer_exports(),
            Command::NextView => self.show(self.viewport.view.after(1)),
            Command::PreviousView => self.show(self.viewport.view.after(View::ALL.len() - 1)),
            Command::KeyPlaces | Command::Reverses => {
                let detail = &mut self.views.detail;
                let shown = if command == Command::KeyPlaces {
                    &mut detail.key_places
                } else {
                    &mut detail.reverses
                };
                *shown = shown.toggled();
                self.show(View::Net);
            }
            _ => self.navigate(command),
        }
    }

    fn navigate(&mut self, command: Command) {
        let Subject::Model(_, session) = &self.subject else { return };
        let Viewport { view, focus, zoom, scrolls, .. } = &mut self.viewport;
        let (selected, page) = (session.selected(), scrolls[Pane::Transitions as usize].page());
        let (on_list, on_panes) = (*focus == Pane::Transitions, *view == View::Step);
        match command {
            Command::Zoom if *zoom == Zoom::Out => *zoom = Zoom::In,
            Command::Zoom | Command::Back => *zoom = Zoom::Out,
            Command::Up | Command::Down if on_panes && *zoom == Zoom::In && !on_list => {
                scrolls[*focus as usize].command(command);
            }
            Command::Up => self.select(selected.saturating_sub(1)),
            Command::Down => self.select(selected + 1),
            Command::WhyNot if session.first_hindered() == session.row_count() => {
                self.tell("Every prefix that is ready can fire.");
            }
            Command::WhyNot if selected >= session.first_hindered() => self.select(0),
            Command::WhyNot => {
                scrolls[Pane::Transitions as usize].offset = session.first_hindered();
                self.select(session.first_hindered());
            }
            Command::First if on_list || !on_panes => self.select(0),
            Command::Last if on_list || !on_panes => self.select(usize::MAX),
            _ if !on_panes => self.views.camera.pan(command),
            Command::Left => *focus = focus.after(Pane::ALL.len() - 1),
            Command::Right => *focus = focus.after(1),
            _ if !on_list => scrolls[*focus as usize].command(command),
            Command::PageUp => self.select(selected.saturating_sub(page)),
            Command::PageDown => self.select(selected + page),
            _ => {}
        }
    }

    pub fn select(&mut self, index: usize) {
        self.session_mut().into_iter().for_each(|session| session.select(index));
        self.viewport.scrolls.iter_mut().for_each(Scroll::follow);
        self.views.follow();
    }

    fn set_pace(&mut self, pace: Duration) {
        self.pace = pace.clamp(PACES.0, PACES.1);
        self.tell(format!("Playing takes a step every {} ms.", self.pace.as_millis()));
    }

    /// Goes back to the start, with the run so far as a recording to step through.
    pub fn replay(&mut self) {
        let Some(session) = self.session_mut() else { return };
        match session.rewind() {
            0 => self.complain("There are no steps to play back."),
            steps => {
                (self.course, self.play) = (None, Play::Paused);
                self.tell(format!(
                    "Playing back {}: n takes the next, Space plays them all.",
                    counted(steps, "step")
                ));
            }
        }
    }

    /// The next step of the recording, or else a random one.
    pub fn next_step(&mut self) {
        let Subject::Model(_, session) = &self.subject else { return };
        let recorded = session.recorded();
        match recorded.or_else(|| self.random.choose(&session.run, 0.0).map(Operation::Fire)) {
            Some(operation) => {
                self.perform(operation);
                if recorded.is_some()
                    && self.session().is_some_and(|session| session.recorded().is_none())
                {
                    self.play = Play::Paused;
                    self.tell("That was the last step of the recording.");
                }
            }
            None => {
                let why = session
                    .run
                    .standstill()
                    .map(|why| session.run.words(self.look.notation).standstill(&why));
                self.play = Play::Paused;
                self.tell(why.unwrap_or_default());
            }
        }
    }

    /// Anything that the user does by hand stops autoplay.
    fn by_hand(&mut self, operation: Operation) {
        self.play = Play::Paused;
        let strays = self
            .session()
            .and_then(|session| session.recorded())
            .is_some_and(|next| next != operation);
        if self.perform(operation) && strays {
            self.tell("You have left the recording; P starts it again.");
        }
    }

    /// Says whether the operation was done.
    pub fn perform(&mut self, operation: Operation) -> bool {
        let mut operations = Some(operation);
        self.perform_all(|_| operations.take())
    }

    /// Performs the operations that `next` gives, and then brings the screen up to date once, since that
    /// takes as long as the term is wide. Says whether all were done.
    pub fn perform_all(&mut self, mut next: impl FnMut(&Run) -> Option<Operation>) -> bool {
        let Subject::Model(_, session) = &mut self.subject else { return false };
        let (before, mut last, mut refusal) = (session.run.done().len(), None, None);
        while refusal.is_none()
            && let Some(operation) = next(&session.run)
        {
            let outcome = match &mut self.course {
                Some(course) => course.perform(&mut session.run, operation),
                None => session.run.perform(operation),
            };
            match outcome {
                Ok(()) => last = Some(operation),
                Err(obstacle) => {
                    refusal =
                        Some(session.run.words(self.look.notation).refusal(operation, &obstacle))
                }
            }
        }
        if let Some(operation) = last {
            session.note(operation);
            let undone = before.saturating_sub(session.run.done().len());
            self.show_result(operation, undone);
        }
        refusal.map(|refusal| self.complain(refusal)).is_none()
    }

    fn show_result(&mut self, operation: Operation, undone: usize) {
        let actions = counted(undone, "action");
        match operation {
            Operation::Rollback(_) => self.tell(format!("Undid {actions}; r brings that back.")),
            Operation::Reset if undone > 0 => {
                self.tell(format!("Undid {actions}; r replays them one by one."))
            }
            _ => {}
        }
        self.viewport.scrolls = Default::default();
        self.views.follow();
        self.judge();
    }
}
