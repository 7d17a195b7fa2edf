//! What can be asked of a process: formulas, relations, and the questions that a file holds.
//!
//! Nothing here decides anything. `check` decides formulas, and `compare` relations.

mod comparison;
mod formula;
mod print;
mod question;
mod relation;

pub use comparison::{CountTest, Counted};
pub use formula::{
    ComparisonId, Connective, Equation, Fixpoint, Formula, FormulaId, FormulaText, Junction,
    KeyBinder, KeyId, Labels, Modality, Quantifier, Temporal, Variable, synchronised,
};
pub use question::{Definitions, Foreign, Query, Question, backtracked};
pub use relation::{Relation, Symmetry};
