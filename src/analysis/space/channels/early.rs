//! The steps of one state, by the early rules (Sangiorgi and Walker, *The π-calculus*).
//!
//! Every `new` that stands under no prefix has been entered, so the rules (res), (open) and (close) come
//! down to one flag for each channel: whether the outside knows it.

use std::sync::Arc;

use super::shapes::{Fragment, Number, Shapes, numbered};
use crate::analysis::space::normal::{FormItem, LocalState};
use crate::base::limit::Limit;
use crate::base::search::{Bound, Budget};
use crate::engine::Event;
use crate::syntax::term::{Action, Term, Value};

#[derive(Clone, Debug)]
pub struct StateChannel {
    pub written: Arc<str>,
    pub is_public: bool,
}

/// A process, and all its fresh channels by their numbers.
#[derive(Clone, Debug, Default)]
pub struct MobileState {
    pub items: Vec<FormItem>,
    /// The channels of each thread in turn.
    pub held: Vec<Number>,
    pub channels: Vec<StateChannel>,
}

/// What a label holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Datum {
    Fresh(Number),
    Other(Value),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepKind {
    Input,
    Output,
    Silent,
}

/// The numbers in a step are those of its target, which has kept all of its source's.
pub struct EarlyStep {
    pub kind: StepKind,
    /// The channel, and then its values. A τ has them if it is a synchronisation.
    pub label: Vec<Datum>,
    pub event: Event,
    pub target: MobileState,
}

/// The values that an input takes, and the channels that its state has then.
type Intake = (Vec<Datum>, Vec<StateChannel>);

/// An operator or a thread of a state, or a part of a thread's summand.
struct Branch {
    item: FormItem,
    held: Vec<Number>,
    parent: Option<usize>,
    /// Just past its last descendant.
    end: usize,
}

/// A prefix that is ready.
struct ReadyPrefix {
    branch: usize,
    rank: u32,
    shape: LocalState,
    /// As its shape has it.
    action: Action,
}

/// A state with all its sums opened, in prefix order.
pub struct Unfolded<'a> {
    shapes: &'a mut Shapes,
    budget: &'a mut Budget,
    branches: Vec<Branch>,
    /// Those of the state, and those that the `new`s in its summands make.
    channels: Vec<StateChannel>,
}

impl MobileState {
    /// Adds `fragment`, which is given the channels `given`.
    pub fn add(&mut self, fragment: &Fragment, given: &[Number]) {
        let first_made = self.channels.len();
        let private =
            |written: &Arc<str>| StateChannel { written: Arc::clone(written), is_public: false };
        self.channels.extend(fragment.made.iter().map(private));
        let own = |&number: &Number| {
            given
                .get(number as usize)
                .copied()
                .unwrap_or_else(|| number + first_made as Number - given.len() as Number)
        };
        self.items.extend(&fragment.items);
        self.held.extend(fragment.held.iter().map(own));
    }

    /// Each item, with its channels if it is a thread.
    pub fn parts<'a>(
        &'a self,
        shapes: &'a Shapes,
    ) -> impl Iterator<Item = (FormItem, &'a [Number])> {
        let mut rest = &self.held[..];
        self.items.iter().map(move |&item| {
            let arity = if let FormItem::Local(shape) = item { shapes.arities[shape] } else { 0 };
            let own;
            (own, rest) = rest.split_at(arity);
            (item, own)
        })
    }
}

