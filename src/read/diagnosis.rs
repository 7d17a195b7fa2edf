//! The real cause of an error, where the place at which reading stopped would name another.
//!
//! It is asked only once a text has been refused, so it never changes what is accepted.

use super::aut::HEADER_FORM;
use super::comment;
use super::substring::Substring;
use super::syntax::Syntax;
use super::workbench::has_agents;
use crate::base::source::{Fault, Span};
use crate::base::text::{head, quoted};
use crate::syntax::term::word::is_in_name;

/// What is wrong with `text`, which has been read in `syntax` up to `fault`.
pub fn real_cause(text: &str, syntax: Syntax, fault: &Fault) -> Option<Fault> {
    let code = comment::blank_any(text);
    let at = fault.span().unwrap_or_default().start;
    let is_pseuco = syntax == Syntax::Pseuco;
    let in_any_syntax = other_format(text)
        .or_else(|| named_number(&code, is_pseuco, fault))
        .or_else(|| Syntax::foreign(text));
    if in_any_syntax.is_some() || !code.is_char_boundary(at) {
        return in_any_syntax;
    }
    if is_pseuco {
        // The first `:=` is what has made it pseuCo.
        let relabelling = code.find(":=").and_then(|mark| arrow(&code, mark));
        return relabelling.or_else(|| quote_in_pseuco(&code, at));
    }
    block_comment(text, at)
        .or_else(|| other_comment(text, at))
        .or_else(|| arrow(&code, at))
        .or_else(|| value_mark(text, &code, at))
}

/// Our `'a`, where pseuCo has `a!`.
fn quote_in_pseuco(code: &str, at: usize) -> Option<Fault> {
    if !code[at..].starts_with('\'') {
        return None;
    }
    let fault = Span { start: at, end: at + 1 }
        .fault("this text is read as pseuCo, which does not write outputs with a quote");
    Some(fault.help("write `a!` for `'a` and `a?` for `a`, or define with `=` in place of `:=`"))
}

/// A comment of C or Haskell that starts at `at`.
fn other_comment(text: &str, at: usize) -> Option<Fault> {
    let sign = ["/*", "--"].into_iter().find(|&sign| text[at..].starts_with(sign))?;
    if text[at..].trim_start_matches('-').starts_with('>') {
        return None;
    }
    let fault = Span { start: at, end: at + sign.len() }
        .fault(format!("`{sign}` does not start a comment here"));
    Some(fault.help("a comment starts with `*`, `#` or `//`, and ends with its line"))
}

/// Says what a file looks like, if that is a format that we do not read.
pub fn other_format(text: &str) -> Option<Fault> {
    const AS_PNML: &str = "Unravel reads nets in PNML; export or convert this one to PNML";
    let lines = || text.lines().map(str::trim);
    let starts_line = |word: &str| lines().any(|line| line.split_whitespace().next() == Some(word));
    let has_word =
        |word: &str| text.split(|c: char| !c.is_alphanumeric()).any(|other| other == word);
    let after_des =
        text.trim_start().strip_prefix("des").and_then(|rest| rest.trim_start().strip_prefix('('));
    let is_tina = |line: &str| match Vec::from_iter(line.split_whitespace().take(3))[..] {
        ["tr", ..] => line.contains("->"),
        ["pl", _, tokens] => tokens.starts_with('('),
        ["p" | "t", x, y] => x.parse::<f64>().and(y.parse::<f64>()).is_ok(),
        _ => false,
    };
    if after_des.is_some_and(|rest| rest.trim_start().starts_with(char::is_numeric)) {
        return Some(Fault::general(format!(
            "this looks like an .aut file, but its first line is not just three numbers. \
             {HEADER_FORM}"
        )));
    }
    let (what, help) = if has_word("PLACE") && (has_word("MARKING") || has_word("TRANSITION")) {
        ("a Petri net in LoLA's format", AS_PNML)
    } else if [".type", ".places", ".transitions", ".flows"].into_iter().any(starts_line) {
        ("a Petri net or a transition system in APT's format", AS_PNML)
    } else if lines().any(is_tina) {
        ("a Petri net in Tina's format", AS_PNML)
    } else {
        return None;
    };
    Some(looks_like(what, help))
}

/// The message holds the advice too, since a fault without a place shows no help.
fn looks_like(what: &str, help: &str) -> Fault {
    Fault::general(format!("this looks like {what}, which Unravel does not read. {help}"))
}

