//! The commands in a file of either Concurrency Workbench.
//!
//! Those that ask for a yes or a no are kept as questions. The others are skipped, and a note names
//! them. The two that change a model, `clear` and `input`, get a note of their own.

use super::comment;
use super::draft::{Draft, Symbol, WrittenQuestion};
use super::edition::Edition;
use super::syntax::declares;
use crate::base::id::IndexSet;
use crate::base::source::{Fault, Span};
use crate::base::text::{counted, listed, quoted};
use crate::syntax::logic::{Relation, Symmetry};
use crate::syntax::term::value::outside_brackets;
use crate::syntax::term::word::is_in_name;

/// Whether `text` defines anything with `agent`.
pub fn has_agents(text: &str) -> bool {
    text.contains("agent") && declares(&comment::blank_any(text), "agent", char::is_uppercase)
}

const LONG_QUESTIONS: [&str; 3] = ["checkprop", "strongeq", "branchingeq"];

/// What a command is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CommandKind {
    Prop,
    Set,
    Clear,
    Check,
    Compare(Relation, Symmetry),
    /// It has a yes or a no that we do not decide.
    Foreign,
    Other,
}

impl CommandKind {
    /// The kind of the commands that start with `word` and define something, if they have a `=`.
    fn defining(word: &str) -> Option<Self> {
        match word {
            "prop" => Some(Self::Prop),
            "set" => Some(Self::Set),
            _ => None,
        }
    }

    pub fn of(command: &str) -> Self {
        let (word, arguments) = split_word(command);
        if let Some(kind) = Self::defining(word)
            && arguments.contains('=')
        {
            return kind;
        }
        let both = |relation| Self::Compare(relation, Symmetry::Equivalence);
        match word {
            "clear" => Self::Clear,
            "checkprop" | "cp" => Self::Check,
            "strongeq" => both(Relation::Strong),
            "eq" => both(Relation::Weak),
            "cong" => both(Relation::Congruence),
            "branchingeq" => both(Relation::Branching),
            "mayeq" => both(Relation::WeakTrace),
            "maypre" => Self::Compare(Relation::WeakTrace, Symmetry::Preorder),
            "diveq" | "musteq" | "mustpre" | "testeq" | "testpre" | "pre" | "strongpre"
            | "precong" | "twothirdseq" | "twothirdspre" | "contraction" | "stable"
            | "diverges" => Self::Foreign,
            // A slip of one letter must not pass for a command that asks nothing.
            _ if LONG_QUESTIONS.iter().any(|known| strsim::osa_distance(known, word) == 1) => {
                Self::Foreign
            }
            _ => Self::Other,
        }
    }

    /// Whether it asks for a yes or a no.
    pub fn asks(self) -> bool {
        matches!(self, Self::Check | Self::Compare(..) | Self::Foreign)
    }
}

/// The first word of `command`, and the rest.
pub fn split_word(command: &str) -> (&str, &str) {
    command.split_at(command.find(|c: char| !c.is_alphanumeric()).unwrap_or(command.len()))
}

/// Where a command that asks or defines something starts within `command`, outside its brackets.
/// The cost is linear: no word looks through the rest of the text.
pub fn second_command(command: &str) -> Option<usize> {
    let code = comment::blank_any(command);
    let is_word_start = |&(at, c): &(usize, char)| {
        c.is_ascii_lowercase() && code[..at].ends_with(|c: char| c == ')' || c.is_whitespace())
    };
    let mut starts = outside_brackets(&code).filter(is_word_start).map(|(at, _)| at);
    let last_equals = code.rfind('=').unwrap_or(0);
    starts.find(|&at| {
        let (word, arguments) = split_word(&code[at..]);
        let next = arguments.trim_start();
        if CommandKind::defining(word).is_some() {
            at < last_equals && next.starts_with(char::is_alphabetic)
        } else {
            next.starts_with('(') && CommandKind::of(word).asks()
        }
    })
}

/// What a reader remembers of the commands that it has passed.
#[derive(Default)]
pub struct Commands {
    first: Option<Span>,
    count: usize,
    words: IndexSet<String>,
    /// Where the latest `clear` stands.
    cleared: Option<Span>,
    has_replaced: bool,
    /// Where the latest command that can hold a formula ends.
    formula_end: Option<usize>,
}

impl Commands {
    /// Takes the command at `span` of `text`.
    pub fn take(&mut self, text: &str, span: Span, draft: &mut Draft) -> Result<(), Fault> {
        let command = &text[span.start..span.end];
        let kind = CommandKind::of(command);
        let (word, arguments) = split_word(command);
        // A line that starts with `min(` may go on with the formula above it.
        let goes_on = word == "min"
            && self.formula_end.is_some_and(|end| !text[end..span.start].contains(';'));
        self.formula_end =
            (goes_on || matches!(kind, CommandKind::Prop | CommandKind::Check)).then_some(span.end);
        draft.questions.push(WrittenQuestion::Command(span));
        if goes_on || !matches!(kind, CommandKind::Clear | CommandKind::Set | CommandKind::Other) {
            return Ok(());
        }
        let defines =
            arguments.split_once('=').is_some_and(|(name, _)| name.trim().chars().all(is_in_name));
        match word {
            _ if draft.edition == Edition::First => {}
            "clear" => self.cleared = Some(span),
            "input" => draft.notes.push(
                span.fault(
                    "Unravel does not read the file that `input` names, so its definitions are \
                     missing",
                )
                .help("replace this command with the definitions from that file"),
            ),
            _ if defines => {
                return Err(span
                    .fault(format!(
                        "Unravel does not know definitions that start with {}",
                        quoted(word)
                    ))
                    .help("a process is defined by `agent Name = ...;`"));
            }
            _ => {}
        }
        self.first.get_or_insert(span);
        self.count += 1;
        self.words.insert(quoted(word));
        Ok(())
    }

    /// In the Edinburgh Workbench a later definition replaces an earlier one. If a `clear` stands
    /// between the two, the file holds one model after another, and only the later one counts.
    pub fn redefine(&mut self, symbol: Symbol, name: &str, span: Span, draft: &mut Draft) {
        let Some(earlier) = draft.definitions.get(&symbol).map(|statement| statement.span) else {
            return;
        };
        draft.revisions.push(span.start);
        match self.cleared.filter(|clear| earlier.start < clear.start) {
            Some(clear) => {
                let mut since = draft.definitions.split_off(draft.given);
                since.retain(|_, statement| clear.start < statement.span.start);
                draft.definitions.extend(since);
                draft.notes.push(clear.fault("the definitions before this `clear` are dropped"));
            }
            // One note stands for all.
            None if self.has_replaced => {}
            None => {
                self.has_replaced = true;
                let note = format!("this definition of {} replaces an earlier one", quoted(name));
                draft.notes.push(span.fault(note).also_at(earlier));
            }
        }
    }

    pub fn note(&self) -> Option<Fault> {
        let count = counted(self.count, "command");
        let words = listed(&self.words, 6);
        Some(self.first?.fault(format!("skipped {count} of the workbench: {words}")))
    }
}
