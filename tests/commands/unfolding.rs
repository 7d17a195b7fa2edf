//! Nets that are run as their unfolding, and `unravel events`.

use serde_json::{Value, json};

use crate::{Outcome, items, piped, text, unravel};

fn case(name: &str) -> String {
    format!("tests/cases/pnml/{name}.pnml")
}

/// The names of what can fire, and of what can be undone.
fn moves(model: &str, steps: &str) -> [Vec<String>; 2] {
    let state = unravel(&["run", model, "--do", steps, "--json"]).exits(0).json();
    ["forward", "reverse"].map(|direction| {
        let enabled = items(&state["enabled"]).iter().filter(|step| step["direction"] == direction);
        enabled.map(|step| text(&step["name"]).to_owned()).collect()
    })
}

fn size(explored: Outcome) -> [Value; 2] {
    let found = explored.exits(0).json();
    ["states", "transitions"].map(|key| found[key].clone())
}

/// A source that fills `heap` for ever.
const SPRING: &[u8] = b"<pnml><net id='n'><place id='heap'/><transition id='drip'/><arc source='drip' target='heap'/></net></pnml>";

#[test]
fn ordinary_nets_have_the_states_of_their_token_game() {
    for (name, expected, ends_on_sinks, why) in [
        ("choice", [2, 2], true, "`tea` and `coffee` have the same preset and postset"),
        ("cycle", [2, 2], false, "the execution `up; down` puts a token in `off` a second time"),
        ("two-tokens", [8, 10], true, "puts two tokens in `box`"),
    ] {
        let explored =
            unravel(&["explore", &case(name), "--json"]).notes("run as its unfolding").notes(why);
        assert_eq!(explored.err.contains("counts as terminated"), ends_on_sinks);
        assert_eq!(explored.err.lines().count(), 1 + usize::from(ends_on_sinks));
        assert_eq!(size(explored), expected);
        unravel(&["verify", &case(name)])
            .exits(0)
            .prints("behaves like the file's net")
            .prints("loop lemma");
    }
}

#[test]
fn only_what_happened_last_can_be_undone() {
    assert_eq!(moves(&case("choice"), "tea"), [vec![], vec!["tea"]]);
    assert_eq!(moves(&case("cycle"), ""), [vec!["up"], vec![]]);
    assert_eq!(moves(&case("cycle"), "up; down; up"), [["down"], ["up"]]);
    unravel(&["run", &case("cycle"), "--do", "up; down; up"])
        .prints("up [1]    undo down [2] first");
    unravel(&["run", &case("cycle"), "--do", "down"])
        .refuses("cannot fire down: the place `on` has no token");
    unravel(&["causes", &case("cycle"), "--do", "up; down; up"]).prints("up [3]  after down [2]");
}

#[test]
fn it_matters_which_of_two_tokens_is_taken() {
    let net = case("two-tokens");
    assert_eq!(moves(&net, "a; b"), [["take@1", "take@2"], ["b", "a"]]);
    assert_eq!(moves(&net, "a; b; take@1")[1], ["take", "b"]);
    assert_eq!(moves(&net, "a; b; take@2")[1], ["take", "a"]);
    assert_eq!(moves(&net, "a; b; take@1; take; rollback a"), [vec!["a"], vec!["take"]]);
    unravel(&["run", &net, "--do", "a; b; take"]).refuses("take@2  take  box from b [2]");
    let state =
        unravel(&["run", "letters", "--do", "bobWrites; annWrites; post@2", "--json"]).json();
    assert_eq!(state["marking"], json!(["tray", "stamps", "stamps", "sent"]));
    assert_eq!(
        state["tokens"],
        json!([
            {"place": "tray", "count": 1, "made_by": 0},
            {"place": "stamps", "count": 2, "made_by": null},
            {"place": "sent", "count": 1, "made_by": 2},
        ])
    );
}

#[test]
fn swapping_the_arcs_goes_wrong_on_a_cycle() {
    let state = unravel(&["run", "turnstile", "--no-keys", "--do", "undo leave", "--json"]).json();
    assert_eq!(state["marking"], json!(["closed", "inside"]));
    unravel(&["run", "turnstile", "--do", "undo leave"]).refuses("it has not happened");
    unravel(&["verify", "turnstile", "--no-keys"])
        .exits(1)
        .prints("this marking cannot be reached without undoing");
    unravel(&["verify", &case("cycle"), "--no-keys"])
        .exits(1)
        .prints("`undo down`, although that action never happened");
}

