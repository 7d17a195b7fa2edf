//! The checker against Tarski's semantics, computed on whole systems, and its evidence replayed.

mod data;

use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;
use proptest::sample::select;

use super::decide::{Finding, check};
use super::witness::{Arrival, Leg};
use crate::analysis::space::{Exploration, MOST_STATES, StateGraph, space_of};
use crate::base::id::{Id, IndexMap, closure};
use crate::base::search::{Bound, Bounds, Budget, State};
use crate::engine::{Operation, Run, Standstill};
use crate::net::{Direction, KeyPlaces};
use crate::read::read_formula;
use crate::syntax::logic::{
    Connective, Equation, Fixpoint, Formula, FormulaId, Junction, KeyId, Labels, Modality,
    Quantifier, Temporal, Variable,
};
use crate::syntax::term::{History, Matching, Notation};
use crate::testing::{
    after, finite_term, model, open, reversed, satisfies, seeded, skip, small_system, take,
    wandered,
};

struct KripkeMove {
    direction: Direction,
    label: String,
    /// That of its transition, if it is a move between markings.
    name: String,
    to: usize,
}

/// States or markings, with the moves of each.
struct Kripke {
    moves: Vec<Vec<KripkeMove>>,
    deadlocks: Worlds,
}

type Worlds = BTreeSet<usize>;

impl Kripke {
    fn of_states(run: &Run) -> Option<Self> {
        let mut found = Exploration::of(run, History::Forgotten).unwrap();
        found.run(60, None, &mut |_| Ok(())).ok()?;
        let forward = |(label, to)| KripkeMove {
            direction: Direction::Forward,
            label,
            name: String::new(),
            to,
        };
        let moves = small_system(run, 60)?
            .into_iter()
            .map(|steps| steps.into_iter().map(forward).collect());
        Some(Self {
            moves: moves.collect(),
            deadlocks: found.census.deadlocks.iter().map(|state| state.index()).collect(),
        })
    }

    fn of_markings(run: &Run) -> Option<Self> {
        let execution =
            |run: &Run| BTreeSet::from_iter(run.actions().map(|done| run.net().full_name(done)));
        let mut runs = IndexMap::from_iter([(execution(run), run.clone())]);
        let mut kripke = Self { moves: Vec::new(), deadlocks: Worlds::new() };
        while let Some((_, from)) = runs.get_index(kripke.moves.len()) {
            let from = from.clone();
            if matches!(from.standstill(), Some(Standstill::Stuck(_))) {
                kripke.deadlocks.insert(kripke.moves.len());
            }
            let moves = from.enabled().into_iter().map(|step| {
                let mut next = from.clone();
                next.perform(Operation::Fire(step)).unwrap();
                let (to, _) = runs.insert_full(execution(&next), next);
                KripkeMove {
                    direction: step.direction,
                    label: from.net().label(step.transition).to_string(),
                    name: from.net().full_name(step.transition),
                    to,
                }
            });
            kripke.moves.push(moves.collect());
            if runs.len() > 40 {
                return None;
            }
        }
        Some(kripke)
    }

    fn all(&self, wanted: impl Fn(usize) -> bool) -> Worlds {
        (0..self.moves.len()).filter(|&world| wanted(world)).collect()
    }

    fn after(&self, from: usize, labels: &Labels) -> Vec<usize> {
        let forward = self.moves[from].iter().filter(|step| {
            step.direction == Direction::Forward && labels.contains(&step.label, Matching::Verbatim)
        });
        forward.map(|step| step.to).collect()
    }

    fn limit(start: Worlds, next: impl Fn(&Worlds) -> Worlds) -> Worlds {
        std::iter::successors(Some(start), |guess| Some(next(guess)).filter(|new| new != guess))
            .last()
            .unwrap()
    }

