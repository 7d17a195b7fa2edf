//! The paper's `path` and μ (section 4.2): from memories to the places that they mark.
//!
//! This reads only memories and arcs, and never a marking of the engine, so `theorems` can hold the
//! two against each other.

use rustc_hash::{FxHashMap, FxHashSet};

use super::channel_names::{ChannelNames, Company};
use super::process::{Calculus, Process, partner_of};
use crate::base::halt::Halt;
use crate::base::id::{IndexMap, IndexSet, closure};
use crate::net::{KeyPlaces, Net, Node, Operator, Place, Transition, Unfolding};
use crate::syntax::term::{Action, Entry, Memory};

/// Why memories have no marking in a net.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Incoherent {
    #[error("a memory does not match the process that you get by undoing everything")]
    Astray,
    #[error(
        "this memory records a synchronisation, but no other thread records the other half of it"
    )]
    Unanswered(Memory),
    #[error(
        "two memories record a synchronisation with each other, but their actions cannot synchronise"
    )]
    Mismatched(Memory),
    #[error(
        "a memory records an action that cannot have happened like this. An action on a private channel needs \
         a partner, or an entry `<after m>` below it, where m ends with the output that has opened the channel"
    )]
    Unopened,
    #[error(transparent)]
    Halt(#[from] Halt),
}

/// A net, and where in it each memory leads.
pub struct Paths {
    pub net: Unfolding,
    known: FxHashMap<Memory, Node>,
    names: ChannelNames,
}

impl Paths {
    pub fn new(net: Unfolding) -> Self {
        Self { names: ChannelNames::of(&net), net, known: FxHashMap::default() }
    }

    /// The paper's path(m) (section 4.2): the node whose name the entries spell, from the oldest to
    /// the latest. Each memory is followed once, so a longer one costs only its new entries.
    ///
    /// The paper's path leaves out restrictions, though the names of its places have them. Ours
    /// goes through each: by its scope entry, or at once where only splits lie below.
    pub fn path(&mut self, calculus: &Calculus, memory: Memory) -> Result<Node, Incoherent> {
        let (mut unknown, mut below) = (Vec::new(), memory);
        let mut node = loop {
            if let Some(&node) = self.known.get(&below) {
                break node;
            }
            let Some((entry, next)) = calculus.memories.pop(below) else {
                break self.inside_scopes(self.net.root());
            };
            unknown.push((entry, below));
            below = next;
        };
        for (entry, memory) in unknown.into_iter().rev() {
            let child = |net: &Unfolding, index: u32| net.children(node).nth(index as usize);
            let next = match (entry, self.net[node].kind) {
                (Entry::Action { .. }, _) => {
                    let prefix = self.performed(calculus, node, memory)?;
                    Some(self.net.unfold(prefix)?)
                }
                (Entry::After(_), _) => Some(node),
                (Entry::New(channels), Operator::New(_)) => {
                    let names = calculus.terms.members(channels).iter();
                    self.names.enter(
                        &self.net,
                        node,
                        names.map(|&name| (calculus.terms.channels[name].into(), None)),
                    );
                    child(&self.net, 0)
                }
                (Entry::Split(side), Operator::Par) => child(&self.net, side as u32),
                (Entry::Scope(_), Operator::Scope(_)) => child(&self.net, 0),
                (Entry::Summand(choice), Operator::GeneralSum) => child(&self.net, choice.index)
                    .filter(|&summand| !matches!(self.net[summand].kind, Operator::Prefix(_))),
                _ => None,
            };
            node = next.ok_or(Incoherent::Astray)?;
            if calculus.memories.holds_only_splits(memory) {
                node = self.inside_scopes(node);
            }
            self.known.insert(memory, node);
        }
        Ok(node)
    }

    /// The prefix at `node` that the top of `memory` records.
    fn performed(
        &mut self,
        calculus: &Calculus,
        node: Node,
        memory: Memory,
    ) -> Result<Node, Incoherent> {
        let Some((Entry::Action { partner, action, choice }, below)) =
            calculus.memories.pop(memory)
        else {
            return Err(Incoherent::Astray);
        };
        if !self.net.terms.passes_channels() {
            return self.prefix(calculus, node, action, choice.index as usize);
        }
        let mut openers = Vec::new();
        for (entry, _) in calculus.memories.entries(below) {
            let Entry::After(opener) = entry else { break };
            let after_it = self.path(calculus, opener)?;
            openers.push(self.net[after_it].guard.ok_or(Incoherent::Unopened)?);
        }
        let company = match partner {
            Some(partner) => Company::Partner(self.path(calculus, partner)?),
            None => Company::Openers(&openers),
        };
        let summand = self.summand(node, choice.index as usize)?;
        let action = action.map(|channel| self.net.terms.adopt_channel(&calculus.terms, channel));
        self.names.performed(&mut self.net, summand, action, company).ok_or(Incoherent::Unopened)
    }

    fn summand(&self, node: Node, index: usize) -> Result<Node, Incoherent> {
        let summand = if self.net[node].kind.is_sum() {
            self.net.children(node).nth(index)
        } else {
            Some(node)
        };
        summand
            .filter(|&summand| matches!(self.net[summand].kind, Operator::Prefix(_)))
            .ok_or(Incoherent::Astray)
    }

