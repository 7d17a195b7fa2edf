//! What the outside knows of two processes that are compared.
//!
//! It may send either of them any free channel of both.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::run::Run;
use super::term_marking::TermMarking;
use crate::base::halt::{Halt, broken};

impl Run {
    /// The free channels of both, if one of them passes channels.
    pub fn shared_channels(runs: [&Self; 2]) -> Option<BTreeSet<Arc<str>>> {
        if !runs.iter().any(|run| run.game().passes_channels()) {
            return None;
        }
        let nets = runs.into_iter().filter_map(Run::term).map(|marking| &marking.net);
        Some(nets.flat_map(|net| net.first_terms().free_channels(net.process())).collect())
    }

    /// The same state, where the outside may send `more` channels beside the model's own.
    pub fn also_knowing(self, more: Vec<String>) -> Result<Self, Halt> {
        let Some(marking) = self.term().filter(|_| !more.is_empty()) else { return Ok(self) };
        let mut channels = marking.net.terms.declarations.outside.clone();
        channels.extend(more.into_iter().map(Arc::from));
        Ok(self.knowing(&channels)?.unwrap_or(self))
    }

    /// The same state of a model that passes channels, and to which the outside may send `channels`.
    /// `None` if that changes nothing.
    pub fn knowing(&self, channels: &BTreeSet<Arc<str>>) -> Result<Option<Self>, Halt> {
        let Some(TermMarking { net, .. }) = self.term().filter(|_| !self.backtracks()) else {
            return Ok(None);
        };
        let mut terms = net.first_terms().clone();
        let is_known = terms.passes_channels() && channels.len() == net.openings.free.len();
        if is_known || !(terms.passes_channels() || terms.channels.has_open_inputs()) {
            return Ok(None);
        }
        terms.declarations.channels.get_or_insert_default().extend(channels.iter().cloned());
        let mut run = Self::new(Box::new(TermMarking::initial(net.folded_with(terms)?)?));
        run.level = self.level;
        for (key, done) in self.done() {
            let same = run
                .game_mut()
                .adopt(self.game(), done)
                .filter(|&same| run.assume(same, Some(key)).is_ok());
            let same = same.ok_or_else(|| broken("more channels outside disable no step"))?;
            run.written_keys.extend(self.written_keys.get(&done).map(|name| (same, name.clone())));
        }
        Ok(Some(run))
    }
}
