//! The recent work that a browser keeps, for all its tabs: whatever had steps, edits or questions.
//!
//! Each piece is the fragment of a link, and they are stored one to a line, the latest first. A tab
//! replaces only the piece that it has on its screen, so no link and no other tab overwrites one.

use crate::base::limit::Limit;
use crate::base::source::Source;
use crate::base::text::{counted, head, listed, one_line, when};
use crate::ui::app::modes::{Picker, PickerRow, readable};
use crate::ui::app::request::Request;
use crate::work::lesson::Lesson;
use crate::work::store::{Edits, FileKind, Link, LinkedLesson};

const MOST_PIECES: usize = 50;

/// No pane shows more of a model.
const PREVIEW_LINES: usize = 100;
const PREVIEW_COLUMNS: usize = 1_000;

/// Where the work on the screen is in the list.
#[derive(Debug, Default, PartialEq, Eq)]
enum PieceOnScreen {
    /// It has only just come on the screen.
    Unknown,
    #[default]
    Absent,
    Listed(String),
}

#[derive(Debug, Default)]
pub struct RecentWork {
    pieces: Vec<String>,
    on_screen: PieceOnScreen,
    is_changed: bool,
}

impl RecentWork {
    /// A piece is not opened until it is wanted, so one from a newer page stays as it is.
    pub fn read(&mut self, stored: &str) {
        self.pieces = stored.lines().map(str::to_owned).collect();
    }

    /// The text to store, if it has changed since this was last asked.
    pub fn take_change(&mut self) -> Option<String> {
        if !self.is_changed {
            return None;
        }
        self.is_changed = false;
        Some(self.pieces.join("\n"))
    }

    /// The work on the screen has become `work`. If that is too large for a link, its entry stays.
    pub fn update(&mut self, work: anyhow::Result<Link>) {
        let now = match work.and_then(PieceOnScreen::of) {
            Ok(now) => now,
            Err(_) if self.awaits_update() => PieceOnScreen::Absent,
            Err(_) => return,
        };
        // An idle tab has nothing to add, and another may have gone on from its work.
        if now == self.on_screen {
            return;
        }
        let before = self.pieces.clone();
        self.pieces.retain(|piece| !self.on_screen.is(piece) && !now.is(piece));
        if let PieceOnScreen::Listed(piece) = &now {
            self.pieces.insert(0, piece.clone());
        }
        self.make_room();
        self.on_screen = now;
        self.is_changed |= self.pieces != before;
    }

    /// Something else comes on the screen, so what was there stays in the list.
    pub fn leave(&mut self) {
        self.on_screen = PieceOnScreen::Unknown;
    }

    pub fn awaits_update(&self) -> bool {
        self.on_screen == PieceOnScreen::Unknown
    }

    /// Drops the oldest pieces, but a model that is nowhere else only after all others.
    fn make_room(&mut self) {
        let length = |pieces: &[String]| pieces.iter().map(String::len).sum::<usize>();
        while self.pieces.len() > MOST_PIECES
            || (self.pieces.len() > 1 && length(&self.pieces) > Limit::Link.most())
        {
            let is_saved =
                |&at: &usize| Link::open(&self.pieces[at]).is_ok_and(|link| !is_typed(&link));
            let oldest = (1..self.pieces.len()).rev().find(is_saved);
            self.pieces.remove(oldest.unwrap_or(self.pieces.len() - 1));
        }
    }

    /// The latest steps that were taken in `lesson`.
    pub fn attempt_at(&self, lesson: &LinkedLesson) -> Option<Link> {
        let mut links = self.pieces.iter().filter_map(|piece| Link::open(piece).ok());
        links.find(|link| link.lesson.as_ref() == Some(lesson) && link.file.is_some())
    }

    /// All but what is on the screen.
    fn others(&self) -> impl Iterator<Item = &String> {
        self.pieces.iter().filter(|piece| !self.on_screen.is(piece))
    }

    pub fn has_others(&self) -> bool {
        self.others().next().is_some()
    }

    pub fn picker(&self) -> Picker {
        let row = |piece: &String| {
            let (name, preview) = match Link::open(piece) {
                Ok(link) => described(&link),
                Err(error) => {
                    ("unreadable".to_owned(), format!("* {}", one_line(&error.to_string())))
                }
            };
            PickerRow::new(&name, &preview, Request::follow(piece))
        };
        Picker::new("Recent work", self.others().map(row).collect())
    }
}

impl PieceOnScreen {
    fn of(work: Link) -> anyhow::Result<Self> {
        let work = Link { view: None, draft: None, ..work };
        Ok(if is_begun(&work) { Self::Listed(work.fragment()?) } else { Self::Absent })
    }

    fn is(&self, piece: &str) -> bool {
        matches!(self, Self::Listed(listed) if listed == piece)
    }
}

fn is_typed(work: &Link) -> bool {
    work.edits == Edits::Unsaved || work.editor.is_some()
}

/// Whether there is more to it than a model or a lesson that was opened.
fn is_begun(work: &Link) -> bool {
    let is_run = work.file.as_ref().is_some_and(|file| FileKind::of(&file.text).is_some());
    is_run || is_typed(work) || !work.questions.is_empty()
}

/// A name and a preview. No run is replayed for them.
fn described(work: &Link) -> (String, String) {
    let field = |word: &str| {
        let mut fields = FileKind::Run.fields(&work.file.as_ref()?.text).ok()?;
        fields.find(|field| field.word == word).map(|field| field.text())
    };
    let title = work.lesson.as_ref().and_then(|lesson| Some(Lesson::of_link(lesson).ok()?.title));
    let name = title.or_else(|| field("name")).or_else(|| Some(work.file.as_ref()?.short_name()));
    let steps = field("end").and_then(|count| count.parse().ok());
    let contents = [
        steps.filter(|&count| count > 0).map(|count| counted(count, "step")),
        (!work.questions.is_empty()).then(|| counted(work.questions.len(), "typed question")),
        is_typed(work).then(|| "edits that are not saved".to_owned()),
    ];
    let contents = listed(contents.into_iter().flatten(), 3);
    let about = format!("* As you left it{}{contents}.", when(!contents.is_empty(), ", with "));
    let model = work.editor.clone().or_else(|| field("model"));
    let model = model.map(|text| Source::new("", &text)).or(work.file.clone());
    let model =
        model.map(|source| readable(Source::new("", &source.model_text()))).unwrap_or_default();
    let lines =
        model.lines().take(PREVIEW_LINES).map(|line| format!("\n{}", head(line, PREVIEW_COLUMNS)));
    let name = name.unwrap_or_else(|| "model".to_owned()) + when(is_typed(work), "*");
    // The model's own first comment goes on as a paragraph of the same prose.
    let gap = when(model.starts_with('*'), "*");
    (name, format!("{about}\n{gap}{}", String::from_iter(lines)))
}
