//! A net as a figure, in rows, with time running down.
//!
//! A net that can be shown as its author drew it goes to `placed_figure` instead.

use super::figure::{
    Align, Figure, Ink, MARGIN, Primitive, RADIUS, label, spot, text, weight, width,
};
use super::graph::Shape;
use super::layout::{Bundling, Layout};
use super::net::{Detail, Element, Sketch};
use super::parts::inhibitor;
use super::scale::{COLUMN, across, arc, columns, rows};
use super::typeset::{Atom, formula, verbatim};
use crate::base::limit::Limit;
use crate::engine::{Components, Naming, Run};
use crate::export::Referent;
use crate::net::{Direction, Move, Place, Spelling, Subnet, TestArc};
use crate::syntax::term::Notation;

impl Figure {
    pub fn of_net(run: &Run, subnet: &Subnet, detail: Detail) -> Result<Self, Limit> {
        Limit::Figure.check(subnet.size())?;
        let components = (detail.naming == Naming::Components).then(|| Components::of(run.term()));
        let caption = |element| match element {
            Element::Place(place) => place_name(run, components.as_ref(), place),
            Element::Transition(step) => label(run, step.transition),
        };
        let sketch = Sketch::of(run, subnet, detail, |element| {
            let width = width(&caption(element));
            match element {
                Element::Place(place) => {
                    let reach = detail.twins(run, place).count() as f64 * RADIUS;
                    Shape::place(columns(reach), columns(reach + 3.0 + width))
                }
                Element::Transition(_) => {
                    Shape::transition(2 * columns((width / 2.0 + 3.0).max(RADIUS)))
                }
            }
        });
        let captions = Vec::from_iter(sketch.elements.iter().copied().map(caption));
        if let Some(figure) = Self::as_drawn(run, &sketch, &captions) {
            return Ok(figure);
        }

        let layout = sketch.graph.layout(Bundling::Apart, 2)?;
        // The dotted lines of a net that goes on need room above and below.
        let beyond = if subnet.is_cut { 2.0 * RADIUS } else { 0.0 };
        let rows = rows(&layout, MARGIN + RADIUS + beyond);
        let height = rows.last().map_or(0.0, |last| last + RADIUS + beyond) + MARGIN;
        let size = spot(across(layout.width()) + MARGIN, height);
        let mut figure = Self { size, marks: Vec::new() };
        figure.add_arcs(&sketch, &layout, &rows);
        for (node, (&element, name)) in sketch.elements.iter().zip(captions).enumerate() {
            let centre = spot(across(layout.middle[node]), rows[layout.layer[node]]);
            let (referent, ink) = (Referent::from(element), ink(element));
            match element {
                Element::Transition(_) => {
                    let Shape { left, right, .. } = layout.shapes[node];
                    let size = spot(COLUMN * f64::from(left + right), 2.0 * RADIUS);
                    let corner = spot(centre.x - COLUMN * f64::from(left), centre.y - RADIUS);
                    let name = text(corner.x + size.x / 2.0, centre.y, Align::Centre, name);
                    figure
                        .add(referent, [Primitive::Box { corner, size, rounding: 0.0, ink }, name]);
                }
                Element::Place(place) => {
                    let twins = Vec::from_iter(detail.twins(run, place));
                    figure.add_places(&twins, centre, run.game().tokens(place), ink);
                    let edge = centre.x + twins.len() as f64 * RADIUS;
                    figure.add(referent, [text(edge + 3.0, centre.y, Align::Left, name)]);
                    for way in sketch.goes_on(run, node).into_iter().map(f64::from) {
                        let [from, to] =
                            [1.3, 3.0].map(|radii| spot(centre.x, centre.y + way * radii * RADIUS));
                        figure.add(referent, [Primitive::Line { from, to, ink: Ink::Beyond }]);
                    }
                }
            }
        }
        Ok(figure)
    }

    /// The weights come after all arcs, so that none is struck through.
    fn add_arcs(&mut self, sketch: &Sketch, layout: &Layout, rows: &[f64]) {
        for (link, path) in layout.paths.iter().enumerate() {
            let transition = sketch.elements[path.link.other(path.place)];
            let (from, segments) = arc(layout, rows, path, path.link.head);
            let parts = match sketch.tests.get(&link) {
                None => vec![Primitive::Arrow { from, segments, ink: ink(transition) }],
                Some(TestArc::Read) => vec![Primitive::Curve { from, segments, ink: Ink::Key }],
                Some(TestArc::Inhibitor) => inhibitor(from, &segments),
            };
            self.add(transition.into(), parts);
        }
        for (path, &tokens) in layout.paths.iter().zip(&sketch.weights) {
            let transition = sketch.elements[path.link.other(path.place)];
            // Half way between the transition and the next row.
            let first = if path.link.upper == path.place { path.columns.len() - 2 } else { 0 };
            let row = layout.layer[path.link.upper] + first;
            let x = across(path.columns[first]).midpoint(across(path.columns[first + 1]));
            let y = rows[row].midpoint(rows[row + 1]);
            self.add(transition.into(), weight(spot(x, y), tokens));
        }
    }
}

fn ink(element: Element) -> Ink {
    match element {
        Element::Place(Place::Key(_)) => Ink::Key,
        Element::Transition(Move { direction: Direction::Reverse, .. }) => Ink::Reverse,
        _ => Ink::Plain,
    }
}

/// By `components`, a key place is called by its key, and any other by the state that it stands for.
fn place_name(run: &Run, components: Option<&Components>, place: Place) -> Vec<Atom> {
    let spelling = Spelling::Within(44, Notation::Ascii);
    let Some(marking) = run.term() else {
        return verbatim(&run.net().place_name(place, spelling));
    };
    let Some(components) = components else {
        return formula(&marking.net.names(spelling).place(place));
    };
    let Place::Key(transition) = place else {
        return formula(&components.state(&marking.net, place, Notation::Ascii));
    };
    let Some(key) = run.key(transition) else { return Vec::new() };
    let name = verbatim(&run.name_of(key).to_string());
    [vec![Atom::Sign('[')], name, vec![Atom::Sign(']')]].concat()
}
