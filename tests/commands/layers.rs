//! The shape of the source, as `docs/architecture.md` describes it: imports go one way, only the
//! front end touches the outside world, and a name names one type.
//!
//! Files are read as tokens, so comments and strings do not count, and every path does: in a `use`
//! or in an expression, in braces, in a macro, from `crate` or from `super`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

type Name = Vec<String>;

/// Every path in `tokens`, with `a::{b, c::d}` as `a::b` and `a::c::d`. A lone word is one too.
fn paths(tokens: TokenStream, prefix: &[String], found: &mut Vec<Name>) {
    let (mut path, mut colons) = (Name::new(), 0);
    for token in tokens {
        let continues = std::mem::take(&mut colons);
        match token {
            TokenTree::Punct(sign) if sign.as_char() == ':' => colons = continues + 1,
            TokenTree::Ident(word) if continues == 2 => path.push(word.to_string()),
            TokenTree::Group(list) if continues == 2 && list.delimiter() == Delimiter::Brace => {
                paths(list.stream(), &std::mem::take(&mut path), found);
            }
            other => {
                found.push(std::mem::take(&mut path));
                match other {
                    TokenTree::Ident(word) => path = [prefix, &[word.to_string()]].concat(),
                    TokenTree::Group(group) => paths(group.stream(), &[], found),
                    _ => {}
                }
            }
        }
    }
    found.push(path);
    found.retain(|path| !path.is_empty());
}

/// The paths in each module, by the module's own path. Tests may use anything, and are left out.
struct Crate(BTreeMap<Name, Vec<Name>>);

impl Crate {
    fn read() -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let (mut pending, mut files) = (vec![root.clone()], Vec::new());
        while let Some(path) = pending.pop() {
            let stem = path.file_stem().unwrap().to_str().unwrap();
            if ["tests", "testing", "definitions", "fuzz", "lib", "main"].contains(&stem) {
                continue;
            } else if let Ok(entries) = path.read_dir() {
                pending.extend(entries.map(|entry| entry.unwrap().path()));
            } else {
                let name = path.strip_prefix(&root).unwrap().with_extension("");
                let name = Vec::from_iter(name.iter().map(|part| part.to_str().unwrap()));
                files.push((name.join("::"), std::fs::read_to_string(&path).unwrap()));
            }
        }
        assert!(files.len() > 100);
        Self::of(files.iter().map(|(name, text)| (name.trim_end_matches("::mod"), text.as_str())))
    }

    fn of<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let read = |(name, text): (&str, &str)| {
            let text = text.replace("\r\n", "\n");
            let (code, mut found) = (text.split("#[cfg(test)]\nmod tests {").next(), Vec::new());
            paths(code.unwrap().parse().unwrap(), &[], &mut found);
            (name.split("::").map(str::to_owned).collect(), found)
        };
        Self(files.into_iter().map(read).collect())
    }

    fn is_folder(&self, module: &Name) -> bool {
        self.0.range(module.clone()..).nth(1).is_some_and(|(next, _)| next.starts_with(module))
    }

    /// The file that `path` leads to from the module `from`, through any re-exports.
    fn resolve(&self, from: &[String], path: &[String]) -> Option<Name> {
        let child =
            |module: &[String], word: &String| [module, std::slice::from_ref(word)].concat();
        let mut at = from.to_vec();
        for (position, word) in path.iter().enumerate() {
            match word.as_str() {
                "crate" => at.clear(),
                "super" => drop(at.pop()),
                "self" => {}
                _ if self.0.contains_key(&child(&at, word)) && path.len() > 1 => {
                    at.push(word.clone())
                }
                // An item of the module, or else something that the module imports by this name.
                _ => {
                    let is_open = position == 0 || self.is_folder(&at);
                    let is_import =
                        |other: &&Name| is_open && other.len() > 1 && other.last() == Some(word);
                    let imports = self.0.get(&at)?.iter().filter(is_import);
                    let mut inner = imports.filter(|import| {
                        ["crate", "super", "self"].contains(&import[0].as_str())
                            || self.0.contains_key(&child(&at, &import[0]))
                    });
                    return match inner.next() {
                        Some(import) => {
                            self.resolve(&at, &[import, &path[position + 1..]].concat())
                        }
                        None => (position > 0).then_some(at),
                    };
                }
            }
        }
        (path.len() > 1).then_some(at)
    }

    /// Each file with each other file that it uses.
    fn imports(&self) -> BTreeSet<(Name, Name)> {
        let all = self.0.iter().flat_map(|(from, paths)| {
            let paths = BTreeSet::from_iter(paths.iter().filter(|path| path.len() > 1));
            paths.into_iter().filter_map(|path| Some((from.clone(), self.resolve(from, path)?)))
        });
        // To name a folder is not yet to use a file of it.

        all.filter(|(from, to)| from != to && !self.is_folder(to)).collect()
    }

    /// The imports that lie on a circle: those from whose end their start can be reached.
    fn circles(&self) -> Vec<String> {
        let mut used = BTreeMap::<Name, Vec<Name>>::new();
        for (from, to) in self.imports() {
            used.entry(from).or_default().push(to);
        }
        let reaches = |start: &Name, goal: &Name| {
            let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
            while let Some(file) = pending.pop() {
                if seen.insert(file)
                    && let Some(next) = used.get(file)
                {
                    pending.extend(next);
                }
            }
            seen.contains(goal)
        };
        let imports = used.iter().flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
        let circular = imports.filter(|(from, to)| reaches(to, from));
        circular.map(|(from, to)| format!("{} > {}", from.join("::"), to.join("::"))).collect()
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let circles = Crate::read().circles();
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn every_form_of_import_is_seen() {
    let circles = |text| {
        let folder = ("a", "mod one; mod two; pub use two::{Two, f};");
        Crate::of([folder, ("a::one", text), ("a::two", "use super::one::One;")]).circles()
    };
    for text in [
        "use super::two::Two;",
        "use super::two;",
        "use super::Two;",
        "use crate::a::Two as Other;",
        "use crate::{a::{two::*}};",
        "use crate::a::two::{self, Two};",
        "use crate::a; fn g() { a::f() }",
        "fn g() { println!(\"{}\", crate::a::f()) }",
        "fn g(x: super::super::a::Two) {}",
    ] {
        assert_eq!(circles(text), ["a::one > a::two", "a::two > a::one"], "{text}");
    }
    assert!(circles("// use super::two;\nconst A: &str = \"crate::a::Two\";").is_empty());
}

/// The rows of the table of modules: each one's name, and then those of its parts, in their order.
fn listed_modules() -> Vec<Vec<&'static str>> {
    let page = include_str!("../../docs/architecture.md").lines();
    let names = |row: &'static str| {
        row.split('|').take(3).flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect()
    };
    page.filter(|line| line.starts_with("| `")).map(names).collect()
}

