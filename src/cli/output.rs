//! Results to standard output or a file; notes and errors to standard error.

use std::fmt::{Display, Write as _};
use std::io::{IsTerminal, Write as _};
use std::path::PathBuf;

use anyhow::{Context, Result};
use crossterm::style::{Color, Stylize};

use crate::limit::Limit;
use crate::syntax::Notation;
use crate::text::{Capped, printable};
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

    /// The whole result or, past the limit on output, none of it.
    pub fn write(&self, result: impl Display) -> Result<()> {
        let mut whole = Capped::new(Limit::Output.most());
        write!(whole, "{result}").map_err(|_| Limit::Output)?;
        match self.output.as_ref().filter(|path| path.as_os_str() != "-") {
            Some(path) => std::fs::write(path, whole.text)
                .with_context(|| format!("cannot write {}", path.display())),
            None => Ok(std::io::stdout()
                .write_all(whole.text.as_bytes())
                .and_then(|()| std::io::stdout().flush())?),
        }
    }

    pub fn write_json(&self, value: &impl serde::Serialize) -> Result<()> {
        self.write(crate::export::json(value)?)
    }
}
