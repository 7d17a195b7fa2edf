//! Where everything goes, at every size.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::text::Text;
use ratatui::widgets::Widget;

use super::app::{App, Overlay, Subject, Zoom};
use super::panes::{Pane, Scene};
use super::{bars, help, rich, theme};
use crate::tui::panes::strip;
use crate::view::View;

impl App {
    pub fn draw(&mut self, buffer: &mut Buffer) {
        let area = buffer.area;
        self.viewport.targets.clear();
        if area.width < 24 || area.height < 8 {
            let plea = match &self.dialog {
                Some(dialog) => dialog.lines(area.width.into()),
                None => rich::prose(
                    "Too small: enlarge the window, or q to quit.",
                    theme::PLAIN,
                    area.width.into(),
                ),
            };
            Text::from(plea).render(area, buffer);
        } else {
            self.draw_all(area, buffer);
        }
        self.look.apply(buffer);
    }

    fn draw_all(&mut self, area: Rect, buffer: &mut Buffer) {
        let (width, third) = (usize::from(area.width), usize::from(area.height) / 3);
        let is_open = self.overlay.is_none();
        let status = bars::status(self, width - 2);
        let mut banner = self
            .course
            .as_ref()
            .filter(|_| is_open)
            .map(|course| course.banner(width.min(110)))
            .unwrap_or_default();
        // In a low window the end of the banner matters most: the hint, or what to press.
        let most = usize::from(area.height).saturating_sub(13).max(2);
        banner.drain(..banner.len().saturating_sub(most));
        // Pictures need the row more than the trace does.
        let has_trace = is_open
            && self.session().is_some()
            && (self.viewport.view == View::Step || area.height >= 30);
        let [header, lesson, body, status_area, trace, footer] = Layout::vertical([
            Length(1),
            Length(banner.len() as u16),
            Fill(1),
            Length(status.len().min(third) as u16),
            Length(has_trace.into()),
            Length(1),
        ])
        .areas(area);
        bars::header(self, header, buffer);
        Text::from(banner).render(lesson, buffer);
        match &self.dialog {
            Some(dialog) => dialog.draw(status_area.inner(Margin::new(1, 0)), buffer),
            None => Text::from(status).render(status_area.inner(Margin::new(1, 0)), buffer),
        }
        bars::footer(self, footer, buffer);
        let (notation, targets) = (self.look.notation, &mut self.viewport.targets);
        match (&mut self.overlay, &mut self.subject) {
            (Some(Overlay::Help(scroll)), _) => help::draw(scroll, notation, body, buffer),
            (Some(Overlay::Picker(picker)), _) => picker.draw(body, buffer, targets),
            (Some(Overlay::Editor(editor)), _) => editor.draw(body, buffer),
            (None, Subject::Game(table)) => table.draw(notation, body, buffer, targets),
            (None, Subject::Model(_, session)) => {
                bars::trace(Scene { session, notation }, trace, buffer);
                self.draw_model(body, buffer);
            }
            (None, Subject::Nothing) => {}
        }
    }

    fn draw_model(&mut self, body: Rect, buffer: &mut Buffer) {
        let Self { subject: Subject::Model(_, session), viewport, views, look, .. } = self else {
            return;
        };
        let is_zoomed = viewport.zoom == Zoom::In;
        let (mut panes, mut picture, mut line) = (Vec::new(), None, None);
        let all = |areas: [Rect; 4]| Vec::from_iter(Pane::ALL.into_iter().zip(areas));
        match viewport.view {
            View::Step if is_zoomed || body.width < 56 || body.height < 10 => {
                panes.push((viewport.focus, body))
            }
            View::Step if body.width >= 150 => {
                let net = if body.height >= 34 { body.height * 11 / 20 } else { 0 };
                let [row, below] = Layout::vertical([Fill(1), Length(net)]).areas(body);
                panes = all(Layout::horizontal([Fill(1); 4]).areas(row));
                picture = (net > 0).then_some((View::Net, below));
            }
            View::Step => {
                let rows = Layout::vertical([Fill(1); 2]).areas(body);
                let [[a, b], [c, d]] =
                    rows.map(|row| Layout::horizontal([Fill(19), Fill(21)]).areas(row));
                panes = all([a, b, c, d]);
            }
            view if body.width >= 120 && !is_zoomed => {
                let [list, rest] = Layout::horizontal([Length(38), Fill(1)]).areas(body);
                panes.push((Pane::Transitions, list));
                picture = Some((view, rest));
            }
            view => {
                let [rest, list] = Layout::vertical([Fill(1), Length(1)]).areas(body);
                (picture, line) = (Some((view, rest)), Some(list));
            }
        }
        if let Some((view, area)) = picture {
            views.draw(view, session, look.notation, area, buffer, &mut viewport.targets);
        }
        let scene = Scene { session, notation: look.notation };
        line.into_iter().for_each(|area| strip::draw(scene, area, buffer, &mut viewport.targets));
        panes.into_iter().for_each(|(pane, area)| pane.draw(scene, viewport, area, buffer));
    }
}
