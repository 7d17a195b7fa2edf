//! The commands that apply now, each with a word for it and its rank.

use super::data::Offer;
use crate::engine::{Level, Naming};
use crate::syntax::term::History;
use crate::ui::app::application::{App, Overlay, Subject};
use crate::ui::app::keys::Command;
use crate::ui::app::modes::{Dialog, LessonMode, SheetMode, Simulation};
use crate::ui::app::settings::Settings;
use crate::work::lesson::Task;
use crate::work::view::View;

/// A command, its word, and its rank as in [`Offer`].
type Ranked = (Command, &'static str, u8);

pub fn offers(app: &App) -> Vec<Offer> {
    use Command::{Accept, Cancel};
    let typed = |command, key, word| Offer { command, key, word, rank: 0 };
    match (&app.dialog, &app.overlay) {
        (Some(Dialog::Confirm(..)), _) => {
            vec![typed(Some(Accept), "y", "yes"), typed(Some(Cancel), "n", "no")]
        }
        (Some(Dialog::Ask(..)), _) => {
            vec![typed(Some(Accept), "Enter", "go"), typed(Some(Cancel), "Esc", "cancel")]
        }
        (None, Some(Overlay::Editor(_))) if app.sheet.is_some() => vec![
            typed(Some(Accept), "Esc", "done"),
            typed(None, "Ctrl-Z", "undo"),
            typed(None, "Ctrl-A", "select all"),
            typed(None, "PgUp PgDn", "scroll the question"),
        ],
        (None, Some(Overlay::Editor(_))) => vec![
            typed(Some(Accept), "Ctrl-S", "accept and run"),
            typed(Some(Cancel), "Esc", "cancel"),
            typed(None, "Ctrl-Z", "undo"),
            typed(None, "Ctrl-A", "select all"),
        ],
        (None, _) => {
            let Settings { host, look, .. } = app.settings;
            let offer = |(command, word, rank): Ranked| Offer {
                command: Some(command),
                key: command.shown(look.notation),
                word,
                rank,
            };
            bound(app)
                .into_iter()
                .filter(|&(command, ..)| host.offers(command) && command.level() <= app.level())
                .map(offer)
                .collect()
        }
    }
}

/// Those that the table of keys has.
fn bound(app: &App) -> Vec<Ranked> {
    use Command as C;
    let mut all = match (&app.overlay, &app.subject) {
        (Some(Overlay::Help(help)), _) => {
            return vec![
                (C::Up, "scroll", 0),
                (C::NextView, help.topic.next().name(), 0),
                (C::Back, "close", 0),
                (C::Quit, "quit", 0),
            ];
        }
        (Some(_), Subject::Nothing) => vec![
            (C::Up, "select", 1),
            (C::Fire, "open", 0),
            (C::Lessons, "lessons", 2),
            (C::OpenFile, "file", 3),
            (C::Edit, "type a term", 3),
        ],
        (Some(_), _) => vec![(C::Up, "select", 1), (C::Fire, "choose", 0), (C::Back, "close", 0)],
        (None, Subject::Model(simulation)) => of_model(simulation, &app.settings),
        (None, Subject::Exercise) => app.sheet.as_deref().map(of_exercise).unwrap_or_default(),
        (None, _) => vec![
            (C::Up, "select", 2),
            (C::Fire, "play", 0),
            (C::Undo, "take back", 1),
            (C::Reset, "restart", 3),
            (C::Trade, "trade roles", 4),
        ],
    };
    match (&app.overlay, app.lesson(), &app.subject) {
        (None, _, Subject::Exercise) => {}
        (None, ..) if app.sheet.is_some() => all.push((C::Back, "question", 0)),
        (None, Some(lesson), _) => all.push(of_lesson(lesson)),
        (None, None, Subject::Game(_)) if !app.earlier.is_empty() => all.push((C::Back, "back", 0)),
        _ => {}
    }
    all.extend([(C::Help, "help", 0), (C::Quit, "quit", 0)]);
    all
}

fn of_exercise(sheet: &SheetMode) -> Vec<Ranked> {
    use Command as C;
    let mut all = vec![(C::Fire, "answer", 0), (C::NextExercise, "questions", 0)];
    let optional = [
        (sheet.has_evidence(), (C::WhyNot, "why", 1)),
        (sheet.has_processes(), (C::Process, "step", 2)),
        (sheet.exercise().hint.is_some(), (C::Hint, "hint", 1)),
    ];
    all.extend(optional.into_iter().filter_map(|(applies, offer)| applies.then_some(offer)));
    all.extend([(C::Branches, "list", 4), (C::Up, "scroll", 5), (C::HandIn, "hand in", 0)]);
    all
}

fn of_lesson(mode: &LessonMode) -> Ranked {
    match mode.progress.broken {
        Some(_) => (Command::Reset, "start again", 0),
        None if mode.is_solved() => (Command::Continue, "continue", 0),
        None => (Command::Hint, "hint", 0),
    }
}

fn of_model(simulation: &Simulation, settings: &Settings) -> Vec<Ranked> {
    use Command as C;
    let (run, is_asking) = (&simulation.session.run, simulation.asking.has_keys(settings.view));
    let mut all = vec![
        (C::Up, "select", 2),
        (C::Fire, if is_asking { "follow" } else { "fire" }, 0),
        (C::Undo, run.level.pick("back", "undo"), 0),
        (C::Redo, "redo", if settings.view == View::Net { 6 } else { 5 }),
    ];
    // A lesson offers it only where it is the point.
    let rolls_back = |mode: &LessonMode| mode.lesson.tasks.iter().any(Task::asks_for_rollback);
    if simulation.lesson.as_ref().is_none_or(rolls_back) {
        all.push((C::Rollback, "roll back", if is_asking { 9 } else { 3 }));
    }
    if run.backtracks() {
        all.push((C::Transactions, "transactions", 1));
    }
    let has_branches = run.journal().has_turned() || !run.bookmarks.is_empty();
    all.extend([(C::Branches, "go to", if has_branches { 3 } else { 9 }), (C::Mark, "mark", 8)]);
    // A lesson has chosen its names.
    if simulation.lesson.is_none() {
        if simulation.in_sight() == Naming::Components {
            all.push((C::Names, if run.level < Level::Net { "whole term" } else { "exact" }, 4));
        }
        if simulation.naming == Some(Naming::Exact) {
            all.push((C::Names, "components", 3));
        }
    }
    all.extend(of_view(simulation, settings));
    if simulation.session.playback().is_some() {
        all.extend([
            (C::Next, "next", 0),
            (C::Previous, "previous", 0),
            (C::Caption, "caption", 3),
        ]);
    } else {
        all.push((C::Next, "random", 6));
    }
    all.extend([
        (C::Autoplay, "play", 7),
        (C::Reset, "reset", 8),
        (C::Edit, "edit", 6),
        (C::Save, "save", 8),
        (C::Export, "export", 9),
        (C::Share, "link", 9),
        (C::Open, "open", 9),
        // Whoever has changed the level must find the key again.
        (
            C::Level,
            "level",
            if run.level < Level::Net && simulation.lesson.is_none() { 2 } else { 9 },
        ),
        (C::NextView, "view", 1),
    ]);
    all
}

fn of_view(simulation: &Simulation, settings: &Settings) -> Vec<Ranked> {
    use Command as C;
    match settings.view {
        // A net that is shown as drawn has neither key places nor reversing transitions.
        View::Net if simulation.session.run.game().has_token_histories() => {
            vec![(C::Left, "pan", 9)]
        }
        View::Net => vec![
            (C::Left, "pan", if simulation.in_sight() == Naming::Exact { 2 } else { 9 }),
            (C::KeyPlaces, "key places", 5),
            (C::Reverses, "reverses", 5),
        ],
        View::States => {
            let other = if settings.history == History::Kept { "states" } else { "markings" };
            vec![(C::Markings, other, 2), (C::Deadlock, "deadlock", 3), (C::Find, "find", 3)]
        }
        View::Rule => vec![(C::Calculus, "calculus", 2)],
        View::Questions => {
            let is_asking = simulation.asking.has_keys(settings.view);
            let other = if is_asking { "transitions" } else { "questions" };
            vec![(C::Question, "ask", 0), (C::Left, other, 3)]
        }
        View::Step if !simulation.session.run.level.is_reversible() => {
            vec![(C::Deadlock, "deadlock", 7)]
        }
        View::Step | View::Channels | View::Causes => Vec::new(),
    }
}
