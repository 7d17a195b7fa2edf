//! Causes: the actions done as a partial order, and how each stands to the selection.
//!
//! Each action has a row, in the order of firing, with its key and label at the left. Its dots are
//! on the lanes of the threads that take part, each beside the state that it leaves that thread in.

use unicode_width::UnicodeWidthStr;

use super::camera::Camera;
use crate::base::id::{IndexSet, closure};
use crate::base::text::{Grouped, head, when};
use crate::engine::{Naming, Run, TermMarking, sender_first};
use crate::export::Referent;
use crate::export::draw::{Diagram, DrawnEvent, Figure, Lane, Point, RowOrder};
use crate::export::panes::{Room, Scene};
use crate::export::picture::{Canvas, GridBox};
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, gap, span};
use crate::net::{Move, Node, Transition};
use crate::ui::app::target::Target;
use crate::ui::app::view_model::live::{FigurePart, Light, LiveFigure};
use crate::ui::app::view_model::panel::Panel;

/// Of a longer run, only so many actions around the selection are drawn. A browser takes long over
/// each mark of a figure, in sight or not.
const MOST_IN_CELLS: usize = 240;
const MOST_IN_A_FIGURE: usize = 60;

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
    lanes: Vec<LaneHeading>,
    key_width: usize,
    left_out: usize,
}

#[derive(Default)]
struct LaneHeading {
    name: String,
    /// The state that it is in now. It is empty if the lane has split.
    now: String,
}

/// The done actions nearest to `centre`, by causes and consequences.
fn around(run: &Run, centre: Option<Transition>, most: usize) -> IndexSet<Transition> {
    let mut near = IndexSet::from_iter(centre);
    let mut latest = run.actions().rev();
    let mut next = 0;
    while near.len() < most {
        let Some(&action) = near.get_index(next) else {
            let Some(other) = latest.next() else { break };
            near.insert(other);
            continue;
        };
        let neighbours = [run.game().causes(action), run.game().consequences(action)];
        near.extend(neighbours.into_iter().flatten().take(most));
        next += 1;
    }
    near.sort_by_cached_key(|&action| run.key(action).unwrap_or(run.next_key()));
    near
}

fn label(scene: Scene, action: Transition) -> String {
    format!("{}{}", scene.final_sign(action), head(scene.words().label(action), 14))
}

impl CausesView {
    pub fn of(scene: Scene) -> Self {
        Self::with_at_most(MOST_IN_CELLS, scene)
    }

    pub fn for_figure(scene: Scene) -> Self {
        Self::with_at_most(MOST_IN_A_FIGURE, scene)
    }

