//! A finite net with all its names spelled out. Serialised, it is the JSON of `unravel net`.
//!
//! Text, JSON, DOT and PNML are all written from it, with the forward transitions first.

use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};

use super::short::ShortNames;
use crate::base::id::{Id, Table};
use crate::base::limit::Limit;
use crate::engine::{Naming, Run, TokenGame};
use crate::export::draw::{Detail, Shown};
use crate::net::{
    Coordinates, Direction, DrawnTransition, Move, Place, PlaceId, Purpose, Spelling, Subnet,
    TestArc,
};

#[derive(Serialize)]
pub struct ListedPlace {
    pub name: String,
    pub key: bool,
    pub marked: bool,
    #[serde(skip)]
    pub purpose: Purpose,
    #[serde(skip)]
    pub at: Option<Coordinates>,
    /// An unravel net has more than one only without its key places.
    #[serde(skip_serializing_if = "is_safe")]
    pub tokens: u32,
}

fn is_safe(tokens: &u32) -> bool {
    *tokens <= 1
}

pub struct ListedTransition<'a> {
    pub name: String,
    pub label: String,
    /// The label, with the channel of a synchronisation.
    pub detailed: String,
    pub direction: Direction,
    /// The position of the forward transition of this name.
    pub forward: usize,
    pub is_reversible: bool,
    pub enabled: bool,
    /// What its author called it and where they drew it, in a net that is listed as drawn.
    pub drawn: Option<&'a DrawnTransition>,
    pub pre: &'a [PlaceId],
    pub post: &'a [PlaceId],
    /// The places that it only looks at, and how.
    pub tests: (&'a [PlaceId], TestArc),
}

pub struct Listing<'a> {
    pub places: Table<PlaceId, ListedPlace>,
    pub transitions: Vec<ListedTransition<'a>>,
}

impl<'a> Listing<'a> {
    pub fn of(run: &'a Run, subnet: &'a Subnet, detail: Detail) -> Result<Self, Limit> {
        let net = run.net();
        let mut short =
            if detail.naming == Naming::Components { ShortNames::of(run) } else { None };
        // The net of an unfolding is listed as it was drawn.
        let folded = if run.game().can_repeat() { run.game().drawn() } else { None };
        let forward =
            subnet.flows.iter().enumerate().map(|(index, flow)| (flow, index, Direction::Forward));
        let reversed = forward
            .clone()
            .filter(|(flow, ..)| detail.reverses == Shown::Yes && run.has_reverse(flow.transition));
        let moves =
            forward.chain(reversed.map(|(flow, index, _)| (flow, index, Direction::Reverse)));
        // A name is written once for its place, and once for each arc.
        let ends = moves.clone().flat_map(|(flow, ..)| flow.pre.iter().chain(&flow.post));
        let mut named = subnet.places.values().chain(ends.map(|&id| &subnet.places[id])).copied();
        if short.is_none() {
            Limit::Output.check(net.name_bytes(&mut named))?;
        }
        let mut bytes = 0;
        let places = subnet.places.values().map(|&place| {
            let name = match &mut short {
                Some(short) => short.place(place),
                None => net.place_name(place, Spelling::Exact),
            };
            bytes += name.len();
            Limit::Output.check(bytes)?;
            let tokens = run.game().tokens(place);
            Ok(ListedPlace {
                name,
                key: matches!(place, Place::Key(_)),
                marked: tokens > 0,
                purpose: net.purpose(place),
                at: folded.and_then(|folded| folded.net.around(place).at),
                tokens,
            })
        });
        let places: Table<PlaceId, ListedPlace> = places.collect::<Result<_, Limit>>()?;
        let transitions = moves.map(|(flow, forward, direction)| {
            let (pre, post) = flow.sides(direction);
            bytes += pre.iter().chain(post).map(|&id| places[id].name.len() + 8).sum::<usize>();
            Limit::Output.check(bytes)?;
            let step = Move { transition: flow.transition, direction };
            Ok(ListedTransition {
                name: match &short {
                    Some(short) => short.transition(flow.transition),
                    None => net.full_name(flow.transition),
                },
                label: net.label(flow.transition).observed().to_string(),
                detailed: net.label(flow.transition).to_string(),
                direction,
                forward,
                is_reversible: net.is_reversible(flow.transition),
                enabled: folded.map_or(run.is_enabled(step), |folded| folded.is_enabled(step)),
                drawn: folded.map(|folded| folded.net.drawn(flow.transition)),
                pre,
                post,
                tests: flow.tests(direction),
            })
        });
        Ok(Self { transitions: transitions.collect::<Result<_, Limit>>()?, places })
    }

    pub fn all_places(&self) -> impl Iterator<Item = (usize, &ListedPlace)> + Clone {
        self.places.ids().map(|id| (id.index(), &self.places[id]))
    }

    fn tested(&self, transition: &ListedTransition, wanted: TestArc) -> Vec<&str> {
        let (places, arc) = transition.tests;
        self.names(if arc == wanted { places } else { &[] })
    }

    fn names(&self, places: &[PlaceId]) -> Vec<&str> {
        places.iter().map(|&id| self.places[id].name.as_str()).collect()
    }
}

#[derive(Serialize)]
struct TransitionJson<'a> {
    name: &'a str,
    label: &'a str,
    #[serde(serialize_with = "super::json::direction")]
    direction: Direction,
    pre: Vec<&'a str>,
    post: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    reads: Vec<&'a str>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    inhibitors: Vec<&'a str>,
}

impl Serialize for Listing<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let transitions = self.transitions.iter().map(|transition| TransitionJson {
            name: &transition.name,
            label: &transition.label,
            direction: transition.direction,
            pre: self.names(transition.pre),
            post: self.names(transition.post),
            reads: self.tested(transition, TestArc::Read),
            inhibitors: self.tested(transition, TestArc::Inhibitor),
        });
        let mut net = serializer.serialize_struct("net", 2)?;
        net.serialize_field("places", &Vec::from_iter(self.all_places().map(|(_, place)| place)))?;
        net.serialize_field("transitions", &Vec::from_iter(transitions))?;
        net.end()
    }
}
