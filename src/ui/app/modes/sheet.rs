//! A student's work on a sheet: the answers, their marks, and the question in sight.
//!
//! The marks come from the judge of `unravel mark`, on the very text that would be handed in.

mod panels;

use anyhow::{Result, bail, ensure};

use crate::base::search::Bounds;
use crate::base::source::{Diagnostic, Source};
use crate::base::text::quoted;
use crate::export::draw::Shown;
use crate::export::panes::Scroll;
use crate::read::Given;
use crate::syntax::logic::{Definitions, Query, Question};
use crate::ui::app::keys::Command;
use crate::ui::app::questions::answer::{ShownWay, whole_way};
use crate::work::sheet::{
    AnswerKind, AnswerMark, Exercise, Feedback, Grounds, HandIn, MARKING, MarkStatus, Sheet,
    StudentId,
};
use crate::work::store::LinkedSheet;

/// A longer answer is judged only once it is typed to its end.
const JUDGED_AS_TYPED: usize = 8 << 10;

pub struct SheetMode {
    /// A handout, so the screen never has a secret to give away.
    pub sheet: Sheet,
    pub student: Option<StudentId>,
    /// One for each question.
    attempts: Vec<Attempt>,
    pub current: usize,
    pub hint: Shown,
    scrolls: [Scroll; 2],
    /// The hand-in as it was last stored. `None` until the front end has looked for a stored one.
    pub kept: Option<String>,
    /// The steps of the run or the game on the screen, when they were last looked at.
    pub played: Option<String>,
}

#[derive(Clone)]
struct Attempt {
    text: String,
    /// `None` while it is typed, if a glance does not settle it.
    mark: Option<AnswerMark>,
}

