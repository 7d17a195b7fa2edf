//! What `unravel theorems` found: each property with what was covered, or the steps that break it.
//!
//! The sign before a property says how far it was checked, and only ✓ means the whole net.

use std::fmt::{self, Display};

use serde_json::{Value, json};

use crate::analysis::verify::{
    Flaw, MOST_MARKINGS, Property, Report, Standing, Verified, Violation, Walked,
};
use crate::base::search::Bound;
use crate::base::text::{Grouped, counted, when};
use crate::net::Direction;
use crate::syntax::term::Notation;

pub struct Findings<'a> {
    pub report: &'a Report,
    pub signs: Notation,
}

impl Findings<'_> {
    /// Each property with its name, and the cases of it that were checked. A name never changes,
    /// since the JSON has nothing else to tell the properties apart.
    fn properties(&self) -> impl Iterator<Item = (Property, &'static str, String)> {
        const ALL: [(Property, &str, &str); 13] = [
            (Property::Bisimulation, "RCCS and the net are forward-reverse bisimilar", "state"),
            (Property::Loop, "every RCCS step has its opposite (loop lemma)", "step"),
            (Property::Square, "concurrent steps can be swapped (square)", "pair"),
            (Property::Consistency, "undoing is causally consistent", "state"),
            (Property::Early, "the steps are those of the early rules", "state"),
            (Property::NoNewMarking, "reversing reaches no new marking", "reverse firing"),
            (Property::Safe, "the net is safe", "marking"),
            (Property::Complete, "the net is complete", "transition"),
            (Property::Causal, "each execution's subnet is a causal net", "execution"),
            (Property::Engine, "the simulator plays this token game", "state"),
            (Property::Folding, "the unfolding fires as the file's net does", "state"),
            (Property::Prevention, "the event structure says what can be undone", "state"),
            (
                Property::Transactions,
                "transactions are weakly bisimilar to backtracking",
                "marking",
            ),
        ];
        let asked = ALL.into_iter().filter(|&(property, ..)| self.report.asks(property));
        asked.map(|(property, name, case)| {
            let is_of_net = property == Property::Loop && self.report.model != Verified::Term;
            let name = if is_of_net { "every step has its opposite (loop lemma)" } else { name };
            let cases = self.report.cases(property);
            let covered = match property {
                Property::Loop => {
                    format!("{} forward, {} backward", counted(cases, case), Grouped(cases))
                }
                _ => counted(cases, case),
            };
            (property, name, covered)
        })
    }

    /// What was left out, and how to check more.
    fn write_limits(&self, f: &mut fmt::Formatter, bound: &Bound) -> fmt::Result {
        let further = match bound {
            Bound::Depth(_) => "To check more, use a larger --depth.".to_owned(),
            Bound::States(_) if self.report.is_subnet => {
                "To check more, use --depth together with a larger --max-states.".to_owned()
            }
            Bound::States(_) => "To check more, use a larger --max-states.".to_owned(),
            Bound::Work(_) | Bound::Silent(_) | Bound::Memory => format!(
                "To check more, use {}a larger --max-states, above {}.",
                when(self.report.is_subnet, "--depth together with "),
                Grouped(MOST_MARKINGS)
            ),
            Bound::Tokens
            | Bound::Ways
            | Bound::Fresh(_)
            | Bound::Interrupted
            | Bound::Formula(_)
            | Bound::Halt(_) => String::new(),
        };
        writeln!(f, "The check is incomplete: {bound}.")?;
        if !further.is_empty() {
            writeln!(f, "{further}")?;
        }
        let Walked { walks, steps, deepest } = self.report.walked;
        if steps == 0 {
            return Ok(());
        }
        let (runs, steps) = (counted(walks, "random run"), counted(steps, "step"));
        writeln!(
            f,
            "Also checked: {runs} with undos, {steps} in all, up to {} done at once.",
            counted(deepest, "action")
        )
    }

    pub fn json(&self) -> Value {
        let properties = self.properties().map(|(property, name, covered)| {
            let violation = self.report.violations.get(&property);
            let (holds, checked) = match self.report.standing(property) {
                Standing::Holds => (Some(true), "whole"),
                Standing::HoldsToDepth => (Some(true), "to a depth"),
                Standing::Unfinished => (None, "in part"),
                Standing::NotChecked => (None, "not at all"),
                Standing::Violated => (Some(false), "violated"),
            };
            json!({
                "name": name,
                "holds": holds,
                "checked": checked,
                "covered": covered,
                "flaw": violation.map(described),
                "steps": violation.map(|violation| &violation.script),
            })
        });
        let Walked { walks, steps, deepest } = self.report.walked;
        json!({
            "walks": {"count": walks, "steps": steps, "deepest": deepest},
            "holds": self.report.violations.is_empty(),
            "markings": self.report.markings,
            "complete": self.report.cut.is_none(),
            "properties": Vec::from_iter(properties),
        })
    }
}

