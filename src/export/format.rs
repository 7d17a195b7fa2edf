//! The formats of nets, of event structures, and of diagrams such as the causes.
//!
//! The commands and the screen both export through here.

use std::fmt;

use super::dot::{causes_dot, channels_dot, net_dot};
use super::error::ExportError;
use super::events::EventListing;
use super::json::json;
use super::listing::Listing;
use super::text::{causes_text, channels_text, net_text};
use super::{pnml, svg, tikz};
use crate::analysis::events::EventStructure;
use crate::base::halt::Halt;
use crate::base::limit::{Limit, spelled};
use crate::base::text::{Named, display};
use crate::engine::{Components, Naming, Run, TermMarking};
use crate::export::draw::{Detail, Diagram, Figure, FlowGraph, RowOrder, Shown};
use crate::net::{Extent, Subnet};
use crate::syntax::term::Notation;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NetFormat {
    Text,
    Json,
    Dot,
    Svg,
    Tikz,
    Pnml,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DiagramFormat {
    Text,
    Dot,
    Svg,
    Tikz,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventsFormat {
    Text,
    Json,
    Dot,
    Svg,
    Tikz,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FigureFormat {
    Svg,
    Tikz,
}

impl Named for NetFormat {
    #[rustfmt::skip]
    const NAMES: &[(Self, &str)] = &[
        (Self::Text, "text"), (Self::Json, "json"), (Self::Dot, "dot"), (Self::Svg, "svg"),
        (Self::Tikz, "tikz"), (Self::Tikz, "tex"), (Self::Pnml, "pnml"),
    ];
}

impl Named for DiagramFormat {
    #[rustfmt::skip]
    const NAMES: &[(Self, &str)] = &[
        (Self::Text, "text"), (Self::Dot, "dot"), (Self::Svg, "svg"), (Self::Tikz, "tikz"),
        (Self::Tikz, "tex"),
    ];
}

impl Named for EventsFormat {
    #[rustfmt::skip]
    const NAMES: &[(Self, &str)] = &[
        (Self::Text, "text"), (Self::Json, "json"), (Self::Dot, "dot"), (Self::Svg, "svg"),
        (Self::Tikz, "tikz"), (Self::Tikz, "tex"),
    ];
}

/// A finite net whole, and so a file's. Of an infinite one, all that is done and a few prefixes
/// more, with how many.
pub fn usual_subnet(run: &mut Run) -> Result<(Subnet, Option<usize>), Halt> {
    if run.game().can_be_shown_whole() {
        return Ok((run.game_mut().subnet(Extent::Whole)?, None));
    }
    let mut ahead = 3;
    loop {
        match run.game_mut().subnet(Extent::Ahead(ahead)) {
            Err(Halt::Limit(_)) if ahead > 1 => ahead -= 1,
            Err(halt) => return Err(halt),
            Ok(subnet) => {
                let cut = subnet.is_cut.then_some(ahead);
                return Ok((subnet, cut));
            }
        }
    }
}

pub fn net(
    run: &Run,
    subnet: &Subnet,
    format: NetFormat,
    detail: Detail,
    signs: Notation,
) -> Result<String, ExportError> {
    let named = |naming| Listing::of(run, subnet, Detail { naming, ..detail });
    let listing = || named(detail.naming);
    // What programs read has exact names.
    let exact = || named(Naming::Exact);
    let drawn = |format| figure(&Figure::of_net(run, subnet, detail)?, format);
    Ok(match format {
        NetFormat::Text => written(&listing()?, |net, f| net_text(net, signs, f))?,
        NetFormat::Json => json(&exact()?)?,
        NetFormat::Dot => written(&listing()?, net_dot)?,
        NetFormat::Pnml => written(&exact()?, |net, f| pnml::pnml(net, run.net(), subnet, f))?,
        NetFormat::Svg => drawn(FigureFormat::Svg)?,
        NetFormat::Tikz => drawn(FigureFormat::Tikz)?,
    })
}

pub fn causes(run: &Run, format: DiagramFormat, naming: Naming) -> Result<String, Limit> {
    let diagram = || Diagram::of(run, &run.actions().collect(), &[], RowOrder::Packed);
    let drawn = |format| figure(&Figure::of_causes(run, &diagram(), naming), format);
    match format {
        DiagramFormat::Text => written(run, |run, f| causes_text(run, naming, f)),
        DiagramFormat::Dot => written(&diagram(), |diagram, f| causes_dot(run, diagram, naming, f)),
        DiagramFormat::Svg => drawn(FigureFormat::Svg),
        DiagramFormat::Tikz => drawn(FigureFormat::Tikz),
    }
}

/// Who knows which channel.
pub fn channels(marking: &TermMarking, format: DiagramFormat) -> Result<String, Limit> {
    let graph =
        |most| FlowGraph::of(marking, &Components::of(Some(marking)), Notation::Ascii, most);
    let drawn = |format| figure(&Figure::of_channels_alone(&graph(FlowGraph::MOST_DRAWN)), format);
    match format {
        DiagramFormat::Text => written(&graph(usize::MAX), channels_text),
        DiagramFormat::Dot => written(&graph(usize::MAX), channels_dot),
        DiagramFormat::Svg => drawn(FigureFormat::Svg),
        DiagramFormat::Tikz => drawn(FigureFormat::Tikz),
    }
}

pub fn events(
    structure: &EventStructure,
    format: EventsFormat,
    prevention: Shown,
    signs: Notation,
) -> Result<String, ExportError> {
    let listing = || EventListing::of(structure, prevention);
    let drawn = |format| figure(&Figure::of_events(structure, prevention)?, format);
    Ok(match format {
        EventsFormat::Text => written(&listing()?, |events, f| events.text(signs, f))?,
        EventsFormat::Json => json(&listing()?.json())?,
        EventsFormat::Dot => written(&listing()?, EventListing::dot)?,
        EventsFormat::Svg => drawn(FigureFormat::Svg)?,
        EventsFormat::Tikz => drawn(FigureFormat::Tikz)?,
    })
}

pub fn figure(figure: &Figure, format: FigureFormat) -> Result<String, Limit> {
    match format {
        FigureFormat::Svg => written(figure, svg::svg),
        FigureFormat::Tikz => written(figure, tikz::tikz),
    }
}

/// What `write` makes of `thing`, within the limit on output.
fn written<T>(
    thing: &T,
    write: impl Fn(&T, &mut fmt::Formatter) -> fmt::Result,
) -> Result<String, Limit> {
    spelled(display(|f| write(thing, f)))
}