impl<'a> Unfolded<'a> {
    pub fn of(
        state: &MobileState,
        shapes: &'a mut Shapes,
        budget: &'a mut Budget,
    ) -> Result<Self, Bound> {
        let owned = |state: &MobileState, shapes: &Shapes| {
            Vec::from_iter(state.parts(shapes).map(|(item, held)| (item, held.to_vec())))
        };
        let (mut pending, mut channels) = (owned(state, shapes), state.channels.clone());
        pending.reverse();
        // The branches that still lack operands, each with how many.
        let (mut branches, mut open) = (Vec::<Branch>::new(), Vec::<(usize, usize)>::new());
        while let Some((item, held)) = pending.pop() {
            budget.spend(4)?;
            let operands = match item {
                FormItem::Par => 2,
                FormItem::Scope(_) => 1,
                FormItem::Local(shape) if matches!(shapes.term(shape), Term::Sum(_)) => {
                    let (summands, mut all) = (
                        shapes.summands(shape, budget)?,
                        MobileState { channels, ..MobileState::default() },
                    );
                    summands.iter().for_each(|summand| all.add(summand, &held));
                    pending.extend(owned(&all, shapes).into_iter().rev());
                    channels = all.channels;
                    summands.len()
                }
                FormItem::Local(_) | FormItem::Pending | FormItem::Finished => 0,
            };
            branches.push(Branch {
                item,
                held,
                parent: open.last().map(|&(parent, _)| parent),
                end: 0,
            });
            open.push((branches.len() - 1, operands));
            while let Some((complete, _)) = open.pop_if(|&mut (_, lacking)| lacking == 0) {
                branches[complete].end = branches.len();
                if let Some((_, lacking)) = open.last_mut() {
                    *lacking -= 1;
                }
            }
        }
        Ok(Self { shapes, budget, branches, channels })
    }

    /// All steps. `free` are the free channels that the outside may send. Each step costs the size of
    /// the state, and each output is held against each input.
    pub fn steps(&mut self, free: &[Value]) -> Result<Vec<EarlyStep>, Bound> {
        let prefixes =
            self.branches.iter().enumerate().filter_map(|(branch, Branch { item, .. })| {
                let &FormItem::Local(shape) = item else { return None };
                let &Term::Prefix(action, _) = self.shapes.term(shape) else { return None };
                Some((branch, shape, action))
            });
        let offers =
            Vec::from_iter(prefixes.zip(0..).map(|((branch, shape, action), rank)| ReadyPrefix {
                branch,
                rank,
                shape,
                action,
            }));
        let private = Vec::from_iter(offers.iter().map(|offer| self.fresh_subject(offer)));
        let mut steps = Vec::new();
        for (offer, subject) in offers.iter().zip(&private) {
            self.alone(offer, free, &mut steps)?;
            if matches!(offer.action, Action::Out(_))
                || (subject.is_none() && !self.shapes.forms.terms.renamed.is_empty())
            {
                self.budget.spend(offers.len())?;
                for (partner, _) in
                    offers.iter().zip(&private).filter(|&(_, other)| other == subject)
                {
                    steps.extend(self.together(offer, partner)?);
                }
            }
            Limit::Enabled.check(steps.len())?;
        }
        Ok(steps)
    }

    fn datum(&self, offer: &ReadyPrefix, value: &Value) -> Datum {
        match value.stand_in() {
            Some(number) => Datum::Fresh(self.branches[offer.branch].held[number as usize]),
            None => Datum::Other(value.clone()),
        }
    }

    fn subject(&self, offer: &ReadyPrefix, action: Action) -> Option<Datum> {
        let channels = &self.shapes.forms.terms.channels;
        Some(self.datum(offer, &channels.as_value(channels.family(action.channel()?))?))
    }

    fn fresh_subject(&self, offer: &ReadyPrefix) -> Option<Number> {
        if let Datum::Fresh(number) = self.subject(offer, offer.action)? {
            Some(number)
        } else {
            None
        }
    }

    /// The values that a prefix sends, or the only ones that it takes.
    fn carried(&self, offer: &ReadyPrefix) -> Vec<Datum> {
        let values = self
            .shapes
            .forms
            .terms
            .values(offer.action)
            .into_iter()
            .flat_map(|values| values.iter());
        values.map(|value| self.datum(offer, value)).collect()
    }

    /// The branches above `offer`, up to `top` or else to the root.
    fn above(&self, offer: &ReadyPrefix, top: Option<usize>) -> impl Iterator<Item = usize> {
        let parent = |&branch: &usize| self.branches[branch].parent;
        std::iter::successors(parent(&offer.branch), parent)
            .take_while(move |&branch| Some(branch) != top)
    }

    /// How `action` looks at `top`; `None` if a restriction on the way hides it.
    fn seen(&self, offer: &ReadyPrefix, action: Action, top: Option<usize>) -> Option<Action> {
        self.above(offer, top).try_fold(action, |action, branch| match self.branches[branch].item {
            FormItem::Scope(scope) => self.shapes.forms.through(scope, action),
            _ => Some(action),
        })
    }

