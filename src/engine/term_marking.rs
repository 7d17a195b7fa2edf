//! The marking of a process's net.
//!
//! In an unravel net the key places determine all other tokens, so only they are stored, at the
//! prefixes that they record. A general sum of n summands has n² choice places, and this way they
//! cost nothing. The tests play the token game arc by arc beside it.
//!
//! A prefix can be performed if it [`TermMarking::is_ready`]. For undoing, see `undoable.rs`.

use std::collections::BTreeSet;
use std::sync::OnceLock;

use super::openers::Openers;
use super::status::{Status, Statuses};
use super::token_game::TokenGame;
use super::undoable::Undoable;
use crate::base::halt::Halt;
use crate::base::id::{IndexSet, Table};
use crate::base::limit::Limit;
use crate::net::{
    Direction, KeyPlaces, Move, Net, Node, Offers, Operator, Place, Places, Thread, Transition,
    Unfolding, Way,
};

#[derive(Clone, Debug)]
pub struct TermMarking {
    pub net: Unfolding,
    statuses: Statuses,
    /// The last prefix that each thread performed.
    latest: Table<Thread, Option<Node>>,
    /// General sums that are decided. Their other summands keep tokens.
    decided: BTreeSet<Node>,
    /// The ready prefixes, and so the transitions that are enabled forward.
    ready: Offers,
    undoable: Undoable,
    pub openers: Openers,
    /// The ways of the prefix that was last asked about at this marking.
    pub(super) latest_ways: Option<(Node, Vec<Way>)>,
    /// Whether the net is known to be finite, once that has been asked.
    pub(super) finiteness: OnceLock<bool>,
}

impl TermMarking {
    pub fn initial(net: Unfolding) -> Result<Self, Halt> {
        let mut marking = Self {
            statuses: Statuses::default(),
            latest: Table::default(),
            decided: BTreeSet::new(),
            ready: Offers::default(),
            undoable: Undoable::new(net.key_places()),
            openers: Openers::default(),
            latest_ways: None,
            finiteness: OnceLock::new(),
            net,
        };
        marking.offer_first_prefixes()?;
        Ok(marking)
    }

    pub fn performer(&self, prefix: Node) -> Option<Transition> {
        self.status(prefix).performer
    }

    /// Whether something that follows `prefix` has been performed.
    pub fn has_continued(&self, prefix: Node) -> bool {
        self.status(prefix).started > 0
    }

    /// The instance of an open input that has been performed. Any other node is itself.
    pub fn taken(&self, node: Node) -> Node {
        let mut performed = self.performer(node).into_iter().flat_map(Transition::prefixes);
        performed.find(|&prefix| self.net.base(prefix) == node).unwrap_or(node)
    }

    /// The summand of `sum` that has started, if one has.
    pub fn chosen(&self, sum: Node) -> Option<Node> {
        self.status(sum).chosen
    }

    /// Whether all that a prefix consumes is marked.
    #[inline]
    pub fn is_ready(&self, prefix: Node) -> bool {
        self.is_reached(prefix)
            && self.performer(self.net.base(prefix)).is_none()
            && self.lost(prefix).is_none()
    }

    /// The summand to which `node` lost a choice.
    pub fn lost(&self, node: Node) -> Option<Node> {
        let mut choices = self.net.choices(node);
        choices.find_map(|(sum, summand)| self.chosen(sum).filter(|&chosen| chosen != summand))
    }

    /// Whether a ready prefix has an enabled transition.
    pub fn can_perform(&self, prefix: Node) -> bool {
        self.ready.can_perform(&self.net, self.net.base(prefix))
    }

    /// Where each running thread stands, in the term's order: at `0`, a prefix or an open sum.
    /// These are the monitored processes of RCCS.
    pub fn threads(&self) -> impl Iterator<Item = Node> {
        let mut pending = vec![self.net.root()];
        std::iter::from_fn(move || {
            let mut node = self.position(pending.pop()?);
            while self.net[node].kind == Operator::Par {
                let mut sides = self.net.children(node);
                node = self.position(sides.next()?);
                pending.extend(sides);
            }
            Some(node)
        })
    }

    /// The ready prefixes, in the term's order.
    pub fn ready(&self) -> impl Iterator<Item = Node> {
        self.threads().flat_map(|thread| self.net.first_prefixes(thread))
    }

