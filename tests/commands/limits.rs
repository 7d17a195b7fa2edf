//! Large inputs on a small stack, and inputs past a limit.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::{BINARY, piped, unravel};

fn joined(count: usize, joint: &str, part: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(part)).join(joint)
}

/// An unoptimised build is slow, so the inputs here are smaller than the limits, and so is the
/// stack.
#[test]
fn nothing_recurses_over_the_input() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("large.ccs").display().to_string();
    for body in [
        joined(10_000, ".", |i| format!("a{i}")),
        joined(1_500, " + ", |i| format!("a{i}")),
        joined(1_500, " | ", |i| format!("a{i}")),
        format!("A0; {} A10000 = a", joined(10_000, "", |i| format!("A{i} = A{};", i + 1))),
        format!("{}a{}", "(a.".repeat(990), ")\\b".repeat(990)),
    ] {
        std::fs::write(&path, format!("Main = {body}")).unwrap();
        for command in [
            "run $1 --random 3 --backward 0.2 --seed 1 --summary",
            "run $1 --json",
            "net $1 --depth 0",
            "causes $1 --random 2000 --format svg",
            "verify $1 --depth 0",
            "explore $1 --max-states 20",
            "compare Main 0 --model $1 --by fr",
        ] {
            let script = format!("ulimit -s 512; exec $0 {command}");
            let output = Command::new("sh").args(["-c", &script, BINARY, &path]).output().unwrap();
            assert!(
                matches!(output.status.code(), Some(0 | 1 | 3)),
                "{command} on {}: {output:?}",
                &body[..20]
            );
        }
    }
}

#[test]
fn past_a_limit_the_message_names_it() {
    let doubling = joined(40, "", |i| format!("A{i} = A{0} | A{0};", i + 1)) + "A40 = a; A0";
    for command in ["run", "net", "verify", "explore"] {
        unravel(&[command, &doubling]).refuses("ready at once than the limit of 100,000");
    }
    let sums = joined(28, "", |i| format!("A{i} = A{0} + A{0};", i + 1)) + "A28 = 0 | 0;";
    for command in [
        &["explore", &format!("{sums} a.(b + A0)")][..],
        &["explore", &format!("{sums} a.(b + A0)"), "--markings"],
        &["compare", &format!("{sums} a.(b + A0)"), "a.(b + b)"],
        &["run", &format!("{sums} <*,a,A0>.<> |> b")],
    ] {
        unravel(command).refuses("than the limit of 1,000,000");
    }
    piped(&vec![b' '; (16 << 20) + 1], &["run", "-"]).refuses("limit of 16 MiB");
    unravel(&["run", &format!("{}a", "(".repeat(1_001))]).refuses("limit of 1,000");
    unravel(&["run", "A = a.A", "--random", "20000"]).refuses("--summary");
    piped(format!("<pnml>{}", "<page>".repeat(5_000)).as_bytes(), &["run", "-"])
        .refuses("nested deeper");
}

#[test]
fn an_error_in_a_huge_line_shows_a_short_excerpt_without_control_characters() {
    let line = format!("{0}\x1b[2J{0}0", "a.".repeat(50_000));
    let error = piped(line.as_bytes(), &["run", "-"]).exits(2).notes(":1:100001").err;
    assert!(error.len() < 400 && !error.contains('\x1b'), "{error}");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly_and_with_its_verdict() {
    let failing = format!("A = a; {}", "check A: ff;".repeat(5_000));
    for (arguments, exit) in
        [(&["run", "A = a.A", "--random", "1000"][..], 0), (&["check", &failing], 1)]
    {
        let mut command = Command::new(BINARY);
        command.args(arguments).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(exit), Vec::new()));
    }
}

#[test]
fn scopes_that_pile_up_are_charged_to_the_search() {
    let chain = joined(9_000, "", |i| format!("A{i} = a.(A{}\\c{i});", i + 1)) + "A9000 = x\\x;";
    piped(chain.as_bytes(), &["explore", "-"]).exits(3).notes("steps of work");
}

/// Each value makes a string of 9,000 bytes, so that the allowance is soon met.
#[test]
#[cfg(target_os = "linux")]
fn under_a_cap_of_one_gigabyte_a_search_names_its_bound() {
    let model = format!("S(s) = a(x:0..400000).'b(s ^ x); S(\"{}\")", "s".repeat(9_000));
    for (command, exit, words) in [
        ("explore \"$1\"", 3, "memory limit; to raise this limit, use --max-states"),
        ("check \"$1\" 'always not deadlock'", 3, "use --max-states with a number above 5,000,000"),
    ] {
        let script = format!("ulimit -v 1000000; exec $0 {command} 2>&1");
        let output = Command::new("sh").args(["-c", &script, BINARY, &model]).output().unwrap();
        let said = String::from_utf8(output.stdout).unwrap();
        assert!(output.status.code() == Some(exit) && said.contains(words), "{command}: {said}");
    }
}

#[test]
fn a_bound_of_nothing_or_one_is_named_as_the_cause() {
    let explore =
        |more: &[&str]| unravel(&[&["explore", "(a.x + b.y + c.z) \\ {x, y, z}"], more].concat());
    let none = explore(&["--max-ways", "0"]).exits(0).prints("because --max-ways is 0");
    assert!(none.out.contains("3 deadlocks") && !none.out.contains("more"), "{none:?}");
    explore(&["--max-ways", "1"])
        .exits(0)
        .prints("And 2 more deadlocks. Raise --max-ways to see the paths to them");
    explore(&["--max-ways", "2"])
        .exits(0)
        .prints("And 1 more deadlock. Raise --max-ways to see the path");
    explore(&["--runs", "--max-runs", "0"])
        .exits(0)
        .prints("No run is listed")
        .notes("--max-runs is 0");
    explore(&["--runs", "--max-runs", "1"])
        .exits(0)
        .prints("And 2 more classes")
        .notes("--max-runs is 1");
    explore(&["--max-states", "0"]).exits(3).notes("--max-states 0 counts as 1");
    explore(&["--max-states", "1"]).exits(3).notes("the limit of 1 state;");
    // All four states are found. It is the five markings that pass the bound.
    let runs = unravel(&["explore", "a.b + b.a", "--runs", "--max-states", "4"]).exits(3);
    runs.prints("4 states, 4 transitions\n").notes("the runs are not counted");
}
