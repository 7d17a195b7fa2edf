//! Turns the parser's list of expected rules into advice.
//!
//! It is used only once a parse has failed, so it never changes what is accepted.

use pest::error::{Error, ErrorVariant, InputLocation};

use crate::base::source::{Fault, Span};
use crate::base::text::quoted;
use crate::syntax::term::word::is_in_name;

/// Where the parser stopped.
pub fn position<R>(error: &Error<R>) -> usize {
    let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
    at
}

/// The rules that could have gone on from there.
pub fn wanted_rules<R>(error: &Error<R>) -> &[R] {
    match &error.variant {
        ErrorVariant::ParsingError { positives, .. } => positives,
        ErrorVariant::CustomError { .. } => &[],
    }
}

/// For the other tools' syntaxes. `wanted` names the rules that are worth naming.
pub fn in_dialect<R: Copy>(
    error: &Error<R>,
    text: &str,
    wanted: impl Fn(R) -> Option<&'static str>,
) -> Fault {
    let at = position(error);
    let what =
        wanted_rules(error).iter().find_map(|&rule| wanted(rule)).unwrap_or("something else");
    let (span, found) = found(text, at);
    let help = match advice(&text[at..]) {
        Some(advice) if text[at..].starts_with(['@', '$']) => advice,
        _ => "if the text is in another tool's syntax, name that syntax with --syntax",
    };
    span.fault(format!("expected {what}, found {found}")).help(help)
}

/// Something follows a complete process, at `at`.
pub fn missing_operator(text: &str, at: usize) -> Fault {
    let (span, found) = found(text, at);
    let after_name = text[..at].ends_with(char::is_alphanumeric);
    let help = keyword_advice(&text[..at])
        .unwrap_or("put an operator between the two: `a.b`, `a + b`, `a | b`");
    match text[at..].chars().next() {
        Some('(') if after_name => {
            span.fault("this bracket is not closed before the next `;`").help("add a `)`")
        }
        Some('=') => misplaced_equals(text, span),
        Some('/')
            if text[at + 1..].trim_start().starts_with(|c: char| c == '{' || c.is_alphabetic()) =>
        {
            span.fault("a restriction uses a backslash `\\`, and not a slash `/`")
                .help("to restrict `a`, write `P \\ {a}`. To rename it to `b`, write `P[b/a]`")
        }
        _ => span
            .fault(format!("expected `.`, `+`, `|` or `;`, found {found}"))
            .help(values_advice(text, at).or(advice(&text[at..])).unwrap_or(help)),
    }
}

/// The right form, if one of the last two words was read as an action but is likely a keyword.
fn keyword_advice(before: &str) -> Option<&'static str> {
    let statement = before.rsplit([';', '\n']).next()?;
    statement.split_whitespace().rev().take(2).find_map(|word| match word {
        "par" | "sum" => Some("an index goes in brackets, as in `par (i:1..3) P`"),
        "irreversible" => Some("write `irreversible pay, ship;`"),
        "backtrack" | "backtracking" => Some(
            "write `backtracking Sys` at the end of the model, or `check backtracking Sys: F;`",
        ),
        _ => None,
    })
}

/// An `=` after something that cannot be defined, most often a name in lower case.
fn misplaced_equals(text: &str, equals: Span) -> Fault {
    let line = text[..equals.start].rsplit([';', '\n']).next().unwrap_or_default().trim_start();
    let left = line.strip_prefix("agent ").unwrap_or(line).trim_start();
    let name = left.split('(').next().unwrap_or_default().trim_end();
    let mut letters = name.chars();
    let first = letters.next().filter(|c| c.is_lowercase() && name.chars().all(is_in_name));
    let Some(first) = first else {
        return equals
            .fault("only the name of a process can come before `=`")
            .help("write each definition as `Name = process;`, with a `;` at its end");
    };
    let start = equals.start - left.len();
    let at = Span { start, end: start + name.len() };
    if text[equals.end..].trim_start().starts_with('{') {
        return at
            .fault("the definition of a set must start with `set`")
            .help("write `set L = {a, b};`, with a capital letter at the start of the name");
    }
    let capital = quoted(&format!("{}{}", first.to_uppercase(), letters.as_str()));
    at.fault("the name of a process must start with a capital letter")
        .help(format!("write {capital}. A name in lower case is an action"))
}

/// Advice for a statement that seems to mean a condition or values.
pub fn values_advice(text: &str, at: usize) -> Option<&'static str> {
    let line = text[..at].rsplit([';', '\n']).next().unwrap_or_default();
    let mut before_brackets = line.match_indices(" (").map(|(blank, _)| &line[..blank]);
    let is_keyword = |before: &str| {
        ["when", "if", "then", "else"].iter().any(|keyword| before.ends_with(keyword))
    };
    let follows =
        |keyword: &str| line.split(|c: char| !c.is_alphanumeric()).any(|word| word == keyword);
    if follows("when") && !line.contains("when (") && !line.contains("when(") {
        Some("put the test in brackets: `when (n > 0) P`")
    } else if follows("if") {
        Some("a condition is written `if n > 0 then P else Q`")
    } else if before_brackets
        .any(|before| before.ends_with(char::is_alphanumeric) && !is_keyword(before))
        || (text[at..].starts_with('(') && line.trim_end().ends_with(char::is_alphanumeric))
    {
        Some(
            "to pass a value, write `a(1)` with no space. If the bracket starts a process, put \
             `.`, `+` or `|` before it",
        )
    } else {
        None
    }
}

/// Advice for characters whose purpose is plain, though CCS has no place for them.
pub fn advice(rest: &str) -> Option<&'static str> {
    Some(match rest.chars().next()? {
        '\'' | '’' | '‘' => "a co-action is a quote and then a name in lower case: `'a`",
        '"' | '“' | '”' => {
            "a co-action has one single quote, as in `'a`; do not put quotes around a term"
        }
        '\u{fffd}' => "this character was lost when the file was saved; save it as UTF-8",
        '$' => "`$` belongs to timed CCS, which is not supported",
        '@' => "`@` (divergence in the Concurrency Workbench) is not supported",
        '%' | '&' => "only the operators of plain CCS are supported",
        '1'..='9' => "names start with a letter, and the only number is the process `0`",
        '-' | '→' => "a prefix is written with a dot: `a.P`",
        _ => return None,
    })
}

/// The word or character at `at`, and how to speak of it.
pub fn found(text: &str, at: usize) -> (Span, String) {
    let rest = &text[at..];
    let word = rest.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    let span = |length| Span { start: at, end: at + length };
    match rest.chars().next() {
        None => (Span::at(text.trim_end().len()), "the end of the text".to_owned()),
        Some(_) if !word.is_empty() => (span(word.len()), quoted(word)),
        Some(c) if c.is_ascii_graphic() => (span(1), format!("`{c}`")),
        Some(c) if c.is_control() => (span(c.len_utf8()), format!("U+{:04X}", u32::from(c))),
        Some(c) => (span(c.len_utf8()), format!("`{c}` (U+{:04X})", u32::from(c))),
    }
}
