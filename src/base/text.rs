//! Text for people: counted, shortened, and safe to send to a terminal.
//!
//! Widths are in columns of a terminal, and not in bytes or characters.

use std::fmt::{self, Display, Write};

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// A number with its thousands grouped: `1,000,000`.
pub struct Grouped(pub usize);

impl Display for Grouped {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            small @ 0..1000 => write!(f, "{small}"),
            large => write!(f, "{},{:03}", Grouped(large / 1000), large % 1000),
        }
    }
}

/// `1 step`, `2 steps`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{} {noun}{}", Grouped(count), if count == 1 { "" } else { "s" })
}

/// A part of a line that is there only on a condition.
pub fn when(condition: bool, text: &str) -> &str {
    if condition { text } else { "" }
}

/// `a`, `a and b`, `a, b and c`; past `most` items, `a, b and 7 more`.
pub fn listed(items: impl IntoIterator<Item = impl Display>, most: usize) -> String {
    let mut items = items.into_iter();
    let mut shown: Vec<String> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    let more = items.count();
    if more > 0 {
        shown.push(format!("{} more", Grouped(more)));
    }
    match shown.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => shown.concat(),
    }
}

/// Whether a terminal would obey the character rather than show it.
pub fn is_obeyed(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Replaces whatever a terminal would obey.
pub fn printable(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' => ' ',
        '\n' => c,
        c if is_obeyed(c) => '\u{fffd}',
        c => c,
    };
    text.chars().map(shown).collect()
}

/// `text` with each run of blanks and line ends as one space, and safe to show.
pub fn one_line(text: &str) -> String {
    printable(&Vec::from_iter(text.split_whitespace()).join(" "))
}

/// The start of what `value` prints, in at most `width` columns. Printing stops there, so this
/// is cheap for a value of any size.
pub fn head(value: impl Display, width: usize) -> String {
    let mut start = Capped::new(width.saturating_add(1).saturating_mul(4));
    let is_whole = write!(start, "{value}").is_ok();
    if is_whole && start.text.width() <= width {
        return start.text;
    }
    let room = width.saturating_sub(1);
    let mut kept: String = fitting(start.text.chars(), room).collect();
    while kept.width() > room {
        kept.pop();
    }
    kept + when(width > 0, "…")
}

/// The end of `text`, in at most `width` columns.
pub fn tail(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let room = width.saturating_sub(1);
    let bytes: usize = fitting(text.chars().rev(), room).map(char::len_utf8).sum();
    let mut kept = text[text.len() - bytes..].chars();
    while kept.as_str().width() > room {
        kept.next();
    }
    [when(width > 0, "…"), kept.as_str()].concat()
}

/// The characters whose widths add up to `width` at most. Together they may be wider, as an emoji
/// with its selector is.
fn fitting(chars: impl Iterator<Item = char>, width: usize) -> impl Iterator<Item = char> {
    chars.scan(0, move |used, c| {
        *used += c.width().unwrap_or(0);
        (*used <= width).then_some(c)
    })
}

/// A string that fails the write which takes it past a number of bytes, and keeps what fitted.
pub struct Capped {
    pub text: String,
    most: usize,
}

impl Capped {
    pub fn new(most: usize) -> Self {
        Self { text: String::new(), most }
    }
}

impl Write for Capped {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        let room = self.most - self.text.len();
        if more.len() <= room {
            self.text.push_str(more);
            return Ok(());
        }
        let fits = (0..=room).rev().find(|&end| more.is_char_boundary(end)).unwrap_or(0);
        self.text.push_str(&more[..fits]);
        Err(fmt::Error)
    }
}

/// A value that prints by calling `write`.
pub fn display(write: impl Fn(&mut fmt::Formatter) -> fmt::Result) -> impl Display {
    struct Lazy<F>(F);
    impl<F: Fn(&mut fmt::Formatter) -> fmt::Result> Display for Lazy<F> {
        fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
            self.0(f)
        }
    }
    Lazy(write)
}

/// The candidate that `typed` most likely meant, if any is close.
pub fn nearest<'a>(typed: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST: usize = 64;
    let folded = typed.to_lowercase();
    let length = typed.chars().count();
    let tolerance = length.div_ceil(3).min(length.saturating_sub(1));
    candidates
        .into_iter()
        .filter(|name| name.len() <= LONGEST && name.len().abs_diff(typed.len()) <= tolerance)
        .map(|name| (strsim::osa_distance(&folded, &name.to_lowercase()), name))
        .filter(|&(distance, _)| distance <= tolerance)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, name)| name)
}

/// A name of the user's, short enough to quote in a message.
pub fn quoted(name: &str) -> String {
    format!("`{}`", head(name, 40))
}

/// A choice that users make by name, in a flag or in a file.
pub trait Named: Copy + PartialEq + 'static {
    /// Each value with its name. A later name for the same value is an alias.
    const NAMES: &'static [(Self, &'static str)];

    fn names(self) -> impl Iterator<Item = &'static str> {
        Self::NAMES.iter().filter(move |&&(value, _)| value == self).map(|&(_, name)| name)
    }

    fn name(self) -> &'static str {
        self.names().next().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shortening_counts_columns_not_bytes() {
        assert_eq!(head("τ(a).τ(b)", 6), "τ(a).…");
        assert_eq!(head("茶茶茶", 4), "茶…");
        assert_eq!(tail("τ(a).τ(b)", 6), "….τ(b)");
        assert_eq!((head("abc", 3), head("abc", 0)), ("abc".into(), String::new()));
    }

    #[test]
    fn a_shortened_text_is_never_wider_than_was_asked() {
        assert_eq!(head("⚠\u{fe0f}".repeat(6), 5), "⚠\u{fe0f}⚠\u{fe0f}…");
        for part in ["⚠\u{fe0f}", "\u{1}", "e\u{301}", "1\u{fe0f}\u{20e3}", "茶a"] {
            let text = part.repeat(20);
            for width in 0..30 {
                assert!(head(&text, width).width() <= width, "{part:?} in {width}");
                assert!(tail(&text, width).width() <= width, "{part:?} in {width}");
            }
        }
    }

    #[test]
    fn lists_and_counts_read_as_english() {
        assert_eq!(listed(["a", "b", "c"], 3), "a, b and c");
        assert_eq!(listed(["a", "b", "c", "d"], 2), "a, b and 2 more");
        assert_eq!(counted(1_002_003, "step"), "1,002,003 steps");
    }

    #[test]
    fn escape_sequences_are_defused() {
        assert_eq!(printable("a\x1b[2J\u{9b}\tb"), "a\u{fffd}[2J\u{fffd} b");
    }
}
