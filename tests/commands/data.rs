//! `const`, `enum`, `par`, `sum` and `mod`: each means the model that a user could write by hand.

use crate::{text, unravel};

#[test]
fn mod_is_the_remainder_that_goes_with_the_quotient() {
    for (left, right, rest) in [(7, 2, 1), (-7, 2, 1), (7, -2, -1), (-7, -2, -1), (-6, 3, 0)] {
        let term = format!("'r({left} mod {right}, {left} / {right} * {right} + {rest})");
        unravel(&["check", &term, &format!("<'r({rest},{left})>tt")]).exits(0);
    }
    unravel(&["run", "A(mod) = 'r(mod mod 2 + 1).A(mod); A(3)"]).exits(0).prints("'r(2)");
    unravel(&["run", "'r(1 mod 0)"]).refuses("division by zero in `1 mod 0`");
    unravel(&["run", "'r(1 modulo 2)"]).refuses("expected an operator, found `modulo`");
}

/// The two models have the same keyed term and the same steps.
#[track_caller]
fn assert_same(short: &str, by_hand: &str) {
    let [short, by_hand] =
        [short, by_hand].map(|model| unravel(&["run", model, "--json"]).exits(0));
    assert_eq!(short.json(), by_hand.json());
}

#[test]
fn a_const_is_its_value_in_every_expression_and_range() {
    assert_same(
        "const N = 2; const last = N * 2 - 1; range R = N-1..2*N;
         A(n:0..last) = get(N).put(x:R).when (n < N) 'out(last).A(N); A(N)",
        "A(n:0..3) = get(2).put(x:1..4).when (n < 2) 'out(3).A(2); A(2)",
    );
    assert_same(
        "A = 'a(N).A\nconst N = 1 // one\nrange R = 0..1 * two values\nA",
        "A = 'a(1).A; A",
    );
}

#[test]
fn an_enum_has_values_that_steps_name_and_states_read_back() {
    let model = "enum Vote = yes, no; A(last:Vote) = vote(v:Vote).'said(v, v == last).A(v); A(no)";
    unravel(&["explore", model]).exits(0).prints("6 states, 8 transitions");
    let state = unravel(&["run", model, "--do", "vote(yes); 'said( yes, false )", "--json"]).json();
    for form in ["process", "rccs"] {
        let again = unravel(&["run", text(&state[form]), "--json"]).exits(0).json();
        assert_eq!(again["marking"], state["marking"]);
    }
    unravel(&["run", model, "--do", "vote(maybe)"]).exits(2);
    let only_yes = "enum Vote = yes, no; (vote(yes).ok | 'vote(no)) \\ vote";
    unravel(&["check", only_yes, "deadlock"]).exits(0);
}

#[test]
fn a_misused_declaration_is_an_error_at_its_place() {
    for (model, message, place) in [
        ("const N = 1; A(N) = a; A(1)", "`N` is declared by `const` or `enum`", ":1:16"),
        ("enum V = y, n; get(y:0..1)", "`y` is declared by `const` or `enum`", ":1:20"),
        ("const N = 1; const N = 2; a", "`N` is defined twice", ":1:20"),
        ("const y = 1; enum V = y; a", "`y` is defined twice", ":1:23"),
        ("enum V = y, y; a", "this enum has `y` twice", ":1:13"),
        ("enum V = true; a", "`true` cannot name a value", ":1:10"),
        ("enum V = {y, n}; a", "this `enum` cannot be read", ":1:10"),
        ("const N = M; const M = 1; a", "`M` is not defined here", ":1:11"),
        ("const N = 1 / 0; a", "division by zero", ":1:13"),
        ("const N = 2; get(x:N)", "the range `N` is not defined", ":1:20"),
        ("const N = 2; range R = 0..2 * N\na", "this `*` starts a comment", ":1:29"),
    ] {
        unravel(&["run", model]).notes(place).refuses(message);
    }
}

