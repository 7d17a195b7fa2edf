//! The finite part of the net of a process that lies within a depth.
//!
//! A prefix is in it with all its transitions or with none, so what can fire within the depth fires
//! as in the whole net.

use super::element::Node;
use super::offers::Offers;
use super::reversible::KeyPlaces;
use super::subnet::{Extent, Subnet};
use super::unfolding::Unfolding;
use crate::base::halt::Halt;
use crate::base::limit::Limit;
use crate::syntax::term::Instances;

impl Unfolding {
    /// Unfolds the net to `extent`, and takes all of that. The regions are visited depth first, in
    /// the term's order, and the size is checked before each is unfolded.
    pub fn subnet(
        &mut self,
        extent: Extent,
        performed: impl Fn(Node) -> bool,
    ) -> Result<Subnet, Halt> {
        let mut regions = Vec::new();
        let mut frontier = Vec::new();
        let mut offers = Offers::default();
        let mut instances = Instances::since(&self.terms);
        // Each transition brings its key place.
        let size_of_transition = if self.key_places == KeyPlaces::Kept { 2 } else { 1 };
        let mut places = self.terms.width(self.process()).places as usize;
        let mut pending = vec![(self.root(), 0)];
        while let Some((region, depth)) = pending.pop() {
            regions.push(region);
            let later = pending.len();
            for prefix in self.first_prefixes(region).collect::<Vec<_>>() {
                let (bound, cost) = match extent {
                    Extent::Whole | Extent::AtMost(_) => (usize::MAX, 0),
                    Extent::Depth(bound) => (bound, 1),
                    Extent::Ahead(bound) if performed(prefix) => (bound, 0),
                    Extent::Ahead(bound) => (bound, 1),
                };
                if depth >= bound {
                    frontier.push(prefix);
                    continue;
                }
                offers.offer(self, prefix);
                self.terms.reach(self.after(prefix))?;
                Limit::Instances.check(instances.bytes(&self.terms))?;
                places += self.terms.width(self.after(prefix)).places as usize;
                extent.check(places + size_of_transition * offers.transitions().len())?;
                pending.push((self.unfold(prefix)?, depth + cost));
            }
            pending[later..].reverse();
        }
        let places = regions.iter().flat_map(|&region| self.initial_marking(region));
        let subnet = Subnet::of(self, places, offers.transitions().iter().copied())?;
        Ok(Subnet { is_cut: !frontier.is_empty(), frontier, ..subnet })
    }
}
