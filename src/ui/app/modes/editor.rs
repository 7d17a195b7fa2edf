//! Editing the model in place, with its errors shown as they are typed.
//!
//! The open model changes only when a text is accepted, and only a text that opens can be.

use ratatui_textarea::{CursorMove, TextArea};

use super::text_field::{lines_in_sight, number_lines, text_field, type_into};
use crate::base::source::{Diagnostic, Source};
use crate::export::panes::{Room, Window};
use crate::export::span::{SpanRole, TextSpan, faint, plain, span};
use crate::read::ModelError;
use crate::ui::app::files::document::Document;
use crate::ui::app::files::drafts::Drafts;
use crate::ui::app::input::Input;
use crate::ui::app::keys::{Command, Keystroke};
use crate::ui::app::request::Request;
use crate::ui::app::view_model::panel::Panel;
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
    /// An answer of a sheet. The sheet takes it as it is typed, so there is nothing to accept.
    Answer,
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

impl Editor {
    /// Without a document, it starts empty.
    pub fn new(document: Option<&Document>) -> Box<Self> {
        let before = document.cloned().unwrap_or_else(Document::blank);
        let original = before.setup.source.model_text();
        let mut area = text_field(&original);
        number_lines(&mut area);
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

    pub fn of_answer(text: &str) -> Box<Self> {
        let mut editor = Self::new(None);
        (editor.editing, editor.area) = (Editing::Answer, text_field(text));
        number_lines(&mut editor.area);
        editor.area.move_cursor(CursorMove::Bottom);
        editor.area.move_cursor(CursorMove::End);
        editor
    }

    /// A text that is cancelled becomes the model's draft, so none is ever lost.
    pub fn input(&mut self, input: &Input, drafts: &mut Drafts) -> Request {
        let command = match (input.plain_key(), input.control_key(), input) {
            (.., Input::Command(command)) => Some(*command),
            (Some(Keystroke::F(2)), ..) | (_, Some('s'), _) => Some(Command::Accept),
            (Some(Keystroke::Esc), ..) => Some(Command::Cancel),
            (_, Some('r'), _) => Some(Command::Draft),
            _ => None,
        };
        match (command, input) {
            (Some(Command::Accept | Command::Cancel), _) if self.editing == Editing::Answer => {
                return Request::Close(None);
            }
            (Some(Command::Draft), _) if self.editing == Editing::Answer => {}
            (Some(Command::Accept), _) => return self.accept(drafts),
            (Some(Command::Cancel), _) if !self.is_changed() => return Request::Close(None),
            (Some(Command::Cancel), _) => {
                drafts.keep(Some(&self.before), self.text());
                return Request::Close(Some(
                    "Edit cancelled. To get your text back, press e and then Ctrl-R.",
                ));
            }
            (Some(Command::Draft), _) => return self.bring_back(self.drafts(drafts)),
            (_, Input::Text(text)) => {
                self.area = text_field(&Source::new("", &text.replace('\0', "")).text);
                self.check(CHECKED_AS_TYPED);
            }
            _ if type_into(&mut self.area, input) => self.check(CHECKED_AS_TYPED),
            _ => {}
        }
        Request::Nothing
    }

    /// The cancelled edits of this model.
    pub fn drafts<'a>(&self, all: &'a Drafts) -> &'a [String] {
        all.of(Some(&self.before))
    }

    /// Shows the latest of the model's drafts, and then each older one in turn.
    fn bring_back(&mut self, drafts: &[String]) -> Request {
        let shown = drafts.iter().position(|draft| Some(draft) == self.draft.as_ref());
        let Some(draft) = drafts[..shown.unwrap_or(0)].last().or(drafts.last()) else {
            return Request::Tell(
                "There is no text to bring back: you have cancelled no edit of this model."
                    .to_owned(),
            );
        };
        self.restore(draft);
        self.draft = Some(draft.clone());
        match drafts.len() {
            1 => Request::Nothing,
            count => Request::Tell(format!(
                "This model has {count} cancelled edits. Press Ctrl-R to see the next one."
            )),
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
            let document = self.document();
            return match self.editing {
                Editing::OpenModel => Request::Change(Box::new(document)),
                Editing::OtherFile | Editing::Answer => Request::Open(Box::new(document)),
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

    pub fn is_changed(&self) -> bool {
        match self.editing {
            Editing::OpenModel => self.text() != self.original,
            Editing::OtherFile => self.text() != self.original || self.before.is_unsaved(),
            Editing::Answer => false,
        }
    }

    fn document(&self) -> Document {
        Document { setup: self.setup(), edits: Edits::Unsaved, ..self.before.clone() }
    }

    /// What accepting the text would open, if it has been checked and has no error.
    pub fn sound_document(&self) -> Option<Document> {
        matches!(self.verdict, Some(Ok(_))).then(|| self.document())
    }

    /// The error that the verdict shows with its line, and the words that go before it.
    pub fn fault(&self) -> Option<(&'static str, &Diagnostic)> {
        match self.verdict.as_ref()? {
            Ok(Acceptable::Flawed(flaw)) => Some(("", flaw)),
            Err(OpenError::Model(ModelError::Invalid(error))) => Some((self.lead, error)),
            Ok(Acceptable::Sound(_)) | Err(_) => None,
        }
    }

    fn setup(&self) -> Setup {
        self.before.setup.clone().with_source(self.before.setup.source.with_model(&self.text()))
    }

    fn check(&mut self, most: usize) {
        self.lead = "";
        let size: usize = self.area.lines().iter().map(String::len).sum();
        self.verdict = (size <= most && self.editing != Editing::Answer).then(|| {
            let setup = self.setup();
            let remark = match setup.open() {
                Ok(opened) => {
                    // A note that points at the text matters more than one on its syntax.
                    let pointed = opened.notes.iter().find(|note| note.position().is_some());
                    let note = pointed.or(opened.notes.first());
                    note.map(|note| format!(" Note: {}.", note.message())).unwrap_or_default()
                }
                Err(OpenError::Model(ModelError::Several { .. })) => {
                    " It defines several processes, so you may be asked which one to run."
                        .to_owned()
                }
                Err(error) => return Err(error),
            };
            let program = setup.program().ok();
            let flaw = program
                .and_then(|program| program.flaw().or_else(|| setup.question_flaw(&program)));
            Ok(flaw.map_or(Acceptable::Sound(remark), Acceptable::Flawed))
        });
    }

    /// What the reader says of the text, in paragraphs.
    pub fn verdict(&self) -> Vec<TextSpan> {
        match &self.verdict {
            None => vec![faint("This text is long, so it is checked only when you press Ctrl-S.")],
            Some(Ok(Acceptable::Flawed(flaw))) => error_lines(&flaw.to_string()),
            Some(Ok(Acceptable::Sound(more))) => {
                vec![span(format!("✓ No errors.{more}"), SpanRole::Good)]
            }
            Some(Err(OpenError::Model(ModelError::Empty(_)))) => {
                vec![plain("Type a process such as a.b | 'a.c, or definitions such as P = a.P;")]
            }
            Some(Err(error)) => error_lines(&format!("{}{error}", self.lead)),
        }
    }

    pub fn panel(&self, room: Room) -> Panel {
        let title = match self.editing {
            Editing::Answer => "Your answer".to_owned(),
            _ => format!("Edit {}", self.before.setup.source.short_name()),
        };
        let window = Window::whole(lines_in_sight(&self.area, room));
        Panel { has_focus: true, ..Panel::rows(title, window, room) }
    }
}

fn error_lines(error: &str) -> Vec<TextSpan> {
    // The excerpt has the number of its line, unless it is a term out of a question.
    let is_needless =
        |line: &str| line.trim_start().starts_with("-->") && !line.contains(" (line ");
    let lines = error.lines().filter(|line| !is_needless(line)).enumerate();
    let role = |index| if index == 0 { SpanRole::Bad } else { SpanRole::Plain };
    lines.map(|(index, line)| span(line.to_owned(), role(index))).collect()
}
