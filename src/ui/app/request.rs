//! What a mode asks of the app, and what the app asks of the front end.
//!
//! A mode changes only its own state. For anything else it returns a [`Request`], so no mode needs
//! to know the app or another mode.

use std::path::PathBuf;
use std::sync::Arc;

use super::files::document::Document;
use super::files::piece::Piece;
use super::files::shelf::EntryId;
use super::keys::Command;
use super::questions::answer::ShownAnswer;
use crate::base::source::{Diagnostic, Source};
use crate::engine::Level;
use crate::export::{DiagramFormat, FigureFormat, NetFormat};
use crate::net::{Move, Transition};
use crate::read::examples::Example;
use crate::syntax::logic::Question;
use crate::work::store::Existing;
use crate::work::view::View;

/// A mode's answer to an input. An error is shown in the status line, and stops autoplay.
pub type Reply = anyhow::Result<Request>;

#[derive(Clone)]
pub enum Request {
    /// The mode has dealt with the input.
    Nothing,
    /// Puts a notice in the status line, until the next key.
    Tell(String),
    /// The same, for something that cannot be done.
    Refuse(String),
    /// Acts as if the key of this command had been pressed.
    Command(Command),
    /// Asks for a line of text, and suggests one.
    Ask(Prompt, String),
    Answer(Prompt, String),
    /// Asks again, with the answer that was given and what is wrong with it.
    Correct(Prompt, String, Diagnostic),
    /// Asks a question, and makes the request on a yes.
    Confirm(String, Box<Request>),
    /// Makes the request, but asks first if unsaved work would be lost.
    Leave(Box<Request>),
    /// Closes the editor without a change to the model, with a notice if there is one.
    Close(Option<&'static str>),
    ListProcesses,
    ListExports,
    ListBranches,
    ListTransactions,
    /// Makes these moves, the last of which is a commit.
    Transaction(Vec<Move>),
    /// Goes to the state that the run was in after so many operations.
    GoTo(usize),
    /// Takes the steps of the evidence, in another process of the model if one is given.
    Walk(Option<Box<Document>>, Box<ShownAnswer>),
    /// Plays the game of a comparison.
    Play(Arc<Question>),
    Example(Example),
    Open(Box<Document>),
    /// Opens the link in this text.
    Follow(String),
    /// Runs a changed text of the open model, with the steps that still apply.
    Change(Box<Document>),
    /// Starts the built-in lesson with this number, counted from 0.
    Learn(usize),
    RestartLesson,
    Sheet(SheetRequest),
    Replay,
    /// Goes back to the run at this position among those that were set aside.
    Return(usize),
    /// Opens a piece of stored work, which may have an entry in the browser's history already.
    Resume(Box<Piece>, Option<EntryId>),
    /// Opens an empty editor, with nothing behind it.
    NewModel,
    Effect(Effect),
}

/// What is asked of the open sheet. Each is about the question in sight.
#[derive(Clone)]
pub enum SheetRequest {
    /// Shows the question at this position instead.
    Show(usize),
    Answer(String),
    /// Opens the simulator on a term.
    Step(String),
    /// Takes the answers in this hand-in, for all questions.
    Load(Source),
}

impl Request {
    pub fn follow(text: &str) -> Self {
        Self::Follow(text.to_owned()).guarded()
    }

    pub fn guarded(self) -> Self {
        Self::Leave(Box::new(self))
    }
}

pub fn tell(notice: impl Into<String>) -> Reply {
    Ok(Request::Tell(notice.into()))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prompt {
    Open,
    Save,
    Export(Export),
    Action,
    Mark,
    Caption,
    Question,
    Irreversible,
    /// For a sheet: the id of its student, and the file for their answers.
    Student,
    HandIn,
    /// For this open input.
    Value(Transition),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Export {
    /// The view that is on the screen, cell by cell.
    View(FigureFormat),
    States(FigureFormat),
    Net(NetFormat),
    Causes(DiagramFormat),
    Channels(DiagramFormat),
    Run,
}

impl Export {
    /// The view whose figure it is, unless it is of whichever view is on the screen, or of none.
    pub fn view(self) -> Option<View> {
        match self {
            Self::Net(_) => Some(View::Net),
            Self::States(_) => Some(View::States),
            Self::View(_) | Self::Causes(_) | Self::Channels(_) | Self::Run => None,
        }
    }

    /// The lowest level that has it.
    pub fn level(self) -> Level {
        match self {
            Self::View(_) | Self::States(_) | Self::Channels(_) | Self::Run => Level::Ccs,
            Self::Causes(_) => Level::Ccsk,
            Self::Net(_) => Level::Net,
        }
    }
}

/// What only the front end can do. Paths are as the user typed them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    Quit,
    Suspend,
    /// Sends the whole frame again, over whatever else has been written to the terminal.
    Redraw,
    Read(PathBuf),
    /// Lets the user pick a file to read.
    Choose,
    Write(Writing),
    /// Puts a link on the clipboard: the page's address, and then this fragment.
    Share(String),
    /// Calls `App::open_help` with the view model that is on the screen.
    Help,
    /// Calls `App::export` with what is on the screen.
    Export(Export, String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Writing {
    pub path: PathBuf,
    pub text: String,
    pub existing: Existing,
    pub contents: Contents,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contents {
    Model,
    Run,
    Answers,
    Export,
}

impl Writing {
    /// A model that is saved over a CAAL project takes the place of its model, and of no more.
    pub fn keep_project(&mut self, on_disk: &Source) {
        if self.contents == Contents::Model && on_disk.is_project() {
            self.text = on_disk.with_model(&Source::new("", &self.text).model_text()).text;
        }
    }
}
