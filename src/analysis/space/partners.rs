//! Which components must move before a thread can: those that may still become its partners.
//!
//! The search for transactions follows only these, so it leaves the other components alone. The answer
//! may name too many, but never too few. It comes from a run in which nothing is ever used up: a prefix
//! can be passed if it is no commit, and is silent or some component may offer its co-action.

use super::local::{LocalMove, Then};
use super::normal::LocalState;
use super::offers::{ComponentOffers, OfferSource, OffersId, PrefixOffer, Sign};
use super::processes::{OpenState, Processes};
use super::skeleton::Skeleton;
use crate::base::id::Id;
use crate::base::search::{Bound, boxed, hashed};
use crate::engine::Event;
use crate::syntax::term::Action;

/// A component is followed through so many of its local states. From there on its text is used.
const MOST_FOLLOWED: u32 = 64;

/// The result of the latest survey.
#[derive(Default)]
pub struct Partners {
    /// Surveys are numbered, so that a mark from an earlier one need not be wiped.
    survey: u64,
    /// Each component as it is now.
    present: Vec<OffersId>,
    /// For each sign: the last survey in which it was shown, and the components that may show it
    /// after a step of their own.
    shown: Vec<(u64, Vec<u32>)>,
    /// The components that may come to offer anything.
    unknown: Vec<u32>,
    followed: Vec<u32>,
    /// The offers that have not been passed, each as its list and its position there.
    waiting: Vec<(OffersId, usize)>,
}

impl Partners {
    /// Finds what each component of `open` may offer later. It costs at most the square of the offers
    /// that it meets, and usually a few passes over them.
    pub fn survey(&mut self, open: &mut OpenState, space: &mut Processes) -> Result<(), Bound> {
        self.survey += 1;
        self.present.clear();
        self.unknown.clear();
        self.waiting.clear();
        self.followed.clear();
        self.followed.resize(open.locals().len(), 0);
        for component in 0..open.locals().len() {
            let source = OfferSource::At(open.locals()[component]);
            let id = space.offers_id(&mut open.skeleton, component as u32, source)?;
            self.present.push(id);
            self.offer(id, None, &open.skeleton);
        }
        let mut is_growing = true;
        while std::mem::take(&mut is_growing) {
            space.budget.spend(self.waiting.len())?;
            let mut position = 0;
            while let Some(&(id, number)) = self.waiting.get(position) {
                if self.may_pass(&open.skeleton.offer_table.offers(id)[number]) {
                    self.waiting.swap_remove(position);
                    is_growing |= self.pass(id, number, &mut open.skeleton, space)?;
                } else {
                    position += 1;
                }
            }
        }
        Ok(())
    }

    fn may_pass(&self, offer: &PrefixOffer) -> bool {
        let is_shown = |&sign: &Sign| self.shown[sign as usize].0 == self.survey;
        offer.is_silent
            || offer
                .seeks
                .is_some_and(|signs| !self.unknown.is_empty() || signs.iter().any(is_shown))
    }

    /// Goes on past an offer. It says whether that leads somewhere new.
    fn pass(
        &mut self,
        id: OffersId,
        number: usize,
        skeleton: &mut Skeleton,
        space: &mut Processes,
    ) -> Result<bool, Bound> {
        let (component, offer) =
            (skeleton.offer_table.all[id].component, skeleton.offer_table.offers(id)[number]);
        let next = match (offer.then, offer.next) {
            (Some(OfferSource::At(local)), _)
                if self.followed[component as usize] >= MOST_FOLLOWED =>
            {
                space.offers_id(skeleton, component, OfferSource::From(local))?
            }
            (_, Some(next)) => next,
            (Some(source), None) => {
                let next = space.offers_id(skeleton, component, source)?;
                if let Some(offers) = &mut skeleton.offer_table.all[id].offers {
                    offers[number].next = Some(next);
                }
                next
            }
            (None, None) => return Ok(false),
        };
        if std::mem::replace(&mut skeleton.offer_table.all[next].reached_in, self.survey)
            == self.survey
        {
            return Ok(false);
        }
        self.followed[component as usize] += 1;
        self.offer(next, Some(component), skeleton);
        Ok(true)
    }

    /// Shows the offers of one list. `later` is its component, if that has to move first.
    fn offer(&mut self, id: OffersId, later: Option<u32>, skeleton: &Skeleton) {
        self.shown.resize(self.shown.len().max(SIGNS * skeleton.port_count()), (0, Vec::new()));
        let list = &skeleton.offer_table.all[id];
        if list.offers.is_none() {
            self.unknown.push(list.component);
        }
        for (number, offer) in skeleton.offer_table.offers(id).iter().enumerate() {
            for sign in offer.shows.into_iter().flatten() {
                let (survey, components) = &mut self.shown[sign as usize];
                if std::mem::replace(survey, self.survey) != self.survey {
                    components.clear();
                }
                components.extend(later.filter(|&component| components.last() != Some(&component)));
            }
            if offer.then.is_some() {
                self.waiting.push((id, number));
            }
        }
    }

