//! The editor of the page, beside the result of its text.
//!
//! The browser has the text field, and sends the whole text after each change. On a wide screen the
//! editor stays in sight once its text is accepted, and the next change opens it again in the app.

use serde::Serialize;

use crate::export::span::{SpanRole, TextSpan, faint, span};
use crate::ui::app::{App, Command, Editor, Input, Overlay, Request};

#[derive(Debug, Serialize)]
pub struct ShownEditor {
    /// `None` while the browser has the right text.
    pub text: Option<String>,
    pub verdict: Vec<TextSpan>,
    pub problem: Option<ShownProblem>,
    /// Whether the user is at work in it. If not, it only stays in sight.
    pub is_open: bool,
    /// Whether the text has changes that wait to be accepted.
    pub is_changed: bool,
    pub has_drafts: bool,
    /// Whether the result beside it is of an earlier text.
    pub is_ahead: bool,
}

/// Lines and columns count from 1.
#[derive(Debug, Serialize)]
pub struct ShownProblem {
    line: usize,
    column: usize,
    width: usize,
    message: String,
}

#[derive(Default)]
pub struct EditorSide {
    /// Whether the editor stays beside the model.
    pub stays: bool,
    /// The text that the browser has.
    known: Option<String>,
    /// The result of the latest text that had one, and whether that is the text in the editor.
    pub preview: Option<App>,
    is_ahead: bool,
}

pub fn editor_of(app: &App) -> Option<&Editor> {
    if let Some(Overlay::Editor(editor)) = &app.overlay { Some(editor) } else { None }
}

impl EditorSide {
    pub fn take_text(&mut self, app: &mut App, text: String) {
        if editor_of(app).is_none() {
            app.interject(Request::Command(Command::Edit));
        }
        app.update(&Input::Text(text.clone()));
        self.known = Some(text);
        self.look_ahead(app);
    }

    fn look_ahead(&mut self, app: &App) {
        let preview = if self.stays { app.preview() } else { None };
        self.is_ahead = preview.is_none();
        self.preview = preview.or(self.preview.take());
    }

    pub fn shown(&mut self, app: &App, has_two_sides: bool) -> Option<ShownEditor> {
        let editor = editor_of(app);
        self.stays = has_two_sides
            && app.sheet.is_none()
            && (editor.is_some() || (self.stays && app.lesson().is_none()));
        if editor.is_none() || !self.stays {
            self.preview = None;
        }
        let text = match (editor, app.document()) {
            (Some(editor), _) => editor.text(),
            (None, Some(document)) if self.stays => document.setup.source.model_text(),
            _ => {
                (self.known, self.stays) = (None, false);
                return None;
            }
        };
        let is_known = self.known.as_ref() == Some(&text);
        if editor.is_some() && (!is_known || self.preview.is_none()) {
            self.look_ahead(app);
        }
        let fault = match &app.sheet {
            Some(sheet) => sheet.fault().map(|fault| ("", fault)),
            None => editor.and_then(Editor::fault),
        };
        let problem = fault.and_then(|(_, fault)| {
            let (line, column) = fault.position()?;
            Some(ShownProblem { line, column, width: fault.width(), message: fault.in_one_line() })
        });
        let verdict = match (editor, fault.zip(problem.as_ref())) {
            _ if app.sheet.is_some() => {
                app.sheet.iter().flat_map(|sheet| sheet.verdict()).collect()
            }
            (_, Some(((lead, _), ShownProblem { line, message, .. }))) => {
                vec![span(format!("{lead}Line {line}: {message}"), SpanRole::Bad)]
            }
            (Some(editor), None) => editor.verdict(),
            (None, None) => vec![faint("This is the model that runs. Type here to change it.")],
        };
        let drafts =
            editor.map_or(app.drafts.of(app.document()), |editor| editor.drafts(&app.drafts));
        self.known = Some(text);
        Some(ShownEditor {
            text: if is_known { None } else { self.known.clone() },
            verdict,
            problem,
            is_open: editor.is_some(),
            is_changed: editor.is_some_and(Editor::is_changed),
            has_drafts: !drafts.is_empty() && app.sheet.is_none(),
            is_ahead: editor.is_some() && self.is_ahead && app.sheet.is_none(),
        })
    }
}
