//! Where everything goes, at every size.
//!
//! Drawing changes no run. It only scrolls, and records where the mouse can point.

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};
use ratatui::widgets::{Clear, Widget};

use super::application::{App, Overlay, Subject};
use super::bars;
use super::body::draw_simulation;
use super::modes::{Dialog, Help, Simulation, Topic};
use super::request::Prompt;
use super::settings::Host;
use super::theme;
use crate::engine::Naming;
use crate::export::rich;
use crate::export::span::SpanRole;
use crate::work::session::{Session, Vocabulary};
use crate::work::view::{Pane, View};

impl App {
    pub fn draw(&mut self, buffer: &mut Buffer) {
        let area = buffer.area;
        self.area = area;
        self.targets.clear();
        if area.width < 24 || area.height < 8 {
            let plea = match self.settings.host {
                Host::Terminal => "Too small: enlarge the window, or q to quit.",
                Host::Browser => "Too small: enlarge the window.",
            };
            let lines = match &self.dialog {
                Some(dialog) => dialog.lines(area.width.into()),
                None => rich::prose(plea, SpanRole::Plain, area.width.into()),
            };
            theme::put_lines(&lines, area, buffer);
        } else {
            self.draw_all(area, buffer);
        }
        self.settings.look.apply(buffer);
    }

    /// The help, with the signs that are on the screen now. In a lesson, those come first.
    pub fn help(&mut self) -> Help {
        let mut frame = Buffer::empty(self.area);
        if self.area.width >= 24 && self.area.height >= 8 {
            self.draw_all(self.area, &mut frame);
        }
        let text = String::from_iter(frame.content.iter().map(Cell::symbol));
        Help::new(&text, if self.lesson().is_some() { Topic::Signs } else { Topic::Keys })
    }

    fn draw_all(&mut self, area: Rect, buffer: &mut Buffer) {
        let (width, third) = (usize::from(area.width), usize::from(area.height) / 3);
        let is_open = self.overlay.is_none();
        if let Subject::Model(simulation) = &mut self.subject {
            simulation.pictured = None;
            if self.settings.view == View::Questions {
                let Simulation { asking, document, session, .. } = &mut **simulation;
                asking.questions.refresh(&document.setup, session);
            }
            simulation.session.vocabulary = match self.settings.view {
                _ if simulation.panes().contains(&Pane::Marking) => Vocabulary::Names,
                View::Net => Vocabulary::Tokens,
                _ => Vocabulary::Terms,
            };
            simulation.shown =
                simulation.naming.unwrap_or_else(|| fitting(&simulation.session, area));
        }
        let status = bars::status(self, width - 2);
        let lesson = self.lesson().filter(|_| is_open);
        let mut banner = lesson.map(|lesson| lesson.banner(width.min(110))).unwrap_or_default();
        // In a low window the end of the banner matters most: the hint, or what to press.
        let most = usize::from(area.height).saturating_sub(13).max(2);
        banner.drain(..banner.len().saturating_sub(most));
        // Pictures need the row more than the trace does.
        let has_trace = is_open
            && self.simulation().is_some()
            && (self.settings.view == View::Step || area.height >= 30);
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
        theme::put_lines(&banner, lesson, buffer);
        // A picture is laid out for its room. So the question where to export it takes none from
        // it, and lies over its last row instead.
        let is_exporting = matches!(self.dialog, Some(Dialog::Ask(Prompt::Export(_), ..)));
        if !is_exporting || self.body.width != body.width || self.body.bottom() > footer.y {
            self.body = if is_open { body } else { self.body };
        }

        let (notation, targets) = (self.settings.look.notation, &mut self.targets);
        match (&mut self.overlay, &mut self.subject) {
            (Some(Overlay::Help(help)), _) => help.draw(&self.settings, body, buffer),
            (Some(Overlay::Picker(picker)), _) => picker.draw(body, buffer, targets),
            (Some(Overlay::Editor(editor)), _) => editor.draw(body, buffer),
            (None, Subject::Game(game)) => game.draw(notation, body, buffer, targets),
            (None, Subject::Model(simulation)) => {
                bars::trace(simulation.scene(notation), trace, buffer);
                draw_simulation(simulation, &self.settings, self.body, buffer, targets);
            }
            (None, Subject::Nothing) => {}
        }
        Clear.render(status_area, buffer);
        match &self.dialog {
            Some(dialog) => dialog.draw(status_area.inner(Margin::new(1, 0)), buffer),
            None => theme::put_lines(&status, status_area.inner(Margin::new(1, 0)), buffer),
        }
        bars::footer(self, footer, buffer);
    }
}

/// The names that fit the Marking pane. Only the window's size counts, and not what takes room
/// from the pane for a while, so that a notice or a hint does not change the names.
fn fitting(session: &Session, window: Rect) -> Naming {
    let (width, height) = (usize::from(window.width).max(80), usize::from(window.height).max(24));
    let pane = if width >= 150 { width / 4 } else { width * 21 / 40 };
    let naming = |marking| session.components.naming(marking, pane - 8, height / 3);
    session.run.process().map_or(Naming::Exact, naming)
}