    fn meaning(
        &self,
        formula: &Formula,
        part: FormulaId,
        variables: &BTreeMap<Variable, Worlds>,
        keys: &BTreeMap<KeyId, String>,
    ) -> Worlds {
        let of = |part| self.meaning(formula, part, variables, keys);
        let (quantifier, modality, inner) = match &formula[part] {
            &Connective::Truth(value) => return self.all(|_| value),
            Connective::Comparison(_) => unreachable!("`data.rs` judges these"),
            Connective::Deadlock => return self.deadlocks.clone(),
            &Connective::Not(inner) => return &self.all(|_| true) - &of(inner),
            &Connective::Junction(Junction::And, left, right) => return &of(left) & &of(right),
            &Connective::Junction(Junction::Or, left, right) => return &of(left) | &of(right),
            &Connective::Implies(left, right) => {
                return &(&self.all(|_| true) - &of(left)) | &of(right);
            }
            &Connective::Until(before, goal) => {
                let (before, goal, next) =
                    (of(before), of(goal), |from| self.after(from, &Labels::ALL));
                return Self::limit(goal.clone(), |sure| {
                    let is_sure = |from| {
                        !next(from).is_empty() && next(from).iter().all(|to| sure.contains(to))
                    };
                    &goal | &(&before & &self.all(is_sure))
                });
            }
            Connective::Variable(variable) => return variables[variable].clone(),
            &Connective::Binder(variable) => {
                let Equation { fixpoint, body, .. } = formula.equations[variable];
                return Self::limit(self.all(|_| fixpoint == Fixpoint::Greatest), |guess| {
                    let mut variables = variables.clone();
                    variables.insert(variable, guess.clone());
                    self.meaning(formula, body, &variables, keys)
                });
            }
            &Connective::Temporal(word, inner) => {
                let (goal, next) = (of(inner), |from| self.after(from, &Labels::ALL));
                return match word {
                    Temporal::Possibly => self
                        .all(|from| closure([from], next).iter().any(|world| goal.contains(world))),
                    Temporal::Always => self
                        .all(|from| closure([from], next).iter().all(|world| goal.contains(world))),
                    Temporal::Eventually => Self::limit(goal.clone(), |sure| {
                        &goal
                            | &self.all(|from| {
                                !next(from).is_empty()
                                    && next(from).iter().all(|world| sure.contains(world))
                            })
                    }),
                };
            }
            &Connective::Modal(quantifier, ref modality, inner) => (quantifier, modality, inner),
        };
        let unbound = of(inner);
        let silent =
            |from: Vec<usize>| closure(from, |world| self.after(world, &Labels::one("tau")));
        self.all(|from| {
            let values = match modality {
                Modality::Weak(labels) => {
                    let moved =
                        silent(vec![from]).into_iter().flat_map(|world| self.after(world, labels));
                    let reached = silent(
                        moved
                            .chain(labels.contains("tau", Matching::Verbatim).then_some(from))
                            .collect(),
                    );
                    Vec::from_iter(reached.iter().map(|world| unbound.contains(world)))
                }
                _ => Vec::from_iter(self.moves[from].iter().filter_map(
                    |KripkeMove { direction, label, name, to }| match (modality, direction) {
                        (Modality::Step(labels, Some(key)), Direction::Forward)
                            if labels.contains(label, Matching::Verbatim) =>
                        {
                            let keys =
                                keys.clone().into_iter().chain([(*key, name.clone())]).collect();
                            Some(self.meaning(formula, inner, variables, &keys).contains(to))
                        }
                        (Modality::Step(labels, _), Direction::Forward)
                        | (Modality::Undo(labels), Direction::Reverse) => {
                            labels.contains(label, Matching::Verbatim).then(|| unbound.contains(to))
                        }
                        (Modality::UndoKey(key), Direction::Reverse) => {
                            (keys.get(key) == Some(name)).then(|| unbound.contains(to))
                        }
                        _ => None,
                    },
                )),
            };
            if quantifier == Quantifier::Some {
                values.contains(&true)
            } else {
                !values.contains(&false)
            }
        })
    }

    fn worlds(&self, text: &str) -> Worlds {
        let formula = read_formula(text).unwrap();
        self.meaning(&formula, formula.root, &BTreeMap::new(), &BTreeMap::new())
    }

    /// How many steps the nearest of `goal` is ahead.
    fn distance(&self, goal: &Worlds) -> Option<usize> {
        let levels = std::iter::successors(Some(Worlds::from([0])), |level| {
            Some(level.iter().flat_map(|&world| self.after(world, &Labels::ALL)).collect())
        });
        levels.take(self.moves.len()).position(|level: Worlds| !level.is_disjoint(goal))
    }
}

