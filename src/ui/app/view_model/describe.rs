//! What the selection would do, in one line.
//!
//! Beside exact names it counts tokens. Beside components it says what becomes of each.

use crate::base::text::{Grouped, counted, display, listed, when};
use crate::export::panes::Scene;
use crate::export::span::{SpanRole, Spans, faint, span};
use crate::net::{Direction, Move, Places};
use crate::work::transition_list::Row;
use crate::work::view::View;

pub fn describe(scene: Scene, view: View, room: usize) -> Option<Spans> {
    let shows_tokens = scene.session.shows_marking() || view == View::Net;
    let (run, words) = (&scene.session.run, scene.words());
    let row = scene.session.selection()?;
    let Row::Enabled(step @ Move { transition, direction }) = row else {
        return Some(vec![span(hindrance(scene, row), SpanRole::Plain)]);
    };
    if run.game().is_open(transition) {
        let input = span(words.label(transition), SpanRole::Action(scene.session.selected_key()));
        if run.term().is_some_and(|marking| marking.with_ways(transition).is_some()) {
            return Some(vec![
                faint("Enter asks what "),
                input,
                faint(" gets. Its own variable means a new channel."),
            ]);
        }
        return Some(vec![faint("Enter asks for the value that "), input, faint(" receives.")]);
    }
    let verb = if direction == Direction::Forward { "Enter fires " } else { "Enter undoes " };
    let action = span(words.action(transition), SpanRole::Action(scene.session.selected_key()));
    let effect = match scene.by_components() {
        _ if scene.rows().transition(row).never_happened => {
            let why = match (shows_tokens, run.game().can_repeat()) {
                (false, _) => "",
                (true, true) => ": the tokens do not record who produced them",
                (true, false) => ": there is no key place to prevent this",
            };
            span(format!(", which never happened{why}."), SpanRole::Bad)
        }
        Some(marking) => {
            let room = room.saturating_sub(verb.len() + action.width() + 2);
            span(format!(": {}", scene.rows().changes(marking, step, room)), SpanRole::Plain)
        }
        None if !shows_tokens => faint("."),
        None if run.game().can_repeat() => span(tokens_moved(scene, step), SpanRole::Plain),
        None => faint(token_counts(scene, step)),
    };
    Some(vec![faint(verb), action, effect])
}

/// What a rollback of the row would take with it, or else why it cannot fire.
fn hindrance(scene: Scene, row: Row) -> String {
    let words = scene.words();
    let all @ [_, ..] = &scene.session.future[..] else {
        return words.why_not(row.step());
    };
    let actions = all.iter().map(|&other| display(move |f| f.write_str(&words.action(other))));
    format!("Press b to roll back {}: {}.", counted(all.len(), "action"), listed(actions, 4))
}

fn token_counts(scene: Scene, step: Move) -> String {
    let count = |places: Places| match places.take(10_000).count() {
        10_000 => "many".to_owned(),
        count => Grouped(count).to_string(),
    };
    let net = scene.session.run.net();
    let (takes, gives) = (count(net.takes(step)), count(net.gives(step)));
    let parties =
        scene.rows().parties(step.transition).map(|who| format!(" ({who})")).unwrap_or_default();
    let noun = if takes == "1" { "token" } else { "tokens" };
    format!("{parties}: it takes {takes} {noun} and gives {gives}.")
}

/// In a net that is run as its unfolding: the very tokens that go, and those that come.
fn tokens_moved(scene: Scene, step: Move) -> String {
    let (run, words) = (&scene.session.run, scene.words());
    let side = |step: Move| {
        let batches = run.game().batches_taken(step);
        let plain =
            || listed(batches.iter().map(|batch| words.counted(batch.place, batch.count)), 4);
        let with_makers = scene.rows().tokens_taken(step);
        if batches.is_empty() { "nothing".to_owned() } else { with_makers.unwrap_or_else(plain) }
    };
    let back = when(step.direction == Direction::Reverse, " back");
    format!(": takes {}; gives{back} {}.", side(step), side(step.inverse()))
}
