//! The states of a process that passes channels, without its history, and up to renaming.
//!
//! A state numbers its fresh channels in the order in which its threads hold them, and forgets those that
//! no thread holds. So a system with boundedly many threads and channels is finite, even if it makes new
//! channels for ever. `shapes` has the threads, and `early` the steps.
//!
//! A fresh channel in a label has a meaning only beside its own state. Whoever compares the labels of two
//! states must ask [`Space::holds_fresh`] first, and may then use [`Space::named_steps`].

mod early;
mod shapes;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt;
use std::sync::Arc;

use early::{Datum, EarlyStep, MobileState, StateChannel, StepKind, Unfolded};
use shapes::{Fragment, Number, Shapes, numbered};

use super::normal::{FormItem, locals};
use super::state_space::{Edge, Holder, LabelPart, NamedStep, Observation, Space, StateText};
use crate::base::id::{Id, IndexMap, IndexSet};
use crate::base::limit::spelled;
use crate::base::search::{Bound, Budget, LabelId, Rows, State, boxed, indexed};
use crate::engine::{Event, Marking, Naming};
use crate::net::{Label, Unfolding};
use crate::rccs::{Outline, outline};
use crate::syntax::term::value::applied;
use crate::syntax::term::{
    Notation, Print, Serial, Sink, Term, TermId, Terms, Value, as_binder, printed,
};

pub struct ChannelSpace {
    /// Printing a state adds terms.
    shapes: RefCell<Shapes>,
    free: Vec<Value>,
    /// The spellings that no fresh channel may have.
    taken: BTreeSet<Arc<str>>,
    /// A row has its numbers of items and of channels, the items, the channels of each thread, and a
    /// cell for each channel that says whether it is public. Seen from inside, that has its name too.
    states: Rows<u32>,
    /// The written names that the channels of each state had when it was found, as a row of `names`.
    names_of: Vec<u32>,
    names: Rows<u32>,
    written: IndexSet<Arc<str>>,
    /// Each with whether it shows a fresh channel.
    labels: IndexMap<String, bool>,
    label_bytes: usize,
    observation: Observation,
    budget: Budget,
}

impl ChannelSpace {
    pub fn new(net: &Unfolding, observation: Observation, budget: &Budget) -> Self {
        let terms = net.first_terms().clone();
        let mut taken = terms.own_channels(net.process());
        taken.extend(terms.declarations.values.keys().map(|name| name.as_str().into()));
        Self {
            shapes: RefCell::new(Shapes::new(terms, observation)),
            free: net.openings.free.clone(),
            taken,
            states: Rows::default(),
            names_of: Vec::new(),
            names: Rows::default(),
            written: IndexSet::default(),
            labels: IndexMap::from_iter([(Label::Tau.to_string(), false)]),
            label_bytes: 0,
            observation,
            budget: budget.part(Budget::EXPLORATION),
        }
    }

    /// The number of `state`, and the channels that it keeps, in their new order.
    fn intern(&mut self, state: &MobileState) -> Result<(State, IndexSet<Number>), Bound> {
        let mut kept = IndexSet::default();
        let mut row = vec![state.items.len() as u32, 0];
        row.extend(state.items.iter().map(|item| match item {
            FormItem::Local(shape) => 2 * shape.index() as u32 + 1,
            FormItem::Scope(scope) => 2 * scope.index() as u32 + 2,
            FormItem::Par | FormItem::Pending | FormItem::Finished => 0,
        }));
        row.extend(state.held.iter().map(|&channel| kept.insert_full(channel).0 as u32));
        row[1] = kept.len() as u32;
        let channels = || kept.iter().map(|&channel| &state.channels[channel as usize]);
        let mut name = |channel: &StateChannel| {
            self.written.insert_full(Arc::clone(&channel.written)).0 as u32
        };
        for channel in channels() {
            let name = if self.observation == Observation::Inside { name(channel) } else { 0 };
            row.push(2 * name + u32::from(channel.is_public));
        }
        let number = self.states.intern(&row)? as usize;
        if number == self.names_of.len() {
            self.names_of.push(self.names.intern(&Vec::from_iter(channels().map(name)))?);
            self.budget.spend_on_state(row.len() / 2)?;
            let tables = self.states.bytes()
                + self.names.bytes()
                + 8 * self.names_of.len()
                + self.label_bytes;
            self.budget.cover(tables + self.shapes.get_mut().bytes())?;
        }
        Ok((State::new(number), kept))
    }

