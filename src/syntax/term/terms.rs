//! CCS terms: the paper's figure "CCS syntax" (section 2), with constants, relabelling, general
//! sums and conditions.
//!
//! Each term is stored once, so terms that are written the same have the same id.

use std::ops::Index;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

use super::binders::BoundVariables;
use super::channels::{Channel, Channels};
use super::declarations::Declarations;
use super::expression::{Expression, ValueVariable};
use super::indexing::Indexing;
use super::range::Range;
use super::value::Values;

use crate::base::id::{Id, IndexMap, IndexSet, Interner, Table, id};
use crate::base::limit::Limit;
use crate::base::source::{Span, Texts};

id!(TermId);

id!(
    /// A defined process. A `rec X. P` is read as a constant of its own.
    Constant
);
id!(SetId);
id!(RelabellingId);

/// α ::= a | ā | τ
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Action {
    In(Channel),
    Out(Channel),
    Tau,
    /// pseuCo's action without `!` or `?`. It has the label of an input, and never a partner.
    Plain(Channel),
}

impl Action {
    pub fn channel(self) -> Option<Channel> {
        match self {
            Self::In(channel) | Self::Out(channel) | Self::Plain(channel) => Some(channel),
            Self::Tau => None,
        }
    }

    /// The same kind of action on another channel.
    pub fn map(self, other: impl FnOnce(Channel) -> Channel) -> Self {
        match self {
            Self::In(channel) => Self::In(other(channel)),
            Self::Out(channel) => Self::Out(other(channel)),
            Self::Plain(channel) => Self::Plain(other(channel)),
            Self::Tau => Self::Tau,
        }
    }

    /// The action that this one synchronises with.
    pub fn complement(self) -> Option<Self> {
        match self {
            Self::In(channel) => Some(Self::Out(channel)),
            Self::Out(channel) => Some(Self::In(channel)),
            Self::Tau | Self::Plain(_) => None,
        }
    }

    /// This action under a relabelling that turns an input on its channel into `image`.
    /// Relabellings respect complements: if `a` becomes `'b`, then `'a` becomes `b`.
    pub fn renamed(self, image: Self) -> Self {
        match self {
            Self::In(_) => image,
            Self::Out(_) => image.complement().unwrap_or(Self::Tau),
            Self::Plain(_) => image.channel().map_or(Self::Tau, Self::Plain),
            Self::Tau => Self::Tau,
        }
    }
}

/// An operator that changes how actions look from outside.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scope {
    Restriction(SetId),
    Relabelling(RelabellingId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Side {
    Left = 0,
    Right = 1,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    pub fn other(self) -> Self {
        match self {
            Self::Left => Self::Right,
            Self::Right => Self::Left,
        }
    }

    /// What is on this side and what is on the other, as left and right.
    pub fn order<T>(self, this: T, other: T) -> (T, T) {
        match self {
            Self::Left => (this, other),
            Self::Right => (other, this),
        }
    }
}

/// P ::= α.P | ΣPᵢ | P ∥ Q | P\a, where the empty sum is 0.
///
/// A new operator seldom needs a variant here: see "Adding an operator" in `syntax/mod.rs`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Nil,
    Prefix(Action, TermId),
    Sum(Box<[TermId]>),
    Par(TermId, TermId),
    Scope(Scope, TermId),
    Constant(Constant),
    /// A condition whose test has a variable or fails, and its two branches. It has no head.
    If(Box<Test>, TermId, TermId),
    /// A `par` or a `sum` whose range has a variable or is wrong. It has no head either.
    Indexed(Box<Indexing>, TermId),
    /// `(new x, y) P`. Whoever runs it first gives each variable a channel: see `passing.rs`.
    New(Box<[ValueVariable]>, TermId),
    /// `!a.P`, with its prefix. Its head is `a.(P | !a.P)`.
    Replicated(TermId),
}

impl Term {
    /// The terms that are written directly inside it.
    pub fn operands(&self) -> impl DoubleEndedIterator<Item = TermId> {
        let (few, many): ([Option<TermId>; 2], &[TermId]) = match self {
            Self::Nil | Self::Constant(_) => ([None, None], &[]),
            Self::Prefix(_, inner)
            | Self::Scope(_, inner)
            | Self::Indexed(_, inner)
            | Self::New(_, inner)
            | Self::Replicated(inner) => ([Some(*inner), None], &[]),
            Self::Par(left, right) | Self::If(_, left, right) => ([Some(*left), Some(*right)], &[]),
            Self::Sum(summands) => ([None, None], summands),
        };
        few.into_iter().flatten().chain(many.iter().copied())
    }

    pub fn with_operands(self, mut new: impl FnMut(TermId) -> TermId) -> Self {
        match self {
            Self::Nil | Self::Constant(_) => self,
            Self::Prefix(action, then) => Self::Prefix(action, new(then)),
            Self::Sum(summands) => Self::Sum(summands.into_iter().map(new).collect()),
            Self::Par(left, right) => Self::Par(new(left), new(right)),
            Self::Scope(scope, inner) => Self::Scope(scope, new(inner)),
            Self::If(condition, then, otherwise) => Self::If(condition, new(then), new(otherwise)),
            Self::Indexed(indexing, body) => Self::Indexed(indexing, new(body)),
            Self::New(variables, body) => Self::New(variables, new(body)),
            Self::Replicated(prefix) => Self::Replicated(new(prefix)),
        }
    }
}

