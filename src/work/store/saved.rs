//! Saved runs: the model, its options, and every step and undo. `docs/formats.md` has the format.
//!
//! A run is stored as its operations, and opened by performing them. So a file cannot describe a
//! state that no run reaches.

use std::fmt::Write;

use unicode_normalization::UnicodeNormalization;

use super::address::Address;
use super::carry::carry_over_reading;
use super::document::{Continued, Field, FileKind, Unread};
use crate::base::limit::Limit;
use crate::base::source::{Diagnostic, Fault, Source, Span};
use crate::base::text::{Grouped, Named, counted, printable, quoted};
use crate::engine::{Bookmark, Level, Operation, Run};
use crate::net::{Direction, KeyPlaces, Move, Undoer};
use crate::read::{Edition, Syntax};
use crate::syntax::term::Notation;
use crate::work::setup::{OpenError, Opened, Setup};

#[derive(Debug, thiserror::Error)]
pub enum SavedError {
    #[error(transparent)]
    Format(#[from] Diagnostic),
    #[error("the model in {0} does not open: {1}")]
    Model(String, OpenError),
    #[error(transparent)]
    Open(#[from] OpenError),
    #[error(
        "{0} is a saved run, which has its own process, syntax and options. Leave out -p, --syntax, --set, --irreversible, --backtrack and --no-keys"
    )]
    Options(String),
    #[error("{0} is a lesson; open it with `unravel learn`")]
    Lesson(String),
    #[error("{0} is an exercise sheet; open it with `unravel sheet`")]
    Sheet(String),
    #[error(
        "{0} has answers to a sheet. To see them, open the sheet first, and then this file. To mark them, use `unravel mark`"
    )]
    Answers(String),
}

const WITH_MARKS: u64 = 2;
/// The first version in which a net may be run as its unfolding, and a model may have values.
const WITH_TOKENS: u64 = 3;
const WITH_QUESTIONS: u64 = 4;
const WITH_CAPTIONS_AND_LEVEL: u64 = 5;
const WITH_SET_AND_BACKTRACK: u64 = 6;
const WITH_CHANNELS: u64 = 7;

pub struct Loaded {
    pub setup: Setup,
    pub opened: Opened,
}

/// Opens whatever the text of `setup` is: a model, or a saved run.
pub fn open(setup: &Setup) -> Result<Loaded, SavedError> {
    let name = || setup.source.name.clone();
    match FileKind::of(&setup.source.text) {
        None | Some(FileKind::Progress | FileKind::Link) => {
            Ok(Loaded { opened: setup.open()?, setup: setup.clone() })
        }
        Some(FileKind::Lesson) => Err(SavedError::Lesson(name())),
        Some(FileKind::Sheet) => Err(SavedError::Sheet(name())),
        Some(FileKind::Answers) => Err(SavedError::Answers(name())),
        Some(FileKind::Run) if *setup != Setup::new(setup.source.clone()) => {
            Err(SavedError::Options(name()))
        }
        Some(FileKind::Run) => load(&setup.source),
    }
}

/// The text of a saved run. `operations` were performed on `run`, from its start. They are
/// performed again here, since an address is relative to what is done at that moment.
pub fn save(setup: &Setup, run: &Run, operations: &[Operation]) -> Result<String, Limit> {
    // The oldest version that can hold the run, so that as many releases as possible can read it.
    let version = if run.game().passes_channels() {
        WITH_CHANNELS
    } else if !setup.assignments.is_empty() || setup.reversal.undoer == Undoer::Process {
        WITH_SET_AND_BACKTRACK
    } else if !run.captions.is_empty() || run.level != Level::default() {
        WITH_CAPTIONS_AND_LEVEL
    } else if !setup.typed_questions.is_empty() {
        WITH_QUESTIONS
    } else if run.game().can_repeat() || run.game().has_values() {
        WITH_TOKENS
    } else if !run.bookmarks.is_empty() {
        WITH_MARKS
    } else {
        1
    };
    let mut text = FileKind::Run.header(version) + "\n";
    let mut field = |word: &str, value: &str| {
        let line = format!("{word} {}", printable(value).replace('\n', " "));
        let _ = writeln!(text, "{}", line.trim_end());
    };
    field("name", &setup.source.short_name());
    // Named here, the syntax does not depend on how a later version recognises one.
    if let Some(syntax) = setup.syntax() {
        field("syntax", syntax.name());
    }
    if let Some(name) = &setup.process {
        field("process", name);
    }
    for assignment in &setup.assignments {
        field("set", &assignment.to_string());
    }
    for name in &setup.reversal.irreversible {
        field("irreversible", name);
    }
    if setup.reversal.key_places == KeyPlaces::Dropped {
        field("no-keys", "");
    }
    if setup.reversal.undoer == Undoer::Process {
        field("backtrack", "");
    }
    if run.level != Level::default() {
        field("level", run.level.name());
    }
    let _ = write!(text, "model\n{}", Continued(&setup.source.text));
    for question in &setup.typed_questions {
        let _ = write!(text, "question\n{}", Continued(&Source::new("", question).text));
    }
    text.push_str("steps\n");
    let mut replay = run.rewound();
    let annotate = |text: &mut String, after: usize| {
        for Bookmark { name, .. } in run.bookmarks.iter().filter(|mark| mark.after == after) {
            let _ = writeln!(text, "mark {}", printable(name).replace('\n', " "));
        }
        if let Some(caption) = run.captions.get(&after) {
            let _ = writeln!(text, "say {caption}");
        }
    };
    annotate(&mut text, 0);
    for &operation in operations {
        text.push_str(match operation {
            Operation::Fire(step) if step.direction == Direction::Forward => "do",
            Operation::Fire(_) => "undo",
            Operation::Rollback(_) => "rollback",
            Operation::Redo => "redo",
            Operation::Reset => "reset",
        });
        if let Some(step) = operation.step() {
            let _ = write!(text, " {} at", replay.net().written_label(step.transition));
            for address in Address::of(&replay, step) {
                let _ = write!(text, " {address}");
            }
        }
        text.push('\n');
        Limit::Run.check(text.len() + 32)?;
        let _ = replay.perform(operation);
        annotate(&mut text, replay.log().len());
    }
    let _ = writeln!(text, "end {}", operations.len());
    Ok(text)
}

