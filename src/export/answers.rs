//! What `unravel check` found: a table of questions, and the evidence for each in words.
//!
//! The screen says the same words.

use std::fmt::{self, Display};

use serde_json::{Value, json};

use super::reasons::reason;
use crate::analysis::check::{Arrival, Finding, Leg};
use crate::base::id::IndexSet;
use crate::base::text::{Grouped, counted, head, listed, one_line, printable, quoted, when};
use crate::syntax::logic::{
    Connective, CountTest, Formula, FormulaId, Labels, Modality, Quantifier, Query, Question,
    backtracked,
};
use crate::syntax::term::Notation;
use crate::work::inquiry::{Answered, Response};

pub struct Answers<'a> {
    pub rows: &'a [(&'a Question, Answered)],
    pub notation: Notation,
}

/// What there is to say of an answer, in lines.
pub fn explanation(question: &Question, response: &Response, notation: Notation) -> Vec<String> {
    let lines = |text: &str| text.lines().map(printable).collect();
    match (response, &question.query) {
        (Response::Checked(Finding { holds: Err(bound), .. }), _) => {
            lines(&format!("No verdict, because {bound}."))
        }
        (Response::Checked(finding), _) => evidence(finding),
        (Response::Compared(verdict), Query::Compare(sides, ..)) => {
            let [first, second] = sides
                .each_ref()
                .map(|side| one_line(backtracked(&side.text).unwrap_or(&side.text)));
            let are_names = is_name(&first)
                && is_name(&second)
                && (first != second || sides[0].text == sides[1].text);
            let names = if are_names {
                [first.as_str(), second.as_str()]
            } else {
                ["the first", "the second"]
            };
            let text = reason(verdict, names, notation);
            text.lines().map(|line| sentence(&printable(line.trim()))).collect()
        }
        (Response::Unsupported(why), _) => lines(&why.to_string()),
        (Response::Refused(why), _) => lines(why),
        (Response::Compared(_), _) => Vec::new(),
    }
}

/// Why a formula holds or fails: a line for each leg of the path.
fn evidence(finding: &Finding) -> Vec<String> {
    let (formula, holds) = (&finding.formula, finding.holds == Ok(true));
    if finding.legs.is_empty() && lacks_step(formula, formula.root, holds) {
        return vec![sentence(&printable(&format!("{}.", missing_step(formula, formula.root))))];
    }
    let mut lines = Vec::new();
    let mut is_at_start = true;
    for leg in &finding.legs {
        if let Some(text) = leg_text(leg, is_at_start, formula) {
            let is_path = leg.settles && lines.is_empty();
            let kind = if holds { "Witness: " } else { "Counterexample: " };
            lines.push(sentence(&format!("{}{text}", when(is_path, kind))));
            lines.extend(who_waits(leg, formula).map(str::to_owned));
        }
        is_at_start &= leg.steps.is_empty();
    }
    lines.extend(finding.legs.iter().flat_map(|leg| &leg.steps).find_map(|step| numbered(step)));
    if finding.may_be_shorter {
        lines.push("There may be a shorter path: the search reached a limit.".to_owned());
    }
    lines.iter().map(|line| printable(line)).collect()
}

/// What the number in a step such as `a@2` means, for a reader who has not met scripts.
fn numbered(step: &str) -> Option<String> {
    let (name, number) = step.rsplit_once('@')?;
    let number: usize = number.parse().ok()?;
    Some(format!("Several steps are called `{name}`; `{step}` is number {number} of them."))
}

/// Whether a term is a short name, which can stand in a sentence.
fn is_name(term: &str) -> bool {
    term.len() <= 24 && term.starts_with(char::is_uppercase) && !term.contains([' ', '|', '+', '.'])
}

/// With a capital.
pub(super) fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// What is so at the end of a leg, for someone who has taken its steps.
pub fn arrival(leg: &Leg, formula: &Formula) -> Option<String> {
    let text = sentence(&leg_text(&Leg { steps: Vec::new(), ..leg.clone() }, true, formula)?);
    Some(match who_waits(leg, formula) {
        Some(waiting) => format!("{text} {waiting}"),
        None => text,
    })
}

