//! The process as an infinite tree, grown as far as a run has needed it.
//!
//! The tree grows by *regions*: the whole process, or what follows one prefix, down to its first
//! prefixes. A region is stored in pre-order, so the part of a subterm that is ready to run is a
//! range of nodes.

use rustc_hash::FxHashSet;

use super::element::Node;
use super::forest::Forest;
use super::reversible::{KeyPlaces, NetError, Reversal};
use super::wires::{Outside, Port, Wire, Wires};
use crate::id::{Id, Table, id};
use crate::limit::Limit;
use crate::term::{Action, Channel, Constant, Scope, Side, Term, TermId, Terms};

id!(
    /// One side of a parallel composition, or the whole process, down to the next parallel.
    Thread
);

/// The operator at a node, with constants unfolded and sums flattened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Nil,
    Prefix(Action),
    /// The paper's sum: every summand is a prefix.
    GuardedSum,
    GeneralSum,
    Par,
    Scope(Scope),
}

impl Kind {
    pub fn is_sum(self) -> bool {
        matches!(self, Self::GuardedSum | Self::GeneralSum)
    }
}

/// A node, and what stands above it.
#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub kind: Kind,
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
    /// The nearest restriction or relabelling above.
    pub scope: Option<Node>,
    wire: Option<Wire>,
    /// The last node of this subtree within the region.
    last: Node,
}

impl Site {
    pub fn side(&self) -> Side {
        if self.position == 0 { Side::Left } else { Side::Right }
    }
}

/// The net of a process: N(P), made reversible.
#[derive(Clone, Debug)]
pub struct Unfolding {
    pub terms: Terms,
    sites: Table<Node, Site>,
    /// Where each thread starts.
    threads: Forest<Thread, Node>,
    wires: Wires,
    pub key_places: KeyPlaces,
    irreversible: FxHashSet<Action>,
}

impl std::ops::Index<Node> for Unfolding {
    type Output = Site;

    fn index(&self, node: Node) -> &Site {
        &self.sites[node]
    }
}

impl Unfolding {
    pub fn new(terms: Terms, process: TermId, reversal: &Reversal) -> Result<Self, NetError> {
        let mut irreversible = FxHashSet::default();
        for name in &reversal.irreversible {
            match terms.channels.find(name.as_str()) {
                Some(channel) => irreversible
                    .extend([Action::In, Action::Out, Action::Plain].map(|on| on(channel))),
                None if name == "tau" => irreversible.extend([Action::Tau]),
                None => {
                    let known = terms.channels.iter().map(|(_, name)| name.as_str());
                    return Err(NetError::unknown_action(name, known));
                }
            }
        }
        let mut net = Self {
            terms,
            sites: Table::default(),
            threads: Forest::default(),
            wires: Wires::default(),
            key_places: reversal.key_places,
            irreversible,
        };
        net.add_region(process, None)?;
        Ok(net)
    }

    pub fn root(&self) -> Node {
        Node::new(0)
    }

    pub fn len(&self) -> usize {
        self.sites.len()
    }

    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = Node> + use<> {
        self.sites.ids()
    }

    pub fn thread_count(&self) -> usize {
        self.threads.len()
    }

    pub fn thread_start(&self, thread: Thread) -> Node {
        self.threads[thread]
    }

