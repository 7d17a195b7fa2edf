//! From a text to the mode that shows it.
//!
//! On an error nothing has changed, so the run is kept.

use anyhow::{Result, anyhow, bail};

use super::document::Document;
use crate::analysis::compare::{Game, new_game};
use crate::base::search::Bounds;
use crate::base::text::{counted, listed, quoted, when};
use crate::engine::Run;
use crate::read::ModelError;
use crate::syntax::logic::{Query, Question};
use crate::syntax::term::Notation;
use crate::ui::app::destinations::branch_name;
use crate::ui::app::modes::{Editor, Picker, Simulation};
use crate::ui::app::questions::list::Questions;
use crate::ui::app::request::Request;
use crate::ui::app::settings::Host;
use crate::work::lesson::Lesson;
use crate::work::session::Session;
use crate::work::setup::{OpenError, Opened, Setup};
use crate::work::store::{self, Carried, Edits, FileKind, Loaded, SavedError};

type PreludeSteps = dyn FnOnce(&mut Run) -> Result<()>;

/// The steps to take before the user's first. They wait while the user chooses a process.
pub struct Prelude {
    pub steps: Box<PreludeSteps>,
    /// Whether the run then goes back to its start, to be played back.
    pub is_recording: bool,
}

impl Prelude {
    pub fn new(steps: impl FnOnce(&mut Run) -> Result<()> + 'static) -> Self {
        Self { steps: Box::new(steps), is_recording: false }
    }
}

/// What a text turns out to need. A run comes with what to say about it.
pub enum Opening {
    Lesson(Box<Lesson>),
    /// It has several processes.
    Choice(Picker),
    /// It has an error, and the user may have no other editor to mend that in.
    Faulty(Box<Editor>),
    Run(Box<Simulation>, Request),
    /// A run that has all the steps of the one that it replaces.
    SameRun(Box<Simulation>, Request),
}

/// What the user should know of a model that has just been read, as a sentence.
pub fn notes(opened: &Opened) -> Option<String> {
    let messages = Vec::from_iter(opened.notes.iter().map(|note| note.message()));
    (!messages.is_empty()).then(|| format!("Note: {}.", messages.join("; ")))
}

/// Opens a model, a saved run or a lesson.
pub fn open(document: Document, prelude: &mut Option<Prelude>, host: Host) -> Result<Opening> {
    let kind = FileKind::of(&document.setup.source.text);
    if kind == Some(FileKind::Lesson) {
        return Ok(Opening::Lesson(Lesson::read(&document.setup.source)?.into()));
    }
    // The questions of a link wait in the setup while the user chooses a process.
    let plain = Setup { typed_questions: Vec::new(), ..document.setup.clone() };
    let Loaded { mut setup, mut opened } = match store::open(&plain) {
        Err(SavedError::Open(OpenError::Model(ModelError::Several { .. }))) => {
            return Picker::processes(document, Request::Open).map(Opening::Choice);
        }
        Err(SavedError::Open(error))
            if host == Host::Browser && document.path.is_some() && error.position().is_some() =>
        {
            return Ok(Opening::Faulty(Editor::of_other_file(&document)));
        }
        loaded => loaded?,
    };
    opened.run.level = opened.level.unwrap_or_default();
    let is_recording = prelude.as_ref().is_some_and(|prelude| prelude.is_recording);
    if let Some(Prelude { steps, .. }) = prelude.take() {
        steps(&mut opened.run)?;
    }
    let steps = counted(opened.run.log().len(), "step");
    let request = match notes(&opened) {
        _ if is_recording => Request::Replay,
        Some(notes) => Request::Tell(notes),
        None if kind.is_some() && !opened.run.log().is_empty() => Request::Tell(format!(
            "This is where the run ended, after {steps}. Press P to replay it."
        )),
        None => Request::Nothing,
    };
    let mut questions = Questions::default();
    questions.adopt(&std::mem::take(&mut setup.typed_questions))?;
    questions.adopt(&document.setup.typed_questions)?;
    // A saved run holds a copy of its model, so it is not the model's own file.
    let path = if kind.is_none() { document.path } else { None };
    let document = Document { setup, path, edits: document.edits };
    let mut simulation = Simulation::new(document, Session::new(opened.name, opened.run));
    simulation.asking.questions = questions;
    simulation.note_saved();
    Ok(Opening::Run(simulation, request))
}

