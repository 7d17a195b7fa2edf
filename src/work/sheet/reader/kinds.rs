//! The lines of a question that say which kind of answer it takes, and when that is right.

use super::fields::Section;
use crate::analysis::compare::Unsuitable;
use crate::base::source::{Diagnostic, Source};
use crate::base::text::{Named, listed, quoted};
use crate::engine::{Run, Step};
use crate::read::{Edition, Form, Given, ModelError, read_properties};
use crate::syntax::logic::{Query, Question, Relation};
use crate::syntax::term::value::{split_label, split_list};
use crate::work::lesson::{Lesson, LessonError};
use crate::work::setup::OpenError;
use crate::work::sheet::exercise::{AnswerKind, Logic, RelationClaim, Sheet, Specification};
use crate::work::sheet::judge::{definitions_for, open};
use crate::work::store::Field;

const KINDS: [&str; 9] =
    ["define", "formula", "relation", "either", "graph", "state", "verdict", "run", "game"];

/// The lines of a `run` question that a lesson has too.
const OF_A_LESSON: [&str; 10] =
    ["goal", "never", "avoid", "wrong", "start", "irreversible", "view", "panes", "names", "rules"];

pub struct KindReader<'a, 'b> {
    pub section: Section<'a>,
    pub given: &'b Given,
    /// It gets the notes.
    pub sheet: &'b mut Sheet,
    pub task: &'b str,
}