impl Display for Findings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let [good, partly, unknown, bad] =
            self.signs.pick(["ok  ", "~   ", "?   ", "FAIL"], ["✓", "~", "?", "✗"]);
        for (property, name, covered) in self.properties() {
            let (sign, extent) = match self.report.standing(property) {
                Standing::Holds => (good, covered),
                Standing::HoldsToDepth => (partly, covered),
                Standing::Unfinished => (unknown, format!("only {covered} checked")),
                Standing::NotChecked => (unknown, "not checked".to_owned()),
                Standing::Violated => (bad, "violated".to_owned()),
            };
            writeln!(f, "{sign} {:47} {extent}", explained(property).unwrap_or(name))?;
            let Some(violation) = self.report.violations.get(&property) else { continue };
            if !violation.steps.is_empty() {
                writeln!(f, "      after  {}", violation.script.join("; "))?;
            }
            writeln!(f, "      {}", described(violation))?;
        }
        let alone = "\nThis model is a net and not a CCS term, so it was not compared with RCCS.\n";
        f.write_str(when(
            !matches!(self.report.model, Verified::Term | Verified::Channels),
            alone,
        ))?;
        if let Some(Err(bound)) = &self.report.backtracked {
            writeln!(f, "\nBacktracking was not checked: {bound}.")?;
        }
        let markings = counted(self.report.markings, "marking");
        match (self.report.violations.len(), &self.report.cut) {
            (0, None) => {
                writeln!(f, "\nAll properties hold. The whole net was checked: {markings}.")?
            }
            (0, Some(Bound::Depth(_))) => {
                writeln!(f, "\nAll properties hold in the part that was checked: {markings}.")?
            }
            (0, Some(_)) => writeln!(f, "\nNo violation was found in {markings}.")?,
            (count, _) => {
                let (noun, verb) =
                    if count == 1 { ("property", "is") } else { ("properties", "are") };
                writeln!(f, "\n{count} {noun} {verb} violated. The check covered {markings}.")?
            }
        }
        match &self.report.cut {
            Some(bound) => self.write_limits(f, bound),
            None => Ok(()),
        }
    }
}

/// Plainer words for a property than its name, which scripts find in the JSON.
fn explained(property: Property) -> Option<&'static str> {
    Some(match property {
        Property::NoNewMarking => "undoing reaches no new marking",
        Property::Safe => "the net is safe: no place gets two tokens",
        Property::Complete => "the net is complete: no key place is missing",
        Property::Engine => "the simulator follows the net's firing rule",
        Property::Prevention => "the event structure predicts what can be undone",
        Property::Folding => "the unfolding behaves like the file's net",
        Property::Transactions => "backtracking behaves like its transactions",
        Property::Bisimulation
        | Property::Loop
        | Property::Square
        | Property::Consistency
        | Property::Early
        | Property::Causal => {
            return None;
        }
    })
}

fn described(Violation { flaw, subject, .. }: &Violation) -> String {
    const DISAGREE: &str = "the simulator and the net's firing rule disagree on";
    match flaw {
        Flaw::OnlyInNet(step) if step.direction == Direction::Reverse => {
            format!(
                "the net allows `{subject}`, although that action never happened; RCCS does not"
            )
        }
        Flaw::OnlyInNet(_) => format!("the net allows `{subject}`, but RCCS does not"),
        Flaw::OnlyInRccs(Some(_)) => format!("RCCS allows `{subject}`, but the net does not"),
        Flaw::OnlyInRccs(None) => {
            "RCCS has a step, but the net has no transition for it".to_owned()
        }
        Flaw::Apart => {
            "the net's marking does not match the memories of the RCCS process".to_owned()
        }
        Flaw::NoOpposite => "the last step cannot be reversed".to_owned(),
        Flaw::NoSquare(_) => format!(
            "`{subject}` is no longer possible, although it is concurrent with the last step"
        ),
        Flaw::DependentUndos(_) => {
            format!("`{subject}` are both possible, although one of these actions caused the other")
        }
        Flaw::NotEarly(_) => {
            format!("the simulator allows `{subject}`, but the early rules have no such step")
        }
        Flaw::OnlyEarly => {
            "the early rules have a step that the simulator does not allow".to_owned()
        }
        Flaw::NewMarking => "this marking cannot be reached without undoing".to_owned(),
        Flaw::TwoTokens(_) => format!("the place {subject} has two tokens"),
        Flaw::NoKeyPlace(_) => format!("the transition {subject} has no key place"),
        Flaw::MarkedAgain(_) => format!("the place {subject} gets a token for the second time"),
        Flaw::FoldedMove(_) => format!("the unfolding and the file's net disagree on `{subject}`"),
        Flaw::FoldedTokens(_) => {
            format!("the unfolding and the file's net disagree on the tokens in {subject}")
        }
        Flaw::NeverHappened(_) => {
            format!("the net allows `{subject}`, although that action never happened")
        }
        Flaw::Unprevented(_) => {
            format!("the net allows `{subject}`, but the event structure does not")
        }
        Flaw::Unprovided(_) => {
            format!("the event structure allows `{subject}`, but the net does not")
        }
        Flaw::NoTransaction(_) => format!("the graph of transactions does not match `{subject}`"),
        Flaw::OnlyTransaction => {
            "the graph of transactions has an edge that the net cannot take".to_owned()
        }
        Flaw::EngineMove(_) => format!("{DISAGREE} whether `{subject}` is enabled"),
        Flaw::EngineTokens(_) => format!("{DISAGREE} the tokens in {subject}"),
    }
}
