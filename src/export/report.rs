//! What `unravel verify` found: each property with what was covered, or the steps that break it.

use std::fmt::{self, Display};

use serde_json::{Value, json};

use crate::analysis::Bound;
use crate::analysis::verify::{Flaw, Property, Report, Violation};
use crate::net::{Direction, Move, Net, Spelling};
use crate::syntax::Notation;
use crate::text::{Grouped, counted};

pub struct Findings<'a> {
    pub report: &'a Report,
    pub net: &'a dyn Net,
    pub signs: Notation,
}

impl Findings<'_> {
    fn properties(&self) -> impl Iterator<Item = (Property, &'static str, String)> {
        let Report { markings, firings: [forward, reverse], executions, transitions, .. } =
            *self.report;
        let both = format!("{} forward, {} backward", counted(forward, "step"), Grouped(reverse));
        let all = [
            (
                Property::Bisimulation,
                "RCCS and the net are forward-reverse bisimilar",
                counted(executions, "state"),
            ),
            (Property::Loop, "every RCCS step has its opposite (loop lemma)", both),
            (
                Property::NoNewMarking,
                "reversing reaches no new marking",
                counted(reverse, "reverse firing"),
            ),
            (Property::Safe, "the net is safe", counted(markings, "marking")),
            (Property::Complete, "the net is complete", counted(transitions, "transition")),
            (
                Property::Causal,
                "each execution's subnet is a causal net",
                counted(executions, "execution"),
            ),
        ];
        all.into_iter().skip(if self.report.has_witness { 0 } else { 2 })
    }

    /// As `--do` takes it.
    fn step(&self, step: Move) -> String {
        let undo = if step.direction == Direction::Reverse { "undo " } else { "" };
        format!("{undo}{}", self.net.transition_name(step.transition, Spelling::Exact))
    }

    fn steps(&self, violation: &Violation) -> Vec<String> {
        violation.steps.iter().map(|&step| self.step(step)).collect()
    }

    fn flaw(&self, flaw: Flaw) -> String {
        let place = |place| self.net.place_name(place, Spelling::Exact);
        match flaw {
            Flaw::OnlyInNet(step) if step.direction == Direction::Reverse => {
                format!("the net can `{}`, which never happened, and RCCS cannot", self.step(step))
            }
            Flaw::OnlyInNet(step) => {
                format!("the net can fire `{}`, and RCCS cannot", self.step(step))
            }
            Flaw::OnlyInRccs(Some(step)) => {
                format!("RCCS can take `{}`, and the net cannot", self.step(step))
            }
            Flaw::OnlyInRccs(None) => "RCCS has a step that is no transition of the net".to_owned(),
            Flaw::Apart => "the marking is not the one that the memories give".to_owned(),
            Flaw::NoOpposite => "the last step has no opposite".to_owned(),
            Flaw::NewMarking => "no forward run reaches this marking".to_owned(),
            Flaw::TwoTokens(crowded) => format!("{} holds two tokens", place(crowded)),
            Flaw::NoKeyPlace(t) => format!("{} has no key place", self.step(Move::forward(t))),
            Flaw::MarkedAgain(again) => format!("{} has been marked twice", place(again)),
        }
    }

    pub fn json(&self) -> Value {
        let properties = self.properties().map(|(property, name, covered)| {
            let violation = self.report.violations.get(&property);
            json!({
                "name": name,
                "holds": violation.is_none(),
                "covered": covered,
                "flaw": violation.map(|violation| self.flaw(violation.flaw)),
                "steps": violation.map(|violation| self.steps(violation)),
            })
        });
        json!({
            "holds": self.report.violations.is_empty(),
            "markings": self.report.markings,
            "complete": self.report.cut.is_none(),
            "properties": Vec::from_iter(properties),
        })
    }
}

impl Display for Findings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (good, bad) = self.signs.pick(("ok  ", "FAIL"), ("✓", "✗"));
        for (property, name, covered) in self.properties() {
            let Some(violation) = self.report.violations.get(&property) else {
                writeln!(f, "{good} {name:47} {covered}")?;
                continue;
            };
            writeln!(f, "{bad} {name:47} violated")?;
            if !violation.steps.is_empty() {
                writeln!(f, "      after  {}", self.steps(violation).join("; "))?;
            }
            writeln!(f, "      {}", self.flaw(violation.flaw))?;
        }
        if !self.report.has_witness {
            writeln!(
                f,
                "\nThis net comes from no term, so there is no RCCS process to compare it with."
            )?;
        }
        let markings = counted(self.report.markings, "marking");
        match (self.report.violations.len(), self.report.cut) {
            (0, None) => writeln!(f, "\nAll hold, on the whole net: {markings}."),
            (0, Some(bound)) => {
                let flag =
                    if matches!(bound, Bound::Depth(_)) { "--depth" } else { "--max-states" };
                writeln!(f, "\nAll hold on the {markings} checked, but the check is incomplete:")?;
                writeln!(f, "{bound}. A larger {flag} goes further.")
            }
            (count, None) => writeln!(f, "\nViolated: {count} of these, in {markings}."),
            (count, Some(bound)) => writeln!(
                f,
                "\nViolated: {count} of these, in {markings}. The check is incomplete: {bound}."
            ),
        }
    }
}
