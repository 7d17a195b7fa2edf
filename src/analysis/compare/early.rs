//! The games of strong and weak early bisimilarity, where labels show fresh channels.
//!
//! Each side numbers its own channels, so a position says which are the same: it gives a *common name* to
//! each fresh channel that the outside knows. A channel that is new to both gets the first name that
//! neither holds, whether it is received or opened. An input may also take one that only the other side
//! holds. Positions that differ only in these names are one game, so two finite graphs make a finite game.

use std::borrow::BorrowMut;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::arena::{Answer, Arena, GameRules, Ply, Win};
use super::effort::Effort;
use super::local::Solution;
use super::sides::Sides;
use crate::analysis::space::{LabelPart, NamedStep, StateText, take_events};
use crate::base::halt::broken;
use crate::base::id::{Id, IndexSet, Interner, id};
use crate::base::search::{
    Bound, Budget, LabelId, State, Successor, Watch, boxed, hashed, indexed, weak,
};
use crate::base::text::{head, when};
use crate::engine::{Event, Ready, Run};
use crate::net::Direction;
use crate::syntax::logic::Relation;
use crate::syntax::term::value::applied;
use crate::syntax::term::{Side, Value};

/// Counted from 0.
type CommonName = u32;

id!(
    /// The common names that are in use at a position, ascending.
    InUse
);

/// A state of one side, with a common name for each of its public channels. These get numbers of their
/// own, so that the search for weak steps can treat them as states.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct NamedState {
    side: Side,
    state: State,
    names: Vec<CommonName>,
}

type Moves = Rc<[(Successor, Event)]>;

pub struct EarlyArena<S> {
    sides: S,
    relation: Relation,
    first: [State; 2],
    states: Interner<State, NamedState>,
    in_use: Interner<InUse, Vec<CommonName>>,
    /// A common name is this, and then its number from 1.
    stem: String,
    labels: IndexSet<String>,
    own_steps: FxHashMap<(Side, State), Rc<[NamedStep]>>,
    steps: FxHashMap<(State, InUse), Moves>,
    /// Sorted by label.
    answers: FxHashMap<(State, InUse), Rc<[Successor]>>,
    canonical: FxHashMap<[State; 2], [State; 2]>,
    solution: Solution<[State; 2], State>,
    effort: Effort,
    budget: Budget,
    doubt: Option<Bound>,
}

impl<S: BorrowMut<Sides>> EarlyArena<S> {
    /// Channels that the two have opened already are the same if they are spelled the same.
    pub fn new(sides: S, relation: Relation, effort: Effort) -> Self {
        let (mut states, mut opened, mut stem) =
            (Interner::default(), IndexSet::default(), "c".to_owned());
        let first = Side::BOTH.map(|side| {
            let marking = sides.borrow().runs()[side as usize].term();
            let public = marking.into_iter().flat_map(|marking| marking.public_channels());
            let names = public
                .map(|channel: Value| opened.insert_full(channel.to_string()).0 as CommonName)
                .collect();
            states.intern(NamedState { side, state: State::new(0), names })
        });
        let terms = Vec::from_iter(
            sides
                .borrow()
                .runs()
                .into_iter()
                .filter_map(Run::term)
                .map(|marking| &marking.net.terms),
        );
        let names = || {
            terms.iter().flat_map(|terms| {
                terms.channels.names().chain(terms.declarations.values.keys().map(String::as_str))
            })
        };
        while names().any(|name| {
            name.strip_prefix(&stem).is_some_and(|number| number.parse::<u32>().is_ok())
        }) {
            stem.push('c');
        }
        let budget = sides.borrow().budget().part(effort.work);
        Self {
            relation,
            first,
            states,
            in_use: Interner::default(),
            stem,
            labels: IndexSet::from_iter(["tau".to_owned()]),
            own_steps: FxHashMap::default(),
            steps: FxHashMap::default(),
            answers: FxHashMap::default(),
            canonical: FxHashMap::default(),
            solution: Solution::within(&budget),
            sides,
            effort,
            budget,
            doubt: None,
        }
    }

