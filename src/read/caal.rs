//! The properties of a CAAL project, as questions, and as the statements of a file of ours.
//!
//! The status that a project records is kept only to be compared with our verdict.

use std::fmt::Write;

use serde_json::Value;

use super::comment;
use crate::base::id::IndexSet;
use crate::base::limit::Limit;
use crate::base::source::{Diagnostic, Fault, Source};
use crate::base::text::{listed, one_line, quoted};
use crate::read::formula::read_formula;
use crate::syntax::logic::{Foreign, Formula, Modality, Query, Question, Relation, Symmetry};
use crate::syntax::term::word;

const PROJECT_KEYS: [&str; 5] = ["id", "title", "ccs", "inputMode", "properties"];
const PROPERTY_KEYS: [&str; 4] = ["className", "status", "options", "comment"];
const FORMULA_KEYS: [&str; 5] = ["comment", "time", "process", "definitions", "topFormula"];
const RELATION_KEYS: [&str; 5] = ["comment", "time", "type", "firstProcess", "secondProcess"];

/// A model as a file of ours.
pub struct CcsText {
    pub text: String,
    /// The questions that our syntax cannot ask. The text has each as a comment.
    pub left_as_comments: Vec<String>,
}

pub struct Project<'a> {
    source: &'a Source,
    json: Value,
}

impl<'a> Project<'a> {
    /// The model has been read from `source`, so it is JSON.
    pub fn of(source: &'a Source) -> Self {
        Self { source, json: serde_json::from_str(&source.text).unwrap_or_default() }
    }

    fn properties(&self) -> Result<&[Value], Diagnostic> {
        let refusal = |why: String| self.source.locate(Fault::general(why));
        let properties = match &self.json["properties"] {
            Value::Null => &[][..],
            Value::Array(properties) => properties,
            _ => return Err(refusal(
                "the \"properties\" of this CAAL project are not a list; export it from CAAL again"
                    .to_owned(),
            )),
        };
        Limit::Questions.check(properties.len()).map_err(|limit| refusal(limit.to_string()))?;
        Ok(properties)
    }

    /// Whether the project is in timed CCS. Only there do `time` and delays mean anything.
    fn is_timed(&self) -> bool {
        self.json["inputMode"].as_str().is_some_and(|mode| mode.eq_ignore_ascii_case("TCCS"))
    }

    /// A note on what the project says and we do not read.
    pub fn ignored(&self) -> Option<Fault> {
        let mut ignored = IndexSet::from_iter(unknown_keys(&self.json, &PROJECT_KEYS));
        let mode = &self.json["inputMode"];
        if !mode.is_null() && mode != "CCS" && !self.is_timed() {
            ignored.insert(format!("the input mode {}", quoted(&mode.to_string())));
        }
        for property in self.properties().unwrap_or_default() {
            let options = &property["options"];
            let known = if property["className"] == "HML" { FORMULA_KEYS } else { RELATION_KEYS };
            ignored.extend(unknown_keys(property, &PROPERTY_KEYS));
            ignored.extend(unknown_keys(options, &known));
            if options["time"] == "timed" && !self.is_timed() {
                ignored.insert("`timed` outside TCCS".to_owned());
            }
        }
        if ignored.is_empty() {
            return None;
        }
        Some(Fault::general(format!("ignored {} in this CAAL project", listed(ignored, 5))))
    }

    pub fn questions(&self) -> Result<Vec<Question>, Diagnostic> {
        let numbered = self.properties()?.iter().zip(1..);
        Ok(numbered.map(|(property, number)| self.question(property, number)).collect())
    }

    fn question(&self, property: &Value, number: usize) -> Question {
        let name = format!("{} (property {number})", self.source.name);
        let mut question = read(property, &name).unwrap_or_else(|fault| {
            let error = Source::new(&name, "").locate(fault);
            Question::new(&format!("property {number}"), Query::Unreadable(error))
        });
        let has_delay = matches!(&question.query, Query::Check(_, formula) if has_delay(formula));
        if self.is_timed() && (has_delay || property["options"]["time"] == "timed") {
            question.query = Query::Unsupported(Foreign::Timed);
        }
        let status = &property["status"];
        let recorded = match status.as_u64().or_else(|| status.as_str()?.parse().ok()) {
            Some(code @ (0 | 1)) => Some(code == 0),
            _ => None,
        };
        let comment = property["options"]["comment"].as_str().or(property["comment"].as_str());
        let comment = comment.map(one_line).filter(|comment| !comment.is_empty());
        Question { comment, recorded, ..question }
    }

