//! What a question asks for, beside its task: the form of the answer, and the rules that it is
//! marked by. It comes from the lines that the judge reads, so it cannot differ from them.

use crate::base::source::Source;
use crate::base::text::{Named, counted, listed, one_line, when};
use crate::syntax::logic::{Definitions, Question, Relation, Symmetry};
use crate::syntax::term::value::split_outside_strings;
use crate::work::lesson::Lesson;
use crate::work::sheet::{AnswerKind, Exercise, Logic, RelationClaim, Specification};

pub enum Passage {
    /// It sets what is to be typed in backquotes.
    Prose(String),
    Code(String),
}

use Passage::{Code, Prose};

fn prose(text: &str) -> Passage {
    Prose(text.to_owned())
}

fn code(term: &Source) -> Passage {
    Code(one_line(&term.text))
}

fn names(all: &[String]) -> String {
    listed(all.iter().map(|name| format!("`{name}`")), usize::MAX)
}

/// The definitions that the question can use, under a heading.
pub fn given(exercise: &Exercise) -> Vec<Passage> {
    let lines = Vec::from_iter(exercise.given.text.lines().map(|line| Code(line.to_owned())));
    if lines.is_empty() { lines } else { [prose("Given:")].into_iter().chain(lines).collect() }
}

pub fn instructions(exercise: &Exercise) -> Vec<Passage> {
    match &exercise.kind {
        AnswerKind::Define(specification) => of_definitions(specification, exercise),
        AnswerKind::Formula { holds, fails, logic } => {
            let mut all = Vec::new();
            for (processes, value) in [(holds, "true"), (fails, "false")] {
                if !processes.is_empty() {
                    let lead = if all.is_empty() { "Write a formula that is" } else { "and" };
                    all.push(Prose(format!("{lead} {value} of")));
                    all.extend(processes.iter().map(code));
                }
            }
            all.push(Prose(of_logic(*logic)));
            all
        }
        AnswerKind::Relation(claim) => {
            let order = when(
                claim.relation.is_simulation(),
                " The right side must match each step of the left.",
            );
            vec![
                Prose(format!("Write a {} that has the pair", kind_of(claim))),
                pair(claim),
                Prose(format!("{PAIRS}{order}")),
            ]
        }
        AnswerKind::Either(claim, logic) => vec![
            Prose(format!(
                "If these two are bisimilar, write a {} that has the pair",
                kind_of(claim)
            )),
            pair(claim),
            prose(PAIRS),
            Prose(format!(
                "If they are not, write a formula that is true of only one of them. {}",
                of_logic(*logic)
            )),
        ],
        AnswerKind::Graph { process, is_minimal } => vec![
            prose("Write the transitions of"),
            code(process),
            Prose(format!(
                "Write one on each line, as in `s0 -a-> s1`. The first state is the initial one.{}",
                when(*is_minimal, " No two of your states may be bisimilar.")
            )),
        ],
        AnswerKind::State { process, steps } => vec![
            prose("Write the state of"),
            code(process),
            prose("after the steps"),
            Code(steps.replace('\n', "; ")),
            prose(
                "Write it with keys, as in `a[1].b`, or with memories. You can name the keys as you like.",
            ),
        ],
        AnswerKind::Verdict(question) => [prose("Is this true? Answer `yes` or `no`.")]
            .into_iter()
            .chain(of_questions(std::slice::from_ref(question)))
            .collect(),
        AnswerKind::Run(lesson) => of_run(lesson, exercise),
        AnswerKind::Game(lesson) => {
            let Some(game) = &lesson.game else { return Vec::new() };
            let role = game.role.name();
            vec![
                Prose(format!(
                    "Win the game of {} as the {role}. On the left is",
                    game.relation.title(Symmetry::Equivalence)
                )),
                Code(one_line(&game.terms[0])),
                prose("and on the right"),
                Code(one_line(&game.terms[1])),
                prose("Your answer is your moves, as in `left a; right b`."),
            ]
        }
    }
}

const PAIRS: &str =
    "Write one pair on each line, with the sides in this order. List pairs such as `0 ~ 0` too.";

