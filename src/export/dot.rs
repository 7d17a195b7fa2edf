//! Nets, causes, channels and legends for Graphviz.
//!
//! Every name goes through [`Quoted`].

use std::fmt::{self, Display, Write};

use super::listing::{ListedTransition, Listing};
use crate::base::id::Id;
use crate::base::text::when;
use crate::engine::{Components, Naming, Run};
use crate::export::draw::{Diagram, FlowGraph, Legend, Party};
use crate::net::{Direction, Label, TestArc, weighted};
use crate::syntax::term::Notation;

/// The look of states and of events.
pub const ROUNDED: &str = "node [shape=box, style=rounded, height=0.3, fontsize=11];";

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
                '\n' => f.write_str("\\n")?,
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

/// The legend, as the label of the graph.
pub fn legend_dot(legend: &Legend, f: &mut fmt::Formatter) -> fmt::Result {
    let mut lines = Vec::new();
    for [name, term] in &legend.terms {
        lines.push(format!("{} = {}", name.text, term.text));
    }
    if !lines.is_empty() {
        lines.push(" ".to_owned());
    }
    for convention in &legend.conventions {
        lines.push(format!("{}: {}", convention.in_words(), convention.meaning().text));
    }
    lines.extend(legend.remarks.iter().map(|remark| remark.text.clone()));
    if lines.is_empty() {
        return Ok(());
    }
    write!(f, r#"  fontsize=11; labeljust=l; label=" \l""#)?;
    for line in lines {
        write!(f, "\n    + {} + \"\\l\"", Quoted(&line))?;
    }
    writeln!(f, ";")
}

/// Key places are blue and reversing transitions red, as in the paper's figures.
pub fn net_dot(net: &Listing, f: &mut fmt::Formatter) -> fmt::Result {
    const PLACE: &str = "shape=circle, fixedsize=shape, width=0.3";
    const TRANSITION: &str = "shape=box, height=0.3, width=0.3";
    const BLUE: &str = r##", color="#3333ff", style=filled, fillcolor="#ccccff""##;
    const RED: &str = r##", color="#ff3333", style=filled, fillcolor="#ffb3b3""##;
    writeln!(f, "digraph net {{\n  nodesep=0.25; node [fontsize=11]; edge [arrowsize=0.7];")?;
    for (index, place) in net.all_places() {
        let tokens = match place.tokens {
            0 => " ".to_owned(),
            1 => "&#9679;".to_owned(),
            many => many.to_string(),
        };
        let (name, colour) = (Quoted(&place.name), when(place.key, BLUE));
        // The name is the last line of the label, below the circle. Graphviz keeps room for a
        // label, and none for an `xlabel`.
        writeln!(f, r#"  p{index} [{PLACE}, label=" \n \n{tokens}\n \n" + {name}{colour}];"#)?;
    }
    for (index, transition) in net.transitions.iter().enumerate() {
        let ListedTransition { name, detailed, direction, forward, pre, post, .. } = transition;
        let is_reverse = *direction == Direction::Reverse;
        let label = Label::read(detailed).spelled(Notation::Unicode).to_string();
        let (label, name, colour) = (Quoted(&label), Quoted(name), when(is_reverse, RED));
        let arc = when(is_reverse, " [color=red, constraint=false]");
        writeln!(f, "  t{index} [{TRANSITION}, label={label}, tooltip={name}{colour}];")?;
        let weight = |weight| if weight > 1 { format!(" [label={weight}]") } else { String::new() };
        for (place, many) in weighted(pre) {
            writeln!(f, "  p{} -> t{index}{arc}{};", place.index(), weight(many))?;
        }
        for (place, many) in weighted(post) {
            writeln!(f, "  t{index} -> p{}{arc}{};", place.index(), weight(many))?;
        }
        let (tested, kind) = transition.tests;
        let look = match kind {
            TestArc::Read => r##"arrowhead=none, color="#3333ff""##,
            TestArc::Inhibitor => "arrowhead=odot, color=red, constraint=false",
        };
        for place in tested {
            writeln!(f, "  p{} -> t{index} [{look}];", place.index())?;
        }
        if is_reverse {
            writeln!(f, "  {{rank=same; t{forward}; t{index}}}")?;
        }
    }
    writeln!(f, "}}")
}

/// Events are numbered in the order of reading, so that interleavings give one text.
pub fn causes_dot(
    run: &Run,
    diagram: &Diagram,
    naming: Naming,
    f: &mut fmt::Formatter,
) -> fmt::Result {
    let words = run.words(Notation::Unicode);
    let components = Components::of(run.term());
    let order = diagram.in_order();
    let mut number = vec![0; order.len()];
    for (position, &event) in order.iter().enumerate() {
        number[event] = position;
    }
    writeln!(f, "digraph causes {{\n  {ROUNDED}")?;
    for (position, &event) in order.iter().enumerate() {
        let event = &diagram.events[event];
        let parties = match run.term() {
            Some(marking) if naming == Naming::Components => {
                Some(components.parties(&marking.net, event.transition))
            }
            _ => words.parties(event.transition),
        };
        let parties = parties.map(|who| format!("\n{who}"));
        let label = words.label(event.transition) + &parties.unwrap_or_default();
        writeln!(f, "  e{position} [label={}];", Quoted(&label))?;
        for &cause in &event.causes {
            writeln!(f, "  e{} -> e{position};", number[cause])?;
        }
    }
    writeln!(f, "}}")
}

/// A link is a node too, since more than two may know it.
pub fn channels_dot(graph: &FlowGraph, f: &mut fmt::Formatter) -> fmt::Result {
    writeln!(f, "graph channels {{\n  layout=neato; overlap=false; {ROUNDED}")?;
    for (index, Party { name, state }) in graph.parties.iter().enumerate() {
        let label = state.as_ref().map_or(name.clone(), |state| format!("{name}\n{}", state.text));
        let look = when(index == graph.topology.threads.len(), ", style=dotted");
        writeln!(f, "  p{index} [label={}{look}];", Quoted(&label))?;
    }
    for (index, (holders, links)) in graph.bundles().iter().enumerate() {
        let colour = if graph.topology.is_private(links[0]) { "#3333ff" } else { "black" };
        let label = graph.names(links);
        writeln!(
            f,
            r#"  c{index} [shape=plain, label={}, fontcolor="{colour}"];"#,
            Quoted(&label)
        )?;
        for party in holders {
            writeln!(f, r#"  p{party} -- c{index} [color="{colour}"];"#)?;
        }
    }
    writeln!(f, "}}")
}
