//! The token game exactly as it is defined, on a net whose arcs are written out.
//!
//! The engine takes short cuts that hold in unravel nets. A check of the net must not.

use crate::base::id::Id;
use crate::net::{Direction, Move, Net, Place, PlaceId, Subnet, TestArc};

/// A marking: the number of each token's place, in ascending order.
pub type TokenList = Vec<u32>;

/// A move, in the numbers of a subnet.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FlowFiring {
    /// The number of a flow of the subnet.
    pub flow: usize,
    pub direction: Direction,
}

impl FlowFiring {
    pub fn forward(flow: usize) -> Self {
        Self { flow, direction: Direction::Forward }
    }

    pub fn reverse(flow: usize) -> Self {
        Self { flow, direction: Direction::Reverse }
    }
}

pub struct Arcs<'a> {
    pub subnet: &'a Subnet,
    /// Each firing is listed under one place that it takes from.
    watchers: Vec<Vec<FlowFiring>>,
}

impl<'a> Arcs<'a> {
    pub fn new(net: &dyn Net, subnet: &'a Subnet) -> Self {
        let mut watchers = vec![Vec::new(); subnet.places.len()];
        for (index, flow) in subnet.flows.iter().enumerate() {
            for direction in Direction::BOTH {
                if direction == Direction::Reverse && !net.is_reversible(flow.transition) {
                    continue;
                }
                // The latest place is the least likely to be marked.
                let (takes, _) = flow.sides(direction);
                if let Some(place) = takes.iter().max() {
                    watchers[place.index()].push(FlowFiring { flow: index, direction });
                }
            }
        }
        Self { subnet, watchers }
    }

    /// `None` if one of the places is not in the subnet.
    pub fn tokens(&self, places: impl IntoIterator<Item = Place>) -> Option<TokenList> {
        let numbers = places.into_iter().map(|place| self.subnet.places.find(&place).map(number));
        let mut tokens: TokenList = numbers.collect::<Option<_>>()?;
        tokens.sort_unstable();
        Some(tokens)
    }

    pub fn step(&self, FlowFiring { flow, direction }: FlowFiring) -> Move {
        Move { transition: self.subnet.flows[flow].transition, direction }
    }

    /// Whether •t ⊆ m, each place that t reads is marked, and each that inhibits it is empty.
    pub fn is_enabled(&self, tokens: &[u32], FlowFiring { flow, direction }: FlowFiring) -> bool {
        let is_marked = |&place: &PlaceId| tokens.binary_search(&number(place)).is_ok();
        let flow = &self.subnet.flows[flow];
        let ((takes, _), (tested, arc)) = (flow.sides(direction), flow.tests(direction));
        takes.iter().all(is_marked)
            && tested.iter().all(|place| is_marked(place) == (arc == TestArc::Read))
    }

    /// Only the firings listed under a marked place can be enabled, so only they are tried.
    pub fn enabled(&self, tokens: &[u32]) -> Vec<FlowFiring> {
        let watching = tokens.iter().flat_map(|&place| &self.watchers[place as usize]).copied();
        let mut enabled =
            Vec::from_iter(watching.filter(|&firing| self.is_enabled(tokens, firing)));
        enabled.sort_unstable();
        enabled
    }

    /// m′ = m − •t + t•, on multisets.
    pub fn fire(&self, tokens: &[u32], FlowFiring { flow, direction }: FlowFiring) -> TokenList {
        let (takes, gives) = self.subnet.flows[flow].sides(direction);
        let mut taken = Vec::from_iter(takes.iter().copied().map(number));
        taken.sort_unstable_by(|one, other| other.cmp(one));
        // The tokens ascend, so each that is taken meets itself at the end of `taken`.
        let kept =
            tokens.iter().copied().filter(|token| taken.pop_if(|least| least == token).is_none());
        let mut next: TokenList = kept.chain(gives.iter().copied().map(number)).collect();
        next.sort();
        next
    }

    /// How many of `tokens` lie on a place.
    pub fn count(&self, tokens: &[u32], place: PlaceId) -> (Place, u32) {
        let before = |bound: u32| tokens.partition_point(|&token| token < bound) as u32;
        (self.subnet.places[place], before(number(place) + 1) - before(number(place)))
    }

    /// A place with more than one token, against the paper's definition of a safe net (section
    /// 3.1).
    pub fn crowded(&self, tokens: &[u32]) -> Option<Place> {
        let pair = tokens.windows(2).find(|pair| pair[0] == pair[1])?;
        Some(self.subnet.places[PlaceId::new(pair[0] as usize)])
    }
}

fn number(place: PlaceId) -> u32 {
    place.index() as u32
}
