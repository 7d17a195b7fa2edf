//! The properties that `verify` checks, the ways in which each can fail, and what was covered.
//!
//! A property is said to hold only if nothing cut its check short.

use std::collections::BTreeMap;

use crate::base::search::Bound;
use crate::base::text::when;
use crate::engine::name_as_step;
use crate::net::{Direction, Move, Net, Place, Spelling, Transition};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Property {
    /// μ is a forward-reverse bisimulation: the paper's main theorem (section 4.3).
    Bisimulation,
    /// Every step of RCCS has its opposite: the loop lemma (section 2.1).
    Loop,
    /// Concurrent moves can be made in either order: the square property.
    Square,
    /// Two runs to one marking differ only by such swaps, and by moves that are undone at once.
    Consistency,
    /// Without its history, a marking has the steps of the early semantics of the π-calculus.
    Early,
    /// Reversing reaches no marking that going forward does not: the proposition on the reachable
    /// markings of a reversible unravel net (section 3.3).
    NoNewMarking,
    /// No place ever holds two tokens: the definition of a safe net (section 3.1).
    Safe,
    /// Every transition has a key place: the definition of a complete unravel net (section 3.2).
    Complete,
    /// The subnet of each execution is a causal net: the definition of an unravel net (section
    /// 3.2).
    Causal,
    /// The engine, which stores only key places, has the marking and the moves that the arcs give.
    Engine,
    /// The unfolding has the steps and the counts of tokens of the file's own net.
    Folding,
    /// The executions are the configurations of the event structure, and an action can be undone
    /// exactly when it is done and nothing done prevents that: the question of the conclusion.
    Prevention,
    /// The graph of transactions is weakly bisimilar to the markings with silent undo.
    Transactions,
}

/// What kind of model was checked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verified {
    /// It has an RCCS process to compare with.
    Term,
    /// A term that passes channels.
    Channels,
    #[default]
    UnravelNet,
    Unfolding,
    /// A net that would be unfolded, but is reversed without keys.
    SwappedArcs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    OnlyInNet(Move),
    OnlyInRccs(Option<Move>),
    /// μ of the process is not the marking.
    Apart,
    NoOpposite,
    /// The last step has disabled this concurrent move.
    NoSquare(Move),
    /// Both are enabled, although one undoes a cause of the other.
    DependentUndos([Move; 2]),
    /// The engine has this move and the early rules do not, or the other way round.
    NotEarly(Move),
    OnlyEarly,
    NewMarking,
    TwoTokens(Place),
    NoKeyPlace(Transition),
    MarkedAgain(Place),
    /// The engine and the arcs disagree on whether this move is enabled.
    EngineMove(Move),
    /// They disagree on the tokens of this place.
    EngineTokens(Place),
    /// The unfolding and the file's net disagree on whether this transition can fire.
    FoldedMove(Move),
    FoldedTokens(Place),
    /// The net allows this move and the event structure does not, or the other way round.
    Unprevented(Move),
    Unprovided(Move),
    NeverHappened(Move),
    /// The markings have this move and the graph of transactions does not match it, or the graph has an
    /// edge that they cannot take.
    NoTransaction(Move),
    OnlyTransaction,
}

impl Flaw {
    pub fn property(self) -> Property {
        match self {
            Self::OnlyInNet(_) | Self::OnlyInRccs(_) | Self::Apart => Property::Bisimulation,
            Self::NoOpposite => Property::Loop,
            Self::NoSquare(_) => Property::Square,
            Self::DependentUndos(_) => Property::Consistency,
            Self::NotEarly(_) | Self::OnlyEarly => Property::Early,
            Self::NewMarking => Property::NoNewMarking,
            Self::TwoTokens(_) => Property::Safe,
            Self::NoKeyPlace(_) => Property::Complete,
            Self::MarkedAgain(_) => Property::Causal,
            Self::EngineMove(_) | Self::EngineTokens(_) => Property::Engine,
            Self::FoldedMove(_) | Self::FoldedTokens(_) => Property::Folding,
            Self::Unprevented(_) | Self::Unprovided(_) | Self::NeverHappened(_) => {
                Property::Prevention
            }
            Self::NoTransaction(_) | Self::OnlyTransaction => Property::Transactions,
        }
    }
}

