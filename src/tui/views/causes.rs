//! Causes: the actions done as a partial order, and how each stands to the selection.
//!
//! Keys are left out: they number an interleaving, and this picture is the same for all of them.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Layout;
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::stage::Stage;
use crate::draw::{Diagram, DrawnEvent, Point};
use crate::engine::Run;
use crate::id::IndexSet;
use crate::net::Transition;
use crate::search::closure;
use crate::text::{Grouped, head, when};
use crate::tui::panes::Scene;
use crate::tui::rich::{self, faint, span};
use crate::tui::theme;

/// Of a longer run, only so many actions around the selection are drawn.
const MOST_DRAWN: usize = 240;

#[derive(Clone, Copy, PartialEq, Eq)]
enum CausalRelation {
    Selected,
    Cause,
    Consequence,
    Concurrent,
}

pub struct CausesView {
    diagram: Diagram,
    relations: Vec<CausalRelation>,
    labels: Vec<String>,
    left_out: usize,
}

/// The done actions nearest to `centre`, by causes and consequences.
fn around(run: &Run, centre: Option<Transition>) -> IndexSet<Transition> {
    let mut near = IndexSet::from_iter(centre);
    let mut latest = run.actions().rev();
    let mut next = 0;
    while near.len() < MOST_DRAWN {
        let Some(&action) = near.get_index(next) else {
            let Some(other) = latest.next() else { break };
            near.insert(other);
            continue;
        };
        let neighbours = [run.game().causes(action), run.game().consequences(action)];
        near.extend(neighbours.into_iter().flatten().take(MOST_DRAWN));
        next += 1;
    }
    near.sort_by_cached_key(|&action| run.key(action).unwrap_or(run.next_key()));
    near
}

impl CausesView {
    pub fn of(scene: Scene) -> Self {
        const IDLE_LANES: usize = 12;
        let (session, run) = (scene.session, &scene.session.run);
        let selected = session.selected_transition();
        let actions = around(run, selected);
        let idle = if session.threads().len() <= IDLE_LANES { session.threads() } else { &[] };
        let diagram = Diagram::of(run, &actions, idle, scene.notation);
        // Keys grow along the order, so nothing outside this range can relate two drawn actions.
        let keys = || actions.iter().filter_map(|&action| run.key(action));
        let range = keys().min()..=keys().max();
        let within = |others: Vec<Transition>| {
            Vec::from_iter(others.into_iter().filter(|&other| range.contains(&run.key(other))))
        };
        let past = closure(selected, |action| within(run.game().causes(action)));
        let future = closure(selected, |action| within(run.game().consequences(action)));
        let relations =
            actions.iter().map(|action| match (past.contains(action), future.contains(action)) {
                (true, true) => CausalRelation::Selected,
                (true, false) => CausalRelation::Cause,
                (false, true) => CausalRelation::Consequence,
                (false, false) => CausalRelation::Concurrent,
            });
        Self {
            diagram,
            relations: relations.collect(),
            labels: actions.iter().map(|&action| head(scene.words().label(action), 14)).collect(),
            left_out: run.done().len().saturating_sub(keys().count()),
        }
    }

