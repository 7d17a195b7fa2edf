//! Results to standard output or a file; notes and errors to standard error.
//!
//! A result is all that standard output ever gets, so it can be piped.

use std::fmt::Display;
use std::io::{IsTerminal, Write as _};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use crossterm::style::{Color, Stylize};

use super::file;
use crate::base::text::{listed, printable, when};
use crate::export::{FileType, json, unspellable};
use crate::syntax::term::Notation;
use crate::ui::app::{Colour, Look};
use crate::work::store::Existing;

/// The first line of each note so far.
static NOTES: Mutex<Vec<String>> = Mutex::new(Vec::new());

#[derive(Clone, Copy)]
pub struct Console {
    pub look: Look,
}

impl Console {
    pub fn new(ascii: bool) -> Self {
        let no_color = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
        let notation = if ascii { Notation::Ascii } else { Notation::Unicode };
        Self { look: Look { notation, colour: if no_color { Colour::Off } else { Colour::On } } }
    }

    pub fn error(self, message: impl Display) {
        self.say("error", Color::Red, message);
    }

    pub fn note(self, message: impl Display) {
        let first_line = message.to_string().lines().take(1).collect();
        NOTES.lock().unwrap_or_else(PoisonError::into_inner).push(first_line);
        self.say("note", Color::Blue, message);
    }

    pub fn note_all(self, messages: impl IntoIterator<Item: Display>) {
        for message in messages {
            self.note(message);
        }
    }

    /// For a screen that is about to cover them.
    pub fn notes_so_far() -> Vec<String> {
        NOTES.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    /// Says so, if `--ascii` was asked for and `what` is written without regard to it.
    pub fn without_ascii(self, what: &str) {
        if self.look.notation == Notation::Ascii {
            self.note(format!("--ascii does not apply to {what}"));
        }
    }

    fn say(self, kind: &str, colour: Color, message: impl Display) {
        let message = self.plain(&printable(&message.to_string()));
        let mut stderr = std::io::stderr();
        // If standard error is closed, there is nobody to tell.
        let _ = if self.look.colour == Colour::On && stderr.is_terminal() {
            writeln!(stderr, "{}: {message}", kind.with(colour).bold())
        } else {
            writeln!(stderr, "{kind}: {message}")
        };
    }

    /// Our own signs in ASCII, if that was asked for. The user's names stay as they are.
    fn plain(self, text: &str) -> String {
        match self.look.notation {
            Notation::Ascii => text.replace('→', "->").replace('…', "~").replace('\u{fffd}', "?"),
            Notation::Unicode => text.to_owned(),
        }
    }
}

#[derive(clap::Args, Debug)]
pub struct OutputArgs {
    /// Write the result to this file; the ending of its name chooses the format
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    pub fn to(output: Option<PathBuf>) -> Self {
        Self { output }
    }

    /// The format to write: the one that a flag asks for, else the one that the file's ending
    /// names, else the first that is offered. An ending that promises another format is refused, or
    /// draws a note if a flag overrules it. `.txt` fits every format.
    pub fn format<F: Copy + PartialEq>(
        &self,
        asked: Option<F>,
        offered: &[(FileType, F)],
        console: Console,
    ) -> Result<F> {
        let ending = self.file().and_then(Path::extension).unwrap_or_default().to_string_lossy();
        let promised = self.file().and_then(FileType::promised_by);
        let mut offers = offered.iter().copied();
        let chosen = match (asked, promised) {
            (Some(asked), _) => offers.find(|&(_, format)| format == asked),
            (None, Some(promised)) => offers.find(|&(form, _)| form == promised),
            (None, None) => offers.next(),
        };
        let Some((form, format)) = chosen else {
            let endings =
                listed(offered.iter().map(|(form, _)| format!(".{}", form.endings()[0])), 9);
            let hint = when(promised == Some(FileType::Run), "; `unravel run --save` saves a run");
            bail!("this command cannot write a .{ending} file; it writes {endings}{hint}")
        };
        let is_xml = form == FileType::Svg && ending.eq_ignore_ascii_case("xml");
        if !is_xml && promised.is_some_and(|promised| ![form, FileType::Text].contains(&promised)) {
            console.note(format!(
                "the file name ends in .{ending}, but the format that you asked for usually ends in .{}. The file is still written in that format",
                form.endings()[0]
            ));
        }
        if ![FileType::Text, FileType::Model].contains(&form) {
            console.without_ascii("this format, only to text and to the screen");
        }
        Ok(format)
    }

    pub fn text_or_json(&self, json: bool, console: Console) -> Result<FileType> {
        let offered = [FileType::Text, FileType::Json].map(|form| (form, form));
        self.format(json.then_some(FileType::Json), &offered, console)
    }

    /// The same for a `--format` flag. Each of its values is named after an ending.
    pub fn flagged<F: ValueEnum + Copy + PartialEq>(
        &self,
        asked: Option<F>,
        console: Console,
    ) -> Result<F> {
        let is_device = |path: &Path| path.exists() && !path.is_file();
        let is_open = |path: &Path| FileType::promised_by(path).is_none() && !is_device(path);
        if asked.is_none() && self.file().is_some_and(is_open) {
            console.note(
                "plain text is written, because the file name has no known ending. Use --format to choose another format",
            );
        }
        let typed =
            |&format: &F| Some((FileType::of(format.to_possible_value()?.get_name())?, format));
        self.format(asked, &Vec::from_iter(F::value_variants().iter().filter_map(typed)), console)
    }

    /// `None` if the result goes to standard output.
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|path| path.as_os_str() != "-")
    }

    /// Whether the result goes straight to someone's eyes.
    pub fn is_terminal(&self) -> bool {
        self.file().is_none() && std::io::stdout().is_terminal()
    }

    pub fn check_text(&self, console: Console) -> Result<()> {
        self.format(None, &[(FileType::Text, ())], console)
    }

    /// Refuses to write the result over a file that the command also reads or saves.
    pub fn check_spares(&self, other: &Path) -> Result<()> {
        let Some(output) = self.file() else { return Ok(()) };
        let real = |path: &Path| path.canonicalize().ok();
        let is_same = real(output).is_some_and(|output| Some(output) == real(other));
        ensure!(
            !is_same,
            "-o would replace {}, which this command also uses; give -o another name",
            output.display()
        );
        Ok(())
    }

    pub fn write(&self, result: impl Display) -> Result<()> {
        if let Some(path) = self.file() {
            return Ok(file::write(path, result, Existing::Replace)?);
        }
        let mut out = std::io::BufWriter::new(std::io::stdout().lock());
        match write!(out, "{result}").and_then(|()| out.flush()) {
            // Whoever reads has all that they want, and the exit code must still tell the verdict.
            Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Ok(()),
            written => Ok(written?),
        }
    }

    /// Writes an export, and says so if it is TeX that had to spell a letter by its code.
    pub fn write_figure(&self, figure: &str, is_tex: bool, console: Console) -> Result<()> {
        if is_tex && let Some(note) = unspellable(figure) {
            console.note(note);
        }
        self.write(figure)
    }

    pub fn write_json(&self, value: &impl serde::Serialize) -> Result<()> {
        self.write(json(value)?)
    }
}

/// How a command ended, as scripts see it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Done = 0,
    /// A property is violated, or two processes differ.
    No = 1,
    /// The command ended in an error.
    BadInput = 2,
    /// A limit was reached before there was a verdict.
    Undecided = 3,
}