#[test]
fn set_gives_a_const_another_value_in_every_command() {
    let model = "enum V = y, n; const N = 1; const M = N + 1; const W = y; 'a(M, W)";
    unravel(&["run", model, "--set", "N=5", "--set", "W = n"]).exits(0).prints("'a(6,n)");
    unravel(&["compare", model, "enum V = y; 'a(3, y)", "--set", "N=2"]).exits(0);
    unravel(&["compare", "const N = 1; 'a(N)", "'a(1)", "--set", "M=2"]).refuses("it has `N`");
    let link = unravel(&["link", model, "--set", "N=5"]).exits(0).out;
    unravel(&["run", link.trim()]).exits(0).prints("'a(6,y)");
    for (given, message) in [
        ("K=1", "cannot set `K`: the model has no such `const`"),
        ("y=n", "cannot set `y`: the model has no such `const`"),
        ("N=true", "cannot set `N` to `true`: it must be an integer"),
        ("W=maybe", "it must be a value of the same enum"),
        ("N", "as in `N=5`"),
    ] {
        unravel(&["explore", model, "--set", given]).refuses(message);
    }
    unravel(&["run", model, "--set", "N=1", "--set", "N=2"]).refuses("a value twice");
    unravel(&["run", "turnstile", "--set", "N=1"]).refuses("no such `const`");
}

#[test]
fn par_and_sum_are_written_out_as_a_user_would() {
    for (short, by_hand) in [
        ("par (i:0..2) 'a(i).b + c", "('a(0).b | 'a(1).b | 'a(2).b) + c"),
        ("enum V = y, n; a.sum (v:V) 'b(v) | c", "enum V = y, n; a.('b(y) + 'b(n)) | c"),
        ("par (i:1..2, j:1..i) 'a(i, j)", "'a(1,1) | ('a(2,1) | 'a(2,2))"),
        ("par(i:1..0) a | sum (i:5..5) 'b(i)", "0 | 'b(5)"),
        ("if true then sum (i:0..1) 'a(i) else b", "'a(0) + 'a(1)"),
    ] {
        assert_same(short, by_hand);
    }
    let late = "A(n) = get(k:0..n).par (i:1..k) sum (j:i..n) 'out(j); A(2)";
    let by_hand = "get(0) + get(1).('out(1) + 'out(2)) + get(2).(('out(1) + 'out(2)) | 'out(2))";
    unravel(&["compare", late, by_hand, "--by", "fr"]).exits(0);
    unravel(&["run", late])
        .prints("A(2)")
        .prints("get(k:0..2).par (i:1..k) sum (j:i..2) 'out(j).0");
}

#[test]
fn each_new_keyword_stays_an_action_wherever_it_was_one() {
    for (model, written_plainly) in [
        ("const.enum + par + sum.mod", "const.enum.0 + par.0 + sum.mod.0"),
        ("A = sum(x:0..1)\nB = par(x:0..1)\nA | B", "sum(x:0..1).0 | par(x:0..1).0"),
        ("A = sum(x:0..1) B = a.A; A", "sum(x:0..1).0"),
        ("if true then sum(x:0..1) else b", "sum(x:0..1).0"),
    ] {
        unravel(&["compare", model, written_plainly, "--by", "strong"]).exits(0);
    }
    unravel(&["check", "compare sum(x:0..1), sum(x:0..1) by weak;"]).exits(0);
}

#[test]
fn a_misused_index_is_an_error_at_its_place() {
    let nested = "par (i:0..0) ".repeat(17) + "a";
    for (model, message, place) in [
        ("par (i) a", "an index needs a name and a range", ":1:6"),
        ("par () a", "an index needs a name and a range", ":1:5"),
        ("const N = 1; par (N:0..1) a", "`N` is declared by `const` or `enum`", ":1:19"),
        ("par (i:0..1) a | 'b(i + 1)", "`i` is not defined here", ":1:21"),
        ("par (i:0..1) a | 'b(i + 1)", "Use brackets", ":1:21"),
        ("par i:0..1 a", "an index goes in brackets", ":1:"),
        ("sum (i:0..1) get(i)", "write `=i`", ":1:14"),
        ("par (i:0..1) a[1].b", "a key or a memory is not allowed here", ":1:14"),
        ("par (i:0..true) a", "the bounds of a range must be integers", ":1:6"),
        ("A(n) = par (i:0..6 / n) a; A(0)", "division by zero", ":1:20"),
        ("par (i:0..99999999999) a", "the limit of 1,000,000", ":1:6"),
        ("par (i:0..9999, j:0..i) a", "the limit of 1,000,000", ":1:1"),
        (&nested, "are nested than the limit of 16", ":1:209"),
    ] {
        unravel(&["run", model]).notes(place).refuses(message);
    }
}
