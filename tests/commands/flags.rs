//! No flag is dropped in silence: it changes the result, draws a note, or is refused.
//!
//! The commands and their flags are read from `--help`. Each flag is tried in each setting of its
//! command, so a new flag or command fails here until it has a sample or a setting.

use std::collections::BTreeMap;
use std::fs;

use crate::{Outcome, in_folder, unravel};

/// A value that is not the default, for each flag that takes one.
#[rustfmt::skip]
const SAMPLES: &[(&str, &str)] = &[
    ("--term", "z"), ("--process", "B"), ("--syntax", "revccs"), ("--do", "a"),
    ("--script", "steps.txt"), ("--random", "1"), ("--seed", "1"), ("--backward", "0.5"),
    ("--irreversible", "a"), ("--rules", "ccsk"), ("--save", "new.run"), ("--output", "new.txt"),
    ("--format", "dot"), ("--depth", "1"), ("--max-states", "1"), ("--max-ways", "0"),
    ("--max-runs", "0"), ("--properties", "asked.mu"), ("--model", "C=c;"), ("--by", "weak,sim"),
    ("--as", "defender"), ("--lesson", "step"), ("--view", "rule"), ("--check", "saved.run"),
    ("--page", "https://example.org/"), ("--new", "new.lesson"),
    ("--labels", "numbers"), ("--level", "ccs"), ("--student", "s1"), ("--students", "class.csv"),
    ("--id", "name"), ("--feedback", "feedback"), ("--set", "N=1"),
];

/// A recursive term, a net with a cycle, an unravel net, a saved run, and a link.
const MODELS: &[&str] = &["model.ccs", "cycle.pnml", "unravel.pnml", "saved.run", "link.txt"];

/// What else is on the command line: each of the first list, with each of the second.
fn settings(command: &str) -> (&'static [&'static str], &'static [&'static str]) {
    match command {
        "run" => (MODELS, &["", "--json", "--summary", "--latex", "--rules=rccs"]),
        "net" => (MODELS, &["", "--format=json", "--format=svg", "--format=pnml", "--near"]),
        "causes" => (MODELS, &["--do=a", "--do=a --format=tikz"]),
        "channels" => (&["model.ccs", "saved.run", "link.txt", "phones"], &["", "--format=tikz"]),
        "events" => (MODELS, &["", "--json", "--format=svg"]),
        "theorems" => (&["a.b|'a", "unravel.pnml"], &["", "--json"]),
        // The markings of a recursive model never end.
        "explore" => (
            &[
                "model.ccs --max-states=30",
                "cycle.pnml --max-states=30",
                "unravel.pnml",
                "saved.run",
            ],
            &["", "--json", "--format=aut", "--format=svg"],
        ),
        "check" => (MODELS, &["[a][b]ff", "<a><undo~a>tt --json"]),
        "compare" => (
            &["a.b|c a.(b|c)+c.a.b", "model.ccs twice.ccs", "unravel.pnml a.b", "link.txt a.b"],
            &["", "--json", "--by=strong", "--preorder"],
        ),
        "link" => (
            &[
                "model.ccs",
                "several.ccs",
                "cycle.pnml",
                "saved.run",
                "link.txt",
                "tea.lesson",
                "--lesson=interleaving",
            ],
            &[""],
        ),
        "learn" => (&["--list", "--new=-", "tea.lesson --check=saved.run"], &[""]),
        "sheet" => (&["tea.sheet --test", "tea.sheet --output=-", "--new=-"], &[""]),
        "mark" => (&["tea.sheet answers.txt"], &["", "--json"]),
        "examples" => (&["", "mutex"], &[""]),
        "completions" => (&["bash"], &[""]),
        "man" | "licences" => (&[""], &[""]),
        _ => panic!("`{command}` has no setting to try its flags in"),
    }
}

