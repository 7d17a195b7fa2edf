//! States: the graph around the current state, without history, and the way that led to it.
//!
//! A state keeps its number for as long as the model is open.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::Layout;
use ratatui::text::{Line, Text};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::canvas::Canvas;
use super::stage::{Depiction, Memo, Stage};
use crate::draw::{Arrowhead, Graph, Link, Plan, Point, Shape};
use crate::engine::{Marking, Standstill};
use crate::id::{IndexMap, IndexSet};
use crate::limit::Limit;
use crate::net::{Direction, KeyPlaces, Move, Transition};
use crate::search::{Bound, State};
use crate::space::{Exploration, Space};
use crate::term::{History, Notation};
use crate::text::head;
use crate::tui::panes::Room;
use crate::tui::rich::{self, Spans, faint, span};
use crate::tui::session::{Row, Session};
use crate::tui::theme;

#[derive(Default)]
pub struct StatesView {
    /// The states met so far, and those that have been shown, in the order of their numbers.
    known: Option<(Box<dyn Space>, IndexSet<State>)>,
    map: Memo<Result<StateGraph, Bound>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Prospect {
    Drawn,
    GoesOn,
    Deadlock,
    Finished,
    /// It is drawn elsewhere, no lower than where this step starts.
    Again,
}

enum GraphNode {
    State(State, Prospect),
    /// With the transition, if it can fire now.
    Step(String, Option<Transition>),
}

struct StateGraph {
    nodes: Vec<(GraphNode, String)>,
    plan: Plan,
    came: Spans,
    here: [Line<'static>; 2],
}

struct GraphBuilder<'a> {
    session: &'a mut Session,
    space: &'a mut dyn Space,
    numbers: &'a mut IndexSet<State>,
    notation: Notation,
}

fn prospect(game: &dyn Marking) -> Prospect {
    match Standstill::of(game) {
        None => Prospect::GoesOn,
        Some(Standstill::Stuck(_)) => Prospect::Deadlock,
        Some(Standstill::Finished) => Prospect::Finished,
    }
}

impl GraphBuilder<'_> {
    fn look(&mut self, path: &[Move]) -> Result<(State, Prospect), Bound> {
        let (state, prospect) =
            self.session.run.peek(path, |game| (self.space.locate(game), prospect(game)))?;
        Ok((state?, prospect))
    }

    fn name(&mut self, state: State) -> String {
        format!("s{}", self.notation.index(self.numbers.insert_full(state).0))
    }

    /// The last states of the run, found by undoing in the mind.
    fn came(&mut self, most: usize, room: usize) -> Result<Spans, Bound> {
        let run = &self.session.run;
        let most = if run.net().key_places() == KeyPlaces::Kept { most } else { 0 };
        let back = Vec::from_iter(run.actions().rev().take(most).map(Move::reverse));
        let mut spans = Spans::from_iter((run.done().len() > back.len()).then(|| faint("… ")));
        for undone in (0..=back.len()).rev() {
            let (state, _) = self.look(&back[..undone])?;
            let style = if undone == 0 { theme::STRONG } else { theme::PLAIN };
            spans.push(span(self.name(state), style));
            let (run, next) = (&self.session.run, back[..undone].last());
            if let Some((step, key)) = next.and_then(|step| Some((step, run.key(step.transition)?)))
            {
                let label = run.words(self.notation).label(step.transition);
                spans.push(span(format!(" ─{label}→ "), theme::keyed(key)));
            }
        }
        while rich::width(&spans) > room && spans.len() > 3 {
            spans.splice(..3, [faint("… ")]);
        }
        Ok([vec![faint("came  ")], spans].concat())
    }

    /// At most so many of the transitions that can fire now, around the selected one.
    fn first_steps(&self, most: usize) -> Vec<Transition> {
        let forward =
            self.session.enabled.iter().filter(|step| step.direction == Direction::Forward);
        let spare = forward.clone().count().saturating_sub(most);
        let first =
            self.session.selected().min((spare + most).saturating_sub(1)).saturating_sub(most / 2);
        forward.skip(first.min(spare)).take(most).map(|step| step.transition).collect()
    }

