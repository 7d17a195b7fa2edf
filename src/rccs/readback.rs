//! RCCS memories, read from a marking.
//!
//! The paper's `path` turns a memory into the name of a place. This is the other direction: the
//! path from a token up to the root is its thread's memory, and the key places on the way say
//! who the partners were.

use super::process::{Calculus, Item, Process};
use crate::base::id::Table;
use crate::engine::{Key, Run, TermMarking};
use crate::net::{KeyPlaces, Net, Node, Operator, Transition, Unfolding};
use crate::syntax::term::{Choice, Entry, Memory, Scope, TermId};

/// An entry whose partner is the other prefix, and whose rest is known by the summand chosen.
pub type Recorded = Entry<Node, Option<Node>>;

/// The memory at `node`, latest entry first, each with the node that pushed it.
pub fn memory(marking: &TermMarking, node: Node) -> impl Iterator<Item = (Node, Recorded)> {
    let edges = marking.net.nodes_above(node);
    edges.flat_map(|(parent, child)| {
        let entries = entry(marking, parent, child)
            .into_iter()
            .chain(openers(marking, parent).map(Entry::After));
        entries.map(move |entry| (parent, entry))
    })
}

/// The openers that the action of `prefix` has read. Each has an entry just below that action's.
pub fn openers(marking: &TermMarking, prefix: Node) -> impl DoubleEndedIterator<Item = Node> {
    marking.performer(prefix).into_iter().flat_map(|done| marking.net.openers(done)).copied()
}

/// The entry that performing `prefix` pushes.
pub fn action_entry(net: &Unfolding, prefix: Node, partner: Option<Node>) -> Recorded {
    let base = net.base(prefix);
    let in_sum = (net[base].summand == Some(base) || net.is_open(base)).then_some(base);
    let choice = Choice { index: index(net, prefix) as u32, rest: in_sum };
    Entry::Action { partner, action: net.action(prefix), choice }
}

/// The partners of action k had the memories 2k − 1 and 2k, so a name never changes.
pub fn memory_number(key: Key, transition: Transition, prefix: Node) -> usize {
    let second = 2 * key.0 as usize;
    if prefix == transition.first() { second.saturating_sub(1) } else { second }
}

/// Which summand a prefix is; 0 if it is none.
pub fn index(net: &Unfolding, prefix: Node) -> usize {
    if net[prefix].summand == Some(net.base(prefix)) { net[prefix].position as usize } else { 0 }
}

/// The summands beside `summand`. Of an open input, its other values stay among them.
pub fn discarded(net: &Unfolding, summand: Node) -> impl Iterator<Item = TermId> {
    let sum = if net[summand].summand == Some(summand) { net[summand].parent } else { None };
    // An open input that is in no sum is the only summand.
    let (siblings, alone) = match sum {
        Some(sum) => (Some(net.children(sum)), None),
        None => (None, Some(summand)),
    };
    siblings.into_iter().flatten().chain(alone).filter_map(move |sibling| {
        if sibling == summand { net.others(summand) } else { Some(net[sibling].written) }
    })
}

/// What the step from `parent` down to `child` pushes.
pub fn entry(marking: &TermMarking, parent: Node, child: Node) -> Option<Recorded> {
    let net = &marking.net;
    match net[parent].kind {
        Operator::Prefix(_) => {
            let partner = marking.performer(parent).and_then(|performer| performer.partner(parent));
            Some(action_entry(net, parent, partner))
        }
        Operator::New(channels) => Some(Entry::New(channels)),
        Operator::Par => Some(Entry::Split(net[child].side())),
        Operator::Scope(scope) => {
            let is_on_splits_only = net[parent].guard.is_none() && net[parent].summand.is_none();
            if is_on_splits_only { None } else { Some(Entry::Scope(scope)) }
        }
        Operator::GeneralSum if !matches!(net[child].kind, Operator::Prefix(_)) => {
            Some(Entry::Summand(Choice { index: net[child].position, rest: Some(child) }))
        }
        Operator::GeneralSum | Operator::GuardedSum | Operator::Nil => None,
    }
}

