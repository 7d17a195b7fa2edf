//! A net that comes from no term, with its places and transitions numbered as the file lists them.
//!
//! An unravel net is completed. After the paper's definition "complete unravel net" (section 3.2),
//! each transition gets a key place of its own, and one more place if it had no output. No
//! transition takes from these, so they change no execution; for key places that is the paper's
//! next proposition. Any other net stays as it is drawn.

use std::mem::take;

use rustc_hash::{FxHashMap, FxHashSet};

use super::drawn::{
    Coordinates, DrawnPlace, DrawnTransition, Multiset, PetriNet, Purpose, Termination, multiset,
};
use super::element::{Direction, Move, Place, Transition};
use super::label::Label;
use super::reversible::{KeyPlaces, Net, NetError, Places, Reversal, Spelling};
use super::subnet::{Extent, Subnet};
use crate::base::id::IndexMap;
use crate::base::limit::Limit;
use crate::base::text::head;

#[derive(Clone, Debug)]
struct ExplicitTransition {
    /// Its names and its label. Its arcs have moved to `pre` and `post`.
    drawn: DrawnTransition,
    pre: Multiset<Place>,
    post: Multiset<Place>,
}

/// A place's name, and the transitions around it.
#[derive(Clone, Debug, Default)]
pub struct ExplicitPlace {
    name: String,
    /// The name for the eye, which holds no id.
    title: String,
    purpose: Purpose,
    pub at: Option<Coordinates>,
    /// •s
    pub producers: Vec<Transition>,
    /// s•
    pub consumers: Vec<Transition>,
}

#[derive(Clone, Debug, Default)]
pub struct Explicit {
    places: IndexMap<Place, ExplicitPlace>,
    transitions: Vec<ExplicitTransition>,
    names: FxHashMap<String, Transition>,
    key_places: KeyPlaces,
    pub initial: Multiset<Place>,
    termination: Termination<Place>,
}

impl Explicit {
    /// Whether two nets have the same tokens, arcs and labels, in the same order.
    pub fn is_same(&self, other: &Self) -> bool {
        let is_alike = |own: Transition| {
            let moves = [Move::forward(own), Move::reverse(own)];
            self.label(own) == other.label(own)
                && moves.iter().all(|&step| self.inputs(step) == other.inputs(step))
        };
        (&self.initial, self.transition_count()) == (&other.initial, other.transition_count())
            && self.transitions().all(is_alike)
    }

    /// The net as it is drawn.
    pub fn new(drawn: &PetriNet, reversal: &Reversal) -> Result<Self, NetError> {
        let roles = Vec::from_iter((0..drawn.places.len()).map(Place::numbered));
        let mut net = Self::with_roles(drawn, reversal, &roles)?;
        net.places.values_mut().for_each(|place| place.purpose = Purpose::Own);
        Ok(net)
    }

    /// An unravel net, with the places that it lacks.
    pub fn completed(drawn: &PetriNet, reversal: &Reversal) -> Result<Self, NetError> {
        let mut net = Self::with_roles(drawn, reversal, &roles(drawn))?;
        let mut taken = FxHashSet::from_iter(drawn.places.iter().map(|place| place.name.clone()));
        for (index, ExplicitTransition { drawn: own, post, .. }) in
            net.transitions.iter_mut().enumerate()
        {
            let transition = Transition::numbered(index);
            let end = post.is_empty().then(|| Place::numbered(drawn.places.len() + index));
            let key = Some(Place::Key(transition))
                .filter(|&key| net.key_places == KeyPlaces::Kept && !post.contains(&(key, 1)));
            let added = [(end, Purpose::End, "", ".0"), (key, Purpose::Key, "_", "")];
            for (place, purpose, before, after) in added {
                let Some(place) = place else { continue };
                let [mut name, title] =
                    [&own.name, &own.title].map(|own| format!("{before}{own}{after}"));
                while !taken.insert(name.clone()) {
                    name.push('\'');
                }
                let title = if own.title == own.name { name.clone() } else { title };
                let (producers, rest) = (vec![transition], ExplicitPlace::default());
                net.places.insert(place, ExplicitPlace { name, title, purpose, producers, ..rest });
                post.push((place, 1));
            }
        }
        Ok(net)
    }

