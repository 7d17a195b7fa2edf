//! Formulas that see a model's data: what they print, where they may stand, and how they are refused.

use crate::{items, piped, text, unravel};

const LOCK: &str = "const N = 2; enum Vote = yes, no;
    Idle(i) = 'lock(i).Crit(i); Crit(i) = 'vote(i, no).'free.Idle(i);
    Lock = lock(i).(free.Lock + lock(j).0);
    (Lock | par (i:1..N) Idle(i)) \\ {lock, free}";

#[test]
fn evidence_names_the_values_and_replays() {
    let found =
        unravel(&["check", LOCK, "always count(Crit(_)) <= N - 1", "--json"]).exits(1).json();
    let result = &items(&found["results"])[0];
    assert!(
        text(&result["reason"]).contains("`count(Crit(_)) <= 1` is false: `count(Crit(_))` is 2")
    );
    unravel(&["check", LOCK, "at Crit(1) and at Crit(2)", "--do", text(&result["steps"])]).exits(0);
    unravel(&["check", LOCK, "forall (i:1..N) [tau(lock(i))]<'vote(i, yes)>tt"])
        .exits(1)
        .prints("After `tau(lock(1))`, the formula `<'vote(1,yes)>tt` is false");
    // Both steps lead to one state, and the evidence takes the one that the formula names.
    unravel(&["check", "((a + b) | ('a + 'b)) \\ {a, b}", "[tau(b)]ff"])
        .prints("the step `tau(b)`");
    unravel(&["check", "((a | 'a) + c)[b/a]", "<tau(a)>tt and [tau(b)]ff"]).exits(0);
    unravel(&["check", LOCK, "<tau(lok)>tt"]).exits(1).notes("this synchronisation cannot happen");
    unravel(&["check", LOCK, "<free>tt"]).exits(1).notes("write `tau(free)`");
}

#[test]
fn a_place_is_known_by_its_name_or_its_id() {
    let net = "<pnml><net id='n'><place id='p-1'><name><text>Crit 1</text></name>
        <initialMarking><text>2</text></initialMarking></place><place id='q'/><transition id='t'/>
        <arc source='p-1' target='t'/><arc source='t' target='q'/></net></pnml>";
    let check = |formula| piped(net.as_bytes(), &["check", "-", formula]);
    check("always count(\"Crit 1\") + count(q) == 2").exits(0);
    check("at p-1 until count(q) * 2 == 4").exits(0);
    check("<t><undo t>not at q").exits(0);
    check("at r").refuses("the net has no place `r`");
}

#[test]
fn in_a_file_a_star_multiplies_in_a_formula_and_else_starts_a_comment() {
    let file = "const N = 2; A = 'a(4).A;
        check A: count(A) * 4 == 2 * N; check A: <'a(N * 2)>tt * a comment; with a semicolon
        check A: exists (x:0..2*N) (x * x > 9 and
        N == 2);";
    let found = piped(file.as_bytes(), &["check", "-", "--json"]).exits(0).json();
    let questions =
        Vec::from_iter(items(&found["results"]).iter().map(|row| text(&row["question"])));
    assert_eq!(
        questions,
        [
            "A: count(A) * 4 == 2 * N",
            "A: <'a(N * 2)>tt",
            "A: exists (x:0..2*N) (x * x > 9 and N == 2)"
        ]
    );
}

#[test]
fn a_file_of_properties_can_declare_names_and_use_those_of_the_model() {
    let file = "const Last = N; range Id = 1..Last; check: forall (i:Id) at Idle(i);";
    piped(file.as_bytes(), &["check", LOCK, "--properties", "-", "--set", "N=3"]).exits(0);
}

#[test]
fn the_new_words_are_still_names_of_variables_and_of_actions() {
    for formula in [
        "max at. <at>at and at",
        "count max= <at>count;",
        "max until. <at,until>until",
        "max forall. forall",
    ] {
        unravel(&["check", "A = at.A;", formula]).exits(0);
    }
}

