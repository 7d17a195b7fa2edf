//! What `unravel check` found: a table of questions, and the evidence for each in words.
//!
//! The screen says the same words.

use std::fmt::{self, Display};

use serde_json::{Value, json};

use super::reasons::reason;
use crate::analysis::check::{Arrival, Finding, Leg};
use crate::base::text::{Grouped, counted, head, one_line, printable};
use crate::syntax::logic::{Connective, Formula, FormulaId, Quantifier, Query, Question};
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
        (Response::Checked(finding), Query::Check(_, formula)) => evidence(finding, formula),
        (Response::Compared(verdict), Query::Compare(sides, ..)) => {
            let [first, second] = sides.each_ref().map(|side| one_line(&side.text));
            let are_names = is_name(&first) && is_name(&second);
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
        (Response::Checked(_) | Response::Compared(_), _) => Vec::new(),
    }
}

/// Why a formula holds or fails: a line for each leg of the way.
fn evidence(finding: &Finding, formula: &Formula) -> Vec<String> {
    if let Ok(holds) = finding.holds
        && finding.legs.is_empty()
        && lacks_step(formula, formula.root, holds)
    {
        return vec!["There is no such step, whatever tau may come first.".to_owned()];
    }
    let mut lines = Vec::new();
    let mut is_at_start = true;
    for leg in &finding.legs {
        if let Some(line) = leg_text(leg, is_at_start, formula) {
            lines.push(printable(&line));
        }
        is_at_start &= leg.steps.is_empty();
    }
    if finding.may_be_shorter {
        lines.push("There may be a shorter way, through states that a bound hid.".to_owned());
    }
    lines
}

/// Whether a term is a short name, which can stand in a sentence.
fn is_name(term: &str) -> bool {
    term.len() <= 24 && term.starts_with(char::is_uppercase) && !term.contains([' ', '|', '+', '.'])
}

/// With a capital, unless it starts with the name of a relation.
fn sentence(text: &str) -> String {
    let mut letters = text.chars();
    match letters.next() {
        Some(first) if !text.starts_with("hp ") => first.to_uppercase().chain(letters).collect(),
        _ => text.to_owned(),
    }
}

/// What is so at the end of a leg, for someone who has walked it.
pub fn arrival(leg: &Leg, formula: &Formula) -> Option<String> {
    leg_text(&Leg { steps: Vec::new(), ..leg.clone() }, true, formula)
}

/// The parts of the formula are in ASCII, as the question is typed and shown.
fn leg_text(
    Leg { steps, arrival, stuck, .. }: &Leg,
    is_at_start: bool,
    formula: &Formula,
) -> Option<String> {
    let lead_to = |steps: &[String]| match (steps.is_empty(), is_at_start) {
        (true, true) => "Here".to_owned(),
        (true, false) => "There".to_owned(),
        (false, true) => format!("After {},", steps.join("; ")),
        (false, false) => format!("Then, after {},", steps.join("; ")),
    };
    let lead = lead_to(steps);
    let value = |part, holds| {
        let text = head(formula.print(part, Notation::Ascii), 200);
        let verb = if holds { "holds" } else { "fails" };
        match formula[part] {
            Connective::Junction(..) => format!("({text}) {verb}"),
            _ => format!("{text} {verb}"),
        }
    };
    let stuck = stuck.as_ref().map(|why| format!(" {why}")).unwrap_or_default();
    Some(match *arrival {
        Arrival::Value(part, true) if formula[part] == Connective::Deadlock => {
            format!("{lead} it is in a deadlock.{stuck}")
        }
        Arrival::Value(part, holds) if !lacks_step(formula, part, holds) => {
            format!("{lead} {}.", value(part, holds))
        }
        Arrival::Value(part, holds) | Arrival::NoStep(part, holds) => {
            format!("{lead} {}, since there is no such step.", value(part, holds))
        }
        Arrival::EveryStep(part, holds, count) => {
            format!("{lead} {}, whichever of the {count} such steps is taken.", value(part, holds))
        }
        Arrival::ByStep(part, holds) => {
            let (last, before) = steps.split_last()?;
            format!("{} {}, since there is the step {last}.", lead_to(before), value(part, holds))
        }
        Arrival::Decided => match steps[..] {
            [] => return None,
            [ref only] => format!("The step {only} decides it."),
            _ => format!("These steps decide it: {}.", steps.join("; ")),
        },
        Arrival::End => format!("{lead} the run ends.{stuck}"),
        Arrival::Loop(ref round) => {
            format!("{lead} it can go round for ever: {}.", round.join("; "))
        }
    })
}

/// Whether `part` is a `<<K>>tt` that fails, or a `[[K]]ff` that holds.
fn lacks_step(formula: &Formula, part: FormulaId, holds: bool) -> bool {
    matches!(formula[part], Connective::Modal(quantifier, _, inner)
        if formula[inner] == Connective::Truth(!holds) && holds == (quantifier == Quantifier::Every))
}

/// The way to the state that settles a formula, where one does, as a script.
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
