//! Reading a file, and writing one whole or not at all.
//!
//! A file that is replaced keeps its permissions, and a link keeps its target.

use std::fmt::Display;
use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use anyhow::Context;

use super::signals::Deferral;
use crate::base::source::{ReadError, Source};
use crate::work::store::{Existing, WriteError};

pub fn read(path: &Path) -> Result<Source, ReadError> {
    let name = path.display().to_string();
    match fs::File::open(path) {
        Ok(file) => Source::read(name, file),
        Err(error) => Err(ReadError::Io(name, error)),
    }
}

pub fn make_folder(folder: &Path) -> anyhow::Result<()> {
    fs::create_dir_all(folder)
        .with_context(|| format!("the folder {} cannot be created", folder.display()))
}

/// The text goes to a new file beside `path`, which then takes its name. So a failure or a signal
/// at any point leaves what was there, and nothing else.
pub fn write(path: &Path, text: impl Display, existing: Existing) -> Result<(), WriteError> {
    write_whole(path, &text, existing).map_err(|error| match error.kind() {
        io::ErrorKind::AlreadyExists => WriteError::Exists(path.to_owned()),
        _ => {
            // The name of the temporary file would only confuse.
            let cause = error.to_string();
            let cause = cause.split(" at path ").next().unwrap_or(&cause);
            WriteError::Io(path.to_owned(), cause.to_owned())
        }
    })
}

/// While this is held, no other thread has a temporary file. A thread takes it to end the program.
pub fn lock() -> MutexGuard<'static, ()> {
    static WRITING: Mutex<()> = Mutex::new(());
    WRITING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that takes no more once a signal has come.
struct Interruptible<'a> {
    file: &'a fs::File,
    deferral: &'a Deferral,
}

impl Interruptible<'_> {
    fn check(&self) -> io::Result<()> {
        if self.deferral.is_due() { Err(io::Error::other("it was interrupted")) } else { Ok(()) }
    }
}

impl Write for Interruptible<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.check()?;
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.sync_all()?;
        self.check()
    }
}

fn fill(file: impl Write, text: &dyn Display) -> io::Result<()> {
    let mut buffered = BufWriter::new(file);
    write!(buffered, "{text}").and_then(|()| buffered.flush())
}

fn write_whole(path: &Path, text: &dyn Display, existing: Existing) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    match &old {
        // A device or a pipe cannot be replaced, and a folder refuses to open.
        Some(old) if !old.is_file() => {
            return fill(OpenOptions::new().write(true).open(path)?, text);
        }
        Some(_) if existing == Existing::Keep => return Err(io::ErrorKind::AlreadyExists.into()),
        Some(old) if old.permissions().readonly() => {
            return Err(io::Error::other("it is read-only"));
        }
        _ => {}
    }
    // A link keeps pointing at its file.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let create = |name: &Path| OpenOptions::new().write(true).create_new(true).open(name);
    // These are dropped after the temporary file, which removes itself.
    let _writing = lock();
    let deferral = Deferral::begin();
    let new = tempfile::Builder::new().make_in(folder.unwrap_or(Path::new(".")), create)?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    fill(Interruptible { file: new.as_file(), deferral: &deferral }, text)?;
    match existing {
        Existing::Keep => new.persist_noclobber(&path)?,
        Existing::Replace => new.persist(&path)?,
    };
    Ok(())
}

#[cfg(test)]
#[cfg(unix)]
mod tests {
    use std::os::unix::process::ExitStatusExt;
    use std::process::Command;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

    use super::*;

    /// A signal ends the process, so the test runs itself again for each.
    #[test]
    fn a_signal_in_the_middle_leaves_the_old_file_and_no_other() {
        if let Ok(signal) = std::env::var("SIGNAL_WHILE_WRITING") {
            let text = crate::base::text::display(|f| {
                write!(f, "{}", "new ".repeat(10_000))?;
                signal_hook::low_level::raise(signal.parse().unwrap()).unwrap();
                write!(f, "and the rest")
            });
            return write(Path::new("kept.txt"), text, Existing::Replace).unwrap();
        }
        for (launcher, signal) in
            [("env", SIGINT), ("env", SIGTERM), ("env", SIGHUP), ("nohup", SIGHUP)]
        {
            let folder = tempfile::tempdir().unwrap();
            let path = folder.path().join("kept.txt");
            fs::write(&path, "old").unwrap();
            let mut again = Command::new(launcher);
            again.arg(std::env::current_exe().unwrap()).arg("a_signal_in_the_middle");
            again.env("SIGNAL_WHILE_WRITING", signal.to_string()).current_dir(&folder);
            let status = again.output().unwrap().status;
            let text = fs::read_to_string(path).unwrap();
            assert_eq!(folder.path().read_dir().unwrap().count(), 1);
            // Whoever runs the tests may have us ignore a signal too. None does that to SIGTERM.
            if status.success() && signal != SIGTERM {
                assert!(text.ends_with("and the rest"));
            } else {
                assert_eq!((status.signal(), text.as_str()), (Some(signal), "old"));
                assert!(launcher != "nohup" || !cfg!(target_os = "linux"));
            }
        }
    }
}
