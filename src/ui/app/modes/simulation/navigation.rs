//! Looking around in a simulation: the view, the focus, the selection and the names.
//!
//! Nothing here changes the run.

use super::Simulation;
use crate::engine::{Level, Naming};
use crate::export::Referent;
use crate::export::draw::Detail;
use crate::export::panes::Scroll;
use crate::export::span::SpanRole;
use crate::net::{Move, Node, Place};
use crate::rccs::ProofSystem;
use crate::syntax::term::History;
use crate::ui::app::keys::Command;
use crate::ui::app::questions::asking::ListInFocus;
use crate::ui::app::request::{Reply, Request, tell};
use crate::ui::app::settings::{Settings, Zoom};
use crate::ui::app::target::Target;
use crate::work::session::Session;
use crate::work::view::{Pane, View, after};

impl Simulation {
    /// The commands that change only what is in sight, or selected.
    pub(super) fn navigate(&mut self, command: Command, settings: &mut Settings) -> Reply {
        use Command as C;
        let Settings { view, focus, zoom, detail, history, system, .. } = settings;
        let (selected, first_hindered) =
            (self.session.selected(), self.session.list.hindered().start);
        let page = self.scrolls[Pane::Transitions as usize].page();
        let (on_list, on_panes) = (*focus == Pane::Transitions, *view == View::Step);
        let level = self.session.run.level;
        let views = View::offered(&self.session.run, *view);
        match command {
            C::NextView => self.show(view, after(*view, 1, &views)),
            C::PreviousView => self.show(view, after(*view, -1, &views)),
            C::KeyPlaces | C::Reverses => {
                let Detail { key_places, reverses, .. } = detail;
                let shown = if command == C::KeyPlaces { key_places } else { reverses };
                *shown = shown.toggled();
                self.show(view, View::Net);
            }
            C::Markings => {
                *history =
                    if *history == History::Kept { History::Forgotten } else { History::Kept };
                self.show(view, View::States);
            }
            C::Calculus => {
                *system = system.next();
                if system.level() > level {
                    *system = ProofSystem::of(level);
                }
                self.show(view, View::Rule);
            }
            C::Names => {
                self.naming =
                    if self.naming.is_some() { None } else { Some(self.in_sight().other()) };
                self.scrolls = Default::default();
                self.views.camera.follow();
                return tell(match self.naming {
                    Some(Naming::Components) => {
                        "Showing a row for each component. Press v to switch back."
                    }
                    Some(_) if level < Level::Net => {
                        "Showing the whole term. Press v to switch back."
                    }
                    Some(_) => "Showing exact names, as in the paper. Press v to switch back.",
                    None if level < Level::Net => {
                        "Showing the whole term if it is short, and otherwise its components."
                    }
                    None => "Showing exact names if they fit, and otherwise components.",
                });
            }
            C::Zoom if *zoom == Zoom::Out => *zoom = Zoom::In,
            C::Zoom | C::Back => *zoom = Zoom::Out,
            C::Up | C::Down if on_panes && *zoom == Zoom::In && !on_list => {
                command.scroll(&mut self.scrolls[*focus as usize]);
            }
            C::Up => self.select(selected.saturating_sub(1)),
            C::Down => self.select(selected + 1),
            C::WhyNot if first_hindered == self.session.list.row_count() => {
                return tell("No action is waiting: every prefix that is ready can fire.");
            }
            C::WhyNot if selected >= first_hindered => self.select(0),
            C::WhyNot => {
                // Scrolled to the end, the pane comes back only as far as shows the selection.
                self.scrolls[Pane::Transitions as usize].offset = self.session.list.row_count();
                self.select(first_hindered);
            }
            C::First if on_list || !on_panes => self.select(0),
            C::Last if on_list || !on_panes => self.select(usize::MAX),
            _ if !on_panes => self.views.camera.pan(command),
            C::Left => *focus = after(*focus, -1, self.session.panes()),
            C::Right => *focus = after(*focus, 1, self.session.panes()),
            _ if !on_list => command.scroll(&mut self.scrolls[*focus as usize]),
            C::PageUp => self.select(selected.saturating_sub(page)),
            C::PageDown => self.select(selected + page),
            _ => {}
        }
        Ok(Request::Nothing)
    }

    /// Selects what `target` names, and says whether it was selected already.
    pub fn pick(&mut self, target: Target, settings: &mut Settings) -> bool {
        if matches!(target, Target::Row(_) | Target::Pane(_)) && settings.view == View::Questions {
            self.asking.focus = ListInFocus::Transitions;
        }
        match target {
            Target::Pane(pane) => settings.focus = pane,
            Target::View(view) => self.show(&mut settings.view, view),
            Target::Row(row) if row == self.session.selected() => return true,
            Target::Row(row) => self.select(row),
            Target::Mark(Referent::Transition(transition)) => {
                let row = self.session.list.position_of(&self.session.run, transition);
                return row.is_some_and(|row| self.pick(Target::Row(row), settings));
            }
            Target::Question(index) => {
                let was_selected = index == self.asking.questions.selected;
                self.asking.select(index);
                return was_selected;
            }
            Target::Mark(_)
            | Target::Text(_)
            | Target::Level(_)
            | Target::Picture
            | Target::Reason
            | Target::Background => {}
        }
        false
    }

    /// The row of the Transitions pane that `target` has most to do with. A place has to do with a
    /// move that takes its token, and a prefix with one that performs it. An id from another model
    /// finds no row, or a wrong one, but is never looked up.
    pub fn row_of(&self, target: Target) -> Option<usize> {
        /// No more moves, places or operators than this are looked at, so pointing stays instant.
        const MOST: usize = 200;
        use SpanRole::{Action, RolledBack, Selected, Touched};
        let Session { run, list, .. } = &self.session;
        let mut enabled = list.enabled.iter().take(MOST);
        match target {
            Target::Row(row) if row < list.row_count() => Some(row),
            Target::Mark(
                Referent::Transition(transition) | Referent::Place(Place::Key(transition)),
            ) => list.position_of(run, transition),
            Target::Mark(Referent::Place(place)) | Target::Text(SpanRole::Place(place)) => enabled
                .position(|&step| run.net().takes(step).take(MOST).any(|taken| taken == place)),
            Target::Text(Action(key) | Selected(key) | Touched(key) | RolledBack(key)) => {
                list.position_of(run, run.action(key)?)
            }
            Target::Text(SpanRole::Prefix(node)) => {
                let net = &run.term()?.net;
                // The search for `node` stops at the prefix that guards this one.
                let is_first_in = |prefix: Node| {
                    let above = std::iter::successors(Some(prefix), |&inner| net[inner].parent);
                    above
                        .take(MOST)
                        .take_while(|&outer| Some(outer) != net[prefix].guard)
                        .any(|outer| outer == node)
                };
                let performs = |step: Move| step.transition.prefixes().any(is_first_in);
                let hindered = list.hindered().zip(list.rows_from(run, list.hindered().start));
                enabled.position(|&step| performs(step)).or_else(|| {
                    hindered
                        .take(MOST)
                        .find(|(_, row)| performs(row.step()))
                        .map(|(index, _)| index)
                })
            }
            _ => None,
        }
    }

    pub(super) fn show(&mut self, shown: &mut View, view: View) {
        *shown = view;
        self.views.camera.follow();
    }

    pub fn select(&mut self, row: usize) {
        self.session.select(row);
        self.scrolls.iter_mut().for_each(Scroll::follow);
        self.views.camera.follow();
    }
}
