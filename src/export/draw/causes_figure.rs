//! The causes of a run as a figure: a line for each lane, and a dot on it for each action.

use super::causes::{Diagram, Lane};
use super::figure::{Align, FONT, Figure, Ink, MARGIN, Primitive, label, spot, text, token, width};
use super::parts::straight_arrow;
use super::typeset::{formula, verbatim};
use crate::engine::{Components, Naming, Run};
use crate::export::Referent;
use crate::syntax::term::Notation;

impl Figure {
    pub fn of_causes(run: &Run, diagram: &Diagram, naming: Naming) -> Self {
        const ROW: f64 = 24.0;
        let components = Components::of(run.term());
        let name = |lane: &Lane| match (naming, run.term(), lane.start) {
            // As on the screen, a thread that started as no constant and has split has no name.
            (Naming::Components, Some(marking), Some(start)) => {
                components.name(&marking.net, start).map_or_else(Vec::new, |name| verbatim(&name))
            }
            _ => formula(&lane.name(run, Notation::Ascii)),
        };
        let names = Vec::from_iter(diagram.lanes.iter().map(name));
        let labels =
            Vec::from_iter(diagram.events.iter().map(|event| label(run, event.transition)));
        let widths = names.iter().chain(&labels).map(|atoms| width(atoms));
        let widest = widths.fold(FONT, f64::max);
        let x = |lane: usize| MARGIN + widest / 2.0 + 4.0 + lane as f64 * (widest + 18.0);
        let y = |row: usize| MARGIN + ROW * (row as f64 + 1.5);
        let line = |from, to, ink| Primitive::Line { from, to, ink };
        let mut figure = Self::default();
        for ((index, lane), name) in diagram.lanes.iter().enumerate().zip(names) {
            let (first_row, last_row) = lane.rows;
            let start = if lane.origin.is_some() { y(first_row) } else { MARGIN + 1.6 * FONT };
            let top = spot(x(index), start);
            figure.add_scenery([line(top, spot(x(index), y(last_row)), Ink::Lane)]);
            if let Some((_, parent)) = lane.origin {
                figure.add_scenery([line(spot(x(parent), top.y), top, Ink::Lane)]);
            }
            figure.add_scenery([text(x(index), top.y - FONT, Align::Centre, name)]);
        }
        for index in diagram.in_order() {
            let (event, label) = (&diagram.events[index], labels[index].clone());
            let dots = Vec::from_iter(event.lanes.iter().map(|&lane| spot(x(lane), y(event.row))));
            let (Some(&first), Some(&last)) = (dots.first(), dots.last()) else { continue };
            let referent = Referent::Transition(event.transition);
            if first != last {
                figure.add(referent, [line(first, last, Ink::Key)]);
            }
            for opener in event.openers.iter().map(|&opener| &diagram.events[opener]) {
                let Some(&lane) = opener.lanes.first() else { continue };
                // From under the opener's label, to just before the dot.
                let side = 4.0 * (first.x - x(lane)).signum();
                let [from, to] = [
                    spot(x(lane) + side, y(opener.row) + 5.0),
                    spot(first.x - side, first.y - 3.0),
                ];
                figure.add(referent, [straight_arrow(from, to, Ink::Key)]);
            }
            figure.add(referent, dots.into_iter().map(token));
            let raised = if first == last { 0.0 } else { 0.7 * FONT };
            figure.add(referent, [text(first.x + 7.0, first.y - raised, Align::Left, label)]);
        }
        figure.size = spot(x(diagram.lanes.len().max(1)), y(diagram.rows) - ROW / 2.0);
        figure
    }
}
