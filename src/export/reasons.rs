//! Why a relation holds or fails, in words.
//!
//! A reason is the evidence that the comparison gave, and is not worked out again.

use std::fmt::Display;

use crate::analysis::compare::{Attack, Evidence, Manner, Method, Plainness, Verdict};
use crate::base::search::Bound;
use crate::base::text::{Grouped, counted, display};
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
        Verdict::Equivalent(method) => {
            format!("{}.", method_text(*method, names).replace(". ", ".\n  "))
        }
        Verdict::Unknown(Bound::Depth(depth)) => format!(
            "no verdict. No difference was found within {}. A longer run may still show one.",
            counted(*depth, "action")
        ),
        Verdict::Unknown(bound) => format!("no verdict, because {bound}."),
        Verdict::Different(Evidence::Past(mismatch)) => format!("{mismatch}."),
        Verdict::Different(Evidence::Untold(bound)) => {
            format!("they differ, but no explanation was found, because {bound}.")
        }
        Verdict::Different(Evidence::Play(attacks)) => {
            play_text(attacks, names).to_string().trim_end().to_owned()
        }
        Verdict::Different(Evidence::Formula(side, formula)) => {
            let (one, other) = side.order(names[0], names[1]);
            let text = formula.print(formula.root, notation);
            let mut lines =
                vec![format!("{one} satisfies the formula {text}, and {other} does not.")];
            lines.extend(explained(formula, one));
            lines.join("\n  ")
        }
    }
}

pub fn method_text(method: Method, names: [&str; 2]) -> String {
    match method {
        Method::SameTree => "the two are the same process once their definitions are unfolded. \
                             Extra 0s and the order in | and + make no difference"
            .to_owned(),
        Method::Refinement([left, right]) => format!(
            "each can match every step of the other. All states were checked: {} of {} and {} of {}",
            Grouped(left),
            names[0],
            Grouped(right),
            names[1]
        ),
        Method::Strategy(positions) => format!(
            "every move can be matched. The whole game was checked, in {}",
            counted(positions, "position")
        ),
        Method::Summaries(positions) => format!(
            "every move can be matched, with the same causes. The whole game was checked, in {}",
            counted(positions, "position")
        ),
        Method::Subsets(pairs) => format!(
            "every trace can be matched. All traces were checked, on {} of sets of states",
            counted(pairs, "pair")
        ),
        Method::Sequential => {
            "follows from strong bisimilarity, because neither process has concurrent actions"
                .to_owned()
        }
        Method::Plain(Plainness::Sequential(side)) => {
            format!("follows from hp, because {} has no concurrent actions", names[side as usize])
        }
        Method::Plain(Plainness::Deterministic(side)) => format!(
            "follows from hp, because no state of {} has two steps with the same action",
            names[side as usize]
        ),
        Method::Implied(finer) => {
            format!("follows from {}, which holds", finer.title(Symmetry::Equivalence))
        }
    }
}

/// What is done or undone.
fn object(manner: Manner, label: &str, key: Option<&KeyName>) -> String {
    match key {
        _ if manner == Manner::Weak && label == "tau" => "zero or more tau steps".to_owned(),
        Some(key) => format!("{label} [{key}]"),
        None => label.to_owned(),
    }
}

fn verb(manner: Manner) -> &'static str {
    if manner == Manner::Undo { "undo" } else { "do" }
}

/// A formula that `holder` satisfies, in words, and a line on each sign that those words need.
fn explained(formula: &Formula, holder: &str) -> Vec<String> {
    let mut lines = vec![format!("In words: {}.", in_words(formula, formula.root, holder))];
    let hides_tau = |modality: &Modality| matches!(modality, Modality::Weak(labels) if labels.listed() != ["tau"]);
    if formula.modalities().any(hides_tau) {
        lines
            .push("Any number of tau steps may come before and after a visible action.".to_owned());
    }
    if formula.undoes() {
        lines.push(
            "The key in [ ] after an action shows which action an undo refers to.".to_owned(),
        );
    }
    lines
}

/// The verb and the object for a modality. Keys are shown only where something is undone.
fn step_words(formula: &Formula, modality: &Modality) -> (&'static str, String) {
    let name = |key: KeyId| &formula.keys[key].name;
    let (manner, label, key) = match modality {
        Modality::Step(labels, key) => {
            let key = if formula.undoes() { key.map(name) } else { None };
            (Manner::Strong, labels.listed().concat(), key)
        }
        Modality::Weak(labels) => (Manner::Weak, labels.listed().concat(), None),
        Modality::Undo(labels) => (Manner::Undo, labels.listed().concat(), None),
        &Modality::UndoKey(key) => {
            (Manner::Undo, formula.keys[key].label.clone().unwrap_or_default(), Some(name(key)))
        }
    };
    (verb(manner), object(manner, &label, key))
}

/// A clause that says that `subject` satisfies `part`. A reason has only modalities and junctions,
/// and few of them, which bounds the recursion.
fn in_words(formula: &Formula, part: FormulaId, subject: &str) -> String {
    match formula[part] {
        Connective::Modal(Quantifier::Some, ..) => {
            let (mut steps, mut rest) = (Vec::new(), part);
            while let Connective::Modal(Quantifier::Some, modality, inner) = &formula[rest] {
                let (verb, object) = step_words(formula, modality);
                steps.push(format!("{verb} {object}"));
                rest = *inner;
            }
            let can = format!("{subject} can {}", steps.join(", then "));
            if formula[rest] == Connective::Truth(true) {
                return can;
            }
            format!("{can} and reach a state where {}", in_words(formula, rest, "it"))
        }
        Connective::Modal(Quantifier::Every, ref modality, inner) => {
            let (verb, object) = step_words(formula, modality);
            if formula[inner] == Connective::Truth(false) {
                return format!("{subject} cannot {verb} {object}");
            }
            let then = in_words(formula, inner, "it");
            format!("whenever {subject} {verb}es {object}, it reaches a state where {then}")
        }
        Connective::Junction(junction, ..) => {
            let (mut members, mut rest) = (Vec::new(), part);
            while let Connective::Junction(next, first, others) = formula[rest]
                && next == junction
            {
                members.push(in_words(formula, first, subject));
                rest = others;
            }
            members.push(in_words(formula, rest, subject));
            format!(
                "({})",
                members.join(if junction == Junction::And { ") and (" } else { ") or (" })
            )
        }
        _ => format!("{subject} satisfies {}", formula.print(part, Notation::Ascii)),
    }
}

/// Keys are shown only where something is undone.
pub fn play_text(attacks: &[Attack], names: [&str; 2]) -> impl Display {
    const SHOWN: usize = 12;
    display(move |f| {
        let undoes = attacks.iter().any(|attack| attack.manner == Manner::Undo);
        writeln!(
            f,
            "the attacker wins the game. In this play, the defender answers for as long as it can:"
        )?;
        for (round, Attack { side, manner, label, key }) in (1..).zip(attacks) {
            let key = if undoes { key.as_ref() } else { None };
            let (verb, object) = (verb(*manner), object(*manner, label, key));
            let reply = if round == attacks.len() { "cannot answer" } else { "answers" };
            let (attacker, defender) = side.order(names[0], names[1]);
            if round <= SHOWN || round + SHOWN > attacks.len() {
                let round = Grouped(round).to_string();
                writeln!(f, "  {round:>3}. {attacker} {verb}es {object}; {defender} {reply}")?;
            } else if round == SHOWN + 1 {
                writeln!(f, "       ...")?;
            }
        }
        Ok(())
    })
}
