//! From the application to its view model.
//!
//! This changes no run. It scrolls each panel to the selection, keeps the pictures that it has laid
//! out, and notes which names were shown, since the command that changes the names needs to know.

use super::data::{ModelBody, PanelId, ShownBody, ShownDialog, ViewModel};
use super::panel::{Panel, PanelContent, PanelRow};
use super::{bars, commands};
use crate::engine::Naming;
use crate::export::panes::{self, Room};
use crate::syntax::term::Side;
use crate::ui::app::application::{App, Overlay, Subject};
use crate::ui::app::keys::Command;
use crate::ui::app::modes::{Dialog, LessonMode, ShownTask, Simulation};
use crate::ui::app::questions::asking::ListInFocus;
use crate::ui::app::questions::panels::{list_panel, reason_panel};
use crate::ui::app::request::Prompt;
use crate::ui::app::settings::{Settings, Zoom};
use crate::ui::app::target::Target;
use crate::ui::app::views::Views;
use crate::work::session::Session;
use crate::work::view::{Pane, View};

impl ViewModel {
    /// What `app` shows in a window of this size. `wanted` sees all but the panels and the commands,
    /// and says which panels to make, each with its room.
    pub fn of(
        app: &mut App,
        window: Room,
        wanted: impl FnOnce(&Self) -> Vec<(PanelId, Room)>,
    ) -> Self {
        if let Subject::Model(simulation) = &mut app.subject {
            choose_words(simulation, app.settings.view, window);
        }
        let mut view = Self {
            header: bars::header(app),
            task: task(app),
            caption: bars::caption(app),
            body: body(app),
            panels: Vec::new(),
            status: bars::status(app, window.width.saturating_sub(2)),
            dialog: app.dialog.as_ref().map(dialog),
            commands: Vec::new(),
            can_quit: app.settings.host.offers(Command::Quit),
        };
        for (id, room) in wanted(&view) {
            if let Some(panel) = panel(app, id, room) {
                view.panels.push((id, panel));
            }
        }
        // They come last, since some depend on the names that a picture came out in.
        view.commands = commands::offers(app);
        view
    }
}

fn task(app: &App) -> Option<ShownTask> {
    match (&app.sheet, &app.overlay, &app.subject) {
        (Some(sheet), None | Some(Overlay::Editor(_)), Subject::Exercise) => Some(sheet.heading()),
        (Some(sheet), None, _) => Some(sheet.beside_process(app.lesson())),
        (None, None, _) => app.lesson().map(LessonMode::shown),
        _ => None,
    }
}

/// Settles the names of this frame, and brings its questions up to date.
fn choose_words(simulation: &mut Simulation, view: View, window: Room) {
    if view == View::Questions {
        simulation.asking.questions.refresh(&simulation.document.setup, &simulation.session);
    }
    simulation.shown = simulation.naming.unwrap_or_else(|| fitting(&simulation.session, window));
    simulation.pictured = None;
}

/// The names that fit the Marking pane. Only the window's size counts, and not what takes room
/// from the pane for a while, so that a notice or a hint does not change the names.
fn fitting(session: &Session, window: Room) -> Naming {
    let (width, height) = (window.width.max(80), window.height.max(24));
    let pane = if width >= 150 { width / 4 } else { width * 21 / 40 };
    panes::fitting_naming(&session.run, &session.components, pane - 8, height / 3)
}

fn body(app: &App) -> ShownBody {
    match (&app.overlay, &app.subject) {
        (Some(Overlay::Help(help)), _) => ShownBody::Help(help.topic),
        (Some(Overlay::Editor(_)), Subject::Exercise) => ShownBody::Answering,
        (None, Subject::Exercise) => ShownBody::Exercise,
        (Some(Overlay::Editor(_)), _) => ShownBody::Editor,
        (Some(Overlay::Picker(picker)), _) => ShownBody::Picker { name_width: picker.name_width() },
        (None, Subject::Nothing) => ShownBody::Empty,
        (None, Subject::Game(_)) => ShownBody::Game,
        (None, Subject::Model(simulation)) => ShownBody::Model(ModelBody {
            level: app.level(),
            view: app.settings.view,
            views: View::offered(&simulation.session.run, app.settings.view),
            is_zoomed: app.settings.zoom == Zoom::In,
            focus: app.settings.focus,
            panes: simulation.session.panes().to_vec(),
            questions: simulation.asking.questions.list.len(),
        }),
    }
}

