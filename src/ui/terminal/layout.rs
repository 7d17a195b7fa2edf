//! Where everything goes, at every size.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};

use super::bars;
use super::panel::{inner, room_of};
use crate::engine::Level;
use crate::export::panes::Room;
use crate::export::span::Spans;
use crate::ui::app::view_model::{ModelBody, PanelId, ShownBody, ViewModel};
use crate::work::view::{Pane, View};

/// Panels with their areas, frames included.
pub type Placements = Vec<(PanelId, Rect)>;

#[derive(Default)]
pub struct ScreenLayout {
    /// Then it has no parts.
    pub is_too_small: bool,
    pub header: Rect,
    pub task: Rect,
    pub task_lines: Vec<Spans>,
    pub body: Rect,
    pub status: Rect,
    pub status_lines: Vec<Spans>,
    pub footer: Rect,
    pub panels: Placements,
}

impl ScreenLayout {
    /// `last_body` is the room that the model had before any question lay over it.
    pub fn of(view: &ViewModel, area: Rect, last_body: Rect) -> Self {
        if area.width < 24 || area.height < 8 {
            return Self { is_too_small: true, ..Self::default() };
        }
        let Room { width, height } = room_of(area);
        let status_lines = bars::status_lines(view, width - 2);
        let wrapped = view.task.as_ref().map(|task| bars::task_lines(task, width.min(110)));
        let mut task_lines = wrapped.unwrap_or_default();
        // In a low window the end of the task matters most: the hint, or what to press.
        task_lines.drain(..task_lines.len().saturating_sub(height.saturating_sub(13).max(2)));
        if let Some(caption) = &view.caption {
            task_lines.extend(bars::caption_lines(caption, width, height / 4));
        }
        // Pictures need the row more than the trace does.
        let has_trace = matches!(&view.body, ShownBody::Model(model) if model.view == View::Step || height >= 30);
        let [header, task, mut body, status, trace, footer] = Layout::vertical([
            Length(1),
            Length(task_lines.len() as u16),
            Fill(1),
            Length(status_lines.len().min(height / 3) as u16),
            Length(has_trace.into()),
            Length(1),
        ])
        .areas(area);
        // A picture is laid out for its room. So the question where to export it takes none from
        // it, and lies over its last row instead.
        let is_exporting = view.dialog.as_ref().is_some_and(|dialog| dialog.is_export);
        if is_exporting && last_body.width == body.width && last_body.bottom() <= footer.y {
            body = last_body;
        }
        let mut panels = Placements::new();
        if !trace.is_empty() {
            panels.push((PanelId::Trace, trace));
        }
        panels.extend(body_panels(&view.body, body));
        if view.dialog.as_ref().is_some_and(|dialog| dialog.takes_text)
            && let Some(last) = status.inner(Margin::new(1, 0)).rows().next_back()
        {
            panels.push((PanelId::Answer, Rect { x: last.x + 2, width: last.width - 2, ..last }));
        }
        Self {
            is_too_small: false,
            header,
            task,
            task_lines,
            body,
            status,
            status_lines,
            footer,
            panels,
        }
    }
}

/// The room that each panel has for its content.
pub fn rooms(panels: &[(PanelId, Rect)]) -> Vec<(PanelId, Room)> {
    let room = |&(id, area): &(PanelId, Rect)| match id {
        PanelId::Strip | PanelId::Trace | PanelId::Answer => (id, room_of(area)),
        _ => (id, room_of(inner(area))),
    };
    panels.iter().map(room).collect()
}

/// The room of the picture among `panels`, or else the room that one would have in `body`.
pub fn picture_room(panels: &[(PanelId, Rect)], body: Rect) -> Room {
    let area = match panels.iter().find(|(id, _)| matches!(id, PanelId::Picture(_))) {
        Some(&(_, area)) => area,
        None => Rect { height: body.height.saturating_sub(1), ..body },
    };
    room_of(inner(area))
}

pub fn body_panels(body: &ShownBody, area: Rect) -> Placements {
    let halves = |area| Layout::horizontal([Fill(1); 2]).areas::<2>(area);
    match body {
        ShownBody::Empty => Vec::new(),
        ShownBody::Help(_) => vec![(PanelId::Help, area)],
        ShownBody::Editor => vec![(PanelId::Editor, area)],
        ShownBody::Exercise => {
            let layout = if area.width < 60 {
                Layout::vertical([Fill(1); 2])
            } else {
                Layout::horizontal([Fill(1); 2])
            };
            let [statement, attempt] = layout.areas(area);
            vec![(PanelId::Statement, statement), (PanelId::Attempt, attempt)]
        }
        ShownBody::Answering if area.width < 60 => vec![(PanelId::Editor, area)],
        ShownBody::Answering => {
            let [statement, editor] = Layout::horizontal([Fill(4), Fill(5)]).areas(area);
            vec![(PanelId::Statement, statement), (PanelId::Editor, editor)]
        }
        ShownBody::Picker { name_width } => {
            let [list, preview] =
                Layout::horizontal([Length(*name_width as u16 + 9), Fill(1)]).areas(area);
            vec![(PanelId::Choices, list), (PanelId::Preview, preview)]
        }
        ShownBody::Game => {
            let rows =
                Layout::vertical([Length((area.height * 2 / 5).max(3)), Fill(1)]).areas(area);
            let [[left, right], [moves, play]] = rows.map(halves);
            vec![
                (PanelId::LeftProcess, left),
                (PanelId::RightProcess, right),
                (PanelId::Moves, moves),
                (PanelId::Play, play),
            ]
        }
        ShownBody::Model(model) => match model.view {
            View::Step => step_view(model, area),
            View::Questions => questions_view(model, area),
            _ => picture_view(model, area),
        },
    }
}

