//! Channels: who knows which channel, and what the selection would change.
//!
//! On a grid each component has a column and each channel a row, so that no link hides another. With curves
//! it is Milner's flow graph.

use unicode_width::UnicodeWidthStr;

use super::camera::Camera;
use crate::base::text::head;
use crate::engine::{Grasp, sender_first};
use crate::export::Referent;
use crate::export::draw::{Figure, FlowGraph, Point, Shown};
use crate::export::panes::{Room, Scene};
use crate::export::picture::GridBox;
use crate::export::span::{SpanRole, faint, span};
use crate::net::{Direction, Move, Transition};
use crate::syntax::term::Action;
use crate::ui::app::target::Target;
use crate::ui::app::view_model::live::{FigurePart, Light, LiveFigure};
use crate::ui::app::view_model::panel::Panel;

const TITLE: &str = "Channels";

pub struct ChannelsView {
    graph: FlowGraph,
    /// For each link, an enabled transition on it: the selection, or else the first.
    steps: Vec<Option<Transition>>,
    /// The link that the selection uses, and then those that it sends.
    used: Vec<usize>,
    /// The party that gets those.
    receiver: Option<usize>,
}

impl ChannelsView {
    /// `None` if no component knows a channel.
    pub fn of(scene: Scene) -> Option<Self> {
        const MOST_STEPS: usize = 200;
        let (session, marking) = (scene.session, scene.session.run.term()?);
        let graph =
            FlowGraph::of(marking, &session.components, scene.notation, FlowGraph::MOST_DRAWN);
        let (net, topology) = (&marking.net, &graph.topology);
        let is_forward = |step: &Move| step.direction == Direction::Forward;
        let selected = session.enabled_selection().filter(is_forward);
        let mut steps = vec![None; graph.channels.len()];
        for step in selected
            .iter()
            .chain(session.list.enabled.iter().take(MOST_STEPS))
            .copied()
            .filter(is_forward)
        {
            if let Some(&link) = topology.used_by(marking, step.transition).first() {
                steps[link].get_or_insert(step.transition);
            }
        }
        let receiver =
            selected.and_then(|step| match *sender_first(net, step.transition).last()? {
                output if matches!(net.action(output), Action::Out(_)) => {
                    Some(topology.threads.len())
                }
                input => topology.threads.iter().position(|&thread| net.spans(thread, input)),
            });
        let used =
            selected.map(|step| topology.used_by(marking, step.transition)).unwrap_or_default();
        (!graph.channels.is_empty()).then_some(Self { graph, steps, used, receiver })
    }

    pub fn empty(room: Room) -> Panel {
        Panel::prose(TITLE, "No component knows a channel now.", room)
    }

    /// The party that the selection would give `link` to, unless it has that already.
    fn learner(&self, link: usize) -> Option<usize> {
        let is_sent = self.used.iter().skip(1).any(|&sent| sent == link);
        self.receiver
            .filter(|party| is_sent && !self.graph.topology.links[link].contains_key(party))
    }

