//! A relation that must be a bisimulation or a simulation, by Milner's definition: each step of one
//! side of a pair has an answer that leads to a pair of the relation again.
//!
//! All its terms are made the summands of one process. So they are states of one space, and two are
//! the same state exactly when `explore` counts them as one.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::pairs::{self, WrittenRelation};
use super::{Doubt, Miss, Shares, blanks_for, open};
use crate::analysis::compare::side_name;
use crate::analysis::space::{StateGraph, StateText};
use crate::base::halt::broken;
use crate::base::id::{Id, IndexSet};
use crate::base::limit::Limit;
use crate::base::search::{Bound, Bounds, Budget, LabelId, State};
use crate::base::source::{Diagnostic, Source};
use crate::base::text::{counted, head, when};
use crate::read::{Given, Substring};
use crate::syntax::logic::{Question, Relation, Symmetry};
use crate::syntax::term::{Side, word};
use crate::work::setup::OpenError;
use crate::work::sheet::exercise::RelationClaim;
use crate::work::sheet::mark::{Grounds, MarkStatus, Remark};

/// What the summand of each term starts with, before its number.
const CHANNEL: &str = "term_";

pub(super) fn judge(
    claim: &RelationClaim,
    given: &Given,
    answer: &Source,
    bounds: Bounds,
) -> Result<Shares, Miss> {
    let WrittenRelation { pairs, definitions } =
        pairs::read(answer).map_err(|fault| answer.locate(fault))?;
    Limit::Pairs.check(pairs.len())?;
    let (earlier, given) = (given, &given.with(definitions).map_err(Diagnostic::from)?);
    given.check_harmless(earlier)?;
    let mut budget = Budget::within(bounds);
    let mut terms = IndexSet::from_iter(claim.sides.iter().map(|side| side.text.as_str()));
    for &term in pairs.iter().flatten() {
        if terms.insert(term.text) {
            // Reading a term copies the definitions, and each summand is in conflict with all others.
            budget.spend(20 * given.text.len() + 8 * terms.len())?;
            check_term(term, given, answer)?;
        }
    }
    let (mut states, starts) = PairedStates::of(&terms, given, bounds, budget)?;
    let state = |term: &str| starts[terms.get_index_of(term).unwrap_or(0)];
    let mut related = IndexSet::default();
    for pair in &pairs {
        related.insert([
            states.canonical(state(pair[0].text))?,
            states.canonical(state(pair[1].text))?,
        ]);
    }
    if states.shows_fresh(&starts)? {
        return Err(Miss::unnameable("a relation"));
    }
    let [left, right] = claim.sides.each_ref().map(|side| state(&side.text));
    let first = [states.canonical(left)?, states.canonical(right)?];
    if !related.contains(&first) {
        return Err(Miss::wrong(states.lacks(first, &related)));
    }
    let attackers = if claim.relation.is_simulation() { &[Side::Left][..] } else { &Side::BOTH };
    let mut doubt = Doubt::default();
    for &pair in &related {
        for &side in attackers {
            doubt.defer(states.check_moves(pair, side, claim.relation, &related))?;
        }
    }
    let kind = if claim.relation.is_simulation() { "simulation" } else { "bisimulation" };
    let strength = if claim.relation.is_weak() { "weak" } else { "strong" };
    doubt.or(Shares::right(format!(
        "Your relation is a {strength} {kind} of {}.",
        counted(related.len(), "pair")
    )))
}

/// Whether `term` is one process without a past. An error points at its place in `answer`.
fn check_term(term: Substring, given: &Given, answer: &Source) -> Result<(), Miss> {
    if term.text == "nil" {
        let fault = term.span().fault("write `0` for the process that does nothing");
        return Err(answer.locate(fault).into());
    }
    let check = |text: &str| {
        let source = Source::new(&answer.name, text);
        let model = given.with_process(source)?.model(None).map_err(OpenError::from)?;
        let model = model.undefined.map_or(Ok(model.start), Err)?;
        match model.past {
            Some(_) => Err(answer
                .locate(term.span().fault("a pair has two processes, without keys or memories"))
                .into()),
            None => Ok(()),
        }
    };
    check(term.text).or_else(|_: Miss| check(&(blanks_for(&answer.text[..term.start]) + term.text)))
}