fn placed(panes: &[Pane], areas: &[Rect]) -> Placements {
    panes.iter().map(|&pane| PanelId::Pane(pane)).zip(areas.iter().copied()).collect()
}

/// The level's panes, or as many as there is room for. A large window has a picture below them.
fn step_view(model: &ModelBody, area: Rect) -> Placements {
    if model.is_zoomed || area.width < 56 || area.height < 10 {
        return placed(&[model.focus], &[area]);
    }
    if model.level < Level::Net
        && area.height >= 30
        && let Some(companion) = model.companion()
    {
        let [above, below] = Layout::vertical([Fill(1); 2]).areas(area);
        return [vec![(PanelId::Picture(companion), below)], fewer_panes(model, above)].concat();
    }
    if model.panes.len() < Pane::ALL.len() {
        return fewer_panes(model, area);
    }
    if area.width < 150 {
        let rows = Layout::vertical([Fill(1); 2]).areas::<2>(area);
        let quarters = rows.map(|row| Layout::horizontal([Fill(19), Fill(21)]).areas::<2>(row));
        return placed(&Pane::ALL, quarters.as_flattened());
    }
    let net = if area.height >= 34 { area.height * 11 / 20 } else { 0 };
    let [row, below] = Layout::vertical([Fill(1), Length(net)]).areas(area);
    let mut panels = placed(&Pane::ALL, &Layout::horizontal([Fill(1); 4]).split(row));
    if net > 0 {
        panels.insert(0, (PanelId::Picture(View::Net), below));
    }
    panels
}

/// One, two or three panes. Without the net's names, what a row needs most is width for a term.
fn fewer_panes(model: &ModelBody, area: Rect) -> Placements {
    let (is_wide, is_high) = (area.width >= 120, area.height >= 18);
    let two = match model.level {
        Level::Ccs if is_wide => Some(Layout::horizontal([Fill(2), Fill(3)])),
        Level::Ccs | Level::Ccsk if !is_wide && is_high => Some(Layout::vertical([Fill(1); 2])),
        Level::Ccs => Some(Layout::vertical([Fill(2), Fill(3)])),
        Level::Ccsk | Level::Rccs | Level::Net => None,
    };
    if let (Some(layout), 2) = (two, model.panes.len()) {
        return placed(&model.panes, &layout.split(area));
    }
    let columns = Layout::horizontal(vec![Fill(1); model.panes.len().min(2)]).split(area);
    let [first, second, third] = model.panes[..] else { return placed(&model.panes, &columns) };
    // Of three, Transitions keeps its place below the first.
    let shares = if model.level < Level::Net { [Fill(1); 2] } else { [Fill(2), Fill(3)] };
    let [top, bottom] = Layout::vertical(shares).areas(columns[0]);
    let other = if second == Pane::Transitions { third } else { second };
    placed(&[first, Pane::Transitions, other], &[top, bottom, columns[1]])
}

/// The questions, with the term and its transitions beside or below them.
fn questions_view(model: &ModelBody, area: Rect) -> Placements {
    let beside = |halves: [Rect; 2]| placed(&[Pane::Process, Pane::Transitions], &halves);
    let (rest, others) = if model.is_zoomed || area.height < 13 || area.width < 56 {
        let [rest, strip] = Layout::vertical([Fill(1), Length(1)]).areas(area);
        (rest, vec![(PanelId::Strip, strip)])
    } else if area.width >= 120 {
        let [left, rest] = Layout::horizontal([Fill(2), Fill(3)]).areas(area);
        (rest, beside(Layout::vertical([Fill(1); 2]).areas(left)))
    } else {
        let [rest, below] = Layout::vertical([Fill(3), Fill(2)]).areas(area);
        (rest, beside(Layout::horizontal([Fill(19), Fill(21)]).areas(below)))
    };
    [questions(model.questions, rest), others].concat()
}

/// A list of so many questions, and the reason below it. Neither height depends on a verdict.
fn questions(count: usize, area: Rect) -> Placements {
    /// The rows that the reason gets at least, with its frame.
    const REASON_ROWS: u16 = 6;
    if count == 0 {
        return vec![(PanelId::Questions, area)];
    }
    let needed = count.min(area.height.into()) as u16 + 2;
    let most = area.height.saturating_sub(REASON_ROWS.max(area.height / 3)).max(3);
    let [above, below] = Layout::vertical([Length(needed.min(most)), Fill(1)]).areas(area);
    vec![(PanelId::Questions, above), (PanelId::Reason, below)]
}

/// A picture, with the transitions beside it or in a line below it.
fn picture_view(model: &ModelBody, area: Rect) -> Placements {
    if area.width >= 120 && !model.is_zoomed {
        let [list, rest] = Layout::horizontal([Length(38), Fill(1)]).areas(area);
        vec![(PanelId::Picture(model.view), rest), (PanelId::Pane(Pane::Transitions), list)]
    } else {
        let [rest, strip] = Layout::vertical([Fill(1), Length(1)]).areas(area);
        vec![(PanelId::Picture(model.view), rest), (PanelId::Strip, strip)]
    }
}