/// `N = 3;`, `let N = 3;` and `const N := 3;`.
fn named_number(code: &str, is_pseuco: bool, fault: &Fault) -> Option<Fault> {
    Substring::statements(code).find_map(|statement| {
        let start = statement.trimmed().start;
        let written = statement.text.trim().trim_end_matches(';');
        let (left, value) = written.split_once('=')?;
        let words = Vec::from_iter(left.trim_end_matches(':').split_whitespace());
        let (has_keyword, name) = match words[..] {
            [name] => (false, name),
            ["const", _] if !is_pseuco => return None,
            ["const" | "let" | "val" | "var" | "int", name] => (true, name),
            _ => return None,
        };
        let value = value.trim();
        let is_arithmetic = value.chars().all(|c| c.is_ascii_digit() || " +-/%()".contains(c));
        // `0` is a process, and so is pseuCo's `1`.
        let is_process = !value.contains(|c| matches!(c, '1'..='9')) || (is_pseuco && value == "1");
        let is_blamed =
            fault.span().is_some_and(|at| (start..statement.span().end).contains(&at.start))
                || fault.message().contains(&quoted(name));
        let is_number = is_arithmetic && (has_keyword || (!is_process && (is_blamed || is_pseuco)));
        if !is_number || value.is_empty() || !name.chars().all(is_in_name) {
            return None;
        }
        let (name, value) = (head(name, 40), head(value, 20));
        let message = format!("`{name}` is defined as a number, but only a process can stand here");
        let help = if is_pseuco {
            format!("write the number itself, or pass it as a parameter, as in `A[{value}]`")
        } else {
            format!("to give a number a name, write `const {name} = {value};`")
        };
        Some(Span { start, end: start + written.len() }.fault(message).help(help))
    })
}

/// A `(* comment *)` that starts before `at`, or there. Its `*` hides the rest of the line, and its
/// bracket stays open.
fn block_comment(text: &str, at: usize) -> Option<Fault> {
    let mut end = 0;
    let start = text.split_inclusive('\n').find_map(|line| {
        end += line.len();
        let first = line.find(['*', '#', '"'])?;
        let opens = line[..first].ends_with('(') && line[first..].starts_with('*');
        (opens && !line[..first].contains("//")).then(|| end - line.len() + first - 1)
    })?;
    // The end of the text is blamed where its last word stops, which may be inside the comment.
    if start > at || !text[start..].contains("*)") {
        return None;
    }
    let message = "`(* *)` is a comment only in pseuCo. In this file, write `* my comment`";
    let help = "start each line of the comment with `*`, and leave out the brackets";
    Some(Span { start, end: start + 2 }.fault(message).help(help))
}

/// `P[a -> c]`, with `at` between its brackets.
fn arrow(code: &str, at: usize) -> Option<Fault> {
    let start = code[..at].rfind('[').filter(|&start| !code[start..at].contains(']'))?;
    let renaming = code[start + 1..].split([']', ',', '\n']).next()?;
    let (old, new) =
        ["->", "→", "↦", "=>", ":="].into_iter().find_map(|sign| renaming.split_once(sign))?;
    let (old, new) = (head(old.trim(), 20), head(new.trim(), 20));
    let at = Span { start: start + 1, end: start + 1 + renaming.len() };
    let fault = at.fault("a relabelling is written with a slash, and the new name comes first");
    Some(fault.help(format!("to turn `{old}` into `{new}`, write `[{new}/{old}]`")))
}

/// pseuCo's `a!x` or `a?x`, in the statement that `at` is in and not after it. With `=`, the mark
/// is a part of the name, so the error shows only where the value goes on or is used.
fn value_mark(text: &str, code: &str, at: usize) -> Option<Fault> {
    let start = code[..at].rfind([';', '\n']).map_or(0, |end| end + 1);
    let mut marks = code[start..].match_indices(['!', '?']).map(|(offset, _)| start + offset);
    let mark = marks.find(|&mark| {
        let is_spaced = mark == at && code[start..mark].trim_end().ends_with(is_in_name);
        (is_spaced || code[start..mark].ends_with(is_in_name))
            && text[mark + 1..].starts_with(|c| is_in_name(c) || "(\"".contains(c))
    })?;
    if mark > at || has_agents(text) {
        return None;
    }
    let fault = Span { start: mark, end: mark + 1 }.fault(
        "`!` and `?` pass a value only in pseuCo's syntax. This file is read as CCS, because its \
         definitions use `=`",
    );
    Some(fault.help(AS_OURS))
}

pub const NIL_IS_ZERO: &str = "the process that does nothing is the digit `0`";

pub const AS_OURS: &str = "write an output as `'a` or `'a(x)`, and an input as `a` or `a(x)`";
