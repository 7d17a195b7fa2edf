use proptest::prelude::*;

use super::exhaustive::{Semantics, check};
use super::extent::{exhaust, verify};
use super::report::{Flaw, Property, Report};
use super::rules::Rules;
use crate::base::halt::Halt;
use crate::base::id::IndexSet;
use crate::base::search::{Bound, Budget};
use crate::engine::{Marking, ModelKind, Run, Standstill, Step, TermMarking, TokenGame};
use crate::net::{Direction, Extent, KeyPlaces, Move, Net, Place, Places, Subnet, Transition};
use crate::testing::pi::pi_model;
use crate::testing::{PlainNet, model, open, plain_net, reversed, seeded};

fn report(run: &Run, depth: Option<usize>) -> Report {
    verify(run, depth, 400, &mut |_| Ok(())).unwrap()
}

#[test]
fn without_key_places_the_net_undoes_what_never_happened() {
    let report = report(&reversed("a | 'a", &[], KeyPlaces::Dropped), None);
    let violation = &report.violations[&Property::Bisimulation];
    assert!(
        matches!(violation.flaw, Flaw::OnlyInNet(step) if step.direction == Direction::Reverse)
    );
    assert_eq!(violation.steps.len(), 1);
    assert!(report.violations.contains_key(&Property::Complete));
}

#[test]
fn removing_any_one_arc_is_caught() {
    let mut run = open("a.b | ('a + c)");
    let whole = run.game_mut().subnet(Extent::Whole).unwrap();
    let (net, initial) = (&run.term().unwrap().net, Vec::from_iter(run.marking()));
    let violations = |subnet: &Subnet| {
        let semantics = Semantics {
            rules: Some(Rules::new(net, &[], &Budget::default())),
            ..Semantics::default()
        };
        check(net, subnet, &initial, semantics, 100, &Budget::default(), &mut |_| Ok(())).violations
    };
    assert!(violations(&whole).is_empty());
    for (index, flow) in whole.flows.iter().enumerate() {
        for place in flow.pre.iter().chain(&flow.post) {
            let mut subnet = whole.clone();
            subnet.flows[index].pre.retain(|other| other != place);
            subnet.flows[index].post.retain(|other| other != place);
            assert!(
                violations(&subnet).contains_key(&Property::Bisimulation),
                "{flow:?} {place:?}"
            );
        }
    }
}

/// The properties that fail once `damage` is done to the arcs of `a.b`.
fn violated_by(damage: impl Fn(&mut Subnet)) -> Vec<Property> {
    let mut run = open("a.b");
    let mut subnet = run.game_mut().subnet(Extent::Whole).unwrap();
    damage(&mut subnet);
    let initial = Vec::from_iter(run.marking());
    let report = check(
        run.net(),
        &subnet,
        &initial,
        Semantics::default(),
        100,
        &Budget::default(),
        &mut |_| Ok(()),
    );
    report.violations.into_keys().collect()
}

#[test]
fn each_property_of_the_net_can_fail() {
    assert_eq!(violated_by(|_| {}), []);
    assert_eq!(violated_by(|subnet| subnet.flows[1].post.truncate(1)), [Property::Complete]);
    let cycle = |subnet: &mut Subnet| {
        let start = subnet.flows[0].pre[0];
        subnet.flows[1].post.push(start);
    };
    assert!(violated_by(cycle).contains(&Property::Causal));
    let doubling = |subnet: &mut Subnet| {
        let end = subnet.flows[1].post[0];
        subnet.flows[0].post.push(end);
    };
    assert!(violated_by(doubling).contains(&Property::Safe));
    let or_causality = include_str!("../../../tests/cases/or-causality.pnml");
    let keyless = report(&reversed(or_causality, &[], KeyPlaces::Dropped), None);
    assert!(keyless.violations.contains_key(&Property::NoNewMarking));
}

#[test]
fn the_loop_lemma_fails_for_rules_that_cannot_undo_a_step() {
    let (mut run, mut committing) = (open("a"), reversed("a", &["a"], KeyPlaces::Kept));
    let subnet = run.game_mut().subnet(Extent::Whole).unwrap();
    committing.game_mut().subnet(Extent::Whole).unwrap();
    let rules = Some(Rules::new(&committing.term().unwrap().net, &[], &Budget::default()));
    let (initial, semantics) =
        (Vec::from_iter(run.marking()), Semantics { rules, ..Semantics::default() });
    let report =
        check(run.net(), &subnet, &initial, semantics, 100, &Budget::default(), &mut |_| Ok(()));
    assert_eq!(report.violations[&Property::Loop].flaw, Flaw::NoOpposite);
}

