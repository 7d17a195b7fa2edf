//! Net: the Petri net at its marking. What fits is whole; of any other net, a close-up that fits.
//!
//! A picture is kept while the marking moves through it, for as long as it holds the selection.

use super::camera::Camera;
use super::net_drawing::NetDrawing;
use super::stage::Depiction;
use crate::base::halt::Halt;
use crate::base::text::when;
use crate::engine::{Naming, TokenGame};
use crate::export::draw::{Detail, Shown};
use crate::export::panes::{Room, Scene};
use crate::export::rich;
use crate::export::span::{Spans, faint};
use crate::net::{Extent, Move, Place, Subnet, Transition};
use crate::ui::app::view_model::live::LiveFigure;
use crate::ui::app::view_model::panel::Panel;
use crate::work::session::Session;

/// The most places and transitions of a net that is drawn whole.
const WHOLE: usize = 320;

/// How much of the net a picture has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Reach {
    /// All of it, or else what is near the marking. It may be larger than the window.
    Wide,
    /// The selection, and as many of its neighbours as fit whole.
    CloseUp,
}

#[derive(PartialEq, Eq)]
struct MadeFor {
    depiction: Depiction,
    room: Room,
    /// How many components there were to name.
    components: usize,
}

#[derive(Default)]
pub struct NetView {
    kept: Option<(MadeFor, NetDrawing)>,
    reach: Option<Reach>,
    /// The whole net if it is small enough, once that has been asked.
    whole: Option<Option<Subnet>>,
}

impl NetView {
    /// The drawing for this room, made anew only if the old one lacks what matters now.
    pub fn drawing(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        room: Room,
    ) -> Result<&NetDrawing, Halt> {
        const FEW: usize = 10;
        let is_wide = self.reach == Some(Reach::Wide) && session.list.enabled.len() <= FEW;
        let enabled = if is_wide { &session.list.enabled[..] } else { &[] };
        let listed = enabled.iter().map(|step| step.transition);
        let mut needed = listed
            .filter(|&transition| !session.run.game().is_open(transition))
            .chain(session.pictured_transition());
        let purpose = MadeFor { depiction, room, components: session.threads().len() };
        let is_good = |(made_for, drawing): &mut (_, NetDrawing)| {
            let run = &session.run;
            *made_for == purpose
                && drawing.can_count(run)
                && needed.all(|transition| drawing.holds(run, transition))
        };
        let kept = match self.kept.take_if(is_good) {
            Some(kept) => kept,
            None => (purpose, self.choose(session, depiction, room)?),
        };
        let (_, drawing) = self.kept.insert(kept);
        Ok(drawing)
    }

    /// The drawing that was last asked for.
    pub fn last(&self) -> Option<&NetDrawing> {
        self.kept.as_ref().map(|(_, drawing)| drawing)
    }

    fn choose(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        room: Room,
    ) -> Result<NetDrawing, Halt> {
        let (focus, run) = (session.pictured_transition(), &mut session.run);
        let whole = self.whole.get_or_insert_with(|| {
            if !run.game().can_be_shown_whole() {
                return None;
            }
            run.game_mut().subnet(Extent::AtMost(WHOLE)).ok()
        });
        let need_not_fit =
            depiction.asked == Some(Naming::Exact) || (depiction.can_zoom && whole.is_some());
        let wide = match (whole, depiction.naming) {
            (Some(whole), _) => Some(whole.clone()),
            (None, Naming::Exact) => Some(run.neighbourhood(focus, &session.list.enabled)?),
            (None, Naming::Components) => None,
        };
        let wide = wide
            .map(|subnet| NetDrawing::of(depiction.scene(session), subnet, depiction.detail, room));
        let wide = wide.transpose()?.filter(|wide| need_not_fit || wide.fits(room));
        self.reach = Some(if wide.is_some() { Reach::Wide } else { Reach::CloseUp });
        wide.map_or_else(|| close_up(session, depiction, room), Ok)
    }

    /// The picture, and the names that it came out in.
    pub fn panel(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        camera: &mut Camera,
        room: Room,
    ) -> (Panel, Naming) {
        let excuse = |why: &str| (Panel::prose("Net", why, room), depiction.naming);
        if let Err(limit) = self.drawing(session, depiction, room) {
            return excuse(&format!("This part cannot be drawn: {limit}."));
        }
        let Some(drawing) = self.last() else { return excuse("") };
        let scene = Scene { naming: drawing.detail.naming, ..depiction.scene(session) };
        let keys = if drawing.detail.key_places == Shown::Yes {
            "◇◆ key place"
        } else {
            "keys hidden"
        };
        let beyond = when(drawing.subnet.is_cut, "  ┊ goes on");
        let legend = match scene.naming {
            _ if !drawing.sketch.tests.is_empty() => {
                format!("(●) token  ◇◆ key place  no head: read arc  ○ inhibitor arc{beyond}")
            }
            _ if session.run.game().can_repeat() => {
                format!("(●) token  (2) tokens  (+) gets one  → can fire  ← can undo{beyond}")
            }
            Naming::Exact => {
                format!("(●) token  (+) gets one  {keys}  → can fire  ← can undo{beyond}")
            }
            Naming::Components => {
                format!("(●) token  (●●) a sum's places  (+) gets one  {keys}{beyond}")
            }
        };
        let below = self.below(scene, drawing, room);
        let window = Room { height: room.height.saturating_sub(below.len()), ..room };
        let picture = drawing.paint(scene, camera, window).finish(below);
        (Panel::picture(self.title(session, drawing), legend, picture), scene.naming)
    }