/// Whether the flag asks for what this result is anyway.
fn is_met(flag: &str, line: &str, result: &Outcome) -> bool {
    let is = |command| line.starts_with(command);
    match flag {
        "--ascii" => result.out.is_ascii(),
        // Names are exact where no terminal shows them, and here they are short as well.
        "--full" => true,
        // A lane that started as a constant has that name either way.
        "--short" if is("causes") => line.contains("tikz") && !line.contains(".pnml"),
        "--short" => is("run") && !line.contains(".pnml") && !result.out.starts_with(['{', '%']),
        // These decide what can be undone, and nothing is, nor is a reversing transition shown.
        "--irreversible" | "--no-keys" => {
            is("run") || is("causes") || is("check") || is("net cycle.pnml")
        }
        // Without a silent step, each step is a transaction.
        "--backtrack" => !line.contains("saved.run") || is("run") || is("causes"),
        "--near" => is("net cycle.pnml"),
        // A bound that is not reached.
        "--depth" => {
            line.contains("undo")
                || (is("compare model.ccs") && !line.contains("--by") && !line.contains("--pre"))
        }
        "--cadp" => line.contains("aut") && !result.out.contains("tau"),
        _ => false,
    }
}

/// The lines under a heading of `--help`.
fn help(command: &str, heading: &str) -> Vec<String> {
    let help =
        unravel(&Vec::from_iter([command, "-h"].into_iter().filter(|word| !word.is_empty())))
            .exits(0)
            .out;
    let lines = help.lines().skip_while(|line| *line != heading).skip(1);
    lines.take_while(|line| !line.is_empty()).map(str::to_owned).collect()
}

/// Each flag of a command, and whether it takes a value.
pub fn flags(command: &str) -> Vec<(String, bool)> {
    let flag = |line: &String| {
        let mut words = line.get(6..).filter(|rest| rest.starts_with("--"))?.split(' ');
        Some((words.next()?.to_owned(), words.next().is_some_and(|next| next.starts_with('<'))))
    };
    let mut flags = Vec::from_iter(help(command, "Options:").iter().filter_map(flag));
    flags.retain(|(flag, _)| !["--help", "--version"].contains(&flag.as_str()));
    assert!(flags.len() > 1, "{command}");
    flags
}

fn with_sample((flag, takes_value): &(String, bool)) -> String {
    match SAMPLES.iter().find(|sample| sample.0 == flag) {
        Some((_, value)) => format!("{flag}={value}"),
        None if *takes_value => panic!("{flag} has no sample"),
        None => flag.clone(),
    }
}

/// A folder with a model of each kind. Each of them can do `a` and then `b`.
struct Desk(tempfile::TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        let cycle = "<pnml><net id='n'><place id='p'><initialMarking><text>1</text></initialMarking></place>
            <place id='q'/><place id='r'/><transition id='a'/><transition id='b'/><transition id='c'/>
            <place id='s'/><transition id='d'/><arc source='q' target='d'/><arc source='d' target='s'/>
            <arc source='p' target='a'/><arc source='a' target='q'/><arc source='q' target='b'/>
            <arc source='b' target='p'/><arc source='q' target='c'/><arc source='c' target='r'/>
            <finalmarkings><marking><place idref='p'><text>1</text></place></marking></finalmarkings></net></pnml>";
        for (name, text) in [
            ("model.ccs", "A = a.(b.A + c.(d)\\d + c);"),
            ("twice.ccs", "A = a.b.a.b.A;"),
            ("several.ccs", "A = a.b; B = a.c;"),
            ("cycle.pnml", cycle),
            ("steps.txt", "a"),
            ("asked.mu", "prop Asked = <a>tt"),
            ("tea.lesson", "unravel lesson 1\nmodel a.b\ntask Go.\ngoal finished"),
            (
                "tea.sheet",
                "unravel sheet 1\nquestion q\ntask Go.\nverdict check a.b: always not <c>tt\nsolution yes",
            ),
            ("answers.txt", "unravel answers 1\nstudent s1\nanswer q\nyes"),
            ("class.csv", "id,name\ns1,one\ns2,two"),
        ] {
            fs::write(desk.0.path().join(name), text).unwrap();
        }
        for line in [
            "net a.b.(tau.(f)\\f+c.(e|'e)) -o unravel.pnml",
            "run a.b.(tau.(f)\\f+c.(e|'e)) --save saved.run",
            "link model.ccs -o link.txt",
        ] {
            desk.run(line).exits(0);
        }
        desk
    }

    /// `~` is a blank inside an argument.
    fn run(&self, line: &str) -> Outcome {
        let words = Vec::from_iter(line.split_whitespace().map(|word| word.replace('~', " ")));
        let outcome =
            in_folder(self.0.path(), b"", &Vec::from_iter(words.iter().map(String::as_str)));
        for name in ["new.run", "new.txt", "new.lesson", "feedback/s1.txt"] {
            let path = self.0.path().join(name);
            if let Ok(text) = fs::read_to_string(&path) {
                fs::remove_file(path).unwrap();
                return Outcome { out: format!("{}{name}: {text}", outcome.out), ..outcome };
            }
        }
        outcome
    }
}