    /// Refuses to carry a free channel across a scope that names it.
    fn check_crossing(
        &self,
        offer: &ReadyPrefix,
        values: &[Datum],
        top: Option<usize>,
    ) -> Result<(), Bound> {
        let terms = &self.shapes.forms.terms;
        for datum in values {
            if let Datum::Other(value @ Value::Channel(name)) = datum
                && terms.declarations.scoped.contains_key(name)
                && let Some(input) = terms.channels.of_value(value).map(Action::In)
                && self.seen(offer, input, top) != Some(input)
            {
                return Err(terms.crossing(name).into());
            }
        }
        Ok(())
    }

    /// The rules (out), (open), (inp) and (tau).
    fn alone(
        &mut self,
        offer: &ReadyPrefix,
        free: &[Value],
        steps: &mut Vec<EarlyStep>,
    ) -> Result<(), Bound> {
        let is_known = |channels: &[StateChannel], datum: &Datum| !matches!(datum, &Datum::Fresh(number) if !channels[number as usize].is_public);
        if self
            .subject(offer, offer.action)
            .is_some_and(|subject| !is_known(&self.channels, &subject))
        {
            return Ok(());
        }
        let Some(seen) = self.seen(offer, offer.action, None) else { return Ok(()) };
        let is_open = self.shapes.forms.terms.open_input(offer.action).is_some();
        let options = if is_open {
            self.receptions(offer, free)?
        } else {
            vec![(self.carried(offer), self.channels.clone())]
        };
        for ((values, mut channels), number) in options.into_iter().zip(0..) {
            let is_output = matches!(offer.action, Action::Out(_));
            if !is_output && !values.iter().all(|datum| is_known(&channels, datum)) {
                continue;
            }
            if seen == Action::Tau && values.iter().any(|datum| matches!(datum, Datum::Fresh(_))) {
                return Err(self.shapes.forms.terms.hiding(offer.action).into());
            }
            self.check_crossing(offer, &values, None)?;
            for datum in &values {
                if let &Datum::Fresh(opened) = datum {
                    channels[opened as usize].is_public = true;
                }
            }
            let target = self.target(&[offer], &values, channels)?;
            let event = if is_open {
                Event::Reception { rank: offer.rank, number }
            } else {
                Event::Solo(offer.rank)
            };
            let (kind, label) = match (seen, self.subject(offer, seen)) {
                (Action::Tau, _) | (_, None) => (StepKind::Silent, Vec::new()),
                (Action::Out(_), Some(subject)) => {
                    (StepKind::Output, [vec![subject], values].concat())
                }
                (_, Some(subject)) => (StepKind::Input, [vec![subject], values].concat()),
            };
            steps.push(EarlyStep { kind, label, event, target });
        }
        Ok(())
    }

    /// What an open input can take from outside.
    fn receptions(&self, offer: &ReadyPrefix, free: &[Value]) -> Result<Vec<Intake>, Bound> {
        // The input's own text numbers its channels from 0. So those of the state come after, and then new ones.
        let own = self.branches[offer.branch].held.len() as Number;
        let first_new = own + self.channels.len() as Number;
        let public = self.channels.iter().zip(own..).filter(|(channel, _)| channel.is_public);
        let known =
            Vec::from_iter(free.iter().cloned().chain(public.map(|(_, number)| numbered(number))));
        let tuples = self.shapes.forms.terms.choices(offer.action)?.all(&known, first_new)?;
        let in_state = |tuple: Vec<Value>| {
            let (mut values, mut channels) = (Vec::<Datum>::new(), self.channels.clone());
            for (value, position) in tuple.iter().zip(first_new..) {
                values.push(match (value, value.stand_in()) {
                    (Value::Fresh(new), Some(number)) if number == position => {
                        channels.push(StateChannel {
                            written: Arc::clone(&new.written),
                            is_public: true,
                        });
                        Datum::Fresh(channels.len() as Number - 1)
                    }
                    (_, Some(number)) if number >= first_new => {
                        values[(number - first_new) as usize].clone()
                    }
                    (_, Some(number)) if number >= own => Datum::Fresh(number - own),
                    _ => self.datum(offer, value),
                });
            }
            (values, channels)
        };
        Ok(tuples.into_iter().map(in_state).collect())
    }