    /// Unfolds what follows `prefix`.
    pub fn unfold(&mut self, prefix: Node) -> Result<Node, Limit> {
        if let Some(continuation) = self[prefix].continuation {
            return Ok(continuation);
        }
        let continuation = self.add_region(self.after(prefix), Some(prefix))?;
        self.sites[prefix].continuation = Some(continuation);
        Ok(continuation)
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
            Kind::Prefix(action) => action,
            _ => Action::Tau,
        }
    }

    /// `node` and all below it that stands under no further prefix, in the term's order.
    pub fn span(&self, node: Node) -> impl DoubleEndedIterator<Item = Node> + Clone + use<> {
        (node.index()..self[node].last.index() + 1).map(Node::new)
    }

    pub fn spans(&self, outer: Node, inner: Node) -> bool {
        (outer..=self[outer].last).contains(&inner)
    }

    pub fn first_prefixes(&self, node: Node) -> impl Iterator<Item = Node> + Clone {
        self.span(node).filter(|&inner| matches!(self[inner].kind, Kind::Prefix(_)))
    }

    /// The operands of a sum, a parallel or a scope.
    pub fn children(&self, node: Node) -> impl Iterator<Item = Node> + Clone {
        let after = move |last: Node| (last < self[node].last).then(|| Node::new(last.index() + 1));
        std::iter::successors(after(node), move |&child| after(self[child].last))
    }

    /// The nodes above `node`, nearest first, each with its child on the way.
    pub fn ancestors(&self, node: Node) -> impl Iterator<Item = (Node, Node)> {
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
        self[prefix].wire.map_or(Some(action), |wire| self.wires.seen(wire, action))
    }

    pub fn is_committing(&self, prefix: Node) -> bool {
        self.irreversible.contains(&self.action(prefix))
    }

    /// Where a prefix looks for partners; `None` if it can have none.
    pub fn port(&self, prefix: Node) -> Option<Port> {
        self.wires.port(self[prefix].wire?, self.action(prefix))
    }

    /// The parallel composition that has the two on different sides, and the side of the first.
    pub fn meeting(&self, one: Node, other: Node) -> Option<(Node, Side)> {
        let (this, that) = self.threads.parting(self[one].thread, self[other].thread)?;
        let (this, that) = (&self[self.threads[this]], &self[self.threads[that]]);
        Some((this.parent.filter(|_| this.parent == that.parent)?, this.side()))
    }

    /// The order of the term: a thread before those that it splits into, and left before right.
    pub fn order(&self, one: Node, other: Node) -> std::cmp::Ordering {
        let (mine, theirs) = (self[one].thread, self[other].thread);
        match self.threads.parting(mine, theirs) {
            Some((this, that)) => self.threads[this].cmp(&self.threads[that]),
            None => (mine, one).cmp(&(theirs, other)),
        }
    }

    /// Left to right, for two prefixes that are ready at once. Unless a parallel parts them, they
    /// are in one sum, and so in one region.
    pub fn reading_order(&self, one: Node, other: Node) -> std::cmp::Ordering {
        match self.threads.parting(self[one].thread, self[other].thread) {
            Some((this, that)) => self.threads[this].cmp(&self.threads[that]),
            None => one.cmp(&other),
        }
    }

    /// The channel that two prefixes share at `parallel`, where they meet.
    pub fn channel_at(&self, parallel: Node, one: Node, other: Node) -> Option<Channel> {
        self.wires.shared(self[one].wire?, self[other].wire?, self[parallel].scope)
    }

    fn add_region(&mut self, term: TermId, guard: Option<Node>) -> Result<Node, Limit> {
        self.terms.width(term).check()?;
        let first = self.len();
        let mut pending = vec![(term, guard, 0)];
        while let Some((written, parent, position)) = pending.pop() {
            // Stacked scopes hold no place, so the width says nothing of them.
            if let Err(limit) = Limit::NetSize.check((self.len() - first) / 4) {
                self.sites.truncate(first);
                return Err(limit);
            }
            let (kind, operands) = self.operator(written);
            let node = self.add_site(kind, written, parent, position);
            let operands = operands.into_iter().enumerate().rev();
            pending.extend(operands.map(|(index, operand)| (operand, Some(node), index as u32)));
        }
        for node in (first + 1..self.len()).rev().map(Node::new) {
            let Site { parent: Some(parent), last, .. } = self[node] else { continue };
            self.sites[parent].last = self[parent].last.max(last);
        }
        for node in (first..self.len()).map(Node::new) {
            self.connect(node);
        }
        Ok(Node::new(first))
    }

    fn operator(&self, written: TermId) -> (Kind, Vec<TermId>) {
        let head = |term| &self.terms[self.terms.head(term)];
        match *head(written) {
            Term::Nil | Term::Constant(_) => (Kind::Nil, Vec::new()),
            Term::Prefix(action, _) => (Kind::Prefix(action), Vec::new()),
            Term::Par(left, right) => (Kind::Par, vec![left, right]),
            Term::Scope(scope, inner) => (Kind::Scope(scope), vec![inner]),
            Term::Sum(_) => {
                let summands = self.terms.summands(written);
                let guarded = summands.iter().all(|&term| matches!(head(term), Term::Prefix(..)));
                (if guarded { Kind::GuardedSum } else { Kind::GeneralSum }, summands)
            }
        }
    }

    fn add_site(
        &mut self,
        kind: Kind,
        written: TermId,
        parent: Option<Node>,
        position: u32,
    ) -> Node {
        let node = Node::new(self.len());
        let mut site = Site {
            kind,
            written,
            parent,
            position,
            guard: None,
            summand: None,
            owner: None,
            thread: Thread::new(0),
            continuation: None,
            scope: None,
            wire: None,
            last: node,
        };
        match parent.map(|parent| self[parent]) {
            None => site.thread = self.threads.add(None, node),
            Some(above) => {
                let Site { guard, summand, owner, thread, scope, .. } = above;
                site = Site { guard, summand, owner, thread, scope, ..site };
                match above.kind {
                    Kind::Prefix(_) => (site.guard, site.summand) = (parent, None),
                    Kind::GuardedSum | Kind::GeneralSum => site.summand = Some(node),
                    Kind::Par => {
                        (site.thread, site.owner) = (self.threads.add(Some(thread), node), None);
                    }
                    Kind::Scope(_) => site.scope = parent,
                    Kind::Nil => {}
                }
            }
        }
        site.owner = self.terms.as_constant(written).or(site.owner);
        self.sites.push(site)
    }

    fn connect(&mut self, node: Node) {
        let Some(channel) = self.action(node).channel() else { return };
        let Self { wires, sites, terms, .. } = self;
        let wire = wires.wire((sites[node].scope, channel), |(scope, channel)| {
            let input = Action::In(channel);
            match scope.map(|scope| &sites[scope]) {
                Some(&Site { kind: Kind::Scope(scope), scope: outer, .. }) => {
                    match terms.through(scope, input) {
                        hidden_or_silent @ (None | Some(Action::Tau)) => {
                            Outside::Ends(hidden_or_silent)
                        }
                        Some(renamed) => Outside::Continues(outer, renamed),
                    }
                }
                _ => Outside::Ends(Some(input)),
            }
        });
        sites[node].wire = Some(wire);
    }
}