    fn unpack(&self, state: State) -> MobileState {
        let row = self.states.get(state.index() as u32);
        let (items, rest) = row[2..].split_at(row[0] as usize);
        let (held, flags) = rest.split_at(rest.len() - row[1] as usize);
        let item = |&code: &u32| match code as usize {
            0 => FormItem::Par,
            odd if odd % 2 == 1 => FormItem::Local(Id::new(odd / 2)),
            even => FormItem::Scope(Id::new(even / 2 - 1)),
        };
        let channel = |(&flags, &name): (&u32, &u32)| StateChannel {
            written: Arc::clone(&self.written[name as usize]),
            is_public: flags % 2 == 1,
        };
        let channels = flags.iter().zip(self.names.get(self.names_of[state.index()])).map(channel);
        MobileState {
            items: items.iter().map(item).collect(),
            held: held.to_vec(),
            channels: channels.collect(),
        }
    }

    fn steps(&mut self, state: &MobileState) -> Result<Vec<EarlyStep>, Bound> {
        Unfolded::of(state, self.shapes.get_mut(), &mut self.budget)?.steps(&self.free)
    }

    /// A spelling for each of `channels`, unlike the others and the `reserved` ones: `x`, `x_2` and so on.
    fn spellings<'a>(
        &self,
        channels: impl Iterator<Item = &'a StateChannel>,
        reserved: &[String],
    ) -> Vec<Value> {
        let (mut used, mut numbers) =
            (IndexSet::from_iter(reserved.iter().cloned()), IndexMap::default());
        let spelling = |StateChannel { written, .. }: &'a StateChannel| loop {
            let number = numbers.entry(written).or_insert(0);
            *number += 1;
            let channel = Value::fresh(written, Serial::Made(*number));
            if !self.taken.contains(channel.to_string().as_str())
                && used.insert(channel.to_string())
            {
                return channel;
            }
        };
        channels.map(spelling).collect()
    }

    /// A synchronisation names its channels as they are written. Any other label names them as its state
    /// does, and has a further name for a channel that is new there.
    fn label_of(&mut self, step: &EarlyStep, source: &MobileState) -> LabelId {
        if step.label.is_empty()
            || (step.kind == StepKind::Silent && self.observation == Observation::Outside)
        {
            return LabelId::TAU;
        }
        let (mut shown, mut spellings) = (IndexSet::default(), Vec::new());
        if step.kind != StepKind::Silent
            && step.label.iter().any(|datum| matches!(datum, Datum::Fresh(_)))
        {
            shown.extend(0..source.channels.len() as Number);
            shown.extend(step.label.iter().filter_map(|datum| {
                if let &Datum::Fresh(number) = datum { Some(number) } else { None }
            }));
            spellings = self
                .spellings(shown.iter().map(|&number| &step.target.channels[number as usize]), &[]);
        }
        let mut parts = step.label.iter().map(|datum| match datum {
            Datum::Other(value) => value.to_string(),
            Datum::Fresh(number) => match shown.get_index_of(number) {
                Some(position) => spellings[position].to_string(),
                None => step.target.channels[*number as usize].written.to_string(),
            },
        });
        let channel = parts.next().unwrap_or_default();
        let channel = if step.label.len() > 1 { applied(&channel, parts) } else { channel };
        let label = match step.kind {
            StepKind::Input => Label::In(&channel),
            StepKind::Output => Label::Out(&channel),
            StepKind::Silent => Label::Sync(&channel),
        };
        let (number, known) = self.labels.insert_full(label.to_string(), !shown.is_empty());
        self.label_bytes += if known.is_none() { indexed(32) + boxed(channel.len()) } else { 0 };
        LabelId(number as u32)
    }

    /// `state` with a term for each thread, and its private channels. The first public ones are called `known`.
    fn named(&self, state: State, known: &[String]) -> (Vec<FormItem>, Vec<Value>) {
        let (state, mut shapes) = (self.unpack(state), self.shapes.borrow_mut());
        let (mut names, mut known_names, mut private) =
            (self.spellings(state.channels.iter(), known), known.iter(), Vec::new());
        for (name, channel) in names.iter_mut().zip(&state.channels) {
            if !channel.is_public {
                private.push(name.clone());
            } else if let Some(given) = known_names.next() {
                *name = Value::fresh(&given.as_str().into(), Serial::Made(1));
            }
        }
        let parts = Vec::from_iter(state.parts(&shapes).map(|(item, held)| (item, held.to_vec())));
        let with_names = |(item, held): (FormItem, Vec<Number>)| {
            let FormItem::Local(shape) = item else { return item };
            let written = shapes.written(shape);
            let name =
                |value: &Value| Some(names[held[value.stand_in()? as usize] as usize].clone());
            let term = shapes.forms.terms.with_channels(written, &name);
            FormItem::Local(shapes.forms.locals.intern(term))
        };
        (parts.into_iter().map(with_names).collect(), private)
    }

    fn write(
        &self,
        items: &[FormItem],
        private: &[Value],
        naming: Naming,
        out: &mut dyn Sink,
    ) -> fmt::Result {
        let forms = &self.shapes.borrow().forms;
        if !private.is_empty() {
            as_binder(forms.terms.print(Notation::Ascii).private(private.iter())).print(out)?;
        }
        let is_sum = |item: &FormItem| matches!(*item, FormItem::Local(only) if matches!(forms.terms[forms.locals[only]], Term::Sum(_)));
        let needs_brackets = !private.is_empty() && (items.len() > 1 || items.iter().any(is_sum));
        out.signs(if needs_brackets { "(" } else { "" })?;
        forms.text(items, naming).print(out)?;
        out.signs(if needs_brackets { ")" } else { "" })
    }
}

