//! A picture on a grid of characters, as data: the marks that are in sight, and what each stands for.
//!
//! A picture may have any size. A [`Canvas`] keeps only what lies in its window, so the data is no
//! larger than the room that was asked for, but for the corners of lines that pass through it.

use serde::Serialize;
use unicode_width::UnicodeWidthChar;

use super::draw::Point;
use super::panes::Room;
use super::referent::Referent;
use super::span::{SpanRole, Spans, TextSpan, span};

/// Its points count from the top left of its room.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub struct Picture {
    /// A later one lies on top of an earlier one.
    pub marks: Vec<GridMark>,
    /// Lines show only in here.
    pub window: GridBox,
    /// The sides on which the picture goes on.
    pub more: Vec<Bearing>,
    /// Lines of text in the last rows of the room.
    pub below: Vec<Spans>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct GridMark {
    #[serde(flatten)]
    pub form: MarkForm,
    pub referent: Option<Referent>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum MarkForm {
    Text {
        at: Point,
        spans: Spans,
    },
    /// Level and upright stretches. Lines of one bus join where they meet, and others only cross.
    Line {
        bus: usize,
        corners: Vec<Point>,
        role: SpanRole,
    },
    /// An arc to something that is not drawn. It stands at the first of these that is free of lines.
    LooseEnd {
        places: [Point; 3],
    },
    /// Nothing to see: pointing here selects the referent.
    Handle {
        at: Point,
        width: i32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Bearing {
    Left,
    Right,
    Up,
    Down,
}

/// The cells from `first` to `last`, both included. There is none if `last` lies before `first`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct GridBox {
    pub first: Point,
    pub last: Point,
}

impl GridBox {
    pub fn at(first: Point, room: Room) -> Self {
        Self { first, last: first.plus(room.width as i32 - 1, room.height as i32 - 1) }
    }

    pub fn around(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        Point::bounds(points).map(|(first, last)| Self { first, last })
    }

    pub fn size(self) -> Point {
        self.last.plus(1 - self.first.x, 1 - self.first.y)
    }

    fn is_empty(self) -> bool {
        self.last.x < self.first.x || self.last.y < self.first.y
    }

    fn has_row(self, y: i32) -> bool {
        (self.first.y..=self.last.y).contains(&y)
    }

    pub fn contains(self, at: Point) -> bool {
        self.meets(Self { first: at, last: at })
    }

    pub fn meets(self, other: Self) -> bool {
        self.first.x.max(other.first.x) <= self.last.x.min(other.last.x)
            && self.first.y.max(other.first.y) <= self.last.y.min(other.last.y)
    }

    fn plus(self, by: Point) -> Self {
        Self { first: self.first.plus(by.x, by.y), last: self.last.plus(by.x, by.y) }
    }
}

/// Anything may be drawn anywhere on it, in the points of the whole picture.
pub struct Canvas {
    picture: Picture,
    /// What turns a point of the whole picture into one of the room.
    offset: Point,
    /// The part of the room that is drawn in now.
    area: GridBox,
}

impl Canvas {
    /// Shows a picture of `size` in the part `window` of the room, from its point `origin` on.
    pub fn new(size: Point, origin: Point, window: GridBox) -> Self {
        let end = origin.plus(window.size().x, window.size().y);
        let sides = [
            (Bearing::Left, origin.x > 0),
            (Bearing::Right, end.x < size.x),
            (Bearing::Up, origin.y > 0),
            (Bearing::Down, end.y < size.y),
        ];
        let mut picture = Picture { window, ..Picture::default() };
        if !window.is_empty() {
            picture.more.extend(sides.iter().filter(|(_, goes_on)| *goes_on).map(|(side, _)| side));
        }
        Self { picture, offset: window.first.plus(-origin.x, -origin.y), area: window }
    }

    pub fn finish(self, below: Vec<Spans>) -> Picture {
        Picture { below, ..self.picture }
    }

    /// The points of the whole picture that are in sight.
    pub fn sight(&self) -> GridBox {
        self.area.plus(Point::new(-self.offset.x, -self.offset.y))
    }

    /// Moves all that is drawn from now on down.
    pub fn shift(&mut self, rows: i32) {
        self.offset.y += rows;
    }

    /// Goes on writing text in another part of the room. Each cell stays the same point.
    pub fn move_to(&mut self, area: GridBox) {
        self.area = area;
    }

    fn in_room(&self, at: Point) -> Point {
        at.plus(self.offset.x, self.offset.y)
    }

    /// Keeps the characters that are wholly in sight.
    pub fn text(
        &mut self,
        at: Point,
        spans: impl IntoIterator<Item = TextSpan>,
        referent: Option<Referent>,
    ) {
        let (mut next, mut start, mut kept) = (self.in_room(at), None, Spans::new());
        if !self.area.has_row(next.y) {
            return;
        }
        for TextSpan { text, role } in spans {
            let mut in_sight = String::new();
            for glyph in text.chars() {
                let width = glyph.width().unwrap_or(0) as i32;
                let is_whole =
                    self.area.contains(next) && self.area.contains(next.plus(width - 1, 0));
                if width > 0 && is_whole {
                    start.get_or_insert(next);
                    in_sight.push(glyph);
                }
                next.x += width;
            }
            if !in_sight.is_empty() {
                kept.push(span(in_sight, role));
            }
        }
        if let Some(at) = start {
            self.add(MarkForm::Text { at, spans: kept }, referent);
        }
    }

    pub fn line(
        &mut self,
        bus: usize,
        corners: &[Point],
        role: SpanRole,
        referent: Option<Referent>,
    ) {
        let corners = Vec::from_iter(corners.iter().map(|&corner| self.in_room(corner)));
        let extent = GridBox::around(corners.iter().copied());
        if extent.is_some_and(|extent| extent.meets(self.picture.window)) {
            self.add(MarkForm::Line { bus, corners, role }, referent);
        }
    }

    /// The mark of an arc that leaves the picture, in the cell `at` or beside it.
    pub fn loose_end(&mut self, at: Point, referent: Referent) {
        let places = [0, 1, -1].map(|aside| self.in_room(at.plus(aside, 0)));
        self.add(MarkForm::LooseEnd { places }, Some(referent));
    }

    /// Pointing at these cells selects `referent`, if the first of them is in sight.
    pub fn handle(&mut self, at: Point, width: i32, referent: Referent) {
        let at = self.in_room(at);
        if self.area.contains(at) {
            let width = width.min(self.area.last.x + 1 - at.x);
            self.add(MarkForm::Handle { at, width }, Some(referent));
        }
    }

    fn add(&mut self, form: MarkForm, referent: Option<Referent>) {
        self.picture.marks.push(GridMark { form, referent });
    }
}
