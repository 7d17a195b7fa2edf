//! Our notation, in its two spellings, as a stream of pieces that each know what they are.
//!
//! Whatever prints a name, a term or a memory writes to a [`Sink`]. Plain text just joins the
//! pieces; a figure sets the same ones with real hats, bars and indices.

use std::fmt::{self, Display};

use super::value::split_label;
use crate::base::text::head;

/// The spelling in scripts and JSON, and the one on the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notation {
    Ascii,
    Unicode,
}

impl Notation {
    pub fn pick<T>(self, ascii: T, unicode: T) -> T {
        match self {
            Self::Ascii => ascii,
            Self::Unicode => unicode,
        }
    }

    /// A number as an index: `12` or `₁₂`.
    pub fn index(self, number: usize) -> impl Print {
        const SUBSCRIPTS: [char; 10] = ['₀', '₁', '₂', '₃', '₄', '₅', '₆', '₇', '₈', '₉'];
        printed(move |out| {
            let lower = |digit: u8| self.pick(digit.into(), SUBSCRIPTS[usize::from(digit - b'0')]);
            out.put(Typeface::Subscript, &String::from_iter(number.to_string().bytes().map(lower)))
        })
    }
}

/// What a piece of text is in the paper's notation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Typeface {
    Name,
    Signs,
    /// It stands for this one sign.
    Symbol(char),
    /// It stands for this name.
    Letter(&'static str),
    Subscript,
    Superscript,
    /// Over or under the next name: a co-action, an executed prefix, a key place.
    Bar,
    Hat,
    Underline,
    /// Plain text needs it, and the paper does not.
    Unseen,
}

/// A write fails when the sink is full, which stops the printing.
pub trait Sink {
    fn put(&mut self, face: Typeface, text: &str) -> fmt::Result;

    fn signs(&mut self, text: &str) -> fmt::Result {
        self.put(Typeface::Signs, text)
    }

    /// A name, and then its values if it has any. So a bar or a hat covers only the name.
    fn name(&mut self, text: &str) -> fmt::Result {
        let (name, values) = split_label(text);
        self.put(Typeface::Name, name)?;
        let Some(values) = values else { return Ok(()) };
        self.signs("(")?;
        self.put(Typeface::Name, values)?;
        self.signs(")")
    }
}

impl Sink for fmt::Formatter<'_> {
    fn put(&mut self, _: Typeface, text: &str) -> fmt::Result {
        self.write_str(text)
    }
}

/// Something in our notation. It is spelled only when it is printed, and only as far as is read.
pub trait Print: Display {
    fn print(&self, out: &mut dyn Sink) -> fmt::Result;
}

pub fn printed(print: impl Fn(&mut dyn Sink) -> fmt::Result) -> impl Print {
    struct Printed<F> {
        write: F,
    }
    impl<F: Fn(&mut dyn Sink) -> fmt::Result> Print for Printed<F> {
        fn print(&self, out: &mut dyn Sink) -> fmt::Result {
            (self.write)(out)
        }
    }
    impl<F: Fn(&mut dyn Sink) -> fmt::Result> Display for Printed<F> {
        fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
            (self.write)(f)
        }
    }
    Printed { write: print }
}

/// `inner` in round brackets, to stand before a process.
pub fn as_binder(inner: impl Print) -> impl Print {
    printed(move |out| {
        out.signs("(")?;
        inner.print(out)?;
        out.signs(") ")
    })
}

/// The start of `whole` in at most `room` columns, as [`head`] cuts it. Without
/// a room, all of it.
pub fn clipped(whole: impl Print, room: Option<usize>) -> impl Print {
    /// Passes on so many bytes.
    struct Start<'a> {
        out: &'a mut dyn Sink,
        bytes_left: usize,
    }
    impl Sink for Start<'_> {
        fn put(&mut self, face: Typeface, text: &str) -> fmt::Result {
            let kept = text.get(..self.bytes_left).unwrap_or(text);
            self.bytes_left = self.bytes_left.saturating_sub(kept.len());
            if !kept.is_empty() {
                self.out.put(face, kept)?;
            }
            if self.bytes_left == 0 { Err(fmt::Error) } else { Ok(()) }
        }
    }
    printed(move |out| {
        let Some(room) = room else { return whole.print(out) };
        let text = head(&whole, room);
        let kept = text.strip_suffix('…').unwrap_or(&text);
        let mut start = Start { out, bytes_left: kept.len() };
        // The cut shows as a failed write too, and only a full sink is one.
        if whole.print(&mut start).is_err() && start.bytes_left > 0 {
            return Err(fmt::Error);
        }
        out.signs(&text[kept.len()..])
    })
}

/// What something has printed, kept so that it can be printed again.
#[derive(Clone, Debug, Default)]
pub struct Printout {
    pieces: Vec<(Typeface, String)>,
    /// How many more bytes it takes.
    room: usize,
}

impl Printout {
    /// About the first `bytes` of `whole`, and an ellipsis if that is not all.
    pub fn of(whole: impl Print, bytes: usize) -> Self {
        let mut printout = Self { pieces: Vec::new(), room: bytes };
        if whole.print(&mut printout).is_err() {
            printout.pieces.push((Typeface::Signs, "…".to_owned()));
        }
        printout
    }
}

impl Sink for Printout {
    fn put(&mut self, face: Typeface, text: &str) -> fmt::Result {
        self.room = self.room.checked_sub(text.len()).ok_or(fmt::Error)?;
        self.pieces.push((face, text.to_owned()));
        Ok(())
    }
}

impl Print for Printout {
    fn print(&self, out: &mut dyn Sink) -> fmt::Result {
        self.pieces.iter().try_for_each(|(face, text)| out.put(*face, text))
    }
}

impl Display for Printout {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.print(f)
    }
}