impl Space for ChannelSpace {
    fn len(&self) -> usize {
        self.states.len()
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.budget
    }

    /// It costs the search no steps.
    fn locate(&mut self, game: &dyn Marking) -> Result<State, Bound> {
        let (shapes, mut state) = (self.shapes.get_mut(), MobileState::default());
        let mut budget = Budget::of_steps(Budget::EXPLORATION);
        let mut numbers = IndexMap::default();
        for (marking, item) in game
            .term()
            .into_iter()
            .flat_map(|marking| outline(marking, |_| true).map(move |item| (marking, item)))
        {
            let (theirs, terms) = (&marking.net.terms, &mut shapes.forms.terms);
            match item {
                Outline::Par => state.items.push(FormItem::Par),
                Outline::Scope(scope) => {
                    let scope = terms.adopt_scope(theirs, scope);
                    state.items.push(FormItem::Scope(shapes.forms.scope(scope)));
                }
                Outline::Thread(node) | Outline::Skipped(node) => {
                    let mut held = theirs.channels_in(marking.net[node].written);
                    held.retain(Value::is_fresh);
                    let number = |channel: &Value| {
                        *numbers.entry(channel.clone()).or_insert_with(|| {
                            state.channels.push(StateChannel {
                                written: channel.as_written().into(),
                                is_public: marking.is_public(channel),
                            });
                            state.channels.len() as Number - 1
                        })
                    };
                    let given = Vec::from_iter(held.iter().map(number));
                    let thread = terms.adopt(theirs, marking.net[node].written);
                    let thread = terms.with_channels(thread, &|value| {
                        Some(numbered(held.get_index_of(value)? as Number))
                    });
                    let mut fragment = Fragment::default();
                    shapes.expand(thread, given.len(), &mut fragment, &mut budget)?;
                    state.add(&fragment, &given);
                }
            }
        }
        state.items = shapes.forms.normalise(&state.items);
        Ok(self.intern(&state)?.0)
    }

