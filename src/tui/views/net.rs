//! Net: the Petri net at its marking. A small one is whole; of others, what is near the marking.
//!
//! The layout is kept while the marking moves through it.

use ratatui::style::Style;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::stage::Stage;
use crate::draw::{Detail, Element, Plan, Point, Shape, Shown, Sketch, Wire};
use crate::engine::{Naming, Run};
use crate::id::IndexSet;
use crate::limit::Limit;
use crate::net::{Direction, Extent, Move, Net, Place, Places, Spelling, Subnet, Transition};
use crate::term::Notation;
use crate::text::{head, when};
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
        let enabled = if session.enabled.len() <= FEW { &session.enabled[..] } else { &[] };
        let mut needed =
            enabled.iter().map(|step| step.transition).chain(session.selected_transition());
        let is_first = self.subnet.is_none();
        let subnet = match self.subnet.take_if(|(_, held)| needed.all(|own| held.contains(&own))) {
            Some(known) => known,
            None => {
                (self.subnet, self.drawing) = (None, None);
                let (focus, run) = (session.selected_transition(), &mut session.run);
                let may_fit = is_first && run.game().is_finite();
                let subnet = match may_fit.then(|| run.game_mut().subnet(Extent::AtMost(WHOLE))) {
                    Some(Ok(whole)) => whole,
                    _ => run.neighbourhood(focus, &session.enabled)?,
                };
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
        if let Err(limit) = self.lay_out(session, detail, room, notation) {
            return stage.excuse("Net", &format!("This part cannot be drawn: {limit}."));
        }
        let (Some((subnet, held)), Some(drawing)) = (&self.subnet, &self.drawing) else { return };
        let keys =
            if detail.key_places == Shown::Yes { "◆ key place" } else { "key places hidden" };
        let beyond = when(subnet.is_cut, "  ┊ goes on");
        let title = if subnet.is_cut { "Net, near the marking" } else { "Net" };
        let is_missing =
            session.selected_transition().is_some_and(|transition| !held.contains(&transition));
        let title = if is_missing { "Net; the selection has too many arcs to draw" } else { title };
        let legend = format!("(●) token  (+) to come  {keys}  → can fire  ← can undo{beyond}");
        let area = stage.frame(title, &legend);
        drawing.paint(
            Scene { session, notation, naming: Naming::Exact },
            i32::from(subnet.is_cut),
            area,
            stage,
        );
    }

    /// The drawing stays until the subnet, the detail or the room changes.
    fn lay_out(
        &mut self,
        session: &mut Session,
        detail: Detail,
        room: usize,
        notation: Notation,
    ) -> Result<(), Limit> {
        self.subnet(session)?;
        self.drawing.take_if(|drawing| (drawing.detail, drawing.room) != (detail, room));
        if let (Some((subnet, _)), None) = (&self.subnet, &self.drawing) {
            self.drawing = Some(Drawing::of(&session.run, subnet, detail, room, notation)?);
        }
        Ok(())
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
                Element::Place(Place::Key(_)) => Shape::place(0, longest_key),
                Element::Place(_) => Shape::place(1, width + 2),
                Element::Transition(_) => Shape::transition(width + 3),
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
                IndexSet::from_iter(side(session.run.net(), step).take(elements.len()))
            }
            _ => IndexSet::default(),
        };
        let (taken, given) =
            (moved(|net, step| net.takes(step)), moved(|net, step| net.gives(step)));
        let (first, last) = canvas.sight();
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
                    for way in self.sketch.goes_on(&session.run, node) {
                        canvas.beside_lines(at.plus(0, way), '┊', theme::FAINT);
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
                Some(key) => span(key.to_string(), scene.style_of(key)),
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
        let circle = span(format!("({inside})"), style(theme::STRONG, theme::PLAIN));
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
