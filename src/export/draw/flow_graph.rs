//! Who knows which channel, with all names spelled out. The screen, a figure, text and DOT are all made from it.

use super::typeset::Caption;
use crate::base::id::IndexMap;
use crate::base::text::{Grouped, head};
use crate::engine::{Components, TermMarking, Topology};
use crate::net::Node;
use crate::syntax::term::value::split_label;
use crate::syntax::term::{Notation, clipped};

pub struct FlowGraph {
    pub topology: Topology,
    pub parties: Vec<Party>,
    /// The name of each link.
    pub channels: Vec<String>,
}

/// A component, or the outside.
pub struct Party {
    pub name: String,
    /// What a component has left to run, unless its name says that.
    pub state: Option<Caption>,
}

impl FlowGraph {
    /// A figure of more components cannot be read.
    pub const MOST_DRAWN: usize = 24;

    pub fn of(
        marking: &TermMarking,
        components: &Components,
        notation: Notation,
        most: usize,
    ) -> Self {
        const LONGEST: usize = 26;
        let (net, topology) = (&marking.net, Topology::of(marking, most));
        let party = |&thread: &Node| {
            let name = head(components.name(net, thread).unwrap_or_default(), LONGEST);
            let term = |notation| {
                clipped(net.terms.print(notation).term(net[thread].written), Some(LONGEST))
            };
            let state =
                Caption { text: term(notation).to_string(), ..Caption::of(term(Notation::Ascii)) };
            let is_as_named = state.text == name
                || split_label(&state.text).0 == name
                    && net.terms.as_constant(net[thread].written).is_some();
            Party { state: (!is_as_named).then_some(state), name }
        };
        let outside =
            topology.has_outside.then(|| Party { name: "outside".to_owned(), state: None });
        let parties = topology.threads.iter().map(party).chain(outside).collect();
        let channels = topology.links.keys().map(|(channel, _)| channel.to_string()).collect();
        Self { topology, parties, channels }
    }

    /// The links by their holders. A figure draws one line for all that have the same.
    pub fn bundles(&self) -> IndexMap<Vec<usize>, Vec<usize>> {
        let mut bundles = IndexMap::<Vec<usize>, Vec<usize>>::default();
        for (link, holders) in self.topology.links.values().enumerate() {
            bundles.entry(holders.keys().copied().collect()).or_default().push(link);
        }
        bundles
    }

    pub fn names(&self, links: &[usize]) -> String {
        Vec::from_iter(links.iter().map(|&link| self.channels[link].as_str())).join(", ")
    }

    /// What a picture lacks, if anything.
    pub fn left_out(&self) -> Option<String> {
        let more = self.topology.left_out;
        (more > 0).then(|| format!("Components that are not shown: {}.", Grouped(more)))
    }
}
