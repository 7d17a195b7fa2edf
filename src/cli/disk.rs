//! The files that the screen reads, writes and watches.

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::time::SystemTime;

use super::file;
use crate::source::Source;
use crate::tui::{App, Effect};

pub fn perform(effect: Effect, app: &mut App) -> ControlFlow<()> {
    match effect {
        Effect::Quit => return ControlFlow::Break(()),
        Effect::Suspend | Effect::Redraw => {}
        // A pipe or a device might never answer.
        Effect::Read(path) if path.exists() && !path.is_file() => {
            app.complain(format!("{} is not a file.", path.display()))
        }
        Effect::Read(path) => {
            let read = Source::open(&path);
            app.has_read(path, read);
        }
        Effect::Write(writing) if writing.path.exists() && !writing.path.is_file() => {
            app.complain(format!("Nothing is lost, but {} is not a file.", writing.path.display()));
        }
        Effect::Write(mut writing) => {
            if let Ok(on_disk) = Source::open(&writing.path) {
                writing.keep_project(&on_disk);
            }
            let outcome = file::write(&writing.path, &writing.text, writing.existing);
            app.has_written(writing, outcome);
        }
    }
    ControlFlow::Continue(())
}

type FileStamp = Option<(SystemTime, u64)>;

#[derive(Default)]
pub struct Watcher {
    path: PathBuf,
    /// How the file was when it was last read, and at the last look.
    read: FileStamp,
    seen: FileStamp,
}

impl Watcher {
    /// Says whether the screen has changed. A file is read only once it has stayed the same from
    /// one look to the next, since editors write in several steps.
    pub fn look(&mut self, app: &mut App) -> bool {
        let Some((path, can_ask)) = app.watched() else { return false };
        let file = std::fs::metadata(path).ok().filter(|file| file.is_file());
        let now = file.and_then(|file| Some((file.modified().ok()?, file.len())));
        if self.path != path {
            *self = Self { path: path.to_owned(), read: None, seen: now };
        }
        let is_steady = std::mem::replace(&mut self.seen, now) == now;
        if !is_steady || !can_ask || std::mem::replace(&mut self.read, now) == now || now.is_none()
        {
            return false;
        }
        Source::open(&self.path).is_ok_and(|source| app.offer_reload(source))
    }
}
