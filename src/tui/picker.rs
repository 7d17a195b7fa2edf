//! A list to choose from, with a preview: the examples, or the processes of a file.

use ratatui::buffer::Buffer;
use ratatui::layout::{Constraint, Layout, Rect};
use ratatui::text::Line;
use unicode_width::UnicodeWidthStr;

use super::app::Target;
use super::keys::Command;
use super::panes::{Scroll, Window, frame};
use super::rich::{self, faint, span};
use super::theme;
use crate::examples::{EXAMPLES, Example};
use crate::setup::Setup;
use crate::syntax::Diagnostic;
use crate::text::head;

pub enum Choice {
    Example(Example),
    Process(Setup),
}

pub struct Entry {
    name: String,
    /// A process that others use is less likely to be the one that is wanted.
    is_part: bool,
    preview: String,
}

enum Among {
    Examples,
    Processes(Setup),
}

pub struct Picker {
    among: Among,
    pub entries: Vec<Entry>,
    pub selected: usize,
    scroll: Scroll,
}

impl Picker {
    pub fn examples() -> Self {
        let entry = |example: &Example| Entry {
            name: example.name.to_owned(),
            is_part: false,
            preview: example.text.to_owned(),
        };
        Self::new(Among::Examples, EXAMPLES.iter().map(entry).collect())
    }

    pub fn processes(setup: Setup) -> Result<Self, Diagnostic> {
        let program = setup.program()?;
        let whole: rustc_hash::FxHashSet<&str> = program.candidates().into_iter().collect();
        let mut entries = Vec::from_iter(program.processes().map(|(name, body)| Entry {
            name: name.to_owned(),
            is_part: !whole.contains(name),
            preview: format!("{name} = {body}"),
        }));
        entries.sort_by_key(|entry| entry.is_part);
        Ok(Self::new(Among::Processes(setup), entries))
    }

    fn new(among: Among, entries: Vec<Entry>) -> Self {
        Self { among, entries, selected: 0, scroll: Scroll::default() }
    }

    pub fn command(&mut self, command: Command) -> Option<Choice> {
        let last = self.entries.len().checked_sub(1)?;
        self.selected = match command {
            Command::Fire => return self.choice(self.selected),
            Command::FireNumber(index) => return self.choice(index),
            Command::Up => self.selected.saturating_sub(1),
            Command::Down => self.selected + 1,
            Command::PageUp => self.selected.saturating_sub(self.scroll.page()),
            Command::PageDown => self.selected + self.scroll.page(),
            Command::First => 0,
            Command::Last => last,
            _ => self.selected,
        }
        .min(last);
        None
    }

    fn choice(&self, index: usize) -> Option<Choice> {
        let name = &self.entries.get(index)?.name;
        match &self.among {
            Among::Examples => Example::named(name).map(Choice::Example),
            Among::Processes(setup) => {
                Some(Choice::Process(Setup { process: Some(name.clone()), ..setup.clone() }))
            }
        }
    }

    pub fn draw(&mut self, area: Rect, buffer: &mut Buffer, targets: &mut Vec<(Rect, Target)>) {
        let names =
            self.entries.iter().map(|entry| entry.name.width()).max().unwrap_or(0).clamp(12, 28);
        let [list, preview] =
            Layout::horizontal([Constraint::Length(names as u16 + 9), Constraint::Fill(1)])
                .areas(area);
        let title = match self.among {
            Among::Examples => "Examples",
            Among::Processes(_) => "Which process?",
        };
        let inner = frame::inner(list);
        self.scroll.reveal(self.selected, self.selected, inner.height.into());
        let rows = self.entries.iter().enumerate();
        let window = Window::of(rows, &mut self.scroll, inner.height.into(), |(index, entry)| {
            let chosen = index == self.selected;
            let style = match (chosen, entry.is_part) {
                (true, _) => theme::CHOSEN,
                (false, true) => theme::FAINT,
                (false, false) => theme::PLAIN,
            };
            let name = span(head(&entry.name, names), style);
            vec![Line::from(vec![frame::cursor(chosen), frame::number(index), rich::gap(1), name])]
        });
        targets.extend(
            inner
                .rows()
                .zip(self.scroll.offset..self.entries.len())
                .map(|(row, index)| (row, Target::Row(index))),
        );
        frame::draw(title, theme::ACCENT, window, list, buffer);

        let Some(entry) = self.entries.get(self.selected) else { return };
        let mut lines = model_text(&entry.preview, frame::inner(preview).width.into());
        if let Among::Processes(setup) = &self.among {
            let role = if entry.is_part {
                "Other definitions use it"
            } else {
                "No other definition uses it"
            };
            lines.extend([Line::default(), Line::from(faint(format!("{role}.")))]);
            lines.push(Line::from(faint(format!(
                "From {}.",
                crate::text::printable(&setup.source.name)
            ))));
        }
        frame::draw(&entry.name, theme::FAINT, Window::whole(lines), preview, buffer);
    }
}

/// A model with its leading comment set as prose.
fn model_text(text: &str, room: usize) -> Vec<Line<'static>> {
    let is_comment = |line: &&str| line.starts_with('*');
    let comment: Vec<&str> =
        text.lines().take_while(is_comment).map(|line| line[1..].trim()).collect();
    let mut lines = Vec::new();
    for (position, paragraph) in
        comment.split(|line| line.is_empty()).filter(|p| !p.is_empty()).enumerate()
    {
        lines.extend((position > 0).then(Line::default));
        let style = if position == 0 { theme::STRONG } else { theme::PLAIN };
        lines.extend(rich::prose(&paragraph.join(" "), style, room));
    }
    for line in text.lines().skip_while(is_comment) {
        lines.extend(rich::wrap(vec![span(line.to_owned(), theme::ACCENT)], room, 4));
    }
    lines
}
