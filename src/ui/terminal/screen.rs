//! The application on a grid of cells, from one frame to the next.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::bars::fitting_commands;
use super::draw::{draw, draw_panels};
use super::figure::figure_of;
use super::layout::{ScreenLayout, body_panels, picture_room, rooms};
use super::panel::room_of;
use super::targets::Targets;
use super::theme::restrict;
use crate::ui::app::view_model::{ShownBody, ViewModel};
use crate::ui::app::{App, Effect, Input, Snapshot};

/// What is remembered of the last frame.
#[derive(Default)]
pub struct CellScreen {
    pub targets: Targets,
    area: Rect,
    /// The room that the model had when nothing covered it.
    body: Rect,
}

impl CellScreen {
    pub fn draw(&mut self, app: &mut App, buffer: &mut Buffer) {
        self.area = buffer.area;
        let (view, layout) = self.view(app);
        if !layout.is_too_small && matches!(view.body, ShownBody::Model(_) | ShownBody::Game) {
            self.body = layout.body;
        }
        self.targets = draw(&view, &layout, buffer);
        restrict(app.settings.look, buffer);
    }

    /// What a terminal of this size would show, for an export from a front end without cells.
    pub fn snapshot_at(app: &mut App, columns: u16, rows: u16) -> Snapshot {
        let area = Rect::new(0, 0, columns, rows);
        Self { area, body: area, ..Self::default() }.snapshot(app)
    }

    /// Gives `input` to the application, and does the effects that need only the screen.
    pub fn update(&self, app: &mut App, input: &Input) -> Option<Effect> {
        match app.update(input)? {
            Effect::Help => {
                let (mut view, layout) = self.view(app);
                view.commands = fitting_commands(&view.commands, layout.footer.width.into());
                app.open_help(&view);
                None
            }
            Effect::Export(what, path) => {
                let shown = self.snapshot(app);
                app.export(what, path, shown)
            }
            effect => Some(effect),
        }
    }

    fn view(&self, app: &mut App) -> (ViewModel, ScreenLayout) {
        let mut layout = ScreenLayout::default();
        let view = ViewModel::of(app, room_of(self.area), |view| {
            layout = ScreenLayout::of(view, self.area, self.body);
            rooms(&layout.panels)
        });
        (view, layout)
    }

    /// The question where to export lay over a part of the body, so that is drawn again without it.
    fn snapshot(&self, app: &mut App) -> Snapshot {
        let mut panels = Vec::new();
        let view = ViewModel::of(app, room_of(self.area), |view| {
            panels = body_panels(&view.body, self.body);
            rooms(&panels)
        });
        let mut cells = Buffer::empty(self.body);
        draw_panels(&view, &panels, &mut cells, &mut Targets::default());
        restrict(app.settings.look, &mut cells);
        Snapshot { figure: figure_of(&cells), room: picture_room(&panels, self.body) }
    }
}
