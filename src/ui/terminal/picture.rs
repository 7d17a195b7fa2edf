//! The marks of a picture in cells. Lines become the glyphs that draw boxes.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthChar;

use super::targets::Targets;
use super::theme::{put_lines, style};
use crate::export::draw::Point;
use crate::export::picture::{GridBox, MarkForm, Picture};
use crate::export::span::{SpanRole, TextSpan};
use crate::ui::app::Target;

/// The ways in which a line leaves a cell, as bits.
const UP: u8 = 1;
const DOWN: u8 = 2;
const LEFT: u8 = 4;
const RIGHT: u8 = 8;

/// The glyph for each set of ways.
const GLYPHS: [char; 16] =
    [' ', '│', '│', '│', '─', '╯', '╮', '┤', '─', '╰', '╭', '├', '─', '┴', '┬', '┼'];

pub fn paint_picture(picture: &Picture, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
    let rows = area.height.min(picture.below.len() as u16);
    put_lines(&picture.below, Rect { y: area.bottom() - rows, height: rows, ..area }, buffer);
    let mut grid = Grid { area, buffer, window: picture.window, lines: FxHashMap::default() };
    for mark in &picture.marks {
        match &mark.form {
            MarkForm::Text { at, spans } => grid.text(*at, spans),
            MarkForm::Line { bus, corners, role } => grid.line(*bus, corners, *role),
            MarkForm::LooseEnd { places } => {
                let free = places.iter().find(|at| !grid.lines.contains_key(at));
                if let Some(&at) = free.filter(|&&at| grid.window.contains(at)) {
                    grid.put(at, '┊', SpanRole::Faint);
                }
            }
            MarkForm::Handle { at, width } => {
                if let (Some((x, y)), Some(referent)) = (grid.cell(*at), mark.referent) {
                    targets.add(Rect::new(x, y, *width as u16, 1), Target::Mark(referent));
                }
            }
        }
    }
}

struct Grid<'a> {
    area: Rect,
    buffer: &'a mut Buffer,
    window: GridBox,
    lines: FxHashMap<Point, LineCell>,
}

/// A cell with a line in it.
#[derive(Clone, Copy)]
struct LineCell {
    bus: usize,
    ways: u8,
}

impl Grid<'_> {
    fn cell(&self, at: Point) -> Option<(u16, u16)> {
        let (x, y) = (u16::try_from(at.x).ok()?, u16::try_from(at.y).ok()?);
        (x < self.area.width && y < self.area.height).then(|| (self.area.x + x, self.area.y + y))
    }

    fn put(&mut self, at: Point, glyph: char, role: SpanRole) {
        if let Some(cell) = self.cell(at).and_then(|at| self.buffer.cell_mut(at)) {
            cell.reset();
            cell.set_char(glyph).set_style(style(role));
        }
    }

    fn text(&mut self, mut at: Point, spans: &[TextSpan]) {
        for span in spans {
            for glyph in span.text.chars() {
                self.put(at, glyph, span.role);
                at.x += glyph.width().unwrap_or(0) as i32;
            }
        }
    }

    /// It visits only the cells in the window.
    fn line(&mut self, bus: usize, corners: &[Point], role: SpanRole) {
        let GridBox { first, last } = self.window;
        let way = |is_open: bool, way: u8| if is_open { way } else { 0 };
        for pair in corners.windows(2).filter(|pair| pair[0] != pair[1]) {
            let low = Point { x: pair[0].x.min(pair[1].x), y: pair[0].y.min(pair[1].y) };
            let high = Point { x: pair[0].x.max(pair[1].x), y: pair[0].y.max(pair[1].y) };
            for y in low.y.max(first.y)..=high.y.min(last.y) {
                for x in low.x.max(first.x)..=high.x.min(last.x) {
                    let upright = way(y > low.y, UP) | way(y < high.y, DOWN);
                    let level = way(x > low.x, LEFT) | way(x < high.x, RIGHT);
                    self.join(Point { x, y }, LineCell { bus, ways: upright | level }, role);
                }
            }
        }
    }

    /// Lines of one bus join. Where two buses cross, the level line passes under the other.
    fn join(&mut self, at: Point, new: LineCell, role: SpanRole) {
        let there = self.lines.entry(at).or_insert(new);
        if there.bus == new.bus {
            there.ways |= new.ways;
        } else if new.ways & (UP | DOWN) != 0 {
            *there = new;
        } else {
            return;
        }
        let glyph = GLYPHS[usize::from(there.ways)];
        self.put(at, glyph, role);
    }
}
