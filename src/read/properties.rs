//! Questions that come without their model: a file of properties, or a line that a user types.
//!
//! Such a text is CWB-NC's `.mu`, or is read as a model's would be, or else is one formula.

use super::comment;
use super::program::{Model, Program};
use super::questions::{QuestionList, nc_prop};
use super::substring::Substring;
use super::syntax::Syntax;
use super::workbench::{CommandKind, has_agents};
use crate::base::id::IndexSet;
use crate::base::limit::Limit;
use crate::base::source::{Diagnostic, Fault, Source, Span, Texts};
use crate::read::formula::{WorkbenchReader, read_formula_in};
use crate::syntax::logic::{Definitions, Query, Question};
use crate::syntax::term::word;

pub struct Properties {
    pub questions: Vec<Question>,
    /// On how the file was read, and on what it says to no effect.
    pub notes: Vec<Diagnostic>,
}

/// The questions alone.
pub fn read_properties(source: &Source) -> Result<Vec<Question>, Diagnostic> {
    Properties::read(source, None).map(|properties| properties.questions)
}

impl Properties {
    /// `model` is what the questions will be asked of. Only a CAAL project needs it.
    pub fn read(source: &Source, model: Option<&Program>) -> Result<Self, Diagnostic> {
        let code = comment::blank_any(&source.text);
        if source.is_project() || has_statements(&code) {
            return Self::of_statements(source, model);
        }
        let after_prop = code.trim_start().strip_prefix("prop");
        let is_mu_file = after_prop.is_some_and(|rest| rest.starts_with(char::is_whitespace));
        let questions =
            if is_mu_file { mu_file(source, &code)? } else { vec![typed_formula(source)?] };
        Ok(Self { questions, notes: Vec::new() })
    }

    /// Each question whose processes may use the file's definitions takes them along.
    fn of_statements(source: &Source, model: Option<&Program>) -> Result<Self, Diagnostic> {
        let program = Program::parse_properties(source.clone())?;
        let mut questions = program.questions()?;
        let mut notes = program.notes();
        let definitions =
            program.has_definitions().then(|| Definitions(program.texts.model.clone().into()));
        let is_models = |term: &Source| {
            let is_name = term.text.chars().all(|c| word::is_in_name(c) || "'-".contains(c));
            is_name && !program.defines(&term.text)
        };
        // A CAAL project always holds a model. If that and the given one both define all that is
        // asked about, then the given one replaces it: otherwise it would not be checked at all.
        let is_in_both = |term: &Source| {
            program.defines(&term.text) && model.is_some_and(|model| model.defines(&term.text))
        };
        let is_replaced = source.is_project()
            && questions.iter().flat_map(|question| question.query.processes()).all(is_in_both);
        let declared = program.declarations();
        if let Some((_, at)) = declared.irreversible.first()
            && questions.iter().any(|question| matches!(question.query, Query::Check(None, _)))
        {
            let fault = at.fault("this cannot apply to a `check` that names no process");
            return Err(
                program.locate(fault.help("name the process, or move this line into the model"))
            );
        }
        let mut is_used = false;
        for question in &mut questions {
            let has_data =
                matches!(&question.query, Query::Check(_, formula) if formula.text.is_some());
            let may_use = !is_replaced
                && (!question.query.processes().iter().all(is_models)
                    || (has_data && !declared.is_empty())
                    || !declared.irreversible.is_empty());
            if may_use && definitions.is_some() {
                question.definitions = definitions.clone();
                is_used = true;
            } else {
                question.model_end = None;
            }
        }
        if !is_used && program.processes().next().is_some() {
            let note = if is_replaced {
                "the model's definitions are used, and not those in this file. The model defines \
                 every process that the questions name"
            } else {
                "the definitions in this file are not used: no question names one of them"
            };
            notes.push(program.locate(Fault::general(note)));
        }
        if is_used && are_self_contained(&questions, &program) {
            let note = "no question is about the model. The questions name only processes that \
                 this file defines. To check the model, move those definitions into the model's \
                 file";
            notes.push(program.locate(Fault::general(note)));
        }
        if let Some(at) = program.main_process() {
            let note = at.fault("no question is about this process");
            notes.push(program.locate(note.help("name it in a question: `check a.b: <a>tt;`")));
        }
        Ok(Self { questions, notes })
    }
}

