//! Results to standard output or a file; notes and errors to standard error.

use std::fmt::Display;
use std::io::{IsTerminal, Write as _};
use std::path::PathBuf;

use anyhow::Result;
use crossterm::style::{Color, Stylize};

use crate::store::{self, Existing};
use crate::syntax::Notation;
use crate::text::printable;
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

#[derive(clap::Args, Debug)]
pub struct OutputArgs {
    /// Write the result to a file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl OutputArgs {
    /// The format that the file's ending names.
    pub fn format<F: clap::ValueEnum>(&self) -> Option<F> {
        F::from_str(self.output.as_ref()?.extension()?.to_str()?, true).ok()
    }

    pub fn write(&self, result: impl Display) -> Result<()> {
        if let Some(path) = self.output.as_ref().filter(|path| path.as_os_str() != "-") {
            return Ok(store::write(path, result, Existing::Replace)?);
        }
        let mut out = std::io::BufWriter::new(std::io::stdout().lock());
        Ok(write!(out, "{result}").and_then(|()| out.flush())?)
    }

    pub fn write_json(&self, value: &impl serde::Serialize) -> Result<()> {
        self.write(crate::export::json(value)?)
    }
}