fn dialog(dialog: &Dialog) -> ShownDialog {
    ShownDialog {
        prompt: dialog.prompt(),
        takes_text: matches!(dialog, Dialog::Ask(..)),
        title: dialog.title(),
        text: dialog.text(),
        is_suggesting: dialog.is_suggesting(),
        is_export: matches!(dialog, Dialog::Ask(Prompt::Export(_), ..)),
    }
}

/// `None` for a panel of something that is not open.
fn panel(app: &mut App, id: PanelId, room: Room) -> Option<Panel> {
    let notation = app.settings.look.notation;
    Some(match (id, &mut app.overlay, &mut app.subject) {
        (PanelId::Answer, ..) => Panel::line(app.dialog.as_ref()?.typed(room.width)?),
        (PanelId::Statement, ..) => app.sheet.as_mut()?.statement_panel(room),
        (PanelId::Attempt, ..) => app.sheet.as_mut()?.attempt_panel(room),
        (PanelId::Help, Some(Overlay::Help(help)), _) => help.panel(&app.settings, room),
        (PanelId::Editor, Some(Overlay::Editor(editor)), _) => editor.panel(room),
        (PanelId::Choices, Some(Overlay::Picker(picker)), _) => picker.list_panel(room),
        (PanelId::Preview, Some(Overlay::Picker(picker)), _) => picker.preview_panel(room)?,
        (PanelId::LeftProcess, _, Subject::Game(game)) => {
            game.process_panel(Side::Left, notation, room)
        }
        (PanelId::RightProcess, _, Subject::Game(game)) => {
            game.process_panel(Side::Right, notation, room)
        }
        (PanelId::Moves, _, Subject::Game(game)) => game.moves_panel(notation, room),
        (PanelId::Play, _, Subject::Game(game)) => game.play_panel(notation, room),
        (_, _, Subject::Model(simulation)) => model_panel(simulation, &app.settings, id, room)?,
        _ => return None,
    })
}

fn model_panel(
    simulation: &mut Simulation,
    settings: &Settings,
    id: PanelId,
    room: Room,
) -> Option<Panel> {
    let scene = simulation.scene(settings.look.notation);
    Some(match id {
        PanelId::Pane(pane) => pane_panel(simulation, settings, pane, room),
        PanelId::Strip => {
            let part =
                |(spans, row): (_, Option<usize>)| PanelRow { spans, target: row.map(Target::Row) };
            let parts = panes::strip(scene, room.width).into_iter().map(part);
            Panel::new("", PanelContent::Strip(parts.collect()))
        }
        PanelId::Trace => Panel::line(bars::trace(scene, room.width)),
        PanelId::Picture(view) | PanelId::Figure(view) => {
            let depiction = simulation.depiction(view, settings);
            let make = if id == PanelId::Picture(view) { Views::panel } else { Views::live_panel };
            let (panel, naming) =
                make(&mut simulation.views, &mut simulation.session, depiction, room);
            if view == settings.view {
                simulation.pictured = Some(naming);
            }
            panel
        }
        PanelId::Questions => list_panel(&mut simulation.asking, &simulation.session, room),
        PanelId::Reason => reason_panel(&mut simulation.asking, room)?,
        _ => return None,
    })
}

fn pane_panel(simulation: &mut Simulation, settings: &Settings, pane: Pane, room: Room) -> Panel {
    let has_focus = match settings.view {
        View::Step => pane == settings.focus,
        View::Questions => {
            pane == Pane::Transitions && simulation.asking.focus == ListInFocus::Transitions
        }
        _ => true,
    };
    let session = &mut simulation.session;
    let shows_targets = !session.run.level.is_reversible() && simulation.shown == Naming::Exact;
    if pane == Pane::Transitions && shows_targets {
        session.look_ahead(room.height);
    }
    let (scene, mut scroll) =
        (simulation.scene(settings.look.notation), simulation.scrolls[pane as usize]);
    let window = panes::window(pane, scene, &mut scroll, room);
    let panel = Panel::rows(panes::title(pane, scene), window, room);
    simulation.scrolls[pane as usize] = scroll;
    Panel { has_focus, target: Some(Target::Pane(pane)), ..panel }
}
