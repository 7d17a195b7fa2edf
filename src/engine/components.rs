//! The components of a run: its running threads, each under a short name that stays.
//!
//! An exact name holds the whole history, and so outgrows any screen. A component is called after
//! the constant that its thread started as, and its state is what it has left to run.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::term_marking::TermMarking;
use crate::base::text::{Named, head, when};
use crate::net::{
    Direction, Label, Move, Net, Node, Operator, Place, Places, Spelling, Transition, Unfolding,
};
use crate::syntax::term::value::split_label;
use crate::syntax::term::{Constant, Notation, PLUS, Print, TermId, Typeface, clipped, printed};

/// How places, threads and memories are spoken of.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Naming {
    /// By the paper's names, which hold the path from the root of the term.
    #[default]
    Exact,
    Components,
}

impl Named for Naming {
    const NAMES: &[(Self, &str)] = &[(Self::Exact, "exact"), (Self::Components, "components")];
}

impl Naming {
    pub fn other(self) -> Self {
        if self == Self::Exact { Self::Components } else { Self::Exact }
    }
}

#[derive(Default)]
pub struct Components {
    /// Where each running thread stands, in the term's order.
    pub threads: Vec<Node>,
    distinctions: OnceCell<Vec<Distinction>>,
}

/// What tells a thread from the others, beyond the name of its constant.
#[derive(Clone, Copy)]
enum Distinction {
    /// So many of its first arguments, which may be none.
    Arguments(usize),
    Number(u32),
}

impl Components {
    const LONGEST: usize = 40;
    /// From so many components on, each is numbered by its position.
    const CROWD: usize = 10_000;

    /// A net that comes from no term has none.
    pub fn of(marking: Option<&TermMarking>) -> Self {
        let threads = marking.map_or_else(Vec::new, |marking| marking.threads().collect());
        Self { threads, distinctions: OnceCell::new() }
    }

    /// Exact names, if those of the running tokens fit whole in so many lines of so many columns.
    /// A system of three named components would outgrow them in a step or two, so it never starts.
    pub fn naming(&self, marking: &TermMarking, columns: usize, lines: usize) -> Naming {
        let net = &marking.net;
        let threads = || self.threads.iter().copied();
        let tokens = || threads().flat_map(|thread| net.initial_marking(thread));
        let spelling = Spelling::Within(columns, Notation::Unicode);
        let fits = tokens().nth(lines).is_none()
            && threads().filter_map(|thread| net.started_as(thread)).count() < 3
            && tokens().all(|place| !net.place_name(place, spelling).contains('…'));
        if fits { Naming::Exact } else { Naming::Components }
    }

    /// Which component `node` is in. A thread that has split, or is still to come, is none.
    pub fn index(&self, net: &Unfolding, node: Node) -> Option<usize> {
        let start = |node: Node| net.thread_start(net[node].thread);
        self.threads.binary_search_by(|&thread| net.order(start(thread), start(node))).ok()
    }

    /// What the thread of `node` is called: `Fork`, or `Fork#2` among several, or `#3` if it is the
    /// third component and started as no constant. Of a call such as `Flag(2,true)` it has as many
    /// arguments as tell it from its namesakes. Any other thread has no name.
    pub fn name(&self, net: &Unfolding, node: Node) -> Option<String> {
        let named = |arguments| {
            let constant = net.started_as(node)?;
            Some(head(net.terms.abridged(constant, arguments), Self::LONGEST))
        };
        let distinction = |index: usize| match self.threads.len() {
            // To count the namesakes among so many would take longer than a frame.
            Self::CROWD.. => Distinction::Number(index as u32 + 1),
            _ => self.distinctions(net)[index],
        };
        match self.index(net, node).map(distinction) {
            Some(Distinction::Number(number)) => {
                Some(format!("{}#{number}", named(0).unwrap_or_default()))
            }
            Some(Distinction::Arguments(count)) => named(count),
            None => named(0),
        }
    }

