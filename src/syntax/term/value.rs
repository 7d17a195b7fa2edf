//! Integers, booleans, strings, names and channels, and the labels that carry them: `get(2)`, `'put(4)`,
//! `pair(1,2)`.
//!
//! A value has one spelling, which reads back. So two labels are the same exactly when their texts
//! are.

use std::fmt::{self, Display, Write};
use std::sync::Arc;

use super::fresh::{FreshChannel, Serial};
use super::word;
use crate::base::source::{Fault, Span};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Integer(i64),
    Boolean(bool),
    Text(Arc<str>),
    /// A member of an `enum`.
    Name(Arc<str>),
    /// A free channel: one that is known by its name.
    Channel(Arc<str>),
    Fresh(Arc<FreshChannel>),
    /// `_`, which only `_` receives. It tells pseuCo's `a(1)!`, an index alone, from its `a!1`.
    Nothing,
}

pub type Values = Arc<[Value]>;

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Integer(number) => number.fmt(f),
            Self::Boolean(truth) => truth.fmt(f),
            Self::Name(name) | Self::Channel(name) => f.write_str(name),
            Self::Fresh(channel) => channel.fmt(f),
            Self::Nothing => f.write_char('_'),
            Self::Text(text) => f.write_str(&in_quotes(text)),
        }
    }
}

/// What may follow a backslash in a string, and the character that the two stand for.
const ESCAPES: [(char, char); 4] = [('"', '"'), ('\\', '\\'), ('t', '\t'), ('n', '\n')];

/// `text` as a string is written: on one line, and so that [`unquoted`] gives it back.
pub fn in_quotes(text: &str) -> String {
    let mut written = String::from('"');
    for c in text.chars() {
        match ESCAPES.into_iter().find(|&(_, meant)| meant == c) {
            Some((letter, _)) => written.extend(['\\', letter]),
            None => written.push(c),
        }
    }
    written + "\""
}

/// A backslash before a character that it gives no meaning to, at these bytes of its string.
#[derive(Debug)]
pub struct UnknownEscape {
    at: Span,
}

impl UnknownEscape {
    /// The error, if the string starts at `start` in its text.
    pub fn fault(self, start: usize) -> Fault {
        self.at.shifted(start).fault("this is an unknown escape").help(
            r#"write `\t` for a tab, `\n` for a line end, `\"` for a quote and `\\` for a backslash"#,
        )
    }
}

/// What a string holds. `written` starts and ends with its quotes.
pub fn unquoted(written: &str) -> Result<String, UnknownEscape> {
    let mut text = String::new();
    let mut chars = written[..written.len() - 1].char_indices().skip(1);
    while let Some((start, c)) = chars.next() {
        if c != '\\' {
            text.push(c);
            continue;
        }
        let next = chars.next().map_or('"', |(_, next)| next);
        let Some((_, meant)) = ESCAPES.into_iter().find(|&(letter, _)| letter == next) else {
            return Err(UnknownEscape { at: Span { start, end: start + 1 + next.len_utf8() } });
        };
        text.push(meant);
    }
    Ok(text)
}

/// The length of the string in quotes that `text` starts with, if that is closed on its line.
pub fn string_length(text: &str) -> Option<usize> {
    let mut chars = text.strip_prefix('"')?.char_indices();
    while let Some((at, c)) = chars.next() {
        match c {
            '\n' => break,
            '"' => return Some(at + 2),
            '\\' => {
                chars.next();
            }
            _ => {}
        }
    }
    None
}

/// Each character of `text` that is in no string, with its position.
pub fn outside_strings(text: &str) -> impl Iterator<Item = (usize, char)> {
    // A quote that is never closed is looked at once, and so are those after it on its line.
    let (mut resume, mut unclosed_until) = (0, 0);
    text.char_indices().filter(move |&(at, c)| {
        if at >= resume.max(unclosed_until) && c == '"' {
            match string_length(&text[at..]) {
                Some(length) => resume = at + length,
                None => unclosed_until = text[at..].find('\n').map_or(text.len(), |end| at + end),
            }
        }
        at >= resume
    })
}

/// The same of those that are in no round bracket either. One that closes counts as outside.
pub fn outside_brackets(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0;
    outside_strings(text).filter(move |&(_, c)| {
        match c {
            '(' => depth += 1,
            ')' => depth -= 1,
            _ => {}
        }
        depth == 0
    })
}

/// Whether a comment starts here, in a script or in an answer that is written line by line.
pub fn starts_comment(text: &str) -> bool {
    ["#", "*", "//"].iter().any(|mark| text.starts_with(mark))
}

/// The parts of `text` between each `sign` that is in no string.
pub fn split_outside_strings(text: &str, sign: char) -> impl Iterator<Item = &str> {
    let signs = outside_strings(text).filter(move |&(_, c)| c == sign).map(|(at, _)| at);
    let mut start = 0;
    signs.chain([text.len()]).map(move |end| {
        let part = &text[start..end];
        start = end + sign.len_utf8();
        part
    })
}

