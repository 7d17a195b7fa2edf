//! What each component of a skeleton offers in each local state. `partners` fills these tables.

use rustc_hash::FxHashMap;

use super::normal::LocalState;
use crate::base::id::{Table, id};

id!(
    /// A component in a local state, or from there on.
    OffersId
);

/// How the offers of a component are found.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum OfferSource {
    /// They are the moves of this local state.
    At(LocalState),
    /// They are all the actions in its text, with any values.
    From(LocalState),
}

/// A number for something that an offer has, and that a partner may look for.
pub type Sign = u32;

#[derive(Clone, Copy)]
pub struct PrefixOffer {
    /// An offer meets another if it shows a sign that the other seeks.
    pub shows: Option<[Sign; 2]>,
    pub seeks: Option<[Sign; 2]>,
    pub is_silent: bool,
    /// `None` if nothing follows without a commit.
    pub then: Option<OfferSource>,
    /// The same, once it has been looked up.
    pub next: Option<OffersId>,
}

pub struct ComponentOffers {
    pub component: u32,
    /// `None` if not even the text says which channels it uses.
    pub offers: Option<Box<[PrefixOffer]>>,
    /// The last survey that has come here by a step.
    pub reached_in: u64,
}

/// What the components of one skeleton offer in each of their local states. Each is worked out once.
#[derive(Default)]
pub struct OfferTable {
    pub all: Table<OffersId, ComponentOffers>,
    pub ids: FxHashMap<(u32, OfferSource), OffersId>,
    pub bytes: usize,
}

impl OfferTable {
    pub fn offers(&self, id: OffersId) -> &[PrefixOffer] {
        self.all[id].offers.as_deref().unwrap_or_default()
    }
}