    fn steps_after(&mut self, path: &[Move], most: usize) -> Result<Vec<Transition>, Limit> {
        self.session.run.peek(path, |game| {
            let mut enabled =
                Vec::from_iter(game.enabled(Direction::Forward).iter().copied().take(most));
            game.sort(&mut enabled);
            enabled
        })
    }

    /// The graph ahead, level by level, for as long as a whole level fits.
    fn map(&mut self, Room { width: room, height }: Room) -> Result<StateGraph, Bound> {
        const ROWS_A_LEVEL: usize = 5;
        // Finding a state takes as long as its term is, so long terms get a smaller picture.
        let mut looks = (20_000 / self.session.size().max(1)).min(40);
        let widest = (room / 10).max(2);
        let came = self.came((looks / 4).min(6), room.saturating_sub(6))?;
        let (here, at_start) = self.look(&[])?;
        let selected =
            self.session.selection().filter(|row| matches!(row, Row::Enabled(_))).map(Row::step);
        let (mut nodes, mut links) = (vec![GraphNode::State(here, at_start)], Vec::new());
        let mut placed = IndexMap::from_iter([(here, 0)]);
        let mut level = vec![(0, Vec::<Move>::new())];
        for depth in 0..(height.saturating_sub(3) / ROWS_A_LEVEL).max(1) {
            let mut steps = Vec::new();
            for (from, path) in &level {
                let enabled = match depth {
                    0 => self.first_steps((2 * widest).min(looks)),
                    _ => self.steps_after(path, widest + 1)?,
                };
                let longer =
                    |transition| (*from, [&path[..], &[Move::forward(transition)]].concat());
                steps.extend(enabled.into_iter().map(longer));
            }
            if depth > 0 && steps.len() > widest.min(looks) {
                break;
            }
            looks -= steps.len();
            let first_of_level = nodes.len();
            level.clear();
            for (from, path) in steps {
                let (state, prospect) = self.look(&path)?;
                let transition = path[depth].transition;
                let label = head(self.session.run.words(self.notation).label(transition), 14);
                let step = nodes.len();
                nodes.push(GraphNode::Step(label, (depth == 0).then_some(transition)));
                let to = match placed.get(&state) {
                    Some(&known) if known >= first_of_level => known,
                    known => {
                        let is_new = known.is_none();
                        let prospect = if is_new { prospect } else { Prospect::Again };
                        nodes.push(GraphNode::State(state, prospect));
                        placed.entry(state).or_insert(step + 1);
                        level.extend(is_new.then_some((step + 1, path)));
                        step + 1
                    }
                };
                if let GraphNode::State(_, prospect) = &mut nodes[from] {
                    *prospect = Prospect::Drawn;
                }
                links.push(Link { upper: from, lower: step, head: Arrowhead::Neither });
                links.push(Link { upper: step, lower: to, head: Arrowhead::Lower });
            }
        }
        let selected = selected.filter(|_| looks > 0 || !links.is_empty());
        let next = selected.map(|step| self.look(&[step])).transpose()?;
        let here = self.terms(here, next.map(|(state, _)| state), room);
        let nodes = Vec::from_iter(nodes.into_iter().map(|node| {
            let caption = self.caption(&node);
            (node, caption)
        }));
        let shapes = nodes.iter().map(|(node, caption)| match node {
            GraphNode::State(..) => Shape::place(0, caption.width() as i32 + 2),
            GraphNode::Step(..) => Shape::transition(caption.width() as i32 + 1),
        });
        let plan = Graph { shapes: shapes.collect(), links }.plan(room)?;
        Ok(StateGraph { plan, nodes, came, here })
    }

    /// This state and the next in words. If the next is long, what stays the same is left out.
    fn terms(&mut self, here: State, next: Option<State>, room: usize) -> [Line<'static>; 2] {
        let now = self.space.describe(here, 20 * room);
        let then = next.map(|next| self.space.describe(next, 20 * room)).unwrap_or_default();
        let kept = then.split(" | ").zip(now.split(" | ").map(Some).chain(std::iter::repeat(None)));
        let mut changes =
            Vec::from_iter(kept.map(|(new, old)| if Some(new) == old { "…" } else { new }));
        changes.dedup_by(|one, other| *one == "…" && *other == "…");
        let then = if then.width() + 12 > room { changes.join(" | ") } else { then };
        [("here  ", Some(here), now), ("next  ", next, then)].map(|(word, state, term)| {
            let Some(state) = state else { return Line::default() };
            let name = span(self.name(state) + " = ", theme::STRONG);
            Line::from(rich::clip([faint(word), name, span(term, theme::PLAIN)], room))
        })
    }

