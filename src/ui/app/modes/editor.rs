//! Editing the model in place, with its errors shown as they are typed.
//!
//! The open model changes only when a text is accepted, and only a text that opens can be.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;
use ratatui_textarea::{CursorMove, TextArea};

use crate::base::source::{Diagnostic, Source};
use crate::export::panes::Window;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans};
use crate::read::ModelError;
use crate::ui::app::document::Document;
use crate::ui::app::drafts::Drafts;
use crate::ui::app::input::Input;
use crate::ui::app::keys::Keystroke;
use crate::ui::app::panes::frame;
use crate::ui::app::request::Request;
use crate::ui::app::theme;
use crate::work::setup::{OpenError, Setup};
use crate::work::store::Edits;

/// A larger text is checked only when it is accepted, so that typing stays instant.
const CHECKED_AS_TYPED: usize = 64 << 10;

/// What the text in the editor is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Editing {
    /// The model behind the editor, whose steps an accepted text takes over.
    OpenModel,
    /// A file that did not open. Once it is mended, it opens as any other file does.
    OtherFile,
}

pub struct Editor {
    pub editing: Editing,
    area: TextArea<'static>,
    /// The document as it was when the editor opened.
    before: Document,
    /// Its model. Of a CAAL project, only that is edited.
    original: String,
    verdict: Option<Result<Acceptable, OpenError>>,
    /// The draft that Ctrl-R has last brought back.
    draft: Option<String>,
    /// What goes before an error.
    lead: &'static str,
}

/// A text that can be run.
enum Acceptable {
    /// With what the user should know of it.
    Sound(String),
    /// Some definition or question is faulty, though there is a process that does not use it.
    Flawed(Diagnostic),
}

pub fn plain_area(text: &str) -> TextArea<'static> {
    let mut area = TextArea::from(text.split('\n'));
    area.set_cursor_line_style(theme::style(SpanRole::Plain));
    area.set_selection_style(theme::style(SpanRole::Highlighted));
    area
}

/// Says whether the text changed.
pub fn type_into(area: &mut TextArea, input: &Input) -> bool {
    match (input.plain_key(), input.control_key(), input) {
        (Some(Keystroke::Char(c)), ..) => area.insert_str(c.encode_utf8(&mut [0; 4])),
        (_, Some('z'), _) => area.undo(),
        (_, Some('y'), _) => area.redo(),
        (_, Some('u'), _) => area.delete_line_by_head(),
        (_, Some('a'), _) => {
            area.select_all();
            false
        }
        // Some terminals send a pasted line end as this.
        (_, Some('j'), _) => area.insert_str("\n"),
        (.., Input::Key(key)) => area.input(key.clone()),
        (.., Input::Paste(text)) => area.insert_str(Source::new("", &text.replace('\0', "")).text),
        _ => false,
    }
}

impl Editor {
    /// Without a document, it starts empty.
    pub fn new(document: Option<&Document>) -> Box<Self> {
        let before = document.cloned().unwrap_or_else(Document::blank);
        let original = before.setup.source.model_text();
        let mut area = plain_area(&original);
        area.set_line_number_style(theme::style(SpanRole::Faint));
        area.move_cursor(CursorMove::End);
        let mut editor = Self {
            editing: Editing::OpenModel,
            area,
            before,
            original,
            verdict: None,
            draft: None,
            lead: "",
        };
        editor.check(CHECKED_AS_TYPED);
        Box::new(editor)
    }

    /// For a file that is not open yet: with its error if it has one, and the cursor there.
    pub fn of_other_file(document: &Document) -> Box<Self> {
        let mut editor = Self::new(Some(document));
        editor.editing = Editing::OtherFile;
        editor.check(usize::MAX);
        editor.show_fault("Not opened: ");
        editor
    }

    /// A text that is cancelled becomes the model's draft, so none is ever lost.
    pub fn input(&mut self, input: &Input, drafts: &mut Drafts) -> Request {
        match (input.plain_key(), input.control_key()) {
            (Some(Keystroke::F(2)), _) | (_, Some('s')) => return self.accept(drafts),
            (Some(Keystroke::Esc), _) if !self.is_changed() => return Request::Close(None),
            (Some(Keystroke::Esc), _) => {
                drafts.keep(Some(&self.before), self.text());
                return Request::Close(Some(
                    "The model is as it was. In the editor, Ctrl-R brings your draft back.",
                ));
            }
            (_, Some('r')) => return self.bring_back(drafts.of(Some(&self.before))),
            _ if type_into(&mut self.area, input) => self.check(CHECKED_AS_TYPED),
            _ => {}
        }
        Request::Nothing
    }

