//! The help: every key, and what each sign means, those on the screen first.
//!
//! The keys come from the table that decides what they do.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::export::panes::{Scroll, Window};
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, gap, span};
use crate::ui::app::keys::{BINDINGS, Group};
use crate::ui::app::panes::frame;
use crate::ui::app::settings::Settings;
use crate::ui::app::signs::SIGNS;

const COLUMN: usize = 39;

/// What the help opens on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Keys,
    Signs,
}

pub struct Help {
    pub scroll: Scroll,
    first: Topic,
    /// Whether each of the signs was on the screen.
    was_shown: Vec<bool>,
}

fn heading(text: &'static str) -> Spans {
    vec![span(text, SpanRole::Strong)]
}

fn item(key: &str, help: &'static str, room: usize) -> Spans {
    vec![span(format!("{key:room$} "), SpanRole::Accent), span(help, SpanRole::Plain)]
}

impl Help {
    pub fn new(screen: &str, first: Topic) -> Self {
        Self {
            scroll: Scroll::default(),
            first,
            was_shown: SIGNS.iter().map(|sign| sign.is_in(screen)).collect(),
        }
    }

    pub fn draw(&mut self, settings: &Settings, area: Rect, buffer: &mut Buffer) {
        let (notation, inner) = (settings.look.notation, frame::inner(area));
        let signs = |title, wanted: bool| {
            let own = SIGNS.iter().zip(&self.was_shown).filter(|(_, was)| **was == wanted);
            let items = own.map(|(sign, _)| item(sign.shown(notation), sign.meaning, 9));
            Vec::from_iter([heading(title)].into_iter().chain(items))
        };
        let mut parts = [
            keys(settings, inner.width.into()),
            signs("Signs on the screen", true),
            signs("Other signs", false),
        ];
        let title = match self.first {
            Topic::Keys => "Help: the keys, and below them the signs",
            Topic::Signs => {
                parts.swap(0, 1);
                "Help: the signs, and below them the keys"
            }
        };
        let rows = parts.join(&Spans::new()).into_iter();
        let window = Window::of(rows, &mut self.scroll, inner.height.into(), |row| {
            rich::wrap(row, inner.width.into(), 10)
        });
        frame::draw(title, SpanRole::Accent, window, area, buffer);
    }
}

/// In two columns, if `room` has them.
fn keys(Settings { look, host, .. }: &Settings, room: usize) -> Vec<Spans> {
    let group = |title, group, room| {
        let bindings = BINDINGS.iter().filter(|binding| {
            binding.group == group && binding.keys.iter().all(|key| host.offers(key.1))
        });
        let items = bindings.map(|binding| item(binding.shown(look.notation), binding.help, room));
        Vec::from_iter([heading(title)].into_iter().chain(items))
    };
    let mut rows =
        [group("Step", Group::Step, 6), group("Learn", Group::Learn, 6)].join(&Spans::new());
    let right =
        [group("Look", Group::Look, 9), group("Model", Group::Model, 9)].join(&Spans::new());
    if room + 2 < 2 * COLUMN {
        return [rows, right].join(&Spans::new());
    }
    rows.resize(rows.len().max(right.len()), Spans::new());
    for (row, beside) in rows.iter_mut().zip(right) {
        row.push(gap((COLUMN - 2).saturating_sub(rich::width(row))));
        row.extend(beside);
    }
    rows
}
