//! Nets and causes for Graphviz.

use std::fmt::{self, Display, Write};

use super::listing::Listing;
use crate::draw::Diagram;
use crate::engine::Run;
use crate::id::Id;
use crate::net::Direction;
use crate::term::Notation;

/// A string in quotes. Graphviz reads backslashes and HTML entities even there.
pub struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        /// Graphviz refuses longer strings, but joins parts.
        const PART: usize = 2_000;
        f.write_char('"')?;
        for (count, c) in (1..).zip(self.0.chars()) {
            match c {
                '"' | '\\' => write!(f, "\\{c}")?,
                '&' => f.write_str("&amp;")?,
                c => f.write_char(c)?,
            }
            if count % PART == 0 {
                f.write_str("\" + \"")?;
            }
        }
        f.write_char('"')
    }
}

pub struct NetDot<'a>(pub &'a Listing<'a>);

impl Display for NetDot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "digraph net {{\n  nodesep=0.7; node [fontsize=11]; edge [arrowsize=0.7];")?;
        for (index, place) in self.0.all_places() {
            let tokens = if place.tokens > 1 {
                place.tokens.to_string()
            } else {
                "&#9679;".repeat(place.tokens as usize)
            };
            let colour = if place.key {
                r##", color="#3333ff", style=filled, fillcolor="#ccccff""##
            } else {
                ""
            };
            writeln!(
                f,
                "  p{index} [shape=circle, fixedsize=true, width=0.3, label=\"{tokens}\", xlabel={}{colour}];",
                Quoted(&place.name)
            )?;
        }
        for (index, transition) in self.0.transitions.iter().enumerate() {
            let is_reverse = transition.direction == Direction::Reverse;
            let (colour, arc) = match is_reverse {
                true => (
                    r##", color="#ff3333", style=filled, fillcolor="#ffb3b3""##,
                    " [color=red, constraint=false]",
                ),
                false => ("", ""),
            };
            let (label, name) = (Quoted(&transition.label), Quoted(&transition.name));
            writeln!(
                f,
                "  t{index} [shape=box, height=0.3, width=0.3, label={label}, tooltip={name}{colour}];"
            )?;
            transition
                .pre
                .iter()
                .try_for_each(|place| writeln!(f, "  p{} -> t{index}{arc};", place.index()))?;
            transition
                .post
                .iter()
                .try_for_each(|place| writeln!(f, "  t{index} -> p{}{arc};", place.index()))?;
            if is_reverse {
                writeln!(f, "  {{rank=same; t{}; t{index}}}", transition.forward)?;
            }
        }
        writeln!(f, "}}")
    }
}

/// Events are numbered in the order of reading, so that interleavings give one text.
pub struct CausesDot<'a>(pub &'a Run, pub &'a Diagram);

impl Display for CausesDot<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self(run, diagram) = *self;
        let order = diagram.in_order();
        let mut number = vec![0; order.len()];
        order.iter().enumerate().for_each(|(position, &event)| number[event] = position);
        writeln!(
            f,
            "digraph causes {{\n  node [shape=box, style=rounded, height=0.3, fontsize=11];"
        )?;
        for (position, event) in order.iter().map(|&event| &diagram.events[event]).enumerate() {
            let words = run.words(Notation::Unicode);
            let parties = words.parties(event.transition).map(|who| format!("  ({who})"));
            let label = words.label(event.transition) + &parties.unwrap_or_default();
            writeln!(f, "  e{position} [label={}];", Quoted(&label))?;
            event
                .causes
                .iter()
                .try_for_each(|&cause| writeln!(f, "  e{} -> e{position};", number[cause]))?;
        }
        writeln!(f, "}}")
    }
}
