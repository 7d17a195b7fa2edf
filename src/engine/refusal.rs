//! Why a step of a script is refused: it fits several transitions, or none.
//!
//! Where none fits, the reason is that of the transition which the user most likely meant.

use std::fmt::Write;

use super::level::Level;
use super::obstacle::Obstacle;
use super::pattern::Pattern;
use super::run::Run;
use super::term_marking::TermMarking;
use crate::base::id::IndexMap;
use crate::base::text::{counted, head, listed, when};
use crate::net::{Direction, Move, Node, Spelling, Transition};
use crate::syntax::term::{Notation, Term};

/// Why a step was not taken. The run is as it was.
#[derive(Debug, thiserror::Error)]
pub enum Refusal {
    #[error("cannot {step}: {reason}")]
    Blocked { step: String, reason: String },
    #[error("`{step}` matches {}. Choose one, and write it as in the first column{advice}:{candidates}", counted(*.count, "transition"))]
    Ambiguous { step: String, advice: &'static str, count: usize, candidates: String },
}

impl Run {
    pub(super) fn ambiguous(&self, step: &str, fitting: &[Transition]) -> Refusal {
        const SHOWN: usize = 12;
        let text = head(step, 80);
        let words = self.words(Notation::Ascii);
        let has_names = self.level == Level::Net;
        let mut candidates = String::new();
        for (&transition, selector) in fitting.iter().take(SHOWN).zip(self.selectors(fitting)) {
            let action = words.action(transition);
            let parties = words
                .opening(transition)
                .or(words.parties(transition))
                .or(words.tokens(transition));
            let parties = parties.map(|who| format!("  {who}")).unwrap_or_default();
            let _ = write!(candidates, "\n  {text}{selector}  {action}{parties}");
            if has_names {
                let spelling = Spelling::Within(100, Notation::Ascii);
                let _ =
                    write!(candidates, "  {}", self.net().transition_name(transition, spelling));
            }
        }
        if fitting.len() > SHOWN {
            let _ = write!(candidates, "\n  and {} more", fitting.len() - SHOWN);
        }
        if let Some(note) = words.crowding() {
            let _ = write!(candidates, "\n{note}");
        }
        // Where a transition repeats, its events share its name.
        let advice = when(has_names && !self.game().can_repeat(), " or the last");
        Refusal::Ambiguous { step: text, advice, count: fitting.len(), candidates }
    }

    /// The latest done action that has this name or fits `pattern`.
    fn latest_meant(&self, named: Option<Transition>, pattern: &Pattern) -> Option<Transition> {
        let net = self.net();
        self.actions()
            .rfind(|&done| pattern.fits(net.label(done)) || Some(net.origin(done)) == named)
    }

    /// `named` is the transition that the step names, if any, and `pattern` is the step as a label.
    pub(super) fn why_none_is_undone(
        &self,
        named: Option<Transition>,
        pattern: &Pattern,
    ) -> String {
        let named_and_done = named.filter(|&named| self.key(named).is_some());
        if let Some(done) = named_and_done.or_else(|| self.latest_meant(named, pattern)) {
            return self.explain(&self.obstacle(Move::reverse(done)));
        }
        if named.is_none()
            && let Some(TermMarking { net, .. }) = self.term()
        {
            let fits = |prefix| pattern.fits(net.label_of(net.action(prefix)));
            if let Some(whole) = self.actions().rfind(|done| done.prefixes().any(fits)) {
                let whole = self.words(Notation::Ascii).action(whole);
                return format!(
                    "it is one half of the synchronisation {whole}, so undo that instead"
                );
            }
        }
        self.explain(&Obstacle::NotDone)
    }

    /// The same for a step forward. A second line says what can be done instead.
    pub(super) fn why_none_fires(&self, named: Option<Transition>, pattern: &Pattern) -> String {
        let any_values = pattern.bare();
        let mut enabled = self.game().enabled(Direction::Forward).iter();
        let reason = if enabled.any(|&other| any_values.fits(self.net().label(other))) {
            "this action is enabled, but only with other values".to_owned()
        } else if let Some(obstacle) = self.obstacle_of_meant(named, pattern) {
            self.explain(&obstacle)
        } else {
            "no transition has this name or label".to_owned()
        };
        let words = self.words(Notation::Ascii);
        match self.standstill() {
            Some(standstill) => format!("{reason}\n{}", words.standstill(&standstill)),
            None => format!("{reason}\nPossible now: {}.", self.enabled_steps()),
        }
    }

    /// What keeps the transition that is most likely meant from firing.
    fn obstacle_of_meant(&self, named: Option<Transition>, pattern: &Pattern) -> Option<Obstacle> {
        if let Some(obstacle) = self.term().and_then(|marking| hindered(marking, pattern)) {
            return Some(obstacle);
        }
        let labelled = || {
            let mut drawn = self.game().occurrences()?.folded.transitions();
            drawn.find(|&origin| pattern.fits(self.net().label(origin)))
        };
        let meant = named.or_else(labelled).or_else(|| self.latest_meant(named, pattern))?;
        Some(self.obstacle(Move::forward(meant)))
    }

    /// A step forward for each of the first few labels that are enabled.
    fn enabled_steps(&self) -> String {
        const SHOWN: usize = 8;
        let mut by_label = IndexMap::default();
        for step in self.enabled().into_iter().filter(|step| step.direction == Direction::Forward) {
            by_label.entry(self.net().label(step.transition).to_string()).or_insert(step);
        }
        // A net's label may read as another step. `listed` only counts those that it does not show.
        let steps = by_label.into_iter().enumerate().map(|(position, (label, step))| {
            if position >= SHOWN || self.game().has_ccs_labels() {
                label
            } else {
                self.step_for(step)
            }
        });
        listed(steps.map(|step| head(step, 80)), SHOWN)
    }
}

/// What hinders the prefix that a label most likely means: one that is ready, one further on, or
/// else one that lost a choice.
fn hindered(marking: &TermMarking, pattern: &Pattern) -> Option<Obstacle> {
    const SEARCHED: usize = 64;
    let net = &marking.net;
    let pattern = pattern.bare();
    let concerned = |&prefix: &Node| {
        let mut labels = net.seen(prefix).into_iter().chain([net.action(prefix)]);
        labels.any(|action| pattern.concerns(net.label_of(action)))
    };
    let leads_there = |&prefix: &Node| {
        let later = net.terms.reachable([net.after(prefix)]);
        later.iter().any(|&term| match net.terms[term] {
            Term::Prefix(action, _) => pattern.concerns(net.label_of(action)),
            _ => false,
        })
    };
    let restricted = marking.ready().find(concerned).filter(|&prefix| net.must_wait(prefix));
    if let Some(prefix) = restricted.or_else(|| marking.just_lost().find(concerned)) {
        return Some(marking.obstacle(prefix));
    }
    if let Some(guard) = marking.ready().take(SEARCHED).find(leads_there) {
        return Some(Obstacle::Guarded(guard));
    }
    marking.all_lost().find(concerned).map(|prefix| marking.obstacle(prefix))
}