    fn successors(&mut self, state: State, edges: &mut Vec<Edge>) -> Result<(), Bound> {
        let source = self.unpack(state);
        for step in self.steps(&source)? {
            let (target, _) = self.intern(&step.target)?;
            edges.push(Edge { label: self.label_of(&step, &source), target, event: step.event });
        }
        Ok(())
    }

    fn holds_fresh(&self, label: LabelId) -> bool {
        self.labels[label.0 as usize]
    }

    fn named_steps(&mut self, state: State) -> Result<Vec<NamedStep>, Bound> {
        let source = self.unpack(state);
        let public = IndexSet::from_iter(
            (0..)
                .zip(&source.channels)
                .filter(|(_, channel)| channel.is_public)
                .map(|(number, _)| number),
        );
        let mut named = Vec::new();
        for EarlyStep { kind, label, event, target } in self.steps(&source)? {
            let mut new = IndexSet::<Number>::default();
            let mut slot = |channel: Number| {
                public
                    .get_index_of(&channel)
                    .map_or_else(|| LabelPart::New(new.insert_full(channel).0), LabelPart::Known)
            };
            let part = |datum: Datum| match datum {
                Datum::Fresh(channel) => slot(channel),
                Datum::Other(value) => LabelPart::Fixed(value.to_string()),
            };
            let label = if kind == StepKind::Silent {
                Vec::new()
            } else {
                label.into_iter().map(part).collect()
            };
            let (number, kept) = self.intern(&target)?;
            let known = kept
                .into_iter()
                .filter(|&channel| target.channels[channel as usize].is_public)
                .map(slot)
                .collect();
            named.push(NamedStep {
                is_output: kind == StepKind::Output,
                label,
                event,
                target: number,
                known,
            });
        }
        Ok(named)
    }

    /// Finished components are dropped, so a process that has finished has none.
    fn is_terminated(&mut self, state: State) -> bool {
        self.states.get(state.index() as u32)[0] == 0
    }

    fn label(&self, label: LabelId) -> String {
        self.labels.keys()[label.0 as usize].clone()
    }

    fn can_undo(&mut self, _: State, _: Event) -> bool {
        false
    }

    fn each_holder(&self, state: State, visit: &mut dyn FnMut(Holder, usize)) {
        for shape in locals(&self.unpack(state).items) {
            visit(Holder::Body(self.shapes.borrow().forms.locals[shape]), 1);
        }
    }

    fn calls(&mut self) -> Option<(&mut Terms, &[TermId])> {
        Some(self.shapes.get_mut().calls())
    }

    fn print(&self, state: State, _: usize, out: &mut dyn Sink) -> fmt::Result {
        let (items, private) = self.named(state, &[]);
        self.write(&items, &private, Naming::Components, out)
    }

    fn print_restriction(&self, state: State, out: &mut dyn Sink) -> fmt::Result {
        self.shapes.borrow().forms.write_restriction(&self.unpack(state).items, out)
    }

    fn text(&self, state: State) -> Option<StateText> {
        self.text_with(state, &[])
    }

    fn text_with(&self, state: State, known: &[String]) -> Option<StateText> {
        let (items, private) = self.named(state, known);
        let term = spelled(printed(|out| self.write(&items, &private, Naming::Exact, out))).ok()?;
        let forms = &self.shapes.borrow().forms;
        let roots = locals(&items).map(|local| forms.locals[local]);
        Some(StateText {
            definitions: forms.terms.print(Notation::Ascii).definitions(roots, [], []),
            term,
        })
    }
}
