//! The help, in three topics: the keyboard, the signs, and the glossary.
//!
//! The keys come from the table that decides what they do. The signs on the screen come first.

use super::glossary::{GlossaryEntry, GlossarySection, glossary};
use super::signs::{SIGNS, Sign, SignScope};
use crate::engine::Level;
use crate::export::panes::{Room, Scroll, Window};
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, gap, span};
use crate::syntax::term::Notation;
use crate::ui::app::keys::{BINDINGS, Command, Group};
use crate::ui::app::settings::{Host, Look, Settings};
use crate::ui::app::view_model::panel::Panel;

const COLUMN: usize = 39;

/// The columns that a sign takes, and a term of the glossary.
const SIGN_WIDTH: usize = 9;
const TERM_WIDTH: usize = 15;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Topic {
    Keys,
    Signs,
    Glossary,
}

impl Topic {
    const ALL: [Self; 3] = [Self::Keys, Self::Signs, Self::Glossary];

    pub fn name(self) -> &'static str {
        match self {
            Self::Keys => "keyboard",
            Self::Signs => "signs",
            Self::Glossary => "glossary",
        }
    }

    pub fn next(self) -> Self {
        match self {
            Self::Keys => Self::Signs,
            Self::Signs => Self::Glossary,
            Self::Glossary => Self::Keys,
        }
    }
}

pub struct Help {
    pub topic: Topic,
    /// It explains only what this level has.
    level: Level,
    scroll: Scroll,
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
    pub fn new(wording: &str, topic: Topic, level: Level) -> Self {
        Self {
            topic,
            level,
            scroll: Scroll::default(),
            was_shown: SIGNS.iter().map(|sign| sign.is_in(wording)).collect(),
        }
    }

    pub fn command(&mut self, command: Command) {
        self.topic = match command {
            Command::NextView | Command::Right => self.topic.next(),
            Command::PreviousView | Command::Left => self.topic.next().next(),
            _ => return command.scroll(&mut self.scroll),
        };
        self.scroll = Scroll::default();
    }

    pub fn panel(&mut self, settings: &Settings, room: Room) -> Panel {
        let (rows, indent) = match self.topic {
            Topic::Keys => (keys(settings, self.level, room.width), SIGN_WIDTH + 1),
            Topic::Signs => (self.signs(settings), SIGN_WIDTH + 1),
            Topic::Glossary => {
                (terms(settings.look.notation, self.level, room.width), TERM_WIDTH + 1)
            }
        };
        let lines = rows.into_iter().flat_map(|row| rich::wrap(row, room.width, indent));
        let window = Window::of(lines, &mut self.scroll, room.height, |line| vec![line]);
        let tabs = Topic::ALL.map(|topic| {
            let name = topic.name();
            if topic == self.topic { format!("[{name}]") } else { format!(" {name} ") }
        });
        let title = format!("Help: {}", tabs.join(" ").trim_end());
        Panel { has_focus: true, ..Panel::rows(title, window, room) }
    }

    fn signs(&self, Settings { look: Look { notation, .. }, host, .. }: &Settings) -> Vec<Spans> {
        let exists = |sign: &Sign| {
            sign.level <= self.level && (*host == Host::Terminal || !sign.needs_cells)
        };
        let part = |title, wanted: bool| {
            let signs = SIGNS
                .iter()
                .zip(&self.was_shown)
                .filter(|(sign, was)| **was == wanted && exists(sign))
                .filter(|(sign, _)| {
                    wanted || !matches!(sign.scope, SignScope::Sheet | SignScope::Channels)
                });
            let items =
                signs.map(|(sign, _)| item(sign.shown(*notation), sign.meaning, SIGN_WIDTH));
            Vec::from_iter([heading(title)].into_iter().chain(items))
        };
        [part("Signs on the screen", true), part("Other signs", false)].join(&Spans::new())
    }
}

fn terms(notation: Notation, shown: Level, room: usize) -> Vec<Spans> {
    let part = |GlossarySection { level, title, entries }| {
        let mut lines = vec![vec![span(format!("Level {level}: {title}"), SpanRole::Strong)]];
        lines.extend(entries.iter().flat_map(|entry| term_lines(entry, notation, room)));
        lines
    };
    let sections = glossary().into_iter().filter(|section| section.level <= shown);
    Vec::from_iter(sections.map(part)).join(&Spans::new())
}

/// A term, and beside it its meaning with the code in bold. A long term gets a line to itself.
fn term_lines(entry: &GlossaryEntry, notation: Notation, room: usize) -> Vec<Spans> {
    let spelled = |text: &str| text.replace('τ', notation.pick("tau", "τ"));
    let (mut term, mut lines) = (spelled(entry.term), Vec::new());
    if term.chars().count() > TERM_WIDTH && room < Room::FLOWING.width {
        lines.push(vec![span(std::mem::take(&mut term), SpanRole::Accent)]);
    }
    let mut is_code = false;
    let room = room.saturating_sub(TERM_WIDTH + 1).max(TERM_WIDTH);
    for prose in rich::prose(&spelled(entry.meaning), SpanRole::Plain, room) {
        let text = String::from_iter(prose.iter().map(|part| &*part.text));
        let mut line = item(&std::mem::take(&mut term), "", TERM_WIDTH);
        for (position, part) in text.split('`').enumerate() {
            if position > 0 {
                is_code = !is_code;
            }
            let role = if is_code { SpanRole::Strong } else { SpanRole::Plain };
            line.push(span(part.to_owned(), role));
        }
        lines.push(line);
    }
    lines
}

/// In two columns, if `room` has them.
fn keys(Settings { look, host, .. }: &Settings, level: Level, room: usize) -> Vec<Spans> {
    let group = |title, group, room| {
        let bindings = BINDINGS.iter().filter(|binding| {
            let is_offered = |command: Command| host.offers(command) && command.level() <= level;
            binding.group == group && binding.commands().all(is_offered)
        });
        let items = bindings
            .map(|binding| item(host.key(binding.shown(look.notation)), binding.help(level), room));
        Vec::from_iter([heading(title)].into_iter().chain(items))
    };
    let mut rows =
        [group("Step", Group::Step, 6), group("Learn", Group::Learn, 6)].join(&Spans::new());
    let right =
        [group("Look", Group::Look, 9), group("Model", Group::Model, 9)].join(&Spans::new());
    if room + 2 < 2 * COLUMN || room == Room::FLOWING.width {
        return [rows, right].join(&Spans::new());
    }
    rows.resize(rows.len().max(right.len()), Spans::new());
    for (row, beside) in rows.iter_mut().zip(right) {
        row.push(gap((COLUMN - 2).saturating_sub(rich::width(row))));
        row.extend(beside);
    }
    rows
}
