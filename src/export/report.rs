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
    /// Each property with its name, and the cases of it that were checked.
    fn properties(&self) -> impl Iterator<Item = (Property, &'static str, String)> {
        const ALL: [(Property, &str, &str); 9] = [
            (Property::Bisimulation, "RCCS and the net are forward-reverse bisimilar", "state"),
            (Property::Loop, "every RCCS step has its opposite (loop lemma)", "step"),
            (Property::NoNewMarking, "reversing reaches no new marking", "reverse firing"),
            (Property::Safe, "the net is safe", "marking"),
            (Property::Complete, "the net is complete", "transition"),
            (Property::Causal, "each execution's subnet is a causal net", "execution"),
            (Property::Engine, "the simulator plays this token game", "state"),
            (Property::Folding, "the unfolding fires as the file's net does", "state"),
            (Property::Prevention, "the event structure says what can be undone", "state"),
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
            Bound::Tokens | Bound::Ways | Bound::Interrupted | Bound::Halt(_) => String::new(),
        };
        writeln!(f, "The check is incomplete: {bound}.")?;
        if !further.is_empty() {
            writeln!(f, "{further}")?;
        }
        let Walked { walks, steps, deepest } = self.report.walked;
        if steps == 0 {
            return Ok(());
        }
        let (walks, steps) = (counted(walks, "seeded walk"), counted(steps, "step"));
        writeln!(
            f,
            "It also took {walks}, forward and back: {steps}, with up to {deepest} done at once."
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
                Standing::Unfinished => (unknown, format!("not checked beyond {covered}")),
                Standing::NotChecked => (unknown, "not checked".to_owned()),
                Standing::Violated => (bad, "violated".to_owned()),
            };
            writeln!(f, "{sign} {name:47} {extent}")?;
            let Some(violation) = self.report.violations.get(&property) else { continue };
            if !violation.steps.is_empty() {
                writeln!(f, "      after  {}", violation.script.join("; "))?;
            }
            writeln!(f, "      {}", described(violation))?;
        }
        let alone =
            "\nThis net comes from no term, so there is no RCCS process to compare it with.\n";
        f.write_str(when(self.report.model != Verified::Term, alone))?;
        let markings = counted(self.report.markings, "marking");
        match (self.report.violations.len(), &self.report.cut) {
            (0, None) => writeln!(f, "\nAll hold, on the whole net: {markings}.")?,
            (0, Some(Bound::Depth(_))) => {
                writeln!(f, "\nAll that was checked holds, on {markings}.")?
            }
            (0, Some(_)) => writeln!(f, "\nNo violation was found in {markings}.")?,
            (count, _) => writeln!(f, "\nViolated: {count} of these, in {markings}.")?,
        }
        match &self.report.cut {
            Some(bound) => self.write_limits(f, bound),
            None => Ok(()),
        }
    }
}

fn described(Violation { flaw, subject, .. }: &Violation) -> String {
    const DISAGREE: &str = "the simulator and the arcs disagree on";
    match flaw {
        Flaw::OnlyInNet(step) if step.direction == Direction::Reverse => {
            format!("the net can `{subject}`, which never happened, and RCCS cannot")
        }
        Flaw::OnlyInNet(_) => format!("the net can fire `{subject}`, and RCCS cannot"),
        Flaw::OnlyInRccs(Some(_)) => format!("RCCS can take `{subject}`, and the net cannot"),
        Flaw::OnlyInRccs(None) => "RCCS has a step that is no transition of the net".to_owned(),
        Flaw::Apart => "the marking is not the one that the memories give".to_owned(),
        Flaw::NoOpposite => "the last step has no opposite".to_owned(),
        Flaw::NewMarking => "no forward run reaches this marking".to_owned(),
        Flaw::TwoTokens(_) => format!("{subject} holds two tokens"),
        Flaw::NoKeyPlace(_) => format!("{subject} has no key place"),
        Flaw::MarkedAgain(_) => format!("{subject} has been marked twice"),
        Flaw::FoldedMove(_) => format!("the unfolding and the file's net disagree on `{subject}`"),
        Flaw::FoldedTokens(_) => {
            format!("the unfolding has other tokens in {subject} than the file's net")
        }
        Flaw::NeverHappened(_) => format!("the net can `{subject}`, which never happened"),
        Flaw::Unprevented(_) => {
            format!("the net can take `{subject}`, and the event structure cannot")
        }
        Flaw::Unprovided(_) => {
            format!("the event structure can take `{subject}`, and the net cannot")
        }
        Flaw::EngineMove(_) => format!("{DISAGREE} whether `{subject}` is enabled"),
        Flaw::EngineTokens(_) => format!("{DISAGREE} the tokens in {subject}"),
    }
}