#[test]
fn every_flag_of_every_command_changes_the_result_draws_a_note_or_is_refused() {
    let (desk, mut silent) = (Desk::new(), BTreeMap::<_, Vec<_>>::new());
    let commands = help("", "Commands:");
    let commands = commands.iter().filter_map(|line| line.get(2..)?.split(' ').next());
    for command in commands.filter(|command| !["", "help"].contains(command)) {
        let ((models, others), flags, mut tried) = (settings(command), flags(command), 0);
        for (model, other) in
            models.iter().flat_map(|model| others.iter().map(move |other| (model, other)))
        {
            let line = format!("{command} {model} {other}");
            let plain = desk.run(&line);
            // A net has no rules, for instance.
            if plain.exit == Some(2) {
                continue;
            }
            tried += 1;
            for flag in flags.iter().filter(|flag| !line.contains(&flag.0)) {
                let flagged = desk.run(&format!("{line} {}", with_sample(flag)));
                if flagged == plain && !is_met(&flag.0, &line, &plain) {
                    silent.entry(format!("{command} {}", flag.0)).or_default().push(line.clone());
                }
            }
        }
        assert!(
            4 * tried >= 3 * models.len() * others.len(),
            "{command}: only {tried} settings work"
        );
    }
    assert!(silent.is_empty(), "{silent:#?}");
}

#[test]
fn a_flag_before_the_command_is_refused() {
    let desk = Desk::new();
    for flag in flags("").iter().filter(|flag| flag.0 != "--ascii") {
        let needed = if flag.0 == "--backward" { "--random=0" } else { "" };
        desk.run(&format!("{} {needed} run a", with_sample(flag)))
            .refuses("the command comes first");
    }
    assert!(desk.run("--ascii run a").exits(0).out.is_ascii());
}

#[test]
fn flags_that_need_another_take_effect_beside_it() {
    let desk = Desk::new();
    desk.run("run a --save kept.run").exits(0);
    for (line, flag) in [
        ("run a|b|c|d|e|f --random=6 --seed=1", "--backward=0.9"),
        ("run a --save kept.run", "--force"),
        ("run hyman --random=9 --seed=1", "--short"),
        ("run hyman --random=9 --seed=1 --rules=rccs", "--short"),
        ("run hyman --random=9 --seed=1 --short", "--full"),
        ("run a.b --do=a", "--irreversible=a"),
        ("run a.b --do=a", "--no-keys"),
        ("run a.b --do=a", "--backtrack"),
        ("check tau.a <a>tt", "--backtrack"),
        ("compare tau.a a --by=strong", "--backtrack"),
        ("explore tau.a --json", "--backtrack"),
        ("causes a.b --do=a;b;undo", "--irreversible=b"),
        ("check a.b <a><undo~a>tt", "--irreversible=a"),
        ("net cycle.pnml --unfold", "--forward-only"),
        ("net cycle.pnml --unfold", "--depth=1"),
        ("explore a|b --runs", "--max-runs=1"),
        ("compare several.ccs several.ccs -p A", "-p B"),
        ("compare a.b a.b+a.b --by=strong", "--relation"),
    ] {
        assert_ne!(desk.run(line).out, desk.run(&format!("{line} {flag}")).out, "{line} {flag}");
    }
    desk.run("compare A=a.(A|b); B=a.(B|(b+b)); --by=fr --max-states=9 --depth=2")
        .exits(3)
        .prints("within 2 actions")
        .notes("use --depth with a number above 2");
    let seeded = |seed| desk.run(&format!("run a|b|c|d|e|f --random=6 --seed={seed}")).out;
    assert_ne!(seeded(1), seeded(2));
}