    /// The model, and then each property as a `check` or a `compare`, under its comment.
    /// `asks` reads one such statement, which is kept only if that gives its question again.
    pub fn as_ccs(&self, asks: impl Fn(&str) -> Vec<Question>) -> Result<CcsText, Diagnostic> {
        let mut text = self.source.file_text();
        let mut left_as_comments = Vec::new();
        let properties = self.properties()?;
        if let Some(title) = self.json["title"].as_str()
            && !properties.is_empty()
        {
            let _ = writeln!(text, "\n* The properties of the CAAL project {}", one_line(title));
        }
        for (property, number) in properties.iter().zip(1..) {
            let question = self.question(property, number);
            text.push('\n');
            if let Some(comment) = &question.comment {
                let _ = writeln!(text, "* {comment}");
            }
            let statement = match &question.query {
                Query::Check(Some(process), _) => {
                    let formula = formula_text(&property["options"]).unwrap_or_default();
                    format!("check {}: {}", process.text.trim(), closed(&formula))
                }
                Query::Compare(..) => format!("compare {};", question.text),
                _ => String::new(),
            };
            if matches!(&asks(&statement)[..], [again] if is_same(again, &question)) {
                let _ = writeln!(text, "{statement}");
            } else {
                let _ = writeln!(
                    text,
                    "* Unravel cannot ask this: {}",
                    one_line(&property.to_string())
                );
                left_as_comments.push(question.text);
            }
        }
        Ok(CcsText { text, left_as_comments })
    }
}

fn unknown_keys(object: &Value, known: &[&str]) -> Vec<String> {
    let Some(object) = object.as_object() else { return Vec::new() };
    object
        .keys()
        .filter(|key| !known.contains(&key.as_str()))
        .map(|key| quoted(&one_line(key)))
        .collect()
}

fn is_same(one: &Question, other: &Question) -> bool {
    one.text == other.text && matches!(one.query, Query::Check(..) | Query::Compare(..))
}

/// In timed CCS, `<1>F` and `[0,2]F` let time pass.
fn has_delay(formula: &Formula) -> bool {
    formula.modalities().any(|modality| match modality {
        Modality::Step(labels, _) | Modality::Weak(labels) => {
            labels.listed().iter().any(|label| word::is_number(label))
        }
        Modality::Undo(_) | Modality::UndoKey(_) => false,
    })
}

/// `text` with a `;` after its last word, which a comment may follow.
fn closed(text: &str) -> String {
    let code = comment::blank_comments(text);
    let (words, rest) = text.split_at(code.trim_end().len());
    if words.is_empty() || words.ends_with(';') {
        text.to_owned()
    } else {
        format!("{words};{rest}")
    }
}

fn required<'a>(options: &'a Value, key: &str) -> Result<&'a str, Fault> {
    let text = options[key].as_str().filter(|text| !text.trim().is_empty());
    text.ok_or_else(|| Fault::general(format!("this CAAL property has no \"{key}\"")))
}

/// The definitions, of which the last needs no `;` in CAAL, and then the formula.
fn formula_text(options: &Value) -> Result<String, Fault> {
    let definitions = match &options["definitions"] {
        Value::Null => "",
        Value::String(definitions) => definitions,
        _ => return Err(Fault::general("the \"definitions\" of this CAAL property are not text")),
    };
    let [definitions, top] =
        [definitions, required(options, "topFormula")?].map(|part| Source::new("", part).text);
    Ok(format!("{}\n{top}", closed(&definitions)).trim().to_owned())
}

fn read(property: &Value, name: &str) -> Result<Question, Fault> {
    let options = &property["options"];
    let process = |key| Ok::<_, Fault>(Source::new(name, required(options, key)?));
    let class = required(property, "className")?;
    let (strong, weak, symmetry) = match class {
        "HML" => {
            let source = Source::new(name, &formula_text(options)?);
            let formula = read_formula(&source.text).map_err(|fault| source.locate(fault));
            let shown = comment::blank_comments(&source.text);
            return Ok(Question::check(Some(process("process")?), &shown, formula));
        }
        "Bisimulation" => (Relation::Strong, Relation::Weak, Symmetry::Equivalence),
        "SimulationEquivalence" => (Relation::Sim, Relation::WeakSim, Symmetry::Equivalence),
        "TraceEquivalence" => (Relation::Trace, Relation::WeakTrace, Symmetry::Equivalence),
        "Simulation" => (Relation::Sim, Relation::WeakSim, Symmetry::Preorder),
        "TraceInclusion" => (Relation::Trace, Relation::WeakTrace, Symmetry::Preorder),
        _ => return Ok(Question::new(class, Query::Unsupported(Foreign::Named(class.to_owned())))),
    };
    let relation = if options["type"] == "strong" { strong } else { weak };
    Ok(Question::compare([process("firstProcess")?, process("secondProcess")?], relation, symmetry))
}