/// What shows a student why their answer is wrong.
pub enum Trail<'a> {
    /// Steps of the process that a formula is about.
    Steps(&'a Question, ShownWay),
    Game(&'a Question),
}

impl SheetMode {
    pub fn new(sheet: Sheet) -> Box<Self> {
        let blank = Attempt { text: String::new(), mark: Some(AnswerMark::missing()) };
        Box::new(Self {
            student: sheet.student.clone(),
            attempts: vec![blank; sheet.exercises.len()],
            sheet,
            current: 0,
            hint: Shown::No,
            scrolls: Default::default(),
            kept: None,
            played: None,
        })
    }

    pub fn exercise(&self) -> &Exercise {
        &self.sheet.exercises[self.current]
    }

    pub fn answer(&self) -> &str {
        &self.attempts[self.current].text
    }

    pub fn answered(&self) -> usize {
        self.attempts.iter().filter(|attempt| !attempt.text.trim().is_empty()).count()
    }

    pub fn show(&mut self, position: usize) {
        if position != self.current && position < self.attempts.len() {
            (self.current, self.hint, self.scrolls) = (position, Shown::No, Default::default());
        }
    }

    pub fn scroll(&mut self, command: Command) {
        self.scrolls.iter_mut().for_each(|scroll| command.scroll(scroll));
    }

    /// Takes the answer to the question in sight, and a glance at it.
    pub fn set_answer(&mut self, text: String) {
        if text != self.answer() {
            let glance = (text.len() <= JUDGED_AS_TYPED)
                .then(|| self.exercise().judge(&text, Bounds::GLANCE));
            let mark = glance.filter(|mark| mark.status != MarkStatus::Undecided);
            self.attempts[self.current] = Attempt { text, mark };
        }
    }

    /// Marks the answers that a glance has left open.
    pub fn settle(&mut self) {
        for (Attempt { text, mark }, exercise) in
            self.attempts.iter_mut().zip(&self.sheet.exercises)
        {
            mark.get_or_insert_with(|| exercise.judge(text, MARKING));
        }
    }

    /// The mark of an answer, if the student may know it. In an exam that is only where there is no
    /// answer to mark.
    fn told(&self, position: usize) -> Option<&AnswerMark> {
        let mark = self.attempts[position].mark.as_ref()?;
        let says_nothing = matches!(mark.status, MarkStatus::Missing | MarkStatus::Unread);
        (self.sheet.feedback == Feedback::Full || says_nothing).then_some(mark)
    }

    pub fn status(&self, position: usize) -> Option<MarkStatus> {
        self.told(position).map(|mark| mark.status)
    }

    pub fn is_known_right(&self) -> bool {
        self.status(self.current) == Some(MarkStatus::Right)
    }

    fn grounds(&self) -> impl Iterator<Item = &Grounds> {
        self.told(self.current)
            .into_iter()
            .flat_map(|mark| &mark.remarks)
            .map(|remark| &remark.grounds)
    }

    /// The place in the answer that its mark points at.
    pub fn fault(&self) -> Option<&Diagnostic> {
        self.grounds().find_map(|grounds| match grounds {
            Grounds::Error(error) if error.place().starts_with("answer:") => Some(error),
            _ => None,
        })
    }

    pub fn trail(&self) -> Option<Trail<'_>> {
        fn game(question: &Question) -> Option<Trail<'_>> {
            let is_playable =
                matches!(question.query, Query::Compare(_, relation, _) if relation.is_playable());
            is_playable.then_some(Trail::Game(question))
        }
        self.grounds().find_map(|grounds| match grounds {
            Grounds::Asked(asked) => match whole_way(&asked.response) {
                Some(way) => Some(Trail::Steps(&asked.question, way)),
                None => game(&asked.question),
            },
            Grounds::Pair(question) => game(question),
            _ => None,
        })
    }

    pub fn has_evidence(&self) -> bool {
        self.trail().is_some()
    }

    pub fn has_processes(&self) -> bool {
        !matches!(self.exercise().kind, AnswerKind::Run(_) | AnswerKind::Game(_))
    }

    /// The given definitions, then the student's, and then those of `question`'s own line.
    pub fn definitions(&self, question: Option<&Question>) -> Given {
        let own = question.and_then(|question| question.definitions.as_ref());
        let mut all = self.exercise().definitions_with(self.answer());
        if let Some(more) = own.and_then(|Definitions(text)| all.with(Source::clone(text)).ok()) {
            all = more;
        }
        all
    }

    pub fn hand_in(&self) -> HandIn {
        let all = self.sheet.exercises.iter().zip(&self.attempts);
        let given = all.filter(|(_, attempt)| !attempt.text.trim().is_empty());
        let answers = given.map(|(exercise, attempt)| (exercise.id.clone(), attempt.text.clone()));
        HandIn { student: self.student.clone(), answers: answers.collect(), ..HandIn::default() }
    }

    pub fn is_unsaved(&self) -> bool {
        self.answered() > 0 && self.kept != Some(self.hand_in().to_string())
    }

    pub fn linked(&self) -> LinkedSheet {
        let has_work = self.answered() > 0 || self.student != self.sheet.student;
        LinkedSheet {
            handout: self.sheet.file.clone(),
            answers: has_work.then(|| self.hand_in().to_string()),
            at: (self.current > 0).then(|| self.exercise().id.clone()),
        }
    }

    /// Takes all the answers in a hand-in, in place of its own. On an error nothing has changed.
    pub fn take_answers(&mut self, file: &Source) -> Result<()> {
        let [HandIn { student, answers, notes, .. }] = &HandIn::all_in(file)?[..] else {
            bail!("This file must have one set of answers, after a line `unravel answers 1`.");
        };
        if let (Some(theirs), Some(ours)) = (student, &self.sheet.student) {
            ensure!(
                theirs.key() == ours.key(),
                "These answers are by {theirs}, but this is the sheet of {ours}."
            );
        }
        if let Some(note) = notes.first() {
            bail!("These answers were not opened: {note}.");
        }
        let mut attempts = vec![Attempt { text: String::new(), mark: None }; self.attempts.len()];
        for (id, text) in answers {
            let Some(position) = self.sheet.position(id) else {
                bail!(
                    "These answers are for another sheet: this one has no question {}.",
                    quoted(id)
                );
            };
            ensure!(
                attempts[position].text.is_empty(),
                "This file has two answers to {}.",
                quoted(id)
            );
            attempts[position].text.clone_from(text);
        }
        (self.attempts, self.student) = (attempts, self.sheet.student.clone().or(student.clone()));
        self.settle();
        Ok(())
    }
}