#[test]
fn an_unbounded_net_steps_on_and_a_search_names_what_grows() {
    piped(SPRING, &["run", "-", "--random", "20000", "--summary"]).exits(0).prints("20,000 done");
    let grows = "the number of tokens in `heap` can grow without end";
    piped(SPRING, &["explore", "-", "--max-states", "50"]).exits(3).notes(grows);
    piped(SPRING, &["check", "-", "always not deadlock", "--max-states", "50"])
        .exits(3)
        .notes(grows);
}

#[test]
fn formulas_and_relations_see_the_histories_of_tokens() {
    let (cycle, two) = (case("cycle"), case("two-tokens"));
    unravel(&["check", &cycle, "<up:1><down><up>[undo 1]ff"]).exits(0);
    unravel(&["check", &cycle, "<undo down><undo up>always <->tt", "--do", "up; down"]).exits(0);
    unravel(&["check", &two, "<a><b>(<take><undo a>tt and <take>[undo a]ff)"]).exits(0);
    unravel(&["compare", &cycle, "A = up.down.A"]).exits(0);
    unravel(&["compare", &case("choice"), "tea + coffee"]).exits(0);
    unravel(&["compare", &two, "a.take | b.take"]).exits(0);
    let pair = b"<pnml><net id='n'><place id='p' initialMarking='2'/><transition id='a'/>\
        <arc source='p' target='a'/><arc source='a' target='p'/></net></pnml>";
    let verdicts = |term| piped(pair, &["compare", "-", term, "--json"]).json();
    assert_eq!([&verdicts("A = a.A")["strong"], &verdicts("A = a.A")["hp"]], [true, false]);
    assert_eq!(verdicts("A = a.A; A | A")["hp"], true);
}

#[test]
fn a_net_is_printed_as_drawn_and_reads_back() {
    unravel(&["net", "letters"]).prints("2 × stamps").prints("3 transitions");
    unravel(&["net", "letters", "--format", "dot"]).prints("[label=2]");
    let exported = unravel(&["net", "letters", "--format", "pnml"])
        .prints("<position x=\"300\" y=\"0\"/>")
        .out;
    assert_eq!(
        size(piped(exported.as_bytes(), &["explore", "-", "--json"])),
        size(unravel(&["explore", "letters", "--json"]))
    );
    let prefix = unravel(&["net", &case("cycle"), "--unfold", "--format", "pnml"])
        .notes("cut at depth 3")
        .out;
    piped(prefix.as_bytes(), &["run", "-", "--do", "up; down; up"]).exits(0).prints("_up#2");
}

#[test]
fn the_event_structure_has_bundles_conflicts_and_prevention() {
    let tau = "{|0:a,|1:'a}";
    assert_eq!(
        unravel(&["events", "a.b | 'a", "--format", "json"]).exits(0).json(),
        json!({
            "events": [
                {"name": "|0:a", "label": "a"},
                {"name": "|1:'a", "label": "'a"},
                {"name": tau, "label": "tau"},
                {"name": "|0:^a.b", "label": "b"},
            ],
            "bundles": [{"causes": ["|0:a", tau], "event": "|0:^a.b"}],
            "conflicts": [["|0:a", tau], ["|1:'a", tau]],
            "prevents": [["|0:^a.b", "|0:a"], ["|0:^a.b", tau]],
            "complete": true,
        })
    );
    unravel(&["events", "tests/cases/or-causality.pnml"]).prints("{a, b} ↦ c").prints("a # b");
    unravel(&["events", &case("cycle")])
        .notes("cut at depth 3")
        .prints("up#2 prevents the undo of down");
    unravel(&["events", "recursion", "--depth", "2", "--format", "svg"]).exits(0).prints("<svg");
    unravel(&["events", "a.P"]).exits(0).notes("placeholder");
    unravel(&["verify", "a.b | 'a"])
        .exits(0)
        .prints("the event structure predicts what can be undone");
}

#[test]
fn a_way_replays_whatever_the_labels_look_like() {
    for label in ["a;b", "x@2", "undo t", "# a", "f(1)"] {
        let net = format!(
            "<pnml><net id='n'><place id='p' initialMarking='3'/><transition id='t' name='{label}'/>\
             <arc source='p' target='t' weight='2'/></net></pnml>"
        );
        let found = piped(net.as_bytes(), &["explore", "-", "--json"]).exits(0).json();
        let step = text(&found["ways"][0]["steps"][0]);
        piped(net.as_bytes(), &["run", "-", "--do", step, "--summary"]).exits(0).prints("1 done");
    }
}

#[test]
fn a_net_is_itself_by_every_relation_and_a_cut_one_says_so() {
    let net = case("two-tokens");
    unravel(&["compare", &net, &net, "--by", "all"]).exits(0);
    unravel(&["net", &case("cycle"), "--depth", "1"]).notes("are deeper than --depth 1");
}
