//! PNML as editors save it, and deadlocks in nets.

use serde_json::json;

use crate::{Outcome, items, piped, text, unravel};

fn case(command: &str, name: &str) -> Outcome {
    unravel(&[command, &format!("tests/cases/pnml/{name}.pnml"), "--json"])
}

/// States, transitions, deadlocks and terminated states.
#[track_caller]
fn counts(explored: Outcome) -> [u64; 4] {
    let found = explored.exits(0).json();
    ["states", "transitions", "deadlocks", "terminated"].map(|key| found[key].as_u64().unwrap())
}

fn labels(state: Outcome) -> Vec<String> {
    items(&state.exits(0).json()["enabled"])
        .iter()
        .map(|step| text(&step["label"]).to_owned())
        .collect()
}

/// The net `p → t → q`, with more inside `p`, inside `t`, inside the first arc, and on the page.
fn chain([place, transition, arc, page]: [&str; 4]) -> Vec<u8> {
    format!(
        "<pnml><net id='n'><place id='p'>{place}</place><place id='q'/><transition id='t'>{transition}</transition>\
         <arc id='i' source='p' target='t'>{arc}</arc><arc id='o' source='t' target='q'/>{page}</net></pnml>"
    )
    .into_bytes()
}

const TOKEN: &str = "<initialMarking><text>1</text></initialMarking>";

fn explore(net: &[u8]) -> Outcome {
    piped(net, &["explore", "-", "--json"])
}

#[test]
fn what_bears_on_behaviour_and_is_not_supported_is_refused_by_name() {
    case("run", "inhibitor").refuses("`inhibitorArc` are not supported");
    case("run", "inhibitor-inscription").refuses("`inhibitor` are not supported");
    let marking = |inside| format!("<initialMarking>{inside}</initialMarking>");
    for (parts, name) in [
        ([TOKEN, "", "<type value='reset'/>", ""], "`reset`"),
        (
            [
                TOKEN,
                "",
                "<toolspecific tool='Yasper'><type><text>inhibitor</text></type></toolspecific>",
                "",
            ],
            "`inhibitor`",
        ),
        ([TOKEN, "", "", "<transportArc source='p' transition='t' target='q'/>"], "`transportArc`"),
        ([TOKEN, "", "", "<wire source='q' target='t'/>"], "`wire`"),
        ([TOKEN, "", "", "<inputArc source='q' target='t' weight='0'/>"], "the weight 0"),
        ([TOKEN, "", "<inscription><text>1000001</text></inscription>", ""], "limit of 1,000,000"),
        ([&marking("<text>99999999999</text>"), "", "", ""], "limit of 1,000,000,000"),
        (
            [TOKEN, "", "", "<inputArc source='q' target='t' inscription='[2,5]'/>"],
            "timed nets are not supported",
        ),
        (
            [TOKEN, "", "", "<module><place id='r'/></module>"],
            "<module> contains a part of the net",
        ),
        ([TOKEN, "<condition><text>x > 1</text></condition>", "", ""], "coloured nets"),
        ([TOKEN, "", "<hlinscription/>", ""], "coloured nets"),
        ([TOKEN, "", "", "<resetArc from='q' to='t'/>"], "`resetArc`"),
        ([TOKEN, "", "", "<arc source='q' target='t' inhibitor='true'/>"], "`inhibitor`"),
        ([TOKEN, "", "", "<transition id='u' guard='x > 3'/>"], "guards are not supported"),
        ([&marking("<value>Default,1,Red,2</value>"), "", "", ""], "coloured nets"),
        ([&marking("<token><id>Red</id><value>1</value></token>"), "", "", ""], "coloured nets"),
        ([&marking("<number>1</number>"), "", "", ""], "does not know what <number> means"),
        ([&marking("<text>one</text>"), "", "", ""], "must be a whole number, but is `one`"),
        ([&marking("<text>1</text><value>0</value>"), "", "", ""], "given twice"),
        (
            ["<marking><text>1</text></marking>", "", "", ""],
            "reads tokens only from `initialMarking`",
        ),
        (["<capacity><value>1</value></capacity>", "", "", ""], "the capacity 1"),
    ] {
        explore(&chain(parts)).refuses(name);
    }
}