/// Whether `questions` need no definition but those of their own `file`.
fn are_self_contained(questions: &[Question], file: &Program) -> bool {
    // Reading a term copies the whole file. So none is read twice, and nor is a name of a sound file.
    let mut known = IndexSet::default();
    if file.flaw().is_none() {
        known.extend(file.names_without_parameters());
    }
    let is_defined = |term: &Source| {
        let model = file.with_term(term.clone(), None).map(|program| program.model(None));
        matches!(model, Ok(Ok(Model { undefined: None, .. })))
    };
    questions.iter().all(|question| {
        let mut new = question.query.processes().iter().filter(|term| known.insert(&term.text));
        !matches!(question.query, Query::Check(None, _)) && new.all(is_defined)
    })
}

/// Whether a text without comments has a statement of a model's file other than a `prop`.
fn has_statements(code: &str) -> bool {
    let asks_as_edinburgh = code.split(';').any(has_asking_command);
    let asks_as_we_do = code.split([';', '\n']).any(|line| {
        let mut words = line.split(|c: char| c.is_whitespace() || ":(".contains(c));
        matches!(words.find(|word| !word.is_empty()), Some("check" | "compare"))
    });
    asks_as_edinburgh || asks_as_we_do || has_agents(code) || Syntax::of(code) == Syntax::CwbNc
}

/// Whether a line of `statement` starts as `checkprop(` does. The bracket may stand on the line
/// after its command.
fn has_asking_command(statement: &str) -> bool {
    let mut previous = "";
    for line in statement.lines().map(str::trim).filter(|line| !line.is_empty()) {
        if let Some((before, _)) = line.split_once('(') {
            let word = if before.is_empty() { previous } else { before.trim_end() };
            if word.chars().all(char::is_alphanumeric) && CommandKind::of(word).asks() {
                return true;
            }
        }
        previous = line;
    }
    false
}

/// The questions of each typed line that was stored. A line that cannot be read becomes a question
/// that says why, so that the work around it still opens.
pub fn read_stored(lines: &[String]) -> Result<Vec<Vec<Question>>, Limit> {
    let mut all = Vec::new();
    let mut counted = QuestionList::default();
    for line in lines {
        let questions = read_properties(&Source::new("question", line))
            .unwrap_or_else(|error| vec![Question::new(line, Query::Unreadable(error))]);
        questions.iter().try_for_each(|question| counted.add(question.clone()))?;
        all.push(questions);
    }
    Ok(all)
}

/// A formula, as a question about the model's own process.
pub fn typed_formula(source: &Source) -> Result<Question, Diagnostic> {
    let file = Texts::of(source.clone()).into();
    let formula = read_formula_in(&file, Span { start: 0, end: source.text.len() })?;
    Ok(Question::check(None, &source.text, Ok(formula)))
}

/// A series of `prop name = F`, without terminators.
fn mu_file(source: &Source, code: &str) -> Result<Vec<Question>, Diagnostic> {
    let mut reader = WorkbenchReader::new(&source.text);
    let mut questions = QuestionList::default();
    for (start, _) in code.match_indices("prop") {
        let is_word =
            code[..start].chars().next_back().is_none_or(|c| c.is_whitespace() || c == ';');
        let rest = &code[start + "prop".len()..];
        if !is_word || !rest.starts_with(char::is_whitespace) {
            continue;
        }
        let name = rest
            .trim_start()
            .split(|c: char| c == '=' || c.is_whitespace())
            .next()
            .unwrap_or_default();
        let question = nc_prop(source, &mut reader, &word::name(name), start, &word::free_tau(&[]));
        questions.add(question).map_err(|limit| source.locate(Span::at(start).beyond(limit)))?;
    }
    if let Some(at) = stray_statement(code) {
        let fault =
            at.fault("this is not a prop").help("a `.mu` file can contain only `prop name = F`");
        let stray =
            Question::new(&source.text[at.start..at.end], Query::Unreadable(source.locate(fault)));
        questions.add(stray).map_err(|limit| source.locate(at.beyond(limit)))?;
    }
    Ok(questions.all)
}

/// The first text of a `.mu` file that ends a prop, and starts none: after a `;`, or a `set`.
fn stray_statement(code: &str) -> Option<Span> {
    let mut is_between = false;
    for statement in Substring::statements(code) {
        let text = statement.text.trim().trim_end_matches(';');
        let first = text.split_whitespace().next();
        if first == Some("set") || (is_between && first.is_some_and(|word| word != "prop")) {
            return Some(statement.trimmed().take(text.len()).span());
        }
        is_between = statement.text.ends_with(';') || (is_between && first.is_none());
    }
    None
}
