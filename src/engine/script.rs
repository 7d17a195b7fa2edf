//! Steps as people write them: `a`, `tau(b)@Bob`, `undo |0:a`, `rollback [3]`.
//!
//! A step either means exactly one transition, or is refused with the reason or the candidates.

use super::alphabet::Absent;
use super::parties::Selector;
use super::pattern::{Pattern, unquoted};
use super::refusal::Refusal;
use super::run::{Operation, Run};
use super::term_marking::TermMarking;

use crate::base::text::{counted, head, listed, quoted};
use crate::net::{Direction, Extent, Label, Move, Net, Transition};
use crate::syntax::term::value::{
    in_quotes, outside_strings, split_outside_strings, starts_comment,
};
use crate::syntax::term::{KeyName, Notation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Verb {
    Do,
    Undo,
    Rollback,
}

/// One step of a script.
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    pub text: &'a str,
    /// Counted from 1.
    pub line: usize,
    verb: Verb,
    target: &'a str,
}

impl<'a> Step<'a> {
    /// The steps of a script. They are separated by `;` or line ends; a line may be a comment.
    pub fn all(script: &'a str) -> impl Iterator<Item = Self> {
        let lines = script.split(['\n', '\r']).zip(1..);
        let lines = lines.filter(|(line, _)| !starts_comment(line.trim()));
        let steps = lines.flat_map(|(line, number)| {
            split_outside_strings(line, ';').map(move |step| (step.trim(), number))
        });
        steps.filter(|(text, _)| !text.is_empty()).map(|(text, line)| {
            let (first, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
            let (verb, target) = match first {
                "undo" => (Verb::Undo, rest.trim()),
                "rollback" if !rest.is_empty() => (Verb::Rollback, rest.trim()),
                _ => (Verb::Do, text),
            };
            Self { text, line, verb, target }
        })
    }

    /// Whether `operation` is this step. A verb alone stands for any undo or any rollback.
    pub fn describes(self, run: &Run, operation: Operation) -> bool {
        let Some(transition) = operation.transition() else {
            return self.text == if operation == Operation::Redo { "redo" } else { "reset" };
        };
        if self.text == "rollback" {
            return matches!(operation, Operation::Rollback(_));
        }
        if self.operation(transition) != operation {
            return false;
        }
        if let Some(origin) = run.quoted_name(self.target) {
            return run.net().origin(transition) == origin;
        }
        // The name of an open input stands for it with any value.
        let is_named = |transition| name_as_step(run.net(), transition) == self.target;
        let (label, parties) = run.label_and_parties(self.target);
        let with_wildcards = || Pattern::new(label, run.matching_with_wildcards());
        let has_label = run.is_labelled(transition, &run.pattern(label))
            || (label.contains('_') && with_wildcards().fits(run.net().label(transition)));
        // A name grows with the run, so it is written out only if it may be this one.
        let is_too_deep =
            |marking: &TermMarking| marking.net.has_longer_name(transition, self.target.len());
        self.target.is_empty()
            || (has_label && run.taken_by(&parties)(transition))
            || (!run.term().is_some_and(is_too_deep)
                && (run.net().full_name(transition) == self.target
                    || is_named(run.game().listed(transition))))
    }

    /// Whether it fires an action, and is no undo, rollback or bare word.
    pub fn is_forward(self) -> bool {
        self.verb == Verb::Do
    }

    /// Whether it is one of the words that stand alone.
    fn is_word(self) -> bool {
        matches!(self.text, "undo" | "rollback" | "redo" | "reset")
    }

    fn operation(self, transition: Transition) -> Operation {
        match self.verb {
            Verb::Do => Operation::Fire(Move::forward(transition)),
            Verb::Undo => Operation::Fire(Move::reverse(transition)),
            Verb::Rollback => Operation::Rollback(transition),
        }
    }

    fn blocked(self, reason: String) -> Refusal {
        let verb = match self.verb {
            Verb::Do => "fire",
            Verb::Undo => "undo",
            Verb::Rollback => "roll back",
        };
        let step = format!("{verb} {}", head(self.target, 80));
        Refusal::Blocked { step: step.trim_end().to_owned(), reason }
    }
}

impl Run {
    pub fn take(&mut self, step: Step) -> Result<(), Refusal> {
        if let Some(text) = self.caption_in(step.text) {
            self.say(&text);
            return Ok(());
        }
        let operation = self.operation_of(step)?;
        self.perform(operation).map_err(|obstacle| step.blocked(self.explain(&obstacle)))
    }

