//! The transitions that one listed transition stands for at a marking.
//!
//! An open input is listed once for all its values. So is a prefix with *ways*: one that may take any
//! channel that the outside knows, or that has a choice of openers. Those depend on the marking.

use super::pattern::Pattern;
use super::term_marking::TermMarking;
use crate::base::halt::Halt;
use crate::base::id::IndexSet;
use crate::base::limit::Limit;
use crate::net::{Label, Node, Transition, Way};
use crate::syntax::term::value::applied;
use crate::syntax::term::{Action, Channel, Value};

impl TermMarking {
    /// How many transitions `listed` stands for.
    pub fn choice_count(&self, listed: Transition) -> Result<usize, Halt> {
        match self.with_ways(listed) {
            Some(prefix) => Ok(self.ways(prefix)?.len()),
            None => self.net.choice_count(listed),
        }
    }

    /// The one of them with this number, from 0.
    pub fn choice(&mut self, listed: Transition, number: usize) -> Option<Transition> {
        let Some(prefix) = self.with_ways(listed) else {
            return self
                .net
                .as_open(listed)
                .map_or(Some(listed), |input| self.net.receiving(input, number));
        };
        if self.latest_ways.as_ref().is_none_or(|&(known, _)| known != prefix) {
            self.latest_ways = Some((prefix, self.ways(prefix).ok()?));
        }
        let (_, ways) = self.latest_ways.as_ref()?;
        self.net.alone(prefix, ways.get(number)?)
    }

    /// The inverse of [`Self::choice`], for a transition that is enabled.
    pub fn choice_of(&self, transition: Transition) -> Option<usize> {
        let Some(way) = self.net.way(transition) else { return self.net.choice_of(transition) };
        self.ways(self.net.base(transition.first())).ok()?.iter().position(|other| other == way)
    }

    /// The prefix of `listed`, if it has ways.
    #[inline]
    pub fn with_ways(&self, listed: Transition) -> Option<Node> {
        if !self.net.terms.passes_channels() {
            return None;
        }
        self.net.as_open(listed).filter(|&prefix| self.net.has_ways(prefix))
    }

    /// All ways of `prefix` at this marking. Their order depends on the marking alone. It costs about as
    /// much as there are ways.
    pub fn ways(&self, prefix: Node) -> Result<Vec<Way>, Halt> {
        let mut opened = Vec::new();
        if self.net.terms.takes_channels(self.net.action(prefix)) {
            let first_opener = |channel| {
                let opener = *self.openers_of(channel).first()?;
                Some((
                    opener,
                    self.net
                        .opens(Transition::Solo(opener))
                        .iter()
                        .position(|&other| other == channel),
                    channel,
                ))
            };
            opened.extend(self.openers.opened().filter_map(first_opener));
            opened.sort_by(|one, other| self.net.order(one.0, other.0).then(one.1.cmp(&other.1)));
        }
        let opened = opened
            .into_iter()
            .filter_map(|(.., channel)| self.net.terms.channels.as_value(channel));
        self.ways_with(
            prefix,
            &Vec::from_iter(self.net.openings.free.iter().cloned().chain(opened)),
        )
    }

    /// The ways that take only new channels, and those of `known`.
    pub fn ways_with(&self, prefix: Node, known: &[Value]) -> Result<Vec<Way>, Halt> {
        let mut ways = Vec::new();
        for values in self.net.terms.choices(self.net.action(prefix))?.all(known, 0)? {
            ways.extend(self.ways_taking(prefix, values));
            Limit::Enabled.check(ways.len())?;
        }
        Ok(ways)
    }

    /// One way for each choice of openers. An opener brings its own past, which may open a later channel.
    pub fn ways_taking(&self, prefix: Node, values: Vec<Value>) -> Vec<Way> {
        let mut choices = vec![Vec::<Node>::new()];
        for channel in self.net.needed(prefix, &values) {
            let longer = |chosen: Vec<Node>| {
                if chosen.iter().any(|&opener| self.net.is_opened_before(opener, channel)) {
                    return vec![chosen];
                }
                self.openers_of(channel)
                    .into_iter()
                    .map(|opener| [&chosen[..], &[opener]].concat())
                    .collect()
            };
            choices =
                choices.into_iter().flat_map(longer).take(Limit::Enabled.most() + 1).collect();
        }
        choices.into_iter().map(|openers| Way { values: values.clone(), openers }).collect()
    }

