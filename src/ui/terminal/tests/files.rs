use crossterm::event::{Event, KeyCode, KeyEvent, KeyModifiers};

use super::User;
use crate::base::text::is_obeyed;
use crate::read::examples::Example;
use crate::ui::app::Document;
use crate::ui::cli::Watcher;
use crate::work::setup::Setup;

#[test]
fn the_editor_takes_altgr_and_pasted_text_and_nothing_quits() {
    let mut user = User::opens("a");
    user.presses("e ^a").pastes("Q = q.Q;\r(Q ");
    for c in "| 'q)\\{q}".chars() {
        let modifiers = if "\\|{}".contains(c) {
            KeyModifiers::CONTROL | KeyModifiers::ALT
        } else {
            KeyModifiers::NONE
        };
        user.sends(Event::Key(KeyEvent::new(KeyCode::Char(c), modifiers)));
    }
    user.sees("2 (Q | 'q)\\{q}").sees("No errors").presses("^s").sees("τ(q)");
    assert!(!user.has_quit);
}

#[test]
fn errors_show_as_they_are_typed_and_cancelling_loses_nothing() {
    let mut user = User::opens("a.b");
    user.presses("1 e . (").sees("expected a process").presses("^s").sees("Edit");
    user.presses("Esc").sees("a[1].b.0").presses("e").sees_no("a.b.(").presses("^r").sees("a.b.(");
}

#[test]
fn quitting_with_unsaved_edits_asks_first() {
    let mut user = User::opens("a");
    user.presses("e . b ^s q")
        .sees("not saved")
        .presses("n o Enter")
        .sees("not saved")
        .presses("Esc Esc ^c");
    assert!(!user.has_quit);
    assert!(user.presses("y").has_quit);
}

#[test]
fn quitting_asks_once_about_all_that_is_not_saved() {
    let folder = tempfile::tempdir().unwrap();
    assert!(User::opens("a").presses("Tab Down q").has_quit);
    assert!(User::opens("a").presses("1 q").sees("Your steps are not saved").presses("y").has_quit);
    let mut user = User::opens("a.b");
    user.presses("1 m Enter a t t Enter q").sees("Your steps, marks and typed questions are not");
    user.presses("n s").pastes(folder.path().join("all.run").display()).presses("Enter P n");
    assert!(user.presses("q").has_quit);
    assert!(User::new().presses("L 1 1 1 u u q").has_quit);
}

#[test]
fn a_run_with_marks_is_kept_however_many_others_are_opened() {
    let mut user = User::opens("x.y");
    user.presses("m Enter o 1 1 o 2 1 o 3 q").sees("in an earlier run").presses("n");
    user.presses("o End Up").sees("an older run").presses("Enter g").sees("mark 1");
}

#[test]
fn a_run_is_saved_reopened_and_played_back() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("demo.run");
    let mut user = User::opens("a.b | c");
    user.presses("1 2 1 u s").pastes(folder.path().join("no/demo.run").display()).presses("Enter");
    user.sees("Your work is still here")
        .sees("2 done")
        .presses("s")
        .pastes(path.display())
        .presses("Enter")
        .sees("Wrote");
    let saved = std::fs::read_to_string(&path).unwrap();
    user.presses("u s").pastes(path.display()).presses("Enter").sees("Replace it?").presses("n");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), saved);

    let mut user = User::new();
    user.presses("f").pastes(path.display()).presses("Enter").sees("a[1].b.0 | c[2].0");
    user.presses("P")
        .sees("step 0 of 4")
        .presses("n Enter n")
        .sees("b[3]")
        .presses("n")
        .sees("a[1].b.0 | c[2].0");
    user.presses("P 2")
        .sees("left the replay")
        .sees("a.b.0 | c[1].0")
        .presses("g Down Enter")
        .sees("a[2].b[3].0 | c[1].0");
    user.presses("P").sees("step 0 of 8");
}

