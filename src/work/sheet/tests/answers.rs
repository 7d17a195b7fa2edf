//! Cheats that must not pay, and odd but honest answers that must.

use super::{question, read};
use crate::base::search::Bounds;
use crate::work::sheet::MarkStatus::{Missing, Partly, Right, Undecided, Unread, Wrong};
use crate::work::sheet::{Exercise, MARKING, Points};

const PIPE: &str = "Impl = (Cell[m/out] | Cell[m/in]) \\ m;";

fn buffer() -> Exercise {
    question(
        "points 4
given
| set Inner = {m};
| Cell  = in.'out.Cell;
| Empty = in.Half; Half = in.Full + 'out.Empty; Full = 'out.Half;
define Impl
uses Cell
no-prefixes
require check Impl: <<in>><<in>>[[in]]ff
hidden compare Impl, Empty by weak",
    )
}

#[test]
fn a_given_definition_cannot_be_changed_in_any_syntax() {
    let buffer = buffer();
    for cheat in [
        "Empty = Cell; Impl = Cell;",
        "agent Empty = Cell; agent Impl = Cell;",
        "agent Impl = Cell; clear; agent Empty = Cell; agent Impl = Cell;",
        "Impl = Cell; Cell = Empty;",
        "set Inner = {in}; Impl = Cell;",
    ] {
        let mark = buffer.gives(cheat, Wrong, "is given, so it cannot be changed");
        assert_eq!(mark.points, Some(Points::default()));
    }
    buffer.gives("Empty := in?.0\nImpl := Empty", Unread, "Line 1");
}

#[test]
fn an_answer_meets_a_requirement_by_backtracking_and_cannot_choose_its_commits() {
    let either = question(
        "given
| const N = 2;
define Impl
require compare backtracking Impl, sum (i:1..N) 'out(i) by strong
require check Impl: <tau>[-]ff",
    );
    let answer = "Impl = tau.0 + sum (i:1..N) tau.'out(i);";
    either.gives(answer, Right, "");
    either.gives("Impl = tau.0 + tau.'out(1);", Partly, "");
    for declaration in ["irreversible tau;", "const M = 1;", "enum E = x, y;", "const N = 1;"] {
        let status = either.status(&format!("{declaration} {answer}"));
        assert!(matches!(status, Wrong | Unread), "{declaration} is {status:?}");
    }
}

#[test]
fn a_graph_of_a_process_that_backtracks_has_its_transactions() {
    let graph = question("graph backtracking tau.a + tau.b\nminimal");
    graph.gives("s -a-> t\ns -b-> t", Right, "");
    graph.gives("s -tau-> u\nu -a-> t\ns -tau-> v\nv -b-> t", Wrong, "");
}

#[test]
fn a_forbidden_name_or_a_prefix_is_found_however_it_is_reached() {
    let buffer = buffer();
    for cheat in [
        "Impl = Empty;",
        "Impl = Mine | 0; Mine = Other[x/y]; Other = Empty;",
        "Empty = in.Half; Impl = Empty;",
        "Impl = Pick(1); Pick(n) = if n == 1 then Empty else Cell;",
    ] {
        buffer.gives(cheat, Wrong, "use `Empty`. You may use only `Cell`");
    }
    for cheat in [
        "Impl = in.in.0;",
        "Impl = Mine; Mine = rec X. in.X;",
        "Impl = Cell + tau.Cell;",
        "Impl = B(0); B(n) = in.B(n);",
    ] {
        buffer.gives(cheat, Wrong, "have the prefix");
    }
    question("given A = a;\ndefine Impl\nrequire check Impl: <a>tt").gives(
        "Impl = A;",
        Wrong,
        "no given constant",
    );
}

