//! A state graph laid out in cells, with time running to the right, and the marker on it.
//!
//! All lines that join belong to one state, so a step's direction is marked at its label. The
//! layout does not depend on the marker.

use std::cmp::Ordering;

use unicode_width::UnicodeWidthStr;

use super::camera::Camera;
use crate::analysis::space::{NearGraph, NearStep, Route};
use crate::base::limit::Limit;
use crate::base::search::State;
use crate::engine::Run;
use crate::export::Referent;
use crate::export::draw::{
    Caption, ChartState, ChartStep, Figure, Legend, Plan, Point, Prospect, Shown, StateChart, Wire,
};
use crate::export::panes::{Room, Scene};
use crate::export::picture::{Canvas, GridBox};
use crate::export::span::{SpanRole, Spans, gap, span};
use crate::net::{Direction, Move};
use crate::syntax::term::{History, Notation};
use crate::ui::app::target::Target;
use crate::ui::app::view_model::live::{FigurePart, Light, LiveFigure};

/// Where a run is in the graph.
pub struct Marker {
    pub history: History,
    pub route: Route,
    /// This state and the one that the selection leads to.
    pub here: MarkedState,
    pub next: Option<MarkedState>,
    /// What can be done or undone, each with the step that it takes or takes back.
    pub moves: Vec<(Move, NearStep)>,
    pub way: Vec<NearStep>,
}

#[derive(Clone, Copy)]
pub struct MarkedState {
    pub state: State,
    /// The same without its history.
    pub process: State,
}

pub struct StateDrawing {
    pub graph: NearGraph,
    /// Whether it has all states from the initial one.
    pub is_whole: bool,
    chart: StateChart,
    plan: Plan,
}

/// What stands after a state's caption.
fn outlook(state: &ChartState) -> &'static str {
    match state.prospect {
        Prospect::Deadlock => "deadlock",
        Prospect::Finished if state.caption.text != "0" => "terminated",
        Prospect::GoesOn => "┄",
        Prospect::Drawn | Prospect::Finished => "",
    }
}

fn state_name(chart: &StateChart, index: usize) -> Spans {
    let state = &chart.states[index];
    let (glyph, role) = if index == chart.here {
        ('◉', SpanRole::Chosen)
    } else if chart.steps.iter().any(|step| step.is_taken && step.from == index) {
        ('○', SpanRole::Strong)
    } else {
        ('○', SpanRole::Plain)
    };
    let warning =
        if state.prospect == Prospect::Deadlock { SpanRole::Bad } else { SpanRole::Faint };
    vec![
        span(format!("{glyph} {}", state.caption.text), role),
        gap(1),
        span(outlook(state), warning),
    ]
}

impl StateDrawing {
    pub fn of(
        run: &Run,
        graph: NearGraph,
        states: Vec<ChartState>,
        notation: Notation,
        room: Room,
    ) -> Result<Self, Limit> {
        let index = |state| graph.states.get_index_of(state).unwrap_or(0);
        let steps = graph.steps.keys().map(|step| ChartStep {
            from: index(&step.from),
            to: index(&step.to),
            label: Caption::of_label(run, &step.label, notation),
            undo: Shown::No,
            is_taken: false,
        });
        let chart = StateChart { states, steps: steps.collect(), here: 0 };
        let states = chart
            .states
            .iter()
            .map(|state| state.caption.text.width() + outlook(state).width() + 3);
        let steps = chart.steps.iter().map(|step| step.label.text.width() + 4);
        let widths = Vec::from_iter(states.chain(steps).map(|width| width as i32));
        Ok(Self {
            plan: chart.plan(&widths, Point::new(room.width as i32, room.height as i32))?,
            chart,
            graph,
            is_whole: false,
        })
    }

    pub fn fits(&self, room: Room) -> bool {
        self.plan.size.x as usize <= room.width && self.plan.size.y as usize <= room.height
    }

    pub fn has(&self, prospect: Prospect) -> bool {
        self.chart.states.iter().any(|state| state.prospect == prospect)
    }

    pub fn crossings(&self) -> usize {
        self.plan.crossings()
    }

    pub fn holds(&self, marker: &Marker) -> bool {
        self.graph.states.contains_key(&marker.here.state)
            && marker.moves.iter().all(|(_, step)| self.graph.steps.contains_key(step))
    }

    /// The graph with the marker in it. A marking knows what can be undone from it, so there every
    /// undo edge is drawn. Of a state without history, only the run knows.
    pub fn marked(&self, marker: &Marker) -> StateChart {
        let mut chart = self.chart.clone();
        chart.here = self.graph.states.get_index_of(&marker.here.state).unwrap_or(0);
        // Past a step that is out of sight, an earlier lap of a cycle would look like a way ahead.
        let way = Vec::from_iter(
            marker.way.iter().take_while(|&step| self.graph.steps.contains_key(step)),
        );
        for (drawn, (step, &is_reversible)) in chart.steps.iter_mut().zip(&self.graph.steps) {
            let can_undo = match marker.history {
                History::Kept => is_reversible,
                History::Forgotten => marker.along(step, Direction::Reverse).next().is_some(),
            };
            drawn.undo = if can_undo { Shown::Yes } else { Shown::No };
            drawn.is_taken = way.contains(&step);
        }
        chart
    }

    /// The step that the selection takes, or takes back.
    fn chosen(&self, scene: Scene, marker: &Marker) -> Option<usize> {
        let selected = scene.session.pictured_move();
        let (_, step) = marker.moves.iter().find(|&&(enabled, _)| Some(enabled) == selected)?;
        self.graph.steps.get_index_of(step)
    }

