//! `compare` on states, and the bisimulations that it prints.

use serde_json::Value;

use crate::{items, text, unravel};

fn verdicts(left: &str, right: &str) -> [Value; 4] {
    let all = unravel(&["compare", left, right, "--json"]).json();
    ["weak", "strong", "hp", "fr"].map(|relation| all[relation].clone())
}

#[test]
fn states_are_compared_by_what_is_left_and_by_their_keys() {
    for (left, right, forward, causal, reason) in [
        ("a[k] | b[k']", "a[k].b[k']", true, false, "cause of the action [k'] in Q, but not in P"),
        ("a[k] | b[k']", "b[k'] | a[k]", true, true, ""),
        ("a[1]", "a[2]", true, false, "P has done an action with the key [1], and Q has not"),
        ("a[2].b[1]", "a[2].b[3]", true, false, "the key [1]"),
        ("a[m].c", "b[m].c", true, false, "the key [m] is a in P, but b in Q"),
        ("a[1].b", "a[1].c", false, false, "P satisfies the formula ⟨b⟩tt"),
        ("a[1].b", "b", true, false, "the key [1]"),
    ] {
        assert_eq!(verdicts(left, right), [forward, forward, causal, causal], "{left} and {right}");
        unravel(&["compare", left, right]).prints(reason);
    }
    // Only an undo brings back the branch that was discarded.
    assert_eq!(verdicts("a[k] + b", "a[k]"), [true, true, true, false]);
    unravel(&["compare", "a[k] + b", "a[k]"]).prints("⟨undo k⟩⟨b:1⟩tt").prints("can undo a [k]");
    unravel(&["compare", "a[7] + b", "a[7]"]).prints("⟨undo 7⟩⟨b:8⟩tt");
    unravel(&["compare", "a[1]", "a[2]", "--play"])
        .refuses("already differ in what they have done");
}

#[test]
fn a_relation_is_small_and_reads_back_with_or_without_the_model() {
    unravel(&["compare", "a.tau.b", "a.b", "--by", "weak", "--relation"])
        .exits(0)
        .prints("in 4 pairs.\n  a.tau.b.0  ~  a.b.0\n  tau.b.0    ~  b.0\n");
    let queue = "Q0 = get.Q1; Q1 = get.Q2 + 'put.Q0; Q2 = get.Q3 + 'put.Q1; Q3 = 'put.Q2; Q0";
    let found = unravel(&[
        "compare",
        "Buffer",
        queue,
        "--model",
        "buffer",
        "--by",
        "weak",
        "--relation",
        "--json",
    ])
    .json();
    let pairs = items(&found["relations"]["weak"]);
    assert_eq!(pairs.len(), 8);
    for (pair, model) in pairs.iter().zip([&["--model", "buffer"][..], &[]].into_iter().cycle()) {
        unravel(&[&["compare", text(&pair[0]), text(&pair[1]), "--by", "weak"], model].concat())
            .exits(0);
    }
    unravel(&["compare", "Cell = a; Cell", "a", "--model", "buffer"]).refuses("defined twice");
    let different = unravel(&["compare", "a", "b", "--relation", "--json"]).exits(1).json();
    assert_eq!(different["relations"], serde_json::json!({}));
}
