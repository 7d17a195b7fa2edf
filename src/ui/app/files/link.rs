//! What is on the screen as a link, and back.
//!
//! A link that cannot be followed changes nothing.

use anyhow::{Context, Result};

use super::document::Document;
use super::keeping::BEGUN;
use crate::base::limit::Limit;
use crate::base::source::Source;
use crate::engine::Level;
use crate::rccs::ProofSystem;
use crate::read::read_stored;
use crate::ui::app::application::{App, Overlay, Subject};
use crate::ui::app::modes::{Editing, Editor, LessonMode, Simulation};
use crate::ui::app::request::{Effect, Reply, Request, tell};
use crate::work::lesson::{Lesson, Progress};
use crate::work::session::Session;
use crate::work::setup::Setup;
use crate::work::store::{self, Link};
use crate::work::view::View;

impl App {
    /// What another user would need to see the same: nothing, on the first screen.
    pub fn link(&self) -> Result<Link> {
        if let Some(mode) = &self.sheet {
            return Ok(Link { sheet: Some(mode.linked()), ..Link::default() });
        }
        let Some(simulation) = self.model_in_use() else {
            let lesson = self.lesson().map(|mode| mode.lesson.linked());
            let mut link = Link { lesson, level: self.linked_level(), ..Link::default() };
            if let Some(Document { setup, .. }) = self.unchosen() {
                link.questions = setup.typed_questions.clone();
                if link.lesson.is_none() {
                    link.file = Some(setup.source.clone());
                }
            }
            return Ok(link);
        };
        Ok(Link { level: self.linked_level(), ..link_of(simulation, self.settings.view)? })
    }

    /// The level, unless the link would open at it anyway.
    fn linked_level(&self) -> Option<Level> {
        let usual = self.lesson().map_or(Level::default(), |mode| mode.lesson.presentation.level);
        let wanted = self.settings.level;
        let level = self.model_in_use().map_or(wanted, |model| model.session.run.level_for(wanted));
        (level != usual).then_some(level)
    }

    /// The same, with all that the user has typed and not saved.
    pub fn link_with_edits(&self) -> Result<Link> {
        let editor = match &self.overlay {
            // Stored beside the open model, it would come back as an edit of that.
            Some(Overlay::Editor(editor))
                if editor.is_changed() && editor.editing == Editing::OtherFile =>
            {
                return Ok(Link { editor: Some(editor.text()), ..Link::default() });
            }
            Some(Overlay::Editor(editor)) if editor.is_changed() => Some(editor.text()),
            _ => {
                let running = self.document().map(|open| &open.setup.source.text);
                let is_edit = |waiting: &&Document| {
                    waiting.is_unsaved() && Some(&waiting.setup.source.text) != running
                };
                let waiting = self.unchosen().filter(is_edit);
                waiting.map(|document| document.setup.source.model_text())
            }
        };
        let edits = self.model_in_use().map(|model| model.document.edits).unwrap_or_default();
        let draft =
            self.drafts.of(self.model_in_use().map(|model| &model.document)).last().cloned();
        Ok(Link { edits, editor, draft, ..self.link()? })
    }

    pub fn share(&self) -> Reply {
        let link = self.link()?;
        anyhow::ensure!(
            link != Link::default(),
            "A link needs a model or a lesson. Press o to open one."
        );
        let fragment =
            link.fragment().context("No link was made (press s to save a file instead)")?;
        Ok(Request::Effect(Effect::Share(fragment)))
    }

