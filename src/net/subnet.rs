//! A finite part of a net, with its arcs written out.

use super::element::{Direction, Node, Place, Transition};
use super::reversible::Net;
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
pub struct Subnet {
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
    pub fn check(self, size: usize) -> Result<(), Limit> {
        match self {
            Self::AtMost(most) if size > most => Err(Limit::NetSize),
            _ => Limit::NetSize.check(size),
        }
    }
}

impl Subnet {
    /// `places`, and `transitions` with all the places that they touch.
    pub fn of(
        net: &dyn Net,
        places: impl IntoIterator<Item = Place>,
        transitions: impl IntoIterator<Item = Transition>,
    ) -> Result<Self, Limit> {
        let mut subnet = Self::default();
        for place in places {
            subnet.add(place)?;
        }
        let mut arcs = 0;
        for transition in transitions {
            let pre: Vec<_> =
                net.preset(transition).map(|p| subnet.add(p)).collect::<Result<_, _>>()?;
            let post: Vec<_> =
                net.postset(transition).map(|p| subnet.add(p)).collect::<Result<_, _>>()?;
            arcs += pre.len() + post.len();
            Limit::Arcs.check(arcs)?;
            subnet.flows.push(Flow { transition, pre, post });
        }
        Limit::NetSize.check(subnet.size())?;
        Ok(subnet)
    }

    pub fn size(&self) -> usize {
        self.places.len() + self.flows.len()
    }

    fn add(&mut self, place: Place) -> Result<PlaceId, Limit> {
        let id = self.places.intern(place);
        Limit::NetSize.check(self.size()).map(|()| id)
    }
}
