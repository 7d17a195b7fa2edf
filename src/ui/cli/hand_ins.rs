//! Finds the texts in what a course site gives a lecturer: folders, zip files, emails and web pages.
//!
//! Nothing is unpacked to the disk. Every file ends up in the list, with its answers or with the
//! reason why it has none.

use std::fs::File;
use std::io::{Cursor, Read, Seek};
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use anyhow::{Context, Result};
use mail_parser::decoders::html::html_to_text;
use mail_parser::{Message, MessageParser, MimeHeaders, PartType};
use walkdir::WalkDir;
use zip::ZipArchive;

use super::input;
use crate::base::limit::Limit;
use crate::base::source::{ReadError, Source};
use crate::base::text::printable;
use crate::export::has_ending;
use crate::work::sheet::Received;
use crate::work::store::Link;

/// These are never text, and may be large. So they are not even unpacked.
const NOT_TEXT: [&str; 10] =
    ["pdf", "png", "jpg", "jpeg", "heic", "gif", "mp4", "docx", "odt", "pptx"];

const NO_TEXT: &str = "this is not a plain text file";

pub struct Collector {
    is_lesson: bool,
    pub received: Vec<Received>,
    /// The files on the disk among them that have answers.
    pub sources: Vec<PathBuf>,
    /// The bytes that the zip file at hand may still unpack to, and the limit that says so.
    allowance: (usize, Limit),
    /// How many zip files and messages the file at hand is in.
    depth: usize,
}

impl Collector {
    pub fn new(is_lesson: bool) -> Self {
        Self {
            is_lesson,
            received: Vec::new(),
            sources: Vec::new(),
            allowance: (usize::MAX, Limit::Zip),
            depth: 0,
        }
    }

    /// `named` is an argument: a link, a file or a folder. It is an error if there is no such thing.
    pub fn add(&mut self, named: &Path, progress: &dyn Fn()) -> Result<()> {
        if named.as_os_str() == "-" || named.to_str().is_some_and(Link::is) {
            let text = input::read(named)?;
            self.text(text.name.clone(), &text);
            return Ok(());
        }
        named.metadata().with_context(|| format!("cannot read {}", named.display()))?;
        for entry in WalkDir::new(named).follow_links(true).sort_by_file_name() {
            progress();
            match entry {
                Ok(entry) if entry.file_type().is_dir() => {}
                // A pipe might never answer, so it is read only if it is named.
                Ok(entry) if entry.file_type().is_file() || entry.depth() == 0 => {
                    self.on_disk(entry.path())
                }
                Ok(entry) => self.refuse(name_of(entry.path()), "this is not a file"),
                Err(error) => {
                    let why = error.io_error().map_or(
                        "this link leads back to its own folder".to_owned(),
                        ToString::to_string,
                    );
                    self.refuse(name_of(error.path().unwrap_or(named)), why);
                }
            }
        }
        Ok(())
    }

    fn on_disk(&mut self, path: &Path) {
        let before = self.received.len();
        match File::open(path) {
            Ok(file) if has_ending(path, &["zip"]) => self.zip(&name_of(path), file),
            Ok(file) => self.file(name_of(path), file),
            Err(error) => self.refuse(name_of(path), error),
        }
        if self.received[before..].iter().any(|file| file.content.is_ok()) {
            self.sources.push(path.to_owned());
        }
    }

    fn refuse(&mut self, path: String, why: impl ToString) {
        self.received.push(Received { path, content: Err(why.to_string()) });
    }

    fn text(&mut self, path: String, text: &Source) {
        self.received.push(Received::read(path, text, self.is_lesson));
    }

    fn file(&mut self, path: String, input: impl Read) {
        if has_ending(&path, &NOT_TEXT) {
            return self.refuse(path, NO_TEXT);
        }
        let (mut bytes, (left, limit)) = (Vec::new(), self.allowance);
        let read = input.take(Limit::File.most().min(left) as u64 + 1).read_to_end(&mut bytes);
        self.allowance.0 = left.saturating_sub(bytes.len());
        match read {
            Err(error) => self.refuse(path, error),
            Ok(size) if size > Limit::File.most() => self.refuse(path, Limit::File),
            Ok(size) if size > left => self.refuse(path, limit),
            Ok(_) if has_ending(&path, &["zip"]) => self.zip(&path, Cursor::new(bytes)),
            Ok(_) => self.bytes(path, &bytes),
        }
    }

