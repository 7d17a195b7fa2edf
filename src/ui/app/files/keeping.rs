//! How the work on the screen gets on the shelf, and back. In a terminal the shelf stays empty.

use anyhow::{Context, Result};

use super::piece::{Piece, Work};
use super::shelf::EntryId;
use crate::ui::app::application::{App, Subject};
use crate::ui::app::request::{Reply, Request, tell};
use crate::ui::app::settings::Host;
use crate::work::setup::Setup;
use crate::work::store::LinkedLesson;

pub const BEGUN: &str =
    "You began this lesson earlier, and your steps are kept. Press 0 to restart.";

impl App {
    fn work(&self) -> Result<Work> {
        let game = if let Subject::Game(mode) = &self.subject { Some(mode.played()) } else { None };
        let replay = self.simulation().and_then(|simulation| simulation.session.playback());
        Ok(Work { link: self.link_with_edits()?, game, replayed: replay.map(|(_, shown)| shown) })
    }

    /// Brings the shelf up to date. It costs as much as saving the run.
    pub fn keep(&mut self) {
        if self.settings.host == Host::Browser {
            self.shelf.update(self.work());
        }
    }

    /// Whether the work would still be there if something else took the screen.
    pub fn is_kept(&mut self) -> bool {
        if !self.shelf.awaits_update() {
            self.keep();
        }
        self.settings.host == Host::Browser && !self.shelf.is_refused && !self.shelf.is_too_large
    }

    /// `next` is about to come on the screen. An edit that is accepted is a change to the same piece,
    /// unless it would cost that piece a lesson, marks or captions.
    pub fn leave_work(&mut self, next: &Subject) {
        if std::mem::take(&mut self.shelf.goes_on) || self.shelf.awaits_update() {
            return;
        }
        let mut work = self.work();
        if let (Ok(Work { link, .. }), Subject::Model(edited)) = (&mut work, next)
            && link
                .editor
                .take_if(|text| *text == edited.document.setup.source.model_text())
                .is_some()
        {
            let run = self.simulation().map(|simulation| &simulation.session.run);
            if link.lesson.is_none()
                && run.is_none_or(|run| run.bookmarks.is_empty() && run.captions.is_empty())
            {
                return;
            }
        }
        self.shelf.update(work);
        self.shelf.leave();
    }

    /// Goes back to the first screen.
    pub fn clear(&mut self) {
        self.turn_to(Subject::Nothing);
        self.dialog = None;
        self.overlay = Some(self.first_screen());
    }

    /// Puts a piece on the screen. `entry` is its entry in the history, if it has one already.
    pub fn resume(&mut self, piece: Piece, entry: Option<EntryId>) -> Reply {
        let lead = || format!("{} is still stored, but it cannot be opened", piece.shown_name());
        let Work { link, game, replayed } = piece.work().with_context(lead)?;
        self.clear();
        let request = self.follow(link, Setup::default()).with_context(lead)?;
        if let Subject::Model(simulation) = &mut self.subject {
            if let Some(steps) = replayed {
                simulation.session.replay_to(steps);
            }
            let questions = &mut simulation.asking.questions;
            if let Some(text) = game.as_ref().and_then(|game| game.question.as_ref()) {
                questions.refresh(&simulation.document.setup, &simulation.session);
                let listed = questions.list.iter().find(|listed| listed.question.text == *text);
                let question = listed.with_context(lead)?.question.clone();
                self.grant(Request::Play(question))?;
            }
        }
        if let (Subject::Game(mode), Some(played)) = (&mut self.subject, &game) {
            mode.resume(played)?;
        }
        self.shelf.reopen(piece, self.work()?, entry);
        Ok(request)
    }

    /// Goes on with the user's own steps in `lesson`, if there are any.
    pub fn resume_attempt(&mut self, lesson: &LinkedLesson) -> Option<Reply> {
        if !self.shelf.awaits_update() {
            self.keep();
        }
        let attempt = self.shelf.attempt_at(lesson)?;
        if self.shelf.is_open(&attempt.id) {
            self.overlay = None;
            return Some(tell(BEGUN));
        }
        Some(self.resume(attempt, None).and_then(|_| tell(BEGUN)))
    }
}