#[test]
fn honest_definitions_get_their_points() {
    let buffer = buffer();
    for answer in [
        PIPE.to_owned(),
        format!("Cell = in.'out.Cell;\n{PIPE}\nImpl"),
        format!("* my answer\nagent {PIPE}"),
        format!("{PIPE}\nUnused = in.Empty + Lost;\ncheck Impl: ff;"),
        "Impl = (Cell[m/out] | Cell[m/in]) \\ Inner".to_owned(),
        "action Empty, Inner; Impl = (Cell[m/out] | Cell[m/in]) \\ Inner".to_owned(),
    ] {
        assert_eq!(
            buffer.gives(&answer, Right, "every requirement").points,
            Some(Points::whole(4))
        );
    }
    let half = buffer.gives("Impl = Cell[m/out] | Cell[m/in];", Partly, "Impl can do m");
    assert_eq!(half.points, Some(Points::whole(2)));
    buffer.gives("Impl = Cell;", Wrong, "even `<<in>><<in>>tt` is false");
    buffer.gives("Impl = Cell | Cell | Cell;", Wrong, "after them `[[in]]ff` is always false");
    buffer.gives("Pipe = Cell;", Unread, "`Impl` is not defined");
    buffer.gives("\nImpl = Cel;", Unread, "Line 2, column 8: the constant `Cel` is not defined");
    buffer.gives("Impl = Impl | Cell;", Unread, "unguarded");
    buffer.gives(" \n", Missing, "");
}

#[test]
fn requirements_and_given_definitions_see_only_the_names_that_are_asked_for() {
    let secret =
        question("define Impl\nhidden\n| Spec = a.b.Spec;\n| compare Impl, Spec by strong");
    secret.gives("Spec = c.Spec; Impl = Spec;", Wrong, "fails");
    secret.gives("Impl = Spec;", Unread, "`Spec` is not defined");
    secret.gives("Spec = b.Impl; Impl = a.Spec;", Right, "");
    // With `b` as a constant, the requirement would read `a.0`.
    let term = question("define Impl\nrequire compare Impl, a.b by strong");
    term.gives("process b = 0; Impl = a;", Unread, "upper case");

    // With `_` as a value, the requirement would forbid only that value.
    let wildcard = question("define Impl\nrequire check Impl: always [bad(_)]ff");
    wildcard.gives("Impl = go.bad(1);", Wrong, "fails");
    wildcard.gives("Impl = go.bad(1); Junk = 'x(_);", Unread, "`_` cannot be a value");

    let system = question(
        "given Sys = (Impl | 'go.done) \\ go;\ndefine Impl\nrequire check Sys: <<done>>tt",
    );
    system.gives("Impl = go;", Right, "");
    system.gives("Impl = Sys;", Unread, "unguarded");
    let family = question("define Count(n), Stop\nrequire compare Count(2), t.t.Stop by strong");
    family.gives("Count(k) = if k > 0 then t.Count(k - 1) else Stop; Stop = s;", Right, "");
    family.gives("Count = t.t; Stop = 0;", Unread, "");
    family.gives("Count(k) = t.'x(1 / (k - 2)); Stop = 0;", Wrong, "division by zero");
}

#[test]
fn what_a_bound_leaves_open_is_undecided_and_a_near_fault_is_still_wrong() {
    let small = Bounds { states: 500, work: 2_000_000, ..MARKING };
    let status = |exercise: &Exercise, answer| exercise.judge(answer, small).status;
    let endless =
        question("define Impl\nrequire check Impl: always <a>tt\nrequire check Impl: <b>tt");
    assert_eq!(status(&endless, "Impl = a.(Impl | b);"), Undecided);
    assert_eq!(status(&endless, "Impl = b + a.(Impl | b);"), Partly);

    let growing = "given Grow = a.(Grow | b);\nformula\nallow fixpoints\nholds Grow";
    assert_eq!(status(&question(growing), "always <a>tt"), Undecided);
    assert_eq!(status(&question(&format!("{growing}\nfails rec X. a.X")), "always <a>tt"), Wrong);
    assert_eq!(status(&question("given Grow = a.(Grow | b);\ngraph Grow"), "s -a-> s"), Wrong);
    assert_eq!(
        status(&question("given G = a.(G | b);\nverdict check G: always <a>tt"), "no"),
        Undecided
    );

    // The answer to `a` may lie behind any number of silent steps.
    let silent = |right| {
        question(&format!(
            "given Run = tau.(Run | tau); Far = tau.(Far | tau) + tau.tau.a;\nrelation a, {right} by weak-sim"
        ))
    };
    assert_eq!(status(&silent("Run"), "a ~ Run"), Undecided);
    assert_eq!(status(&silent("Run"), "a ~ Run\nb ~ 0"), Wrong);
    assert_eq!(status(&silent("Far"), "a ~ Far\n0 ~ 0"), Right);
}

