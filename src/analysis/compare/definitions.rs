//! The relations on states, transcribed from their definitions, for the tests to hold the
//! algorithms against. Each is the greatest relation in which every step is answered.

use std::collections::BTreeSet;

use crate::base::id::{IndexSet, closure};
use crate::syntax::logic::{Relation, Symmetry};

type Moves = Vec<Vec<(String, usize)>>;
type Pairs = BTreeSet<(usize, usize)>;

/// The states of both sides. The left starts at 0.
pub struct Definitions {
    moves: Moves,
    right: usize,
}

impl Definitions {
    pub fn of(mut moves: Moves, right: Moves) -> Self {
        let start = moves.len();
        moves.extend(
            right
                .into_iter()
                .map(|steps| steps.into_iter().map(|(label, to)| (label, start + to)).collect()),
        );
        Self { moves, right: start }
    }

    fn after(&self, state: usize, wanted: &str) -> Vec<usize> {
        self.moves[state].iter().filter(|(label, _)| label == wanted).map(|&(_, to)| to).collect()
    }

    fn silent(&self, states: impl IntoIterator<Item = usize>) -> Vec<usize> {
        Vec::from_iter(closure(states, |from| self.after(from, "tau")))
    }

    /// With any τ around it, and at least this step.
    fn padded(&self, state: usize, label: &str) -> Vec<usize> {
        self.silent(self.silent([state]).into_iter().flat_map(|from| self.after(from, label)))
    }

    pub fn answers(&self, relation: Relation, state: usize, label: &str) -> Vec<usize> {
        if !relation.is_weak() {
            self.after(state, label)
        } else if label == "tau" {
            self.silent([state])
        } else {
            self.padded(state, label)
        }
    }

    pub fn greatest(&self, relation: Relation) -> Pairs {
        let count = self.moves.len();
        let mut pairs =
            Pairs::from_iter((0..count * count).map(|pair| (pair / count, pair % count)));
        loop {
            let has = |p, q| pairs.contains(&(p, q));
            let follows = |p: usize, q: usize| {
                self.moves[p].iter().all(|(label, next)| match relation {
                    Relation::Branching => {
                        let steps = |before| {
                            has(p, before)
                                && self
                                    .after(before, label)
                                    .into_iter()
                                    .any(|answer| has(*next, answer))
                        };
                        (label == "tau" && has(*next, q)) || self.silent([q]).into_iter().any(steps)
                    }
                    _ => self
                        .answers(relation, q, label)
                        .into_iter()
                        .any(|answer| has(*next, answer)),
                })
            };
            let kept =
                Pairs::from_iter(pairs.iter().copied().filter(|&(p, q)| {
                    follows(p, q) && (relation.is_simulation() || follows(q, p))
                }));
            if kept == pairs {
                return pairs;
            }
            pairs = kept;
        }
    }

    /// Follows each path of `p`, with all the states that `q` can be in after its trace.
    fn has_traces(&self, relation: Relation, p: usize, q: usize) -> bool {
        let mut reached = IndexSet::from_iter([(p, BTreeSet::from([q]))]);
        let mut visited = 0;
        while let Some((state, others)) = reached.get_index(visited).cloned() {
            reached.extend(self.moves[state].iter().map(|(label, next)| {
                (
                    *next,
                    others.iter().flat_map(|&other| self.answers(relation, other, label)).collect(),
                )
            }));
            visited += 1;
        }
        reached.iter().all(|(_, others)| !others.is_empty())
    }

    pub fn hold(&self, relation: Relation, symmetry: Symmetry) -> bool {
        let pairs = self.greatest(relation);
        let related = |(p, q): (usize, usize)| match relation {
            Relation::Trace | Relation::WeakTrace => self.has_traces(relation, p, q),
            Relation::Congruence => self.moves[p].iter().all(|(label, next)| {
                self.padded(q, label).into_iter().any(|answer| pairs.contains(&(*next, answer)))
            }),
            _ => pairs.contains(&(p, q)),
        };
        related((0, self.right)) && (symmetry == Symmetry::Preorder || related((self.right, 0)))
    }
}
