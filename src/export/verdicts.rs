//! What `unravel compare` found: a table of verdicts, and a reason for each difference.
//!
//! A reason is the evidence that the game gave, put into words, and is not worked out again.

use std::fmt::{self, Display};

use serde_json::{Map, Value, json};

use crate::compare::{Evidence, Formula, Modality, Relation, Verdict};
use crate::search::Bound;
use crate::term::{Notation, Side};
use crate::text::{Grouped, Named, display, head, printable, when};

pub struct Verdicts<'a> {
    pub terms: [&'a str; 2],
    pub verdicts: &'a [(Relation, Verdict)],
    pub notation: Notation,
}

fn letter(side: Side) -> &'static str {
    side.order("P", "Q").0
}

/// `<a:1><b:2><undo 1>tt`. Keys are shown only where something is undone.
fn formula_text(formula: &Formula, has_keys: bool, notation: Notation) -> String {
    let (modality, inner) = formula.parts();
    let (open, close, joint, unit) = match formula {
        Formula::Can(..) => {
            (notation.pick("<", "⟨"), notation.pick(">", "⟩"), notation.pick(" and ", " ∧ "), "tt")
        }
        Formula::Always(..) => ("[", "]", notation.pick(" or ", " ∨ "), "ff"),
    };
    let modality = match modality {
        Modality::Do(label, key) if has_keys => format!("{label}:{key}"),
        Modality::Do(label, _) => label.clone(),
        Modality::Weak(label) => format!("{open}{label}{close}"),
        Modality::Undo(_, key) => format!("undo {key}"),
    };
    let inner = Vec::from_iter(inner.iter().map(|part| formula_text(part, has_keys, notation)));
    match &inner[..] {
        [] => format!("{open}{modality}{close}{unit}"),
        [only] => format!("{open}{modality}{close}{only}"),
        _ => format!("{open}{modality}{close}({})", inner.join(joint)),
    }
}

/// The verb, and what it applies to.
fn modality_words(modality: &Modality, has_keys: bool) -> (&'static str, String) {
    match modality {
        Modality::Weak(label) if label == "tau" => ("do", "any number of tau".to_owned()),
        Modality::Do(label, key) if has_keys => ("do", format!("{label} [{key}]")),
        Modality::Do(label, _) | Modality::Weak(label) => ("do", label.clone()),
        Modality::Undo(label, key) => ("undo", format!("{label} [{key}]")),
    }
}

fn in_words(formula: &Formula, has_keys: bool) -> String {
    let (modality, inner) = formula.parts();
    let (verb, object) = modality_words(modality, has_keys);
    let inner = Vec::from_iter(inner.iter().map(|part| in_words(part, has_keys)));
    match (formula, &inner[..]) {
        (Formula::Can(..), []) => format!("can {verb} {object}"),
        (Formula::Can(..), [only]) => format!("can {verb} {object}, and then {only}"),
        (Formula::Can(..), _) => {
            format!("can {verb} {object}, and then both ({})", inner.join(") and ("))
        }
        (Formula::Always(..), []) => format!("cannot {verb} {object}"),
        (Formula::Always(..), [only]) => format!("however it may {verb} {object}, {only}"),
        (Formula::Always(..), _) => {
            format!("however it may {verb} {object}, either ({})", inner.join(") or ("))
        }
    }
}

fn play_text(attacks: &[(Side, Modality)]) -> impl Display {
    const SHOWN: usize = 12;
    display(move |f| {
        let has_keys = attacks.iter().any(|(_, modality)| matches!(modality, Modality::Undo(..)));
        writeln!(f, "The attacker wins this play, against the longest defence:")?;
        for (round, (side, modality)) in (1..).zip(attacks) {
            let (verb, object) = modality_words(modality, has_keys);
            let reply = if round == attacks.len() { "cannot answer" } else { "answers" };
            let (attacker, defender) = (letter(*side), letter(side.other()));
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

impl Verdicts<'_> {
    pub fn json(&self) -> Value {
        let mut all =
            Map::from_iter(Relation::ALL.map(|relation| (relation.name().to_owned(), Value::Null)));
        let mut reasons = Map::new();
        for (relation, verdict) in self.verdicts {
            let (answer, reason) = match verdict {
                Verdict::Equivalent => (json!(true), None),
                Verdict::Unknown(bound) => (Value::Null, Some(json!({"bound": bound.to_string()}))),
                Verdict::Different(Evidence::Play(attacks)) => {
                    (json!(false), Some(json!({"play": play_text(attacks).to_string()})))
                }
                Verdict::Different(Evidence::Formula(side, formula)) => {
                    let text = formula_text(formula, formula.undoes(), Notation::Ascii);
                    (json!(false), Some(json!({"formula": text, "holds_of": letter(*side)})))
                }
            };
            all.insert(relation.name().to_owned(), answer);
            reasons.extend(reason.map(|reason| (relation.name().to_owned(), reason)));
        }
        all.insert("reasons".to_owned(), reasons.into());
        all.into()
    }
}

impl Display for Verdicts<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (name, term) in ["P", "Q"].iter().zip(self.terms) {
            let line = Vec::from_iter(term.split_whitespace()).join(" ");
            writeln!(f, "{name} = {}", printable(&head(line, 76)))?;
        }
        writeln!(f)?;
        for (relation, verdict) in self.verdicts {
            let word = match verdict {
                Verdict::Equivalent => "equivalent",
                Verdict::Different(_) => "different",
                Verdict::Unknown(_) => "unknown",
            };
            writeln!(f, "{:7} {word:11} {}", relation.name(), relation.title())?;
        }
        for group in self.verdicts.chunk_by(|one, other| one.1 == other.1) {
            let names =
                Vec::from_iter(group.iter().map(|(relation, _)| relation.name())).join(", ");
            match &group[0].1 {
                Verdict::Equivalent => {}
                Verdict::Unknown(Bound::Depth(depth)) => writeln!(
                    f,
                    "\n{names}: no difference within {depth} actions; there may be one beyond that depth."
                )?,
                Verdict::Unknown(bound) => writeln!(f, "\n{names}: no verdict, because {bound}.")?,
                Verdict::Different(Evidence::Play(attacks)) => {
                    write!(f, "\n{names}: {}", play_text(attacks))?
                }
                Verdict::Different(Evidence::Formula(side, formula)) => {
                    let (one, other) = (letter(*side), letter(side.other()));
                    let text = formula_text(formula, formula.undoes(), self.notation);
                    writeln!(f, "\n{names}: {one} satisfies {text}, and {other} does not.")?;
                    let is_weak = matches!(formula.parts().0, Modality::Weak(_));
                    let unseen = when(is_weak, ", with any tau between");
                    writeln!(f, "  {one} {}{unseen}.", in_words(formula, formula.undoes()))?;
                }
            }
        }
        Ok(())
    }
}