    /// What a place and its twins stand for, after the name of their component unless it is that
    /// name: `Fork1: put1`.
    pub fn state(&self, net: &Unfolding, place: Place, notation: Notation) -> impl Print {
        const SHORT: usize = 14;
        let node = net.guarded_sum(place).unwrap_or(place.node());
        let term = net.terms.print(notation).term(net[node].written);
        // On the paper's terms, what is left to run says more than a number does.
        let is_term_enough = matches!(place, Place::Process(_))
            && net.started_as(node).is_none()
            && !head(&term, SHORT).ends_with('…');
        let state = clipped(net.short_state(place, notation), Some(Self::LONGEST));
        let name = self.name(net, node).filter(|name| {
            let state = state.to_string();
            let is_call = net.terms.as_constant(net[node].written).is_some();
            *name != state && !(is_call && split_label(&state).0 == name)
        });
        printed(move |out| match &name {
            _ if is_term_enough => term.print(out),
            Some(name) => {
                out.put(Typeface::Name, name)?;
                out.signs(": ")?;
                state.print(out)
            }
            None => state.print(out),
        })
    }

    /// Who takes part, the sender first: `Phil1 to Fork1`.
    pub fn parties(&self, net: &Unfolding, transition: Transition) -> String {
        let party = |prefix| {
            let label = || head(net.label(Transition::Solo(prefix)), Self::LONGEST);
            self.name(net, prefix).unwrap_or_else(label)
        };
        Vec::from_iter(sender_first(net, transition).into_iter().map(party)).join(" to ")
    }

    fn distinctions(&self, net: &Unfolding) -> &[Distinction] {
        self.distinctions.get_or_init(|| {
            let telling = net.telling_arguments(self.threads.iter().copied());
            let mut counts = FxHashMap::<Constant, u32>::default();
            let distinction = |(&thread, position): (&Node, u32)| {
                let Some(start) = net.started_as(thread) else {
                    return Distinction::Number(position);
                };
                let family = net.terms.family(start);
                let rank = *counts.entry(family).and_modify(|count| *count += 1).or_insert(1);
                match telling.get(&family) {
                    Some(&count) => Distinction::Arguments(count),
                    None => Distinction::Number(rank),
                }
            };
            self.threads.iter().zip(1..).map(distinction).collect()
        })
    }
}

/// The prefixes of a transition, an output before an input.
pub fn sender_first(net: &Unfolding, transition: Transition) -> Vec<Node> {
    let mut prefixes = Vec::from_iter(transition.prefixes());
    prefixes.sort_by_key(|&prefix| matches!(net.label_of(net.action(prefix)), Label::In(_)));
    prefixes
}

impl Unfolding {
    /// The constant that the thread of `node` started as, under any scopes around it.
    pub fn started_as(&self, node: Node) -> Option<Constant> {
        const DEEPEST: usize = 8;
        let inside = |&node: &Node| match self[node].kind {
            Operator::Scope(_) | Operator::New(_) => self.children(node).next(),
            _ => None,
        };
        let start = self.thread_start(self[node].thread);
        std::iter::successors(Some(start), inside).take(DEEPEST).find_map(|node| self[node].owner)
    }

    /// For each constant that some of `threads` started as: how many first arguments tell those
    /// apart, if a few do.
    pub fn telling_arguments(
        &self,
        threads: impl Iterator<Item = Node>,
    ) -> FxHashMap<Constant, usize> {
        const MOST: usize = 4;
        let mut namesakes = FxHashMap::<Constant, Vec<Constant>>::default();
        for start in threads.filter_map(|thread| self.started_as(thread)) {
            namesakes.entry(self.terms.family(start)).or_default().push(start);
        }
        let telling = |(family, calls): (Constant, Vec<Constant>)| {
            let is_enough = |&count: &usize| {
                let mut seen = FxHashSet::default();
                calls.iter().all(|&call| seen.insert(self.terms.first_arguments(call, count)))
            };
            Some((family, (0..=MOST).find(is_enough)?))
        };
        namesakes.into_iter().filter_map(telling).collect()
    }

    /// Where the thread of `prefix` stands while that is ready: at the outermost of its sums.
    pub fn standing(&self, prefix: Node) -> Node {
        let sums = self.choices(prefix).map(|(sum, _)| sum);
        sums.take_while(|&sum| self[sum].thread == self[prefix].thread)
            .last()
            .unwrap_or(self.base(prefix))
    }