#[derive(Clone, Copy)]
enum Fault {
    NeverUndoes,
    LosesKeys,
}

/// The real engine, with a fault that shows once so many actions are done.
#[derive(Clone)]
struct Faulty {
    marking: TermMarking,
    fault: Fault,
    from: usize,
    done: usize,
    none: IndexSet<Transition>,
}

impl Marking for Faulty {
    fn sort(&self, transitions: &mut [Transition]) {
        self.marking.sort(transitions)
    }

    fn causes(&self, transition: Transition) -> Vec<Transition> {
        self.marking.causes(transition)
    }

    fn consequences(&self, transition: Transition) -> Vec<Transition> {
        self.marking.consequences(transition)
    }

    fn find(&mut self, name: &str) -> Option<Transition> {
        self.marking.find(name)
    }

    fn look_past(&mut self, transition: Transition) -> Result<(), Halt> {
        self.marking.look_past(transition)
    }

    fn standstill(&self) -> Standstill {
        self.marking.standstill()
    }

    fn restarted(&self) -> Result<Box<dyn Marking>, Halt> {
        let mut start = self.clone();
        start.reset();
        Ok(Box::new(start))
    }

    fn is_finite(&self) -> bool {
        self.marking.is_finite()
    }

    fn subnet(&mut self, extent: Extent) -> Result<Subnet, Halt> {
        self.marking.subnet(extent)
    }

    fn kind(&self) -> ModelKind<'_> {
        self.marking.kind()
    }
}

impl TokenGame for Faulty {
    fn enabled(&self, direction: Direction) -> &IndexSet<Transition> {
        match (self.fault, direction) {
            (Fault::NeverUndoes, Direction::Reverse) if self.done >= self.from => &self.none,
            _ => self.marking.enabled(direction),
        }
    }
    fn tokens(&self, place: Place) -> u32 {
        match (self.fault, place) {
            (Fault::LosesKeys, Place::Key(_)) if self.done >= self.from => 0,
            _ => self.marking.tokens(place),
        }
    }
    fn fire(&mut self, step: Move) -> Result<(), Halt> {
        self.done =
            if step.direction == Direction::Forward { self.done + 1 } else { self.done - 1 };
        self.marking.fire(step)
    }
    fn lots(&mut self) -> &mut IndexSet<Transition> {
        self.marking.lots()
    }
    fn reset(&mut self) {
        self.done = 0;
        self.marking.reset();
    }
    fn net(&self) -> &dyn Net {
        self.marking.net()
    }
    fn marked(&self) -> (Places<'_>, Places<'_>) {
        self.marking.marked()
    }
}

#[test]
fn a_fault_of_the_engine_is_found_near_the_start_and_far_past_the_depth() {
    let marking = open("A = a.A; B = 'a.b.B; A | B").term().unwrap().clone();
    for fault in [Fault::NeverUndoes, Fault::LosesKeys] {
        for from in [2, 200] {
            let engine = Faulty {
                marking: marking.clone(),
                fault,
                from,
                done: 0,
                none: IndexSet::default(),
            };
            let report = report(&Run::new(Box::new(engine)), Some(2));
            // The check of the transactions walks the engine's markings, so it may see the fault too.
            let violated = report.violations.keys().filter(|&&key| key != Property::Transactions);
            assert_eq!(Vec::from_iter(violated), [&Property::Engine]);
            let steps = report.violations[&Property::Engine].steps.len();
            assert!(if from == 2 { steps == 2 } else { steps >= 200 }, "{steps}");
        }
    }
}

#[test]
fn a_walk_finds_what_lies_past_the_depth() {
    let deep = format!("{}(b | 'b)", "a.".repeat(20));
    let report = report(&reversed(&deep, &[], KeyPlaces::Dropped), Some(3));
    assert!(report.violations[&Property::Bisimulation].steps.len() > 20);
}

