//! The Questions view: each question with its verdict, and below them the reason for the selected.

use super::answer::ShownAnswer;
use super::asking::{Asking, ListInFocus};
use super::list::ListedQuestion;
use crate::base::text::{counted, head, printable};
use crate::engine::Level;
use crate::export::panes::{self, Room, Window};
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, gap, span};
use crate::syntax::logic::Query;
use crate::ui::app::target::Target;
use crate::ui::app::view_model::panel::Panel;
use crate::work::inquiry::Outcome;
use crate::work::session::Session;

const INVITATION: &str = "Press a to ask a question about this state. The answer is updated \
    after every step.";

const EXAMPLES: [(&str, &str); 6] = [
    ("always not deadlock", "no deadlock can be reached"),
    ("possibly <a>tt", "some reachable state can do a"),
    ("eventually <a>tt", "every run reaches a state that can do a"),
    ("[a]<b>tt", "after every a, b can follow"),
    ("<a><b><undo a>tt", "a can be undone after b"),
    ("compare P, Q by weak", "two processes are weakly bisimilar"),
];

pub fn list_panel(asking: &mut Asking, session: &Session, room: Room) -> Panel {
    let Asking { questions, focus, list: scroll, .. } = asking;
    let window = if questions.selection().is_some() {
        scroll.reveal(questions.selected, questions.selected, room.height);
        scroll.offset = scroll.offset.min(questions.list.len().saturating_sub(room.height));
        let rows = questions.list.iter().enumerate().skip(scroll.offset);
        let line =
            |(index, listed)| vec![row(listed, index == questions.selected, session, room.width)];
        Window::starting_at(rows, scroll, room.height, line).selecting(*scroll)
    } else {
        Window::whole(invitation(session.run.level, room.width))
    };
    let has_focus = *focus == ListInFocus::Questions;
    let title = match questions.hidden_count() {
        0 if session.run.backtracks() => "Questions ─ with backtracking".to_owned(),
        0 => "Questions".to_owned(),
        count => format!("Questions ─ {count} more at the level ccsk"),
    };
    Panel { has_focus, ..Panel::list(title, window, room, Target::Question) }
}

pub fn reason_panel(asking: &mut Asking, room: Room) -> Option<Panel> {
    let lines = reason_lines(asking.questions.selection()?, room.width);
    let window = Window::of(lines.into_iter(), &mut asking.reason, room.height, |line| vec![line]);
    Some(Panel { target: Some(Target::Reason), ..Panel::rows("Why", window, room) })
}

fn invitation(level: Level, room: usize) -> Vec<Spans> {
    let offered = EXAMPLES.into_iter().filter(|(question, _)| level.has_words_of(question));
    let examples = offered.map(|(question, meaning)| {
        let spans = [gap(2), span(format!("{question:24}"), SpanRole::Strong), faint(meaning)];
        rich::clip(spans, room)
    });
    [rich::prose(INVITATION, SpanRole::Plain, room), vec![Spans::new()], examples.collect()]
        .concat()
}

fn row(listed: &ListedQuestion, is_selected: bool, session: &Session, room: usize) -> Spans {
    let outcome = listed.before_the_walk().or(listed.answer()).map(|answer| answer.outcome);
    let role = match outcome {
        Some(Outcome::Holds) => SpanRole::Good,
        Some(Outcome::Fails) => SpanRole::Bad,
        _ => SpanRole::Plain,
    };
    let verdict = span(format!(" {:7} ", outcome.map_or("…", Outcome::word)), role);
    let question = &listed.question;
    // The state that the verdict is about.
    let aside = vec![faint(match question.query {
        Query::Unsupported(_) | Query::Unreadable(_) => "",
        _ if !question.follows(session.name.as_deref()) => " at the start",
        _ if listed.before_the_walk().is_some() => " before these steps",
        _ if session.run.log().is_empty() => "",
        _ => " in this state",
    })];
    let text = span(
        printable(&question.text),
        if is_selected { SpanRole::Chosen } else { SpanRole::Plain },
    );
    let left = [panes::cursor(is_selected), verdict, text];
    rich::spread(rich::clip(left, room.saturating_sub(rich::width(&aside) + 1)), aside, room)
}

/// The reason comes first. The question follows in full where its row is too short for it.
fn reason_lines(listed: &ListedQuestion, room: usize) -> Vec<Spans> {
    let question = &listed.question;
    let mut paragraphs =
        Vec::from_iter(question.comment.iter().map(|comment| (comment.clone(), SpanRole::Faint)));
    if let Some(before) = listed.before_the_walk() {
        let verdict = before.outcome.word();
        let mut text = format!("The answer was {verdict} before these steps were taken.");
        if let Some(now) = listed.answer() {
            text += &format!(" In the current state it is {}.", now.outcome.word());
        }
        paragraphs.push((text, SpanRole::Strong));
    }
    match listed.before_the_walk().or(listed.answer()) {
        None => paragraphs
            .push(("Searching for the answer. You can keep working.".to_owned(), SpanRole::Faint)),
        Some(ShownAnswer { reason, notes, .. }) => {
            let mut reason = reason.clone();
            if reason.is_empty() {
                reason.push(
                    "There is no single run to show, because the answer depends on several cases."
                        .to_owned(),
                );
            }
            paragraphs
                .extend(notes.iter().map(|note| (format!("Note: {note}."), SpanRole::Strong)));
            paragraphs.extend(reason.into_iter().map(|line| (line, SpanRole::Plain)));
        }
    }
    let is_cut = question.text.len() + 24 > room;
    if is_cut {
        paragraphs.push((question.text.clone(), SpanRole::Faint));
    }
    // A reason may be a formula of any length, and only its start is ever read here.
    let wrapped = |(text, role): (String, _)| rich::prose(&head(text, 4_000), role, room);
    paragraphs.into_iter().flat_map(wrapped).collect()
}

/// For the status line: what Enter would do.
pub fn offer(asking: &Asking, name: Option<&str>) -> Spans {
    let Some(listed) = asking.questions.selection() else { return Spans::new() };
    let outcome = listed.answer().map(|answer| answer.outcome);
    let way = listed.answer().and_then(|answer| answer.way.as_ref());
    let steps = way.map(|way| counted(way.steps.len(), "step"));
    let text = match (&listed.question.query, steps, outcome) {
        (Query::Check(Some(process), _), Some(steps), _) if !listed.question.follows(name) => {
            format!("Press Enter to open {} and take {steps}.", process.text)
        }
        (_, Some(steps), _) => format!("Press Enter to take {steps} and see why."),
        (
            Query::Compare(_, relation, _),
            _,
            Some(Outcome::Holds | Outcome::Fails | Outcome::Undecided),
        ) if relation.is_playable() => "Press Enter to play this comparison as a game.".to_owned(),
        _ if listed.is_typed() => {
            "Press a to ask another question, or D to remove this one.".to_owned()
        }
        _ => "Press a to ask a question of your own.".to_owned(),
    };
    vec![span(printable(&text), SpanRole::Plain)]
}
