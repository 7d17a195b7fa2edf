//! One piece of a user's work, as a browser stores it: JSON around a link.
//!
//! `docs/formats.md` has the format. A piece is listed without unpacking its link, so one from a
//! newer page stays as it is.

use serde::{Deserialize, Serialize};

use crate::base::limit::Limit;
use crate::base::source::Source;
use crate::base::text::{counted, head, listed, one_line};
use crate::work::lesson::Lesson;
use crate::work::store::{Edits, FileKind, Link, LinkedSheet};

/// Version 1 was links alone.
const VERSION: u32 = 2;

/// A name that no other tab makes up.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct PieceId(pub String);

/// All that brings a game back. The machine's replies follow from the user's moves.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PlayedGame {
    pub question: Option<String>,
    pub attacks: bool,
    pub moves: Vec<String>,
}

/// All that is on the screen, and that the user would miss.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Work {
    pub link: Link,
    pub game: Option<PlayedGame>,
    /// How many steps of a replay have been shown.
    pub replayed: Option<usize>,
    /// The cancelled edits before the one that the link has, the oldest first.
    pub drafts: Vec<String>,
}

/// Which tab stored a piece last, and when, in milliseconds since 1970.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Signature {
    pub tab: String,
    pub time: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Piece {
    version: u32,
    pub id: PieceId,
    /// `None` until it is in the list.
    pub stored: Option<Signature>,
    /// The name that the user has given it.
    pub name: Option<String>,
    title: String,
    pub about: String,
    /// Whether its first steps in a lesson came in a link, and so may be someone else's.
    pub is_borrowed: bool,
    /// The fragment. It is empty for the first screen.
    link: String,
    game: Option<PlayedGame>,
    replayed: Option<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    drafts: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum PieceError {
    #[error("it was stored by a newer version of Unravel")]
    Newer,
    #[error("what is stored is damaged")]
    Damaged,
}

impl Work {
    /// Whether `other` differs in more than how it is looked at.
    pub fn differs_from(&self, other: &Self) -> bool {
        let plain = |link: &Link| {
            let sheet = link.sheet.clone().map(|sheet| LinkedSheet { at: None, ..sheet });
            Link { view: None, level: None, sheet, ..link.clone() }
        };
        self.game != other.game || plain(&self.link) != plain(&other.link)
    }

    /// Whether it has a model that may be nowhere else.
    pub fn is_typed(&self) -> bool {
        self.link.edits == Edits::Unsaved || self.link.editor.is_some()
    }

    pub fn has_steps(&self) -> bool {
        self.link.file.is_some() || self.game.as_ref().is_some_and(|game| !game.moves.is_empty())
    }

    /// A field of its saved run. No run is replayed for that.
    fn field(&self, word: &str) -> Option<String> {
        let mut fields = FileKind::Run.fields(&self.link.file.as_ref()?.text).ok()?;
        fields.find(|field| field.word == word).map(|field| field.text())
    }

    /// The model's text as the user last saw it: in the editor, or else as it runs.
    pub fn model(&self) -> Option<String> {
        let Link { file, editor, .. } = &self.link;
        let model = editor.clone().or_else(|| self.field("model"));
        Some(model.or_else(|| Some(file.as_ref()?.text.clone()))?.trim_end().to_owned())
    }

    /// The title of a lesson or a sheet, or the file's name. A model that has neither goes by its first line.
    fn title(&self) -> String {
        let Link { lesson, sheet, file, draft, .. } = &self.link;
        if let Some(LinkedSheet { handout, .. }) = sheet {
            let mut fields = FileKind::Sheet.fields(&handout.text).into_iter().flatten();
            return fields
                .find(|field| field.word == "title")
                .map_or(handout.short_name(), |title| title.prose());
        }
        if let Some(lesson) = lesson.as_ref().and_then(|lesson| Lesson::of_link(lesson).ok()) {
            return lesson.title;
        }
        let name = self.field("name").or_else(|| file.as_ref().map(Source::short_name));
        match name {
            Some(name) if name != "model" && name != "term" => name,
            _ => {
                let model = self.model().or_else(|| draft.clone()).unwrap_or_default();
                let first = model.lines().map(str::trim).find(|line| !line.is_empty());
                head(first.unwrap_or("model"), 40)
            }
        }
    }

    fn about(&self) -> String {
        let steps = self.field("end").and_then(|count| count.parse().ok());
        let questions = self.link.questions.len();
        let answers = self.link.sheet.as_ref().and_then(|sheet| sheet.answers.as_deref());
        let answers = answers.and_then(|text| FileKind::Answers.fields(text).ok());
        let contents = [
            answers.map(|fields| {
                counted(fields.filter(|field| field.word == "answer").count(), "answer")
            }),
            steps.filter(|&count| count > 0).map(|count| counted(count, "step")),
            self.game
                .as_ref()
                .map(|game| format!("a game of {}", counted(game.moves.len(), "move"))),
            (questions > 0).then(|| counted(questions, "typed question")),
            self.is_typed().then(|| "your edits".to_owned()),
        ];
        listed(contents.into_iter().flatten(), 4)
    }
}

impl Piece {
    pub fn new(id: PieceId) -> Self {
        Self { version: VERSION, id, ..Self::default() }
    }

    /// A link that the first version stored. One that cannot be read is kept all the same.
    pub fn migrated(id: PieceId, fragment: &str) -> Self {
        let work = Link::open(fragment).map(|link| Work { link, ..Work::default() });
        let (title, about) = match work {
            Ok(work) => (work.title(), work.about()),
            Err(error) => ("unreadable".to_owned(), one_line(&error.to_string())),
        };
        Self { title, about, link: fragment.to_owned(), ..Self::new(id) }
    }

    pub fn read(text: &str) -> Result<Self, PieceError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        match serde_json::from_str(text) {
            Ok(Versioned { version: VERSION }) => {
                serde_json::from_str(text).or(Err(PieceError::Damaged))
            }
            Ok(Versioned { version }) if version > VERSION => Err(PieceError::Newer),
            _ => Err(PieceError::Damaged),
        }
    }

    pub fn text(&self) -> String {
        // It has only strings, numbers and lists, which JSON always has room for.
        serde_json::to_string(self).unwrap_or_default()
    }

    pub fn shown_name(&self) -> &str {
        self.name.as_ref().unwrap_or(&self.title)
    }

    pub fn fragment(&self) -> &str {
        &self.link
    }

    pub fn work(&self) -> anyhow::Result<Work> {
        let link = if self.link.is_empty() { Link::default() } else { Link::open(&self.link)? };
        Ok(Work {
            link,
            game: self.game.clone(),
            replayed: self.replayed,
            drafts: self.drafts.clone(),
        })
    }

    /// On an error it keeps what it had.
    pub fn set_work(&mut self, work: &Work) -> Result<(), Limit> {
        self.link =
            if work.link == Link::default() { String::new() } else { work.link.fragment()? };
        (self.title, self.about) = (work.title(), work.about());
        (self.game, self.replayed, self.drafts) =
            (work.game.clone(), work.replayed, work.drafts.clone());
        Ok(())
    }

    /// A file that the terminal opens too: the text in the editor, the run or the model. What has
    /// none of them, or has a lesson, goes as its link.
    pub fn file(&self) -> Source {
        let stem = self
            .shown_name()
            .rsplit_once('.')
            .filter(|(_, ending)| ending.len() > 2 && ending.chars().all(char::is_alphabetic));
        let stem = stem.map_or(self.shown_name(), |(stem, _)| stem);
        let words = stem.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
        let stem = Vec::from_iter(words).join("-");
        let named = |ending: &str, text: &str| {
            Source::new(format!("{}.{ending}", if stem.is_empty() { "model" } else { &stem }), text)
        };
        match self.work().map(|work| work.link) {
            Ok(Link { editor: Some(text), .. }) => named("ccs", &text),
            Ok(Link { file: Some(file), lesson: None, questions, .. }) if questions.is_empty() => {
                let ending = match FileKind::of(&file.text) {
                    Some(_) => "run",
                    None if file.is_pnml() => "pnml",
                    None if file.is_aut() => "aut",
                    None if file.is_project() => "caal",
                    None => "ccs",
                };
                named(ending, &file.text)
            }
            _ => named("link", &self.link),
        }
    }
}
