//! The lazy translation of values, held against the eager one and through every layer.

use proptest::prelude::*;

use super::valued::valued_model;
use super::{open, seeded, setup, skip, tokens, wander, wandered};
use crate::analysis::compare::{Sides, compare};
use crate::analysis::space::Exploration;
use crate::analysis::verify::exhaust;
use crate::base::search::{Bounds, Lts};
use crate::engine::{Run, Step};
use crate::export::{keyed_term, rccs_term};
use crate::net::Direction;
use crate::rccs::{Abstraction, Proof, ProofSystem};
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::History;
use crate::work::store;

const FINITE: &[&str] = &["0"];
const RECURSIVE: &[&str] = &["0", "X", "Y"];

/// Strong bisimilarity and `fr`, where they are decided.
fn verdicts(texts: [String; 2], bounds: Bounds) -> Vec<Option<bool>> {
    let mut sides = Sides::of(texts.map(|text| open(&text)), bounds).unwrap();
    let asked = [Relation::Strong, Relation::Fr];
    let verdicts = compare(&mut sides, &asked, Symmetry::Equivalence, bounds, &mut |_| Ok(()));
    verdicts.iter().map(|(_, verdict)| verdict.holds()).collect()
}

/// The markings, their edges and the deadlocks among them, if there are few.
fn census(run: &Run) -> Option<[usize; 3]> {
    let mut search = Exploration::of(run, History::Kept).unwrap();
    search.run(2_000, None::<&mut Lts>, &mut |_| Ok(())).ok()?;
    Some([search.census.states, search.census.transitions, search.census.deadlocks.len()])
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_finite_model_is_its_expansion_by_strong_and_by_fr(model in valued_model(FINITE)) {
        let sizes = census(&open(&model.pure()));
        prop_assume!(sizes.is_some_and(|[markings, ..]| markings < 300));
        prop_assert_eq!(census(&open(&model.text())), sizes);
        let found = verdicts([model.text(), model.expanded()], Bounds::default());
        prop_assert_eq!(found, [Some(true); 2], "{}", model.text());
    }

    #[test]
    fn a_recursive_model_is_never_told_from_its_expansion(model in valued_model(RECURSIVE)) {
        let bounds = Bounds { states: 300, usual_depth: 3, work: 300_000, ..Bounds::default() };
        let found = verdicts([model.text(), model.expanded()], bounds);
        prop_assert!(!found.contains(&Some(false)), "{}", model.text());
        prop_assume!(found.contains(&Some(true)));
    }

    #[test]
    fn the_theorems_hold_with_values(model in valued_model(RECURSIVE)) {
        let report = exhaust(&open(&model.text()), Some(2), 300, &mut |_| Ok(()));
        let Ok(report) = report else { return skip("too large a subnet") };
        prop_assert!(report.violations.is_empty(), "{}", model.text());
        prop_assume!(report.expanded > 0);
    }

    #[test]
    fn states_and_saved_runs_read_back(model in valued_model(RECURSIVE), seed: u64) {
        let run = wandered(&model.text(), seed, 8);
        for state in [keyed_term(&run), rccs_term(&run)] {
            let state = state.unwrap().unwrap();
            prop_assert_eq!(tokens(&open(&state)), tokens(&run), "{}", state);
        }
        let saved = store::save(&setup(&model.text()), &run, run.log()).unwrap();
        prop_assert_eq!(tokens(&store::open(&setup(&saved)).unwrap().opened.run), tokens(&run));
    }

    #[test]
    fn each_move_has_a_step_a_name_and_its_derivations(model in valued_model(RECURSIVE), seed: u64) {
        wander(&mut open(&model.text()), seed, 5, |run, _| {
            for step in run.every_move().unwrap().into_iter().take(12) {
                let (short, name) = (run.step_for(step), run.net().full_name(step.transition));
                let meant = run.operation_of(Step::all(&short).next().unwrap()).unwrap();
                assert_eq!(meant.step(), Some(step), "{short}");
                assert_eq!(run.game_mut().find(&name), Some(step.transition), "{name}");
                let systems: &[_] = match step.direction {
                    Direction::Forward => &[ProofSystem::Rccs, ProofSystem::Ccsk, ProofSystem::Ccs],
                    Direction::Reverse => &[ProofSystem::Rccs, ProofSystem::Ccsk],
                };
                for &system in systems {
                    assert!(Proof::of(run, step, system, Abstraction::Named).is_ok(), "{name}");
                }
            }
        });
    }
}
