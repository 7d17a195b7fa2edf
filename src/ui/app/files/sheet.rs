//! Opening a sheet with the student's earlier answers, and handing those in.

use anyhow::ensure;

use super::saving;
use crate::base::source::{Fault, Source};
use crate::base::text::{counted, listed};
use crate::export::FileType;
use crate::export::sheets::status_word;
use crate::ui::app::application::{App, Overlay, Subject};
use crate::ui::app::keys::Command;
use crate::ui::app::modes::{Picker, PickerRow, SheetMode};
use crate::ui::app::request::{Contents, Prompt, Reply, Request, SheetRequest, tell};
use crate::ui::app::sheets::as_prose;
use crate::work::sheet::{MarkStatus, SheetTemplate, StudentId, sheet_identity};
use crate::work::store::{Link, LinkedSheet};

const BEGUN: &str = "Your earlier answers are still here.";

impl App {
    /// For a sheet that the user is given. If it comes without answers, it gets their own.
    pub fn open_sheet(&mut self, mut given: LinkedSheet) -> Reply {
        let handout = SheetTemplate::read(&given.handout)?.handout(None)?;
        if given.answers.is_some() {
            let request = self.begin_sheet(given)?;
            // A sheet that names no student may come with anyone's answers.
            self.shelf.borrows = handout.student.is_none();
            return Ok(request);
        }
        if !self.shelf.awaits_update() {
            self.keep();
        }
        let identity = sheet_identity(&handout.file.text);
        let is_same = |other: &LinkedSheet| sheet_identity(&other.handout.text) == identity;
        let stored = self.shelf.own_work(|link: &Link| link.sheet.as_ref().is_some_and(is_same));
        let open = self
            .sheet
            .as_ref()
            .map(|mode| mode.linked())
            .filter(|open| is_same(open) && !self.shelf.is_borrowed());
        match stored.and_then(|(work, piece)| Some((work.link.sheet?, piece))) {
            Some((earlier, piece)) if earlier.handout.text == handout.file.text => {
                if !self.shelf.is_open(&piece.id) {
                    self.resume(piece, None)?;
                }
                (self.subject, self.overlay) = (Subject::Exercise, None);
                return tell(BEGUN);
            }
            // The lecturer has handed the sheet out again, with a change.
            Some((earlier, _)) => given.answers = earlier.answers,
            None => given.answers = open.and_then(|open| open.answers),
        }
        let has_answers = given.answers.is_some();
        let request = self.begin_sheet(given)?;
        if has_answers { tell(BEGUN) } else { Ok(request) }
    }

    /// The screen gets only the handout, whatever the file has.
    pub fn begin_sheet(&mut self, LinkedSheet { handout, answers, at }: LinkedSheet) -> Reply {
        let template = SheetTemplate::read(&handout)?;
        let mut mode = SheetMode::new(template.handout(None)?);
        if let Some(answers) = answers {
            mode.take_answers(&Source::new("answers", &answers))?;
        }
        mode.show(at.and_then(|id| mode.sheet.position(&id)).unwrap_or(0));
        self.turn_to(Subject::Exercise);
        self.set_level(mode.sheet.level);
        self.sheet = Some(mode);
        if template.varies() {
            return tell(
                "This sheet has variants, and this is the one for the id `example`. Each student needs their own handout.",
            );
        }
        Ok(Request::Nothing)
    }

    /// A file of answers has been opened beside the sheet.
    pub fn offer_answers(&mut self, file: Source) -> Reply {
        let load = Request::Sheet(SheetRequest::Load(file));
        Ok(match self.open_mode()?.answered() {
            0 => load,
            count => Request::Confirm(
                format!("Replace your {} with those in this file?", counted(count, "answer")),
                load.into(),
            ),
        })
    }

    /// The reply to a key that hands the answers in. `None` leaves it to make a link as usual.
    pub(in crate::ui::app) fn hand_in(&mut self, command: Command) -> Option<Reply> {
        let mode = self.sheet.as_ref()?;
        let Some(student) = &mode.student else {
            return (command != Command::Share || mode.answered() > 0)
                .then(|| Ok(Request::Ask(Prompt::Student, String::new())));
        };
        let stem = mode.sheet.file.name.trim_end_matches(".sheet");
        let save = Request::Ask(Prompt::HandIn, format!("{}-answers.txt", stem.replace(' ', "-")));
        match command {
            Command::Share => {
                self.overlay.take_if(|overlay| matches!(overlay, Overlay::Picker(_)));
                return None;
            }
            Command::Save => return Some(Ok(save)),
            _ => {}
        }
        let (answered, all) = (mode.answered(), &mode.sheet.exercises);
        let mut summary =
            format!("{student} has answered {answered} of {}.", counted(all.len(), "question"));
        for status in [MarkStatus::Missing, MarkStatus::Unread] {
            let ids = (0..all.len()).filter(|&position| mode.status(position) == Some(status));
            let ids = Vec::from_iter(ids.map(|position| &all[position].id));
            if !ids.is_empty() {
                summary += &format!("\n{}: {}.", status_word(status), listed(ids, 12));
            }
        }
        let row = |name, what: &str, request| {
            PickerRow::new(name, &as_prose(&format!("{summary}\n{what}")), request)
        };
        let mut rows = vec![
            row("as a file", "Unravel sends nothing. Give the file to your lecturer.", save),
            row(
                "as a link",
                "Unravel sends nothing. The link has your answers as they are now. Give it to your lecturer.",
                Request::Command(Command::Share),
            ),
        ];
        if mode.sheet.student.is_none() {
            rows.push(row(
                "change the id",
                "Type another student id.",
                Request::Ask(Prompt::Student, student.to_string()),
            ));
        }
        self.overlay = Some(Overlay::Picker(Picker::new("Hand in", rows)));
        Some(Ok(Request::Nothing))
    }

    pub(in crate::ui::app) fn take_id(&mut self, typed: String) -> Reply {
        match StudentId::new(&typed) {
            Ok(id) => self.open_mode()?.student = Some(id),
            Err(why) => {
                let error = Source::new("id", &typed).locate(Fault::general(why));
                return Ok(Request::Correct(Prompt::Student, typed, error));
            }
        }
        Ok(Request::Command(Command::HandIn))
    }

    pub(in crate::ui::app) fn save_answers(&mut self, path: String) -> Reply {
        let is_text = matches!(FileType::promised_by(path.as_ref()), None | Some(FileType::Text));
        ensure!(
            is_text && !path.ends_with(".sheet"),
            "Nothing was written. Use a name that ends in .txt."
        );
        saving::write(path.into(), Ok(self.open_mode()?.hand_in().to_string()), Contents::Answers)
    }
}
