//! A subnet laid out in cells, and painted at whatever marking the run is in.
//!
//! The layout does not depend on the marking, so tokens move and nothing else does.

use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::stage::Stage;
use crate::draw::{Detail, Element, Plan, Point, Shape, Shown, Sketch, Wire};
use crate::engine::{Naming, Words};
use crate::id::IndexSet;
use crate::limit::Limit;
use crate::net::{Direction, Move, Net, Place, Places, Spelling, Subnet, Transition};
use crate::text::{head, when};
use crate::tui::panes::{Room, Scene};
use crate::tui::rich::{Spans, gap, span, whole};
use crate::tui::session::{Row, Session};
use crate::tui::theme;

pub struct NetDrawing {
    pub subnet: Subnet,
    pub detail: Detail,
    pub sketch: Sketch,
    captions: Vec<String>,
    pub plan: Plan,
}

/// What a place is called in the picture. Its full name is in the Marking pane.
fn caption(scene: Scene, place: Place, is_cut: bool) -> String {
    let (run, notation) = (&scene.session.run, scene.notation);
    let longest = if scene.naming == Naming::Exact { 16 } else { Words::LONGEST };
    let (Some(marking), Place::Process(node)) = (run.process(), place) else {
        return match place {
            Place::Process(_) => run.net().place_name(place, Spelling::Within(longest, notation)),
            Place::Choice(..) => "#".to_owned(),
            Place::Key(_) => String::new(),
        };
    };
    let (net, words) = (&marking.net, run.words(notation));
    let term = net.terms.print(notation).term(net[node].written);
    match words.owner(node) {
        _ if scene.naming == Naming::Components => {
            scene.session.components.state(net, place, notation).to_string()
        }
        _ if !is_cut || !run.net().may_be_taken(place) => head(term, 14),
        Some(owner) if net[node].summand.is_none() => head(owner, 10),
        _ => head(net.terms.print(notation).action(net.action(node)), 10),
    }
}

/// So many places that each hold the same.
fn circle(inside: char, places: usize) -> String {
    match places {
        ..=4 => format!("({})", inside.to_string().repeat(places)),
        _ => format!("({inside}×{places})"),
    }
}

impl NetDrawing {
    pub fn of(scene: Scene, subnet: Subnet, detail: Detail, room: Room) -> Result<Self, Limit> {
        let (run, mut captions) = (&scene.session.run, Vec::new());
        let longest = if detail.naming == Naming::Exact { 18 } else { Words::LONGEST };
        let longest_key = (run.next_key().0 as usize + 5).to_string().len() as i32 + 2;
        let sketch = Sketch::of(run, &subnet, detail, |element| {
            let text = match element {
                Element::Place(place) => caption(scene, place, subnet.is_cut),
                Element::Transition(step) => head(scene.words().label(step.transition), longest),
            };
            let width = text.width() as i32;
            captions.push(text);
            match element {
                Element::Place(Place::Key(own)) => {
                    let word = run
                        .written_keys
                        .get(&own)
                        .map_or(0, |name| name.to_string().width() as i32 + 2);
                    Shape::place(0, longest_key.max(word))
                }
                Element::Place(place) => {
                    let circle = circle(' ', detail.twins(run, place).count()).width() as i32;
                    Shape::place(circle / 2, circle - circle / 2 + width)
                }
                Element::Transition(_) => Shape::transition(width + 3),
            }
        });
        Ok(Self { subnet, detail, plan: sketch.graph.plan(room.width)?, sketch, captions })
    }

    pub fn holds(&self, transition: Transition) -> bool {
        self.sketch.elements.contains(&Element::Transition(Move::forward(transition)))
    }

    /// The rows kept free above and below, for the marks where the net goes on.
    pub fn margin(&self) -> i32 {
        self.subnet.is_cut.into()
    }

    pub fn fits(&self, room: Room) -> bool {
        let size = self.plan.size.plus(0, 2 * self.margin());
        size.x as usize <= room.width && size.y as usize <= room.height
    }

    /// The places that an enabled move outside the picture would take from, each with the way in
    /// which its arc would run: -1 up, 1 down.
    fn loose_ends(&self, session: &Session) -> IndexSet<(Place, i32)> {
        const MOST: usize = 100;
        let outside = session.enabled.iter().filter(|step| !self.holds(step.transition)).take(MOST);
        let ends = outside.flat_map(|&step| {
            let way = if step.direction == Direction::Forward { 1 } else { -1 };
            session.run.net().takes(step).take(MOST).map(move |place| (place, way))
        });
        ends.collect()
    }

