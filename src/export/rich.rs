//! Spans of text, cut and wrapped to a number of columns.
//!
//! What is cut ends in an ellipsis.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::span::{SpanRole, Spans, TextSpan, faint, gap, span};
use crate::base::text::{head, printable};

pub fn width(spans: &[TextSpan]) -> usize {
    spans.iter().map(TextSpan::width).sum()
}

/// The start of `spans`, in at most `room` columns. It reads no further than that.
pub fn clip(spans: impl IntoIterator<Item = TextSpan>, room: usize) -> Spans {
    let (mut kept, mut used) = (Spans::new(), 0);
    let mut spans = spans.into_iter().filter(|next| !next.text.is_empty()).peekable();
    while let Some(next) = spans.next() {
        let ellipsis = if spans.peek().is_some() { 1 } else { 0 };
        if used + next.width() + ellipsis > room {
            // The extra character forces the ellipsis where this span alone would just fit.
            kept.push(span(head(format_args!("{}…", next.text), room - used), next.role));
            break;
        }
        used += next.width();
        kept.push(next);
    }
    kept
}

/// All of `spans` if they fit in `room` columns. It reads no further than that.
pub fn whole(spans: impl IntoIterator<Item = TextSpan>, room: usize) -> Option<Spans> {
    let (mut kept, mut used) = (Spans::new(), 0);
    for next in spans {
        used += next.width();
        if used > room {
            return None;
        }
        kept.push(next);
    }
    Some(kept)
}

/// As many whole items as fit in `room` columns, a space apart, and an ellipsis if there are more.
pub fn items(items: impl IntoIterator<Item = Spans>, room: usize) -> Spans {
    let (mut items, mut line) = (items.into_iter().peekable(), Spans::new());
    while let Some(item) = items.next() {
        let has_more = items.peek().is_some();
        let ellipsis = if has_more { 2 } else { 0 };
        if !line.is_empty() && width(&line) + width(&item) + ellipsis > room {
            line.push(faint("…"));
            break;
        }
        line.extend(item);
        if has_more {
            line.push(gap(1));
        }
    }
    clip(line, room)
}

/// Sets short items side by side, in as many lines as they need.
pub fn pack(items: impl Iterator<Item = Spans>, room: usize) -> Vec<Spans> {
    const BETWEEN: usize = 3;
    let mut lines: Vec<Spans> = Vec::new();
    for item in items {
        match lines.last_mut() {
            Some(line) if width(line) + BETWEEN + width(&item) <= room => {
                line.push(gap(BETWEEN));
                line.extend(item);
            }
            _ => lines.push(item),
        }
    }
    lines
}

/// `left`, and `right` at the far end of `room` columns.
pub fn spread(left: Spans, right: Spans, room: usize) -> Spans {
    let right = whole(right, room.saturating_sub(width(&left) + 1)).unwrap_or_default();
    let mut line = clip(left, room);
    line.push(gap(room.saturating_sub(width(&line) + width(&right))));
    line.extend(right);
    line
}

/// The stretches between two places where a line may break: after a space or a dot.
fn words(spans: Spans) -> Vec<Spans> {
    const ENDS: [char; 3] = [' ', '.', '·'];
    let (mut words, mut word) = (Vec::new(), Spans::new());
    for TextSpan { text, role } in spans {
        for part in text.split_inclusive(ENDS) {
            word.push(span(part.to_owned(), role));
            if part.ends_with(ENDS) {
                words.push(std::mem::take(&mut word));
            }
        }
    }
    words.push(word);
    words
}

/// Breaks between words where it can, and inside a word that no line holds. Lines after the first
/// are indented.
pub fn wrap(spans: Spans, room: usize, indent: usize) -> Vec<Spans> {
    let indent = indent.min(room / 2);
    let (mut lines, mut line, mut used) = (Vec::new(), Spans::new(), 0);
    for word in words(spans) {
        let ends_in_space = word.last().is_some_and(|part| part.text.ends_with(' '));
        let needed = if ends_in_space { width(&word) - 1 } else { width(&word) };
        let fits_on_the_next_line = !word.is_empty() && needed + indent <= room;
        if used > indent && used + needed > room && fits_on_the_next_line {
            lines.push(line);
            (line, used) = (vec![gap(indent)], indent);
        }
        for part in word {
            let mut text = String::new();
            for c in part.text.chars() {
                let columns = c.width().unwrap_or(0);
                if used + columns > room && c != ' ' && used > indent {
                    line.push(span(std::mem::take(&mut text), part.role));
                    lines.push(line);
                    (line, used) = (vec![gap(indent)], indent);
                }
                text.push(c);
                used += columns;
            }
            line.push(span(text, part.role));
        }
    }
    lines.push(line);
    lines
}

/// Running text, which may come from a file, broken at spaces.
pub fn prose(text: &str, role: SpanRole, room: usize) -> Vec<Spans> {
    let mut lines = Vec::new();
    for paragraph in printable(text).split('\n') {
        let mut line = String::new();
        for word in paragraph.split_inclusive(' ') {
            if !line.trim().is_empty() && line.width() + word.trim_end().width() > room {
                lines.push(std::mem::take(&mut line));
            }
            line.push_str(word);
        }
        lines.push(line);
    }
    lines.into_iter().flat_map(|line| wrap(vec![span(line, role)], room, 0)).collect()
}

/// How many columns of text `lines` lines of `room` columns hold, given that breaks waste some.
pub fn capacity(room: usize, lines: usize) -> usize {
    room + lines.saturating_sub(1) * (room * 2 / 3)
}
