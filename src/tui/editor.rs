//! Editing the model in place, with its errors shown as they are typed.

use crossterm::event::{Event, KeyCode, KeyModifiers};
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::Widget;
use ratatui_textarea::{CursorMove, TextArea};

use super::app::{App, Effect, Overlay};
use super::files::{Document, Edits};
use super::panes::Window;
use super::{keys, rich, theme};
use crate::read::ModelError;
use crate::setup::{OpenError, Setup};
use crate::source::{Diagnostic, Source};
use crate::tui::panes::frame;

/// A larger text is checked only when it is accepted, so that typing stays instant.
const CHECKED_AS_TYPED: usize = 64 << 10;

pub struct Editor {
    area: TextArea<'static>,
    /// The document as it was when the editor opened.
    before: Document,
    /// Its model. Of a CAAL project, only that is edited.
    original: String,
    verdict: Option<Result<Acceptable, OpenError>>,
    /// What goes before an error.
    lead: &'static str,
}

/// A text that can be run.
enum Acceptable {
    /// With what the user should know of it.
    Sound(String),
    /// Some definition is faulty, though there is a process that does not use it.
    Flawed(Diagnostic),
}

pub fn plain_area(text: &str) -> TextArea<'static> {
    let mut area = TextArea::from(text.split('\n'));
    area.set_cursor_line_style(theme::PLAIN);
    area.set_selection_style(theme::PLAIN.underlined());
    area
}

/// Says whether the text changed.
pub fn type_into(area: &mut TextArea, event: &Event) -> bool {
    match *event {
        Event::Paste(ref text) => area.insert_str(Source::new("", &text.replace('\0', "")).text),
        Event::Key(key) => match (key.code, key.modifiers) {
            (KeyCode::Char(c), _) if !keys::is_chord(key) => {
                area.insert_str(c.encode_utf8(&mut [0; 4]))
            }
            (KeyCode::Char('z'), KeyModifiers::CONTROL) => area.undo(),
            (KeyCode::Char('y'), KeyModifiers::CONTROL) => area.redo(),
            (KeyCode::Char('u'), KeyModifiers::CONTROL) => area.delete_line_by_head(),
            (KeyCode::Char('a'), KeyModifiers::CONTROL) => {
                area.select_all();
                false
            }
            // Some terminals send a pasted line end as this.
            (KeyCode::Char('j'), KeyModifiers::CONTROL) => area.insert_str("\n"),
            _ => area.input(key),
        },
        _ => false,
    }
}

impl Editor {
    fn new(before: Document) -> Self {
        let original = before.setup.source.model_text();
        let mut area = plain_area(&original);
        area.set_line_number_style(theme::FAINT);
        area.move_cursor(CursorMove::End);
        let mut editor = Self { area, before, original, verdict: None, lead: "" };
        editor.check(CHECKED_AS_TYPED);
        editor
    }

    fn text(&self) -> String {
        self.area.lines().join("\n")
    }

    pub fn is_changed(&self) -> bool {
        self.text() != self.original
    }

    fn setup(&self) -> Setup {
        self.before.setup.clone().with_source(self.before.setup.source.with_model(&self.text()))
    }

    fn check(&mut self, most: usize) {
        self.lead = "";
        let size: usize = self.area.lines().iter().map(String::len).sum();
        self.verdict = (size <= most).then(|| {
            let setup = self.setup();
            let remark = match setup.open() {
                Ok(opened) => {
                    // A note that points at the text matters more than one on its syntax.
                    let note = opened
                        .notes
                        .iter()
                        .find(|note| note.position().is_some())
                        .or(opened.notes.first());
                    note.map(|note| format!(" Note: {}.", note.message())).unwrap_or_default()
                }
                Err(OpenError::Model(ModelError::Several { .. })) => {
                    " It has several processes.".to_owned()
                }
                Err(error) => return Err(error),
            };
            let flaw = setup.program().ok().and_then(|program| program.flaw());
            Ok(flaw.map_or(Acceptable::Sound(remark), Acceptable::Flawed))
        });
    }