    /// Each step stands for a move that takes it or takes it back, if one is enabled now.
    fn referents(&self, scene: Scene, marker: &Marker) -> Vec<Option<Referent>> {
        let (chosen, selected) = (self.chosen(scene, marker), scene.session.pictured_move());
        Vec::from_iter(self.graph.steps.keys().enumerate().map(|(index, step)| {
            let mut moves = Direction::BOTH.into_iter().flat_map(|way| marker.along(step, way));
            let enabled = if chosen == Some(index) { selected } else { moves.next() };
            Some(Referent::Transition(enabled?.transition))
        }))
    }

    pub fn live(&self, scene: Scene, marker: &Marker) -> Result<LiveFigure, Limit> {
        let (chart, chosen) = (self.marked(marker), self.chosen(scene, marker));
        let referents = self.referents(scene, marker);
        let is_enabled = |index: usize, direction| {
            let step = self.graph.steps.get_index(index);
            step.is_some_and(|(step, _)| marker.along(step, direction).next().is_some())
        };
        // The panel has the legend, so that it stays in sight while the figure moves.
        let figure = Figure::of_chart(&chart, &Legend::default())?;
        Ok(LiveFigure::new(&figure, |referent| match referent {
            Referent::Step(index) => FigurePart {
                target: referents[index].map(Target::Mark),
                can_fire: is_enabled(index, Direction::Forward),
                can_undo: is_enabled(index, Direction::Reverse),
                light: (chosen == Some(index)).then_some(Light::Selected),
            },
            _ if referent == Referent::State(chart.here) => {
                FigurePart { light: Some(Light::Here), ..FigurePart::default() }
            }
            _ => FigurePart::default(),
        }))
    }

    /// The plan's nodes are the states, and after them the labels of the steps.
    pub fn paint(&self, scene: Scene, marker: &Marker, camera: &mut Camera, room: Room) -> Canvas {
        let (chart, chosen) = (self.marked(marker), self.chosen(scene, marker));
        let first_label = chart.states.len();
        let focus = [Some(chart.here), chosen.map(|step| first_label + step)].into_iter().flatten();
        let focus = Vec::from_iter(focus.filter_map(|node| GridBox::around(self.plan.cells(node))));
        let mut canvas = camera.frame(self.plan.size, &focus, GridBox::at(Point::default(), room));

        let referents = self.referents(scene, marker);
        let step_of = |wire: &Wire| wire.link.other(wire.place) - first_label;
        let mut paint_wires = |role, is_wanted: &dyn Fn(usize) -> bool| {
            for wire in self.plan.wires.iter().filter(|wire| is_wanted(step_of(wire))) {
                canvas.line(wire.place, &wire.corners, role, referents[step_of(wire)]);
            }
        };
        paint_wires(SpanRole::Faint, &|step| !chart.steps[step].is_taken);
        paint_wires(SpanRole::Strong, &|step| chart.steps[step].is_taken);
        paint_wires(scene.tinted(), &|step| chosen == Some(step));

        for (index, &(_, at)) in self.plan.nodes.iter().take(first_label).enumerate() {
            canvas.text(at, state_name(&chart, index), Some(Referent::State(index)));
        }
        for (index, step) in chart.steps.iter().zip(self.graph.steps.keys()).enumerate() {
            let [start, end] = self.plan.cells(first_label + index);
            canvas.text(
                start,
                self.step(scene, marker, step, chosen == Some(index)),
                referents[index],
            );
            if let Some(referent) = referents[index] {
                canvas.handle(start, end.x - start.x + 1, referent);
            }
        }
        canvas
    }

    /// A step's label, with the head of the step at one end and that of its undo at the other. Each
    /// is in colour if it can fire now.
    fn step(
        &self,
        scene: Scene,
        marker: &Marker,
        (drawn, step): (&ChartStep, &NearStep),
        is_chosen: bool,
    ) -> Spans {
        let rest = match (drawn.is_taken, is_chosen) {
            (_, true) => scene.tinted(),
            (true, _) => SpanRole::Strong,
            (false, _) => SpanRole::Faint,
        };
        let now = |direction| marker.along(step, direction).next().map(|_| SpanRole::of(direction));
        let column = |state: usize| self.plan.nodes[state].1.x;
        let (head, undo) = match column(drawn.from).cmp(&column(drawn.to)) {
            Ordering::Less => ("▶", "◁"),
            Ordering::Equal => ("↺", "◁"),
            Ordering::Greater => ("◀", "▷"),
        };
        let tail = match drawn.undo {
            Shown::Yes => span(undo, now(Direction::Reverse).unwrap_or(rest)),
            Shown::No => span(if drawn.is_taken { "━" } else { "─" }, rest),
        };
        let at_rest = now(Direction::Forward).unwrap_or(if drawn.is_taken {
            SpanRole::Strong
        } else {
            SpanRole::Plain
        });
        let label = span(drawn.label.text.clone(), if is_chosen { scene.lit() } else { at_rest });
        let space = span(if drawn.is_taken { "━" } else { " " }, rest);
        let mut spans = vec![
            tail,
            space.clone(),
            label,
            space,
            span(head, now(Direction::Forward).unwrap_or(rest)),
        ];
        if head == "◀" {
            spans.reverse();
        }
        spans
    }
}

impl Marker {
    /// The enabled moves that take `step`, or take it back.
    fn along(&self, step: &NearStep, direction: Direction) -> impl Iterator<Item = Move> {
        let moves = self
            .moves
            .iter()
            .filter(move |(enabled, along)| along == step && enabled.direction == direction);
        moves.map(|&(enabled, _)| enabled)
    }
}
