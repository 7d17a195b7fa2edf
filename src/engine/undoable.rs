//! The test for "can be undone" in the net of a term: [`can_be_undone`].
//!
//! In the paper (section 3.3), the reversing transition of t takes t• and gives •t. So t can be
//! undone exactly when it has a reversing transition and all of t• is marked. By the encoding
//! (section 4.1), t• has two parts:
//!
//! - the key place of t, which is marked if t itself has fired;
//! - the initial places of what follows each prefix of t, which are marked if the prefix has been
//!   performed and nothing after it has.
//!
//! Where channels are opened there is a third condition: no done action reads the key place of t. In
//! the net, the key place of each such reader inhibits the reverse of t.
//!
//! Without key places the first part is missing. Then `a | 'a` can do `a` and `'a` one by one, and
//! undo a synchronisation that never happened.
//!
//! A file's net has the same test, in `net_marking.rs` on its counts of tokens, and in
//! `individuals.rs` on tokens that know their makers.

use super::status::{Status, Statuses};
use crate::base::id::IndexSet;
use crate::base::limit::Limit;
use crate::net::{KeyPlaces, Net, Node, Offers, Transition, Unfolding};

/// Whether `fired` has a reversing transition, and t• ⊆ m. Its key place is marked, since it is the
/// performer of its prefixes, so only what follows those is left to look at.
fn can_be_undone(net: &Unfolding, statuses: &Statuses, fired: Transition) -> bool {
    fired.prefixes().all(|prefix| is_retractable(statuses, prefix)) && net.is_reversible(fired)
}

/// Whether `prefix` has been performed, and nothing after it has, and no key place inhibits its undo.
fn is_retractable(statuses: &Statuses, prefix: Node) -> bool {
    let Status { performer, started, is_read, .. } = Status::at(statuses, prefix);
    performer.is_some() && started == 0 && !is_read
}

/// The transitions that can be undone, kept up to date with each firing.
#[derive(Clone, Debug)]
pub enum Undoable {
    /// The fired transitions whose postset is still marked.
    Keyed(IndexSet<Transition>),
    /// Without key places, every transition whose postset is marked, fired or not.
    Keyless(Offers),
}

impl Undoable {
    /// At the initial marking there are none.
    pub fn new(key_places: KeyPlaces) -> Self {
        match key_places {
            KeyPlaces::Kept => Self::Keyed(IndexSet::default()),
            KeyPlaces::Dropped => Self::Keyless(Offers::default()),
        }
    }

    pub fn transitions(&self) -> &IndexSet<Transition> {
        match self {
            Self::Keyed(transitions) => transitions,
            Self::Keyless(offers) => offers.transitions(),
        }
    }

    /// Catches up after `transition` has fired, in either direction. Only it and its direct causes
    /// can have changed whether they can be undone, so with key places this takes constant time.
    pub fn refresh(
        &mut self,
        net: &mut Unfolding,
        statuses: &Statuses,
        transition: Transition,
    ) -> Result<(), Limit> {
        for prefix in transition.prefixes() {
            self.refresh_at(net, statuses, prefix, transition);
            if let Some(guard) = net[prefix].guard {
                self.refresh_at(net, statuses, guard, transition);
            }
        }
        for opener in net.openers(transition).to_vec() {
            self.refresh_at(net, statuses, opener, transition);
        }
        match self {
            Self::Keyed(_) => Ok(()),
            Self::Keyless(offers) => Limit::Enabled.check(offers.transitions().len()),
        }
    }

    fn refresh_at(
        &mut self,
        net: &mut Unfolding,
        statuses: &Statuses,
        prefix: Node,
        moved: Transition,
    ) {
        match self {
            Self::Keyed(undoable) => {
                // Without a performer, `moved` has just been undone, and so leaves the set.
                let fired = Status::at(statuses, prefix).performer.unwrap_or(moved);
                if can_be_undone(net, statuses, fired) {
                    undoable.insert(fired);
                } else {
                    undoable.swap_remove(&fired);
                }
            }
            Self::Keyless(offers)
                if is_retractable(statuses, prefix) && !net.is_committing(prefix) =>
            {
                offers.offer(net, prefix)
            }
            Self::Keyless(offers) => offers.withdraw(net, prefix),
        }
    }
}
