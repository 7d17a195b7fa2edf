//! The real binary, run as users and their scripts run it.

#![allow(clippy::unwrap_used, clippy::panic, reason = "a test fails by panicking")]

mod analysis;
mod aut;
mod backtracking;
mod bisimulations;
mod cases;
mod channels;
mod check;
mod data;
mod dialects;
#[cfg(unix)]
mod docs;
mod figures;
mod files;
mod flags;
mod formulas;
mod layers;
mod levels;
mod library;
#[cfg(unix)]
mod limits;
mod links;
mod marking;
mod misread;
mod nets;
mod operands;
mod run;
mod sheets;
#[cfg(unix)]
mod terminal;
mod unfolding;
mod values;
mod verify;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use serde_json::Value;

const BINARY: &str = env!("CARGO_BIN_EXE_unravel");

#[derive(Debug, PartialEq)]
struct Outcome {
    exit: Option<i32>,
    out: String,
    err: String,
}

fn unravel(args: &[&str]) -> Outcome {
    piped(b"", args)
}

fn piped(input: &[u8], args: &[&str]) -> Outcome {
    in_folder(Path::new(env!("CARGO_MANIFEST_DIR")), input, args)
}

fn in_folder(folder: &Path, input: &[u8], args: &[&str]) -> Outcome {
    let mut command = Command::new(BINARY);
    command.args(args).current_dir(folder);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // It may refuse the input before it has read all of it.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Outcome { exit: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
}

impl Outcome {
    #[track_caller]
    fn exits(self, code: i32) -> Self {
        assert_eq!(self.exit, Some(code), "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn prints(self, words: &str) -> Self {
        assert!(self.out.contains(words), "no `{words}` in:\n{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    fn notes(self, words: &str) -> Self {
        assert!(self.err.contains(words), "no `{words}` in:\n{}", self.err);
        self
    }

    /// It ended with a message and no result.
    #[track_caller]
    fn refuses(self, words: &str) {
        assert_eq!(self.exits(2).notes(words).out, "");
    }

    #[track_caller]
    fn json(self) -> Value {
        serde_json::from_str(&self.out).unwrap_or_else(|_| panic!("no JSON: {self:?}"))
    }
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn sorted<'a>(values: impl IntoIterator<Item = &'a Value>) -> Vec<&'a str> {
    let mut texts = Vec::from_iter(values.into_iter().map(text));
    texts.sort_unstable();
    texts
}
