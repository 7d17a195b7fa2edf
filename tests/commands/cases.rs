//! Nets and walks whose answers were computed by a literal transcription of the paper.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::{items, sorted, text, unravel};

/// Counts the markings and forward firings of a net, by the token game on its JSON.
fn play(net: &Value) -> (usize, usize) {
    let marked = items(&net["places"]).iter().filter(|place| place["marked"] == true);
    let initial = BTreeSet::from_iter(marked.map(|place| text(&place["name"])));
    let mut seen = BTreeSet::from([initial.clone()]);
    let mut pending = vec![initial];
    let mut firings = 0;
    while let Some(marking) = pending.pop() {
        for transition in items(&net["transitions"]) {
            let [pre, post] =
                ["pre", "post"].map(|side| BTreeSet::from_iter(sorted(items(&transition[side]))));
            if pre.is_subset(&marking) {
                firings += 1;
                let next = &(&marking - &pre) | &post;
                if seen.insert(next.clone()) {
                    pending.push(next);
                }
            }
        }
    }
    (seen.len(), firings)
}

#[test]
fn nets_have_the_places_transitions_and_markings_of_the_paper() {
    let cases: Value = serde_json::from_str(include_str!("../cases/nets.json")).unwrap();
    for case in items(&cases) {
        let depth = case["depth"].as_u64().map(|depth| format!("--depth={depth}"));
        let mut args = vec!["net", "-e", text(&case["model"]), "--format", "json"];
        args.extend(depth.as_deref());
        let reversible = unravel(&args).json();
        args.push("--forward-only");
        let net = unravel(&args).json();
        let describe = |transition: &Value| {
            let [pre, post] = ["pre", "post"].map(|side| items(&transition[side]).len());
            json!([transition["label"], pre, post])
        };
        let transitions = items(&net["transitions"])
            .iter()
            .map(|transition| (text(&transition["name"]), describe(transition)));
        let (markings, firings) = play(&net);
        let found = json!({
            "about": case["about"], "model": case["model"], "depth": case["depth"],
            "places": items(&net["places"]).len(),
            "tokens": items(&net["places"]).iter().filter(|place| place["marked"] == true).count(),
            "markings": markings, "firings": firings, "transitions": Value::from_iter(transitions),
        });
        assert_eq!(&found, case);
        assert_eq!(play(&reversible), (markings, 2 * firings), "{}", case["about"]);
    }
}

#[test]
fn walks_enable_what_they_should_after_each_step() {
    let cases: Value = serde_json::from_str(include_str!("../cases/walks.json")).unwrap();
    for case in items(&cases) {
        let mut steps = String::new();
        for expected in items(&case["walk"]) {
            steps = format!("{steps}{};", text(&expected["step"]));
            let state =
                unravel(&["run", "-e", text(&case["model"]), "--json", "--do", &steps]).json();
            assert_eq!(items(&state["marking"]).len(), expected["tokens"], "{steps}");
            for direction in ["forward", "reverse"] {
                let enabled =
                    items(&state["enabled"]).iter().filter(|step| step["direction"] == direction);
                assert_eq!(
                    sorted(enabled.map(|step| &step["name"])),
                    sorted(items(&expected[direction])),
                    "{steps}"
                );
            }
        }
    }
}
