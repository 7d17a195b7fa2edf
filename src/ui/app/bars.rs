//! The lines around the panes: header, status, trace and footer.
//!
//! They only read the modes. Each fits itself to the width, and drops what matters least first.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::application::{App, Overlay, Subject, Tone};
use super::asking::ListInFocus;
use super::describe::describe;
use super::keys::Command;
use super::modes::{Dialog, LessonMode, Play, Simulation};
use super::question_view::offer;
use super::target::Target;
use super::theme;
use crate::base::text::{Grouped, head, when};
use crate::engine::{Naming, Standstill};
use crate::export::panes::Scene;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, gap, span};
use crate::net::KeyPlaces;
use crate::syntax::term::History;
use crate::work::lesson::Task;
use crate::work::view::View;

pub fn header(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let mut facts = Vec::new();
    match &app.subject {
        Subject::Nothing => facts.push(span("step and undo reversible CCS", SpanRole::Plain)),
        Subject::Game(mode) => facts.push(span(
            format!("the game of {}", mode.game.board().relation.title(mode.game.board().symmetry)),
            SpanRole::Strong,
        )),
        Subject::Model(simulation) => {
            let Simulation { document, session, play, .. } = &**simulation;
            let edited = when(document.is_unsaved(), "*");
            facts.push(span(
                head(document.setup.source.short_name(), 20) + edited,
                SpanRole::Strong,
            ));
            facts.extend(session.name.iter().map(|name| span(head(name, 12), SpanRole::Strong)));
            facts.push(match session.playback() {
                Some((operations, followed)) => span(
                    format!("step {followed} of {}", Grouped(operations.len())),
                    SpanRole::Good,
                ),
                None => {
                    span(format!("{} done", Grouped(session.run.done().len())), SpanRole::Plain)
                }
            });
            facts.extend(
                (session.run.net().key_places() == KeyPlaces::Dropped)
                    .then(|| span("no keys", SpanRole::Bad)),
            );
            facts.extend(matches!(play, Play::Stepping).then(|| span("playing", SpanRole::Good)));
        }
    }
    let tab = |view: View| match view == app.settings.view {
        true => span(format!("[{}]", view.title()), SpanRole::Accent),
        false => faint(format!(" {} ", view.title())),
    };
    let has_tabs = app.simulation().is_some() && app.overlay.is_none() && area.width >= 60;
    let tabs = if has_tabs { View::ALL.map(tab).to_vec() } else { Spans::new() };
    let room = usize::from(area.width) - rich::width(&tabs) - 1;
    // The names go first: what is happening matters more.
    facts.insert(0, span("unravel", SpanRole::Accent));
    while facts.len() > 1 && rich::width(&facts) + 3 * facts.len() > room + 1 {
        facts.remove(0);
    }
    let joints = std::iter::once(faint(" ")).chain(std::iter::repeat(faint(" · ")));
    let left = joints.zip(facts).flat_map(<[_; 2]>::from);
    theme::put_line(&rich::clip(left, room), area, buffer);
    let mut x = area.x + room as u16;
    for (tab, view) in tabs.into_iter().zip(View::ALL) {
        let spot = Rect { x, width: tab.width() as u16, ..area };
        theme::put_line(&[tab], spot, buffer);
        app.targets.push((spot, Target::View(view)));
        x = spot.right();
    }
}

/// A question, the latest notice, or else what the selection would do.
pub fn status(app: &App, room: usize) -> Vec<Spans> {
    let notation = app.settings.look.notation;
    match (&app.dialog, &app.notice, &app.overlay, &app.subject) {
        (Some(dialog), ..) => dialog.lines(room),
        (_, Some((tone, text)), ..) => rich::prose(
            text,
            if *tone == Tone::Trouble { SpanRole::Bad } else { SpanRole::Strong },
            room,
        ),
        (_, _, Some(Overlay::Editor(editor)), _) => editor.status(room, 5),
        (_, _, Some(_), _) | (.., Subject::Nothing) => Vec::new(),
        (.., Subject::Game(mode)) => rich::wrap(mode.status(notation), room, 0),
        (.., Subject::Model(simulation)) => {
            let session = &simulation.session;
            let scene = simulation.scene(notation);
            // The Transitions pane says so itself, where it is in sight.
            let is_unsaid = app.settings.view != View::Step && session.selected() == 0;
            let standstill = session.run.standstill().filter(|_| is_unsaid);
            let spans = match (&simulation.play, standstill) {
                (Play::Searching(search), _) => {
                    vec![span(search.progress(), SpanRole::Strong)]
                }
                _ if is_asking(app) => offer(&simulation.asking, session.name.as_deref()),
                (_, Some(Standstill::Stuck(_))) if scene.by_components().is_some() => {
                    let lead = span("Stuck. ", SpanRole::Bad);
                    [vec![lead], describe(scene, room.saturating_sub(7)).unwrap_or_default()]
                        .concat()
                }
                (_, Some(why)) => vec![span(scene.words().standstill(&why), SpanRole::Strong)],
                _ => describe(scene, room).unwrap_or_default(),
            };
            vec![rich::clip(spans, room)]
        }
    }
}

