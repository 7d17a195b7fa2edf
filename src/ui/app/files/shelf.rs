//! The work that a browser keeps, for all its tabs: a piece for whatever the user has changed.
//!
//! Each piece is stored by itself, and only the user deletes one. A tab writes only the piece that
//! it has on its screen. If another tab writes that piece too, this one stores its own state under
//! a new id, so neither is lost. And a tab never replaces the model in another tab's piece.
//!
//! Each entry of the tab's history also has a copy of its piece, for Back, Forward and a reload.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::piece::{Piece, PieceId, Signature, Work};
use crate::base::text::{head, one_line};
use crate::export::span::as_printable;
use crate::work::store::{Link, LinkedLesson};

/// An entry of a tab's history.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct EntryId(pub String);

/// What the browser is to do about it.
#[derive(Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum ShelfChange {
    Store {
        id: PieceId,
        text: String,
    },
    Remove(PieceId),
    /// Other work has come on the screen, and gets this entry.
    Arrive(EntryId),
    Remember {
        entry: EntryId,
        text: String,
    },
}

/// A line of the list.
#[derive(Debug, PartialEq, Eq, Serialize)]
pub struct ListedPiece {
    pub id: PieceId,
    #[serde(serialize_with = "as_printable")]
    pub name: String,
    pub about: String,
    pub time: u64,
    pub is_open: bool,
}

struct OpenPiece {
    entry: EntryId,
    piece: Piece,
    work: Work,
}

#[derive(Default)]
pub struct Shelf {
    /// This tab, and the time of the latest event.
    pub now: Signature,
    /// As they are stored, so also those that this version cannot read.
    texts: BTreeMap<PieceId, String>,
    /// `None` from when work leaves the screen until the next has been looked at.
    open: Option<OpenPiece>,
    /// Whether the browser has refused to store the open piece, or that is too large to store.
    pub is_refused: bool,
    pub is_too_large: bool,
    /// Whether what next comes on the screen is only another state of the open piece.
    pub goes_on: bool,
    /// Whether what next comes on the screen is an answer to a lesson, from a link.
    pub borrows: bool,
    names_made: u32,
    changes: Vec<ShelfChange>,
}

impl Shelf {
    pub fn take_changes(&mut self) -> Vec<ShelfChange> {
        std::mem::take(&mut self.changes)
    }

    fn new_name(&mut self) -> String {
        self.names_made = self.names_made.wrapping_add(1);
        format!("{}-{:x}-{}", self.now.tab, self.now.time, self.names_made)
    }

    pub fn piece(&self, id: &PieceId) -> Option<anyhow::Result<Piece>> {
        Some(Piece::read(self.texts.get(id)?).map_err(Into::into))
    }

    pub fn text(&self, id: &PieceId) -> Option<&str> {
        self.texts.get(id).map(String::as_str)
    }

    /// Those that can be read, the latest first.
    pub fn pieces(&self) -> Vec<Piece> {
        let mut all = Vec::from_iter(self.texts.values().filter_map(|text| Piece::read(text).ok()));
        all.sort_by_key(|piece| std::cmp::Reverse(piece.stored.as_ref().map(|stored| stored.time)));
        all
    }

    pub fn list(&self) -> Vec<ListedPiece> {
        let line = |(id, text): (&PieceId, &String)| {
            let (name, about, time) = match Piece::read(text) {
                Ok(piece) => (
                    piece.shown_name().to_owned(),
                    piece.about,
                    piece.stored.unwrap_or_default().time,
                ),
                Err(why) => ("unreadable".to_owned(), why.to_string(), 0),
            };
            ListedPiece { id: id.clone(), name, about, time, is_open: self.is_open(id) }
        };
        let mut all = Vec::from_iter(self.texts.iter().map(line));
        all.sort_by_key(|listed| std::cmp::Reverse(listed.time));
        all
    }

    pub fn is_open(&self, id: &PieceId) -> bool {
        self.open.as_ref().is_some_and(|open| open.piece.id == *id)
    }

    pub fn is_borrowed(&self) -> bool {
        self.open.as_ref().is_some_and(|open| open.piece.is_borrowed)
    }

    pub fn awaits_update(&self) -> bool {
        self.open.is_none()
    }

    /// Something else comes on the screen, so what was there stays as it is.
    pub fn leave(&mut self) -> Option<Piece> {
        self.open.take().map(|open| open.piece)
    }

    pub fn entry(&self) -> Option<&EntryId> {
        self.open.as_ref().map(|open| &open.entry)
    }

