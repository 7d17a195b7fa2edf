//! All that the page draws: the view model, and what only a page has around it.

use serde::Serialize;

use super::controls::{Control, controls};
use super::editing::{EditorSide, ShownEditor};
use super::layout::PageWindow;
use super::phrases::{Phrase, phrases};
use crate::engine::Level;
use crate::export::span::{SpanRole, as_printable};
use crate::ui::app::view_model::{StatusLine, ViewModel};
use crate::ui::app::{App, EntryId, ListedPiece, Subject};

#[derive(Debug, Serialize)]
pub struct PageFrame {
    #[serde(serialize_with = "as_printable")]
    pub title: String,
    /// While the editor is open beside a result, this is the view model of that result.
    pub view: ViewModel,
    /// It is another when other work is on the screen.
    pub entry: Option<EntryId>,
    pub level: Level,
    /// Whether a model or a game lies under the list or the help.
    pub has_subject: bool,
    pub controls: Vec<Control>,
    /// Whether the selection has consequences, which a rollback would undo with it.
    pub can_roll_back: bool,
    /// These three texts of the view model again, with the keys that they name.
    pub task: Vec<Phrase>,
    pub aside: Vec<Phrase>,
    pub status: Vec<Phrase>,
    pub editor: Option<ShownEditor>,
    /// Only while the user looks at the list.
    pub pieces: Option<Vec<ListedPiece>>,
}

pub fn view_model(app: &mut App, window: &PageWindow) -> ViewModel {
    ViewModel::of(app, window.as_terminal(), |view| window.panels(&view.body))
}

impl PageFrame {
    pub fn of(app: &mut App, side: &mut EditorSide, window: &PageWindow) -> Self {
        let editor = side.shown(app, window.has_two_sides);
        let mut view = view_model(app, window);
        if let Some(preview) = &mut side.preview {
            let result = view_model(preview, window);
            view = ViewModel { body: result.body, panels: result.panels, ..view };
        }
        let shown = side.preview.as_ref().unwrap_or(app);
        let controls = controls(shown);
        let split = |text: &str, role| phrases(text, role, &controls);
        let status = match &view.status {
            StatusLine::Notice(notice) => std::slice::from_ref(notice),
            StatusLine::Selection(spans) | StatusLine::Game(spans) => spans,
            StatusLine::Quiet | StatusLine::Verdict(_) => &[],
        };
        let task = view.task.as_ref();
        let aside = task.and_then(|task| task.aside.as_deref());
        let sheet = app.sheet.as_ref().map(|mode| mode.sheet.title.clone());
        let lesson = sheet.or_else(|| Some(app.lesson()?.lesson.title.clone()));
        let name = lesson.or_else(|| Some(app.document()?.setup.source.short_name()));
        Self {
            title: name.map(|name| name + " · ").unwrap_or_default() + "Unravel",
            entry: app.shelf.entry().cloned(),
            level: app.level(),
            has_subject: !matches!(app.subject, Subject::Nothing),
            task: split(task.map_or("", |task| &task.text), SpanRole::Plain),
            aside: split(aside.unwrap_or_default(), SpanRole::Plain),
            status: status.iter().flat_map(|span| split(&span.text, span.role)).collect(),
            can_roll_back: shown.simulation().is_some_and(|model| !model.session.future.is_empty()),
            pieces: None,
            editor,
            controls,
            view,
        }
    }
}
