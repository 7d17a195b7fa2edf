//! A net as a PNML place/transition net, at its current marking.
//!
//! Other tools see an ordinary net. Elements under `<toolspecific>` say which places are keys and
//! which transitions reverse, so that it reads back as the same reversible net.

use std::fmt::{self, Display};

use super::listing::Listing;
use super::xml::Escaped;
use crate::id::Id;
use crate::net::Direction;

pub struct Pnml<'a>(pub &'a Listing<'a>);

const OURS: &str = r#"<toolspecific tool="unravel" version="1">"#;

impl Display for Pnml<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";
        writeln!(f, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(f, r#"<pnml xmlns="{GRAMMAR}/pnml">"#)?;
        writeln!(f, "  <net id=\"net\" type=\"{GRAMMAR}/ptnet\">\n    <page id=\"page\">")?;
        for (index, place) in self.0.all_places() {
            write!(
                f,
                r#"      <place id="p{index}"><name><text>{}</text></name>"#,
                Escaped(&place.name)
            )?;
            if place.marked {
                write!(f, "<initialMarking><text>{}</text></initialMarking>", place.tokens)?;
            }
            if place.key {
                write!(f, "{OURS}<key/></toolspecific>")?;
            }
            writeln!(f, "</place>")?;
        }
        for (index, transition) in self.0.transitions.iter().enumerate() {
            write!(
                f,
                r#"      <transition id="t{index}"><name><text>{}</text></name>{OURS}"#,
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
        for (index, transition) in self.0.transitions.iter().enumerate() {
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
        writeln!(f, "    </page>\n  </net>\n</pnml>")
    }
}
