//! The derivation of one step in CCS or CCSK, and the terms on either side of each of its arrows.
//!
//! Both terms are printed from one tree, with the acting prefixes done or not. So they differ
//! exactly as the rules say.

use super::keyed::key_text;
use super::keyed_rules::{Deduction, Deductions, KeyedRule};
use super::keyed_tree::{KeyedTree, TreeNode};
use crate::base::id::IndexSet;
use crate::engine::{Naming, Run, TermMarking};
use crate::net::{Move, Operator, Transition, Unfolding};
use crate::syntax::term::{
    Binding, History, KeyName, Notation, Print, Scope, SetId, Syntactic, TermId, Typeface,
    as_binder, clipped, print_tokens, printed, tokens,
};

pub struct KeyedProof {
    tree: KeyedTree,
    history: History,
    transition: Transition,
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
    New(SetId),
}

impl KeyedProof {
    /// `None` if the term is too large.
    pub fn of(run: &Run, marking: &TermMarking, step: Move, history: History) -> Option<Self> {
        let prefixes = Vec::from_iter(step.transition.prefixes());
        let tree = KeyedTree::of(run, marking, history, &prefixes)?;
        let wanted = |node| prefixes.contains(&node);
        let found = Deductions::of(&tree, &marking.net, step.direction, wanted);
        let last =
            *found.steps.iter().find(|&&step| found.all[step].acts.len() == prefixes.len())?;
        let deductions = found.derivation(last);
        let mut is_contextual = Vec::new();
        for deduction in &deductions {
            let premise = deduction.premises.first().map(|&premise| is_contextual[premise]);
            is_contextual.push(match (deduction.rule, premise) {
                (
                    KeyedRule::Pre
                    | KeyedRule::ParLeft
                    | KeyedRule::ParRight
                    | KeyedRule::Res
                    | KeyedRule::New,
                    _,
                ) => true,
                (KeyedRule::Sum | KeyedRule::Const, Some(is_above_context)) => is_above_context,
                _ => false,
            });
        }
        Some(Self { tree, history, transition: step.transition, deductions, is_contextual })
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
            let Some(TermMarking { net, .. }) = run.term() else { return Ok(()) };
            let deduction = &self.deductions[index];
            let print = net.terms.print(how.notation);
            let passed = match how.naming {
                Naming::Components => self.context(),
                Naming::Exact => IndexSet::default(),
            };
            let at = |part, place| self.syntax(net, deduction, moment, &passed, part, place);
            print_tokens(
                tokens(TreePart::Node(deduction.at), Binding::Sum, at),
                out,
                |out, atom| match atom {
                    TreeAtom::Term(term, place) => {
                        clipped(print.operand(term, place), how.room).print(out)
                    }
                    TreeAtom::Scope(scope) => clipped(print.scope(scope), how.room).print(out),
                    TreeAtom::New(channels) => as_binder(print.made(channels)).print(out),
                    TreeAtom::Action(at) => {
                        let Operator::Prefix(action) = self.tree.nodes[at].kind else {
                            return Ok(());
                        };
                        print.action(action).print(out)?;
                        if deduction.acts.contains(&at) {
                            match moment {
                                Moment::Before => Ok(()),
                                Moment::After => key_text(run, key, self.transition).print(out),
                            }
                        } else if let Some(earlier) = self.tree.nodes[at].key
                            && let Some(done) = run.action(earlier)
                        {
                            key_text(run, &run.name_of(earlier), done).print(out)
                        } else {
                            Ok(())
                        }
                    }
                },
            )
        })
    }

    /// The operators that the contextual deductions pass.
    fn context(&self) -> IndexSet<usize> {
        let deductions = self.deductions.iter().zip(&self.is_contextual);
        deductions
            .filter(|&(_, &is_contextual)| is_contextual)
            .map(|(deduction, _)| deduction.at)
            .collect()
    }

    /// What stands at `part` in the term of `deduction`, which lacks the operators in `passed`.
    fn syntax<'a>(
        &'a self,
        net: &Unfolding,
        deduction: &Deduction,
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
        let acting = |at: usize| deduction.acts.iter().filter(move |&&act| tree.holds(at, act));
        // Milner's rules forget a choice once it is made, and a prefix once it is done.
        let forgets = |at| {
            self.history == History::Forgotten && moment == Moment::After && acting(at).count() > 0
        };
        while passed.contains(&at) || (forgets(at) && tree.nodes[at].kind.is_sum()) {
            let Some(inner) = tree.operands(at).find(|&operand| acting(operand).count() > 0) else {
                break;
            };
            at = inner;
        }
        let TreeNode { kind, node, keys, .. } = tree.nodes[at];
        let others = keys - acting(at).filter(|&&act| tree.nodes[act].key.is_some()).count();
        let is_standard = others == 0 && (moment == Moment::Before || acting(at).count() == 0);
        let is_opened = at == deduction.at && deduction.rule != KeyedRule::Const;
        if is_standard
            && !is_opened
            && let Some(constant) = tree.constant(net, at)
        {
            return written(constant);
        }
        let continuation = || node.map_or(net.terms.nil(), |prefix| net.after(prefix));
        let mut operands = tree.operands(at).map(TreePart::Node);
        let mut operand = || operands.next().unwrap_or(TreePart::Written(continuation()));
        match kind {
            Operator::Nil => written(tree.nodes[at].others.unwrap_or(net.terms.nil())),
            Operator::Prefix(_) if forgets(at) => written(continuation()),
            Operator::Prefix(_) => Syntactic::Prefix(TreeAtom::Action(at), operand()),
            Operator::GuardedSum | Operator::GeneralSum => Syntactic::Sum(Box::new(operands)),
            Operator::New(channels) => Syntactic::If(TreeAtom::New(channels), operand(), None),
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