    /// How many positions the defender's strategy has.
    pub fn held(&self) -> usize {
        self.solution.held.len()
    }

    fn spelled(&self, name: CommonName) -> String {
        format!("{}{}", self.stem, name + 1)
    }

    fn intern(&mut self, named: NamedState) -> Result<State, Bound> {
        let (known, bytes) = (self.states.len(), indexed(40) + boxed(4 * named.names.len()));
        let number = self.states.intern(named);
        self.budget.grow(if self.states.len() > known { bytes } else { 0 })?;
        Ok(number)
    }

    fn in_use(&mut self, at: [State; 2]) -> InUse {
        let mut names =
            Vec::from_iter(at.iter().flat_map(|&state| &self.states[state].names).copied());
        names.sort_unstable();
        names.dedup();
        self.in_use.intern(names)
    }

    fn own_steps(&mut self, side: Side, state: State) -> Result<Rc<[NamedStep]>, Bound> {
        if let Some(known) = self.own_steps.get(&(side, state)) {
            return Ok(Rc::clone(known));
        }
        let graph = &mut self.sides.borrow_mut().graphs[side as usize];
        if graph.space.len() > graph.most {
            return Err(Bound::States(graph.most));
        }
        let steps = graph.space.named_steps(state)?;
        self.budget.grow(
            hashed(32)
                + steps
                    .iter()
                    .map(|step| 120 + 48 * (step.label.len() + step.known.len()))
                    .sum::<usize>(),
        )?;
        Ok(Rc::clone(self.own_steps.entry((side, state)).or_insert(steps.into())))
    }

    /// The single steps of a named state, with common names in their labels.
    fn steps(&mut self, from: State, in_use: InUse) -> Result<Moves, Bound> {
        if let Some(known) = self.steps.get(&(from, in_use)) {
            return Ok(Rc::clone(known));
        }
        let (NamedState { side, state, names }, used) =
            (self.states[from].clone(), self.in_use[in_use].clone());
        let mut moves = Vec::new();
        for step in self.own_steps(side, state)?.iter() {
            for new in namings(step, &names, &used) {
                self.budget.spend(40)?;
                let common = |slot: &LabelPart| match *slot {
                    LabelPart::Known(position) => Some(names[position]),
                    LabelPart::New(position) => new.get(position).copied(),
                    LabelPart::Fixed(_) => None,
                };
                let names = step.known.iter().filter_map(common).collect();
                let mut seen = IndexSet::from_iter(used.iter().copied());
                let mut parts = step.label.iter().map(|slot| match (slot, common(slot)) {
                    (LabelPart::Fixed(text), _) => text.clone(),
                    (_, name) => name
                        .map(|name| {
                            format!("{}{}", when(seen.insert(name), "new "), self.spelled(name))
                        })
                        .unwrap_or_default(),
                });
                let channel = format!(
                    "{}{}",
                    when(step.is_output, "'"),
                    parts.next().unwrap_or_else(|| "tau".to_owned())
                );
                let label = if step.label.len() > 1 { applied(&channel, parts) } else { channel };
                let label = LabelId(self.labels.insert_full(label).0 as u32);
                moves.push((
                    (label, self.intern(NamedState { side, state: step.target, names })?),
                    step.event,
                ));
            }
        }
        self.budget.grow(hashed(32) + boxed(24 * moves.len()))?;
        Ok(Rc::clone(self.steps.entry((from, in_use)).or_insert(moves.into())))
    }

    fn single_steps(&mut self, from: State, in_use: InUse) -> Result<Vec<Successor>, Bound> {
        let steps =
            IndexSet::from_iter(self.steps(from, in_use)?.iter().map(|&(successor, _)| successor));
        self.budget.spend(16 + 4 * steps.len())?;
        Ok(steps.into_iter().collect())
    }