/// The test of a condition, and where it was written.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub test: Expression,
    pub at: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum SetSpelling {
    Named(String),
    Listed(Vec<Channel>),
    /// pseuCo's `{*, a, b}`: every channel of the model but these.
    AllBut(Vec<Channel>),
}

/// A channel, and what an input on it becomes under a relabelling.
pub type Renaming = (Channel, Action);

#[derive(Clone, Debug, Default)]
pub struct Definition {
    pub name: String,
    /// That of a call is made when it is first needed.
    pub body: Option<TermId>,
    /// Where it was defined or bound.
    pub at: Span,
    pub parameters: Arc<[Parameter]>,
    pub call: Option<Arc<Call>>,
    pub is_bound_by_rec: bool,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub variable: ValueVariable,
    /// Its bounds are known.
    pub range: Option<Range>,
    pub is_channel: bool,
}

/// `A(n + 1)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Call {
    pub family: Constant,
    pub arguments: Box<[Expression]>,
}

/// Every term of one model, each stored once.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    terms: TermTable,
    pub channels: Channels,
    pub constants: Table<Constant, Definition>,
    pub declarations: Declarations,
    pub calls: FxHashMap<Arc<Call>, Constant>,
    /// What is left of each open input beside one of its summands.
    pub rests: FxHashMap<TermId, TermId>,
    /// What the head of each `new` and each replication is made from.
    pub(super) expansions: FxHashMap<TermId, TermId>,
    pub names: BoundVariables,
    /// The families that some relabelling turns each into.
    pub renamed: FxHashMap<Channel, Vec<Channel>>,
    /// What the model was read from, if it has values. Their errors point there.
    pub texts: Option<Arc<Texts>>,
    pub sets: Interner<SetId, SetSpelling>,
    members: Table<SetId, IndexSet<Channel>>,
    relabellings: Interner<RelabellingId, Vec<Renaming>>,
    images: Table<RelabellingId, IndexMap<Channel, Action>>,
    pub heads: Table<TermId, Option<Head>>,
    /// Channels that nothing sends on, so that a plain action there can be printed as an input.
    pub never_sent: IndexSet<Channel>,
    pub stops: Stops,
    /// Whether the model has `_` as a value.
    pub has_padding: bool,
    /// Constants that stand for any process, as P does in an exercise. They never move.
    pub placeholders: IndexSet<Constant>,
}

/// The calls outside a range that have been made, each as a note. Such a call has no move.
#[derive(Clone, Debug, Default)]
pub struct Stops {
    /// The first in this copy of the terms.
    pub here: Option<String>,
    /// The first in any copy. A search makes a call before it knows that a step leads there.
    pub anywhere: Arc<OnceLock<String>>,
    /// Whether one is an error from now on, so that a search halts only where it reaches one.
    pub are_errors: bool,
}

/// `0` is always the first.
#[derive(Clone, Debug)]
struct TermTable {
    interned: Interner<TermId, Term>,
}

impl Default for TermTable {
    fn default() -> Self {
        let mut interned = Interner::default();
        interned.intern(Term::Nil);
        Self { interned }
    }
}

impl Terms {
    pub fn nil(&self) -> TermId {
        TermId::new(0)
    }

    pub fn len(&self) -> usize {
        self.terms.interned.len()
    }

    /// If it has, its terms are made as they are reached, and have no head until then.
    pub fn has_values(&self) -> bool {
        self.texts.is_some()
    }

    /// Whether channels are values here. An input without a range may then take one from outside.
    pub fn passes_channels(&self) -> bool {
        self.declarations.channels.is_some()
    }

    pub fn intern(&mut self, term: Term) -> TermId {
        self.terms.interned.intern(term)
    }

    pub fn set(&mut self, spelling: SetSpelling) -> SetId {
        let listed = match &spelling {
            SetSpelling::Listed(channels) => channels.iter().copied().collect(),
            SetSpelling::Named(_) | SetSpelling::AllBut(_) => IndexSet::default(),
        };
        let set = self.sets.intern(spelling);
        if set.index() == self.members.len() {
            self.members.push(listed);
        }
        set
    }

    pub fn define_set(&mut self, set: SetId, members: IndexSet<Channel>) {
        self.members[set] = members;
    }

    pub fn relabelling(&mut self, images: IndexMap<Channel, Action>) -> RelabellingId {
        let id = self.relabellings.intern(images.iter().map(|(&old, &new)| (old, new)).collect());
        if id.index() == self.images.len() {
            for (&old, new) in &images {
                self.renamed.entry(old).or_default().extend(new.channel());
            }
            self.images.push(images);
        }
        id
    }

