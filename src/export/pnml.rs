//! A net as a PNML place/transition net, at its current marking.
//!
//! Other tools see an ordinary net. Elements under `<toolspecific>` say which places we added,
//! which transitions reverse and which prefixes may be left waiting, so that it reads back as the
//! same reversible net, with the same deadlocks.

use std::fmt::{self, Display};

use super::listing::Listing;
use super::xml::Escaped;
use crate::id::Id;
use crate::net::{Direction, Net, PlaceId, Purpose, Subnet, Termination};
use crate::read::EXTENSION_VERSION;

pub struct Pnml<'a> {
    listing: &'a Listing<'a>,
    termination: Termination<PlaceId>,
    is_cut: bool,
}

impl<'a> Pnml<'a> {
    pub fn of(listing: &'a Listing, net: &dyn Net, subnet: &Subnet) -> Self {
        let termination = net
            .termination(Box::new(subnet.places.values().copied()))
            .map(|place| subnet.places.find(&place));
        Self { listing, termination, is_cut: subnet.is_cut }
    }

    /// What is said of the net as a whole, after its page.
    fn write_ending(&self, f: &mut fmt::Formatter, ours: &str) -> fmt::Result {
        if let Termination::Final(markings) = &self.termination {
            writeln!(f, "    <finalmarkings>")?;
            for marking in markings {
                write!(f, "      <marking>")?;
                for tokens in marking.chunk_by(|one, other| one == other) {
                    let (place, count) = (tokens[0].index(), tokens.len());
                    write!(f, r#"<place idref="p{place}"><text>{count}</text></place>"#)?;
                }
                writeln!(f, "</marking>")?;
            }
            writeln!(f, "    </finalmarkings>")?;
        }
        write!(f, "    {ours}{}", if self.is_cut { "<cut/>" } else { "" })?;
        if let Termination::NoneWaiting(prefixes) = &self.termination {
            write!(f, "<waiting>")?;
            for needs in prefixes {
                write!(f, "\n      <prefix>")?;
                needs
                    .iter()
                    .try_for_each(|place| write!(f, r#"<needs ref="p{}"/>"#, place.index()))?;
                write!(f, "</prefix>")?;
            }
            write!(f, "</waiting>")?;
        }
        writeln!(f, "</toolspecific>")
    }
}

impl Display for Pnml<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";
        let ours = format!(r#"<toolspecific tool="unravel" version="{EXTENSION_VERSION}">"#);
        writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(f, r#"<pnml xmlns="{GRAMMAR}/pnml">"#)?;
        writeln!(f, "  <net id=\"net\" type=\"{GRAMMAR}/ptnet\">\n    <page id=\"page\">")?;
        for (index, place) in self.listing.all_places() {
            write!(
                f,
                r#"      <place id="p{index}"><name><text>{}</text></name>"#,
                Escaped(&place.name)
            )?;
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
        for (index, transition) in self.listing.transitions.iter().enumerate() {
            write!(
                f,
                r#"      <transition id="t{index}"><name><text>{}</text></name>{ours}"#,
                Escaped(&transition.name)
            )?;
            match transition.direction {
                Direction::Reverse => write!(f, r#"<reverses ref="t{}"/>"#, transition.forward)?,
                Direction::Forward => {
                    write!(f, "<label>{}</label>", Escaped(&transition.detailed))?
                }
            }
            let commits = if transition.is_reversible { "" } else { "<irreversible/>" };
            writeln!(f, "{commits}</toolspecific></transition>")?;
        }
        for (index, transition) in self.listing.transitions.iter().enumerate() {
            let own = format!("t{index}");
            let pre =
                transition.pre.iter().map(|place| (format!("p{}", place.index()), own.clone()));
            let post =
                transition.post.iter().map(|place| (own.clone(), format!("p{}", place.index())));
            for (source, target) in pre.chain(post) {
                writeln!(
                    f,
                    r#"      <arc id="{source}-{target}" source="{source}" target="{target}"/>"#
                )?;
            }
        }
        writeln!(f, "    </page>")?;
        self.write_ending(f, &ours)?;
        writeln!(f, "  </net>\n</pnml>")
    }
}
