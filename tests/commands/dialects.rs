//! Other tools' files, each with its own meaning.

use crate::{items, piped, text, unravel};

/// How the model reads, in our syntax.
#[track_caller]
fn reading(args: &[&str]) -> String {
    let read =
        text(&unravel(&[&["run", "--json"], args].concat()).exits(0).json()["process"]).to_owned();
    assert_eq!(unravel(&["run", "--json", "-e", &read]).json()["process"], read);
    read
}

fn labels(model: &str) -> Vec<String> {
    let state = unravel(&["run", "--json", "-e", model]).json();
    items(&state["enabled"]).iter().map(|step| text(&step["label"]).to_owned()).collect()
}

#[test]
fn caal_and_pseuco_read_the_same_text_differently() {
    assert_eq!(reading(&["a + b | c"]), "a.0 + (b.0 | c.0)");
    assert_eq!(reading(&["a + b | c", "--syntax", "pseuco"]), "(a.0 + b.0) | c.0");
    assert_eq!(reading(&["a.b.0\\{a}"]), "a.b.0\\a");
    assert_eq!(reading(&["a.b.0\\{a}", "--syntax", "pseuco"]), "(a.b.0)\\a");
}

#[test]
fn each_dialect_has_its_own_tau_and_says_that_it_was_read() {
    for (model, expected, note) in [
        (
            "agent A = tau.t.i.Nil; agent Nil = 0;",
            "A = tau.t.i.Nil; Nil = 0; A",
            "read as a file of CAAL",
        ),
        ("proc A = t.i.tau.nil\nset L = {i}", "A = tau.i.tau_.0; A", "read as CWB-NC"),
        ("A := i.t!.t?.A", "A = tau.'t.t.A; A", "read as pseuCo"),
        ("Tau :. In 1 :. Nil", "set Numbers = {1}; tau.1.0", "read as the Haskell syntax"),
        (r#"{"title": "x", "ccs": "A = a.A;\r\n"}"#, "A = a.A; A", "read as a CAAL project"),
    ] {
        assert_eq!(reading(&["-e", model]), expected);
        unravel(&["run", "-e", model]).notes(note);
    }
}

#[test]
fn workbench_commands_are_skipped_with_one_note() {
    let file = "agent A = a?.b!#^.A;\nprop P = max(X. <a>T & [-]X);\ncheckprop(A, P);\necho \"a; b\";\nclear;";
    assert_eq!(reading(&["-e", file]), "A = a?.b!#^.A; A");
    assert_eq!(
        unravel(&["run", "-e", file]).notes("skipped 2 commands").err.matches("skipped").count(),
        1
    );
}

#[test]
fn in_a_file_with_agents_a_word_that_starts_a_statement_is_a_command() {
    for command in [
        "output;",
        "toggle debug;",
        "pb(A,A);",
        "agent A;",
        "checkpropold (A, P)",
        "tau;",
        "range x;",
        "when;",
    ] {
        assert_eq!(reading(&["-e", &format!("agent A = a.0; {command}")]), "A = a.0; A");
    }
    unravel(&["run", "agent A = a.0; pb(A,A); output;"])
        .notes("2 commands of the workbench: `pb` and `output`");
    assert_eq!(reading(&["agent A = a.0; b.A"]), "A = a.0; b.A");
    unravel(&["run", "agent A = a.0; agnet B = b.A;"])
        .refuses("definitions that start with `agnet`");
    unravel(&["run", "agent A = a.0; input(x).A"])
        .refuses("`input(x)` could receive infinitely many values");
    unravel(&["run", "agent A = a.0; input \"more.cwb\";"])
        .notes("does not read the file that `input` names");
}

#[test]
fn a_comment_in_a_command_is_dropped_first() {
    for comment in ["the \"weak one", "one; two"] {
        let file =
            format!("agent A = a.0;\nprop P = <a>T * {comment}\n & T;\nagent B = b.A; echo \"x\";");
        assert_eq!(reading(&["-e", &file]), "B = b.A; A = a.0; B");
    }
}

#[test]
fn a_later_agent_replaces_an_earlier_one() {
    let twice = "agent A = a.0; agent S = (A)\\L; set L = {a}; agent A = b.0; set L = {c};";
    assert_eq!(reading(&[twice]), "set L = {c}; A = b.0; A\\L");
    unravel(&["run", twice]).notes("this definition of `A` replaces an earlier one");
    assert_eq!(reading(&["agent S = a.B; agent B = b.0; clear; agent B = c.0;"]), "B = c.0; B");
}

#[test]
fn names_of_any_case_can_be_declared() {
    let model = "action Send; process p = Send.p + 'Send.p[p/Send]; (p | p.0)\\{Send}";
    assert_eq!(labels(model), ["p"]);
    assert_eq!(
        reading(&[model]),
        "action Send; process p = Send.p + 'Send.p[p/Send]; (p | p.0)\\{Send}"
    );
    assert_eq!(labels("action | process.b"), ["action", "process"]);
    unravel(&["run", "set L = {Get}; get"]).refuses("`Get` starts in upper case");
}

#[test]
fn cwb_nc_has_its_own_precedence_and_no_rule_of_case() {
    assert_eq!(labels("proc P = a.b.nil\\{a}"), [""; 0]);
    for (model, expected) in [
        ("proc P = a.b.nil\\{b} | c.nil", "(a.b.0)\\b | c.0"),
        ("proc P = a.P[b/a]\\{b}", "(a.P[b/a])\\b"),
        ("proc p = a.p", "process p = a.p; p"),
        ("proc agent = a.agent", "process agent = a.agent; agent"),
        ("proc P = Send.P", "action Send; P = Send.P; P"),
        ("proc a = a.'A.a + set.A proc A = nil", "action A; process a = a.'A.a + set.A; A = 0; a"),
        ("set internals = {a}\nproc P = (a.nil | b.nil)\\internals", "(a.0 | b.0)\\a"),
    ] {
        assert!(reading(&[model]).ends_with(expected), "{}", reading(&[model]));
    }
    unravel(&["run", "proc p = p | 'Go.nil", "-p", "p"]).refuses("unguarded recursion: p → p");
    let state =
        unravel(&["run", "proc q = Go.q proc p = q | 'Go.nil", "--do", "tau(Go); Go", "--json"])
            .json();
    for form in ["process", "rccs"] {
        unravel(&["run", "-e", text(&state[form]), "--do", "undo Go; undo tau"]).exits(0);
    }
    for (model, cause) in [
        ("proc P = a.stop", "the process `stop` is not defined"),
        ("proc P = a.b + c.nil", "the process `b` is not defined"),
        ("proc P = (a.nil)\\internals", "the set `internals` is not defined"),
        ("proc P = Q where Q = a.nil end", "`where`, are not supported"),
        ("proc P = a.nil b.nil", "expected `.`, `+`"),
    ] {
        unravel(&["run", model]).refuses(cause);
    }
}

#[test]
fn marks_in_comments_do_not_choose_the_dialect() {
    assert_eq!(reading(&["a!.0", "--syntax", "ccs"]), "set Names = {a!}; a!.0");
    assert_eq!(reading(&["-e", "* x := 1; proc P :. what?\nA = i.t.A"]), "A = i.t.A; A");
    assert_eq!(reading(&["-e", "(* a = b *) a!.0 // = \n| i.0"]), "'a.0 | tau.0");
}

#[test]
fn in_pseuco_a_plain_action_has_no_partner_and_a_star_hides_the_rest() {
    assert_eq!(labels("a.0 | a!.0"), ["a", "'a"]);
    assert_eq!(labels("(a.0 | a!.0 | a?.0)\\{a}"), ["tau"]);
    assert_eq!(labels("(a!.0 | b!.0 | c.0)\\{*,b}"), ["'b"]);
}

#[test]
fn a_plain_action_has_no_partner_in_whichever_text_it_stands() {
    unravel(&["compare", "P | a!.0", "a.0 | a!.0", "--model", "P := a.0"]).exits(0);
    unravel(&["compare", "P | go.0", "go!.0 | go.0", "--model", "P := go!.0"]).exits(0);
    unravel(&["compare", "P | a!.0", "a?.0 | a!.0", "--model", "P := a.0"])
        .exits(1)
        .notes("both shown as `a`, but only `a?` can synchronise");
    assert_eq!(reading(&["a.0 | a!.0"]), "%a.0 | 'a.0");
    assert_eq!(reading(&["a.0 | b!.0"]), "a.0 | 'b.0");
    assert_eq!(labels("(%b)[a/b] | 'a"), ["a", "'a"]);
}

#[test]
fn a_star_also_hides_the_channels_of_a_later_text() {
    unravel(&["compare", "X := a!.b!.0 P", "a!.0", "--model", "P := X\\{*,a}"]).exits(0);
}

#[test]
fn a_relabelling_may_change_direction_or_be_empty() {
    assert_eq!(labels("agent A = (a.0)['b/a];"), ["'b"]);
    assert_eq!(labels("(a | 'a)[b/'a] | b"), ["'b", "b", "tau", "b", "tau"]);
    assert_eq!(labels("((a)['b/a]['c/b] | 'c)\\c"), ["tau"]);
    assert_eq!(labels("agent A = (a.0 | 'a.0)\\{'a};"), ["tau"]);
    assert_eq!(reading(&["a.0 []"]), "a.0[]");
    unravel(&["run", "(a)[]", "--do", "[]:a"]).exits(0);
}

#[test]
fn pseuco_is_read_as_its_own_grammar_has_it() {
    for (model, expected) in [
        ("(* x (* y *) z *) a!.0", "'a.0"),
        ("(* p = (* 'q *) [ *) a? (* // *) .0", "a.0"),
        ("P$1 := a ! . P$1", "P$1 = 'a.P$1; P$1"),
        ("when!.when ?.0", "'when.when.0"),
        ("(a!.b | a?.c)\\a", "('a.b.0 | a.c.0)\\a"),
        ("𝜏.a!", "tau.'a.0"),
        ("𝛕.𝝉.𝞃.𝞽.e!.e?", "tau.tau.tau.tau.'e.e.0"),
    ] {
        assert_eq!(reading(&["-e", model]), expected);
    }
    for model in ["a!.e | b?.0", "P := e.P"] {
        unravel(&["explore", "-e", model]).refuses("`e` is pseuCo's exit action");
    }
    unravel(&["run", "-e", "(* a (* b *) a!.0"]).refuses("this comment is never closed");
}

#[test]
fn the_advice_for_a_semicolon_in_pseuco_keeps_the_meaning() {
    let refused = unravel(&["run", "X := a!.X; X | a?"]);
    assert!(!refused.err.contains("`=`"));
    refused.refuses("If this `;` ends a definition, replace it with a new line");
    assert_eq!(labels("X := a!.X\n X | a?"), ["'a", "a", "tau"]);
}

#[test]
fn in_pseuco_a_string_that_spells_a_number_is_that_number() {
    for (model, expected) in [
        ("when (1^2==12) a!.0", &["'a"][..]),
        (r#"a!("10"<"9") + b!("1"+1) + c!(-"3" * "2")"#, &["'a(false)", "'b(2)", "'c(-6)"]),
        (
            "P[s, t] := a!(s < t) + b!(s != 10) + c!(s - t) + d!s\nP[1^0, \"9\"]",
            &["'a(false)", "'b(false)", "'c(1)", "'d(10)"],
        ),
        (r#"a!(0^7) + b!("07" == 7) + c!("x" == "x")"#, &[r#"'a("07")"#, "'b(false)", "'c(true)"]),
        (r#"(a!"2" | a?x:0..3 | a?(2) | a?("2"))\a"#, &["tau", "tau", "tau"]),
        ("Q[s] := P[s]\nP[n:0..3] := a!n\nQ[\"2\"]", &["'a(2)"]),
        (r#"(p("2")! | p(2)?)\p"#, &[]),
    ] {
        assert_eq!(labels(model), expected, "{model}");
        assert_eq!(labels(&reading(&["-e", model])), expected, "{model}");
    }
    unravel(&["run", r#"a!("a" < "b")"#]).refuses("wrong type");
    unravel(&["run", "P[n] := when (n == 1) a!", "-p", r#"P["1"]"#, "--do", "'a"]).exits(0);
    assert_eq!(labels(r#"'a("10" < "9", 1 ^ 2 == 12)"#), ["'a(true,false)"]);
}

#[test]
fn in_pseuco_a_restriction_hides_the_name_of_a_parameter_as_written() {
    for (model, expected) in [
        ("P[c] := (c!.0)\\{c}\nP[a]", &["'a"][..]),
        ("P[c] := (c!.0)\\{c}\nP[c]", &[]),
        ("P[c] := (c! | Q)\\{c}\\{c}\nQ := c! + c_!\nP[a]", &["'a", "'c_"]),
        ("P[c] := (c! | Q)\\{*, c}\nQ := c? + d?\nP[a]", &["c"]),
    ] {
        assert_eq!(labels(model), expected, "{model}");
        assert_eq!(labels(&reading(&["-e", model])), expected, "{model}");
        unravel(&["run", "-e", model]).notes("not the channel that is passed");
    }
    assert_eq!(labels("P(c) = ('c.0)\\{c}; P(a)"), [""; 0]);
}

#[test]
fn a_range_that_counts_down_is_never_passed_over() {
    for model in ["a?x:3..1", "range R := 3..1\na?x:R.0"] {
        unravel(&["run", "-e", model]).notes("`1..3`").refuses("counts down");
    }
    unravel(&["run", "a(x:3..1)"]).exits(0).notes("this range is empty");
}

#[test]
fn in_pseuco_a_value_needs_no_dot_after_it() {
    for (model, expected) in [
        ("P[x] := a!x+1\nP[1]", &["'a(2)"][..]),
        ("P[x, y] := a!x + y * (1 + y) - -1 + b!x\nP[1, 2]", &["'a(8)", "'b(1)"]),
        ("P[x] := (a!x != 2 || false) | b!x*2\nP[1]", &["'a(true)", "'b(2)"]),
        ("P[x] := a!x + b + (c | d!x+x) + i\nP[1]", &["'a(1)", "b", "c", "'d(2)", "tau"]),
        ("P[x] := a!x + when (x > 0) b! + c?y:0..0\nP[1]", &["'a(1)", "'b", "c(0)"]),
        ("(a()! | a?)\\a | b( )!3", &["tau", "'b(3)"]),
        ("P[unused] := a!.Q[unused]\nQ[too] := 0\nP[c]", &["'a"]),
    ] {
        assert_eq!(labels(model), expected, "{model}");
        assert_eq!(labels(&reading(&["-e", model])), expected, "{model}");
    }
    unravel(&["run", "a!2 * b"]).refuses("the variable `b` is not defined");
    unravel(&["run", "a!.2"]).refuses("`2` belongs in a value");
    unravel(&["run", "a!.1"]).refuses("termination");
    unravel(&["run", "P[n] := Q[n]\nQ[m] := a!m\nP[c]"]).refuses("`n` needs a value");
}

#[test]
fn a_channel_called_tau_never_meets_another() {
    assert_eq!(labels("tau!.0 | tau_?.0"), ["'tau__", "tau_"]);
    assert_eq!(labels("tau!.0 | tau_x?.0"), ["'tau_", "tau_x"]);
    unravel(&["compare", "tau!.0 | tau_?.0", "tau_?.0 | tau!.0"]).exits(0);
    unravel(&["compare", "tau!.0", "tau_!.0"]).exits(1);
}

#[test]
fn the_example_of_the_papers_program_runs() {
    let example = "Rec X ((Out 2 :. Var X) :+ (Out 1 :. Nil))";
    assert_eq!(labels(example), ["'2", "'1"]);
    unravel(&["run", example, "--do", "'2; '2; '1; undo"]).exits(0);
    let tightest = "In 1 :. (In 2 :. Nil) :| (In 3 :. Nil) :+ (In 4 :. Nil) :\\ 1";
    assert_eq!(reading(&[tightest]), "set Numbers = {1,2,3,4}; (1.(2.0 | (3.0 + 4.0)))\\1");
}

#[test]
fn the_papers_program_takes_any_haskell_literal_as_a_channel() {
    assert_eq!(reading(&["In (1) :. Out (-01) :. Nil"]), "set Numbers = {1,-1}; 1.'-1.0");
    assert_eq!(reading(&["In 'a' :. Out \"Go\" :. Nil"]), "action Go; a.'Go.0");
    assert_eq!(labels("(In (-1) :. Nil) :| (Out (-1) :. Nil) :\\ (-1)"), ["tau"]);
    unravel(&["run", "In '+' :. Nil"]).refuses("neither a number nor a word");
    assert_eq!(reading(&["Rec x (In 1 :. Rec X_x (In 2 :. Var x))"]).matches("2.X_x;").count(), 1);
}

#[test]
fn a_message_names_the_true_cause() {
    for (model, cause) in [
        (
            "A = a.B;\nB = b.C;\nC := c.A",
            "line 1 defines with `=`, as CCS does, and line 3 with `:=`, as pseuCo",
        ),
        ("A := a!.B\n\nB = b?.A", "line 3 defines with `=`, as CCS does, and line 1 with `:=`"),
        ("P = a!.0\nQ = (a! | b)\n@compare P, Q", "equiv.io"),
        ("@snip\nP(x=1, y=2)", "equiv.io"),
        ("Client = a; Server = b; Sys = Client | Sever", "the constant `Sever` is not defined"),
        ("models\\mutex", "cannot read models\\mutex"),
        ("..\\week3\\Mutex", "cannot read"),
    ] {
        unravel(&["run", model]).refuses(cause);
    }
    for term in ["a\\b", "tea\\tea", "coin.tea\\coin"] {
        unravel(&["run", term]).exits(0);
    }
    unravel(&["compare", "A = a; B = b", "a"])
        .exits(0)
        .notes("taken to be `A`, which does not use `B`");
}

#[test]
fn a_file_in_another_format_is_called_what_it_looks_like() {
    let lola = "PLACE p, q;\nMARKING p: 1;\nTRANSITION t CONSUME p: 1; PRODUCE q: 1;";
    for (text, format) in [
        (lola, "LoLA"),
        (&format!("{{ a comment }}\n{lola}"), "LoLA"),
        ("net n\ntr t [0,w[ p -> q\npl p (1)", "Tina"),
        ("p 10.0 20.0 p 1 n\nt 50.0 20.0 t 0 w n\ne p t 1 n\nh n", "Tina"),
        (".name \"n\"\n.type LPN\n.places\np\n.transitions\nt\n.flows\nt: {p} -> {}", "APT"),
        ("des (0, 1, 2) (0, \"a!\", 1)", "an .aut file"),
    ] {
        piped(text.as_bytes(), &["run", "-"]).notes("this looks like").refuses(format);
    }
    piped(b"{\"ccs\": \"* PLACE MARKING", &["run", "-"]).refuses("damaged");
}

#[test]
fn the_habit_of_another_tool_is_named_at_its_place() {
    for (model, cause, position) in [
        ("A = a.A;\nN = 3;", "`N` is defined as a number", ":2:1"),
        ("range R = 0..N;\nN = 2 + 1;", "`N` is defined as a number", ":2:1"),
        ("A = a.A;\nconst N := 3;", "`N` is defined as a number", ":2:1"),
        ("A = a.1;", "expected a process, found a number", ":1:7"),
        ("let N = 0;", "`N` is defined as a number", ":1:1"),
        ("N := 3\nA := a!.A", "`N` is defined as a number", ":1:1"),
        ("A = a.A;\n(* a comment *)\nB = b.A;", "a comment only in pseuCo", ":2:1"),
        ("(* two\n lines *) A = a.A;", "a comment only in pseuCo", ":1:1"),
        ("A = a.A; (* a comment *)", "a comment only in pseuCo", ":1:10"),
        ("A = a.A[a -> c];", "write `[c/a]`", ":1:9"),
        ("A = a.A[a->c, b->d];", "write `[c/a]`", ":1:9"),
        ("A = a.B;\nB = a!x+1.B;", "write an output as `'a` or `'a(x)`", ":2:6"),
        ("A = a.B;\nB = a !x.B;", "write an output as `'a` or `'a(x)`", ":2:7"),
        ("A = a.B;\nB = a?x:0..1.B;", "write an output as `'a` or `'a(x)`", ":2:6"),
        ("A = a.B;\nB = a?x.'b(x + 1).B;", "write an output as `'a` or `'a(x)`", ":2:6"),
    ] {
        unravel(&["run", "-e", model]).notes(position).refuses(cause);
    }
    unravel(&["run", "A = a.B;\nB = a!x.B;"])
        .exits(0)
        .notes(":2:5")
        .notes("`a!x` is read as one name");
    unravel(&["run", "A = a.B;\nB = a!(x).B;"])
        .notes(":2:5")
        .notes("write an output as `'a` or `'a(x)`");
}

#[test]
fn what_is_not_supported_is_refused_by_name_at_its_position() {
    for (model, name, position) in [
        ("P := ā.P", "does not write outputs with a bar", ":1:6"),
        ("P := a!.0; b!.0", "sequential composition", ":1:10"),
        ("A = a.\n  3.A;", "time", ":2:3"),
        ("agent A = $a.0;", "time", ":1:11"),
        ("A = a;\nrelabel R = [b/a];", "named relabellings", ":2:1"),
        ("proc A = a.nil [> b.nil", "disabling", ":1:16"),
        ("ν.(a | 'a)", "ν needs its names", ":1:1"),
        ("proc A = a(x).nil", "values and parameters are not supported", ":1:11"),
        ("A = (a.b\n c);", "expected `.`, `+`", ":2:2"),
        ("a.0[k]", "a key follows an action", ":1:6"),
        ("a = b.a", "must start with a capital letter", ":1:1"),
        ("A = a.B\n  b.A\nB = c.A", "expected `.`, `+`", ":2:3"),
    ] {
        unravel(&["run", "-e", model]).notes(position).refuses(name);
    }
}

#[test]
fn a_file_in_a_legacy_code_page_keeps_its_accented_names() {
    piped(b"* caf\xe9\r\nA = th\xe9.A;\x1a", &["run", "-"])
        .exits(0)
        .prints("A = thé.A;")
        .notes("read as Windows-1252");
    piped(b"A = \xf7\xe0\xe9.A", &["run", "-"]).refuses("save it as UTF-8");
    piped(b"%PDF-1.4", &["run", "-"]).refuses("is not a text file");
}

#[test]
fn a_command_without_a_semicolon_ends_before_the_next_definition() {
    assert_eq!(reading(&["proc A = a.nil\nprop P = <a>tt\nproc S = A | A"]), "A = a.0; A | A");
    assert_eq!(reading(&["agent A = a.A;\nsort A;\nhelp;"]), "A = a.A; A");
}

#[test]
fn a_bar_pasted_from_a_pdf_is_a_co_action_wherever_it_landed() {
    for pasted in ["¯in", "in¯", "i¯n", "ˉin", "ʼin", "ı\u{304}n", "i\u{305}n\u{305}"] {
        assert_eq!(reading(&["-e", pasted]), "'in.0", "{pasted}");
    }
}

#[test]
fn likely_slips_draw_a_note() {
    unravel(&["run", "A = coin.A\n  tea.A"]).exits(0).notes("read as the main process");
    unravel(&["explore", "(a'.b | a.c)\\a"])
        .exits(0)
        .prints("1 deadlock")
        .notes("`a'` is not `'a`");
    unravel(&["explore", "go' | go"]).notes("`go'` is not `'go`");
    unravel(&["run", "(send | 'sned)\\{send, sned}"])
        .notes("`send` and `'sned` are restricted and have no co-actions")
        .notes("should it synchronise with `'sned`?");
    unravel(&["run", "('putback | 'putBack | putBack)\\putBack"])
        .notes("`'putback` is not restricted, but `'putBack` is");
    unravel(&["compare", "a\\a | 'a", "'a"]).notes("`a` is restricted and has no co-action");
    for sound in [
        "A = a.(A[b/a] | 'b)\\b; A",
        "((x)[a/x] | 'a)\\a",
        "a' | a | 'a'",
        "(goOn | 'goOn)\\goOn | goOn | goon2",
        "(<m2,a,0>.m1 |> 0 | <m1,'a,0>.m2 |> a)\\a where m1 = <0>.<>, m2 = <1>.<>",
    ] {
        assert_eq!(unravel(&["run", sound]).exits(0).err, "");
    }
    unravel(&["run", "'bad", "--do", "bad"]).refuses("did you mean `'bad`?");
    unravel(&["run", "philosopher"]).exits(0).notes("not as the example `philosophers`");
    unravel(&["run", "(a)[b/a]", "--irreversible", "b"])
        .exits(0)
        .notes("--irreversible has no effect on `b`");
    unravel(&["run", "a! | a", "--irreversible", "a", "--do", "a; undo"]).refuses("irreversible");
}

#[test]
fn a_sign_of_another_language_is_not_blamed_on_what_stands_near_it() {
    for (text, cause) in [
        ("X := 'a.X", "write `a!` for `'a`"),
        ("P = a.0[a:=c];", "write `[c/a]`"),
        ("range R := 0..3; P = a(x:R);", "mixes two syntaxes"),
        ("P = a.0; -- the end", "`--` does not start a comment"),
        ("P = a.0 /* the end */ ;", "`/*` does not start a comment"),
        ("action Send; S = a.Send;", "`Send.0`"),
    ] {
        unravel(&["run", "-e", text]).refuses(cause);
    }
    assert_eq!(labels("a!1==1"), ["'a(true)"]);
}