#[test]
fn a_misuse_is_an_error_at_its_place() {
    let twins = "A = a.B + b.C + c.W(0) + d.W(1); B = z.A; C = z.A; W(i:0..1) = y.A; U(i) = 'u(i); Done = 0; Both = A | A; In = A \\ a; A";
    for (model, formula, message, column) in [
        (LOCK, "<'vote(j, _)>tt", "the variable `j` is not defined here", 8),
        (LOCK, "forall (N:0..1) tt", "`N` is declared by `const` or `enum`", 9),
        (LOCK, "exists (v:Vot) tt", "did you mean `Vote`?", 11),
        (LOCK, "forall (i) tt", "a quantifier needs a name and a range", 9),
        (LOCK, "forall (i:0..yes) tt", "the bounds of a range must be integers", 9),
        (LOCK, "forall (i:0..1) <'vote(1 / i)>tt", "division by zero", 26),
        (LOCK, "(forall (i:0..1) tt) and i > 0", "the variable `i` is not defined here", 26),
        (LOCK, "forall (i:0..999999) tt", "the formula is too long", 9),
        (LOCK, "1 / count(Crit(_)) > 0", "division by zero", 3),
        (LOCK, "<tau(lock, free)>tt", "a synchronisation is named by one channel", 2),
        (LOCK, "at Crit", "`Crit` takes 1 value, but is given 0 here", 4),
        (LOCK, "at Crit(j)", "the variable `j` is not defined here", 4),
        (LOCK, "at Crti(1)", "did you mean `Crit`?", 4),
        (LOCK, "count(Lock | Lock) > 0", "only one constant or one place", 7),
        (LOCK, "max X. X implies ff", "depends on its own negation", 1),
        (twins, "possibly at B", "`C` has the same body as `B`", 13),
        (twins, "possibly at W(1)", "`W(0)` has the same body as `W(1)`", 13),
        (twins, "at W(2)", "is outside the range", 4),
        (twins, "at U(_)", "the process never calls `U`", 4),
        (twins, "at Done", "`Done` is `0`", 4),
        (twins, "at Both", "`Both` is a parallel composition", 4),
        (twins, "at In", "`In` is a restriction or a relabelling", 4),
    ] {
        unravel(&["check", model, formula])
            .notes(&format!("formula:1:{column}\n"))
            .refuses(message);
    }
    unravel(&["check", twins, "possibly at W(_)"]).exits(0);
    piped(b"A = a.A;\ncheck A: at B;", &["check", "-"]).refuses("standard input:2:13");
}

#[test]
fn a_wildcard_covers_a_call_that_the_search_has_not_made() {
    for (body, written_out) in [
        ("'a(n)", "'a(7)"),
        ("'a(2 * n + 1).b", "'a(15).b"),
        ("when (n > 0) a.A(n - 1) + when (n > 9) b", "a.A(6)"),
        ("get(=n) + tau.(b | 'put(n)) \\ b", "get(7) + tau.(b | 'put(7)) \\ b"),
        ("sum (i:1..2) 'a(i, n)", "'a(1, 7) + 'a(2, 7)"),
    ] {
        let model = format!("A(n) = {body}; C(k) = z.A(k); x.({written_out}) + y.z.C(7)");
        for formula in ["<x>at A(_)", "<x>at A(7)", "[y]not at A(_)"] {
            unravel(&["check", &model, formula]).exits(0);
        }
    }
    unravel(&["check", "A(n) = 'a(2 * n); x.'a(7) + y.A(1)", "<x>at A(_)"]).exits(1);
    unravel(&["check", "A = rec X. a.X; A", "always at A"]).exits(0);
}

#[test]
fn a_word_in_the_wrong_form_gets_the_right_one() {
    for (formula, advice) in [
        ("count(A) = 1", "count(Wait) == 1"),
        ("at(A)", "write `at Wait(1)`"),
        ("possibly tau(a)", "<tau(a)>tt"),
        ("forall i:0..1 tt", "a name and a range in brackets"),
        ("forall (i:0..1). tt", "has no dot"),
        ("forall (i:0..1) tt implies i == 0", "with brackets around all of F"),
        ("backtracking tt", "--backtrack"),
    ] {
        unravel(&["check", "A = a.A", formula]).refuses(advice);
    }
}
