//! What a view is to show, and what it remembers between frames.
//!
//! What is remembered is dropped as soon as its stamp no longer fits.

use crate::engine::Naming;
use crate::export::draw::Detail;
use crate::export::panes::{Room, Scene};
use crate::rccs::ProofSystem;
use crate::syntax::term::{History, Notation};
use crate::work::session::Session;
use crate::work::transition_list::Row;
use crate::work::view::View;

/// What is to be drawn, and in which words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Depiction {
    pub view: View,
    pub notation: Notation,
    pub detail: Detail,
    /// Whether the States view has the markings of the net, or states without history.
    pub history: History,
    /// The calculus of the Rule view.
    pub system: ProofSystem,
    /// The names that the panes use.
    pub naming: Naming,
    /// The names that the user has asked for. Without them, a picture is made to fit.
    pub asked: Option<Naming>,
    /// Whether the user can zoom out, so that a net need not fit to be shown whole.
    pub can_zoom: bool,
}

impl Depiction {
    pub fn scene(self, session: &Session) -> Scene<'_> {
        Scene { session, notation: self.notation, naming: self.naming }
    }
}

/// A state of the run, a selection, and how and where to draw them.
#[derive(PartialEq, Eq)]
struct Stamp {
    epoch: u64,
    selection: Option<Row>,
    depiction: Depiction,
    room: Room,
}

/// Something that is worked out again only when its stamp changes.
pub struct Memo<T>(Option<(Stamp, T)>);

impl<T> Default for Memo<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Memo<T> {
    pub fn last(&self) -> Option<&T> {
        self.0.as_ref().map(|(_, value)| value)
    }

    pub fn get(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        room: Room,
        make: impl FnOnce(&mut Session) -> T,
    ) -> &mut T {
        let stamp = Stamp { epoch: session.epoch, selection: session.selection(), depiction, room };
        self.0.take_if(|(known, _)| *known != stamp);
        let (_, value) = self.0.get_or_insert_with(|| (stamp, make(session)));
        value
    }
}
