//! The examples in the README and under `docs/` are run, and must print what they show.

use std::path::Path;
use std::process::Command;

use crate::{BINARY, piped};

/// Each command of a session, with what it prints. `...` stands for the rest.
fn replay(session: &str, folder: &Path) {
    for exchange in format!("\n{session}").split("\n$ ").skip(1) {
        let (command, shown) = exchange.split_once('\n').unwrap_or((exchange, ""));
        let script = format!("unravel() {{ \"$0\" \"$@\"; }}; {{ {command}; }} 2>&1");
        let output =
            Command::new("sh").args(["-c", &script, BINARY]).current_dir(folder).output().unwrap();
        let printed = String::from_utf8(output.stdout).unwrap();
        match shown.trim_end().strip_suffix("...") {
            Some(start) => assert!(
                printed.starts_with(start) && !printed.starts_with("error"),
                "$ {command}\n{printed}"
            ),
            None => assert_eq!(printed.trim_end(), shown.trim_end(), "$ {command}"),
        }
    }
}

#[test]
fn the_examples_in_the_docs_run() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = root.join("docs").read_dir().unwrap().map(|page| page.unwrap().path());
    let mut sessions = 0;
    for page in pages.chain([root.join("README.md")]) {
        let (text, folder) = (std::fs::read_to_string(page).unwrap(), tempfile::tempdir().unwrap());
        for block in text.split("```").skip(1).step_by(2) {
            match block.split_once('\n').unwrap() {
                ("console", session) => {
                    replay(session, folder.path());
                    sessions += 1;
                }
                ("ccs", model) => drop(piped(model.as_bytes(), &["run", "-"]).exits(0)),
                // A block such as "text answer.run" is a file for the sessions after it.
                (kind, file) => {
                    for name in kind.split(' ').skip(1) {
                        std::fs::write(folder.path().join(name), file).unwrap();
                    }
                }
            }
        }
    }
    assert!(sessions > 0);
}

#[test]
fn the_pictures_that_commands_draw_for_the_tutorial_are_current() {
    let (_, rest) = include_str!("../../docs/tutorial.md").split_once("```text fixed.ccs").unwrap();
    let (model, _) = rest.split_once("```").unwrap();
    let command = ["explore", "-", "--minimise", "weak", "--format", "svg"];
    let drawn = piped(model.as_bytes(), &command).exits(0).out;
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/pictures/fixed.svg");
    if std::env::var_os("UPDATE_PICTURES").is_some() {
        std::fs::write(path, &drawn).unwrap();
    }
    let kept = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    assert!(kept == drawn, "{path} is stale; run `UPDATE_PICTURES=1 cargo test pictures`");
}

#[test]
fn every_link_between_the_pages_leads_somewhere() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let pages = root.join("docs").read_dir().unwrap().map(|page| page.unwrap().path());
    let anchor = |heading: &str| {
        heading.trim().to_lowercase().replace(' ', "-").replace(['\'', ',', ':'], "")
    };
    for page in pages.chain([root.join("README.md")]) {
        let text = std::fs::read_to_string(&page).unwrap();
        let prose = String::from_iter(text.split('`').step_by(2));
        for (target, _) in prose.split("](").skip(1).filter_map(|rest| rest.split_once(')')) {
            let (file, wanted) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            // A picture need not be text.
            let there = std::fs::read(file).unwrap_or_else(|_| panic!("no {target}"));
            let there = String::from_utf8_lossy(&there);
            let mut headings = there.lines().filter_map(|line| line.strip_prefix("## "));
            assert!(
                wanted.is_empty() || headings.any(|heading| anchor(heading) == wanted),
                "{target} in {page:?}"
            );
        }
    }
}

#[test]
fn the_manual_names_every_command() {
    let (man, completions) =
        (piped(b"", &["man"]).exits(0).out, piped(b"", &["completions", "bash"]).exits(0).out);
    for command in [
        "run", "net", "causes", "theorems", "explore", "check", "compare", "examples", "learn",
        "sheet", "mark", "link", "licences",
    ] {
        assert!(
            man.contains(&format!("UNRAVEL {}", command.to_uppercase()))
                && completions.contains(command)
        );
        assert!(include_str!("../../docs/commands.md").contains(&format!("`unravel {command}")));
    }
    assert!(man.contains(r#"\&  unravel theorems "a.b | \(aqa.c""#), "{man}");
    piped(b"", &["--version"]).exits(0).prints(env!("CARGO_PKG_VERSION"));
}

#[test]
fn the_program_prints_our_licence_and_the_notices_of_what_it_contains() {
    let printed = piped(b"", &["licences"]).exits(0).prints(include_str!("../../LICENSE"));
    let printed = printed.prints("\n- ratatui ").prints("\n- windows-sys ").prints("\n- std\n");
    assert_eq!(piped(b"", &["licenses"]), printed);
}

#[test]
fn every_file_of_the_source_that_a_page_names_is_there() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut count = 0;
    for page in ["architecture", "changing", "theory"] {
        let text = std::fs::read_to_string(root.join(format!("docs/{page}.md"))).unwrap();
        let is_path = |code: &&str| {
            code.contains('/') && code.chars().all(|c| c.is_ascii_lowercase() || "/_.".contains(c))
        };
        for path in text.split('`').skip(1).step_by(2).filter(is_path) {
            let in_source = root.join("src").join(path);
            let places = [root.join(path), in_source.with_extension("rs"), in_source];
            assert!(places.iter().any(|place| place.exists()), "{path} in {page}");
            count += 1;
        }
    }
    assert!(count > 50);
}
