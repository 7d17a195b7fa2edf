//! A question in the status line: a line of text, or yes or no.

use crossterm::event::{Event, KeyCode};
use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;
use ratatui_textarea::{CursorMove, TextArea};

use super::app::{App, Effect};
use super::editor::{plain_area, type_into};
use super::files::{Export, Intent};
use super::goal::Goal;
use super::{keys, rich, theme};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    Open,
    Save,
    Export(Export),
    Action,
}

pub enum Dialog {
    Ask(Question, Box<TextArea<'static>>),
    Confirm(String, Intent),
}

impl Dialog {
    pub fn ask(question: Question, suggestion: &str) -> Self {
        let mut input = plain_area(suggestion);
        // Typing replaces the suggestion, and an arrow key keeps it.
        input.select_all();
        input.move_cursor(CursorMove::End);
        Self::Ask(question, Box::new(input))
    }

    pub fn lines(&self, room: usize) -> Vec<Line<'static>> {
        let text = match self {
            Self::Confirm(question, _) => question,
            Self::Ask(Question::Open, _) => {
                "Open which file? A model, a net, a saved run or a lesson.\n"
            }
            Self::Ask(Question::Save, _) => {
                "Save as what? A .run holds the model and every step, a .ccs only the model.\n"
            }
            Self::Ask(Question::Export(_), _) => "Export to which file?\n",
            Self::Ask(Question::Action, _) => {
                "Walk to the nearest state that enables which action?\n"
            }
        };
        rich::prose(text, theme::STRONG, room)
    }

    pub fn draw(&self, area: Rect, buffer: &mut Buffer) {
        Text::from(self.lines(area.width.into())).render(area, buffer);
        if let (Self::Ask(_, input), Some(last)) = (self, area.rows().next_back()) {
            let [lead, line] =
                Layout::horizontal([Constraint::Length(2), Constraint::Fill(1)]).areas(last);
            ratatui::widgets::Clear.render(last, buffer);
            rich::span("▸", theme::ACCENT).render(lead, buffer);
            input.render(line, buffer);
        }
    }
}

impl App {
    pub fn answer(&mut self, event: &Event) -> Option<Effect> {
        let code = if let Event::Key(key) = event {
            Some(key.code).filter(|_| !keys::is_chord(*key))
        } else {
            None
        };
        self.notice = None;
        match (self.dialog.take()?, code) {
            (_, Some(KeyCode::Esc)) | (Dialog::Confirm(..), Some(KeyCode::Char('n' | 'N'))) => {}
            (Dialog::Confirm(_, intent), Some(KeyCode::Char('y' | 'Y'))) => {
                return self.carry_out(intent);
            }
            (Dialog::Ask(question, input), Some(KeyCode::Enter)) => {
                let answer = input.lines().concat();
                // A file dropped on a terminal arrives in quotes.
                let unquoted = ['\'', '"']
                    .iter()
                    .find_map(|&quote| answer.trim().strip_prefix(quote)?.strip_suffix(quote));
                let answer = unquoted.unwrap_or(answer.trim());
                return match question {
                    _ if answer.is_empty() => None,
                    Question::Open => self.guarded(Intent::Read(path(answer))),
                    Question::Save => self.save(path(answer)),
                    Question::Export(export) => self.export(export, path(answer)),
                    Question::Action => {
                        self.search_for(Goal::Action(answer.to_owned()));
                        None
                    }
                };
            }
            (Dialog::Ask(question, mut input), _) => {
                match event {
                    Event::Paste(text) => input.insert_str(text.replace(char::is_control, "")),
                    _ => type_into(&mut input, event),
                };
                self.dialog = Some(Dialog::Ask(question, input));
            }
            (waiting, _) => self.dialog = Some(waiting),
        }
        None
    }
}

/// No shell stands between the user and us, so `~` is ours to expand. So is the backslash that a
/// terminal puts before a space in the name of a dropped file, except where it separates folders.
fn path(answer: &str) -> std::path::PathBuf {
    let (mut plain, mut chars) = (String::new(), answer.chars().peekable());
    while let Some(c) = chars.next() {
        let is_escape = c == '\\' && std::path::MAIN_SEPARATOR != '\\';
        plain.push(
            chars
                .next_if(|next| is_escape && (*next == ' ' || next.is_ascii_punctuation()))
                .unwrap_or(c),
        );
    }
    let in_home = plain.strip_prefix("~/").and_then(|rest| Some(std::env::home_dir()?.join(rest)));
    in_home.unwrap_or_else(|| plain.into())
}
