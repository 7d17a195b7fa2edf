//! What a figure says about itself: the term of each numbered state, and what its signs mean.
//!
//! A legend explains only the signs that the figure uses. It goes beside the picture or below it,
//! in as many columns as lets the whole be largest on a slide.

use super::figure::{Align, Figure, Ink, MARGIN, Primitive, Spot, spot, text, width};
use super::parts::{
    ENTRY, bar, bundle_dot, conflict_sign, entry, ring, state_outline, straight_arrow,
};
use super::typeset::{Atom, Caption};
use crate::net::Label;
use crate::syntax::term::Notation;

#[derive(Default)]
pub struct Legend {
    /// The name of each state, with its term.
    pub terms: Vec<[Caption; 2]>,
    pub conventions: Vec<Convention>,
    pub remarks: Vec<Caption>,
}

/// A colour, a line style or a notation that a reader may not know.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Convention {
    Initial,
    Current,
    Deadlock,
    Unexplored,
    Taken,
    Undo,
    Synchronisation,
    Keys,
    Cause,
    Bundle,
    Conflict,
    Prevention,
    Private,
    Public,
}

/// The width of a convention's sample, the height of a row, and the room between two parts of one.
const SAMPLE: f64 = 30.0;
const ROW: f64 = 14.0;
const GAP: f64 = 7.0;

impl Convention {
    pub fn used(all: impl IntoIterator<Item = (Self, bool)>) -> Vec<Self> {
        all.into_iter().filter(|&(_, is_used)| is_used).map(|(convention, _)| convention).collect()
    }

    pub fn meaning(self) -> Caption {
        Caption::words(match self {
            Self::Initial => "initial state",
            Self::Current => "current state",
            Self::Deadlock => "deadlock",
            Self::Unexplored => "may have more steps, which are not shown",
            Self::Taken => "a step that was taken",
            Self::Undo => "undo",
            Self::Synchronisation => "synchronisation on the channel in brackets",
            Self::Keys => "key, numbered along one shortest path",
            Self::Cause => "from a cause to its consequence",
            Self::Bundle => "exactly one of these causes is needed",
            Self::Conflict => "conflict, so at most one of these happens",
            Self::Prevention => "the consequence must be undone before the cause",
            Self::Private => "private channel",
            Self::Public => "channel that the outside knows",
        })
    }

    /// How it looks, for a format whose legend can only be text.
    pub fn in_words(self) -> &'static str {
        match self {
            Self::Initial | Self::Current => "blue box",
            Self::Deadlock => "double box",
            Self::Unexplored => "dotted box",
            Self::Taken => "blue arrow",
            Self::Undo => "red arrow",
            Self::Synchronisation => "τ(a)",
            Self::Keys => "[n]",
            Self::Cause => "arrow",
            Self::Bundle => "dot",
            Self::Conflict => "dotted line",
            Self::Prevention => "red bar",
            Self::Private => "blue line",
            Self::Public => "black line",
        }
    }

    /// How it looks, between the origin and [`SAMPLE`] points to the right of it.
    fn sample(self) -> Vec<Primitive> {
        let [left, middle, right] = [0.0, SAMPLE / 2.0, SAMPLE].map(|x| spot(x, 0.0));
        let half = spot(8.0, 4.0);
        let written = |caption: Caption| vec![text(middle.x, 0.0, Align::Centre, caption.atoms)];
        let line = |from, to, ink| Primitive::Line { from, to, ink };
        let arrow = |ink| straight_arrow(left, right, ink);
        match self {
            Self::Initial => {
                let state = state_outline(spot(ENTRY + half.x, 0.0), half, Ink::Key);
                vec![state, entry(spot(ENTRY, 0.0))]
            }
            Self::Current => vec![state_outline(middle, half, Ink::Key)],
            Self::Deadlock => {
                vec![ring(middle, half, Ink::Plain), state_outline(middle, half, Ink::Plain)]
            }
            Self::Unexplored => vec![state_outline(middle, half, Ink::Beyond)],
            Self::Taken => vec![arrow(Ink::Key)],
            Self::Undo => vec![arrow(Ink::Undo)],
            Self::Synchronisation => {
                written(Caption::of(Label::Sync("a").spelled(Notation::Ascii)))
            }
            Self::Keys => {
                let number = Caption::verbatim("n".to_owned());
                written(Caption::joined([Caption::signs("["), number, Caption::signs("]")]))
            }
            Self::Cause => vec![arrow(Ink::Plain)],
            Self::Bundle => {
                let [upper, lower] = [-4.0, 4.0].map(|y| line(spot(0.0, y), middle, Ink::Plain));
                vec![upper, lower, straight_arrow(middle, right, Ink::Plain), bundle_dot(middle)]
            }
            Self::Conflict => {
                [vec![line(left, right, Ink::Beyond)], conflict_sign(middle)].concat()
            }
            Self::Prevention => vec![arrow(Ink::Plain), bar(left, right)],
            Self::Private => vec![line(left, right, Ink::Key)],
            Self::Public => vec![line(left, right, Ink::Plain)],
        }
    }
}