    /// The prefix that is summand `index` at `node`.
    pub fn prefix(
        &mut self,
        calculus: &Calculus,
        node: Node,
        action: Action,
        index: usize,
    ) -> Result<Node, Incoherent> {
        let mut summand = self.summand(node, index)?;
        if let Some(values) = calculus.terms.values(action) {
            summand = self.net.instance(summand, values).unwrap_or(summand);
        }
        let action = action.map(|channel| self.net.terms.adopt_channel(&calculus.terms, channel));
        if self.net[summand].kind != Operator::Prefix(action) || self.net.is_open(summand) {
            return Err(Incoherent::Astray);
        }
        Ok(summand)
    }

    /// The transitions that memories record, each with a memory that holds it. The two halves of
    /// a synchronisation are fused into one, as the paper's ⋈ does (section 4.2): the entry
    /// ⟨m₂,α,Q⟩ on m₁ waits under (m₁, m₂) until ⟨m₁,ᾱ,Q′⟩ is found on m₂. A tail that threads
    /// share is read once.
    pub fn recorded(
        &mut self,
        calculus: &Calculus,
        memories: impl IntoIterator<Item = Memory>,
    ) -> Result<Vec<(Transition, Memory)>, Incoherent> {
        let (mut seen, mut halves) = (FxHashSet::default(), IndexMap::default());
        let (mut transitions, memories) = (Vec::new(), Vec::from_iter(memories));
        if self.net.terms.passes_channels() {
            // A memory is made after those that it holds. In that order, `path` never recurses deeply.
            let inside = |memory| {
                let top = calculus.memories.pop(memory);
                top.map_or_else(Vec::new, |(entry, below)| {
                    partner_of(entry).into_iter().chain([below]).collect()
                })
            };
            for memory in closure(memories.iter().copied(), inside).sorted_unstable_by(Ord::cmp) {
                self.path(calculus, memory)?;
            }
        }
        for whole in memories {
            let mut memory = whole;
            while seen.insert(memory)
                && let Some((entry, below)) = calculus.memories.pop(memory)
            {
                let top = std::mem::replace(&mut memory, below);
                let Entry::Action { partner, .. } = entry else { continue };
                let at = self.path(calculus, below)?;
                let prefix = match self.known.get(&top).and_then(|&after| self.net[after].guard) {
                    Some(known) => known,
                    None => self.performed(calculus, at, top)?,
                };
                let Some(partner) = partner else {
                    transitions.push((Transition::Solo(prefix), whole));
                    continue;
                };
                let Some((other, _)) = halves.swap_remove(&(partner, below)) else {
                    halves.insert((below, partner), (prefix, whole));
                    continue;
                };
                let fused = self.net.parallel_synchronisation(prefix, other);
                transitions.push((fused.ok_or(Incoherent::Mismatched(whole))?, whole));
            }
        }
        match halves.first() {
            Some((_, &(_, whole))) => Err(Incoherent::Unanswered(whole)),
            None => Ok(transitions),
        }
    }

    /// The paper's marking function μ(R) (section 4.2): each thread's places, and the key place of
    /// each action in a memory. The ancestor's net with this marking is the paper's net of R.
    /// Processes that are ≡ without (α) have one normal form, and so one marking: its preservation
    /// lemma (section 4.3).
    ///
    /// The paper has μ(⟨⟩ ▷ P) = {P}. A sum has a place for each summand, so we take the initial
    /// marking of N(P), which is the same for a prefix and for 0.
    pub fn mu(&mut self, calculus: &Calculus, process: &Process) -> Result<Vec<Place>, Incoherent> {
        let mut places = Vec::new();
        for (memory, term) in process.threads() {
            let node = self.path(calculus, memory)?;
            let written = self.net[node].written;
            let is_same = if calculus.terms.has_values() {
                let adopted = self.net.terms.adopt(&calculus.terms, term);
                self.net.terms.same_when_reached(adopted, written)
            } else {
                calculus.terms.same(term, written)
            };
            if !is_same {
                return Err(Incoherent::Astray);
            }
            places.extend(self.net.initial_marking(node));
        }
        let done = self.recorded(calculus, process.threads().map(|(memory, _)| memory))?;
        let done = Vec::from_iter(done.into_iter().map(|(transition, _)| transition));
        if self.net.key_places() == KeyPlaces::Kept {
            places.extend(done.iter().copied().map(Place::Key));
        }
        self.add_left_over(&done, &mut places);
        Ok(places)
    }

    /// Our extension: a general sum keeps the tokens that its chosen summand has not taken.
    fn add_left_over(&self, done: &[Transition], places: &mut Vec<Place>) {
        let net = &self.net;
        let performed = || done.iter().flat_map(|transition| transition.prefixes());
        let choices = performed().flat_map(|prefix| net.choices(prefix));
        let decided = choices.filter(|&(sum, _)| net[sum].kind == Operator::GeneralSum);
        for (sum, chosen) in IndexSet::from_iter(decided) {
            let discarded = net.children(sum).filter(|&summand| summand != chosen);
            places.extend(discarded.flat_map(|summand| net.initial_marking(summand)));
            let taken = Vec::from_iter(
                performed()
                    .map(|prefix| net.base(prefix))
                    .filter(|&prefix| net.spans(chosen, prefix)),
            );
            for (one, other) in net.choice_places(sum) {
                if !taken.contains(&one) && !taken.contains(&other) {
                    places.push(Place::Choice(one, other));
                }
            }
        }
    }

    /// Scopes that open on nothing but splits leave no entry.
    fn inside_scopes(&self, mut node: Node) -> Node {
        while let (Operator::Scope(_), Some(inner)) =
            (self.net[node].kind, self.net.children(node).next())
        {
            node = inner;
        }
        node
    }
}
