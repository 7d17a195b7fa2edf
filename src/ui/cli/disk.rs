//! The files that the screen reads, writes and watches.
//!
//! The app hears the outcome of each, so no failure goes unseen.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::file;
use crate::ui::app::{App, Effect};

pub fn perform(effect: Effect, app: &mut App) -> ControlFlow<()> {
    match effect {
        Effect::Quit => return ControlFlow::Break(()),
        Effect::Suspend
        | Effect::Redraw
        | Effect::Choose
        | Effect::Share(_)
        | Effect::Help
        | Effect::Export(..) => {}
        Effect::Read(path) => {
            let path = in_home(path);
            let read = check_file(&path, "").and_then(|()| Ok(file::read(&path)?));
            app.has_read(path, read);
        }
        Effect::Write(mut writing) => {
            writing.path = in_home(writing.path);
            if let Err(refusal) = check_file(&writing.path, "Nothing is lost, but ") {
                app.serve(Err(refusal));
                return ControlFlow::Continue(());
            }
            if let Ok(on_disk) = file::read(&writing.path) {
                writing.keep_project(&on_disk);
            }
            let outcome = file::write(&writing.path, &writing.text, writing.existing);
            app.has_written(writing, outcome);
        }
    }
    ControlFlow::Continue(())
}

/// A pipe or a device might never answer, and the screen would hang.
fn check_file(path: &Path, lead: &str) -> anyhow::Result<()> {
    anyhow::ensure!(!path.exists() || path.is_file(), "{lead}{} is not a file.", path.display());
    Ok(())
}

/// No shell stands between the user and us, so `~/` is ours to expand.
fn in_home(path: PathBuf) -> PathBuf {
    let rest = path.to_str().and_then(|path| path.strip_prefix("~/"));
    rest.and_then(|rest| Some(std::env::home_dir()?.join(rest))).unwrap_or(path)
}

/// When a file was last changed, and its length. `None` if there is no such file.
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
        let is_steady = self.seen == now;
        self.seen = now;
        if !is_steady || !can_ask || self.read == now {
            return false;
        }
        self.read = now;
        if now.is_none() {
            return false;
        }
        file::read(&self.path).is_ok_and(|source| app.offer_reload(source))
    }
}
