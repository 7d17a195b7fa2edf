//! Steps that must meet the goals of a lesson, and moves that must win its game.

use super::{Miss, Shares};
use crate::analysis::compare::Ending;
use crate::base::limit::Limit;
use crate::base::source::Source;
use crate::base::text::{counted, quoted, when};
use crate::engine::{Operation, Run, Step};
use crate::net::Direction;
use crate::syntax::term::Notation;
use crate::work::lesson::{Lesson, Progress};
use crate::work::sheet::mark::Remark;
use crate::work::store::FileKind;

/// The answer is steps as `--do` takes them, or a saved run.
pub(super) fn run(lesson: &Lesson, answer: &Source) -> Result<Shares, Miss> {
    let (progress, stop) = match FileKind::of(&answer.text) {
        Some(FileKind::Run) => (of_saved_run(lesson, answer)?, None),
        _ => of_steps(lesson, &answer.text)?,
    };
    if let Some(why) = progress.broken {
        return Err(Miss::wrong(format!("Your run takes a forbidden step. {why}")));
    }
    let all = lesson.tasks.len();
    let count = Remark::new(match (progress.met, all) {
        (0, 1) => "Your run does not meet the goal yet.".to_owned(),
        (1, 1) => "Your run meets the goal.".to_owned(),
        (met, _) => format!("Your run meets {met} of {all} goals."),
    });
    Ok(Shares { met: progress.met, all, remarks: [count].into_iter().chain(stop).collect() })
}

fn of_saved_run(lesson: &Lesson, answer: &Source) -> Result<Progress, Miss> {
    let loaded = lesson.load_answer(answer).map_err(|error| Miss::unread(error.to_string()))?;
    Limit::AnswerSteps.check(loaded.opened.run.log().len())?;
    Progress::of(lesson, &loaded.setup, &loaded.opened.run)
        .map_err(|why| Miss::wrong(format!("This is no answer to the question, because {why}.")))
}

/// The progress up to the first step that cannot be taken, and why that cannot.
fn of_steps(lesson: &Lesson, steps: &str) -> Result<(Progress, Option<Remark>), Miss> {
    Limit::AnswerSteps.check(Step::all(steps).count())?;
    let mut run = lesson.open().map_err(Miss::undecided)?.run;
    let mut progress = Progress::default();
    for (number, step) in (1..).zip(Step::all(steps)) {
        let taken = operation_of(step, &mut run).and_then(|operation| {
            let refusal =
                |obstacle, run: &Run| run.words(Notation::Ascii).refusal(operation, &obstacle);
            progress
                .perform(lesson, &mut run, operation)
                .map_err(|obstacle| refusal(obstacle, &run))
        });
        match taken {
            // A lesson ends with its last goal. In a sheet, `never` holds for every step.
            Ok(taken) if progress.broken.is_none() => {
                progress.broken = lesson.never_allows(&run, &taken)
            }
            Ok(_) => {}
            Err(why) => {
                let why = why.trim_end_matches('.');
                return Ok((
                    progress,
                    Some(Remark::new(format!("Your run stops at step {number}: {why}."))),
                ));
            }
        }
    }
    Ok((progress, None))
}

/// `redo` is a step here, unless the model can do an action of that name.
fn operation_of(step: Step, run: &mut Run) -> Result<Operation, String> {
    match run.operation_of(step) {
        Err(_) if step.text == "redo" => Ok(Operation::Redo),
        other => other.map_err(|why| why.to_string()),
    }
}

impl Lesson {
    /// The operations that the steps of an answer stand for, as far as they can be taken.
    pub fn operations_of(&self, steps: &str) -> Vec<Operation> {
        let Ok(mut run) = self.open().map(|opened| opened.run) else { return Vec::new() };
        let take = |step| {
            let operation = operation_of(step, &mut run).ok()?;
            run.perform(operation).ok().map(|()| operation)
        };
        Step::all(steps).take(Limit::AnswerSteps.most()).map_while(take).collect()
    }

    /// The inverse: the answer that a run of this lesson is. It costs as much as taking its steps.
    pub fn steps_of(&self, run: &Run) -> String {
        let (mut replay, mut steps) = (run.rewound(), Vec::new());
        for &operation in run.log() {
            steps.push(match operation {
                Operation::Fire(step) => replay.step_for(step),
                Operation::Rollback(done) => {
                    let key = replay.key(done).map(|key| replay.shown(key)).unwrap_or_default();
                    format!("rollback {key}")
                }
                Operation::Redo => "redo".to_owned(),
                Operation::Reset => "reset".to_owned(),
            });
            // The log holds only what was performed, from this same start.
            let _ = replay.perform(operation);
        }
        steps.get(Step::all(&self.start).count()..).unwrap_or_default().join("; ")
    }
}

pub(super) fn game(lesson: &Lesson, answer: &Source) -> Result<Shares, Miss> {
    Limit::AnswerSteps.check(Step::all(&answer.text).count())?;
    let game = lesson.start_game().map_err(Miss::undecided)?;
    let mut game = game.ok_or_else(|| Miss::undecided("this lesson is no game"))?;
    for (number, step) in (1..).zip(Step::all(&answer.text)) {
        if game.board().ending.is_some() {
            break;
        }
        let choice = game.board().choice(step.text);
        game.choose(choice.map_err(|why| Miss::wrong(format!("In move {number}, {why}.")))?)?;
    }
    let board = game.board();
    let moves = counted(board.script.len(), "move");
    match (board.ending, board.moves.last()) {
        (Some(ending), _) if ending.winner() == board.role => {
            Ok(Shares::right(format!("You win after {moves}.")))
        }
        (Some(Ending::NoAnswer | Ending::OtherCauses), Some(attack)) => {
            let undo = when(attack.direction == Direction::Reverse, "undo ");
            let attack = quoted(&format!("{undo}{}", attack.label));
            Err(Miss::wrong(format!("The machine wins after {moves}: you cannot answer {attack}.")))
        }
        (Some(_), _) => Err(Miss::wrong(format!(
            "The machine wins after {moves}: it has answered every attack."
        ))),
        (None, _) => Err(Miss::wrong(format!("The game is not over after {moves}."))),
    }
}