impl Legend {
    /// The conventions and the remarks, one below the other.
    fn key(&self) -> Figure {
        let mut key = Figure::default();
        for convention in &self.conventions {
            key.add_row(convention.sample(), SAMPLE + GAP, &convention.meaning().atoms);
        }
        for remark in &self.remarks {
            key.add_row(Vec::new(), 0.0, &remark.atoms);
        }
        key
    }

    /// The terms, in so many columns.
    fn table(&self, columns: usize) -> Figure {
        let names = self.terms.iter().map(|[name, _]| width(&name.atoms));
        let indent = names.fold(0.0, f64::max) + GAP;
        let mut table = Figure::default();
        for terms in self.terms.chunks(self.terms.len().div_ceil(columns).max(1)) {
            let mut column = Figure::default();
            for [name, term] in terms {
                let name = text(0.0, 0.0, Align::Left, name.atoms.clone());
                column.add_row(vec![name], indent, &term.atoms);
            }
            let left = if table.marks.is_empty() { 0.0 } else { table.size.x + 2.0 * GAP };
            table.place(column, left, 0.0);
        }
        table
    }
}

impl Figure {
    pub(super) fn with_legend(self, legend: &Legend) -> Self {
        const MOST_COLUMNS: usize = 4;
        let with_table = |columns| {
            let mut block = legend.table(columns);
            let top = if block.marks.is_empty() { 0.0 } else { block.size.y + GAP };
            block.place(legend.key(), 0.0, top);
            block
        };
        // The width of the smallest slide that holds so much.
        let slide = |wide: f64, high: f64| wide.max(high * 16.0 / 9.0);
        let Spot { x: wide, y: high } = self.size;
        let below = |block: &Self| slide(wide.max(block.size.x), high + block.size.y);
        let under = (1..=MOST_COLUMNS).map(with_table).min_by(|a, b| below(a).total_cmp(&below(b)));
        let beside = with_table(1);
        if beside.marks.is_empty() {
            return self;
        }
        let mut whole = Self::default();
        // One column beside the picture is easier to read, and so is worth a little more room.
        let at_side = slide(wide + beside.size.x, high.max(beside.size.y));
        match under {
            Some(block) if 1.15 * below(&block) < at_side => {
                whole.place(self, ((block.size.x - wide) / 2.0 + MARGIN).max(0.0), 0.0);
                whole.place(block.padded(), 0.0, high - MARGIN);
            }
            _ => {
                let lower = (high - beside.size.y) / 2.0 - MARGIN;
                whole.place(self, 0.0, (-lower).max(0.0));
                whole.place(beside.padded(), wide, lower.max(0.0));
            }
        }
        whole
    }

    fn padded(mut self) -> Self {
        self.shift(spot(MARGIN, MARGIN));
        self.size = spot(self.size.x + 2.0 * MARGIN, self.size.y + 2.0 * MARGIN);
        self
    }

    /// Adds a row at the bottom: `sample`, which is drawn from the origin, and then `atoms`.
    fn add_row(&mut self, sample: Vec<Primitive>, indent: f64, atoms: &[Atom]) {
        let mut row = Self { size: spot(indent + width(atoms), ROW), marks: Vec::new() };
        row.add_scenery(sample);
        row.add_scenery([text(indent, 0.0, Align::Left, atoms.to_vec())]);
        row.shift(spot(0.0, ROW / 2.0));
        self.place(row, 0.0, self.size.y);
    }

    /// Draws `part` with its corner here, and grows to hold it.
    fn place(&mut self, mut part: Self, x: f64, y: f64) {
        part.shift(spot(x, y));
        self.marks.extend(part.marks);
        self.size = spot(self.size.x.max(x + part.size.x), self.size.y.max(y + part.size.y));
    }
}