#[test]
fn there_are_ten_modules_and_each_says_where_to_start_reading() {
    let listed = Vec::from_iter(listed_modules().iter().map(|row| row[0]));
    let found = BTreeSet::from_iter(Crate::read().0.into_keys().map(|module| module[0].clone()));
    assert_eq!(found, listed.iter().map(|&name| name.to_owned()).collect());
    let [modules @ .., "api"] = &listed[..] else { panic!("the public face is not last") };
    assert_eq!(modules.len(), 10);
    for module in modules {
        let path = format!("{}/src/{module}/mod.rs", env!("CARGO_MANIFEST_DIR"));
        let text = std::fs::read_to_string(path).unwrap();
        let mut doc = text.lines().take_while(|line| line.starts_with("//!"));
        assert!(doc.any(|line| line.contains("Start ")), "{module}");
    }
}

#[test]
fn no_module_or_part_uses_one_that_is_listed_after_it() {
    let listed = listed_modules();
    // The parts that are not listed come after those that are.
    let rank = |file: &Name| {
        let module = listed.iter().position(|row| row[0] == file[0]).unwrap();
        let parts = &listed[module][1..];
        let part = parts.iter().position(|&part| file.get(1).is_some_and(|name| name == part));
        (module, part.unwrap_or(parts.len()))
    };
    let mut upward = Crate::read().imports();
    upward.retain(|(from, to)| rank(to) > rank(from));
    assert!(upward.is_empty(), "{upward:?}");
}

impl Crate {
    fn files_that_name(&self, word: &str) -> Vec<String> {
        let names = |paths: &Vec<Name>| paths.iter().flatten().any(|part| part == word);
        self.0.iter().filter(|(_, paths)| names(paths)).map(|(file, _)| file.join("/")).collect()
    }
}

#[test]
fn at_most_a_dozen_files_know_the_kinds_of_model() {
    let files = Crate::read().files_that_name("ModelKind");
    assert!((1..=12).contains(&files.len()), "{files:?}");
}

#[test]
fn only_the_front_ends_know_cells() {
    let mut files = Crate::read().files_that_name("ratatui");
    let front_ends = ["ui/terminal/", "ui/cli/", "ui/web/"];
    files.retain(|file| !front_ends.iter().any(|folder| file.starts_with(folder)));
    // The crate that edits text tells what is in sight only by drawing it.
    assert_eq!(files, ["ui/app/modes/text_field"]);
}

#[test]
fn only_the_front_end_knows_the_terminal_files_and_clocks() {
    let outside = |word: &String| {
        ["crossterm", "clap", "tempfile", "indicatif", "Instant", "SystemTime", "stdin", "stdout"]
            .contains(&word.as_str())
    };
    for (module, paths) in
        Crate::read().0.iter().filter(|(module, _)| !module.join("::").starts_with("ui::cli"))
    {
        for path in paths {
            let is_system = matches!(&path[..], [std, part, ..] if std == "std"
                && ["fs", "env", "process", "thread", "net"].contains(&part.as_str()));
            assert!(!is_system && !path.iter().any(outside), "{module:?} uses {path:?}");
        }
    }
}

#[test]
fn no_mode_imports_the_app_or_another_mode() {
    let is_mode = |module: &Name| module.len() > 3 && module[2] == "modes";
    // A lesson lies over a simulation or a game. The others are parts that modes are made of.
    let parts = ["lesson", "text_field", "signs", "glossary"];
    let imports = Crate::read().imports();
    assert!(imports.iter().any(|(from, _)| is_mode(from)));
    for (from, to) in imports.iter().filter(|(from, _)| is_mode(from)) {
        let is_other_mode = is_mode(to) && to[3] != from[3] && !parts.contains(&to[3].as_str());
        assert!(!is_other_mode && to.join("::") != "ui::app::application", "{from:?} uses {to:?}");
    }
}

#[test]
fn a_name_names_one_type() {
    let (mut homes, mut twice) = (BTreeMap::new(), Vec::new());
    for (module, paths) in &Crate::read().0 {
        for pair in paths.windows(2) {
            if ["struct", "enum", "trait"].contains(&pair[0][0].as_str()) && pair[1][0] != "name" {
                twice.extend(
                    homes
                        .insert(pair[1][0].clone(), module.clone())
                        .map(|other| (pair[1].clone(), other, module.clone())),
                );
            }
        }
    }
    assert!(homes.len() > 200 && twice.is_empty(), "{twice:?}");
}