    /// One way of `prefix`, by lot. It looks at a few of the channels, however many are opened.
    pub fn any_way(
        &mut self,
        prefix: Node,
        below: &mut dyn FnMut(usize) -> usize,
    ) -> Option<Transition> {
        const LOOKED_AT: usize = 3;
        let (free, channels) = (&self.net.openings.free, &self.net.terms.channels);
        let known = (0..LOOKED_AT).filter_map(|_| {
            let position = below(free.len() + self.openers.opened().len());
            free.get(position)
                .cloned()
                .or_else(|| channels.as_value(self.openers.opened_at(position - free.len())?))
        });
        let ways = self.ways_with(prefix, &Vec::from_iter(IndexSet::from_iter(known))).ok()?;
        self.net.alone(prefix, ways.get(below(ways.len()))?)
    }

    /// The done openers of `channel`, in the term's order.
    pub fn openers_of(&self, channel: Channel) -> Vec<Node> {
        let mut openers = Vec::from_iter(self.openers.of(channel));
        openers.sort_by(|&one, &other| self.net.order(one, other));
        openers
    }

    /// The ways of `prefix` whose label fits `pattern`, as it is shown or as it is written.
    pub fn fitting_ways(&self, prefix: Node, pattern: &Pattern) -> Vec<Way> {
        let is_output = matches!(self.net.seen(prefix), Some(Action::Out(_)));
        let fits = |pattern: &Pattern, way: &Way| {
            self.labels_of(prefix, way).iter().any(|name| {
                pattern.fits(if is_output { Label::Out(name) } else { Label::In(name) })
            })
        };
        if self.net.seen(prefix) == Some(Action::Tau) {
            return if pattern.fits(Label::Tau) {
                self.ways(prefix).unwrap_or_default()
            } else {
                Vec::new()
            };
        } else if !fits(&pattern.bare(), &Way { values: Vec::new(), openers: Vec::new() }) {
            return Vec::new();
        }
        let mut ways = self.ways(prefix).unwrap_or_default();
        ways.retain(|way| fits(pattern, way));
        ways
    }

    /// The label of `prefix` in this way, without its quote: as it is shown, and as it is written.
    fn labels_of(&self, prefix: Node, way: &Way) -> [String; 2] {
        let channels = &self.net.terms.channels;
        let Some(channel) = self.net.seen(prefix).and_then(Action::channel) else {
            return Default::default();
        };
        if way.values.is_empty() {
            return [channels[channel].to_owned(), channels.as_written(channel)];
        }
        let family = channels.family(channel);
        let shown = way.values.iter().map(|value| {
            let made = value
                .stand_in()
                .and_then(|variable| self.net.fresh.find((prefix, variable as usize)));
            made.unwrap_or(value)
        });
        [
            applied(&channels[family], shown),
            applied(&channels.as_written(family), way.values.iter().map(Value::as_written)),
        ]
    }

    /// The fresh channels that the running threads hold, from left to right.
    pub fn held_channels(&self) -> IndexSet<Value> {
        let terms = &self.net.terms;
        let bodies = self.threads().map(|thread| terms.head(self.net[thread].written));
        let running = bodies.filter(|&body| terms.width(body).prefixes > 0);
        running.flat_map(|body| terms.channels_in(body)).filter(Value::is_fresh).collect()
    }

    /// Those of them that the outside does not know, in the order of their `new`s.
    pub fn private_channels(&self) -> Vec<Channel> {
        let mut private = Vec::from_iter(
            self.held_channels().into_iter().filter(|channel| !self.is_public(channel)),
        );
        private.sort_by_key(|channel| self.net.fresh.position(channel));
        private.iter().filter_map(|channel| self.net.terms.channels.of_value(channel)).collect()
    }

    /// Those of them that the outside knows, from left to right.
    pub fn public_channels(&self) -> IndexSet<Value> {
        self.held_channels().into_iter().filter(|channel| self.is_public(channel)).collect()
    }

    /// Whether the outside knows `channel`.
    pub fn is_public(&self, channel: &Value) -> bool {
        !channel.is_fresh()
            || self
                .net
                .terms
                .channels
                .of_value(channel)
                .is_some_and(|made| self.openers.is_opened(made))
    }

    /// What a state without history means by the input with this `number`: there the outside knows the
    /// free channels, and the opened ones that are still held. Any opener will do.
    pub fn reception(&mut self, prefix: Node, number: usize) -> Option<Transition> {
        let held = self.public_channels();
        let known = Vec::from_iter(self.net.openings.free.iter().cloned().chain(held));
        let all = self.net.terms.choices(self.net.action(prefix)).ok()?.all(&known, 0).ok()?;
        let values = all.into_iter().nth(number)?;
        if !self.net.has_ways(prefix) {
            return self.net.instance(prefix, &values.into()).map(Transition::Solo);
        }
        let way = self.ways_taking(prefix, values).into_iter().next()?;
        self.net.alone(prefix, &way)
    }
}
