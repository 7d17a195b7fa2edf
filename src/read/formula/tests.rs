//! Each tool's formulas, printed in our syntax, and the errors.

use crate::analysis::check::check;
use crate::analysis::space::StateGraph;
use crate::base::search::Bounds;
use crate::base::source::Source;
use crate::read::properties::{read_properties, typed_formula};
use crate::syntax::logic::{Query, Question};
use crate::syntax::term::Notation;
use crate::testing::{open, setup};

/// Each question of a file: its formula as we write it, or the first line of its error.
fn asked(file: &str) -> Vec<String> {
    let questions = read_properties(&Source::new("test", file)).unwrap();
    let shown = |question: Question| match question.query {
        Query::Check(_, formula) => formula.print(formula.root, Notation::Ascii).to_string(),
        Query::Compare(..) => question.text,
        Query::Unsupported(why) => why.to_string(),
        Query::Unreadable(error) => {
            format!("{:?} {}", error.position().unwrap_or_default(), error.message())
        }
    };
    questions.into_iter().map(shown).collect()
}

#[test]
fn our_precedences_and_spellings() {
    for (text, printed) in [
        ("not <a>tt and [b]ff or always tt and ff", "not <a>tt and [b]ff or always tt and ff"),
        ("(tt or ff) and <a> min X. X or tt", "(tt or ff) and <a>(min X. X or tt)"),
        ("⟨⟨ā, τ⟩⟩T ∧ ¬[-b]F ∨ νX. ⟦-⟧X", "<<'a,tau>>tt and not [-b]ff or (max X. [[-]]X)"),
        ("⟨a⟩⊤ ∧ [b]⊥", "<a>tt and [b]ff"),
        ("Y MIN= X or <->Y; X Max= [a]X; Y and X;", "Y and X"),
        ("<a:k1><undo 1><undo>[undo 'b, 2p]true * why", "<a:1><undo 1><undo>[undo 'b,2p]tt"),
        ("<\"take \\\"it\\\"\", Send>tt", "<\"take \\\"it\\\"\",Send>tt"),
    ] {
        assert_eq!(asked(text), [printed]);
    }
}

#[test]
fn an_error_names_its_place_and_its_cause() {
    for (text, column, words) in [
        ("<a>", 4, "expected a formula, found the end"),
        ("<a tt", 4, "expected `,` or `>`"),
        ("<<a>tt", 4, "expected `,` or `>>`"),
        ("<a>tt & <b>tt", 7, "`F and G`"),
        ("always not dedlock", 12, "did you mean `deadlock`?"),
        ("always coin", 8, "`<coin>tt`"),
        ("[]ff", 1, "lists no action"),
        ("<'tau>tt", 2, "no co-action"),
        ("(tt", 1, "never closed"),
        ("tt)", 3, "has no matching `(`"),
        ("max X. not X", 1, "its own negation"),
        ("(max X. tt) and X", 17, "`X` is not defined"),
        ("X max= <a>Y; Y min= X; X", 14, "mixes `min=` and `max=`"),
        ("X max= tt; X min= tt; X", 12, "defined twice"),
        ("tt; ff", 5, "a second formula"),
    ] {
        let error = typed_formula(&Source::new("formula", text)).unwrap_err();
        assert!(
            error.position() == Some((1, column)) && error.to_string().contains(words),
            "{text}:\n{error}"
        );
    }
}

#[test]
fn depth_costs_no_stack_and_size_meets_its_limit() {
    let deep = |count| format!("{}tt{}", "(not <a>".repeat(count), ")".repeat(count));
    assert_eq!(asked(&deep(20_000))[0].len(), 7 * 20_000 + 2);
    assert!(
        typed_formula(&Source::new("formula", &deep(30_000)))
            .unwrap_err()
            .message()
            .contains("limit of 100,000")
    );
    let doubling = String::from_iter(
        (1..30).map(|level| format!("prop P{level} = P{0} & P{0};\n", level - 1)),
    );
    assert!(
        asked(&format!("agent A = 0; prop P0 = T; {doubling} checkprop(A, P29);"))[0]
            .contains("limit of 100,000")
    );
}

#[test]
fn our_questions_stand_among_the_definitions() {
    let file = "A = check.compare.A\ncheck A: X max= <check>X; * on\n  X;\ncheck A | A : <a>tt # or; not\nB = by;\n\
                compare A, b.B by weak, sim\ncompare A, B by all preorder; check: Y min= tt;\nC = c;\ncheck B: <a;\ncompare A, B by week; check";
    let expected = [
        "X",
        "<a>tt",
        "A, b.B by sim",
        "A, b.B by weak",
        "A, B by weak-trace preorder",
        "A, B by trace preorder",
        "A, B by weak-sim preorder",
        "A, B by sim preorder",
        "Y",
        "(9, 12) expected `,` or `>`, found the end of the text",
    ];
    assert_eq!(asked(file)[..10], expected);
    assert!(asked(file)[10].contains("`week` is not a relation"));
    assert!(setup(file).open().is_ok());
}

