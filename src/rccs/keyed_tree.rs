//! The term at a marking as a tree of its own, for the rules of CCS and CCSK to work on.
//!
//! It has the operators and the keys, and nothing of the net: no places, and no partners. With its
//! history forgotten it has no keys, and is the process that Milner's rules speak of.

use super::readback::{Outline, outline};
use crate::engine::{Key, Run, TermMarking};
use crate::net::{Node, Operator, Unfolding};
use crate::term::{History, TermId};

#[derive(Clone, Copy)]
pub struct TreeNode {
    pub kind: Operator,
    /// The occurrence that it is, unless it is an operator around threads that have moved.
    pub node: Option<Node>,
    pub key: Option<Key>,
    arity: usize,
    /// The node after its last descendant.
    end: usize,
    /// How many prefixes at or below it have a key.
    pub keys: usize,
}

/// The nodes are in prefix order. A prefix has an operand only once it has a key: until then, what
/// follows it is a written term.
pub struct KeyedTree(pub Vec<TreeNode>);

impl KeyedTree {
    /// A larger term has derivations that nobody would read.
    const LARGEST: usize = 4_000;

    pub fn of(run: &Run, marking: &TermMarking, history: History) -> Option<Self> {
        let net = &marking.net;
        let operator =
            |kind, node, key, arity| TreeNode { kind, node, key, arity, end: 0, keys: 0 };
        let (mut nodes, mut pending) = (Vec::new(), Vec::new());
        let mut outlines: Box<dyn Iterator<Item = Outline>> = match history {
            History::Kept => Box::new(std::iter::once(Outline::Thread(net.root()))),
            History::Forgotten => Box::new(outline(marking, |_| true)),
        };
        while let Some(next) = pending.pop().map(Outline::Thread).or_else(|| outlines.next()) {
            nodes.push(match next {
                Outline::Par => operator(Operator::Par, None, None, 2),
                Outline::Scope(scope) => operator(Operator::Scope(scope), None, None, 1),
                Outline::Thread(node) | Outline::Skipped(node) => {
                    let key = run.key_at(node);
                    let operands =
                        Vec::from_iter(net.children(node).chain(key.and(net[node].continuation)));
                    pending.extend(operands.iter().rev());
                    operator(net[node].kind, Some(node), key, operands.len())
                }
            });
            if nodes.len() + pending.len() > Self::LARGEST {
                return None;
            }
        }
        for index in (0..nodes.len()).rev() {
            let (mut end, mut keys) = (index + 1, usize::from(nodes[index].key.is_some()));
            for _ in 0..nodes[index].arity {
                (keys, end) = (keys + nodes[end].keys, nodes[end].end);
            }
            (nodes[index].end, nodes[index].keys) = (end, keys);
        }
        Some(Self(nodes))
    }

    pub fn operands(&self, index: usize) -> impl Iterator<Item = usize> + Clone {
        let next = |&operand: &usize| Some(self.0.get(operand)?.end);
        std::iter::successors(Some(index + 1), next).take(self.0[index].arity)
    }

    pub fn holds(&self, outer: usize, inner: usize) -> bool {
        (outer..self.0[outer].end).contains(&inner)
    }

    pub fn has_key(&self, index: usize, key: Key) -> bool {
        self.0[index..self.0[index].end].iter().any(|node| node.key == Some(key))
    }

    /// The constant that the node was written as, if it was.
    pub fn constant(&self, net: &Unfolding, index: usize) -> Option<TermId> {
        let written = net[self.0[index].node?].written;
        net.terms.as_constant(written).and(Some(written))
    }
}
