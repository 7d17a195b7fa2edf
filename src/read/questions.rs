//! The questions in a model's text: our `check` and `compare`, and the workbenches' commands.
//!
//! They are read only when they are wanted, so a slip in one never keeps a model from running.

use std::sync::Arc;

use super::comment;
use super::draft::{Draft, WrittenQuestion};
use super::syntax::Syntax;
use super::workbench::{CommandKind, second_command, split_word};
use crate::base::limit::Limit;
use crate::base::source::{Diagnostic, Fault, Source, Span, Texts};
use crate::read::formula::{
    WorkbenchAsk, WorkbenchReader, read_formula, read_formula_in, without_comments,
};
use crate::syntax::logic::{Foreign, Query, Question, Relation, Symmetry};
use crate::syntax::term::word;

/// The questions of one file. Props expand, so a short file can hold many long formulas.
#[derive(Default)]
pub struct QuestionList {
    pub all: Vec<Question>,
    parts: usize,
}

impl QuestionList {
    pub fn add(&mut self, question: Question) -> Result<(), Limit> {
        if let Query::Check(_, formula) = &question.query {
            self.parts += formula.len();
        }
        self.all.push(question);
        Limit::Questions.check(self.all.len()).and(Limit::Formulas.check(self.parts))
    }
}

pub fn in_model(file: &Arc<Texts>, draft: &Draft) -> Result<Vec<Question>, Diagnostic> {
    let source = &file.model;
    let mut reader = WorkbenchReader::new(&source.text);
    let mut questions = QuestionList::default();
    for &asking in &draft.questions {
        let (at, new) = match asking {
            WrittenQuestion::Check { process, formula } => {
                (formula, vec![check(file, process, formula)])
            }
            WrittenQuestion::Compare { sides, by } => (sides[0], compare(source, sides, by)),
            WrittenQuestion::Slip(at) => (at, vec![slip(source, at)]),
            WrittenQuestion::Command(at) => {
                let asked = command(source, draft, &mut reader, at);
                (at, Vec::from_iter(asked.into_iter().chain(run_on_command(source, at))))
            }
        };
        let model_end = draft.revisions.iter().copied().find(|&revision| revision > at.start);
        for question in new {
            let added = questions.add(Question { model_end, ..question });
            added.map_err(|limit| source.locate(at.beyond(limit)))?;
        }
    }
    Ok(questions.all.into_iter().chain(question_as_process(source, draft)).collect())
}

fn unreadable(source: &Source, at: Span, fault: Fault) -> Question {
    Question::new(&written(source, at), Query::Unreadable(source.locate(fault)))
}

/// A command ends at a `;` or with its line. So the `cp(B, F)` of `cp(A, T) cp(B, F)` is a part of
/// the first command, and would never be asked.
fn run_on_command(source: &Source, command: Span) -> Option<Question> {
    let start = command.start + second_command(&source.text[command.start..command.end])?;
    let at = Span { start, ..command };
    let fault = at
        .fault("this command is on the same line as another")
        .help("put `;` or a new line before it");
    Some(unreadable(source, at, fault))
}

/// A file may end in its process. `deadlock` after a question reads as one, and so does `Cp(A, F)`,
/// but both are meant to be asked.
fn question_as_process(source: &Source, draft: &Draft) -> Option<Question> {
    let (process, _) = draft.bare.as_ref()?;
    let at = process.span;
    let text = source.text.get(at.start..at.end)?;
    let (word, arguments) = text.split_once('(').unwrap_or((text, ""));

    let is_check = |question: &WrittenQuestion| matches!(question, WrittenQuestion::Check { .. });
    let fault = if draft.questions.iter().any(is_check) && read_formula(text).is_ok() {
        at.fault("this looks like a formula, but it has no `check`").help(format!(
            "to check it as a formula, write `check: {text};`. If it is a process, \
                 write `{text}.0`"
        ))
    } else if !arguments.is_empty()
        && word.starts_with(char::is_uppercase)
        && CommandKind::of(&word.to_lowercase()).asks()
        && draft.defined_constant(word).is_none()
    {
        at.fault("a command is written in lower case")
            .help(format!("write `{}`", word.to_lowercase()))
    } else {
        return None;
    };
    Some(unreadable(source, at, fault))
}

fn written(source: &Source, at: Span) -> String {
    comment::blank_comments(&source.text[at.start..at.end])
}

