//! The line format of saved runs, lessons and sheets.
//!
//! The first line names the kind and its version. Each other line is a word and its value, which
//! may go on in lines that start with `|`. So no text of a user's can be taken for structure.

use std::fmt::{self, Display};

use rustc_hash::FxHashMap;

use crate::base::id::IndexSet;
use crate::base::source::{Fault, Source, Span};
use crate::base::text::{Named, listed, quoted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Run,
    Lesson,
    Sheet,
    /// What a student hands in for a sheet.
    Answers,
    /// The lessons that a student has solved.
    Progress,
    /// What a link unpacks to.
    Link,
}

impl FileKind {
    /// The newest version of the format. `docs/formats.md` says what each version adds.
    fn newest(self) -> u64 {
        match self {
            Self::Run => 7,
            Self::Lesson => 4,
            Self::Link => 3,
            Self::Sheet | Self::Answers | Self::Progress => 1,
        }
    }

    /// The first line of a file.
    pub fn header(self, version: u64) -> String {
        format!("unravel {} {version}", self.word())
    }

    fn word(self) -> &'static str {
        match self {
            Self::Run => "run",
            Self::Lesson => "lesson",
            Self::Sheet => "sheet",
            Self::Answers => "answers",
            Self::Progress => "progress",
            Self::Link => "link",
        }
    }

    /// The kind of a file that can be opened.
    pub fn of(text: &str) -> Option<Self> {
        [Self::Run, Self::Lesson, Self::Sheet, Self::Answers]
            .into_iter()
            .find(|kind| kind.starts(text))
    }

    fn starts(self, text: &str) -> bool {
        text.split_whitespace().take(2).eq(["unravel", self.word()])
    }

    /// The version that the first line names.
    pub fn version(self, text: &str) -> Option<u64> {
        let header = Fields { text, at: 0 }.next()?;
        header.value.trim_start_matches(self.word()).trim().parse().ok()
    }

    /// The fields after the first line.
    pub fn fields(self, text: &str) -> Result<impl Iterator<Item = Field<'_>>, Fault> {
        let mut fields = Fields { text, at: 0 };
        let wanted = || format!("the first line must be `{}`", self.header(1));
        let header = match fields.next() {
            Some(header) if self.starts(text) => header,
            _ => return Err(Span::at(0).fault(wanted())),
        };
        match self.version(text) {
            Some(version) if (1..=self.newest()).contains(&version) => Ok(fields),
            Some(newer @ 2..) => {
                let (kind, ours) = (self.word(), self.newest());
                let message =
                    format!("this {kind} is in format {newer}, from a newer version of unravel");
                let help =
                    format!("this version reads up to format {ours}; update unravel to open it");
                Err(header.span.fault(message).help(help))
            }
            _ => Err(header.span.fault(wanted())),
        }
    }
}

#[derive(Clone, Debug)]
pub struct Field<'a> {
    pub word: &'a str,
    /// The rest of its line.
    pub value: &'a str,
    pub more: Vec<&'a str>,
    pub span: Span,
}

impl Field<'_> {
    /// The value with the lines that continue it.
    pub fn text(&self) -> String {
        let mut lines = self.more.clone();
        if !self.value.is_empty() {
            lines.insert(0, self.value);
        }
        lines.join("\n")
    }

    /// The same where it stands in `file`, so that a message about it has the right line and column.
    pub fn in_place(&self, file: &Source) -> Source {
        let first_line = &file.text[self.span.start..self.span.end];
        let margin = first_line.chars().count().saturating_sub(self.value.chars().count());
        let mut text = "\n".repeat(file.line_of(self.span) - 1) + &" ".repeat(margin) + self.value;
        for line in &self.more {
            text += "\n  ";
            text += line;
        }
        Source::new(&file.name, &text)
    }

    /// The same as running text: only an empty line breaks it.
    pub fn prose(&self) -> String {
        let text = self.text();
        let paragraphs =
            text.split("\n\n").map(|part| Vec::from_iter(part.split_whitespace()).join(" "));
        Vec::from_iter(paragraphs).join("\n")
    }

    pub fn choice<T: Named>(&self) -> Result<T, Fault> {
        self.one_of(self.value)
    }

    /// Several, with commas between them.
    pub fn choices<T: Named>(&self) -> Result<Vec<T>, Fault> {
        self.value.split(',').map(|name| self.one_of(name.trim())).collect()
    }

    fn one_of<T: Named>(&self, name: &str) -> Result<T, Fault> {
        let chosen = T::NAMES.iter().find(|(_, spelling)| spelling.eq_ignore_ascii_case(name));
        chosen.map(|&(value, _)| value).ok_or_else(|| {
            let names = IndexSet::from_iter(T::NAMES.iter().map(|(value, _)| value.name()));
            let what = if self.word.ends_with('s') {
                format!("value of `{}`", self.word)
            } else {
                self.word.to_owned()
            };
            let fault = self.span.fault(format!("{} is not a known {what}", quoted(name)));
            fault.help(format!("choose among {}", listed(names, 9)))
        })
    }

    pub fn unknown(&self) -> Fault {
        self.span.fault(format!("a line cannot start with {} here", quoted(self.word)))
    }
}

