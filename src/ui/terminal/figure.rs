//! A part of the screen as a figure: the same words in the same cells, on white.
//!
//! Lines are drawn and not typed, so that they join in any font.

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

use crate::export::draw::{CELL, Figure, Ink, Mark, Primitive, spot};

/// The glyphs whose line leaves the middle of the cell in each direction.
const STROKES: [(&str, f64, f64); 4] = [
    ("│╰╯├┤┴┼┊", 0.0, -0.5),
    ("│╭╮├┤┬┼┊", 0.0, 0.5),
    ("─━╮╯┤┬┴┼┄", -0.5, 0.0),
    ("─━╭╰├┬┴┼┄", 0.5, 0.0),
];

/// The keys' colours are all the blue of key places.
fn ink(cell: &Cell) -> Ink {
    match cell.fg {
        _ if cell.modifier.contains(Modifier::REVERSED) => Ink::Plain,
        Color::Reset => Ink::Plain,
        Color::DarkGray => Ink::Lane,
        Color::Green => Ink::Forward,
        Color::LightRed => Ink::Reverse,
        _ => Ink::Key,
    }
}

fn is_line(cell: &Cell) -> bool {
    STROKES.iter().any(|(glyphs, ..)| glyphs.contains(cell.symbol()))
}

pub fn figure_of(buffer: &Buffer) -> Figure {
    let (mut marks, columns) = (Vec::new(), usize::from(buffer.area.width).max(1));
    for (y, row) in buffer.content.chunks(columns).enumerate() {
        let at = |x: f64, down: f64| spot(CELL.x * x, CELL.y * (y as f64 + down));
        let is_lit = |cell: &Cell| cell.modifier.contains(Modifier::REVERSED);
        for (x, run) in
            runs(row, |one, other| is_lit(one) == is_lit(other)).filter(|(_, run)| is_lit(&run[0]))
        {
            let size = spot(CELL.x * run.len() as f64, CELL.y);
            marks.push(Primitive::Box { corner: at(x, 0.0), size, rounding: 2.0, ink: Ink::Key });
        }
        let is_letter = |cell: &Cell| !is_line(cell) && cell.symbol() != " ";
        let is_level = |cell: &Cell| ["─", "━"].contains(&cell.symbol());
        let goes_on = |one: &Cell, other: &Cell| {
            let is_rule = is_level(one) && one.symbol() == other.symbol();
            ink(one) == ink(other) && (is_rule || (is_letter(one) && is_letter(other)))
        };
        for (x, run) in runs(row, goes_on) {
            let (first, ink) = (&run[0], ink(&run[0]));
            if is_letter(first) {
                let text = run.iter().map(Cell::symbol).collect();
                marks.push(Primitive::Cells { at: at(x, 0.78), text, ink });
            } else if is_level(first) {
                let heights = if first.symbol() == "━" { &[0.46, 0.54][..] } else { &[0.5] };
                let end = x + run.len() as f64;
                marks.extend(heights.iter().map(|&down| Primitive::Line {
                    from: at(x, down),
                    to: at(end, down),
                    ink,
                }));
            } else {
                let ink = if ["┊", "┄"].contains(&first.symbol()) { Ink::Beyond } else { ink };
                let strokes = STROKES.iter().filter(|(glyphs, ..)| glyphs.contains(first.symbol()));
                marks.extend(strokes.map(|&(_, right, down)| Primitive::Line {
                    from: at(x + 0.5, 0.5),
                    to: at(x + 0.5 + right, 0.5 + down),
                    ink,
                }));
            }
        }
    }
    let marks = marks.into_iter().map(Mark::from).collect();
    Figure { size: spot(CELL.x * columns as f64, CELL.y * f64::from(buffer.area.height)), marks }
}

/// The stretches of a row in which each cell `goes_on` from the one before, with their columns.
fn runs(
    row: &[Cell],
    goes_on: impl Fn(&Cell, &Cell) -> bool,
) -> impl Iterator<Item = (f64, &[Cell])> {
    let mut column = 0;
    row.chunk_by(goes_on).map(move |run| {
        let start = column as f64;
        column += run.len();
        (start, run)
    })
}
