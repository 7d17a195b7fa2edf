//! A run whose process undoes by itself.
//!
//! A commit and its causes are *final*. Every other action that is done is *tentative*: the process
//! may undo it unseen. So what can still happen depends on the final actions alone.

use super::marking::Standstill;
use super::net_marking::NetMarking;
use super::run::Run;
use super::term_marking::TermMarking;
use crate::base::text::quoted;
use crate::net::{KeyPlaces, Label, Move, Net, NetError, Reversal, Undoer};
use crate::syntax::term::{Action, Notation, Scope, Term, TermId};

impl Run {
    pub fn backtracks(&self) -> bool {
        self.net().backtracks()
    }

    /// How often a random step is an undo, unless the user says.
    pub fn usual_undo_chance(&self) -> f64 {
        if self.backtracks() { 0.25 } else { 0.0 }
    }

    /// The undos that leave only what is final, in an order that causality allows. There are none
    /// unless the process backtracks.
    pub fn retreat(&self) -> Vec<Move> {
        if !self.backtracks() {
            return Vec::new();
        }
        self.actions()
            .rev()
            .filter(|&done| self.pinned_by(done).is_none())
            .map(Move::reverse)
            .collect()
    }

    /// Who waits for what, if this is a deadlock. Of a process that backtracks, the caller must know
    /// that it is one, since silent steps may still be enabled.
    pub fn why_stuck(&self) -> Option<String> {
        match self.standstill() {
            None if self.backtracks() => {
                Some("No commit can follow, whichever silent steps are taken.".to_owned())
            }
            None | Some(Standstill::Finished) => None,
            Some(standstill) => Some(self.words(Notation::Ascii).standstill(&standstill)),
        }
    }

    /// This run as it is after [`Self::retreat`].
    pub fn settled(&self) -> Self {
        if self.retreat().is_empty() {
            return self.clone();
        }
        self.restarted_with(self.copy_of_game(), |done| self.pinned_by(done).is_some())
    }

    /// The same state with further commits: those of `more` that this model has. A net without silent
    /// steps has nothing to undo unseen, so it stays as it is.
    pub fn with_commits(&self, more: &Reversal) -> Result<Self, NetError> {
        if more.irreversible.is_empty() && more.undoer == Undoer::User {
            return Ok(self.clone());
        }
        let mut game = self.copy_of_game();
        match game.term_mut() {
            Some(marking)
                if more.undoer == Undoer::Process
                    && marking.net.key_places == KeyPlaces::Dropped =>
            {
                return Err(NetError::KeylessBacktracking);
            }
            Some(marking)
                if more.undoer == Undoer::Process && marking.net.terms.passes_channels() =>
            {
                return Err(NetError::ChannelBacktracking);
            }
            Some(marking) => marking.net.commits.add(&marking.net.terms, more),
            None if more.undoer == Undoer::Process && self.has_silent_transitions() => {
                return Err(NetError::NetBacktracking);
            }
            None => return Ok(self.clone()),
        }
        Ok(self.restarted_with(game, |_| true))
    }

    /// Whether `name` could be made irreversible here.
    pub fn has_channel(&self, name: &str) -> bool {
        match self.game().drawn() {
            Some(NetMarking { net, .. }) => net.transitions().any(|transition| {
                let label = net.label(transition);
                label.channel() == Some(name) || label.to_string() == name
            }),
            None => self.term().is_some_and(|marking| marking.net.terms.has_channel(name)),
        }
    }

    fn has_silent_transitions(&self) -> bool {
        self.game().drawn().is_some_and(|marking| {
            marking
                .net
                .transitions()
                .any(|transition| marking.net.label(transition).observed() == Label::Tau)
        })
    }

    /// Whether the process may have a prefix on an irreversible channel.
    pub fn has_irreversible_actions(&self) -> bool {
        let Some(TermMarking { net, .. }) = self.term() else { return false };
        let (terms, commits) = (&net.terms, &net.commits);
        let is_committing = |&term: &TermId| matches!(terms[term], Term::Prefix(action, _) if commits.may_be_irreversible(terms, action));
        commits.has_channels() && terms.reachable([net.process()]).iter().any(is_committing)
    }
}

/// Notes on commits that are likely not what was meant.
impl Run {
    /// A process that backtracks and has no commit can never do anything that is seen.
    pub fn no_commit_note(&self) -> Option<String> {
        let net = &self.term().filter(|_| self.backtracks())?.net;
        let mut visible = net.terms.sort(net.process())?.visible.into_iter();
        (!net.commits.has_channels() && visible.all(|action| action == Action::Tau)).then(|| {
            "this process has no commit, so it has no transaction. Make an action visible, or make a \
             channel irreversible, as in `irreversible pay;`"
                .to_owned()
        })
    }

    /// With `irreversible b;`, the `a` of `a[b/a]` can still be undone.
    pub fn renamed_commit_note(&self) -> Option<String> {
        let net = &self.term().filter(|marking| marking.net.commits.has_channels())?.net;
        let terms = &net.terms;
        let renamings =
            terms.reachable([net.process()]).into_iter().flat_map(|term| match terms[term] {
                Term::Scope(Scope::Relabelling(relabelling), _) => terms.renamings(relabelling),
                _ => &[],
            });
        let is_irreversible = |channel| net.commits.is_irreversible(terms, Action::In(channel));
        let (old, new) = renamings
            .filter_map(|&(old, new)| Some((old, new.channel()?)))
            .find(|&(old, new)| is_irreversible(new) && !is_irreversible(old))?;
        let [old, new] = [old, new].map(|channel| quoted(&terms.channels[channel]));
        Some(format!(
            "{old} is renamed to the irreversible channel {new}, but can still be undone. To prevent \
             that, make {old} irreversible"
        ))
    }
}
