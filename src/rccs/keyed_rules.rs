//! The rules of CCSK (Phillips and Ulidowski, *Reversing algebraic process calculi*, 2007), forward
//! and backward, and Milner's rules as those that see no key.
//!
//! A term is *standard* if it has no key. With k a key that the step gives or takes:
//!
//! | Rule | Concludes | If |
//! |---|---|---|
//! | act | α.P → α\[k\].P | P is standard |
//! | pre | α\[m\].X → α\[m\].X′ | X → X′ |
//! | sum | X + Y → X′ + Y | X → X′, and Y is standard |
//! | par | X ∥ Y → X′ ∥ Y | X → X′, and k is not in Y |
//! | syn | X ∥ Y → X′ ∥ Y′ | both move, with complementary labels and the same k |
//! | res, rel | as in CCS | |
//! | new | (νx)X → (νx)X′ | X → X′. Whether x may be seen outside is for the net to say. |
//! | const | A → X′ | the body of A → X′ |
//!
//! A backward rule is the same, read from right to left. The rules know no net, so a test holds
//! them against it.

use super::keyed_tree::{KeyedTree, TreeNode};
use crate::base::id::closure;
use crate::engine::Key;
use crate::net::{Direction, Node, Operator, Unfolding};
use crate::syntax::term::{Action, Scope};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyedRule {
    Act,
    Pre,
    Sum,
    ParLeft,
    ParRight,
    Syn,
    Res,
    Rel,
    New,
    Const,
}

impl KeyedRule {
    pub fn name(self) -> &'static str {
        match self {
            Self::Act => "act",
            Self::Pre => "pre",
            Self::Sum => "sum",
            Self::ParLeft => "par-l",
            Self::ParRight => "par-r",
            Self::Syn => "syn",
            Self::Res => "res",
            Self::Rel => "rel",
            Self::New => "new",
            Self::Const => "const",
        }
    }
}

/// One use of a rule: a step of the subterm `at`.
#[derive(Clone, Debug)]
pub struct Deduction {
    pub rule: KeyedRule,
    pub at: usize,
    /// Earlier deductions.
    pub premises: Vec<usize>,
    pub label: Action,
    /// The prefixes that get the key, or lose it.
    pub acts: Vec<usize>,
}

/// Every step of a term in one direction, with all that was deduced on the way.
pub struct Deductions<'a> {
    tree: &'a KeyedTree,
    net: &'a Unfolding,
    direction: Direction,
    pub all: Vec<Deduction>,
    /// The steps of the whole term.
    pub steps: Vec<usize>,
}

impl<'a> Deductions<'a> {
    /// Only the prefixes that are `wanted` act. It goes from the leaves up, so a step costs one
    /// deduction for each operator above it. `net` is asked only how subterms were written.
    pub fn of(
        tree: &'a KeyedTree,
        net: &'a Unfolding,
        direction: Direction,
        wanted: impl Fn(Node) -> bool,
    ) -> Self {
        let mut found = Self { tree, net, direction, all: Vec::new(), steps: Vec::new() };
        let mut below = Vec::<Vec<usize>>::new();
        for at in (0..tree.nodes.len()).rev() {
            let operands = Vec::from_iter(
                tree.operands(at).map(|operand| (operand, below.pop().unwrap_or_default())),
            );
            let mut steps = found.by_operator(at, &operands);
            if tree.nodes[at].node.is_some_and(&wanted) {
                steps.extend(found.axiom(at));
            }
            below.push(steps.into_iter().map(|step| found.folded(at, step)).collect());
        }
        found.steps = below.pop().unwrap_or_default();
        found
    }

    fn conclude(&mut self, rule: KeyedRule, at: usize, premises: &[usize], label: Action) -> usize {
        let acts = premises.iter().flat_map(|&premise| self.all[premise].acts.clone()).collect();
        self.all.push(Deduction { rule, at, premises: premises.to_vec(), label, acts });
        self.all.len() - 1
    }

    /// The rule act, if it applies to the subterm `at`.
    fn axiom(&mut self, at: usize) -> Option<usize> {
        let TreeNode { kind: Operator::Prefix(label), key, keys, .. } = self.tree.nodes[at] else {
            return None;
        };
        let applies = match self.direction {
            Direction::Forward => key.is_none(),
            Direction::Reverse => key.is_some() && keys == 1,
        };
        if !applies {
            return None;
        }
        self.all.push(Deduction {
            rule: KeyedRule::Act,
            at,
            premises: Vec::new(),
            label,
            acts: vec![at],
        });
        Some(self.all.len() - 1)
    }

    /// The key that a step takes away. One that it gives is new, and so in no other operand.
    fn key(&self, step: usize) -> Option<Key> {
        self.tree.nodes[self.all[step].acts[0]].key
    }

