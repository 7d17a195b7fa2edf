//! The part of a net that can really fire, for a model whose values only a run can tell.
//!
//! The paper's net has a synchronisation for every two complementary prefixes, even if no marking
//! enables it. With open inputs those have no end within any depth, since each brings new values.
//! So such a net has only the transitions that some marking enables.

use super::footprint::Footprint;
use super::term_marking::TermMarking;
use super::token_game::TokenGame;
use crate::base::halt::Halt;
use crate::base::id::IndexSet;
use crate::base::limit::Limit;
use crate::net::{Extent, Move, Node, Subnet, Transition};

/// One marking on the search's path.
struct Visited {
    /// What is left to fire from it, the next one last.
    untried: Vec<Transition>,
    /// How many transitions were asleep when it was entered.
    asleep: usize,
}

impl TermMarking {
    /// Unfolds the net to `extent`, and takes all of that.
    pub fn unfold_to(&mut self, extent: Extent) -> Result<Subnet, Halt> {
        let performed = self.performed(extent);
        if !self.net.has_open_inputs {
            // An error in a value counts only if a run reaches it.
            match self.net.subnet(extent, |prefix| performed.contains(&prefix)) {
                Err(Halt::Value(_)) => {}
                whole => return whole,
            }
        }
        let mut search = self.clone();
        let subnet = search.reachable(extent, &performed)?;
        self.net = search.net;
        Ok(subnet)
    }

    /// Whether a short search finds all that can ever fire. A variable that is a recursive process
    /// does not make the net infinite, once nobody reads it any more.
    pub fn runs_end(&self) -> bool {
        const SMALL: usize = 2_000;
        let whole = || {
            Self::initial(self.net.folded()?)?
                .reachable(Extent::AtMost(SMALL), &IndexSet::default())
        };
        self.net.has_open_inputs && whole().is_ok()
    }

    /// The prefixes that do not count towards the depth of `extent`.
    fn performed(&self, extent: Extent) -> IndexSet<Node> {
        if !matches!(extent, Extent::Ahead(_)) {
            return IndexSet::default();
        }
        self.net.nodes().filter(|&node| self.performer(node).is_some()).collect()
    }

    /// A depth-first search with sleep sets (Godefroid, 1996). Once all markings after a
    /// transition have been seen, it sleeps while its rivals are tried. A transition fires once in
    /// an execution, so each marking is met once, and none has to be stored.
    fn reachable(&mut self, extent: Extent, performed: &IndexSet<Node>) -> Result<Subnet, Halt> {
        if !matches!(extent, Extent::Ahead(_)) {
            self.reset();
        }
        let mut found =
            IndexSet::from_iter(performed.iter().filter_map(|&prefix| self.performer(prefix)));
        let mut frontier = IndexSet::default();
        let mut asleep = IndexSet::default();
        let mut path = Vec::<Visited>::new();
        // The transitions between the markings of the path.
        let mut fired = Vec::new();
        let mut footprint = Footprint::since_unfolding(&self.net);
        for markings in 1.. {
            Limit::Markings.check(markings)?;
            // Whoever takes the net only if it is small does not wait long for it.
            if matches!(extent, Extent::AtMost(_)) {
                extent.check(markings / 10)?;
            }
            let is_beyond = |prefix: Node| match extent {
                Extent::Whole | Extent::AtMost(_) => false,
                Extent::Depth(bound) | Extent::Ahead(bound) => {
                    let guards =
                        self.net.past(prefix).take_while(|guard| !performed.contains(guard));
                    guards.take(bound).count() == bound
                }
            };
            let (beyond, untried): (Vec<_>, Vec<_>) = self
                .forward()
                .into_iter()
                .partition(|transition| transition.prefixes().any(is_beyond));
            let stopped = beyond
                .into_iter()
                .flat_map(Transition::prefixes)
                .filter(|&prefix| is_beyond(prefix));
            frontier.extend(stopped.map(|prefix| self.net.base(prefix)));
            let counts = untried.iter().map(|&listed| self.choice_count(listed).unwrap_or(0));
            extent.check(2 * counts.sum::<usize>())?;
            let mut untried = self.with_each_value_since(untried, &mut footprint)?;
            found.extend(&untried);
            // Each transition brings its key place.
            extent.check(2 * found.len())?;
            untried.retain(|transition| !asleep.contains(transition));
            untried.reverse();
            path.push(Visited { untried, asleep: asleep.len() });
            while let Some(done) = path.pop_if(|last| last.untried.is_empty()) {
                asleep.truncate(done.asleep);
                if let Some(transition) = fired.pop() {
                    self.fire(Move::reverse(transition))?;
                    asleep.insert(transition);
                }
            }
            let Some(next) = path.last_mut().and_then(|last| last.untried.pop()) else { break };
            self.fire(Move::forward(next))?;
            fired.push(next);
        }
        let subnet = Subnet::of(&self.net, self.net.initial_marking(self.net.root()), found)?;
        extent.check(subnet.size())?;
        Ok(Subnet {
            is_cut: !frontier.is_empty(),
            frontier: frontier.into_iter().collect(),
            ..subnet
        })
    }

    /// `transitions`, with each open input replaced by a transition for each of its values.
    pub fn with_each_value(
        &mut self,
        transitions: Vec<Transition>,
    ) -> Result<Vec<Transition>, Halt> {
        self.with_each_value_since(transitions, &mut Footprint::since_unfolding(&self.net))
    }

    /// The same, where all that `footprint` counts falls under the limit on instances.
    fn with_each_value_since(
        &mut self,
        transitions: Vec<Transition>,
        footprint: &mut Footprint,
    ) -> Result<Vec<Transition>, Halt> {
        Limit::Instances.check(footprint.bytes_of_unfolding(&self.net))?;
        if !self.net.has_open_inputs {
            return Ok(transitions);
        }
        let mut all = Vec::new();
        for transition in transitions {
            let count = self.choice_count(transition)?;
            Limit::Enabled.check(all.len() + count)?;
            for number in 0..count {
                all.extend(self.choice(transition, number));
                Limit::Instances.check(footprint.bytes_of_unfolding(&self.net))?;
            }
        }
        Ok(all)
    }
}