#[test]
fn arcs_and_tokens_are_read_in_every_editors_form() {
    assert_eq!(labels(case("run", "input-arc")), [""; 0]);
    assert_eq!(counts(case("explore", "token-value"))[..2], [2, 1]);
    assert_eq!(counts(case("explore", "subpage"))[0], 3);
    assert_eq!(counts(case("explore", "prefixed"))[0], 2);
    let tapaal = "<pnml><net id='n'><place id='P0' name='ready' initialMarking='1' invariant='&lt; inf'/><place id='P1'/>\
        <transition id='T0' name='go'/><transition id='T1'/><inputArc source='P0' target='T0' inscription='[0,inf)' weight='1'/>\
        <outputArc source='T0' target='P1' inscription='1'/><arc source='P1' target='T1' type='timed' inscription='[0,inf)'/></net></pnml>";
    piped(tapaal.as_bytes(), &["run", "-", "--do", "go; T1"]).exits(0).prints("Terminated");
    let split = "<initialMarking><text>0<!-- so far -->1</text></initialMarking><capacity><value>0</value></capacity>";
    assert_eq!(counts(explore(&chain([split, "", "", ""]))), [2, 1, 0, 1]);
}

#[track_caller]
fn notes_only_its_sinks(explored: crate::Outcome) {
    assert_eq!(explored.notes("counts as terminated").err.lines().count(), 1);
}

#[test]
fn what_is_ignored_draws_a_note() {
    assert_eq!(labels(case("run", "priority").notes("have different priorities")), ["t", "u"]);
    let second =
        "<transition id='u'><rate><value>2</value></rate></transition><arc source='q' target='u'/>";
    explore(&chain([TOKEN, "<rate><value>1</value></rate>", "", second]))
        .notes("have different rates");
    notes_only_its_sinks(explore(&chain([TOKEN, "<rate><value>2</value></rate>", "", second])));
    explore(&chain([TOKEN, "<delay>3</delay>", "", ""])).exits(0).notes("ignored <delay>");
    explore(&chain([""; 4])).exits(0).notes("no place has a token");
}

#[test]
fn labels_are_the_files_own() {
    assert_eq!(labels(case("run", "invisible")), ["tau"]);
    let stochastic = chain([
        TOKEN,
        "<toolspecific><property key='invisible'>true</property></toolspecific>",
        "",
        "",
    ]);
    assert_eq!(labels(piped(&stochastic, &["run", "-", "--json"])), ["tau"]);
    assert_eq!(labels(case("run", "cyrillic")), ["Заказ"]);
    let declared = |encoding: &str, name: &[u8]| {
        let net = chain([TOKEN, "<name><text>@</text></name>", "", ""]);
        let (before, after) = net.split_at(net.iter().position(|&byte| byte == b'@').unwrap());
        let declaration = format!("<?xml version='1.0' encoding='{encoding}'?>");
        piped(
            &[declaration.as_bytes(), before, name, &after[1..]].concat(),
            &["run", "-", "--json"],
        )
    };
    assert_eq!(labels(declared("ISO-8859-2", b"p\xb3a\xe6")), ["płać"]);
    assert_eq!(labels(declared("ISO-8859-2", "płać".as_bytes()).notes("read as UTF-8")), ["płać"]);
    assert_eq!(labels(declared("UTF-8", b"th\xe9").notes("Windows-1252")), ["thé"]);
    declared("EBCDIC-9", b"\xe9").refuses("the encoding `EBCDIC-9`");
}

#[test]
fn messages_use_names_and_not_ids() {
    let back = "<transition id='7f3a-91'><name><text>return</text></name></transition>\
        <arc source='q' target='7f3a-91'/><arc source='7f3a-91' target='p'/>";
    let place = format!("{TOKEN}<name><text>shelf</text></name>");
    explore(&chain([&place, "<name><text>borrow</text></name>", "", back]))
        .notes("the execution `borrow; return` puts a token in `shelf` a second time");
    explore(&chain([
        TOKEN,
        "",
        "",
        "<transition id='7f3a-91'><name><text>spring</text></name></transition>",
    ]))
    .notes("`spring` takes no token");
}