    /// How far the thread that starts at `start` has come: to where it stands, or where it split.
    pub fn position(&self, start: Node) -> Node {
        let latest = self.latest.get(self.net[start].thread).copied().flatten();
        let mut node = latest.and_then(|prefix| self.net[prefix].continuation).unwrap_or(start);
        loop {
            let below = match self.net[node].kind {
                Operator::Scope(_) | Operator::New(_) => self.net.children(node).next(),
                _ => self.chosen(node),
            };
            let Some(below) = below else { return node };
            node = below;
        }
    }

    fn status(&self, node: Node) -> Status {
        Status::at(&self.statuses, node)
    }

    /// Whether the tokens of a node's region have been given.
    fn is_reached(&self, node: Node) -> bool {
        // Not if only another instance of the guard has been performed.
        let is_performed = |guard| match self.performer(guard) {
            Some(Transition::Solo(one)) => one == guard,
            Some(Transition::Sync(one, other)) => one == guard || other == guard,
            None => false,
        };
        self.net[node].guard.is_none_or(is_performed)
    }

    fn offer_first_prefixes(&mut self) -> Result<(), Halt> {
        self.refresh_ready(&Vec::from_iter(self.net.first_prefixes(self.net.root())))
    }

    /// Moves the tokens of one prefix, and collects the prefixes whose readiness that may change.
    fn record(&mut self, prefix: Node, performer: Option<Transition>, touched: &mut Vec<Node>) {
        let Self { net, statuses, latest, decided, .. } = self;
        let change = if performer.is_some() { 1 } else { -1 };
        let guard = net[prefix].guard;
        statuses[prefix].performer = performer;
        statuses[net.base(prefix)].performer = performer;
        latest[net[prefix].thread] = match performer {
            Some(_) => Some(prefix),
            None => guard.filter(|&guard| net[guard].thread == net[prefix].thread),
        };
        if let Some(guard) = guard {
            statuses[guard].started = statuses[guard].started.saturating_add_signed(change);
        }
        touched.push(net.base(prefix));
        for (sum, summand) in net.choices(prefix) {
            let Status { started, chosen, .. } = &mut statuses[sum];
            *started = started.saturating_add_signed(change);
            let now = (*started > 0).then_some(summand);
            if *chosen == now {
                continue;
            }
            *chosen = now;
            touched.extend(net.rivals(sum, summand));
            if now.is_some() && net[sum].kind == Operator::GeneralSum {
                decided.insert(sum);
            } else {
                decided.remove(&sum);
            }
        }
        if let Some(continuation) = net[prefix].continuation {
            touched.extend(net.first_prefixes(continuation));
        }
    }

    /// Records who performed the prefixes of `transition`, and brings the enabled sets up to date.
    fn apply(
        &mut self,
        transition: Transition,
        performer: impl Fn(Node) -> Option<Transition>,
    ) -> Result<(), Halt> {
        let mut touched = Vec::with_capacity(16);
        for prefix in transition.prefixes() {
            self.record(prefix, performer(prefix), &mut touched);
        }
        if self.net.terms.passes_channels() {
            self.record_openers(transition, &mut touched);
        }
        self.refresh_ready(&touched)?;
        Ok(self.undoable.refresh(&mut self.net, &self.statuses, transition)?)
    }

    /// All withdrawals come first, so that no pair is made only to be dropped.
    fn refresh_ready(&mut self, touched: &[Node]) -> Result<(), Halt> {
        for &prefix in touched {
            if !self.is_ready(prefix) {
                self.ready.withdraw(&self.net, prefix);
                self.refresh_opener(prefix, false);
            }
        }
        for &prefix in touched {
            if self.is_ready(prefix) {
                let has_opener = self.refresh_opener(prefix, true);
                if self.net.has_open_inputs && self.net.seen(prefix).is_some() && has_opener {
                    // An input that could fire alone needs a range.
                    self.net.choice_count(Transition::Solo(prefix))?;
                }
                self.ready.offer(&mut self.net, prefix);
                Limit::Ready.check(self.ready.prefix_count())?;
                Limit::Enabled.check(self.ready.transitions().len())?;
            }
        }
        Ok(())
    }

    /// Notes what `transition` opens and reads, now that it is done or undone.
    fn record_openers(&mut self, transition: Transition, touched: &mut Vec<Node>) {
        let is_done = self.performer(transition.first()) == Some(transition);
        self.openers.record(&self.net, transition, is_done, touched);
        for &opener in self.net.openers(transition) {
            self.statuses[opener].is_read = self.openers.readers(opener).next().is_some();
        }
        self.latest_ways = None;
    }

