//! What `unravel compare` found: a table of verdicts, and a reason for each difference.
//!
//! A reason is the evidence that the game gave, put into words, and is not worked out again.

use std::fmt::{self, Display};

use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

use crate::compare::{Evidence, Formula, Modality, Proved, Verdict};
use crate::id::IndexSet;
use crate::logic::Relation;
use crate::search::Bound;
use crate::space::StateText;
use crate::term::{KeyName, Notation, Side};
use crate::text::{Grouped, Named, counted, display, head, printable, when};

pub struct Verdicts<'a> {
    pub terms: [&'a str; 2],
    pub verdicts: &'a [(Relation, Verdict)],
    pub notation: Notation,
    /// The keys of what both sides have done, in the order that the evidence counts them.
    pub past: &'a [KeyName],
    /// The bisimulations that were asked for, of the relations that hold.
    pub proofs: Option<&'a [Proved]>,
}

fn letter(side: Side) -> &'static str {
    side.order("P", "Q").0
}

/// How the keys of some evidence are written. They are shown only where something is undone.
#[derive(Clone, Copy)]
struct EvidenceKeys<'a> {
    past: &'a [KeyName],
    are_shown: bool,
}

impl EvidenceKeys<'_> {
    /// The keys of the past keep their names, and new ones go on from the largest number there.
    fn name(self, key: u32) -> KeyName {
        let largest = self.past.iter().filter_map(KeyName::number).max().unwrap_or(0);
        let old = (key as usize).checked_sub(1).and_then(|index| self.past.get(index));
        old.cloned().unwrap_or_else(|| {
            KeyName::Number(largest + key.saturating_sub(self.past.len() as u32))
        })
    }
}

/// `<a:1><b:2><undo 1>tt`.
fn formula_text(formula: &Formula, keys: EvidenceKeys, notation: Notation) -> String {
    let (modality, inner) = formula.parts();
    let (open, close, joint, unit) = match formula {
        Formula::Can(..) => {
            (notation.pick("<", "⟨"), notation.pick(">", "⟩"), notation.pick(" and ", " ∧ "), "tt")
        }
        Formula::Always(..) => ("[", "]", notation.pick(" or ", " ∨ "), "ff"),
    };
    let modality = match modality {
        Modality::Do(label, key) if keys.are_shown => format!("{label}:{}", keys.name(*key)),
        Modality::Do(label, _) => label.clone(),
        Modality::Weak(label) => format!("{open}{label}{close}"),
        Modality::Undo(_, key) => format!("undo {}", keys.name(*key)),
    };
    let inner = Vec::from_iter(inner.iter().map(|part| formula_text(part, keys, notation)));
    match &inner[..] {
        [] => format!("{open}{modality}{close}{unit}"),
        [only] => format!("{open}{modality}{close}{only}"),
        _ => format!("{open}{modality}{close}({})", inner.join(joint)),
    }
}

/// The verb, and what it applies to.
fn modality_words(modality: &Modality, keys: EvidenceKeys) -> (&'static str, String) {
    match modality {
        Modality::Weak(label) if label == "tau" => ("do", "any number of tau".to_owned()),
        Modality::Do(label, key) if keys.are_shown => {
            ("do", format!("{label} [{}]", keys.name(*key)))
        }
        Modality::Do(label, _) | Modality::Weak(label) => ("do", label.clone()),
        Modality::Undo(label, key) => ("undo", format!("{label} [{}]", keys.name(*key))),
    }
}

