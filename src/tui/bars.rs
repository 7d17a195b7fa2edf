//! The lines around the panes: header, status, trace and footer.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;
use ratatui::widgets::Widget;

use super::app::{App, Overlay, Play, Target, Tone};
use super::keys::{BINDINGS, Command};
use super::panes::Scene;
use super::rich::{self, Spans, faint, gap, span};
use super::session::Row;
use super::theme;
use crate::engine::Deed;
use crate::net::{Direction, KeyPlaces, Move};
use crate::text::{Grouped, counted, head, printable};

pub fn header(app: &App, area: Rect, buffer: &mut Buffer) {
    let mut left = vec![span(" unravel", theme::ACCENT)];
    let mut add = |text: String, style| left.extend([faint(" · "), span(text, style)]);
    match &app.session {
        None => add("step and undo reversible CCS".to_owned(), theme::PLAIN),
        Some(session) => {
            let path = std::path::Path::new(&session.setup.source.name);
            let file = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy();
            add(head(printable(&file), 20), theme::STRONG);
            session.name.iter().for_each(|name| add(head(name, 12), theme::STRONG));
            add(format!("{} done", Grouped(session.run.done().len())), theme::PLAIN);
            if session.run.net().key_places() == KeyPlaces::Dropped {
                add("no keys".to_owned(), theme::BAD);
            }
        }
    }
    if app.play != Play::Paused {
        add("playing".to_owned(), theme::GOOD);
    }
    rich::spread(left, Spans::new(), area.width.into()).render(area, buffer);
}

/// The latest notice, or else what the selection would do.
pub fn status(app: &App, room: usize) -> Vec<Line<'static>> {
    if let Some((tone, text)) = &app.notice {
        let style = if *tone == Tone::Trouble { theme::BAD } else { theme::STRONG };
        return rich::prose(text, style, room);
    }
    let session = app.session.as_ref().filter(|_| app.overlay.is_none());
    let described =
        session.and_then(|session| describe(Scene { session, notation: app.look.notation }));
    Vec::from_iter(session.map(|_| Line::from(rich::clip(described.unwrap_or_default(), room))))
}

fn describe(scene: Scene) -> Option<Spans> {
    let (run, words) = (&scene.session.run, scene.words());
    let row = scene.session.selection()?;
    let Row::Enabled(Move { transition, direction }) = row else {
        let refusal = words.refusal(Deed::Fire(row.step()), &run.obstacle(row.step()));
        let offer = match scene.session.doomed.len() {
            0 => String::new(),
            doomed => format!(" b rolls back {}.", counted(doomed, "action")),
        };
        return Some(vec![span(refusal, theme::PLAIN), span(offer, theme::STRONG)]);
    };
    let verb = if direction == Direction::Forward { "Enter fires " } else { "Enter undoes " };
    let parties = words.parties(transition).map(|who| format!(" of {who}")).unwrap_or_default();
    let count = |places: crate::net::Places| match places.take(10_000).count() {
        10_000 => "many".to_owned(),
        count => Grouped(count).to_string(),
    };
    let (takes, gives) = (count(run.net().takes(row.step())), count(run.net().gives(row.step())));
    let noun = if takes == "1" { "token" } else { "tokens" };
    let mut spans = vec![
        faint(verb),
        span(words.action(transition), theme::keyed(scene.session.selected_key())),
    ];
    if direction == Direction::Reverse && run.key(transition).is_none() {
        spans.push(span(", which never happened: no key place forbids it.", theme::BAD));
    } else {
        spans.push(faint(format!("{parties}: it takes {takes} {noun} and gives {gives}.")));
    }
    Some(spans)
}

/// The actions done, in the order they were done; the latest that fit.
pub fn trace(scene: Scene, area: Rect, buffer: &mut Buffer) {
    const LEAD: &str = " trace  ";
    let mut room = usize::from(area.width).saturating_sub(LEAD.len() + 3);
    let mut latest_first = Spans::new();
    for (key, transition) in scene.session.run.done().rev() {
        let label = span(scene.words().label(transition), scene.style_of(key));
        let arrow = faint(if latest_first.is_empty() { "" } else { " → " });
        let Some(left) = room.checked_sub(label.width() + arrow.width()) else {
            latest_first.push(faint("… "));
            break;
        };
        room = left;
        latest_first.extend([arrow, label]);
    }
    if latest_first.is_empty() {
        latest_first.push(faint("nothing yet"));
    }
    Line::from_iter([faint(LEAD)].into_iter().chain(latest_first.into_iter().rev()))
        .render(area, buffer);
}

/// As many of the keys that work now as fit, the most needed first.
pub fn footer(app: &mut App, area: Rect, buffer: &mut Buffer) {
    let word = |command, own: Option<(&'static str, u8)>| match (&app.overlay, command) {
        (None, _)
        | (_, Command::Quit)
        | (Some(Overlay::Picker(_)), Command::Up | Command::Help) => own,
        (Some(Overlay::Picker(_)), Command::Fire) => Some(("open", 0)),
        (Some(Overlay::Help(_)), Command::Up) => Some(("scroll", 0)),
        (Some(Overlay::Picker(_)), Command::Back) if app.session.is_none() => None,
        (Some(_), Command::Back) => Some(("close", 0)),
        (Some(_), _) => None,
    };
    let hints = BINDINGS.iter().filter_map(|binding| {
        let command = binding.keys.first()?.1;
        let (word, rank) = word(command, binding.footer)?;
        let key = span(binding.shown(app.look.notation), theme::STRONG);
        Some((vec![gap(1), key, gap(1), faint(word), gap(1)], rank, command))
    });
    let mut hints: Vec<(Spans, u8, Command)> = hints.collect();
    while hints.iter().map(|hint| rich::width(&hint.0)).sum::<usize>() > usize::from(area.width) + 1
    {
        let least_needed = (0..hints.len()).rev().max_by_key(|&index| hints[index].1);
        hints.remove(least_needed.unwrap_or(0));
    }
    let mut x = area.x;
    for (spans, _, command) in hints {
        let spot = Rect { x, width: rich::width(&spans) as u16, ..area }.intersection(area);
        Line::from(spans).render(spot, buffer);
        app.viewport.targets.push((spot, Target::Command(command)));
        x = spot.right();
    }
}