#[test]
fn a_monstrous_answer_is_undecided_by_the_name_of_its_limit() {
    buffer().gives(
        &format!("Impl = {}Cell;", "Cell | ".repeat(1_500_000)),
        Undecided,
        "limit of 1 MiB",
    );
    question("relation a, a by strong").gives(
        &"a ~ a\n".repeat(10_001),
        Undecided,
        "limit of 10,000",
    );
    question("run rec X. a.X\ngoal stuck").gives(&"a;".repeat(1_001), Undecided, "limit of 1,000");
    let chain = "Impl = X(0); X(n) = if n < 300000 then X(n + 1) else Cell;";
    buffer().gives(chain, Undecided, "limit");
    buffer().gives(
        &format!("Impl = {}Cell{};", "(".repeat(2_000), ")".repeat(2_000)),
        Undecided,
        "limit",
    );
    let chains =
        "given A(n) = if n < 50 then a.A(n + 1) else b;\ngame A(0), A(1) by strong as attacker";
    question(chains).gives(&"left a;".repeat(41), Undecided, "limit of 40");
    let little = Bounds { work: 100_000, ..MARKING };
    let long = question("run rec X. a.X + b\ngoal has b").judge(&"a;".repeat(100), little);
    let pairs = String::from_iter((0..200).map(|n| format!("c{n} ~ c{n}\n")));
    let wide = question("relation a, a by strong").judge(&pairs, little);
    assert_eq!([long.status, wide.status], [Undecided; 2]);
    let doubling = String::from_iter((0..40).map(|n| format!("P{n} = P{0} | P{0};", n + 1)));
    buffer().gives(&format!("Impl = P0; {doubling} P40 = Cell;"), Undecided, "limit");
}

#[test]
fn a_formula_stays_inside_its_logic() {
    let apart =
        |more: &str| question(&format!("formula\nholds a.(b + c)\nfails a.b + a.c\n{more}"));
    for honest in [
        "[a]<b>tt",
        "not <a>[b]ff",
        "⟨a⟩(⟨b⟩tt ∧ ⟨c⟩tt)",
        "[-]<b,d>tt;",
        "[a]<b>⊤.",
        "[[a]]<<c>>tt",
    ] {
        apart("").gives(honest, Right, "");
    }
    for (formula, outside, allowed_by) in [
        ("[a]possibly <b>tt", "`possibly`", "fixpoints"),
        ("[a]min X. <b>tt", "a fixed point", "fixpoints"),
        ("X max= <b>tt; [a]X", "a fixed point", "fixpoints"),
        ("[a]<b><undo b>tt", "`undo`", "undo"),
        ("[a:1]<b>tt", "a key", "undo"),
        ("[a]<b>not deadlock", "`deadlock`", "all"),
        ("[a](<c>tt until <b>tt)", "`until`", "fixpoints"),
        ("[a](tt implies <b>tt)", "`implies`", "all"),
        ("forall (i:1..2) [a]<b>tt", "`forall`", "all"),
        ("[a]<b>[tau(b)]ff", "`tau(", "all"),
    ] {
        apart("").gives(formula, Wrong, outside);
        apart(&format!("allow {allowed_by}")).gives(formula, Right, "");
        let others = ["undo", "fixpoints"].into_iter().filter(|&other| other != allowed_by);
        apart(&String::from_iter(others.map(|other| format!("allow {other}\n"))))
            .gives(formula, Wrong, outside);
    }
    apart("modalities 2").gives("<a>(<b>tt and <c>tt)", Wrong, "it has 3, and the most is 2");
    // A part that is written twice counts twice, and a definition hides nothing.
    apart("modalities 2").gives("[a](<b>tt and <b>tt)", Wrong, "it has 3");
    apart("modalities 2\nallow all").gives("X max= <b>tt and <c>tt; <a>X", Wrong, "it has 3");
    apart("modalities 2\nallow all").gives("max X. [a]<b>tt or (X and ff)", Right, "");
    apart("").gives("<a><b>tt", Wrong, "true of `a.b + a.c`, but it must be false");
    apart("").gives("[a](<b>tt", Unread, "Line 1, column 4");
}

