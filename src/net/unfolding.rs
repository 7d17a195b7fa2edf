//! The process as an infinite tree, grown as far as a run has needed it.
//!
//! The tree grows by *regions*: the whole process, or what follows one prefix, down to its first
//! prefixes. A region is stored in pre-order, so the part of a subterm that is ready to run is a
//! range of nodes.
//!
//! Nodes are only ever added, so an id stays good for the whole run, undone or not.

use std::sync::Arc;

use super::channel_sets::ChannelSet;
use super::channels::{Local, Outside, Port, ScopedChannel, ScopedChannels};
use super::commits::Commits;
use super::element::{Node, Transition};
use super::forest::Forest;
use super::fresh::FreshChannels;
use super::instances::{InstanceTable, Openings};
use super::reversible::{KeyPlaces, NetError, Reversal, Undoer};
use crate::base::halt::Halt;
use crate::base::id::{Id, Table, id};
use crate::base::limit::Limit;
use crate::syntax::term::{
    Action, Channel, Constant, Scope, SetId, SetSpelling, Side, Term, TermId, Terms, Value,
};

id!(
    /// One side of a parallel composition, or the whole process, down to the next parallel. At a
    /// marking, a thread that has not split *stands* at one of its nodes, and is a monitored
    /// process of RCCS.
    Thread
);

/// The operator at a node, with constants unfolded and sums flattened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Nil,
    Prefix(Action),
    /// The paper's sum: every summand is a prefix.
    GuardedSum,
    /// A sum with a summand that is no prefix, as in `(a | b) + c`. It is not in the paper.
    GeneralSum,
    Par,
    Scope(Scope),
    /// A `new`, with the channels that it has made. It adds nothing to the net, nor to a name.
    New(SetId),
}

impl Operator {
    pub fn is_sum(self) -> bool {
        matches!(self, Self::GuardedSum | Self::GeneralSum)
    }
}

/// A node, and what stands above it.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub kind: Operator,
    /// The subterm as it was written, which may be a constant.
    pub written: TermId,
    pub parent: Option<Node>,
    /// Which summand, or which side, of its parent it is.
    pub position: u32,
    /// The nearest prefix above.
    pub guard: Option<Node>,
    /// The nearest summand, at or above, in this region.
    pub summand: Option<Node>,
    /// The nearest constant, at or above, in this thread: what people call the thread now.
    pub owner: Option<Constant>,
    pub thread: Thread,
    /// What follows a prefix, once it is unfolded.
    pub continuation: Option<Node>,
    /// The prefix that this is an instance of. Mostly it is an open input.
    pub input: Option<Node>,
    /// The nearest restriction or relabelling above.
    pub scope: Option<Node>,
    scoped: Option<ScopedChannel>,
    /// The channels that are opened in its past.
    pub(super) opened: ChannelSet,
    /// The last node of this subtree within the region.
    last: Node,
}

impl Occurrence {
    pub fn side(&self) -> Side {
        if self.position == 0 { Side::Left } else { Side::Right }
    }
}

/// The net of a process: N(P), made reversible.
#[derive(Clone, Debug)]
pub struct Unfolding {
    pub terms: Terms,
    occurrences: Table<Node, Occurrence>,
    /// Where each thread starts.
    threads: Forest<Thread, Node>,
    channels: ScopedChannels,
    pub key_places: KeyPlaces,
    pub commits: Commits,
    /// With values the terms grow with the history. These are those of the first region.
    first_terms: Option<Arc<Terms>>,
    /// Whether any prefix may have instances.
    pub has_open_inputs: bool,
    pub(super) instances: InstanceTable,
    pub fresh: FreshChannels,
    pub openings: Openings,
}

impl std::ops::Index<Node> for Unfolding {
    type Output = Occurrence;

    fn index(&self, node: Node) -> &Occurrence {
        &self.occurrences[node]
    }
}