#[test]
fn every_export_is_written_by_keypress() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opens("handshake");
    let marks = [
        ">Process</text>",
        "tikz,amssymb",
        "<svg",
        "tikzpicture",
        "digraph net",
        "<pnml",
        "<svg",
        "tikzpicture",
        "digraph causes",
        "<svg",
        "tikzpicture",
        "triangleright",
    ];
    user.presses("3");
    let endings = "svg tex svg tex dot pnml svg tex dot svg tex tex".split(' ');
    for ((number, mark), ending) in (1..).zip(marks).zip(endings) {
        let path = folder.path().join(number.to_string());
        user.presses(&format!("x {} Enter", "Down ".repeat(number - 1)))
            .pastes(path.display())
            .presses("Enter")
            .sees("Wrote");
        assert!(std::fs::read_to_string(path.with_extension(ending)).unwrap().contains(mark));
    }
}

#[test]
fn a_file_that_changes_is_offered_and_the_steps_are_replayed() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut watcher, mut user) =
        (folder.path().join("m.ccs"), Watcher::default(), User::new());
    let mut change = |user: &mut User, text: &str| {
        std::fs::write(&path, text).unwrap();
        (0..3).filter(|_| watcher.look(&mut user.app)).count()
    };
    change(&mut user, "a.b | c");
    user.presses("f").pastes(path.display()).presses("Enter 1 1 1");
    assert_eq!(change(&mut user, "a.b | c"), 0);
    assert_eq!(change(&mut user, "a.(b"), 1);
    user.sees("changed on disk").presses("y").sees("never closed").sees("3 done");
    change(&mut user, "a.x.b | c.d");
    user.presses("y").sees("replayed 2 of 3").sees("a[1].x.b.0 | c[2].d.0");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let mut user = User::opens("* \x1b[2J\u{9b}\u{202e}\na");
    assert!(!user.presses("e").pastes("\x07\x1b").text().contains(|c| c != '\n' && is_obeyed(c)));
}

#[test]
fn edits_that_wait_for_a_choice_of_process_go_back_to_the_editor() {
    let mut user = User::opens("a.b");
    user.presses("e ^a").pastes("A = a; B = b").presses("^s").sees("Which process?");
    user.presses("Esc").sees("1 A = a; B = b").presses("^c").sees("not saved");
}

#[test]
fn saving_to_the_models_own_name_writes_the_model() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("m.model");
    std::fs::write(&path, "a!.0").unwrap();
    let mut user = User::new();
    user.presses("f")
        .pastes(path.display())
        .presses("Enter e")
        .pastes(" | a?.0")
        .presses("^s s Enter y")
        .sees("Wrote the model");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "a!.0 | a?.0\n");
    assert!(user.presses("q").has_quit);
}

#[cfg(unix)]
#[test]
fn a_dropped_file_opens_however_the_terminal_escapes_its_name() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("my dir")).unwrap();
    std::fs::write(folder.path().join("my dir/m (1).ccs"), "dropped").unwrap();
    for name in ["my\\ dir/m\\ \\(1\\).ccs", "my dir/m (1).ccs"] {
        User::new()
            .presses("f")
            .pastes(folder.path().join(name).display())
            .presses("Enter")
            .sees("dropped.0");
    }
}

#[test]
fn only_the_model_of_a_project_is_replaced_whatever_its_file_is_called() {
    let project = |model: &str| {
        format!(
            "{{\n  \"title\": \"P\",\n  \"ccs\": \"{model}\",\n  \"properties\": [{{\"status\": 1}}]\n}}"
        )
    };
    for name in ["p.json", "p.caal", "p.ccs"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        std::fs::write(&path, project("A = a.A;")).unwrap();
        let mut user = User::new();
        user.presses("f")
            .pastes(path.display())
            .presses("Enter e")
            .pastes("\n* \"new\"")
            .presses("^s s Enter y");
        assert_eq!(std::fs::read_to_string(&path).unwrap(), project("A = a.A;\\n* \\\"new\\\""));
        assert!(user.presses("q").has_quit);
    }
}

#[test]
fn another_model_saved_over_a_project_leaves_its_properties() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("old.ccs");
    std::fs::write(&path, r#"{"ccs": "A = a;", "properties": [1]}"#).unwrap();
    User::opens("B = b;").presses("s").pastes(path.display()).presses("Enter y");
    assert_eq!(
        std::fs::read_to_string(&path).unwrap(),
        r#"{"ccs": "B = b;\n", "properties": [1]}"#
    );
}

