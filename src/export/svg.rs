//! A figure as SVG. Hats and bars are drawn as lines, so they need no particular font.
//!
//! It draws the marks where the figure has put them, and lays nothing out.

use std::fmt::{self, Display};

use unicode_width::UnicodeWidthStr;

use super::referent::Referent;
use super::xml::Escaped;
use crate::base::id::IndexSet;
use crate::base::text::{display, when};
use crate::export::draw::{
    Accents, Align, Atom, CELL, FONT, Figure, Ink, Mark, Primitive, Spot, tipped, typeset,
};
use crate::syntax::term::is_number;

const FAMILY: &str = "'Times New Roman', 'Liberation Serif', Times, serif";
const TYPEWRITER: &str = "'DejaVu Sans Mono', Menlo, Consolas, monospace";

struct Colours {
    outline: &'static str,
    fill: &'static str,
}

fn colours(ink: Ink) -> Colours {
    let (outline, fill) = match ink {
        Ink::Plain => ("#000", "#fff"),
        Ink::Key => ("#3333ff", "#ccccff"),
        Ink::Reverse | Ink::Undo => ("#ff3333", "#ffb3b3"),
        Ink::Token => ("#000", "#000"),
        Ink::Forward => ("#007a29", "none"),
        Ink::Paper => ("none", "#fff"),
        Ink::Beyond => ("#404040", "none"),
        Ink::Lane => ("#808080", "none"),
    };
    Colours { outline, fill }
}

fn dashes(ink: Ink) -> &'static str {
    match ink {
        Ink::Beyond => r#" stroke-dasharray="1 2""#,
        Ink::Undo => r#" stroke-dasharray="3 2""#,
        _ => "",
    }
}

struct At(Spot);

impl Display for At {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self(Spot { x, y }) = self;
        write!(f, "{x:.1},{y:.1}")
    }
}

fn at(x: f64, y: f64) -> At {
    At(Spot { x, y })
}

