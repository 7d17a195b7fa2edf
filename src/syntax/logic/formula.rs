//! Hennessy-Milner logic with weak modalities and fixed points (Kozen's μ-calculus), and with undo
//! and keys in the manner of Phillips and Ulidowski's event identifier logic (EPTCS 64, 2011).
//!
//! Each subformula is stored once, after its operands. Names are resolved when a formula is read,
//! so every binder has a variable or a key of its own.

use std::ops::Index;
use std::sync::Arc;

use super::comparison::CountTest;
use crate::base::id::{Id, IndexSet, Interner, Table, closure, id};
use crate::base::source::{Diagnostic, Fault, Source, Span, Texts};
use crate::base::text::Named;
use crate::syntax::term::{KeyName, Matching};

id!(FormulaId);
id!(Variable);
id!(KeyId);
id!(ComparisonId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Junction {
    And,
    Or,
}

/// ⟨ ⟩ and [ ].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Quantifier {
    Some,
    Every,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fixpoint {
    Least,
    Greatest,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Temporal {
    /// In some state ahead, this one included.
    Possibly,
    /// In every one.
    Always,
    /// On every complete run ahead, finite or not.
    Eventually,
}

impl Named for Temporal {
    const NAMES: &[(Self, &str)] =
        &[(Self::Possibly, "possibly"), (Self::Always, "always"), (Self::Eventually, "eventually")];
}

/// Labels are spelled as steps are: `a`, `'a`, `tau`, or `tau(a)` for a synchronisation on `a`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Labels {
    Only(Vec<String>),
    AllBut(Vec<String>),
}

/// The `a` of `tau(a)`.
pub fn synchronised(label: &str) -> Option<&str> {
    label.strip_prefix("tau(")?.strip_suffix(')')
}

impl Labels {
    pub const ALL: Self = Self::AllBut(Vec::new());

    pub fn one(label: &str) -> Self {
        Self::Only(vec![label.to_owned()])
    }

    pub fn listed(&self) -> &[String] {
        let (Self::Only(listed) | Self::AllBut(listed)) = self;
        listed
    }

    /// `tau` stands for every synchronisation too.
    pub fn contains(&self, label: &str, matching: Matching) -> bool {
        let fits = |wanted: &String| match (synchronised(wanted), synchronised(label)) {
            (Some(wanted), Some(channel)) => matching.fits(wanted, channel),
            (None, Some(_)) => wanted == "tau",
            (Some(_), None) => false,
            (None, None) => matching.fits(wanted, label),
        };
        let is_listed = self.listed().iter().any(fits);
        match self {
            Self::Only(_) => is_listed,
            Self::AllBut(_) => !is_listed,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Modality {
    /// A step forward, and the key that names its transition in the operand.
    Step(Labels, Option<KeyId>),
    /// The same with any τ before and after. A weak τ may be no step at all.
    Weak(Labels),
    Undo(Labels),
    /// A key that no modality around it binds is one of the state's own.
    UndoKey(KeyId),
}

impl Modality {
    pub fn names_synchronisations(&self) -> bool {
        let (Self::Step(labels, _) | Self::Weak(labels) | Self::Undo(labels)) = self else {
            return false;
        };
        labels.listed().iter().any(|label| synchronised(label).is_some())
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Connective {
    Truth(bool),
    Deadlock,
    Comparison(ComparisonId),
    Not(FormulaId),
    Junction(Junction, FormulaId, FormulaId),
    Implies(FormulaId, FormulaId),
    /// Every complete run ahead meets the second, with the first in all states before.
    Until(FormulaId, FormulaId),
    Modal(Quantifier, Modality, FormulaId),
    Temporal(Temporal, FormulaId),
    /// `min X. F` or `max X. F`, whose equation holds the rest.
    Binder(Variable),
    Variable(Variable),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    pub name: String,
    pub fixpoint: Fixpoint,
    pub body: FormulaId,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyBinder {
    pub name: KeyName,
    /// The label of the action that it names, if that is known.
    pub label: Option<String>,
}

/// A variable without a binder is a definition, `X max= F;`, and stands outside all binders.
#[derive(Clone, Debug)]
pub struct Formula {
    parts: Interner<FormulaId, Connective>,
    pub equations: Table<Variable, Equation>,
    pub keys: Table<KeyId, KeyBinder>,
    pub comparisons: Table<ComparisonId, CountTest>,
    pub root: FormulaId,
    /// Whether a name among a label's values is known to be a value, and so needs no quotes.
    pub has_named_values: bool,
    /// It is kept if the formula has a quantifier, a comparison, or a name among a label's values.
    pub text: Option<FormulaText>,
}

/// Where a formula is written that speaks of a model's data. Such a formula is read twice: by itself,
/// which gives only its outline, and again with what the model declares.
#[derive(Clone, Debug)]
pub struct FormulaText {
    pub file: Arc<Texts>,
    pub at: Span,
    pub has_quantifier: bool,
}

impl FormulaText {
    pub fn as_str(&self) -> &str {
        self.file.model.text.get(self.at.start..self.at.end).unwrap_or_default()
    }
}

impl Default for Formula {
    /// `tt`.
    fn default() -> Self {
        let mut parts = Interner::default();
        let root = parts.intern(Connective::Truth(true));
        Self {
            parts,
            equations: Table::default(),
            keys: Table::default(),
            comparisons: Table::default(),
            root,
            has_named_values: false,
            text: None,
        }
    }
}

impl Formula {
    pub fn add(&mut self, connective: Connective) -> FormulaId {
        self.parts.intern(connective)
    }

    /// The conjunction or the disjunction of any number of subformulas.
    pub fn join(
        &mut self,
        junction: Junction,
        parts: impl IntoIterator<Item = FormulaId>,
    ) -> FormulaId {
        let parts = IndexSet::from_iter(parts).into_iter().rev();
        let joined =
            parts.reduce(|right, left| self.add(Connective::Junction(junction, left, right)));
        joined.unwrap_or_else(|| self.add(Connective::Truth(junction == Junction::And)))
    }

    /// The same formula, with the labels of its modalities spelled anew. No two may become one.
    pub fn respelled(self, spell: impl Fn(&str) -> String) -> Self {
        let mut parts = Interner::default();
        for (_, connective) in self.parts.iter() {
            let mut connective = connective.clone();
            if let Connective::Modal(_, modality, _) = &mut connective
                && let Modality::Step(labels, _) | Modality::Weak(labels) | Modality::Undo(labels) =
                    modality
            {
                let (Labels::Only(listed) | Labels::AllBut(listed)) = labels;
                for label in listed {
                    *label = spell(label);
                }
            }
            parts.intern(connective);
        }
        Self { parts, ..self }
    }

    /// An error at some bytes of its text.
    pub fn locate(&self, fault: Fault) -> Diagnostic {
        match &self.text {
            Some(text) => text.file.locate(fault.shifted(text.at.start)),
            None => Source::new("formula", "").locate(fault),
        }
    }

    pub fn rooted(self, root: FormulaId) -> Self {
        Self { root, ..self }
    }

    /// How many modalities a subformula has when it is written out. Those of a variable's body are
    /// not counted. Operands are stored first, so one pass over the table does it.
    pub fn size(&self, part: FormulaId) -> usize {
        self.sizes(part.index() + 1)[part]
    }

    /// How many modalities are written in the formula, and in the definitions that it uses.
    pub fn modality_count(&self) -> usize {
        let (sizes, reached) = (self.sizes(self.len()), self.reached());
        let of_definition = |&part: &FormulaId| match self[part] {
            Connective::Variable(variable) if !self.is_bound(variable) => {
                sizes[self.equations[variable].body]
            }
            _ => 0,
        };
        reached.iter().map(of_definition).fold(sizes[self.root], usize::saturating_add)
    }

    fn is_bound(&self, variable: Variable) -> bool {
        self.parts.find(&Connective::Binder(variable)).is_some()
    }

    /// The sizes of the first so many subformulas.
    fn sizes(&self, count: usize) -> Table<FormulaId, usize> {
        let mut sizes = Table::<FormulaId, usize>::default();
        for (_, connective) in self.parts.iter().take(count) {
            let size = match *connective {
                Connective::Truth(_)
                | Connective::Deadlock
                | Connective::Comparison(_)
                | Connective::Variable(_) => 0,
                Connective::Not(inner) | Connective::Temporal(_, inner) => sizes[inner],
                Connective::Junction(_, left, right)
                | Connective::Implies(left, right)
                | Connective::Until(left, right) => sizes[left].saturating_add(sizes[right]),
                Connective::Modal(.., inner) => sizes[inner].saturating_add(1),
                Connective::Binder(variable) => sizes[self.equations[variable].body],
            };
            sizes.push(size);
        }
        sizes
    }

    pub fn len(&self) -> usize {
        self.parts.len()
    }

    /// The operands of a subformula. A variable stands for the body of its equation.
    pub fn operands(&self, part: FormulaId) -> Vec<FormulaId> {
        match self[part] {
            Connective::Truth(_) | Connective::Deadlock | Connective::Comparison(_) => Vec::new(),
            Connective::Junction(_, left, right)
            | Connective::Implies(left, right)
            | Connective::Until(left, right) => vec![left, right],
            Connective::Not(inner)
            | Connective::Modal(.., inner)
            | Connective::Temporal(_, inner) => vec![inner],
            Connective::Binder(variable) | Connective::Variable(variable) => {
                vec![self.equations[variable].body]
            }
        }
    }

    /// The same, each with whether it stands under a negation there.
    pub fn signed_operands(
        &self,
        part: FormulaId,
    ) -> impl Iterator<Item = (FormulaId, bool)> + use<> {
        let negates_first = matches!(self[part], Connective::Not(_) | Connective::Implies(..));
        self.operands(part).into_iter().zip([negates_first, false])
    }

    /// All subformulas that the root leads to.
    pub fn reached(&self) -> IndexSet<FormulaId> {
        closure([self.root], |part| self.operands(part))
    }

    pub fn modalities(&self) -> impl Iterator<Item = &Modality> {
        self.reached().into_iter().filter_map(|part| match &self[part] {
            Connective::Modal(_, modality, _) => Some(modality),
            _ => None,
        })
    }

    /// Whether it tells one synchronisation from another.
    pub fn names_synchronisations(&self) -> bool {
        self.modalities().any(Modality::names_synchronisations)
    }

    pub fn counts(&self) -> bool {
        self.comparisons.len() > 0
    }

    pub fn has_deadlock(&self) -> bool {
        self.reached().into_iter().any(|part| self[part] == Connective::Deadlock)
    }

    pub fn undoes(&self) -> bool {
        self.modalities()
            .any(|modality| matches!(modality, Modality::Undo(_) | Modality::UndoKey(_)))
    }
}

impl Index<FormulaId> for Formula {
    type Output = Connective;

    fn index(&self, part: FormulaId) -> &Connective {
        &self.parts[part]
    }
}
