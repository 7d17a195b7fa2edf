//! From a file's bytes to its text, however it was saved.
//!
//! Where the encoding had to be guessed, the source remembers that, and a note says so.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::diagnostic::Encoding::{Guessed, Redeclared, Unicode};
use super::diagnostic::{Fault, Source};
use crate::base::limit::Limit;
use crate::base::text::quoted;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("cannot read {0}: {1}")]
    Io(String, std::io::Error),
    #[error("{0}: {1}")]
    Limit(String, Limit),
    #[error("{0} is not a text file; save it as plain text, in UTF-8")]
    Binary(String),
    #[error("{0} declares the encoding {1}, which Unravel does not know; save it as UTF-8")]
    Encoding(String, String),
}

impl Source {
    pub fn read(name: String, mut input: impl Read) -> Result<Self, ReadError> {
        let mut bytes = Vec::new();
        let mut limit = Limit::File;
        let mut fill = |bytes: &mut Vec<u8>, limit: Limit| {
            input.by_ref().take((limit.most() + 1 - bytes.len()) as u64).read_to_end(bytes)
        };
        let mut read = fill(&mut bytes, limit);
        // Whatever run we can save must open again.
        if bytes.len() > limit.most() && decode(&bytes[..64]).contains("unravel run") {
            limit = Limit::Run;
            read = read.and(fill(&mut bytes, limit));
        }
        read.map_err(|error| ReadError::Io(name.clone(), error))?;
        limit.check(bytes.len()).map_err(|limit| ReadError::Limit(name.clone(), limit))?;
        let (text, encoding) = match declared_encoding(&bytes) {
            // Legacy text is hardly ever valid UTF-8 by chance.
            Some(label) if std::str::from_utf8(&bytes).is_ok() => {
                let is_legacy =
                    Encoding::for_label(label.as_bytes()) != Some(UTF_8) && !bytes.is_ascii();
                (decode(&bytes), if is_legacy { Redeclared } else { Unicode })
            }
            Some(label) => match Encoding::for_label_no_replacement(label.as_bytes()) {
                // Its bytes are not UTF-8, and its declaration is not in UTF-16.
                Some(wrong) if wrong.output_encoding() == UTF_8 => (decode(&bytes), Guessed),
                Some(declared) => (declared.decode(&bytes).0.into_owned(), Unicode),
                None => return Err(ReadError::Encoding(name, quoted(&label))),
            },
            None if Encoding::for_bom(&bytes).is_some() => (decode(&bytes), Unicode),
            None if unmarked_encoding(&bytes) == WINDOWS_1252 => (decode(&bytes), Guessed),
            None => (decode(&bytes), Unicode),
        };
        if text.contains('\0')
            || ["%PDF", "PK\x03\x04", "{\\rtf"].iter().any(|magic| text.starts_with(magic))
        {
            return Err(ReadError::Binary(name));
        }
        // DOS editors end a file in Ctrl-Z.
        Ok(Self { encoding, ..Self::new(name, text.trim_end_matches('\u{1a}')) })
    }

    /// The model as a file of its own, in UTF-8, which XML must also declare.
    pub fn file_text(&self) -> String {
        let text = self.model_text().trim_end().to_owned() + "\n";
        match declared_encoding(text.as_bytes()) {
            Some(label) if !label.is_empty() => text.replacen(&label, "UTF-8", 1),
            _ => text,
        }
    }

    /// A note on how the bytes were read, if that is in doubt and shows in one of `names`.
    pub fn doubt<'a>(&self, names: impl Iterator<Item = &'a str>) -> Option<Fault> {
        let name = quoted(names.filter(|name| !name.is_ascii()).min()?);
        let (how, remedy) = match self.encoding {
            Unicode => return None,
            Guessed => {
                ("this file is not UTF-8, so it is read as Windows-1252", "save it as UTF-8")
            }
            Redeclared => (
                "this file is read as UTF-8, though it declares another encoding",
                "save the file in the encoding that it declares",
            ),
        };
        Some(Fault::general(format!("{how}; if {name} looks wrong, {remedy}")))
    }
}

/// The `encoding` of an XML declaration.
fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let start = bytes.trim_ascii_start().strip_prefix(b"<?xml")?;
    let start = String::from_utf8_lossy(&start[..start.len().min(200)]);
    let (declaration, _) = start.split_once("?>")?;
    let (_, rest) = declaration.split_once("encoding")?;
    rest.split(['"', '\'']).nth(1).map(str::to_owned)
}

fn decode(bytes: &[u8]) -> String {
    let utf32 = |rest: &[u8], unit: fn([u8; 4]) -> u32| {
        let units = rest.as_chunks().0.iter().map(|&bytes| unit(bytes));
        units.map(|unit| char::from_u32(unit).unwrap_or('\u{fffd}')).collect()
    };
    match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        _ => unmarked_encoding(bytes).decode(bytes).0.into_owned(),
    }
}

/// The encoding to assume unless a byte-order mark says otherwise.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    // CCS is mostly ASCII, so in UTF-16 most other bytes are zero.
    let mostly_zero = |from| {
        let zeros = bytes.iter().skip(from).step_by(2).filter(|&&byte| byte == 0).count();
        zeros * 4 > bytes.len()
    };
    match std::str::from_utf8(bytes) {
        _ if mostly_zero(1) => UTF_16LE,
        _ if mostly_zero(0) => UTF_16BE,
        Ok(_) => UTF_8,
        Err(_) => WINDOWS_1252,
    }
}
