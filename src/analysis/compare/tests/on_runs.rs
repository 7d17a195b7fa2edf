//! Weak, strong, hp and fr, transcribed naively from their definitions, on whole runs.

use std::collections::{BTreeMap, BTreeSet};

use crate::base::id::closure;
use crate::engine::{Key, Operation, Run};
use crate::net::{Direction, Move, Transition};
use crate::syntax::logic::Relation;

pub fn fired(run: &Run, step: Move) -> Run {
    let mut next = run.clone();
    next.perform(Operation::Fire(step)).unwrap();
    next
}

fn steps(run: &Run) -> Vec<(String, Run)> {
    let forward = run.game().enabled(Direction::Forward).iter();
    forward
        .map(|&next| {
            (run.net().label(next).observed().to_string(), fired(run, Move::forward(next)))
        })
        .collect()
}

fn after(run: &Run, wanted: &str) -> Vec<Run> {
    steps(run).into_iter().filter(|(label, _)| label == wanted).map(|(_, next)| next).collect()
}

fn weakly_after(run: &Run, label: &str) -> Vec<Run> {
    let silent = after(run, "tau").into_iter().flat_map(|next| weakly_after(&next, label));
    match label {
        "tau" => silent.chain([run.clone()]).collect(),
        _ => silent
            .chain(after(run, label).iter().flat_map(|next| weakly_after(next, "tau")))
            .collect(),
    }
}

fn undone(run: &Run, key: Key) -> Option<Run> {
    let step = Move::reverse(run.action(key)?);
    run.is_enabled(step).then(|| fired(run, step))
}

/// The keys of all that the latest action depends on.
fn past(run: &Run) -> BTreeSet<Option<Key>> {
    let latest = run.actions().next_back();
    closure(latest, |action: Transition| run.game().causes(action))
        .iter()
        .map(|&cause| run.key(cause))
        .collect()
}

/// Terms are finite, so going forward ends.
pub fn naive(relation: Relation, p: &Run, q: &Run) -> bool {
    [(p, q), (q, p)].iter().all(|(one, other)| {
        steps(one).iter().all(|(label, next)| {
            let answers = if relation == Relation::Weak {
                weakly_after(other, label)
            } else {
                after(other, label)
            };
            answers.iter().any(|answer| {
                (relation != Relation::Hp || past(next) == past(answer))
                    && naive(relation, next, answer)
            })
        })
    })
}

/// The greatest relation in which steps and undos are matched, with equal keys. Causes are not
/// read.
pub fn naive_fr(p: &Run, q: &Run) -> bool {
    let id = |runs: &[Run; 2]| {
        let names = |run: &Run| Vec::from_iter(run.actions().map(|done| run.net().full_name(done)));
        BTreeSet::from_iter(names(&runs[0]).into_iter().zip(names(&runs[1])))
    };
    let (mut attacks, mut pending) = (BTreeMap::new(), vec![[p.clone(), q.clone()]]);
    while let Some(runs) = pending.pop() {
        if attacks.contains_key(&id(&runs)) {
            continue;
        }
        let [p, q] = &runs;
        let mut all: Vec<Vec<[Run; 2]>> = Vec::new();
        all.extend(
            steps(p)
                .iter()
                .map(|(label, p)| after(q, label).into_iter().map(|q| [p.clone(), q]).collect()),
        );
        all.extend(
            steps(q)
                .iter()
                .map(|(label, q)| after(p, label).into_iter().map(|p| [p, q.clone()]).collect()),
        );
        for (key, _) in p.done() {
            match (undone(p, key), undone(q, key)) {
                (None, None) => {}
                (p, q) => all.push(Vec::from_iter(p.zip(q).map(Into::into))),
            }
        }
        attacks.insert(
            id(&runs),
            Vec::from_iter(all.iter().map(|answers| Vec::from_iter(answers.iter().map(id)))),
        );
        pending.extend(all.into_iter().flatten());
    }
    while let Some((lost, _)) = attacks.iter().find(|(_, all)| {
        all.iter().any(|answers| !answers.iter().any(|next| attacks.contains_key(next)))
    }) {
        attacks.remove(&lost.clone());
    }
    attacks.contains_key(&BTreeSet::new())
}
