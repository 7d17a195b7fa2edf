//! A subnet laid out in cells, and painted at whatever marking the run is in.
//!
//! The layout does not depend on the marking, so tokens move and nothing else does.

use rustc_hash::FxHashSet;
use unicode_width::UnicodeWidthStr;

use super::camera::Camera;
use crate::base::id::IndexSet;
use crate::base::limit::Limit;
use crate::base::text::{head, when};
use crate::engine::{Naming, Run, Words};
use crate::export::Referent;
use crate::export::arrow;
use crate::export::draw::{Detail, Element, Figure, Plan, Point, Shape, Shown, Sketch, Wire};
use crate::export::panes::{Room, Scene};
use crate::export::picture::{Canvas, GridBox};
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, gap, span};
use crate::net::{Direction, Move, Place, Spelling, Subnet, TestArc, Transition};
use crate::syntax::term::Notation;
use crate::ui::app::target::Target;
use crate::ui::app::view_model::live::{FigurePart, Light, LiveFigure, TokenFlow, referents};
use crate::work::session::Session;

pub struct NetDrawing {
    pub subnet: Subnet,
    pub detail: Detail,
    pub sketch: Sketch,
    captions: Vec<String>,
    /// For each node, the columns that its count of tokens may take.
    digits: Vec<usize>,
    pub plan: Plan,
    /// Where the weights of some wires are written.
    labels: Vec<(usize, Point)>,
}