    /// How a front end's notice names the link that [`App::share`] made.
    pub fn shared(&self) -> &'static str {
        match self.subject {
            _ if self.sheet.is_some() => "A link to your answers",
            Subject::Game(_) => "A link, without the game's moves,",
            _ => "A link to this",
        }
    }

    /// Follows a link that the user was given. A student comes back to an exercise by the link that
    /// handed it out, so that finds the steps that they have taken.
    pub fn visit(&mut self, link: Link, options: Setup) -> Reply {
        if let Some(sheet) = link.sheet {
            return self.open_sheet(sheet);
        }
        let (Some(lesson), None) = (&link.lesson, &link.file) else {
            let is_answer = link.lesson.is_some();
            let request = self.follow(link, options)?;
            self.shelf.borrows = is_answer;
            return Ok(request);
        };
        if let Some(resumed) = self.resume_attempt(lesson) {
            return resumed;
        }
        let shown = self.link().ok().filter(|shown| shown.lesson.as_ref() == Some(lesson));
        if shown.is_none_or(|shown| shown.file.is_none()) || self.shelf.is_borrowed() {
            return self.follow(link, options);
        }
        self.overlay = None;
        tell(BEGUN)
    }

    /// `options` are for the link's model.
    pub fn follow(&mut self, link: Link, options: Setup) -> Reply {
        let Link { file, lesson, sheet, view, level, questions, edits, editor, draft } = link;
        if let Some(sheet) = sheet {
            return self.begin_sheet(sheet);
        }
        read_stored(&questions)?;
        let is_bare = file.is_none() && lesson.is_none();
        let request = match (lesson, file) {
            (Some(lesson), steps) => self.resume_lesson(Lesson::of_link(&lesson)?, steps)?,
            (None, Some(source)) => {
                let setup = Setup { source, typed_questions: questions.clone(), ..options };
                let document = Document { edits, ..Document::new(setup) };
                // The model opens at the link's level, and not at that of what it replaces.
                let before = self.settings.level;
                self.settings.level = level.unwrap_or_default();
                let opened = self.grant(Request::Open(Box::new(document)));
                let request = opened.inspect_err(|_| self.settings.level = before)?;
                self.settings.system = ProofSystem::of(self.settings.level);
                self.settings.view = View::default();
                request
            }
            (None, None) => Request::Nothing,
        };
        if let Some(level) = level {
            self.set_level(level);
        }
        if let Some(view) = view {
            // A lesson of the course may have a lower level now than when the link was made.
            self.set_level(self.settings.level.max(view.level()));
            self.settings.view = view;
        }
        if !is_bare
            && self.overlay.is_none()
            && let Subject::Model(simulation) = &mut self.subject
        {
            simulation.asking = Default::default();
            simulation.asking.questions.adopt(&questions)?;
            simulation.note_saved();
        }
        let document = self.unchosen().or(self.document()).cloned();
        if let Some(draft) = draft {
            self.drafts.keep(document.as_ref(), draft);
        }
        if let Some(text) = editor {
            // A text that came without a model is no edit of the one that is open.
            let mut reopened = if is_bare {
                Editor::of_other_file(&Document::blank())
            } else {
                Editor::new(self.document())
            };
            reopened.restore(&text);
            self.overlay = Some(Overlay::Editor(reopened));
        }
        Ok(request)
    }

    /// The steps are judged as `learn --check` judges them.
    fn resume_lesson(&mut self, lesson: Lesson, steps: Option<Source>) -> Reply {
        let Some(steps) = steps else { return self.begin_lesson(lesson) };
        let loaded = lesson.load_answer(&steps)?;
        let progress = Progress::of(&lesson, &loaded.setup, &loaded.opened.run)?;
        let request = self.begin_lesson(lesson.clone())?;
        if let Subject::Model(simulation) = &mut self.subject {
            simulation.session = Session::new(loaded.opened.name, loaded.opened.run);
            simulation.lesson = Some(LessonMode::resumed(lesson, progress));
            simulation.show_at(self.settings.level);
        }
        Ok(request)
    }
}

fn link_of(simulation: &Simulation, view: View) -> Result<Link> {
    let lesson = simulation.lesson.as_ref().map(|mode| &mode.lesson);
    let usual = lesson.map_or(View::default(), |lesson| lesson.presentation.view);
    Ok(Link {
        file: file_of(simulation)?,
        lesson: lesson.map(Lesson::linked),
        view: (view != usual).then_some(view),
        questions: simulation.asking.questions.typed_lines(),
        ..Link::default()
    })
}

/// The least that brings the run back: a saved run, the model alone, or for a lesson nothing.
fn file_of(Simulation { document, session, lesson, .. }: &Simulation) -> Result<Option<Source>> {
    let (setup, steps) = (&document.setup, session.operations());
    let saved = || -> Result<_, Limit> {
        // The link has the level, so the run in it need not be of a newer format for that.
        let mut start = session.run.rewound();
        start.level = Level::default();
        let text = store::save(setup, &start, steps)?;
        Ok(Some(Source::new(format!("{}.run", document.stem()), &text)))
    };
    Ok(match lesson {
        _ if !session.run.bookmarks.is_empty() || !session.run.captions.is_empty() => saved()?,
        Some(mode) if steps.len() == mode.lesson.open()?.run.log().len() => None,
        None if steps.is_empty() && *setup == Setup::new(setup.source.clone()) => {
            Some(setup.source.clone())
        }
        _ => saved()?,
    })
}