/// A flaw, and a way to it from the initial marking: a shortest one, unless a walk found it.
#[derive(Clone, Debug)]
pub struct Violation {
    pub flaw: Flaw,
    pub steps: Vec<Move>,
    /// The steps as a script has them, and the name of the place or move that the flaw is about.
    /// Each check unfolds a copy of the net, so its ids mean nothing in any other.
    pub script: Vec<String>,
    pub subject: String,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    pub violations: BTreeMap<Property, Violation>,
    pub markings: usize,
    /// Forward, and in reverse.
    pub firings: [usize; 2],
    pub executions: usize,
    pub transitions: usize,
    pub model: Verified,
    pub cut: Option<Bound>,
    /// Whether transitions were left out by a depth.
    pub is_subnet: bool,
    /// The states whose moves were all compared.
    pub expanded: usize,
    /// The steps whose opposite was found.
    pub round_trips: usize,
    /// The pairs of concurrent moves that were tried in both orders.
    pub squares: usize,
    /// The reverse firings that led to a marking which a forward run reaches.
    pub returns: usize,
    pub walked: Walked,
    /// The markings that were held against the graph of transactions, or what kept that check from its
    /// end. It has bounds of its own, and says nothing unless it covers all that the others do.
    pub backtracked: Option<Result<usize, Bound>>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Walked {
    pub walks: usize,
    pub steps: usize,
    /// The most actions that were done at once.
    pub deepest: usize,
}

/// What can be said of one property.
#[derive(Clone, Copy, Debug)]
pub enum Standing {
    /// On the whole net.
    Holds,
    /// On every marking up to a depth.
    HoldsToDepth,
    /// The search met a bound. No case so far was a violation, but the next might be.
    Unfinished,
    NotChecked,
    Violated,
}

impl Report {
    /// Whether `property` is one that is asked of this kind of model.
    pub fn asks(&self, property: Property) -> bool {
        use Property::*;
        let is_usual = match self.model {
            Verified::Channels => !matches!(property, Bisimulation | Folding | Transactions),
            _ if matches!(property, Square | Consistency | Early) => false,
            Verified::Term if property == Transactions => self.cases(property) > 0,
            Verified::Term => property != Folding,
            Verified::UnravelNet => {
                !matches!(property, Bisimulation | Loop | Folding | Transactions)
            }
            Verified::Unfolding => matches!(property, Loop | NoNewMarking | Folding | Prevention),
            Verified::SwappedArcs => matches!(property, Loop | NoNewMarking),
        };
        is_usual || self.violations.contains_key(&property)
    }

    /// How many cases of `property` the exhaustive search has checked.
    pub fn cases(&self, property: Property) -> usize {
        match property {
            Property::Bisimulation
            | Property::Engine
            | Property::Folding
            | Property::Consistency
            | Property::Early
            | Property::Prevention => self.expanded,
            Property::Square => self.squares,
            Property::Loop => self.round_trips,
            Property::NoNewMarking => self.returns,
            Property::Safe => self.markings,
            Property::Complete => self.transitions,
            Property::Causal => self.executions,
            Property::Transactions => self.backtracked.iter().flatten().sum(),
        }
    }

    pub fn standing(&self, property: Property) -> Standing {
        // Completeness is read off the arcs, before any search.
        let is_structural = property == Property::Complete;
        match self.cut {
            _ if self.violations.contains_key(&property) => Standing::Violated,
            None => Standing::Holds,
            _ if is_structural && !self.is_subnet => Standing::Holds,
            _ if self.cases(property) == 0 => Standing::NotChecked,
            Some(Bound::Depth(_)) => Standing::HoldsToDepth,
            _ if is_structural => Standing::HoldsToDepth,
            _ => Standing::Unfinished,
        }
    }

    /// Keeps the first flaw that is found for each property.
    pub fn fail(&mut self, flaw: Flaw, net: &dyn Net, steps: impl FnOnce() -> Vec<Move>) {
        let name = |step: Move| {
            let undo = when(step.direction == Direction::Reverse, "undo ");
            format!("{undo}{}", name_as_step(net, step.transition))
        };
        self.violations.entry(flaw.property()).or_insert_with(|| {
            let subject = match flaw {
                Flaw::OnlyInNet(step)
                | Flaw::OnlyInRccs(Some(step))
                | Flaw::EngineMove(step)
                | Flaw::FoldedMove(step)
                | Flaw::Unprevented(step)
                | Flaw::Unprovided(step)
                | Flaw::NoTransaction(step)
                | Flaw::NoSquare(step)
                | Flaw::NotEarly(step)
                | Flaw::NeverHappened(step) => name(step),
                Flaw::DependentUndos(undos) => undos.map(name).join("` and `"),
                Flaw::NoKeyPlace(transition) => net.full_name(transition),
                Flaw::TwoTokens(place)
                | Flaw::MarkedAgain(place)
                | Flaw::EngineTokens(place)
                | Flaw::FoldedTokens(place) => net.place_name(place, Spelling::Exact),
                Flaw::OnlyInRccs(None)
                | Flaw::Apart
                | Flaw::NoOpposite
                | Flaw::NewMarking
                | Flaw::OnlyEarly
                | Flaw::OnlyTransaction => String::new(),
            };
            let steps = steps();
            Violation { flaw, script: steps.iter().copied().map(name).collect(), steps, subject }
        });
    }
}
