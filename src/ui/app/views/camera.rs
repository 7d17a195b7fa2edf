//! Which part of a large picture is in sight. It follows the selection until the user pans.
//!
//! It never shows more than the picture along an axis where that is larger than the window.

use crate::export::draw::Point;
use crate::export::panes::Anchor;
use crate::ui::app::keys::Command;

#[derive(Clone, Copy, Debug, Default)]
pub struct Camera {
    /// The point of the picture in the window's top left cell.
    pub origin: Point,
    window: Point,
    anchor: Anchor,
}

impl Camera {
    pub fn follow(&mut self) {
        self.anchor = Anchor::Selection;
    }

    pub fn pan(&mut self, command: Command) {
        let (across, down) = ((self.window.x / 4).max(1), (self.window.y / 2).max(1));
        match command {
            Command::Left => self.origin.x -= across,
            Command::Right => self.origin.x += across,
            Command::Up => self.origin.y -= 2,
            Command::Down => self.origin.y += 2,
            Command::PageUp => self.origin.y -= down,
            Command::PageDown => self.origin.y += down,
            _ => return,
        }
        self.anchor = Anchor::User;
    }

    /// Centres a picture that fits. Otherwise moves as little as shows each box of `focus` in turn,
    /// so the last matters most.
    pub fn frame(&mut self, size: Point, focus: &[(Point, Point)], window: Point) {
        let focus = if self.anchor == Anchor::Selection { focus } else { &[] };
        let along = |axis: fn(Point) -> i32| {
            let (size, window) = (axis(size), axis(window));
            let wishes = focus.iter().map(|&(first, last)| (axis(first), axis(last) + 1 - window));
            let moved = wishes.fold(axis(self.origin), |at, (most, least)| {
                if least > most { most.midpoint(least) } else { at.clamp(least, most) }
            });
            if size <= window { (size - window) / 2 } else { moved.clamp(0, size - window) }
        };
        (self.origin, self.window) =
            (Point { x: along(|point| point.x), y: along(|point| point.y) }, window);
    }
}
