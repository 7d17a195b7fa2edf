//! Each kind of answer against a judge that follows the textbook, on random transition systems.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::select;

use super::question;
use crate::analysis::compare::Role;
use crate::engine::Random;
use crate::export::{keyed_term, rccs_term};
use crate::testing::{finite_term, open, seeded, skip, tokens, wander};
use crate::work::sheet::{AnswerKind, MARKING, MarkStatus, Points};

const LABELS: [&str; 3] = ["a", "b", "tau"];
const STATES: usize = 5;

/// The moves of each state. No two states have the same list, since `explore` would count those as one.
#[derive(Clone, Debug)]
struct System(Vec<Vec<(&'static str, usize)>>);

type Pairs = BTreeSet<(usize, usize)>;

fn system() -> impl Strategy<Value = System> {
    let moves = prop::collection::vec((select(&LABELS[..]), 0..STATES), 0..3);
    prop::collection::vec(moves, STATES).prop_map(|mut all| {
        for state in 0..STATES {
            while all[..state].contains(&all[state]) {
                let again = all[state].last().copied().unwrap_or(("a", state));
                all[state].push(again);
            }
        }
        System(all)
    })
}

impl System {
    fn definitions(&self, name: &str) -> String {
        String::from_iter(self.0.iter().enumerate().map(|(state, moves)| {
            let summands =
                Vec::from_iter(moves.iter().map(|(label, to)| format!("{label}.{name}{to}")));
            format!(
                "{name}{state} = {}; ",
                if moves.is_empty() { "0".to_owned() } else { summands.join(" + ") }
            )
        }))
    }

    /// Both, with the states of `other` after these.
    fn beside(&self, other: &Self) -> Self {
        let shifted = other
            .0
            .iter()
            .map(|moves| moves.iter().map(|&(label, to)| (label, to + STATES)).collect());
        Self(self.0.iter().cloned().chain(shifted).collect())
    }

    fn after(&self, from: &BTreeSet<usize>, label: &str) -> BTreeSet<usize> {
        from.iter()
            .flat_map(|&state| &self.0[state])
            .filter(|step| step.0 == label)
            .map(|step| step.1)
            .collect()
    }

    fn answers(&self, from: usize, label: &str, is_weak: bool) -> BTreeSet<usize> {
        let silent = |mut states: BTreeSet<usize>| {
            for _ in 0..self.0.len() {
                states.extend(self.after(&states, "tau"));
            }
            states
        };
        match (is_weak, label) {
            (false, _) => self.after(&[from].into(), label),
            (true, "tau") => silent([from].into()),
            (true, _) => silent(self.after(&silent([from].into()), label)),
        }
    }

    fn is_closed(&self, (p, q): (usize, usize), pairs: &Pairs, by: &str) -> bool {
        let is_weak = by.starts_with("weak");
        let forth = self.0[p].iter().all(|&(label, to)| {
            self.answers(q, label, is_weak).iter().any(|&other| pairs.contains(&(to, other)))
        });
        let back = self.0[q].iter().all(|&(label, to)| {
            self.answers(p, label, is_weak).iter().any(|&other| pairs.contains(&(other, to)))
        });
        forth && (back || by.ends_with("sim"))
    }

    fn greatest(&self, by: &str) -> Pairs {
        let states = 0..self.0.len();
        let mut pairs =
            Pairs::from_iter(states.clone().flat_map(|p| states.clone().map(move |q| (p, q))));
        while let Some(&pair) = pairs.iter().find(|&&pair| !self.is_closed(pair, &pairs, by)) {
            pairs.remove(&pair);
        }
        pairs
    }

    fn satisfies(&self, state: usize, formula: &Hml) -> bool {
        match formula {
            Hml::True => true,
            Hml::Not(inner) => !self.satisfies(state, inner),
            Hml::And(left, right) => self.satisfies(state, left) && self.satisfies(state, right),
            Hml::Can(label, is_weak, inner) => {
                self.answers(state, label, *is_weak).iter().any(|&to| self.satisfies(to, inner))
            }
        }
    }
}

#[derive(Clone, Debug)]
enum Hml {
    True,
    Not(Box<Hml>),
    And(Box<Hml>, Box<Hml>),
    Can(&'static str, bool, Box<Hml>),
}

fn formula() -> impl Strategy<Value = Hml> {
    Just(Hml::True).prop_recursive(4, 8, 2, |inner| {
        prop_oneof![
            1 => inner.clone().prop_map(|inner| Hml::Not(inner.into())),
            1 => (inner.clone(), inner.clone()).prop_map(|(left, right)| Hml::And(left.into(), right.into())),
            4 => (select(&LABELS[..]), any::<bool>(), inner).prop_map(|(label, is_weak, inner)| Hml::Can(label, is_weak, inner.into())),
        ]
    })
}

impl Hml {
    fn text(&self) -> String {
        match self {
            Self::True => "tt".to_owned(),
            Self::Not(inner) => format!("not {}", inner.text()),
            Self::And(left, right) => format!("({} and {})", left.text(), right.text()),
            Self::Can(label, true, inner) => format!("<<{label}>>{}", inner.text()),
            Self::Can(label, false, inner) => format!("<{label}>{}", inner.text()),
        }
    }

    /// For each modality, whether it is weak.
    fn modalities(&self) -> Vec<bool> {
        match self {
            Self::True => Vec::new(),
            Self::Not(inner) => inner.modalities(),
            Self::And(left, right) => [left.modalities(), right.modalities()].concat(),
            Self::Can(_, is_weak, inner) => [vec![*is_weak], inner.modalities()].concat(),
        }
    }
}

fn status(is_right: bool) -> MarkStatus {
    if is_right { MarkStatus::Right } else { MarkStatus::Wrong }
}

proptest! {
    #![proptest_config(seeded(150))]

    /// The greatest relation, with a few pairs added or taken away.
    #[test]
    fn relations(
        system in system(),
        by in select(&["strong", "weak", "sim", "weak-sim"][..]),
        changes in prop::collection::vec((0..STATES, 0..STATES), 0..3),
        chosen: prop::sample::Index,
    ) {
        let mut pairs = system.greatest(by);
        let (p, q) = *chosen.get(&Vec::from_iter(pairs.clone()));
        for pair in changes {
            if !pairs.remove(&pair) {
                pairs.insert(pair);
            }
        }
        let is_right = pairs.contains(&(p, q)) && pairs.iter().all(|&pair| system.is_closed(pair, &pairs, by));
        let answer = String::from_iter(pairs.iter().map(|(p, q)| format!("S{p} ~ S{q}\n")));
        for kind in if by.ends_with("sim") { &["relation"][..] } else { &["relation", "either"] } {
            let exercise = question(&format!("given {}\n{kind} S{p}, S{q} by {by}", system.definitions("S")));
            prop_assert_eq!(exercise.status(&answer), status(is_right), "{}", answer);
        }
    }

    #[test]
    fn formulas(system in system(), formula in formula(), most in 1..5_usize) {
        let (given, modalities) = (system.definitions("S"), formula.modalities());
        let values = [0, 1].map(|state| system.satisfies(state, &formula));
        // One of these two fits the formula.
        for word in ["holds", "fails"] {
            let first = if values[0] { "holds" } else { "fails" };
            let exercise = question(&format!("given {given}\nformula\n{first} S0\n{word} S1\nmodalities {most}"));
            let is_right = values[1] == (word == "holds") && modalities.len() <= most;
            prop_assert_eq!(exercise.status(&formula.text()), status(is_right));
        }
        for by in ["strong", "weak"] {
            let is_right = values[0] != values[1] && (by == "strong" || !modalities.contains(&false));
            let exercise = question(&format!("given {given}\neither S0, S1 by {by}"));
            prop_assert_eq!(exercise.status(&formula.text()), status(is_right));
            prop_assert!(!is_right || !system.greatest(by).contains(&(0, 1)));
        }
    }

    /// The student's system is the given one, with a few moves changed.
    #[test]
    fn definitions_graphs_and_verdicts(
        system in system(),
        changes in prop::collection::vec((0..STATES, select(&LABELS[..]), 0..STATES), 0..2),
        formula in formula(),
    ) {
        let mut own = system.clone();
        for (from, label, to) in changes {
            own.0[from].push((label, to));
        }
        let (both, given) = (system.beside(&own), system.definitions("S"));
        let [strong, weak] = ["strong", "weak"].map(|by| both.greatest(by).contains(&(0, STATES)));

        let lines = format!("require compare T0, S0 by strong\nhidden compare T0, S0 by weak\nrequire check T0: {}", formula.text());
        let mark = question(&format!("points 3\ngiven {given}\ndefine T0\n{lines}")).judge(&own.definitions("T"), MARKING);
        let met = [strong, weak, own.satisfies(0, &formula)].into_iter().filter(|&holds| holds).count();
        prop_assert_eq!(mark.points, Some(Points::whole(met)));

        let verdict = question(&format!("given {given}{}\nverdict compare S0, T0 by weak", own.definitions("T")));
        prop_assert_eq!([verdict.status("yes"), verdict.status("no")], [status(weak), status(!weak)]);

        let edges = own.0.iter().enumerate().flat_map(|(from, moves)| moves.iter().map(move |&(label, to)| (from, label, to)));
        let answer = "s0\n".to_owned() + &String::from_iter(edges.clone().map(|(from, label, to)| format!("s{from} -{label}-> s{to}\n")));
        let named = BTreeSet::from_iter(edges.flat_map(|(from, _, to)| [from, to]).chain([0]));
        let is_minimal = own.greatest("strong").iter().all(|(p, q)| p == q || !named.contains(p) || !named.contains(q));
        prop_assert_eq!(question(&format!("given {given}\ngraph S0")).status(&answer), status(strong));
        prop_assert_eq!(question(&format!("given {given}\ngraph S0\nminimal")).status(&answer), status(strong && is_minimal));
    }

    /// The machine never loses a game that it can win, and what the screen records replays as it went.
    #[test]
    fn games(system in system(), by in select(&["strong", "weak"][..]), q in 0..STATES, attacks: bool, seed: u64) {
        let role = if attacks { "attacker" } else { "defender" };
        let exercise = question(&format!("given {}\ngame S0, S{q} by {by}\nas {role}", system.definitions("S")));
        let AnswerKind::Game(lesson) = &exercise.kind else { unreachable!() };
        let (mut game, mut random) = (lesson.start_game().unwrap().unwrap(), Random::new(seed));
        for _ in 0..20 {
            if game.board().ending.is_none() {
                game.choose(random.below(game.board().choices.len())).unwrap();
                if random.below(4) == 0 {
                    game.take_back();
                }
            }
        }
        let board = game.board();
        if board.script.is_empty() {
            return skip("the game ended before the player's first move");
        }
        let has_won = board.ending.is_some_and(|ending| ending.winner() == board.role);
        prop_assert_eq!(exercise.status(&board.script.join("; ")), status(has_won));
        prop_assert!(!has_won || system.greatest(by).contains(&(0, q)) == (board.role == Role::Defender));
    }

    /// Two walks in one process end in the same state exactly if they mark the same places.
    #[test]
    fn states(term in finite_term(), seeds: [u64; 2], length in 1..4_usize) {
        let mut runs = [open(&term), open(&term)];
        for (run, seed) in runs.iter_mut().zip(seeds) {
            wander(run, seed, length, |_, _| {});
        }
        let (mut replay, mut steps) = (runs[0].rewound(), Vec::new());
        for &operation in runs[0].log() {
            steps.push(replay.step_for(operation.step().unwrap()));
            replay.perform(operation).unwrap();
        }
        if steps.is_empty() {
            return skip("the process has no step");
        }
        let exercise = question(&format!("state {term} after {}", steps.join("; ")));
        for run in &runs {
            let keyed = keyed_term(run).unwrap().unwrap();
            let renamed = keyed.replace("[1]", "[x]").replace("[2]", "[77]").replace("[3]", "[1]");
            for answer in [keyed, renamed, rccs_term(run).unwrap().unwrap()] {
                prop_assert_eq!(exercise.status(&answer), status(tokens(run) == tokens(&runs[0])), "{}", answer);
            }
        }
    }

    /// In `a.b | c`, a set of done actions says it all.
    #[test]
    fn runs(
        steps in prop::collection::vec(select(&["a", "b", "c"][..]), 1..10),
        goals in prop::collection::vec(select(&["a", "c", "a, b", "a, c", "a, b, c"][..]), 1..4),
        banned in select(&["b", "c"][..]),
    ) {
        let (mut done, mut script) = (BTreeSet::new(), Vec::new());
        let (mut met, mut is_forfeit, mut has_stopped) = (0, false, false);
        for action in steps {
            let undoes = done.contains(action);
            script.push(format!("{}{action}", if undoes { "undo " } else { "" }));
            has_stopped |= if undoes { action == "a" && done.contains("b") } else { action == "b" && !done.contains("a") };
            if !has_stopped {
                _ = if undoes { done.remove(action) } else { done.insert(action) };
                is_forfeit |= undoes && action == banned;
                met += usize::from(goals.get(met).is_some_and(|goal| *goal == Vec::from_iter(done.clone()).join(", ")));
            }
        }
        let lines = String::from_iter(goals.iter().map(|goal| format!("goal done {goal}\n")));
        let exercise = question(&format!("points {}\nrun a.b | c\nnever undo {banned}\n{lines}", goals.len()));
        let points = Points::whole(if is_forfeit { 0 } else { met });
        prop_assert_eq!(exercise.judge(&script.join("; "), MARKING).points, Some(points));
    }
}
