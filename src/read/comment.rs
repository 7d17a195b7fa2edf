//! Comments, blanked out so that every other byte stays where it was.
//!
//! So a position in the blanked text is a position in the user's.

use std::ops::Range;

use super::edition::Edition;
use crate::base::source::{Fault, Span};
use crate::syntax::term::value::string_length;

/// `text` without what any of our syntaxes takes for a comment. It serves to tell the syntax:
/// comments hold pseudo-code, with the marks of any of them.
pub fn blank_any(text: &str) -> String {
    blanked(text, Strings::Blanked)
}

/// The same with its strings left in, for showing it.
pub fn blank_comments(text: &str) -> String {
    blanked(text, Strings::Kept)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Strings {
    Blanked,
    Kept,
}

/// One pass from left to right, so a sign inside a string or a comment starts nothing.
fn blanked(text: &str, strings: Strings) -> String {
    let has_blocks = text.contains("*)");
    let mut nesting = Edition::Current;
    let mut code = text.to_owned();
    let mut at = 0;
    while let Some(start) = text[at..].find(['*', '∗', '#', '/', '"']).map(|offset| at + offset) {
        let (before, rest) = text.split_at(start);
        let is_star = rest.starts_with('*');
        let is_code = (rest.starts_with('/') && !rest.starts_with("//"))
            || (is_star && before.trim_end().ends_with('{'));
        if rest.starts_with('"') {
            // What a string holds shows no syntax either.
            at = string_length(rest).map_or(line_end(text, start), |length| start + length);
            if strings == Strings::Blanked && string_length(rest).is_some() {
                blank(&mut code, start..at);
            }
        } else if is_code {
            at = start + 1;
        } else if is_star && has_blocks && before.ends_with('(') {
            // One search may fail, and then has read all the rest. So the others do not nest.
            let nested = block_end(text, start - 1, nesting);
            if nested.is_none() {
                nesting = Edition::First;
            }
            at = nested.or_else(|| block_end(text, start - 1, nesting)).unwrap_or(text.len());
            blank(&mut code, start - 1..at);
        } else {
            at = line_end(text, start);
            blank(&mut code, start..at);
        }
    }
    code
}

/// `text` without pseuCo's `(* *)`.
pub fn blank_blocks(text: &str, edition: Edition) -> Result<String, Fault> {
    let mut code = text.to_owned();
    let mut at = 0;
    while let Some(start) = text[at..].find(['(', '#', '/', '"']).map(|offset| at + offset) {
        let rest = &text[start..];
        if rest.starts_with("(*") {
            at = block_end(text, start, edition).ok_or_else(|| {
                Span { start, end: start + 2 }
                    .fault("this comment is never closed")
                    .help("add `*)`; each `(*` needs one, even inside another comment")
            })?;
            blank(&mut code, start..at);
        } else if rest.starts_with('"') {
            at = string_length(rest).map_or(line_end(text, start), |length| start + length);
        } else if rest.starts_with('#') || rest.starts_with("//") {
            at = line_end(text, start);
        } else {
            at = start + 1;
        }
    }
    Ok(code)
}

/// Just past the `*)` that closes the `(*` at `start`.
fn block_end(text: &str, start: usize, edition: Edition) -> Option<usize> {
    let (mut depth, mut at) = (1_usize, start + 2);
    while depth > 0 {
        match text.as_bytes().get(at..at + 2)? {
            b"(*" if edition > Edition::First => (depth, at) = (depth + 1, at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    Some(at)
}

fn line_end(text: &str, start: usize) -> usize {
    text[start..].find('\n').map_or(text.len(), |offset| start + offset)
}

/// Line ends stay, so that lines keep their numbers.
fn blank(code: &mut String, range: Range<usize>) {
    let blanks = code[range.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' });
    code.replace_range(range, &String::from_iter(blanks));
}
