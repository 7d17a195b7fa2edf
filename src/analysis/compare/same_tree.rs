//! Whether two terms unfold to the same tree, up to the order and grouping of `|` and `+`, and `0`.
//!
//! Then their nets are the same but for names, and every relation holds. The trees are regular, so
//! it is a refinement of the subterms of both, in which the operands of `|` and `+` are a multiset.

use std::collections::BTreeSet;
use std::mem::discriminant;

use crate::base::id::IndexSet;
use crate::base::search::{Bound, Budget, Rows};
use crate::engine::Run;
use crate::net::Unfolding;
use crate::syntax::term::{Action, Channel, Notation, Scope, Term, TermId, Terms};

/// A subterm that is not `0` to either operator: what it is, and its operands.
struct Subtree {
    operator: u32,
    operands: Vec<usize>,
}

/// It gives up, and says no, where the terms are too large for a quick answer.
pub fn is_same_tree(runs: [&Run; 2]) -> bool {
    if let [Some(left), Some(right)] = runs.map(|run| run.game().occurrences()) {
        return left.folded.is_same(&right.folded);
    }
    let [Some(left), Some(right)] = runs.map(Run::term) else { return false };
    // With values the trees need not be regular.
    if left.net.terms.has_values() || right.net.terms.has_values() {
        return have_one_text([&left.net, &right.net]);
    }
    let mut budget = Budget::of_steps(4_000_000);
    let trees = subtrees([&left.net, &right.net], &mut budget);
    trees.and_then(|trees| are_alike(&trees, &mut budget)).unwrap_or(false)
}

fn have_one_text(nets: [&Unfolding; 2]) -> bool {
    let [left, right] = nets.map(|net| {
        let print = net.terms.print(Notation::Ascii);
        (print.definitions([net.process()], [], []), print.term(net.process()).to_string())
    });
    left == right
}

/// The subtrees of both, the two roots first.
fn subtrees(nets: [&Unfolding; 2], budget: &mut Budget) -> Result<Vec<Subtree>, Bound> {
    let mut found = IndexSet::default();
    for (side, net) in nets.iter().enumerate() {
        found.insert((side, unwrapped(&net.terms, net.process(), budget)?));
    }
    let mut operators = IndexSet::default();
    let mut trees = Vec::new();
    while let Some(&(side, term)) = found.get_index(trees.len()) {
        let terms = &nets[side].terms;
        let (mut operands, mut pending) = (Vec::new(), Vec::from_iter(terms.parts(term)));
        let is_flat = matches!(terms[term], Term::Par(..) | Term::Sum(_));
        while let Some(part) = pending.pop() {
            match unwrapped(terms, part, budget)? {
                part if is_flat && part == terms.nil() => {}
                part if is_flat && discriminant(&terms[part]) == discriminant(&terms[term]) => {
                    pending.extend(terms.parts(part))
                }
                part => operands.push(found.insert_full((side, part)).0),
            }
        }
        let names = names(terms, term);
        budget.spend(names.len())?;
        let (operator, _) = operators.insert_full((discriminant(&terms[term]), names));
        trees.push(Subtree { operator: operator as u32, operands });
    }
    Ok(trees)
}

/// `term` without the constants, and the `| 0` and `+ 0`, around it. One without a prefix is `0`.
fn unwrapped(terms: &Terms, mut term: TermId, budget: &mut Budget) -> Result<TermId, Bound> {
    loop {
        term = terms.head(term);
        budget.spend(1 + terms.parts(term).count())?;
        let mut live = terms.parts(term).filter(|&part| terms.width(part).prefixes > 0);
        match (&terms[term], live.next(), live.next()) {
            (Term::Par(..) | Term::Sum(_), Some(only), None) => term = only,
            _ if terms.width(term).prefixes == 0 => return Ok(terms.nil()),
            _ => return Ok(term),
        }
    }
}

/// What tells an operator from others of its kind. The two sides number their channels differently,
/// so it is spelled.
fn names(terms: &Terms, term: TermId) -> BTreeSet<String> {
    let channel = |channel: Channel| terms.channels[channel].to_owned();
    let action = |action: Action| match action {
        Action::Plain(plain) => format!("%{}", channel(plain)),
        other => terms.print(Notation::Ascii).action(other).to_string(),
    };
    match terms[term] {
        Term::Prefix(prefix, _) => BTreeSet::from([action(prefix)]),
        Term::Scope(Scope::Restriction(set), _) => {
            terms.members(set).iter().copied().map(channel).collect()
        }
        Term::Scope(Scope::Relabelling(id), _) => terms
            .renamings(id)
            .iter()
            .map(|&(old, new)| format!("{}/{}", action(new), channel(old)))
            .collect(),
        _ => BTreeSet::new(),
    }
}

/// Splits the subtrees by their operands' classes, until the roots part or nothing splits. Each
/// round looks at every operand, and there can be a round for each subtree.
fn are_alike(trees: &[Subtree], budget: &mut Budget) -> Result<bool, Bound> {
    let mut classes = Vec::from_iter(trees.iter().map(|tree| tree.operator));
    let mut count = 0;
    while classes[0] == classes[1] {
        let mut signatures = Rows::<u32>::default();
        let mut next = Vec::new();
        for (tree, &class) in trees.iter().zip(&classes) {
            budget.spend(2 + tree.operands.len())?;
            let mut signature =
                Vec::from_iter(tree.operands.iter().map(|&operand| classes[operand]));
            signature.sort_unstable();
            signature.push(class);
            next.push(signatures.intern(&signature)?);
        }
        if signatures.len() == count {
            return Ok(true);
        }
        count = signatures.len();
        classes = next;
    }
    Ok(false)
}