#[test]
fn a_token_that_can_never_move_is_a_deadlock_with_its_way() {
    let found = case("explore", "stuck").json();
    assert_eq!(
        found["ways"],
        json!([
            {"steps": ["pay"], "stuck": "Deadlock: no step is possible from paid."},
            {"steps": ["pack"], "stuck": "Deadlock: no step is possible from packed."},
        ])
    );
}

#[test]
fn a_file_may_name_its_final_markings() {
    let ends_in = |place| {
        let finals = format!(
            "<finalmarkings><marking><place idref='{place}'><text>1</text></place></marking></finalmarkings>"
        );
        let net = chain([TOKEN, "", "", &finals]);
        let exported = piped(&net, &["net", "-", "--format", "pnml"]).out;
        assert_eq!(counts(explore(exported.as_bytes())), counts(explore(&net)));
        counts(explore(&net))
    };
    assert_eq!(ends_in("q"), [2, 1, 0, 1]);
    assert_eq!(ends_in("p"), [2, 1, 1, 0]);
}

#[test]
fn a_state_is_made_of_the_authors_places_and_of_no_others() {
    assert_eq!(counts(case("explore", "sinks"))[0], 3);
    // Both `u` and `t; v` leave no token, whatever we add to record them.
    let ends = "<transition id='u'/><transition id='v'/><arc source='p' target='u'/><arc source='q' target='v'/>";
    let net = chain([TOKEN, "", "", ends]);
    assert_eq!(counts(explore(&net)), [3, 3, 0, 1]);
    assert_eq!(
        counts(explore(piped(&net, &["net", "-", "--format", "pnml"]).out.as_bytes())),
        [3, 3, 0, 1]
    );
}

#[test]
fn an_exported_net_has_the_deadlocks_of_its_term() {
    for (model, deadlocks) in [
        ("booking", 1),
        ("a\\a", 1),
        ("(a | b) + c", 0),
        ("((a | x) + c)\\x", 1),
        ("(a | 'a + b)\\a", 0),
    ] {
        let net = unravel(&["net", model, "--format", "pnml"]).out;
        let term = counts(unravel(&["explore", model, "--markings", "--json"]));
        assert_eq!(
            counts(piped(net.as_bytes(), &["explore", "-", "--markings", "--json"])),
            term,
            "{model}"
        );
        assert_eq!(counts(explore(net.as_bytes()))[2], deadlocks, "{model}");
    }
    explore(unravel(&["net", "recursion", "--format", "pnml"]).out.as_bytes())
        .notes("a part of a larger net");
}

#[test]
fn an_export_that_was_edited_or_is_newer_is_refused() {
    let net = unravel(&["net", "a", "--format", "pnml"]).out;
    let lopsided = Vec::from_iter(net.lines().filter(|line| !line.contains("\"t1-p0\""))).concat();
    explore(lopsided.as_bytes()).refuses("must have the same arcs in opposite directions");
    explore(net.replace("version=\"2\"", "version=\"3\"").as_bytes()).refuses("a newer version");
}

/// One token, which `t` and `u` compete for, with `[on_place, on_t, in_net, beside_net]` added.
fn decorated([on_place, on_t, in_net, beside_net]: [&str; 4]) -> crate::Outcome {
    let net = format!(
        "<pnml><net id='n'><place id='p' initialMarking='1'/><place id='q'>{on_place}</place>
         <transition id='t'>{on_t}</transition><transition id='u'/>
         <arc source='p' target='t'/><arc source='t' target='q'/><arc source='p' target='u'/>
         {in_net}</net>{beside_net}</pnml>"
    );
    piped(net.as_bytes(), &["explore", "-"])
}