fn pair(RelationClaim { sides: [left, right], .. }: &RelationClaim) -> Passage {
    Code(format!("{}  ~  {}", one_line(&left.text), one_line(&right.text)))
}

fn kind_of(claim: &RelationClaim) -> &'static str {
    match claim.relation {
        Relation::Weak => "weak bisimulation",
        Relation::Sim => "simulation",
        Relation::WeakSim => "weak simulation",
        _ => "strong bisimulation",
    }
}

fn of_logic(logic: Logic) -> String {
    let mut parts = vec!["`tt`", "`ff`", "`not`", "`and`", "`or`"];
    parts.extend(if logic.is_weak_only {
        &["`<<a>>`", "`[[a]]`"][..]
    } else {
        &["`<a>`", "`[a]`", "`<<a>>`", "`[[a]]`"]
    });
    if logic.has_undo {
        parts.extend(["`<undo a>`", "`[undo a]`", "keys"]);
    }
    if logic.has_fixpoints {
        parts.extend(["`min`", "`max`", "`always`", "`possibly`", "`eventually`", "`until`"]);
    }
    let allowed = match logic.has_the_rest {
        true => "Any formula is allowed.".to_owned(),
        false => format!("You can use {}.", listed(parts, usize::MAX)),
    };
    match logic.most_modalities {
        None => allowed,
        Some(1) => format!("{allowed} Use at most one modality."),
        Some(most) => format!("{allowed} Use at most {most} modalities."),
    }
}

fn of_definitions(specification: &Specification, exercise: &Exercise) -> Vec<Passage> {
    let Specification { heads, uses, may_have_prefixes, requirements, .. } = specification;
    let mut text = format!("Define {}. You can add definitions of your own.", names(heads));
    if !uses.is_empty() {
        text += &format!(" Of the given constants, you may use only {}.", names(uses));
    } else if exercise.given.program.processes().next().is_some() {
        text += " You may not use the given constants.";
    }
    text += when(!may_have_prefixes, " Write no prefix: only put processes together.");
    let mut all = vec![Prose(text)];
    if !requirements.is_empty() {
        all.push(prose("These must hold:"));
        all.extend(requirements.iter().flat_map(|line| of_questions(line)));
    }
    all
}

/// The questions of one line of the sheet, with the definitions that it has.
fn of_questions(line: &[Question]) -> Vec<Passage> {
    if let Some(Definitions(whole)) = line.iter().find_map(|question| question.definitions.as_ref())
    {
        let lines = whole.text.lines().map(str::trim).filter(|line| !line.is_empty());
        return lines.map(|line| Code(line.to_owned())).collect();
    }
    line.iter().map(|question| Code(question.as_statement())).collect()
}

fn of_run(lesson: &Lesson, exercise: &Exercise) -> Vec<Passage> {
    let model = &lesson.setup.source.text;
    let process = model.strip_prefix(&exercise.given.model_text("")).unwrap_or(model);
    let mut all = vec![prose("Take steps in"), Code(one_line(process))];
    let steps = |script: &str| format!("`{}`", script.replace('\n', "; "));
    let mut text = String::new();
    if !lesson.start.is_empty() {
        text += &format!("These steps are taken already: {}. ", steps(&lesson.start));
    }
    let irreversible = Vec::from_iter(lesson.setup.reversal.irreversible.iter().cloned());
    if !irreversible.is_empty() {
        text += &format!("{} cannot be undone. ", names(&irreversible));
    }
    if !lesson.never.is_empty() {
        let banned = lesson.never.iter().flat_map(|ban| ban.steps.lines());
        let banned = banned.flat_map(|line| split_outside_strings(line, ';'));
        let banned = banned.map(str::trim).filter(|step| !step.is_empty()).map(steps);
        text += &format!("A run with {} gets no points. ", Vec::from_iter(banned).join(" or "));
    }
    if lesson.tasks.len() > 1 {
        text += &format!("The task has {}, in order. ", counted(lesson.tasks.len(), "goal"));
    }
    let example = lesson.presentation.level.pick("a; tau(b)", "a; tau(b); undo a");
    all.push(Prose(format!("{text}Your answer is your steps, as in `{example}`.")));
    all
}