#[test]
fn a_broken_invariant_is_an_error_wherever_the_check_meets_it() {
    let broken = || Bound::from(Halt::internal_for_test());
    let cycle = PlainNet { initial: vec![1], arcs: vec![[vec![1], vec![1]]] };
    for text in ["a.b", "A = a.A; A", &cycle.pnml()] {
        // The calls of the watch are in the first depth, in later ones, and in the walks.
        for last in [1, 5, 300] {
            let mut calls = 0;
            let mut watch = |_| {
                calls += 1;
                if calls == last { Err(broken()) } else { Ok(()) }
            };
            let found = verify(&open(text), None, 400, &mut watch);
            assert_eq!(found.err(), (calls >= last).then(broken), "{text} at call {last}");
        }
    }
}

/// A model that `verify` walks on at depth 1: it can move, and it has more than that depth shows.
fn deep_model() -> impl Strategy<Value = String> {
    model().prop_filter("nothing to walk on", |text| {
        let mut run = open(text);
        !run.enabled().is_empty() && run.game_mut().subnet(Extent::Depth(1)).unwrap().is_cut
    })
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn the_theorems_hold_on_walks(text in deep_model(), commits: bool) {
        let irreversible: &[&str] = if commits && text.contains('b') { &["b"] } else { &[] };
        let report = report(&reversed(&text, irreversible, KeyPlaces::Kept), Some(1));
        prop_assert!(report.violations.is_empty(), "{report:?}");
        prop_assume!(report.walked.steps > 0);
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn the_theorems_hold_on_random_terms(text in model(), commits: bool) {
        let irreversible: &[&str] = if commits && text.contains('b') { &["b"] } else { &[] };
        let run = reversed(&text, irreversible, KeyPlaces::Kept);
        let report = exhaust(&run, Some(3), 400, &mut |_| Ok(())).unwrap();
        prop_assert!(report.violations.is_empty() && report.expanded > 0, "{report:?}");
        prop_assert_eq!(report.markings, report.executions);
    }

    #[test]
    fn a_way_to_a_violation_can_be_taken_in_a_fresh_run(text in model()) {
        // Without keys it is mostly a synchronisation that goes wrong, so there is a partner.
        let run = reversed(&format!("{text} | ('a + a + 'b)"), &[], KeyPlaces::Dropped);
        let violations = exhaust(&run, Some(3), 40, &mut |_| Ok(())).unwrap().violations;
        prop_assume!(violations.values().any(|violation| !violation.script.is_empty()));
        for violation in violations.values() {
            let (mut fresh, script) = (run.clone(), violation.script.join("; "));
            prop_assert!(Step::all(&script).all(|step| fresh.take(step).is_ok()), "{script}");
        }
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn nothing_is_violated_on_any_net(net in plain_net()) {
        let report = exhaust(&open(&net.pnml()), Some(3), 100, &mut |_| Ok(())).unwrap();
        prop_assert!(report.violations.is_empty() && report.expanded > 0, "{report:?}");
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn the_theorems_hold_where_channels_are_passed(text in pi_model()) {
        let Ok(report) = exhaust(&open(&text), Some(2), 150, &mut |_| Ok(())) else {
            return crate::testing::skip("too large a net");
        };
        prop_assert!(report.violations.is_empty() && report.expanded > 0, "{report:?}");
    }
}

#[test]
fn a_wrong_inhibitor_arc_or_a_missing_way_is_caught() {
    let violated_by = |damage: &dyn Fn(&mut Subnet)| {
        let mut run = open("(new x)('a(x) | 'b(x) | x)");
        let mut subnet = run.game_mut().subnet(Extent::Whole).unwrap();
        damage(&mut subnet);
        let (budget, initial) = (Budget::default(), Vec::from_iter(run.marking()));
        let early = Some(super::early::EarlyRules::new(&run, &budget).unwrap());
        let engine = Some(crate::engine::Cursor::new(run.copy_of_game(), &budget));
        let semantics = Semantics { rules: None, early, engine };
        check(run.net(), &subnet, &initial, semantics, 100, &budget, &mut |_| Ok(())).violations
    };
    assert!(violated_by(&|_| {}).is_empty());
    assert!(
        violated_by(&|net| net.flows[0].inhibitors.clear()).contains_key(&Property::Consistency)
    );
    let too_many = |net: &mut Subnet| net.flows[0].inhibitors = net.flows[1].inhibitors.clone();
    assert!(violated_by(&too_many).contains_key(&Property::Square));
    assert!(violated_by(&|net| drop(net.flows.pop())).contains_key(&Property::Engine));
}
