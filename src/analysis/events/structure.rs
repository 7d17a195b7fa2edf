//! Bundles, conflict and prevention, read off the arcs of an unravel net.
//!
//! The definitions are those of the paper's conclusion, and bundle event structures are Langerak's
//! (1992). `docs/theory.md` says why this prevention is enough.

use std::collections::{BTreeMap, BTreeSet};

use super::live::live;
use super::prefix::unfolding;
use crate::base::id::{Id, IndexSet};
use crate::base::limit::Limit;
use crate::base::search::{Bound, Budget, Lease, Watch, boxed};
use crate::engine::{Footprint, Run};
use crate::net::{Extent, PlaceId, Subnet, Transition};

/// Exactly one of `causes` must come before `event`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Bundle {
    pub event: usize,
    pub causes: Vec<usize>,
}

/// The relations between some transitions of a subnet, each known by its position among them.
#[derive(Default)]
pub struct Relations {
    /// •s ↦ t, for each place s that t takes or reads and that is not marked at the start. Equal ones count once.
    pub bundles: BTreeSet<Bundle>,
    /// The transitions that share a place in their presets, or one in their postsets. Any two of
    /// one set are in conflict.
    pub rivals: BTreeSet<Vec<usize>>,
    _lease: Lease,
}

/// •s and s•, for a place s.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Around {
    producers: Vec<usize>,
    consumers: Vec<usize>,
    /// They need its token as the consumers do, but do not compete for it.
    readers: Vec<usize>,
}

impl Relations {
    pub fn of(
        subnet: &Subnet,
        is_initial: &[bool],
        flows: &[usize],
        budget: &Budget,
    ) -> Result<Self, Bound> {
        let arcs =
            flows.iter().map(|&flow| subnet.flows[flow].pre.len() + subnet.flows[flow].post.len());
        let mut lease = budget.reserve(130 * subnet.places.len() + 12 * arcs.sum::<usize>())?;
        let mut around = vec![Around::default(); subnet.places.len()];
        for (event, flow) in flows.iter().map(|&flow| &subnet.flows[flow]).enumerate() {
            for place in &flow.post {
                around[place.index()].producers.push(event);
            }
            for place in &flow.pre {
                around[place.index()].consumers.push(event);
            }
            for place in &flow.reads {
                around[place.index()].readers.push(event);
            }
        }
        let unmarked = (0..around.len()).filter(|&place| !is_initial[place]);
        let distinct = IndexSet::from_iter(unmarked.map(|place| &around[place]));
        for Around { producers, consumers, readers } in &distinct {
            lease.grow(
                (consumers.len() + readers.len()).saturating_mul(80 + boxed(8 * producers.len())),
            )?;
        }
        let bundles = distinct.into_iter().flat_map(|Around { producers, consumers, readers }| {
            consumers
                .iter()
                .chain(readers)
                .map(|&event| Bundle { event, causes: producers.clone() })
        });
        let bundles = bundles.collect();
        let sharing = around.into_iter().flat_map(|place| [place.producers, place.consumers]);
        let rivals = sharing.filter(|events| events.len() > 1).collect();
        Ok(Self { bundles, rivals, _lease: lease })
    }

    /// Each pair once, the earlier first.
    pub fn conflicts(&self) -> Result<BTreeSet<[usize; 2]>, Limit> {
        let counts = self.rivals.iter().map(|rivals| rivals.len() * (rivals.len() - 1) / 2);
        Limit::Conflicts.check(counts.sum())?;
        let pairs = self.rivals.iter().flat_map(|rivals| {
            (0..rivals.len()).flat_map(move |first| {
                rivals[first + 1..].iter().map(move |&other| [rivals[first], other])
            })
        });
        Ok(pairs.collect())
    }

