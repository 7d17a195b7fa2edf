//! Which transitions of a term's net have no reverse. We call them *commits*.
//!
//! The paper reverses any subset of the transitions (section 3.3). Ours leaves out those that perform
//! a prefix written on an irreversible channel, and under backtracking all that are visible.

use rustc_hash::FxHashSet;

use super::reversible::{NetError, Reversal, Undoer};
use crate::base::text::quoted;
use crate::syntax::term::value::split_label;
use crate::syntax::term::{Action, Terms};

#[derive(Clone, Debug, Default)]
pub struct Commits {
    /// Without their values.
    irreversible: FxHashSet<Action>,
    /// The same for private channels, by the names after their `new`.
    private: FxHashSet<String>,
    pub undoer: Undoer,
}

impl Commits {
    /// Those that the model declares, and those of `reversal`, which must all be the model's.
    pub fn of(terms: &Terms, reversal: &Reversal) -> Result<Self, NetError> {
        if let Some(name) = reversal.irreversible.iter().find(|name| !terms.has_channel(name)) {
            if split_label(name).1.is_some() && terms.has_values() {
                let hint = "; give only its channel, without values".to_owned();
                return Err(NetError::UnknownAction { name: quoted(name), hint });
            }
            return Err(NetError::unknown_action(name, terms.channels.names()));
        }
        let mut commits = Self::default();
        commits.add(terms, reversal);
        Ok(commits)
    }

    /// Adds the model's own channels, and those of `reversal` that the model has.
    pub fn add(&mut self, terms: &Terms, reversal: &Reversal) {
        for name in reversal.irreversible.iter().chain(terms.declarations.irreversible.keys()) {
            if terms.names.private.contains(name.as_str()) {
                self.private.insert(name.clone());
            }
            match terms.channels.find(name) {
                Some(channel) => self
                    .irreversible
                    .extend([Action::In, Action::Out, Action::Plain].map(|kind| kind(channel))),
                None if name == "tau" => self.irreversible.extend([Action::Tau]),
                None => {}
            }
        }
        self.undoer = self.undoer.max(reversal.undoer);
    }

    pub fn has_channels(&self) -> bool {
        !self.irreversible.is_empty() || !self.private.is_empty()
    }

    /// Whether a prefix that is written with `action` commits, whatever its partner and its label.
    #[inline]
    pub fn is_irreversible(&self, terms: &Terms, action: Action) -> bool {
        let is_private = |family| {
            terms.channels.is_fresh(family)
                && self.private.contains(&terms.channels.as_written(family))
        };
        self.has_channels()
            && (self.irreversible.contains(&terms.bare(action))
                || terms.bare(action).channel().is_some_and(is_private))
    }

    /// The same for a prefix whose channel may be a parameter, and so may stand for any.
    pub fn may_be_irreversible(&self, terms: &Terms, action: Action) -> bool {
        let is_parameter =
            terms.bare(action).channel().is_some_and(|family| !terms.channels.is_plain(family));
        self.is_irreversible(terms, action) || (self.has_channels() && is_parameter)
    }
}