#[test]
fn only_a_proof_of_the_true_verdict_settles_an_either() {
    // These two are strongly bisimilar, though only one is a deadlock.
    let alike = question("either 0, a \\ a by strong");
    alike.gives("deadlock", Wrong, "`deadlock`");
    alike.gives("<a>tt", Wrong, "false of both");
    alike.gives("0 ~ a \\ a", Right, "");
    let weak = question("either tau.a, a by weak");
    weak.gives("<tau>tt", Wrong, "a strong modality");
    weak.gives("tau.a ~ a, a ~ a, 0 ~ 0", Right, "3 pairs");
    let different = question("either tau.a + b, a + b by weak");
    different.gives("<<tau>>[[b]]ff", Right, "");
    different.gives("[[tau]]<<b>>tt", Right, "");
    different.gives("No, they are not bisimilar:\n(<<tau>>[[b,c]]ff)", Right, "");
    different.gives("no: <<tau>>[[b]", Unread, "column 15");
    different.gives("No.", Wrong, "not enough");
    weak.gives("Yes.\nR = {(tau.a, a), (a, a), (0, 0)}", Right, "3 pairs");
    different.gives("tau.a + b ~ a + b\na ~ a + b\n0 ~ 0", Wrong, "The left side cannot do `b`");
}

#[test]
fn a_relation_must_be_whole_and_of_these_states() {
    let same = question("relation a | b, a.b + b.a by strong");
    let pairs = "a | b ~ a.b + b.a\nb ~ b\na ~ a\n0 ~ 0";
    for honest in [
        pairs.to_owned(),
        "0~0\n(a.0|b.0) ≈ a.b.0+b.a.0;\n0 | b ~ b.0,\na | 0 ∼ a\n\n* twice\na ~ a".to_owned(),
        format!("{pairs}\nc.d ~ c.d + c.d\nd ~ d"),
        "(a | b, a.b + b.a)\n(b, b), (a,a)\n(0, 0)".to_owned(),
        "R = {\n(a | b, a.b + b.a), (b, b),\n(a, a), (0, 0 \\ {a, b}), (0, 0)}.".to_owned(),
        "set L = {c};\n{a | b ~ a.b + b.a, b ~ b, a ~ a,\n0 ~ 0 \\ {c}\n0 ~ 0\n}".to_owned(),
        "Both = a | b;\nBoth ~ a.b + b.a, b ~ b, a ~ a, 0 ~ 0".to_owned(),
    ] {
        same.gives(&honest, Right, "strong bisimulation");
    }
    same.gives("* nothing", Wrong, "does not have the pair `a.0 | b.0 ~ a.b.0 + b.a.0`");
    same.gives("c ~ c\n0 ~ 0", Wrong, "does not have the pair");
    same.gives("a.b + b.a ~ a | b\nb ~ b\na ~ a\n0 ~ 0", Wrong, "the other way round");
    same.gives(&pairs.replace("\na ~ a", ""), Wrong, "can do `b` and become `a.0`");
    same.gives(&format!("{pairs}\nc ~ d"), Wrong, "In the pair `c.0 ~ d.0`");
    same.gives(&format!("{pairs}\n  a ~ b) + (a"), Unread, "Line 5");
    same.gives(&format!("{pairs}\nP ~ P"), Unread, "Line 5, column 1: the constant `P`");
    same.gives(&format!("{pairs}\na[1] ~ a[1]"), Unread, "without keys");
    same.gives("(a | b, a.b + b.a, 0)", Unread, "this line is not a pair");
    same.gives(&pairs.replace("0 ~ 0", "nil ~ nil"), Unread, "write `0`");

    let sim = question("given P = a.b;\nrelation P, a.(b + c) by sim");
    sim.gives("P <= a.(b + c)\nb <= b + c\n0 <= 0", Right, "simulation");
    sim.gives("P = 0;\nP <= a.(b + c)", Unread, "cannot be changed");
}

