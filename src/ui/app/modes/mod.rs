//! The modes of the screen. Each owns its state, handles its own input, and returns a request for
//! whatever lies outside it. None knows the app.

mod dialog;
mod editor;
mod game;
mod glossary;
mod help;
mod lesson;
mod picker;
mod sheet;
pub mod signs;
mod simulation;
mod text_field;

pub use dialog::Dialog;
pub use editor::{Editing, Editor};
pub use game::GameMode;
pub use help::{Help, Topic};
pub use lesson::{LessonMode, ShownTask};
pub use picker::{Picker, PickerRow};
pub use sheet::{SheetMode, Trail};
pub use simulation::{Play, SavedWork, Simulation};