/// The RCCS process that a run has reached. A net without key places has none.
/// It takes one pass over what has been unfolded.
pub fn process(run: &Run) -> Option<(Calculus, Process)> {
    let marking = run.term().filter(|marking| marking.net.key_places() == KeyPlaces::Kept)?;
    let net = &marking.net;
    let mut calculus = Calculus::new(net.terms.clone());
    let empty = calculus.memories.empty();
    let mut memories: Table<Node, Memory> = net.nodes().map(|_| empty).collect();
    // A partner's memory is older than the entry that holds it, so go in the order of the trace.
    let performed = run.done().flat_map(|(_, transition)| transition.prefixes());
    let regions = performed.filter_map(|prefix| net[prefix].continuation);
    for node in std::iter::once(net.root()).chain(regions).flat_map(|region| net.span(region)) {
        let Some(parent) = net[node].parent else { continue };
        if !is_running(marking, node) {
            continue;
        }
        let mut below = memories[net.base(parent)];
        for after_it in openers(marking, parent).rev().filter_map(|opener| net[opener].continuation)
        {
            below = calculus.memories.push(Entry::After(memories[after_it]), below);
        }
        memories[node] = match entry(marking, parent, node) {
            Some(entry) => {
                let entry = entry.map(|partner| memories[net.base(partner)], |rest| rest);
                calculus.push_recorded(net, entry, below)
            }
            None => below,
        };
    }
    let items =
        outline(marking, |_| true).map(|part| part.item(net, |thread| memories[thread], |_| 0));
    Some((calculus, Process { items: items.collect() }))
}

/// Whether every sum around `node` has chosen it.
fn is_running(marking: &TermMarking, node: Node) -> bool {
    let innermost = marking.net.choices(node).next();
    innermost.is_none_or(|(sum, summand)| marking.chosen(sum) == Some(summand))
}

impl Calculus {
    /// Pushes an entry that was read from `net`, whose terms become terms of the calculus.
    pub fn push_recorded(
        &mut self,
        net: &Unfolding,
        entry: Entry<Memory, Option<Node>>,
        below: Memory,
    ) -> Memory {
        let terms = &mut self.terms;
        let rest = |summand: Option<Node>| {
            let Some(summand) = summand else { return terms.add_sum(&[]) };
            let others =
                Vec::from_iter(discarded(net, summand).map(|other| terms.adopt(&net.terms, other)));
            terms.add_sum(&others)
        };
        let entry = match entry.map(|partner| partner, rest) {
            Entry::Action { partner, action, choice } => Entry::Action {
                partner,
                action: action.map(|channel| terms.adopt_channel(&net.terms, channel)),
                choice,
            },
            Entry::Scope(scope) => Entry::Scope(terms.adopt_scope(&net.terms, scope)),
            Entry::New(made) => {
                let first = net.terms.made_channels(made).into_iter().next();
                let made = terms.adopt_set(&net.terms, made);
                if let Some((new, _)) = first.and_then(|first| net.fresh.position(&first)) {
                    self.news.insert(below, (terms.adopt(&net.terms, net[new].written), made));
                }
                Entry::New(made)
            }
            other => other,
        };
        self.memories.push(entry, below)
    }
}

/// One operator or operand of the process at a marking.
#[derive(Clone, Copy, Debug)]
pub enum Outline {
    Par,
    Scope(Scope),
    Thread(Node),
    /// An operand that was not asked for, by where it starts.
    Skipped(Node),
}

impl Outline {
    pub fn item(
        self,
        net: &Unfolding,
        memory: impl FnOnce(Node) -> Memory,
        number: impl FnOnce(Node) -> u32,
    ) -> Item {
        match self {
            Self::Par => Item::Par,
            Self::Scope(scope) => Item::Scope(scope),
            Self::Thread(node) => Item::Monitored(memory(node), net[node].written),
            Self::Skipped(start) => Item::Idle(number(start)),
        }
    }
}

/// The parallels and scopes around the running threads, in prefix order. Only the operands of a
/// parallel that are `wanted` are opened.
pub fn outline(
    marking: &TermMarking,
    wanted: impl Fn(Node) -> bool,
) -> impl Iterator<Item = Outline> {
    let net = &marking.net;
    let (mut ready, mut starts) = (Vec::new(), vec![net.root()]);
    std::iter::from_fn(move || {
        if ready.is_empty() {
            let start = starts.pop()?;
            if !wanted(start) {
                return Some(Outline::Skipped(start));
            }
            let node = marking.position(start);
            if net[node].kind == Operator::Par {
                let mut sides = net.children(node);
                starts.extend([sides.next(), sides.next()].into_iter().rev().flatten());
                ready.push(Outline::Par);
            } else {
                ready.push(Outline::Thread(node));
            }
            ready.extend(scopes_in_thread(net, node).map(Outline::Scope));
        }
        ready.pop()
    })
}

/// The scopes that `node`'s own thread has opened above it, innermost first.
pub fn scopes_in_thread(net: &Unfolding, node: Node) -> impl Iterator<Item = Scope> {
    let scopes = std::iter::successors(net[node].scope, |&scope| net[scope].scope);
    scopes.take_while(move |&scope| net[scope].thread == net[node].thread).filter_map(|scope| {
        match net[scope].kind {
            Operator::Scope(scope) => Some(scope),
            _ => None,
        }
    })
}
