//! What `unravel check` found: a table of questions, and the evidence for each in words.
//!
//! The screen says the same words.

use std::fmt;
use std::fmt::Display;

use serde_json::{Value, json};

use super::reasons::reason;
use crate::analysis::check::{Arrival, Finding, Leg};
use crate::base::id::IndexMap;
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
    let text = match (response, &question.query) {
        (Response::Checked(Finding { holds: Err(bound), .. }), _) => {
            format!("No verdict, because {bound}.")
        }
        (
            &Response::Checked(Finding { holds: Ok(holds), ref legs, .. }),
            Query::Check(_, formula),
        ) if legs.is_empty() && lacks_step(formula, formula.root, holds) => {
            "There is no such step, whatever tau may come first.".to_owned()
        }
        (Response::Checked(Finding { legs, may_be_shorter, .. }), Query::Check(_, formula)) => {
            let moved = |number| legs[..number].iter().any(|leg| !leg.steps.is_empty());
            let told = (0..).zip(legs).filter_map(|(at, leg)| leg_text(leg, !moved(at), formula));
            let doubt = may_be_shorter
                .then(|| "There may be a shorter way, through states that a bound hid.".to_owned());
            return told.chain(doubt).map(|line| printable(&line)).collect();
        }
        (Response::Compared(verdict), Query::Compare(sides, ..)) => {
            let names = sides.each_ref().map(|side| one_line(&side.text));
            let are_names = names.iter().all(|name| {
                name.len() <= 24
                    && name.starts_with(char::is_uppercase)
                    && !name.contains([' ', '|', '+', '.'])
            });
            let text = reason(
                verdict,
                if are_names { [&names[0], &names[1]] } else { ["the first", "the second"] },
                notation,
            );
            return text.lines().map(|line| sentence(printable(line.trim()).as_str())).collect();
        }
        (Response::Unsupported(why), _) => why.to_string(),
        (Response::Refused(why), _) => why.clone(),
        (Response::Checked(_) | Response::Compared(_), _) => String::new(),
    };
    text.lines().map(printable).collect()
}

/// With a capital, unless it starts with the name of a relation.
fn sentence(text: &str) -> String {
    let initial = text.chars().next().filter(|_| !text.starts_with("hp "));
    initial
        .map_or(text.to_owned(), |first| first.to_uppercase().chain(text.chars().skip(1)).collect())
}

/// What is so at the end of a leg, for someone who has walked it.
pub fn arrival(leg: &Leg, formula: &Formula) -> Option<String> {
    leg_text(&Leg { steps: Vec::new(), ..leg.clone() }, true, formula)
}

/// The parts of the formula are in ASCII, as the question is typed and shown.
fn leg_text(
    Leg { steps, arrival, stuck, .. }: &Leg,
    is_first: bool,
    formula: &Formula,
) -> Option<String> {
    let lead_to = |steps: &[String]| match (steps.is_empty(), is_first) {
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
        let verdicts = || self.rows.iter().map(|row| row.1.response.holds());
        if verdicts().any(|own| own == Some(false)) {
            Some(false)
        } else {
            verdicts().all(|own| own.is_some()).then_some(true)
        }
    }

    pub fn json(&self) -> Value {
        let result = |(question, Answered { response, .. }): &(&Question, Answered)| {
            let legs =
                if let Response::Checked(finding) = response { &finding.legs[..] } else { &[] };
            let (steps, round) = (first_steps(response), loop_json(legs));
            let reason = Some(explanation(question, response, Notation::Ascii).join("\n"))
                .filter(|own| !own.is_empty());
            json!({"question": question.text, "holds": response.holds(), "steps": steps, "loop": round, "reason": reason})
        };
        json!({"holds": self.holds(), "results": Vec::from_iter(self.rows.iter().map(result))})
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
        let column =
            self.rows.iter().map(|row| row.1.response.outcome().word().len()).max().unwrap_or(0);
        let line = |row: &(&Question, Answered)| {
            format!("{:column$}  {}", row.1.response.outcome().word(), head(&row.0.text, 200))
        };
        if let [only] = self.rows {
            writeln!(f, "{}", line(only))?;
            return explained(only).iter().try_for_each(|line| writeln!(f, "  {line}"));
        }
        let digits = self.rows.len().to_string().len();
        (1..)
            .zip(self.rows)
            .try_for_each(|(number, row)| writeln!(f, "{number:>digits$}  {}", line(row)))?;
        let mut counts = IndexMap::<_, usize>::from_iter(
            ["yes", "no", "unknown", "error"].map(|word| (word, 0)),
        );
        self.rows.iter().for_each(|row| counts[row.1.response.outcome().word()] += 1);
        let counts = counts.into_iter().filter(|own| own.1 > 0).map(|(word, count)| match word {
            "error" => counted(count, word),
            _ => format!("{} {word}", Grouped(count)),
        });
        writeln!(
            f,
            "\n{}: {}.",
            counted(self.rows.len(), "question"),
            Vec::from_iter(counts).join(", ")
        )?;
        let mut gap = "\n";
        for (number, row) in (1..).zip(self.rows) {
            for (index, line) in explained(row).iter().enumerate() {
                let lead = if index == 0 { format!("{number}:") } else { String::new() };
                writeln!(
                    f,
                    "{}{lead:>width$} {line}",
                    std::mem::take(&mut gap),
                    width = digits + 1
                )?;
            }
        }
        Ok(())
    }
}
