//! The list of the states that a run can go to: the user's marks, and the ends of abandoned
//! branches.
//!
//! Each is shown with the state of every component there, and the moves that lead to it.

use unicode_width::UnicodeWidthStr;

use super::modes::PickerRow;
use crate::base::text::{counted, head};
use crate::engine::{Components, Marking, Run, TermMarking};
use crate::net::{Node, Spelling};
use crate::syntax::term::Notation;
use crate::ui::app::request::Request;
use crate::work::session::Session;

pub fn destinations(session: &mut Session, notation: Notation) -> Vec<PickerRow> {
    // During a playback, the list is of the whole recording, and so also of what lies ahead.
    let played = session.playback().map(|(_, played)| played);
    let mut recording = played.map(|_| session.run_to_the_end());
    let run = recording.as_mut().unwrap_or(&mut session.run);
    let marks = run.bookmarks.iter().rev();
    let mut all = Vec::from_iter(marks.map(|mark| (Some(mark.name.clone()), mark.after)));
    let mut ends = run.branch_ends();
    ends.retain(|end| all.iter().all(|(_, after)| after != end));
    all.extend(ends.into_iter().map(|end| (None, end)));
    all.into_iter().map(|(name, after)| row(run, name, after, played, notation)).collect()
}

/// What the branch is called that ends after so many operations.
pub fn branch_name(run: &Run, after: usize, notation: Notation) -> String {
    match run.journal().last_before(after) {
        Some(last) => format!("branch after {}", run.words(notation).label(last)),
        None => "branch".to_owned(),
    }
}

/// `played` is how far the playback of `run` has come, if there is one.
fn row(
    run: &mut Run,
    name: Option<String>,
    after: usize,
    played: Option<usize>,
    notation: Notation,
) -> PickerRow {
    /// A state that is further away is not looked at before the user goes there.
    const NEAR: usize = 2_000;
    let (way, words) = (run.way_to(after), run.words(notation));
    let what =
        if name.is_some() { "You marked this state" } else { "You went back from this state" };
    let name = name.unwrap_or_else(|| branch_name(run, after, notation));
    let going = match (played, &way) {
        (Some(played), _) if played < after => {
            format!("It is {} ahead in the replay.", counted(after - played, "step"))
        }
        (Some(played), _) if played > after => {
            format!("It is {} back in the replay.", counted(played - after, "step"))
        }
        (Some(_), _) => "You are there now.".to_owned(),
        (None, Ok(way)) if way.is_empty() => "You are there now.".to_owned(),
        (None, Ok(_)) if !run.level.is_reversible() => "Press Enter to go there.".to_owned(),
        (None, Ok(way)) => format!(
            "It is {} away: {}.",
            counted(way.len(), "step"),
            words.way(way, ["undo", "fire"], 12)
        ),
        (None, Err(obstacle)) => {
            format!("You cannot go there, because a step {}.", words.obstacle(obstacle))
        }
    };
    let near = way.ok().filter(|way| way.len() <= NEAR);
    let there = near.and_then(|way| run.game_mut().peek(&way, |game| states(game, notation)).ok());
    let preview = format!(
        "* {what}, after {}.\n*\n* {going}\n\n{}",
        counted(after, "step"),
        there.unwrap_or_default()
    );
    PickerRow::new(&name, &preview, Request::GoTo(after))
}

/// A line for each component, or else for each token.
fn states(game: &dyn Marking, notation: Notation) -> String {
    const MOST: usize = 40;
    let Some(TermMarking { net, .. }) = game.term() else {
        let name = |place| {
            format!("● {}\n", game.net().place_name(place, Spelling::Within(MOST, notation)))
        };
        return game.marked().0.take(MOST).map(name).collect();
    };
    let components = Components::of(game.term());
    let name = |&thread: &Node| components.name(net, thread).unwrap_or_default();
    let column =
        components.threads.iter().take(MOST).map(|thread| name(thread).width()).max().unwrap_or(0);
    let line = |thread: &Node| {
        format!(
            "{:column$}  {}\n",
            name(thread),
            head(net.terms.print(notation).term(net[*thread].written), MOST)
        )
    };
    components.threads.iter().take(MOST).map(line).collect()
}