/// Opens a changed text of the model of `before`, and takes again the steps that still apply.
pub fn change(before: &Simulation, mut document: Document) -> Result<Opening> {
    let mut opened = document.setup.open();
    if matches!(opened, Err(OpenError::Model(ModelError::Several { .. }))) {
        // A new definition must not make the process that was running a matter of choice.
        let running = Setup { process: before.session.name.clone(), ..document.setup.clone() };
        let Ok(same) = running.open() else {
            return Picker::processes(document, Request::Change).map(Opening::Choice);
        };
        (document.setup, opened) = (running, Ok(same));
    }
    let (old, mut opened) = (before.session.run_to_the_end(), opened?);
    let carried = store::carry_over(&old, &mut opened.run);
    let (kept, all) = (carried.actions, old.done().len());
    let lost = what_is_lost(&old, &carried);
    let has_all = kept == all && lost.is_empty();
    let mut replayed = String::new();
    if all > 0 {
        replayed += &format!(", and replayed {kept} of {}", counted(all, "action"));
    }
    if !lost.is_empty() {
        replayed += &format!(". The new model cannot reach {}", listed(lost, 6));
    }
    if !old.captions.is_empty() && (kept < all || opened.run.captions.len() < old.captions.len()) {
        replayed +=
            ". Some steps are gone, so their captions moved to earlier steps. Check your captions";
    }
    replayed += when(!has_all, ". Press o to find the earlier run");
    let notes = notes(&opened).map(|notes| format!(" {notes}")).unwrap_or_default();
    let lesson = when(before.lesson.is_some(), " You are now outside the lesson.");
    let irreversible = &document.setup.reversal.irreversible;
    let request = Request::Tell(match document.edits {
        _ if document.setup.reversal.undoer != before.document.setup.reversal.undoer => {
            let kept =
                if has_all { String::new() } else { format!(" Unravel began again{replayed}.") };
            match opened.run.backtracks() {
                true => format!("Backtracking is on.{kept}{lesson} Press T for the transactions."),
                false => format!("Backtracking is off.{kept}{lesson}"),
            }
        }
        _ if *irreversible != before.document.setup.reversal.irreversible => {
            let names = if irreversible.is_empty() {
                format!("no {}action", when(opened.run.has_irreversible_actions(), "further "))
            } else {
                listed(irreversible, 6)
            };
            format!("Made {names} irreversible{replayed}.{lesson}{notes}")
        }
        Edits::Saved => format!("Reloaded{replayed}.{lesson}{notes}"),
        Edits::Unsaved => format!("Accepted{replayed}.{lesson} Press s to save the model.{notes}"),
    });
    let is_whole = has_all && before.lesson.is_none();
    let mut after = Simulation::new(document, Session::new(opened.name, opened.run));
    // A replay must not jump to its end. If the steps are no longer the same, it starts again.
    if let Some((_, followed)) = before.session.playback() {
        let is_same = after.session.run.log().len() == old.log().len();
        after.session.replay_to(if is_same { followed } else { 0 });
    }
    Ok(if is_whole { Opening::SameRun(after, request) } else { Opening::Run(after, request) })
}

/// The marks and the branches of `old` that were not carried over, by the names that `g` gave them.
fn what_is_lost(old: &Run, Carried { lost_marks, lost_branches, .. }: &Carried) -> Vec<String> {
    let marks = lost_marks.iter().map(|name| format!("the mark {}", quoted(name)));
    let branch = |&end: &usize| format!("the {}", branch_name(old, end, Notation::Unicode));
    marks.chain(lost_branches.iter().map(branch)).collect()
}

/// The game of a comparison among a model's questions.
pub fn game_of(setup: &Setup, question: &Question) -> Result<Box<dyn Game>> {
    let Query::Compare(sides, relation, symmetry) = &question.query else {
        bail!("Only a comparison can be played as a game.");
    };
    let runs = setup.open_sides(question, sides)?;
    new_game(runs, *relation, *symmetry, None, Bounds::GAME)
        .map_err(|why| anyhow!("Cannot play: {:#}.", anyhow!(why)))
}
