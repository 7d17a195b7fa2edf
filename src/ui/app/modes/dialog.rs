//! A question in the status line: a line of text, or yes or no.
//!
//! While it is open it takes every key. Esc closes it, and then nothing has happened.

use ratatui_textarea::{CursorMove, TextArea};

use super::text_field::{lines_in_sight, text_field, type_into};
use crate::base::source::Diagnostic;
use crate::export::panes::Room;
use crate::export::span::{SpanRole, Spans, TextSpan, span};
use crate::ui::app::input::Input;
use crate::ui::app::keys::{Command, Keystroke};
use crate::ui::app::request::{Effect, Prompt, Request};
use crate::work::store::Link;

pub enum Dialog {
    /// With what was wrong with the last answer, if this is a second try.
    Ask(Prompt, Box<TextArea<'static>>, Option<String>),
    Confirm(String, Request),
}

impl Dialog {
    pub fn ask(question: Prompt, suggestion: &str) -> Self {
        let mut input = text_field(suggestion);
        // Typing replaces the suggestion, and an arrow key keeps it.
        input.select_all();
        input.move_cursor(CursorMove::End);
        Self::Ask(question, Box::new(input), None)
    }

    /// The answer is kept, with the cursor at the fault.
    pub fn correct(question: Prompt, answer: &str, error: &Diagnostic) -> Self {
        let mut input = text_field(answer);
        let column = error.position().map_or(usize::MAX, |(_, column)| column - 1);
        input.move_cursor(CursorMove::Jump(0, u16::try_from(column).unwrap_or(u16::MAX)));
        Self::Ask(question, Box::new(input), Some(error.in_one_line()))
    }

    /// The question, or what was wrong with the last answer.
    pub fn prompt(&self) -> TextSpan {
        let text = match self {
            Self::Confirm(question, _) => question,
            Self::Ask(.., Some(error)) => return span(error.clone(), SpanRole::Bad),
            Self::Ask(Prompt::Question, ..) => {
                "Type a question, such as `always not deadlock` or `compare P, Q by weak`."
            }
            Self::Ask(Prompt::Open, ..) => {
                "Open which file (a model, net, run, lesson or sheet)? Or paste a link."
            }
            Self::Ask(Prompt::Save, ..) => {
                "Save to which file? Use .run for all your work, or .ccs for only the model."
            }
            Self::Ask(Prompt::Mark, ..) => {
                "Give this state a name. Later, press g to come back to it."
            }
            Self::Ask(Prompt::Caption, ..) => {
                "Type a caption for this step. A replay will show it. An empty text removes it."
            }
            Self::Ask(Prompt::Irreversible, ..) => {
                "Which actions cannot be undone? List them, as in: pay, print. Or leave it empty."
            }
            Self::Ask(Prompt::Student, ..) => "What is your student id? It goes into your answers.",
            Self::Ask(Prompt::HandIn, ..) => "Save your answers to which file?",
            Self::Ask(Prompt::Value(_), ..) => "Which value does the selected input receive?",
            Self::Ask(Prompt::Export(_), ..) => "Export to which file?",
            Self::Ask(Prompt::Action, ..) => {
                "Which action? You will go to the nearest state where it can fire."
            }
        };
        span(text.to_owned(), SpanRole::Strong)
    }

    pub fn title(&self) -> &'static str {
        let Self::Ask(prompt, ..) = self else { return "Are you sure?" };
        match prompt {
            Prompt::Open => "Open",
            Prompt::Save => "Save",
            Prompt::Export(_) => "Export",
            Prompt::Action => "Go to an action",
            Prompt::Mark => "Mark this state",
            Prompt::Caption => "Caption",
            Prompt::Question => "Ask a question",
            Prompt::Irreversible => "Irreversible actions",
            Prompt::Student => "Your id",
            Prompt::HandIn => "Hand in",
            Prompt::Value(_) => "Value",
        }
    }

    /// Whether typing would replace the text.
    pub fn is_suggesting(&self) -> bool {
        matches!(self, Self::Ask(_, line, _) if line.is_selecting())
    }

    /// The suggestion, or what the user has made of it.
    pub fn text(&self) -> String {
        if let Self::Ask(_, line, _) = self { line.lines().concat() } else { String::new() }
    }

    /// What the user has typed, as far as `width` columns hold it.
    pub fn typed(&self, width: usize) -> Option<Spans> {
        let Self::Ask(_, line, _) = self else { return None };
        lines_in_sight(line, Room { width, height: 1 }).pop()
    }

    /// The dialog's outcome, once this input closes it.
    pub fn input(&mut self, input: &Input) -> Option<Request> {
        let command = match (&*self, input.plain_key(), input) {
            (.., Input::Command(command)) => Some(*command),
            (_, Some(Keystroke::Esc), _)
            | (Self::Confirm(..), Some(Keystroke::Char('n' | 'N')), _) => Some(Command::Cancel),
            (Self::Confirm(..), Some(Keystroke::Char('y' | 'Y')), _)
            | (Self::Ask(..), Some(Keystroke::Enter), _) => Some(Command::Accept),
            _ => None,
        };
        match (self, command, input) {
            (_, Some(Command::Cancel), _) => return Some(Request::Nothing),
            (Self::Confirm(_, then), Some(Command::Accept), _) => return Some(then.clone()),
            (Self::Confirm(..), ..) => {}
            (Self::Ask(question, line, _), Some(Command::Accept), _) => {
                return Some(answer(*question, &line.lines().concat()));
            }
            (Self::Ask(_, line, _), _, Input::Paste(text)) => {
                line.insert_str(text.replace(char::is_control, ""));
            }
            (Self::Ask(_, line, _), _, Input::Text(text)) => {
                **line = text_field(&text.replace(char::is_control, ""));
            }
            (Self::Ask(_, line, _), ..) => {
                type_into(line, input);
            }
        }
        None
    }
}

fn answer(question: Prompt, typed: &str) -> Request {
    // A file dropped on a terminal arrives in quotes.
    let unquoted = |&quote: &char| typed.trim().strip_prefix(quote)?.strip_suffix(quote);
    let answer = ['\'', '"'].iter().find_map(unquoted).unwrap_or(typed.trim());
    match question {
        Prompt::Caption | Prompt::Irreversible => Request::Answer(question, typed.to_owned()),
        _ if answer.is_empty() => Request::Nothing,
        Prompt::Question | Prompt::Value(_) => Request::Answer(question, typed.trim().to_owned()),
        Prompt::Action | Prompt::Mark | Prompt::Student => {
            Request::Answer(question, answer.to_owned())
        }
        Prompt::Open if Link::is(answer) => Request::follow(answer),
        Prompt::Open => Request::Effect(Effect::Read(unescaped(answer).into())).guarded(),
        Prompt::Save | Prompt::HandIn | Prompt::Export(_) => {
            Request::Answer(question, unescaped(answer))
        }
    }
}

/// No shell stands between the user and us. So it is ours to take out the backslash that a terminal
/// puts before a space in the name of a dropped file, except where it separates folders.
fn unescaped(answer: &str) -> String {
    let (mut plain, mut chars) = (String::new(), answer.chars().peekable());
    while let Some(c) = chars.next() {
        let is_escape = c == '\\' && std::path::MAIN_SEPARATOR != '\\';
        let escaped =
            chars.next_if(|&next| is_escape && (next == ' ' || next.is_ascii_punctuation()));
        plain.push(escaped.unwrap_or(c));
    }
    plain
}
