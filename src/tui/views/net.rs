//! Net: the Petri net at its marking. A small one is whole; of others, what is near the marking.

use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::stage::Stage;
use crate::draw::{Class, Detail, Element, Plan, Point, Shape, Shown, Sketch, Wire};
use crate::engine::Run;
use crate::id::IndexSet;
use crate::limit::Limit;
use crate::net::{Direction, Extent, Move, Net, Place, Places, Spelling, Subnet, Transition};
use crate::term::Notation;
use crate::text::head;
use crate::tui::panes::{Room, Scene};
use crate::tui::rich::{Spans, gap, span, whole};
use crate::tui::session::{Row, Session};
use crate::tui::theme;

/// The most places and transitions of a net that is drawn whole.
const WHOLE: usize = 320;

#[derive(Default)]
pub struct NetView {
    pub subnet: Option<(Subnet, IndexSet<Transition>)>,
    pub drawing: Option<Drawing>,
}

pub struct Drawing {
    detail: Detail,
    room: usize,
    pub sketch: Sketch,
    captions: Vec<String>,
    pub plan: Plan,
}

impl NetView {
    /// The subnet stays for as long as it holds what can fire, so that the picture holds still.
    pub fn subnet(&mut self, session: &mut Session) -> Result<&Subnet, Limit> {
        const FEW: usize = 10;
        let enabled = session
            .enabled
            .iter()
            .filter(|_| session.enabled.len() <= FEW)
            .map(|step| step.transition);
        let needed = Vec::from_iter(enabled.chain(session.selected_transition()));
        let is_first = self.subnet.is_none();
        let known = self
            .subnet
            .take()
            .filter(|(_, held)| needed.iter().all(|transition| held.contains(transition)));
        let subnet = match known {
            Some(known) => known,
            None => {
                self.drawing = None;
                let game = session.run.game_mut();
                let whole = (is_first && game.is_finite())
                    .then(|| game.subnet(Extent::AtMost(WHOLE)).ok())
                    .flatten();
                let subnet = whole.map_or_else(
                    || session.run.neighbourhood(session.selected_transition(), &session.enabled),
                    Ok,
                )?;
                let held = subnet.flows.iter().map(|flow| flow.transition).collect();
                (subnet, held)
            }
        };
        Ok(&self.subnet.insert(subnet).0)
    }

    pub fn draw(
        &mut self,
        session: &mut Session,
        detail: Detail,
        notation: Notation,
        mut stage: Stage,
    ) {
        let room = Room::inside(stage.area).width;
        let laid = self.subnet(session).map(drop).and_then(|()| {
            self.drawing.take_if(|drawing| (drawing.detail, drawing.room) != (detail, room));
            match (&self.subnet, &self.drawing) {
                (Some((subnet, _)), None) => {
                    Drawing::of(&session.run, subnet, detail, room, notation)
                        .map(|new| self.drawing = Some(new))
                }
                _ => Ok(()),
            }
        });
        let (Some((subnet, held)), Some(drawing)) = (&self.subnet, &self.drawing) else {
            return stage.excuse(
                "Net",
                &laid
                    .err()
                    .map(|limit| format!("This part cannot be drawn: {limit}."))
                    .unwrap_or_default(),
            );
        };
        let keys =
            if detail.key_places == Shown::Yes { "◆ key place" } else { "key places hidden" };
        let beyond = if subnet.is_cut { "  ┊ goes on" } else { "" };
        let title = if subnet.is_cut { "Net, near the marking" } else { "Net" };
        let is_missing =
            session.selected_transition().is_some_and(|transition| !held.contains(&transition));
        let title = if is_missing { "Net; the selection has too many arcs to draw" } else { title };
        let area = stage.frame(
            title,
            &format!("(●) token  (+) to come  {keys}  → can fire  ← can undo{beyond}"),
        );
        drawing.paint(Scene { session, notation }, i32::from(subnet.is_cut), area, stage);
    }
}

/// What a place is called in the picture. Its full name is in the Marking pane.
fn caption(run: &Run, place: Place, is_cut: bool, notation: Notation) -> String {
    let (Some(marking), Place::Process(node)) = (run.process(), place) else {
        return match place {
            Place::Process(_) => run.net().place_name(place, Spelling::Within(16, notation)),
            Place::Choice(..) => "#".to_owned(),
            Place::Key(_) => String::new(),
        };
    };
    let (net, words) = (&marking.net, run.words(notation));
    let term = net.terms.print(notation).term(net[node].written);
    match words.owner(node) {
        _ if !is_cut || !run.net().may_be_taken(place) => head(term, 14),
        Some(owner) if net[node].summand.is_none() => head(owner, 10),
        _ => head(net.terms.print(notation).action(net.action(node)), 10),
    }
}

