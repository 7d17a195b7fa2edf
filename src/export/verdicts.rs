//! What `unravel compare` found: a table of verdicts, how each was reached, and the proofs.
//!
//! Relations with one reason share its paragraph.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use serde_json::{Map, Value, json};
use unicode_width::UnicodeWidthStr;

use super::reasons::{letter, method_text, play_text, reason};
use crate::analysis::compare::{Evidence, Proved, Verdict};
use crate::analysis::space::StateText;
use crate::base::id::{IndexMap, IndexSet};
use crate::base::text::{Named, counted, head, one_line, printable};
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::{Notation, Side};

pub struct Verdicts<'a> {
    pub terms: [&'a str; 2],
    pub verdicts: &'a [(Relation, Verdict)],
    pub symmetry: Symmetry,
    pub notation: Notation,
    /// The proofs that were asked for, of the relations that hold.
    pub proofs: Option<&'a [Proved]>,
}

const NAMES: [&str; 2] = ["P", "Q"];

impl Verdicts<'_> {
    /// The usual four always have a key.
    pub fn json(&self) -> Value {
        let mut all = Map::from_iter(
            Relation::USUAL.map(|relation| (relation.name().to_owned(), Value::Null)),
        );
        let mut reasons = Map::new();
        let mut methods = Map::new();
        for (relation, verdict) in self.verdicts {
            let name = relation.name().to_owned();
            all.insert(name.clone(), json!(verdict.holds()));
            match verdict {
                Verdict::Equivalent(method) => {
                    methods.insert(name, json!(method_text(*method, NAMES)))
                }
                Verdict::Unknown(bound) | Verdict::Different(Evidence::Untold(bound)) => {
                    reasons.insert(name, json!({"bound": bound.to_string()}))
                }
                Verdict::Different(Evidence::Past(mismatch)) => {
                    reasons.insert(name, json!({"past": mismatch.to_string()}))
                }
                Verdict::Different(Evidence::Play(attacks)) => {
                    reasons.insert(name, json!({"play": play_text(attacks, NAMES).to_string()}))
                }
                Verdict::Different(Evidence::Formula(side, formula)) => {
                    let text = formula.print(formula.root, Notation::Ascii).to_string();
                    reasons.insert(name, json!({"formula": text, "holds_of": letter(*side)}))
                }
            };
        }
        all.insert("reasons".to_owned(), reasons.into());
        all.insert("methods".to_owned(), methods.into());
        if let Some(proofs) = self.proofs {
            all.insert("relations".to_owned(), relations_json(proofs));
        }
        all.into()
    }
}

/// Each term is a model by itself. In a simulation, the second term of a pair simulates the first.
fn relations_json(proofs: &[Proved]) -> Value {
    let model = |text: &StateText| {
        let definitions = text.definitions.iter().map(|definition| format!("{definition} "));
        String::from_iter(definitions) + &text.term
    };
    let mut relations = BTreeMap::<&str, Vec<(String, String)>>::new();
    for Proved { relation, attacker, pairs } in proofs {
        let ordered = pairs
            .iter()
            .map(|[left, right]| attacker.unwrap_or(Side::Left).order(model(left), model(right)));
        relations.entry(relation.name()).or_default().extend(ordered);
    }
    json!(relations)
}

impl Display for Verdicts<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (name, term) in NAMES.iter().zip(self.terms) {
            writeln!(f, "{name} = {}", head(one_line(term), 76))?;
        }
        writeln!(f)?;
        let column =
            self.verdicts.iter().map(|(relation, _)| relation.name().len() + 1).fold(7, usize::max);
        for (relation, verdict) in self.verdicts {
            let word = match (verdict.holds(), self.symmetry) {
                (None, _) => "unknown",
                (Some(true), Symmetry::Equivalence) => "equivalent",
                (Some(false), Symmetry::Equivalence) => "different",
                (Some(true), Symmetry::Preorder) => "holds",
                (Some(false), Symmetry::Preorder) => "fails",
            };
            let direction = match self.symmetry {
                Symmetry::Equivalence => "",
                Symmetry::Preorder if relation.is_simulation() => " of P by Q",
                Symmetry::Preorder => " of P in Q",
            };
            let (name, title) = (relation.name(), relation.title(self.symmetry));
            writeln!(f, "{name:column$} {word:11} {title}{direction}")?;
        }
        let mut reasons = IndexMap::<_, Vec<_>>::default();
        for (relation, verdict) in self.verdicts {
            reasons.entry(reason(verdict, NAMES, self.notation)).or_default().push(relation.name());
        }
        for (reason, names) in reasons {
            writeln!(f, "\n{}: {}", names.join(", "), printable(&reason))?;
        }
        let is_same = |one: &Proved, other: &Proved| {
            (one.attacker, &one.pairs) == (other.attacker, &other.pairs)
        };
        self.proofs
            .unwrap_or_default()
            .chunk_by(is_same)
            .try_for_each(|group| write_proof(f, group))
    }
}

/// A relation that proves each of `group`: the definitions, then a pair a line.
fn write_proof(f: &mut fmt::Formatter, group: &[Proved]) -> fmt::Result {
    let names = Vec::from_iter(group.iter().map(|proved| proved.relation.name())).join(", ");
    let Proved { attacker, pairs, .. } = &group[0];
    let (claim, sign) = match attacker {
        None => ("bisimulation proves it", "~"),
        Some(Side::Left) => ("relation proves that Q simulates P", "<="),
        Some(Side::Right) => ("relation proves that P simulates Q", ">="),
    };
    writeln!(f, "\n{names}: this {claim}, in {}.", counted(pairs.len(), "pair"))?;
    let left = IndexSet::from_iter(pairs.iter().flat_map(|[left, _]| &left.definitions));
    let right = IndexSet::from_iter(pairs.iter().flat_map(|[_, right]| &right.definitions));
    for definition in &left {
        let whose = if right.contains(definition) { "both" } else { "left" };
        writeln!(f, "  {definition}  * {whose}")?;
    }
    for definition in right.difference(&left) {
        writeln!(f, "  {definition}  * right")?;
    }
    let column = pairs.iter().map(|[left, _]| left.term.width()).max().unwrap_or(0).min(48);
    pairs.iter().try_for_each(|[left, right]| {
        writeln!(f, "  {:column$}  {sign}  {}", left.term, right.term)
    })
}