const FORWARD: &[&str] = &[
    "<a>",
    "[a]",
    "<->",
    "[-]",
    "<tau>",
    "[-a]",
    "<b,'a>",
    "<<a>>",
    "[[b,tau]]",
    "<<->>",
    "[['a]]",
    "possibly ",
    "always ",
    "eventually ",
];
const UNDOING: &[&str] = &[
    "<->",
    "[-]",
    "<a>",
    "<<tau>>",
    "always ",
    "possibly ",
    "<undo ->",
    "[undo -]",
    "<undo a,tau>",
    "<tau(a)>",
    "[undo tau(a)]",
    "[[-tau(b)]]",
    "<-:1>",
    "[a,'a:1]",
    "<undo 1>",
    "[undo 1]",
];

/// Closed formulas, whose fixed points nest and alternate at will.
fn formula(prefixes: &'static [&'static str]) -> impl Strategy<Value = String> {
    let atom =
        select(&["tt", "ff", "X", "Y", "X", "Y", "deadlock", "not deadlock", "<a>tt", "[b]ff"][..])
            .prop_map(str::to_owned);
    let binder = || select(&["min", "max"][..]);
    let open = atom.prop_recursive(4, 10, 2, move |inner| {
        prop_oneof![
            5 => (select(prefixes), inner.clone()).prop_map(|(prefix, then)| format!("{prefix}{then}")),
            1 => (select(prefixes), inner.clone()).prop_map(|(prefix, then)| format!("not {prefix}not {then}")),
            4 => (inner.clone(), select(&["and", "or", "and", "or", "until"][..]), inner.clone()).prop_map(|(left, joint, right)| format!("({left} {joint} {right})")),
            1 => (inner.clone(), inner.clone()).prop_map(|(left, right)| format!("(not {left} implies {right})")),
            1 => (binder(), select(&["X", "Y"][..]), inner).prop_map(|(kind, name, body)| format!("({kind} {name}. {body})")),
        ]
    });
    (select(&["", "not "][..]), binder(), binder(), open)
        .prop_map(|(not, outer, inner, body)| format!("{not}({outer} X. {inner} Y. {body})"))
}

fn finding(run: &Run, text: &str) -> (Formula, Finding) {
    let formula = read_formula(text).unwrap();
    let mut graph = StateGraph::of(run.clone(), 150).unwrap();
    let found =
        check(&mut graph, &formula, Bounds { work: 5_000_000, ..Bounds::default() }, &mut |_| {
            Ok(())
        });
    (formula, found)
}

/// The verdict, after its legs have been taken and found to end as they say.
fn replayed(run: &Run, text: &str) -> Option<bool> {
    let (formula, Finding { holds, legs, .. }) = finding(run, text);
    let mut run = run.clone();
    for Leg { steps, arrival, .. } in legs {
        take(&mut run, &steps.join(";"));
        match arrival {
            Arrival::Value(part, value)
            | Arrival::NoStep(part, value)
            | Arrival::EveryStep(part, value, _) => {
                let part = formula.print(part, Notation::Ascii).to_string();
                let is_closed = read_formula(&part).is_ok() && !part.contains("undo 1");
                assert!(!is_closed || satisfies(&run, &part) != Some(!value), "{text}: {part}");
            }
            Arrival::End => assert!(run.standstill().is_some(), "{text}"),
            Arrival::Loop(round) => {
                let mut space = space_of(&run, History::Forgotten, &Budget::default()).unwrap();
                take(&mut run, &round.join(";"));
                assert_eq!(space.locate(run.game()), Ok(State::new(0)), "{text}");
            }
            Arrival::ByStep(..) | Arrival::Decided => {}
        }
    }
    holds.ok()
}

#[test]
fn the_known_formulas_get_their_verdicts() {
    for line in include_str!("../../../tests/cases/logic.tsv").lines().skip(1) {
        let [model, formula, holds] = Vec::from_iter(line.split('\t'))[..] else {
            panic!("{line}")
        };
        assert_eq!(replayed(&open(model), formula), Some(holds == "yes"), "{line}");
    }
}

