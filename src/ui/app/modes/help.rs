//! The help: every key, and what each sign means, those on the screen first.
//!
//! The keys come from the table that decides what they do.

use super::signs::SIGNS;
use crate::export::panes::{Room, Scroll, Window};
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, gap, span};
use crate::ui::app::keys::{BINDINGS, Group};
use crate::ui::app::settings::Settings;
use crate::ui::app::view_model::panel::Panel;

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
    /// `wording` is all the text that the screen has.
    pub fn new(wording: &str, first: Topic) -> Self {
        Self {
            scroll: Scroll::default(),
            first,
            was_shown: SIGNS.iter().map(|sign| sign.is_in(wording)).collect(),
        }
    }

    pub fn panel(&mut self, settings: &Settings, room: Room) -> Panel {
        let notation = settings.look.notation;
        let signs = |title, wanted: bool| {
            let signs = SIGNS.iter().zip(&self.was_shown).filter(|(_, was)| **was == wanted);
            let items = signs.map(|(sign, _)| item(sign.shown(notation), sign.meaning, 9));
            Vec::from_iter([heading(title)].into_iter().chain(items))
        };
        let mut parts = [
            keys(settings, room.width),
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
        let window =
            Window::of(rows, &mut self.scroll, room.height, |row| rich::wrap(row, room.width, 10));
        Panel { has_focus: true, ..Panel::rows(title, window, room) }
    }
}

/// In two columns, if `room` has them.
fn keys(Settings { look, host, .. }: &Settings, room: usize) -> Vec<Spans> {
    let group = |title, group, room| {
        let bindings = BINDINGS.iter().filter(|binding| {
            binding.group == group && binding.commands().all(|command| host.offers(command))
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