    /// What `step` means now.
    pub fn operation_of(&mut self, step: Step) -> Result<Operation, Refusal> {
        Ok(step.operation(self.resolve(step)?))
    }

    /// Whether the model has anything that `step` could mean, now or later.
    pub fn knows(&mut self, step: Step) -> bool {
        let (label, parties) = self.label_and_parties(step.target);
        if !parties.iter().all(|name| self.may_be_party(name)) {
            return false;
        }
        let pattern = self.pattern(label).bare();
        let has_label = match self.term() {
            Some(TermMarking { net, .. }) => {
                let labels_on = |name| [Label::In(name), Label::Out(name), Label::Sync(name)];
                let labels = net.terms.channels.names().flat_map(labels_on);
                // Any variable may come to name a channel.
                net.terms.passes_channels()
                    || labels.chain([Label::Tau]).any(|label| pattern.fits(label))
            }
            None => self.game_mut().subnet(Extent::Whole).is_ok_and(|subnet| {
                subnet.flows.iter().any(|flow| pattern.fits(self.net().label(flow.transition)))
            }),
        };
        step.is_word() || has_label || self.named(step.target).is_some()
    }

    /// The text of `step`, with a full name in the one spelling that [`Step::describes`] knows.
    pub fn respelled(&mut self, step: Step) -> String {
        match self.named(step.target) {
            Some(named)
                if self.game().has_ccs_labels()
                    && !self.is_labelled(named, &self.pattern(step.target)) =>
            {
                let verb = step.text.strip_suffix(step.target).unwrap_or_default();
                format!("{verb}{}", name_as_step(self.net(), named))
            }
            _ => step.text.to_owned(),
        }
    }

    /// The transition with this full name, which may be in double quotes.
    fn named(&mut self, target: &str) -> Option<Transition> {
        let in_quotes = unquoted(target).and_then(|name| self.game_mut().find(&name));
        in_quotes.or_else(|| self.game_mut().find(target))
    }

    /// The transition of a file's net that `target` names in double quotes. It then means no other.
    fn quoted_name(&self, target: &str) -> Option<Transition> {
        self.game().drawn()?.net.find(&unquoted(target)?)
    }

    /// Why `step` can never be taken, though it names a channel of the model.
    pub fn never_takes(&mut self, step: Step) -> Option<Absent> {
        self.lacks(self.label_in(step)?)
    }

    /// The label with values that `step` names, as a formula writes it.
    pub fn label_with_values(&self, step: Step) -> Option<String> {
        self.pattern(self.label_in(step)?).with_values()
    }

    /// The channel of the synchronisation that `step` names, with its values.
    pub fn synchronised_in(&self, step: Step) -> Option<String> {
        self.pattern(self.label_in(step)?).into_channel()
    }

    /// Where `step` is the id of one transition of a file's net and the label of others: the first
    /// of those, as a step.
    pub fn namesake(&self, step: Step) -> Option<String> {
        let net = &self.game().drawn()?.net;
        let named = net.find(step.target)?;
        let pattern = self.pattern(step.target);
        let is_labelled = |&transition: &Transition| pattern.fits(net.label(transition));
        if is_labelled(&named) {
            return None;
        }
        let other = net.transitions().find(is_labelled)?;
        Some(in_quotes(&net.full_name(other)))
    }

