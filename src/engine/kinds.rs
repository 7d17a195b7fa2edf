//! How each kind of model answers what a run asks of its [`Marking`], side by side.
//!
//! In an unravel net an execution marks a place once (the paper's definition "unravel net", section
//! 3.2). Hence, by the paper's next proposition, the producers of one place are in conflict. So a
//! token has one producer among the fired transitions, and causes can be read off the arcs.

use super::marking::{Marking, ModelKind, Standstill};
use super::net_marking::NetMarking;
use super::term_marking::TermMarking;
use super::token_game::TokenGame;
use super::unfolded_marking::UnfoldedMarking;
use crate::base::halt::Halt;
use crate::base::id::IndexSet;
use crate::net::{Direction, Extent, Net, Place, Subnet, Transition};

impl Marking for TermMarking {
    fn kind(&self) -> ModelKind<'_> {
        ModelKind::Term(self)
    }

    fn sort(&self, transitions: &mut [Transition]) {
        if transitions.len() < 2 {
            return;
        }
        let prefixes = transitions.iter().flat_map(|transition| transition.prefixes());
        let mut prefixes = IndexSet::from_iter(prefixes.map(|prefix| self.net.base(prefix)));
        prefixes.sort_by(|&one, &other| self.net.reading_order(one, other));
        let rank = |prefix| prefixes.get_index_of(&self.net.base(prefix));
        // A synchronisation stands where its left partner does, yet after both partners' own steps.
        transitions.sort_by_cached_key(|&transition| match transition {
            Transition::Solo(prefix) => (rank(prefix), None, None),
            Transition::Sync(left, right) => {
                let anchor = if self.net.must_wait(self.net.base(right)) { left } else { right };
                (rank(anchor), rank(left), rank(right))
            }
        });
    }

    fn causes(&self, transition: Transition) -> Vec<Transition> {
        let guards = transition.prefixes().filter_map(|prefix| self.net[prefix].guard);
        let mut causes: Vec<_> = guards.filter_map(|guard| self.performer(guard)).collect();
        causes.dedup();
        causes.extend(self.net.openers(transition).iter().map(|&opener| Transition::Solo(opener)));
        causes
    }

    fn consequences(&self, transition: Transition) -> Vec<Transition> {
        let mut consequences =
            Vec::from_iter(self.openers.readers(transition.first()).map(Transition::Solo));
        for prefix in transition.prefixes().filter(|&prefix| self.has_continued(prefix)) {
            let Some(region) = self.net[prefix].continuation else { continue };
            consequences.extend(self.net.span(region).filter_map(|node| self.performer(node)));
        }
        consequences.sort_unstable();
        consequences.dedup();
        consequences
    }

    fn find(&mut self, name: &str) -> Option<Transition> {
        let found = self.net.find(name);
        if !self.net.terms.passes_channels()
            || found.is_some_and(|found| self.with_ways(found).is_none())
        {
            return found;
        }
        // A label picks among the ways by itself. A longer name is known once they have all been made.
        if !name.contains([':', '^', '~', '‖', '+']) {
            return None;
        }
        let mut listed = self.forward();
        self.sort(&mut listed);
        listed.retain(|&transition| self.with_ways(transition).is_some());
        self.with_each_value(listed).ok()?;
        self.net.find(name)
    }

    fn adopt(&mut self, other: &dyn Marking, transition: Transition) -> Option<Transition> {
        match other.term() {
            Some(other) if self.net.terms.passes_channels() => {
                self.net.adopt(&other.net, transition)
            }
            _ => self.find(&other.net().full_name(transition)),
        }
    }

    fn look_past(&mut self, transition: Transition) -> Result<(), Halt> {
        self.net.unfold_past(transition)
    }

    fn standstill(&self) -> Standstill {
        let waiting = Vec::from_iter(self.ready().map(Place::Process));
        if waiting.is_empty() { Standstill::Finished } else { Standstill::Stuck(waiting) }
    }

    fn is_finite(&self) -> bool {
        let is_finite = || self.net.first_terms().is_finite(self.net.process()) || self.runs_end();
        *self.finiteness.get_or_init(is_finite)
    }

    fn restarted(&self) -> Result<Box<dyn Marking>, Halt> {
        Ok(Box::new(Self::initial(self.net.folded()?)?))
    }

    fn subnet(&mut self, extent: Extent) -> Result<Subnet, Halt> {
        self.unfold_to(extent)
    }

    fn term_mut(&mut self) -> Option<&mut TermMarking> {
        Some(self)
    }
}

impl Marking for NetMarking {
    fn kind(&self) -> ModelKind<'_> {
        ModelKind::UnravelNet(self)
    }

    fn sort(&self, transitions: &mut [Transition]) {
        transitions.sort_unstable();
    }

    fn causes(&self, transition: Transition) -> Vec<Transition> {
        let preset = self.net.preset(transition);
        self.fired_among(preset.flat_map(|place| &self.net.around(place).producers))
    }

    fn consequences(&self, transition: Transition) -> Vec<Transition> {
        let postset = self.net.postset(transition);
        self.fired_among(postset.flat_map(|place| &self.net.around(place).consumers))
    }

    fn find(&mut self, name: &str) -> Option<Transition> {
        self.net.find(name)
    }

    fn look_past(&mut self, _: Transition) -> Result<(), Halt> {
        Ok(())
    }

    fn standstill(&self) -> Standstill {
        self.net.stuck(self.counts()).map_or(Standstill::Finished, Standstill::Stuck)
    }

    fn is_finite(&self) -> bool {
        true
    }

    fn restarted(&self) -> Result<Box<dyn Marking>, Halt> {
        let mut start = self.clone();
        start.reset();
        Ok(Box::new(start))
    }

    fn subnet(&mut self, extent: Extent) -> Result<Subnet, Halt> {
        Ok(self.net.subnet(extent)?)
    }
}

impl Marking for UnfoldedMarking {
    fn kind(&self) -> ModelKind<'_> {
        ModelKind::Unfolded(self)
    }

    fn sort(&self, transitions: &mut [Transition]) {
        transitions
            .sort_by_cached_key(|event| self.enabled(Direction::Forward).get_index_of(event));
    }

    fn causes(&self, transition: Transition) -> Vec<Transition> {
        self.net.makers(transition)
    }

    fn consequences(&self, transition: Transition) -> Vec<Transition> {
        self.individuals().map_or_else(Vec::new, |tokens| tokens.consequences(transition).to_vec())
    }

    /// A name is that of a transition of the file, which is itself never enabled.
    fn find(&mut self, name: &str) -> Option<Transition> {
        self.folded.find(name)
    }

    fn adopt(&mut self, other: &dyn Marking, transition: Transition) -> Option<Transition> {
        self.net.adopt(other.occurrences()?, transition)
    }

    fn look_past(&mut self, _: Transition) -> Result<(), Halt> {
        Ok(())
    }

    fn standstill(&self) -> Standstill {
        self.folded.standstill()
    }

    /// Whether the unfolding is known to be.
    fn is_finite(&self) -> bool {
        self.must_end
    }

    fn restarted(&self) -> Result<Box<dyn Marking>, Halt> {
        Ok(Box::new(Self::initial((*self.net.folded).clone())))
    }

    /// A part of the net as it is drawn, which is finite.
    fn subnet(&mut self, extent: Extent) -> Result<Subnet, Halt> {
        self.folded.subnet(extent)
    }
}