#[test]
fn an_edit_keeps_the_steps_that_still_apply() {
    let mut user = User::opens("a.b | c");
    user.presses("1 2 1 u e").pastes(" * a comment").presses("^s").sees("a[1].b.0 | c[2].0");
    user.presses("r").sees("b[3]");
    user.presses("e ^a")
        .pastes("a.x.b | c")
        .presses("^s")
        .sees("replayed 2 of 3")
        .sees("a[1].x.b.0 | c[2].0");
    user.presses("e ^a")
        .pastes("A = a; B = c")
        .presses("^s")
        .sees("Which process?")
        .presses("2")
        .sees("c[1].0");
}

#[test]
fn a_run_that_something_else_replaced_can_be_brought_back() {
    let mut user = User::opens("x.y");
    user.presses("1 1 o Enter").sees("handshake").presses("o End").sees("after 2 steps");
    user.presses("Enter").sees("x[1].y[2].0");
    user.presses("e ^a").pastes("z").presses("^s").sees("Press o to find the earlier run");
    user.presses("o End Enter y").sees("x[1].y[2].0");
}

#[test]
fn a_text_reads_well_only_if_every_definition_does() {
    for (text, status) in [
        ("Client = a; Server = b; Sys = Client | Sever", "`Sever` is not defined"),
        ("Spare = a.Gone; b", "`Gone` is not defined"),
        ("Loop = Loop + a; b", "unguarded recursion"),
        ("A = a.A; check A: <a>; A", "^"),
        ("A = a.A; check A always tt; A", "`check` needs a colon"),
        ("A = a.A; check Gone: tt; A", "`Gone` is not defined"),
        ("A = a.A;\ncheck Gone: tt; A", "(line 2)"),
        ("A = a.A; compare A, a.Gone by weak; A", "`Gone` is not defined"),
        ("P(n) = 'a(n); check P: tt; P(1)", "`P` takes"),
        ("A = a.A; compare A, A by week; A", "week"),
        ("'a(1 + true)", "^"),
    ] {
        User::new().presses("e").pastes(text).sees(status).sees_no("No errors");
    }
    User::new().presses("e").pastes("A = a.A; compare A, a.A; check A: tt; A").sees("No errors");
    User::new().presses("e").pastes("(a | b)\\a").sees("`a` is restricted and has no co-action");
}

#[test]
fn a_saved_net_declares_the_encoding_that_it_is_in() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("n.pnml");
    std::fs::write(&path, include_bytes!("../../../../tests/cases/pnml/cyrillic.pnml")).unwrap();
    User::new().presses("f").pastes(path.display()).presses("Enter e Space ^s s Enter y");
    let saved = std::fs::read_to_string(&path).unwrap();
    assert!(saved.contains("encoding=\"UTF-8\"") && saved.contains("Заказ"));
}

#[test]
fn every_view_is_exported_with_the_words_that_it_shows() {
    let folder = tempfile::tempdir().unwrap();
    let mut user = User::opens("hyman");
    user.presses("1 2 1");
    for view in 0..5 {
        let (path, screen) =
            (folder.path().join(format!("{view}.svg")), user.presses("Home").text());
        user.presses("x 1").pastes(path.display()).presses("Enter").sees("Wrote");
        let exported = words_of_svg(&path);
        let body =
            screen.lines().filter(|line| line.starts_with(['│', '╭', '╰']) || line.contains("1→"));
        let letters = |text: &str| String::from_iter(text.chars().filter(|c| c.is_alphanumeric()));
        assert_eq!(letters(&exported), letters(&String::from_iter(body)));
        user.presses("Tab");
    }
}

