//! Formulas with data, on models with `const`, `enum`, `par`, `sum` and `mod`, against an evaluator
//! that shares nothing with them. It plays a few counters and a token game by itself.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::select;

use crate::base::id::{IndexSet, closure};
use crate::testing::{PlainNet, open, plain_net, satisfies, seeded, skip};

const COLOURS: [&str; 3] = ["red", "green", "blue"];

/// What `S{phase}(v)` can do. Each move leads to the phase `to`.
#[derive(Clone, Copy, Debug)]
enum Offer {
    /// `'m((v + plus) mod 3)`, and v stays.
    Send { plus: i64, to: usize },
    /// Any value on `m`, which becomes v.
    Receive { to: usize },
    /// `paint(c)` for each colour, and v counts down.
    Paint { to: usize },
}

#[derive(Clone, Debug)]
struct Counters {
    phases: [Vec<Offer>; 2],
    count: i64,
}

fn counters() -> impl Strategy<Value = Counters> {
    let offer = (0..5, -2..3_i64, 0..2_usize).prop_map(|(kind, plus, to)| match kind {
        0 | 1 => Offer::Send { plus, to },
        2 | 3 => Offer::Receive { to },
        _ => Offer::Paint { to },
    });
    let offers = || prop::collection::vec(offer.clone(), 1..3);
    ([offers(), offers()], 2..4_i64).prop_map(|(phases, count)| Counters { phases, count })
}

/// States with labelled moves, and for each state how many it has of each thing that is counted.
struct System {
    moves: Vec<Vec<(String, usize)>>,
    counts: Vec<Vec<(String, i64)>>,
}

impl System {
    fn of<S: Clone + Eq + std::hash::Hash>(
        start: S,
        moves: impl Fn(&S) -> Vec<(String, S)>,
        counts: impl Fn(&S) -> Vec<(String, i64)>,
    ) -> Option<Self> {
        let (mut states, mut all) = (IndexSet::from_iter([start]), Vec::new());
        while let Some(state) = states.get_index(all.len()) {
            let numbered =
                moves(state).into_iter().map(|(label, to)| (label, states.insert_full(to).0));
            all.push(numbered.collect());
            if states.len() > 250 {
                return None;
            }
        }
        Some(Self { moves: all, counts: states.iter().map(counts).collect() })
    }
}

impl Counters {
    /// A restricted `name` gives each call a body of its own.
    fn text(&self) -> String {
        let mut text = format!("const N = {}; enum Colour = {};", self.count, COLOURS.join(", "));
        for (phase, offers) in self.phases.iter().enumerate() {
            text += &format!("S{phase}(v) = 'name({phase}, v)");
            for offer in offers {
                text += &match offer {
                    Offer::Send { plus, to } => format!(" + 'm((v + {plus}) mod 3).S{to}(v)"),
                    Offer::Receive { to } => format!(" + m(x).S{to}(x)"),
                    Offer::Paint { to } => {
                        format!(" + sum (c:Colour) paint(=c).S{to}((v - 1) mod 3)")
                    }
                };
            }
            text += ";";
        }
        text + "(S1(0) | par (i:1..N-1) S0(i)) \\ {m, name}"
    }

    fn system(&self) -> Option<System> {
        let start = Vec::from_iter((0..self.count).map(|value| (usize::from(value == 0), value)));
        let moves = |state: &Vec<(usize, i64)>| {
            let offers = || {
                let components = state.iter().enumerate();
                components.flat_map(|(who, &(phase, v))| {
                    self.phases[phase].iter().map(move |&offer| (who, v, offer))
                })
            };
            let mut moves = Vec::new();
            for (who, v, offer) in offers() {
                let mut next = state.clone();
                match offer {
                    Offer::Paint { to } => {
                        next[who] = (to, (v + 2) % 3);
                        moves.extend(
                            COLOURS.map(|colour| (format!("paint({colour})"), next.clone())),
                        );
                    }
                    Offer::Send { plus, to } => {
                        next[who] = (to, v);
                        for (other, _, offer) in offers().filter(|&(other, ..)| other != who) {
                            let Offer::Receive { to } = offer else { continue };
                            let (mut next, sent) = (next.clone(), (v + plus + 3) % 3);
                            next[other] = (to, sent);
                            moves.push((format!("tau(m({sent}))"), next));
                        }
                    }
                    Offer::Receive { .. } => {}
                }
            }
            moves
        };
        let names = |&(phase, v): &(usize, i64)| {
            [(format!("S{phase}({v})"), 1), (format!("S{phase}(_)"), 1)]
        };
        System::of(start, moves, |state| state.iter().flat_map(names).collect())
    }
}

