//! A net as a PNML place/transition net, at its current marking.
//!
//! Other tools see an ordinary net. Elements under `<toolspecific>` say which places we added,
//! which transitions reverse and which prefixes may be left waiting, so that it reads back as the
//! same reversible net, with the same deadlocks.
//!
//! The standard has no read arcs and no inhibitor arcs. They have a `<type>`, as in PIPE's files.

use std::fmt;

use super::listing::{ListedTransition, Listing};
use super::xml::Escaped;
use crate::base::id::Id;
use crate::base::text::when;
use crate::net::{Coordinates, Direction, Net, Purpose, Subnet, Termination, TestArc, weighted};
use crate::read::EXTENSION_VERSION;

pub fn pnml(
    listing: &Listing,
    net: &dyn Net,
    subnet: &Subnet,
    f: &mut fmt::Formatter,
) -> fmt::Result {
    const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";
    let ours = format!(r#"<toolspecific tool="unravel" version="{EXTENSION_VERSION}">"#);
    let named = |name, at: Option<Coordinates>| {
        let position =
            |Coordinates { x, y }| format!(r#"<graphics><position x="{x}" y="{y}"/></graphics>"#);
        let position = at.map(position).unwrap_or_default();
        format!("<name><text>{}</text></name>{position}", Escaped(name))
    };
    writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(f, r#"<pnml xmlns="{GRAMMAR}/pnml">"#)?;
    writeln!(f, "  <net id=\"net\" type=\"{GRAMMAR}/ptnet\">\n    <page id=\"page\">")?;
    for (index, place) in listing.all_places() {
        write!(f, r#"      <place id="p{index}">{}"#, named(&place.name, place.at))?;
        if place.marked {
            write!(f, "<initialMarking><text>{}</text></initialMarking>", place.tokens)?;
        }
        match place.purpose {
            Purpose::Own => {}
            Purpose::Key => write!(f, "{ours}<key/></toolspecific>")?,
            Purpose::End => write!(f, "{ours}<end/></toolspecific>")?,
        }
        writeln!(f, "</place>")?;
    }
    for (index, transition) in listing.transitions.iter().enumerate() {
        let name = match (transition.drawn, transition.direction) {
            (Some(drawn), Direction::Forward) => named(&drawn.title, drawn.at),
            _ => named(&transition.name, None),
        };
        write!(f, r#"      <transition id="t{index}">{name}{ours}"#)?;
        match transition.direction {
            Direction::Reverse => write!(f, r#"<reverses ref="t{}"/>"#, transition.forward)?,
            Direction::Forward => write!(f, "<label>{}</label>", Escaped(&transition.detailed))?,
        }
        let commits = when(!transition.is_reversible, "<irreversible/>");
        writeln!(f, "{commits}</toolspecific></transition>")?;
    }
    for (index, ListedTransition { pre, post, tests, .. }) in listing.transitions.iter().enumerate()
    {
        let transition = format!("t{index}");
        for (place, weight) in weighted(pre) {
            write_arc(&format!("p{}", place.index()), &transition, weight, f)?;
        }
        for (place, weight) in weighted(post) {
            write_arc(&transition, &format!("p{}", place.index()), weight, f)?;
        }
        let kind = if tests.1 == TestArc::Read { "read" } else { "inhibitor" };
        for place in tests.0.iter().map(|place| format!("p{}", place.index())) {
            write!(
                f,
                r#"      <arc id="{place}-{transition}" source="{place}" target="{transition}">"#
            )?;
            writeln!(f, r#"<type value="{kind}"/></arc>"#)?;
        }
    }
    writeln!(f, "    </page>")?;
    write_ending(net, subnet, &ours, f)?;
    writeln!(f, "  </net>\n</pnml>")
}

fn write_arc(from: &str, to: &str, weight: usize, f: &mut fmt::Formatter) -> fmt::Result {
    write!(f, r#"      <arc id="{from}-{to}" source="{from}" target="{to}""#)?;
    match weight {
        1 => writeln!(f, "/>"),
        _ => writeln!(f, "><inscription><text>{weight}</text></inscription></arc>"),
    }
}

/// What is said of the net as a whole, after its page.
fn write_ending(net: &dyn Net, subnet: &Subnet, ours: &str, f: &mut fmt::Formatter) -> fmt::Result {
    let termination = net.termination(Box::new(subnet.places.values().copied()));
    let termination = termination.map(|place| Some(subnet.places.find(&place)?.index()));
    if let Termination::Final(markings) = &termination {
        writeln!(f, "    <finalmarkings>")?;
        for marking in markings {
            write!(f, "      <marking>")?;
            for (place, tokens) in marking {
                write!(f, r#"<place idref="p{place}"><text>{tokens}</text></place>"#)?;
            }
            writeln!(f, "</marking>")?;
        }
        writeln!(f, "    </finalmarkings>")?;
    }
    write!(f, "    {ours}{}", when(subnet.is_cut, "<cut/>"))?;
    if let Termination::NoneWaiting(prefixes) = &termination {
        write!(f, "<waiting>")?;
        for needs in prefixes {
            let needs = needs.iter().map(|place| format!(r#"<needs ref="p{place}"/>"#));
            write!(f, "\n      <prefix>{}</prefix>", String::from_iter(needs))?;
        }
        write!(f, "</waiting>")?;
    }
    writeln!(f, "</toolspecific>")
}
