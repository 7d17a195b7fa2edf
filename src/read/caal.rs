//! The properties of a CAAL project, as questions.
//!
//! The status that a project records is kept only to be held against our verdict.

use serde_json::Value;

use crate::limit::Limit;
use crate::logic::{Query, Question, Relation, Symmetry};
use crate::read::formula::read_formula;
use crate::source::{Diagnostic, Fault, Source};
use crate::text::one_line;

pub fn properties(project: &Source) -> Result<Vec<Question>, Diagnostic> {
    // The model has been read from this text, so it is JSON.
    let whole: Value = serde_json::from_str(&project.text).unwrap_or_default();
    let listed = match &whole["properties"] {
        Value::Null => return Ok(Vec::new()),
        Value::Array(listed) => listed,
        _ => return Err(project.locate(Fault::general("its \"properties\" are no list"))),
    };
    Limit::Questions.check(listed.len()).map_err(|limit| project.locate(Fault::general(limit)))?;
    let question = |(property, number): (&Value, usize)| {
        let name = format!("{} (property {number})", project.name);
        let unreadable = |fault| {
            Question::new(
                &format!("property {number}"),
                Query::Unreadable(Source::new(&name, "").locate(fault)),
            )
        };
        let status = &property["status"];
        let recorded = match status.as_u64().or_else(|| status.as_str()?.parse().ok()) {
            Some(code @ (0 | 1)) => Some(code == 0),
            _ => None,
        };
        let comment =
            property["options"]["comment"].as_str().map(one_line).filter(|own| !own.is_empty());
        Question { comment, recorded, ..read(property, &name).unwrap_or_else(unreadable) }
    };
    Ok(listed.iter().zip(1..).map(question).collect())
}

fn read(property: &Value, name: &str) -> Result<Question, Fault> {
    let (options, lacks) =
        (&property["options"], |key| Fault::general(format!("it has no \"{key}\"")));
    let option =
        |key| options[key].as_str().filter(|own| !own.trim().is_empty()).ok_or_else(|| lacks(key));
    let process = |key| Ok::<_, Fault>(Source::new(name, option(key)?));
    let class = property["className"].as_str().ok_or_else(|| lacks("className"))?;
    let (strong, weak, symmetry) = match class {
        "HML" => {
            let text =
                format!("{}\n{}", option("definitions").unwrap_or_default(), option("topFormula")?);
            let source = Source::new(name, text.trim());
            let formula = read_formula(&source.text).map_err(|fault| source.locate(fault));
            return Ok(Question::check(Some(process("process")?), &source.text, formula));
        }
        "Bisimulation" => (Relation::Strong, Relation::Weak, Symmetry::Equivalence),
        "SimulationEquivalence" => (Relation::Sim, Relation::WeakSim, Symmetry::Equivalence),
        "TraceEquivalence" => (Relation::Trace, Relation::WeakTrace, Symmetry::Equivalence),
        "Simulation" => (Relation::Sim, Relation::WeakSim, Symmetry::Preorder),
        "TraceInclusion" => (Relation::Trace, Relation::WeakTrace, Symmetry::Preorder),
        _ => return Ok(Question::new(class, Query::Unsupported(class.to_owned()))),
    };
    let relation = if options["type"] == "strong" { strong } else { weak };
    Ok(Question::compare([process("firstProcess")?, process("secondProcess")?], relation, symmetry))
}