    /// Shows the latest of the model's drafts, and then each older one in turn.
    fn bring_back(&mut self, drafts: &[String]) -> Request {
        let shown = drafts.iter().position(|draft| Some(draft) == self.draft.as_ref());
        let Some(draft) = drafts[..shown.unwrap_or(0)].last().or(drafts.last()) else {
            return Request::Tell("This model has no cancelled draft.".to_owned());
        };
        self.restore(draft);
        self.draft = Some(draft.clone());
        match drafts.len() {
            1 => Request::Nothing,
            count => {
                Request::Tell(format!("This model has {count} drafts. Ctrl-R shows the next."))
            }
        }
    }

    /// Asks to run the text, or else moves the cursor to its error. A draft that was brought back
    /// is a draft no longer once the text is accepted.
    fn accept(&mut self, drafts: &mut Drafts) -> Request {
        if !self.is_changed() && self.verdict.as_ref().is_none_or(Result::is_ok) {
            return Request::Close(Some("Nothing was changed, so the run is kept."));
        }
        self.check(usize::MAX);
        let Some(Err(_)) = &self.verdict else {
            if let Some(draft) = &self.draft {
                drafts.remove(Some(&self.before), draft);
            }
            let document =
                Document { setup: self.setup(), edits: Edits::Unsaved, ..self.before.clone() };
            return match self.editing {
                Editing::OpenModel => Request::Change(Box::new(document)),
                Editing::OtherFile => Request::Open(Box::new(document)),
            };
        };
        self.show_fault("Not accepted: ");
        Request::Nothing
    }

    fn show_fault(&mut self, lead: &'static str) {
        self.lead = lead;
        let error = self.verdict.as_ref().and_then(|verdict| verdict.as_ref().err());
        if let Some((line, column)) = error.and_then(OpenError::position) {
            let from_zero = |number: usize| u16::try_from(number - 1).unwrap_or(u16::MAX);
            self.area.move_cursor(CursorMove::Jump(from_zero(line), from_zero(column)));
        }
    }

    pub fn restore(&mut self, text: &str) {
        self.area.select_all();
        self.area.insert_str(text);
        self.check(CHECKED_AS_TYPED);
    }

    pub fn text(&self) -> String {
        self.area.lines().join("\n")
    }

    pub fn selected_text(&self) -> Option<String> {
        self.area.selection_range().filter(|(start, end)| start != end)?;
        // Copying ends the selection, so it is done in a copy.
        let mut area = self.area.clone();
        area.copy();
        Some(area.yank_text())
    }

    pub fn is_changed(&self) -> bool {
        self.text() != self.original
            || (self.editing == Editing::OtherFile && self.before.is_unsaved())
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
                    let pointed = opened.notes.iter().find(|note| note.position().is_some());
                    let note = pointed.or(opened.notes.first());
                    note.map(|note| format!(" Note: {}.", note.message())).unwrap_or_default()
                }
                Err(OpenError::Model(ModelError::Several { .. })) => {
                    " It has several processes.".to_owned()
                }
                Err(error) => return Err(error),
            };
            let program = setup.program().ok();
            let flaw = program
                .and_then(|program| program.flaw().or_else(|| setup.question_flaw(&program)));
            Ok(flaw.map_or(Acceptable::Sound(remark), Acceptable::Flawed))
        });
    }

    /// Always `height` lines, so that the text does not jump while it is typed.
    pub fn status(&self, room: usize, height: usize) -> Vec<Spans> {
        const UNCHECKED: &str = "This text is long, so it is checked when you accept it.";
        let mut lines = match &self.verdict {
            None => rich::prose(UNCHECKED, SpanRole::Faint, room),
            Some(Ok(Acceptable::Flawed(flaw))) => error_lines(&flaw.to_string(), room),
            Some(Ok(Acceptable::Sound(more))) => {
                rich::prose(&format!("✓ This reads well.{more}"), SpanRole::Good, room)
            }
            Some(Err(OpenError::Model(ModelError::Empty(_)))) => rich::prose(
                "Type a term such as a.b | 'a.c, or definitions.",
                SpanRole::Plain,
                room,
            ),
            Some(Err(error)) => error_lines(&format!("{}{error}", self.lead), room),
        };
        lines.resize(height, Spans::new());
        lines
    }

    pub fn draw(&self, area: Rect, buffer: &mut Buffer) {
        let title = format!("Edit {}", self.before.setup.source.short_name());
        frame::draw(&title, SpanRole::Accent, Window::default(), area, buffer);
        self.area.render(frame::inner(area), buffer);
    }
}

fn error_lines(error: &str, room: usize) -> Vec<Spans> {
    // The excerpt has the number of its line, unless it is a term out of a question.
    let is_needless =
        |line: &str| line.trim_start().starts_with("-->") && !line.contains(" (line ");
    let lines = error.lines().filter(|line| !is_needless(line)).enumerate();
    let style = |index| if index == 0 { SpanRole::Bad } else { SpanRole::Plain };
    lines.flat_map(|(index, line)| rich::prose(line, style(index), room)).collect()
}
