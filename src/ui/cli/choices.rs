//! The library's choices as values of flags, each with its line of help.
//!
//! A flag and a file spell a choice by the same names.

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser};

use crate::analysis::compare::Role;
use crate::base::text::Named;
use crate::engine::Level;
use crate::export::{DiagramFormat, EventsFormat, NetFormat, StateLabels};
use crate::rccs::ProofSystem;
use crate::read::Syntax;
use crate::syntax::logic::Relation;
use crate::work::view::View;

/// Makes a [`Named`] enum the value of a flag: `values! { Enum: Variant = "Its help", }`.
macro_rules! values {
    ($choice:ty: $($value:ident $(= $help:literal)?,)*) => {
        impl ValueEnum for $choice {
            fn value_variants<'a>() -> &'a [Self] {
                &[$(Self::$value),*]
            }

            fn to_possible_value(&self) -> Option<PossibleValue> {
                let value = PossibleValue::new(self.name()).aliases(self.names().skip(1));
                Some(match self { $(Self::$value => value$(.help($help))?,)* })
            }
        }
    };
}

values! { Syntax:
    Ccs = "The syntax of Unravel, of CAAL and of the Edinburgh Concurrency Workbench",
    CwbNc = "The Concurrency Workbench of the New Century",
    Pseuco = "pseuCo's CCS",
    Pifra = "The pi-calculus, as in the .pi files of pifra and pisim22",
    Revccs = "Terms as data constructors, as in the program that comes with the paper",
}
values! { Relation:
    WeakTrace = "Weak trace equivalence: the same finite traces, when tau is left out",
    Trace = "Trace equivalence: the same finite traces",
    WeakSim = "Weak simulation equivalence: each simulates the other, and may add tau steps",
    Sim = "Simulation equivalence: each simulates the other",
    Weak = "Milner's weak bisimilarity: tau steps are not observed",
    Congruence = "Observational congruence: like weak, but a first tau must be matched by at least one tau",
    Branching = "Branching bisimilarity: like weak, but the states between the tau steps must match too",
    Strong = "Milner's strong bisimilarity",
    Hp = "History-preserving bisimilarity: matched actions must have matching causes",
    Fr = "Forward-reverse bisimilarity: each undo must be matched too",
}

/// The values of `--by`.
pub fn relation_names() -> PossibleValuesParser {
    let all = PossibleValue::new("all").help("All of these");
    PossibleValuesParser::new(
        Relation::all().filter_map(|relation| relation.to_possible_value()).chain([all]),
    )
}

values! { Role:
    Attacker = "Tries to show that the two processes differ",
    Defender = "Tries to match every move of the attacker",
}
values! { Level:
    Ccs = "Plain CCS: processes and their transitions",
    Ccsk = "Adds keys, undo, rollback and causes",
    Rccs = "Adds the memories of RCCS",
    Net = "Adds the Petri net and its marking",
}
values! { View:
    Step = "The four panes",
    Channels = "Which component knows which channel",
    Net = "The Petri net",
    Causes = "The actions that are done, and which caused which",
    Rule = "The derivation of the selected transition",
    States = "The state graph",
    Questions = "Formulas and comparisons, with their verdicts",
}
values! { ProofSystem:
    Ccs = "Milner's rules, which only go forward",
    Ccsk = "Phillips and Ulidowski's rules, on terms with keys",
    Rccs = "Danos and Krivine's rules, on processes with memories",
}

values! { StateLabels:
    Terms = "Its term",
    Numbers = "A number; a legend gives the term of each number",
}

values! { NetFormat: Text, Json, Dot, Svg, Tikz, Pnml, }
values! { DiagramFormat: Text, Dot, Svg, Tikz, }
values! { EventsFormat: Text, Json, Dot, Svg, Tikz, }
