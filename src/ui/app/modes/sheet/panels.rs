//! A sheet on the screen: the line that names the question, the question, and the answer's mark.

use super::SheetMode;
use crate::base::text::{head, when};
use crate::export::draw::Shown;
use crate::export::panes::{Room, Window};
use crate::export::rich;
use crate::export::sheets::{Passage, given, instructions, reasons, status_word};
use crate::export::span::{SpanRole, Spans, TextSpan, faint, plain, span, strong};
use crate::ui::app::modes::lesson::{LessonMode, ShownTask};
use crate::ui::app::target::Target;
use crate::ui::app::view_model::panel::Panel;
use crate::work::sheet::{AnswerKind, AnswerMark, Grounds, MarkStatus};

/// The most questions that get a sign in the heading, and the most lines of an answer in its panel.
const MOST_SIGNS: usize = 20;
const MOST_LINES: usize = 300;

fn lines(passage: &Passage, room: usize) -> Vec<Spans> {
    match passage {
        Passage::Prose(text) => rich::prose(text, SpanRole::Plain, room),
        // A line of code breaks at a blank, and goes on further to the right.
        Passage::Code(text) => {
            let indented = |(index, line): (usize, Spans)| {
                let text = String::from_iter(line.into_iter().map(|part| part.text));
                vec![span(format!("  {}{text}", when(index > 0, "  ")), SpanRole::Accent)]
            };
            rich::prose(text, SpanRole::Accent, room.saturating_sub(4).max(1))
                .into_iter()
                .enumerate()
                .map(indented)
                .collect()
        }
    }
}

impl SheetMode {
    /// For the header, which has so many columns for the title.
    pub fn facts(&self, width: usize) -> Spans {
        let student = self.student.iter().map(|student| plain(head(student, 20)));
        [strong(head(&self.sheet.title, width))].into_iter().chain(student).collect()
    }

    /// How a question stands, in one sign.
    pub fn sign(&self, position: usize) -> TextSpan {
        match self.status(position) {
            Some(MarkStatus::Right) => span("✓", SpanRole::Good),
            Some(MarkStatus::Partly) => span("◐", SpanRole::Accent),
            Some(MarkStatus::Wrong | MarkStatus::Unread) => span("✗", SpanRole::Bad),
            Some(MarkStatus::Missing) => faint("○"),
            Some(MarkStatus::Undecided) | None => plain("●"),
        }
    }

