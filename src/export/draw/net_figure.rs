//! A net as a figure, in rows, with time running down.
//!
//! A net that can be shown as its author drew it goes to `placed_figure` instead.

use super::figure::{
    Align, FONT, Figure, Ink, MARGIN, Primitive, RADIUS, label, spot, text, weight,
};
use super::graph::Shape;
use super::layout::{ArcPath, Bundling};
use super::net::{Detail, Element, Sketch};
use super::scale::{COLUMN, across, arrow, rows};
use super::typeset::{self, Atom, formula, verbatim};
use crate::base::limit::Limit;
use crate::engine::{Components, Naming, Run};
use crate::export::Referent;
use crate::net::{Direction, Move, Place, Spelling, Subnet};
use crate::syntax::term::Notation;

fn caption(run: &Run, components: Option<&Components>, element: Element) -> Vec<Atom> {
    let spelling = Spelling::Within(44, Notation::Ascii);
    if let (Some(components), Some(marking), Element::Place(place)) =
        (components, run.process(), element)
    {
        return match place {
            Place::Key(own) => run.key(own).map_or(Vec::new(), |key| {
                [
                    vec![Atom::Sign('[')],
                    verbatim(&run.name_of(key).to_string()),
                    vec![Atom::Sign(']')],
                ]
                .concat()
            }),
            _ => formula(&components.state(&marking.net, place, Notation::Ascii)),
        };
    }
    match (element, run.process()) {
        (Element::Place(place), Some(marking)) => {
            formula(&marking.net.names(spelling).place(place))
        }
        (Element::Place(place), None) => verbatim(&run.net().place_name(place, spelling)),
        (Element::Transition(step), _) => label(run, step.transition),
    }
}

impl Figure {
    pub fn of_net(run: &Run, subnet: &Subnet, detail: Detail) -> Result<Self, Limit> {
        Limit::Figure.check(subnet.size())?;
        let columns = |points: f64| (points / COLUMN).ceil() as i32;
        let components =
            (detail.naming == Naming::Components).then(|| Components::of(run.process()));
        let caption = |run, element| caption(run, components.as_ref(), element);
        let twins = |place| detail.twins(run, place).count() as f64;
        let sketch = Sketch::of(run, subnet, detail, |element| {
            let width = FONT * typeset::width(&caption(run, element));
            let half = columns((width / 2.0 + 3.0).max(RADIUS));
            match element {
                Element::Place(place) => {
                    let reach = twins(place) * RADIUS;
                    Shape::place(columns(reach), columns(reach + 3.0 + width))
                }
                Element::Transition(_) => Shape::transition(2 * half),
            }
        });
        let captions = Vec::from_iter(sketch.elements.iter().map(|&element| caption(run, element)));
        if let Some(figure) = Self::as_drawn(run, &sketch, &captions) {
            return Ok(figure);
        }
        let layout = sketch.graph.layout(Bundling::Apart, 2)?;
        let lead = if subnet.is_cut { 2.0 * RADIUS } else { 0.0 };
        let rows = rows(&layout, MARGIN + RADIUS + lead);
        let ink = |node: usize| match sketch.elements[node] {
            Element::Place(Place::Key(_)) => Ink::Key,
            Element::Transition(Move { direction: Direction::Reverse, .. }) => Ink::Reverse,
            _ => Ink::Plain,
        };
        let transition = |path: &ArcPath| path.link.other(path.place);
        let referent = |node: usize| Referent::from(sketch.elements[node]);
        let mut figure = Self::default();
        for path in &layout.paths {
            let arc = arrow(&layout, &rows, path, path.link.head, ink(transition(path)));
            figure.add(referent(transition(path)), [arc]);
        }
        for (path, &many) in layout.paths.iter().zip(&sketch.weights) {
            // Half way between the transition and the next row.
            let first = if path.link.upper == path.place { path.columns.len() - 2 } else { 0 };
            let (row, columns) = (layout.layer[path.link.upper] + first, &path.columns[first..]);
            let x = across(columns[0]).midpoint(across(columns[1]));
            let y = rows[row].midpoint(rows[row + 1]);
            figure.add(referent(transition(path)), weight(spot(x, y), many));
        }
        for (node, (&element, name)) in sketch.elements.iter().zip(captions).enumerate() {
            let (centre, ink) =
                (spot(across(layout.middle[node]), rows[layout.layer[node]]), ink(node));

            let Element::Place(place) = element else {
                let Shape { left, right, .. } = layout.shapes[node];
                let size = spot(COLUMN * f64::from(left + right), 2.0 * RADIUS);
                let corner = spot(centre.x - COLUMN * f64::from(left), centre.y - RADIUS);
                let name = text(corner.x + size.x / 2.0, centre.y, Align::Centre, name);
                figure.add(
                    referent(node),
                    [Primitive::Box { corner, size, rounding: 0.0, ink }, name],
                );
                continue;
            };
            let reach = twins(place) * RADIUS;
            let places = Vec::from_iter(detail.twins(run, place));
            figure.add_places(&places, centre, run.game().tokens(place), ink);
            figure.add(referent(node), [text(centre.x + reach + 3.0, centre.y, Align::Left, name)]);
            for way in sketch.goes_on(run, node).into_iter().map(f64::from) {
                let [from, to] =
                    [1.3, 3.0].map(|radii| spot(centre.x, centre.y + way * radii * RADIUS));
                figure.add(referent(node), [Primitive::Line { from, to, ink: Ink::Beyond }]);
            }
        }
        let height = rows.last().map_or(0.0, |last| last + RADIUS + lead) + MARGIN;
        figure.size = spot(across(layout.width()) + MARGIN, height);
        Ok(figure)
    }
}
