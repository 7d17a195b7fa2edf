//! The command line, one file a command.
//!
//! This is the only part that touches the terminal, files, the environment and clocks.

mod answers_file;
mod causes;
mod channels;
mod check;
mod choices;
mod class_list;
mod command;
mod compare;
pub mod disk;
mod events;
mod examples;
mod explore;
pub mod file;
mod grades;
#[cfg(unix)]
mod guard;
mod hand_ins;
mod input;
mod keyboard;
mod learn;
mod link;
mod manual;
mod mark;
mod net;
mod operand;
mod output;
pub mod probe;
mod progress;
mod record;
mod run;
mod sheet;
mod signals;
mod simulate;
mod terminal;
mod theorems;

#[cfg(test)]
pub use answers_file::AnswersFile;
pub use command::main;
#[cfg(test)]
pub use disk::Watcher;
#[cfg(test)]
pub use keyboard::translate;
#[cfg(test)]
pub use record::ProgressFile;