/// What a place is called in the picture. Its full name is in the Marking pane.
fn caption(scene: Scene, place: Place, is_cut: bool) -> String {
    let (run, notation) = (&scene.session.run, scene.notation);
    let longest = if scene.naming == Naming::Exact { 16 } else { Words::LONGEST };
    let (Some(marking), Place::Process(node)) = (run.term(), place) else {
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
fn circle(inside: &str, places: usize) -> String {
    match places {
        ..=4 => format!("({})", inside.repeat(places)),
        _ => format!("({inside}×{places})"),
    }
}

/// The move of the net as it is drawn that `step` is an occurrence of.
fn fold(run: &Run, step: Move) -> Move {
    Move { transition: run.net().origin(step.transition), ..step }
}

/// Whether a move of the net as it is drawn is enabled. Where transitions repeat, one is enabled if
/// any of its events is.
fn enabling(session: &Session) -> impl Fn(Move) -> bool {
    let run = &session.run;
    let folded = || FxHashSet::from_iter(session.list.enabled.iter().map(|&step| fold(run, step)));
    let folded = run.game().can_repeat().then(folded);
    move |step| folded.as_ref().map_or_else(|| run.is_enabled(step), |all| all.contains(&step))
}

fn digits(run: &Run, element: Element) -> usize {
    let Element::Place(place) = element else { return 0 };
    run.game().tokens(place).checked_ilog10().unwrap_or(0) as usize + 1
}

/// As its author drew it, if that fits or nothing else does. Otherwise in rows.
fn plan(sketch: &Sketch, room: Room) -> Result<Plan, Limit> {
    let size = Point::new(room.width as i32, room.height as i32);
    let placed = |size| sketch.graph.plan_at(sketch.drawn_at.as_ref()?, size);
    if let Some(plan) = placed(size) {
        return Ok(plan);
    }
    let rows = sketch.graph.plan(room.width)?;
    if rows.size.x <= size.x && rows.size.y <= size.y {
        return Ok(rows);
    }
    Ok(placed(Point::new(size.x.max(200), size.y.max(60))).unwrap_or(rows))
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
                Element::Place(Place::Key(transition)) => {
                    let word = run
                        .written_keys
                        .get(&transition)
                        .map_or(0, |name| name.to_string().width() as i32 + 2);
                    Shape::place(0, longest_key.max(word))
                }
                Element::Place(place) => {
                    let blank = " ".repeat(digits(run, element));
                    let circle = circle(&blank, detail.twins(run, place).count()).width() as i32;
                    Shape::place(circle / 2, circle - circle / 2 + width)
                }
                Element::Transition(_) => Shape::transition(width + 3),
            }
        });
        let digits = sketch.elements.iter().map(|&element| digits(run, element)).collect();
        let plan = plan(&sketch, room)?;
        let labels = plan.labels(&sketch.weights);
        Ok(Self { subnet, detail, sketch, captions, digits, plan, labels })
    }

    /// Whether each place has room for its count of tokens.
    pub fn can_count(&self, run: &Run) -> bool {
        let mut nodes = self.sketch.elements.iter().zip(&self.digits);
        !run.game().can_repeat() || nodes.all(|(&element, &room)| digits(run, element) <= room)
    }

    pub fn holds(&self, run: &Run, transition: Transition) -> bool {
        let drawn = Move::forward(run.net().origin(transition));
        self.sketch.elements.contains(&Element::Transition(drawn))
    }

    /// The rows kept free above and below, for the marks where the net goes on.
    pub fn margin(&self) -> i32 {
        if self.subnet.is_cut { 1 } else { 0 }
    }

    pub fn fits(&self, room: Room) -> bool {
        let size = self.plan.size.plus(0, 2 * self.margin());
        size.x as usize <= room.width && size.y as usize <= room.height
    }

    /// The places that an enabled move outside the picture would take from, each with the way in
    /// which its arc would run: -1 up, 1 down.
    fn loose_ends(&self, session: &Session) -> IndexSet<(Place, i32)> {
        const MOST: usize = 100;
        let outside = session
            .list
            .enabled
            .iter()
            .filter(|step| !self.holds(&session.run, step.transition))
            .take(MOST);
        let ends = outside.flat_map(|&step| {
            let way = if step.direction == Direction::Forward { 1 } else { -1 };
            session.run.net().takes(step).take(MOST).map(move |place| (place, way))
        });
        ends.collect()
    }

    /// The places that the selection would take from, and those that it would give to.
    fn moved(&self, session: &Session) -> [IndexSet<Place>; 2] {
        let most = self.subnet.places.len() + self.sketch.weights.iter().sum::<usize>();
        let Some(step) = session.enabled_selection() else { return Default::default() };
        let net = session.run.net();
        [net.takes(step), net.gives(step)].map(|places| places.take(most).collect())
    }

    /// The same part of the net as a figure.
    pub fn live(&self, session: &Session) -> Result<LiveFigure, Limit> {
        let run = &session.run;
        let figure = Figure::of_net(run, &self.subnet, self.detail)?;
        let ([taken, given], is_enabled) = (self.moved(session), enabling(session));
        let selected = session.pictured_transition().map(|event| run.net().origin(event));
        let live = LiveFigure::new(&figure, |referent| {
            let part = FigurePart { target: Some(Target::Mark(referent)), ..FigurePart::default() };
            match referent {
                Referent::Transition(transition) => FigurePart {
                    can_fire: is_enabled(Move::forward(transition)),
                    can_undo: is_enabled(Move::reverse(transition)),
                    light: (selected == Some(transition)).then_some(Light::Selected),
                    ..part
                },
                Referent::Place(place) if taken.contains(&place) => {
                    FigurePart { light: Some(Light::Taken), ..part }
                }
                Referent::Place(place) if given.contains(&place) => {
                    FigurePart { light: Some(Light::Given), ..part }
                }
                _ => part,
            }
        });
        let is_reverse = |element: &Element| {
            matches!(element, Element::Transition(Move { direction: Direction::Reverse, .. }))
        };
        let has_reverses = self.sketch.elements.iter().any(is_reverse);
        Ok(LiveFigure { has_reverses, flow: self.flow(session, &referents(&figure)), ..live })
    }

    /// Along the arcs of the latest move, if that is drawn.
    fn flow(&self, session: &Session, parts: &IndexSet<Referent>) -> Option<TokenFlow> {
        let run = &session.run;
        let mut moves = run.journal().moves_of(run.log().len().checked_sub(1)?);
        let latest = fold(run, moves.next()?);
        // A rollback or a reset moves too many tokens to follow.
        if moves.next().is_some() {
            return None;
        }
        let Sketch { elements, graph, tests, .. } = &self.sketch;
        let node = elements.get_index_of(&Element::Transition(Move::forward(latest.transition)))?;
        let part = |node: usize| parts.get_index_of(&Referent::from(elements[node]));
        let arcs = || {
            (0..)
                .zip(&graph.links)
                .filter(|(link, _)| !tests.contains_key(link))
                .map(|(_, arc)| arc)
        };
        let pre =
            arcs().filter(|arc| arc.lower == node).filter_map(|arc| part(arc.upper)).collect();
        let post =
            arcs().filter(|arc| arc.upper == node).filter_map(|arc| part(arc.lower)).collect();
        let (from, to) =
            if latest.direction == Direction::Forward { (pre, post) } else { (post, pre) };
        Some(TokenFlow { epoch: session.epoch, from, through: part(node)?, to })
    }

    pub fn paint(&self, scene: Scene, camera: &mut Camera, room: Room) -> Canvas {
        let selected = scene.session.pictured_move().map(|step| fold(&scene.session.run, step));
        let node_of = |step| self.sketch.elements.get_index_of(&Element::Transition(step));
        let chosen = selected.and_then(|step| node_of(step).or(node_of(step.inverse())));
        let size = self.plan.size.plus(0, 2 * self.margin());
        let mut canvas =
            camera.frame(size, &self.focus(chosen), GridBox::at(Point::default(), room));
        canvas.shift(self.margin());
        self.paint_arcs(scene, chosen, &mut canvas);
        self.paint_nodes(scene, chosen, &mut canvas);
        canvas
    }

    /// The camera shows the selection's places if it can, and the selection itself in any case.
    fn focus(&self, chosen: Option<usize>) -> Vec<GridBox> {
        let Some(chosen) = chosen else { return Vec::new() };
        let arcs = self.plan.wires.iter().filter(|wire| wire.link.touches(chosen));
        let places = GridBox::around(arcs.flat_map(|wire| self.plan.cells(wire.place)));
        let boxes = [places, GridBox::around(self.plan.cells(chosen))].into_iter().flatten();
        let with_margin =
            |GridBox { first, last }| GridBox { first, last: last.plus(0, 2 * self.margin()) };
        boxes.map(with_margin).collect()
    }

    /// Arcs, then their heads, then their weights. Those of the selection lie over the others.
    fn paint_arcs(&self, scene: Scene, chosen: Option<usize>, canvas: &mut Canvas) {
        let transition = |wire: &Wire| self.sketch.elements[wire.link.other(wire.place)];
        let is_lit = |wire: &Wire| chosen.is_some_and(|node| wire.link.touches(node));
        let role = |wire: &Wire| match transition(wire) {
            _ if is_lit(wire) => scene.tinted(),
            Element::Transition(Move { direction: Direction::Reverse, .. }) => SpanRole::Reversing,
            _ => SpanRole::Faint,
        };
        let referent = |wire: &Wire| Some(Referent::from(transition(wire)));
        let mut wires = Vec::from_iter(&self.plan.wires);
        wires.sort_by_key(|wire| is_lit(wire));
        for wire in &wires {
            canvas.line(wire.bus, &wire.corners, role(wire), referent(wire));
        }
        for wire in &wires {
            let Some((at, way)) = wire.head() else { continue };
            let head = match (way.x, way.y) {
                (_, -1) => "▲",
                (_, 1) => "▼",
                (-1, _) => "◀",
                _ => "▶",
            };
            canvas.text(at, [span(head, role(wire))], referent(wire));
        }
        for (&link, _) in self.sketch.tests.iter().filter(|&(_, &kind)| kind == TestArc::Inhibitor)
        {
            let Some(wire) = self.plan.wires.get(link) else { continue };
            let Some((at, _)) = wire.head() else { continue };
            canvas.text(at, [span("○", role(wire))], referent(wire));
        }
        for &(wire, at) in &self.labels {
            let weight = span(self.sketch.weights[wire].to_string(), SpanRole::Strong);
            canvas.text(at, [weight], self.plan.wires.get(wire).and_then(referent));
        }
    }

    fn paint_nodes(&self, scene: Scene, chosen: Option<usize>, canvas: &mut Canvas) {
        let (session, run) = (scene.session, &scene.session.run);
        let ([taken, given], is_enabled) = (self.moved(session), enabling(session));
        let loose_ends = self.loose_ends(session);
        for (node, &(_, at)) in self.plan.nodes.iter().enumerate() {
            let [start, end] = self.plan.cells(node);
            if !canvas.sight().meets(GridBox { first: start.plus(0, -1), last: end.plus(0, 1) }) {
                continue;
            }
            let (element, width) = (self.sketch.elements[node], end.x - start.x + 1);
            let referent = Referent::from(element);
            match element {
                Element::Place(place) => {
                    let (is_taken, is_given) = (taken.contains(&place), given.contains(&place));
                    let mut spans = self.place(scene, node, place, is_taken, is_given);
                    if rich::width(&spans) > width as usize {
                        spans.truncate(1);
                    }
                    canvas.text(start, spans, Some(referent));
                    let open = self.sketch.goes_on(run, node);
                    for way in [-1, 1] {
                        if open.contains(&way) || loose_ends.contains(&(place, way)) {
                            canvas.loose_end(at.plus(0, way), referent);
                        }
                    }
                }
                Element::Transition(step) => {
                    let (sign, role) = self.sign(run, step, &is_enabled);
                    let role = if Some(node) == chosen { scene.lit() } else { role };
                    let text = self.transition(node, sign, width as usize);
                    canvas.text(start, [span(text, role)], Some(referent));
                    canvas.handle(start, width, referent);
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
        let style = |marked: SpanRole, empty: SpanRole| match tokens {
            2.. if !run.game().can_repeat() => SpanRole::Bad,
            _ if is_taken => scene.lit(),
            _ if is_given => scene.tinted(),
            1.. => marked,
            0 => empty,
        };
        if let Place::Key(transition) = place {
            let glyph = if tokens > 0 { "◆" } else { "◇" };
            let note = match run.key(transition) {
                Some(key) => span(run.shown(key), scene.role_of(key)),
                None => span(when(is_given, "+"), style(SpanRole::Plain, SpanRole::Plain)),
            };
            return vec![span(glyph, style(SpanRole::Accent, SpanRole::KeyPlace)), note];
        }
        let inside = match tokens {
            0 if is_given => "+".to_owned(),
            0 => " ".to_owned(),
            1 => "●".to_owned(),
            many => many.to_string(),
        };
        let inside = format!("{inside:^0$}", self.digits[node]);
        let name = if tokens > 0 || is_given { SpanRole::Plain } else { SpanRole::Faint };
        let circle = span(
            circle(&inside, self.detail.twins(run, place).count()),
            style(SpanRole::Strong, SpanRole::Plain),
        );
        vec![circle, gap(1), span(self.captions[node].clone(), name)]
    }

    /// What a transition can do now.
    fn sign(
        &self,
        run: &Run,
        step: Move,
        is_enabled: impl Fn(Move) -> bool,
    ) -> (&'static str, SpanRole) {
        // While reversing transitions are hidden, each forward one stands for its reverse too.
        let is_hidden = self.detail.reverses == Shown::No || !run.has_reverse(step.transition);
        let is_committed =
            run.key(step.transition).is_some() && run.pinned_by(step.transition).is_some();
        let enabled = |direction| (arrow(direction, Notation::Unicode), SpanRole::of(direction));
        match (is_enabled(step), is_hidden && is_enabled(step.inverse())) {
            (true, true) => ("↔", SpanRole::of(step.direction)),
            (true, false) => enabled(step.direction),
            (false, true) => enabled(step.inverse().direction),
            _ if is_committed => ("■", SpanRole::Strong),
            _ if step.direction == Direction::Reverse => (" ", SpanRole::Reversing),
            _ => (" ", SpanRole::Plain),
        }
    }

    fn transition(&self, node: usize, sign: &str, width: usize) -> String {
        let spare = width.saturating_sub(self.captions[node].width() + 3);
        let (before, after) = (" ".repeat(spare / 2), " ".repeat(spare - spare / 2));
        format!("[{before}{sign}{}{after}]", self.captions[node])
    }
}
