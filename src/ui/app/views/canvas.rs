//! A picture of any size, seen through a window of cells.
//!
//! Anything may be drawn anywhere. What lies outside the window is dropped.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthChar;

use super::stage::Stage;
use crate::export::draw::{Plan, Point, Wire};
use crate::export::span::{SpanRole, TextSpan};
use crate::net::Transition;
use crate::ui::app::target::{Target, Targets};
use crate::ui::app::theme;

const UP: u8 = 1;
const DOWN: u8 = 2;
const LEFT: u8 = 4;
const RIGHT: u8 = 8;

pub struct Canvas<'a> {
    origin: Point,
    area: Rect,
    buffer: &'a mut Buffer,
    targets: &'a mut Targets,
    /// For each cell with a line in it: whose it is, and which ways it goes.
    lines: FxHashMap<Point, (usize, u8)>,
}

impl<'a> Canvas<'a> {
    /// Shows a picture of `size` in `area`, and marks on the frame where it goes on.
    pub fn new(stage: Stage<'a>, area: Rect, size: Point, focus: &[(Point, Point)]) -> Self {
        let Stage { camera, area: frame, buffer, targets } = stage;
        let window = Point { x: area.width.into(), y: area.height.into() };
        camera.frame(size, focus, window);
        let (origin, end) = (camera.origin, camera.origin.plus(window.x, window.y));
        let (right, bottom) = (frame.right().saturating_sub(1), frame.bottom().saturating_sub(1));
        let (middle, corner) = (frame.y + frame.height / 2, right.saturating_sub(2));
        let edges = [
            (origin.x > 0, frame.x, middle, "◀"),
            (end.x < size.x, right, middle, "▶"),
            (origin.y > 0, corner, frame.y, "▲"),
            (end.y < size.y, corner, bottom, "▼"),
        ];
        for (_, x, y, sign) in edges.into_iter().filter(|edge| edge.0 && !area.is_empty()) {
            buffer.set_string(x, y, sign, theme::style(SpanRole::Accent));
        }
        Self { origin, area, buffer, targets, lines: FxHashMap::default() }
    }

    /// The picture's first and last point in sight.
    pub fn sight(&self) -> (Point, Point) {
        (
            self.origin,
            self.origin.plus(i32::from(self.area.width) - 1, i32::from(self.area.height) - 1),
        )
    }

    /// Moves all that is drawn from now on down.
    pub fn shift(&mut self, rows: i32) {
        self.origin.y -= rows;
    }

    /// A mark in the first of these cells that has no line in it.
    pub fn beside_lines(&mut self, cells: [Point; 3], glyph: char, style: SpanRole) {
        if let Some(at) = cells.into_iter().find(|at| !self.lines.contains_key(at)) {
            self.put(at, glyph, style);
        }
    }

    /// Goes on drawing in another part of the frame. Each cell stays the same point of the picture.
    pub fn move_to(&mut self, area: Rect) {
        let moved = |from: u16, to: u16| i32::from(to) - i32::from(from);
        self.origin = self.origin.plus(moved(self.area.x, area.x), moved(self.area.y, area.y));
        self.area = area.intersection(self.buffer.area);
    }

    fn cell(&self, at: Point) -> Option<(u16, u16)> {
        let (x, y) =
            (u16::try_from(at.x - self.origin.x).ok()?, u16::try_from(at.y - self.origin.y).ok()?);
        (x < self.area.width && y < self.area.height).then(|| (self.area.x + x, self.area.y + y))
    }

    pub fn put(&mut self, at: Point, glyph: char, style: SpanRole) {
        if let Some(cell) = self.cell(at).and_then(|at| self.buffer.cell_mut(at)) {
            cell.reset();
            cell.set_char(glyph).set_style(theme::style(style));
        }
    }

    pub fn text(&mut self, mut at: Point, spans: impl IntoIterator<Item = TextSpan>) {
        if self.cell(Point { x: self.origin.x, ..at }).is_none() {
            return;
        }
        for span in spans {
            for glyph in span.text.chars() {
                let width = glyph.width().unwrap_or(0) as i32;
                if width > 0 && self.cell(at.plus(width - 1, 0)).is_some() {
                    self.put(at, glyph, span.role);
                }
                at.x += width;
            }
        }
    }

    /// A click on these cells selects the transition.
    pub fn target(&mut self, at: Point, width: i32, transition: Transition) {
        if let Some((x, y)) = self.cell(at) {
            let cells = Rect::new(x, y, width as u16, 1).intersection(self.area);
            self.targets.push((cells, Target::Transition(transition)));
        }
    }

    /// Lines of one owner join. Where two owners cross, the level line passes under the other.
    pub fn line(&mut self, owner: usize, corners: &[Point], style: SpanRole) {
        let (first, last) = self.sight();
        for pair in corners.windows(2).filter(|pair| pair[0] != pair[1]) {
            let low = Point { x: pair[0].x.min(pair[1].x), y: pair[0].y.min(pair[1].y) };
            let high = Point { x: pair[0].x.max(pair[1].x), y: pair[0].y.max(pair[1].y) };
            for y in low.y.max(first.y)..=high.y.min(last.y) {
                for x in low.x.max(first.x)..=high.x.min(last.x) {
                    let open = |is_open: bool, way: u8| if is_open { way } else { 0 };
                    let upright = open(y > low.y, UP) | open(y < high.y, DOWN);
                    let level = open(x > low.x, LEFT) | open(x < high.x, RIGHT);
                    self.join(Point { x, y }, owner, upright | level, style);
                }
            }
        }
    }

    fn join(&mut self, at: Point, owner: usize, ways: u8, style: SpanRole) {
        const GLYPHS: [char; 16] =
            [' ', '│', '│', '│', '─', '╯', '╮', '┤', '─', '╰', '╭', '├', '─', '┴', '┬', '┼'];
        let there = self.lines.entry(at).or_insert((owner, 0));
        *there = match there.0 == owner {
            true => (owner, there.1 | ways),
            false if ways & (UP | DOWN) != 0 => (owner, ways),
            false => return,
        };
        let glyph = GLYPHS[usize::from(there.1)];
        self.put(at, glyph, style);
    }

    /// Arcs, and then their heads. Those at the node `chosen` are drawn last and `lit`, over the
    /// others.
    pub fn wires(
        &mut self,
        plan: &Plan,
        chosen: Option<usize>,
        lit: SpanRole,
        style: impl Fn(&Wire) -> SpanRole,
    ) {
        let is_lit = |wire: &&Wire| chosen.is_some_and(|node| wire.link.touches(node));
        let others = plan.wires.iter().filter(|wire| !is_lit(wire)).map(|wire| (wire, style(wire)));
        let wires = others.chain(plan.wires.iter().filter(is_lit).map(|wire| (wire, lit)));
        wires.clone().for_each(|(wire, style)| self.line(wire.bus, &wire.corners, style));
        for ((at, way), style) in wires.filter_map(|(wire, style)| Some((wire.head()?, style))) {
            let glyph = match (way.x, way.y) {
                (_, -1) => '▲',
                (_, 1) => '▼',
                (-1, _) => '◀',
                _ => '▶',
            };
            self.put(at, glyph, style);
        }
    }
}