    /// The same in words.
    pub fn standing(&self, position: usize) -> &'static str {
        match (self.told(position), &self.attempts[position].mark) {
            (Some(mark), _) => status_word(mark.status),
            (None, Some(_)) => "Answered",
            (None, None) => "Not checked yet",
        }
    }

    /// Above the question itself.
    pub fn heading(&self) -> ShownTask {
        let (exercise, count) = (self.exercise(), self.attempts.len());
        let mut title = vec![
            faint(format!("Question {} of {count}  ", self.current + 1)),
            strong(exercise.id.clone()),
            faint(format!("  {}  ", exercise.points.counted())),
        ];
        title.extend((0..count).take(MOST_SIGNS).map(|position| self.sign(position)));
        let hint = exercise.hint.as_ref().filter(|_| self.hint == Shown::Yes);
        ShownTask {
            title,
            text: String::new(),
            aside: hint.map(|hint| format!("Hint: {hint}")),
            role: SpanRole::Accent,
        }
    }

    /// Above a process or a game. With a `lesson`, the steps there are the answer.
    pub fn beside_process(&self, lesson: Option<&LessonMode>) -> ShownTask {
        let ShownTask { title, aside: hint, .. } = self.heading();
        let mark = self.told(self.current).filter(|mark| mark.status != MarkStatus::Missing);
        let (role, aside) = match (lesson, mark) {
            (None, _) => (
                SpanRole::Accent,
                "These steps do not change your answer. Press Esc to go back.".to_owned(),
            ),
            (Some(_), Some(mark)) if mark.status == MarkStatus::Right => (
                SpanRole::Good,
                "Right. Your answer is kept. Press > for the next question.".to_owned(),
            ),
            (Some(lesson), Some(_)) if lesson.progress.broken.is_some() => {
                (SpanRole::Bad, format!("{} Press 0 to start again.", self.reasons().join(" ")))
            }
            (Some(lesson), Some(_)) if lesson.lesson.game.is_none() => {
                let said = [self.reasons(), Vec::from_iter(lesson.remark.clone())].concat();
                (SpanRole::Accent, said.join(" "))
            }
            (Some(_), _) => (
                SpanRole::Accent,
                "What you do here is your answer. Press 0 to start again.".to_owned(),
            ),
        };
        let aside = Some(Vec::from_iter(hint.into_iter().chain([aside])).join("\n"));
        let text = if lesson.is_some() { self.exercise().task.clone() } else { String::new() };
        ShownTask { title, text, aside, role }
    }

    fn reasons(&self) -> Vec<String> {
        let Some(mark) = self.told(self.current) else { return Vec::new() };
        let all = reasons(mark).into_iter().zip(&mark.remarks);
        all.filter(|(_, remark)| !matches!(remark.grounds, Grounds::Goal))
            .map(|(text, _)| text)
            .collect()
    }

    /// The mark of the answer in sight, in paragraphs.
    pub fn verdict(&self) -> Vec<TextSpan> {
        let Some(mark) = self.told(self.current) else {
            return vec![plain(
                match self.attempts[self.current].mark.as_ref().map(AnswerMark::unread_part) {
                    None => "This answer takes longer to check. That happens when you close it.",
                    Some(Some(remark)) => return vec![plain(remark.text.clone())],
                    Some(None) => {
                        "Your answer can be read. This sheet does not say whether it is right."
                    }
                },
            )];
        };
        let is_define = matches!(self.exercise().kind, AnswerKind::Define(_));
        let (word, role) = match mark.status {
            MarkStatus::Missing => return vec![faint("There is no answer yet.")],
            // The lecturer's own copy may have more requirements.
            MarkStatus::Right if is_define => ("Right, as far as this sheet shows", SpanRole::Good),
            MarkStatus::Right => ("Right", SpanRole::Good),
            MarkStatus::Wrong | MarkStatus::Unread => (status_word(mark.status), SpanRole::Bad),
            MarkStatus::Partly | MarkStatus::Undecided => {
                (status_word(mark.status), SpanRole::Strong)
            }
        };
        let more = when(
            is_define && mark.status == MarkStatus::Right,
            " The marking may have more requirements.",
        );
        let mut paragraphs = self.reasons();
        if let Some(last) = paragraphs.last_mut() {
            *last += more;
        }
        let lead = span(format!("{} {word}.", self.sign(self.current).text), role);
        [lead].into_iter().chain(paragraphs.into_iter().map(plain)).collect()
    }

    pub fn statement_panel(&mut self, room: Room) -> Panel {
        let exercise = self.exercise();
        let mut all = rich::prose(&exercise.task, SpanRole::Strong, room.width);
        for part in [instructions(exercise), given(exercise)] {
            if !part.is_empty() {
                all.push(Spans::new());
                all.extend(part.iter().flat_map(|passage| lines(passage, room.width)));
            }
        }
        self.panel("Question", all, 0, room)
    }

    pub fn attempt_panel(&mut self, room: Room) -> Panel {
        let mut all = Vec::from_iter(
            self.verdict().iter().flat_map(|part| rich::prose(&part.text, part.role, room.width)),
        );
        if !self.answer().trim().is_empty() {
            all.push(Spans::new());
            let code = self.answer().trim_end().lines().take(MOST_LINES);
            all.extend(code.flat_map(|line| lines(&Passage::Code(head(line, 2_000)), room.width)));
        }
        self.panel("Your answer", all, 1, room)
    }

    fn panel(&mut self, title: &str, lines: Vec<Spans>, which: usize, room: Room) -> Panel {
        let window =
            Window::of(lines.into_iter(), &mut self.scrolls[which], room.height, |line| vec![line]);
        Panel { target: Some(Target::Reason), ..Panel::rows(title, window, room) }
    }
}
