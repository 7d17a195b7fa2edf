//! The runs that can be shown only at some levels.

use super::level::Level;
use super::run::Run;
use crate::net::KeyPlaces;

impl Run {
    /// Why this run makes sense only at the level `net`, if that is so.
    pub fn needs_the_net(&self) -> Option<&'static str> {
        if self.term().is_none() {
            Some("this model is a net or an .aut file, so it has no CCS term")
        } else if self.net().key_places() == KeyPlaces::Dropped {
            Some("this run shows a Petri net without its key places")
        } else {
            None
        }
    }

    /// A note for the user, if the run cannot be shown at `wanted`.
    pub fn why_not_at(&self, wanted: Level) -> Option<String> {
        let (why, shown) = (
            self.needs_the_net().unwrap_or("this process undoes by itself"),
            self.level_for(wanted),
        );
        (wanted != shown)
            .then(|| format!("{why}, so it is shown at the level {shown}, not {wanted}"))
    }

    /// The level that the run is shown at, when the user asks for `wanted`.
    pub fn level_for(&self, wanted: Level) -> Level {
        if self.needs_the_net().is_some() {
            Level::Net
        } else if self.backtracks() {
            wanted.max(Level::Ccsk)
        } else {
            wanted
        }
    }
}
