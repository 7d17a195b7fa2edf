//! The sizes up to which everything works. Past one, work stops with its name.
//!
//! A step that would pass one is refused, and the run is as it was.

use std::fmt::{Display, Write};

use crate::base::text::{Capped, Grouped};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Limit {
    #[error("the file is larger than the limit of {} MiB", self.most() >> 20)]
    File,
    #[error("the saved run is larger than the limit of {} MiB", self.most() >> 20)]
    Run,
    #[error("the link is longer than the limit of {} characters", Grouped(self.most()))]
    Link,
    #[error("the link contains more than the limit of {} MiB", self.most() >> 20)]
    LinkContents,
    #[error("brackets are nested deeper than the limit of {}", Grouped(self.most()))]
    Nesting,
    #[error("the formula is too long: it has more than the limit of {} operators and names", Grouped(self.most()))]
    Formula,
    #[error("the formulas in this file are too long: together, they have more than the limit of {} operators and \
         names", Grouped(self.most()))]
    Formulas,
    #[error("the file has more questions than the limit of {}", Grouped(self.most()))]
    Questions,
    #[error("XML elements are nested deeper than the limit of {}", self.most())]
    Elements,
    #[error("more prefixes would be ready at once than the limit of {}", Grouped(self.most()))]
    Ready,
    #[error("more transitions would be enabled at once than the limit of {}", Grouped(self.most()))]
    Enabled,
    #[error("the net has more places and transitions than the limit of {}", Grouped(self.most()))]
    NetSize,
    #[error("the .aut file has more states and transitions than the limit of {}", Grouped(self.most()))]
    Aut,
    #[error("the net has more arcs than the limit of {}", Grouped(self.most()))]
    Arcs,
    #[error("an arc has a larger weight than the limit of {}", Grouped(self.most()))]
    Weight,
    #[error("a place would have more tokens than the limit of {}", Grouped(self.most()))]
    Tokens,
    #[error("the unfolding has more tokens and events than the limit of {} (initial tokens count too); try a smaller --depth", Grouped(self.most()))]
    Unfolding,
    #[error("the event structure has more conflicts than the limit of {}; try a smaller --depth", Grouped(self.most()))]
    Conflicts,
    #[error("the input can receive more values than the limit of {}; use a smaller range", Grouped(self.most()))]
    Range,
    #[error("`par` and `sum` would write out more operators than the limit of {}; use a smaller range", Grouped(self.most()))]
    Copies,
    #[error("more variables of `par`, `sum`, `forall` or `exists` are nested than the limit of {}", self.most())]
    Indices,
    #[error("too many calls follow each other without an action: more than the limit of {}. The recursion \
         may be unguarded. Put an action before the call, as in `A(n) = a.A(n + 1)`", Grouped(self.most()))]
    Calls,
    #[error("this model has too many different values: it needs more memory than the limit of {} \
         MiB. Try a smaller range or --depth", self.most() >> 20)]
    Instances,
    #[error("a string is longer than the limit of {} bytes", Grouped(self.most()))]
    Text,
    #[error("Unravel cannot find all the values that are passed: the search needs more markings \
         than the limit of {}. Try a smaller --depth", Grouped(self.most()))]
    Markings,
    #[error("the picture is too large: its arcs would cross more rows than the limit of {}; try --depth or --near", Grouped(self.most()))]
    Drawing,
    #[error("the figure would have more places and transitions than the limit of {}; try --depth, --near or --format dot", Grouped(self.most()))]
    Figure,
    #[error("the figure would have more states and steps than the limit of {}; try --minimise, --max-states or --format dot", Grouped(self.most()))]
    StateFigure,
    #[error("the figure would have more events, bundles and conflicts than the limit of {}; try --depth or --format dot", Grouped(self.most()))]
    EventFigure,
    #[error(
        "the output would be larger than the limit of {} MiB. The names of places get longer \
         with each step. To print only counts, use `unravel run --summary`",
        self.most() >> 20
    )]
    Output,
    #[error("the answer is longer than the limit of {} MiB", self.most() >> 20)]
    Answer,
    #[error("the answer has more steps than the limit of {}", Grouped(self.most()))]
    AnswerSteps,
    #[error("the game has more moves than the limit of {}", self.most())]
    AnswerMoves,
    #[error("the relation has more pairs than the limit of {}", Grouped(self.most()))]
    Pairs,
    #[error("one question has more variants than the limit of {}", Grouped(self.most()))]
    Variants,
    #[error("the zip file unpacks to more than the limit of {} MiB", self.most() >> 20)]
    Zip,
    #[error("this zip file is inside another file, and unpacks to more than the limit of {} MiB", self.most() >> 20)]
    InnerZip,
    #[error("zip files and messages are inside each other deeper than the limit of {}", self.most())]
    Wrapping,
}

impl Limit {
    pub const fn most(self) -> usize {
        match self {
            Self::File | Self::LinkContents => 16 << 20,
            Self::Nesting | Self::AnswerSteps => 1_000,
            Self::Answer => 1 << 20,
            Self::Pairs | Self::Variants => 10_000,
            Self::Zip => 1 << 30,
            Self::InnerZip => 32 << 20,
            Self::AnswerMoves => 40,
            Self::Wrapping => 4,
            Self::Indices => 16,
            Self::Elements => 100,
            Self::StateFigure | Self::EventFigure | Self::Questions | Self::Text => 10_000,
            Self::Ready | Self::Figure | Self::Formula => 100_000,
            Self::Enabled | Self::NetSize | Self::Aut => 1_000_000,
            Self::Formulas | Self::Weight | Self::Range | Self::Copies => 1_000_000,
            Self::Unfolding => 20_000,
            Self::Calls | Self::Markings => 200_000,
            Self::Drawing | Self::Conflicts | Self::Link => 2_000_000,
            Self::Arcs => 25_000_000,
            Self::Output | Self::Run => 256 << 20,
            Self::Instances => 512 << 20,
            Self::Tokens => 1_000_000_000,
        }
    }

    pub fn check(self, amount: usize) -> Result<(), Self> {
        if amount > self.most() { Err(self) } else { Ok(()) }
    }
}

/// Spells `value`, unless that passes the limit on output.
pub fn spelled(value: impl Display) -> Result<String, Limit> {
    let mut whole = Capped::new(Limit::Output.most());
    write!(whole, "{value}").map_err(|_| Limit::Output)?;
    Ok(whole.text)
}
