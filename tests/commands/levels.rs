//! `--level`: what `run` prints at each, what is refused there, and the files that carry one.

use crate::{in_folder, unravel};

const HANDSHAKE: &str = "a.b | 'a.c";

#[test]
fn run_prints_the_panes_of_its_level() {
    let at = |level| unravel(&["run", HANDSHAKE, "--do", "tau; b", "--level", level, "--ascii"]);
    assert_eq!(
        at("ccs").exits(0).out,
        "Process\n  0 | c.0\n\nTransitions\n  -> c  leads to  0 | 0\n\nTrace\n  tau(a); b\n"
    );
    for (level, panes) in [
        ("ccsk", "Process Transitions"),
        ("rccs", "Process Memories Transitions"),
        ("net", "Process Memories Transitions Marking"),
    ] {
        let out = at(level).exits(0).prints("a[1].b[2].0").prints("<- b [2]").out;
        let headings = out.lines().filter(|line| line.starts_with(char::is_uppercase));
        assert_eq!(Vec::from_iter(headings).join(" "), panes);
        assert_eq!(out.contains("|1:"), level == "net", "{out}");
    }
    assert_eq!(at("net"), unravel(&["run", HANDSHAKE, "--do", "tau; b", "--ascii"]));
}

#[test]
fn what_a_step_leads_to_is_the_process_after_that_step() {
    for (model, step) in [
        ("((a.b | c) + d.e)[x/b]", "a"),
        ("A = a.(A | b); A \\ b", "a"),
        ("('v(2).e | v(x).'w(x + 1)) \\ v", "tau"),
    ] {
        let before = unravel(&["run", "-e", model, "--level", "ccs"]).exits(0).out;
        let target = before.split("leads to  ").nth(1).unwrap().lines().next().unwrap();
        unravel(&["run", "-e", model, "--level", "ccs", "--do", step])
            .prints(&format!("\n  {target}\n\nTransitions"));
    }
}

#[test]
fn what_a_level_does_not_have_is_refused_by_name() {
    for (line, name, needed) in [
        ("run a --level=ccs --irreversible=a", "--irreversible", "ccsk"),
        ("run a --level=ccs --random=2 --backward=0.5", "--backward", "ccsk"),
        ("run a --level=ccs --do=a;undo~a", "`undo a`", "ccsk"),
        ("run a --level=ccs --do=a;rollback~a", "`rollback a`", "ccsk"),
        ("run a --level=ccsk --do=a --rules=rccs", "--rules rccs", "rccs"),
        ("run a --level=rccs --no-keys", "--no-keys", "net"),
        ("link a --level=ccs --view=causes", "--view causes", "ccsk"),
        ("link a --level=ccs --do=a;undo~a", "`undo a`", "ccsk"),
        ("a --level=rccs --view=net", "--view net", "net"),
    ] {
        let words = Vec::from_iter(line.split(' ').map(|word| word.replace('~', " ")));
        unravel(&Vec::from_iter(words.iter().map(String::as_str)))
            .notes(&format!("{name} is not part of the level"))
            .refuses(&format!("--level {needed}"));
    }
    unravel(&["run", "a.b", "--level=ccs", "--do=a; b; undo"]).exits(0).prints("Trace\n  a\n");
}

#[test]
fn a_petri_net_is_shown_as_one_and_json_keeps_its_keys() {
    for command in ["run", "link"] {
        let lower = unravel(&[command, "letters", "--level=ccs"]).notes("is a net or");
        assert_eq!(lower.exits(0).out, unravel(&[command, "letters"]).out);
    }
    let json = |level| unravel(&["run", HANDSHAKE, "--do=tau", "--json", "--level", level]);
    assert_eq!(json("ccs").notes("the same at every level").json(), json("net").json());
}

#[test]
fn latex_has_the_terms_of_the_level() {
    let at = |level| unravel(&["run", "a.b", "--do=a; undo", "--latex", "--level", level]).out;
    let (ccs, ccsk) = (at("ccs"), at("ccsk"));
    assert!(ccs.contains("back") && !ccs.contains("{[}") && !ccs.contains("langle"), "{ccs}");
    assert!(ccsk.contains("a{[}1{]}") && !ccsk.contains("langle"), "{ccsk}");
    assert!(at("rccs").contains("langle"));
}

#[test]
fn a_saved_run_and_a_link_carry_the_level_only_if_it_is_not_the_default() {
    let folder = tempfile::tempdir().unwrap();
    let here = |args: &[&str]| in_folder(folder.path(), b"", args).exits(0);
    for (level, header) in [("ccs", "unravel run 5\n"), ("net", "unravel run 1\n")] {
        let given = [HANDSHAKE, "--do=tau", "--level", level];
        let shown = here(&[&["run", "--save=a.run", "--force"], &given[..]].concat()).out;
        let saved = std::fs::read_to_string(folder.path().join("a.run")).unwrap();
        assert!(saved.starts_with(header), "{saved}");
        let link = here(&[&["link"], &given[..]].concat()).out;
        assert_eq!(here(&["link", "a.run"]).out, link);
        for carrier in ["a.run", link.trim()] {
            assert_eq!(here(&["run", carrier]).out, shown);
            here(&["run", carrier, "--level=rccs"]).prints("Memories");
            here(&["causes", carrier]).prints("[1]");
        }
    }
}

#[test]
fn the_stored_files_with_a_level_open_at_it() {
    for file in ["tests/formats/v5-level.run", "tests/formats/v2.link"] {
        unravel(&["run", file]).exits(0).prints("Process\n  b.0 | c.0\n").prints("Trace\n  tau(a)");
    }
    unravel(&["causes", "tests/formats/v2.link"])
        .notes("is ignored, because this command has no levels");
}
