//! A net that comes from no term: completed with key places, and reversed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::drawn::{PetriNet, Purpose, Termination};
use super::element::{Node, Place, Transition};
use super::label::Label;
use super::reversible::{KeyPlaces, Net, NetError, Places, Reversal, Spelling};
use super::subnet::{Extent, Subnet};
use crate::id::{Id, IndexMap, Table};
use crate::limit::Limit;
use crate::text::head;

#[derive(Clone, Debug)]
struct ExplicitTransition {
    name: String,
    title: String,
    label: String,
    pre: Vec<Place>,
    post: Vec<Place>,
    is_reversible: bool,
}

/// A place's name, and the transitions around it.
#[derive(Clone, Debug, Default)]
pub struct ExplicitPlace {
    name: String,
    /// The name for the eye, which holds no id.
    title: String,
    purpose: Purpose,
    pub producers: Vec<Transition>,
    pub consumers: Vec<Transition>,
}

#[derive(Clone, Debug)]
pub struct Explicit {
    places: IndexMap<Place, ExplicitPlace>,
    transitions: Table<Node, ExplicitTransition>,
    names: FxHashMap<String, Transition>,
    key_places: KeyPlaces,
    pub initial: Vec<Place>,
    termination: Termination<Place>,
}

impl Explicit {
    /// Completes `drawn`, whose places hold at most one token.
    pub fn new(drawn: &PetriNet, reversal: &Reversal) -> Result<Self, NetError> {
        let labels = || drawn.transitions.iter().map(|transition| transition.label.as_str());
        let is_called =
            |label: &str, name: &str| label == name || Label::read(label).channel() == Some(name);
        if let Some(name) =
            reversal.irreversible.iter().find(|name| !labels().any(|label| is_called(label, name)))
        {
            return Err(NetError::unknown_action(name, labels()));
        }
        let keeps = |place: &Place| {
            reversal.key_places == KeyPlaces::Kept || !matches!(place, Place::Key(_))
        };
        let roles = roles(drawn);
        let named = |name: &str, title: &str, purpose| ExplicitPlace {
            name: name.to_owned(),
            title: title.to_owned(),
            purpose,
            ..ExplicitPlace::default()
        };
        let given = || roles.iter().copied().zip(&drawn.places).filter(|(place, _)| keeps(place));
        let mut net = Self {
            places: given()
                .map(|(place, drawn)| (place, named(&drawn.name, &drawn.name, drawn.purpose)))
                .collect(),
            transitions: Table::default(),
            names: FxHashMap::default(),
            key_places: reversal.key_places,
            termination: drawn.termination.map(|index| Some(roles[index])),
            initial: given()
                .filter(|(_, drawn)| drawn.tokens > 0)
                .map(|(place, _)| place)
                .collect(),
        };
        let mut taken = FxHashSet::from_iter(drawn.places.iter().map(|place| place.name.clone()));
        for (index, written) in drawn.transitions.iter().enumerate() {
            let transition = Transition::Solo(Node::new(index));
            let side =
                |side: &[usize]| Vec::from_iter(side.iter().map(|&p| roles[p]).filter(keeps));
            let (pre, mut post) = (side(&written.pre), side(&written.post));
            // A complete net gives each transition a key place and at least one other.
            let end = post.is_empty().then(|| Place::Process(Node::new(roles.len() + index)));
            let key = Some(Place::Key(transition)).filter(|key| keeps(key) && !post.contains(key));
            let added = [(end, Purpose::End, "", ".0"), (key, Purpose::Key, "_", "")];
            for (place, purpose, before, after) in added {
                let Some(place) = place else { continue };
                let mut name = format!("{before}{}{after}", written.name);
                while !taken.insert(name.clone()) {
                    name.push('\'');
                }
                let title = if written.title == written.name {
                    name.clone()
                } else {
                    format!("{before}{}{after}", written.title)
                };
                net.places.insert(place, named(&name, &title, purpose));
                post.push(place);
            }
            pre.iter().for_each(|&place| net.places[&place].consumers.push(transition));
            post.iter().for_each(|&place| net.places[&place].producers.push(transition));
            net.names.insert(written.name.clone(), transition);
            let commits = reversal.irreversible.iter().any(|name| is_called(&written.label, name));
            net.transitions.push(ExplicitTransition {
                name: written.name.clone(),
                title: written.title.clone(),
                label: written.label.clone(),
                pre,
                post,
                is_reversible: written.is_reversible && !commits,
            });
        }
        Ok(net)
    }

    pub fn transitions(&self) -> impl Iterator<Item = Transition> + use<> {
        self.transitions.ids().map(Transition::Solo)
    }

    pub fn places(&self) -> impl Iterator<Item = (Place, &ExplicitPlace)> {
        self.places.iter().map(|(&place, explicit)| (place, explicit))
    }

    pub fn around(&self, place: Place) -> &ExplicitPlace {
        &self.places[&place]
    }