pub fn svg(Figure { size, marks }: &Figure, f: &mut fmt::Formatter) -> fmt::Result {
    let Spot { x, y } = size;
    let page = format!(r#"width="{x:.0}pt" height="{y:.0}pt" viewBox="0 0 {x:.0} {y:.0}""#);
    let style = format!(r#"font-family="{FAMILY}" font-size="{FONT}" stroke-width="0.8""#);
    writeln!(f, r#"<svg xmlns="http://www.w3.org/2000/svg" {page} {style}>"#)?;
    writeln!(f, r##"<rect width="100%" height="100%" fill="#fff"/>"##)?;
    marks.iter().try_for_each(|mark| write_primitive(f, &mark.primitive))?;
    writeln!(f, "</svg>")
}

/// The marks alone, for a page to style and to point at. Each is a group whose classes are its kind
/// and its ink, and which has the position of its referent among `parts`.
pub fn tagged_svg(figure: &Figure, parts: &IndexSet<Referent>) -> impl Display {
    display(move |f| {
        let style = format!(r#"font-family="{FAMILY}" font-size="{FONT}" stroke-width="0.8""#);
        writeln!(f, r#"<g xmlns="http://www.w3.org/2000/svg" {style}>"#)?;
        for Mark { primitive, referent } in &figure.marks {
            let (kind, ink) = match *primitive {
                Primitive::Circle { ink, .. } => ("circle", ink),
                Primitive::Box { ink, .. } => ("box", ink),
                Primitive::Line { ink, .. }
                | Primitive::Curve { ink, .. }
                | Primitive::Arrow { ink, .. } => ("line", ink),
                Primitive::Text { .. } | Primitive::Cells { .. } => ("text", Ink::Plain),
            };
            write!(f, r#"<g class="{kind} ink-{}""#, format!("{ink:?}").to_lowercase())?;
            if let Some(part) = referent.and_then(|referent| parts.get_index_of(&referent)) {
                write!(f, r#" data-part="{part}""#)?;
            }
            f.write_str(">")?;
            write_primitive(f, primitive)?;
            f.write_str("</g>")?;
        }
        f.write_str("</g>")
    })
}

fn write_primitive(f: &mut fmt::Formatter, primitive: &Primitive) -> fmt::Result {
    let paint = |ink| {
        let Colours { outline, fill } = colours(ink);
        format!(r#"stroke="{outline}" fill="{fill}"{}"#, dashes(ink))
    };
    match *primitive {
        Primitive::Circle { centre: Spot { x, y }, radius, ink } => {
            writeln!(f, r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}" {}/>"#, paint(ink))
        }
        Primitive::Cells { at: Spot { x, y }, ref text, ink } => {
            // Where the font is another, each word is still as wide as its cells.
            let width = CELL.x * text.width() as f64;
            let colour = colours(ink).outline;
            let style =
                format!(r#"font-family="{TYPEWRITER}" fill="{colour}" textLength="{width}""#);
            writeln!(f, r#"<text x="{x:.1}" y="{y:.1}" {style}>{}</text>"#, Escaped(text))
        }
        Primitive::Box { corner: Spot { x, y }, size, rounding, ink } => {
            let corners = format!(r#" rx="{rounding}""#);
            let corners = when(rounding > 0.0, &corners);
            let size = format!(r#"width="{:.1}" height="{:.1}"{corners}"#, size.x, size.y);
            writeln!(f, r#"<rect x="{x:.1}" y="{y:.1}" {size} {}/>"#, paint(ink))
        }
        Primitive::Line { from, to, ink } => {
            let (colour, dashes) = (colours(ink).outline, dashes(ink));
            writeln!(f, r#"<path d="M{} L{}" stroke="{colour}"{dashes}/>"#, At(from), At(to))
        }
        Primitive::Curve { from, ref segments, ink } => write_curve(f, from, segments, ink),
        Primitive::Arrow { from, ref segments, ink } => {
            let Some((line, head)) = tipped(from, segments) else { return Ok(()) };
            write_curve(f, from, &line, ink)?;
            let ([tip, left, notch, right], colour) = (head.map(At), colours(ink).outline);
            writeln!(f, r#"<path d="M{tip} L{left} {notch} {right}Z" fill="{colour}"/>"#)
        }
        Primitive::Text { at: Spot { mut x, y }, align, ref atoms } => {
            if align == Align::Centre {
                x -= FONT * typeset::width(atoms) / 2.0;
            }
            f.write_str(r#"<g text-anchor="middle">"#)?;
            for atom in atoms {
                let width = FONT * atom.width();
                write_atom(f, atom, Spot { x: x + width / 2.0, y }, width)?;
                x += width;
            }
            writeln!(f, "</g>")
        }
    }
}

fn write_curve(
    f: &mut fmt::Formatter,
    from: Spot,
    segments: &[[Spot; 3]],
    ink: Ink,
) -> fmt::Result {
    write!(f, r#"<path d="M{}"#, At(from))?;
    for [out, into, end] in segments.iter().map(|segment| segment.map(At)) {
        write!(f, " C{out} {into} {end}")?;
    }
    writeln!(f, r#"" stroke="{}" fill="none"{}/>"#, colours(ink).outline, dashes(ink))
}

/// An atom that is `width` wide, with the middle of its baseline at the spot.
fn write_atom(f: &mut fmt::Formatter, atom: &Atom, Spot { x, y }: Spot, width: f64) -> fmt::Result {
    let mut text = |content: &str, lower: f64, style: &str| {
        let y = y + lower * FONT;
        write!(f, r#"<text x="{x:.1}" y="{y:.1}"{style}>{}</text>"#, Escaped(content))
    };
    let point = |right: f64, up: f64| at(x + right, y - up * FONT);
    let strokes = match atom {
        Atom::Space => return Ok(()),
        Atom::Words(words) => {
            let left = x - width / 2.0;
            let fit = format!(r#"textLength="{width:.1}" lengthAdjust="spacingAndGlyphs""#);
            let place = format!(r#"x="{left:.1}" y="{y:.1}" text-anchor="start""#);
            return write!(f, "<text {place} {fit}>{words}</text>");
        }
        Atom::Subscript(digits) => return text(digits, 0.22, r#" font-size="7""#),
        Atom::Superscript(digits) => return text(digits, -0.38, r#" font-size="7""#),
        // Text fonts lack this sign.
        Atom::Sign('∥') => [-0.9, 0.9]
            .map(|side| format!("M{} L{}", point(side, 0.75), point(side, -0.22)))
            .concat(),
        Atom::Sign(sign) => return text(sign.encode_utf8(&mut [0; 4]), 0.0, ""),
        Atom::Name(name, Accents { bar, hat, underline }) => {
            let slant = when(!is_number(name), r#" font-style="italic""#);
            // Where Times is missing, a long name in a wider font would run off the page.
            let fit =
                format!(r#" textLength="{:.1}" lengthAdjust="spacingAndGlyphs""#, width - 0.6);
            text(name, 0.0, &format!("{slant}{}", when(name.chars().count() > 3, &fit)))?;
            let is_low = name.chars().all(|c| "acegmnopqrsuvwxyzτ".contains(c));
            let (half, over) = (width / 2.0 - 0.4, if is_low { 0.58 } else { 0.8 });
            let rule = |shift: f64, up| {
                format!("M{} L{}", point(shift - half, up), point(shift + half, up))
            };
            let (roof, reach) = (over + if *bar { 0.12 } else { 0.0 }, half.min(6.0));
            let [left, right] = [-reach, reach].map(|side| point(0.6 + side, roof));
            let peak = format!("M{left} L{} {right}", point(0.6, roof + 0.18));
            let parts = [(bar, rule(0.6, over)), (hat, peak), (underline, rule(0.0, -0.2))];
            parts.into_iter().filter(|(is_set, _)| **is_set).map(|(_, stroke)| stroke).collect()
        }
    };
    let path = format!(r##"<path d="{strokes}" stroke="#000" stroke-width="0.5" fill="none"/>"##);
    f.write_str(when(!strokes.is_empty(), &path))
}
