//! What can be asked of a process: formulas, relations, and the questions that a file holds.
//!
//! Nothing here decides anything. `check` decides formulas, and `compare` relations.

mod formula;
mod print;
mod question;
mod relation;

pub use formula::{
    Connective, Equation, Fixpoint, Formula, FormulaId, Junction, KeyBinder, KeyId, Labels,
    Modality, Quantifier, Temporal, Variable, synchronised,
};
pub use question::{Definitions, Foreign, Query, Question};
pub use relation::{Relation, Symmetry};
