//! What the app does while a sheet is open: its keys, and the way between a question and the
//! simulator.
//!
//! A question borrows the other modes. An answer is typed in the editor, a run or a game is a lesson,
//! and evidence is walked as in the Questions view.

use anyhow::{Context, Result, bail, ensure};

use super::application::{App, Overlay, Subject};
use super::files::document::Document;
use super::files::open::game_of;
use super::keys::Command;
use super::modes::{
    Editing, Editor, GameMode, Picker, PickerRow, Play, SheetMode, Simulation, Trail,
};
use super::request::{Reply, Request, SheetRequest, tell};
use super::settings::Zoom;
use crate::base::id::IndexSet;
use crate::base::source::Source;
use crate::base::text::{counted, head, one_line};
use crate::engine::Step;
use crate::read::Syntax;
use crate::syntax::logic::Question;
use crate::work::lesson::Lesson;
use crate::work::session::Session;
use crate::work::setup::Setup;
use crate::work::sheet::AnswerKind;
use crate::work::view::View;

impl App {
    pub(super) fn open_mode(&mut self) -> Result<&mut SheetMode> {
        self.sheet.as_deref_mut().context("This needs an exercise sheet. Press f to open one.")
    }

    /// Whether `subject` belongs to the open sheet. All its models have the name of its file.
    pub(super) fn is_of_the_sheet(&self, subject: &Subject) -> bool {
        let setup = match subject {
            Subject::Model(simulation) => Some(&simulation.document.setup),
            Subject::Game(game) => game.lesson.as_ref().map(|mode| &mode.lesson.setup),
            Subject::Exercise | Subject::Nothing => None,
        };
        self.sheet
            .as_ref()
            .zip(setup)
            .is_some_and(|(mode, setup)| setup.source.name == mode.sheet.file.name)
    }

    /// The reply, if `command` is the sheet's. Beside a process, most keys are the simulator's.
    pub(super) fn sheet_command(&mut self, command: Command) -> Option<Reply> {
        use Command as C;
        let is_own = matches!(command, C::NextExercise | C::PreviousExercise | C::HandIn);
        let (Some(mode), true) = (&mut self.sheet, self.overlay.is_none() || command == C::Share)
        else {
            return (is_own && self.overlay.is_none())
                .then(|| self.open_mode().map(|_| Request::Nothing));
        };
        let show = |position| Ok(Request::Sheet(SheetRequest::Show(position)));
        let (current, last) = (mode.current, mode.sheet.exercises.len() - 1);
        let is_busy = match &self.subject {
            Subject::Model(model) => {
                matches!(model.play, Play::Searching(_)) || self.settings.zoom == Zoom::In
            }
            _ => false,
        };
        Some(match (command, matches!(self.subject, Subject::Exercise)) {
            (C::NextExercise | C::Continue, _) | (C::Right | C::NextView, true) => {
                match current < last {
                    true => show(current + 1),
                    false => tell("This is the last question. Press H to hand in your answers."),
                }
            }
            (C::PreviousExercise, _) | (C::Left | C::PreviousView, true) => {
                show(current.saturating_sub(1))
            }
            (C::Back, _) if !is_busy => show(current),
            (C::Hint, _) if mode.exercise().hint.is_none() => tell("There is no hint for this."),
            (C::Hint, _) => {
                mode.hint = mode.hint.toggled();
                Ok(Request::Nothing)
            }
            (C::Edit, _) => self.type_answer(),
            (C::Process, _) => self.list_processes(),
            (C::HandIn | C::Save | C::Share, _) => return self.hand_in(command),
            (C::Irreversible, _) => tell("A sheet says itself which actions are irreversible."),
            (C::Backtrack, _) => tell("A sheet says itself whether a process backtracks."),
            (C::Fire, true) => self.begin_answer(),
            (C::FireNumber(position), true) => show(position.min(last)),
            (C::Branches, true) => self.list_exercises(),
            (C::WhyNot, true) => self.follow_trail(),
            (C::Up | C::Down | C::PageUp | C::PageDown | C::First | C::Last, true) => {
                mode.scroll(command);
                Ok(Request::Nothing)
            }
            _ => return None,
        })
    }

