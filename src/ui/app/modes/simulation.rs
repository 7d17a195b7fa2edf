//! The mode in which a model is stepped: firing, undoing, autoplay, and moving the selection.
//!
//! Every operation on the run goes through [`Simulation::perform_all`], so the lesson sees each one,
//! and the session's lists are never stale. Only a replay, which has no lesson, rewinds the run.

mod backtracking;
mod goal;
mod navigation;
mod replay;

use std::time::Duration;

use anyhow::{Context, anyhow, bail};

use self::goal::{Goal, GoalSearch};
use super::lesson::LessonMode;
use crate::base::source::{Fault, Source};
use crate::base::text::{Grouped, counted, quoted};
use crate::engine::{Bookmark, Captions, Level, Naming, Operation, Run, Step};
use crate::export::draw::Detail;
use crate::export::panes::{Scene, Scroll};
use crate::net::{Direction, KeyPlaces, Move};
use crate::syntax::term::Notation;
use crate::syntax::term::value::spelled;
use crate::ui::app::files::document::Document;
use crate::ui::app::files::piece::Piece;
use crate::ui::app::files::saving::{self, Snapshot};
use crate::ui::app::keys::Command;
use crate::ui::app::questions::answer::{ShownAnswer, ShownWay};
use crate::ui::app::questions::asking::Asking;
use crate::ui::app::request::{Contents, Export, Prompt, Reply, Request, tell};
use crate::ui::app::settings::{Host, Settings};
use crate::ui::app::views::{Depiction, Views};
use crate::work::session::Session;
use crate::work::transition_list::Row;
use crate::work::view::{Pane, View};

/// A run as it was when it was opened, or last saved.
#[derive(Clone, Debug, Default)]
pub struct SavedWork {
    /// The log only grows, so its length tells whether it has changed.
    pub operations: usize,
    pub marks: Vec<Bookmark>,
    pub captions: Captions,
    pub questions: Vec<String>,
}

const FASTEST: Duration = Duration::from_millis(25);
const SLOWEST: Duration = Duration::from_millis(3200);

/// What goes on by itself.
pub enum Play {
    Paused,
    Stepping,
    Searching(Box<GoalSearch>),
}

pub struct Simulation {
    pub document: Document,
    pub session: Session,
    pub lesson: Option<LessonMode>,
    pub play: Play,
    pub scrolls: [Scroll; Pane::ALL.len()],
    pub views: Views,
    pub asking: Asking,
    pub saved: SavedWork,
    /// While it is set aside in a browser: the piece of work that it was.
    pub piece: Option<Piece>,
    /// The names that the user has asked for. Without a choice, they are exact where they fit.
    pub naming: Option<Naming>,
    /// Those that the panes had in the last frame, and those of its view, if that was a picture.
    pub shown: Naming,
    pub pictured: Option<Naming>,
}

impl Simulation {
    pub fn new(document: Document, session: Session) -> Box<Self> {
        Box::new(Self {
            document,
            session,
            lesson: None,
            play: Play::Paused,
            scrolls: Default::default(),
            views: Views::default(),
            asking: Asking::default(),
            saved: SavedWork::default(),
            piece: None,
            naming: None,
            shown: Naming::default(),
            pictured: None,
        })
    }

    /// The same run, lesson and questions, at rest.
    pub fn resumed(self) -> Box<Self> {
        Box::new(Self {
            lesson: self.lesson,
            asking: self.asking,
            saved: self.saved,
            ..*Self::new(self.document, self.session)
        })
    }

    /// A copy of the run and its questions, without the lesson. What is unsaved stays this one's to
    /// ask about.
    pub fn outside_lesson(&self) -> Box<Self> {
        let session = Session::new(self.session.name.clone(), self.session.run.clone());
        let mut copy = Self::new(self.document.clone(), session);
        (copy.asking.questions, copy.naming) = (self.asking.questions.carried_over(), self.naming);
        copy.note_saved();
        copy
    }

