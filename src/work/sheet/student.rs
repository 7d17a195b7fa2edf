//! A student's id, such as `s001`. Upper and lower case make no difference in it.

use std::fmt::{self, Display, Write};

use unicode_normalization::UnicodeNormalization;

use crate::base::text::{is_obeyed, quoted};

/// In bytes. A file name has room for three times as many.
const LONGEST: usize = 80;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StudentId(String);

#[derive(Debug, thiserror::Error)]
#[error("{} cannot be a student's id: an id is one short line of text", quoted(.0))]
pub struct BadId(String);

/// `text` as ids are compared.
pub fn folded(text: &str) -> String {
    text.nfc().flat_map(char::to_lowercase).collect()
}

impl StudentId {
    pub fn new(text: &str) -> Result<Self, BadId> {
        let id = String::from_iter(text.trim().nfc());
        if id.is_empty()
            || id.len() > LONGEST
            || id.contains(|c: char| c.is_control() || is_obeyed(c))
        {
            return Err(BadId(text.to_owned()));
        }
        Ok(Self(id))
    }

    /// Whose variant is shown when nobody is named.
    pub fn example() -> Self {
        Self("example".to_owned())
    }

    /// Two ids are of one student if this is equal.
    pub fn key(&self) -> String {
        folded(&self.0)
    }

    /// A name for this student's file, without an ending. It is in no other folder, and no other id
    /// has it. A sign that is not safe in a name is written as `%` and its code.
    pub fn file_stem(&self) -> String {
        const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];
        // Windows takes `con.txt` and `com1.txt` for devices.
        let key = self.key();
        let name = key.split('.').next().unwrap_or_default();
        let is_device =
            name.len() <= 4 && DEVICES.contains(&name.trim_end_matches(char::is_numeric));
        let mut stem = String::new();
        for (at, c) in self.0.char_indices() {
            let is_safe = if at == 0 {
                c.is_alphanumeric() && !is_device
            } else {
                c.is_alphanumeric() || "-_.@ ".contains(c)
            };
            if is_safe {
                stem.push(c);
            } else {
                c.to_string().bytes().for_each(|byte| _ = write!(stem, "%{byte:02X}"));
            }
        }
        stem
    }
}

impl Display for StudentId {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.0)
    }
}
