//! A figure as TikZ, with the styles of the paper's figures.
//!
//! It draws the marks where the figure has put them, and lays nothing out.

use std::fmt::{self, Display};

use super::tex::{Math, Setting, Typed, either_way};
use crate::base::text::{display, when};
use crate::export::draw::{Align, Figure, Ink, Primitive, Spot, tipped};

/// Alone, the picture is shipped out on a page of its own size.
const OPENING: &str = r"\begin{document}\setbox0\hbox\bgroup";
const CLOSING: &str =
    r"\egroup\pdfpagewidth\wd0\pdfpageheight\ht0\hoffset-1in\voffset-1in\shipout\box0";

const STYLES: &str = r"font=\small, inner sep=0pt, line width=0.7pt,
  plain/.style={draw=black, fill=white}, token/.style={fill=black},
  key/.style={draw=blue!80, fill=blue!20}, reverse/.style={draw=red!80, fill=red!30},
  beyond/.style={draw=darkgray, dotted}, lane/.style={draw=gray}";

/// The colour of a line or a word that is not black.
fn colour(ink: Ink) -> &'static str {
    match ink {
        Ink::Key => ", blue",
        Ink::Reverse | Ink::Undo => ", red",
        Ink::Forward => ", green!50!black",
        Ink::Beyond => ", darkgray",
        Ink::Lane => ", gray",
        Ink::Plain | Ink::Token | Ink::Paper => "",
    }
}

fn style(ink: Ink) -> &'static str {
    match ink {
        Ink::Plain => "plain",
        Ink::Key => "key",
        Ink::Reverse | Ink::Undo => "reverse",
        Ink::Token => "token",
        Ink::Beyond => "beyond",
        Ink::Lane => "lane",
        Ink::Forward => "draw=green!50!black",
        Ink::Paper => "fill=white",
    }
}

pub fn tikz(Figure { size, marks }: &Figure, f: &mut fmt::Formatter) -> fmt::Result {
    /// TeX has no length beyond 16,383 points.
    const LARGEST: f64 = 14_000.0;
    let scale = (LARGEST / size.x.max(size.y)).min(1.0);
    let picture = display(|f| {
        let units = format!("x=1pt, y=-1pt, every node/.style={{scale={scale:.3}}}");
        writeln!(f, r"\begin{{tikzpicture}}[{units}, {STYLES}]")?;
        writeln!(f, r"\path (0,0) rectangle {};", scaled(*size, scale))?;
        marks.iter().try_for_each(|mark| write_primitive(f, &mark.primitive, scale))?;
        // TeX's letters may be wider than we reckoned, so the page is what was really drawn.
        let drawn = "current bounding box";
        writeln!(f, r"\path ({drawn}.south west) +(-2,2) ({drawn}.north east) +(2,-2);")?;
        f.write_str(r"\end{tikzpicture}")
    });
    let has_cells = marks.iter().any(|mark| matches!(mark.primitive, Primitive::Cells { .. }));
    let packages = if has_cells { "tikz,amssymb" } else { "tikz" };
    either_way(f, packages, OPENING, picture, CLOSING)
}

fn scaled(Spot { x, y }: Spot, scale: f64) -> impl Display {
    display(move |f| write!(f, "({:.1},{:.1})", x * scale, y * scale))
}

fn write_primitive(f: &mut fmt::Formatter, primitive: &Primitive, scale: f64) -> fmt::Result {
    let at = |spot| scaled(spot, scale);
    let path = |ink, from| format!(r"\path[{}] {}", style(ink), at(from));
    let curve = |f: &mut fmt::Formatter, from, segments: &[[Spot; 3]], ink| {
        let dashes = match ink {
            Ink::Beyond => "dotted",
            Ink::Undo => "densely dashed",
            _ => "solid",
        };
        write!(f, r"\draw[{dashes}{}] {}", colour(ink), at(from))?;
        for [out, into, end] in segments.iter().map(|segment| segment.map(at)) {
            write!(f, "\n  .. controls {out} and {into} .. {end}")?;
        }
        writeln!(f, ";")
    };
    match *primitive {
        Primitive::Circle { centre, radius, ink } => {
            writeln!(f, "{} circle[radius={:.1}pt];", path(ink, centre), radius * scale)
        }
        Primitive::Box { corner, size, rounding, ink } => {
            // TikZ cannot round a side by all of its length.
            let corners = format!(" [rounded corners={:.1}pt]", 0.97 * rounding * scale);
            let corners = when(rounding > 0.0, &corners);
            writeln!(f, "{}{corners} rectangle +{};", path(ink, corner), at(size))
        }
        Primitive::Cells { at: spot, ref text, ink } => {
            let (colour, text) = (colour(ink), Typed(text));
            writeln!(f, r"\node[anchor=base west{colour}] at {} {{{text}}};", at(spot))
        }
        Primitive::Line { from, to, ink } => writeln!(f, "{} -- {};", path(ink, from), at(to)),
        Primitive::Curve { from, ref segments, ink } => curve(f, from, segments, ink),
        Primitive::Arrow { from, ref segments, ink } => {
            let Some((line, head)) = tipped(from, segments) else { return Ok(()) };
            curve(f, from, &line, ink)?;
            let [tip, left, notch, right] = head.map(at);
            writeln!(
                f,
                r"\fill[black{}] {tip} -- {left} -- {notch} -- {right} -- cycle;",
                colour(ink)
            )
        }
        Primitive::Text { ref atoms, .. } if atoms.is_empty() => Ok(()),
        Primitive::Text { at: spot, align, ref atoms } => {
            let west = when(align == Align::Left, " west");
            let text = Math(atoms, Setting::Label);
            writeln!(f, r"\node[anchor=base{west}] at {} {{${text}$}};", at(spot))
        }
    }
}
