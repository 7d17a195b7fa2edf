//! The file that keeps a student's answers to a sheet, in the platform's place for user data.
//!
//! It is written as they change. A text that this window has neither read nor written is never
//! replaced: it is renamed first.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use super::file;
use super::record::rename_aside;
use crate::ui::app::{App, Overlay, Request};
use crate::work::sheet::{Sheet, sheet_identity};
use crate::work::store::Existing;

pub struct AnswersFile {
    folder: Option<PathBuf>,
    /// What the file of the open sheet holds, as far as this window knows.
    known: Option<String>,
    /// What has been written, or tried: a failure is told once.
    tried: String,
}

impl AnswersFile {
    pub fn usual_folder() -> Option<PathBuf> {
        Some(dirs::data_dir()?.join("unravel").join("answers"))
    }

    pub fn new(folder: Option<PathBuf>) -> Self {
        Self { folder, known: None, tried: String::new() }
    }

    /// Gives a sheet that has just been opened its earlier answers, and stores those that have
    /// changed. While the student types, that waits until the screen `is_idle`. Says whether the screen has changed.
    pub fn keep_up(&mut self, app: &mut App, is_idle: bool) -> bool {
        let is_typing = matches!(app.overlay, Some(Overlay::Editor(_)));
        let Some(mode) = &mut app.sheet else { return false };
        let mut notice = None;
        if mode.kept.is_none() {
            let stored = self
                .path(&mode.sheet)
                .filter(|path| path.is_file())
                .and_then(|path| file::read(&path).ok());
            if let Some(stored) = &stored
                && mode.answered() == 0
                && mode.take_answers(stored).is_ok()
                && mode.answered() > 0
            {
                notice = Some("Your earlier answers are still here.".to_owned());
            }
            self.tried = mode.hand_in().to_string();
            self.known = stored.map(|stored| stored.text).filter(|stored| *stored == self.tried);
            mode.kept = Some(self.tried.clone());
        } else if is_idle || !is_typing {
            let text = mode.hand_in().to_string();
            if text != self.tried {
                self.tried = text;
                notice = match self.write(self.path(&mode.sheet).as_deref()) {
                    Ok(renamed) => {
                        mode.kept = Some(self.tried.clone());
                        renamed.map(|old| {
                            format!(
                                "Other answers to this sheet were stored. They are now in {}.",
                                old.display()
                            )
                        })
                    }
                    Err(why) => Some(format!(
                        "Your answers are not stored: {why:#}. Press s to save them in a file."
                    )),
                };
            }
        }
        let Some(notice) = notice else { return false };
        app.serve(Ok(Request::Tell(notice)));
        true
    }

    /// This reads the whole sheet, so it is not for every turn of the event loop.
    fn path(&self, sheet: &Sheet) -> Option<PathBuf> {
        let name = format!("{:016x}.txt", sheet_identity(&sheet.file.text));
        Some(self.folder.as_ref()?.join(name))
    }

    /// Gives the new name of the text that was in the way, if one was.
    fn write(&mut self, path: Option<&Path>) -> Result<Option<PathBuf>> {
        let path = path.context("this system has no folder for user data")?;
        file::make_folder(path.parent().unwrap_or(path))?;
        let is_known = || file::read(path).is_ok_and(|stored| Some(stored.text) == self.known);
        let renamed = if path.exists() && !(path.is_file() && is_known()) {
            Some(rename_aside(path)?)
        } else {
            None
        };
        file::write(path, &self.tried, Existing::Replace)?;
        self.known = Some(self.tried.clone());
        Ok(renamed)
    }
}