/// Opens a saved run. If it fails today and replays whole as an earlier release read its model, it
/// is not damaged: the model was misread then. Such a run opens too, with a note.
pub fn load(file: &Source) -> Result<Loaded, SavedError> {
    let error = match replay(file, Edition::Current) {
        Ok(loaded) => return Ok(loaded),
        Err(error) => error,
    };
    if let Ok(as_saved) = replay(file, Edition::Second) {
        return Ok(whole_in_either_reading(file, as_saved));
    }
    let as_saved = replay(file, Edition::First).map_err(|_| error)?;
    as_far_as_it_applies(file, as_saved)
}

/// Carries a run in [`Edition::First`] over to today's reading, with a note on the first step that
/// no longer applies. If the model is refused today, or is no unravel net, the run stays as it was.
fn as_far_as_it_applies(file: &Source, mut as_saved: Loaded) -> Result<Loaded, SavedError> {
    let setup = Setup { edition: Edition::Current, ..as_saved.setup.clone() };
    let reopened = match setup.open() {
        Ok(opened) if opened.run.game().can_repeat() => {
            Err("this is not an unravel net".to_owned())
        }
        Ok(opened) => Ok(opened),
        Err(refusal) => Err(refusal.cause()),
    };
    let mut opened = match reopened {
        Ok(opened) => opened,
        Err(cause) => {
            as_saved.opened.notes.insert(0, file.locate(Edition::First.note(&cause)));
            return Ok(as_saved);
        }
    };
    let old = &as_saved.opened.run;
    if let Err(lost) = carry_over_reading(old, &mut opened.run) {
        let fields = FileKind::Run.fields(&file.text).map_err(|fault| file.locate(fault))?;
        let mut steps = fields.skip_while(|field| field.word != "steps").skip(1);
        if let Some(Field { word, value, span, .. }) = steps.nth(lost) {
            let label = value.rsplit_once(" at ").map_or(value, |(label, _)| label);
            let note = span.fault(format!(
                "this run was saved by an older version, which misread its model. Step {}, {}, is the first that no longer applies. The run keeps {} of {}",
                lost + 1,
                quoted(format!("{word} {label}").trim_end()),
                Grouped(opened.run.done().len()),
                counted(old.done().len(), "done action"),
            ));
            opened.notes.insert(0, file.locate(note));
        }
    }
    Ok(Loaded { setup, opened })
}

/// Carries a run in [`Edition::Second`] over to today's reading if every step applies there, and
/// otherwise leaves it as it was saved, with a note.
fn whole_in_either_reading(file: &Source, mut as_saved: Loaded) -> Loaded {
    let setup = Setup { edition: Edition::Current, ..as_saved.setup.clone() };
    let cause = match setup.open() {
        Ok(mut opened) => match carry_over_reading(&as_saved.opened.run, &mut opened.run) {
            Ok(()) => {
                opened.level = as_saved.opened.level;
                return Loaded { setup, opened };
            }
            Err(lost) => {
                format!("step {} does not apply to the model as this version reads it", lost + 1)
            }
        },
        Err(refusal) => refusal.cause(),
    };
    as_saved.opened.notes.insert(0, file.locate(Edition::Second.note(&cause)));
    as_saved
}

