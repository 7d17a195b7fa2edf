//! The formats of nets and of causes.

use super::error::ExportError;
use super::json::json;
use super::listing::Listing;
use super::{dot, pnml, svg, text, tikz};
use crate::draw::{Detail, Diagram, Figure};
use crate::engine::Run;
use crate::limit::{Limit, spelled};
use crate::net::{Extent, Subnet};
use crate::term::Notation;
use crate::text::Named;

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
pub enum CausesFormat {
    Text,
    Dot,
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

impl Named for CausesFormat {
    #[rustfmt::skip]
    const NAMES: &[(Self, &str)] = &[
        (Self::Text, "text"), (Self::Dot, "dot"), (Self::Svg, "svg"), (Self::Tikz, "tikz"),
        (Self::Tikz, "tex"),
    ];
}

/// A finite net whole. Of an infinite one, all that is done and a few prefixes more, with how many.
pub fn usual_subnet(run: &mut Run) -> Result<(Subnet, Option<usize>), Limit> {
    if run.game().is_finite() {
        return Ok((run.game_mut().subnet(Extent::Whole)?, None));
    }
    let mut ahead = 3;
    loop {
        match run.game_mut().subnet(Extent::Ahead(ahead)) {
            Err(_) if ahead > 1 => ahead -= 1,
            subnet => return Ok((subnet?, Some(ahead))),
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
    let listing = || Listing::of(run, subnet, detail.reverses);
    let figure = || Figure::of_net(run, subnet, detail);
    Ok(match format {
        NetFormat::Text => spelled(text::Text(&listing()?, signs))?,
        NetFormat::Json => json(&listing()?)?,
        NetFormat::Dot => spelled(dot::NetDot(&listing()?))?,
        NetFormat::Pnml => spelled(pnml::Pnml::of(&listing()?, run.net(), subnet))?,
        NetFormat::Svg => spelled(svg::Svg(&figure()?))?,
        NetFormat::Tikz => spelled(tikz::Tikz(&figure()?))?,
    })
}

pub fn causes(run: &Run, format: CausesFormat) -> Result<String, Limit> {
    let diagram = || Diagram::of(run, &run.actions().collect(), &[], Notation::Ascii);
    match format {
        CausesFormat::Text => spelled(text::Causes(run)),
        CausesFormat::Dot => spelled(dot::CausesDot(run, &diagram())),
        CausesFormat::Svg => spelled(svg::Svg(&Figure::of_causes(run, &diagram()))),
        CausesFormat::Tikz => spelled(tikz::Tikz(&Figure::of_causes(run, &diagram()))),
    }
}