#[test]
fn a_key_names_its_event_when_it_is_undone_and_fired_again() {
    assert_eq!(
        satisfies(&open("a | a"), "[a:1]<undo 1>(<a><undo 1>tt and <a>[undo 1]ff)"),
        Some(true)
    );
    assert_eq!(
        satisfies(&open("a[k].b[2] | c[3]"), "[undo k]ff and <undo 3><undo k2><undo k><c>tt"),
        Some(true)
    );
    assert_eq!(
        satisfies(&after("a.b | c", "c; a"), "<undo 1><c>tt and [undo 2]<a>tt and [undo 3]ff"),
        Some(true)
    );
    assert_eq!(satisfies(&open("undo.a"), "<undo><undo undo>tt"), Some(true));
    assert_eq!(
        satisfies(&reversed("a | b", &["a"], KeyPlaces::Kept), "<a>[undo a]ff and <b><undo b>tt"),
        Some(true)
    );
}

#[test]
fn on_an_infinite_model_a_near_verdict_is_final_and_the_rest_is_unknown() {
    let growing = open("A = a.(A | b)");
    for (text, holds) in [
        ("always [b][b][b]ff", Some(false)),
        ("possibly <b><b>tt", Some(true)),
        ("always <a>tt", None),
        ("<a:1><a><b>[undo 1]ff", Some(true)),
        ("always [a:1]<undo 1>tt", None),
        ("eventually <c>tt", Some(false)),
    ] {
        assert_eq!(replayed(&growing, text), holds, "{text}");
    }
    // Once nothing more is undone, the states are enough.
    assert_eq!(
        satisfies(&open("A = a.b.A"), "<a:1><b><undo b><undo 1> always not deadlock"),
        Some(true)
    );
    let mut graph = StateGraph::of(open("A = a.A"), 100).unwrap();
    let formula = read_formula("always [a]<undo a>tt").unwrap();
    assert_eq!(
        check(
            &mut graph,
            &formula,
            Bounds { depth: Some(5), work: 1_000_000, ..Bounds::default() },
            &mut |_| Ok(())
        )
        .holds,
        Err(Bound::Depth(5))
    );
}

#[test]
fn no_allowance_of_memory_gives_a_wrong_verdict() {
    let (mut decided, mut undecided) = (0, 0);
    for (text, right) in [
        ("always not deadlock", false),
        ("always possibly <->tt", false),
        ("max X. min Y. <a(1)>X or <->Y", true),
        ("[a][-]<undo ->tt", true),
    ] {
        let (run, formula) =
            (open("A = a(x:0..9).'b(x).A + c.d; (A | e.f) \\ d"), read_formula(text).unwrap());
        for bytes in (2_000..120_000).step_by(1_000) {
            let mut graph =
                StateGraph::within(run.clone(), 1_000, &Budget::of_bytes(bytes)).unwrap();
            match check(&mut graph, &formula, Bounds::default(), &mut |_| Ok(())).holds {
                Err(Bound::Memory | Bound::Depth(_)) => undecided += 1,
                holds => {
                    assert_eq!(holds, Ok(right), "{text} in {bytes} bytes");
                    decided += 1;
                }
            }
        }
    }
    assert!(decided > 50 && undecided > 50, "{decided} and {undecided}");
}

#[test]
fn more_states_than_usual_allow_more_work() {
    let formula = read_formula("always not deadlock").unwrap();
    let holds = |states| {
        let mut graph = StateGraph::of(open("a | b | c | d | e | f | g | h"), states).unwrap();
        let bounds = Bounds { work: 1_000, ..Bounds::default() };
        check(&mut graph, &formula, bounds, &mut |_| Ok(())).holds
    };
    let cut = holds(MOST_STATES).unwrap_err();
    assert!(matches!(cut, Bound::Work(_)), "{cut}");
    let advice = cut.advice(20, MOST_STATES, None).unwrap();
    assert!(advice.ends_with("--max-states with a number above 5,000,000"), "{advice}");
    assert_eq!(holds(100_000 * MOST_STATES), Ok(true));
}