    /// The steps that the operator `at` makes of those of its operands.
    fn by_operator(&mut self, at: usize, operands: &[(usize, Vec<usize>)]) -> Vec<usize> {
        let (tree, mut steps) = (self.tree, Vec::new());
        let TreeNode { kind, keys, .. } = tree.nodes[at];
        for (side, (operand, premises)) in operands.iter().enumerate() {
            for &premise in premises {
                let mut label = self.all[premise].label;
                let rule = match kind {
                    Operator::Prefix(_) => KeyedRule::Pre,
                    Operator::GuardedSum | Operator::GeneralSum => {
                        let are_others_standard = keys == tree.nodes[*operand].keys;
                        if !are_others_standard {
                            continue;
                        }
                        KeyedRule::Sum
                    }
                    Operator::Par => {
                        let (other, _) = operands[1 - side];
                        if self.key(premise).is_some_and(|key| tree.has_key(other, key)) {
                            continue;
                        }
                        if side == 0 { KeyedRule::ParLeft } else { KeyedRule::ParRight }
                    }
                    Operator::Scope(scope) => {
                        let Some(seen) = self.net.terms.through(scope, label) else { continue };
                        label = seen;
                        if matches!(scope, Scope::Restriction(_)) {
                            KeyedRule::Res
                        } else {
                            KeyedRule::Rel
                        }
                    }
                    Operator::New(_) => KeyedRule::New,
                    Operator::Nil => continue,
                };
                steps.push(self.conclude(rule, at, &[premise], label));
            }
        }
        if let (Operator::Par, [(_, lefts), (_, rights)]) = (kind, operands) {
            for &left in lefts {
                for &right in rights {
                    if self.all[left].label.complement() == Some(self.all[right].label)
                        && self.key(left) == self.key(right)
                    {
                        steps.push(self.conclude(KeyedRule::Syn, at, &[left, right], Action::Tau));
                    }
                }
            }
        }
        steps
    }

    /// The same step of the constant that the subterm was written as, if the step starts or ends in
    /// a standard term.
    fn folded(&mut self, at: usize, step: usize) -> usize {
        let taken =
            if self.direction == Direction::Reverse { self.all[step].acts.len() } else { 0 };
        if self.tree.nodes[at].keys == taken && self.tree.constant(self.net, at).is_some() {
            self.conclude(KeyedRule::Const, at, &[step], self.all[step].label)
        } else {
            step
        }
    }

    /// The deductions that `step` rests on, each after its premises, and numbered among themselves.
    pub fn derivation(&self, step: usize) -> Vec<Deduction> {
        let mut used = closure([step], |index| self.all[index].premises.clone());
        // The left premise of a synchronisation is read first, and was found last.
        used.sort_by_key(|&index| (self.all[index].acts.len(), self.all[index].acts[0], index));
        let renumbered = |&index: &usize| {
            let premises =
                self.all[index].premises.iter().filter_map(|premise| used.get_index_of(premise));
            Deduction { premises: premises.collect(), ..self.all[index].clone() }
        };
        used.iter().map(renumbered).collect()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::engine::Run;
    use crate::syntax::term::History;
    use crate::testing::{self, model, seeded, wander};

    /// Each step by its prefixes and its label.
    type StepSet = BTreeSet<(Vec<Node>, String)>;

    fn by_the_rules(run: &Run, history: History, direction: Direction) -> StepSet {
        let marking = run.term().unwrap();
        let (tree, net) = (KeyedTree::of(run, marking, history, &[]).unwrap(), &marking.net);
        let found = Deductions::of(&tree, net, direction, |_| true);
        let described = |&step: &usize| {
            let Deduction { acts, label, .. } = &found.all[step];
            (
                acts.iter().filter_map(|&act| tree.nodes[act].node).collect(),
                net.label_of(*label).to_string(),
            )
        };
        let steps = StepSet::from_iter(found.steps.iter().map(described));
        assert_eq!(steps.len(), found.steps.len(), "a step has two derivations");
        steps
    }

    fn by_the_net(run: &Run, direction: Direction) -> StepSet {
        let enabled = run.game().enabled(direction).iter();
        enabled
            .map(|&transition| {
                (
                    transition.prefixes().collect(),
                    run.net().label(transition).observed().to_string(),
                )
            })
            .collect()
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn the_steps_of_ccsk_and_ccs_are_the_transitions_of_the_net(text in model(), seed: u64) {
            wander(&mut testing::open(&text), seed, 14, |run, _| {
                for direction in Direction::BOTH {
                    assert_eq!(by_the_rules(run, History::Kept, direction), by_the_net(run, direction));
                }
                let forward = Direction::Forward;
                assert_eq!(by_the_rules(run, History::Forgotten, forward), by_the_net(run, forward));
            });
        }
    }
}
