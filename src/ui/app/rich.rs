//! Styled text, cut and wrapped to a number of columns.
//!
//! What is cut ends in an ellipsis.

use std::borrow::Cow;

use ratatui::style::Style;
use ratatui::text::{Line, Span};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::theme;
use crate::base::text::{head, printable};

pub type Spans = Vec<Span<'static>>;

pub fn span(text: impl Into<Cow<'static, str>>, style: Style) -> Span<'static> {
    Span::styled(text, style)
}

pub fn faint(text: impl Into<Cow<'static, str>>) -> Span<'static> {
    span(text, theme::FAINT)
}

pub fn gap(columns: usize) -> Span<'static> {
    Span::raw(" ".repeat(columns))
}

pub fn width(spans: &[Span]) -> usize {
    spans.iter().map(Span::width).sum()
}

/// The start of `spans`, in at most `room` columns. It reads no further than that.
pub fn clip(spans: impl IntoIterator<Item = Span<'static>>, room: usize) -> Spans {
    let (mut kept, mut used) = (Spans::new(), 0);
    let mut spans = spans.into_iter().filter(|next| !next.content.is_empty()).peekable();
    while let Some(next) = spans.next() {
        let is_last = spans.peek().is_none();
        if used + next.width() + usize::from(!is_last) > room {
            // The extra character forces the ellipsis where this span alone would just fit.
            kept.push(span(head(format_args!("{}…", next.content), room - used), next.style));
            break;
        }
        used += next.width();
        kept.push(next);
    }
    kept
}

/// All of `spans` if they fit in `room` columns.
pub fn whole(spans: impl IntoIterator<Item = Span<'static>>, room: usize) -> Option<Spans> {
    let mut used = 0;
    let fitting = spans.into_iter().map(|next| {
        used += next.width();
        (used <= room).then_some(next)
    });
    fitting.collect()
}

/// As many whole items as fit in `room` columns, a space apart, and an ellipsis if there are more.
pub fn items(items: impl IntoIterator<Item = Spans>, room: usize) -> Spans {
    let (mut items, mut line) = (items.into_iter().peekable(), Spans::new());
    while let Some(item) = items.next() {
        let ellipsis = if items.peek().is_some() { 2 } else { 0 };
        if !line.is_empty() && width(&line) + width(&item) + ellipsis > room {
            line.push(faint("…"));
            break;
        }
        line.extend(item);
        line.extend(items.peek().map(|_| gap(1)));
    }
    clip(line, room)
}

/// `left`, and `right` at the far end of `room` columns.
pub fn spread(left: Spans, right: Spans, room: usize) -> Line<'static> {
    let right = whole(right, room.saturating_sub(width(&left) + 1)).unwrap_or_default();
    let mut line = clip(left, room);
    line.push(gap(room.saturating_sub(width(&line) + width(&right))));
    line.extend(right);
    Line::from(line)
}

/// Breaks after a space or a dot where it can. Lines after the first are indented.
pub fn wrap(spans: Spans, room: usize, indent: usize) -> Vec<Line<'static>> {
    let indent = indent.min(room / 2);
    let mut words: Vec<Spans> = vec![Spans::new()];
    for Span { content, style } in spans {
        for part in content.split_inclusive([' ', '.', '·']) {
            words.last_mut().into_iter().for_each(|word| word.push(span(part.to_owned(), style)));
            words.extend(part.ends_with([' ', '.', '·']).then(Spans::new));
        }
    }
    let (mut lines, mut line, mut used) = (Vec::new(), Spans::new(), 0);
    for word in words {
        let trailing = word.last().is_some_and(|part| part.content.ends_with(' '));
        let needed = width(&word) - usize::from(trailing);
        let mut must_break = used > indent && used + needed > room && needed + indent <= room;
        for Span { content, style } in word {
            let mut text = String::new();
            for c in content.chars() {
                let columns = c.width().unwrap_or(0);
                if std::mem::take(&mut must_break)
                    || (used + columns > room && c != ' ' && used > indent)
                {
                    line.push(span(std::mem::take(&mut text), style));
                    lines.push(Line::from(std::mem::replace(&mut line, vec![gap(indent)])));
                    used = indent;
                }
                text.push(c);
                used += columns;
            }
            line.push(span(text, style));
        }
    }
    lines.push(Line::from(line));
    lines
}

/// Running text, which may come from a file, broken at spaces.
pub fn prose(text: &str, style: Style, room: usize) -> Vec<Line<'static>> {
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
    lines.into_iter().flat_map(|line| wrap(vec![span(line, style)], room, 0)).collect()
}

/// How many columns of text `lines` lines of `room` columns hold, given that breaks waste some.
pub fn capacity(room: usize, lines: usize) -> usize {
    room + lines.saturating_sub(1) * (room * 2 / 3)
}
