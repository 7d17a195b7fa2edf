//! Steps that must meet the goals of a lesson, and moves that must win its game.

use super::{Miss, Shares};
use crate::analysis::compare::Ending;
use crate::base::limit::Limit;
use crate::base::search::{Bounds, Budget};
use crate::base::source::Source;
use crate::base::text::{counted, quoted, when};
use crate::engine::{Level, Operation, Refusal, Run, Step};
use crate::net::{Direction, Move};
use crate::syntax::term::Notation;
use crate::syntax::term::value::split_list;
use crate::work::lesson::{Lesson, Progress};
use crate::work::sheet::mark::{Grounds, Remark};
use crate::work::store::FileKind;

/// The answer is steps as `--do` takes them. A saved run can answer a lesson.
pub(super) fn run(lesson: &Lesson, answer: &Source, bounds: Bounds) -> Result<Shares, Miss> {
    let (progress, stop) = match FileKind::of(&answer.text) {
        Some(FileKind::Run) if lesson.is_of_a_sheet() => {
            return Err(Miss::unread("This is a saved run. Write the steps, as in `a; b`."));
        }
        Some(FileKind::Run) => (of_saved_run(lesson, answer)?, None),
        _ => of_steps(lesson, &as_script(&answer.text), bounds)?,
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
    let next = progress.task(lesson).map(|task| {
        let conditions =
            Vec::from_iter(task.goal.iter().map(|(condition, _)| condition.to_string()));
        let text = format!("The next goal is a state where {}.", conditions.join(", and "));
        Remark::on(Grounds::Goal, text)
    });
    let remarks = [count].into_iter().chain(stop).chain(next).collect();
    Ok(Shares { met: progress.met, all, remarks })
}

/// On paper, students number their steps, or put commas between them.
fn as_script(answer: &str) -> String {
    let steps_in = |line: &str| {
        let is_number = |word: &str| {
            word.strip_suffix(['.', ')']).is_some_and(|digits| digits.parse::<u32>().is_ok())
        };
        let numbered = line.trim().split_once(' ').filter(|(first, _)| is_number(first));
        split_list(numbered.map_or(line, |(_, step)| step)).join("; ")
    };
    Vec::from_iter(answer.lines().map(steps_in)).join("\n")
}

fn of_saved_run(lesson: &Lesson, answer: &Source) -> Result<Progress, Miss> {
    let loaded = lesson.load_answer(answer).map_err(|error| Miss::unread(error.to_string()))?;
    Limit::AnswerSteps.check(loaded.opened.run.log().len())?;
    Progress::of(lesson, &loaded.setup, &loaded.opened.run)
        .map_err(|why| Miss::wrong(format!("This is no answer to the question, because {why}.")))
}

/// The progress up to the first step that cannot be taken, and why that cannot.
fn of_steps(
    lesson: &Lesson,
    steps: &str,
    bounds: Bounds,
) -> Result<(Progress, Option<Remark>), Miss> {
    Limit::AnswerSteps.check(Step::all(steps).count())?;
    let mut run = lesson.open().map_err(Miss::undecided)?.run;
    let (mut progress, mut budget) = (Progress::default(), Budget::within(bounds));
    for (number, step) in (1..).zip(Step::all(steps)) {
        // A step is looked for among all that are enabled, and a goal among all that are done.
        budget.spend(100 * (run.done().len() + run.enabled().len()))?;
        let stop = |grounds, why: &str| {
            let ended =
                |line: &str| format!("{line}{}", when(!line.ends_with(['.', ':', '?']), "."));
            let why = Vec::from_iter(why.lines().map(str::trim).map(ended)).join(" ");
            Some(Remark::on(grounds, format!("Your run stops at step {number}: {why}")))
        };
        let operation = match operation_of(step, &mut run) {
            Ok(operation) => operation,
            Err(why) => {
                let is_clear = matches!(why, Refusal::Blocked { .. }) && run.knows(step);
                let grounds = if is_clear { Grounds::None } else { Grounds::Unclear };
                return Ok((progress, stop(grounds, &why.to_string())));
            }
        };
        if lesson.is_forward_only()
            && !matches!(operation, Operation::Fire(step) if step.direction == Direction::Forward)
        {
            return Ok((progress, stop(Grounds::Unclear, "in plain CCS, a step cannot be undone")));
        }
        match progress.perform(lesson, &mut run, operation) {
            // A lesson ends with its last goal. In a sheet, `never` holds for every step.
            Ok(taken) if progress.broken.is_none() => {
                progress.broken = lesson.never_allows(&run, &taken)
            }
            Ok(_) => {}
            Err(obstacle) => {
                let why = run.words(Notation::Ascii).refusal(operation, &obstacle);
                return Ok((progress, stop(Grounds::None, &why)));
            }
        }
    }
    Ok((progress, None))
}

/// `redo` is a step here, unless the model can do an action of that name.
fn operation_of(step: Step, run: &mut Run) -> Result<Operation, Refusal> {
    match run.operation_of(step) {
        Err(_) if step.text == "redo" => Ok(Operation::Redo),
        other => other,
    }
}

impl Lesson {
    fn is_of_a_sheet(&self) -> bool {
        FileKind::of(&self.file.text) == Some(FileKind::Sheet)
    }

    /// At the level `ccs`, an undo on the screen only takes a step out of the answer.
    fn is_forward_only(&self) -> bool {
        self.is_of_a_sheet() && self.presentation.level == Level::Ccs
    }

    /// The operations that the steps of an answer stand for, as far as they can be taken. With
    /// them comes the number of its steps.
    pub fn operations_of(&self, answer: &str) -> (Vec<Operation>, usize) {
        let steps = &as_script(answer);
        let count = Step::all(steps).count();
        let Ok(mut run) = self.open().map(|opened| opened.run) else { return (Vec::new(), count) };
        let take = |step| {
            let operation = operation_of(step, &mut run).ok()?;
            run.perform(operation).ok().map(|()| operation)
        };
        (Step::all(steps).take(Limit::AnswerSteps.most()).map_while(take).collect(), count)
    }

    /// The inverse: the answer that a run of this lesson is. It costs as much as taking its steps.
    pub fn steps_of(&self, run: &Run) -> String {
        let (mut replay, mut steps) = (run.rewound(), Vec::new());
        let operations = match self.is_forward_only() {
            true => run.actions().map(|done| Operation::Fire(Move::forward(done))).collect(),
            false => run.log().to_vec(),
        };
        for operation in operations {
            steps.push(match operation {
                Operation::Fire(step) => replay.step_for(step),
                Operation::Rollback(done) => {
                    let key = replay.key(done).map(|key| replay.shown(key)).unwrap_or_default();
                    format!("rollback {key}")
                }
                Operation::Redo => "redo".to_owned(),
                Operation::Reset => "reset".to_owned(),
            });
            // These were all performed, from this same start.
            let _ = replay.perform(operation);
        }
        steps.get(Step::all(&self.start).count()..).unwrap_or_default().join("; ")
    }
}

pub(super) fn game(lesson: &Lesson, answer: &Source) -> Result<Shares, Miss> {
    let game = lesson.start_game().map_err(Miss::undecided)?;
    let mut game = game.ok_or_else(|| Miss::undecided("this lesson is no game"))?;
    for (number, step) in (1..).zip(Step::all(&answer.text)) {
        if game.board().ending.is_some() {
            break;
        }
        Limit::AnswerMoves.check(number)?;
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
            let attack = quoted(&attack.action());
            Err(Miss::wrong(format!("The machine wins after {moves}: you cannot answer {attack}.")))
        }
        (Some(_), _) => Err(Miss::wrong(format!(
            "The machine wins after {moves}: it has answered every attack."
        ))),
        (None, _) => Err(Miss::wrong(format!("The game is not over after {moves}."))),
    }
}
