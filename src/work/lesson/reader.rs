//! A lesson, and how it is read.
//!
//! A lesson that has been read can be started: its model opens, and its goals name real actions.

use super::course::{self, COURSE};
use super::goal::Condition;
use crate::analysis::check::{LabelCheck, no_synchronisation};
use crate::analysis::compare::{Game, Role, Unplayable, new_game};
use crate::base::search::Bounds;
use crate::base::source::{Diagnostic, Fault, Source, Span};
use crate::base::text::{quoted, when};
use crate::engine::{Level, Naming, Refusal, Run, Step};
use crate::rccs::ProofSystem;
use crate::read::Edition;
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::History;
use crate::work::setup::{OpenError, Opened, Setup};
use crate::work::store::{self, Field, FileKind, LinkedLesson, Loaded, SavedError, Unread};
use crate::work::view::{Pane, View};

/// The fields that only a lesson with a run has a use for.
const UNUSED_IN_A_GAME: [&str; 12] = [
    "start",
    "never",
    "avoid",
    "view",
    "process",
    "irreversible",
    "no-keys",
    "panes",
    "names",
    "states",
    "rules",
    "wrong",
];

/// A message holds its cause. So the cause is not its source too, or it would be printed twice.
#[derive(Debug, thiserror::Error)]
pub enum LessonError {
    #[error(transparent)]
    Format(#[from] Diagnostic),
    #[error("the lesson's model does not open{}: {}", when(.0.position().is_some(), " (its first line is line 1)"), .0)]
    Model(OpenError),
    #[error("the lesson's start does not run: {0}")]
    Start(Refusal),
    #[error("this version of unravel has no lesson {}. It may be in a newer version", quoted(.0))]
    Unknown(String),
    #[error(transparent)]
    Game(#[from] Unplayable),
}

#[derive(Clone, Debug, Default)]
pub struct Task {
    pub text: String,
    pub hint: Option<String>,
    pub goal: Vec<(Condition, Span)>,
    pub wrong: Vec<WrongTurn>,
    /// Steps that spoil the answer while this is the task at hand.
    pub avoid: Vec<Ban>,
    span: Span,
}

/// A mistake that the author foresees. It spoils nothing.
#[derive(Clone, Debug)]
pub struct WrongTurn {
    pub when: Vec<Condition>,
    /// What the student is told, after a step that makes all of those hold.
    pub why: String,
    span: Span,
}

/// How the screen is when a lesson starts.
#[derive(Clone, Debug)]
pub struct Presentation {
    pub level: Level,
    pub view: View,
    /// Of these, the screen shows those that the level has. Transitions is always one of them.
    pub panes: Vec<Pane>,
    pub naming: Option<Naming>,
    pub history: History,
    pub system: ProofSystem,
}

impl Default for Presentation {
    fn default() -> Self {
        Self {
            level: Level::default(),
            view: View::default(),
            panes: Pane::ALL.to_vec(),
            naming: None,
            history: History::Forgotten,
            system: ProofSystem::default(),
        }
    }
}

/// A lesson that is a bisimulation game.
#[derive(Clone, Debug)]
pub struct GameSetup {
    pub terms: [String; 2],
    pub relation: Relation,
    pub role: Role,
}

#[derive(Clone, Debug, Default)]
pub struct Lesson {
    /// What it was read from.
    pub file: Source,
    pub title: String,
    /// Its place in the built-in course.
    pub number: Option<usize>,
    pub setup: Setup,
    pub game: Option<GameSetup>,
    pub presentation: Presentation,
    pub tasks: Vec<Task>,
    /// What is said once it is solved.
    pub moral: String,
    /// What its author should know about how it was read.
    pub notes: Vec<Diagnostic>,
    pub start: String,
    pub never: Vec<Ban>,
}

/// Steps that spoil the answer.
#[derive(Clone, Debug)]
pub struct Ban {
    pub steps: String,
    /// What the student is told.
    pub why: String,
    span: Span,
}

impl Ban {
    fn read(field: &Field) -> Self {
        let mut why = Field { value: "", ..field.clone() }.prose();
        if why.is_empty() {
            why = format!("Not allowed here: {}.", quoted(field.value));
        }
        Self { steps: field.value.to_owned(), why, span: field.span }
    }
}

impl Lesson {
    /// The game at its start, if the lesson is one.
    pub fn start_game(&self) -> Result<Option<Box<dyn Game>>, LessonError> {
        let Some(GameSetup { terms, relation, role }) = &self.game else { return Ok(None) };
        let sides = terms.each_ref().map(String::as_str);
        let runs = self.setup.open_pair(sides).map_err(LessonError::Model)?;
        Ok(Some(new_game(runs, *relation, Symmetry::Equivalence, Some(*role), Bounds::GAME)?))
    }

    /// A lesson of the course, by its name, its letter or its number.
    pub fn built_in(wanted: &str) -> Option<Result<Self, LessonError>> {
        Self::numbered(course::position(wanted)?)
    }

    pub fn numbered(number: usize) -> Option<Result<Self, LessonError>> {
        let &(name, text) = COURSE.get(number)?;
        let read = Self::read(&Source::new(name, text));
        Some(read.map(|lesson| Self { number: Some(number), ..lesson }))
    }

    /// A lesson of the course goes by its name, so that it counts towards a student's progress.
    pub fn linked(&self) -> LinkedLesson {
        match self.number {
            Some(_) => LinkedLesson::Course(self.file.name.clone()),
            None => LinkedLesson::File(self.file.clone()),
        }
    }

    pub fn of_link(linked: &LinkedLesson) -> Result<Self, LessonError> {
        match linked {
            LinkedLesson::Course(name) => {
                Self::built_in(name).unwrap_or_else(|| Err(LessonError::Unknown(name.clone())))
            }
            LinkedLesson::File(file) => Self::read(file),
        }
    }

    /// Opens a saved run, with its model read as this lesson's is.
    pub fn load_answer(&self, answer: &Source) -> Result<Loaded, SavedError> {
        match self.setup.edition {
            Edition::Current => store::load(answer),
            earlier => store::replay(answer, earlier).or_else(|_| store::load(answer)),
        }
    }

    /// A lesson that works only as an earlier release read its model still opens, with a note.
    pub fn read(file: &Source) -> Result<Self, LessonError> {
        Self::read_in(file, Edition::Current).or_else(|error| {
            let mut earlier = Edition::EARLIER.into_iter();
            let read = earlier.find_map(|edition| Self::read_in(file, edition).ok());
            let Some(mut lesson) = read else { return Err(error) };
            let cause = String::from_iter(error.to_string().lines().take(1));
            lesson.notes.insert(0, file.locate(lesson.setup.edition.note(&cause)));
            Ok(lesson)
        })
    }

    fn read_in(file: &Source, edition: Edition) -> Result<Self, LessonError> {
        let fields = FileKind::Lesson.fields(&file.text).map_err(|fault| file.locate(fault))?;
        Self::of_fields(file, fields, edition)
    }

    /// The lesson that these fields of `file` make. A sheet has such fields too.
    pub fn of_fields<'a>(
        file: &Source,
        fields: impl IntoIterator<Item = Field<'a>>,
        edition: Edition,
    ) -> Result<Self, LessonError> {
        let setup = Setup { edition, ..Setup::new(Source::new(file.short_name(), "")) };
        let mut lesson =
            Self { file: file.clone(), title: file.short_name(), setup, ..Self::default() };
        let mut unread = Unread::default();
        let mut notes = Vec::new();
        let locate = |fault| file.locate(fault);
        for field in fields {
            notes.extend(unread.survey(&field));
            lesson.read_field(&field).map_err(locate)?;
        }
        lesson.check_whole().map_err(locate)?;
        if unread.place_of("rules").is_none() {
            lesson.presentation.system = ProofSystem::of(lesson.presentation.level);
        }
        lesson.check_level(&unread).map_err(locate)?;
        match &lesson.game {
            Some(game) => {
                let terms = game.terms.each_ref().map(String::as_str);
                lesson.setup.open_pair(terms).map_err(LessonError::Model)?;
                for word in UNUSED_IN_A_GAME {
                    if let Some(at) = unread.place_of(word) {
                        notes.push(at.fault(format!("a game does not use `{word}`")));
                    }
                }
            }
            None => {
                let mut run = lesson.open()?.run;
                if let (Some(why), Some(at)) = (run.needs_the_net(), unread.place_of("level"))
                    && lesson.presentation.level != Level::Net
                {
                    let fault = at.fault(format!("{why}, so it needs the level `net`"));
                    return Err(locate(fault.help("remove this line")).into());
                }
                notes.extend(lesson.check_names(&mut run).map_err(locate)?);
            }
        }
        lesson.notes = notes.into_iter().map(locate).collect();
        Ok(lesson)
    }

    /// The run that a student starts from.
    pub fn open(&self) -> Result<Opened, LessonError> {
        let mut opened = self.setup.open().map_err(LessonError::Model)?;
        opened.run.level = self.presentation.level;
        // A lesson of the course may be about the very slip that a note would give away.
        if self.number.is_some() {
            opened.notes.clear();
        }
        opened.notes.splice(..0, self.notes.iter().cloned());
        Step::all(&self.start)
            .try_for_each(|step| opened.run.take(step))
            .map_err(LessonError::Start)?;
        Ok(opened)
    }

    fn read_field(&mut self, field: &Field) -> Result<(), Fault> {
        match field.word {
            "title" => self.title = field.prose(),
            "level" => self.presentation.level = field.choice()?,
            "view" => self.presentation.view = field.choice()?,
            "panes" => {
                let wanted: Vec<Pane> = field.choices()?;
                let is_shown = |pane: &Pane| *pane == Pane::Transitions || wanted.contains(pane);
                self.presentation.panes = Pane::ALL.into_iter().filter(is_shown).collect();
            }
            "names" => self.presentation.naming = Some(field.choice()?),
            "states" => self.presentation.history = field.choice()?,
            "rules" => self.presentation.system = field.choice()?,
            "wrong" => {
                let when = Condition::all(&Field { more: Vec::new(), ..field.clone() })?;
                let why = Field { value: "", ..field.clone() }.prose();
                if when.is_empty() || why.is_empty() {
                    let help = "write the condition on the same line, as in `wrong done a`. Write the message below it, on lines that start with `|`";
                    return Err(field
                        .span
                        .fault("`wrong` needs both a condition and a message")
                        .help(help));
                }
                let turn = WrongTurn { when, why, span: field.span };
                self.task_of(field)?.wrong.push(turn);
            }
            "start" => self.start = field.text(),
            "never" => self.never.push(Ban::read(field)),
            "avoid" => self.task_of(field)?.avoid.push(Ban::read(field)),
            "moral" => self.moral = field.prose(),
            "task" => {
                self.tasks.push(Task { text: field.prose(), span: field.span, ..Task::default() })
            }
            "hint" => self.task_of(field)?.hint = Some(field.prose()),
            "goal" => self.task_of(field)?.goal.extend(
                Condition::all(field)?.into_iter().map(|condition| (condition, field.span)),
            ),
            "left" => self.game().terms[0] = field.text(),
            "right" => self.game().terms[1] = field.text(),
            "by" => {
                self.game().relation = field.choice()?;
                if !self.game().relation.is_playable() {
                    return Err(field.span.fault(Unplayable::Relation(self.game().relation)));
                }
            }
            "as" => self.game().role = field.choice()?,
            _ => self.setup.read_field(field)?,
        }
        Ok(())
    }

    /// The task that `field` belongs to: the latest.
    fn task_of(&mut self, field: &Field) -> Result<&mut Task, Fault> {
        self.tasks.last_mut().ok_or_else(|| {
            field.span.fault(format!("`{}` must come after a `task` line", field.word))
        })
    }

    fn game(&mut self) -> &mut GameSetup {
        self.game.get_or_insert(GameSetup {
            terms: Default::default(),
            relation: Relation::Fr,
            role: Role::Attacker,
        })
    }

    /// Checks every step that the lesson names against the model that `run` is of. Returns the notes.
    fn check_names(&mut self, run: &mut Run) -> Result<Vec<Fault>, Fault> {
        let mut notes = Vec::new();
        let mut labels: Option<LabelCheck> = None;
        for Task { goal, wrong, avoid, .. } in &mut self.tasks {
            let goals = goal.iter_mut().map(|(condition, span)| (condition, *span));
            let turns = wrong.iter_mut().flat_map(|WrongTurn { when, span, .. }| {
                when.iter_mut().map(|condition| (condition, *span))
            });
            for (condition, span) in goals.chain(turns) {
                let is_about_done_actions = condition.is_about_done_actions();
                for steps in &mut condition.steps {
                    notes.extend(check_steps(steps, span, run, &mut labels)?);
                    if is_about_done_actions && !Step::all(steps).all(Step::is_forward) {
                        let message =
                            format!("{} is not an action, so it is never done", quoted(steps));
                        notes.push(
                            span.fault(message)
                                .help("to test the latest step, use `last`, as in `last undo a`"),
                        );
                    }
                }
            }
            for ban in avoid {
                notes.extend(check_steps(&mut ban.steps, ban.span, run, &mut labels)?);
            }
        }
        for ban in &mut self.never {
            notes.extend(check_steps(&mut ban.steps, ban.span, run, &mut labels)?);
        }
        Ok(notes)
    }

    /// Refuses a lesson that asks for something which its level does not show.
    fn check_level(&self, unread: &Unread) -> Result<(), Fault> {
        let Presentation { level, view, ref panes, history, system, .. } = self.presentation;
        let of_panes = panes.iter().map(|pane| pane.level()).max().unwrap_or(Level::Ccs);
        let of_states = if history == History::Kept { Level::Net } else { Level::Ccs };
        let fields = [
            ("view", view.level()),
            ("panes", of_panes),
            ("states", of_states),
            ("rules", system.level()),
            ("irreversible", Level::Ccsk),
        ];
        let mut needs = Vec::new();
        for (word, needed) in fields {
            needs.extend(unread.place_of(word).map(|at| (at, "this line", needed)));
        }
        if let Some(game) = self.game.as_ref().filter(|game| game.relation.sees_history()) {
            let at = unread.place_of("by").or(unread.place_of("level"));
            needs
                .extend(at.map(|at| (at, game.relation.title(Symmetry::Equivalence), Level::Ccsk)));
        }
        for task in self.tasks.iter().filter(|task| task.asks_for_rollback()) {
            needs.push((task.span, "the rollback in this task", Level::Ccsk));
        }
        match needs.into_iter().find(|&(.., needed)| needed > level) {
            Some((at, what, needed)) => Err(at
                .fault(format!("{what} needs the level `{needed}`, but the lesson has `{level}`"))
                .help(format!(
                    "change the lesson's `level` line to `level {needed}`, or remove this part"
                ))),
            None => Ok(()),
        }
    }

    fn check_whole(&self) -> Result<(), Fault> {
        let lacks = |what: &str| Err(Span::at(0).fault(format!("this lesson has no {what}")));
        match (&self.game, &self.tasks[..]) {
            (_, []) => lacks("`task`"),
            (Some(game), _) if game.terms.iter().any(String::is_empty) => {
                lacks("`left`, or no `right`")
            }
            (Some(_), [only]) if only.goal.is_empty() => Ok(()),
            (Some(_), [.., last]) => Err(last
                .span
                .fault("a game has one task and no `goal` line, because its goal is to win")),
            (None, _) if self.setup.source.text.trim().is_empty() => lacks("`model`"),
            (None, tasks) => match tasks.iter().find(|task| task.goal.is_empty()) {
                Some(task) => Err(task.span.fault("this task has no `goal`")),
                None => Ok(()),
            },
        }
    }
}

/// A misspelt action would make a goal that always holds, or never, so it is an error. One that is
/// only in the wrong direction, restricted, or with values that it never carries, gets a note. Full
/// names are given their one spelling. `labels` is made when the first value is met.
fn check_steps(
    steps: &mut String,
    span: Span,
    run: &mut Run,
    labels: &mut Option<LabelCheck>,
) -> Result<Option<Fault>, Fault> {
    if Step::all(steps).next().is_none() {
        let help = "if the name of the step starts with `#`, `*` or `//`, put it in double quotes";
        return Ok(Some(span.fault("a step is missing here, so this has no effect").help(help)));
    }
    if let Some(step) = Step::all(steps).find(|&step| !run.knows(step)) {
        return Err(span.fault(format!("{} names nothing in the model", quoted(step.text))));
    }
    let absent = Step::all(steps).find_map(|step| {
        if let Some(channel) = run.synchronised_in(step) {
            return no_synchronisation(run, &channel);
        }
        run.never_takes(step).map(|absent| absent.to_string()).or_else(|| {
            let label = run.label_with_values(step)?;
            if labels.is_none() {
                *labels = LabelCheck::of(run);
            }
            labels.as_mut()?.note(&label)
        })
    });
    let twofold = Step::all(steps).find_map(|step| {
        let other = run.namesake(step)?;
        let message = format!(
            "{} matches two transitions. It is the id of one, and the label of {other}",
            quoted(step.text)
        );
        Some(span.fault(message).help("to choose one transition, write its id in double quotes"))
    });
    *steps = Vec::from_iter(Step::all(steps).map(|step| run.respelled(step))).join("\n");
    Ok(absent.map(|absent| span.fault(absent)).or(twofold))
}
