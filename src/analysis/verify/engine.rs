//! The engine that users step, held against what the arcs say.
//!
//! The engine stores only key places. Here it is asked what any token game can be asked.

use super::report::Flaw;
use crate::base::id::{IndexMap, IndexSet};
use crate::engine::TokenGame;
use crate::net::{Direction, Move, Place};

/// The tokens of each marked place.
pub type Counts = IndexMap<Place, u32>;

/// Compares the enabled moves. `is_known` says of a move whether the arcs have it at all.
pub fn compare_moves(
    game: &dyn TokenGame,
    enabled: &IndexSet<Move>,
    is_known: impl Fn(Move) -> bool,
) -> Result<(), Flaw> {
    let is_missing = |&step: &Move| !game.is_enabled(step);
    let missing = enabled.iter().copied().find(is_missing);
    let mut offered = Direction::BOTH.into_iter().flat_map(|direction| {
        game.enabled(direction).iter().map(move |&transition| Move { transition, direction })
    });
    let extra = || offered.find(|&step| !enabled.contains(&step) && is_known(step));
    match missing.or_else(extra) {
        Some(step) => Err(Flaw::EngineMove(step)),
        None => Ok(()),
    }
}

/// Compares the marking, both as the engine lists it and as it answers for each place.
pub fn compare_marking(game: &dyn TokenGame, counts: &Counts) -> Result<(), Flaw> {
    let (running, left_over) = game.marked();
    let listed = IndexSet::from_iter(running.chain(left_over));
    let unlisted =
        counts.keys().find(|place| !matches!(place, Place::Key(_)) && !listed.contains(*place));
    match unlisted.or(listed.iter().find(|&place| !counts.contains_key(place))) {
        Some(&place) => Err(Flaw::EngineTokens(place)),
        None => compare_places(game, counts.iter().map(|(&place, &count)| (place, count))),
    }
}

pub fn compare_places(
    game: &dyn TokenGame,
    mut counts: impl Iterator<Item = (Place, u32)>,
) -> Result<(), Flaw> {
    match counts.find(|&(place, count)| game.tokens(place) != count) {
        Some((place, _)) => Err(Flaw::EngineTokens(place)),
        None => Ok(()),
    }
}