impl Unfolding {
    pub fn new(terms: Terms, process: TermId, reversal: &Reversal) -> Result<Self, NetError> {
        let commits = Commits::of(&terms, reversal)?;
        if (commits.undoer, reversal.key_places) == (Undoer::Process, KeyPlaces::Dropped) {
            return Err(NetError::KeylessBacktracking);
        }
        if terms.passes_channels() && commits.undoer == Undoer::Process {
            return Err(NetError::ChannelBacktracking);
        }
        if terms.passes_channels() && reversal.key_places == KeyPlaces::Dropped {
            return Err(NetError::KeylessChannels);
        }
        Ok(Self::first_region(terms, process, reversal.key_places, commits)?)
    }

    /// The same net, with nothing unfolded past its first prefixes.
    pub fn folded(&self) -> Result<Self, Halt> {
        self.folded_with(self.first_terms().clone())
    }

    /// The same, on a copy of its first terms that declares more.
    pub fn folded_with(&self, terms: Terms) -> Result<Self, Halt> {
        Self::first_region(terms, self.process(), self.key_places, self.commits.clone())
    }

    fn first_region(
        terms: Terms,
        process: TermId,
        key_places: KeyPlaces,
        commits: Commits,
    ) -> Result<Self, Halt> {
        let mut net = Self {
            has_open_inputs: terms.channels.has_open_inputs() || terms.passes_channels(),
            fresh: FreshChannels::new(&terms, process),
            terms,
            occurrences: Table::default(),
            threads: Forest::default(),
            channels: ScopedChannels::default(),
            key_places,
            commits,
            first_terms: None,
            instances: InstanceTable::default(),
            openings: Openings::default(),
        };
        if net.terms.passes_channels() {
            net.terms.declarations.outside = net.terms.free_channels(process);
            for name in net.terms.declarations.outside.clone() {
                net.terms.channels.intern(&name);
                net.openings.free.push(Value::Channel(name));
            }
        }
        net.add_region(process, None)?;
        if net.terms.has_values() {
            net.first_terms = Some(Arc::new(net.terms.clone()));
        }
        Ok(net)
    }

    /// The terms to take a copy of. Whatever has been made since, the copy can adopt.
    pub fn first_terms(&self) -> &Terms {
        self.first_terms.as_deref().unwrap_or(&self.terms)
    }

    pub fn root(&self) -> Node {
        Node::new(0)
    }

    /// The P of N(P).
    pub fn process(&self) -> TermId {
        self[self.root()].written
    }

