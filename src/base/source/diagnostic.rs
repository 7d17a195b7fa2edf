//! Errors and notes that point at a place in the user's text.
//!
//! A reader makes a [`Fault`] from a span alone. It becomes a [`Diagnostic`] beside its text, in
//! which nothing is left that a terminal would obey.

use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::base::limit::Limit;
use crate::base::text::{head, printable, tail};

/// The most columns of a message, and of its help.
const WIDEST: usize = 400;

/// A range of bytes in a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn at(position: usize) -> Self {
        Self { start: position, end: position }
    }

    /// The place that another parser names by line and column, both from 1.
    pub fn of_line(text: &str, line: usize, column: usize) -> Self {
        let start: usize =
            text.split_inclusive('\n').take(line.saturating_sub(1)).map(str::len).sum();
        let before =
            text[start..].chars().take_while(|&c| c != '\n').take(column.saturating_sub(1));
        Self::at(start + before.map(char::len_utf8).sum::<usize>())
    }

    pub fn to(self, other: Self) -> Self {
        Self { start: self.start, end: other.end }
    }

    pub fn shifted(self, offset: usize) -> Self {
        Self { start: self.start + offset, end: self.end + offset }
    }

    /// Something to say about the text here.
    pub fn fault(self, message: impl fmt::Display) -> Fault {
        Fault { span: Some(self), ..Fault::general(message) }
    }

    /// The text here may be right, but it is too large.
    pub fn beyond(self, limit: Limit) -> Fault {
        self.fault(limit).of_limit()
    }
}

impl From<pest::Span<'_>> for Span {
    fn from(span: pest::Span) -> Self {
        Self { start: span.start(), end: span.end() }
    }
}

/// A remark on a span, before it is set beside its source.
#[derive(Clone, Debug)]
pub struct Fault {
    span: Option<Span>,
    message: String,
    help: Option<String>,
    earlier: Option<Span>,
    /// The word of a formula that means nothing there. The model may say what it is.
    unknown_word: Option<Box<str>>,
    is_limit: bool,
}

impl Fault {
    /// Something to say about the text as a whole.
    pub fn general(message: impl fmt::Display) -> Self {
        Self {
            span: None,
            message: message.to_string(),
            help: None,
            earlier: None,
            unknown_word: None,
            is_limit: false,
        }
    }

    /// The same fault in a text that starts at `offset`; `None` if it lies before that.
    pub fn past(&self, offset: usize) -> Option<Self> {
        let shift = |span: Span| {
            Some(Span { start: span.start.checked_sub(offset)?, end: span.end - offset })
        };
        let span = match self.span {
            Some(span) => Some(shift(span)?),
            None => None,
        };
        Some(Self { span, earlier: self.earlier.and_then(shift), ..self.clone() })
    }

    /// The same fault in a text that has `offset` more bytes before it.
    pub fn shifted(self, offset: usize) -> Self {
        Self { span: self.span.map(|span| span.shifted(offset)), ..self }
    }

    pub fn message(&self) -> &str {
        &self.message
    }

    pub fn span(&self) -> Option<Span> {
        self.span
    }

    /// Says where the same thing was first written.
    pub fn also_at(self, earlier: Span) -> Self {
        Self { earlier: Some(earlier), ..self }
    }

    /// A note on a part of the text to blame may name the cause. It becomes the help.
    pub fn helped_by(self, notes: &[Self]) -> Self {
        let is_inside = |note: &&Self| {
            let spans = self.span.zip(note.span);
            spans.is_some_and(|(whole, part)| whole.start <= part.start && part.end <= whole.end)
        };
        match notes.iter().find(is_inside) {
            Some(Self { message, help: Some(help), .. }) if self.help.is_none() => {
                self.help(format!("{message}; {help}"))
            }
            _ => self,
        }
    }

    pub fn about_word(self, word: &str) -> Self {
        Self { unknown_word: Some(word.into()), ..self }
    }

    pub fn of_limit(self) -> Self {
        Self { is_limit: true, ..self }
    }

    /// Puts what the fault means before its cause.
    pub fn meaning(self, meaning: &str) -> Self {
        Self { message: format!("{meaning}: {}", self.message), ..self }
    }

    pub fn help(self, help: impl fmt::Display) -> Self {
        Self { help: Some(help.to_string()), ..self }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    #[default]
    Unicode,
    /// Some legacy code page. Nothing says which, so it was taken for the commonest.
    Guessed,
    /// XML that declares a legacy code page, but has been saved again as UTF-8.
    Redeclared,
}

/// Text, and the name under which the user knows it.
#[derive(Clone, Debug, Default, Eq)]
pub struct Source {
    pub name: String,
    pub text: String,
    pub encoding: Encoding,
    /// Whether it came in a link, which an earlier release may have made.
    pub is_linked: bool,
}

/// A text is the same whether it came in a link or not.
impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        (&self.name, &self.text, self.encoding) == (&other.name, &other.text, other.encoding)
    }
}

