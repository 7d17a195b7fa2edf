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
use super::reversible::{KeyPlaces, Net, NetError, Places, Reversal, Spelling, Undoer};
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
    pub name: String,
    /// Empty unless a file gave it one.
    pub id: String,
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
        let is_alike = |transition: Transition| {
            let moves = [Move::forward(transition), Move::reverse(transition)];
            self.label(transition) == other.label(transition)
                && moves.iter().all(|&step| self.inputs(step) == other.inputs(step))
        };
        self.initial == other.initial
            && self.transition_count() == other.transition_count()
            && self.transitions().all(is_alike)
    }

    /// The net as it is drawn.
    pub fn new(drawn: &PetriNet, reversal: &Reversal) -> Result<Self, NetError> {
        let roles = Vec::from_iter((0..drawn.places.len()).map(Place::numbered));
        let mut net = Self::with_roles(drawn, reversal, &roles)?;
        for place in net.places.values_mut() {
            place.purpose = Purpose::Own;
        }
        Ok(net)
    }

    /// An unravel net, with the places that it lacks.
    pub fn completed(drawn: &PetriNet, reversal: &Reversal) -> Result<Self, NetError> {
        let mut net = Self::with_roles(drawn, reversal, &roles(drawn))?;
        let mut taken = FxHashSet::from_iter(drawn.places.iter().map(|place| place.name.clone()));
        for transition in net.transitions() {
            if net.outputs(Move::forward(transition)).is_empty() {
                let end = Place::numbered(drawn.places.len() + transition.number());
                net.add_output(transition, end, Purpose::End, &mut taken);
            }
            let key = Place::Key(transition);
            let has_key = net.outputs(Move::forward(transition)).contains(&(key, 1));
            if net.key_places == KeyPlaces::Kept && !has_key {
                net.add_output(transition, key, Purpose::Key, &mut taken);
            }
        }
        Ok(net)
    }

    /// Adds a place that only `transition` marks. The key place of `t` is called `_t` and its end
    /// `t.0`, with primes until the name is none of `taken`.
    fn add_output(
        &mut self,
        transition: Transition,
        place: Place,
        purpose: Purpose,
        taken: &mut FxHashSet<String>,
    ) {
        let ExplicitTransition { drawn, post, .. } = &mut self.transitions[transition.number()];
        let called_after = |name: &str| {
            if purpose == Purpose::Key { format!("_{name}") } else { format!("{name}.0") }
        };
        let mut name = called_after(&drawn.name);
        while !taken.insert(name.clone()) {
            name.push('\'');
        }
        let title =
            if drawn.title == drawn.name { name.clone() } else { called_after(&drawn.title) };
        let producers = vec![transition];
        let added = ExplicitPlace { name, title, purpose, producers, ..ExplicitPlace::default() };
        self.places.insert(place, added);
        post.push((place, 1));
    }

    /// `roles` says which place each drawn one is.
    fn with_roles(
        drawn: &PetriNet,
        reversal: &Reversal,
        roles: &[Place],
    ) -> Result<Self, NetError> {
        if reversal.undoer == Undoer::Process {
            return Err(NetError::NetBacktracking);
        }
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
        for (index, &place) in roles.iter().enumerate().filter(|(_, place)| keeps(place)) {
            let DrawnPlace { name, tokens, purpose, at, .. } = drawn.places[index].clone();
            let (title, id) =
                (name.clone(), drawn.place_ids.get(index).cloned().unwrap_or_default());
            let explicit =
                ExplicitPlace { name, id, title, purpose, at, ..ExplicitPlace::default() };
            net.places.insert(place, explicit);
            if tokens > 0 {
                net.initial.push((place, tokens));
            }
        }
        for (index, mut drawn) in drawn.transitions.iter().cloned().enumerate() {
            let transition = Transition::numbered(index);
            let [pre, post] = [&mut drawn.pre, &mut drawn.post].map(|side| {
                let arcs = take(side).into_iter().map(|(place, weight)| (roles[place], weight));
                Vec::from_iter(arcs.filter(|(place, _)| keeps(place)))
            });
            for (place, _) in &pre {
                net.places[place].consumers.push(transition);
            }
            for (place, _) in &post {
                net.places[place].producers.push(transition);
            }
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
        let changes = Vec::from_iter(self.transitions().map(|transition| self.change(transition)));
        let filled_by = |transition: Transition| {
            let gains = changes[transition.number()].iter().filter(|&(_, &change)| change > 0);
            gains.map(|(&place, _)| place)
        };
        // For each place: how many of the transitions that fill it are not yet known to end.
        let mut fillers = FxHashMap::from_iter(self.places.keys().map(|&place| (place, 0)));
        for place in self.transitions().flat_map(filled_by) {
            *fillers.entry(place).or_default() += 1;
        }
        let mut limited =
            Vec::from_iter(self.places.keys().copied().filter(|place| fillers[place] == 0));
        let mut ending = FxHashSet::default();
        while let Some(place) = limited.pop() {
            for &consumer in &self.around(place).consumers {
                let drains = changes[consumer.number()][&place] < 0;
                if !drains || !ending.insert(consumer) {
                    continue;
                }
                for filled in filled_by(consumer) {
                    let left = fillers.entry(filled).or_default();
                    *left -= 1;
                    if *left == 0 {
                        limited.push(filled);
                    }
                }
            }
        }
        ending.len() == self.transitions.len()
    }

    /// t• − •t, for each place that the transition touches.
    fn change(&self, transition: Transition) -> FxHashMap<Place, i64> {
        let step = Move::forward(transition);
        let mut change = FxHashMap::default();
        for &(place, weight) in self.inputs(step) {
            *change.entry(place).or_default() -= i64::from(weight);
        }
        for &(place, weight) in self.outputs(step) {
            *change.entry(place).or_default() += i64::from(weight);
        }
        change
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
        let authors = tokens.filter(|&(place, _)| self.purpose(place) == Purpose::Own);
        let tokens = multiset(authors.collect());
        let marked = Vec::from_iter(tokens.iter().map(|&(place, _)| place));
        let undrained =
            || marked.iter().copied().filter(|&place| self.may_be_taken(place)).collect();
        let waiting: Vec<Place> = match &self.termination {
            Termination::Drained => undrained(),
            Termination::Final(finals) => {
                let is_final = finals.iter().any(|named| multiset(named.clone()) == tokens);
                // Where the net ends only without tokens, each token that is left is stuck.
                let must_empty = finals.iter().all(Vec::is_empty);
                return (!is_final).then(|| if must_empty { marked.clone() } else { undrained() });
            }
            Termination::NoneWaiting(prefixes) => {
                let is_marked = |place: &Place| marked.binary_search(place).is_ok();
                let ready = prefixes.iter().filter(|needs| needs.iter().all(is_marked));
                ready.filter_map(|needs| needs.first().copied()).collect()
            }
        };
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
        let mut missing =
            Vec::from_iter(self.transitions.iter().map(|explicit| explicit.pre.len()));
        let mut ready = Vec::from_iter(self.transitions());
        ready.retain(|transition| missing[transition.number()] == 0);
        let mut fresh = Vec::from_iter(initial());
        let mut kept = Vec::new();
        for _ in 0..depth.min(self.transitions.len()) {
            for &consumer in fresh.drain(..).flat_map(|place| &self.around(place).consumers) {
                missing[consumer.number()] -= 1;
                if missing[consumer.number()] == 0 {
                    ready.push(consumer);
                }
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
    for DrawnTransition { pre, post, .. } in &drawn.transitions {
        for &(place, _) in pre.iter().chain(post) {
            arcs[place] += 1;
        }
    }
    let is_key = |&&(place, _): &&(usize, u32)| {
        arcs[place] == 1
            && matches!(drawn.places[place], DrawnPlace { purpose: Purpose::Key, tokens: 0, .. })
    };
    let mut roles = Vec::from_iter((0..arcs.len()).map(Place::numbered));
    for (index, DrawnTransition { post, .. }) in drawn.transitions.iter().enumerate() {
        if post.len() > 1
            && let Some(&(key, _)) = post.iter().rfind(is_key)
        {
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