    /// The state that `step` leaves the thread of `prefix` in.
    pub fn state_after(&self, step: Move, prefix: Node) -> TermId {
        match step.direction {
            Direction::Forward => self.after(prefix),
            Direction::Reverse => self[self.standing(prefix)].written,
        }
    }

    /// The places of a guarded sum are marked and taken together, so a picture can draw them as
    /// one. These are the places that go with `place`, itself among them, in the term's order.
    pub fn twins(&self, place: Place) -> Places<'_> {
        match self.guarded_sum(place) {
            Some(sum) => Box::new(self.children(sum).map(Place::Process)),
            None => Box::new(std::iter::once(place)),
        }
    }

    fn guarded_sum(&self, place: Place) -> Option<Node> {
        let Place::Process(node) = place else { return None };
        self[node].parent.filter(|&sum| self[sum].kind == Operator::GuardedSum)
    }

    /// What a place and its twins stand for: the constant, if they were written as one, or else the
    /// first few actions that they offer.
    fn short_state(&self, place: Place, notation: Notation) -> impl Print {
        const MOST: usize = 3;
        printed(move |out| {
            let written = self[self.guarded_sum(place).unwrap_or(place.node())].written;
            if matches!(place, Place::Process(_)) && self.terms.as_constant(written).is_some() {
                return self.terms.print(notation).term(written).print(out);
            }
            let mut twins = self.twins(place);
            for (position, twin) in twins.by_ref().take(MOST).enumerate() {
                out.signs(when(position > 0, PLUS))?;
                self.short_place(twin, notation).print(out)?;
            }
            let more = twins.count();
            if more > 0 {
                out.signs(PLUS)?;
                out.put(Typeface::Name, &format!("{more} more"))?;
            }
            Ok(())
        })
    }

    /// A place within its component: the action that its token waits to perform, `0`, or the `#` of
    /// a choice place.
    pub fn short_place(&self, place: Place, notation: Notation) -> impl Print {
        printed(move |out| match place {
            Place::Process(node) if self[node].kind == Operator::Nil => {
                self.terms.print(notation).term(self.terms.head(self[node].written)).print(out)
            }
            Place::Process(prefix) => {
                self.terms.print(notation).prefix(self.action(prefix)).print(out)
            }
            Place::Choice(..) => out.signs("#"),
            Place::Key(transition) => self.label(transition).spelled(notation).print(out),
        })
    }

    /// The prefixes that the memory at `node` records, the latest first.
    pub fn past(&self, node: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(self[node].guard, |&prefix| self[prefix].guard)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::after;

    fn names(model: &str, steps: &str) -> Vec<String> {
        let run = after(model, steps);
        let (components, net) = (Components::of(run.term()), &run.term().unwrap().net);
        components.threads.iter().map(|&thread| components.name(net, thread).unwrap()).collect()
    }

    #[test]
    fn a_component_keeps_the_name_that_it_started_with() {
        let model = "A = a.B; B = b.A; C = c.C; A | C[d/c] | x.y | C";
        assert_eq!(names(model, ""), ["A", "C#1", "#3", "C#2"]);
        assert_eq!(names(model, "a; d; x"), names(model, ""));
    }

    #[test]
    fn a_call_is_named_by_the_arguments_that_tell_it_apart() {
        let model = "V(n) = a.V(n + 1); F(i, b) = b.F(i, b); V(0) | F(0, x) | F(1, x)";
        assert_eq!(names(model, "a"), ["V", "F(0)", "F(1)"]);
        assert_eq!(names("V(n) = a.V(n); V(0) | V(0)", ""), ["V#1", "V#2"]);
    }

    #[test]
    fn a_thread_that_splits_gives_way_to_its_parts() {
        let model = "P = p.P; Q = q.Q; Main = go.(P | Q); Main | z";
        assert_eq!(names(model, ""), ["Main", "#2"]);
        assert_eq!(names(model, "go; p"), ["P", "Q", "#3"]);
    }
}