impl Source {
    /// Line ends of every kind become `\n`.
    pub fn new(name: impl Into<String>, text: &str) -> Self {
        let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
        let text = text.replace(['\r', '\u{b}', '\u{85}', '\u{2028}', '\u{2029}'], "\n");
        Self { name: name.into(), text, encoding: Encoding::Unicode, is_linked: false }
    }

    /// The name without its folders.
    pub fn short_name(&self) -> String {
        let file = std::path::Path::new(&self.name).file_name();
        printable(&file.map_or(self.name.as_str().into(), |file| file.to_string_lossy()))
    }

    /// A part of this text as a text by itself, whose messages still name the line that it is on.
    pub fn part(&self, span: Span) -> Self {
        let name = format!("{} (line {})", self.name, self.line_of(span));
        Self::new(name, self.text.get(span.start..span.end).unwrap_or_default().trim())
    }

    pub fn line_of(&self, span: Span) -> usize {
        self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1
    }

    pub fn locate(&self, fault: Fault) -> Diagnostic {
        const CONTEXT: usize = 34;
        let span @ Span { start, end } = fault.span.unwrap_or_default();
        let (above, below) = self.text.split_at_checked(start).unwrap_or((&self.text, ""));
        let before = above.rsplit('\n').next().unwrap_or_default();
        let rest = below.split('\n').next().unwrap_or_default();
        let (marked, after) = rest.split_at_checked(end - start).unwrap_or((rest, ""));
        let shown_before = tail(&printable(before), CONTEXT);
        let shown_marked = head(printable(marked), CONTEXT);
        let room = (2 * CONTEXT).saturating_sub(shown_before.width() + shown_marked.width());
        let earlier = fault.earlier.map(|span| format!(", first on line {}", self.line_of(span)));
        Diagnostic(Box::new(Located {
            message: fault.message + &earlier.unwrap_or_default(),
            help: match self.encoding {
                Encoding::Guessed if !before.is_ascii() || !rest.is_ascii() => Some(
                    "this file is not UTF-8, and was read as Windows-1252; save it as UTF-8"
                        .to_owned(),
                ),
                _ => fault.help,
            },
            unknown_word: fault.unknown_word,
            is_limit: fault.is_limit,
            source: self.name.clone(),
            position: fault.span.map(|_| (self.line_of(span), before.chars().count() + 1)),
            indent: shown_before.width(),
            carets: shown_marked.width().max(1),
            excerpt: shown_before + &shown_marked + &head(printable(after), room.max(1)),
        }))
    }
}

/// A message with its line, a caret, and what to do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct Diagnostic(Box<Located>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Located {
    message: String,
    help: Option<String>,
    unknown_word: Option<Box<str>>,
    is_limit: bool,
    source: String,
    position: Option<(usize, usize)>,
    excerpt: String,
    indent: usize,
    carets: usize,
}

impl Diagnostic {
    /// The file, with the line and column if it has them.
    pub fn place(&self) -> String {
        let position = self.0.position.map(|(line, column)| format!(":{line}:{column}"));
        printable(&self.0.source) + &position.unwrap_or_default()
    }

    /// What is wrong, without the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What is wrong and what to do, for where the place is shown by other means.
    pub fn in_one_line(&self) -> String {
        let message = head(&self.0.message, WIDEST);
        match &self.0.help {
            Some(help) => format!("{message}; {}", head(help, WIDEST)),
            None => message,
        }
    }

    pub fn unknown_word(&self) -> Option<&str> {
        self.0.unknown_word.as_deref()
    }

    /// Whether it is about a limit of ours, and not about a mistake in the text.
    pub fn is_limit(&self) -> bool {
        self.0.is_limit
    }

    pub fn with_help(mut self, help: String) -> Self {
        self.0.help = Some(help);
        self
    }

    /// How many columns from its position on it is about.
    pub fn width(&self) -> usize {
        self.0.carets
    }

    /// The line and the column, both from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Located { message, help, source, position, excerpt, indent, carets, .. } = &*self.0;
        let Some((line, column)) = position else {
            return write!(f, "{source}: {}", head(message, WIDEST));
        };
        let margin = " ".repeat(line.to_string().len());
        writeln!(f, "{}", head(message, WIDEST))?;
        writeln!(f, "{margin}--> {source}:{line}:{column}")?;
        writeln!(f, "{line} | {}", excerpt.trim_end())?;
        write!(f, "{margin} | {}{}", " ".repeat(*indent), "^".repeat(*carets))?;
        if let Some(help) = help {
            write!(f, "\n{margin} = {}", head(help, WIDEST))?;
        }
        Ok(())
    }
}