    fn with_at_most(most: usize, scene: Scene) -> Self {
        const IDLE_LANES: usize = 12;
        let (session, run) = (scene.session, &scene.session.run);
        let selected = session.selected_transition();
        let actions = around(run, selected, most);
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
            labels: actions.iter().map(|&action| label(scene, action)).collect(),
            key_width: keys().map(|key| run.shown(key).width()).max().unwrap_or(0).clamp(3, 12),
            left_out: run.done().len().saturating_sub(keys().count()),
        }
    }

    pub fn panel(&self, scene: Scene, camera: &mut Camera, room: Room) -> Panel {
        let has_partners = self.diagram.events.iter().any(|event| event.lanes.len() > 1);
        let partners = when(has_partners, "  » to the receiver");
        let legend = match self.left_out {
            0 => format!("in firing order{partners}  ◉ selected  ○ not done yet"),
            more => format!("in firing order{partners}  {} more are not drawn", Grouped(more)),
        };
        let lists = if room.height >= 10 { self.lists(room.width) } else { Vec::new() };
        let above = Room { height: room.height - lists.len(), ..room };
        Panel::picture("Causes", legend, self.paint(scene, camera, above).finish(lists))
    }

    pub fn figure(&self, scene: Scene) -> Figure {
        let is_exact = scene.naming == Naming::Exact && scene.session.shows_marking();
        let naming = if is_exact { Naming::Exact } else { Naming::Components };
        Figure::of_causes(&scene.session.run, &self.diagram, naming)
    }

    pub fn live_panel(&self, scene: Scene, room: Room) -> Panel {
        if self.diagram.events.is_empty() {
            return Panel::prose("Causes", "Nothing is done, so there are no causes.", room);
        }
        let (run, events) = (&scene.session.run, &self.diagram.events);
        let mut figure = LiveFigure::new(&self.figure(scene), |referent| {
            let is_it = |event: &DrawnEvent| Referent::Transition(event.transition) == referent;
            let Some(event) = events.iter().position(is_it) else { return FigurePart::default() };
            let transition = events[event].transition;
            let is_done = run.key(transition).is_some();
            FigurePart {
                target: Some(Target::Mark(referent)),
                can_fire: !is_done,
                can_undo: is_done && run.is_enabled(Move::reverse(transition)),
                light: match self.relations[event] {
                    CausalRelation::Selected => Some(Light::Selected),
                    CausalRelation::Cause => Some(Light::Cause),
                    CausalRelation::Consequence => Some(Light::Consequence),
                    CausalRelation::Concurrent => None,
                },
            }
        });
        figure.below = self.lists(room.width);
        let legend = match self.left_out {
            0 => "Time runs downwards.".to_owned(),
            more => format!("Time runs downwards. {} more are not drawn.", Grouped(more)),
        };
        Panel::figure("Causes", legend, figure)
    }

    /// The lanes' names are in the first row, their states now in the last, and the actions in a
    /// gutter at the left. Those stay in sight while the lanes move under them.
    fn paint(&self, scene: Scene, camera: &mut Camera, room: Room) -> Canvas {
        let Diagram { lanes, events, rows } = &self.diagram;
        let footer = if self.lanes.iter().any(|lane| !lane.now.is_empty()) { 1 } else { 0 };
        let height = room.height.saturating_sub(1 + footer);
        let actions = Vec::from_iter((0..events.len()).map(|event| self.action(scene, event)));
        let widest = actions.iter().map(|action| rich::width(action)).max().unwrap_or(0);
        let gutter = (widest.max(3) + 2).min(room.width);
        // Lanes are whole or out of sight, and each has room for a dot and a short state.
        let longest = self.lanes.iter().map(|lane| lane.name.width() + 1).max().unwrap_or(0);
        let width = room.width - gutter;
        let across = (width / lanes.len().max(1)).clamp(longest.clamp(9, 16), 32);
        let width = width.min(across * (width / across).max(1));
        // Where there is room, a stretch of line goes between each two rows.
        let grid = Point::new(across as i32, if 2 * *rows <= height { 2 } else { 1 });

        let size =
            Point::new(cell(grid, lanes.len(), 0).x, cell(grid, 0, *rows).y.max(height as i32));
        let window = GridBox::at(Point::new(gutter as i32, 1), Room { width, height });
        let mut canvas = camera.frame(size, &self.focus(grid), window);
        self.paint_lanes(&mut canvas, grid);
        for event in 0..events.len() {
            self.paint_event(scene, event, &mut canvas, grid);
        }

        let sight = canvas.sight();
        let with_headings = Room { width, height: height + 1 + footer };
        canvas.move_to(GridBox::at(window.first.plus(0, -1), with_headings));
        for (index, LaneHeading { name, now }) in self.lanes.iter().enumerate() {
            for (text, y) in [(name, sight.first.y - 1), (now, sight.last.y + 1)] {
                let at = Point::new(cell(grid, index, 0).x, y);
                canvas.text(at, [span(head(text, across - 1), SpanRole::Strong)], None);
            }
        }
        canvas.move_to(GridBox::at(
            Point::new(0, 1),
            Room { width: gutter, height: height + footer },
        ));
        let left = canvas.sight().first.x;
        canvas.text(Point::new(left, sight.last.y + 1), [faint("now")], None);
        for (event, action) in events.iter().zip(actions) {
            let at = Point::new(left, cell(grid, 0, event.row).y);
            if at.y <= sight.last.y {
                let referent = Referent::Transition(event.transition);
                canvas.handle(at, gutter as i32, referent);
                canvas.text(at, action, Some(referent));
            }
        }
        canvas
    }

    /// The last dot of the selection, and then its first, each with a few rows around it.
    fn focus(&self, grid: Point) -> Vec<GridBox> {
        let is_selected = |relation: &CausalRelation| *relation == CausalRelation::Selected;
        let Some(selected) = self.relations.iter().position(is_selected) else { return Vec::new() };
        let DrawnEvent { lanes, row, .. } = &self.diagram.events[selected];
        let around = |&lane: &usize| {
            let dot = cell(grid, lane, *row);
            GridBox { first: dot.plus(0, -3), last: dot.plus(grid.x - 1, 3) }
        };
        [lanes.last(), lanes.first()].into_iter().flatten().map(around).collect()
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
        let label_role = match self.relations[event] {
            CausalRelation::Selected => scene.lit(),
            other => role(other),
        };
        let mut spans = vec![
            span(text, key.map_or(SpanRole::Plain, SpanRole::Action)),
            span(self.labels[event].clone(), label_role),
        ];
        let events = &self.diagram.events;
        for opener in
            events[event].openers.iter().filter_map(|&opener| run.key(events[opener].transition))
        {
            spans.extend([faint(" after "), span(run.shown(opener), SpanRole::Action(opener))]);
        }
        spans
    }

    fn paint_lanes(&self, canvas: &mut Canvas, grid: Point) {
        for (index, lane) in self.diagram.lanes.iter().enumerate() {
            let is_running = !self.lanes[index].now.is_empty();
            let (top, mut bottom) =
                (cell(grid, index, lane.rows.0), cell(grid, index, lane.rows.1));
            if is_running {
                bottom.y = canvas.sight().last.y.max(bottom.y) + 1;
            }
            let corners = match lane.origin.map(|(_, from)| cell(grid, from, lane.rows.0)) {
                Some(fork) => vec![fork.plus(0, -1), fork, top, bottom],
                None => vec![Point { y: -1, ..top }, bottom],
            };
            canvas.line(0, &corners, SpanRole::Faint, None);
        }
    }

    fn paint_event(&self, scene: Scene, index: usize, canvas: &mut Canvas, grid: Point) {
        let (run, event, relation) =
            (&scene.session.run, &self.diagram.events[index], self.relations[index]);
        let dots = Vec::from_iter(event.lanes.iter().map(|&lane| cell(grid, lane, event.row)));
        if !(canvas.sight().first.y..=canvas.sight().last.y).contains(&cell(grid, 0, event.row).y) {
            return;
        }
        let referent = Referent::Transition(event.transition);
        let (dot_role, joint, towards) = match relation {
            CausalRelation::Selected => (scene.lit(), scene.tinted(), scene.tinted()),
            CausalRelation::Cause => (role(relation), role(relation), SpanRole::Accent),
            CausalRelation::Consequence => {
                (role(relation), role(relation), SpanRole::StrongConsequence)
            }
            CausalRelation::Concurrent => (role(relation), role(relation), SpanRole::Strong),
        };
        canvas.line(1, &dots, joint, Some(referent));
        let glyph = if run.key(event.transition).is_some() { glyph(relation) } else { "○" };
        for &dot in &dots {
            canvas.text(dot, [span(glyph, dot_role)], Some(referent));
            canvas.handle(dot, grid.x - 1, referent);
        }
        let Some(TermMarking { net, .. }) = run.term() else { return };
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
            canvas.text(
                dot.plus(1, 0),
                [span(format!(" {state} "), SpanRole::Plain)],
                Some(referent),
            );
        }
        if let ([(sender, _), (receiver, _)], Some(last)) = (&ends[..], dots.last()) {
            let sign = if sender.x < receiver.x { "»" } else { "«" };
            canvas.text(last.plus(-1, 0), [span(sign, towards)], Some(referent));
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
            let lead = span(lead, role(relation));
            let labels = members
                .into_iter()
                .map(|&event| vec![span(self.labels[event].clone(), SpanRole::Plain), gap(1)]);
            let labels = rich::items(labels, room.saturating_sub(lead.width()));
            Spans::from_iter([lead].into_iter().chain(labels))
        };
        if !self.relations.contains(&CausalRelation::Selected) {
            return Vec::new();
        }
        vec![
            list(CausalRelation::Cause, "its causes"),
            list(CausalRelation::Consequence, "its consequences"),
            list(CausalRelation::Concurrent, "concurrent"),
        ]
    }
}

