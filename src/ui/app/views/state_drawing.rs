//! A state graph laid out in cells, with time running to the right, and the marker on it.
//!
//! All lines that join belong to one state, so a step's direction is marked at its label. The
//! layout does not depend on the marker.

use std::cmp::Ordering;

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::stage::Stage;
use crate::analysis::space::{NearGraph, NearStep, Route};
use crate::base::limit::Limit;
use crate::base::search::State;
use crate::engine::Run;
use crate::export::draw::{
    Caption, ChartState, ChartStep, Plan, Point, Prospect, Shown, StateChart, Wire,
};
use crate::export::panes::{Room, Scene};
use crate::export::span::{SpanRole, Spans, gap, span};
use crate::net::{Direction, Move};
use crate::syntax::term::{History, Notation};

/// Where a run is in the graph.
pub struct Marker {
    pub history: History,
    pub route: Route,
    /// This state and the one that the selection leads to, each also without its history.
    pub here: (State, State),
    pub next: Option<(State, State)>,
    /// What can be done or undone, each with the step that it takes or takes back.
    pub moves: Vec<(Move, NearStep)>,
    pub way: Vec<NearStep>,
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
        Prospect::Finished if state.caption.text != "0" => "finished",
        Prospect::GoesOn => "┄",
        Prospect::Drawn | Prospect::Finished => "",
    }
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

    pub fn crossings(&self) -> usize {
        self.plan.crossings()
    }

    pub fn holds(&self, marker: &Marker) -> bool {
        self.graph.states.contains_key(&marker.here.0)
            && marker.moves.iter().all(|(_, step)| self.graph.steps.contains_key(step))
    }

    /// The graph with the marker in it. A marking knows what can be undone from it, so there every
    /// undo edge is drawn. Of a state without history, only the run knows.
    pub fn marked(&self, marker: &Marker) -> StateChart {
        let mut chart = self.chart.clone();
        chart.here = self.graph.states.get_index_of(&marker.here.0).unwrap_or(0);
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

    pub fn paint(&self, scene: Scene, marker: &Marker, area: Rect, stage: Stage) {
        let (chart, selected) = (self.marked(marker), scene.session.pictured_move());
        let first_step = chart.states.len();
        let chosen = marker.moves.iter().find(|(own, _)| Some(*own) == selected);
        let chosen =
            chosen.and_then(|(_, step)| Some(first_step + self.graph.steps.get_index_of(step)?));
        let focus = [chart.here].into_iter().chain(chosen).map(|node| self.plan.cells(node).into());
        let mut canvas = Canvas::new(stage, area, self.plan.size, &Vec::from_iter(focus));

        let is_taken = |wire: &Wire| chart.steps[wire.link.other(wire.place) - first_step].is_taken;
        let (taken, others): (Vec<_>, Vec<_>) =
            self.plan.wires.iter().partition(|wire| is_taken(wire));
        let lit =
            self.plan.wires.iter().filter(|wire| chosen.is_some_and(|own| wire.link.touches(own)));
        others.into_iter().for_each(|wire| canvas.line(wire.place, &wire.corners, SpanRole::Faint));
        taken.into_iter().for_each(|wire| canvas.line(wire.place, &wire.corners, SpanRole::Strong));
        lit.for_each(|wire| canvas.line(wire.place, &wire.corners, scene.tinted()));

        for (index, state) in chart.states.iter().enumerate() {
            let is_passed = chart.steps.iter().any(|step| step.is_taken && step.from == index);
            let (glyph, style) = match index == chart.here {
                true => ('◉', SpanRole::Chosen),
                false => ('○', if is_passed { SpanRole::Strong } else { SpanRole::Plain }),
            };
            let warning =
                if state.prospect == Prospect::Deadlock { SpanRole::Bad } else { SpanRole::Faint };
            let name = span(format!("{glyph} {}", state.caption.text), style);
            canvas.text(self.plan.nodes[index].1, [name, gap(1), span(outlook(state), warning)]);
        }
        for (index, (drawn, step)) in chart.steps.iter().zip(self.graph.steps.keys()).enumerate() {
            let [start, end] = self.plan.cells(first_step + index);
            let is_chosen = chosen == Some(first_step + index);
            canvas.text(start, self.step(scene, marker, (drawn, step), is_chosen));
            let mut moves =
                Direction::BOTH.into_iter().flat_map(|direction| marker.along(step, direction));
            if let Some(own) = selected.filter(|_| is_chosen).or_else(|| moves.next()) {
                canvas.target(start, end.x - start.x + 1, own.transition);
            }
        }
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
        let own = now(Direction::Forward).unwrap_or(if drawn.is_taken {
            SpanRole::Strong
        } else {
            SpanRole::Plain
        });
        let label = span(drawn.label.text.clone(), if is_chosen { scene.lit() } else { own });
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
            .filter(move |(own, along)| along == step && own.direction == direction);
        moves.map(|&(own, _)| own)
    }
}