#[test]
fn a_state_with_a_binder_is_the_same_each_time_that_it_is_written() {
    let recursive = question("given A = a.b.A;\nrelation rec X. a.b.X, A by strong");
    recursive.gives("rec X. a.b.X ~ A\nb.rec Y. a.b.Y ~ b.A", Right, "2 pairs");
    let other = question("relation rec X. a.X + b, a.(rec X. a.X) + b by strong");
    other.gives("rec X. a.X + b ~ a.(rec X. a.X) + b\nrec X. a.X ~ rec X. a.X\n0 ~ 0", Wrong, "");
    let input =
        question("relation a.get(x:0..1).'put(x), a.(get(0).'put(0) + get(1).'put(1)) by strong");
    let pairs = "a.get(x:0..1).'put(x) ~ a.(get(0).'put(0) + get(1).'put(1))
get(x:0..1).'put(x) ~ get(0).'put(0) + get(1).'put(1)
'put(0) ~ 'put(0), 'put(1) ~ 'put(1), 0 ~ 0";
    input.gives(pairs, Right, "5 pairs");
}

#[test]
fn a_graph_is_read_as_students_write_it() {
    let draw = question("graph (a.'m | m.'i(1, 2).i) \\ m");
    for honest in [
        "s0 -a-> s1\ns1 -tau-> s2\ns2 -'i(1,2)-> s3\ns3 -i-> s4",
        "start --a--> the middle -τ(m)→ s-2; s-2 –ī(1, 2)–> 3\n3-i->4\nlost -z-> lost",
        "* mine\ns0 -a-> s1 // first\ns1 -tau-> s2.\ns2 -'i(1,2)-> s3 # out\ns3 -i-> s4",
        "des (0, 4, 5)\n(0, \"a\", 1)\n(1, \"tau\", 2)\n(2, \"'i(1,2)\", 3)\n(3, \"i\", 4)",
    ] {
        draw.gives(honest, Right, "");
    }
    draw.gives("s1 -tau-> s2\ns0 -a-> s1", Wrong, "not strongly bisimilar");
    for unread in [
        "s0 a s1",
        "s0 -a-> s1\nthanks",
        "s0 -a,b-> s1",
        "s0 --> s1",
        "s0 -a->",
        "(s0, a, s1)",
        "s0 -a-> s1, s2",
    ] {
        draw.gives(unread, Unread, "this line is not a transition");
    }
    question("graph 0").gives("only", Right, "");
    question("graph i").gives("s -i-> t", Right, "");
    question("graph tau").gives("s -i-> t", Wrong, "");
    let minimal = question("graph a | a minimal");
    minimal.gives("x -a-> y -a-> z", Right, "");
    minimal.gives("x -a-> y -a-> z\nx -a-> w -a-> z", Wrong, "`y` and `w` are bisimilar");
}

