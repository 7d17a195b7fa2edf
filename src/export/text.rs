//! Nets and causes as plain text.
//!
//! Names are in full, as scripts take them.

use std::fmt;

use super::listing::{ListedPlace, ListedTransition, Listing};
use super::signs::{arrow, place_sign};
use crate::engine::Run;
use crate::net::Direction;
use crate::term::Notation;
use crate::text::{counted, listed, when};

pub fn net_text(net: &Listing, notation: Notation, f: &mut fmt::Formatter) -> fmt::Result {
    let sign = |key, marked| place_sign(key, marked, notation);
    let [marked, empty, done, not_done] =
        [sign(false, true), sign(false, false), sign(true, true), sign(true, false)];
    let places = counted(net.places.len(), "place");
    writeln!(f, "{places} ({marked} marked, {empty} empty; {done} {not_done} key places)")?;
    for (_, ListedPlace { name, key, marked, tokens, .. }) in net.all_places() {
        let crowd = format!("  ({tokens} tokens)");
        writeln!(f, "  {} {name}{}", sign(*key, *marked), when(*tokens > 1, &crowd))?;
    }
    let [forward, reverse] = Direction::BOTH.map(|direction| arrow(direction, notation));
    let transitions = counted(net.transitions.len(), "transition");
    writeln!(f, "\n{transitions} ({forward} forward, {reverse} reverse)")?;
    for ListedTransition { name, label, direction, enabled, pre, post, .. } in &net.transitions {
        let (arrow, enabled) = (arrow(*direction, notation), when(*enabled, ", enabled"));
        writeln!(f, "  {arrow} {name}  ({label}{enabled})")?;
        writeln!(f, "      takes  {}", net.names(pre).join("   "))?;
        writeln!(f, "      gives  {}", net.names(post).join("   "))?;
    }
    Ok(())
}

/// Each action with its direct causes.
pub fn causes_text(run: &Run, f: &mut fmt::Formatter) -> fmt::Result {
    let words = run.words(Notation::Ascii);
    run.actions().try_for_each(|done| {
        let causes = run.game().causes(done).into_iter().map(|cause| words.action(cause));
        let causes = listed(causes, usize::MAX);
        writeln!(f, "{}{}{causes}", words.action(done), when(!causes.is_empty(), "  after "))
    })
}
