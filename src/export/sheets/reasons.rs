//! Why an answer has its mark.

use crate::base::text::printable;
use crate::export::answers::{explanation, sentence};
use crate::export::reasons::reason;
use crate::syntax::term::Notation;
use crate::work::sheet::{AnswerMark, Grounds, MarkStatus};

pub fn status_word(status: MarkStatus) -> &'static str {
    match status {
        MarkStatus::Right => "Right",
        MarkStatus::Partly => "Partly right",
        MarkStatus::Wrong => "Not right",
        MarkStatus::Missing => "No answer",
        MarkStatus::Unread => "Cannot be read",
        MarkStatus::Undecided => "Undecided",
    }
}

/// A paragraph for each remark. Formulas are in ASCII, as a student would type them.
pub fn reasons(mark: &AnswerMark) -> Vec<String> {
    let mut all = Vec::new();
    for remark in &mark.remarks {
        let mut sentences = vec![remark.text.clone()];
        match &remark.grounds {
            Grounds::None | Grounds::Pair(_) | Grounds::Unclear | Grounds::Goal => {}
            Grounds::Asked(asked) => {
                sentences.extend(explanation(&asked.question, &asked.response, Notation::Ascii));
                sentences.extend(asked.more.clone());
            }
            Grounds::Graph(verdict) => {
                let text = reason(verdict, ["your graph", "the process"], Notation::Ascii);
                sentences.extend(text.lines().map(|line| sentence(line.trim())));
            }
            Grounds::Error(error) => {
                let message = error.in_one_line();
                let message = message.trim_end_matches('.');
                let stop = if message.ends_with('?') { "" } else { "." };
                sentences.push(
                    match error.position().filter(|_| error.place().starts_with("answer:")) {
                        Some((line, column)) => {
                            format!("Line {line}, column {column}: {message}{stop}")
                        }
                        None => format!("{}{stop}", sentence(message)),
                    },
                );
            }
        }
        all.push(printable(sentences.join(" ").trim()));
    }
    all
}