/// The items between commas. A comma in a string, or in brackets, is part of an item: `'put(1,2)`.
pub fn split_list(list: &str) -> Vec<String> {
    let mut commas = Vec::new();
    // For each bracket that is open: how many commas came before it.
    let mut open = Vec::new();
    for (at, c) in outside_strings(list) {
        match c {
            '(' | '[' | '{' => open.push(commas.len()),
            ')' | ']' | '}' => commas.truncate(open.pop().unwrap_or(commas.len())),
            ',' => commas.push(at),
            _ => {}
        }
    }
    let starts = [0].into_iter().chain(commas.iter().map(|comma| comma + 1));
    let ends = commas.iter().copied().chain([list.len()]);
    starts.zip(ends).map(|(start, end)| list[start..end].trim().to_owned()).collect()
}

impl Value {
    pub fn fresh(written: &Arc<str>, serial: Serial) -> Self {
        Self::Fresh(Arc::new(FreshChannel { written: Arc::clone(written), serial }))
    }

    pub fn is_channel(&self) -> bool {
        matches!(self, Self::Channel(_) | Self::Fresh(_))
    }

    pub fn is_fresh(&self) -> bool {
        matches!(self, Self::Fresh(_))
    }

    /// The number of a stand-in for a fresh channel.
    pub fn stand_in(&self) -> Option<u32> {
        let Self::Fresh(channel) = self else { return None };
        if let Serial::StandIn(number) = channel.serial { Some(number) } else { None }
    }

    /// Its spelling, with a fresh channel called as the model writes it: `x` for `x_2`.
    pub fn as_written(&self) -> String {
        if let Self::Fresh(channel) = self { channel.written.to_string() } else { self.to_string() }
    }

    /// The value that is spelled `text`.
    pub fn read(text: &str) -> Option<Self> {
        if string_length(text) == Some(text.len()) {
            return unquoted(text).ok().map(|text| Self::Text(text.into()));
        }
        match text {
            "true" => Some(Self::Boolean(true)),
            "false" => Some(Self::Boolean(false)),
            "_" => Some(Self::Nothing),
            _ => text.parse().ok().map(Self::Integer),
        }
    }

    /// The values of `1, "a", yes`. Only a model can tell whether it has a value of that name.
    pub fn read_all(text: &str) -> Option<Values> {
        let value = |part: &str| {
            let is_name = word::variable_length(part) == Some(part.len());
            Self::read(part).or_else(|| is_name.then(|| Self::Name(word::name(part).into())))
        };
        split_outside_strings(text, ',').map(|part| value(part.trim())).collect()
    }
}

/// `1, "a"`, as [`Value::read_all`] takes them.
pub fn spelled(values: &[Value]) -> String {
    Vec::from_iter(values.iter().map(Value::to_string)).join(", ")
}

/// `name(one,other)`.
pub fn applied(name: &str, arguments: impl IntoIterator<Item = impl Display>) -> String {
    let mut text = name.to_owned();
    for (position, argument) in arguments.into_iter().enumerate() {
        let _ = write!(text, "{}{argument}", if position == 0 { '(' } else { ',' });
    }
    text + ")"
}

/// A label without its values, and what stands between its brackets if it has any.
pub fn split_label(label: &str) -> (&str, Option<&str>) {
    let call = label.strip_suffix(')').and_then(|rest| rest.split_once('('));
    call.map_or((label, None), |(name, inside)| (name, Some(inside)))
}

/// How a label that a user writes picks among a model's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matching {
    /// A net's labels can have any spelling, brackets too.
    Verbatim,
    /// A bare `get` is `get` with any value, or with none.
    ByChannel,
    /// The same, and `_` is any one value.
    WithWildcards,
    /// For a net that has a label such as `get()`, which then does not stand for `get`.
    Exact,
}

impl Matching {
    /// `get()` is `get` without a value.
    pub fn fits(self, wanted: &str, label: &str) -> bool {
        let is_empty_call = || wanted.strip_suffix("()") == Some(label);
        let is_bare = || split_label(label).0 == wanted;
        wanted == label
            || match self {
                Self::Exact => false,
                Self::Verbatim => is_empty_call(),
                Self::ByChannel => is_empty_call() || is_bare(),
                Self::WithWildcards => {
                    is_empty_call() || is_bare() || fits_wildcards(wanted, label)
                }
            }
    }
}

fn fits_wildcards(wanted: &str, label: &str) -> bool {
    if !wanted.contains('_') {
        return false;
    }
    let ((channel, Some(patterns)), (name, Some(values))) =
        (split_label(wanted), split_label(label))
    else {
        return false;
    };
    let mut values = split_outside_strings(values, ',');
    channel == name
        && split_outside_strings(patterns, ',')
            .all(|pattern| values.next().is_some_and(|value| pattern == "_" || pattern == value))
        && values.next().is_none()
}

/// Whether a label has a name among its values. Only a model that declares it can read that.
pub fn has_named_value(label: &str) -> bool {
    let (_, inside) = split_label(label);
    let values = inside.and_then(Value::read_all).unwrap_or_default();
    values.iter().any(|value| matches!(value, Value::Name(_)))
}

/// The one spelling of a label with values, given that of its name. `None` if it has none.
pub fn canonical(label: &str, name: impl FnOnce(&str) -> Option<String>) -> Option<String> {
    let (written, Some(inside)) = split_label(label) else { return None };
    let name = name(written.trim())?;
    if inside.trim().is_empty() {
        Some(name + "()")
    } else {
        Some(applied(&name, Value::read_all(inside)?.iter()))
    }
}
