//! The transitions that let a fresh channel cross between a process and the outside.
//!
//! An output that fires alone *opens* each private channel that it sends, unless an event in its past
//! has opened it. An input opens each new channel that it takes. An action that fires alone on a fresh
//! channel, or receives one alone, needs it opened. Unless that has happened in its past, it has one
//! transition for each *opener*, and reads that opener's key place. This choice of a cause is that of
//! Cristescu, Krivine and Varacca (LICS 2013).
//!
//! So the arcs of a transition depend on its past. To keep them fixed, every node knows the channels
//! that are opened in its past, and a prefix has one instance for each such set: see `inputs.rs`. Where
//! nothing is ever opened, all these sets are empty, and the net is that of a model with values.

use super::channel_sets::ChannelSet;
use super::element::{Node, Transition};
use super::instances::Way;
use super::reversible::Net;
use super::unfolding::{Operator, Unfolding};
use crate::base::halt::Halt;
use crate::base::id::IndexSet;
use crate::syntax::term::{Action, Channel, Scope, Value};

impl Unfolding {
    /// Whether `prefix` fires alone only as one of its instances, each in a [`Way`] of its own.
    #[inline]
    pub fn has_ways(&self, prefix: Node) -> bool {
        self.terms.passes_channels()
            && self[prefix].input.is_none()
            && self.seen(prefix).is_some()
            && (self.terms.takes_channels(self.action(prefix))
                || !self.unopened(prefix, &[]).is_empty())
    }

    /// The fresh channels of `prefix`, and then those of `values`, that its past has not opened.
    fn unopened(&self, prefix: Node, values: &[Value]) -> Vec<Channel> {
        let all =
            self.terms.channels_of(self.action(prefix)).into_iter().chain(values.iter().cloned());
        let made = all.filter(|value| value.is_fresh() && value.stand_in().is_none());
        let mut channels =
            IndexSet::from_iter(made.filter_map(|value| self.terms.channels.of_value(&value)));
        channels.retain(|&channel| !self.is_opened_before(prefix, channel));
        channels.into_iter().collect()
    }

    /// The channels that must have an opener, before `prefix` can fire alone and take `values`.
    pub fn needed(&self, prefix: Node, values: &[Value]) -> Vec<Channel> {
        if !self.terms.passes_channels() {
            return Vec::new();
        }
        let mut needed = self.unopened(prefix, values);
        if let Action::Out(channel) = self.action(prefix) {
            needed.retain(|&other| other == self.terms.channels.family(channel));
        }
        needed
    }

    /// Whether an event in the past of `node` has opened `channel`. An instance is in its own past.
    pub fn is_opened_before(&self, node: Node, channel: Channel) -> bool {
        self.openings.sets.contains(self[node].opened, channel)
    }

    /// The way of `transition`, if it has one.
    pub fn way(&self, transition: Transition) -> Option<&Way> {
        Some(&self.opening(transition)?.0)
    }

    /// The openers whose key places `transition` reads.
    #[inline]
    pub fn openers(&self, transition: Transition) -> &[Node] {
        self.opening(transition).map_or(&[], |(way, _)| &way.openers)
    }

    /// The channels that `transition` opens.
    #[inline]
    pub fn opens(&self, transition: Transition) -> &[Channel] {
        self.opening(transition).map_or(&[], |(_, opens)| opens)
    }

    #[inline]
    fn opening(&self, transition: Transition) -> Option<&(Way, Vec<Channel>)> {
        let Transition::Solo(instance) = transition else { return None };
        if self.openings.alone.is_empty() { None } else { self.openings.alone.get(&instance) }
    }

    /// The transition of `prefix` in this way. `None` unless the way has just the openers that it needs.
    pub fn alone(&mut self, prefix: Node, way: &Way) -> Option<Transition> {
        let (mut opened, mut openers) = (self[prefix].opened, way.openers.iter().copied());
        for channel in self.needed(prefix, &way.values) {
            if !self.openings.sets.contains(opened, channel) {
                let opener = openers
                    .next()
                    .filter(|&next| self.opens(Transition::Solo(next)).contains(&channel))?;
                opened = self.joined(opened, opener);
            }
        }
        if openers.next().is_some() {
            return None;
        }
        let (mut values, mut opens) = (Vec::new(), IndexSet::default());
        for value in &way.values {
            values.push(match (value, value.stand_in()) {
                (Value::Fresh(new), Some(first)) => {
                    let channel =
                        self.fresh.at((prefix, first as usize), &new.written, &mut self.terms);
                    opens.extend(self.terms.channels.of_value(&channel));
                    channel
                }
                _ => value.clone(),
            });
        }
        if matches!(self.action(prefix), Action::Out(_)) {
            let sent = self.unopened(prefix, &[]).into_iter();
            opens.extend(sent.filter(|&channel| !self.openings.sets.contains(opened, channel)));
        }
        for &channel in &opens {
            opened = self.openings.sets.with(opened, channel);
        }
        let instance = self.instance_after(prefix, &values.into(), opened, &way.openers)?;
        self.openings.alone.insert(instance, (way.clone(), opens.into_iter().collect()));
        Some(Transition::Solo(instance))
    }

    /// `opened`, and all that is opened in the past of `node`.
    pub(super) fn joined(&mut self, opened: ChannelSet, node: Node) -> ChannelSet {
        let more = self[node].opened;
        self.openings.sets.union(opened, more)
    }

    /// Refuses a transition that carries a free channel across a scope that names it. The channel would
    /// be another one on the other side.
    pub fn check_crossing(&self, transition: Transition) -> Result<(), Halt> {
        if self.terms.declarations.scoped.is_empty() {
            return Ok(());
        }
        let outside = match transition {
            Transition::Solo(prefix)
                if self.seen(prefix) == Some(Action::Tau) && self.shows_fresh(transition) =>
            {
                return Err(self.terms.hiding(self.action(prefix)));
            }
            Transition::Solo(_) => None,
            Transition::Sync(left, right) => {
                self.meeting(left, right).and_then(|(parallel, _)| self[parallel].scope)
            }
        };
        for value in self.values(transition.first()).into_iter().flat_map(|values| values.iter()) {
            let (Value::Channel(name), Some(channel)) =
                (value, self.terms.channels.of_value(value))
            else {
                continue;
            };
            let names_it = |scope: Scope| {
                self.terms.through(scope, Action::In(channel)) != Some(Action::In(channel))
            };
            let mut passed = transition.prefixes().flat_map(|prefix| {
                std::iter::successors(self[prefix].scope, |&scope| self[scope].scope)
                    .take_while(|&scope| Some(scope) != outside)
            });
            if self.terms.declarations.scoped.contains_key(name)
                && passed.any(
                    |node| matches!(self[node].kind, Operator::Scope(scope) if names_it(scope)),
                )
            {
                return Err(self.terms.crossing(name));
            }
        }
        Ok(())
    }
}