#[test]
fn a_note_names_what_does_not_apply() {
    let desk = Desk::new();
    desk.run("link model.ccs --view=net -o view.txt").exits(0);
    desk.run("run a.b --save=.hidden.run").exits(0);
    desk.run("link a.b --do=a --lesson=tea.lesson -o answer.txt").exits(0);
    for (line, note) in [
        ("run a --seed=1", "--seed does not apply"),
        ("run a --short --json", "--short changes nothing"),
        ("run a --full --summary", "--full do not apply"),
        ("net a --unfold", "--unfold does not apply"),
        ("net cycle.pnml --short", "--short does not apply"),
        ("net cycle.pnml --forward-only --no-keys", "--forward-only does not apply"),
        ("net a --format=svg --ascii", "--ascii does not apply"),
        ("net view.txt", "does not use the link's view"),
        ("run answer.txt", "does not use the link's lesson"),
        ("run tests/formats/v1-work.link", "text in the editor"),
        ("compare a b --depth=2", "one process has only finite runs"),
        ("compare model.ccs twice.ccs --depth=2 --by=weak", "it is for hp and fr only"),
        ("compare a b --model=model.ccs", "neither P nor Q uses"),
        ("compare a b --relation", "no proof to print"),
        ("compare a b --play --by=weak,strong", "only strong is played"),
        ("compare a b --play -o new.txt", "-o does not apply"),
        ("compare model.ccs twice.ccs -p A -p A -p A", "at most one -p for each file"),
        ("compare - a --model=-", "only one thing"),
        ("link a --random=5", "stopped after 1 random step"),
        ("link cycle.pnml -p A", "-p and --syntax do not apply"),
        ("link several.ccs --no-keys", "choose one of the model's processes with -p"),
        ("link tea.lesson --do=a", "steps cannot be added to a lesson"),
        ("link tea.lesson --lesson=step", "uses the one from --lesson"),
        ("link --lesson=interleaving --view=net", "--view does not apply"),
        ("tea.lesson --replay", "--replay do not apply"),
        ("tea.lesson --irreversible=a", "a lesson or a sheet has its own options"),
        ("answer.txt --do=b", "a lesson or a sheet has its own start"),
        ("-p A", "no model is named"),
        ("learn tea.lesson -o new.txt", "-o applies only to --check"),
        ("learn --new=new.pnml", "Use a name that ends in .lesson"),
        ("learn tea.lesson --check=.", "hidden files are not checked"),
    ] {
        let line = line.replace("tests/", concat!(env!("CARGO_MANIFEST_DIR"), "/tests/"));
        desk.run(&line).notes(note);
    }
    for line in [
        "compare A a.b --model=model.ccs",
        "compare (a)\\L a --model=set.ccs",
        "compare p a.nil --model=p.ccs",
    ] {
        fs::write(desk.0.path().join("set.ccs"), "set L = {a}; A = a;").unwrap();
        fs::write(desk.0.path().join("p.ccs"), "proc p = b.nil").unwrap();
        assert!(!desk.run(line).exits(1).err.contains("--model"), "{line}");
    }
}
