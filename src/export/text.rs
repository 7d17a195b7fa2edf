//! Nets and causes as plain text.

use std::fmt;

use super::listing::Listing;
use super::signs::{arrow, place_sign};
use crate::engine::Run;
use crate::net::Direction;
use crate::term::Notation;
use crate::text::{counted, listed};

pub struct Text<'a>(pub &'a Listing<'a>, pub Notation);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self(net, notation) = *self;
        let sign = |key, marked| place_sign(key, marked, notation);
        let legend = format!(
            "{} marked, {} empty; {} {} key places",
            sign(false, true),
            sign(false, false),
            sign(true, true),
            sign(true, false)
        );
        writeln!(f, "{} ({legend})", counted(net.places.len(), "place"))?;
        for (_, place) in net.all_places() {
            let crowd = if place.tokens > 1 {
                format!("  ({} tokens)", place.tokens)
            } else {
                String::new()
            };
            writeln!(f, "  {} {}{crowd}", sign(place.key, place.marked), place.name)?;
        }
        let legend = format!(
            "{} forward, {} reverse",
            arrow(Direction::Forward, notation),
            arrow(Direction::Reverse, notation)
        );
        writeln!(f, "\n{} ({legend})", counted(net.transitions.len(), "transition"))?;
        for transition in &net.transitions {
            let enabled = if transition.enabled { ", enabled" } else { "" };
            writeln!(
                f,
                "  {} {}  ({}{enabled})",
                arrow(transition.direction, notation),
                transition.name,
                transition.label
            )?;
            writeln!(f, "      takes  {}", net.names(transition.pre).join("   "))?;
            writeln!(f, "      gives  {}", net.names(transition.post).join("   "))?;
        }
        Ok(())
    }
}

/// Each action with its direct causes.
pub struct Causes<'a>(pub &'a Run);

impl fmt::Display for Causes<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let words = self.0.words(Notation::Ascii);
        self.0.done().try_for_each(|(_, done)| {
            let causes = self.0.game().causes(done).into_iter().map(|cause| words.action(cause));
            match listed(causes, usize::MAX).as_str() {
                "" => writeln!(f, "{}", words.action(done)),
                causes => writeln!(f, "{}  after {causes}", words.action(done)),
            }
        })
    }
}