#[test]
fn a_glance_spends_little_on_states_that_grow() {
    let mut graph = StateGraph::of(open("A = a.(A | b)"), 2_000).unwrap();
    let (formula, bounds) = (
        read_formula("always not deadlock").unwrap(),
        Bounds { work: 2_000_000, ..Bounds::default() },
    );
    let holds = check(&mut graph, &formula, bounds, &mut |_| Ok(())).holds;
    assert!(matches!(holds, Err(Bound::Work(2_000_000..))), "{holds:?}");
    assert!(graph.lts.len() < 200, "{}", graph.lts.len());
}

#[test]
fn only_what_the_formula_leads_to_is_expanded() {
    let wide = Vec::from_iter((0..40).map(|number| format!("a{number}.b{number}"))).join(" | ");
    let mut graph = StateGraph::of(open(&wide), 1_000).unwrap();
    let formula = read_formula("<a1><a2><b2><a3><b1>[b4]ff").unwrap();
    assert_eq!(check(&mut graph, &formula, Bounds::default(), &mut |_| Ok(())).holds, Ok(true));
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn formulas_on_states_mean_what_tarski_says(text in model(), formula in formula(FORWARD), seed: u64) {
        let run = wandered(&text, seed, 2);
        let found = replayed(&run, &formula);
        let Some(states) = Kripke::of_states(&run) else { return skip("too many states") };
        prop_assert_eq!(found, Some(states.worlds(&formula).contains(&0)));
    }

    #[test]
    fn formulas_with_undo_and_keys_do_too(text in finite_term(), formula in formula(UNDOING)) {
        let run = open(&text);
        let Some(markings) = Kripke::of_markings(&run) else { return skip("too many markings") };
        prop_assert_eq!(replayed(&run, &formula), Some(markings.worlds(&formula).contains(&0)));
    }

    #[test]
    fn a_way_is_a_shortest_one_however_the_invariant_is_written(text in model(), goal in formula(FORWARD)) {
        let run = open(&text);
        let Some(states) = Kripke::of_states(&run) else { return skip("too many states") };
        for asked in ["possibly G", "always not G", "Z max= not G and [-]Z;", "min Z. <->Z or G", "not (max Z. [[-]]Z and not G)"] {
            let (_, Finding { legs, .. }) = finding(&run, &asked.replace('G', &goal));
            let way = legs.first().filter(|leg| leg.settles && !matches!(leg.arrival, Arrival::Loop(_))).map(|leg| &leg.steps);
            prop_assert_eq!(way.map(Vec::len), states.distance(&states.worlds(&goal)), "{}", asked);
            prop_assert!(way.is_none_or(|way| satisfies(&after(&text, &way.join(";")), &goal) == Some(true)));
        }
    }

    #[test]
    fn a_failed_eventually_has_a_complete_run_that_never_meets_it(text in model(), goal in formula(FORWARD)) {
        let mut run = open(&text);
        // `eventually` holds at once of a goal that holds at the start, and then its negation is tried.
        let goal = if satisfies(&run, &goal) == Some(true) { format!("not {goal}") } else { goal };
        let (_, Finding { holds, legs, .. }) = finding(&run, &format!("eventually {goal}"));
        if holds != Ok(false) {
            return skip("it does not fail");
        }
        let round = match &legs[0].arrival {
            Arrival::Loop(round) => &round[..],
            Arrival::End => &[],
            other => panic!("{other:?}"),
        };
        for step in legs[0].steps.iter().chain(round) {
            take(&mut run, step);
            prop_assert_ne!(satisfies(&run, &goal), Some(true));
        }
        prop_assert_eq!(run.standstill().is_some(), round.is_empty());
    }

    #[test]
    fn what_is_printed_reads_back(text in prop_oneof![formula(FORWARD), formula(UNDOING)], notation in select(&[Notation::Ascii, Notation::Unicode][..])) {
        let print = |text: &str, notation| read_formula(text).map(|formula| formula.print(formula.root, notation).to_string()).unwrap();
        prop_assert_eq!(print(&print(&text, notation), Notation::Ascii), print(&text, Notation::Ascii));
        let run = open("a.(b | 'a) + tau | a");
        prop_assert_eq!(satisfies(&run, &print(&text, notation)), satisfies(&run, &text));
    }
}
