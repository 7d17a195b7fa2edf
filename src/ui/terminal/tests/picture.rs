//! The pictures in the README and the docs are frames of the real screen.
//!
//! They are made from the pages' own files, by the keys that the pages say to press.

use std::fmt::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};

use super::User;
use crate::base::source::Source;
use crate::engine::Level;
use crate::export::Escaped;
use crate::ui::app::Document;
use crate::ui::app::Prelude;
use crate::work::setup::Setup;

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

#[track_caller]
fn check_picture(name: &str, user: &mut User, rows: u16) {
    user.size = (80, rows);
    let drawn = svg(&user.frame());
    let path = format!("{}/assets/pictures/{name}.svg", env!("CARGO_MANIFEST_DIR"));
    if std::env::var_os("UPDATE_PICTURES").is_some() {
        std::fs::write(&path, &drawn).unwrap();
    }
    let kept = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    assert!(kept == drawn, "{path} is stale; run `UPDATE_PICTURES=1 cargo test pictures`");
}

/// The file that a page gives in a block such as "text office.ccs".
fn file_in(page: &str, name: &str) -> Source {
    let (_, rest) = page.split_once(&format!("```text {name}")).unwrap();
    Source::new(name, rest.split_once("```").unwrap().0.trim_start())
}

#[test]
fn the_pictures_in_the_readme_are_current() {
    check_picture("screen", User::opens("handshake").presses("3 1 Down"), 20);
    check_picture("net", User::opens("handshake").presses("Tab 3"), 20);
}

#[test]
fn the_keys_of_the_tutorial_lead_to_its_pictures() {
    let mut machine = User::with(Setup::new(Source::new("term", "coin.(tea + coffee)")));
    machine.app.set_level(Level::Ccs);
    check_picture("machine", machine.presses("Enter"), 14);
    machine.presses("Down Enter").sees("coin; coffee").presses("u").sees_no("coin; coffee");
    assert!(machine.presses("? Esc q y").has_quit);

    let office = || {
        let model = file_in(include_str!("../../../../docs/tutorial.md"), "office.ccs");
        let mut user = User::with(Setup::new(model));
        user.app.set_level(Level::Ccsk);
        user
    };
    let mut user = office();
    check_picture("office", user.presses("1 1 1"), 24);
    user.presses("u").sees("← τ(ink)");
    let mut user = office();
    check_picture("deadlock", user.presses("d").waits(), 24);
    user.presses("2").sees("trace  τ(ink)").sees("Bob to Pen");
}

#[test]
fn the_pictures_of_a_lecture_are_current() {
    let page = include_str!("../../../../docs/lectures.md");
    let (script, mut user) = (file_in(page, "demo.txt"), User::new());
    let steps = Prelude::new(move |run| {
        crate::testing::take(run, &script.text);
        Ok(())
    });
    user.app.prelude = Some(Prelude { is_recording: true, ..steps });
    user.app.open(Document::new(Setup::new(file_in(page, "hotel.ccs")))).unwrap();
    user.app.set_level(Level::Ccsk);
    check_picture("replay", user.presses("n n"), 16);
}