    /// The steps that make up each answer from a named state: see [`weak::steps`].
    fn ways(
        &mut self,
        from: State,
        in_use: InUse,
        wanted: Option<Successor>,
    ) -> Result<Vec<Successor>, Bound> {
        if !self.relation.is_weak() {
            return wanted.map_or_else(|| self.single_steps(from, in_use), |step| Ok(vec![step]));
        }
        let (most, mut met) = (self.effort.silent, 0);
        let (reached, search) = weak::steps(from, self.budget.lease(), |state| {
            met += 1;
            if met > most { Err(Bound::Silent(most)) } else { self.single_steps(state, in_use) }
        })?;
        let Some(wanted) = wanted else { return Ok(reached.into_iter().collect()) };
        let end = reached
            .get_index_of(&wanted)
            .ok_or_else(|| broken("a weak step is made of single steps"))?;
        Ok(search
            .way(State::new(end))
            .into_iter()
            .map(|(label, pair)| (label, reached[pair.index()].1))
            .collect())
    }

    /// The rank of a position that the defender is known to lose.
    fn rank(&mut self, at: [State; 2]) -> Result<Option<u32>, Bound> {
        let first = self.canonical(at)?.unwrap_or(at);
        Ok(self.solution.lost.get(&first).map(|&(_, rank)| rank))
    }

    fn text(&self, named: State) -> Option<StateText> {
        let NamedState { side, state, ref names } = self.states[named];
        let names = Vec::from_iter(names.iter().map(|&name| self.spelled(name)));
        self.sides.borrow().graphs[side as usize].space.text_with(state, &names)
    }
}

/// The common names that the new channels of `step` can have, if its state holds `own`. Each is the next
/// one that is not `used`. For an input it may also be a used one that this side does not hold.
fn namings(step: &NamedStep, own: &[CommonName], used: &[CommonName]) -> Vec<Vec<CommonName>> {
    let new = step.label.iter().filter_map(|slot| {
        if let &LabelPart::New(position) = slot { Some(position + 1) } else { None }
    });
    let mut all = vec![Vec::new()];
    for _ in 0..new.max().unwrap_or(0) {
        let longer = |chosen: Vec<CommonName>| {
            let unused = (0..).find(|name| !used.contains(name) && !chosen.contains(name));
            let others = used
                .iter()
                .copied()
                .filter(|name| !step.is_output && !own.contains(name) && !chosen.contains(name));
            Vec::from_iter(
                unused.into_iter().chain(others).map(|name| [&chosen[..], &[name]].concat()),
            )
        };
        all = all.into_iter().flat_map(longer).collect();
    }
    all
}

impl<S: BorrowMut<Sides>> GameRules for EarlyArena<S> {
    type Position = [State; 2];
    type Subject = State;

    fn attacks(&mut self, at: [State; 2]) -> Result<Vec<Ply<State>>, Bound> {
        let (in_use, mut attacks) = (self.in_use(at), Vec::new());
        for side in Side::BOTH {
            let steps = self.single_steps(at[side as usize], in_use)?.into_iter();
            attacks.extend(steps.map(|(label, subject)| Ply {
                side,
                direction: Direction::Forward,
                label,
                subject,
            }));
        }
        Ok(attacks)
    }

    fn answers(&mut self, at: [State; 2], attack: Ply<State>) -> Result<Vec<Answer<Self>>, Bound> {
        let side = attack.side.other();
        let key @ (from, in_use) = (at[side as usize], self.in_use(at));
        if !self.answers.contains_key(&key) {
            let mut all = self.ways(from, in_use, None)?;
            all.sort_by_key(|&(label, _)| label);
            self.budget.grow(hashed(32) + boxed(8 * all.len()))?;
            self.answers.insert(key, all.into());
        }
        let all = &self.answers[&key];
        let alike = all[all.partition_point(|&(label, _)| label < attack.label)..]
            .iter()
            .take_while(|&&(label, _)| label == attack.label);
        Ok(alike
            .map(|&(_, subject)| {
                (Ply { side, subject, ..attack }, side.order(subject, attack.subject).into())
            })
            .collect())
    }