    fn caption(&mut self, node: &GraphNode) -> String {
        const SHORT: usize = 16;
        match *node {
            GraphNode::Step(ref label, _) => label.clone(),
            GraphNode::State(state, prospect) => {
                let more = match prospect {
                    Prospect::Deadlock => "deadlock".to_owned(),
                    Prospect::Finished => "finished".to_owned(),
                    Prospect::Again => "again".to_owned(),
                    _ if self.session.size() > SHORT => String::new(),
                    _ => Some(self.space.describe(state, SHORT))
                        .filter(|term| !term.ends_with('…'))
                        .unwrap_or_default(),
                };
                format!("{} {more}", self.name(state)).trim_end().to_owned()
            }
        }
    }
}

impl StatesView {
    pub fn draw(&mut self, session: &mut Session, depiction: Depiction, mut stage: Stage) {
        let notation = depiction.notation;
        let room = Room::inside(stage.area);
        let map = self.map.get(session, depiction, stage.area, |session| {
            let known = match self.known.take() {
                Some(known) => known,
                None => {
                    (Exploration::of(&session.run, History::Forgotten)?.space, IndexSet::default())
                }
            };
            let (space, numbers) = self.known.insert(known);
            GraphBuilder { session, space: &mut **space, numbers, notation }.map(room)
        });
        let map = match map {
            Ok(map) => &*map,
            Err(bound) => {
                return stage.excuse("States", &format!("The states cannot be drawn: {bound}."));
            }
        };
        let inner = stage.frame("States", "◉ you are here  ↺ drawn above  ┊ goes on");
        let [top, area, bottom] = Layout::vertical([Length(1), Fill(1), Length(2)]).areas(inner);
        Line::from(map.came.clone()).render(top, stage.buffer);
        Text::from(map.here.to_vec()).render(bottom, stage.buffer);

        let scene = depiction.scene(session);
        let selected = session.selection().map(Row::step);
        let is_selected = |now: Transition| Some(Move::forward(now)) == selected;
        let chosen = map.nodes.iter().position(
            |(node, _)| matches!(node, GraphNode::Step(_, Some(now)) if is_selected(*now)),
        );
        let focus = [0].into_iter().chain(chosen).map(|node| map.plan.cells(node));
        let focus = Vec::from_iter(focus.map(|[start, end]| (Point { y: 0, ..start }, end)));
        let mut canvas = Canvas::new(stage, area, map.plan.size.plus(0, 1), &focus);
        canvas.wires(&map.plan, chosen, theme::keyed(session.selected_key()).bold(), |_| {
            theme::FAINT
        });
        for (index, (node, caption)) in map.nodes.iter().enumerate() {
            let ([start, _], (_, middle)) = (map.plan.cells(index), map.plan.nodes[index]);
            match *node {
                GraphNode::Step(_, now) => {
                    let own = if now.is_some() { theme::GOOD } else { theme::PLAIN };
                    let style = if Some(index) == chosen { scene.lit() } else { own };
                    canvas.text(start, [span(format!(" {caption} "), style)]);
                    now.into_iter()
                        .for_each(|now| canvas.target(start, caption.width() as i32 + 2, now));
                }
                GraphNode::State(_, prospect) => {
                    let (glyph, style) = match prospect {
                        Prospect::Deadlock => ('✗', theme::BAD),
                        Prospect::Finished => ('■', theme::GOOD),
                        Prospect::Again => ('↺', theme::FAINT),
                        _ if index == 0 => ('○', theme::STRONG),
                        _ => ('○', theme::PLAIN),
                    };
                    let glyph = if index == 0 { '◉' } else { glyph };
                    canvas.text(start, [span(format!("{glyph} {caption}"), style)]);
                    if prospect == Prospect::GoesOn {
                        canvas.beside_lines([middle.plus(0, 1); 3], '┊', theme::FAINT);
                    }
                }
            }
        }
    }
}