#[test]
fn a_file_gets_what_its_ending_promises_or_is_not_written() {
    let (term, net, pseuco) = ("a.b", "turnstile", "X := a!.X\nX");
    for (model, keys, name, start) in [
        (term, "s", "x.ccs", Some("a.b")),
        (term, "s", "x.txt", Some("unravel run")),
        (term, "s", "x", Some("unravel run")),
        (net, "s", "x.PNML", Some("<!--")),
        (pseuco, "s", "x.pseuco", Some("X :=")),
        (term, "x 3", "x.tex", Some("%")),
        (term, "x 4", "x.svg", Some("<svg")),
        (term, "x 3", "x.gv", Some("digraph")),
        (term, "s", "x.pnml", None),
        (term, "s", "x.pseuco", None),
        (term, "s", "x.cwb", None),
        (term, "s", "x.caal", None),
        (term, "s", "x.svg", None),
        (term, "s", "x.lesson", None),
        (net, "s", "x.ccs", None),
        (term, "x 3", "x.PDF", None),
        (term, "x 3", "x.ccs", None),
        (term, "x 1", "x.dot", None),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut user) = (folder.path().join(name), User::opens(model));
        user.presses(keys).pastes(path.display()).presses("Enter");
        user.sees(if start.is_some() { "Wrote" } else { "Nothing was written" });
        let written = std::fs::read_to_string(path).ok();
        let head = written.as_ref().map(|text| &text[..start.map_or(0, str::len)]);
        assert_eq!(head, start, "{name}");
    }
}

#[test]
fn a_project_that_is_saved_as_ccs_keeps_its_questions() {
    let folder = tempfile::tempdir().unwrap();
    let (path, relation) = (folder.path().join("p.ccs"), |time| {
        let options = serde_json::json!({
            "type": "weak", "time": time, "firstProcess": "A", "secondProcess": "A"
        });
        serde_json::json!({"className": "Bisimulation", "options": options})
    });
    let project = serde_json::json!({
        "ccs": "A = a.A;", "inputMode": "TCCS", "properties": [relation("untimed"), relation("timed")]
    });
    let mut user = User::opens(&project.to_string());
    user.size = (160, 24);
    user.presses("s")
        .pastes(path.display())
        .presses("Enter")
        .sees("1 question could not be translated");
    assert!(std::fs::read_to_string(path).unwrap().contains("\ncompare A, A by weak;\n"));
}

#[test]
fn an_export_has_the_close_up_that_was_on_the_screen_and_leaves_it_there() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("view.svg");
    let body = |screen: String| Vec::from_iter(screen.lines().skip(1).take(21)).join("\n");
    let letters = |text: &str| String::from_iter(text.chars().filter(|c| c.is_alphanumeric()));
    for keys in ["Tab 2", "Tab 1 3 Down", "Tab Tab Tab Tab 2 1"] {
        let mut user = User::opens("philosophers");
        let before = body(user.presses(keys).text());
        user.presses("x 1").pastes(path.display()).presses("Enter").sees("Wrote");
        assert_eq!(letters(&words_of_svg(&path)), letters(&before));
        assert_eq!(body(user.text()), before);
        std::fs::remove_file(&path).unwrap();
    }
}

fn words_of_svg(path: &std::path::Path) -> String {
    let svg = std::fs::read_to_string(path).unwrap();
    let svg = roxmltree::Document::parse(&svg).unwrap();
    svg.descendants().filter(|node| node.is_text()).filter_map(|node| node.text()).collect()
}

#[test]
fn no_draft_is_lost_to_another_or_by_quitting() {
    let mut user = User::opens("a");
    user.presses("e . o l d Esc e . n e w Esc q").sees("Your cancelled edits").presses("n");
    user.presses("e ^r").sees("a.new").sees("2 cancelled edits").presses("^r").sees("a.old");
    user.presses("^s e ^r").sees("a.new").sees_no("drafts");
    user.presses("^s q").sees("Your edits to the model are not saved");
}

#[test]
fn a_draft_belongs_to_its_model() {
    let mut user = User::opens("handshake");
    user.presses("e ^a").pastes("my.draft").presses("Esc o 2 e ^r").sees("no text to bring back");
    user.sees_no("my.draft")
        .presses("Esc")
        .app
        .open(Document::new(Setup::new(Example::named("handshake").unwrap().source())))
        .unwrap();
    user.presses("e Space ^s e ^r").sees("my.draft");
}
