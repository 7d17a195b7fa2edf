//! The file that keeps a student's progress, in the platform's place for user data.
//!
//! Whatever goes wrong with it costs a note, and never the lesson. What cannot be read is not lost.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};

use super::file;
use crate::ui::app::{App, Request};
use crate::work::lesson::Solved;
use crate::work::store::Existing;

pub struct ProgressFile {
    path: Option<PathBuf>,
    /// What has been written, or tried: a failure is told once.
    written: Solved,
}

impl ProgressFile {
    pub fn usual_path() -> Option<PathBuf> {
        Some(dirs::data_dir()?.join("unravel").join("progress"))
    }

    /// Tells `app` what is solved.
    pub fn open(path: Option<PathBuf>, app: &mut App) -> Self {
        let read = path.as_deref().map_or(Ok(Solved::default()), read);
        app.resume_course(
            read.map_err(|error| format!("Your progress could not be read: {error}.")),
        );
        Self { path, written: app.solved.clone() }
    }

    /// Writes what `app` has solved since.
    pub fn keep_up(&mut self, app: &mut App) {
        if app.solved != self.written {
            self.written = app.solved.clone();
            let note = self
                .write()
                .unwrap_or_else(|error| Some(format!("Your progress is not saved: {error}.")));
            if let Some(note) = note {
                app.serve(Ok(Request::Tell(note)));
            }
        }
    }

    /// Another window may have solved more, so the file is read again first.
    fn write(&self) -> Result<Option<String>> {
        let path = self.path.as_deref().context("this system has no folder for user data")?;
        file::make_folder(path.parent().unwrap_or(path))?;
        let (mut solved, note) = match read(path) {
            Ok(solved) => (solved, None),
            Err(_) => (Solved::default(), Some(set_aside(path)?)),
        };
        solved.0.extend(self.written.0.iter().cloned());
        file::write(path, solved, Existing::Replace)?;
        Ok(note)
    }
}

fn read(path: &Path) -> Result<Solved> {
    if !path.exists() {
        return Ok(Solved::default());
    }
    ensure!(path.is_file(), "{} is not a file", path.display());
    let source = file::read(path)?;
    Solved::read(&source.text)
        .map_err(|fault| anyhow!("in {}, {}", path.display(), source.locate(fault).message()))
}

/// Gives a file a name that is free, and returns that.
pub fn rename_aside(path: &Path) -> Result<PathBuf> {
    let mut names = (1..100).map(|number| path.with_extension(format!("old{number}")));
    let free = match names.find(|name| !name.exists()) {
        Some(free) if path.is_file() => free,
        _ => bail!("{} cannot be read or renamed; move it or delete it", path.display()),
    };
    fs::rename(path, &free)
        .with_context(|| format!("{} cannot be read or renamed", path.display()))?;
    Ok(free)
}

/// Moves a file that cannot be read, and says where.
fn set_aside(path: &Path) -> Result<String> {
    Ok(format!(
        "Your progress is saved in a new file. The old one could not be read, and is now {}.",
        rename_aside(path)?.display()
    ))
}
