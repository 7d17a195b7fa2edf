//! Opening, saving, exporting and reloading. The I/O itself is an [`Effect`].

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::app::{App, Effect, Overlay, Subject};
use super::dialog::{Dialog, Question};
use super::picker::{Pick, Picker};
use super::session::Session;
use crate::draw::{Detail, Shown};
use crate::export::{self, CausesFormat, ExportError, NetFormat};
use crate::lesson::Lesson;
use crate::read::{ModelError, Syntax};
use crate::setup::{OpenError, Opened, Setup};
use crate::source::{ReadError, Source};
use crate::store::{self, Existing, FileKind, Loaded, SavedError, WriteError};
use crate::text::{Named, counted};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edits {
    Saved,
    Unsaved,
}

/// The open model, and where it came from.
#[derive(Clone, Debug)]
pub struct Document {
    pub setup: Setup,
    /// The file of the model itself, which is watched for changes.
    pub path: Option<PathBuf>,
    pub edits: Edits,
}

impl Document {
    pub fn new(setup: Setup) -> Self {
        Self { setup, path: None, edits: Edits::Saved }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Export {
    Net(NetFormat),
    Causes(CausesFormat),
    Run,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contents {
    Model,
    Run,
    Export,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Writing {
    pub path: PathBuf,
    pub text: String,
    pub existing: Existing,
    contents: Contents,
}

impl Writing {
    /// A model that is saved over a CAAL project takes the place of its model, and of no more.
    pub fn keep_project(&mut self, on_disk: &Source) {
        if self.contents == Contents::Model && on_disk.is_project() {
            self.text = on_disk.with_model(&Source::new("", &self.text).model_text()).text;
        }
    }
}

/// Something that may have to wait for a yes.
pub enum Intent {
    Quit,
    Open(Box<Document>),
    Learn(usize),
    Read(PathBuf),
    Write(Writing),
    Reload(Source),
    Replay,
    /// To the run that was set aside last.
    Return,
}

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    path.extension()
        .is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
}

impl App {
    /// Starts a run or a lesson, or asks for the process. On an error the run so far is kept.
    pub fn open(&mut self, document: Document) -> Result<()> {
        let kind = FileKind::of(&document.setup.source.text);
        if kind == Some(FileKind::Lesson) {
            return self.start_lesson(Lesson::read(&document.setup.source)?);
        }
        let Loaded { setup, mut opened } = match store::open(&document.setup) {
            Err(SavedError::Open(OpenError::Model(ModelError::Several { .. }))) => {
                return self.ask_for_process(document, Pick::Process);
            }
            loaded => loaded?,
        };
        let is_recording = self.prelude.as_ref().is_some_and(|prelude| prelude.is_recording);
        self.prelude.take().map_or(Ok(()), |prelude| (prelude.steps)(&mut opened.run))?;
        let steps = opened.run.log().len();
        self.begin(
            Document { setup, path: document.path.filter(|_| kind.is_none()), ..document },
            opened,
        );
        if is_recording {
            self.replay();
        } else if kind.is_some() && self.notice.is_none() {
            self.tell(format!(
                "This is where the run ended, after {}. P plays it back from the start.",
                counted(steps, "step")
            ));
        }
        Ok(())
    }

    pub fn begin(&mut self, document: Document, Opened { run, name, notes }: Opened) {
        self.turn_to(Subject::Model(Box::new(document), Box::new(Session::new(name, run))));
        if !notes.is_empty() {
            self.tell(format!(
                "Note: {}.",
                Vec::from_iter(notes.iter().map(|note| note.message())).join("; ")
            ));
        }
    }

    fn ask_for_process(
        &mut self,
        document: Document,
        choice: fn(Box<Document>) -> Pick,
    ) -> Result<()> {
        ensure!(!document.setup.source.is_pnml(), "A net has no processes to choose from.");
        let picker = Picker::processes(document, choice)?;
        ensure!(!picker.is_empty(), "This model has no definitions to choose from.");
        self.overlay = Some(Overlay::Picker(picker));
        Ok(())
    }

    /// The user leaves the choice of a process unmade. Edits that waited for it go back to the
    /// editor, and that is then all that happens.
    pub fn leave_processes(&mut self) -> ControlFlow<()> {
        let Some(Overlay::Picker(picker)) = &self.overlay else { return ControlFlow::Continue(()) };
        let Some(waiting) = picker.document() else { return ControlFlow::Continue(()) };
        self.prelude = None;
        let is_open =
            self.document().is_some_and(|open| open.setup.source.text == waiting.setup.source.text);
        if waiting.edits == Edits::Saved || is_open {
            return ControlFlow::Continue(());
        }
        self.open_editor();
        self.restore_draft();
        ControlFlow::Break(())
    }

    pub fn offer_processes(&mut self) {
        let asked = self
            .document()
            .cloned()
            .map_or(Ok(()), |document| self.ask_for_process(document, Pick::Process));
        self.report(asked);
    }

    pub fn offer_exports(&mut self) {
        self.overlay = Some(Overlay::Picker(Picker::exports()));
    }

    pub fn ask_for_file(&mut self) {
        self.dialog = Some(Dialog::ask(Question::Open, ""));
    }

    pub fn ask_where_to_save(&mut self) {
        let edited = self.document().filter(|document| document.edits == Edits::Unsaved);
        let own = edited.and_then(|document| document.path.as_deref());
        let name =
            own.map_or_else(|| format!("{}.run", self.stem()), |path| path.display().to_string());
        self.dialog = Some(Dialog::ask(Question::Save, &name));
    }

    fn stem(&self) -> String {
        let name =
            self.document().map(|document| document.setup.source.short_name()).unwrap_or_default();
        name.rsplit_once('.').map_or(name.as_str(), |(stem, _)| stem).replace(' ', "-")
    }

    pub fn choose(&mut self, choice: Pick) -> Option<Effect> {
        match choice {
            Pick::Example(example) => {
                let effect = self
                    .guarded(Intent::Open(Box::new(Document::new(Setup::new(example.source())))));
                if self.notice.is_none() && self.dialog.is_none() {
                    self.tell(example.summary());
                }
                return effect;
            }
            // The text stays the same, so no edit can be lost.
            Pick::Process(document) => return self.carry_out(Intent::Open(document)),
            Pick::Edited(document) => {
                let changed = self.change_to(*document);
                self.report(changed);
            }
            Pick::Earlier => return self.guarded(Intent::Return),
            Pick::Lesson(number) => return self.guarded(Intent::Learn(number)),
            Pick::Export(Export::Causes(_), _) if self.session()?.run.done().len() == 0 => {
                self.complain("Nothing is done yet, so there are no causes to draw.");
            }
            Pick::Export(export, ending) => {
                self.overlay = None;
                self.dialog = Some(Dialog::ask(
                    Question::Export(export),
                    &format!("{}{ending}", self.stem()),
                ));
            }
            Pick::Lessons => self.offer_lessons(),
            Pick::File => self.ask_for_file(),
            Pick::Editor => self.open_editor(),
        }
        None
    }

    /// Asks first, if edits to the model would be lost.
    pub fn guarded(&mut self, intent: Intent) -> Option<Effect> {
        let is_unsaved = |document: &Document| document.edits == Edits::Unsaved;
        let is_pending = match &self.overlay {
            Some(Overlay::Editor(editor)) => editor.is_changed(),
            Some(Overlay::Picker(picker)) => picker.document().is_some_and(is_unsaved),
            _ => false,
        };
        if !is_pending && !self.document().is_some_and(is_unsaved) {
            return self.carry_out(intent);
        }
        let verb = if matches!(intent, Intent::Quit) { "Quit" } else { "Go on" };
        self.dialog = Some(Dialog::Confirm(
            format!("Your edits to the model are not saved. {verb}, and lose them?"),
            intent,
        ));
        None
    }

    pub fn carry_out(&mut self, intent: Intent) -> Option<Effect> {
        let outcome = match intent {
            Intent::Quit => return Some(Effect::Quit),
            Intent::Read(path) => return Some(Effect::Read(path)),
            Intent::Write(writing) => return Some(Effect::Write(writing)),
            Intent::Open(document) => self.open(*document),
            Intent::Learn(number) => {
                Lesson::numbered(number).map_or(Ok(()), |lesson| self.start_lesson(lesson?))
            }
            Intent::Reload(source) => self.reload(source),
            Intent::Return => {
                self.return_to_earlier();
                Ok(())
            }
            Intent::Replay => {
                self.replay();
                Ok(())
            }
        };
        self.report(outcome);
        None
    }

    pub fn has_read(&mut self, path: PathBuf, read: Result<Source, ReadError>) {
        let document =
            read.map(|source| Document { path: Some(path), ..Document::new(Setup::new(source)) });
        let opened = document.map_err(Into::into).and_then(|document| self.open(document));
        self.report(opened);
    }

    pub fn save(&mut self, path: PathBuf) -> Option<Effect> {
        let Subject::Model(document, session) = &self.subject else { return None };
        let source = &document.setup.source;
        let is_own = document.path.as_ref().is_some_and(|own| own.file_name() == path.file_name());
        if source.is_project() && (is_own || has_ending(&path, &["caal", "json"])) {
            return self.write(path, Ok(source.text.clone()), Contents::Model);
        } else if is_own || has_ending(&path, &["ccs", "cwb", "pnml", "pseuco"]) {
            return self.write(path, Ok(source.file_text()), Contents::Model);
        } else if has_ending(&path, &["caal"]) {
            self.complain(
                "This model is in no CAAL project, so none is written. Save a .ccs or a .run.",
            );
            return None;
        }
        let text = store::save(&document.setup, &session.run, session.operations())
            .map_err(ExportError::from);
        self.write(path, text, Contents::Run)
    }

    pub fn export(&mut self, export: Export, path: PathBuf) -> Option<Effect> {
        let Subject::Model(_, session) = &mut self.subject else { return None };
        let signs = self.look.notation;
        let text = match export {
            Export::Net(format @ (NetFormat::Svg | NetFormat::Tikz)) => {
                (self.views.subnet(session).map_err(Into::into)).and_then(|subnet| {
                    export::net(&session.run, &subnet, format, self.views.detail, signs)
                })
            }
            Export::Net(format) => export::usual_subnet(&mut session.run)
                .map_err(Into::into)
                .and_then(|(subnet, _)| {
                    export::net(
                        &session.run,
                        &subnet,
                        format,
                        Detail { key_places: Shown::Yes, reverses: Shown::Yes },
                        signs,
                    )
                }),
            Export::Causes(format) => export::causes(&session.run, format).map_err(Into::into),
            Export::Run => export::latex(&session.run),
        };
        self.write(path, text, Contents::Export)
    }

    fn write(
        &mut self,
        path: PathBuf,
        text: Result<String, ExportError>,
        contents: Contents,
    ) -> Option<Effect> {
        let text = text
            .inspect_err(|error| self.complain(format!("Nothing was written: {error}.")))
            .ok()?;
        Some(Effect::Write(Writing { path, text, existing: Existing::Keep, contents }))
    }

    pub fn has_written(&mut self, writing: Writing, outcome: Result<(), WriteError>) {
        match outcome {
            Err(exists @ WriteError::Exists(_)) => {
                let again = Writing { existing: Existing::Replace, ..writing };
                self.dialog =
                    Some(Dialog::Confirm(format!("{exists}. Replace it?"), Intent::Write(again)));
            }
            Err(error) => self.complain(format!("Nothing is lost, but {error}.")),
            Ok(()) => {
                self.tell(format!("Wrote {}.", writing.path.display()));
                let Subject::Model(document, _) = &mut self.subject else { return };
                match writing.contents {
                    Contents::Model => {
                        document.setup.source.text.clone_from(&writing.text);
                        document.setup.source.name = writing.path.display().to_string();
                        (document.path, document.edits) = (Some(writing.path), Edits::Saved);
                        let Setup { source, syntax, .. } = &document.setup;
                        let forced = syntax.filter(|&syntax| syntax != Syntax::of(&source.text));
                        let flag = forced
                            .map(|syntax| format!(" Open it with --syntax {}.", syntax.name()));
                        let message = format!(
                            "Wrote the model to {}.{}",
                            source.name,
                            flag.unwrap_or_default()
                        );
                        self.tell(message);
                    }
                    // A model that has a file of its own is not saved until that is.
                    Contents::Run
                        if document.path.is_some() && document.edits == Edits::Unsaved =>
                    {
                        let own = document.setup.source.short_name();
                        self.tell(format!(
                            "Wrote {}, with your edits; {own} is unchanged.",
                            writing.path.display()
                        ));
                    }
                    Contents::Run => document.edits = Edits::Saved,
                    Contents::Export => {}
                }
            }
        }
    }

    /// The file to watch. While the user is typing, a change has to wait.
    pub fn watched(&self) -> Option<(&Path, bool)> {
        let is_busy = self.dialog.is_some() || matches!(self.overlay, Some(Overlay::Editor(_)));
        Some((self.document()?.path.as_deref()?, !is_busy))
    }

    /// Says whether there is anything to ask.
    pub fn offer_reload(&mut self, source: Source) -> bool {
        let is_news =
            |document: &&Document| document.setup.source.text.trim_end() != source.text.trim_end();
        let Some(document) =
            self.document().filter(is_news).filter(|_| FileKind::of(&source.text).is_none())
        else {
            return false;
        };
        let loss =
            if document.edits == Edits::Unsaved { " Your edits here would be lost." } else { "" };
        let question = format!(
            "{} has changed on disk. Reload it, and replay the steps that still apply?{loss}",
            source.short_name()
        );
        self.dialog = Some(Dialog::Confirm(question, Intent::Reload(source)));
        true
    }

    fn reload(&mut self, source: Source) -> Result<()> {
        let Some(document) = self.document() else { return Ok(()) };
        let setup = document.setup.clone().with_source(source);
        self.change_to(Document { setup, path: document.path.clone(), edits: Edits::Saved })
    }

    /// Runs a changed text of the open model, and takes again the steps that still apply.
    pub fn change_to(&mut self, mut document: Document) -> Result<()> {
        let is_model = FileKind::of(&document.setup.source.text).is_none();
        let Some(session) = self.session().filter(|_| is_model) else { return self.open(document) };
        let several = |opened: &Result<_, _>| {
            matches!(opened, Err(OpenError::Model(ModelError::Several { .. })))
        };
        let mut opened = document.setup.open();
        if several(&opened) {
            // A new definition must not make the process that was running a matter of choice.
            let running = Setup { process: session.name.clone(), ..document.setup.clone() };
            let Ok(same) = running.open() else {
                return self.ask_for_process(document, Pick::Edited);
            };
            (document.setup, opened) = (running, Ok(same));
        }
        let (old, mut opened) = (session.run_to_the_end(), opened?);
        let (kept, all) = (store::carry_over(&old, &mut opened.run), old.done().len());
        let is_whole = opened.run.log().len() == old.log().len() && self.course.is_none();
        let (lead, then) = match document.edits {
            Edits::Saved => ("Reloaded", ""),
            Edits::Unsaved => ("Accepted", " s saves the model."),
        };
        let earlier = self.earlier.take();
        self.begin(document, opened);
        if is_whole {
            self.earlier = earlier;
        }
        let notes = self.notice.take().map(|(_, notes)| format!(" {notes}")).unwrap_or_default();
        let replayed = match all {
            0 => String::new(),
            _ if kept == all => format!(", and replayed {kept} of {}", counted(all, "action")),
            _ => format!(
                ", and replayed {kept} of {}; o lists the earlier run",
                counted(all, "action")
            ),
        };
        self.tell(format!("{lead}{replayed}.{then}{notes}"));
        Ok(())
    }
}
