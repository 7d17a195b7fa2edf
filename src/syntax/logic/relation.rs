//! The equivalences of processes, and which implies which.
//!
//! They are no chain: `branching` and `congruence` are not comparable, nor are `sim` and `weak`.

use std::collections::BTreeSet;

use crate::base::id::closure;
use crate::base::text::{Named, listed, quoted};

/// An equivalence of processes.
// Each comes after all that it implies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Relation {
    /// The same finite traces, with τ left out.
    WeakTrace,
    /// The same finite traces.
    Trace,
    /// Each simulates the other, and may answer with any τ around.
    WeakSim,
    /// Each simulates the other.
    Sim,
    /// Milner's weak bisimilarity: τ is not seen.
    Weak,
    /// Milner's observational congruence: as `Weak`, but a first τ is answered by at least one.
    Congruence,
    /// Van Glabbeek and Weijland's, not rooted, and blind to divergence.
    Branching,
    /// Milner's strong bisimilarity.
    Strong,
    /// History-preserving bisimilarity (van Glabbeek and Goltz): matched events have matching
    /// causes.
    Hp,
    /// Forward-reverse bisimilarity with keys (Phillips and Ulidowski), which is hereditary
    /// history-preserving bisimilarity: an undo is answered by undoing the matched event.
    ///
    /// It relates two processes. The paper's relation of that name, between a process and its net,
    /// is checked in `verify`.
    Fr,
}

impl Named for Relation {
    #[rustfmt::skip]
    const NAMES: &[(Self, &str)] = &[
        (Self::WeakTrace, "weak-trace"), (Self::Trace, "trace"), (Self::WeakSim, "weak-sim"),
        (Self::Sim, "sim"), (Self::Weak, "weak"), (Self::Congruence, "congruence"),
        (Self::Branching, "branching"), (Self::Strong, "strong"), (Self::Hp, "hp"), (Self::Fr, "fr"),
    ];
}

/// Whether a relation is asked for both ways, or only whether the right side simulates the left, or
/// has its traces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Symmetry {
    #[default]
    Equivalence,
    Preorder,
}

#[derive(Debug, thiserror::Error)]
pub enum RelationError {
    #[error("{} is not a relation; the relations are {}, or `all` for every one", quoted(.0), listed(Relation::all().map(Relation::name), 10))]
    Unknown(String),
    #[error("`{}` cannot be checked in one direction only (as a preorder). These relations can: {}", .0.name(), listed(Relation::PREORDERS.map(Relation::name), 4))]
    NoPreorder(Relation),
}

impl Relation {
    /// Those that are decided when none is named.
    pub(crate) const USUAL: [Self; 4] = [Self::Weak, Self::Strong, Self::Hp, Self::Fr];
    /// Those that are the two directions of a preorder.
    pub(crate) const PREORDERS: [Self; 4] =
        [Self::WeakTrace, Self::Trace, Self::WeakSim, Self::Sim];

    pub(crate) fn all() -> impl DoubleEndedIterator<Item = Self> {
        Self::NAMES.iter().map(|&(relation, _)| relation)
    }

    /// The relations with these names, in their own order. `all` is all that have this symmetry.
    pub(crate) fn chosen<'a>(
        names: impl IntoIterator<Item = &'a str>,
        symmetry: Symmetry,
    ) -> Result<Vec<Self>, RelationError> {
        let allows = |relation: &Self| {
            symmetry == Symmetry::Equivalence || Self::PREORDERS.contains(relation)
        };
        let mut chosen = BTreeSet::new();
        for name in names {
            match Self::all().find(|relation| relation.name() == name) {
                Some(relation) if allows(&relation) => {
                    chosen.insert(relation);
                }
                Some(relation) => return Err(RelationError::NoPreorder(relation)),
                None if name == "all" => chosen.extend(Self::all().filter(allows)),
                None => return Err(RelationError::Unknown(name.to_owned())),
            }
        }
        Ok(Vec::from_iter(chosen))
    }

    pub(crate) fn implies(self, other: Self) -> bool {
        let next = |relation| match relation {
            Self::Fr => vec![Self::Hp],
            Self::Hp => vec![Self::Strong],
            Self::Strong => vec![Self::Branching, Self::Congruence, Self::Sim],
            Self::Branching | Self::Congruence => vec![Self::Weak],
            Self::Weak => vec![Self::WeakSim],
            Self::Sim => vec![Self::WeakSim, Self::Trace],
            Self::WeakSim | Self::Trace => vec![Self::WeakTrace],
            Self::WeakTrace => Vec::new(),
        };
        closure([self], next).contains(&other)
    }

    /// Whether it is decided, as an early bisimilarity, where a label shows a fresh channel.
    pub(crate) fn is_early(self) -> bool {
        matches!(self, Self::Strong | Self::Weak)
    }

    /// Whether a step may be answered with τ around it.
    pub(crate) fn is_weak(self) -> bool {
        !self.implies(Self::Trace)
    }

    pub(crate) fn sees_history(self) -> bool {
        self.implies(Self::Hp)
    }

    pub(crate) fn is_simulation(self) -> bool {
        matches!(self, Self::Sim | Self::WeakSim)
    }

    /// Whether the screen has a game for it.
    pub(crate) fn is_playable(self) -> bool {
        self.is_simulation() || Self::USUAL.contains(&self)
    }

    pub(crate) fn title(self, symmetry: Symmetry) -> &'static str {
        let pick = |equivalence, preorder| match symmetry {
            Symmetry::Equivalence => equivalence,
            Symmetry::Preorder => preorder,
        };
        match self {
            Self::WeakTrace => pick("weak trace equivalence", "weak trace inclusion"),
            Self::Trace => pick("trace equivalence", "trace inclusion"),
            Self::WeakSim => pick("weak simulation equivalence", "weak simulation"),
            Self::Sim => pick("simulation equivalence", "simulation"),
            Self::Weak => "weak bisimilarity",
            Self::Congruence => "observational congruence",
            Self::Branching => "branching bisimilarity",
            Self::Strong => "strong bisimilarity",
            Self::Hp => "history-preserving bisimilarity",
            Self::Fr => "forward-reverse bisimilarity",
        }
    }
}
