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
        if self.sheet.is_some() {
            return Ok(Work { link: self.link()?, ..Work::default() });
        }
        let game = if let Subject::Game(mode) = &self.subject { Some(mode.played()) } else { None };
        let replay = self.simulation().and_then(|simulation| simulation.session.playback());
        let drafts = self.drafts.of(self.model_in_use().map(|model| &model.document));
        Ok(Work {
            link: self.link_with_edits()?,
            game,
            replayed: replay.map(|(_, shown)| shown),
            drafts: drafts.split_last().map_or(Vec::new(), |(_, older)| older.to_vec()),
        })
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

    /// `next` is about to come on the screen. Gives the piece that is left for it, unless `next` is
    /// a change to that piece. An accepted edit is one, if it costs no lesson, marks or captions.
    pub fn leave_work(&mut self, next: &Subject) -> Option<Piece> {
        if std::mem::take(&mut self.shelf.goes_on) || self.shelf.awaits_update() {
            return None;
        }
        let mut work = self.work();
        if let (Ok(Work { link, .. }), Subject::Model(next)) = (&mut work, next) {
            let source = &next.document.setup.source;
            let is_edit = link.editor.take_if(|text| *text == source.model_text()).is_some();
            let goes_on = match &self.subject {
                // The piece had only the text, or the file whose process has now been chosen.
                Subject::Nothing => is_edit || link.file.as_ref() == Some(source),
                Subject::Model(model) => {
                    let run = &model.session.run;
                    is_edit
                        && model.lesson.is_none()
                        && run.bookmarks.is_empty()
                        && run.captions.is_empty()
                }
                Subject::Game(_) | Subject::Exercise => false,
            };
            if goes_on {
                return None;
            }
        }
        self.shelf.update(work);
        self.shelf.leave()
    }

    /// A run that was set aside is on the screen again, and goes on as the piece that it was.
    pub fn return_to(&mut self, piece: Piece) {
        if let Ok(work) = self.work() {
            self.shelf.reopen(piece, work, None);
        }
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
        let Work { link, game, replayed, drafts } = piece.work().with_context(lead)?;
        self.clear();
        let latest = link.draft.clone();
        // Its notes were told when it was first opened.
        self.follow(link, Setup::default()).with_context(lead)?;
        let document = self.document().cloned();
        for draft in drafts.into_iter().chain(latest) {
            self.drafts.keep(document.as_ref(), draft);
        }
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
        Ok(Request::Nothing)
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