/// In a label or a counted name, `X` stands for the value of the innermost quantifier.
#[derive(Clone, Debug)]
enum Claim {
    At(&'static str),
    /// Twice the first count, less the second, is at most X.
    AtMost(&'static str, &'static str),
    Not(Box<Self>),
    Possibly(Box<Self>),
    Step(&'static str, Box<Self>),
    WeakStep(&'static str, Box<Self>),
    Implies(Box<Self>, Box<Self>),
    Until(Box<Self>, Box<Self>),
    /// Over the values from this one to 2.
    Forall(i64, Box<Self>),
    Exists(i64, Box<Self>),
}

fn claim(
    names: &'static [&'static str],
    labels: &'static [&'static str],
) -> impl Strategy<Value = Claim> {
    let at_most = (select(names), select(names)).prop_map(|(one, other)| Claim::AtMost(one, other));
    prop_oneof![select(names).prop_map(Claim::At), at_most].prop_recursive(4, 8, 2, move |inner| {
        let inner = || inner.clone().prop_map(Box::new);
        prop_oneof![
            inner().prop_map(Claim::Not),
            inner().prop_map(Claim::Possibly),
            (select(labels), inner()).prop_map(|(label, then)| Claim::Step(label, then)),
            (select(labels), inner()).prop_map(|(label, then)| Claim::WeakStep(label, then)),
            (inner(), inner()).prop_map(|(left, right)| Claim::Implies(left, right)),
            (inner(), inner()).prop_map(|(left, right)| Claim::Until(left, right)),
            (0..4_i64, inner()).prop_map(|(first, body)| Claim::Forall(first, body)),
            (0..4_i64, inner()).prop_map(|(first, body)| Claim::Exists(first, body)),
        ]
    })
}

type States = BTreeSet<usize>;

impl Claim {
    fn text(&self) -> String {
        let with_x = |name: &str| name.replace('X', "x");
        match self {
            Self::At(name) => format!("at {}", with_x(name)),
            Self::AtMost(one, other) => {
                format!("2 * count({}) - count({}) <= x", with_x(one), with_x(other))
            }
            Self::Not(inner) => format!("not {}", inner.text()),
            Self::Possibly(inner) => format!("(min Z. {} or <->Z)", inner.text()),
            Self::Step(label, inner) => format!("<{}>{}", with_x(label), inner.text()),
            Self::WeakStep(label, inner) => format!("<<{}>>{}", with_x(label), inner.text()),
            Self::Implies(left, right) => format!("({} implies {})", left.text(), right.text()),
            Self::Until(left, right) => format!("({} until {})", left.text(), right.text()),
            Self::Forall(first, body) => format!("forall (x:{first}..2) {}", body.text()),
            Self::Exists(first, body) => format!("exists (x:{first}..2) {}", body.text()),
        }
    }

    fn states(&self, system: &System, x: i64) -> States {
        let all = |wanted: &dyn Fn(usize) -> bool| {
            (0..system.moves.len()).filter(|&state| wanted(state)).collect()
        };
        let of = |inner: &Self| inner.states(system, x);
        let count = |name: &str, state: usize| -> i64 {
            let name = name.replace('X', &x.to_string());
            system.counts[state]
                .iter()
                .filter(|(counted, _)| *counted == name)
                .map(|(_, count)| count)
                .sum()
        };
        // Here `_` and a missing bracket both leave the rest of a label open.
        let after = |label: &str, from: usize| {
            let label = label.replace('X', &x.to_string());
            let start = label.trim_end_matches(['_', ')']);
            let moves = system.moves[from].iter().filter(|(found, _)| found.starts_with(start));
            Vec::from_iter(moves.map(|&(_, to)| to))
        };
        match self {
            Self::At(name) => all(&|state| count(name, state) > 0),
            Self::AtMost(one, other) => {
                all(&|state| 2 * count(one, state) - count(other, state) <= x)
            }
            Self::Not(inner) => &all(&|_| true) - &of(inner),
            Self::Possibly(inner) => {
                let goal = of(inner);
                all(&|state| {
                    closure([state], |from| after("", from)).iter().any(|to| goal.contains(to))
                })
            }
            Self::Step(label, inner) => {
                let goal = of(inner);
                all(&|state| after(label, state).iter().any(|to| goal.contains(to)))
            }
            Self::WeakStep(label, inner) => {
                let (goal, silent) =
                    (of(inner), |from: Vec<usize>| closure(from, |from| after("tau", from)));
                all(&|state| {
                    let moved = silent(vec![state]).into_iter().flat_map(|from| after(label, from));
                    silent(moved.collect()).iter().any(|to| goal.contains(to))
                })
            }
            Self::Implies(left, right) => &(&all(&|_| true) - &of(left)) | &of(right),
            Self::Until(before, goal) => {
                let (before, mut sure) = (of(before), of(goal));
                let is_next = |state: usize, sure: &States| {
                    let next = after("", state);
                    !sure.contains(&state)
                        && !next.is_empty()
                        && next.iter().all(|to| sure.contains(to))
                };
                while let Some(&state) = before.iter().find(|&&state| is_next(state, &sure)) {
                    sure.insert(state);
                }
                sure
            }
            Self::Forall(first, body) => {
                (*first..3).fold(all(&|_| true), |states, x| &states & &body.states(system, x))
            }
            Self::Exists(first, body) => (*first..3).flat_map(|x| body.states(system, x)).collect(),
        }
    }

