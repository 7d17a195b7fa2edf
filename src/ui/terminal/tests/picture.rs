//! The picture in the README is a frame of the real screen.

use std::fmt::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

use super::User;
use crate::export::Escaped;

const PAPER: &str = "#16181d";
const CELL: (usize, usize) = (9, 18);

fn ink(cell: &Cell) -> &'static str {
    match cell.fg {
        Color::DarkGray => "#7d8590",
        Color::Red | Color::LightRed => "#ff7b72",
        Color::Green => "#56d364",
        Color::Indexed(_) => "#39c5cf",
        Color::Magenta => "#d2a8ff",
        Color::LightBlue => "#79b8ff",
        _ => "#e6edf3",
    }
}

/// Lines are drawn, and each glyph is placed, so that any font gives the same grid.
fn svg(frame: &Buffer) -> String {
    let (width, height) = (usize::from(frame.area.width), usize::from(frame.area.height));
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"-8 -8 {} {}\" font-family=\"'DejaVu Sans Mono', Menlo, Consolas, monospace\" \
         font-size=\"15\" text-anchor=\"middle\">\n<rect x=\"-8\" y=\"-8\" width=\"100%\" height=\"100%\" rx=\"8\" fill=\"{PAPER}\"/>\n",
        width * CELL.0 + 16,
        height * CELL.1 + 16
    );
    for (y, row) in frame.content.chunks(width).enumerate() {
        let mut x = 0;
        for run in row.chunk_by(|one, other| one.style() == other.style()) {
            let (colour, top, is_lit) =
                (ink(&run[0]), y * CELL.1, run[0].modifier.contains(Modifier::REVERSED));
            let (mut glyphs, mut lines) = (String::new(), String::new());
            if is_lit {
                write!(
                    svg,
                    r#"<rect x="{x}" y="{top}" width="{}" height="18" rx="2" fill="{colour}"/>"#,
                    run.len() * CELL.0
                )
                .unwrap();
            }
            for symbol in run.iter().map(Cell::symbol) {
                let ways = [
                    ("│╰╯├┤┴┼", "v-9"),
                    ("│╭╮├┤┬┼", "v9"),
                    ("─╮╯┤┬┴┼", "h-4.5"),
                    ("─╭╰├┬┴┼", "h4.5"),
                ];
                let strokes = Vec::from_iter(ways.iter().filter(|way| way.0.contains(symbol)));
                strokes
                    .iter()
                    .for_each(|way| write!(lines, "M{}.5 {}{}", x + 4, top + 9, way.1).unwrap());
                if strokes.is_empty() && symbol != " " {
                    write!(
                        glyphs,
                        r#"<text x="{}.5" y="{}">{}</text>"#,
                        x + 4,
                        top + 14,
                        Escaped(symbol)
                    )
                    .unwrap();
                }
                x += CELL.0;
            }
            let weight = if run[0].modifier.contains(Modifier::BOLD) {
                r#" font-weight="bold""#
            } else {
                ""
            };
            if !glyphs.is_empty() {
                write!(
                    svg,
                    r#"<g fill="{}"{weight}>{glyphs}</g>"#,
                    if is_lit { PAPER } else { colour }
                )
                .unwrap();
            }
            if !lines.is_empty() {
                write!(svg, r#"<path d="{lines}" stroke="{colour}"/>"#).unwrap();
            }
        }
        svg.push('\n');
    }
    svg + "</svg>\n"
}

#[test]
fn the_pictures_in_the_readme_are_current() {
    for (name, keys, rows) in [("screen", "3 1 Down", 20), ("net", "Tab 3", 20)] {
        let mut user = User::opens("handshake");
        user.size = (80, rows);
        let drawn = svg(&user.presses(keys).frame());
        let path = format!("{}/assets/pictures/{name}.svg", env!("CARGO_MANIFEST_DIR"));
        if std::env::var_os("UPDATE_PICTURES").is_some() {
            std::fs::write(&path, &drawn).unwrap();
        }
        let kept = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        assert!(
            kept == drawn,
            "assets/pictures/{name}.svg is stale; run `UPDATE_PICTURES=1 cargo test pictures`"
        );
    }
}
