//! Nets and causes as plain text.

use std::fmt;

use super::listing::Listing;
use crate::engine::Run;
use crate::net::Direction;
use crate::syntax::Notation;
use crate::text::{counted, listed};

pub struct Text<'a>(pub &'a Listing<'a>, pub Notation);

pub fn place_sign(key: bool, marked: bool, notation: Notation) -> &'static str {
    match (key, marked) {
        (false, true) => notation.pick("*", "●"),
        (false, false) => notation.pick("o", "○"),
        (true, true) => notation.pick("#", "◆"),
        (true, false) => notation.pick("=", "◇"),
    }
}

pub fn arrow(direction: Direction, notation: Notation) -> &'static str {
    match direction {
        Direction::Forward => notation.pick("->", "→"),
        Direction::Reverse => notation.pick("<-", "←"),
    }
}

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