    /// The target of `step`, unless that may be the name of a transition.
    fn label_in<'a>(&self, step: Step<'a>) -> Option<&'a str> {
        let (label, _) = self.label_and_parties(step.target);
        let is_name =
            outside_strings(label).any(|(_, c)| ":^{".contains(c)) || !self.game().has_ccs_labels();
        (!step.is_word() && !is_name).then_some(label)
    }

    /// For a step that describes what was done. A number picks among what is enabled, so it cannot
    /// describe anything, and stays a part of the label.
    fn label_and_parties<'a>(&self, target: &'a str) -> (&'a str, Vec<&'a str>) {
        match self.selector(target) {
            Selector { label, parties, rank: None } => (label, parties),
            _ => (target, Vec::new()),
        }
    }

    /// A full name wins if its transition allows the verb. Otherwise the target is a label, and
    /// must fit exactly one transition, or say which after `@`.
    fn resolve(&mut self, step: Step) -> Result<Transition, Refusal> {
        if step.target.is_empty() {
            return self.to_undo().ok_or_else(|| step.blocked("no action is done yet".to_owned()));
        }
        let named = self.named(step.target);
        if let Some(transition) = named.filter(|&transition| self.allows(step.verb, transition)) {
            return Ok(transition);
        }
        let Selector { label, parties, rank } = self.selector(step.target);
        let pattern = self.pattern(label);
        let mut fitting = self.meant(step.verb, label);
        if step.verb == Verb::Do {
            fitting = self.with_fitting_ways(fitting, &pattern);
        }
        if !parties.is_empty() {
            let is_taken = self.taken_by(&parties);
            fitting.retain(|&transition| is_taken(transition));
        }
        let picked = match (&fitting[..], rank) {
            ([], _) if !parties.is_empty() => {
                Err(step.blocked(self.why_not_by(step.verb, label, &parties)))
            }
            ([], _) if named.is_some() => {
                Err(step.blocked(self.why_none_fits(step.verb, named, &pattern)))
            }
            ([], _) => self.by_key(step.verb, label).map_err(|reason| step.blocked(reason)),
            (&[only], None) => Ok(only),
            (several, None) => Err(self.ambiguous(step.text, several)),
            (fitting, Some(rank)) => {
                let picked = rank.checked_sub(1).and_then(|index| fitting.get(index).copied());
                let count = counted(fitting.len(), "transition");
                picked.ok_or_else(|| {
                    step.blocked(format!(
                        "`{label}` matches only {count}; the first is `{label}@1`"
                    ))
                })
            }
        }?;
        // An open input takes the values that the step names.
        if let Some(values) = pattern.received()
            && let Some(TermMarking { net, .. }) = self.game_mut().term_mut()
            && let Some(input) = net.as_open(picked)
            && let Some(instance) = net.instance(input, &values)
        {
            return Ok(Transition::Solo(instance));
        }
        Ok(picked)
    }

    /// Why `parties` take part in no transition with this label.
    fn why_not_by(&self, verb: Verb, label: &str, parties: &[&str]) -> String {
        if let Some(unknown) = self.unknown_party(parties) {
            return unknown;
        }
        let (pattern, is_taken) = (self.pattern(label), self.taken_by(parties));
        let is_meant = |&done: &Transition| self.is_labelled(done, &pattern) && is_taken(done);
        if verb == Verb::Undo
            && let Some(done) = self.actions().rfind(is_meant)
        {
            return self.explain(&self.obstacle(Move::reverse(done)));
        }
        let others = self.meant(verb, label);
        if others.is_empty() {
            return self.why_none_fits(verb, None, &pattern);
        }
        let steps = self.selectors(&others).take(6).map(|selector| format!("{label}{selector}"));
        let more = if others.len() > 6 { ", and more" } else { "" };
        let (who, label) = (listed(parties, 2), quoted(label));
        format!("no possible {label} involves {who}; you can write {}{more}", listed(steps, 6))
    }

    /// What is left for a target that is no name and fits no label: `[3]`, or `b [3]` as messages
    /// call a done action. The error says why nothing is meant.
    fn by_key(&mut self, verb: Verb, target: &str) -> Result<Transition, String> {
        let with_key = |run: &Self, name: &str| {
            let name = KeyName::read(name.trim());
            run.done().find(|&(key, _)| run.name_of(key) == name).map(|(_, done)| done)
        };
        let keyed = target.strip_suffix(']').and_then(|rest| rest.rsplit_once('['));
        let absent = self.lacks(target);
        // Only in a file's net can a label itself end in square brackets.
        let is_label = absent.is_none() && !self.game().has_ccs_labels();
        match (verb, keyed, absent) {
            (Verb::Do, _, Some(_)) if target == "rollback" => {
                Err("say what to roll back, as in `rollback a`".to_owned())
            }
            (Verb::Undo | Verb::Rollback, Some((label, key)), _) if !is_label => {
                let done = with_key(self, key)
                    .ok_or_else(|| format!("no done action has the key [{}]", head(key, 40)))?;
                if label.is_empty() || self.is_labelled(done, &self.pattern(label.trim())) {
                    return Ok(done);
                }
                let label = self.words(Notation::Ascii).label(done);
                Err(format!("the key [{}] belongs to {label}", head(key, 40)))
            }
            (Verb::Undo | Verb::Rollback, _, Some(_)) if with_key(self, target).is_some() => {
                Err(format!("a key goes in square brackets, as in [{}]", head(target, 40)))
            }
            (Verb::Undo | Verb::Rollback, _, Some(unknown @ Absent::Unknown { .. }))
            | (Verb::Do, _, Some(unknown @ Absent::Unknown { near: Some(_), .. })) => {
                Err(unknown.to_string())
            }
            _ => Err(self.why_none_fits(verb, None, &self.pattern(target))),
        }
    }

    /// An open input has the label of each value that it takes.
    pub fn is_labelled(&self, transition: Transition, pattern: &Pattern) -> bool {
        let label = self.net().label(transition);
        let Some(marking @ TermMarking { net, .. }) = self.term() else {
            return pattern.fits(label);
        };
        if let Some(prefix) = marking.with_ways(transition) {
            return !marking.fitting_ways(prefix, pattern).is_empty();
        }
        if pattern.fits(label)
            || (net.terms.passes_channels()
                && pattern.fits(Label::read(&net.written_label(transition))))
        {
            return true;
        }
        let Some(input) = net.as_open(transition) else { return false };
        let Some(values) = pattern.received() else { return false };
        pattern.bare().fits(label) && net.terms.takes(net.action(input), &values)
    }

    /// `listed`, with each prefix that has ways replaced by those that fit `pattern`.
    pub fn with_fitting_ways(
        &mut self,
        listed: Vec<Transition>,
        pattern: &Pattern,
    ) -> Vec<Transition> {
        let Some(marking) = self.game_mut().term_mut() else { return listed };
        let mut all = Vec::new();
        for transition in listed {
            match marking.with_ways(transition) {
                Some(prefix) => {
                    let ways = marking.fitting_ways(prefix, pattern);
                    all.extend(ways.iter().filter_map(|way| marking.net.alone(prefix, way)));
                }
                None => all.push(transition),
            }
        }
        all
    }

    fn why_none_fits(&self, verb: Verb, named: Option<Transition>, pattern: &Pattern) -> String {
        match verb {
            Verb::Do => self.why_none_fires(named, pattern),
            Verb::Undo | Verb::Rollback => self.why_none_is_undone(named, pattern),
        }
    }

    fn allows(&self, verb: Verb, transition: Transition) -> bool {
        match verb {
            Verb::Do => self.is_enabled(Move::forward(transition)),
            Verb::Undo => self.is_enabled(Move::reverse(transition)),
            Verb::Rollback => self.key(transition).is_some(),
        }
    }

    /// What a verb can be applied to under this label, in the order of the screen. In a net that is
    /// run as its unfolding, the name of a transition wins, and stands for all its events.
    pub(super) fn meant(&self, verb: Verb, text: &str) -> Vec<Transition> {
        let events_of = |origin| self.candidates(verb, |event| self.net().origin(event) == origin);
        if let Some(origin) = self.quoted_name(text) {
            return events_of(origin);
        }
        if let Some(origin) = self.game().occurrences().and_then(|net| net.folded.find(text)) {
            let events = events_of(origin);
            if !events.is_empty() {
                return events;
            }
        }
        let pattern = self.pattern(text);
        self.candidates(verb, |transition| self.is_labelled(transition, &pattern))
    }

    /// The wanted transitions that allow `verb`, in the order of the screen.
    fn candidates(&self, verb: Verb, is_wanted: impl Fn(Transition) -> bool) -> Vec<Transition> {
        let fits = |&transition: &Transition| is_wanted(transition);
        let direction = match verb {
            Verb::Do => Direction::Forward,
            Verb::Undo => Direction::Reverse,
            Verb::Rollback => {
                return self.actions().rev().filter(fits).collect();
            }
        };
        let mut fitting =
            Vec::from_iter(self.game().enabled(direction).iter().copied().filter(fits));
        self.sort(direction, &mut fitting);
        fitting
    }
}

/// A transition's full name as a step has it: in double quotes if it would read as something else.
pub fn name_as_step(net: &dyn Net, transition: Transition) -> String {
    let name = net.full_name(transition);
    if name != "undo" && reads_as_itself(&name) { name } else { in_quotes(&name) }
}

/// A name in a net can look like several steps, an undo, a comment, a numbered step or a name in
/// quotes. A quote that it leaves open would swallow the next step.
pub(super) fn reads_as_itself(name: &str) -> bool {
    let is_whole = |step: Step| step.verb == Verb::Do && step.target == name;
    (name == "undo" || Step::all(name).next().is_some_and(is_whole))
        && !name.starts_with('"')
        && outside_strings(name).all(|(_, c)| !";@\"".contains(c))
}