    fn bytes(&mut self, path: String, bytes: &[u8]) {
        if let Some(message) = as_email(bytes) {
            return self.inside(&path, |this| this.email(&path, &message));
        }
        match Source::read(path.clone(), bytes) {
            Ok(page) if has_ending(&path, &["html", "htm"]) => self.text(path, &plain(&page.text)),
            Ok(text) => self.text(path, &text),
            Err(ReadError::Binary(_)) => self.refuse(path, NO_TEXT),
            Err(error) => self.refuse(path, error),
        }
    }

    /// Reads the parts of the file at `path`. One without any is listed as that.
    fn inside(&mut self, path: &str, read: impl FnOnce(&mut Self)) {
        if let Err(limit) = Limit::Wrapping.check(self.depth + 1) {
            return self.refuse(path.to_owned(), limit);
        }
        let before = self.received.len();
        self.depth += 1;
        read(self);
        self.depth -= 1;
        if self.received.len() == before {
            self.refuse(path.to_owned(), "this file is empty");
        }
    }

    /// An inner zip file is one student's, and must not use up what the whole class may unpack to.
    fn zip(&mut self, path: &str, input: impl Read + Seek) {
        let mut archive = match ZipArchive::new(input) {
            Ok(archive) => archive,
            Err(error) => {
                return self.refuse(path.to_owned(), format!("this zip file is damaged ({error})"));
            }
        };
        let (left, outer) = self.allowance;
        let limit = if self.depth == 0 { Limit::Zip } else { Limit::InnerZip };
        self.allowance = if left < limit.most() { (left, outer) } else { (limit.most(), limit) };
        let granted = self.allowance.0;
        self.inside(path, |this| {
            for index in 0..archive.len() {
                let name = archive.name_for_index(index).and_then(Result::ok).unwrap_or_default();
                let inner = format!("{path}/{}", printable(&name));
                match archive.by_index(index) {
                    Ok(entry) if entry.is_dir() => {}
                    Ok(entry) => this.file(inner, entry),
                    Err(error) => this.refuse(inner, format!("this cannot be unpacked ({error})")),
                }
            }
        });
        let used = if self.depth == 0 { 0 } else { granted - self.allowance.0 };
        self.allowance = (left - used, outer);
    }

    /// The words beside an attachment are no hand-in, and no fault either.
    fn email(&mut self, path: &str, message: &Message) {
        let before = self.received.len();
        for part in message.attachments() {
            let inner =
                format!("{path}/{}", printable(part.attachment_name().unwrap_or("attachment")));
            match &part.body {
                PartType::Message(forwarded) => {
                    self.inside(&inner, |this| this.email(&inner, forwarded))
                }
                _ => self.file(inner, part.contents()),
            }
        }
        let bodies = message.text_bodies().map(|part| match &part.body {
            PartType::Html(page) => plain(page).text,
            _ => part.text_contents().unwrap_or_default().to_owned(),
        });
        let body = Source::new(path, &Vec::from_iter(bodies).join("\n"));
        let body = Received::read(path.to_owned(), &body, self.is_lesson);
        if body.content.is_ok() || self.received.len() == before {
            self.received.push(body);
        }
    }
}

/// With `/` between folders on every system, as in a zip file.
fn name_of(path: &Path) -> String {
    printable(&path.to_string_lossy().replace(MAIN_SEPARATOR, "/"))
}

/// A file that starts with the headers of MIME. Its text may be in base64, or have `=3D` for `=`.
fn as_email(bytes: &[u8]) -> Option<Message<'_>> {
    let first = bytes.split(|&byte| byte == b'\n').next()?;
    let name = first.split(|&byte| byte == b':').next().filter(|name| name.len() < first.len())?;
    let is_header = name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'-');
    let message = MessageParser::default()
        .parse(bytes)
        .filter(|_| is_header || first.starts_with(b"From "))?;
    (message.content_type().is_some() || message.content_transfer_encoding().is_some())
        .then_some(message)
}

/// The text of a web page, as a course site saves what a student has typed into its form. The
/// addresses of its links follow that.
fn plain(page: &str) -> Source {
    let is_preformatted = page.contains("<pre");
    let lines = page.replace("<br></div>", "</div>").replace("</div>", "<br>");
    let mut text = html_to_text(&if is_preformatted { lines.replace('\n', "<br>") } else { lines });
    let addresses = page.split("href=\"").skip(1).filter_map(|rest| rest.split('"').next());
    for address in addresses.filter(|address| address.contains("unravel-") && Link::is_in(address))
    {
        text += &format!("\n\n({address})");
    }
    Source::new("", &text.replace('\u{a0}', " "))
}
