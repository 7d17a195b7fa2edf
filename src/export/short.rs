//! Short names for the places and transitions of a net, by their components.

use rustc_hash::FxHashMap;

use crate::base::text::head;
use crate::engine::{Components, Run};
use crate::net::{Place, Transition, Unfolding};
use crate::syntax::term::Notation;

/// The columns that a place's own name may take.
const ROOM: usize = 64;

pub struct ShortNames<'a> {
    run: &'a Run,
    net: &'a Unfolding,
    components: Components,
    /// How often each name has been given to a place.
    given: FxHashMap<String, usize>,
}

impl<'a> ShortNames<'a> {
    /// A net that comes from no term has short names already.
    pub fn of(run: &'a Run) -> Option<Self> {
        let (net, components) = (&run.term()?.net, Components::of(run.term()));
        Some(Self { run, net, components, given: FxHashMap::default() })
    }

    /// Arcs are listed by the names of their places, so a name that comes again gets a number.
    pub fn place(&mut self, place: Place) -> String {
        let local = head(self.net.short_place(place, Notation::Ascii), ROOM);
        let name = match (place, self.components.name(self.net, place.node())) {
            (Place::Key(transition), _) => {
                format!("key of {}", self.run.words(Notation::Ascii).action(transition))
            }
            (_, Some(component)) => format!("{component}: {local}"),
            (_, None) => local,
        };
        let count = self.given.entry(name.clone()).or_default();
        *count += 1;
        if *count == 1 { name } else { format!("{name} ({count})") }
    }

    pub fn transition(&self, transition: Transition) -> String {
        let action = self.run.words(Notation::Ascii).action(transition);
        format!("{action}, {}", self.components.parties(self.net, transition))
    }
}
