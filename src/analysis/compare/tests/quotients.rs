//! Minimisation against `compare`, and against the definitions of the three bisimilarities.

use std::collections::BTreeSet;

use proptest::prelude::*;

use super::{compared, system};
use crate::analysis::compare::definitions::Definitions;
use crate::base::id::Id;
use crate::base::search::{Bound, Bounds, Budget, LabelId, Lts, Minimisation, Quotient, State};
use crate::syntax::logic::{Relation, Symmetry};
use crate::testing::{open, seeded};

const MODES: [(Minimisation, Relation); 3] = [
    (Minimisation::Strong, Relation::Strong),
    (Minimisation::Weak, Relation::Weak),
    (Minimisation::Branching, Relation::Branching),
];

type Moves = Vec<Vec<(String, usize)>>;

fn moves(lts: &Lts) -> Moves {
    let spelled = |&(LabelId(label), to): &(LabelId, State)| {
        (["tau", "a", "b"][label as usize].to_owned(), to.index())
    };
    lts.states().map(|state| lts.edges(state).iter().map(spelled).collect()).collect()
}

/// The system as a CCS model that starts in this state.
fn as_model(lts: &Lts, start: usize) -> String {
    let definition = |(state, steps): (usize, &Vec<(String, usize)>)| {
        let summands =
            String::from_iter(steps.iter().map(|(label, to)| format!("{label}.S{to} + ")));
        format!("S{state} = {summands}0; ")
    };
    format!("{}S{start}", String::from_iter(moves(lts).iter().enumerate().map(definition)))
}

fn minimised(lts: &Lts, by: Minimisation) -> Quotient {
    Quotient::of(lts, by, &mut |_| Ok(())).unwrap()
}

/// Tries each step in turn, and drops it if the other steps still make it a weak step.
fn naively_reduced(mut steps: BTreeSet<(usize, String, usize)>, count: usize) -> usize {
    for step in steps.clone() {
        steps.remove(&step);
        let mut others = vec![Vec::new(); count];
        for (from, label, to) in &steps {
            others[*from].push((label.clone(), *to));
        }
        let (from, label, to) = &step;
        if !Definitions::of(others, Vec::new()).answers(Relation::Weak, *from, label).contains(to) {
            steps.insert(step);
        }
    }
    steps.len()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_quotient_is_equivalent_to_its_system_and_no_two_of_its_states_are(lts in system()) {
        for (by, relation) in MODES {
            let quotient = minimised(&lts, by).lts;
            let holds = |p: String, q: String| {
                compared(&[open(&p), open(&q)], relation, Symmetry::Equivalence, Bounds::GAME).holds()
            };
            prop_assert_eq!(holds(as_model(&lts, 0), as_model(&quotient, 0)), Some(true));
            for (one, other) in (0..quotient.len()).flat_map(|one| (0..one).map(move |other| (one, other))) {
                prop_assert_eq!(holds(as_model(&quotient, one), as_model(&quotient, other)), Some(false));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_quotient_has_the_classes_and_the_size_that_the_definitions_give(lts in system()) {
        for (by, relation) in MODES {
            let Quotient { lts: quotient, class, .. } = minimised(&lts, by);
            let related = Definitions::of(moves(&lts), moves(&quotient)).greatest(relation);
            let first = |p: usize| (0..=p).find(|&q| related.contains(&(p, q))).unwrap();
            let firsts = Vec::from_iter(BTreeSet::from_iter((0..lts.len()).map(first)));
            let mut steps = BTreeSet::new();
            for (from, moves) in moves(&lts).into_iter().enumerate() {
                prop_assert_eq!(firsts[class[from].index()], first(from));
                prop_assert!(related.contains(&(from, lts.len() + class[from].index())));
                steps.extend(moves.into_iter().map(|(label, to)| (first(from), label, first(to))));
            }
            if by != Minimisation::Strong {
                steps.retain(|(from, label, to)| label != "tau" || from != to);
            }
            let count = if by == Minimisation::Weak { naively_reduced(steps, lts.len()) } else { steps.len() };
            prop_assert_eq!((quotient.len(), quotient.edge_count()), (firsts.len(), count));
        }
    }
}

#[test]
fn minimising_is_charged_to_the_budget_of_its_system() {
    for (by, _) in MODES {
        let step = |from| (State::new(from), LabelId(from as u32 % 2), State::new(from + 1));
        let budget = Budget::of_bytes(3_000);
        let chain = Lts::from_triples(101, (0..100).map(step).collect(), &budget).unwrap();
        assert_eq!(Quotient::of(&chain, by, &mut |_| Ok(())).err(), Some(Bound::Memory));
    }
}
