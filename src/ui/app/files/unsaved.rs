//! What the user has done that no file holds, and the question before it would be lost.
//!
//! Another model takes nothing but edits away, since a run is set aside. Quitting takes all.

use super::document::Document;
use crate::base::text::listed;
use crate::ui::app::application::{App, Overlay};
use crate::ui::app::modes::{SavedWork, Simulation};
use crate::ui::app::request::{Effect, Request};

impl Simulation {
    pub fn note_saved(&mut self) {
        self.saved = SavedWork {
            operations: self.session.operations().len(),
            marks: self.session.run.bookmarks.clone(),
            captions: self.session.run.captions.clone(),
            questions: self.asking.questions.typed_lines(),
        };
    }

    /// The steps of a solved lesson of the course are not needed, since the progress is stored.
    fn has_unsaved_steps(&self) -> bool {
        let is_credited = self.lesson.as_ref().is_some_and(|lesson| lesson.credit().is_some());
        self.session.operations().len() > self.saved.operations && !is_credited
    }

    /// Whether it holds more than steps that were tried: marks, questions, or an answer to hand in.
    fn is_worth_keeping(&self) -> bool {
        let is_answer = self
            .lesson
            .as_ref()
            .is_some_and(|mode| mode.lesson.number.is_none() && mode.is_solved());
        (is_answer && self.has_unsaved_steps()) || !self.unsaved_notes().is_empty()
    }

    /// Those of the marks, the captions and the typed questions that are not saved, each as a message names it.
    pub fn unsaved_notes(&self) -> Vec<&'static str> {
        let mut unsaved = Vec::new();
        if self.session.run.bookmarks != self.saved.marks {
            unsaved.push("marks");
        }
        if self.session.run.captions != self.saved.captions {
            unsaved.push("captions");
        }
        let typed = self.asking.questions.typed_lines();
        if typed.iter().any(|line| !self.saved.questions.contains(line)) {
            unsaved.push("typed questions");
        }
        unsaved
    }
}

/// `request`, behind one question if it would lose anything.
pub fn guard(app: &mut App, request: Request) -> Request {
    if app.is_kept() {
        return request;
    }
    let is_quitting = matches!(request, Request::Effect(Effect::Quit));
    let is_pending = match &app.overlay {
        Some(Overlay::Editor(editor)) => editor.is_changed(),
        _ => app.unchosen().is_some_and(Document::is_unsaved),
    };
    // In a sheet, only the answers are the user's work.
    let (model, mut unsaved) = (app.model_in_use().filter(|_| app.sheet.is_none()), Vec::new());
    if app.sheet.as_ref().is_some_and(|sheet| sheet.is_unsaved()) {
        unsaved.push("answers");
    }
    if is_pending || model.is_some_and(|model| model.document.is_unsaved()) {
        unsaved.push("edits to the model");
    }
    if is_quitting {
        if model.is_some_and(Simulation::has_unsaved_steps) {
            unsaved.push("steps");
        }
        if let Some(model) = model {
            unsaved.extend(model.unsaved_notes());
        }
        if !app.drafts.is_empty() {
            unsaved.push("cancelled edits (Ctrl-R in the editor)");
        }
        let is_in_use = |run: &Simulation| model.is_some_and(|model| std::ptr::eq(model, run));
        if app.earlier.iter().any(|run| !is_in_use(run) && run.is_worth_keeping()) {
            unsaved
                .push("solutions, named states or questions in an earlier run (press o to see it)");
        }
    }
    if unsaved.is_empty() {
        return request;
    }
    let verb = if is_quitting { "Quit" } else { "Continue" };
    let question = format!("Your {} are not saved. {verb} and lose them?", listed(unsaved, 9));
    Request::Confirm(question, Box::new(request))
}

/// Keeps a run that leaves the screen, for `o` to list. It takes the place of older runs, except
/// of those that are worth keeping.
pub fn set_aside(earlier: &mut Vec<Simulation>, run: Simulation) {
    earlier.retain(Simulation::is_worth_keeping);
    earlier.push(run);
}