    pub fn members(&self, set: SetId) -> &IndexSet<Channel> {
        &self.members[set]
    }

    pub fn renamings(&self, relabelling: RelabellingId) -> &[Renaming] {
        &self.relabellings[relabelling]
    }

    /// How `action` looks from outside `scope`; `None` if it is restricted there.
    pub fn through(&self, scope: Scope, action: Action) -> Option<Action> {
        let Some(channel) = action.channel() else { return Some(action) };
        let family = self.channels.family(channel);
        match scope {
            Scope::Restriction(set) if self.members[set].contains(&family) => None,
            Scope::Restriction(_) => Some(action),
            Scope::Relabelling(id) => match self.images[id].get(&family) {
                Some(&image) => Some(self.renamed(action, image)),
                None => Some(action),
            },
        }
    }

    /// `action`, where an input on its family becomes `image`. Its values go with it.
    pub fn renamed(&self, action: Action, image: Action) -> Action {
        action.renamed(image).map(|family| {
            let moved = action.channel().and_then(|channel| self.channels.moved(channel, family));
            moved.and_then(|message| self.channels.known(&message)).unwrap_or(family)
        })
    }

    /// Whether `name` is a channel of this model, or else is `tau`.
    pub fn has_channel(&self, name: &str) -> bool {
        name == "tau" || self.channels.find(name).is_some() || self.names.private.contains(name)
    }

    /// The values that `action` sends or takes.
    pub fn values(&self, action: Action) -> Option<&Values> {
        self.channels.values(action.channel()?)
    }

    /// `action` without its values.
    pub fn bare(&self, action: Action) -> Action {
        action.map(|channel| self.channels.family(channel))
    }

    /// Whether two scopes do the same, however each is spelled.
    pub fn same_scope(&self, one: Scope, other: Scope) -> bool {
        match (one, other) {
            (Scope::Restriction(a), Scope::Restriction(b)) => self.members[a] == self.members[b],
            (Scope::Relabelling(f), Scope::Relabelling(g)) => self.images[f] == self.images[g],
            _ => false,
        }
    }

    /// The terms directly inside `term`; for a constant or a call, its body as it is written. So
    /// finitely many terms are reached this way, however many instances there are.
    pub fn parts(&self, term: TermId) -> impl DoubleEndedIterator<Item = TermId> {
        let body =
            self.as_constant(term).and_then(|constant| self.constants[self.family(constant)].body);
        // A replication comes back to itself.
        let again = matches!(self[term], Term::Replicated(_)).then_some(term);
        self[term].operands().chain(body).chain(again)
    }

    /// Whether `term` is a short name for its head: a constant, a call or a replication.
    pub fn is_folded(&self, term: TermId) -> bool {
        matches!(self[term], Term::Constant(_) | Term::Replicated(_))
    }

    pub fn as_constant(&self, term: TermId) -> Option<Constant> {
        match self[term] {
            Term::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    /// All terms that `roots` lead to, through constants too, in reading order.
    pub fn reachable(&self, roots: impl IntoIterator<Item = TermId>) -> IndexSet<TermId> {
        let mut seen = IndexSet::default();
        let mut pending: Vec<TermId> = roots.into_iter().collect();
        pending.reverse();
        while let Some(term) = pending.pop() {
            if seen.insert(term) {
                pending.extend(self.parts(term).rev());
            }
        }
        seen
    }

    /// Whether `root` may unfold for ever: a parameter may end a recursion, and still it counts.
    /// This is Kahn's test for cycles, in time linear in the terms that it leads to.
    pub fn is_recursive(&self, root: TermId) -> bool {
        // Peel off terms that nothing left refers to; only a cycle survives that.
        let reachable = self.reachable([root]);
        let mut referrers = vec![0_u32; self.len()];
        for part in reachable.iter().flat_map(|&term| self.parts(term)) {
            referrers[part.index()] += 1;
        }
        let mut free = if referrers[root.index()] == 0 { vec![root] } else { Vec::new() };
        let mut peeled = 0;
        while let Some(term) = free.pop() {
            peeled += 1;
            for part in self.parts(term) {
                referrers[part.index()] -= 1;
                if referrers[part.index()] == 0 {
                    free.push(part);
                }
            }
        }
        peeled < reachable.len()
    }
}

impl Index<TermId> for Terms {
    type Output = Term;

    fn index(&self, term: TermId) -> &Term {
        &self.terms.interned[term]
    }
}

/// What a term stands for. See `head.rs`.
#[derive(Clone, Copy, Debug)]
pub struct Head {
    pub term: TermId,
    pub width: Width,
}

/// How much of a term stands under no prefix. The counts saturate: they can double with each
/// definition, and are known before anything is unfolded.
#[derive(Clone, Copy, Debug, Default)]
pub struct Width {
    pub prefixes: u32,
    pub places: u32,
}

impl Width {
    /// Whatever unfolds a term, or lists its summands, asks this first.
    pub fn check(self) -> Result<(), Limit> {
        Limit::Ready.check(self.prefixes as usize)?;
        Limit::NetSize.check(self.places as usize)
    }
}