fn check(file: &Arc<Texts>, process: Option<Span>, at: Span) -> Question {
    let text = without_comments(&file.model.text[at.start..at.end]);
    Question::check(
        process.map(|process| file.model.part(process)),
        &text,
        read_formula_in(file, at),
    )
}

fn slip(source: &Source, at: Span) -> Question {
    let text = written(source, at);
    let fault = match text.split_whitespace().next() {
        Some("check") if text.contains(':') && text.contains("backtrack") => at
            .fault("this question cannot be read")
            .help("write `check backtracking Sys: always not deadlock;`"),
        Some("check") => at
            .fault("`check` needs a colon before the formula")
            .help("write `check Sys: always not deadlock;`, or `check: F;` for the main process"),
        Some("compare") => at
            .fault("this comparison cannot be read")
            .help("write `compare Sys, Spec by weak;`, with its comma, `by` and `;`"),
        _ => at
            .fault("this formula definition is outside any `check`")
            .help("put the definition inside a `check`, after the colon: `check Sys: X max= F;`"),
    };
    unreadable(source, at, fault)
}

/// One question for each relation.
fn compare(source: &Source, sides: [Span; 2], by: Option<Span>) -> Vec<Question> {
    let asked = match by {
        None => Ok((Relation::USUAL.to_vec(), Symmetry::Equivalence)),
        Some(at) => relations(&written(source, at)).map_err(|why| source.locate(at.fault(why))),
    };
    match asked {
        Ok((relations, symmetry)) => {
            let question = |relation| Question {
                is_by_default: by.is_none(),
                ..Question::compare(sides.map(|side| source.part(side)), relation, symmetry)
            };
            relations.into_iter().map(question).collect()
        }
        Err(error) => vec![Question::new(
            &written(source, sides[0].to(by.unwrap_or(sides[1]))),
            Query::Unreadable(error),
        )],
    }
}

/// `weak, strong`, or `sim preorder`.
fn relations(text: &str) -> Result<(Vec<Relation>, Symmetry), String> {
    let (list, symmetry) = match text.trim().strip_suffix("preorder") {
        Some(list) => (list, Symmetry::Preorder),
        None => (text, Symmetry::Equivalence),
    };
    let chosen = Relation::chosen(list.split(',').map(str::trim), symmetry);
    Ok((chosen.map_err(|error| error.to_string())?, symmetry))
}

/// The question that a workbench's command asks. One that only defines something goes to `reader`.
fn command(
    source: &Source,
    draft: &Draft,
    reader: &mut WorkbenchReader,
    at: Span,
) -> Option<Question> {
    let text = written(source, at);
    let kind = CommandKind::of(&text);
    let (word, arguments) = split_word(&text);
    let name = word::name(arguments.split(['=', '(']).next().unwrap_or_default().trim());
    let is_nc = draft.syntax == Syntax::CwbNc;
    let query = match kind {
        CommandKind::Prop if is_nc => {
            return Some(nc_prop(source, reader, &name, at.start, &draft.tau_channel));
        }
        CommandKind::Prop | CommandKind::Set => {
            reader.define(&name, at.start);
            return None;
        }
        CommandKind::Clear => {
            reader.clear();
            return None;
        }
        CommandKind::Other => return None,
        // CWB-NC's commands have these names, and options that change their meaning.
        _ if is_nc || kind == CommandKind::Foreign => {
            Query::Unsupported(Foreign::Named(word.to_owned()))
        }
        _ => match (reader.ask(at.start), kind) {
            (Ok(WorkbenchAsk::Check { agent, written: at, formula }), _) => {
                let formula = formula.map_err(|fault| source.locate(fault));
                return Some(Question::check(
                    Some(source.part(agent)),
                    &written(source, at),
                    formula,
                ));
            }
            (Ok(WorkbenchAsk::Agents(sides)), CommandKind::Compare(relation, symmetry)) => {
                return Some(Question::compare(
                    sides.map(|side| source.part(side)),
                    relation,
                    symmetry,
                ));
            }
            (Ok(_), _) => Query::Unsupported(Foreign::Named(word.to_owned())),
            (Err(fault), _) => Query::Unreadable(source.locate(fault)),
        },
    };
    Some(Question::new(&text, query))
}

pub fn nc_prop(
    source: &Source,
    reader: &mut WorkbenchReader,
    name: &str,
    start: usize,
    tau_channel: &str,
) -> Question {
    let formula = reader.nc_prop(name, start, tau_channel);
    Question::check(None, name, formula.map_err(|fault| source.locate(fault)))
}
