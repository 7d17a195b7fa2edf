//! States: the state graph, and a marker that moves through it.
//!
//! The graph is whole where that fits. Otherwise it is the neighbours of a state in both
//! directions, and stays for as long as it has all that can be done or undone. A state keeps its
//! number.

use super::camera::Camera;
use super::stage::{Depiction, Memo};
use super::state_drawing::{MarkedState, Marker, StateDrawing};
use crate::analysis::space::{Locator, NearGraph, NearStep, Route};
use crate::base::id::IndexSet;
use crate::base::limit::Limit;
use crate::base::search::{Bound, State};
use crate::base::text::when;
use crate::engine::{Marking, Run};
use crate::export::draw::{Caption, ChartState, Prospect, StateChart, Undrawn};
use crate::export::panes::{Room, Scene};
use crate::export::rich;
use crate::export::span::{SpanRole, Spans, faint, gap, span};
use crate::net::{Direction, Extent, KeyPlaces, Move};
use crate::syntax::term::{History, Notation};
use crate::ui::app::view_model::live::LiveFigure;
use crate::ui::app::view_model::panel::Panel;
use crate::work::session::Session;

/// Finding a state takes as long as its term is. So a frame may look at this many operators in all,
/// and at no more than so many states.
const OPERATORS: usize = 40_000;
const MOST_LOOKS: usize = 400;

#[derive(Default)]
pub struct StatesView {
    known: Option<KnownStates>,
    /// The picture, and the room that it was made for.
    kept: Option<(Room, StateDrawing)>,
    marker: Memo<Result<Marker, Bound>>,
}

struct KnownStates {
    locator: Locator,
    /// The states that have been shown, in the order of their numbers.
    numbers: IndexSet<State>,
    /// All states from the initial one, if they are few.
    whole: Option<NearGraph>,
}

impl StatesView {
    /// Brings the picture and its marker up to date, or says why there are none.
    fn update(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        room: Room,
    ) -> Result<(&StateDrawing, &Marker), Undrawn> {
        let looks = (OPERATORS / session.size().max(1)).min(MOST_LOOKS);
        if depiction.history == History::Kept
            && session.run.net().key_places() == KeyPlaces::Dropped
        {
            return Err(Undrawn::NoKeys);
        } else if looks < 8 {
            return Err(Undrawn::TooLarge);
        }
        let Self { known, kept, marker } = self;
        if known.as_ref().is_some_and(|known| known.locator.history != depiction.history) {
            (*known, *kept) = (None, None);
        }
        let marker = marker.get(session, depiction, room, |session| {
            let known = match known {
                Some(known) => known,
                None => {
                    known.insert(KnownStates::of(&mut session.run, depiction.history, looks / 2)?)
                }
            };
            let room = graph_room(room);
            let marker = known.marker(session, depiction, room, looks / 4)?;
            let is_good = |(made_for, drawing): &(Room, StateDrawing)| {
                *made_for == room && drawing.holds(&marker)
            };
            if !kept.as_ref().is_some_and(is_good) {
                let drawing =
                    known.drawing(session, depiction.notation, &marker, room, looks / 2)?;
                *kept = Some((room, drawing));
            }
            Ok(marker)
        });
        match (marker, kept) {
            (Ok(marker), Some((_, drawing))) => Ok((drawing, marker)),
            (Err(bound), _) => Err(bound.clone().into()),
            (Ok(_), None) => Err(Undrawn::TooLarge),
        }
    }

    /// The graph that is drawn in `room`, with the marker in it.
    pub fn chart(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        room: Room,
    ) -> Result<StateChart, Undrawn> {
        self.update(session, depiction, room).map(|(drawing, marker)| drawing.marked(marker))
    }

    pub fn panel(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        camera: &mut Camera,
        room: Room,
    ) -> Panel {
        let (drawing, marker) = match self.update(session, depiction, room) {
            Ok(drawn) => drawn,
            Err(why) => return excuse(depiction, why, room),
        };
        let (scene, is_cut) = (depiction.scene(session), !drawing.is_whole);
        let canvas = drawing.paint(scene, marker, camera, graph_room(room));
        let mut below = self.terms(scene, room.width);
        below.resize(LINES, Spans::new());
        let beyond = when(is_cut, "  ┄ goes on");
        let undo = scene.session.run.level.pick("", "  ◁ undo");
        let legend = format!("◉ here  ━ your path  ▶ step  ↺ loop{undo}{beyond}");
        Panel::picture(title(depiction, is_cut), legend, canvas.finish(below))
    }