impl<'a> KindReader<'a, '_> {
    pub fn read(mut self, heading: &Field) -> Result<AnswerKind, Diagnostic> {
        self.section.check_spelling()?;
        let field = match &self.section.among(&KINDS)[..] {
            [only] => only.clone(),
            [] => {
                let kinds = listed(KINDS.map(|kind| format!("`{kind}`")), KINDS.len());
                let help = format!("the kinds are {kinds}");
                return Err(self
                    .fault(heading, "this question has no kind of answer")
                    .with_help(help));
            }
            [first, second, ..] => {
                let message = format!(
                    "a question has one kind of answer, and this one has `{}` already",
                    first.word
                );
                return Err(self.fault(second, message));
            }
        };
        let field = self.without_option(field);
        let kind =
            match field.word {
                "define" => AnswerKind::Define(self.specification(&field)?),
                "formula" => self.formula(&field)?,
                "relation" => {
                    let relations =
                        [Relation::Strong, Relation::Weak, Relation::Sim, Relation::WeakSim];
                    AnswerKind::Relation(self.claim(&field, &relations)?)
                }
                "either" => {
                    let claim = self.claim(&field, &[Relation::Strong, Relation::Weak])?;
                    let is_weak_only = claim.relation == Relation::Weak;
                    AnswerKind::Either(claim, Logic { is_weak_only, ..self.size_of_formula()? })
                }
                "graph" => {
                    let (process, _) = self.process(&field, &field.text())?;
                    AnswerKind::Graph { process, is_minimal: self.section.flag("minimal")? }
                }
                "state" => self.state(&field)?,
                "verdict" => match &self.questions(&field, self.given)?[..] {
                    [only] => AnswerKind::Verdict(Box::new(only.clone())),
                    _ => return Err(self.fault(
                        &field,
                        "`verdict` takes one question. A `compare` needs `by`, and one relation",
                    )),
                },
                "run" => self.run(&field)?,
                _ => self.game(&field)?,
            };
        self.section.finish(&format!("in a `{}` question", field.word))?;
        Ok(kind)
    }

    /// `minimal` and `as` may also end the line of their kind. They then count as the next line.
    fn without_option(&mut self, field: Field<'a>) -> Field<'a> {
        let option = match field.word {
            "graph" => field.value.strip_suffix(" minimal").map(|rest| (rest, "minimal", "")),
            "game" => field.value.rsplit_once(" as ").map(|(rest, role)| (rest, "as", role.trim())),
            _ => None,
        };
        let Some((rest, word, value)) = option else { return field };
        self.section.add(made(&field, word, value));
        Field { value: rest, ..field }
    }

    fn fault(&self, field: &Field, message: impl std::fmt::Display) -> Diagnostic {
        self.section.file.locate(field.span.fault(message))
    }

    fn failure(&self, field: &Field, error: OpenError) -> Diagnostic {
        match error {
            OpenError::Model(ModelError::Invalid(error)) => error,
            other => self.fault(field, other),
        }
    }

    /// `text` is a part of `field`.
    fn process(&mut self, field: &Field, text: &str) -> Result<(Source, Run), Diagnostic> {
        if text.trim().is_empty() {
            return Err(self.fault(field, format!("a process is missing after `{}`", field.word)));
        }
        let text = text.trim().trim_end_matches(';').to_owned();
        let term = Source { text, ..self.section.file.part(field.span) };
        let program = self.given.with_process(term.clone())?;
        self.sheet.notes.extend(program.notes());
        let run = open(&self.given.program, &term).map_err(|error| self.failure(field, error))?;
        Ok((term, run))
    }

    /// What a line asks, as a model would. Each of its processes must open with `given`.
    fn questions(&self, field: &Field, given: &Given) -> Result<Vec<Question>, Diagnostic> {
        let questions = read_properties(&field.in_place(self.section.file))?;
        let form = || {
            let help = "write `check P: F`, or `compare P, Q by weak`".to_owned();
            self.fault(field, format!("`{}` needs a question that names its processes", field.word))
                .with_help(help)
        };
        for question in &questions {
            match &question.query {
                Query::Unreadable(error) => return Err(error.clone()),
                Query::Check(None, _) | Query::Unsupported(_) => return Err(form()),
                Query::Check(..) | Query::Compare(..) => {}
            }
            let program = definitions_for(question, given)?;
            let runs = question.query.processes().iter().map(|term| open(&program, term));
            let runs =
                runs.collect::<Result<Vec<_>, _>>().map_err(|error| self.failure(field, error))?;
            if let (&Query::Compare(_, relation, _), [left, right]) = (&question.query, &runs[..]) {
                Unsuitable::check(relation, [left, right])
                    .map_err(|why| self.fault(field, why.to_string()))?;
            }
        }
        if questions.is_empty() { Err(form()) } else { Ok(questions) }
    }

    fn specification(&mut self, field: &Field) -> Result<Specification, Diagnostic> {
        let heads = split_list(&field.text());
        let names = Vec::from_iter(heads.iter().map(|head| split_label(head).0.to_owned()));
        // With these in place of the student's, all that the requirements use must be defined.
        let stand_ins = String::from_iter(heads.iter().map(|head| format!("{head} = 0;\n")));
        if let Some(name) = names.iter().find(|name| self.given.program.defines(name)) {
            return Err(self.fault(
                field,
                format!("{} is given, so a student cannot define it", quoted(name)),
            ));
        }
        let whole =
            self.given.with(Source { text: stand_ins, ..self.section.file.part(field.span) });
        let whole = whole.ok().filter(|whole| names.iter().all(|name| whole.program.defines(name)));
        let Some(whole) = whole.filter(|whole| whole.check_upper_case().is_ok()) else {
            return Err(self.fault(field, "`define` needs names in upper case, as in `define Impl` or `define Buffer(n), Reader`"));
        };
        let mut uses = Vec::new();
        for field in self.section.all("uses") {
            for name in split_list(&field.text()) {
                if !self.given.program.defines(&name) {
                    return Err(
                        self.fault(&field, format!("{} is not a given constant", quoted(&name)))
                    );
                }
                uses.push(name);
            }
        }
        whole.check(&uses)?;
        let lines = self.section.among(&["require", "hidden"]);
        let requirements =
            lines.iter().map(|line| self.questions(line, &whole)).collect::<Result<_, _>>()?;
        let may_have_prefixes = !self.section.flag("no-prefixes")?;
        Ok(Specification { heads, names, uses, may_have_prefixes, requirements })
    }

    fn formula(&mut self, field: &Field) -> Result<AnswerKind, Diagnostic> {
        let mut processes = |word| {
            let fields = self.section.all(word);
            fields
                .iter()
                .map(|field| Ok(self.process(field, &field.text())?.0))
                .collect::<Result<Vec<_>, Diagnostic>>()
        };
        let (holds, fails) = (processes("holds")?, processes("fails")?);
        if !field.text().is_empty() || (holds.is_empty() && fails.is_empty()) {
            return Err(self.fault(field, "`formula` stands alone. Below it, write `holds P` and `fails Q` on lines of their own"));
        }
        let mut logic = self.size_of_formula()?;
        for field in self.section.all("allow") {
            for word in split_list(&field.text()) {
                match word.as_str() {
                    "undo" => logic.has_undo = true,
                    "fixpoints" => logic.has_fixpoints = true,
                    "all" => {
                        logic = Logic {
                            has_undo: true,
                            has_fixpoints: true,
                            has_the_rest: true,
                            ..logic
                        }
                    }
                    _ => {
                        return Err(
                            self.fault(&field, "`allow` takes `undo`, `fixpoints` or `all`")
                        );
                    }
                }
            }
        }
        Ok(AnswerKind::Formula { holds, fails, logic })
    }

    fn size_of_formula(&mut self) -> Result<Logic, Diagnostic> {
        let Some(field) = self.section.optional("modalities")? else { return Ok(Logic::default()) };
        let most = field
            .text()
            .parse()
            .map_err(|_| self.fault(&field, "`modalities` needs a whole number"))?;
        Ok(Logic { most_modalities: Some(most), ..Logic::default() })
    }

    /// `P, Q by R`.
    fn claim(
        &mut self,
        field: &Field,
        relations: &[Relation],
    ) -> Result<RelationClaim, Diagnostic> {
        let text = field.text().replace("\nby ", " by ");
        let (sides, name) = text.rsplit_once(" by ").unwrap_or((&text, ""));
        let relation = relations.iter().find(|relation| relation.name() == name.trim());
        let ([left, right], Some(&relation)) = (&split_list(sides)[..], relation) else {
            let names = listed(relations.iter().map(|relation| quoted(relation.name())), 9);
            let fault = self.fault(
                field,
                format!("write `{} P, Q by R`, and nothing more on this line", field.word),
            );
            return Err(fault.with_help(format!("the choices for R are {names}")));
        };
        let mut sides = Vec::new();
        for side in [left, right] {
            let (term, run) = self.process(field, side)?;
            if run.done().len() > 0 && field.word != "game" {
                return Err(
                    self.fault(field, "the processes of a relation cannot have keys or memories")
                );
            }
            if run.backtracks() && field.word != "game" {
                let help = "ask `verdict compare backtracking P, Q by weak` instead".to_owned();
                let message = "the processes of a relation cannot backtrack";
                return Err(self.fault(field, message).with_help(help));
            }
            sides.push(term);
        }
        Ok(RelationClaim { sides: [sides[0].clone(), sides[1].clone()], relation })
    }

    fn state(&mut self, field: &Field) -> Result<AnswerKind, Diagnostic> {
        let text = field.text();
        let is_word = |&(at, word): &(usize, &str)| {
            text[..at].ends_with(char::is_whitespace)
                && text[at + word.len()..].starts_with(char::is_whitespace)
        };
        let Some((at, word)) = text.match_indices("after").find(is_word) else {
            return Err(self.fault(field, "write `state P after STEPS`, as in `state a.b after a`"));
        };
        let (process, mut run) = self.process(field, &text[..at])?;
        let model = self.given.with_process(process.clone())?.model(None);
        let forms = model.map_err(|error| self.failure(field, error.into()))?.past.forms;
        if forms.ids().any(|form| matches!(forms[form], Form::Monitored(..))) {
            return Err(self.fault(field, "this process can have keys, but no memories"));
        }
        let steps = text[at + word.len()..].trim().to_owned();
        Step::all(&steps)
            .try_for_each(|step| run.take(step))
            .map_err(|why| self.fault(field, why))?;
        Ok(AnswerKind::State { process, steps })
    }

    /// Each goal is a task of a lesson.
    fn run(&mut self, field: &Field) -> Result<AnswerKind, Diagnostic> {
        let (process, _) = self.process(field, &field.text())?;
        let model = self.given.model_text(&process.text);
        let lines = self.section.among(&OF_A_LESSON);
        let mut fields = vec![made(field, "model", &model)];
        let mut has_goal = false;
        for line in lines {
            if line.word == "goal" {
                fields.push(made(&line, "task", self.task));
                has_goal = true;
            } else if ["avoid", "wrong"].contains(&line.word) && !has_goal {
                return Err(self.fault(
                    &line,
                    format!("`{}` must come after the `goal` that it is for", line.word),
                ));
            }
            fields.push(line);
        }
        if !has_goal {
            return Err(
                self.fault(field, "a `run` question needs a `goal` line, such as `goal done a, b`")
            );
        }
        Ok(AnswerKind::Run(self.lesson(field, fields)?))
    }

    fn game(&mut self, field: &Field) -> Result<AnswerKind, Diagnostic> {
        let playable = Vec::from_iter(Relation::all().filter(|relation| relation.is_playable()));
        let RelationClaim { sides: [left, right], relation } = self.claim(field, &playable)?;
        let Some(role) = self.section.optional("as")? else {
            return Err(self.fault(field, "a game needs a line `as attacker` or `as defender`"));
        };
        let fields = vec![
            made(field, "model", &self.given.text),
            made(field, "left", &left.text),
            made(field, "right", &right.text),
            made(field, "by", relation.name()),
            made(field, "task", self.task),
            role,
        ];
        Ok(AnswerKind::Game(self.lesson(field, fields)?))
    }

    fn lesson(&mut self, field: &Field, fields: Vec<Field>) -> Result<Box<Lesson>, Diagnostic> {
        let usual = [made(field, "syntax", "ccs"), made(field, "level", self.sheet.level.name())];
        let read =
            Lesson::of_fields(self.section.file, usual.into_iter().chain(fields), Edition::Current);
        let mut lesson = read.map_err(|error| match error {
            LessonError::Format(error) => error,
            other => self.fault(field, other),
        })?;
        self.sheet.notes.append(&mut lesson.notes);
        Ok(Box::new(lesson))
    }
}

/// A line of a lesson that stands for `field`.
fn made<'a>(field: &Field, word: &'a str, value: &'a str) -> Field<'a> {
    Field { word, value, more: Vec::new(), span: field.span }
}