/// Where a lane meets a row, if they are `grid` apart.
fn cell(grid: Point, lane: usize, row: usize) -> Point {
    Point::new(lane as i32 * grid.x, (row as i32 + 1) * grid.y - 1)
}

/// A lane's name, and its state now. It is called as in the other panes.
fn heading(scene: Scene, lane: &Lane) -> LaneHeading {
    let run = &scene.session.run;
    let (Some(start), Some(TermMarking { net, .. })) = (lane.start, run.term()) else {
        return LaneHeading::default();
    };
    let is_exact = scene.naming == Naming::Exact && scene.session.shows_marking();
    let name = if is_exact && net.started_as(start).is_none() {
        lane.name(run, scene.notation).to_string()
    } else {
        scene.component(start).unwrap_or_default()
    };
    let now =
        scene.session.components.index(net, start).map(|index| scene.session.threads()[index]);
    let state = now.map(|now| head(net.terms.print(scene.notation).term(net[now].written), 32));
    LaneHeading { name, now: state.unwrap_or_default() }
}

fn glyph(relation: CausalRelation) -> &'static str {
    match relation {
        CausalRelation::Selected => "◉",
        CausalRelation::Cause => "▲",
        CausalRelation::Consequence => "▼",
        CausalRelation::Concurrent => "●",
    }
}

fn role(relation: CausalRelation) -> SpanRole {
    match relation {
        CausalRelation::Cause => SpanRole::Cause,
        CausalRelation::Consequence => SpanRole::Consequence,
        CausalRelation::Selected | CausalRelation::Concurrent => SpanRole::Plain,
    }
}
