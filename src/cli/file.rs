//! Reading a file, and writing one whole or not at all.
//!
//! A file that is replaced keeps its permissions, and a link keeps its target.

use std::fmt::Display;
use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::source::{ReadError, Source};
use crate::store::{Existing, WriteError};

pub fn read(path: &Path) -> Result<Source, ReadError> {
    let name = path.display().to_string();
    match fs::File::open(path) {
        Ok(file) => Source::read(name, file),
        Err(error) => Err(ReadError::Io(name, error)),
    }
}

/// The text goes to a new file beside `path`, which then takes its name. So a failure at any point
/// leaves what was there.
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

fn write_whole(path: &Path, text: &dyn Display, existing: Existing) -> io::Result<()> {
    let fill = |file: &fs::File| {
        let mut buffered = BufWriter::new(file);
        write!(buffered, "{text}").and_then(|()| buffered.flush())
    };
    let old = fs::metadata(path).ok();
    match &old {
        // A device or a pipe cannot be replaced, and a folder refuses to open.
        Some(old) if !old.is_file() => return fill(&OpenOptions::new().write(true).open(path)?),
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
    let new = tempfile::Builder::new().make_in(folder.unwrap_or(Path::new(".")), create)?;
    old.iter().try_for_each(|old| new.as_file().set_permissions(old.permissions()))?;
    fill(new.as_file())?;
    new.as_file().sync_all()?;
    match existing {
        Existing::Keep => new.persist_noclobber(&path)?,
        Existing::Replace => new.persist(&path)?,
    };
    Ok(())
}
