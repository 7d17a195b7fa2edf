//! What a student hands in: an id, and a text for each question.
//!
//! Students also type it, and paste it into a message. So it is looked for in any text, and whatever
//! is left out of it gets a note.

use std::fmt::{self, Display};

use super::student::StudentId;
use crate::base::source::{Diagnostic, Source, Span};
use crate::base::text::quoted;
use crate::work::store::{Continued, FileKind};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct HandIn {
    pub student: Option<StudentId>,
    /// The id of a question, and its answer. An id may come twice.
    pub answers: Vec<(String, String)>,
    /// For whoever marks it.
    pub notes: Vec<String>,
    /// A note on other text that is left out. It may be a greeting, so it matters only if an answer is missing.
    pub doubt: Option<String>,
}

/// A line without its indent, and without the `>` of a quoted message.
struct MessageLine<'a> {
    /// From 1.
    number: usize,
    quotes: usize,
    text: &'a str,
}

impl<'a> MessageLine<'a> {
    fn new((number, line): (usize, &'a str)) -> Self {
        let text = line.trim_start_matches(|c: char| c == '>' || c.is_whitespace());
        Self { number, quotes: line[..line.len() - text.len()].matches('>').count(), text }
    }

    /// What follows `word`, if the line starts with that. A phone may have given it a capital.
    fn after(&self, word: &str) -> Option<&'a str> {
        let (first, rest) = self.text.split_once(char::is_whitespace)?;
        first.trim_end_matches(':').eq_ignore_ascii_case(word).then(|| rest.trim())
    }

    /// The version, if a hand-in starts here.
    fn version(&self) -> Option<&'a str> {
        let (word, version) = self.after("unravel")?.split_once(char::is_whitespace)?;
        let is_number = version.trim().bytes().all(|byte| byte.is_ascii_digit());
        (word.eq_ignore_ascii_case("answers") && is_number).then(|| version.trim())
    }

    /// The id, and the rest of the line, if an answer starts here.
    fn heading(&self) -> Option<(&'a str, &'a str)> {
        let rest = self.after("answer").filter(|rest| rest.starts_with(char::is_alphanumeric))?;
        let (id, rest) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        Some((id.trim_end_matches(':'), rest.trim()))
    }

    /// What follows the bar and its blank.
    fn barred(&self) -> Option<&'a str> {
        let rest = self.text.strip_prefix('|')?;
        Some(rest.strip_prefix(char::is_whitespace).unwrap_or(rest))
    }

    /// Whether an answer without bars stops before this line. `--` starts the signature of an email.
    fn ends_answer(&self) -> bool {
        let is_id = |id: &str| !id.contains(|c: char| c.is_whitespace() || "+|~.".contains(c));
        ["", "--"].contains(&self.text.trim_end())
            || self.heading().is_some()
            || self.after("student").is_some_and(is_id)
    }

    fn left_out(&self) -> String {
        format!("line {}, {}, is not part of any answer", self.number, quoted(self.text.trim()))
    }

    fn starts_with_bar_and_blank(&self) -> bool {
        self.text
            .strip_prefix('|')
            .is_some_and(|rest| rest.chars().next().is_none_or(char::is_whitespace))
    }
}

impl HandIn {
    /// All the hand-ins in a text. One ends where the next starts, or where the quoting changes.
    pub fn all_in(source: &Source) -> Result<Vec<Self>, Diagnostic> {
        let lines = Vec::from_iter((1..).zip(source.text.lines()).map(MessageLine::new));
        let mut found = Vec::new();
        for part in lines.chunk_by(|_, next| next.version().is_none()) {
            let (header, rest) = (&part[0], &part[1..]);
            match header.version() {
                None => {}
                Some("1") => {
                    let end = rest.iter().position(|line| line.quotes < header.quotes);
                    let own = rest[..end.unwrap_or(rest.len())].iter();
                    let mut hand_in = Self::read(own.filter(|line| line.quotes == header.quotes));
                    let other = rest
                        .iter()
                        .find(|line| line.quotes != header.quotes && !line.text.is_empty());
                    hand_in.doubt = hand_in.doubt.or(other.map(MessageLine::left_out));
                    found.push(hand_in);
                }
                Some(other) => {
                    let message = format!(
                        "these answers are in format {other}, and this version of unravel reads only format 1"
                    );
                    return Err(
                        source.locate(Span::of_line(&source.text, header.number, 1).fault(message))
                    );
                }
            }
        }
        Ok(found)
    }

    fn read<'a>(lines: impl Iterator<Item = &'a MessageLine<'a>>) -> Self {
        let (mut hand_in, mut lines) = (Self::default(), lines.peekable());
        // The first line of the text that belongs to no answer. After the last answer, such text is
        // taken for a greeting, unless it has a sign that no greeting has.
        let (mut stray, mut first_lost) = (None, None);
        while let Some(line) = lines.next() {
            if let Some((id, rest)) = line.heading() {
                first_lost = first_lost.or(stray.take());
                let mut text = Vec::from_iter(Some(rest).filter(|rest| !rest.is_empty()));
                if text.is_empty()
                    && lines.peek().is_some_and(|first| first.starts_with_bar_and_blank())
                {
                    while let Some(barred) = lines.next_if(|next| next.barred().is_some()) {
                        text.extend(barred.barred());
                    }
                } else {
                    let goes_on = |next: &&MessageLine| !next.ends_answer();
                    text.extend(
                        std::iter::from_fn(|| lines.next_if(goes_on)).map(|line| line.text),
                    );
                }
                hand_in.answers.push((id.to_owned(), text.join("\n").trim_end().to_owned()));
            } else if let (Some(id), None) = (line.after("student"), &hand_in.student) {
                match StudentId::new(id) {
                    Ok(id) => hand_in.student = Some(id),
                    Err(why) => hand_in.notes.push(why.to_string()),
                }
            } else if !line.text.is_empty() {
                stray = stray.or(Some(line));
                if line.text.contains(['|', '~', '=', ';', '[', '\\'])
                    || line.text.contains("->")
                    || line.text.starts_with("+ ")
                {
                    first_lost = first_lost.or(stray);
                }
            }
        }
        match first_lost {
            Some(line) => hand_in.notes.push(line.left_out()),
            None => hand_in.doubt = stray.map(MessageLine::left_out),
        }
        hand_in
    }
}

/// Every line of an answer has a bar, so that no text of a student's can be taken for a heading.
impl Display for HandIn {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{}", FileKind::Answers.header(1))?;
        if let Some(student) = &self.student {
            writeln!(f, "student {student}")?;
        }
        self.answers.iter().try_for_each(|(id, text)| {
            write!(f, "answer {id}\n{}", Continued(Source::new("", text).text.trim_end()))
        })
    }
}
