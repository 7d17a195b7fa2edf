//! A net that comes from no term: completed with key places, and reversed.
//!
//! After the paper's definition "complete unravel net" (section 3.2), each transition gets a key
//! place of its own, and one more place if it had no output. No transition takes from these, so
//! they change no execution; for key places that is the paper's next proposition. Places and
//! transitions are numbered as the file lists them.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use super::drawn::{DrawnPlace, DrawnTransition, PetriNet, Purpose, Termination};
use super::element::{Place, Transition};
use super::label::Label;
use super::reversible::{KeyPlaces, Net, NetError, Places, Reversal, Spelling};
use super::subnet::{Extent, Subnet};
use crate::id::IndexMap;
use crate::limit::Limit;
use crate::text::head;

#[derive(Clone, Debug)]
struct ExplicitTransition {
    /// Its names and its label. Its arcs have moved to `pre` and `post`.
    drawn: DrawnTransition,
    pre: Vec<Place>,
    post: Vec<Place>,
}

/// A place's name, and the transitions around it.
#[derive(Clone, Debug, Default)]
pub struct ExplicitPlace {
    name: String,
    /// The name for the eye, which holds no id.
    title: String,
    purpose: Purpose,
    /// •s
    pub producers: Vec<Transition>,
    /// s•
    pub consumers: Vec<Transition>,
}

impl ExplicitPlace {
    fn new(name: String, title: String, purpose: Purpose) -> Self {
        Self { name, title, purpose, ..Self::default() }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Explicit {
    places: IndexMap<Place, ExplicitPlace>,
    transitions: Vec<ExplicitTransition>,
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
        let is_unknown = |name: &&String| !labels().any(|label| is_called(label, name));
        if let Some(name) = reversal.irreversible.iter().find(is_unknown) {
            return Err(NetError::unknown_action(name, labels()));
        }
        let (key_places, roles) = (reversal.key_places, roles(drawn));
        let keeps =
            |place: &Place| key_places == KeyPlaces::Kept || !matches!(place, Place::Key(_));
        let termination = drawn.termination.map(|index| Some(roles[index]));
        let mut net = Self { key_places, termination, ..Self::default() };
        for (&place, given) in roles.iter().zip(&drawn.places).filter(|(place, _)| keeps(place)) {
            let name = || given.name.clone();
            net.places.insert(place, ExplicitPlace::new(name(), name(), given.purpose));
            net.initial.extend((given.tokens > 0).then_some(place));
        }
        let mut taken = FxHashSet::from_iter(drawn.places.iter().map(|place| place.name.clone()));
        for (index, mut drawn) in drawn.transitions.iter().cloned().enumerate() {
            let transition = Transition::numbered(index);
            let side =
                |side: Vec<usize>| Vec::from_iter(side.into_iter().map(|p| roles[p]).filter(keeps));
            let (pre, mut post) = (side(take(&mut drawn.pre)), side(take(&mut drawn.post)));
            let end = post.is_empty().then(|| Place::numbered(roles.len() + index));
            let key = Some(Place::Key(transition)).filter(|key| keeps(key) && !post.contains(key));
            let added = [(end, Purpose::End, "", ".0"), (key, Purpose::Key, "_", "")];
            for (place, purpose, before, after) in added {
                let Some(place) = place else { continue };
                let [mut name, title] =
                    [&drawn.name, &drawn.title].map(|own| format!("{before}{own}{after}"));
                while !taken.insert(name.clone()) {
                    name.push('\'');
                }
                let title = if drawn.title == drawn.name { name.clone() } else { title };
                net.places.insert(place, ExplicitPlace::new(name, title, purpose));
                post.push(place);
            }
            pre.iter().for_each(|&place| net.places[&place].consumers.push(transition));
            post.iter().for_each(|&place| net.places[&place].producers.push(transition));
            net.names.insert(drawn.name.clone(), transition);
            drawn.is_reversible &=
                !reversal.irreversible.iter().any(|name| is_called(&drawn.label, name));
            net.transitions.push(ExplicitTransition { drawn, pre, post });
        }
        Ok(net)
    }

    pub fn transitions(&self) -> impl Iterator<Item = Transition> + use<> {
        (0..self.transitions.len()).map(Transition::numbered)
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
        let mut waiting = marked.clone();
        waiting.retain(|&place| self.may_be_taken(place));
        match &self.termination {
            Termination::Drained => {}
            Termination::Final(finals) => {
                let is_this = |mut places: Vec<Place>| {
                    places.sort_unstable();
                    places == marked
                };
                return (!finals.iter().cloned().any(is_this)).then_some(waiting);
            }
            Termination::NoneWaiting(prefixes) => {
                let is_marked = |place: &Place| marked.binary_search(place).is_ok();
                let ready = prefixes.iter().filter(|needs| needs.iter().all(is_marked));
                waiting = ready.filter_map(|needs| needs.first().copied()).collect();
            }
        }
        (!waiting.is_empty()).then_some(waiting)
    }

    pub fn find(&self, name: &str) -> Option<Transition> {
        self.names.get(name).copied()
    }

    /// A depth counts the fewest rounds of firing after which a preset could be marked. Each
    /// transition counts down the places that it still misses, so each arc is looked at once.
    pub fn subnet(&self, extent: Extent) -> Result<Subnet, Limit> {
        let Extent::Depth(depth) = extent else {
            extent.check(self.places.len() + self.transitions.len())?;
            return Subnet::of(self, self.places.keys().copied(), self.transitions());
        };
        let mut reached = FxHashSet::from_iter(self.initial.iter().copied());
        let mut missing = Vec::from_iter(self.transitions.iter().map(|own| own.pre.len()));
        let (mut fresh, mut kept) = (self.initial.clone(), Vec::new());
        for _ in 0..depth.min(self.transitions.len()) {
            let marked = take(&mut fresh);
            for &consumer in marked.iter().flat_map(|&place| &self.around(place).consumers) {
                missing[consumer.number()] -= 1;
                if missing[consumer.number()] == 0 {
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
    let is_key = |&&place: &&usize| {
        arcs[place] == 1
            && matches!(drawn.places[place], DrawnPlace { purpose: Purpose::Key, tokens: 0, .. })
    };
    let mut roles = Vec::from_iter((0..arcs.len()).map(Place::numbered));
    for (index, DrawnTransition { post, .. }) in drawn.transitions.iter().enumerate() {
        if let Some(&key) = post.iter().rfind(is_key).filter(|_| post.len() > 1) {
            roles[key] = Place::Key(Transition::numbered(index));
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
        Box::new(self.transitions[transition.number()].pre.iter().copied())
    }

    fn postset(&self, transition: Transition) -> Places<'_> {
        Box::new(self.transitions[transition.number()].post.iter().copied())
    }

    fn label(&self, transition: Transition) -> Label<'_> {
        Label::read(&self.transitions[transition.number()].drawn.label)
    }

    fn is_reversible(&self, transition: Transition) -> bool {
        self.transitions[transition.number()].drawn.is_reversible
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
        let DrawnTransition { name, title, .. } = &self.transitions[transition.number()].drawn;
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