    /// Always `height` lines, so that the text does not jump while it is typed.
    pub fn status(&self, room: usize, height: usize) -> Vec<Line<'static>> {
        let mut lines = match &self.verdict {
            None => rich::prose(
                "This text is long, so it is checked when you accept it.",
                theme::FAINT,
                room,
            ),
            Some(Ok(Acceptable::Flawed(flaw))) => error_lines(&flaw.to_string(), room),
            Some(Ok(Acceptable::Sound(more))) => {
                rich::prose(&format!("✓ This reads well.{more}"), theme::GOOD, room)
            }
            Some(Err(OpenError::Model(ModelError::Empty(_)))) => {
                rich::prose("Type a term such as a.b | 'a.c, or definitions.", theme::PLAIN, room)
            }
            Some(Err(error)) => error_lines(&format!("{}{error}", self.lead), room),
        };
        lines.resize(height, Line::default());
        lines
    }

    pub fn draw(&self, area: Rect, buffer: &mut Buffer) {
        let title = format!("Edit {}", self.before.setup.source.short_name());
        frame::draw(&title, theme::ACCENT, Window::default(), area, buffer);
        self.area.render(frame::inner(area), buffer);
    }
}

fn error_lines(error: &str, room: usize) -> Vec<Line<'static>> {
    let lines = error.lines().filter(|line| !line.trim_start().starts_with("-->")).enumerate();
    let style = |index| if index == 0 { theme::BAD } else { theme::PLAIN };
    lines.flat_map(|(index, line)| rich::prose(line, style(index), room)).collect()
}

impl App {
    pub fn open_editor(&mut self) {
        let document = self
            .document()
            .cloned()
            .unwrap_or_else(|| Document::new(Setup::new(Source::new("model", ""))));
        self.overlay = Some(Overlay::Editor(Box::new(Editor::new(document))));
    }

    pub fn restore_draft(&mut self) {
        if let (Some(Overlay::Editor(editor)), Some(draft)) = (&mut self.overlay, &self.draft) {
            editor.area.select_all();
            editor.area.insert_str(draft);
            editor.check(CHECKED_AS_TYPED);
        }
    }

    pub fn edit(&mut self, event: &Event) -> Option<Effect> {
        let Some(Overlay::Editor(editor)) = &mut self.overlay else { return None };
        let key = event.as_key_event().map(|key| (key.code, key.modifiers));
        self.notice = None;
        match key {
            Some((KeyCode::Char('s'), KeyModifiers::CONTROL) | (KeyCode::F(2), _))
                if !editor.is_changed() && editor.verdict.as_ref().is_none_or(Result::is_ok) =>
            {
                self.close_overlay();
                self.tell("Nothing was changed, so the run is kept.");
            }
            Some((KeyCode::Char('s'), KeyModifiers::CONTROL) | (KeyCode::F(2), _)) => {
                editor.check(usize::MAX);
                if let Some(Err(error)) = &editor.verdict {
                    editor.lead = "Not accepted: ";
                    let (line, column) = error.position()?;
                    let near = |number: usize| u16::try_from(number - 1).unwrap_or(u16::MAX);
                    editor.area.move_cursor(CursorMove::Jump(near(line), near(column)));
                    return None;
                }

                let document = Document {
                    setup: editor.setup(),
                    edits: Edits::Unsaved,
                    ..editor.before.clone()
                };
                // If the user is asked for a process and backs out, the text is still there.
                self.draft = Some(editor.text());
                let changed = self.change_to(document);
                self.report(changed);
            }
            Some((KeyCode::Esc, _)) => {
                let draft = editor.is_changed().then(|| editor.text());
                self.close_overlay();
                if draft.is_some() {
                    self.draft = draft;
                    self.tell(
                        "The model is as it was. In the editor, Ctrl-R brings your draft back.",
                    );
                }
            }
            Some((KeyCode::Char('r'), KeyModifiers::CONTROL)) => self.restore_draft(),
            _ if type_into(&mut editor.area, event) => editor.check(CHECKED_AS_TYPED),
            _ => {}
        }
        None
    }
}