    pub fn draw(&self, scene: Scene, mut stage: Stage) {
        let (run, Diagram { lanes, events, rows }) = (&scene.session.run, &self.diagram);
        let note = match self.left_out {
            0 => "◉ selected  ○ selected, and not done yet  time runs down".to_owned(),
            more => format!("time runs down  {} more, further away, are not drawn", Grouped(more)),
        };
        let inner = stage.frame("Causes", &note);
        let lists = self.lists(inner.width.into());
        let lists_height = if inner.height >= 8 { lists.len() as u16 } else { 0 };
        let [names, area, below] =
            Layout::vertical([Length(1), Fill(1), Length(lists_height)]).areas(inner);
        Text::from(lists).render(below, stage.buffer);

        let labelled = || events.iter().zip(&self.labels);
        let done = labelled().filter(|(event, _)| run.key(event.transition).is_some());
        let names_widths = lanes.iter().map(|lane| lane.name.width() + 1);
        let widest = done.map(|(_, label)| label.width() + 4).chain(names_widths);
        let fair = (usize::from(area.width) / lanes.len().max(1)).min(14);
        let across = widest.max().unwrap_or(0).max(fair) as i32;
        // Where there is room, a stretch of line goes between each two rows.
        let down = if 2 * *rows <= usize::from(area.height) { 2 } else { 1 };
        let at =
            |lane: usize, row: usize| Point { x: lane as i32 * across, y: row as i32 * down + 1 };
        let ends =
            labelled().map(|(event, label)| at(event.lanes[0], 0).x + label.width() as i32 + 2);
        let names_end =
            lanes.iter().enumerate().map(|(index, lane)| at(index, 0).x + lane.name.width() as i32);
        let width = ends.chain(names_end).max().unwrap_or(0).max(lanes.len() as i32 * across - 2);
        let size = Point::new(width, at(0, *rows).y.max(area.height.into()));
        let selected = self.relations.iter().position(|&own| own == CausalRelation::Selected);
        let focus = selected.into_iter().flat_map(|event| {
            let DrawnEvent { lanes, row, .. } = &events[event];
            let (first, last) = (at(lanes[0], *row), at(lanes[lanes.len() - 1], *row));
            [(first, last.plus(0, 2)), (first.plus(0, -2), first.plus(across, 0))]
        });
        let mut canvas = Canvas::new(stage, area, size, &Vec::from_iter(focus));

        for (index, lane) in lanes.iter().enumerate() {
            let (top, bottom) = (at(index, lane.rows.0), at(index, lane.rows.1));
            let corners = match lane.origin.map(|(_, from)| at(from, lane.rows.0)) {
                Some(fork) => vec![fork.plus(0, -1), fork, top, bottom],
                None => vec![Point { y: 0, ..top }, bottom],
            };
            canvas.line(0, &corners, theme::FAINT);
        }
        for ((event, label), &relation) in labelled().zip(&self.relations) {
            let (own, joint) = match relation {
                CausalRelation::Selected => {
                    (scene.lit(), theme::keyed(scene.session.selected_key()))
                }
                other => (style(other), style(other)),
            };
            let dots = Vec::from_iter(event.lanes.iter().map(|&lane| at(lane, event.row)));
            canvas.line(1, &dots, joint);
            let glyph = if run.key(event.transition).is_some() { glyph(relation) } else { '○' };
            dots.iter().for_each(|&dot| canvas.put(dot, glyph, own));
            canvas.text(dots[0].plus(1, 0), [span(format!(" {label} "), own)]);
            canvas.target(dots[0], label.width() as i32 + 3, event.transition);
        }
        canvas.grow_up(names.height);
        let top = canvas.sight().0.y;
        for (index, lane) in lanes.iter().enumerate().filter(|_| !names.is_empty()) {
            canvas.text(Point { y: top, ..at(index, 0) }, [span(lane.name.clone(), theme::STRONG)]);
        }
    }

    fn lists(&self, room: usize) -> Vec<Line<'static>> {
        let order = self.diagram.in_order();
        let list = |relation, name: &str| {
            let mut members =
                Vec::from_iter(order.iter().filter(|&&event| self.relations[event] == relation));
            if relation != CausalRelation::Consequence {
                members.reverse();
            }
            let more = when(self.left_out > 0, "+");
            let lead = format!("{} {name:16}{:>3}{more}  ", glyph(relation), members.len());
            let lead = span(lead, style(relation));
            let labels = members
                .into_iter()
                .flat_map(|&event| [span(self.labels[event].clone(), theme::PLAIN), faint("  ")]);
            Line::from(rich::clip([lead].into_iter().chain(labels), room))
        };
        match self.relations.contains(&CausalRelation::Selected) {
            true => vec![
                list(CausalRelation::Cause, "its causes"),
                list(CausalRelation::Consequence, "its consequences"),
                list(CausalRelation::Concurrent, "concurrent"),
            ],
            false => Vec::new(),
        }
    }
}

fn glyph(relation: CausalRelation) -> char {
    match relation {
        CausalRelation::Selected => '◉',
        CausalRelation::Cause => '▲',
        CausalRelation::Consequence => '▼',
        CausalRelation::Concurrent => '●',
    }
}

fn style(relation: CausalRelation) -> ratatui::style::Style {
    match relation {
        CausalRelation::Cause => theme::KEY_PLACE,
        CausalRelation::Consequence => theme::REVERSING,
        CausalRelation::Selected | CausalRelation::Concurrent => theme::PLAIN,
    }
}
