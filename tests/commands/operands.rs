//! A name that is a file's, or looks like one, is never silently a term.

use std::fs;

use crate::in_folder;

#[test]
fn a_file_that_exists_is_read_whatever_its_ending() {
    let folder = tempfile::tempdir().unwrap();
    let run = |args: &[&str]| in_folder(folder.path(), b"", args);
    for ending in [".proc", ".aut", ".tapn", ".b", " (copy).x", ""] {
        let [one, two] = ["one", "two"].map(|stem| format!("{stem}{ending}"));
        for name in [&one, &two] {
            fs::write(folder.path().join(name), "x.y").unwrap();
        }
        run(&["compare", &one, &two]).exits(0);
        run(&["compare", "x.y", &two]).exits(0);
        run(&["run", &one]).exits(0).prints("x.y.0");
    }
    run(&["compare", "one.b", "x.y"]).notes("if you mean the term, write `(one.b)`");
    run(&["compare", "(one.b)", "x.y"]).exits(1);
    run(&["run", "-e", "one.b"]).exits(0).prints("one.b.0");

    for name in ["mutex", "Spec"] {
        fs::write(folder.path().join(name), "x.y").unwrap();
    }
    run(&["run", "mutex"]).exits(0).prints("x.y.0").notes("the file is used");
    run(&["compare", "Spec", "a", "--model", "Spec = a;"]).exits(0).notes("write ./Spec");
}

#[test]
fn a_missing_file_and_a_folder_are_named() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("models")).unwrap();
    for command in [
        &["run"][..],
        &["explore"],
        &["link"],
        &["compare", "a"],
        &["compare", "a", "a", "--model"],
    ] {
        let run = |name| in_folder(folder.path(), b"", &[command, &[name]].concat());
        for name in ["one.proc", "m.aut", "m.TAPN", "safety.mu", "phone.pi", "a/b (1).ccs"] {
            run(name).refuses(&format!("cannot read {name}"));
        }
        run("./models").refuses("cannot read ./models");
        run("models").notes("a folder of this name exists");
        run("a.pi").notes("there is no file of this name");
        for term in ["a.b", "in.out", "a | b.run", "one.proc.0"] {
            let outcome = run(term);
            assert!(outcome.exit != Some(2) && !outcome.err.contains("file"), "{outcome:?}");
        }
    }
}
