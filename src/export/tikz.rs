//! A figure as TikZ, with the styles of the paper's figures.

use std::fmt::{self, Display};

use super::tex::{Math, Setting, either_way};
use crate::draw::{Align, Figure, Ink, Mark, Spot};
use crate::text::display;

pub struct Tikz<'a>(pub &'a Figure);

/// Alone, the picture is shipped out on a page of its own size.
const OPENING: &str = r"\usepackage{tikz}\begin{document}\setbox0\hbox\bgroup";
const CLOSING: &str =
    r"\egroup\pdfpagewidth\wd0\pdfpageheight\ht0\hoffset-1in\voffset-1in\shipout\box0";

const STYLES: &str = r"font=\small, inner sep=0pt, >=stealth, line width=0.7pt,
  plain/.style={draw=black, fill=white}, token/.style={fill=black},
  key/.style={draw=blue!80, fill=blue!20}, reverse/.style={draw=red!80, fill=red!30},
  beyond/.style={draw=gray, dotted}, lane/.style={draw=gray}";

fn style(ink: Ink) -> &'static str {
    match ink {
        Ink::Plain => "plain",
        Ink::Key => "key",
        Ink::Reverse => "reverse",
        Ink::Token => "token",
        Ink::Beyond => "beyond",
        Ink::Lane => "lane",
    }
}

impl Display for Tikz<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        /// TeX has no length beyond 16,383 points.
        const LARGEST: f64 = 14_000.0;
        let Figure { size, marks } = self.0;
        let scale = (LARGEST / size.x.max(size.y)).min(1.0);
        let at = move |Spot { x, y }: Spot| {
            display(move |f| write!(f, "({:.1},{:.1})", x * scale, y * scale))
        };
        let picture = display(|f| {
            writeln!(
                f,
                r"\begin{{tikzpicture}}[x=1pt, y=-1pt, every node/.style={{scale={scale:.3}}}, {STYLES}]"
            )?;
            writeln!(f, r"\path (0,0) rectangle {};", at(*size))?;
            for mark in marks {
                match *mark {
                    Mark::Circle { centre, radius, ink } => {
                        writeln!(
                            f,
                            r"\path[{}] {} circle[radius={:.1}pt];",
                            style(ink),
                            at(centre),
                            radius * scale
                        )?;
                    }
                    Mark::Box { corner, size, ink } => {
                        writeln!(
                            f,
                            r"\path[{}] {} rectangle +{};",
                            style(ink),
                            at(corner),
                            at(size)
                        )?;
                    }
                    Mark::Line { from, to, ink } => {
                        writeln!(f, r"\path[{}] {} -- {};", style(ink), at(from), at(to))?
                    }
                    Mark::Arrow { from, ref segments, ink } => {
                        write!(
                            f,
                            r"\draw[->{}] {}",
                            if ink == Ink::Reverse { ", red" } else { "" },
                            at(from)
                        )?;
                        for &[a, b, end] in segments {
                            write!(f, "\n  .. controls {} and {} .. {}", at(a), at(b), at(end))?;
                        }
                        writeln!(f, ";")?;
                    }
                    Mark::Text { ref atoms, .. } if atoms.is_empty() => {}
                    Mark::Text { at: spot, align, ref atoms } => {
                        let anchor = if align == Align::Left { "base west" } else { "base" };
                        writeln!(
                            f,
                            r"\node[anchor={anchor}] at {} {{${}$}};",
                            at(spot),
                            Math(atoms, Setting::Label)
                        )?;
                    }
                }
            }
            // TeX's letters may be wider than we reckoned, so the page is what was really drawn.
            writeln!(
                f,
                r"\path (current bounding box.south west) +(-2,2) (current bounding box.north east) +(2,-2);"
            )?;
            f.write_str(r"\end{tikzpicture}")
        });
        writeln!(f, r"% Compile this with pdflatex, or \input it after \usepackage{{tikz}}.")?;
        either_way(f, OPENING, picture, CLOSING)
    }
}