/// Why nothing can happen at the end of a leg, if that is what the leg shows.
fn who_waits<'a>(leg: &'a Leg, formula: &Formula) -> Option<&'a str> {
    match leg.arrival {
        Arrival::Value(part, true) if formula[part] == Connective::Deadlock => leg.stuck.as_deref(),
        Arrival::End => leg.stuck.as_deref(),
        _ => None,
    }
}

/// It starts in lower case. The parts of the formula are in ASCII, as the question is typed.
fn leg_text(
    Leg { steps, arrival, counts, .. }: &Leg,
    is_at_start: bool,
    formula: &Formula,
) -> Option<String> {
    let lead_to = |steps: &[String]| match (steps.is_empty(), is_at_start) {
        (true, true) => "in this state,".to_owned(),
        (true, false) => "in that state,".to_owned(),
        (false, true) => format!("after `{}`,", steps.join("; ")),
        (false, false) => format!("then, after `{}`,", steps.join("; ")),
    };
    let lead = lead_to(steps);
    let value = |part, holds: bool| {
        format!("`{}` is {holds}", head(formula.print(part, Notation::Ascii), 200))
    };
    Some(match *arrival {
        Arrival::Value(part, true) if formula[part] == Connective::Deadlock => {
            format!("{lead} the process is in a deadlock.")
        }
        Arrival::Value(part, holds) if !lacks_step(formula, part, holds) => {
            format!(
                "{lead} the formula {}{}.",
                value(part, holds),
                values_of(counts, formula, part)
            )
        }
        Arrival::Value(part, holds) | Arrival::NoStep(part, holds) => {
            format!("{lead} the formula {}: {}.", value(part, holds), missing_step(formula, part))
        }
        Arrival::EveryStep(part, holds, count) => {
            let why = match formula[part] {
                Connective::Modal(_, Modality::Step(..) | Modality::Undo(_), inner) => {
                    format!(": {count} steps match, and after each of them {}", value(inner, holds))
                }
                _ => format!(", whichever of the {count} matching steps is taken"),
            };
            format!("{lead} the formula {}{why}.", value(part, holds))
        }
        Arrival::ByStep(part, holds) => {
            let (last, before) = steps.split_last()?;
            let lead = lead_to(before);
            format!("{lead} the formula {}, because of the step `{last}`.", value(part, holds))
        }
        Arrival::Decided if steps.is_empty() => return None,
        Arrival::Decided => {
            let then = when(!is_at_start, "then ");
            format!("{then}the process can do `{}`.", steps.join("; "))
        }
        Arrival::End => format!("{lead} the run ends: no step is possible."),
        Arrival::Loop(ref round) => {
            format!("{lead} the process can repeat `{}` for ever.", round.join("; "))
        }
    })
}

/// `: count(p) is 2`, if `part` is a comparison with these `counts`. For `at` there is no more to say.
fn values_of(counts: &[usize], formula: &Formula, part: FormulaId) -> String {
    let Connective::Comparison(comparison) = formula[part] else { return String::new() };
    let CountTest::Test(_, counted) = &formula.comparisons[comparison] else {
        return String::new();
    };
    let values = counted.iter().zip(counts).map(|(counted, &count)| {
        format!("{} is {}", quoted(&counted.variable().name), Grouped(count))
    });
    format!(": {}", listed(IndexSet::from_iter(values), 8))
}

/// Says that the process has no step of the kind that the modality of `part` asks about.
fn missing_step(formula: &Formula, part: FormulaId) -> String {
    let Connective::Modal(_, modality, _) = &formula[part] else {
        return "there is no such step".to_owned();
    };
    let (verb, labels) = match modality {
        Modality::Step(labels, _) | Modality::Weak(labels) => ("do", labels),
        Modality::Undo(labels) => ("undo", labels),
        &Modality::UndoKey(key) => {
            let key = &formula.keys[key].name;
            return format!("the process cannot undo the action with the key {key}");
        }
    };
    let names = listed(labels.listed().iter().map(|label| quoted(label)), 8);
    let object = match (labels, labels.listed().len()) {
        (Labels::Only(_), 1) => names,
        (Labels::Only(_), _) => format!("any of {names}"),
        (Labels::AllBut(_), 0) => "any action".to_owned(),
        (Labels::AllBut(_), _) => format!("any action other than {names}"),
    };
    let weakly = when(matches!(modality, Modality::Weak(_)), ", even after tau steps");
    format!("the process cannot {verb} {object}{weakly}")
}

