//! The lines around the panels in cells: header, task, caption, status and footer.
//!
//! Each fits itself to the width, and drops what matters least first.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::targets::Targets;
use super::theme::put_line;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, gap, span, strong};
use crate::ui::app::view_model::{Offer, ShownBody, ShownCaption, StatusLine, ViewModel};
use crate::ui::app::{ShownTask, Target};

/// The editor's verdict always has so many lines, so that the text does not jump while it is typed.
const VERDICT_LINES: usize = 5;

pub fn header(view: &ViewModel, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
    let (mut tabs, mut views) = (Spans::new(), &[][..]);
    if let ShownBody::Model(model) = &view.body
        && area.width >= 60
    {
        views = &model.views;
        tabs.extend(views.iter().map(|&tab| {
            if tab == model.view {
                span(format!("[{}]", tab.title()), SpanRole::Accent)
            } else {
                faint(format!(" {} ", tab.title()))
            }
        }));
    }
    let room = usize::from(area.width) - rich::width(&tabs) - 1;
    // The names go first: what is happening matters more.
    let mut facts = &view.header[..];
    while facts.len() > 1 && rich::width(facts) + 3 * facts.len() > room + 1 {
        facts = &facts[1..];
    }
    let mut line = Spans::new();
    for fact in facts {
        line.extend([faint(if line.is_empty() { " " } else { " · " }), fact.clone()]);
    }
    put_line(&rich::clip(line, room), area, buffer);
    let mut x = area.x + room as u16;
    for (tab, &view) in tabs.into_iter().zip(views) {
        let spot = Rect { x, width: tab.width() as u16, ..area };
        put_line(&[tab], spot, buffer);
        targets.add(spot, Target::View(view));
        x = spot.right();
    }
}

pub fn task_lines(task: &ShownTask, width: usize) -> Vec<Spans> {
    let bar = span(" ┃ ", task.role);
    let room = width.saturating_sub(bar.width());
    let mut lines = vec![rich::clip(task.title.clone(), room)];
    if !task.text.is_empty() {
        lines.extend(rich::prose(&task.text, SpanRole::Plain, room));
    }
    if let Some(aside) = &task.aside {
        lines.extend(rich::prose(aside, task.role, room));
    }
    for line in &mut lines {
        line.insert(0, bar.clone());
    }
    lines
}

/// At most `most` lines. A caption that needs more ends in `…`.
pub fn caption_lines(caption: &ShownCaption, width: usize, most: usize) -> Vec<Spans> {
    let bar = span(" ┃ ", SpanRole::Accent);
    let room = width.saturating_sub(bar.width());
    let wrapped = |text: &str| rich::prose(text, SpanRole::Strong, room);
    let mut lines = if caption.text.is_empty() { Vec::new() } else { wrapped(&caption.text) };
    if lines.len() > most {
        let rest = lines.split_off(most.saturating_sub(1)).join(&gap(1));
        lines.push(rich::clip(rest, room));
    }
    for line in &mut lines {
        line.insert(0, bar.clone());
    }
    let kept = wrapped(&caption.longest).len().min(most);
    lines.resize(lines.len().max(kept), Spans::new());
    lines
}

/// A dialog takes the place of the status. If it asks for text, its last line is left for that.
pub fn status_lines(view: &ViewModel, room: usize) -> Vec<Spans> {
    if let Some(dialog) = &view.dialog {
        let mut lines = rich::prose(&dialog.prompt.text, dialog.prompt.role, room);
        if dialog.takes_text {
            lines.push(Spans::new());
        }
        return lines;
    }
    match &view.status {
        StatusLine::Quiet => Vec::new(),
        StatusLine::Notice(notice) => rich::prose(&notice.text, notice.role, room),
        StatusLine::Selection(line) => vec![line.clone()],
        StatusLine::Game(spans) => rich::wrap(spans.clone(), room, 0),
        StatusLine::Verdict(paragraphs) => {
            let wrapped =
                paragraphs.iter().flat_map(|part| rich::prose(&part.text, part.role, room));
            let mut lines = Vec::from_iter(wrapped);
            lines.resize(VERDICT_LINES, Spans::new());
            lines
        }
    }
}

fn hint(offer: &Offer) -> Spans {
    vec![gap(1), strong(offer.key), gap(1), faint(offer.word), gap(1)]
}

/// Drops the first of the highest rank until the others fit. The last space need not.
pub fn fitting_commands(offers: &[Offer], width: usize) -> Vec<Offer> {
    let mut kept = offers.to_vec();
    let mut needed: usize = kept.iter().map(|offer| rich::width(&hint(offer))).sum();
    while needed > width + 1
        && let Some(least_needed) = (0..kept.len()).rev().max_by_key(|&index| kept[index].rank)
    {
        needed -= rich::width(&hint(&kept.remove(least_needed)));
    }
    kept
}

pub fn footer(view: &ViewModel, area: Rect, buffer: &mut Buffer, targets: &mut Targets) {
    // A stray click must not answer a question, nor end an edit.
    if view.dialog.is_some() || matches!(view.body, ShownBody::Editor | ShownBody::Answering) {
        return put_line(&Spans::from_iter(view.commands.iter().flat_map(hint)), area, buffer);
    }
    let mut x = area.x;
    for offer in fitting_commands(&view.commands, area.width.into()) {
        let spans = hint(&offer);
        let spot = Rect { x, width: rich::width(&spans) as u16, ..area }.intersection(area);
        put_line(&spans, spot, buffer);
        if let Some(command) = offer.command {
            targets.add_command(spot, command);
        }
        x = spot.right();
    }
}