    pub fn len(&self) -> usize {
        self.occurrences.len()
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + use<> {
        self.occurrences.ids()
    }

    /// The bytes that fresh channels and their openings take, beside the nodes.
    pub fn channel_bytes(&self) -> usize {
        300 * self.fresh.len() + 56 * self.openings.sets.len()
    }

    pub fn thread_count(&self) -> usize {
        self.threads.len()
    }

    pub fn thread_start(&self, thread: Thread) -> Node {
        self.threads[thread]
    }

    /// Unfolds what follows `prefix`.
    pub fn unfold(&mut self, prefix: Node) -> Result<Node, Halt> {
        if let Some(continuation) = self[prefix].continuation {
            return Ok(continuation);
        }
        let continuation = self.add_region(self.after(prefix), Some(prefix))?;
        self.occurrences[prefix].continuation = Some(continuation);
        Ok(continuation)
    }

    /// Unfolds all that `transition` marks. What follows an open input depends on its value.
    pub fn unfold_past(&mut self, transition: Transition) -> Result<(), Halt> {
        if self.as_open(transition).is_some() {
            return Ok(());
        }
        for prefix in transition.prefixes() {
            self.unfold(prefix)?;
        }
        Ok(())
    }

    /// The P of α.P.
    pub fn after(&self, prefix: Node) -> TermId {
        match self.terms[self.terms.head(self[prefix].written)] {
            Term::Prefix(_, then) => then,
            _ => self.terms.nil(),
        }
    }

    /// The α of α.P, as it was written.
    pub fn action(&self, prefix: Node) -> Action {
        match self[prefix].kind {
            Operator::Prefix(action) => action,
            _ => Action::Tau,
        }
    }

    /// `node` and all below it that stands under no further prefix, in the term's order.
    pub fn span(&self, node: Node) -> impl DoubleEndedIterator<Item = Node> + Clone + use<> {
        (node.index()..self[node].last.index() + 1).map(Node::new)
    }

    /// Whether `inner` is in the span of `outer`.
    pub fn spans(&self, outer: Node, inner: Node) -> bool {
        outer == inner || (outer..=self[outer].last).contains(&self.base(inner))
    }

    pub fn first_prefixes(&self, node: Node) -> impl Iterator<Item = Node> + Clone {
        self.span(node).filter(|&inner| matches!(self[inner].kind, Operator::Prefix(_)))
    }

    /// The operands of a sum, a parallel or a scope.
    pub fn children(&self, node: Node) -> impl Iterator<Item = Node> + Clone {
        let after = move |last: Node| (last < self[node].last).then(|| Node::new(last.index() + 1));
        std::iter::successors(after(node), move |&child| after(self[child].last))
    }

    /// The nodes above `node`, nearest first, each with its child on the way.
    pub fn nodes_above(&self, node: Node) -> impl Iterator<Item = (Node, Node)> {
        let up = |child: Node| Some((self[child].parent?, child));
        std::iter::successors(up(node), move |&(parent, _)| up(parent))
    }

    /// The sums that `node` is part of in its region, innermost first, each with that summand.
    pub fn choices(&self, node: Node) -> impl Iterator<Item = (Node, Node)> {
        let around = |inner: Node| {
            let summand = self[inner].summand?;
            Some((self[summand].parent?, summand))
        };
        std::iter::successors(around(node), move |&(sum, _)| around(sum))
    }

    /// The first prefixes of the summands of `sum` other than `summand`.
    pub fn rivals(&self, sum: Node, summand: Node) -> impl Iterator<Item = Node> {
        self.first_prefixes(sum).filter(move |&prefix| !self.spans(summand, prefix))
    }

    /// The label of a prefix performed alone; `None` if a restriction removes that transition.
    pub fn seen(&self, prefix: Node) -> Option<Action> {
        let action = self.action(prefix);
        let seen = match self[prefix].scoped {
            Some(scoped) => self.channels.seen(scoped, action)?,
            None => action,
        };
        Some(if self.is_open(prefix) { self.terms.renamed(action, seen) } else { seen })
    }

    /// Whether the user has made the action of this prefix irreversible.
    pub fn is_committing(&self, prefix: Node) -> bool {
        self.commits.is_irreversible(&self.terms, self.action(prefix))
    }

    /// Where a prefix looks for partners; `None` if it can have none.
    pub fn port(&self, prefix: Node) -> Option<Port> {
        self.channels.port(self[prefix].scoped?, self.action(prefix))
    }

    /// Where an output with values also looks for partners: among the open inputs, which wait on
    /// the channel without values.
    #[inline]
    pub fn family_port(&self, prefix: Node) -> Option<Port> {
        if !self.has_open_inputs || self.values(prefix).is_none() {
            return None;
        }
        let action @ Action::Out(channel) = self.action(prefix) else { return None };
        let family = self.local(prefix, self.terms.channels.family(channel));
        self.channels.port(self.channels.find(family)?, action)
    }

    /// The parallel composition that has the two on different sides, and the side of the first.
    /// It takes time logarithmic in the depth of their threads.
    pub fn meeting(&self, one: Node, other: Node) -> Option<(Node, Side)> {
        let (this, that) = self.threads.parting(self[one].thread, self[other].thread)?;
        let (this, that) = (&self[self.threads[this]], &self[self.threads[that]]);
        if this.parent != that.parent {
            return None;
        }
        Some((this.parent?, this.side()))
    }

    /// The order of the term: a thread before those that it splits into, and left before right.
    pub fn order(&self, one: Node, other: Node) -> std::cmp::Ordering {
        let (mine, theirs) = (self[one].thread, self[other].thread);
        match self.threads.parting(mine, theirs) {
            Some((this, that)) => self.threads[this].cmp(&self.threads[that]),
            None => (mine, self.base(one)).cmp(&(theirs, self.base(other))),
        }
    }

    /// Left to right, for two prefixes that are ready at once. Unless a parallel parts them, they
    /// are in one sum, and so in one region.
    pub fn reading_order(&self, one: Node, other: Node) -> std::cmp::Ordering {
        match self.threads.parting(self[one].thread, self[other].thread) {
            Some((this, that)) => self.threads[this].cmp(&self.threads[that]),
            None => self.base(one).cmp(&self.base(other)),
        }
    }

    /// The channel that two prefixes share at `parallel`, where they meet.
    pub fn channel_at(&self, parallel: Node, one: Node, other: Node) -> Option<Channel> {
        self.channels.shared(self[one].scoped?, self[other].scoped?, self[parallel].scope)
    }

    /// Adds the nodes of `term` down to its first prefixes, in pre-order, at a cost linear in their
    /// number. Past a limit it adds none.
    fn add_region(&mut self, term: TermId, guard: Option<Node>) -> Result<Node, Halt> {
        self.terms.reach(term)?;
        self.terms.width(term).check()?;
        let first = self.len();
        let mut pending = vec![(term, guard, 0)];
        while let Some((written, parent, position)) = pending.pop() {
            // Stacked scopes hold no place, so the width says nothing of them.
            if let Err(limit) = Limit::NetSize.check((self.len() - first) / 4) {
                self.occurrences.truncate(first);
                self.fresh.truncate(Node::new(first));
                return Err(limit.into());
            }
            let (kind, operands) = self.operator(written);
            let node = self.add_occurrence(kind, written, parent, position);
            let operands = operands.into_iter().enumerate().rev();
            pending.extend(operands.map(|(index, operand)| (operand, Some(node), index as u32)));
        }
        // From the end, so that each node knows its last descendant before its parent asks.
        for node in (first + 1..self.len()).rev().map(Node::new) {
            let Occurrence { parent: Some(parent), last, .. } = self[node] else { continue };
            self.occurrences[parent].last = self[parent].last.max(last);
        }
        for node in (first..self.len()).map(Node::new) {
            self.connect(node);
        }
        Ok(Node::new(first))
    }

    /// The operator and the operands of the next node, which is `written`.
    fn operator(&mut self, written: TermId) -> (Operator, Vec<TermId>) {
        let head = |term| &self.terms[self.terms.head(term)];
        match *head(written) {
            Term::New(..) => self.enter(self.terms.head(written)),
            Term::Nil
            | Term::Constant(_)
            | Term::If(..)
            | Term::Indexed(..)
            | Term::Replicated(_) => (Operator::Nil, Vec::new()),
            Term::Prefix(action, _) => (Operator::Prefix(action), Vec::new()),
            Term::Par(left, right) => (Operator::Par, vec![left, right]),
            Term::Scope(scope, inner) => (Operator::Scope(scope), vec![inner]),
            Term::Sum(_) => {
                let summands = self.terms.summands(written);
                let guarded = summands.iter().all(|&term| matches!(head(term), Term::Prefix(..)));
                (if guarded { Operator::GuardedSum } else { Operator::GeneralSum }, summands)
            }
        }
    }

    /// The same for a `new`, which makes its channels here.
    fn enter(&mut self, new: TermId) -> (Operator, Vec<TermId>) {
        let (node, mut channels) = (Node::new(self.len()), Vec::new());
        for (position, variable) in self.terms.private_variables(new).to_vec().iter().enumerate() {
            let written = Arc::clone(self.terms.names.written(variable));
            channels.push(self.fresh.at((node, position), &written, &mut self.terms));
        }
        let body = self.terms.enter(new, &channels);
        // It has the shape of the sample that gave the `new` its head, and so no error either.
        let _ = self.terms.reach(body);
        let made =
            channels.iter().filter_map(|channel| self.terms.channels.of_value(channel)).collect();
        (Operator::New(self.terms.set(SetSpelling::Listed(made))), vec![body])
    }

    /// A node inherits all that stands above its parent, and adds what the parent itself is.
    fn add_occurrence(
        &mut self,
        kind: Operator,
        written: TermId,
        parent: Option<Node>,
        position: u32,
    ) -> Node {
        let node = Node::new(self.len());
        let above = parent.map(|parent| self[parent]);
        let thread = match above {
            None => self.threads.add(None, node),
            Some(above) if above.kind == Operator::Par => {
                self.threads.add(Some(above.thread), node)
            }
            Some(above) => above.thread,
        };
        let mut new = Occurrence {
            kind,
            written,
            parent,
            position,
            guard: above.and_then(|above| above.guard),
            summand: above.and_then(|above| above.summand),
            owner: above.and_then(|above| above.owner),
            thread,
            scope: above.and_then(|above| above.scope),
            continuation: None,
            input: None,
            scoped: None,
            opened: above.map(|above| above.opened).unwrap_or_default(),
            last: node,
        };
        match above.map(|above| above.kind) {
            Some(Operator::Prefix(_)) => (new.guard, new.summand) = (parent, None),
            Some(Operator::GuardedSum | Operator::GeneralSum) => new.summand = Some(node),
            Some(Operator::Par) => new.owner = None,
            Some(Operator::Scope(_)) => new.scope = parent,
            Some(Operator::Nil | Operator::New(_)) | None => {}
        }
        new.owner = self.terms.as_constant(written).or(new.owner);
        self.occurrences.push(new)
    }

    /// Adds the node of `summand`, which stands where `input` does.
    pub(super) fn add_instance(
        &mut self,
        input: Node,
        summand: TermId,
        opened: ChannelSet,
    ) -> Node {
        let (kind, _) = self.operator(summand);
        let last = Node::new(self.len());
        let instance = Occurrence {
            kind,
            written: summand,
            input: Some(input),
            continuation: None,
            opened,
            last,
            ..self[input]
        };
        self.occurrences.push(instance);
        self.connect(last);
        last
    }

    /// Gives a prefix its scoped channel. That of an open input has no values.
    fn connect(&mut self, node: Node) {
        let Some(channel) = self.action(node).channel() else { return };
        let family = self.terms.channels.family(channel);
        if self.has_open_inputs {
            self.follow_outwards(node, family);
        }
        let used = if self.is_open(node) { family } else { channel };
        self.occurrences[node].scoped = Some(self.follow_outwards(node, used));
    }

    /// `channel` as it is called at `node`. No scope can name a fresh channel, so that starts outside them.
    fn local(&self, node: Node, channel: Channel) -> Local {
        let is_fresh = self.terms.channels.is_fresh(self.terms.channels.family(channel));
        Local { scope: if is_fresh { None } else { self[node].scope }, channel }
    }

    /// Follows a channel through the scopes around `node`.
    fn follow_outwards(&mut self, node: Node, channel: Channel) -> ScopedChannel {
        let start = self.local(node, channel);
        let Self { channels, occurrences, terms, .. } = self;
        channels.scoped(start, |Local { scope, channel }| {
            let input = Action::In(channel);
            match scope.map(|scope| &occurrences[scope]) {
                Some(&Occurrence { kind: Operator::Scope(scope), scope: outer, .. }) => {
                    match terms.through(scope, input) {
                        hidden_or_silent @ (None | Some(Action::Tau)) => {
                            Outside::Ends(hidden_or_silent)
                        }
                        Some(renamed) => Outside::Continues(outer, renamed),
                    }
                }
                _ => Outside::Ends(Some(input)),
            }
        })
    }
}