    /// The pairs (u, t) in which t• meets •u, so that u prevents the undo of t. Such a place is not
    /// marked at the start, so these are the pairs in which t is in a bundle of u.
    pub fn prevention(&self) -> impl Iterator<Item = [usize; 2]> {
        self.bundles
            .iter()
            .flat_map(|bundle| bundle.causes.iter().map(|&cause| [bundle.event, cause]))
    }
}

/// What `cut` makes of a net that goes on: at depth 3, or less where that is too large.
pub fn at_usual_depth<T>(cut: impl Fn(usize) -> Result<T, Bound>) -> Result<T, Bound> {
    for depth in [3, 2] {
        match cut(depth) {
            Err(bound) if !bound.is_internal() => {}
            found => return found,
        }
    }
    cut(1)
}

pub struct EventStructure {
    /// On the net that the events are transitions of.
    pub run: Run,
    /// Each comes after some cause from each of its bundles.
    pub events: Vec<Transition>,
    pub relations: Relations,
    /// The depth at which the net was cut, if it has more.
    pub depth: Option<usize>,
    /// What ended the search for events, if something did. Then there may be more.
    pub cut: Option<Bound>,
}

impl EventStructure {
    /// That of the model of `run`, from its initial marking. Without a depth, a finite net is taken
    /// whole, and any other as deep as `unravel net` takes it.
    pub fn of(run: &Run, depth: Option<usize>, watch: Watch) -> Result<Self, Bound> {
        let mut footprint = Footprint::since(&*run.game().restarted()?);
        let (run, subnet, depth) = match depth {
            None if !run.game().is_finite() => at_usual_depth(|depth| Self::net(run, Some(depth)))?,
            _ => Self::net(run, depth)?,
        };
        let budget = Budget::default();
        let _lease = budget.reserve(footprint.bytes(run.game()) + subnet.bytes())?;
        let is_marked = |place: usize| run.game().tokens(subnet.places[PlaceId::new(place)]) > 0;
        let is_initial = Vec::from_iter((0..subnet.places.len()).map(is_marked));
        let (flows, cut) = live(&subnet, &is_initial, watch);
        let cut = match cut {
            Some(bound) if bound.is_internal() => return Err(bound),
            cut => cut,
        };
        let events = flows.iter().map(|&flow| subnet.flows[flow].transition).collect();
        let relations = Relations::of(&subnet, &is_initial, &flows, &budget)?;
        Ok(Self { events, relations, run, depth, cut })
    }

    /// An unravel net at its start, the part of it that is wanted, and `depth` if that cut it.
    fn net(run: &Run, depth: Option<usize>) -> Result<(Run, Subnet, Option<usize>), Bound> {
        let (mut start, extent, is_cut) = match run.game().occurrences() {
            Some(net) => {
                let (prefix, is_cut) = unfolding(net, depth.unwrap_or(usize::MAX))?;
                (prefix, Extent::Whole, is_cut)
            }
            None => (
                Run::new(run.game().restarted()?),
                depth.map_or(Extent::Whole, Extent::Depth),
                false,
            ),
        };
        let subnet = start.game_mut().subnet(extent)?;
        let depth = if is_cut || subnet.is_cut { depth } else { None };
        Ok((start, subnet, depth))
    }

    /// The pairs of the prevention relation, for the events that can be undone at all.
    pub fn prevents(&self) -> BTreeSet<[usize; 2]> {
        let pairs = self.relations.prevention();
        pairs.filter(|&[_, undone]| self.run.net().is_reversible(self.events[undone])).collect()
    }

    /// For each event whose label others have too, its number among them, from 1.
    pub fn ranks(&self) -> Vec<Option<usize>> {
        let labels = || self.events.iter().map(|&event| self.run.net().label(event));
        let mut counts = BTreeMap::new();
        let ranks = Vec::from_iter(
            labels().map(|label| *counts.entry(label).and_modify(|count| *count += 1).or_insert(1)),
        );
        labels().zip(ranks).map(|(label, rank)| (counts[&label] > 1).then_some(rank)).collect()
    }
}