    /// Of a marking without a move: `None` if it is terminated, and else the places that are stuck.
    /// `marked` has each of the author's own places once for each token on it.
    pub fn stuck(&self, mut marked: Vec<Place>) -> Option<Vec<Place>> {
        marked.sort_unstable();
        let is_marked = |place: &Place| marked.binary_search(place).is_ok();
        let waiting =
            Vec::from_iter(marked.iter().copied().filter(|&place| self.may_be_taken(place)));
        match &self.termination {
            Termination::Drained => Some(waiting).filter(|waiting| !waiting.is_empty()),
            Termination::Final(finals) => {
                let is_this = |places: &Vec<Place>| {
                    let mut places = places.clone();
                    places.sort_unstable();
                    places == marked
                };
                (!finals.iter().any(is_this)).then_some(waiting)
            }
            Termination::NoneWaiting(prefixes) => {
                let ready = prefixes.iter().filter(|needs| needs.iter().all(is_marked));
                Some(Vec::from_iter(ready.filter_map(|needs| needs.first().copied())))
                    .filter(|ready| !ready.is_empty())
            }
        }
    }

    pub fn find(&self, name: &str) -> Option<Transition> {
        self.names.get(name).copied()
    }

    /// A depth counts the fewest rounds of firing after which a preset could be marked.
    pub fn subnet(&self, extent: Extent) -> Result<Subnet, Limit> {
        let Extent::Depth(depth) = extent else {
            extent.check(self.places.len() + self.transitions.len())?;
            return Subnet::of(self, self.places.keys().copied(), self.transitions());
        };
        let mut reached = FxHashSet::from_iter(self.initial.iter().copied());
        let mut missing: Table<Node, usize> =
            self.transitions.ids().map(|id| self.transitions[id].pre.len()).collect();
        let (mut fresh, mut kept) = (self.initial.clone(), Vec::new());
        for _ in 0..depth.min(self.transitions.len()) {
            for &consumer in
                std::mem::take(&mut fresh).iter().flat_map(|&p| &self.around(p).consumers)
            {
                missing[consumer.first()] -= 1;
                if missing[consumer.first()] == 0 {
                    kept.push(consumer);
                    fresh.extend(self.postset(consumer).filter(|&place| reached.insert(place)));
                }
            }
        }
        let is_cut = kept.len() < self.transitions.len();
        Ok(Subnet { is_cut, ..Subnet::of(self, self.initial.iter().copied(), kept)? })
    }
}

/// What each drawn place is. Only those that we exported as key places are such: a place of the
/// author's stays theirs, even where it could serve as one.
fn roles(drawn: &PetriNet) -> Vec<Place> {
    let mut arcs = vec![0; drawn.places.len()];
    let ends = drawn.transitions.iter().flat_map(|t| t.pre.iter().chain(&t.post));
    ends.for_each(|&place| arcs[place] += 1);
    let mut roles = Vec::from_iter((0..arcs.len()).map(|index| Place::Process(Node::new(index))));
    for (index, transition) in drawn.transitions.iter().enumerate() {
        let is_key = |&&place: &&usize| {
            drawn.places[place].purpose == Purpose::Key
                && arcs[place] == 1
                && drawn.places[place].tokens == 0
        };
        if let Some(&key) =
            transition.post.iter().rfind(is_key).filter(|_| transition.post.len() > 1)
        {
            roles[key] = Place::Key(Transition::Solo(Node::new(index)));
        }
    }
    roles
}

fn spelled(name: &str, title: &str, spelling: Spelling) -> String {
    match spelling {
        Spelling::Exact => name.to_owned(),
        Spelling::Within(room, _) => head(title, room),
    }
}

impl Net for Explicit {
    fn preset(&self, transition: Transition) -> Places<'_> {
        Box::new(self.transitions[transition.first()].pre.iter().copied())
    }

    fn postset(&self, transition: Transition) -> Places<'_> {
        Box::new(self.transitions[transition.first()].post.iter().copied())
    }

    fn label(&self, transition: Transition) -> Label<'_> {
        Label::read(&self.transitions[transition.first()].label)
    }

    fn is_reversible(&self, transition: Transition) -> bool {
        self.transitions[transition.first()].is_reversible
    }

    fn key_places(&self) -> KeyPlaces {
        self.key_places
    }

    fn has_producers(&self, place: Place) -> bool {
        !self.around(place).producers.is_empty()
    }

    fn may_be_taken(&self, place: Place) -> bool {
        !self.around(place).consumers.is_empty()
    }

    fn transition_name(&self, transition: Transition, spelling: Spelling) -> String {
        let ExplicitTransition { name, title, .. } = &self.transitions[transition.first()];
        spelled(name, title, spelling)
    }

    fn place_name(&self, place: Place, spelling: Spelling) -> String {
        let ExplicitPlace { name, title, .. } = self.around(place);
        spelled(name, title, spelling)
    }

    fn purpose(&self, place: Place) -> Purpose {
        self.around(place).purpose
    }

    fn termination(&self, _: Places) -> Termination<Place> {
        self.termination.clone()
    }

    fn name_bytes(&self, places: &mut dyn Iterator<Item = Place>) -> usize {
        places.filter_map(|place| self.places.get(&place)).map(|place| place.name.len()).sum()
    }
}