fn in_words(formula: &Formula, keys: EvidenceKeys) -> String {
    let (modality, inner) = formula.parts();
    let (verb, object) = modality_words(modality, keys);
    let inner = Vec::from_iter(inner.iter().map(|part| in_words(part, keys)));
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

fn play_text(attacks: &[(Side, Modality)], past: &[KeyName]) -> impl Display {
    const SHOWN: usize = 12;
    display(move |f| {
        let are_shown = attacks.iter().any(|(_, modality)| matches!(modality, Modality::Undo(..)));
        let keys = EvidenceKeys { past, are_shown };
        writeln!(f, "The attacker wins this play, against the longest defence:")?;
        for (round, (side, modality)) in (1..).zip(attacks) {
            let (verb, object) = modality_words(modality, keys);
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
    fn keys(&self, formula: &Formula) -> EvidenceKeys<'_> {
        EvidenceKeys { past: self.past, are_shown: formula.undoes() }
    }

    pub fn json(&self) -> Value {
        let mut all =
            Map::from_iter(Relation::ALL.map(|relation| (relation.name().to_owned(), Value::Null)));
        let mut reasons = Map::new();
        for (relation, verdict) in self.verdicts {
            let (answer, reason) = match verdict {
                Verdict::Equivalent => (json!(true), None),
                Verdict::Unknown(bound) => (Value::Null, Some(json!({"bound": bound.to_string()}))),
                Verdict::Different(Evidence::Past(mismatch)) => {
                    (json!(false), Some(json!({"past": mismatch.to_string()})))
                }
                Verdict::Different(Evidence::Play(attacks)) => {
                    (json!(false), Some(json!({"play": play_text(attacks, self.past).to_string()})))
                }
                Verdict::Different(Evidence::Formula(side, formula)) => {
                    let text = formula_text(formula, self.keys(formula), Notation::Ascii);
                    (json!(false), Some(json!({"formula": text, "holds_of": letter(*side)})))
                }
            };
            all.insert(relation.name().to_owned(), answer);
            reasons.extend(reason.map(|reason| (relation.name().to_owned(), reason)));
        }
        all.insert("reasons".to_owned(), reasons.into());
        if let Some(proofs) = self.proofs {
            let model = |text: &StateText| {
                text.definitions.iter().map(|own| format!("{own} ")).collect::<String>()
                    + &text.term
            };
            let pairs = |pairs: &[[StateText; 2]]| {
                json!(Vec::from_iter(pairs.iter().map(|pair| pair.each_ref().map(model))))
            };
            let relations =
                proofs.iter().map(|(relation, own)| (relation.name().to_owned(), pairs(own)));
            all.insert("relations".to_owned(), Map::from_iter(relations).into());
        }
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
                Verdict::Different(Evidence::Past(mismatch)) => {
                    writeln!(f, "\n{names}: {mismatch}.")?
                }
                Verdict::Different(Evidence::Play(attacks)) => {
                    write!(f, "\n{names}: {}", play_text(attacks, self.past))?
                }
                Verdict::Different(Evidence::Formula(side, formula)) => {
                    let (one, other) = (letter(*side), letter(side.other()));
                    let text = formula_text(formula, self.keys(formula), self.notation);
                    writeln!(f, "\n{names}: {one} satisfies {text}, and {other} does not.")?;
                    let is_weak = matches!(formula.parts().0, Modality::Weak(_));
                    let unseen = when(is_weak, ", with any tau between");
                    writeln!(f, "  {one} {}{unseen}.", in_words(formula, self.keys(formula)))?;
                }
            }
        }
        self.proofs
            .unwrap_or_default()
            .chunk_by(|one, other| one.1 == other.1)
            .try_for_each(|group| write_proof(f, group))
    }
}

/// A bisimulation that is one for each relation in `group`: the definitions, then a pair a line.
fn write_proof(f: &mut fmt::Formatter, group: &[Proved]) -> fmt::Result {
    let (names, pairs) =
        (Vec::from_iter(group.iter().map(|own| own.0.name())).join(", "), &group[0].1);
    writeln!(f, "\n{names}: this bisimulation proves it, in {}.", counted(pairs.len(), "pair"))?;
    let definitions = Side::BOTH.map(|side| {
        IndexSet::from_iter(pairs.iter().flat_map(|pair| &pair[side as usize].definitions))
    });
    for side in Side::BOTH {
        let (own, other) = (&definitions[side as usize], &definitions[side.other() as usize]);
        for definition in own.iter().filter(|&own| side == Side::Left || !other.contains(own)) {
            let whose =
                if other.contains(definition) { "both" } else { side.order("left", "right").0 };
            writeln!(f, "  {definition}  * {whose}")?;
        }
    }
    let column = pairs.iter().map(|[left, _]| left.term.width()).max().unwrap_or(0).min(48);
    pairs
        .iter()
        .try_for_each(|[left, right]| writeln!(f, "  {:column$}  ~  {}", left.term, right.term))
}