    /// The same as a figure.
    pub fn live_panel(
        &mut self,
        session: &mut Session,
        depiction: Depiction,
        room: Room,
    ) -> (Panel, Naming) {
        let drawn =
            self.drawing(session, depiction, room).and_then(|drawing| Ok(drawing.live(session)?));
        match (drawn, self.last()) {
            (Ok(figure), Some(drawing)) => {
                let scene = Scene { naming: drawing.detail.naming, ..depiction.scene(session) };
                let figure = LiveFigure { below: self.below(scene, drawing, room), ..figure };
                let has_keys =
                    drawing.detail.key_places == Shown::Yes && !session.run.game().can_repeat();
                let legend = if drawing.sketch.tests.is_empty() {
                    when(has_keys, "Key places are blue.")
                } else {
                    "Key places are blue. A read arc has no head. An inhibitor arc ends in a circle."
                };
                (Panel::figure(self.title(session, drawing), legend, figure), scene.naming)
            }
            (drawn, _) => {
                let why = drawn.err().map(|why| format!("This part cannot be drawn: {why}."));
                (Panel::prose("Net", &why.unwrap_or_default(), room), depiction.naming)
            }
        }
    }

    fn title(&self, session: &Session, drawing: &NetDrawing) -> &'static str {
        let selected = session.pictured_transition();
        match self.reach {
            _ if selected.is_some_and(|transition| !drawing.holds(&session.run, transition)) => {
                "Net; the selection has too many arcs to draw"
            }
            Some(Reach::CloseUp) => "Net, close up",
            _ if drawing.subnet.is_cut => "Net, near the marking",
            _ => "Net",
        }
    }

    fn below(&self, scene: Scene, drawing: &NetDrawing, room: Room) -> Vec<Spans> {
        match self.reach {
            Some(Reach::CloseUp) => vec![elsewhere(scene, drawing, room.width)],
            _ => Vec::new(),
        }
    }
}

/// Starts from the selection, and adds in turn what is enabled or joins the picture, if that then
/// still fits. Each try is a whole layout, so it gives up after a few that fail.
fn close_up(session: &mut Session, depiction: Depiction, room: Room) -> Result<NetDrawing, Halt> {
    const ARCS: usize = 200;
    const TRIES: usize = 24;
    const FAILURES: usize = 6;
    let focus = session.pictured_transition();
    let mut near = session.run.near(focus, &session.list.enabled, ARCS);
    let (run, net) = (&session.run, session.run.net());
    let focus = focus.map(|event| net.origin(event));
    let can_fire =
        |step| run.game().drawn().map_or(run.is_enabled(step), |file| file.is_enabled(step));
    let reads = |reader, opener| net.reads(reader).any(|place| place == Place::Key(opener));
    let is_tied = |other| focus.is_some_and(|focus| reads(focus, other) || reads(other, focus));
    near.sort_by_key(|&transition| {
        (Some(transition) != focus, !is_tied(transition), !can_fire(Move::forward(transition)))
    });
    let scene = Scene { naming: Naming::Components, ..depiction.scene(session) };
    let detail = Detail { naming: Naming::Components, ..depiction.detail };
    // The last line is for the components that are elsewhere.
    let room = Room { height: room.height.saturating_sub(1), ..room };
    let drawn = |transitions: &[Transition]| {
        let tokens = session.run.game().marked().0.take(if near.is_empty() { 4 } else { 0 });
        let subnet = Subnet::of(session.run.net(), tokens, transitions.iter().copied())?;
        NetDrawing::of(scene, Subnet { is_cut: true, ..subnet }, detail, room)
    };
    let mut chosen = Vec::from_iter(near.first().copied());
    let (mut best, mut failures) = (drawn(&chosen)?, 0);
    for &next in near.iter().skip(1).take(TRIES) {
        let mut ends = net.preset(next).chain(net.postset(next)).chain(net.reads(next));
        let is_joined = ends.any(|place| best.subnet.places.find(&place).is_some());
        let listed = session.run.game().listed(next);
        let is_next = |step: &Move| [next, listed].contains(&net.origin(step.transition));
        if !is_joined && !session.list.enabled.iter().any(is_next) {
            continue;
        }
        chosen.push(next);
        match drawn(&chosen)? {
            larger if larger.fits(room) => best = larger,
            _ if failures == FAILURES => break,
            _ => {
                chosen.pop();
                failures += 1;
            }
        }
    }
    Ok(best)
}

/// The states of the components whose tokens are not in the picture.
fn elsewhere(scene: Scene, drawing: &NetDrawing, room: usize) -> Spans {
    const LEAD: &str = "elsewhere  ";
    let states = scene.states(|place| drawing.subnet.places.find(&place).is_none());
    let states = rich::items(states, room.saturating_sub(LEAD.len()));
    if states.is_empty() { states } else { [vec![faint(LEAD)], states].concat() }
}