    fn verdicts(&self, model: &str, system: &System) -> [Option<bool>; 2] {
        let checked = satisfies(&open(model), &format!("forall (x:1..1) {}", self.text()));
        [checked, Some(self.states(system, 1).contains(&0))]
    }
}

const CALLS: &[&str] = &["S0(X)", "S1(X)", "S0(_)", "S1(_)", "S1(0)"];
const STEPS: &[&str] =
    &["tau(m(X))", "tau(m(X))", "tau(m(_))", "tau(m)", "paint(green)", "paint(_)"];

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn a_formula_sees_the_values_and_the_components(model in counters(), claim in claim(CALLS, STEPS)) {
        let Some(system) = model.system() else { return skip("too many states") };
        let [checked, expected] = claim.verdicts(&model.text(), &system);
        prop_assert_eq!(checked, expected, "{}\n{}", model.text(), claim.text());
    }

    #[test]
    fn a_formula_sees_the_tokens_of_a_net(net in plain_net(), claim in claim(&["p0", "p1"], &["a", "b"])) {
        // No transition gives more than it takes, so that there are few markings.
        let mut net = net;
        net.arcs.retain(|[pre, post]| post.iter().sum::<u32>() <= pre.iter().sum());
        let moves = |tokens: &Vec<u32>| {
            let fire = |number| Some((PlainNet::label(number).to_owned(), net.fire(tokens, number)?));
            (0..net.arcs.len()).filter_map(fire).collect()
        };
        let counts = |tokens: &Vec<u32>| (0..).zip(tokens).map(|(place, &count)| (format!("p{place}"), count.into())).collect();
        let Some(system) = System::of(net.initial.clone(), moves, counts) else { return skip("too many states") };
        let [checked, expected] = claim.verdicts(&net.pnml(), &system);
        prop_assert_eq!(checked, expected, "{}\n{}", net.pnml(), claim.text());
    }
}

#[test]
fn counts_and_synchronisations_work_with_undo() {
    let run =
        open("Idle = 'm(1).Wait(1) + 'm(2).Wait(2); Wait(i) = 'ok(i).Idle; (Idle | m(x).0) \\ m");
    for formula in [
        "forall (i:1..2) <tau(m(i))>(at Wait(i) and <undo tau(m(i))>at Idle)",
        "[tau(m(1))]([undo tau(m(2))]ff and count(Wait(_)) == 1)",
        "always (at Wait(_) implies min Z. at Idle or <undo ->Z)",
    ] {
        assert_eq!(satisfies(&run, formula), Some(true), "{formula}");
    }
}

#[test]
fn a_thread_is_counted_by_its_body_under_any_scope() {
    for (model, formula) in [
        ("A = a.B; B = b.A; (A[c/a] | (b.A)\\d | (A + c))", "count(A) == 1 and count(B) == 1"),
        ("Start = Idle; Idle = a.Idle; Start", "always at Idle"),
        ("A(n) = if n > 0 then Full else a.A(1); Full = b.Full; A(0)", "[a]at Full"),
        ("Send(c) = 'c.Send(c); Send(a) | Send(b)", "count(Send(a)) == 1 and count(Send(_)) == 2"),
        // The call is made only later, after this thread has been looked at.
        ("W(i) = 'o(i); V(i) = z.W(i); x.'o(1) + y.y.y.V(1)", "<x>at W(_) or always not <'o>tt"),
    ] {
        assert_eq!(satisfies(&open(model), formula), Some(true), "{model}");
    }
}