struct PairedStates<'a> {
    graph: StateGraph,
    given: &'a Given,
    /// The channels that some term names, and does not bind.
    channels: BTreeSet<Arc<str>>,
    /// The first state that was met with each text, and that one for each state.
    by_text: FxHashMap<String, State>,
    canonical: FxHashMap<State, State>,
    most: usize,
    budget: Budget,
}

impl<'a> PairedStates<'a> {
    /// With it comes the state of each term.
    fn of(
        terms: &IndexSet<&str>,
        given: &'a Given,
        bounds: Bounds,
        budget: Budget,
    ) -> Result<(Self, Vec<State>), Miss> {
        let mut sum = "0".to_owned();
        for (number, term) in terms.iter().enumerate() {
            let _ = write!(sum, " + {CHANNEL}{number}.({term}\n)");
        }
        let run = open(&given.program, &Source::new("answer", &sum))?;
        let channels = run
            .term()
            .map(|marking| marking.net.terms.mentioned_channels(marking.net.process()))
            .unwrap_or_default();
        let mut graph = StateGraph::within(run, bounds.states, &budget)?;
        graph.grant(bounds.work);
        graph.expand(State::new(0))?;
        let mut starts = vec![State::new(0); terms.len()];
        for &(label, state) in graph.lts.edges(State::new(0)) {
            let number = graph
                .label(label)
                .strip_prefix(CHANNEL)
                .and_then(|number| number.parse::<usize>().ok());
            let start = number.and_then(|number| starts.get_mut(number));
            *start.ok_or_else(|| Bound::from(broken("each summand starts with its number")))? =
                state;
        }
        let (by_text, canonical) = (FxHashMap::default(), FxHashMap::default());
        Ok((
            Self { graph, given, channels, by_text, canonical, most: bounds.states, budget },
            starts,
        ))
    }

    /// Each `rec`, and each variable of an input, belongs to the place where it is written. So a
    /// student who copies one makes another state, which must count as the same. So must one that
    /// differs only in the names of its bound channels.
    fn canonical(&mut self, state: State) -> Result<State, Bound> {
        if let Some(&known) = self.canonical.get(&state) {
            return Ok(known);
        }
        let StateText { definitions, mut term } =
            self.graph.space.text(state).ok_or(Limit::Output)?;
        self.budget.spend(8 * (term.len() + definitions.iter().map(String::len).sum::<usize>()))?;
        let mut binders = IndexSet::default();
        for definition in &definitions {
            let name = definition.split([' ', '(']).next().unwrap_or_default();
            if name.starts_with(char::is_uppercase) && !self.given.program.defines(name) {
                binders.insert(name.to_owned());
                term += &format!("; {definition}");
            }
        }
        let is_end = |c: char| !word::is_in_name(c) && !"'-?!#^".contains(c);
        let numbered = |part: &str| {
            let name = part.trim_start_matches(['\'', '!']).trim_end_matches(is_end);
            if self.is_bound(name) && !term.contains('"') {
                binders.insert(name.to_owned());
            }
            binders
                .get_index_of(name)
                .map_or(part.to_owned(), |number| part.replacen(name, &format!("${number}"), 1))
        };
        let text = String::from_iter(term.split_inclusive(is_end).map(numbered));
        let first = *self.by_text.entry(text).or_insert(state);
        self.canonical.insert(state, first);
        Ok(first)
    }

    /// Whether a step of one of `states` has a fresh channel in its label.
    fn shows_fresh(&mut self, states: &[State]) -> Result<bool, Bound> {
        if self.graph.run.game().passes_channels() {
            states.iter().try_for_each(|&state| self.graph.expand(state))?;
        }
        Ok(self.graph.fresh_label().is_some())
    }

    /// Whether `name` is only ever bound, by a `new` or an input, in a model that passes channels.
    fn is_bound(&self, name: &str) -> bool {
        let Some(marking) =
            self.graph.run.term().filter(|marking| marking.net.terms.passes_channels())
        else {
            return false;
        };
        let (names, written) = (&marking.net.terms.names, name.trim_end_matches('\''));
        let stem = written.rsplit_once('_').map_or(written, |(stem, _)| stem);
        (names.has_name(written) || names.has_name(stem))
            && !self.channels.contains(name)
            && marking.net.terms.declarations.value(name).is_none()
    }

