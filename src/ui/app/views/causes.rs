//! Causes: the actions done as a partial order, and how each stands to the selection.
//!
//! Each action has a row, in the order of firing, with its key and label at the left. Its dots are
//! on the lanes of the threads that take part, each beside the state that it leaves that thread in.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::stage::Stage;
use crate::base::id::{IndexSet, closure};
use crate::base::text::{Grouped, head, when};
use crate::engine::{Naming, Run, TermMarking, sender_first};
use crate::export::draw::{Diagram, DrawnEvent, Lane, Point, RowOrder};
use crate::export::panes::Scene;
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, gap, span};
use crate::net::{Node, Transition};
use crate::ui::app::theme;
use crate::work::session::Vocabulary;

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
    /// For each lane: its name, and the state that it is in now, unless it has split.
    lanes: Vec<[String; 2]>,
    key_width: usize,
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
        let diagram = Diagram::of(run, &actions, idle, RowOrder::Firing);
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
            lanes: diagram.lanes.iter().map(|lane| heading(scene, lane)).collect(),
            diagram,
            relations: relations.collect(),
            labels: actions.iter().map(|&action| head(scene.words().label(action), 14)).collect(),
            key_width: keys().map(|key| run.shown(key).width()).max().unwrap_or(0).clamp(3, 12),
            left_out: run.done().len().saturating_sub(keys().count()),
        }
    }

    pub fn draw(&self, scene: Scene, mut stage: Stage) {
        let Diagram { lanes, events, rows } = &self.diagram;
        let has_partners = events.iter().any(|event| event.lanes.len() > 1);
        let partners = when(has_partners, "  » to the receiver");
        let note = match self.left_out {
            0 => format!("in firing order{partners}  ◉ selected  ○ not done yet"),
            more => format!("in firing order{partners}  {} more are not drawn", Grouped(more)),
        };
        let inner = stage.frame("Causes", &note);
        let lists = if inner.height >= 10 { self.lists(inner.width.into()) } else { Vec::new() };
        let has_states = self.lanes.iter().any(|[_, now]| !now.is_empty());
        let [_, chart, now, below] = Layout::vertical([
            Length(1),
            Fill(1),
            Length(has_states.into()),
            Length(lists.len() as u16),
        ])
        .areas(inner);
        theme::put_lines(&lists, below, stage.buffer);

        let actions = Vec::from_iter((0..events.len()).map(|event| self.action(scene, event)));
        let gutter = actions.iter().map(|action| rich::width(action)).max().unwrap_or(0).max(3) + 2;
        let [gutter, mut area] = Layout::horizontal([Length(gutter as u16), Fill(1)]).areas(chart);
        // Lanes are whole or out of sight, and each has room for a dot and a short state.
        let longest = self.lanes.iter().map(|[name, _]| name.width() + 1).max().unwrap_or(0);
        let across = (usize::from(area.width) / lanes.len().max(1)).clamp(longest.clamp(9, 16), 32);
        area.width = area.width.min((across * (usize::from(area.width) / across).max(1)) as u16);
        // Where there is room, a stretch of line goes between each two rows.
        let down = if 2 * *rows <= usize::from(area.height) { 2 } else { 1 };
        let grid = Point::new(across as i32, down);

        let size = Point::new(
            cell(grid, lanes.len(), 0).x,
            cell(grid, 0, *rows).y.max(area.height.into()),
        );
        let selected = self.relations.iter().position(|&own| own == CausalRelation::Selected);
        let focus = selected.into_iter().flat_map(|event| {
            let DrawnEvent { lanes, row, .. } = &events[event];
            [lanes[lanes.len() - 1], lanes[0]].map(|lane| {
                let dot = cell(grid, lane, *row);
                (dot.plus(0, -3), dot.plus(grid.x - 1, 3))
            })
        });
        let mut canvas = Canvas::new(stage, area, size, &Vec::from_iter(focus));
        self.paint_lanes(&mut canvas, grid);
        (0..events.len()).for_each(|event| self.paint_event(scene, event, &mut canvas, grid));

        // The names, the states now and the actions stay in sight while the lanes move under them.
        let (corner, end) = canvas.sight();
        canvas.move_to(Rect {
            y: area.y.saturating_sub(1),
            height: area.height + 1 + now.height,
            ..area
        });
        for (index, [name, state]) in self.lanes.iter().enumerate() {
            let x = cell(grid, index, 0).x;
            canvas.text(
                Point::new(x, corner.y - 1),
                [span(head(name, across - 1), SpanRole::Strong)],
            );
            canvas
                .text(Point::new(x, end.y + 1), [span(head(state, across - 1), SpanRole::Strong)]);
        }
        canvas.move_to(Rect { height: gutter.height + now.height, ..gutter });
        let left = canvas.sight().0.x;
        canvas.text(Point::new(left, end.y + 1), [faint("now")]);
        for (event, action) in events.iter().zip(actions) {
            let at = Point::new(left, cell(grid, 0, event.row).y);
            if at.y <= end.y {
                canvas.target(at, gutter.width.into(), event.transition);
                canvas.text(at, action);
            }
        }
    }

    /// An event's key and label.
    fn action(&self, scene: Scene, event: usize) -> Spans {
        let run = &scene.session.run;
        let key = run.key(self.diagram.events[event].transition);
        let column = self.key_width;
        let text = format!(
            "{:>column$} ",
            key.map(|key| head(run.shown(key), column)).unwrap_or_default()
        );
        let own = match self.relations[event] {
            CausalRelation::Selected => scene.lit(),
            other => style(other),
        };
        vec![
            span(text, key.map_or(SpanRole::Plain, SpanRole::Action)),
            span(self.labels[event].clone(), own),
        ]
    }

    fn paint_lanes(&self, canvas: &mut Canvas, grid: Point) {
        for (index, lane) in self.diagram.lanes.iter().enumerate() {
            let is_running = !self.lanes[index][1].is_empty();
            let (top, mut bottom) =
                (cell(grid, index, lane.rows.0), cell(grid, index, lane.rows.1));
            bottom.y = if is_running { canvas.sight().1.y.max(bottom.y) + 1 } else { bottom.y };
            let corners = match lane.origin.map(|(_, from)| cell(grid, from, lane.rows.0)) {
                Some(fork) => vec![fork.plus(0, -1), fork, top, bottom],
                None => vec![Point { y: -1, ..top }, bottom],
            };
            canvas.line(0, &corners, SpanRole::Faint);
        }
    }

    fn paint_event(&self, scene: Scene, index: usize, canvas: &mut Canvas, grid: Point) {
        let (run, event, relation) =
            (&scene.session.run, &self.diagram.events[index], self.relations[index]);
        let dots = Vec::from_iter(event.lanes.iter().map(|&lane| cell(grid, lane, event.row)));
        if !(canvas.sight().0.y..=canvas.sight().1.y).contains(&cell(grid, 0, event.row).y) {
            return;
        }
        let (own, joint) = match relation {
            CausalRelation::Selected => (scene.lit(), scene.tinted()),
            other => (style(other), style(other)),
        };
        canvas.line(1, &dots, joint);
        let glyph = if run.key(event.transition).is_some() { glyph(relation) } else { '○' };
        for &dot in &dots {
            canvas.put(dot, glyph, own);
            canvas.target(dot, grid.x - 1, event.transition);
        }
        let Some(TermMarking { net, .. }) = run.process() else { return };
        let dot_of = |prefix: Node| {
            let start = Some(net.thread_start(net[prefix].thread));
            let lane = event.lanes.iter().find(|&&lane| self.diagram.lanes[lane].start == start)?;
            Some((cell(grid, *lane, event.row), prefix))
        };
        let ends =
            Vec::from_iter(sender_first(net, event.transition).into_iter().filter_map(dot_of));
        for &(dot, prefix) in &ends {
            // The joint needs two cells before the next lane, for its sign.
            let room = grid.x - if dots.last() == Some(&dot) { 3 } else { 4 };
            let state =
                head(net.terms.print(scene.notation).term(net.after(prefix)), room as usize);
            canvas.text(dot.plus(1, 0), [span(format!(" {state} "), SpanRole::Plain)]);
        }
        if let ([(sender, _), (receiver, _)], Some(last)) = (&ends[..], dots.last()) {
            canvas.put(
                last.plus(-1, 0),
                if sender.x < receiver.x { '»' } else { '«' },
                match relation {
                    CausalRelation::Selected => joint,
                    CausalRelation::Cause => SpanRole::Accent,
                    CausalRelation::Consequence => SpanRole::StrongConsequence,
                    CausalRelation::Concurrent => SpanRole::Strong,
                },
            );
        }
    }

    fn lists(&self, room: usize) -> Vec<Spans> {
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
                .map(|&event| vec![span(self.labels[event].clone(), SpanRole::Plain), gap(1)]);
            let labels = rich::items(labels, room.saturating_sub(lead.width()));
            Spans::from_iter([lead].into_iter().chain(labels))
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

/// Where a lane meets a row, if they are `grid` apart.
fn cell(grid: Point, lane: usize, row: usize) -> Point {
    Point::new(lane as i32 * grid.x, (row as i32 + 1) * grid.y - 1)
}

/// A lane's name, and its state now. It is called as in the other panes.
fn heading(scene: Scene, lane: &Lane) -> [String; 2] {
    let run = &scene.session.run;
    let Some((start, TermMarking { net, .. })) = lane.start.zip(run.process()) else {
        return Default::default();
    };
    let is_exact = scene.naming == Naming::Exact && scene.session.vocabulary == Vocabulary::Names;
    let name = match is_exact && net.started_as(start).is_none() {
        true => lane.name(run, scene.notation).to_string(),
        false => scene.component(start).unwrap_or_default(),
    };
    let now =
        scene.session.components.index(net, start).map(|index| scene.session.threads()[index]);
    let state = now.map(|now| head(net.terms.print(scene.notation).term(net[now].written), 32));
    [name, state.unwrap_or_default()]
}

fn glyph(relation: CausalRelation) -> char {
    match relation {
        CausalRelation::Selected => '◉',
        CausalRelation::Cause => '▲',
        CausalRelation::Consequence => '▼',
        CausalRelation::Concurrent => '●',
    }
}

fn style(relation: CausalRelation) -> SpanRole {
    match relation {
        CausalRelation::Cause => SpanRole::Cause,
        CausalRelation::Consequence => SpanRole::Consequence,
        CausalRelation::Selected | CausalRelation::Concurrent => SpanRole::Plain,
    }
}
