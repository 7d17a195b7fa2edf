//! Whether a model has an action at all. A search for one that it lacks would prove nothing.
//!
//! It errs only one way: an action that is said to be absent can never happen.

use super::pattern::Pattern;
use super::run::Run;
use super::term_marking::TermMarking;
use crate::base::text::{nearest, quoted};
use crate::net::{Extent, Label};
use crate::syntax::term::Matching;

/// Why no state of a model has a step with some label.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum Absent {
    #[error("{0} is restricted, so it happens only inside a synchronisation")]
    Restricted(String),
    #[error("the model has no action {id}: that is the id of a transition whose label is {label}")]
    Id { id: String, label: String },
    #[error("the model has no action {label}{}", .near.as_ref().map(|near| format!("; did you mean {near}?")).unwrap_or_default())]
    Unknown { label: String, near: Option<String> },
}

impl Run {
    pub fn pattern(&self, text: &str) -> Pattern {
        Pattern::new(text, self.game().matching())
    }

    /// For text that describes actions, where `_` is any one value, unless it is a value itself.
    pub fn matching_with_wildcards(&self) -> Matching {
        if self.game().has_values() && !self.has_underscore_as_value() {
            Matching::WithWildcards
        } else {
            self.game().matching()
        }
    }

    pub fn has_underscore_as_value(&self) -> bool {
        self.term().is_some_and(|marking| marking.net.terms.has_padding)
    }

    /// Why no transition has the visible label `text`. `None` if one may have it.
    pub fn lacks(&mut self, text: &str) -> Option<Absent> {
        let pattern = self.pattern(text).bare();
        if pattern.is_silent() {
            return None;
        }
        let (visible, hidden) = self.alphabet()?;
        let has = |labels: &[String]| labels.iter().any(|label| pattern.fits(Label::read(label)));
        if has(&visible) {
            return None;
        }
        if has(&hidden) {
            return Some(Absent::Restricted(quoted(text)));
        }
        if let Some(file) = self.game().drawn()
            && let Some(named) = file.net.find(text)
        {
            let label = quoted(&self.net().label(named).observed().to_string());
            return Some(Absent::Id { id: quoted(text), label });
        }
        let channel = |label: &'_ str| label.trim_start_matches('\'').to_owned();
        let complement = visible.iter().find(|label| channel(label) == channel(text));
        let near = complement
            .map(String::as_str)
            .or_else(|| nearest(text, visible.iter().map(String::as_str)));
        Some(Absent::Unknown { label: quoted(text), near: near.map(quoted) })
    }

    /// The labels that the model may show, and those that it restricts.
    pub fn alphabet(&mut self) -> Option<(Vec<String>, Vec<String>)> {
        if let Some(TermMarking { net, .. }) = self.term() {
            let sort = net.terms.sort(net.process())?;
            let label = |action| net.label_of(action).to_string();
            let visible = sort.visible.into_iter().map(label).collect();
            let hidden = sort.hidden.into_iter().map(label).collect();
            return Some((visible, hidden));
        }
        let subnet = self.game_mut().subnet(Extent::Whole).ok()?;
        let labels = subnet.flows.iter().map(|flow| self.net().label(flow.transition).to_string());
        Some((labels.collect(), Vec::new()))
    }
}
