//! From a file's bytes to its text, however it was saved.

use std::io::Read;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Source;
use super::diagnostic::Encoding::Guessed;
use crate::limit::Limit;

#[derive(Debug, thiserror::Error)]
pub enum ReadError {
    #[error("cannot read {0}: {1}")]
    Io(String, std::io::Error),
    #[error("{0}: {1}")]
    Limit(String, Limit),
    #[error("{0} is not a text file; save the model as plain text, in UTF-8")]
    Binary(String),
}

impl Source {
    pub fn open(path: &std::path::Path) -> Result<Self, ReadError> {
        let name = path.display().to_string();
        match std::fs::File::open(path) {
            Ok(file) => Self::read(name, file),
            Err(error) => Err(ReadError::Io(name, error)),
        }
    }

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
        if let Err(error) = read {
            return Err(ReadError::Io(name, error));
        }
        if let Err(limit) = limit.check(bytes.len()) {
            return Err(ReadError::Limit(name, limit));
        }
        let text = decode(&bytes);
        if text.contains('\0')
            || ["%PDF", "PK\x03\x04", "{\\rtf"].iter().any(|m| text.starts_with(m))
        {
            return Err(ReadError::Binary(name));
        }
        // DOS editors end a file in Ctrl-Z.
        let source = Self::new(name, text.trim_end_matches('\u{1a}'));
        let is_guessed =
            Encoding::for_bom(&bytes).is_none() && unmarked_encoding(&bytes) == WINDOWS_1252;
        Ok(if is_guessed { Self { encoding: Guessed, ..source } } else { source })
    }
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
    if mostly_zero(1) {
        UTF_16LE
    } else if mostly_zero(0) {
        UTF_16BE
    } else if std::str::from_utf8(bytes).is_ok() {
        UTF_8
    } else {
        WINDOWS_1252
    }
}
