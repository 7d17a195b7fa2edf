//! Where everything goes, at every size.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::text::Text;
use ratatui::widgets::Widget;

use super::app::{App, Overlay, Viewport, Zoom};
use super::panes::{Pane, Scene};
use super::{bars, help, rich, theme};

impl App {
    pub fn draw(&mut self, buffer: &mut Buffer) {
        let area = buffer.area;
        self.viewport.targets.clear();
        if area.width < 24 || area.height < 8 {
            let plea = rich::prose(
                "Too small: enlarge the window, or q to quit.",
                theme::PLAIN,
                area.width.into(),
            );
            Text::from(plea).render(area, buffer);
        } else {
            self.draw_all(area, buffer);
        }
        self.look.apply(buffer);
    }

    fn draw_all(&mut self, area: Rect, buffer: &mut Buffer) {
        let status = bars::status(self, usize::from(area.width) - 2);
        let status_height = status.len().min(usize::from(area.height) / 3) as u16;
        let trace_height = u16::from(self.overlay.is_none());
        let [header, body, status_area, trace, footer] = Layout::vertical([
            Length(1),
            Fill(1),
            Length(status_height),
            Length(trace_height),
            Length(1),
        ])
        .areas(area);
        bars::header(self, header, buffer);
        Text::from(status).render(status_area.inner(Margin::new(1, 0)), buffer);
        bars::footer(self, footer, buffer);
        match (&mut self.overlay, &self.session) {
            (Some(Overlay::Help(scroll)), _) => {
                help::draw(scroll, self.look.notation, body, buffer)
            }
            (Some(Overlay::Picker(picker)), _) => {
                picker.draw(body, buffer, &mut self.viewport.targets)
            }
            (None, Some(session)) => {
                let scene = Scene { session, notation: self.look.notation };
                for (pane, area) in arrange(&self.viewport, body) {
                    pane.draw(scene, &mut self.viewport, area, buffer);
                }
                bars::trace(scene, trace, buffer);
            }
            (None, None) => {}
        }
    }
}

/// One pane where there is no room for more, two by two, or all in a row.
fn arrange(viewport: &Viewport, body: Rect) -> Vec<(Pane, Rect)> {
    if viewport.zoom == Zoom::In || body.width < 56 || body.height < 10 {
        return vec![(viewport.focus, body)];
    }
    let areas: [Rect; 4] = if body.width >= 150 {
        Layout::horizontal([Fill(1); 4]).areas(body)
    } else {
        let [top, bottom] = Layout::vertical([Fill(1); 2]).areas(body);
        let [[a, b], [c, d]] =
            [top, bottom].map(|row| Layout::horizontal([Fill(19), Fill(21)]).areas(row));
        [a, b, c, d]
    };
    Pane::ALL.into_iter().zip(areas).collect()
}
