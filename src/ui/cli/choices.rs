//! The library's choices as values of flags, each with its line of help.
//!
//! A flag and a file spell a choice by the same names.

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser};

use crate::analysis::compare::Role;
use crate::base::text::Named;
use crate::export::{CausesFormat, EventsFormat, NetFormat};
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
    Ccs = "Ours, and that of CAAL and the Edinburgh Concurrency Workbench",
    CwbNc = "The Concurrency Workbench of the New Century",
    Pseuco = "pseuCo's CCS",
    Revccs = "The constructors of the paper's own program",
}
values! { Relation:
    WeakTrace = "The same finite traces, with tau left out",
    Trace = "The same finite traces",
    WeakSim = "Each simulates the other, with any tau around an answer",
    Sim = "Each simulates the other",
    Weak = "Milner's weak bisimilarity: tau is not seen",
    Congruence = "Observational congruence: as weak, but a first tau is answered by at least one",
    Branching = "Branching bisimilarity: as weak, but the states on the way must match too",
    Strong = "Milner's strong bisimilarity",
    Hp = "History-preserving: matched actions have matching causes",
    Fr = "Forward-reverse: an undo is answered by undoing the matched action",
}

/// The values of `--by`.
pub fn relation_names() -> PossibleValuesParser {
    let all = PossibleValue::new("all").help("All of these");
    PossibleValuesParser::new(
        Relation::all().filter_map(|relation| relation.to_possible_value()).chain([all]),
    )
}

values! { Role:
    Attacker = "Wants to show that the two differ",
    Defender = "Wants to answer every move",
}
values! { View:
    Step = "The four panes",
    Net = "The Petri net",
    Causes = "The actions done, as a partial order",
    Rule = "The derivation of the selection",
    States = "The state graph",
    Questions = "Formulas and comparisons, with their verdicts",
}
values! { ProofSystem:
    Ccs = "Milner's rules, which only go forward",
    Ccsk = "Phillips and Ulidowski's rules, on terms with keys",
    Rccs = "Danos and Krivine's rules, on processes with memories",
}

values! { NetFormat: Text, Json, Dot, Svg, Tikz, Pnml, }
values! { CausesFormat: Text, Dot, Svg, Tikz, }
values! { EventsFormat: Text, Json, Dot, Svg, Tikz, }