/// Whether `part` is a `<<K>>tt` that fails, or a `[[K]]ff` that holds.
fn lacks_step(formula: &Formula, part: FormulaId, holds: bool) -> bool {
    matches!(formula[part], Connective::Modal(quantifier, _, inner)
        if formula[inner] == Connective::Truth(!holds) && holds == (quantifier == Quantifier::Every))
}

/// The path to the state that settles a formula, where one does, as a script.
pub fn first_steps(response: &Response) -> Option<String> {
    let Response::Checked(Finding { legs, .. }) = response else { return None };
    legs.first().filter(|leg| leg.settles || !leg.steps.is_empty()).map(|leg| leg.steps.join("; "))
}

/// The steps from the start to the loop that the evidence ends in, and those round it.
fn loop_json(legs: &[Leg]) -> Option<Value> {
    let Arrival::Loop(round) = &legs.last()?.arrival else { return None };
    let before = Vec::from_iter(legs.iter().flat_map(|leg| &leg.steps).map(String::as_str));
    Some(json!({"after": before.join("; "), "round": round.join("; ")}))
}

impl Answers<'_> {
    /// Whether all hold: no if one fails, and else unknown if one is.
    pub fn holds(&self) -> Option<bool> {
        let verdicts = || self.rows.iter().map(|(_, answered)| answered.response.holds());
        if verdicts().any(|holds| holds == Some(false)) {
            Some(false)
        } else if verdicts().any(|holds| holds.is_none()) {
            None
        } else {
            Some(true)
        }
    }

    pub fn json(&self) -> Value {
        let results = self.rows.iter().map(|(question, Answered { response, .. })| {
            let legs =
                if let Response::Checked(finding) = response { &finding.legs[..] } else { &[] };
            let reason = explanation(question, response, Notation::Ascii).join("\n");
            json!({
                "question": question.text,
                "holds": response.holds(),
                "steps": first_steps(response),
                "loop": loop_json(legs),
                "reason": (!reason.is_empty()).then_some(reason),
            })
        });
        json!({"holds": self.holds(), "results": Vec::from_iter(results)})
    }

    /// The word for each answer.
    fn outcomes(&self) -> impl Iterator<Item = &'static str> {
        self.rows.iter().map(|(_, answered)| answered.response.outcome().word())
    }

    /// `2 yes, 1 error`.
    fn tally(&self) -> String {
        let mut parts = Vec::new();
        for word in ["yes", "no", "unknown", "error"] {
            match self.outcomes().filter(|&outcome| outcome == word).count() {
                0 => {}
                count if word == "error" => parts.push(counted(count, word)),
                count => parts.push(format!("{} {word}", Grouped(count))),
            }
        }
        parts.join(", ")
    }
}

impl Display for Answers<'_> {
    /// Errors are left to standard error.
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let explained =
            |(question, Answered { response, .. }): &(&Question, Answered)| match response {
                Response::Refused(_) => Vec::new(),
                _ => explanation(question, response, self.notation),
            };
        let column = self.outcomes().map(str::len).max().unwrap_or(0);
        let heading = |(question, Answered { response, .. }): &(&Question, Answered)| {
            format!("{:column$}  {}", response.outcome().word(), head(&question.text, 200))
        };
        if let [only] = self.rows {
            writeln!(f, "{}", heading(only))?;
            return explained(only).iter().try_for_each(|line| writeln!(f, "  {line}"));
        }
        let digits = self.rows.len().to_string().len();
        for (number, row) in (1..).zip(self.rows) {
            writeln!(f, "{number:>digits$}  {}", heading(row))?;
        }
        writeln!(f, "\n{}: {}.", counted(self.rows.len(), "question"), self.tally())?;
        let mut gap = "\n";
        for (number, row) in (1..).zip(self.rows) {
            for (index, line) in explained(row).iter().enumerate() {
                let lead = if index == 0 { format!("{number}:") } else { String::new() };
                writeln!(f, "{gap}{lead:>width$} {line}", width = digits + 1)?;
                gap = "";
            }
        }
        Ok(())
    }
}