    /// The work on the screen has become `work`. What was only opened is not put in the list, unless
    /// it has a model that may be nowhere else.
    pub fn update(&mut self, work: anyhow::Result<Work>) {
        let (mut open, is_new) = match self.open.take() {
            Some(open) => (open, false),
            None => {
                let entry = EntryId(self.new_name());
                self.changes.push(ShelfChange::Arrive(entry.clone()));
                let mut piece = Piece::new(PieceId(self.new_name()));
                piece.is_borrowed = std::mem::take(&mut self.borrows);
                (OpenPiece { entry, piece, work: Work::default() }, true)
            }
        };
        match work {
            Ok(work) if !is_new && work == open.work => self.is_too_large = false,
            Ok(work) if open.piece.set_work(&work).is_ok() => {
                let is_anothers =
                    open.piece.stored.as_ref().is_some_and(|stored| stored.tab != self.now.tab);
                if is_anothers && work.model() != open.work.model() {
                    (open.piece.id, open.piece.stored) = (PieceId(self.new_name()), None);
                }
                let is_changed =
                    if is_new { work.is_typed() } else { work.differs_from(&open.work) };
                if is_changed && work.differs_from(&Work::default()) {
                    self.store(&mut open.piece);
                } else if is_changed && open.piece.stored.take().is_some() {
                    // The user has deleted all that they had typed.
                    self.remove(&open.piece.id);
                }
                (open.work, self.is_too_large) = (work, false);
                self.remember(&open);
            }
            _ => self.is_too_large = true,
        }
        self.open = Some(open);
    }

    fn remember(&mut self, open: &OpenPiece) {
        let (entry, text) = (open.entry.clone(), open.piece.text());
        self.changes.push(ShelfChange::Remember { entry, text });
    }

    fn store(&mut self, piece: &mut Piece) {
        piece.stored = Some(self.now.clone());
        self.write(piece);
    }

    fn write(&mut self, piece: &Piece) {
        let (id, text) = (piece.id.clone(), piece.text());
        self.texts.insert(id.clone(), text.clone());
        self.changes.push(ShelfChange::Store { id, text });
    }

    /// `piece` is on the screen again, as `work`. Without an entry of the history, it gets a new one.
    pub fn reopen(&mut self, piece: Piece, work: Work, entry: Option<EntryId>) {
        let entry = entry.unwrap_or_else(|| {
            let new = EntryId(self.new_name());
            self.changes.push(ShelfChange::Arrive(new.clone()));
            new
        });
        let open = OpenPiece { entry, piece, work };
        self.remember(&open);
        (self.open, self.is_too_large) = (Some(open), false);
        self.reconcile();
    }

    /// The copy that an entry of the history has, unless this tab has stored a later state of it.
    pub fn latest_of(&self, copy: Piece) -> Piece {
        let is_later_and_ours = |piece: &Piece| match (&piece.stored, &copy.stored) {
            (Some(ours), Some(earlier)) => ours.tab == self.now.tab && ours.time > earlier.time,
            _ => false,
        };
        self.piece(&copy.id).and_then(Result::ok).filter(is_later_and_ours).unwrap_or(copy)
    }

    /// Takes in what the browser has stored under `id`: at the start, or from another tab.
    pub fn read(&mut self, id: PieceId, text: Option<String>) {
        match text {
            Some(text) => self.texts.insert(id, text),
            None => self.texts.remove(&id),
        };
        self.reconcile();
    }

    /// If the stored piece is no longer the one on the screen, the two go their own ways. The one on
    /// the screen is stored at once if it was this tab's own work that another tab has replaced.
    fn reconcile(&mut self) {
        let Some(mut open) = self.open.take_if(|open| open.piece.stored.is_some()) else { return };
        match self.piece(&open.piece.id) {
            Some(Ok(same)) if same.stored == open.piece.stored => open.piece.name = same.name,
            other => {
                let was_ours =
                    open.piece.stored.take().is_some_and(|stored| stored.tab == self.now.tab);
                open.piece.id = PieceId(self.new_name());
                if was_ours && other.is_some() {
                    self.store(&mut open.piece);
                }
                self.remember(&open);
            }
        }
        self.open = Some(open);
    }

    /// An empty name gives it back the one that it came with.
    pub fn rename(&mut self, id: &PieceId, name: &str) {
        if let Some(Ok(mut piece)) = self.piece(id) {
            piece.name = Some(head(one_line(name.trim()), 80)).filter(|name| !name.is_empty());
            self.write(&piece);
            self.reconcile();
        }
    }

    pub fn remove(&mut self, id: &PieceId) {
        self.changes.push(ShelfChange::Remove(id.clone()));
        self.read(id.clone(), None);
    }

    /// Makes pieces of the links that the first version stored, which come the latest first.
    pub fn migrate(&mut self, fragments: &[String]) {
        let mut known =
            Vec::from_iter(self.pieces().iter().map(|piece| piece.fragment().to_owned()));
        for (earlier, fragment) in (1..).zip(fragments) {
            if !fragment.is_empty() && !known.contains(fragment) {
                let mut piece = Piece::migrated(PieceId(self.new_name()), fragment);
                let time = self.now.time.saturating_sub(earlier);
                piece.stored = Some(Signature { tab: String::new(), time });
                self.write(&piece);
                known.push(fragment.clone());
            }
        }
    }

    /// The user's latest own work that `is_wanted`.
    pub fn own_work(&self, is_wanted: impl Fn(&Link) -> bool) -> Option<(Work, Piece)> {
        let own = self.pieces().into_iter().filter(|piece| !piece.is_borrowed);
        own.filter_map(|piece| Some((piece.work().ok()?, piece)))
            .find(|(work, _)| is_wanted(&work.link))
    }

    /// The same on `lesson`, if that has steps.
    pub fn attempt_at(&self, lesson: &LinkedLesson) -> Option<Piece> {
        let (work, piece) = self.own_work(|link| link.lesson.as_ref() == Some(lesson))?;
        work.has_steps().then_some(piece)
    }
}