    /// `roles` says which place each drawn one is.
    fn with_roles(
        drawn: &PetriNet,
        reversal: &Reversal,
        roles: &[Place],
    ) -> Result<Self, NetError> {
        let labels = || drawn.transitions.iter().map(|transition| transition.label.as_str());
        let is_called =
            |label: &str, name: &str| label == name || Label::read(label).channel() == Some(name);
        let is_unknown = |name: &&String| !labels().any(|label| is_called(label, name));
        if let Some(name) = reversal.irreversible.iter().find(is_unknown) {
            return Err(NetError::unknown_action(name, labels()));
        }
        let key_places = reversal.key_places;
        let keeps =
            |place: &Place| key_places == KeyPlaces::Kept || !matches!(place, Place::Key(_));
        let termination = drawn.termination.map(|index| Some(roles[index]));
        let mut net = Self { key_places, termination, ..Self::default() };
        for (&place, given) in roles.iter().zip(&drawn.places).filter(|(place, _)| keeps(place)) {
            let DrawnPlace { name, tokens, purpose, at, .. } = given.clone();
            let (title, rest) = (name.clone(), ExplicitPlace::default());
            net.places.insert(place, ExplicitPlace { name, title, purpose, at, ..rest });
            net.initial.extend((tokens > 0).then_some((place, tokens)));
        }
        for (index, mut drawn) in drawn.transitions.iter().cloned().enumerate() {
            let transition = Transition::numbered(index);
            let [pre, post] = [&mut drawn.pre, &mut drawn.post].map(|side| {
                let arcs = take(side).into_iter().map(|(place, weight)| (roles[place], weight));
                Vec::from_iter(arcs.filter(|(place, _)| keeps(place)))
            });
            pre.iter().for_each(|(place, _)| net.places[place].consumers.push(transition));
            post.iter().for_each(|(place, _)| net.places[place].producers.push(transition));
            // Two ids may differ only in control characters, which a name does not keep.
            while net.names.contains_key(&drawn.name) {
                drawn.name.push('\'');
            }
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

    pub fn transition_count(&self) -> usize {
        self.transitions.len()
    }

    pub fn place_count(&self) -> usize {
        self.places.len()
    }

    /// Whether the arcs alone show that every run ends. A transition fires only so often if it
    /// drains a place that only such transitions fill. Each arc is looked at twice.
    pub fn must_end(&self) -> bool {
        let change = |transition| {
            let step = Move::forward(transition);
            let mut change = FxHashMap::<Place, i64>::default();
            let taken = self.inputs(step).iter().map(|&(place, n)| (place, -i64::from(n)));
            let given = self.outputs(step).iter().map(|&(place, n)| (place, i64::from(n)));
            taken.chain(given).for_each(|(place, n)| *change.entry(place).or_default() += n);
            change
        };
        let changes = Vec::from_iter(self.transitions().map(change));
        let filled = |transition: Transition| {
            changes[transition.number()].iter().filter(|own| *own.1 > 0).map(|own| *own.0)
        };
        let mut fillers = FxHashMap::from_iter(self.places.keys().map(|&place| (place, 0)));
        self.transitions()
            .flat_map(filled)
            .for_each(|place| *fillers.entry(place).or_default() += 1);
        let mut limited =
            Vec::from_iter(fillers.iter().filter(|own| *own.1 == 0).map(|own| *own.0));
        let mut ending = FxHashSet::default();
        while let Some(place) = limited.pop() {
            let drains = |own: &&Transition| changes[own.number()][&place] < 0;
            for &consumer in self.around(place).consumers.iter().filter(drains) {
                let emptied = ending.insert(consumer).then(|| filled(consumer));
                for place in emptied.into_iter().flatten() {
                    let left = fillers.entry(place).or_default();
                    *left -= 1;
                    limited.extend((*left == 0).then_some(place));
                }
            }
        }
        ending.len() == self.transitions.len()
    }

    pub fn places(&self) -> impl Iterator<Item = (Place, &ExplicitPlace)> {
        self.places.iter().map(|(&place, explicit)| (place, explicit))
    }

    pub fn around(&self, place: Place) -> &ExplicitPlace {
        &self.places[&place]
    }

    /// Its names, and where it is drawn.
    pub fn drawn(&self, transition: Transition) -> &DrawnTransition {
        &self.transitions[transition.number()].drawn
    }

    /// The places that `step` takes from, each with how many tokens.
    pub fn inputs(&self, Move { transition, direction }: Move) -> &[(Place, u32)] {
        let ExplicitTransition { pre, post, .. } = &self.transitions[transition.number()];
        if direction == Direction::Forward { pre } else { post }
    }

    pub fn outputs(&self, step: Move) -> &[(Place, u32)] {
        self.inputs(step.inverse())
    }

    /// Of a marking without a move: `None` if it is terminated, and else the places that are stuck.
    pub fn stuck(&self, tokens: impl Iterator<Item = (Place, u32)>) -> Option<Vec<Place>> {
        let own = tokens.filter(|&(place, _)| self.purpose(place) == Purpose::Own);
        let tokens = multiset(own.collect());
        let marked = Vec::from_iter(tokens.iter().map(|&(place, _)| place));
        let mut waiting = marked.clone();
        waiting.retain(|&place| self.may_be_taken(place));
        match &self.termination {
            Termination::Drained => {}
            Termination::Final(finals) => {
                let is_this = |named| multiset(named) == tokens;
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
        let initial = || self.initial.iter().map(|&(place, _)| place);
        let mut reached = FxHashSet::from_iter(initial());
        let mut missing = Vec::from_iter(self.transitions.iter().map(|own| own.pre.len()));
        let mut ready = Vec::from_iter(self.transitions().filter(|t| missing[t.number()] == 0));
        let (mut fresh, mut kept) = (Vec::from_iter(initial()), Vec::new());
        for _ in 0..depth.min(self.transitions.len()) {
            for &consumer in fresh.drain(..).flat_map(|place| &self.around(place).consumers) {
                missing[consumer.number()] -= 1;
                ready.extend((missing[consumer.number()] == 0).then_some(consumer));
            }
            let given = ready.iter().flat_map(|&transition| self.postset(transition));
            fresh.extend(given.filter(|&place| reached.insert(place)));
            kept.append(&mut ready);
        }
        let is_cut = kept.len() < self.transitions.len();
        Ok(Subnet { is_cut, ..Subnet::of(self, initial(), kept)? })
    }
}

/// What each drawn place is. Only those that we exported as key places are such: a place of the
/// author's stays theirs, even where it could serve as one.
fn roles(drawn: &PetriNet) -> Vec<Place> {
    let mut arcs = vec![0; drawn.places.len()];
    let ends = drawn.transitions.iter().flat_map(|t| t.pre.iter().chain(&t.post));
    ends.for_each(|&(place, _)| arcs[place] += 1);
    let is_key = |&&(place, _): &&(usize, u32)| {
        arcs[place] == 1
            && matches!(drawn.places[place], DrawnPlace { purpose: Purpose::Key, tokens: 0, .. })
    };
    let mut roles = Vec::from_iter((0..arcs.len()).map(Place::numbered));
    for (index, DrawnTransition { post, .. }) in drawn.transitions.iter().enumerate() {
        if let Some(&(key, _)) = post.iter().rfind(is_key).filter(|_| post.len() > 1) {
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

/// Each place as often as its number says.
fn repeated(side: &[(Place, u32)]) -> Places<'_> {
    Box::new(side.iter().flat_map(|&(place, weight)| std::iter::repeat_n(place, weight as usize)))
}

impl Net for Explicit {
    fn preset(&self, transition: Transition) -> Places<'_> {
        repeated(self.inputs(Move::forward(transition)))
    }

    fn postset(&self, transition: Transition) -> Places<'_> {
        repeated(self.outputs(Move::forward(transition)))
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
