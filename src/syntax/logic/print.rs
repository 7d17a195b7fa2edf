//! Formulas in our own syntax, whichever they were read in.
//!
//! What is printed reads back, given the definitions and the binders around it.

use std::fmt;
use std::fmt::Display;

use pest::unicode::{LETTER, NUMBER};

use super::formula::{
    Connective, Equation, Fixpoint, Formula, FormulaId, Junction, Labels, Modality, Quantifier,
    synchronised,
};
use crate::base::text::{Named, display};
use crate::syntax::term::value::{canonical, has_named_value, in_quotes, split_label};
use crate::syntax::term::{KeyName, Notation, word};

/// How tightly a connective binds, from the loosest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    Binder,
    Implication,
    Or,
    And,
    Prefix,
}

enum Unprinted {
    Signs(&'static str),
    /// A subformula, which needs brackets if it binds less tightly than this.
    Operand(FormulaId, Tightness),
}

impl Formula {
    /// A subformula. Keys are bound only in a formula that undoes one.
    pub fn print(&self, part: FormulaId, notation: Notation) -> impl Display {
        let has_keys = self.modalities().any(|modality| matches!(modality, Modality::UndoKey(_)));
        display(move |f| {
            let mut pending = vec![Unprinted::Operand(part, Tightness::Binder)];
            while let Some(next) = pending.pop() {
                let (part, least) = match next {
                    Unprinted::Signs(signs) => {
                        f.write_str(signs)?;
                        continue;
                    }
                    Unprinted::Operand(part, least) => (part, least),
                };
                let tightness = tightness(&self[part]);
                if tightness < least {
                    f.write_str("(")?;
                    pending.push(Unprinted::Signs(")"));
                }
                // The stack has the last operand first.
                let operands = self.operands(part).into_iter().rev();
                let mut operands =
                    Vec::from_iter(operands.map(|operand| Unprinted::Operand(operand, tightness)));
                match &self[part] {
                    Connective::Truth(value) => f.write_str(if *value { "tt" } else { "ff" })?,
                    Connective::Deadlock => f.write_str("deadlock")?,
                    &Connective::Comparison(comparison) => self.comparisons[comparison].fmt(f)?,
                    Connective::Not(_) => f.write_str("not ")?,
                    Connective::Temporal(word, _) => write!(f, "{} ", word.name())?,
                    Connective::Junction(Junction::And, ..) => {
                        operands.insert(1, Unprinted::Signs(notation.pick(" and ", " ∧ ")))
                    }
                    Connective::Junction(Junction::Or, ..) => {
                        operands.insert(1, Unprinted::Signs(notation.pick(" or ", " ∨ ")))
                    }
                    &(Connective::Implies(left, right) | Connective::Until(left, right)) => {
                        let is_until = matches!(self[part], Connective::Until(..));
                        let word = Unprinted::Signs(if is_until { " until " } else { " implies " });
                        // These group to the right.
                        let left = Unprinted::Operand(left, Tightness::Or);
                        operands = vec![Unprinted::Operand(right, tightness), word, left];
                    }
                    Connective::Modal(quantifier, modality, _) => {
                        let brackets = match quantifier {
                            Quantifier::Some => notation.pick(("<", ">"), ("⟨", "⟩")),
                            Quantifier::Every => ("[", "]"),
                        };
                        self.write_modality(f, modality, brackets, has_keys)?
                    }
                    Connective::Binder(variable) => {
                        let Equation { name, fixpoint, .. } = &self.equations[*variable];
                        let word = if *fixpoint == Fixpoint::Least { "min" } else { "max" };
                        write!(f, "{word} {name}. ")?
                    }
                    Connective::Variable(variable) => {
                        operands.clear();
                        f.write_str(&self.equations[*variable].name)?
                    }
                }
                pending.extend(operands);
            }
            Ok(())
        })
    }

    /// A model that does not declare `yes` can read `vote(yes)` only in quotes.
    fn spelling(&self, label: &str) -> String {
        if !self.has_named_values && has_named_value(synchronised(label).unwrap_or(label)) {
            return in_quotes(label);
        }
        spelling(label)
    }

    fn write_modality(
        &self,
        f: &mut fmt::Formatter,
        modality: &Modality,
        (open, close): (&str, &str),
        has_keys: bool,
    ) -> fmt::Result {
        let spelled = |labels: &Labels| labels.spelled(|label| self.spelling(label));
        match modality {
            Modality::Step(labels, Some(key)) if has_keys => {
                write!(f, "{open}{}:{}{close}", spelled(labels), self.keys[*key].name)
            }
            Modality::Step(labels, _) => write!(f, "{open}{}{close}", spelled(labels)),
            Modality::Weak(labels) => write!(f, "{open}{open}{}{close}{close}", spelled(labels)),
            Modality::Undo(labels) => {
                // After `undo`, a number without quotes is a key.
                let is_key = |label: &str| KeyName::digits(label).is_some();
                let spelling = |label: &str| {
                    if is_key(label) { in_quotes(label) } else { self.spelling(label) }
                };
                write!(f, "{open}undo {}{close}", labels.spelled(spelling))
            }
            Modality::UndoKey(key) => write!(f, "{open}undo {}{close}", self.keys[*key].name),
        }
    }
}

fn tightness(connective: &Connective) -> Tightness {
    match connective {
        Connective::Binder(_) => Tightness::Binder,
        Connective::Implies(..) | Connective::Until(..) => Tightness::Implication,
        Connective::Junction(Junction::Or, ..) => Tightness::Or,
        Connective::Junction(Junction::And, ..) => Tightness::And,
        _ => Tightness::Prefix,
    }
}

impl Labels {
    fn spelled(&self, spelling: impl Fn(&str) -> String) -> String {
        let listed = Vec::from_iter(self.listed().iter().map(|label| spelling(label))).join(",");
        match self {
            Self::AllBut(_) => format!("-{listed}"),
            Self::Only(_) if listed.is_empty() => "{}".to_owned(),
            Self::Only(_) => listed,
        }
    }
}

impl Display for Labels {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.spelled(spelling))
    }
}

/// A net's labels can have any spelling. Those that `grammar/formula.pest` would not read as the
/// same label go in double quotes.
fn spelling(label: &str) -> String {
    let is_channel = |inner: &str| !inner.starts_with(['\'', '"']) && split_label(inner).0 != "tau";
    if synchronised(label).is_some_and(|inner| is_channel(inner) && spelling(inner) == inner) {
        return label.to_owned();
    }
    let has_values =
        canonical(label, |name| Some(name.to_owned())).is_some_and(|same| same == label);
    let action = if has_values { split_label(label).0 } else { label };
    let name = action.strip_prefix('\'').unwrap_or(action);
    let is_plain = name.starts_with(|c: char| LETTER(c) || c.is_ascii_digit())
        && name.chars().all(|c| LETTER(c) || NUMBER(c) || "_-'?!#^$".contains(c))
        && word::action(action).label().as_deref() == Some(action)
        && !(has_values && action == "tau");
    if is_plain { label.to_owned() } else { in_quotes(label) }
}
