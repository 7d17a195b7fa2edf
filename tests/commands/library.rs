//! The library's searches give what the commands do.

use serde_json::json;
use unravel_ccs::{ErrorKind, Limits, Relation, Simulator, check, compare, explore};

use crate::unravel;

fn open(model: &str) -> Simulator {
    Simulator::open(model, None).unwrap()
}

#[test]
fn exploring_and_checking_agree_with_the_commands() {
    for name in ["mutex", "philosophers", "lost-update", "letters"] {
        let start = open(&unravel(&["examples", name]).exits(0).out);
        let found = explore(&start, Limits::default().states(500)).unwrap();
        let printed = unravel(&["explore", name, "--max-states", "500", "--json"]).json();
        let ways = found.ways.iter().map(|way| json!({"steps": way.steps, "stuck": way.stuck}));
        let ours = json!({"states": found.states, "transitions": found.transitions, "deadlocks": found.deadlocks,
            "terminated": found.terminated, "complete": found.complete, "ways": Vec::from_iter(ways)});
        assert_eq!(ours, printed, "{name}");
        for formula in ["always not deadlock", "<-><-><undo ->tt"] {
            let decision = check(&start, formula, Limits::default().states(500)).unwrap();
            let printed =
                unravel(&["check", name, formula, "--max-states", "500", "--json"]).json();
            let result = &printed["results"][0];
            assert_eq!(
                json!([decision.holds, decision.steps]),
                json!([result["holds"], result["steps"]])
            );
        }
    }
}

#[test]
fn a_comparison_sees_what_has_been_done() {
    let (mut p, mut q) = (open("a.(b | c)"), open("a.b | c"));
    let holds =
        |p: &Simulator, q: &Simulator, by| compare(p, q, by, Limits::default()).unwrap().holds;
    assert_eq!(holds(&p, &q, Relation::Strong), Some(false));
    p.step("a").and(q.step("a")).unwrap();
    assert_eq!(holds(&p, &q, Relation::Strong), Some(true));
    assert_eq!(holds(&p, &q, Relation::Fr), Some(false));
}

#[test]
fn a_bound_is_no_verdict_and_a_fault_is_an_error() {
    let (counter, few) = (open("C(n) = up.C(n + 1); C(0)"), Limits::default().states(50));
    assert!(!explore(&counter, few).unwrap().complete);
    let unknown = check(&counter, "always <up>tt", few).unwrap();
    assert!(unknown.holds.is_none() && unknown.reason.contains("50 states"), "{unknown:?}");

    assert_eq!(check(&counter, "<up", few).unwrap_err().kind(), ErrorKind::Question);
    let (open_ended, faulty) = (open("a.P"), open("C(n) = 'v(6 / n).C(n - 1); C(2)"));
    for (process, kind) in [(open_ended, ErrorKind::Question), (faulty, ErrorKind::Search)] {
        assert_eq!(explore(&process, few).unwrap_err().kind(), kind);
        assert_eq!(check(&process, "always not deadlock", few).unwrap_err().kind(), kind);
        let other = open("'v(3).'v(6).'v(0)");
        assert_eq!(compare(&process, &other, Relation::Weak, few).unwrap_err().kind(), kind);
    }
}
