//! What the keys do in the Questions view: choosing a question, typing one, and following an
//! answer.
//!
//! The run is not changed here. A walk goes back to the simulation as a request, as any step does.

use anyhow::{Context, bail, ensure};

use super::list::{Questions, level_of};
use crate::base::source::{Diagnostic, Source};
use crate::base::text::{head, quoted};
use crate::engine::Level;
use crate::export::panes::Scroll;
use crate::net::Undoer;
use crate::read::read_properties;
use crate::syntax::logic::{Query, Question, backtracked};
use crate::ui::app::files::document::Document;
use crate::ui::app::keys::Command;
use crate::ui::app::request::{Prompt, Reply, Request, tell};
use crate::work::inquiry::Outcome;
use crate::work::setup::Setup;
use crate::work::view::View;

/// Which of the two lists has the arrow keys and Enter.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ListInFocus {
    #[default]
    Questions,
    Transitions,
}

#[derive(Default)]
pub struct Asking {
    pub questions: Questions,
    pub focus: ListInFocus,
    pub list: Scroll,
    pub reason: Scroll,
}

/// The questions in a line that the user has typed, if all of them can be read.
fn read_typed(line: &str) -> Result<Vec<Question>, Diagnostic> {
    let questions = read_properties(&Source::new("question", line))?;
    let unreadable = questions.iter().find_map(|question| match &question.query {
        Query::Unreadable(error) => Some(error.clone()),
        _ => None,
    });
    unreadable.map_or(Ok(questions), Err)
}

impl Asking {
    /// Whether the arrow keys and Enter belong to the list of questions, in this view.
    pub fn has_keys(&self, view: View) -> bool {
        view == View::Questions && self.focus == ListInFocus::Questions
    }

    /// The reply, if the command is one of this view's. `name` is that of the running process.
    pub fn command(
        &mut self,
        command: Command,
        document: &Document,
        name: Option<&str>,
    ) -> Option<Reply> {
        use Command as C;
        let (selected, has_focus) = (self.questions.selected, self.focus == ListInFocus::Questions);
        match command {
            C::Left | C::Right if has_focus => self.focus = ListInFocus::Transitions,
            C::Left | C::Right => self.focus = ListInFocus::Questions,
            C::PageUp | C::PageDown => command.scroll(&mut self.reason),
            C::Remove => return Some(self.remove()),
            _ if !has_focus => return None,
            C::Up => self.select(selected.saturating_sub(1)),
            C::Down => self.select(selected + 1),
            C::First => self.select(0),
            C::Last => self.select(usize::MAX),
            C::Fire => return Some(self.follow(document, name)),
            _ => return None,
        }
        Some(Ok(Request::Nothing))
    }

    pub fn select(&mut self, index: usize) {
        self.questions.select(index);
        self.focus = ListInFocus::Questions;
        self.reason = Scroll::default();
    }

    /// Adds what the user has typed, or asks again with what is wrong with it.
    pub fn add(&mut self, typed: String, setup: &Setup, level: Level) -> Request {
        match read_typed(&typed) {
            Err(error) => Request::Correct(Prompt::Question, typed, setup.advised(error)),
            Ok(none) if none.is_empty() => Request::Refuse(
                "That text contains no question. Try `always not deadlock`.".to_owned(),
            ),
            Ok(all) if all.iter().all(|question| level_of(question) > level) => Request::Refuse(
                "That question needs the level ccsk. Press V to change the level.".to_owned(),
            ),
            Ok(questions) => {
                self.questions.add(&typed, questions);
                self.select(self.questions.selected);
                Request::Nothing
            }
        }
    }

    fn remove(&mut self) -> Reply {
        self.questions.selection().context("There is no question to remove.")?;
        let removed = self.questions.remove().context(
            "This question is part of the model. To remove it, press e and edit the text.",
        )?;
        tell(format!("Removed {}.", quoted(&removed.text)))
    }

    /// Enter: walks a formula's evidence, and plays a comparison's game.
    fn follow(&self, document: &Document, name: Option<&str>) -> Reply {
        let Some(listed) = self.questions.selection() else {
            return Ok(Request::Command(Command::Question));
        };
        let question = &listed.question;
        let answer = listed.answer().context("The answer is not ready yet.")?;
        let process = match (&question.query, answer.outcome) {
            (_, Outcome::Refused | Outcome::Unsupported) => {
                bail!("This question could not be answered, so there are no steps to take.")
            }
            (Query::Check(process, _), _) => process,
            _ => return Ok(Request::Play(question.clone())),
        };
        ensure!(answer.way.is_some(), "This answer has no steps to take from the current state.");
        let walk = Box::new(answer.clone());
        let (Some(process), false) = (process, question.follows(name)) else {
            return Ok(Request::Walk(None, walk));
        };
        let mut setup = Setup { process: Some(process.text.clone()), ..document.setup.clone() };
        if let Some(name) = backtracked(&process.text) {
            (setup.process, setup.reversal.undoer) = (Some(name.to_owned()), Undoer::Process);
        }
        if !question.has_models_definitions() || setup.open().is_err() {
            let term = head(&process.text, 40);
            bail!(
                "These steps belong to {term}, which is not a named process of this model. To take them, press e and give it a name."
            );
        }
        Ok(Request::Walk(Some(Box::new(Document { setup, ..document.clone() })), walk))
    }
}