    /// Adds to `needed` each component that one of them may wait for, directly or not. If one of the
    /// first is ever to move without a commit before, then one of all these can move now.
    pub fn add_awaited(&self, needed: &mut Vec<u32>, is_needed: &mut [bool], open: &OpenState) {
        let mut done = 0;
        while let Some(&component) = needed.get(done) {
            done += 1;
            let offers = open.skeleton.offer_table.offers(self.present[component as usize]);
            for signs in offers.iter().filter_map(|offer| offer.seeks) {
                let shown = signs.iter().map(|&sign| &self.shown[sign as usize]);
                let later =
                    shown.filter(|(survey, _)| *survey == self.survey).flat_map(|(_, later)| later);
                for &other in later.chain(&self.unknown) {
                    if !std::mem::replace(&mut is_needed[other as usize], true) {
                        needed.push(other);
                    }
                }
            }
        }
    }
}

/// Each port has three signs for each direction.
const SIGNS: usize = 6;

/// What an offer on a port knows of its values.
#[derive(Clone, Copy)]
enum Carrying {
    /// Those of this port.
    Known = 0,
    /// It may have any.
    Unknown = 1,
    /// Every offer shows this, on the port without values.
    Either = 2,
}

impl Processes {
    fn offers_id(
        &mut self,
        skeleton: &mut Skeleton,
        component: u32,
        source: OfferSource,
    ) -> Result<OffersId, Bound> {
        if let Some(&known) = skeleton.offer_table.ids.get(&(component, source)) {
            return Ok(known);
        }
        let offers = match source {
            OfferSource::At(local) => match self.learn(local) {
                Ok(()) => Some(self.offers_at(local, component, skeleton)?),
                // Only a run that gets there may report this.
                Err(Bound::Halt(_)) => None,
                Err(bound) => return Err(bound),
            },
            OfferSource::From(local) => self.offers_from(local, component, skeleton)?,
        };
        let offer_table = &mut skeleton.offer_table;
        offer_table.bytes +=
            32 + hashed(16) + boxed(40 * offers.as_ref().map_or(0, |offers| offers.len()));
        let id = offer_table.all.push(ComponentOffers { component, offers, reached_in: 0 });
        offer_table.ids.insert((component, source), id);
        skeleton.charge()?;
        Ok(id)
    }

    fn offers_at(
        &mut self,
        local: LocalState,
        component: u32,
        skeleton: &mut Skeleton,
    ) -> Result<Box<[PrefixOffer]>, Bound> {
        let moves = self.moves.of(local).to_vec();
        let offer = |local_move: LocalMove| {
            let carrying = if matches!(local_move.then, Then::Open(_)) {
                Carrying::Unknown
            } else {
                Carrying::Known
            };
            let then = match local_move.then {
                then if self.moves.is_irreversible(local_move) || self.moves.is_final(then) => None,
                Then::Local(next) => Some(OfferSource::At(next)),
                _ => Some(OfferSource::From(local)),
            };
            Ok(PrefixOffer {
                then,
                ..self.offer_of(local_move.action, carrying, component, skeleton)?
            })
        };
        moves.into_iter().map(offer).collect()
    }

    fn offers_from(
        &mut self,
        local: LocalState,
        component: u32,
        skeleton: &mut Skeleton,
    ) -> Result<Option<Box<[PrefixOffer]>>, Bound> {
        let forms = &self.moves.forms;
        let Some(sort) = forms.terms.sort(forms.locals[local]) else { return Ok(None) };
        self.budget.spend_on_table(100 + 10 * sort.visible.len())?;
        let offer = |action| self.offer_of(action, Carrying::Unknown, component, skeleton);
        sort.visible.into_iter().map(offer).collect::<Result<_, _>>().map(Some)
    }

    /// An offer after which nothing follows.
    fn offer_of(
        &mut self,
        action: Action,
        carrying: Carrying,
        component: u32,
        skeleton: &mut Skeleton,
    ) -> Result<PrefixOffer, Bound> {
        let then = Then::Local(LocalState::new(0));
        let local = LocalMove { action, event: Event::Solo(0), then, compound: None };
        let compiled =
            skeleton.outwards(component as usize, local, &self.moves, &mut self.budget)?;
        let (port, bare) = (compiled.port, skeleton.bare_port(compiled.port, &self.moves.forms));
        let direction = match compiled.at_port {
            Action::In(_) => Some(0),
            Action::Out(_) => Some(1),
            Action::Tau | Action::Plain(_) => None,
        };
        let sign = |port: usize, direction: usize, carrying: Carrying| {
            (SIGNS * port + 3 * direction + carrying as usize) as Sign
        };
        let signs = direction.map(|own| match carrying {
            Carrying::Known => (
                [sign(port, own, Carrying::Known), sign(bare, own, Carrying::Either)],
                [sign(port, 1 - own, Carrying::Known), sign(bare, 1 - own, Carrying::Unknown)],
            ),
            Carrying::Unknown | Carrying::Either => (
                [sign(bare, own, Carrying::Unknown), sign(bare, own, Carrying::Either)],
                [sign(bare, 1 - own, Carrying::Either); 2],
            ),
        });
        let (shows, seeks) = signs.unzip();
        Ok(PrefixOffer {
            shows,
            seeks,
            is_silent: compiled.seen == Some(Action::Tau),
            then: None,
            next: None,
        })
    }
}