    fn text(&self, state: State) -> String {
        self.graph.space.text(state).map(|text| text.term).unwrap_or_default()
    }

    fn shown(&self, pair: [State; 2]) -> String {
        let [left, right] = pair.map(|state| head(self.text(state), 100));
        format!("`{left} ~ {right}`")
    }

    fn lacks(&self, pair @ [left, right]: [State; 2], related: &IndexSet<[State; 2]>) -> String {
        let turned = when(related.contains(&[right, left]), " It has it only the other way round.");
        format!("Your relation does not have the pair {}.{turned}", self.shown(pair))
    }

    fn steps(&mut self, state: State) -> Result<Vec<(LabelId, State)>, Bound> {
        self.graph.expand(state)?;
        let steps = self.graph.lts.edges(state).to_vec();
        self.budget.spend(16 + 8 * steps.len())?;
        Ok(steps)
    }

    /// Whether each step on one `side` of `pair` has an answer.
    fn check_moves(
        &mut self,
        pair: [State; 2],
        side: Side,
        relation: Relation,
        related: &IndexSet<[State; 2]>,
    ) -> Result<(), Miss> {
        let mut doubt = Doubt::default();
        for (label, target) in self.steps(pair[side as usize])? {
            let target = self.canonical(target)?;
            let next = |answer| side.order(target, answer).into();
            let is_related = |answer| related.contains::<[State; 2]>(&next(answer));
            let found = self.answers(pair[side.other() as usize], label, relation, is_related);
            let Some(Err(answers)) = doubt.defer(found.map_err(Miss::from))? else { continue };
            let (action, other) = (self.graph.label(label), side_name(side.other()));
            let step = format!(
                "In the pair {}, the {} side can do `{action}` and become `{}`.",
                self.shown(pair),
                side_name(side),
                head(self.text(target), 100)
            );
            let why = match answers[..] {
                [] => format!(
                    "The {other} side cannot do `{action}`{}.",
                    when(relation.is_weak(), ", even after tau steps")
                ),
                [only] => {
                    format!(
                        "The {other} side can match that in only one way. {}",
                        self.lacks(next(only), related)
                    )
                }
                [first, ..] => format!(
                    "The {other} side can match that in {} ways, but none leads to a pair of your relation. One leads to {}.",
                    answers.len(),
                    self.shown(next(first))
                ),
            };
            let symmetry =
                if relation.is_simulation() { Symmetry::Preorder } else { Symmetry::Equivalence };
            let sides = pair.map(|state| Source::new("pair", &self.text(state)));
            let grounds = Grounds::Pair(Box::new(Question::compare(sides, relation, symmetry)));
            return Err(Miss(MarkStatus::Wrong, Remark::on(grounds, format!("{step} {why}"))));
        }
        doubt.or(Shares::right("")).map(drop)
    }

    /// Looks for an answer with `label` that `is_wanted`. If there is none, it gives all the others.
    /// A weak answer is looked for breadth first, so one is found even among endless τ steps.
    fn answers(
        &mut self,
        from: State,
        label: LabelId,
        relation: Relation,
        is_wanted: impl Fn(State) -> bool,
    ) -> Result<Result<(), Vec<State>>, Bound> {
        let is_weak = relation.is_weak();
        // Each state that is reached, and whether the answer is complete there.
        let mut reached = IndexSet::from_iter([(from, is_weak && label == LabelId::TAU)]);
        let (mut next, mut answers, mut seen) = (0, Vec::new(), FxHashSet::default());
        while let Some(&(state, is_complete)) = reached.get_index(next) {
            next += 1;
            if is_complete {
                let answer = self.canonical(state)?;
                if is_wanted(answer) {
                    return Ok(Ok(()));
                } else if seen.insert(answer) {
                    answers.push(answer);
                }
            }
            if reached.len() > self.most {
                return Err(Bound::Silent(self.most));
            } else if is_weak || !is_complete {
                for (step, target) in self.steps(state)? {
                    if is_weak && step == LabelId::TAU {
                        reached.insert((target, is_complete));
                    } else if step == label && !is_complete {
                        reached.insert((target, true));
                    }
                }
            }
        }
        Ok(Err(answers))
    }
}