impl Drawing {
    fn of(
        run: &Run,
        subnet: &Subnet,
        detail: Detail,
        room: usize,
        notation: Notation,
    ) -> Result<Self, Limit> {
        let mut captions = Vec::new();
        let longest_key = (run.next_key().0 as usize + 5).to_string().len() as i32 + 2;
        let sketch = Sketch::of(run, subnet, detail, |element| {
            let text = match element {
                Element::Place(place) => caption(run, place, subnet.is_cut, notation),
                Element::Transition(step) => head(run.words(notation).label(step.transition), 18),
            };
            let width = text.width() as i32;
            captions.push(text);
            match element {
                Element::Place(Place::Key(_)) => {
                    Shape { class: Class::Place, left: 0, right: longest_key }
                }
                Element::Place(_) => Shape { class: Class::Place, left: 1, right: width + 2 },
                Element::Transition(_) => Shape {
                    class: Class::Transition,
                    left: (width + 3) / 2,
                    right: (width + 4) / 2,
                },
            }
        });
        Ok(Self { detail, room, plan: sketch.graph.plan(room)?, sketch, captions })
    }

    /// `margin` is the rows kept free above and below, for the marks where the net goes on.
    fn paint(&self, scene: Scene, margin: i32, area: ratatui::layout::Rect, stage: Stage) {
        let (session, elements) = (scene.session, &self.sketch.elements);
        let step = session.selected_move();
        let node_of = |step| elements.get_index_of(&Element::Transition(step));
        let chosen = step.and_then(|step| node_of(step).or(node_of(step.inverse())));
        let is_chosen = |wire: &&Wire| {
            [wire.link.upper, wire.link.lower].iter().any(|&end| Some(end) == chosen)
        };
        let bounds = |nodes: &mut dyn Iterator<Item = usize>| {
            let boxes = nodes.map(|node| self.plan.nodes[node]).map(|(shape, at)| {
                (
                    Point { x: at.x - shape.left, y: at.y },
                    Point { x: at.x + shape.right, y: at.y + 2 * margin },
                )
            });
            boxes.reduce(|(a, b), (c, d)| {
                (
                    Point { x: a.x.min(c.x), y: a.y.min(c.y) },
                    Point { x: b.x.max(d.x), y: b.y.max(d.y) },
                )
            })
        };
        let around = bounds(&mut self.plan.wires.iter().filter(is_chosen).map(|wire| wire.place));
        let focus = Vec::from_iter(around.into_iter().chain(bounds(&mut chosen.into_iter())));
        let mut canvas = Canvas::new(
            stage,
            area,
            Point { y: self.plan.size.y + 2 * margin, ..self.plan.size },
            &focus,
        );
        canvas.shift(margin);

        let style = |wire: &Wire| match elements[wire.link.upper + wire.link.lower - wire.place] {
            Element::Transition(Move { direction: Direction::Reverse, .. }) => theme::REVERSING,
            _ => theme::FAINT,
        };
        let others =
            self.plan.wires.iter().filter(|wire| !is_chosen(wire)).map(|wire| (wire, style(wire)));
        let lit = theme::keyed(session.selected_key()).bold();
        canvas
            .wires(others.chain(self.plan.wires.iter().filter(is_chosen).map(|wire| (wire, lit))));

        let moved = |side: fn(&dyn Net, Move) -> Places| match session.selection() {
            Some(Row::Enabled(step)) => {
                IndexSet::from_iter(side(session.run.net(), step).take(elements.len()))
            }
            _ => IndexSet::default(),
        };
        let (taken, given) =
            (moved(|net, step| net.takes(step)), moved(|net, step| net.gives(step)));
        let (first, last) = canvas.sight();
        for (node, &(shape, at)) in self.plan.nodes.iter().enumerate() {
            if at.x + shape.right < first.x
                || at.x - shape.left > last.x
                || at.y + 1 < first.y
                || at.y - 1 > last.y
            {
                continue;
            }
            let (start, width) =
                (Point { x: at.x - shape.left, ..at }, shape.left + shape.right + 1);
            match elements[node] {
                Element::Place(place) => {
                    let spans = self.place(
                        scene,
                        node,
                        place,
                        taken.contains(&place),
                        given.contains(&place),
                    );
                    canvas.text(
                        start,
                        whole(spans.clone(), width as usize).unwrap_or_else(|| spans[..1].to_vec()),
                    );
                    for (_, way) in self
                        .sketch
                        .goes_on(&session.run, node)
                        .into_iter()
                        .zip([-1, 1])
                        .filter(|more| more.0)
                    {
                        canvas.beside_lines(Point { y: at.y + way, ..at }, '┊', theme::FAINT);
                    }
                }
                Element::Transition(step) => {
                    canvas.text(
                        start,
                        self.transition(scene, node, step, width as usize, Some(node) == chosen),
                    );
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
                Some(key) => span(key.to_string(), scene.style_of(key)),
                None => span(if is_given { "+" } else { "" }, style(theme::PLAIN, theme::PLAIN)),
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
        vec![
            span(format!("({inside})"), style(theme::STRONG, theme::PLAIN)),
            gap(1),
            span(self.captions[node].clone(), name),
        ]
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
