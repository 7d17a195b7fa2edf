//! The term at a marking as a tree of its own, for the rules of CCS and CCSK to work on.
//!
//! It has the operators and the keys, and nothing of the net: no places, and no partners. With its
//! history forgotten it has no keys, and is the process that Milner's rules speak of.

use super::readback::{Outline, outline};
use crate::engine::{Key, Run, TermMarking};
use crate::net::{Node, Operator, Unfolding};
use crate::syntax::term::{History, TermId};

#[derive(Clone, Copy)]
pub struct TreeNode {
    pub kind: Operator,
    /// The occurrence that it is, unless it is an operator around threads that have moved.
    pub node: Option<Node>,
    pub key: Option<Key>,
    /// At a leaf: the summands that an open input has beside the one that acts.
    pub others: Option<TermId>,
    arity: usize,
    /// The node after its last descendant.
    end: usize,
    /// How many prefixes at or below it have a key.
    pub keys: usize,
}

/// The nodes are in prefix order. A prefix has an operand only once it has a key: until then, what
/// follows it is a written term.
pub struct KeyedTree {
    pub nodes: Vec<TreeNode>,
}

/// What is still to become a node.
enum Unbuilt {
    Part(Outline),
    /// The other values of an open input.
    Others(Node),
}

impl KeyedTree {
    /// A larger term has derivations that nobody would read.
    const LARGEST: usize = 4_000;

    /// An open input is written out as a sum if one of its instances is done, or is among `acting`.
    pub fn of(run: &Run, marking: &TermMarking, history: History, acting: &[Node]) -> Option<Self> {
        let net = &marking.net;
        let operator = |kind, node, key, arity| TreeNode {
            kind,
            node,
            key,
            others: None,
            arity,
            end: 0,
            keys: 0,
        };
        let (mut nodes, mut pending) = (Vec::new(), Vec::new());
        let mut outlines: Box<dyn Iterator<Item = Outline>> = match history {
            History::Kept => Box::new(std::iter::once(Outline::Thread(net.root()))),
            History::Forgotten => Box::new(outline(marking, |_| true)),
        };
        let instance = |input: Node| {
            let candidates = [marking.taken(input)].into_iter().chain(acting.iter().copied());
            candidates.into_iter().find(|&candidate| net[candidate].input == Some(input))
        };
        while let Some(next) = pending.pop().or_else(|| outlines.next().map(Unbuilt::Part)) {
            // An instance that differs from its prefix only in its past stands in its place.
            let next = match next {
                Unbuilt::Part(Outline::Thread(node)) if !net.is_open(node) => {
                    Unbuilt::Part(Outline::Thread(instance(node).unwrap_or(node)))
                }
                other => other,
            };
            let thread = |node| Unbuilt::Part(Outline::Thread(node));
            nodes.push(match next {
                Unbuilt::Part(Outline::Par) => operator(Operator::Par, None, None, 2),
                Unbuilt::Part(Outline::Scope(scope)) => {
                    operator(Operator::Scope(scope), None, None, 1)
                }
                Unbuilt::Others(input) => {
                    TreeNode { others: net.others(input), ..operator(Operator::Nil, None, None, 0) }
                }
                Unbuilt::Part(Outline::Thread(input)) if instance(input).is_some() => {
                    pending.push(Unbuilt::Others(input));
                    pending.extend(instance(input).map(thread));
                    operator(Operator::GuardedSum, Some(input), None, 2)
                }
                Unbuilt::Part(Outline::Thread(node) | Outline::Skipped(node)) => {
                    let key = run.key_at(node);
                    let mut operands = Vec::from_iter(net.children(node));
                    if key.is_some() {
                        operands.extend(net[node].continuation);
                    }
                    pending.extend(operands.iter().rev().copied().map(thread));
                    operator(net[node].kind, Some(node), key, operands.len())
                }
            });
            if nodes.len() + pending.len() > Self::LARGEST {
                return None;
            }
        }
        // From the end, so that each node finds its operands measured.
        for index in (0..nodes.len()).rev() {
            let (mut end, mut keys) = (index + 1, usize::from(nodes[index].key.is_some()));
            for _ in 0..nodes[index].arity {
                (keys, end) = (keys + nodes[end].keys, nodes[end].end);
            }
            (nodes[index].end, nodes[index].keys) = (end, keys);
        }
        Some(Self { nodes })
    }

    pub fn operands(&self, index: usize) -> impl Iterator<Item = usize> + Clone {
        let next = |&operand: &usize| Some(self.nodes.get(operand)?.end);
        std::iter::successors(Some(index + 1), next).take(self.nodes[index].arity)
    }

    pub fn holds(&self, outer: usize, inner: usize) -> bool {
        (outer..self.nodes[outer].end).contains(&inner)
    }

    pub fn has_key(&self, index: usize, key: Key) -> bool {
        self.nodes[index..self.nodes[index].end].iter().any(|node| node.key == Some(key))
    }

    /// The constant that the node was written as, if it was.
    pub fn constant(&self, net: &Unfolding, index: usize) -> Option<TermId> {
        let written = net[self.nodes[index].node?].written;
        net.terms.is_folded(written).then_some(written)
    }
}
