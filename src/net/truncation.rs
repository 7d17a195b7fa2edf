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
use crate::base::search::Instances;

impl Unfolding {
    /// Unfolds the net to `extent`, and takes all of that.
    pub fn subnet(
        &mut self,
        extent: Extent,
        performed: impl Fn(Node) -> bool,
    ) -> Result<Subnet, Halt> {
        let (mut regions, mut frontier) = (Vec::new(), Vec::new());
        let (mut offers, mut instances) = (Offers::default(), Instances::since(&self.terms));
        let mut places = self.terms.width(self.process()).places as usize;
        let mut pending = vec![(self.root(), 0)];
        while let Some((region, depth)) = pending.pop() {
            regions.push(region);
            let later = pending.len();
            for prefix in self.first_prefixes(region).collect::<Vec<_>>() {
                let (bound, cost) = match extent {
                    Extent::Whole | Extent::AtMost(_) => (usize::MAX, 0),
                    Extent::Depth(bound) => (bound, 1),
                    Extent::Ahead(bound) => (bound, usize::from(!performed(prefix))),
                };
                if depth >= bound {
                    frontier.push(prefix);
                    continue;
                }
                offers.offer(self, prefix);
                self.terms.reach(self.after(prefix))?;
                Limit::Instances.check(instances.bytes(&self.terms))?;
                places += self.terms.width(self.after(prefix)).places as usize;
                // Each transition brings its key place.
                let keys = usize::from(self.key_places == KeyPlaces::Kept);
                extent.check(places + (1 + keys) * offers.transitions().len())?;
                pending.push((self.unfold(prefix)?, depth + cost));
            }
            pending[later..].reverse();
        }
        let places = regions.iter().flat_map(|&region| self.initial_marking(region));
        let subnet = Subnet::of(self, places, offers.transitions().iter().copied())?;
        Ok(Subnet { is_cut: !frontier.is_empty(), frontier, ..subnet })
    }
}