/// Whether the arrow keys and Enter belong to the list of questions.
fn is_asking(app: &App) -> bool {
    let has_focus = |own: &Simulation| own.asking.focus == ListInFocus::Questions;
    app.settings.view == View::Questions && app.simulation().is_some_and(has_focus)
}

/// The actions done, in the order they were done; the latest that fit.
pub fn trace(scene: Scene, area: Rect, buffer: &mut Buffer) {
    const LEAD: &str = " trace  ";
    if area.is_empty() {
        return;
    }
    let mut room = usize::from(area.width).saturating_sub(LEAD.len() + 3);
    let mut latest_first = Spans::new();
    for (key, transition) in scene.session.run.done().rev() {
        let label = span(scene.words().label(transition), scene.role_of(key));
        let arrow = faint(if latest_first.is_empty() { "" } else { "; " });
        let Some(left) = room.checked_sub(label.width() + arrow.width()) else {
            latest_first.push(faint("… "));
            break;
        };
        room = left;
        latest_first.extend([arrow, label]);
    }
    if latest_first.is_empty() {
        latest_first.push(faint("nothing yet"));
    }
    theme::put_line(
        &Spans::from_iter([faint(LEAD)].into_iter().chain(latest_first.into_iter().rev())),
        area,
        buffer,
    );
}