/// As a file has it.
impl Display for Field<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", format!("{} {}", self.word, self.value).trim_end())?;
        self.more.iter().try_for_each(|line| Continued(line).fmt(f))
    }
}

/// Finds what a file says to no effect. Released files must open, so it is noted, not refused.
#[derive(Default)]
pub struct Unread<'a> {
    /// Where each word last started a field.
    latest: FxHashMap<&'a str, Span>,
}

impl<'a> Unread<'a> {
    /// Takes the next field of a file, and says what is amiss with it.
    pub fn survey(&mut self, field: &Field<'a>) -> Option<Fault> {
        const REPEATED: [&str; 8] =
            ["set", "irreversible", "question", "never", "avoid", "task", "goal", "wrong"];
        const LONG: [&str; 13] = [
            "wrong", "model", "title", "moral", "task", "hint", "goal", "start", "never", "avoid",
            "left", "right", "question",
        ];
        let word = quoted(field.word);
        let at = field.span;
        if field.word == "task" {
            self.latest.remove("hint");
        }
        match self.latest.insert(field.word, at) {
            Some(earlier) if !REPEATED.contains(&field.word) => Some(
                at.fault(format!("{word} is given twice, and only this one counts"))
                    .also_at(earlier),
            ),
            _ if field.word == "no-keys" && !field.value.is_empty() => Some(at.fault(
                "`no-keys` takes no value, so the text after it is ignored. To keep the key places, remove the line",
            )),
            _ if !field.more.is_empty() && !LONG.contains(&field.word) => Some(
                at.fault(format!("{word} takes one line, so the `|` lines after it are ignored")),
            ),
            _ => None,
        }
    }

    pub fn place_of(&self, word: &str) -> Option<Span> {
        self.latest.get(word).copied()
    }
}

struct Fields<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Fields<'a> {
    /// Takes the next line, if it is `wanted`.
    fn line_if(&mut self, wanted: impl Fn(&str) -> bool) -> Option<&'a str> {
        let line =
            self.text[self.at..].split_inclusive('\n').next().filter(|line| wanted(line.trim()))?;
        self.at += line.len();
        Some(line.trim_start().trim_end_matches('\n'))
    }
}

impl<'a> Iterator for Fields<'a> {
    type Item = Field<'a>;

    fn next(&mut self) -> Option<Field<'a>> {
        while self.line_if(|line| line.is_empty() || line.starts_with('#')).is_some() {}
        let start = self.at;
        let line = self.line_if(|_| true)?;
        let span = Span { start, end: start + self.text[start..self.at].trim_end().len() };
        let (word, value) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let more = std::iter::from_fn(|| self.line_if(|line| line.starts_with('|')));
        let more = more.map(|line| line.strip_prefix("| ").unwrap_or(&line[1..])).collect();
        Some(Field { word, value: value.trim(), more, span })
    }
}

/// A text of any lines, as the continuation of a field.
pub struct Continued<'a>(pub &'a str);

impl Display for Continued<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.0.split('\n').try_for_each(|line| match line {
            "" => writeln!(f, "|"),
            line => writeln!(f, "| {line}"),
        })
    }
}