    pub fn paint(&self, scene: Scene, area: Rect, stage: Stage) {
        let (session, elements, margin) = (scene.session, &self.sketch.elements, self.margin());
        let step = session.selected_move();
        let node_of = |step| elements.get_index_of(&Element::Transition(step));
        let chosen = step.and_then(|step| node_of(step).or(node_of(step.inverse())));
        // The camera shows the selection's places if it can, and the selection itself in any case.
        let bounds = |nodes: &mut dyn Iterator<Item = usize>| {
            let (first, last) = Point::bounds(nodes.flat_map(|node| self.plan.cells(node)))?;
            Some((first, last.plus(0, 2 * margin)))
        };
        let wires =
            self.plan.wires.iter().filter(|wire| chosen.is_some_and(|own| wire.link.touches(own)));
        let around = bounds(&mut wires.map(|wire| wire.place));
        let focus = Vec::from_iter(around.into_iter().chain(bounds(&mut chosen.into_iter())));
        let mut canvas = Canvas::new(stage, area, self.plan.size.plus(0, 2 * margin), &focus);
        canvas.shift(margin);
        let style = |wire: &Wire| match elements[wire.link.other(wire.place)] {
            Element::Transition(Move { direction: Direction::Reverse, .. }) => theme::REVERSING,
            _ => theme::FAINT,
        };
        canvas.wires(&self.plan, chosen, theme::keyed(session.selected_key()).bold(), style);
        let moved = |side: fn(&dyn Net, Move) -> Places| match session.selection() {
            Some(Row::Enabled(step)) => {
                IndexSet::from_iter(side(session.run.net(), step).take(self.subnet.places.len()))
            }
            _ => IndexSet::default(),
        };
        let (taken, given) =
            (moved(|net, step| net.takes(step)), moved(|net, step| net.gives(step)));
        let ((first, last), loose_ends) = (canvas.sight(), self.loose_ends(session));
        for (node, &(_, at)) in self.plan.nodes.iter().enumerate() {
            let [start, end] = self.plan.cells(node);
            if end.x < first.x || start.x > last.x || at.y + 1 < first.y || at.y - 1 > last.y {
                continue;
            }
            let width = end.x - start.x + 1;
            match elements[node] {
                Element::Place(place) => {
                    let (is_taken, is_given) = (taken.contains(&place), given.contains(&place));
                    let spans = self.place(scene, node, place, is_taken, is_given);
                    let fitting = whole(spans.clone(), width as usize);
                    canvas.text(start, fitting.unwrap_or_else(|| spans[..1].to_vec()));
                    let open = self.sketch.goes_on(&session.run, node);
                    for way in [-1, 1] {
                        if open.contains(&way) || loose_ends.contains(&(place, way)) {
                            canvas.beside_lines(
                                [0, 1, -1].map(|aside| at.plus(aside, way)),
                                '┊',
                                theme::FAINT,
                            );
                        }
                    }
                }
                Element::Transition(step) => {
                    let is_chosen = Some(node) == chosen;
                    canvas
                        .text(start, self.transition(scene, node, step, width as usize, is_chosen));
                    canvas.target(start, width, step.transition);
                }
            }
        }
    }

    fn place(
        &self,
        scene: Scene,
        node: usize,
        place: Place,
        is_taken: bool,
        is_given: bool,
    ) -> Spans {
        let run = &scene.session.run;
        let tokens = run.game().tokens(place);
        let style = |marked: Style, empty: Style| match tokens {
            2.. => theme::BAD,
            _ if is_taken => scene.lit(),
            _ if is_given => theme::keyed(scene.session.selected_key()).bold(),
            1 => marked,
            0 => empty,
        };
        if let Place::Key(transition) = place {
            let glyph = if tokens > 0 { "◆" } else { "◇" };
            let note = match run.key(transition) {
                Some(key) => span(run.shown(key), scene.style_of(key)),
                None => span(when(is_given, "+"), style(theme::PLAIN, theme::PLAIN)),
            };
            return vec![span(glyph, style(theme::ACCENT, theme::KEY_PLACE)), note];
        }
        let inside = match tokens {
            0 if is_given => '+',
            0 => ' ',
            1 => '●',
            many => char::from_digit(many, 10).unwrap_or('*'),
        };
        let name = if tokens > 0 || is_given { theme::PLAIN } else { theme::FAINT };
        let circle = span(
            circle(inside, self.detail.twins(run, place).count()),
            style(theme::STRONG, theme::PLAIN),
        );
        vec![circle, gap(1), span(self.captions[node].clone(), name)]
    }

    fn transition(
        &self,
        scene: Scene,
        node: usize,
        step: Move,
        width: usize,
        is_chosen: bool,
    ) -> Spans {
        let run = &scene.session.run;
        // While reversing transitions are hidden, each forward one stands for its reverse too.
        let inverse = (self.detail.reverses == Shown::No).then(|| step.inverse());
        let enabled = [step].into_iter().chain(inverse).find(|&step| run.is_enabled(step));
        let is_committed =
            run.key(step.transition).is_some() && run.pinned_by(step.transition).is_some();
        let (sign, style) = match enabled {
            Some(step) => (theme::arrow(step.direction), theme::direction(step.direction)),
            None if is_committed => ("■", theme::STRONG),
            None if step.direction == Direction::Reverse => (" ", theme::REVERSING),
            None => (" ", theme::PLAIN),
        };
        let spare = width.saturating_sub(self.captions[node].width() + 3);
        let (before, after) = (" ".repeat(spare / 2), " ".repeat(spare - spare / 2));
        let style = if is_chosen { scene.lit() } else { style };
        vec![span(format!("[{before}{sign}{}{after}]", self.captions[node]), style)]
    }
}