    pub(super) fn serve_sheet(&mut self, request: SheetRequest) -> Reply {
        let mode = self.open_mode()?;
        match request {
            SheetRequest::Show(position) => mode.show(position),
            SheetRequest::Answer(text) => mode.set_answer(text),
            SheetRequest::Load(file) => mode.take_answers(&file)?,
            SheetRequest::Step(term) => return self.step_process(&term, None),
        }
        (self.subject, self.overlay) = (Subject::Exercise, None);
        Ok(Request::Nothing)
    }

    /// Takes what the editor, the run or the game on the screen now says as the answer. An answer
    /// that is known to be right is not spoiled by playing on, and none by only looking at it.
    pub(super) fn note_answer(&mut self) {
        let Some(mode) = &mut self.sheet else { return };
        let played = match (&self.overlay, &self.subject) {
            (Some(Overlay::Editor(editor)), _) if editor.editing == Editing::Answer => {
                return mode.set_answer(editor.text());
            }
            (_, Subject::Model(model)) => {
                model.lesson.as_ref().map(|own| own.lesson.steps_of(&model.session.run))
            }
            (_, Subject::Game(game)) => {
                let (board, setup) = (
                    game.game.board(),
                    game.lesson.as_ref().and_then(|own| own.lesson.game.as_ref()),
                );
                setup.filter(|setup| setup.role == board.role).map(|_| board.script.join("; "))
            }
            _ => None,
        };
        if let Some(played) = played {
            let is_new = mode.played.as_ref().is_some_and(|before| *before != played);
            if is_new && !mode.is_known_right() {
                mode.set_answer(played.clone());
            }
            mode.played = Some(played);
        }
        mode.settle();
    }

    fn type_answer(&mut self) -> Reply {
        let editor = Editor::of_answer(self.open_mode()?.answer());
        (self.subject, self.overlay) = (Subject::Exercise, Some(Overlay::Editor(editor)));
        Ok(Request::Nothing)
    }

    fn begin_answer(&mut self) -> Reply {
        let exercise = self.open_mode()?.exercise();
        match &exercise.kind {
            AnswerKind::Run(lesson) | AnswerKind::Game(lesson) => {
                let lesson = Lesson::clone(lesson);
                self.play(lesson)
            }
            AnswerKind::Verdict(_) => {
                let row = |word: &str| {
                    PickerRow::new(
                        word,
                        &as_prose(&exercise.task),
                        Request::Sheet(SheetRequest::Answer(word.to_owned())),
                    )
                };
                self.overlay =
                    Some(Overlay::Picker(Picker::new("Your answer", vec![row("yes"), row("no")])));
                Ok(Request::Nothing)
            }
            _ => self.type_answer(),
        }
    }

    /// Opens the run or the game, after the steps that the answer has so far.
    fn play(&mut self, lesson: Lesson) -> Reply {
        let mode = self.open_mode()?;
        mode.played = None;
        let answer = mode.answer().to_owned();
        let (operations, count) =
            if lesson.game.is_none() { lesson.operations_of(&answer) } else { (Vec::new(), 0) };
        let is_cut = operations.len() < count;
        let request = self.begin_lesson(lesson)?;
        match &mut self.subject {
            Subject::Model(simulation) => {
                let mut operations = operations.into_iter();
                simulation.perform_all(&self.settings, |_| operations.next())?;
            }
            Subject::Game(game) => {
                for step in Step::all(&answer) {
                    let Ok(index) = game.game.board().choice(step.text) else { break };
                    game.command(Command::FireNumber(index))?;
                }
            }
            Subject::Exercise | Subject::Nothing => {}
        }
        if is_cut {
            return tell(
                "Only a part of your answer can be taken. Your next step replaces the rest.",
            );
        }
        Ok(request)
    }