    pub fn live_panel(&mut self, session: &mut Session, depiction: Depiction, room: Room) -> Panel {
        let (drawing, marker) = match self.update(session, depiction, room) {
            Ok(drawn) => drawn,
            Err(why) => return excuse(depiction, why, room),
        };
        let (scene, is_cut) = (depiction.scene(session), !drawing.is_whole);
        let legend = [
            "Your state and your path are blue.",
            when(drawing.has(Prospect::Deadlock), " A double line is a deadlock."),
            when(drawing.has(Prospect::GoesOn), " A dotted state has more steps."),
        ];
        match drawing.live(scene, marker) {
            Ok(figure) => {
                let below = self.terms(scene, room.width);
                Panel::figure(
                    title(depiction, is_cut),
                    legend.concat(),
                    LiveFigure { below, ..figure },
                )
            }
            Err(limit) => excuse(depiction, Bound::from(limit).into(), room),
        }
    }

    /// This state in words, and the one that the selection leads to.
    fn terms(&mut self, scene: Scene, room: usize) -> Vec<Spans> {
        let (Some(known), Some(Ok(marker))) = (&mut self.known, self.marker.last()) else {
            return Vec::new();
        };
        let mut lead = |word, state| {
            vec![
                faint(word),
                span(known.number(state, scene.notation).text + "  ", SpanRole::Strong),
            ]
        };
        let here = lead("here  ", marker.here.state);
        if scene.by_components().is_some() {
            let (indent, mut states) = (rich::width(&here), scene.states(|_| true).peekable());
            let room = room.saturating_sub(indent);
            // The first line takes only what fits, and the last says if there is more.
            let mut first = here;
            while let Some(state) =
                states.next_if(|state| rich::width(&first) + rich::width(state) < indent + room)
            {
                first.extend(state.into_iter().chain([gap(1)]));
            }
            let second = [vec![gap(indent)], rich::items(states, room)].concat();
            return vec![first, second];
        }
        let next = marker.next.map(|next| (lead("next  ", next.state), next.process));
        let line = |(mut lead, process): (Spans, State)| {
            lead.push(span(known.locator.space.describe(process, room), SpanRole::Plain));
            rich::clip(lead, room)
        };
        [(here, marker.here.process)].into_iter().chain(next).map(line).collect()
    }
}

fn title(depiction: Depiction, is_cut: bool) -> String {
    let what = if depiction.history == History::Kept { "Markings" } else { "States" };
    format!("{what}{}", when(is_cut, ", near the current one"))
}

fn excuse(depiction: Depiction, why: Undrawn, room: Room) -> Panel {
    let title = title(depiction, false);
    Panel::prose(&title, &format!("{title} cannot be drawn here: {why}."), room)
}

/// The lines below the graph.
const LINES: usize = 2;

fn graph_room(room: Room) -> Room {
    Room { height: room.height.saturating_sub(LINES), ..room }
}

impl KnownStates {
    fn of(run: &mut Run, history: History, looks: usize) -> Result<Self, Bound> {
        let mut locator = Locator::new(run, history)?;
        locator.here(run);
        let is_small = history == History::Kept
            && locator.is_based_on_the_start()
            && run.game().is_finite()
            && run.game_mut().subnet(Extent::AtMost(10 * looks)).is_ok();
        let mut from_start = |start: &mut dyn Marking| {
            let (first, _) = locator.visit(start, Route::default())?;
            // States that grow past a limit are too many in any case.
            Ok::<_, Bound>((
                Some(first),
                NearGraph::whole(&mut locator, start, looks).ok().flatten(),
            ))
        };
        let (first, whole) = match history {
            History::Forgotten => from_start(&mut *run.game().restarted()?)?,
            // Markings are told apart by the ids of their transitions, which a copy would not
            // share.
            History::Kept if is_small => {
                let back = Vec::from_iter(run.actions().rev().map(Move::reverse));
                run.game_mut().peek(&back, |start| from_start(start))??
            }
            History::Kept => (None, None),
        };
        Ok(Self { locator, numbers: first.into_iter().collect(), whole })
    }

    fn number(&mut self, state: State, notation: Notation) -> Caption {
        let letter = if self.locator.history == History::Kept { "M" } else { "s" };
        Caption::numbered(letter, self.numbers.insert_full(state).0, notation)
    }

