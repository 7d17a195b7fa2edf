//! The derivation of one step in CCS or CCSK, and the terms on either side of each of its arrows.
//!
//! Both terms are printed from one tree, with the acting prefixes done or not. So they differ
//! exactly as the rules say.

use super::keyed_rules::{Deduction, Deductions, KeyedRule};
use super::keyed_tree::{KeyedTree, TreeNode};
use crate::base::id::IndexSet;
use crate::engine::{Naming, Run, TermMarking};
use crate::net::{Move, Operator, Unfolding};
use crate::syntax::term::{
    Binding, History, KeyName, Notation, Print, Scope, Syntactic, TermId, Typeface, clipped,
    print_tokens, printed, tokens,
};

pub struct KeyedProof {
    tree: KeyedTree,
    history: History,
    pub deductions: Vec<Deduction>,
    /// Whether each deduction only carries the step past what takes no part, or past the past.
    pub is_contextual: Vec<bool>,
}

/// Which term of a step: the one in which its prefixes are still to do, or the one after them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moment {
    Before,
    After,
}

#[derive(Clone, Copy)]
enum TreePart {
    Node(usize),
    Written(TermId),
}

#[derive(Clone, Copy)]
enum TreeAtom {
    Action(usize),
    Term(TermId, Binding),
    Scope(Scope),
}

impl KeyedProof {
    /// `None` if the term is too large.
    pub fn of(run: &Run, marking: &TermMarking, step: Move, history: History) -> Option<Self> {
        let prefixes = Vec::from_iter(step.transition.prefixes());
        let tree = KeyedTree::of(run, marking, history, &prefixes)?;
        let wanted = |node| prefixes.contains(&node);
        let found = Deductions::of(&tree, &marking.net, step.direction, wanted);
        let last = *found.steps.iter().find(|&&own| found.all[own].acts.len() == prefixes.len())?;
        let (deductions, mut is_contextual) = (found.derivation(last), Vec::new());
        for own in &deductions {
            let premise = own.premises.first().map(|&premise| is_contextual[premise]);
            is_contextual.push(match (own.rule, premise) {
                (KeyedRule::Pre | KeyedRule::ParLeft | KeyedRule::ParRight | KeyedRule::Res, _) => {
                    true
                }
                (KeyedRule::Sum | KeyedRule::Const, Some(is_above_context)) => is_above_context,
                _ => false,
            });
        }
        Some(Self { tree, history, deductions, is_contextual })
    }

    /// The term of a deduction. By components, it lacks the operators of the contextual ones.
    pub fn term<'a>(
        &'a self,
        run: &'a Run,
        index: usize,
        moment: Moment,
        key: &'a KeyName,
        how: Typography,
    ) -> impl Print {
        printed(move |out| {
            let Some(TermMarking { net, .. }) = run.process() else { return Ok(()) };
            let (own, print) = (&self.deductions[index], net.terms.print(how.notation));
            let contextual = self.deductions.iter().zip(&self.is_contextual).filter(|(_, is)| **is);
            let passed = IndexSet::from_iter(
                contextual.filter(|_| how.naming == Naming::Components).map(|(own, _)| own.at),
            );
            let at = |part, place| self.syntax(net, own, moment, &passed, part, place);
            print_tokens(tokens(TreePart::Node(own.at), Binding::Sum, at), out, |out, atom| {
                match atom {
                    TreeAtom::Term(term, place) => {
                        clipped(print.operand(term, place), how.room).print(out)
                    }
                    TreeAtom::Scope(scope) => clipped(print.scope(scope), how.room).print(out),
                    TreeAtom::Action(at) => {
                        let Operator::Prefix(action) = self.tree.0[at].kind else { return Ok(()) };
                        print.action(action).print(out)?;
                        let name = match own.acts.contains(&at) {
                            true => (moment == Moment::After).then(|| key.clone()),
                            false => self.tree.0[at].key.map(|key| run.name_of(key)),
                        };
                        name.iter().try_for_each(|name| bracketed(name).print(out))
                    }
                }
            })
        })
    }

    /// What stands at `part` in the term of `own`.
    fn syntax<'a>(
        &'a self,
        net: &Unfolding,
        own: &Deduction,
        moment: Moment,
        passed: &IndexSet<usize>,
        part: TreePart,
        place: Binding,
    ) -> Syntactic<'a, TreePart, TreeAtom> {
        let written = |term| Syntactic::Atom(TreeAtom::Term(term, place), Binding::Scope);
        let tree = &self.tree;
        let mut at = match part {
            TreePart::Node(at) => at,
            TreePart::Written(term) => return written(term),
        };
        let acting = |at: usize| own.acts.iter().filter(move |&&act| tree.holds(at, act));
        // Milner's rules forget a choice once it is made, and a prefix once it is done.
        let forgets = |at| {
            self.history == History::Forgotten && moment == Moment::After && acting(at).count() > 0
        };
        while passed.contains(&at) || (forgets(at) && tree.0[at].kind.is_sum()) {
            let Some(inner) = tree.operands(at).find(|&operand| acting(operand).count() > 0) else {
                break;
            };
            at = inner;
        }
        let TreeNode { kind, node, keys, .. } = tree.0[at];
        let others = keys - acting(at).filter(|&&act| tree.0[act].key.is_some()).count();
        let is_standard = others == 0 && (moment == Moment::Before || acting(at).count() == 0);
        let is_opened = at == own.at && own.rule != KeyedRule::Const;
        if let Some(constant) = tree.constant(net, at).filter(|_| is_standard && !is_opened) {
            return written(constant);
        }
        let mut operands = tree.operands(at).map(TreePart::Node);
        let mut operand = || {
            operands
                .next()
                .unwrap_or(TreePart::Written(node.map_or(net.terms.nil(), |own| net.after(own))))
        };
        match kind {
            Operator::Nil => written(tree.0[at].others.unwrap_or(net.terms.nil())),
            Operator::Prefix(_) if forgets(at) => {
                written(node.map_or(net.terms.nil(), |own| net.after(own)))
            }
            Operator::Prefix(_) => Syntactic::Prefix(TreeAtom::Action(at), operand()),
            Operator::GuardedSum | Operator::GeneralSum => Syntactic::Sum(Box::new(operands)),
            Operator::Par => Syntactic::Par(operand(), operand()),
            Operator::Scope(scope) => Syntactic::scoped(operand(), TreeAtom::Scope(scope)),
        }
    }
}

/// `[k]`.
pub fn bracketed(key: &KeyName) -> impl Print {
    printed(move |out| {
        out.signs("[")?;
        out.put(Typeface::Name, &key.to_string())?;
        out.signs("]")
    })
}

/// How the terms of a derivation are spelled.
#[derive(Clone, Copy)]
pub struct Typography {
    pub notation: Notation,
    /// By components, a derivation has only the threads that act.
    pub naming: Naming,
    /// The columns that one written term or memory may take, if there is a limit.
    pub room: Option<usize>,
}
