//! A figure as in the paper, with what each of its parts can do now.

use serde::Serialize;

use crate::base::id::IndexSet;
use crate::export::draw::{Figure, Spot};
use crate::export::span::Spans;
use crate::export::{Referent, tagged_svg};
use crate::ui::app::target::Target;

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct LiveFigure {
    /// Each mark that has a referent names its position in `parts`.
    pub svg: String,
    pub size: Spot,
    pub parts: Vec<FigurePart>,
    /// Whether an undo has a transition of its own. If not, the forward one stands for it too.
    pub has_reverses: bool,
    pub flow: Option<TokenFlow>,
    /// What the figure says, in words.
    pub below: Vec<Spans>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct FigurePart {
    /// What a command on it is a command on.
    pub target: Option<Target>,
    pub can_fire: bool,
    pub can_undo: bool,
    pub light: Option<Light>,
}

/// How a part stands to the selection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Light {
    Selected,
    /// The selection takes a token from it, or gives it one.
    Taken,
    Given,
    Cause,
    Consequence,
    /// The state that the run is in.
    Here,
}

/// The way that tokens took in the latest step, by positions among the parts.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct TokenFlow {
    /// It is another after each step.
    pub epoch: u64,
    pub from: Vec<usize>,
    pub through: usize,
    pub to: Vec<usize>,
}

/// The referents of `figure`, in the order of its parts.
pub fn referents(figure: &Figure) -> IndexSet<Referent> {
    figure.marks.iter().filter_map(|mark| mark.referent).collect()
}

impl LiveFigure {
    pub fn new(figure: &Figure, part: impl FnMut(Referent) -> FigurePart) -> Self {
        let referents = referents(figure);
        Self {
            svg: tagged_svg(figure, &referents).to_string(),
            size: figure.size,
            parts: referents.iter().copied().map(part).collect(),
            has_reverses: false,
            flow: None,
            below: Vec::new(),
        }
    }
}
