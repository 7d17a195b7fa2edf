//! A state graph as a figure, with time running down.
//!
//! A step is a smooth curve through its label, and its undo edge a dashed red one beside that.

use super::chart::{Prospect, StateChart};
use super::figure::{Align, FONT, Figure, Ink, MARGIN, RADIUS, frame, spot, text, width};
use super::graph::Shape;
use super::layout::{Bundling, Layout};
use super::legend::{Convention, Legend};
use super::net::Shown;
use super::parts::{ENTRY, RING, entry, ring, state_outline};
use super::scale::{across, columns, rows};
use super::tracks::{StateBox, arrows, attach, gap_of_ends, tracks};
use super::typeset::Atom;
use crate::base::limit::Limit;
use crate::export::Referent;

/// From one line of a term to the next.
const LINE: f64 = 1.2 * FONT;

impl Figure {
    /// The graph around a run, as the screen has it.
    pub fn of_states(chart: &StateChart) -> Result<Self, Limit> {
        let has = |wanted| chart.states.iter().any(|state| state.prospect == wanted);
        let conventions = Convention::used([
            (Convention::Current, true),
            (Convention::Deadlock, has(Prospect::Deadlock)),
            (Convention::Unexplored, has(Prospect::GoesOn)),
            (Convention::Taken, chart.steps.iter().any(|step| step.is_taken)),
            (Convention::Undo, chart.steps.iter().any(|step| step.undo == Shown::Yes)),
        ]);
        Self::of_chart(chart, &Legend { conventions, ..Legend::default() })
    }

    /// The legend says whether `chart.here` is the initial state.
    pub fn of_chart(chart: &StateChart, legend: &Legend) -> Result<Self, Limit> {
        let count = chart.states.len();
        Limit::StateFigure.check(count + chart.steps.len())?;
        let is_initial =
            |node| node == chart.here && legend.conventions.contains(&Convention::Initial);
        let terms = Vec::from_iter(chart.states.iter().map(|state| lines(&state.caption.atoms)));
        let halves = half_widths(chart, &terms);
        let states = halves.iter().enumerate().map(|(node, &half)| {
            let before = if is_initial(node) { ENTRY } else { 0.0 };
            Shape::place(columns(half + before), columns(half))
        });
        let labels = chart.steps.iter().map(|step| {
            let half = columns(width(&step.label.atoms) / 2.0 + 4.0);
            Shape::label(half, half)
        });
        let layout = chart.graph(states.chain(labels).collect()).layout(Bundling::Apart, 3)?;
        // How much taller than one line the states of each row are, above and below.
        let mut growth = vec![0.0_f64; layout.layer_count()];
        for (lines, &row) in terms.iter().zip(&layout.layer) {
            growth[row] = growth[row].max((lines.len() - 1) as f64 * LINE / 2.0);
        }
        let rows = middles(&layout, &growth);
        let boxes = Vec::from_iter((0..count).map(|node| StateBox {
            centre: spot(across(layout.middle[node]), rows[layout.layer[node]]),
            half: spot(halves[node], RADIUS + growth[layout.layer[node]]),
            clearance: if chart.states[node].prospect == Prospect::Deadlock {
                RING + 0.5
            } else {
                0.5
            },
        }));
        let mut tracks = tracks(chart, &layout, &rows, &growth);
        attach(chart, &boxes, &mut tracks);

        let mut figure = Self::default();
        for (index, (step, track)) in chart.steps.iter().zip(&tracks).enumerate() {
            figure.add(Referent::Step(index), arrows(step, &track.points));
        }
        for (index, (step, track)) in chart.steps.iter().zip(&tracks).enumerate() {
            let (at, half) = (track.points[track.label], width(&step.label.atoms) / 2.0 + 1.5);
            figure.add(
                Referent::Step(index),
                [
                    frame(at, spot(half, 0.6 * FONT), 0.0, Ink::Paper),
                    text(at.x, at.y, Align::Centre, step.label.atoms.clone()),
                ],
            );
        }
        for (node, (state, lines)) in chart.states.iter().zip(&terms).enumerate() {
            let StateBox { centre, half, clearance } = boxes[node];
            let mut parts = Vec::new();
            let ink = match state.prospect {
                _ if node == chart.here => Ink::Key,
                Prospect::GoesOn => Ink::Beyond,
                _ => Ink::Plain,
            };
            if state.prospect == Prospect::Deadlock {
                parts.push(ring(centre, half, Ink::Plain));
            } else if state.prospect == Prospect::GoesOn && ink != Ink::Beyond {
                parts.push(ring(centre, half, Ink::Beyond));
            }
            parts.push(state_outline(centre, half, ink));
            if is_initial(node) {
                parts.push(entry(spot(centre.x - half.x - clearance, centre.y)));
            }
            let top = centre.y - (lines.len() - 1) as f64 * LINE / 2.0;
            for (number, line) in lines.iter().enumerate() {
                let y = top + number as f64 * LINE;
                parts.push(text(centre.x, y, Align::Centre, line.to_vec()));
            }
            figure.add(Referent::State(node), parts);
        }
        let bottom = rows.iter().zip(&growth).next_back().map_or(0.0, |(row, more)| row + more);
        figure.size = spot(across(layout.width()) + MARGIN, bottom + RADIUS + MARGIN);
        Ok(figure.with_legend(legend))
    }
}

/// A long term in several lines. They break at spaces, but never just after an operator.
fn lines(atoms: &[Atom]) -> Vec<&[Atom]> {
    const ROOM: f64 = 130.0;
    if width(atoms) <= 1.3 * ROOM {
        return vec![atoms];
    }
    let is_break = |&at: &usize| {
        atoms[at] == Atom::Space && !matches!(atoms[at - 1], Atom::Sign('∥' | '+' | ':'))
    };
    let (mut lines, mut start) = (Vec::new(), 0);
    let breaks = Vec::from_iter((1..atoms.len()).filter(is_break).chain([atoms.len()]));
    for (&end, &next) in breaks.iter().zip(&breaks[1..]) {
        if width(&atoms[start..next]) > ROOM {
            lines.push(&atoms[start..end]);
            start = end + 1;
        }
    }
    lines.push(&atoms[start..]);
    lines
}

/// Each state is wide enough for its term and, within reason, for the ends of its steps.
fn half_widths(chart: &StateChart, terms: &[Vec<&[Atom]>]) -> Vec<f64> {
    let mut degrees = vec![[0.0_f64; 2]; terms.len()];
    for step in &chart.steps {
        degrees[step.from][0] += 1.0;
        degrees[step.to][1] += 1.0;
    }
    let gap = gap_of_ends(chart);
    let half = |(lines, [out, into]): (&Vec<&[Atom]>, [f64; 2])| {
        let for_ends = ((out.max(into) - 1.0) * gap / 2.0).clamp(1.5 * RADIUS, 3.5 * RADIUS);
        lines.iter().map(|line| width(line) / 2.0 + 6.0).fold(for_ends, f64::max)
    };
    terms.iter().zip(degrees).map(half).collect()
}

/// The middle of each row. A row of labels needs less height than a row of transitions.
fn middles(layout: &Layout, growth: &[f64]) -> Vec<f64> {
    let mut grown = 0.0;
    let middle = |(y, more): (f64, &f64)| {
        grown += 2.0 * more;
        MARGIN + RADIUS + 0.7 * y + grown - more
    };
    rows(layout, 0.0).into_iter().zip(growth).map(middle).collect()
}