    pub fn panel(&self, scene: Scene, camera: &mut Camera, room: Room) -> Panel {
        let FlowGraph { topology, parties, channels } = &self.graph;
        let gutter = (channels.iter().map(|name| name.width()).max().unwrap_or(0).min(14) + 3)
            .min(room.width);
        let (width, height) = (room.width - gutter, room.height.saturating_sub(2));
        let longest = parties.iter().map(|party| party.name.width() + 2).max().unwrap_or(0);
        let across = (width / parties.len()).clamp(longest.clamp(8, 14), 28);
        let down = if 2 * channels.len() <= height { 2 } else { 1 };
        let cell = |party: usize, link: usize| {
            Point::new((party * across) as i32, ((link + 1) * down) as i32 - 1)
        };
        let size = Point::new(
            cell(parties.len(), 0).x.max(width as i32),
            (channels.len() * down).max(height) as i32,
        );
        let ends = |link: usize| {
            topology.links[link]
                .keys()
                .copied()
                .chain(self.learner(link))
                .map(move |party| cell(party, link))
        };
        let focus = self.used.iter().rev().filter_map(|&link| {
            GridBox::around(ends(link).flat_map(|end| [end, end.plus(across as i32 - 1, 0)]))
        });
        let window = GridBox::at(Point::new(gutter as i32, 2), Room { width, height });
        let mut canvas = camera.frame(size, &Vec::from_iter(focus), window);
        for party in 0..parties.len() {
            let [top, bottom] = [cell(party, 0), cell(party, channels.len() - 1)];
            canvas.line(0, &[Point { y: -1, ..top }, bottom], SpanRole::Faint, None);
        }
        let role = |link: usize| match link {
            _ if self.used.contains(&link) => scene.tinted(),
            _ if topology.is_private(link) => SpanRole::Accent,
            _ => SpanRole::Plain,
        };
        let referent = |link: usize| self.steps[link].map(Referent::Transition);
        for (link, holders) in topology.links.values().enumerate() {
            let dots = Vec::from_iter(holders.keys().map(|&party| cell(party, link)));
            canvas.line(1, &dots, role(link), referent(link));
            for (&dot, &grasp) in dots.iter().zip(holders.values()) {
                canvas.text(
                    dot,
                    [span(if grasp == Grasp::Ready { "●" } else { "○" }, role(link))],
                    referent(link),
                );
            }
            if let Some(party) = self.learner(link) {
                canvas.text(cell(party, link), [span("+", scene.lit())], None);
            }
        }

        // The names of the parties and of the channels stay in sight.
        let sight = canvas.sight();
        canvas.move_to(GridBox::at(window.first.plus(0, -2), Room { width, height: 2 }));
        for (index, party) in parties.iter().enumerate() {
            let at = Point::new(cell(index, 0).x, sight.first.y - 2);
            canvas.text(at, [span(head(&party.name, across - 1), SpanRole::Strong)], None);
            let state = party.state.iter().map(|state| faint(head(&state.text, across - 1)));
            canvas.text(at.plus(0, 1), state, None);
        }
        canvas.move_to(GridBox::at(Point::new(0, 2), Room { width: gutter, height }));
        for (link, name) in channels.iter().enumerate() {
            let at = Point::new(canvas.sight().first.x + 1, cell(0, link).y);
            let role = if self.used.first() == Some(&link) { scene.lit() } else { role(link) };
            canvas.text(at, [span(head(name, gutter.saturating_sub(3)), role)], referent(link));
            if let Some(step) = referent(link) {
                canvas.handle(at, gutter as i32, step);
            }
        }
        let legend = self
            .graph
            .left_out()
            .unwrap_or("○ knows it  ● can use it now  + will get it  blue: private".to_owned());
        Panel::picture(TITLE, legend, canvas.finish(Vec::new()))
    }

    pub fn figure(&self) -> Figure {
        Figure::of_channels_alone(&self.graph)
    }

    pub fn live_panel(&self, scene: Scene, room: Room) -> Panel {
        let states = if room.width >= 60 { Shown::Yes } else { Shown::No };
        let step = |links: &[usize]| {
            let selected = self.used.first().filter(|link| links.contains(link));
            selected
                .into_iter()
                .chain(links)
                .find_map(|&link| self.steps[link])
                .map(Referent::Transition)
        };
        let selected =
            self.used.first().and_then(|&link| self.steps[link]).map(Referent::Transition);
        let mut figure =
            LiveFigure::new(&Figure::of_channels(&self.graph, states, step), |referent| {
                FigurePart {
                    target: Some(Target::Mark(referent)),
                    can_fire: true,
                    can_undo: false,
                    light: (selected == Some(referent)).then_some(Light::Selected),
                }
            });
        let learned = Vec::from_iter(
            (0..self.graph.channels.len()).filter(|&link| self.learner(link).is_some()),
        );
        if let (Some(party), [_, ..]) =
            (self.receiver.and_then(|party| self.graph.parties.get(party)), &learned[..])
        {
            let names = span(self.graph.names(&learned), scene.tinted());
            figure.below.push(vec![
                faint("The selected step gives "),
                names,
                faint(format!(" to {}.", party.name)),
            ]);
        }
        let legend = "A line joins those that know a channel. Blue is private.";
        Panel::figure(TITLE, self.graph.left_out().unwrap_or(legend.to_owned()), figure)
    }
}