    fn list_exercises(&mut self) -> Reply {
        let mode = self.open_mode()?;
        let rows = mode.sheet.exercises.iter().enumerate().map(|(position, exercise)| {
            let name = format!("{} {}", mode.sign(position).text, exercise.id);
            let about = format!(
                "{}, {}. {}.\n{}",
                exercise.id,
                exercise.points.counted(),
                mode.standing(position),
                exercise.task
            );
            PickerRow::new(&name, &as_prose(&about), Request::Sheet(SheetRequest::Show(position)))
        });
        let mut picker = Picker::new("Questions", rows.collect());
        picker.pick(mode.current);
        self.overlay = Some(Overlay::Picker(picker));
        Ok(Request::Nothing)
    }

    /// The student's own processes come first, then the question's, and then the given ones.
    fn list_processes(&mut self) -> Reply {
        let mode = self.open_mode()?;
        ensure!(mode.has_processes(), "In this question, your steps are the answer.");
        let (exercise, definitions) = (mode.exercise(), mode.definitions(None));
        let mut terms = IndexSet::default();
        if let AnswerKind::Define(specification) = &exercise.kind {
            terms.extend(specification.names.iter().cloned());
        }
        terms.extend(exercise.processes().into_iter().map(|term| term.text.clone()));
        terms.extend(definitions.program.names_without_parameters().map(str::to_owned));
        let setup = |term: &String| model(mode, term, None);
        let runs = terms
            .iter()
            .take(100)
            .filter(|term| setup(term).open().is_ok_and(|opened| opened.closed().is_ok()));
        let rows = Vec::from_iter(runs.map(|term| {
            let about = format!(
                "* Step this process. That does not change your answer.\n\n{}",
                setup(term).source.text
            );
            PickerRow::new(
                &head(one_line(term), 40),
                &about,
                Request::Sheet(SheetRequest::Step(term.clone())),
            )
        }));
        ensure!(!rows.is_empty(), "There is no process to step yet. Press e to write yours.");
        self.overlay = Some(Overlay::Picker(Picker::new("Processes", rows)));
        Ok(Request::Nothing)
    }

    /// `question` is the one that the term stands in, if it does.
    fn step_process(&mut self, term: &str, question: Option<&Question>) -> Reply {
        let setup = model(self.open_mode()?, term, question);
        let opened = setup.open()?;
        let simulation =
            Simulation::new(Document::new(setup), Session::new(opened.name, opened.run));
        self.turn_to(Subject::Model(simulation));
        (self.settings.view, self.settings.zoom) = (View::Step, Zoom::Out);
        Ok(Request::Nothing)
    }

    /// Takes the steps of a counterexample, or opens the game of a comparison that fails.
    fn follow_trail(&mut self) -> Reply {
        let mode = self.open_mode()?;
        let (question, way) = match mode.trail() {
            Some(Trail::Steps(question, way)) => (question.clone(), way),
            Some(Trail::Game(question)) => {
                let plain = Question { definitions: None, ..question.clone() };
                let game = game_of(&model(mode, "0", Some(question)), &plain)?;
                self.subject = Subject::Game(GameMode::new(game, None));
                self.set_level(self.settings.level);
                return Ok(Request::Nothing);
            }
            None => bail!("There are no steps to show for this answer."),
        };
        for term in question.query.processes() {
            self.step_process(&term.text, Some(&question))?;
        }
        if let Subject::Model(simulation) = &mut self.subject {
            simulation.take_script(&way.steps.join("; "), &self.settings)?;
        }
        tell(format!("Took {}. {}", counted(way.steps.len(), "step"), way.arrival))
    }
}

/// A model of the sheet, which runs `term`.
fn model(mode: &SheetMode, term: &str, question: Option<&Question>) -> Setup {
    let source = Source::new(&mode.sheet.file.name, &mode.definitions(question).model_text(term));
    Setup { syntax: Some(Syntax::Ccs), ..Setup::new(source) }
}

/// For the preview of a list, which sets a leading comment as prose.
pub(super) fn as_prose(text: &str) -> String {
    Vec::from_iter(text.lines().map(|paragraph| format!("* {paragraph}"))).join("\n*\n")
}