    pub fn scene(&self, notation: Notation) -> Scene<'_> {
        Scene { session: &self.session, notation, naming: self.shown }
    }

    pub fn depiction(&self, view: View, settings: &Settings) -> Depiction {
        let (notation, detail) =
            (settings.look.notation, Detail { naming: self.shown, ..settings.detail });
        Depiction {
            view,
            notation,
            detail,
            history: settings.history,
            system: settings.system,
            naming: self.shown,
            asked: self.naming,
            can_zoom: settings.host == Host::Browser,
        }
    }

    /// The names that the user has before them.
    pub fn in_sight(&self) -> Naming {
        self.pictured.unwrap_or(self.shown)
    }

    /// A lesson's choice of panes is for its own level. Any other level shows all that it has.
    pub fn show_at(&mut self, wanted: Level) {
        let level = self.session.run.level_for(wanted);
        let panes = match self.lesson.as_ref().map(|mode| &mode.lesson.presentation) {
            Some(chosen) if chosen.level == level => &chosen.panes[..],
            _ => &Pane::ALL,
        };
        self.session.show_at(level, panes);
    }

    pub fn summary(&self) -> String {
        let steps = counted(self.session.operations().len(), "step");
        format!("{}, as you left it after {steps}.", self.document.setup.source.short_name())
    }

    pub fn command(&mut self, command: Command, settings: &mut Settings) -> Reply {
        use Command as C;
        let (session, run) = (&self.session, &self.session.run);
        if settings.view == View::Questions && !matches!(self.play, Play::Searching(_)) {
            self.asking.questions.refresh(&self.document.setup, session);
            let name = session.name.as_deref();
            if let Some(reply) = self.asking.command(command, &self.document, name) {
                return reply;
            }
        }
        let operation =
            match command {
                C::Hint | C::Continue => return LessonMode::command(self.lesson.as_mut(), command),
                C::NextView | C::PreviousView => return self.navigate(command, settings),
                _ if matches!(self.play, Play::Searching(_)) => {
                    self.play = Play::Paused;
                    return tell("The search is cancelled.");
                }
                C::Fire => Operation::Fire(
                    session
                        .selection()
                        .context("No transition is enabled, so nothing can fire.")?
                        .step(),
                ),
                C::FireNumber(index) => {
                    let lacking = || format!("No transition has the number {}.", index + 1);
                    Operation::Fire(*session.list.enabled.get(index).with_context(lacking)?)
                }
                C::Undo => {
                    let latest = run.to_undo().context(run.level.pick(
                        "You cannot go back: this is the start.",
                        "Nothing to undo: this is the start.",
                    ))?;
                    Operation::Fire(Move::reverse(latest))
                }
                C::Rollback => {
                    let done = session
                        .selection()
                        .map(Row::transition)
                        .filter(|&action| run.key(action).is_some());
                    Operation::Rollback(done.context(
                        "To roll back, first select an action that is done. Then press b.",
                    )?)
                }
                C::Redo => Operation::Redo,
                C::Reset if self.lesson.is_some() => return Ok(Request::RestartLesson),
                C::Reset => Operation::Reset,
                _ => return self.other_command(command, settings),
            };
        self.by_hand(operation, settings)
    }

    /// Anything that the user does by hand stops autoplay. An open input first asks for its value.
    fn by_hand(&mut self, operation: Operation, settings: &Settings) -> Reply {
        self.play = Play::Paused;
        if let Some(input) = operation.transition()
            && let Some((row, choices)) = self.session.choices(input)
        {
            self.select(row);
            return Ok(Request::Ask(Prompt::Value(input), spelled(&choices.get(0))));
        }
        let strays = self.session.recorded().is_some_and(|next| next != operation);
        let request = self.perform(operation, settings)?;
        if strays {
            tell("You have left the replay. Press N to return to it.")
        } else {
            Ok(request)
        }
    }

    /// The commands that name no operation.
    fn other_command(&mut self, command: Command, settings: &mut Settings) -> Reply {
        use Command as C;
        match command {
            C::Next => self.next_step(settings),
            C::Previous => self.previous_step(),
            C::Caption => {
                self.play = Play::Paused;
                let caption = self.session.run.caption().unwrap_or_default();
                Ok(Request::Ask(Prompt::Caption, caption.to_owned()))
            }
            C::Autoplay if matches!(self.play, Play::Paused) => {
                self.play = Play::Stepping;
                self.next_step(settings)
            }
            C::Autoplay => {
                self.play = Play::Paused;
                Ok(Request::Nothing)
            }
            C::Faster | C::Slower => {
                let pace = if command == C::Faster { settings.pace / 2 } else { settings.pace * 2 };
                settings.pace = pace.clamp(FASTEST, SLOWEST);
                tell(format!("Autoplay now takes one step every {} ms.", settings.pace.as_millis()))
            }
            C::Replay => Ok(Request::Replay),
            C::Mark if self.session.run.net().key_places() == KeyPlaces::Dropped => {
                bail!(
                    "This state cannot be marked. Without key places, you may not be able to return to it."
                )
            }
            C::Mark => {
                let run = &self.session.run;
                let mut names = (1..).map(|number| format!("mark {number}"));
                let free = names.find(|name| run.bookmarks.iter().all(|mark| mark.name != *name));
                Ok(Request::Ask(Prompt::Mark, free.unwrap_or_default()))
            }
            C::Branches => Ok(Request::ListBranches),
            C::Deadlock => self.search_for(Goal::Deadlock),
            C::Find => Ok(Request::Ask(Prompt::Action, String::new())),
            C::Question => {
                self.show(&mut settings.view, View::Questions);
                Ok(Request::Ask(Prompt::Question, String::new()))
            }
            C::Save => Ok(Request::Ask(Prompt::Save, self.document.suggested_file())),
            C::Irreversible => self.ask_irreversible(),
            C::Backtrack => self.switch_backtracking(),
            C::Transactions => Ok(Request::ListTransactions),
            C::Process => Ok(Request::ListProcesses),
            C::Export => Ok(Request::ListExports),
            _ => self.navigate(command, settings),
        }
    }

    pub fn answer(&mut self, question: Prompt, answer: String, settings: &Settings) -> Reply {
        match question {
            Prompt::Value(input) => match self.session.receiving(input, &answer) {
                Ok(instance) => self.by_hand(Operation::Fire(Move::forward(instance)), settings),
                Err(why) => {
                    let error = Source::new("value", &answer).locate(Fault::general(why));
                    Ok(Request::Correct(question, answer, error))
                }
            },
            Prompt::Action => self.search_for(Goal::Action(answer)),
            Prompt::Question => {
                self.asking.questions.refresh(&self.document.setup, &self.session);
                Ok(self.asking.add(answer, &self.document.setup, self.session.run.level))
            }
            Prompt::Mark => {
                self.session.run.mark(&answer);
                tell(format!(
                    "Marked this state as {}. Press g to come back to it.",
                    quoted(&answer)
                ))
            }
            Prompt::Caption => {
                self.session.run.set_caption(&answer);
                Ok(Request::Nothing)
            }
            Prompt::Irreversible => self.set_irreversible(&answer),
            Prompt::Save => {
                let questions = self.asking.questions.typed_lines();
                saving::save(&self.document, &self.session, questions, answer.into())
            }
            // The dialog asks for a file to open itself, and the app deals with the others.
            Prompt::Open | Prompt::Export(_) | Prompt::Student | Prompt::HandIn => {
                Ok(Request::Nothing)
            }
        }
    }

    /// `shown` is the view as the user last saw it.
    pub fn export(
        &mut self,
        what: Export,
        path: String,
        settings: &Settings,
        shown: Snapshot,
    ) -> Reply {
        let (what, path) = saving::export_to(what, path.into())?;
        let depiction = self.depiction(View::Net, settings);
        let text = saving::exported(what, &mut self.session, &mut self.views, depiction, shown);
        saving::write(path, text, Contents::Export)
    }

    pub fn pulse(&self, settings: &Settings) -> Option<Duration> {
        match self.play {
            Play::Paused => None,
            Play::Stepping => Some(settings.pace),
            Play::Searching(_) => Some(Duration::ZERO),
        }
    }

    /// One step of autoplay, or one slice of a search and of the walk to what it found.
    pub fn tick(&mut self, settings: &mut Settings, has_time: &dyn Fn() -> bool) -> Reply {
        let mut search = match std::mem::replace(&mut self.play, Play::Paused) {
            Play::Searching(search) => search,
            play => {
                self.play = play;
                return self.next_step(settings);
            }
        };
        if let Some(nowhere) = search.search(&self.session.run, has_time)? {
            return tell(nowhere);
        }
        self.perform_all(settings, |run| search.next_step(run, has_time))?;
        if let Some(arrival) = search.arrive(&mut self.session) {
            return tell(arrival);
        }
        self.play = Play::Searching(search);
        Ok(Request::Nothing)
    }

    /// Goes to the state that the run was in after so many operations, and says by which moves.
    /// During a playback it moves within the recording, so that `n` goes on from there.
    pub fn go_to(&mut self, operations: usize, settings: &Settings) -> Reply {
        if self.session.playback().is_some() {
            self.replay_to(operations);
            let all = self.session.playback().map_or(0, |(steps, _)| steps.len());
            let (step, all) = (Grouped(operations), Grouped(all));
            return tell(format!("Went to step {step} of {all} in the replay."));
        }
        let (run, notation) = (&self.session.run, settings.look.notation);
        let refused = |obstacle| {
            anyhow!("Cannot go there, because a step {}.", run.words(notation).obstacle(&obstacle))
        };
        let way = run.way_to(operations).map_err(refused)?;
        let told = run.words(notation).way(&way, ["undid", "fired"], 8);
        self.play = Play::Paused;
        let mut moves = way.iter().copied().map(Operation::Fire);
        self.perform_all(settings, |_| moves.next())?;
        match way.len() {
            0 => tell("You are there already."),
            _ if !self.session.run.level.is_reversible() => tell("Went there."),
            count => tell(format!("Went there in {}: {told}.", counted(count, "step"))),
        }
    }

    /// Takes the steps of a piece of evidence.
    pub fn walk(&mut self, answer: ShownAnswer, settings: &Settings) -> Reply {
        let Some(ShownWay { steps, arrival }) = &answer.way else { return Ok(Request::Nothing) };
        let remark = format!("Took {}. {arrival}", counted(steps.len(), "step"));
        self.take_script(&steps.join("; "), settings)?;
        self.asking.questions.note_walk(&self.document.setup, &self.session, answer);
        // A lesson says what has been found.
        if self.lesson.is_some() { Ok(Request::Nothing) } else { tell(remark) }
    }

    pub fn take_script(&mut self, script: &str, settings: &Settings) -> anyhow::Result<()> {
        self.play = Play::Paused;
        let (mut steps, mut refusal) = (Step::all(script), None);
        self.perform_all(settings, |run| {
            run.operation_of(steps.next()?).map_err(|why| refusal = Some(why)).ok()
        })?;
        refusal.map_or(Ok(()), |why| Err(why.into()))
    }

    fn search_for(&mut self, goal: Goal) -> Reply {
        self.play = Play::Searching(Box::new(GoalSearch::new(goal, &mut self.session.run)?));
        Ok(Request::Nothing)
    }

    /// The next step of the recording, or else a random one.
    fn next_step(&mut self, settings: &mut Settings) -> Reply {
        if self.session.playback().is_some() {
            return self.next_recorded_step(settings);
        }
        if let Some(why) = self.why_play_ends() {
            self.play = Play::Paused;
            return tell(why);
        }
        let run = &mut self.session.run;
        let Some(step) = settings.random.choose(run, run.usual_undo_chance()) else {
            self.play = Play::Paused;
            let why =
                run.standstill().map(|why| run.words(settings.look.notation).standstill(&why));
            return tell(why.unwrap_or_default());
        };
        self.perform(Operation::Fire(step), settings)
    }

    fn perform(&mut self, operation: Operation, settings: &Settings) -> Reply {
        let (before, mut only) = (self.session.run.done().len(), Some(operation));
        let had_happened = operation
            .transition()
            .is_none_or(|transition| self.session.run.key(transition).is_some());
        self.perform_all(settings, |_| only.take())?;
        let undone = before.saturating_sub(self.session.run.done().len());
        let actions = || counted(undone, "action");
        match operation {
            // The lesson says how to go on.
            _ if self.lesson.as_ref().is_some_and(|mode| mode.progress.broken.is_some()) => {
                Ok(Request::Nothing)
            }
            Operation::Fire(Move { transition, direction: Direction::Reverse })
                if !had_happened =>
            {
                let label = self.session.run.words(settings.look.notation).label(transition);
                tell(format!("That undid {label}, which never happened."))
            }
            Operation::Rollback(_) | Operation::Reset
                if undone > 0 && !self.session.run.level.is_reversible() =>
            {
                tell(format!("Went back {}. Press r to go forward again.", counted(undone, "step")))
            }
            Operation::Rollback(_) => tell(format!("Undid {}. Press r to redo.", actions())),
            Operation::Reset if undone > 0 && self.session.run.backtracks() => {
                tell("Back at the start. Press r to take the steps again, one at a time.")
            }
            Operation::Reset if undone > 0 => {
                tell(format!("Undid {}. Press r to redo them, one at a time.", actions()))
            }
            _ => Ok(Request::Nothing),
        }
    }

    /// Performs the operations that `next` gives, up to the first that is refused. The lists are
    /// read again only once, since that takes as long as the term is wide.
    pub fn perform_all(
        &mut self,
        settings: &Settings,
        mut next: impl FnMut(&mut Run) -> Option<Operation>,
    ) -> anyhow::Result<()> {
        let (run, mut last, mut outcome) = (&mut self.session.run, None, Ok(()));
        while outcome.is_ok()
            && let Some(operation) = next(run)
        {
            let performed = match &mut self.lesson {
                Some(lesson) => lesson.perform(run, operation, settings.look.notation),
                None => run.perform(operation),
            };
            match performed {
                Ok(()) => last = Some(operation),
                Err(obstacle) => {
                    let refusal = run.words(settings.look.notation).refusal(operation, &obstacle);
                    outcome = Err(anyhow::Error::msg(refusal));
                }
            }
        }
        if let Some(operation) = last {
            self.session.note(operation);
            self.scrolls = Default::default();
            self.views.camera.follow();
        }
        outcome
    }
}