    /// A prefix that needs an opener is listed alone only while it has one. Says whether it lacks none.
    #[inline]
    fn refresh_opener(&mut self, prefix: Node, is_ready: bool) -> bool {
        if !self.net.terms.passes_channels() {
            return true;
        }
        let Some(has_opener) = self.openers.wait(&self.net, prefix, is_ready) else { return true };
        self.ready.allow_alone(prefix, has_opener);
        has_opener
    }

    /// The first opener that `transition` reads, and that is not done.
    pub fn missing_opener(&self, transition: Transition) -> Option<Node> {
        let mut openers = self.net.openers(transition).iter().copied();
        openers.find(|&opener| self.performer(opener) != Some(Transition::Solo(opener)))
    }

    /// The tokens that a decided general sum leaves behind.
    fn left_over(&self, sum: Node) -> impl Iterator<Item = Place> {
        let discarded =
            self.net.children(sum).filter(move |&child| self.chosen(sum) != Some(child));
        let choices = self.net.choice_places(sum).map(|(one, other)| Place::Choice(one, other));
        let untaken = choices.filter(|&place| self.tokens(place) > 0);
        discarded.flat_map(|summand| self.net.initial_marking(summand)).chain(untaken)
    }
}

impl TokenGame for TermMarking {
    fn net(&self) -> &dyn Net {
        &self.net
    }

    fn enabled(&self, direction: Direction) -> &IndexSet<Transition> {
        match direction {
            Direction::Forward => self.ready.transitions(),
            Direction::Reverse => self.undoable.transitions(),
        }
    }

    fn is_enabled(&self, Move { transition, direction }: Move) -> bool {
        let listed =
            if direction == Direction::Forward { self.net.listed(transition) } else { transition };
        self.enabled(direction).contains(&listed) && self.missing_opener(transition).is_none()
    }

    /// It costs as much as the prefixes whose readiness changes have possible partners, however
    /// long the history is. If that passes a limit, the performers are put back as they were.
    fn fire(&mut self, Move { transition, direction }: Move) -> Result<(), Halt> {
        if self.net.as_open(transition).is_some() {
            return Err(Halt::NoValue);
        }
        if self.net.terms.passes_channels() {
            self.net.check_crossing(transition)?;
        }
        self.net.unfold_past(transition)?;
        self.statuses.grow(self.net.len());
        self.latest.grow(self.net.thread_count());
        let first = transition.first();
        let first_before = self.performer(first);
        let partner_before = transition.partner(first).and_then(|partner| self.performer(partner));
        let after = (direction == Direction::Forward).then_some(transition);
        let applied = self.apply(transition, |_| after);
        if applied.is_err() {
            let before = |prefix| if prefix == first { first_before } else { partner_before };
            self.apply(transition, before)?;
        }
        applied
    }

    fn lots(&mut self) -> &mut IndexSet<Transition> {
        self.ready.transitions_mut()
    }

    fn reset(&mut self) {
        self.statuses = Statuses::default();
        self.latest = Table::default();
        self.decided.clear();
        self.ready = Offers::default();
        (self.openers, self.latest_ways) = (Openers::default(), None);
        self.undoable = Undoable::new(self.net.key_places());
        let offered = self.offer_first_prefixes();
        debug_assert!(offered.is_ok(), "the initial marking was within the limits at the start");
    }

    /// A place is marked if what guards it has fired and nothing has taken its token since.
    fn tokens(&self, place: Place) -> u32 {
        let untaken = |node| self.is_reached(node) && self.performer(node).is_none();
        let is_marked = match place {
            Place::Process(node) => {
                let sum =
                    self.net[node].parent.filter(|&sum| self.net[sum].kind == Operator::GuardedSum);
                untaken(node) && sum.is_none_or(|sum| self.chosen(sum).is_none())
            }
            Place::Choice(one, other) => untaken(one) && untaken(other),
            Place::Key(transition) => {
                self.net.key_places() == KeyPlaces::Kept
                    && self.performer(transition.first()) == Some(transition)
            }
        };
        u32::from(is_marked)
    }

    fn marked(&self) -> (Places<'_>, Places<'_>) {
        (
            Box::new(self.threads().flat_map(|thread| self.net.initial_marking(thread))),
            Box::new(self.decided.iter().rev().flat_map(|&sum| self.left_over(sum))),
        )
    }
}