#[test]
fn what_an_editor_keeps_to_itself_is_refused_if_it_bears_on_behaviour() {
    let tool = |inside: &str| format!("<toolspecific tool='x' version='1'>{inside}</toolspecific>");
    for bound in [
        "<placeCapacity capacity='1'/>",
        "<capacity><text>1</text></capacity>",
        "<maxCapacity value='1'/>",
        "<property key='capacity'>1</property>",
        "<limits place='q' capacity='1'/>",
    ] {
        decorated([&tool(bound), "", "", ""]).refuses("has the capacity 1");
        decorated(["", "", &tool(bound), ""]).refuses("has the capacity 1");
        notes_only_its_sinks(decorated([&tool(&bound.replace('1', "0")), "", "", ""]).exits(0));
    }
    decorated(["", "", &tool("<resetArc source='q' target='u'/>"), ""]).refuses("`resetArc`");
    decorated(["", "", &tool("<guard><text>x > 1</text></guard>"), ""]).refuses("`x > 1`");
    decorated(["", "", &tool("<guard>true</guard>"), ""]).exits(0);
    decorated(["", "<link source='q' target='t'/>", "", ""]).refuses("`link`");
    decorated(["<initialMarking value='2'/>", "", "", ""]).refuses("the attribute `value`");
    decorated(["<initialMarking><token count='2'/></initialMarking>", "", "", ""])
        .refuses("`count`");
}

#[test]
fn what_is_ignored_in_a_net_is_named() {
    let priority = "<toolspecific tool='x'><property key='priority'>2</property></toolspecific>";
    for (parts, note) in [
        (["", priority, "", ""], "have different priorities"),
        (["", "<rate value='2'/>", "", ""], "have different rates"),
        (["", "<type><text>XOR</text></type>", "", ""], "the <type> of a transition"),
        (["", "", "<place id='r' bound='3'/>", ""], "the attribute `bound`"),
        (["", "", "", "<query name='safe'/>"], "ignored <query>"),
    ] {
        decorated(parts).exits(0).notes(note);
    }
}

const WORKFLOW: &str = "<pnml><net id='n'><place id='start' initialMarking='1'/><place id='done'/>
    <transition id='t' name='finish'/><arc source='start' target='t'/><arc source='t' target='done'/>
    </net></pnml>";

#[test]
fn deadlock_on_a_net_whose_tokens_end_on_sinks_draws_a_note() {
    let check = |net: &str, formula| piped(net.as_bytes(), &["check", "-", formula]);
    check(WORKFLOW, "always not deadlock").exits(0).notes("counts as terminated").notes("`[-]ff`");
    check(WORKFLOW, "<finish>(not deadlock and <undo finish>tt)").exits(0).notes("`[-]ff`");
    piped(WORKFLOW.as_bytes(), &["explore", "-"]).exits(0).notes("counts as terminated");
    assert_eq!(check(WORKFLOW, "possibly [-]ff").exits(0).err, "");
    let ends = "<finalmarkings><marking><place idref='done'><text>1</text></place></marking></finalmarkings>";
    let with_end = WORKFLOW.replace("</net>", &format!("{ends}</net>"));
    assert_eq!(check(&with_end, "always not deadlock").exits(0).err, "");
}

#[test]
fn a_place_in_a_formula_is_called_a_place() {
    let named = WORKFLOW.replace("<place id='done'/>", "<place id='done' name='Finished'/>");
    for (net, formula) in [
        (WORKFLOW, "possibly done"),
        (WORKFLOW, "possibly done > 0"),
        (WORKFLOW, "always done == 1"),
        (&named, "possibly done"),
        (&named, "possibly Finished"),
        (&named, "possibly \"Finished\""),
    ] {
        let refused = piped(net.as_bytes(), &["check", "-", formula]);
        assert!(!refused.err.contains("<done>"));
        refused.refuses("is a place; write `at ");
    }
    piped(WORKFLOW.as_bytes(), &["check", "-", "possibly finish"]).refuses("`<finish>tt`");
}

#[test]
fn the_id_of_a_transition_in_a_formula_leads_to_its_label() {
    let net = b"<pnml><net id='n'><place id='p' initialMarking='1'/><transition id='t1' name='go'/>\
        <transition id='t3'/><arc source='p' target='t1'/><arc source='p' target='t3'/></net></pnml>";
    piped(net, &["check", "-", "[t1]ff"])
        .exits(0)
        .notes("the id of a transition whose label is `go`");
    piped(net, &["check", "-", "possibly t1"]).refuses("`<go>tt` says that it can fire");
}