/// Opens a saved run in one reading of its model.
pub fn replay(file: &Source, edition: Edition) -> Result<Loaded, SavedError> {
    let damaged = |fault: Fault| file.locate(fault.meaning("this saved run is damaged"));
    let cut_short =
        || damaged(Span::at(file.text.trim_end().len()).fault("it stops before its `end` line"));
    let mut fields = FileKind::Run.fields(&file.text).map_err(|fault| file.locate(fault))?;
    let mut setup = Setup { edition, ..Setup::new(Source::new(&file.name, "")) };
    let mut unread = Unread::default();
    let (mut notes, mut level) = (Vec::new(), None);
    loop {
        let field = fields.next().ok_or_else(cut_short)?;
        notes.extend(unread.survey(&field).map(|note| file.locate(note)));
        match field {
            Field { word: "steps", .. } => break,
            Field { word: "name", value, .. } => setup.source.name = value.to_owned(),
            Field { word: "question", .. } => setup.typed_questions.push(field.text()),
            Field { word: "level", .. } => level = Some(field.choice().map_err(damaged)?),
            Field { word: "backtrack", value: "", .. } => setup.reversal.undoer = Undoer::Process,
            Field { word: "set", value, span, .. } => {
                setup.assignments.push(value.parse().map_err(|why| damaged(span.fault(why)))?)
            }
            field => setup.read_field(&field).map_err(damaged)?,
        }
    }
    // Where the text would be recognised anyway, an edit may still change its syntax.
    setup.syntax.take_if(|named| *named == Syntax::of_file(&setup.source));
    let mut opened = setup.open().map_err(|error| SavedError::Model(file.name.clone(), error))?;
    if opened.run.game().can_repeat() && FileKind::Run.version(&file.text) < Some(WITH_TOKENS) {
        let header = FileKind::Run.header(WITH_TOKENS);
        let message =
            format!("its model is not an unravel net, so its first line must be `{header}`");
        return Err(damaged(Span::at(0).fault(message)).into());
    }
    opened.notes.extend(notes);
    opened.level = level;
    let end = loop {
        match fields.next().ok_or_else(cut_short)? {
            end @ Field { word: "end", .. } => break end,
            field => perform(&field, &mut opened.run).map_err(damaged)?,
        }
    };
    let taken = opened.run.log().len();
    if end.value.parse() != Ok(taken) {
        let message =
            format!("it has {}, so it should end in `end {taken}`", counted(taken, "step"));
        return Err(damaged(end.span.fault(message)).into());
    }
    match fields.next() {
        Some(more) => Err(damaged(more.span.fault("nothing may follow the `end` line")).into()),
        None => Ok(Loaded { setup, opened }),
    }
}

fn perform(field: &Field, run: &mut Run) -> Result<(), Fault> {
    let operation = match field.word {
        "do" => Operation::Fire(step(field, Direction::Forward, run)?),
        "undo" => Operation::Fire(step(field, Direction::Reverse, run)?),
        "rollback" => Operation::Rollback(step(field, Direction::Reverse, run)?.transition),
        "redo" => Operation::Redo,
        "reset" => Operation::Reset,
        "mark" if field.value.is_empty() || !field.more.is_empty() => {
            return Err(field.span.fault("`mark` needs a name, on the same line"));
        }
        "mark" => {
            run.mark(field.value);
            return Ok(());
        }
        "say" => {
            run.say(&field.text());
            return Ok(());
        }
        _ => return Err(field.unknown()),
    };
    run.perform(operation).map_err(|obstacle| {
        field.span.fault(run.words(Notation::Ascii).refusal(operation, &obstacle))
    })
}

/// The address says which transition it is. The label is for the reader, and shows up damage.
fn step(field: &Field, direction: Direction, run: &mut Run) -> Result<Move, Fault> {
    let unreadable =
        || field.span.fault("this step has no address").help("a step is written `do a at 0.1`");
    // A label in a net may be blank.
    let value = format!(" {}", as_typed(field.value));
    let (label, addresses) = value.rsplit_once(" at ").ok_or_else(unreadable)?;
    let label = label.trim_start();
    let addresses: Result<Vec<Address>, ()> =
        addresses.split_whitespace().map(str::parse).collect();
    Address::resolve(&addresses.map_err(|()| unreadable())?, direction, run)
        .filter(|&found| as_typed(&run.net().written_label(found)) == label)
        .map(|transition| Move { transition, direction })
        .ok_or_else(|| {
            field.span.fault(format!("the model has no {} at this address", quoted(label)))
        })
}

/// Editors may store an accent as a character of its own, or a blank as a no-break space.
fn as_typed(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ").nfc().collect()
}

impl Setup {
    /// Takes one of the fields that saved runs and lessons share.
    pub fn read_field(&mut self, field: &Field) -> Result<(), Fault> {
        match field.word {
            "model" => self.source.text = field.text(),
            "syntax" => self.syntax = Some(field.choice()?),
            "process" => self.process = Some(field.value.to_owned()),
            "irreversible" => _ = self.reversal.irreversible.insert(field.value.to_owned()),
            "no-keys" => self.reversal.key_places = KeyPlaces::Dropped,
            _ => return Err(field.unknown()),
        }
        Ok(())
    }
}
