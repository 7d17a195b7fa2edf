//! Results to standard output or a file; notes and errors to standard error.
//!
//! A result is all that standard output ever gets, so it can be piped.

use std::fmt::Display;
use std::io::{IsTerminal, Write as _};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use crossterm::style::{Color, Stylize};

use super::file;
use crate::export::{BINARY_ENDINGS, json, unspellable};
use crate::store::Existing;
use crate::term::Notation;
use crate::text::{listed, printable, when};
use crate::tui::{Colour, Look};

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
        self.say("note", Color::Blue, message);
    }

    fn say(self, kind: &str, colour: Color, message: impl Display) {
        let message = self.plain(&printable(&message.to_string()));
        let mut stderr = std::io::stderr();
        // If standard error is closed, there is nobody to tell.
        let _ = match self.look.colour == Colour::On && stderr.is_terminal() {
            true => writeln!(stderr, "{}: {message}", kind.with(colour).bold()),
            false => writeln!(stderr, "{kind}: {message}"),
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

/// What the ending of a file's name promises.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileType {
    Text,
    Json,
    Dot,
    Svg,
    Tex,
    Pnml,
    Aut,
    Model,
    Run,
    /// One that no command writes.
    Foreign,
}

impl FileType {
    fn endings(self) -> &'static [&'static str] {
        match self {
            Self::Text => &["txt", "text"],
            Self::Json => &["json"],
            Self::Dot => &["dot", "gv"],
            Self::Svg => &["svg"],
            Self::Tex => &["tex", "tikz"],
            Self::Pnml => &["pnml", "xml"],
            Self::Aut => &["aut"],
            Self::Model => &["ccs"],
            Self::Run => &["run"],
            Self::Foreign => {
                &["html", "htm", "csv", "tsv", "yaml", "yml", "lesson", "caal", "cwb", "pseuco"]
            }
        }
    }

    fn of(ending: &str) -> Option<Self> {
        use FileType::*;
        [Text, Json, Dot, Svg, Tex, Pnml, Aut, Model, Run, Foreign]
            .into_iter()
            .find(|form| form.endings().contains(&ending))
            .or(BINARY_ENDINGS.contains(&ending).then_some(Foreign))
    }
}

#[derive(clap::Args, Debug)]
pub struct OutputArgs {
    /// Write the result to a file, whose ending picks the format
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    pub fn to(output: Option<PathBuf>) -> Self {
        Self { output }
    }

    /// The format to write: the one that a flag asks for, else the one that the file's ending
    /// names, else the first that is offered. An ending that promises another format is refused.
    pub fn format<F: Copy + PartialEq>(
        &self,
        asked: Option<F>,
        offered: &[(FileType, F)],
        console: Console,
    ) -> Result<F> {
        let ending =
            self.output.as_ref().and_then(|path| path.extension()?.to_str()).unwrap_or_default();
        let form = FileType::of(&ending.to_lowercase());
        let named = offered.iter().find(|offer| Some(offer.0) == form).map(|offer| offer.1);
        match (asked, named, form, offered.first()) {
            (Some(asked), _, Some(form), _) if form != FileType::Text && named != Some(asked) => {
                let note =
                    format!("the file ends in .{ending}, but gets the format that was asked for");
                console.note(note);
                Ok(asked)
            }
            (Some(format), ..)
            | (None, Some(format), ..)
            | (None, None, None, Some(&(_, format))) => Ok(format),
            _ => {
                let endings =
                    listed(offered.iter().map(|offer| format!(".{}", offer.0.endings()[0])), 9);
                let hint = when(form == Some(FileType::Run), "; `unravel run --save` saves a run");
                bail!("this command cannot write a .{ending} file; it writes {endings}{hint}")
            }
        }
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
        let typed =
            |&format: &F| Some((FileType::of(format.to_possible_value()?.get_name())?, format));
        self.format(asked, &Vec::from_iter(F::value_variants().iter().filter_map(typed)), console)
    }

    /// Whether the result goes straight to someone's eyes.
    pub fn is_terminal(&self) -> bool {
        self.output.as_ref().is_none_or(|path| path.as_os_str() == "-")
            && std::io::stdout().is_terminal()
    }

    pub fn check_text(&self, console: Console) -> Result<()> {
        self.format(None, &[(FileType::Text, ())], console)
    }

    /// Refuses to write the result over a file that the command also reads or saves.
    pub fn check_spares(&self, other: &Path) -> Result<()> {
        let Some(output) = self.output.as_deref().filter(|output| output.as_os_str() != "-") else {
            return Ok(());
        };
        let real = |path: &Path| path.canonicalize().ok();
        let is_same = real(output).is_some_and(|it| Some(it) == real(other));
        ensure!(!is_same, "-o would replace {}, which this command also uses", output.display());
        Ok(())
    }

    pub fn write(&self, result: impl Display) -> Result<()> {
        if let Some(path) = self.output.as_ref().filter(|path| path.as_os_str() != "-") {
            return Ok(file::write(path, result, Existing::Replace)?);
        }
        let mut out = std::io::BufWriter::new(std::io::stdout().lock());
        Ok(write!(out, "{result}").and_then(|()| out.flush())?)
    }

    /// Writes an export, and says so if it is TeX that had to spell a letter by its code.
    pub fn write_figure(&self, figure: &str, is_tex: bool, console: Console) -> Result<()> {
        unspellable(figure).filter(|_| is_tex).iter().for_each(|note| console.note(note));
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
    BadInput = 2,
    /// A bound was met before there was a verdict.
    Undecided = 3,
}
