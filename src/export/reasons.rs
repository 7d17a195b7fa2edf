//! Why a relation holds or fails, in words.
//!
//! A reason is the evidence that the comparison gave, and is not worked out again.

use std::fmt::Display;

use crate::analysis::compare::{Attack, Evidence, Manner, Method, Plainness, Verdict};
use crate::base::search::Bound;
use crate::base::text::{Grouped, counted, display, when};
use crate::syntax::logic::{
    Connective, Formula, FormulaId, Junction, KeyId, Modality, Quantifier, Symmetry,
};
use crate::syntax::term::{KeyName, Notation, Side};

pub fn letter(side: Side) -> &'static str {
    match side {
        Side::Left => "P",
        Side::Right => "Q",
    }
}

/// What there is to say of a verdict: a line, and perhaps more below it. `names` are what the two
/// sides are called.
pub fn reason(verdict: &Verdict, names: [&str; 2], notation: Notation) -> String {
    match verdict {
        Verdict::Equivalent(method) => format!("{}.", method_text(*method, names)),
        Verdict::Unknown(Bound::Depth(depth)) => {
            format!("no difference within {depth} actions; there may be one beyond that depth.")
        }
        Verdict::Unknown(bound) => format!("no verdict, because {bound}."),
        Verdict::Different(Evidence::Past(mismatch)) => format!("{mismatch}."),
        Verdict::Different(Evidence::Untold(bound)) => {
            format!("they differ, but the search for a reason stopped, because {bound}.")
        }
        Verdict::Different(Evidence::Play(attacks)) => {
            play_text(attacks, names).to_string().trim_end().to_owned()
        }
        Verdict::Different(Evidence::Formula(side, formula)) => {
            let (one, other) = side.order(names[0], names[1]);
            let text = formula.print(formula.root, notation);
            let is_weak =
                formula.modalities().all(|modality| matches!(modality, Modality::Weak(_)));
            let words = in_words(formula, formula.root);
            let unseen = when(is_weak, ", with any tau between");
            format!("{one} satisfies {text}, and {other} does not.\n  {one} {words}{unseen}.")
        }
    }
}

pub fn method_text(method: Method, names: [&str; 2]) -> String {
    match method {
        Method::SameTree => {
            "the two unfold to the same tree, up to the order of | and +".to_owned()
        }
        Method::Refinement([left, right]) => {
            format!(
                "by partition refinement, on all {} and {} states",
                Grouped(left),
                Grouped(right)
            )
        }
        Method::Strategy(positions) => {
            format!("the defender wins the whole game, in {}", counted(positions, "position"))
        }
        Method::Summaries(positions) => {
            format!(
                "the defender wins the finite game on the threads' pasts, in {}",
                counted(positions, "position")
            )
        }
        Method::Subsets(pairs) => format!(
            "every trace was followed, through {} of sets of states",
            counted(pairs, "pair")
        ),
        Method::Sequential => {
            "strong holds, and both are sequential, so their history adds nothing".to_owned()
        }
        Method::Plain(Plainness::Sequential(side)) => {
            format!("hp holds, and {} is sequential", names[side as usize])
        }
        Method::Plain(Plainness::Deterministic(side)) => {
            format!(
                "hp holds, and {} never enables two transitions with one label",
                names[side as usize]
            )
        }
        Method::Implied(finer) => format!("it follows from {}", finer.title(Symmetry::Equivalence)),
    }
}

/// The verb, and what it applies to.
fn action_words(manner: Manner, label: &str, key: Option<&KeyName>) -> (&'static str, String) {
    let object = match key {
        _ if manner == Manner::Weak && label == "tau" => "any number of tau".to_owned(),
        Some(key) => format!("{label} [{key}]"),
        None => label.to_owned(),
    };
    (if manner == Manner::Undo { "undo" } else { "do" }, object)
}

/// A reason has only modalities and junctions, and few of them, which bounds the recursion.
fn in_words(formula: &Formula, part: FormulaId) -> String {
    let (quantifier, modality, inner) = match &formula[part] {
        Connective::Modal(quantifier, modality, inner) => (quantifier, modality, *inner),
        &Connective::Junction(junction, ..) => {
            let mut members = Vec::new();
            let mut rest = part;
            while let Connective::Junction(next, first, others) = formula[rest]
                && next == junction
            {
                members.push(in_words(formula, first));
                rest = others;
            }
            members.push(in_words(formula, rest));
            let (lead, joint) =
                if junction == Junction::And { ("both", ") and (") } else { ("either", ") or (") };
            return format!("{lead} ({})", members.join(joint));
        }
        _ => return formula.print(part, Notation::Ascii).to_string(),
    };
    let name = |key: KeyId| &formula.keys[key].name;
    let (verb, object) = match modality {
        Modality::Step(labels, key) => {
            let key = if formula.undoes() { key.map(name) } else { None };
            action_words(Manner::Strong, &labels.listed().concat(), key)
        }
        Modality::Weak(labels) => action_words(Manner::Weak, &labels.listed().concat(), None),
        Modality::Undo(labels) => action_words(Manner::Undo, &labels.listed().concat(), None),
        Modality::UndoKey(key) => action_words(
            Manner::Undo,
            formula.keys[*key].label.as_deref().unwrap_or_default(),
            Some(name(*key)),
        ),
    };
    match (quantifier, &formula[inner]) {
        (Quantifier::Some, Connective::Truth(true)) => format!("can {verb} {object}"),
        (Quantifier::Some, _) => {
            format!("can {verb} {object}, and then {}", in_words(formula, inner))
        }
        (Quantifier::Every, Connective::Truth(false)) => format!("cannot {verb} {object}"),
        (Quantifier::Every, _) => {
            format!("however it may {verb} {object}, {}", in_words(formula, inner))
        }
    }
}

/// Keys are shown only where something is undone.
pub fn play_text(attacks: &[Attack], names: [&str; 2]) -> impl Display {
    const SHOWN: usize = 12;
    display(move |f| {
        let undoes = attacks.iter().any(|attack| attack.manner == Manner::Undo);
        writeln!(f, "The attacker wins this play, against the longest defence:")?;
        for (round, Attack { side, manner, label, key }) in (1..).zip(attacks) {
            let key = if undoes { key.as_ref() } else { None };
            let (verb, object) = action_words(*manner, label, key);
            let reply = if round == attacks.len() { "cannot answer" } else { "answers" };
            let (attacker, defender) = side.order(names[0], names[1]);
            if round <= SHOWN || round + SHOWN > attacks.len() {
                let round = Grouped(round).to_string();
                writeln!(f, "  {round:>3}. {verb} {object} in {attacker}; {defender} {reply}")?;
            } else if round == SHOWN + 1 {
                writeln!(f, "       ...")?;
            }
        }
        Ok(())
    })
}