    /// The rules (comm) and (close), if `sender` is an output where it meets `receiver`.
    fn together(
        &mut self,
        sender: &ReadyPrefix,
        receiver: &ReadyPrefix,
    ) -> Result<Option<EarlyStep>, Bound> {
        let meeting = self.above(sender, None).find(|&branch| self.holds(branch, receiver));
        if sender.branch == receiver.branch
            || meeting.is_none_or(|meeting| self.branches[meeting].item != FormItem::Par)
        {
            return Ok(None);
        }
        let (Some(sent @ Action::Out(_)), Some(wanted @ Action::In(_))) = (
            self.seen(sender, sender.action, meeting),
            self.seen(receiver, receiver.action, meeting),
        ) else {
            return Ok(None);
        };
        let (subject, values) = (self.subject(sender, sent), self.carried(sender));
        let terms = &self.shapes.forms.terms;
        let is_taken = match terms.open_input(receiver.action) {
            Some(_) => terms.takes(receiver.action, &self.received(receiver, &values).0),
            None => values == self.carried(receiver),
        };
        if !is_taken || subject != self.subject(receiver, wanted) {
            return Ok(None);
        }
        self.check_crossing(sender, &values, meeting)?;
        self.check_crossing(receiver, &values, meeting)?;
        Ok(Some(EarlyStep {
            kind: StepKind::Silent,
            event: Event::Solo(sender.rank).with(Event::Solo(receiver.rank)),
            target: self.target(&[sender, receiver], &values, self.channels.clone())?,
            label: subject.into_iter().chain(values).collect(),
        }))
    }

    fn holds(&self, branch: usize, offer: &ReadyPrefix) -> bool {
        (branch..self.branches[branch].end).contains(&offer.branch)
    }

    /// `values` in the numbers of an input's shape, and the channel of the state that each number is.
    fn received(&self, input: &ReadyPrefix, values: &[Datum]) -> (Vec<Value>, Vec<Number>) {
        let mut given = self.branches[input.branch].held.clone();
        let own = |datum: &Datum| match datum {
            Datum::Other(value) => value.clone(),
            Datum::Fresh(channel) => {
                let known = given.iter().position(|other| other == channel);
                given.extend(known.is_none().then_some(channel));
                numbered(known.unwrap_or(given.len() - 1) as Number)
            }
        };
        (values.iter().map(own).collect(), given)
    }

    /// The state after `acting` have moved. A sum gives way to the summand that moves, or else stays whole.
    fn target(
        &mut self,
        acting: &[&ReadyPrefix],
        values: &[Datum],
        channels: Vec<StateChannel>,
    ) -> Result<MobileState, Bound> {
        self.budget.spend(2 * self.branches.len() + channels.len())?;
        let (mut target, mut at) = (MobileState { channels, ..MobileState::default() }, 0);
        while let Some(branch) = self.branches.get(at) {
            let acts = acting.iter().any(|offer| self.holds(at, offer));
            let is_summand = branch
                .parent
                .is_some_and(|parent| matches!(self.branches[parent].item, FormItem::Local(_)));
            let is_thread = matches!(branch.item, FormItem::Local(_));
            let next = if !acts && (is_summand || is_thread) { branch.end } else { at + 1 };
            let stays = if acts { !is_thread } else { !is_summand };
            if let Some(offer) = acting.iter().find(|offer| offer.branch == at) {
                let is_open = self.shapes.forms.terms.open_input(offer.action).is_some();
                let (values, given) = self.received(offer, if is_open { values } else { &[] });
                target.add(
                    &*self.shapes.after(offer.shape, values, given.len(), self.budget)?,
                    &given,
                );
            } else if stays {
                target.items.push(branch.item);
                target.held.extend(&branch.held);
            }
            at = next;
        }
        target.items = self.shapes.forms.normalise(&target.items);
        Ok(target)
    }
}