#[test]
fn the_edinburgh_workbench() {
    let file = "agent A = a.A; set K = {a, 'b};\n\
        prop Box(P) = max(Z. P & [-]Z); prop Can(k) = <k>T; prop Only(k, P) = [-k]F & <<k, eps>>P;\n\
        prop Ev(P) =\n  min(X. P | * so far\n  [-]X);\n\
        checkprop(A, <a>T & F | T => ~T => F);\n\
        cp((A | A)\\{a, b}, max(Z. Box(<K>Z)));\n\
        checkprop(A, Can(a, 'b) & Can(-K) & Only({c}, Ev(T)) & <>T);\n\
        prop Can(k) = F; prop Loop = <a>Loop; checkprop(A, Can(-)); checkprop(A, Loop); checkprop(A, Bux(T));\n\
        checkprop(A, Box(T, T)); checkprop(A, <L>T); checkprop(A, T and F);\n\
        strongeq(A, a.A); eq(A, A[b/a, c/d]); cong(A,A); branchingeq(A,A); mayeq(A,A); maypre(A,0); pre(A,A); size(A);";
    assert_eq!(
        asked(file),
        [
            "<a>tt and (ff or tt) implies not tt implies ff",
            "max Z. max Z. <a,'b>Z and [-]Z",
            "<a,'b>tt and <-a,'b>tt and [-c]ff and <<k,tau>>(min X. tt or [-]X) and <{}>tt",
            "ff",
            "(9, 33) the prop `Loop` refers to itself",
            "(9, 94) the prop `Bux` is not defined above this line",
            "(10, 14) this prop takes 1 argument, but is given 2",
            "(10, 39) the set `L` is not defined above this line",
            "(10, 61) expected `&`, `|`, `=>` or `;`, found `and`",
            "A, a.A by strong",
            "A, A[b/a, c/d] by weak",
            "A, A by congruence",
            "A, A by branching",
            "A, A by weak-trace",
            "A, 0 by weak-trace preorder",
            "Unravel cannot answer questions of the kind `pre`.",
        ]
    );
}

#[test]
fn a_parameter_in_lower_case_is_a_whole_list() {
    let file =
        "agent A = c.0; prop P(a) = <a,b>T; prop Q(a) = <a>T & [-a]F; prop R(k) = Q({k,b}) & Q(k);
        cp(A, P({c})); cp(A, P({-b})); cp(A, Q({-b,c})); cp(A, Q({-})); cp(A, R({c}));
        prop Twice(k, k) = <k>T; cp(A, Twice({a}, {b}));";
    assert_eq!(
        asked(file),
        [
            "<a,b>tt",
            "<a,b>tt",
            "<-b,c>tt and [b,c]ff",
            "<->tt and [{}]ff",
            "<k,b>tt and [-k,b]ff and <c>tt and [-c]ff",
            "(3, 23) two parameters are called `k`",
        ]
    );
}

#[test]
fn a_prop_captures_no_variable_of_its_argument() {
    let questions =
        setup("agent A = a.A; prop Ev(P) = min(Z. P | <b>Z); checkprop(A, max(Z. Ev(<a>Z)));")
            .questions()
            .unwrap();
    let Query::Check(_, formula) = &questions[0].query else { panic!() };
    let mut graph = StateGraph::of(open("A = a.A"), 10).unwrap();
    assert_eq!(check(&mut graph, formula, Bounds::default(), &mut |_| Ok(())).holds, Ok(true));
}

#[test]
fn cwb_nc() {
    let file = "prop deadlock = [-]ff * no move\nprop safe =\n  AG not deadlock /\\ EF <t, 'tau>tt \\/ EG AF tt\n\
                prop lfp = min X = <a>tt \\/ <<-b>>X\nprop u = A(tt U deadlock) /\\ E(tt W ff)\nprop bad = tt U ff";
    assert_eq!(
        asked(file),
        [
            "[-]ff",
            "always not [-]ff and possibly <tau,'tau_>tt or not eventually not eventually tt",
            "min X. <a>tt or <<-b>>X",
            "(min Until. [-]ff or tt and <->tt and [-]Until) and (max Until. ff or tt and ([-]ff or <->Until))",
            "(6, 15) `U` and `W` must be directly inside `A( )` or `E( )`, as in `A(F U G)`",
        ]
    );
}