    /// The common names are numbered again, as they occur from the left.
    fn canonical(&mut self, at: [State; 2]) -> Result<Option<[State; 2]>, Bound> {
        if at.iter().all(|&state| self.states[state].names.is_empty()) {
            return Ok(Some(at));
        }
        if !self.canonical.contains_key(&at) {
            let mut order = IndexSet::default();
            let [left, right] = at.map(|state| {
                let NamedState { side, state, ref names } = self.states[state];
                NamedState {
                    side,
                    state,
                    names: names
                        .iter()
                        .map(|&name| order.insert_full(name).0 as CommonName)
                        .collect(),
                }
            });
            let first = [self.intern(left)?, self.intern(right)?];
            self.budget.grow(hashed(16))?;
            self.canonical.insert(at, first);
        }
        Ok(Some(self.canonical[&at]))
    }
}

impl<S: BorrowMut<Sides>> Arena for EarlyArena<S> {
    fn relation(&self) -> Relation {
        self.relation
    }

    fn start(&self) -> [State; 2] {
        self.first
    }

    /// The game is solved under canonical names. Under those of `at`, the attack is then one whose
    /// answers all lose sooner.
    fn winning(&mut self, at: [State; 2], watch: Watch) -> Result<Option<Win<Self>>, Bound> {
        self.budget.grant(self.effort.work);
        let first = self.canonical(at)?.unwrap_or(at);
        let (mut solution, mut for_game) =
            (std::mem::take(&mut self.solution), self.budget.part(self.effort.work));
        let solved = solution.solve(self, first, usize::MAX, &mut for_game, watch);
        self.solution = solution;
        self.budget.grant(self.effort.work);
        self.doubt = match solved {
            Err(bound) if bound.is_allowance() => Some(bound),
            other => other?,
        };
        let Some(rank) = self.rank(at)? else { return Ok(None) };
        for attack in self.attacks(at)? {
            let answers = match self.answers(at, attack) {
                Err(Bound::States(_) | Bound::Silent(_)) => continue,
                answers => answers?,
            };
            let ranks = answers
                .into_iter()
                .map(|(_, next)| self.rank(next))
                .collect::<Result<Vec<_>, _>>()?;
            if ranks.iter().all(|later| later.is_some_and(|later| later < rank)) {
                return Ok(Some((attack, rank)));
            }
        }
        Err(broken("a position that is lost has a winning attack under any names").into())
    }

    fn doubt(&self) -> Option<Bound> {
        self.doubt.clone()
    }

    fn is_held(&self, at: [State; 2]) -> bool {
        self.solution.held.contains(self.canonical.get(&at).unwrap_or(&at))
    }

    fn label(&self, label: LabelId) -> &str {
        &self.labels[label.0 as usize]
    }

    fn common_names(&self, ply: Ply<State>) -> Vec<String> {
        self.states[ply.subject].names.iter().map(|&name| self.spelled(name)).collect()
    }

    fn has_formulas(&self) -> bool {
        false
    }

    fn detail(&self, at: [State; 2], ply: Ply<State>, room: usize) -> String {
        if self.relation.is_weak()
            && (ply.label, ply.subject) == (LabelId::TAU, at[ply.side as usize])
        {
            return "without a step".to_owned();
        }
        let described = || {
            self.sides.borrow().graphs[ply.side as usize]
                .space
                .describe(self.states[ply.subject].state, room)
        };
        head(
            format!("to {}", self.text(ply.subject).map_or_else(described, |text| text.term)),
            room,
        )
    }

    fn enact(&mut self, at: [State; 2], ply: Ply<State>, run: &mut Run) -> Result<(), Bound> {
        self.budget.grant(self.effort.work);
        let (mut from, in_use) = (at[ply.side as usize], self.in_use(at));
        for step @ (_, to) in self.ways(from, in_use, Some((ply.label, ply.subject)))? {
            let event = self
                .steps(from, in_use)?
                .iter()
                .find(|&&(other, _)| other == step)
                .map(|&(_, event)| event);
            take_events(
                &[event.ok_or_else(|| broken("each move of the game is a step of its side"))?],
                &mut Ready::of(run.game()),
                run,
            )?;
            from = to;
        }
        Ok(())
    }

    fn terms(&self, [left, right]: [State; 2]) -> Option<[StateText; 2]> {
        Some([self.text(left)?, self.text(right)?])
    }
}
