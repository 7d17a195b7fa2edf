//! The lines around the panels: the header, the caption, the status and the trace.

use unicode_width::UnicodeWidthStr;

use super::data::{ShownCaption, StatusLine};
use super::describe::describe;
use crate::base::text::{Grouped, head, when};
use crate::engine::{Level, Standstill};
use crate::export::panes::Scene;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, plain, span, strong};
use crate::net::KeyPlaces;
use crate::ui::app::application::{App, Overlay, Subject, Tone};
use crate::ui::app::modes::{Play, Simulation};
use crate::ui::app::questions::panels::offer;
use crate::ui::app::settings::{Host, Settings};
use crate::work::view::View;

pub fn header(app: &App) -> Spans {
    let mut facts = vec![span("unravel", SpanRole::Accent)];
    let title_width = if matches!(app.subject, Subject::Exercise) { 48 } else { 18 };
    facts.extend(app.sheet.iter().flat_map(|sheet| sheet.facts(title_width)));
    match &app.subject {
        Subject::Exercise => return facts,
        Subject::Model(_) if app.sheet.is_some() => {}
        Subject::Nothing => facts
            .push(plain(app.level().pick("a simulator for CCS", "step and undo reversible CCS"))),
        Subject::Game(mode) => {
            let board = mode.game.board();
            facts.push(strong(format!("the game of {}", board.relation.title(board.symmetry))));
        }
        Subject::Model(simulation) => {
            let Simulation { document, session, play, .. } = &**simulation;
            let edited = when(document.is_unsaved(), "*");
            facts.push(strong(head(document.setup.source.short_name(), 20) + edited));
            if let Some(name) = &session.name {
                facts.push(strong(head(name, 12)));
            }
            let assignments = document.setup.assignments.iter().take(3);
            facts.extend(assignments.map(|given| span(head(given, 16), SpanRole::Accent)));
            facts.push(match session.playback() {
                Some((operations, followed)) => span(
                    format!("step {followed} of {}", Grouped(operations.len())),
                    SpanRole::Good,
                ),
                None => plain(format!("{} done", Grouped(session.run.done().len()))),
            });
            if session.run.net().key_places() == KeyPlaces::Dropped {
                facts.push(span("no keys", SpanRole::Bad));
            }
            if session.run.backtracks() {
                facts.push(span("backtracking", SpanRole::Accent));
            }
            if matches!(play, Play::Stepping) {
                facts.push(span("playing", SpanRole::Good));
            }
        }
    }
    if app.level() != Level::default() {
        facts.push(span(format!("level {}", app.level()), SpanRole::Accent));
    }
    facts
}

pub fn caption(app: &App) -> Option<ShownCaption> {
    let (None, Subject::Model(simulation)) = (&app.overlay, &app.subject) else { return None };
    let run = &simulation.session.run;
    let longest = match simulation.session.playback() {
        Some(_) => run.captions.values().max_by_key(|caption| caption.width())?,
        None => run.caption()?,
    };
    let text = run.caption().unwrap_or_default();
    Some(ShownCaption { text: text.to_owned(), longest: longest.to_owned() })
}

/// The latest notice, or else what the topmost mode has to say.
pub fn status(app: &App, room: usize) -> StatusLine {
    match (&app.notice, &app.overlay, &app.subject) {
        (Some((Tone::Plain, text)), ..) => StatusLine::Notice(strong(text.clone())),
        (Some((Tone::Trouble, text)), ..) => StatusLine::Notice(span(text.clone(), SpanRole::Bad)),
        (_, Some(Overlay::Editor(editor)), _) => StatusLine::Verdict(
            app.sheet.as_ref().map_or_else(|| editor.verdict(), |sheet| sheet.verdict()),
        ),
        (_, Some(_), _) | (.., Subject::Nothing | Subject::Exercise) => StatusLine::Quiet,
        (.., Subject::Game(mode)) => StatusLine::Game(mode.status(app.settings.look.notation)),
        (.., Subject::Model(simulation)) => {
            // A terminal has one line for it. A page has room for the whole of a reason.
            let most = if app.settings.host == Host::Terminal { room } else { 4 * room };
            StatusLine::Selection(rich::clip(selection(simulation, &app.settings, room), most))
        }
    }
}

fn selection(simulation: &Simulation, settings: &Settings, room: usize) -> Spans {
    let (session, scene) = (&simulation.session, simulation.scene(settings.look.notation));
    if let Play::Searching(search) = &simulation.play {
        return vec![strong(search.progress())];
    } else if simulation.asking.has_keys(settings.view) {
        return offer(&simulation.asking, session.name.as_deref());
    }
    // The Transitions pane says itself that the run has ended, where it is in sight.
    let is_unsaid = settings.view != View::Step && session.selected() == 0;
    match if is_unsaid { session.run.standstill() } else { None } {
        Some(Standstill::Stuck(_)) if scene.by_components().is_some() => {
            let lead = span("Deadlock. ", SpanRole::Bad);
            let rest = describe(scene, settings.view, room.saturating_sub(lead.width()))
                .unwrap_or_default();
            [vec![lead], rest].concat()
        }
        Some(why) => vec![strong(scene.words().standstill(&why))],
        None => describe(scene, settings.view, room).unwrap_or_default(),
    }
}

/// The actions done, in the order they were done; the latest that fit.
pub fn trace(scene: Scene, width: usize) -> Spans {
    const LEAD: &str = " trace  ";
    let mut room = width.saturating_sub(LEAD.len() + 3);
    let mut latest_first = Spans::new();
    for (key, transition) in scene.session.run.done().rev() {
        let label = span(
            format!("{}{}", scene.final_sign(transition), scene.words().label(transition)),
            scene.role_of(key),
        );
        let joint = faint(if latest_first.is_empty() { "" } else { "; " });
        let Some(left) = room.checked_sub(label.width() + joint.width()) else {
            latest_first.push(faint("… "));
            break;
        };
        room = left;
        latest_first.extend([joint, label]);
    }
    if latest_first.is_empty() {
        latest_first.push(faint("nothing yet"));
    }
    [faint(LEAD)].into_iter().chain(latest_first.into_iter().rev()).collect()
}
