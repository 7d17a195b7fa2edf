//! A finite part of a net, with its arcs written out.

use super::unfolding::Unfolding;
use super::{Direction, KeyPlaces, Net, Node, Offers, Place, Transition};
use crate::id::{Interner, id};
use crate::limit::Limit;

id!(PlaceId);

/// A forward transition with its preset and postset.
#[derive(Clone, Debug)]
pub struct Flow {
    pub transition: Transition,
    pub pre: Vec<PlaceId>,
    pub post: Vec<PlaceId>,
}

impl Flow {
    /// What it takes and what it gives, fired in `direction`.
    pub fn sides(&self, direction: Direction) -> (&[PlaceId], &[PlaceId]) {
        match direction {
            Direction::Forward => (&self.pre, &self.post),
            Direction::Reverse => (&self.post, &self.pre),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Piece {
    pub places: Interner<PlaceId, Place>,
    pub flows: Vec<Flow>,
    /// Prefixes whose place is here and whose transitions are not: there the net goes on.
    pub frontier: Vec<Node>,
    /// Whether the net has more transitions than these.
    pub is_cut: bool,
}

/// How much of a net to take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Whole,
    /// The transitions of the prefixes that stand under fewer than so many prefixes.
    Depth(usize),
    /// The same, where prefixes that have been performed do not count.
    Ahead(usize),
    /// The whole, if it has no more places and transitions than this.
    AtMost(usize),
}

impl Extent {
    pub(super) fn check(self, size: usize) -> Result<(), Limit> {
        match self {
            Self::AtMost(most) if size > most => Err(Limit::NetSize),
            _ => Limit::NetSize.check(size),
        }
    }
}

impl Piece {
    /// `places`, and `transitions` with all the places that they touch.
    pub fn of(
        net: &dyn Net,
        places: impl IntoIterator<Item = Place>,
        transitions: impl IntoIterator<Item = Transition>,
    ) -> Result<Self, Limit> {
        let mut piece = Self::default();
        for place in places {
            piece.add(place)?;
        }
        let mut arcs = 0;
        for transition in transitions {
            let pre: Vec<_> =
                net.preset(transition).map(|p| piece.add(p)).collect::<Result<_, _>>()?;
            let post: Vec<_> =
                net.postset(transition).map(|p| piece.add(p)).collect::<Result<_, _>>()?;
            arcs += pre.len() + post.len();
            Limit::Arcs.check(arcs)?;
            piece.flows.push(Flow { transition, pre, post });
        }
        Limit::NetSize.check(piece.size())?;
        Ok(piece)
    }

    pub fn size(&self) -> usize {
        self.places.len() + self.flows.len()
    }

    fn add(&mut self, place: Place) -> Result<PlaceId, Limit> {
        let id = self.places.intern(place);
        Limit::NetSize.check(self.size()).map(|()| id)
    }
}

impl Unfolding {
    /// Unfolds the net to `extent`, and takes all of that.
    pub fn piece(
        &mut self,
        extent: Extent,
        performed: impl Fn(Node) -> bool,
    ) -> Result<Piece, Limit> {
        let (mut regions, mut frontier) = (Vec::new(), Vec::new());
        let mut offers = Offers::default();
        let mut places = self.terms.width(self[self.root()].written).places as usize;
        let mut pending = vec![(self.root(), 0)];
        while let Some((region, depth)) = pending.pop() {
            regions.push(region);
            let later = pending.len();
            for prefix in self.first_prefixes(region).collect::<Vec<_>>() {
                let (bound, cost) = match extent {
                    Extent::Whole | Extent::AtMost(_) => (usize::MAX, 0),
                    Extent::Depth(bound) => (bound, 1),
                    Extent::Ahead(bound) => (bound, usize::from(!performed(prefix))),
                };
                if depth >= bound {
                    frontier.push(prefix);
                    continue;
                }
                offers.offer(self, prefix);
                places += self.terms.width(self.after(prefix)).places as usize;
                // Each transition brings its key place.
                let keys = usize::from(self.key_places == KeyPlaces::Kept);
                extent.check(places + (1 + keys) * offers.transitions().len())?;
                pending.push((self.unfold(prefix)?, depth + cost));
            }
            pending[later..].reverse();
        }
        let places = regions.iter().flat_map(|&region| self.initial_marking(region));
        let piece = Piece::of(self, places, offers.transitions().iter().copied())?;
        Ok(Piece { is_cut: !frontier.is_empty(), frontier, ..piece })
    }
}