/// The keys that matter now, each with its word and its rank when there is no room for all.
fn commands(app: &App) -> Vec<(Command, &'static str, u8)> {
    use Command as C;
    let mut all = match (&app.overlay, &app.subject) {
        (Some(Overlay::Help(_)), _) => {
            return vec![(C::Up, "scroll", 0), (C::Back, "close", 0), (C::Quit, "quit", 0)];
        }
        (Some(_), Subject::Nothing) => vec![
            (C::Up, "select", 1),
            (C::Fire, "open", 0),
            (C::Lessons, "lessons", 2),
            (C::OpenFile, "file", 3),
            (C::Edit, "type a term", 3),
        ],
        (Some(_), _) => vec![(C::Up, "select", 1), (C::Fire, "choose", 0), (C::Back, "close", 0)],
        (None, Subject::Model(simulation)) => {
            let mut all = vec![
                (C::Up, "select", 2),
                (C::Fire, if is_asking(app) { "follow" } else { "fire" }, 0),
                (C::Undo, "undo", 0),
                (C::Redo, "redo", if app.settings.view == View::Net { 6 } else { 5 }),
                (C::Rollback, "roll back", if is_asking(app) { 9 } else { 3 }),
            ];
            // A lesson offers it only where it is the point.
            let rolls_back =
                |own: &LessonMode| own.lesson.tasks.iter().any(Task::asks_for_rollback);
            all.retain(|own| own.0 != C::Rollback || app.lesson().is_none_or(rolls_back));
            let run = &simulation.session.run;
            let has_branches = run.journal().has_turned() || !run.bookmarks.is_empty();
            all.extend([
                (C::Branches, "go to", if has_branches { 3 } else { 9 }),
                (C::Mark, "mark", 8),
            ]);
            let is_short = simulation.in_sight() == Naming::Components;
            // A lesson has chosen its names.
            if simulation.lesson.is_none() {
                all.extend(is_short.then_some((C::Names, "exact", 4)));
                all.extend((simulation.naming == Some(Naming::Exact)).then_some((
                    C::Names,
                    "components",
                    3,
                )));
            }
            all.extend(match app.settings.view {
                // A net that is shown as drawn has neither key places nor reversing transitions.
                View::Net if run.game().has_token_histories() => {
                    vec![(C::Left, "pan", 9)]
                }
                View::Net => vec![
                    (C::Left, "pan", if simulation.in_sight() == Naming::Exact { 2 } else { 9 }),
                    (C::KeyPlaces, "keys", 5),
                    (C::Reverses, "reverses", 5),
                ],
                View::States => vec![
                    (
                        C::Markings,
                        if app.settings.history == History::Kept { "states" } else { "markings" },
                        2,
                    ),
                    (C::Deadlock, "deadlock", 3),
                    (C::Find, "find", 3),
                ],
                View::Rule => vec![(C::Calculus, "calculus", 2)],
                View::Questions => vec![
                    (C::Question, "ask", 0),
                    (C::Left, if is_asking(app) { "transitions" } else { "questions" }, 3),
                ],
                View::Step | View::Causes => Vec::new(),
            });
            let is_recorded = simulation.session.recorded().is_some();
            all.push(if is_recorded { (C::Next, "next", 1) } else { (C::Next, "random", 6) });
            all.extend([
                (C::Autoplay, "play", 7),
                (C::Reset, "reset", 8),
                (C::Edit, "edit", 6),
                (C::Save, "save", 8),
                (C::Export, "export", 9),
                (C::Share, "link", 9),
                (C::Open, "open", 9),
                (C::NextView, "view", 1),
            ]);
            all
        }
        (None, _) => vec![
            (C::Up, "select", 2),
            (C::Fire, "play", 0),
            (C::Undo, "take back", 1),
            (C::Reset, "restart", 3),
            (C::Trade, "trade roles", 4),
        ],
    };
    let lesson = app.lesson().filter(|_| app.overlay.is_none());
    let can_return = matches!(app.subject, Subject::Game(_)) && !app.earlier.is_empty();
    all.extend((can_return && app.overlay.is_none() && lesson.is_none()).then_some((
        C::Back,
        "back",
        0,
    )));
    all.extend(lesson.map(|lesson| match lesson.progress.broken {
        Some(_) => (C::Reset, "start again", 0),
        None if lesson.is_solved() => (C::Continue, "continue", 0),
        None => (C::Hint, "hint", 0),
    }));
    all.extend([(C::Help, "help", 0), (C::Quit, "quit", 0)]);
    all
}

pub fn footer(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let hint = |key: &'static str, word: &'static str| {
        vec![gap(1), span(key, SpanRole::Strong), gap(1), faint(word), gap(1)]
    };
    let typed: &[_] = match (&app.dialog, &app.overlay) {
        (Some(Dialog::Confirm(..)), _) => &[("y", "yes"), ("n", "no")],
        (Some(Dialog::Ask(..)), _) => &[("Enter", "go"), ("Esc", "cancel")],
        (_, Some(Overlay::Editor(_))) => &[
            ("Ctrl-S", "accept and run"),
            ("Esc", "cancel"),
            ("Ctrl-Z", "undo"),
            ("Ctrl-A", "select all"),
        ],
        _ => &[],
    };
    if !typed.is_empty() {
        return theme::put_line(
            &Spans::from_iter(typed.iter().flat_map(|&(key, word)| hint(key, word))),
            area,
            buffer,
        );
    }
    let offered = commands(app).into_iter().filter(|own| app.settings.host.offers(own.0));
    let hints = offered.map(|(command, word, rank)| {
        (hint(command.shown(app.settings.look.notation), word), rank, command)
    });
    let mut hints: Vec<(Spans, u8, Command)> = hints.collect();
    while hints.iter().map(|hint| rich::width(&hint.0)).sum::<usize>() > usize::from(area.width) + 1
    {
        let least_needed = (0..hints.len()).rev().max_by_key(|&index| hints[index].1);
        hints.remove(least_needed.unwrap_or(0));
    }
    let mut x = area.x;
    for (spans, _, command) in hints {
        let spot = Rect { x, width: rich::width(&spans) as u16, ..area }.intersection(area);
        theme::put_line(&spans, spot, buffer);
        app.targets.push((spot, Target::Command(command)));
        x = spot.right();
    }
}
