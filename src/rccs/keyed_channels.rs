//! The keyed prefixes of a state that passes channels, in an order that causality allows.
//!
//! There, what follows a prefix depends on the past of its partner and of its openers. So a prefix is
//! found only after those, and its continuation after that.

use rustc_hash::FxHashMap;

use super::ancestor::OTHER_INPUT;
use super::channel_names::{ChannelNames, Company};
use crate::base::id::IndexMap;
use crate::base::source::{Fault, Span};
use crate::net::{Node, Unfolding};
use crate::read::{Form, Part, Past};
use crate::syntax::term::{Action, KeyName};

/// A prefix with a key, as the text has it, and where it stands in the net.
struct KeyedPrefix {
    node: Node,
    action: Action,
    whole: Part,
    then: Part,
}

/// A prefix that has been found, and what follows it in the text.
pub struct Performed {
    pub key: KeyName,
    pub prefix: Node,
    pub span: Span,
    pub then: Part,
}

pub struct KeyOrder<'a> {
    past: &'a Past,
    pub names: ChannelNames,
    /// How many prefixes carry each key.
    counts: FxHashMap<&'a KeyName, usize>,
    waiting: IndexMap<&'a KeyName, Vec<KeyedPrefix>>,
    /// The first prefix of each key that has been found.
    found: FxHashMap<&'a KeyName, Node>,
}

impl<'a> KeyOrder<'a> {
    pub fn new(net: &Unfolding, state: Part, past: &'a Past) -> Self {
        let (mut counts, mut pending) = (FxHashMap::default(), vec![state]);
        while let Some(part) = pending.pop() {
            let Some(form) = part.past.map(|form| &past.forms[form]) else { continue };
            if let Form::Prefix(_, Some(key), _) = form {
                *counts.entry(key).or_default() += 1;
            }
            pending.extend(form.parts());
        }
        Self {
            past,
            names: ChannelNames::of(net),
            counts,
            waiting: IndexMap::default(),
            found: FxHashMap::default(),
        }
    }

    /// Keeps `part`, which stands at `node`, if it is a prefix with a key. Says whether it has.
    pub fn postpone(&mut self, part: Part, node: Node) -> bool {
        let form = |part: Part| part.past.map(|form| &self.past.forms[form]);
        let whole = if let Some(&Form::Received(taken, _)) = form(part) { taken } else { part };
        let Some(&Form::Prefix(action, Some(ref key), then)) = form(whole) else { return false };
        self.waiting.entry(key).or_default().push(KeyedPrefix { node, action, whole, then });
        true
    }

    /// The prefixes of one more key. There are none once all have been found.
    pub fn next(&mut self, net: &mut Unfolding) -> Result<Vec<Performed>, Fault> {
        let after = |key| self.past.openers.get(key).map_or(&[][..], Vec::as_slice);
        let is_ready = |(&key, prefixes): (&&'a KeyName, &Vec<KeyedPrefix>)| {
            prefixes.len() == self.counts[key]
                && after(key).iter().all(|opener| self.found.contains_key(opener))
        };
        let Some((key, prefixes)) = self
            .waiting
            .iter()
            .position(is_ready)
            .and_then(|ready| self.waiting.shift_remove_index(ready))
        else {
            let Some((key, prefixes)) = self.waiting.first() else { return Ok(Vec::new()) };
            let message = format!(
                "the action with the key [{key}] cannot have happened: it waits for an action that never happens"
            );
            return Err(prefixes[0]
                .whole
                .span
                .fault(message)
                .help("check its partner, and each key after `after`"));
        };
        let openers = Vec::from_iter(after(key).iter().map(|opener| self.found[opener]));
        let mut found = Vec::new();
        for &KeyedPrefix { node, action, whole, then } in &prefixes {
            let partner = prefixes.iter().map(|other| other.node).find(|&other| other != node);
            let company = partner.map_or(Company::Openers(&openers), Company::Partner);
            let prefix = self.names.performed(net, node, action, company).ok_or_else(|| {
                let help = "an action on a private channel needs a partner with the same key, or the key of \
                            the output that has opened the channel, as in `x[2 after 1]`";
                whole.span.fault("this action cannot have happened like this").help(help)
            })?;
            let (summand, written) =
                (self.names.resolved(&mut net.terms, whole.term), net[prefix].written);
            if net.is_open(node) && !net.terms.same_when_reached(written, summand) {
                return Err(whole.span.fault(OTHER_INPUT));
            }
            self.found.entry(key).or_insert(prefix);
            found.push(Performed { key: key.clone(), prefix, span: whole.span, then });
        }
        Ok(found)
    }
}