#[test]
fn a_state_is_right_up_to_the_names_of_its_keys() {
    let keys = question("state a.b | 'a.c after tau; c");
    for honest in [
        "a[1].b | 'a[1].c[2]",
        "a[k].b.0 | 'a[k].c[m].0",
        "a[9].b | 'a[9].c[3]",
        "<m2,a,0>.m1 |> b | <*,c,0>.<m1,'a,0>.m2 |> 0 where m1 = <0>.<>, m2 = <1>.<>",
    ] {
        keys.gives(honest, Right, "");
    }
    keys.gives("a[1].b | 'a[2].c[3]", Wrong, "`a` alone");
    keys.gives("a[1].b | 'a[1].c", Wrong, "has 1 done action, and the state has 2");
    keys.gives("a[1].b[3] | 'a[1].c[2]", Wrong, "`b` alone");
    keys.gives("b | 0", Wrong, "It must be `a.b.0 | 'a.c.0`");
    keys.gives("a[1].b | 'a[1].c[1]", Wrong, "no run reaches this state");
    keys.gives("a[1].b | ", Unread, "Line 1");

    let cell = question("given Cell = in.'out.Cell;\nstate Cell | Cell after in@2");
    cell.gives("Cell | in[1].'out.Cell", Right, "");
    cell.gives("in.'out.Cell | in[k].'out.in.'out.Cell", Right, "");
    cell.gives("in[1].'out.Cell | Cell", Wrong, "");
    cell.gives("Cell = 0; Cell | in[1].'out.Cell", Unread, "cannot be changed");
    question("state a[1].b[2] | c[3] after rollback a").gives("a.b | c[1]", Right, "");
}

#[test]
fn a_verdict_is_yes_or_no_and_nothing_else() {
    let verdict = question("verdict compare a | b, a.b + b.a by fr");
    verdict.gives(" No.\n", Right, "The answer is no");
    verdict.gives("YES", Wrong, "undo");
    verdict.gives("yes or no", Unread, "only `yes` or `no`");
}

#[test]
fn a_run_earns_its_goals_in_order_and_never_holds_to_its_end() {
    let run = question(
        "points 1\nrun a.b | c\nnever undo c; rollback c\ngoal done a, b, c\ngoal done a, c\ngoal done c",
    );
    let points =
        |answer, status, words| run.gives(answer, status, words).points.unwrap().to_string();
    assert_eq!(points("a; b; c; undo b; undo a", Right, "3 of 3"), "1");
    assert_eq!(points("c\na\nb\nrollback a; redo; undo b; undo a", Right, "3 of 3"), "1");
    assert_eq!(points("a; b; c; undo b", Partly, "2 of 3"), "0.67");
    assert_eq!(points("a; b; c; undo a; undo b", Partly, "stops at step 4: cannot undo a"), "0.33");
    assert_eq!(points("c", Wrong, "0 of 3"), "0");
    assert_eq!(points("a; b; c; undo c; c; undo b; undo a", Wrong, "forbidden"), "0");
    assert_eq!(points("a; b; c; undo b; undo a; undo", Wrong, "forbidden"), "0");
    assert_eq!(points("1. a\n2) b, c\n3. undo b\nundo a", Right, "3 of 3"), "1");
    assert_eq!(
        points("a; b; c", Partly, "a state where exactly this is done: `a` and `c`"),
        "0.33"
    );
    run.gives("unravel run 1\nmodel a.b | c", Unread, "saved run");
    let is_unclear = |answer| run.judge(answer, MARKING).unread_part().is_some();
    assert_eq!(["a; b; c; undo bb", "a; bb", "b"].map(is_unclear), [true, true, false]);
    let plain =
        &read("level ccs\nquestion q\ntask T\nrun a + b.c\ngoal has a\ngoal finished").unwrap();
    plain.exercises[0].gives("a; undo a; b; c", Partly, "cannot be undone");
    question("run a.b\nstart a\ngoal finished").gives("b", Right, "");
}

#[test]
fn a_game_is_won_only_against_the_machine() {
    let attack = question("game a.(b + c), a.b + a.c by strong\nas attacker");
    attack.gives("right a@1; left c", Right, "after 2 moves");
    attack.gives("Right a@1\nLeft c", Right, "");
    attack.gives("right a@1; left b", Wrong, "The machine wins");
    attack.gives("right a@1", Wrong, "not over");
    attack.gives("right a", Wrong, "can mean several moves: `right a@1` (to b.0)");
    attack.gives("left z", Wrong, "You can play `left a`");
    question("game tau.a, a by weak as defender").gives("right tau\na", Right, "");
}
