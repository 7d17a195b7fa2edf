//! The body of the screen while a model is stepped: which panes and pictures it has, and where.
//!
//! That depends only on its size, the view and the zoom.

use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};

use super::asking::ListInFocus;
use super::modes::Simulation;
use super::paint::{inner, paint_panel, room_of};
use super::panes::draw_pane;
use super::question_view::draw_questions;
use super::settings::{Settings, Zoom};
use super::target::Targets;
use crate::export::panes::{Room, Scene};
use crate::export::span::SpanRole;
use crate::ui::app::panes::strip;
use crate::work::view::{Pane, View};

/// The four panes, a view beside the list of transitions, or both: as many as `body` has room for.
pub fn draw_simulation(
    simulation: &mut Simulation,
    settings: &Settings,
    body: Rect,
    buffer: &mut Buffer,
    targets: &mut Targets,
) -> Room {
    let is_zoomed = settings.zoom == Zoom::In;
    let (mut panes, mut picture, mut line, mut questions) = (Vec::new(), None, None, None);
    let all = |areas: [Rect; 4]| Vec::from_iter(Pane::ALL.into_iter().zip(areas));
    match settings.view {
        View::Step if is_zoomed || body.width < 56 || body.height < 10 => {
            panes.push((settings.focus, body))
        }
        View::Step if simulation.panes().len() < Pane::ALL.len() => {
            let columns =
                Layout::horizontal(vec![Fill(1); simulation.panes().len().min(2)]).split(body);
            // Of three, Transitions keeps its place below the first.
            panes = match *simulation.panes() {
                [first, second, third] => {
                    let [top, bottom] = Layout::vertical([Fill(2), Fill(3)]).areas(columns[0]);
                    let other = if second == Pane::Transitions { third } else { second };
                    vec![(first, top), (Pane::Transitions, bottom), (other, columns[1])]
                }
                _ => simulation.panes().iter().copied().zip(columns.iter().copied()).collect(),
            };
        }
        View::Step if body.width >= 150 => {
            let net = if body.height >= 34 { body.height * 11 / 20 } else { 0 };
            let [row, below] = Layout::vertical([Fill(1), Length(net)]).areas(body);
            panes = all(Layout::horizontal([Fill(1); 4]).areas(row));
            picture = (net > 0).then_some((View::Net, below));
        }
        View::Step => {
            let rows = Layout::vertical([Fill(1); 2]).areas(body);
            let [[a, b], [c, d]] =
                rows.map(|row| Layout::horizontal([Fill(19), Fill(21)]).areas(row));
            panes = all([a, b, c, d]);
        }
        View::Questions if is_zoomed || body.height < 13 || body.width < 56 => {
            let [rest, list] = Layout::vertical([Fill(1), Length(1)]).areas(body);
            (questions, line) = (Some(rest), Some(list));
        }
        View::Questions => {
            let (halves, rest) = if body.width >= 120 {
                let [left, rest] = Layout::horizontal([Fill(2), Fill(3)]).areas(body);
                (Layout::vertical([Fill(1); 2]).areas::<2>(left), rest)
            } else {
                let [rest, below] = Layout::vertical([Fill(3), Fill(2)]).areas(body);
                (Layout::horizontal([Fill(19), Fill(21)]).areas(below), rest)
            };
            panes.extend([Pane::Process, Pane::Transitions].into_iter().zip(halves));
            questions = Some(rest);
        }
        view if body.width >= 120 && !is_zoomed => {
            let [list, rest] = Layout::horizontal([Length(38), Fill(1)]).areas(body);
            panes.push((Pane::Transitions, list));
            picture = Some((view, rest));
        }
        view => {
            let [rest, list] = Layout::vertical([Fill(1), Length(1)]).areas(body);
            (picture, line) = (Some((view, rest)), Some(list));
        }
    }
    let picture_area =
        picture.map_or(Rect { height: body.height.saturating_sub(1), ..body }, |(_, area)| area);
    if let Some((view, area)) = picture {
        let depiction = simulation.depiction(view, settings);
        let (panel, naming) =
            simulation.views.panel(&mut simulation.session, depiction, room_of(inner(area)));
        paint_panel(&panel, area, buffer, targets);
        simulation.pictured = (view == settings.view).then_some(naming);
    }
    let Simulation { session, scrolls, shown, asking, .. } = simulation;
    if let Some(area) = questions {
        draw_questions(asking, session, area, buffer, targets);
    }
    let scene = Scene { session, notation: settings.look.notation, naming: *shown };
    line.into_iter().for_each(|area| strip::draw(scene, area, buffer, targets));
    for (pane, area) in panes {
        let has_focus = match settings.view {
            View::Step => pane == settings.focus,
            View::Questions => {
                pane == Pane::Transitions && asking.focus == ListInFocus::Transitions
            }
            _ => true,
        };
        let border = if has_focus { SpanRole::Accent } else { SpanRole::Faint };
        draw_pane(pane, scene, &mut scrolls[pane as usize], border, area, buffer, targets);
    }
    room_of(inner(picture_area))
}