    /// Where the run is. Of more moves than there are rows, it takes a page with the selection.
    fn marker(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        room: Room,
        looks: usize,
    ) -> Result<Marker, Bound> {
        let (most, selected) = ((looks / 2).min(room.height).max(1), session.enabled_selection());
        let page = |direction| {
            let all = Vec::from_iter(
                session.list.enabled.iter().copied().filter(|step| step.direction == direction),
            );
            let at = all.iter().position(|&step| Some(step) == selected).unwrap_or(0);
            all.into_iter().skip(at / most * most).take(most)
        };
        let listed = Vec::from_iter(Direction::BOTH.into_iter().flat_map(page));
        let selected = if selected.is_some() { session.pictured_move() } else { None };
        let (run, locator) = (&mut session.run, &mut self.locator);
        let shown = run.game_mut().with_some_values(&listed, most);
        let route = locator.here(run);
        let (here, found) = locator.visit(run.game_mut(), route.clone())?;
        let (mut moves, mut next) = (Vec::new(), None);
        for step in shown {
            let Some((there, found)) = locator.try_visit(run.game_mut(), route.then(step))? else {
                continue;
            };
            if next.is_none() && Some(step) == selected {
                next = Some(MarkedState { state: there, process: found.process });
            }
            moves.push((step, NearStep::of(run.net(), here, step, there)));
        }
        // Without key places, the trace need not be a way back.
        let has_way = run.net().key_places() == KeyPlaces::Kept;
        let way = locator.way(run, route.clone(), if has_way { looks } else { 0 })?;
        Ok(Marker {
            history: depiction.history,
            route,
            here: MarkedState { state: here, process: found.process },
            next,
            moves,
            way,
        })
    }

    /// The whole graph if it fits, with terms or else with numbers; otherwise the neighbours.
    fn drawing(
        &mut self,
        session: &mut Session,
        notation: Notation,
        marker: &Marker,
        room: Room,
        looks: usize,
    ) -> Result<StateDrawing, Bound> {
        const TRIES: usize = 14;
        const FAILURES: usize = 6;
        for captions in [Captions::Terms, Captions::Numbers] {
            let Some(whole) = self.whole.clone() else { break };
            let known = self.numbers.len();
            let mut drawing = self.laid_out(&session.run, whole, captions, notation, room)?;
            if drawing.fits(room) && drawing.holds(marker) {
                drawing.is_whole = true;
                return Ok(drawing);
            }
            // A picture that is not shown uses up no numbers.
            self.numbers.truncate(known);
        }
        let (run, captions) = (&mut session.run, Captions::Terms);
        let mut graph = NearGraph::of_one(&mut self.locator, run.game_mut(), marker.route.clone())?;
        // The step that led here is drawn even if it is irreversible.
        let last =
            if marker.way.is_empty() { None } else { run.actions().next_back().map(Move::reverse) };
        let moves = Vec::from_iter(marker.moves.iter().map(|&(step, _)| step).chain(last));
        graph.expand(&mut self.locator, run.game_mut(), 0, &moves)?;
        let mut best = self.laid_out(run, graph.clone(), captions, notation, room)?;
        let captions = if best.fits(room) { captions } else { Captions::Numbers };
        best = self.laid_out(run, graph, captions, notation, room)?;

        // The nearest states bring in their own neighbours, if those fit and cross no more lines.
        let crossings = best.crossings();
        let (mut left, mut failures) = (looks.saturating_sub(moves.len()), 0);
        for (index, direction) in
            (1..TRIES).flat_map(|index| Direction::BOTH.map(|direction| (index, direction)))
        {
            if index >= best.graph.states.len() || failures > FAILURES {
                break;
            }
            let moves = best.graph.moves(run.game_mut(), index, direction, left + 1)?;
            let Some(rest) = left.checked_sub(moves.len()) else { break };
            let mut graph = best.graph.clone();
            graph.expand(&mut self.locator, run.game_mut(), index, &moves)?;
            left = rest;
            if graph.steps.len() == best.graph.steps.len() {
                // Nothing new is drawn, but the state may turn out to have all its steps.
                best.graph = graph;
                continue;
            }
            let known = self.numbers.len();
            match self.laid_out(run, graph, captions, notation, room)? {
                larger if larger.fits(room) && larger.crossings() <= crossings => best = larger,
                _ => {
                    self.numbers.truncate(known);
                    failures += 1;
                }
            }
        }
        self.laid_out(run, best.graph, captions, notation, room).map_err(Bound::from)
    }

    fn laid_out(
        &mut self,
        run: &Run,
        graph: NearGraph,
        captions: Captions,
        notation: Notation,
        room: Room,
    ) -> Result<StateDrawing, Limit> {
        let states = graph.states.iter().map(|(&id, state)| {
            let number = self.number(id, notation);
            let caption = match captions {
                Captions::Terms => {
                    Caption::of_state(&*self.locator.space, state.process).unwrap_or(number)
                }
                Captions::Numbers => number,
            };
            let prospect = Prospect::of(state.standstill.as_ref(), state.is_expanded);
            ChartState { caption, prospect, time: state.route.time() }
        });
        let states = states.collect();
        StateDrawing::of(run, graph, states, notation, room)
    }
}

/// What the states of a picture are called.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Captions {
    /// By their terms, where those are short.
    Terms,
    Numbers,
}
